"""Where a term made of factorials is zero, and where it has a value, for every n from some start."""

from collections.abc import Iterable
from itertools import count

import sympy as sp

from dtsym.symbolic.substitution import is_undefined
from dtsym.topics.sums.gamma_terms import GammaTerm, is_negative
from dtsym.topics.sums.letter_bounds import positive, tightest

TRIED_INDICES = 64


def positive_from(value: sp.Expr, n: sp.Symbol) -> int | None:
    """The first n from which a line stays positive."""
    slope, offset = sp.expand(value).diff(n), value.subs(n, 0)
    if not (slope.is_Rational and offset.is_Rational) or slope < 0 or (not slope and offset <= 0):
        return None
    return max(0, int(sp.floor(-offset / slope)) + 1) if slope else 0


def past_failures(conditions: Iterable[sp.Basic], n: sp.Symbol, start: int) -> int:
    """The n after the last of the first few at which a condition fails."""
    failures = (
        at
        for each in conditions
        for at in range(start, start + TRIED_INDICES)
        if is_undefined(each.lhs.subs(n, at)) or each.subs(n, at) is sp.false
    )
    return max(failures, default=start - 1) + 1


def may_be_whole(value: sp.Expr, n: sp.Symbol) -> bool:
    """For some whole n. A value with other letters is taken in general."""
    slope = sp.expand(value).diff(n)
    if value.free_symbols - {n}:
        return False
    return not slope.is_Rational or any(value.subs(n, i).is_Integer for i in range(slope.q))


def support_ends(term: GammaTerm, k: sp.Symbol, n: sp.Symbol, way: int) -> list[tuple[sp.Expr, int]]:
    """Each k beyond which a factorial in the divisor makes the term zero, with the factorial's slope.

    They are those met on going up (`way` = 1) or down (-1), and the nearest for a large n comes first.
    """
    ends = set()
    for place, power in term.gammas:
        slope, rest = place.diff(k), place.subs(k, 0)
        if power < 0 < -slope * way and rest.diff(n).is_Integer and rest.subs(n, 0).is_Integer:
            lines = (k + (rest - i) / slope for i in count(1))  # k/k! is zero at 0 too
            first = next(line for line in lines if sp.cancel(term.rational).subs(k, k - line) != 0)
            ends.add((sp.expand(k - first), int(abs(slope))))
    return sorted(ends, key=lambda each: (way * each[0].diff(n), way * each[0].subs(n, 0), each[1]))


def with_one_binomial(term: sp.Expr) -> list[sp.Expr]:
    """The term without the others, for each one. They are finite, so it is zero wherever one of these is."""
    binomials = [each for each in sp.Mul.make_args(term) if isinstance(each, sp.binomial)]
    return [term / sp.Mul(*binomials) * each for each in binomials] or [term]


class Validity:
    """The first n, and the bounds on other letters, that a formula needs. What none can give is raised."""

    def __init__(self, n: sp.Symbol, start: int) -> None:
        self.n, self.start = n, start
        self._positive: list[sp.Expr] = []
        self.conditions: list[sp.Basic] = []

    def require_positive(self, value: sp.Expr) -> None:
        if value.free_symbols - {self.n}:
            if value.has(self.n) and is_negative(sp.expand(value)):  # It would fail as n grows.
                raise NotImplementedError
            self._positive.append(sp.expand(value))
        elif (first := positive_from(value, self.n)) is None:
            raise NotImplementedError
        else:
            self.start = max(self.start, first)

    def bounds(self, start: int) -> list[sp.Basic]:
        """For a formula that starts there. A bound that loosens as n grows is taken at the start."""
        values = (
            each.subs(self.n, start) if each.diff(self.n).is_positive else each for each in self._positive
        )
        return tightest([*self.conditions, *map(positive, values)])

    def require_regular(self, term: GammaTerm, k: sp.Symbol, *places: sp.Expr) -> None:
        """Between the places, nothing is divided by zero, and no factorial above is of a negative integer."""
        for place, power in term.gammas:
            for value in (place.subs(k, each) for each in places if power > 0):
                if may_be_whole(value, self.n):
                    self.require_positive(value)
        for factor, _ in sp.factor_list(sp.denom(sp.together(term.rational)), k)[1]:
            if sp.degree(factor, k) == 1 and may_be_whole(root := k - sp.monic(factor, k), self.n):
                side = -1 if positive_from(places[0] - root, self.n) is None else 1
                for each in places:
                    self.require_positive(side * (each - root))
