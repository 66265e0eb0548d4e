"""A transfer function on the unit circle: as a series in the frequency, or at one frequency."""

from collections.abc import Iterable
from functools import cached_property
from math import nan
from typing import TypeAlias

import mpmath
import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.precision import horner
from dtsym.algebra.product import Product
from dtsym.algebra.quoting import quoted
from dtsym.errors import InputError, UnsupportedError
from dtsym.models.transfer_model import TransferModel
from dtsym.notation.polar import square_root
from dtsym.topics.transfer.frequency.linear_phase import LinearPhase
from dtsym.topics.transfer.frequency.problem import FrequencyProblem

# The coefficients of cos(0ω), sin(0ω), cos(ω), sin(ω), cos(2ω) and so on.
Waves: TypeAlias = list[Product]


class FrequencyWorking:
    """H is `top` over `bottom`, scaled as it was given unless something cancelled."""

    def __init__(self, problem: FrequencyProblem) -> None:
        self.system: TransferModel = problem.system
        self.omega, matrix = problem.omega, self.system.matrix
        if not matrix.is_single:
            raise UnsupportedError("a frequency response needs one input and one output; take one entry of H")
        (entry,) = matrix.entries
        self.top, self.bottom = entry.top, entry.poles.polynomial
        if not matrix.hidden.degree:
            (stated,) = self.system.stated()
            self.top, self.bottom = stated.tops[0], stated.bottom
        self.is_real = all(map(matrix.field.is_real, (*self.top.coefficients, *self.bottom.coefficients)))
        self.field = matrix.field if self.is_real else _with_conjugates(matrix.field)
        self.top, self.bottom = map(self.carried, (self.top, self.bottom))

    def carried(self, polynomial: Polynomial) -> Polynomial:
        """One of the system's, over the `field`."""
        if self.is_real:
            return polynomial
        own = self.system.matrix.field
        return self.field.polynomial(self.field.carried(c, own) for c in polynomial.coefficients)

    @cached_property
    def linear_phase(self) -> LinearPhase | None:
        return LinearPhase.of(self.field, self.top, self.bottom) if self.is_real else None

    def values_at(self, frequencies: Iterable[float]) -> tuple[complex, ...]:
        """In floating point, with nan at a pole."""
        field = self.field
        if not all(map(field.is_number, (*self.top.coefficients, *self.bottom.coefficients))):
            raise InputError("a plot needs a number for every parameter")
        top, bottom = (
            [complex(field.approximate(c)) for c in p.coefficients] or [0] for p in (self.top, self.bottom)
        )
        pairs = ([horner(p, mpmath.fp.expj(omega)) for p in (top, bottom)] for omega in frequencies)
        return tuple(a / b if abs(b) > 1e-14 else complex(nan) for a, b in pairs)


def angles_in(field: Field) -> list[sp.Expr]:
    """Each θ of a constant exp(iθ)."""
    turns = (
        each.exp / sp.I for constant in field.constants for each in sorted(constant.atoms(sp.exp), key=str)
    )
    return [angle for angle in dict.fromkeys(turns) if not angle.has(sp.I)]


def _with_conjugates(field: Field) -> Field:
    mirrored = (each.xreplace({sp.I: -sp.I}) for each in field.constants)
    return field.extended(sp.I, *mirrored, *(wave(a) for a in angles_in(field) for wave in (sp.cos, sp.sin)))


def conjugate(field: Field, c: Element) -> Element:
    if field.is_real(c):
        return c
    other = field(field.expr(c).xreplace({sp.I: -sp.I}))
    if not (field.is_real(c + other) and field.is_real(c * other)):
        raise UnsupportedError(f"write the coefficient {quoted(field.expr(c))} as a + jb, or as r·e^(jθ)")
    return other


def real_parts(field: Field, c: Element) -> tuple[Element, Element]:
    real = (c + conjugate(field, c)) / field(2)
    return real, field.zero if c == real else (c - real) / field(sp.I)


def conjugate_on_circle(field: Field, polynomial: Polynomial, size: int) -> Polynomial:
    """z^size times the conjugate of p(z), for |z| = 1."""
    return field.polynomial(conjugate(field, polynomial[n]) for n in range(size + 1))


def waves_about(field: Field, whole: Polynomial, middle: int) -> tuple[Waves, Waves]:
    """The real and imaginary parts of whole(z)/z^middle at z = exp(iω)."""
    real, imaginary = list[Element](), list[Element]()
    for m in range(max(middle, whole.degree - middle) + 1):
        a, b = real_parts(field, whole[middle + m] + whole[middle - m] if m else whole[middle])
        c, d = real_parts(field, whole[middle + m] - whole[middle - m])
        real += [a, -d]
        imaginary += [b, c]
    return list(map(field.product, real)), list(map(field.product, imaginary))


def wave_coefficients(field: Field, first: Polynomial, second: Polynomial) -> tuple[Waves, Waves]:
    """The real and imaginary parts of `first` times the conjugate of `second`, at exp(iω)."""
    return waves_about(field, first * conjugate_on_circle(field, second, second.degree), second.degree)


class CirclePoint:
    """H at one frequency. `top` and `bottom`, over z^delay, are pairs of parts; `norm` is |bottom|²."""

    def __init__(self, working: FrequencyWorking, delay: int) -> None:
        matrix, waves = working.system.matrix, (sp.cos(working.omega), sp.sin(working.omega))
        leading = working.field.expr(working.bottom.leading)
        self.field = field = Field(matrix, waves, leading, () if working.is_real else working.field.constants)
        scale, (entry,) = field(leading), matrix.over(field).entries
        cosine, sine = map(field, waves)
        a, b = self.top = _on_circle(field, entry.top.scaled(scale), cosine, sine, delay)
        c, d = self.bottom = _on_circle(field, entry.poles.polynomial.scaled(scale), cosine, sine, delay)
        self.norm = c * c + d * d
        if not field.is_surely_nonzero(self.norm):
            raise InputError(
                f"there is a pole on the unit circle at the frequency {working.omega}, "
                "so the response is infinite"
            )
        self.real, self.imaginary = (a * c + b * d) / self.norm, (b * c - a * d) / self.norm

    @cached_property
    def polar(self) -> tuple[sp.Expr, sp.Expr]:
        field, real, imaginary = self.field, self.real, self.imaginary
        square = real * real + imaginary * imaginary
        if not square:
            return sp.S.Zero, sp.S.Zero
        if not (field.is_number(real) and field.is_number(imaginary)):
            return sp.sqrt(field.expr(square)), sp.atan2(field.expr(imaginary), field.expr(real))
        size, side = square_root(field, square), field.sign(imaginary) or 1
        if not real:
            return size, side * sp.pi / 2
        return size, sp.atan(field.expr(imaginary / real)) + (side * sp.pi if field.sign(real) < 0 else 0)


def _on_circle(
    field: Field, polynomial: Polynomial, cosine: Element, sine: Element, delay: int
) -> tuple[Element, Element]:
    real = imaginary = polynomial.domain.zero
    for a, b in (real_parts(field, c) for c in polynomial.coefficients):
        real, imaginary = real * cosine - imaginary * sine + a, real * sine + imaginary * cosine + b
    for _ in range(delay):
        real, imaginary = real * cosine + imaginary * sine, imaginary * cosine - real * sine
    return real, imaginary
