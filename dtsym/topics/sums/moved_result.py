"""Sums whose limits are moved to where a formula is known: out to the first and last terms, or to zero."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.errors import InputError
from dtsym.notation.nodes import Math, Sample, equals, listing, minus, plus, times
from dtsym.result import FormulaResult, Result
from dtsym.result.conditions import without_implied
from dtsym.result.formula import all_zero
from dtsym.result.proved_formula import attempted, harmonic_notes, with_harmonic_names
from dtsym.steps import Block, Step, say, step
from dtsym.symbolic.antidifferences import gathered
from dtsym.symbolic.substitution import is_undefined
from dtsym.topics.sums.confirmation import agrees_in_decimals
from dtsym.topics.sums.finite_working import added_up, settled_start, without_polynomial
from dtsym.topics.sums.gamma_terms import GammaTerm, plain_term, with_fractions_gathered
from dtsym.topics.sums.letter_bounds import caps_letters, positive, tightest
from dtsym.topics.sums.named_result import sum_by_definition, sum_by_induction
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.special_functions import function_notes, has_special_function
from dtsym.topics.sums.special_result import TotalSequence, special_sum
from dtsym.topics.sums.term_support import Validity, positive_from, support_ends

_MOST_ADDED = 3
_MOST_WRITTEN_OUT = 20


def moved_sum(problem: SumProblem) -> Result | None:
    """For a finite sum that has no closed form as it stands."""
    count = sp.expand(problem.upper - problem.lower + 1)
    if count.is_Integer:
        return ShortSum(problem, int(count)) if count <= _MOST_WRITTEN_OUT else None
    if problem.is_growing:
        return (
            _widened(problem, special_sum)
            or _reduced(problem)
            or sum_by_induction(problem)
            or _widened(problem, sum_by_definition)
            or sum_by_definition(problem)
        )
    return _shifted(problem) if count.is_polynomial() and count.is_finite is not False else None


def ended_sum(problem: SumProblem) -> Result | None:
    """A series from a limit in n, whose terms end because n is a whole number."""
    k, n, lower = problem.counter, problem.index, problem.lower
    if problem.upper is not sp.oo or n is None or lower.free_symbols != {n} or not problem.line(lower):
        return None
    with suppress(NotImplementedError):
        term = GammaTerm.of(sp.factor_terms(problem.term), k)
        ends = [end for end, _ in support_ends(term, k, n, 1) if end.has(n)]
        if ends and not any(power > 0 > place.diff(k).subs(n, 0) for place, power in term.gammas):
            slope = max(sp.ceiling(ends[0].diff(n)), lower.diff(n) + 1)
            finite = replace(problem, upper=slope * n + max(sp.floor(ends[0].subs(n, 0)), lower.subs(n, 0)))
            Validity(n, 0).require_regular(term, k, lower, finite.upper, finite.upper * 100)
            inner = special_sum(finite) or moved_sum(finite)
            reason = say("The terms after {} are zero, so", equals(k, finite.upper))
            opening = step("A finite sum", reason, equals(problem.written, finite.written))
            return RelatedSum(problem, inner, opening) if isinstance(inner, TotalSequence) else None
    return None


def _widened(problem: SumProblem, solver: Callable[[SumProblem], Result | None]) -> Result | None:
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


def _reduced(problem: SumProblem) -> Result | None:
    """A polynomial factor telescopes away, so that one special function is left and not several."""
    k, found = problem.counter, attempted(lambda: without_polynomial(problem, problem.index))
    inner = found and moved_sum(replace(problem, term=found.bare))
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
        self.inner, self._opening, self._rest, self._scale = inner, opening, rest, scale
        self._finite = inner.problem if problem.upper is sp.oo else problem
        closed = (
            sp.Add(*(sp.powsimp(scale * each, combine="exp") for each in sp.Add.make_args(inner.closed)))
            + rest
        )
        closed = with_fractions_gathered(closed)
        start = settled_start(self._finite, closed, max(inner.start, first))
        super().__init__(problem, problem.written, inner.index, start, closed)
        self.least_count, self.bounds = inner.least_count, inner.bounds

    def term(self, n: int) -> sp.Expr:
        return added_up(self._finite, n)

    def _definitions(self) -> Iterable[Block]:
        return self.inner._definitions()

    def is_answer(self, formula: Any) -> bool:
        if has_special_function(self.closed):
            return agrees_in_decimals(self._finite, formula, self.start, list(self.bounds))
        return super().is_answer(formula)

    def _derivation(self) -> Iterator[Step]:
        yield self._opening
        yield from self.inner._derivation()
        if self.closed != self.inner.closed:
            yield step("The sum", equals(self.label, self.formula))


def _factorials_above(term: sp.Expr, k: sp.Symbol) -> list[sp.Expr]:
    try:
        return [place for place, power in GammaTerm.of(sp.factor_terms(term), k).gammas if power > 0]
    except NotImplementedError:
        return []


def _shifted(problem: SumProblem) -> Result | None:
    """With a letter in the upper limit that is not in the lower, counted from the lower limit."""
    k, lower, upper = problem.counter, problem.lower, problem.upper
    slopes = {each: upper.diff(each) for each in upper.free_symbols - lower.free_symbols}
    own = [each for each, slope in slopes.items() if slope.is_Integer and slope > 0]
    if not own:
        return None
    n, N = min(own, key=str), problem.writer(Field(), k).names.unused("N", "M", "L")
    term = problem.term.subs(k, k + lower).subs(n, (N + lower - upper.subs(n, 0)) / slopes[n])
    counted = replace(problem, term=term, lower=sp.S.Zero, upper=N)
    inner = special_sum(counted) or moved_sum(counted)
    if not isinstance(inner, TotalSequence):
        return None
    found = ShiftedSum(problem, inner, n)
    is_capped = any(caps_letters(each) and each.has(n, *lower.free_symbols) for each in found.conditions)
    return None if is_capped else found


def _in_harmonic_numbers(value: sp.Expr, whole: set[sp.Symbol]) -> sp.Expr:
    """For ψ and ζ at whole numbers. They come in differences, so that their constants cancel."""
    integers, named = {each: sp.Dummy(integer=True) for each in whole}, {}
    for each in value.atoms(sp.polygamma, sp.zeta):
        if each.args[1:] and each.args[1].xreplace(integers).is_integer:
            order, last = each.args[0], each.args[1] - 1
            is_zeta = each.func == sp.zeta
            named[each] = (
                sp.zeta(order) - sp.harmonic(last, order) if is_zeta else sp.harmonic(last) - sp.EulerGamma
            )
    return gathered(value.xreplace(named)) if named else value


class ShiftedSum(FormulaResult):
    problem: SumProblem

    def __init__(self, problem: SumProblem, inner: TotalSequence, n: sp.Symbol) -> None:
        super().__init__(problem, problem.writer(Field(), problem.counter), problem.written)
        self.inner, self._letter, self._span = inner, n, problem.upper - problem.lower
        self._whole = problem.lower.free_symbols | problem.upper.free_symbols

    def _value(self) -> sp.Expr:
        value, n = self.inner.closed.subs(self.inner.index, self._span), self._letter
        empty = (
            each
            for each in value.atoms(sp.binomial)
            if each.args[0] == n and each.free_symbols == {n} and positive_from(each.args[1] - n, n) == 0
        )
        return _in_harmonic_numbers(value.xreplace(dict.fromkeys(empty, 0)), self._whole)

    def _formula(self) -> Math:
        return with_harmonic_names(self._value(), self.writer.names)

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        harmonic = harmonic_notes(self._value(), self._letter, self.writer.names)
        return *super().notes, *harmonic, *function_notes(self._value())

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        """The letters of the limits are whole numbers here, and must leave each factorial its value."""
        inner, N, k = self.inner, self.inner.index, self.problem.counter
        whole, bounds = self._whole, list(inner.conditions)
        for place in _factorials_above(inner.problem.term, k):
            for end in (sp.expand(place.subs(k, each)) for each in (0, N)):
                if end.free_symbols - {N} and end.free_symbols <= {N, *whole}:
                    bounds.append(positive(end.subs(N, inner.start) if end.diff(N).is_positive else end))
        shown = [sp.Ge(self.problem.upper, self.problem.lower + inner.start)]
        for each in tightest([each.subs(N, self._span) for each in bounds]):
            is_whole = each.func == sp.Gt and each.lhs in whole and each.rhs.is_Rational
            shown.append(sp.Ge(each.lhs, sp.floor(each.rhs) + 1) if is_whole else each)
        exclusions = [each for each in shown if isinstance(each, sp.Ne)]
        return without_implied([each for each in shown if each not in exclusions], exclusions)

    def is_answer(self, formula: Any) -> bool:
        """With a whole number, which the conditions allow, for each other letter of the limits."""
        n = self._letter
        letters = self._whole - {n}
        points = (dict.fromkeys(letters, sp.Integer(value)) for value in range(2, _MOST_WRITTEN_OUT))
        point = next((p for p in points if not any(c.subs(p) is sp.false for c in self.conditions)), None)
        if point is None:
            return False
        case = self.problem.mapped(lambda value: value.xreplace(point))
        start = int(sp.ceiling((self.inner.start - self._span.subs({**point, n: 0})) / self._span.diff(n)))
        return agrees_in_decimals(
            case, formula.xreplace(point), start, [c.subs(point) for c in self.conditions]
        )

    def _derivation(self) -> Iterator[Step]:
        k = self.problem.counter
        shifted = say(
            "Write {} for {}, and let {}.", k + self.problem.lower, k, equals(self.inner.index, self._span)
        )
        yield step("Count from zero", shifted, equals(self.label, self.inner.label))
        yield from self.inner._derivation()
        yield step("The sum", equals(self.label, self.formula))


class ShortSum(FormulaResult):
    """Its limits hold letters, but the number of its terms does not."""

    problem: SumProblem

    def __init__(self, problem: SumProblem, count: int) -> None:
        super().__init__(problem, problem.writer(Field(), problem.counter), problem.written)
        self._terms = [plain_term(problem.term, problem.counter, problem.lower + i) for i in range(count)]
        if is_undefined(sp.Tuple(*self._terms)):
            raise InputError(f"a term of the sum divides by zero between {problem.lower} and {problem.upper}")

    def _formula(self) -> Math:
        return plus(*self._terms) if self._terms else sp.S.Zero

    def _value(self) -> sp.Expr:
        return sp.Add(*self._terms)

    def is_answer(self, formula: Any) -> bool:
        return all_zero([formula - self._value()])

    def _derivation(self) -> Iterator[Step]:
        yield step("Write out the terms", equals(self.label, self.formula))
