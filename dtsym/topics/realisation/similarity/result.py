"""The same system in another state: x = Tq, with T given or chosen to reach a canonical form."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy as sp

from dtsym.models.state_equations import relettered
from dtsym.models.state_matrices import with_meanings
from dtsym.models.state_model import StateModel
from dtsym.models.system_model import About
from dtsym.notation.writer import Writer
from dtsym.parsing import MatrixLike, Reader
from dtsym.parsing.arguments import fitted, one_of
from dtsym.result.formula import all_zero
from dtsym.steps import Block, Step
from dtsym.topics.realisation.canonical.problem import FORMS
from dtsym.topics.realisation.equivalence import realises
from dtsym.topics.realisation.similarity.problem import ChangeProblem, FormProblem
from dtsym.topics.realisation.similarity.working import (
    CompanionChange,
    ModalChange,
    StateChange,
    given_change,
)
from dtsym.topics.transfer.result import transfer_of


def transformed(system: StateModel, T: MatrixLike) -> SimilarSystem:
    reader, size = Reader(system.problem.parameters()), system.matrices.A.rows
    matrix = fitted(reader.matrix(T, "T"), "T", size, size, "as A is")
    return solve_change(ChangeProblem.of(system, system.problem.presentation.including(reader), T=matrix))


def in_form(system: StateModel, form: str) -> SimilarSystem:
    return solve_form(FormProblem.of(system, form=one_of(form, "form", FORMS)))


@ChangeProblem.solved_by
def solve_change(problem: ChangeProblem) -> SimilarSystem:
    change = given_change(problem)
    return SimilarSystem(problem, change, problem.writer(change.field, sp.Dummy("k")))


@FormProblem.solved_by
def solve_form(problem: FormProblem) -> SimilarSystem:
    writer = problem.writer(problem.system.adjugate_formula.field, sp.Dummy("k"))
    change = ModalChange(problem, writer) if problem.form == "modal" else CompanionChange(problem)
    return SimilarSystem(problem, change, writer)


class SimilarSystem(StateModel):
    """`T` takes its state to that of the system it came from."""

    problem: About

    def __init__(self, problem: About, change: StateChange, writer: Writer) -> None:
        super().__init__(problem, change.matrices, problem.system.period, writer)
        self.change = change

    @property
    def T(self) -> Any:
        return self.in_user_symbols(with_meanings(self.change.transform, self.writer.names))

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return [*super()._assumed_nonzero(), *self.change.divisors()]

    def is_answer(self, formula: Any) -> bool:
        if any(family.formulas is None for family in self.writer.names.families):
            if not self.written.B.cols:
                return bool(formula == self.plain_expr)
            return realises(self, formula, transfer_of(self.problem.system))
        old, new = self.problem.system.matrices, self.matrices_in(formula)
        T = self.writer.value(self.change.transform)
        return all_zero(
            [*(old.A * T - T * new.A), *(old.B - T * new.B), *(old.output * T - new.output), *(old.D - new.D)]
        )

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.realisation.similarity.steps import change_steps

        steps = change_steps(self.problem, self.change, self.writer)
        return [relettered(each, self.problem.system.lettering) for each in steps]

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.realisation.similarity.steps import change_check

        lines = change_check(self.problem, self.change)
        return [relettered(each, self.problem.system.lettering) for each in lines]
