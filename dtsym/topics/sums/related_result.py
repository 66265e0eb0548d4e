"""Sums that differ from a known one by a few terms, or by terms that telescope."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.notation.nodes import Sample, equals, listing, minus, plus, times
from dtsym.result import Result
from dtsym.result.proved_formula import attempted
from dtsym.steps import Block, Step, say, step
from dtsym.symbolic.substitution import is_undefined
from dtsym.topics.sums.confirmation import agrees_in_decimals
from dtsym.topics.sums.finite_working import added_up, settled_start, without_polynomial
from dtsym.topics.sums.gamma_terms import GammaTerm, plain_term, with_fractions_gathered
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.special_functions import has_special_function
from dtsym.topics.sums.special_result import Solver, TotalSequence
from dtsym.topics.sums.term_support import Validity, support_ends, with_one_binomial

_MOST_ADDED = 3
_FAR = 10**6  # A line that is positive so far out stays so.


def ended_sum(problem: SumProblem, solver: Solver) -> Result | None:
    """Its terms end because n is a whole number. So a limit of ∞, or of ⌊n/2⌋ at that end, may be a line."""
    k, n, lower, upper = problem.counter, problem.index, problem.lower, problem.upper
    is_loose = lower.has(n) if upper is sp.oo else isinstance(upper.as_coeff_Add()[1], sp.floor)
    if (
        n is None
        or not is_loose
        or lower.free_symbols - {n}
        or not replace(problem, upper=n).has_linear_limits
    ):
        return None
    last = lower + _FAR * (n + 1) if upper is sp.oo else upper.replace(sp.floor, lambda line: line)
    for part in with_one_binomial(problem.term):
        with suppress(NotImplementedError):
            term, valid = GammaTerm.of(sp.factor_terms(part), k), Validity(n, 0)
            ends = [end for end, _ in support_ends(term, k, n, 1) if end.has(n)]
            if not ends or not _is_never_negative(last - ends[0], n):
                continue
            slope = max(sp.ceiling(ends[0].diff(n)), lower.diff(n) + 1)
            finite = replace(problem, upper=slope * n + max(sp.ceiling(ends[0].subs(n, 0)), lower.subs(n, 0)))
            valid.require_regular(term, k, lower, last, finite.upper)
            if isinstance(inner := solver(finite), TotalSequence):
                reason = say("The terms after {} are zero, so", equals(k, ends[0]))
                opening = step("Move the upper limit", reason, equals(problem.written, finite.written))
                return RelatedSum(problem, inner, opening, first=valid.start)
    return None


def begun_sum(problem: SumProblem, solver: Solver) -> Result | None:
    """From -∞, with terms that are zero before some k."""
    k, n = problem.counter, problem.index
    if problem.lower is not -sp.oo or n is None or problem.upper.free_symbols != {n}:
        return None
    for part in with_one_binomial(problem.term):
        with suppress(NotImplementedError):
            term, valid = GammaTerm.of(sp.factor_terms(part), k), Validity(n, 0)
            for end, _ in support_ends(term, k, n, -1)[:1]:
                finite = replace(problem, lower=sp.floor(end) if end.is_number else end)
                valid.require_regular(term, k, finite.lower, finite.lower - _FAR * (n + 1))
                if finite.has_linear_limits and isinstance(inner := solver(finite), TotalSequence):
                    reason = say("The terms before {} are zero, so", equals(k, finite.lower))
                    opening = step("Move the lower limit", reason, equals(problem.written, finite.written))
                    return RelatedSum(problem, inner, opening, first=valid.start)
    return None


def _is_never_negative(line: sp.Expr, n: sp.Symbol) -> bool:
    return bool(line.diff(n).is_nonnegative and line.subs(n, 0).is_nonnegative)


def widened_sum(problem: SumProblem, solver: Solver) -> Result | None:
    """Out to the first and last terms that are not zero, if those are near."""
    k, n, limits = problem.counter, problem.index, {-1: problem.lower, 1: problem.upper}
    outside: list[sp.Expr] = []
    with suppress(NotImplementedError):
        term = GammaTerm.of(sp.factor_terms(problem.term), k)
        for way, limit in limits.items():
            gaps = [way * (end - limit) for end, _ in support_ends(term, k, n, way)[:1]]
            count = int(sp.floor(gaps[0])) if gaps and gaps[0].is_number else 0
            places = [limit + way * i for i in range(1, min(count, _MOST_ADDED) + 1)]
            if 0 < count <= _MOST_ADDED and not any(is_undefined(problem.term.subs(k, p)) for p in places):
                limits[way], outside = places[-1], [*outside, *places[::way]]
    inner = solver(replace(problem, lower=limits[-1], upper=limits[1])) if outside else None
    if not isinstance(inner, TotalSequence):
        return None
    extra = [plain_term(problem.term, k, place) for place in outside]
    opening = step(
        "Widen the range",
        say(
            "Bring in the terms at {}, and subtract them again:", listing(equals(k, outside[0]), *outside[1:])
        ),
        equals(problem.written, plus(inner.label, *map(minus, extra))),
    )
    return RelatedSum(problem, inner, opening, -sp.Add(*extra))


def bare_sum(problem: SumProblem, solver: Solver) -> Result | None:
    """A polynomial factor telescopes away, so that one special function is left and not several."""
    k, found = problem.counter, attempted(lambda: without_polynomial(problem, problem.index))
    inner = found and solver(replace(problem, term=found.bare))
    if not found or not isinstance(inner, TotalSequence):
        return None
    F = problem.writer(Field(), k).names.unused("F", "G", "V").name
    split = plus(times(found.scale, found.bare), Sample(F, k + 1), minus(Sample(F, k)))
    opening = step(
        "Part of the term telescopes",
        say("Gosper's method finds"),
        equals(problem.term, split),
        say("where"),
        equals(Sample(F, k), found.primitive),
        say("The differences leave only their ends, so"),
        equals(problem.written, plus(times(found.scale, inner.label), found.ends)),
    )
    return RelatedSum(problem, inner, opening, found.ends, found.scale, found.first)


class RelatedSum(TotalSequence):
    """It is scale·inner + rest from `first` on, as the `opening` step shows."""

    def __init__(
        self,
        problem: SumProblem,
        inner: TotalSequence,
        opening: Step,
        rest: sp.Expr = sp.S.Zero,
        scale: sp.Expr = sp.S.One,
        first: int = 0,
    ) -> None:
        self.inner, self._opening = inner, opening
        is_finite = problem.has_linear_limits and not (problem.upper - problem.lower).has(sp.oo)
        self._finite = problem if is_finite else inner.problem
        scaled = (sp.powsimp(scale * each, combine="exp") for each in sp.Add.make_args(inner.closed))
        closed = with_fractions_gathered(sp.Add(*scaled, rest))
        start = settled_start(self._finite, closed, max(inner.start, first))
        super().__init__(problem, problem.written, inner.index, start, closed)
        self.least_count, self.bounds = inner.least_count, inner.bounds

    def term(self, n: int) -> sp.Expr:
        return added_up(self._finite, n)

    def _definitions(self) -> Iterable[Block]:
        return self.inner._definitions()

    def is_answer(self, formula: Any) -> bool:
        if has_special_function(self.closed):
            return agrees_in_decimals(self._finite, formula, self.start, self.bounds)
        return super().is_answer(formula)

    def _derivation(self) -> Iterator[Step]:
        yield self._opening
        yield from self.inner._derivation()
        if self.closed != self.inner.closed:
            yield step("The sum", equals(self.label, self.formula))
