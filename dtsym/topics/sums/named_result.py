"""Finite sums that have a value only in special functions."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.tower import numeric
from dtsym.errors import InputError
from dtsym.notation.nodes import Math, Words, call, equals, over
from dtsym.result import Result
from dtsym.result.proved_formula import ProvedSequence, attempted
from dtsym.steps import Block, Step, say, step
from dtsym.symbolic.simplification import reduced
from dtsym.symbolic.substitution import term_at
from dtsym.symbolic.whole_points import whole_poles, whole_zeros
from dtsym.topics.sums.finite_working import added_up
from dtsym.topics.sums.gamma_terms import GammaTerm, with_plain_powers
from dtsym.topics.sums.infinite_working import InfiniteSeries, positive, sample_points
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.special_functions import function_notes, proved_total, series_from
from dtsym.topics.sums.standard_series import shape_of

_COMPARED_SUMS = 4


def named_sum(problem: SumProblem) -> Result | None:
    n: sp.Symbol = problem.index
    if not problem.is_growing or problem.lower.diff(n) < 0:
        return None
    for way in (_by_induction, _by_definition):
        found = attempted(partial(way, problem, n))
        if found and attempted(partial(found.is_answer, found.closed)):
            return found
    return None


def _reaching(limit: sp.Expr, n: sp.Symbol, least: int) -> int:
    """The first n at which a limit is at least that."""
    if not limit.has(n):
        if limit < least:
            raise NotImplementedError
        return 0
    return max(0, int(sp.ceiling((least - limit.subs(n, 0)) / limit.diff(n))))


def _regular_from(problem: SumProblem) -> int:
    if problem.lower.is_Integer:
        return int(problem.lower)
    return max([0, *(pole + 1 for pole in whole_poles([sp.factor(problem.term)], problem.counter))])


def _suits_sympy(term: sp.Expr, k: sp.Symbol) -> bool:
    """Only these lead to Γ(s, x) or Φ. On others its search is long, and fails."""
    shape = shape_of(GammaTerm.of(sp.factor_terms(sp.together(term)), k), k)
    poles = [f for f, _ in sp.factor_list(sp.denom(shape.multiplier), k)[1]]
    is_plain = len(poles) <= 1 or not sp.Tuple(*poles).free_symbols - {k}
    is_lerch = not shape.rising and not sp.numer(shape.multiplier).has(k)
    return is_plain and (is_lerch or list(shape.rising.values()) == [-1])


def _by_induction(problem: SumProblem, n: sp.Symbol) -> "NamedSum | None":
    first, lower, upper = _regular_from(problem), problem.lower, problem.upper
    plain = sp.combsimp(problem.term) if problem.term.has(n) else problem.term
    scale, term = plain.as_independent(problem.counter, as_Add=False) if plain.has(n) else (1, plain)
    if term.has(n) or not _suits_sympy(term, problem.counter):
        return None
    if (total := proved_total(term, problem.counter, first, n)) is None:
        return None
    closed, start = total.subs(n, upper), max(_reaching(upper, n, first), problem.earliest)
    if lower.has(n):
        closed, start = closed - total.subs(n, lower - 1), max(start, _reaching(lower - 1, n, first))
    closed *= scale
    bounds = [sp.Lt(sp.Abs(f.args[0]), 1) for f in closed.atoms(sp.lerchphi) if not f.args[0].is_number]
    bounds += [
        positive(f.args[-1]) for f in closed.atoms(sp.lerchphi, sp.zeta) if not f.has(n) and f.args[1:]
    ]
    reason = (
        say("The formula is from SymPy's summation, which has no steps to show."),
        say("It is proved by induction: its first value is right, and its difference is the term."),
    )
    return NamedSum(problem, n, start, closed, [each for each in bounds if each is not sp.true], reason)


def _by_definition(problem: SumProblem, n: sp.Symbol) -> "NamedSum | None":
    """The series from the lower limit on, less that from beyond the upper one."""
    k, lower, upper = problem.counter, problem.lower, problem.upper
    if problem.term.is_rational_function(k):  # A pFq would only disguise such a sum.
        return None
    ratio = reduced(GammaTerm.of(sp.factor_terms(sp.together(problem.term)), k, n).ratio(k))
    start, bounds, tails = _reaching(upper - lower, n, 0), [], []
    ends = sp.cancel(ratio).subs(k, upper) == 0
    for place in (lower,) if ends else (lower, upper + 1):
        series = series_from(ratio, k, place)
        for b in series.bq:  # At zero or a negative integer, the series would divide by zero.
            if not b.diff(n).is_number or (b.diff(n) < 0 and b.free_symbols == {n}):
                return None
            if b.free_symbols - {n}:
                bounds.append(positive(b if b.diff(n) < 0 else b.subs(n, start)))
            elif b.subs(n, 0).is_Integer or not b.diff(n).is_Integer:
                start = max(start, _reaching(b, n, 1))
        tails.append((problem.term.subs(k, place), series))
    values = [first * series for first, series in tails]
    if not problem.term.has(n):
        try:
            whole = InfiniteSeries(replace(problem, lower=sp.S(_regular_from(problem)), upper=sp.oo))
        except InputError:  # The series diverges, but the sum has a value.
            return None
        bounds, values[0] = [*bounds, *whole.conditions], values[0] if lower.has(n) else whole.value
    else:
        for _, series in tails:
            counts = [a for a in series.ap if a.free_symbols == {n} and a.diff(n) < 0]
            if counts := [a for a in counts if a.diff(n).is_Integer and a.subs(n, 0).is_Integer]:
                start = max(start, min(_reaching(-a, n, 0) for a in counts))
            elif len(series.ap) > len(series.bq):
                return None
    firsts = [sp.factor(sp.combsimp(first)) for first, _ in tails]
    rational = sp.Mul(*(f for first in firsts for f in sp.Mul.make_args(first) if f.is_rational_function(n)))
    if rational == 0:
        return None
    start = max([start, *(at + 1 for at in whole_zeros(rational, n) | whole_poles([rational], n))])
    t = problem.writer(Field(), n).names.unused("t", "a", "u").name
    reason = (
        say("No closed form was found. But the ratio of one term to the one before is rational:"),
        equals(over(call(t, k + 1), call(t, k)), sp.factor(ratio)),
        say("So the terms are those that define a hypergeometric function, whose series ends with the sum.")
        if ends
        else say("So the sum is the whole series less its tail, which is a hypergeometric series."),
    )
    return NamedSum(problem, n, start, values[0] - sp.Add(*values[1:]), bounds, reason)


class NamedSum(ProvedSequence):
    problem: SumProblem
    way = "Adding term by term"

    def __init__(
        self,
        problem: SumProblem,
        n: sp.Symbol,
        start: int,
        closed: sp.Expr,
        bounds: list[sp.Basic],
        reason: tuple[Block, ...],
    ) -> None:
        super().__init__(problem, problem.written, n, start, with_plain_powers(closed))
        self._bounds, self._reason = list(dict.fromkeys(bounds)), reason
        self.least_count = start + 6  # above every index in the check, as a bound may require

    def term(self, n: int) -> sp.Expr:
        return added_up(self.problem, n)

    def _far_term(self, n: sp.Expr) -> sp.Expr:
        """SymPy leaves these functions unevaluated, even where the sum is a fraction."""
        return self.term(int(n)) if n.is_Integer else super()._far_term(n)

    def entry_labels(self) -> list[Math]:
        return [Words("sum")]

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return *super().notes, *function_notes(self.closed)

    def _other_conditions(self) -> list[sp.Basic]:
        return self._bounds

    def is_answer(self, formula: Any) -> bool:
        """In decimals, since these functions have no canonical form."""
        last = self.start + _COMPARED_SUMS
        points = sample_points(self.problem, [each.subs(self.index, last) for each in self._bounds])
        for point in points:
            for n in range(self.start, last):
                values = term_at(formula, {self.index: sp.Integer(n)}), self.term(n)
                ours, true = (numeric(each.subs(point), 30) for each in values)
                if abs(ours - true) > (1 + abs(true)) * 1e-20:
                    return False
        return bool(points)

    def _derivation(self) -> Iterator[Step]:
        yield step("A sum in special functions", *self._reason, equals(self.problem.written, self.formula))
