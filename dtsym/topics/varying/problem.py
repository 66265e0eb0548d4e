"""x(k+1) = A(k)x(k) + B(k)u(k), y(k) = C(k)x(k) + D(k)u(k), and what is asked of it."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.errors import InputError
from dtsym.models.state_equations import given_start_and_input, model_equations, shown_matrices
from dtsym.models.state_matrices import Matrices, read_initial_state, read_input
from dtsym.models.state_question import StateQuestion
from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.nodes import Cases, Math, Sample, call, equals, listing
from dtsym.parsing import ExpressionLike, MatrixLike, Reader
from dtsym.parsing.arguments import index_of
from dtsym.result import Presentation, Problem
from dtsym.steps import Block, say
from dtsym.topics.varying.periodic_reading import read_varying
from dtsym.topics.varying.solver.switches import at_residue, period_of


@dataclass(frozen=True, kw_only=True)
class VaryingSystemProblem(Problem):
    matrices: Matrices
    index: sp.Symbol

    def variables(self) -> set[sp.Symbol]:
        return {self.index}

    def statement(self) -> tuple[Block, ...]:
        return (say("Write down the time-varying model."),)


@dataclass(frozen=True, kw_only=True)
class VaryingProblem(StateQuestion):
    matrices: Matrices

    def free_model_lines(self) -> list[Block]:
        A = self.matrices.A
        return model_lines(Matrices(A, A[:, :0], None, A[:, :0]), self.index)


@dataclass(frozen=True, kw_only=True)
class VaryingTransitionProblem(VaryingProblem):
    def statement(self) -> tuple[Block, ...]:
        question = say("Find the transition matrix {} of", call("Phi", self.index, self.k0))
        return question, *self.free_model_lines()


@dataclass(frozen=True, kw_only=True)
class VaryingResponseProblem(VaryingProblem):
    u: sp.ImmutableMatrix
    x0: sp.ImmutableMatrix

    def statement(self) -> tuple[Block, ...]:
        given = given_start_and_input(self.x0, self.k0, self.u, self.index)
        return say("Find the response of"), *model_lines(self.matrices, self.index), given


def model_lines(matrices: Matrices, k: sp.Symbol) -> list[Block]:
    """The equations, and then the matrices that they name."""
    shown = shown_matrices(matrices)
    labels: dict[str, Math] = {
        name: Sample(name, k) if m.has(k) else sp.Symbol(name) for name, m in shown.items()
    }
    values = [equals(labels[name], _by_residue(matrix, k)) for name, matrix in shown.items()]
    return [model_equations(matrices, k, labels), say("with"), listing(*values)]


def _by_residue(matrix: sp.ImmutableMatrix, k: sp.Symbol) -> Math:
    period = period_of(matrix, k)
    if period == 1 or not matrix.has(sp.Piecewise):
        return scalar_or_matrix(matrix)
    return Cases(
        tuple(
            (scalar_or_matrix(at_residue(matrix, k, n, period)), equals(sp.Mod(k, period), n))
            for n in range(period)
        )
    )


def read_varying_system(
    A: MatrixLike, B: MatrixLike | None, C: MatrixLike | None, D: MatrixLike | None
) -> VaryingSystemProblem:
    reader = Reader()
    matrices, k = read_varying(reader, A=A, B=B, C=C, D=D)
    return VaryingSystemProblem(matrices=matrices, index=k, presentation=Presentation.of(reader))


def read_varying_transition(system: VaryingSystemProblem, k0: ExpressionLike) -> VaryingTransitionProblem:
    reader = Reader(system.parameters())
    start = read_start(reader, k0)
    matrices, k = system.matrices, system.index
    if start.has(k):
        renamed = {k: index_of((), matrices.free_symbols | start.free_symbols)}
        matrices, k = system.mapped(lambda part: part.xreplace(renamed)).matrices, renamed[k]
    return VaryingTransitionProblem(
        matrices=matrices, index=k, k0=start, presentation=system.presentation.including(reader)
    )


def read_varying_response(
    system: VaryingSystemProblem, u: MatrixLike | None, x0: MatrixLike | None, k0: ExpressionLike
) -> VaryingResponseProblem:
    reader, matrices, k = Reader(system.parameters()), system.matrices, system.index
    start = read_start(reader, k0)
    state = read_initial_state(reader, x0, matrices.A.rows, start)
    signal = read_input(reader, u, matrices.B.cols)
    if all(isinstance(entry, AppliedUndef) and entry.args[0].is_Symbol for entry in signal):
        signal = signal.applyfunc(lambda entry: entry.func(k))
    letter = index_of(signal, (matrices.free_symbols | state.free_symbols | start.free_symbols) - {k})
    if letter != k and signal.has(letter) and not signal.has(k):
        if k in matrices.free_symbols and letter.name in "kn":
            raise InputError(f"the matrices use the index {k} and u uses {letter}; use one letter for both")
        k = k if k in matrices.free_symbols else letter
    if start.has(k) or state.has(k):
        raise InputError(f"{'k0' if start.has(k) else 'x0'} must not depend on the index {k}")
    presentation = system.presentation.including(reader)
    return VaryingResponseProblem(
        matrices=matrices, index=k, k0=start, u=signal, x0=state, presentation=presentation
    )


def read_start(reader: Reader, k0: ExpressionLike) -> sp.Expr:
    start = reader.expression(k0, "k0")
    offset, letter = start.as_coeff_Add()
    if not offset.is_Integer or not (letter == 0 or letter.is_Symbol):
        raise InputError(f"k0 must be a whole number or a letter, not {k0}")
    return start
