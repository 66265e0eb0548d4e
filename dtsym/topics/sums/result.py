"""`summation`, and its result for each kind of limits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.domain import Element
from dtsym.algebra.product import Product
from dtsym.errors import InputError, LimitError, NoClosedFormError, UnsupportedError
from dtsym.notation.coefficients import written
from dtsym.notation.matrices import product_matrix
from dtsym.notation.nodes import Math, Words
from dtsym.parsing import ExpressionLike, MatrixLike
from dtsym.result import FormulaResult, Result, SequenceResult
from dtsym.result.conditions import divisors
from dtsym.result.sequence_result import Rows
from dtsym.steps import Block, Step
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.topics.sums.convergence import convergence_conditions, require_possible, without_needless
from dtsym.topics.sums.fixed_working import FixedTotal
from dtsym.topics.sums.problem import SumProblem, read_sum
from dtsym.topics.sums.running_working import RunningTotal


def summation(
    term: MatrixLike,
    index: str | sp.Symbol | None = None,
    lower: ExpressionLike | None = None,
    upper: ExpressionLike | None = None,
) -> Result:
    """The sum of `term` over `index`. Limits are whole numbers, which may hold letters, or infinite.

    A sum whose upper limit is below its lower limit is empty, and so zero. A whole sum, as LaTeX
    or another tool writes it, may be given alone.
    """
    return solve_sum(read_sum(term, index, lower, upper))


@SumProblem.solved_by
def solve_sum(problem: SumProblem) -> Result:
    """By the course's rules where they apply, and otherwise with SymPy's help."""
    try:
        return _by_rules(problem)
    except LimitError:
        if not problem.has_whole_limits or (far := _to_a_far_limit(problem)) is None:
            raise
        return far
    except UnsupportedError:
        if problem.term.is_Matrix or problem.term.has(AppliedUndef, sp.Heaviside, sp.KroneckerDelta, sp.Sum):
            raise
        from dtsym.topics.sums.fallback_result import fallback_sum

        if (found := fallback_sum(problem, solve_sum, _by_rules)) is None:
            raise
        return found


def _to_a_far_limit(problem: SumProblem) -> Result | None:
    from dtsym.topics.sums.lettered_result import lettered_sum

    def beyond_the_rules(general: SumProblem) -> Result | None:
        """A closed form of the course's kind was too long already."""
        found = solve_sum(general)
        return None if isinstance(found, SequenceResult) else found

    return lettered_sum(problem, beyond_the_rules)


def _by_rules(problem: SumProblem) -> Result:
    lower, upper = problem.lower, problem.upper
    for limit in (lower, upper):
        if not limit.is_Integer and limit.is_number and limit.is_finite:
            raise InputError(f"a limit must be a whole number, not {limit}")
    if problem.index is None or len(lower.free_symbols | upper.free_symbols) > 1:
        return FixedSum(problem)
    try:
        return RunningSum(problem, problem.index)
    except NoClosedFormError as refusal:
        from dtsym.topics.sums.hypergeometric_result import hypergeometric_sum

        return hypergeometric_sum(problem, refusal)


class FixedSum(FormulaResult):
    """A constant, or a formula in the parameters."""

    problem: SumProblem

    def __init__(self, problem: SumProblem) -> None:
        self.working = FixedTotal(problem)
        super().__init__(problem, self.working.writer, problem.written)

    def _formula(self) -> Math:
        products = [[Product.of(value) for value in row] for row in self.working.values.tolist()]
        if self.problem.term.is_Matrix:
            return product_matrix(products, self.writer.notation)
        return written(products[0][0], self.writer.notation)

    def _value(self) -> sp.Expr:
        return self.working.values if self.problem.term.is_Matrix else self.working.values[0, 0]

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        return without_needless(super().conditions, self.working.tails())

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return self.working.conditions

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        """Where the index is in the term, it is one more parameter."""
        n = self.problem.index
        is_in_term = n is not None and self.problem.term.has(n)
        return [each for each in divisors(self.working.values, ()) if each.has(n)] if is_in_term else ()

    def is_answer(self, formula: Any) -> bool:
        from dtsym.topics.sums.term_by_term import agrees_with_terms

        return self.working.telescopes() and agrees_with_terms(self.problem, as_matrix(formula))

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.sums.steps import fixed_sum_steps

        return fixed_sum_steps(self.problem, self.working, self.writer)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.sums.term_by_term import sum_check

        return sum_check(self.problem, self.working.values, list(self.working.conditions))


class RunningSum(SequenceResult):
    """A sequence in the index of the limits."""

    problem: SumProblem

    def __init__(self, problem: SumProblem, k: sp.Symbol) -> None:
        self.working = working = RunningTotal(problem, k)
        writer = problem.writer(working.field, k)
        super().__init__(
            problem, writer, problem.written, working.rows, k, is_scalar=not problem.term.is_Matrix
        )
        inner = writer.in_terms_of(problem.counter)
        self._convergence = dict.fromkeys(
            condition
            for tail, direction in working.tails()
            for condition in convergence_conditions(inner, tail, direction)
        )
        require_possible(writer, self._convergence)

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        return without_needless(super().conditions, self.working.tails())

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return self._convergence

    def _iterated(self) -> Iterator[list[Element]]:
        return self.working.iterated()

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.sums.term_by_term import sum_check

        return list(super()._check()) or sum_check(
            self.problem, as_matrix(self.plain_expr), list(self._convergence)
        )

    def is_solved_by(self, rows: Rows) -> bool:
        return self.working.verify() and self.agrees_with(rows)

    def entry_labels(self) -> list[Math]:
        return [Words("sum")] if self.is_scalar else super().entry_labels()

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.sums.steps import running_sum_steps

        return running_sum_steps(self.problem, self.working, self.writer)
