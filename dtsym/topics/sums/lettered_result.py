"""A sum whose limits are put into the formula for general ones: a very long sum, or one up to n² or 2^n."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import starmap
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.errors import DtsymError, UnsupportedError
from dtsym.limits import require_within
from dtsym.notation.nodes import Math, equals, listing
from dtsym.result import Result
from dtsym.result.formula import all_zero
from dtsym.result.proved_formula import harmonic_notes, with_harmonic_names
from dtsym.steps import Block, Step, say, step
from dtsym.symbolic.substitution import substituted
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.special_functions import function_notes, has_special_function
from dtsym.topics.sums.special_result import Solver, TotalFormula


def lettered_sum(problem: SumProblem, solver: Solver) -> Result | None:
    """A letter stands for the upper limit, and for a lower one that is not a number."""
    names, lower, upper = problem.writer(Field(), problem.counter).names, problem.lower, problem.upper
    last, first = names.unused("n", "N", "L"), names.unused("m", "M", "K")
    point = {last: upper} | ({} if lower.is_Integer or lower.is_Symbol else {first: lower})
    if not all(_as_counts(each).is_integer for each in (lower, upper)):
        return None
    with suppress(DtsymError):
        general = solver(replace(problem, lower=first if first in point else lower, upper=last))
        return general and LetteredSum(problem, general, point)
    return None


def _as_counts(value: sp.Basic) -> Any:
    return value.xreplace({each: sp.Dummy(integer=True, nonnegative=True) for each in value.free_symbols})


class LetteredSum(TotalFormula):
    def __init__(self, problem: SumProblem, general: Any, point: dict[sp.Symbol, sp.Expr]) -> None:
        super().__init__(problem)
        self.general, self._point = general, point
        bounds = list(general.conditions)
        if getattr(general, "start", None) is not None:
            bounds.append(sp.Ge(general.index, general.start))
        self._bounds = [c for each in bounds if _as_counts(c := each.xreplace(point)) is not sp.true]
        if general.plain_expr.has(sp.Piecewise) or sp.false in self._bounds:
            raise UnsupportedError("the formula may not hold at this limit")
        if problem.upper.is_Integer and has_special_function(general.plain_expr):
            require_within("iterations", 10 * problem.upper, "ten times the number of terms to add")
        self._total = substituted(general.plain_expr, point)

    def _value(self) -> sp.Expr:
        return self._total

    def _formula(self) -> Math:
        return with_harmonic_names(self._total, self.writer.names)

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        return self._bounds

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        harmonic = harmonic_notes(self._total, self.general.problem.upper, self.writer.names)
        return *super().notes, *harmonic, *function_notes(self._total)

    def is_answer(self, formula: Any) -> bool:
        return self.general.verify() and all_zero([formula - self._total])

    def _derivation(self) -> Iterator[Step]:
        yield from self.general._derivation()
        limits = listing(*starmap(equals, self._point.items()))
        yield step("The sum", say("With {},", limits), equals(self.label, self.formula))
