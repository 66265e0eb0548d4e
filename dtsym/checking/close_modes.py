"""Whether a rounded copy of a sequence has the modes of the exact one, in floating point.

Each mode is weighed on its own scale. In the values, a small one would be lost among the others.
"""

import cmath
from collections import defaultdict
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import sympy as sp

from dtsym.checking.closeness import NOISE, Estimate, Estimator, total

_ONE = Estimate(1)
_MOST_TERMS = 500
_SAME = 1e-9


class NotModalError(Exception):
    """The formula is no sum of powers and sinusoids."""


class _ModalTerm(NamedTuple):
    """weight · n^degree · pole^n."""

    pole: Estimate
    degree: int
    weight: Estimate


class Modes:
    """The terms of formulas in n, the time since the index that `estimate` holds, until the next switch."""

    def __init__(self, estimate: Estimator, index: sp.Symbol, moves: Callable[[sp.Expr], bool]) -> None:
        """`moves` says whether a formula holds the index."""
        self.estimate, self.index, self.moves = estimate, index, moves
        self._known: dict[object, list[_ModalTerm]] = {
            index: [_ModalTerm(_ONE, 0, estimate(index)), _ModalTerm(_ONE, 1, _ONE)]
        }
        self._at_roots: dict[tuple[sp.Basic, ...], list[Modes]] = {}

    def _parts(self, formula: sp.Expr) -> list[_ModalTerm]:
        if not self.moves(formula):
            return [_ModalTerm(_ONE, 0, self.estimate(formula))]
        if formula not in self._known:
            self._known[formula] = self._terms(formula)
        return self._known[formula]

    def of(self, formula: sp.Expr) -> list[_ModalTerm]:
        """A whole number, too, may have been rounded, as 53.00 is."""

        def widened(number: Estimate) -> Estimate:
            return Estimate(number.value, max(number.error, self.estimate.share * abs(number.value)))

        return [_ModalTerm(widened(pole), n, widened(w)) for pole, n, w in self._parts(formula) if w.value]

    def _terms(self, formula: sp.Expr) -> list[_ModalTerm]:
        estimate = self.estimate
        if formula.is_Add:
            return [term for part in formula.args for term in self._parts(part)]
        if formula.is_Mul:
            return [] if estimate.is_switched_off(formula) else self._scaled_product(formula.args)
        if isinstance(formula, sp.Pow | sp.exp):
            base, exponent = formula.args if formula.is_Pow else (sp.E, *formula.args)
            if not self.moves(base) and estimate(base).value:
                pole, weight = map(estimate(base).raised, self._line(exponent))
                return [_ModalTerm(pole, 0, weight)]
            if exponent.is_Integer and 0 < exponent < _MOST_TERMS:
                return reduce(_product, [self._parts(base)] * int(exponent))
        if isinstance(formula, sp.cos | sp.sin):
            line, half = self._line(formula.args[0]), 0.5 if isinstance(formula, sp.cos) else -0.5j
            turns = ([Estimate(cmath.e).raised(each.times(Estimate(i))) for each in line] for i in (1j, -1j))
            halves = map(Estimate, (half, half.conjugate()))
            return [_ModalTerm(pole, 0, w.times(h)) for (pole, w), h in zip(turns, halves, strict=True)]
        if isinstance(formula, sp.Heaviside | sp.KroneckerDelta):
            return [_ModalTerm(_ONE, 0, estimate(formula))]
        if isinstance(formula, sp.RootSum):
            if (key := (formula.poly, formula.fun.variables)) not in self._at_roots:
                self._at_roots[key] = [Modes(at, self.index, self.moves) for at in estimate.at_roots(formula)]
            return [term for modes in self._at_roots[key] for term in modes._parts(formula.fun.expr)]
        raise NotModalError

    def _scaled_product(self, factors: tuple[sp.Expr, ...]) -> list[_ModalTerm]:
        """The entries of a matrix differ only in the constants before the same products."""
        moving = tuple(filter(self.moves, factors))
        if moving not in self._known:
            self._known[moving] = reduce(_product, map(self._parts, moving))
        scale = reduce(Estimate.times, (self.estimate(f) for f in factors if not self.moves(f)), _ONE)
        return [_ModalTerm(pole, degree, scale.times(weight)) for pole, degree, weight in self._known[moving]]

    def _line(self, formula: sp.Expr) -> list[Estimate]:
        """Its slope and its first value."""
        terms = self._parts(formula)
        if any(term.pole.value != 1 or term.degree > 1 for term in terms):
            raise NotModalError
        return [total(term.weight for term in terms if term.degree == degree) for degree in (1, 0)]


def _product(first: list[_ModalTerm], second: list[_ModalTerm]) -> list[_ModalTerm]:
    if len(first) * len(second) > _MOST_TERMS:
        raise NotModalError
    return [_ModalTerm(p.times(q), m + n, a.times(b)) for p, m, a in first for q, n, b in second]


def are_same_modes(exact: list[_ModalTerm], rounded: list[_ModalTerm]) -> bool:
    """Each rounded pole is near a true one, on the same side of the unit circle, and has its weights."""
    poles: list[Estimate] = []
    for pole, _, _ in exact:
        if all(abs(pole.value - other.value) > _SAME * abs(pole.value) for other in poles):
            poles.append(pole)
    weights: dict[tuple[Estimate, int], tuple[list[Estimate], ...]] = defaultdict(lambda: ([], []))
    for side, terms in enumerate((exact, rounded)):
        for pole, degree, weight in terms:
            true = min(poles, key=lambda each: abs(each.value - pole.value), default=Estimate(0))
            if not true.meets(pole) or _side(true) != _side(pole):
                return False
            weights[true, degree][side].append(weight)
    return all(total(true).meets(total(given)) for true, given in weights.values())


def are_same_at_first(exact: list[_ModalTerm], rounded: list[_ModalTerm]) -> bool:
    true, given = (total(term.weight for term in terms if not term.degree) for terms in (exact, rounded))
    return true.meets(given)


def _side(pole: Estimate) -> int:
    return (abs(pole.value) > 1 + NOISE) - (abs(pole.value) < 1 - NOISE)
