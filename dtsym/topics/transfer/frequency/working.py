"""A transfer function on the unit circle: as a series in the frequency, or at one frequency."""

from collections.abc import Iterable
from functools import cached_property
from math import nan

import mpmath
import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.precision import horner
from dtsym.algebra.product import Product
from dtsym.errors import InputError, UnsupportedError
from dtsym.models.transfer_model import TransferModel
from dtsym.notation.polar import square_root
from dtsym.topics.transfer.frequency.linear_phase import LinearPhase
from dtsym.topics.transfer.frequency.problem import FrequencyProblem


class FrequencyWorking:
    """H is `top` over `bottom`, scaled as it was given unless something cancelled."""

    def __init__(self, problem: FrequencyProblem) -> None:
        self.system: TransferModel = problem.system
        self.omega, matrix = problem.omega, self.system.matrix
        if not matrix.is_single:
            raise UnsupportedError("a frequency response needs one input and one output; take one entry of H")
        (entry,) = matrix.entries
        if not all(
            map(matrix.field.is_real, (*entry.top.coefficients, *matrix.poles.polynomial.coefficients))
        ):
            raise UnsupportedError("a frequency response needs a transfer function with real coefficients")
        self.top, self.bottom = entry.top, entry.poles.polynomial
        if not matrix.hidden.degree:
            (stated,) = self.system.stated()
            self.top, self.bottom = stated.tops[0], stated.bottom

    @cached_property
    def linear_phase(self) -> LinearPhase | None:
        return LinearPhase.of(self.system.matrix.field, self.top, self.bottom)

    def values_at(self, frequencies: Iterable[float]) -> tuple[complex, ...]:
        """In floating point, with nan at a pole."""
        field = self.system.matrix.field
        if not all(map(field.is_number, (*self.top.coefficients, *self.bottom.coefficients))):
            raise InputError("a plot needs a number for every parameter")
        top, bottom = (
            [complex(field.approximate(c)) for c in p.coefficients] or [0] for p in (self.top, self.bottom)
        )
        pairs = ([horner(p, mpmath.fp.expj(omega)) for p in (top, bottom)] for omega in frequencies)
        return tuple(a / b if abs(b) > 1e-14 else complex(nan) for a, b in pairs)


def wave_coefficients(
    field: Field, first: Polynomial, second: Polynomial
) -> tuple[list[Product], list[Product]]:
    """The cosine and sine coefficients of first(exp(iω))·second(exp(-iω)), by multiple of ω."""
    size = max(first.degree, second.degree) + 1
    whole = first * field.polynomial(reversed(second.coefficients))
    middle = second.degree
    cosines = [whole[middle + m] + whole[middle - m] if m else whole[middle] for m in range(size)]
    sines = [whole[middle + m] - whole[middle - m] for m in range(size)]
    return list(map(field.product, cosines)), list(map(field.product, sines))


class CirclePoint:
    """H at one frequency. `top` and `bottom`, over z^delay, are pairs of parts; `norm` is |bottom|²."""

    def __init__(self, working: FrequencyWorking, delay: int) -> None:
        matrix, waves = working.system.matrix, (sp.cos(working.omega), sp.sin(working.omega))
        leading = matrix.field.expr(working.bottom.leading)
        self.field = field = Field(matrix, waves, leading)
        scale, (entry,) = field(leading), matrix.over(field).entries
        cosine, sine = map(field, waves)
        a, b = self.top = _on_circle(entry.top.scaled(scale), cosine, sine, delay)
        c, d = self.bottom = _on_circle(entry.poles.polynomial.scaled(scale), cosine, sine, delay)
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


def _on_circle(polynomial: Polynomial, cosine: Element, sine: Element, delay: int) -> tuple[Element, Element]:
    real = imaginary = polynomial.domain.zero
    for c in polynomial.coefficients:
        real, imaginary = real * cosine - imaginary * sine + c, real * sine + imaginary * cosine
    for _ in range(delay):
        real, imaginary = real * cosine + imaginary * sine, imaginary * cosine - real * sine
    return real, imaginary
