"""A field as a tower, QQ or QQ(t₁, …, tₙ) with roots adjoined, and the numbers its elements stand for.

The tᵢ are treated as unrelated. An element that is zero here is therefore truly zero. One that is
not could still be zero through a relation the tower does not know, so no such element is divided
by, or given a sign, until it has been told from zero numerically.
"""

from collections.abc import Iterator
from copy import copy
from functools import lru_cache
from zlib import crc32

import sympy as sp
from mpmath.libmp import dps_to_prec, from_rational
from sympy import QQ
from sympy.core.function import AppliedUndef

from dtsym.algebra.domain import Domain, Element
from dtsym.algebra.extension import Extension, ground_parts
from dtsym.algebra.fractions import Fraction, Fractions
from dtsym.algebra.multivariate import Multinomial
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.precision import Numeric, mp
from dtsym.algebra.quoting import quoted
from dtsym.errors import UnsupportedError

_SPARE_DIGITS = (20, 200, 2000)


def parameters(expression: sp.Basic) -> set[sp.Expr]:
    """Its symbols, and terms of unspecified sequences such as x(0)."""
    if expression.is_Atom:
        return set(expression.free_symbols)
    return {*expression.free_symbols, *expression.atoms(AppliedUndef)}


def numeric(constant: sp.Expr, digits: int) -> Numeric:
    """A constant's value, with a fixed and unremarkable number for each parameter."""
    return mp.convert(_evaluated(constant, digits))


@lru_cache(maxsize=512)
def _evaluated(constant: sp.Expr, digits: int) -> Numeric:
    samples = {
        p: sp.Float(sp.Rational(10**9 + crc32(str(p).encode()) % 10**9, 2_718_281_831), digits + 20)
        for p in parameters(constant)
    }
    value = quick_to_evaluate(constant).xreplace(samples).evalf(digits + 5, maxn=4 * digits + 100)
    if not value.is_number or not value.is_finite:
        raise UnsupportedError(f"{quoted(constant)} cannot be evaluated, so it cannot serve as a coefficient")
    return value._to_mpmath(dps_to_prec(digits + 5))


def quick_to_evaluate(constant: sp.Expr) -> sp.Expr:
    """With a series for Lerch's Φ, which mpmath evaluates by a slow integral."""

    def series(x: sp.Expr, s: sp.Expr, a: sp.Expr) -> sp.Expr:
        return sp.hyper([1, *[a] * s], [a + 1] * s, x) / a**s if s in (1, 2, 3) else sp.lerchphi(x, s, a)

    return constant.replace(sp.lerchphi, series) if constant.has(sp.lerchphi) else constant


class Tower:
    def __init__(self, transcendentals: list[sp.Expr]) -> None:
        self.transcendentals = transcendentals
        self.ground: Domain = (
            Fractions(len(transcendentals), self._require_nonzero) if transcendentals else QQ
        )
        self.domain: Domain = self.ground
        self.levels: list[Extension] = []
        self.roots: list[sp.Expr] = []
        self.knows_all_relations = all(generator.is_Symbol for generator in transcendentals)

    def adjoined(self, modulus: Polynomial, root: sp.Expr, cosine_at: int | None = None) -> "Tower":
        """This tower with `root`, a root of the irreducible `modulus`, on top."""
        taller = copy(self)
        taller.domain = Extension(modulus, cosine_at)
        taller.levels = [*self.levels, taller.domain]
        taller.roots = [*self.roots, root]
        return taller

    def divisors(self) -> Iterator[Element]:
        """The elements with roots in them that were lately divided by. A named root's are left out."""
        for at, level in enumerate(self.levels):
            for divisor in () if self.roots[at].is_Symbol else list(level.divisors):
                for higher in self.levels[at + 1 :]:
                    divisor = higher.embed(divisor)
                yield divisor

    def generators_in(self, element: Element) -> set[sp.Expr]:
        found: set[sp.Expr] = set()
        for powers, part in ground_parts(element, self.domain).items():
            found.update(root for root, power in zip(self.roots, powers, strict=True) if power)
            for multinomial in (part.top, *part.bottom) if self.transcendentals else ():
                found.update(t for t, n in zip(self.transcendentals, multinomial.degrees(), strict=True) if n)
        return found

    def numerator(self, element: Element) -> sp.Expr:
        """A plain sum of products of generators, which is zero exactly when the element is."""
        parts = ground_parts(element, self.domain)
        if self.transcendentals:
            tops = zip(parts, self.ground.over_one_bottom(list(parts.values()))[0], strict=True)
            parts = {(*n, *powers): QQ(int(c)) for powers, top in tops for n, c in top.items()}
        generators = [*self.transcendentals, *self.roots]
        return sp.Add(*(sp.Mul(QQ.to_sympy(c), *map(sp.Pow, generators, n)) for n, c in parts.items()))

    def approximate(self, element: Element, digits: int = 15) -> Numeric:
        """The value to `digits` significant digits. Raises if it is too near zero to find one."""
        if self.domain is QQ:
            top, bottom = int(element.numerator), int(element.denominator)
            return mp.make_mpf(from_rational(top, bottom, dps_to_prec(digits + 5), "n"))
        return self._approximate(ground_parts(element, self.domain), digits)

    def _approximate(self, parts: dict[tuple[int, ...], Element], digits: int) -> Numeric:
        for spare in _SPARE_DIGITS:
            with mp.workdps(digits + spare):
                terms = [term for powers, part in parts.items() for term in self._terms(powers, part)]
                value = mp.fsum(terms)
                if not terms or abs(value) * 10 ** (spare - 5) > mp.fsum(terms, absolute=True):
                    return value
        raise UnsupportedError(
            "a constant in this problem seems to be zero, but dtsym cannot prove it; "
            "write equal numbers in the same form"
        )

    def _terms(self, root_powers: tuple[int, ...], part: Element) -> list[Numeric]:
        scale = _monomial_value(self.roots, root_powers)
        if not self.transcendentals:
            return [scale * int(part.numerator) / int(part.denominator)]
        for factor, count in part.bottom.items():
            scale /= self._approximate({(): Fraction(self.ground, factor)}, mp.dps) ** count
        top: Multinomial = part.top
        return [
            scale * int(c) / part.scale * _monomial_value(self.transcendentals, n) for n, c in top.items()
        ]

    def _require_nonzero(self, divisor: Fraction) -> None:
        used = (t for t, n in zip(self.transcendentals, divisor.top.degrees(), strict=True) if n)
        if not all(generator.is_Symbol for generator in used):
            self._approximate({(): divisor}, 3)


def _monomial_value(generators: list[sp.Expr], powers: tuple[int, ...]) -> Numeric:
    return mp.fprod(numeric(g, mp.dps) ** n for g, n in zip(generators, powers, strict=False) if n)
