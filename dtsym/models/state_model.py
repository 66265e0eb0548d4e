"""x(k+1) = Ax(k) + Bu(k), y(k) = Cx(k) + Du(k), with constant matrices."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.errors import InputError, UnsupportedError
from dtsym.models.adjugate import AdjugateFormula
from dtsym.models.state_equations import Lettering, model_equations, relettered, sampled_lettering
from dtsym.models.state_matrices import Matrices, read_matrices, with_meanings
from dtsym.models.system_model import Period, SystemModel, Z, read_period
from dtsym.notation import names
from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.nodes import Math, equals, listing
from dtsym.notation.writer import Writer
from dtsym.parsing import ExpressionLike, Reader, unpacked
from dtsym.result import Presentation, Problem
from dtsym.steps import Block, say


class StateModel(SystemModel):
    """The `written` matrices may hold letters to which `writer` has given a meaning. `expr` is [A B; C D]."""

    is_sampled = False

    def __init__(
        self, problem: Problem, matrices: Matrices, dt: Period = True, writer: Writer | None = None
    ) -> None:
        super().__init__(problem, writer or problem.writer(Field(), sp.Dummy("k")), sp.Symbol("A"), dt)
        self.written = matrices

    @cached_property
    def values(self) -> Matrices:
        A, B, C, D = (
            each if each is None else with_meanings(each, self.writer.names) for each in self.written
        )
        return Matrices(A, B, C, D)

    @cached_property
    def matrices(self) -> Matrices:
        """The matrices, for further exact work."""
        named = {m for f in self.writer.names.families if f.formulas is None for m in f.members}
        if named & self.written.free_symbols:
            raise UnsupportedError(
                "these matrices hold roots that have no simple formula; "
                "ask the system that they came from, which has the same modes and the same output"
            )
        return self.values

    @cached_property
    def adjugate_formula(self) -> AdjugateFormula:
        is_taken = Z in self.matrices.free_symbols
        return AdjugateFormula(self.matrices, self.writer.names.unused("lambda", "mu") if is_taken else Z)

    @property
    def lettering(self) -> Lettering:
        """The letters that stand for A and B in a question about it."""
        return sampled_lettering(self.writer.notation) if self.is_sampled else ()

    def description(self) -> tuple[Block, ...]:
        lines = model_equations(self.written), say("with"), self.matrix_line()
        return *relettered(lines, self.lettering), *self._definitions()

    def matrix_line(self) -> Math:
        A, B, C, D = self.written
        shown = {names.A: A, names.B: B, names.C: C, names.D: D if C is not None else None}
        return listing(*(equals(name, scalar_or_matrix(m)) for name, m in shown.items() if m))

    def _answer(self) -> Iterable[Block]:
        return [relettered(self.matrix_line(), self.lettering)]

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return (*super().notes, *self._period_lines())

    def _formula(self) -> Math:
        A, B, _, D = self.written
        return A.row_join(B).col_join(self.written.output.row_join(D))

    def matrices_in(self, formula: sp.ImmutableMatrix) -> Matrices:
        """The blocks of a formula that is shaped as `expr` is."""
        n = self.written.A.rows
        C = None if self.written.C is None and formula[n:, :n] == self.written.output else formula[n:, :n]
        return Matrices(formula[:n, :n], formula[:n, n:], C, formula[n:, n:])

    def _value(self) -> Any:
        return with_meanings(self.formula, self.writer.names)


@dataclass(frozen=True, kw_only=True)
class StateSpaceProblem(Problem):
    matrices: Matrices
    dt: Period = True

    def statement(self) -> tuple[Block, ...]:
        return say("A system has the model"), model_equations(self.matrices)


@StateSpaceProblem.solved_by
class GivenStateModel(StateModel):
    problem: StateSpaceProblem

    def __init__(self, problem: StateSpaceProblem) -> None:
        super().__init__(problem, problem.matrices, problem.dt)

    def is_answer(self, formula: Any) -> bool:
        return self.matrices_in(formula) == self.problem.matrices


def read_state_model(A: Any, B: Any, C: Any, D: Any, dt: ExpressionLike | bool = True) -> StateModel:
    A, B, C, D, dt = unpacked("StateSpace", A=A, B=B, C=C, D=D, dt=dt)
    reader = Reader()
    matrices, period = read_matrices(reader, A, B, C, D), read_period(reader, dt)
    if sp.Symbol("k") in matrices.free_symbols:
        raise InputError(
            "the matrices hold k; use TimeVaryingStateSpace if k is the index, or rename the parameter"
        )
    return GivenStateModel(
        StateSpaceProblem(matrices=matrices, dt=period, presentation=Presentation.of(reader))
    )
