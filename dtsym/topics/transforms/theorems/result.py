"""`initial_value` and `final_value`."""

from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp

from dtsym.algebra.rational_expression import NotRationalError
from dtsym.errors import InputError
from dtsym.notation.nodes import Math
from dtsym.result import FormulaResult
from dtsym.result.formula import all_zero
from dtsym.steps import Block, Step, say
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.topics.transforms.inverse.problem import InverseProblem
from dtsym.topics.transforms.inverse.working import InverseWorking
from dtsym.topics.transforms.problem import OperandLike
from dtsym.topics.transforms.theorems.problem import TheoremProblem, read_theorem_problem
from dtsym.topics.transforms.theorems.working import (
    FinalValueWorking,
    InitialValueWorking,
    TheoremWorking,
    improper_error,
)


def initial_value(F: OperandLike) -> FormulaResult:
    """x(0), from the limit of the one-sided transform `F` as z grows."""
    return _theorem_value(read_theorem_problem(F, "initial"))


def final_value(F: OperandLike) -> FormulaResult:
    """The limit of x(k), from the one-sided transform `F`. Raises if the sequence has no limit."""
    return _theorem_value(read_theorem_problem(F, "final"))


@TheoremProblem.solved_by
def _theorem_value(problem: TheoremProblem) -> FormulaResult:
    region = problem.region or getattr(problem.operand.made, "two_sided_ring", None)
    if problem.region is not None:  # A region that holds a pole is refused.
        InverseWorking(InverseProblem(operand=problem.operand, given_region=region))
    if region == "anticausal" or getattr(region, "outer", ()):
        raise InputError(f"the {problem.end} value theorem needs a right-sided sequence, and F is two-sided")
    if problem.end == "final":
        return FinalValue(problem)
    try:
        return InitialValue(problem)
    except NotRationalError as refusal:
        return SeriesInitialValue(problem, refusal)


class TheoremValue(FormulaResult):
    """For a rational function."""

    problem: TheoremProblem
    working: TheoremWorking

    def _formula(self) -> Math:
        return self.problem.shaped(
            self.writer.constant(self.working.limit(term)) for term in self.working.terms
        )

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return [*self.problem.operand.assumed_nonzero(), *self.working.denominators()]

    def is_answer(self, formula: Any) -> bool:
        working = self.working
        values = (working.field.expr(working.from_inverse(term)) for term in working.terms)
        given = as_matrix(formula)
        return all_zero(a - b for a, b in zip(given, values, strict=True))


class InitialValue(TheoremValue):
    def __init__(self, problem: TheoremProblem) -> None:
        self.working = InitialValueWorking(problem)
        super().__init__(problem, problem.writer(self.working.field, problem.operand.index), problem.label)

    def _derivation(self) -> Iterator[Step]:
        from dtsym.topics.transforms.theorems.steps import initial_value_steps

        return initial_value_steps(self.problem, self.working, self.writer, self.formula)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.transforms.theorems.steps import initial_value_check

        return initial_value_check(self.problem, self.working, self.writer)


class FinalValue(TheoremValue):
    working: FinalValueWorking

    def __init__(self, problem: TheoremProblem) -> None:
        self.working = FinalValueWorking(problem)
        super().__init__(problem, self.working.writer, problem.label)

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return dict.fromkeys([*self.problem.operand.other_conditions(), *self.working.bounds])

    def _derivation(self) -> Iterator[Step]:
        from dtsym.topics.transforms.theorems.steps import final_value_steps

        return final_value_steps(self.problem, self.working, self.writer, self.formula)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.transforms.theorems.steps import final_value_check

        return final_value_check(self.problem, self.working, self.writer)


class SeriesInitialValue(FormulaResult):
    """For a function from the table that is not rational."""

    problem: TheoremProblem

    def __init__(self, problem: TheoremProblem, refusal: NotRationalError) -> None:
        from dtsym.topics.transforms.inverse.series_result import SeriesInverse

        inversion = InverseProblem(operand=problem.operand, presentation=problem.presentation)
        self._inverse = SeriesInverse(inversion, refusal)
        super().__init__(problem, self._inverse.writer, problem.label)
        if self._inverse.start is None:
            raise improper_error()

    def _formula(self) -> Math:
        return self._inverse.working.term(0)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return self.problem.operand.assumed_nonzero()

    def is_answer(self, formula: Any) -> bool:
        from dtsym.topics.transforms.series_check import has_series

        return has_series(self.problem.operand.value, lambda _: formula, count=1)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.transforms.series_check import series_line

        yield say("The series of the transform starts with this value.")
        yield series_line(self.problem.operand.label, self._inverse.working.term, 0)

    def _derivation(self) -> Iterator[Step]:
        from dtsym.topics.transforms.theorems.steps import series_initial_value_steps

        return series_initial_value_steps(self.problem, self.formula)
