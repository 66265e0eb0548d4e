"""x'(t) = Ax(t) + Bu(t), y(t) = Cx(t) + Du(t), with constant matrices."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from dtsym.errors import InputError
from dtsym.models.state_equations import given_matrices, plain_letters, state_equations
from dtsym.models.state_matrices import Matrices, read_matrices
from dtsym.notation.nodes import Math, call
from dtsym.parsing import MatrixLike, Reader
from dtsym.result import Presentation, Problem
from dtsym.steps import Block, say
from dtsym.topics.continuous.waveforms import s, t


def model_lines(matrices: Matrices, delay: sp.Expr = sp.S.Zero) -> tuple[Math, Math]:
    """The state and output equations, and the values of their matrices."""

    def signal(name: str) -> Math:
        return call(name, t - delay if name == "u" else t)

    return state_equations(plain_letters(matrices), call("xdot", t), signal), given_matrices(matrices)


@dataclass(frozen=True, kw_only=True)
class ContinuousModelProblem(Problem):
    matrices: Matrices

    def variables(self) -> set[sp.Symbol]:
        return {s, t}

    def statement(self) -> tuple[Block, ...]:
        return say("The continuous-time system"), model_lines(self.matrices)[0]

    def require_input(self, wanted: str) -> None:
        if not self.matrices.B.cols:
            raise InputError(f"the system has no input, so it has no {wanted}; give it a matrix B")


def read_plant(
    A: MatrixLike, B: MatrixLike | None = None, C: MatrixLike | None = None, D: MatrixLike | None = None
) -> ContinuousModelProblem:
    reader = Reader()
    matrices = read_matrices(reader, A, B, C, D)
    if t in matrices.free_symbols:
        raise InputError("the matrices hold the time t, but they must be constant")
    if s in matrices.free_symbols:
        raise InputError("the matrices hold s, which is the Laplace variable; rename the parameter")
    return ContinuousModelProblem(matrices=matrices, presentation=Presentation.of(reader))


def read_time(problem: Problem, given: Any) -> sp.Expr:
    time = Reader(problem.parameters()).expression(given, "the time", indices=[t])
    if time.is_number and not time.is_real:
        raise InputError(f"the time must be a real number, not {given}")
    return time
