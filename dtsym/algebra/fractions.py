"""Rational functions of the parameters and transcendental constants.

Denominators stay factored, so cancelling is a trial division where SymPy's own fraction field
takes a multivariate gcd at every step. Each new divisor also passes through one gate, where it
is shown not to be zero.
"""

from collections.abc import Callable, Iterable
from math import gcd, lcm
from typing import Any

from sympy import ZZ

from dtsym.algebra.domain import ExactField, Member
from dtsym.algebra.multivariate import Factors, Multinomial, divide_out, factorise, ring_in


class Fractions(ExactField):
    def __init__(self, size: int, require_nonzero: Callable[["Fraction"], None]) -> None:
        self.ring = ring_in(size)
        self.zero = Fraction(self, self.ring.zero)
        self.one = Fraction(self, self.ring.one)
        self.generators = [Fraction(self, generator) for generator in self.ring.gens]
        self.divisors: dict[Multinomial, None] = {}
        self._require_nonzero = require_nonzero
        self._factorisations: dict[Multinomial, tuple[int, Factors]] = {}

    def rational(self, numerator: int, denominator: int = 1) -> "Fraction":
        if numerator in (0, denominator):
            return self.one if numerator else self.zero
        return self.reduced(self.ring.dtype({self.ring.zero_monom: ZZ(numerator)}), int(denominator), {})

    def reduced(
        self, top: Multinomial, scale: int, bottom: Factors, suspects: Iterable[Multinomial] = ()
    ) -> "Fraction":
        """top / (scale · bottom) in lowest terms, given that only `suspects` can cancel."""
        if not top:
            return self.zero
        if suspects:
            top, bottom = _cancel(top, bottom, suspects)
        common = gcd(scale, *top.values()) if scale != 1 else 1
        if common != 1:
            top = top.new({powers: c // common for powers, c in top.items()})
        return Fraction(self, top, scale // common, bottom)

    def factorised(self, top: Multinomial) -> tuple[int, Factors]:
        if top not in self._factorisations:
            self._factorisations[top] = factorise(top, self.divisors)
        return self._factorisations[top]

    def admit_divisor(self, factor: Multinomial) -> None:
        if factor not in self.divisors:
            self._require_nonzero(Fraction(self, factor))
            self.divisors[factor] = None

    def over_one_bottom(self, fractions: list["Fraction"]) -> tuple[list[Multinomial], int, Factors]:
        """The numerators over the least common denominator, and that denominator."""
        scale = lcm(*(fraction.scale for fraction in fractions))
        bottom: Factors = {}
        for fraction in fractions:
            for factor, count in fraction.bottom.items():
                bottom[factor] = max(count, bottom.get(factor, 0))
        tops = []
        for fraction in fractions:
            top = (
                fraction.top if fraction.scale == scale else fraction.top.mul_ground(scale // fraction.scale)
            )
            for factor, count in bottom.items():
                if missing := count - fraction.bottom.get(factor, 0):
                    top = top * factor**missing
            tops.append(top)
        return tops, scale, bottom


def _cancel(
    top: Multinomial, bottom: Factors, suspects: Iterable[Multinomial]
) -> tuple[Multinomial, Factors]:
    for factor in suspects:
        top, count = divide_out(top, factor, bottom[factor])
        if count:
            bottom = {f: n - count * (f is factor) for f, n in bottom.items() if f is not factor or n > count}
    return top, bottom


class Fraction(Member):
    """top / (scale · Π factor^count), in lowest terms, with scale > 0."""

    __slots__ = ("bottom", "scale", "top")

    def __init__(self, domain: Fractions, top: Multinomial, scale: int = 1, bottom: Factors | None = None):
        self.domain = domain
        self.top = top
        self.scale = scale
        self.bottom = bottom or {}

    def __bool__(self) -> bool:
        return bool(self.top)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Fraction)
            and self.scale == other.scale
            and dict.__eq__(self.top, other.top)
            and self.bottom == other.bottom
        )

    def __hash__(self) -> int:
        return hash((frozenset(self.top.items()), self.scale))

    def __repr__(self) -> str:
        return f"({self.top})/({self.scale} {self.bottom})"

    def __neg__(self) -> "Fraction":
        top = self.top.new({powers: -c for powers, c in self.top.items()})
        return Fraction(self.domain, top, self.scale, self.bottom)

    def __add__(self, other: Any) -> "Fraction":
        domain: Fractions = self.domain
        addend: Fraction = domain.convert(other)
        if not self.top or not addend.top:
            return self if self.top else addend
        if self.scale == addend.scale and self.bottom == addend.bottom:
            return domain.reduced(self.top + addend.top, self.scale, self.bottom, self.bottom)
        (first, second), scale, bottom = domain.over_one_bottom([self, addend])
        suspects = [factor for factor in bottom if self.bottom.get(factor) == addend.bottom.get(factor)]
        return domain.reduced(first + second, scale, bottom, suspects)

    def __mul__(self, other: Any) -> "Fraction":
        domain: Fractions = self.domain
        other = domain.convert(other)
        if not self.top or not other.top:
            return domain.zero
        if self is domain.one or other is domain.one:
            return other if self is domain.one else self
        first, second_bottom = _cancel(self.top, other.bottom, other.bottom)
        second, bottom = _cancel(other.top, self.bottom, self.bottom)
        if second_bottom:
            bottom = bottom | {factor: n + bottom.get(factor, 0) for factor, n in second_bottom.items()}
        return domain.reduced(first * second, self.scale * other.scale, bottom)

    def inverse(self) -> "Fraction":
        if not self.top:
            raise ZeroDivisionError("the inverse of zero")
        content, factors = self.domain.factorised(self.top)
        for factor in factors:
            self.domain.admit_divisor(factor)
        top = self.domain.rational(self.scale if content > 0 else -self.scale).top
        for factor, count in self.bottom.items():
            top = top * factor**count
        return Fraction(self.domain, top, abs(content), factors)
