"""A sum whose term holds the index where only a constant may stand, as in e^(k/n)."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.errors import UnsupportedError
from dtsym.notation.nodes import equals
from dtsym.result import Result, SequenceResult
from dtsym.steps import Step, say, step
from dtsym.symbolic.whole_points import whole_poles, whole_zeros
from dtsym.topics.sums.confirmation import agrees_in_decimals
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.special_result import Solver, TotalSequence
from dtsym.topics.sums.term_support import TRIED_INDICES, past_failures


def frozen_sum(problem: SumProblem, solver: Solver) -> Result | None:
    n = problem.index
    if not problem.is_growing or not problem.term.has(n):
        return None
    constant = problem.writer(Field(), n).names.unused("c", "p", "q")
    with suppress(UnsupportedError):
        inner = solver(replace(problem, term=problem.term.subs(n, constant)))
        return FrozenSum(problem, inner, constant) if isinstance(inner, SequenceResult) else None
    return None


def _holds_later(condition: sp.Basic, n: sp.Symbol) -> bool:
    """e^(t/n) and cos(t/n) are not ±1 once n is above |t|/π, and the n up to there were tried."""
    side = condition.lhs
    if (
        condition.func != sp.Ne
        or condition.rhs not in (1, -1)
        or not isinstance(side, sp.cos | sp.exp | sp.Pow)
    ):
        return False
    size = abs(n * (side.args[0] if isinstance(side, sp.cos) else side.exp * sp.log(side.base)))
    return bool(size.is_number and size < TRIED_INDICES * sp.pi)


class FrozenSum(TotalSequence):
    def __init__(self, problem: SumProblem, inner: SequenceResult, constant: sp.Symbol) -> None:
        self.inner, self.constant, n = inner, constant, problem.index
        whole = sp.Dummy(integer=True, positive=True)
        formula = inner.plain_expr.subs({constant: whole, n: whole})
        self.bounds, start = [], max(problem.earliest, *(at + 1 for at in whole_poles([problem.term], n)), 0)
        for condition in inner.conditions:
            gap = (condition.lhs - condition.rhs).subs(constant, n)
            if condition.func == sp.Ne and gap.free_symbols == {n} and gap.is_rational_function(n):
                start = max([start, *(at + 1 for at in whole_zeros(gap, n) | whole_poles([gap], n))])
            elif condition.subs(constant, whole) is not sp.true:
                self.bounds.append(
                    condition.func(*(side.subs(constant, n) for side in condition.args), evaluate=False)
                )
        start = past_failures(self.bounds, n, start)
        self.bounds = [each for each in self.bounds if not _holds_later(each, n)]
        closed = sp.powsimp(
            min(formula, sp.factor(formula), key=sp.count_ops), deep=True, combine="exp"
        ).subs(whole, n)
        super().__init__(problem, problem.written, n, max(start, 1), closed)

    def is_answer(self, formula: Any) -> bool:
        return agrees_in_decimals(self.problem, formula, self.start, self.bounds)

    def _derivation(self) -> Iterator[Step]:
        n, c = self.index, self.constant
        opening = say("{} does not change with {}, so call it {} in the term.", n, self.problem.counter, c)
        yield step("A constant for the index", opening, self.inner.label)
        yield from self.inner._derivation()
        yield step("The sum", say("With {},", equals(c, n)), equals(self.label, self.formula))
