"""Numbers as digits: whole, exact decimal, or rounded."""

import decimal
from functools import lru_cache, reduce
from itertools import takewhile
from typing import Any

import sympy as sp
from mpmath.libmp import dps_to_prec, from_rational, fzero, mpf_mul, mpf_sum, prec_to_dps, to_str
from sympy.core.evalf import pure_complex

from dtsym.algebra.precision import Numeric, mp
from dtsym.algebra.tower import numeric
from dtsym.notation.nodes import Math, Power
from dtsym.notation.significant_digits import SPARE_DIGITS, USUAL_DIGITS, needed_digits
from dtsym.render.formulas.atoms import UNIT, Numeral, added, divided, multiplied, negated

# 1/1024 is clearer than 0.0009765625, but 1.015^3 = 1.045678375 should stay a decimal.
_MOST_DIGITS = 12
_MOST_PLACES = 60
_LARGEST_POWER_OF_TWO = 512
_SHORT_BITS = 2000
_GUARD_BITS = 100
EVERY_DIGIT = 100  # of a decimal that was typed


def digits_of(value: int) -> str:
    """`str(value)` for value ≥ 0, without Python's limit on its length or its quadratic time."""
    if value.bit_length() < _SHORT_BITS:
        return str(value)
    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)

    def converted(part: int) -> decimal.Decimal:
        half = part.bit_length() // 2
        if half < _SHORT_BITS:
            return decimal.Decimal(part)
        return exact.fma(converted(part >> half), exact.power(2, half), converted(part & ((1 << half) - 1)))

    return str(converted(int(value)))


@lru_cache(maxsize=1024)
def whole(value: int) -> Math:
    node = Numeral(digits_of(abs(value)))
    return negated(node) if value < 0 else node


def fraction(value: sp.Rational) -> Math:
    return divided(whole(value.p), whole(value.q))


def exact_decimal(value: sp.Rational, most_digits: int | None = None) -> "Math | None":
    """The decimal, if it ends soon enough to be easier to read than the fraction."""
    top, bottom = int(value.p), int(value.q)
    if bottom == 1 or pow(10, _MOST_PLACES, bottom):
        return whole(top) if bottom == 1 else None
    places = next(places for places in range(_MOST_PLACES + 1) if 10**places % bottom == 0)
    digits = digits_of(abs(top) * 10**places // bottom)
    if len(digits) > (most_digits or _MOST_DIGITS) or (bottom % 5 and bottom > _LARGEST_POWER_OF_TWO):
        return None
    digits = digits.rjust(places + 1, "0")
    node = Numeral(f"{digits[:-places]}.{digits[-places:]}")
    return negated(node) if top < 0 else node


def floating(value: Numeric, bits: int, digits: int | None = None) -> Math:
    """A float to its precision of so many `bits`, or to `digits` significant figures if that is fewer."""
    own = max(1, round(bits / 3.3219280948873626) - 1)
    shown = min(own, digits or own)
    # Zeros at the end of a rounded figure are significant; those of a machine float are not.
    text = to_str(value._mpf_, shown, strip_zeros=own == 15, min_fixed=-5, max_fixed=max(shown, 6) + 1)
    mantissa, _, exponent = text.lstrip("-").partition("e")
    if own == 15 or not value or len(mantissa.partition(".")[0]) >= shown:
        mantissa = mantissa.removesuffix(".0")
    node: Math = Numeral(mantissa.rstrip("."))
    if exponent:
        node = multiplied([node, Power(Numeral("10"), whole(int(exponent)))])
    return negated(node) if text.startswith("-") else node


def rounded(value: sp.Expr, digits: int) -> Math:
    """A real or complex constant to `digits` significant figures, or to more where it needs them."""
    carried = digits + SPARE_DIGITS
    with mp.workdps(carried):
        parts = [mp.mpf(part) for part in _parts(value, carried)]
        digits = max(needed_digits(parts[0], digits), needed_digits(mp.mpc(*parts), digits))
        noise = max(map(abs, parts)) / 10 ** (digits + 5)
        real, imaginary = (
            floating(part, dps_to_prec(carried), digits) if abs(part) > noise else None for part in parts
        )
        exact = value.as_coeff_Add()[0]  # the -0.5 of -0.5 + 0.8660i needs no zeros after it
        if (
            real
            and exact.is_Rational
            and abs(mp.mpf(exact.p) / exact.q - parts[0]) < noise
            and value.has(sp.I)
        ):
            real = exact_decimal(exact, digits) or real
    return added(filter(None, [real, imaginary and multiplied([imaginary, UNIT])]))


def approximately(value: sp.Expr) -> Numeric:
    """To 30 digits or more, from the values that the usual rounding will need in any case."""
    real = _real(value, dps_to_prec(USUAL_DIGITS + SPARE_DIGITS) + _GUARD_BITS)
    return mp.make_mpf(real[0]) if real else numeric(value, 30)


def _parts(value: sp.Expr, digits: int) -> list[Any]:
    """The real and imaginary parts, as mpmath's raw floats."""
    if real := _real(value, dps_to_prec(digits) + _GUARD_BITS):
        return [real[0], fzero]
    found = value.evalf(digits)
    # A zero in disguise evaluates to a float with no significant bit.
    parts = pure_complex(found, or_real=True) or found.as_real_imag()
    return [part._mpf_ if getattr(part, "_prec", 0) > 1 else fzero for part in parts]


@lru_cache(maxsize=4096)
def _real(value: sp.Expr, bits: int) -> tuple[Any, int] | None:
    """A raw float and the bits that it has lost; None if it is not real, or its terms nearly cancel.

    The entries of a matrix are made of the same few functions, which `evalf` would work out in every term.
    """
    if value.is_Rational:
        return from_rational(value.p, value.q, bits), 1
    if not (value.is_Add or value.is_Mul):
        found = value.evalf(prec_to_dps(bits) + 1)
        return (found._mpf_, 1) if found.is_Float and found._prec >= bits else None
    known = [*takewhile(bool, (_real(part, bits) for part in value.args))]
    if len(known) < len(value.args):
        return None
    parts, losses = zip(*known, strict=True)
    lost = max(losses) + len(parts).bit_length() + 1
    if value.is_Mul:
        total = reduce(lambda product, part: mpf_mul(product, part, bits), parts)
    else:
        total = mpf_sum(parts, bits)
        lost += max(0, max(map(_magnitude, parts)) - _magnitude(total))
    return (total, lost) if total != fzero and lost < _GUARD_BITS - 10 else None


def _magnitude(raw: Any) -> int:
    _, _, exponent, length = raw
    return int(exponent + length)
