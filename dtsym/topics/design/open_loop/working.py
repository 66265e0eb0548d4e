"""L = B/A on the unit circle, where it is a ratio of polynomials in x = cos ω, and on the real axis.

Every root is one of an exact polynomial. It has a formula if its factor is linear, or quadratic with
rational coefficients, and is otherwise a Float.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.precision import Numeric, horner, mp
from dtsym.algebra.roots import Roots
from dtsym.errors import UnsupportedError
from dtsym.limits import require_within
from dtsym.models.transfer_model import TransferModel
from dtsym.topics.design.working import fraction_of

DIGITS = 30
_WORKING_DIGITS = 80  # A short period crowds every root round z = 1.


@dataclass(frozen=True)
class RealRoot:
    """Without `roots`, it is known only as a number."""

    field: Field
    roots: Roots | None
    value: Numeric

    def is_root_of(self, polynomial: Polynomial) -> bool:
        return self.roots is not None and not polynomial % self.roots.polynomial

    def number(self, polynomial: Polynomial) -> Numeric:
        if self.is_root_of(polynomial):
            return mp.mpf(0)
        with mp.workdps(_WORKING_DIGITS):
            return mp.re(horner(numbers_of(self.field, polynomial, _WORKING_DIGITS), self.value))

    def ratio(self, top: Polynomial, bottom: Polynomial) -> sp.Expr:
        field, roots = self.field, self.roots
        if roots is not None and roots.degree == 1:
            return field.expr(top(roots.root) / bottom(roots.root))
        if roots is not None and roots.degree == 2 and field.domain is sp.QQ:
            factor = roots.polynomial
            middle = field.expr(-factor[1] / 2)
            line = roots.coordinates(roots.evaluate(top) / roots.evaluate(bottom))
            side = 1 if self.value * middle.q > middle.p else -1
            surd = side * sp.sqrt(middle**2 - field.expr(factor[0]))
            return sp.expand(field.expr(line[0]) + field.expr(line[1]) * (middle + surd))
        with mp.workdps(_WORKING_DIGITS):
            return sp.Float(mp.nstr(self.number(top) / self.number(bottom), DIGITS), DIGITS)

    @property
    def expr(self) -> sp.Expr:
        one = self.field.polynomial([self.field.one])
        return self.ratio(one.raised(1), one)


def numbers_of(field: Field, polynomial: Polynomial, digits: int = DIGITS) -> list[Numeric]:
    return [field.approximate(c, digits) if c else 0 for c in polynomial.coefficients]


def real_roots(field: Field, polynomial: Polynomial, others: Polynomial | None = None) -> list[RealRoot]:
    """From the largest down. With `others`, they need only be told from the roots of that, and from ±1."""
    with mp.workdps(_WORKING_DIGITS):
        found: list[RealRoot] = []
        if others is not None and field.tower.roots:  # Factoring is slow there.
            rest = polynomial
            for x in (0, 1, -1):
                rest = rest.without(field.root(field(x)).polynomial)[0]
            if rest.degree > 1 and (values := _plain_roots(field, rest, others)):
                found, polynomial = [RealRoot(field, None, value) for value in values], polynomial // rest
        for roots in field.factor(polynomial) if polynomial.degree > 0 else ():
            values = [0] if roots.is_zero else numeric_roots(field, roots.polynomial, _WORKING_DIGITS)
            found += (RealRoot(field, roots, value) for value in values)
        noise = mp.mpf(10) ** -_WORKING_DIGITS
        real = (
            replace(x, value=mp.re(x.value)) for x in found if abs(mp.im(x.value)) <= abs(x.value) * noise
        )
        return sorted(real, key=lambda root: -root.value)


def _plain_roots(field: Field, polynomial: Polynomial, others: Polynomial) -> list[Numeric]:
    """Its roots, if numbers show that each is simple and none is a root of `others`; or else nothing."""
    guards = [numbers_of(field, each, _WORKING_DIGITS) for each in (polynomial.derivative(), others)]
    with suppress(UnsupportedError):
        values = numeric_roots(field, polynomial, _WORKING_DIGITS)
        if all(abs(horner(g, x)) * 10**DIGITS > horner(map(abs, g), abs(x)) for g in guards for x in values):
            return values
    return []


class Crossing(NamedTuple):
    """A gain, or an angle, with the place where it applies: a value of cos ω, or a real z."""

    value: sp.Expr
    place: sp.Expr

    @property
    def frequency(self) -> sp.Expr:
        return sp.acos(self.place)


class OpenLoop:
    """On the circle, L = (`real` + i·sin ω·`imaginary`)/`size`, and |B|² is `top_size`."""

    def __init__(self, system: TransferModel, subject: str) -> None:
        self.field = system.matrix.field
        self.B, self.A = fraction_of(system, subject)
        require_within("order", self.A.degree, "the order of the loop")
        self.real, self.imaginary = self._on_circle(self.B, self.A)
        self.size, self.top_size = (self._on_circle(each, each)[0] for each in (self.A, self.B))
        self._ends = self.size * self.top_size  # zero at a pole or a zero on the circle
        if not self.imaginary:
            raise UnsupportedError(
                "this loop is real at every frequency, so it has no single phase crossover"
            )

    def _on_circle(self, first: Polynomial, second: Polynomial) -> tuple[Polynomial, Polynomial]:
        """first(z)·second(1/z), by Chebyshev's recurrence for cos mω and sin mω/sin ω."""
        field, middle = self.field, second.degree
        terms = first * field.polynomial(second.coefficients[::-1])
        one, zero = field.polynomial([field.one]), field.polynomial([])
        real, imaginary, twice_x = one.scaled(terms[middle]), zero, one.raised(1).scaled(field(2))
        cosines, sines = (one, one.raised(1)), (zero, one)
        for m in range(1, max(middle, first.degree) + 1):
            real += cosines[1].scaled(terms[middle + m] + terms[middle - m])
            imaginary += sines[1].scaled(terms[middle + m] - terms[middle - m])
            cosines, sines = ((now, twice_x * now - before) for before, now in (cosines, sines))
        return real, imaginary

    def _cosines(self, polynomial: Polynomial) -> Iterator[RealRoot]:
        """Its roots that are cosines, at which L is neither zero nor infinite."""
        one = self.field.one
        for root in real_roots(self.field, polynomial, self._ends):
            is_end = root.is_root_of(self.field.polynomial([one, self.field.zero, -one]))
            if (is_end or -1 < root.value < 1) and not root.is_root_of(self._ends):
                yield root

    @cached_property
    def phase_crossings(self) -> list[Crossing]:
        """Where L is real and negative, with the gain that puts a closed-loop pole there."""
        field = self.field
        ends = [RealRoot(field, field.root(field(x)), mp.mpf(x)) for x in (1, -1)]
        ends = [end for end in ends if not end.is_root_of(self._ends)]
        inner = [x for x in self._cosines(self.imaginary) if all(x.roots is not end.roots for end in ends)]
        ordered = sorted([*inner, *ends], key=lambda root: -root.value)
        return [Crossing(x.ratio(-self.size, self.real), x.expr) for x in ordered if x.number(self.real) < 0]

    @cached_property
    def gain_crossings(self) -> list[Crossing]:
        """Where |L| = 1, with the angle of -L there."""
        if not (excess := self.top_size - self.size):
            raise UnsupportedError(
                "this loop has the gain 1 at every frequency, so it has no single gain crossover"
            )
        return [
            Crossing(sp.acos(x.ratio(-self.real, self.size)) * (-1 if self._leads(x) else 1), x.expr)
            for x in self._cosines(excess)
        ]

    def _leads(self, x: RealRoot) -> bool:
        return bool(x.number(self.imaginary) > 0 and x.expr not in (1, -1))

    @cached_property
    def stationary(self) -> Polynomial:
        """It is zero where K = -A/B has a maximum or a minimum."""
        return self.A.derivative() * self.B - self.A * self.B.derivative()

    @cached_property
    def breakaways(self) -> list[Crossing]:
        found = real_roots(self.field, self.stationary, self.A * self.B)
        return [
            Crossing(z.ratio(-self.A, self.B), z.expr)
            for z in found
            if z.number(self.A) * z.number(self.B) < 0
        ]

    @cached_property
    def edges(self) -> list[RealRoot]:
        """The real poles and zeros at which A·B changes sign."""
        found = [*real_roots(self.field, self.A), *real_roots(self.field, self.B)]
        odd = (z for z in found if z.roots and (self.A * self.B).without(z.roots.polynomial)[1] % 2)
        return sorted(odd, key=lambda root: -root.value)

    def at(self, z: Numeric) -> tuple[Numeric, Numeric]:
        """B(z) and A(z), at the caller's precision."""
        top, bottom = (horner(numbers_of(self.field, each, mp.dps), z) for each in (self.B, self.A))
        return top, bottom

    def response(self, frequencies: list[float]) -> Iterator[complex]:
        with mp.workdps(DIGITS):
            sides = [numbers_of(self.field, each) for each in (self.B, self.A)]
            pairs = [[horner(side, mp.expj(omega)) for side in sides] for omega in frequencies]
        return (complex(top / bottom) if bottom else complex("nan") for top, bottom in pairs)
