"""Sums with letters in both limits, counted from the lower one."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.errors import InputError
from dtsym.notation.nodes import Math, equals, plus
from dtsym.result import Result
from dtsym.result.conditions import without_implied
from dtsym.result.formula import all_zero
from dtsym.result.proved_formula import harmonic_notes, with_harmonic_names
from dtsym.steps import Block, Step, say, step
from dtsym.symbolic.antidifferences import gathered
from dtsym.symbolic.substitution import is_undefined
from dtsym.topics.sums.confirmation import agrees_in_decimals
from dtsym.topics.sums.gamma_terms import GammaTerm, plain_term
from dtsym.topics.sums.letter_bounds import caps_letters, positive, tightest
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.special_functions import function_notes
from dtsym.topics.sums.special_result import Solver, TotalFormula, TotalSequence
from dtsym.topics.sums.term_support import positive_from

_MOST_TRIED = 20


def _factorials_above(term: sp.Expr, k: sp.Symbol) -> list[sp.Expr]:
    try:
        return [place for place, power in GammaTerm.of(sp.factor_terms(term), k).gammas if power > 0]
    except NotImplementedError:
        return []


def shifted_sum(problem: SumProblem, solver: Solver) -> Result | None:
    """With a letter in the upper limit that is not in the lower, counted from the lower limit."""
    k, lower, upper = problem.counter, problem.lower, problem.upper
    slopes = {each: upper.diff(each) for each in upper.free_symbols - lower.free_symbols}
    own = [each for each, slope in slopes.items() if slope.is_Integer and slope > 0]
    if not own:
        return None
    n, N = min(own, key=str), problem.writer(Field(), k).names.unused("N", "M", "L")
    term = problem.term.subs(k, k + lower).subs(n, (N + lower - upper.subs(n, 0)) / slopes[n])
    counted = replace(problem, term=term, lower=sp.S.Zero, upper=N)
    inner = solver(counted)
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


class ShiftedSum(TotalFormula):
    def __init__(self, problem: SumProblem, inner: TotalSequence, n: sp.Symbol) -> None:
        super().__init__(problem)
        self.inner, self._letter, self._span = inner, n, problem.upper - problem.lower
        self._whole = problem.lower.free_symbols | problem.upper.free_symbols

    @cached_property
    def _total(self) -> sp.Expr:
        value, n = self.inner.closed.subs(self.inner.index, self._span), self._letter
        empty = (
            each
            for each in value.atoms(sp.binomial)
            if each.args[0] == n and each.free_symbols == {n} and positive_from(each.args[1] - n, n) == 0
        )
        return _in_harmonic_numbers(value.xreplace(dict.fromkeys(empty, 0)), self._whole)

    def _value(self) -> sp.Expr:
        return self._total

    def _formula(self) -> Math:
        return with_harmonic_names(self._total, self.writer.names)

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        harmonic = harmonic_notes(self._total, self._letter, self.writer.names)
        own = () if self.inner.closed.has(sp.harmonic) else harmonic
        return *super().notes, *self.inner._definitions(), *own, *function_notes(self._total)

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
        points = (dict.fromkeys(letters, sp.Integer(value)) for value in range(2, _MOST_TRIED))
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
        is_renamed = self._total.has(sp.harmonic) and not self.inner.closed.has(sp.harmonic)
        reason = say("At whole numbers, such a difference is one of harmonic numbers:")
        yield step("The sum", *[reason] * is_renamed, equals(self.label, self.formula))


class ShortSum(TotalFormula):
    """Its limits hold letters, but the number of its terms does not."""

    def __init__(self, problem: SumProblem, count: int) -> None:
        super().__init__(problem)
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
