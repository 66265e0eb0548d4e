"""The group delay, which is minus the slope of the phase."""

import sympy as sp

from dtsym.algebra.product import Product, common_factor
from dtsym.notation.nodes import Math, over
from dtsym.notation.writer import Writer
from dtsym.topics.transfer.frequency.frequency_writing import wave_series
from dtsym.topics.transfer.frequency.working import (
    FrequencyWorking,
    Waves,
    conjugate,
    conjugate_on_circle,
    wave_coefficients,
    waves_about,
)


def group_delay(working: FrequencyWorking, writer: Writer) -> Math:
    """The real part of -zH'(z)/H(z) on the unit circle, as a quotient of two series."""
    if working.linear_phase is not None:
        return working.linear_phase.centre
    top, bottom, omega, field = working.top, working.bottom, working.omega, writer.field
    slope, product = (top * bottom.derivative() - bottom * top.derivative()).raised(1), top * bottom
    # Re(slope/product) is half the sum of that and its mirror image, in which common factors cancel.
    size = product.degree
    above = (
        slope * conjugate_on_circle(field, product, size) + conjugate_on_circle(field, slope, size) * product
    )
    below = product * conjugate_on_circle(field, product, size)
    if not above:
        return 0
    if above.monic() == below.monic():
        return writer.constant(above.leading / below.leading / field(2))
    common = (
        above.gcd(below) if all(map(field.is_number, below.coefficients)) else field.polynomial([field.one])
    )
    above, below = above // common, below // common
    middle = (below.degree + below.lowest_power) // 2
    if not working.is_real and below[middle]:  # The common factor may have turned both.
        above, below = (side.scaled(field.one / below[middle]) for side in (above, below))
    if conjugate_on_circle(field, below, 2 * middle) != below:
        tops, bottoms = (wave_coefficients(field, side, product)[0] for side in (slope, product))
        return _quotient(writer, omega, tops, bottoms)
    tops, bottoms = (waves_about(field, side, middle)[0] for side in (above, below + below))
    if writer.notation.decimals and common.degree == common.lowest_power:
        # The denominator is then the familiar squared modulus, such as 1.25 - cos ω.
        square = sum((c * conjugate(field, c) for c in product.monic().coefficients), field.zero)
        return _quotient(writer, omega, tops, bottoms, bottoms[0] / field.product(square))
    return _quotient(writer, omega, tops, bottoms)


def _quotient(
    writer: Writer, omega: sp.Expr, tops: Waves, bottoms: Waves, scale: Product | None = None
) -> Math:
    scale = (scale or common_factor([*tops, *bottoms])) if any(bottoms[1:]) else bottoms[0]
    lead = (bottoms[0] / scale).expr
    scale = -scale if lead.subs(dict.fromkeys(lead.free_symbols, sp.S.Half)).is_negative else scale
    return over(*(wave_series(writer, omega, [c / scale for c in side], True) for side in (tops, bottoms)))
