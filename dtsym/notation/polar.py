"""Moduli and angles of complex roots, in the problem's own terms where it has any."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations
from math import isqrt

import sympy as sp

from dtsym.algebra.assembly import product_of, rational, sum_of, unevaluated, wave
from dtsym.algebra.constants import angle_sum, multiple_angle
from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.precision import mp
from dtsym.algebra.product import Product
from dtsym.algebra.roots import Roots
from dtsym.algebra.tower import numeric
from dtsym.notation.choices import Notation
from dtsym.notation.significant_digits import SPARE_DIGITS, USUAL_DIGITS, long_decimal

_FINEST_ANGLE = 120
_LARGEST_QUICK_SQUARE = 10**7  # Below it, trying every square factor beats SymPy.


def square_root(field: Field, element: Element) -> sp.Expr:
    """A square root with square factors taken out, positive for typical positive parameters."""
    if (root := field.square_root(element)) is not None:
        return field.expr(root)
    product = field.product(element)
    if not product.powers and 0 < (whole := product.number.p * product.number.q) < _LARGEST_QUICK_SQUARE:
        scale = max(n for n in range(1, isqrt(whole) + 1) if not whole % (n * n))
        surd = sp.Pow(sp.Integer(whole // scale**2), sp.S.Half, evaluate=False)
        return product_of([sp.Rational(scale, product.number.q), surd])
    outside = Product(powers={base: n // 2 for base, n in product.powers.items() if n // 2})
    odd = sp.Mul(*(base for base, n in product.powers.items() if n % 2))
    scale, rest = sp.sqrt(abs(product.number)).as_coeff_Mul()
    inside = sp.expand_mul(sp.sign(product.number) * rest**2 * odd)  # as it will stand inside an angle
    root = scale * outside.expr * (sp.exp(inside.exp / 2) if isinstance(inside, sp.exp) else sp.sqrt(inside))
    return -root if outside.powers and mp.re(numeric(root, 15)) < 0 else root


def polar_form(field: Field, roots: Roots, height: sp.Expr) -> tuple[Product, sp.Expr, bool]:
    """r and θ for the pair centre ± i·height. The flag is set if r·exp(iθ) is the lower of the two."""
    centre, norm = roots.polynomial[1] / -2, roots.polynomial[0]
    rise = mp.re(mp.sqrt(field.approximate(norm - centre * centre, 20)))
    direction = mp.atan2(rise, mp.re(field.approximate(centre, 20)))
    turns = Fraction(float(direction / mp.pi)).limit_denominator(_FINEST_ANGLE)
    is_near = abs(direction - mp.pi * turns.numerator / turns.denominator) < 1e-12 and 0 < turns < 1
    if is_near and roots.coordinates(roots.power(turns.denominator)).degree == 0:
        angle, other = (product_of([rational(*t.as_integer_ratio()), sp.pi]) for t in (turns, 1 - turns))
        modulus = Product.of(square_root(field, norm))
        if angle not in field.angles_of_pi and other in field.angles_of_pi:
            return -modulus, other, True
        return modulus, angle, False
    for angle, cosine, sine in _named_angles(field, direction):
        if centre * centre == norm * cosine * cosine:
            radius = centre / cosine
            return field.product(radius), angle, bool(mp.re(field.approximate(radius * sine)) < 0)
    real = field.expr(centre)
    if not (field.is_number(centre) and field.is_number(norm)):
        return Product.of(sp.sqrt(field.expr(norm))), sp.atan2(height, real), False
    modulus = Product.of(square_root(field, norm))
    if height.is_Rational or modulus.powers:
        slope = product_of([height, field.expr(field.sign(centre) / centre)])
        slope = sp.expand(slope) if slope.has(sp.Add) else slope
        acute = unevaluated(sp.atan, slope)  # It is no multiple of π.
        obtuse = sum_of([sp.pi, product_of([sp.S.NegativeOne, acute])])
        return modulus, acute if field.sign(centre) > 0 else obtuse, False
    return modulus, unevaluated(sp.acos, real / modulus.expr), False


def shifted_wave(a: Product, b: Product) -> tuple[Product, str, sp.Expr] | None:
    """R, the function and φ, if a cos x + b sin x is plainly R cos(x + φ) or R sin(x + φ)."""
    for base in a.powers:
        if isinstance(base, sp.cos | sp.sin):
            is_cosine, (angle,) = isinstance(base, sp.cos), base.args
            size = a / Product(powers={base: 1})
            other = size * Product(powers={(sp.sin if is_cosine else sp.cos)(angle): 1})
            if b in (other, -other):
                sign = 1 if b == other else -1
                if is_cosine:
                    return size, "cos", -sign * angle
                return size if sign > 0 else -size, "sin", sign * angle
    return None


def rounded_wave(
    a: Product, b: Product, notation: Notation, is_signed: bool
) -> tuple[Product, sp.Expr] | None:
    """R and φ for a cos x + b sin x = R cos(x + φ), as long decimals unless φ is an angle such as π/4.

    A signed R keeps φ within ±π/2.
    """
    if not all(each.expr.is_number and not each.expr.has(sp.I) for each in (a, b)):
        return None
    digits = notation.digits or USUAL_DIGITS
    with mp.workdps(digits + SPARE_DIGITS):
        x, y = (mp.re(numeric(each.expr, digits + SPARE_DIGITS)) for each in (a, b))
        sign = -1 if is_signed and x < 0 else 1
        size, shift = sign * mp.hypot(x, y), mp.atan2(-sign * y, sign * x)
        twelfths = long_decimal(shift / mp.pi * 12, digits)
        phase = sp.pi * twelfths / 12 if twelfths.is_Integer else long_decimal(shift, digits)
        hundredths = long_decimal(100 * size, digits)  # 2.5, where that is exact, and not 2.500
        return Product.of(hundredths / 100 if hundredths.is_Integer else long_decimal(size, digits)), phase


def complex_exponential(field: Field, element: Element) -> Product | None:
    """The element as r·exp(iθ), if it is complex and θ is an angle that the problem names."""
    exponentials = (c for c in field.constants if isinstance(c, sp.exp) and sp.I in c.exp.args)
    for turn in (c for c in exponentials if (c.exp / (sp.I * sp.pi)).is_Rational):
        if not field.is_real(element) and field.is_real(radius := element / field(turn)):
            return field.product(radius) * Product(powers={turn: 1})
    if not field.angles or sp.I not in field.tower.generators_in(element):
        return None
    direction = mp.arg(field.approximate(element))
    for sign in (1, -1):
        for angle, cosine, sine in _named_angles(field, sign * direction, either_way=False):
            radius = element * (cosine - field(sp.I) * sine * sign)
            if sp.I not in field.tower.generators_in(radius):
                return field.product(radius) * Product(powers={sp.exp(sign * sp.I * angle): 1})
    return None


def _named_angles(
    field: Field, direction: float, either_way: bool = True
) -> Iterator[tuple[sp.Expr, Element, Element]]:
    """Small combinations of the problem's angles that point along `direction`, with cosine and sine."""
    choices: list[list[tuple[sp.Expr, int]]] = [[(angle, n)] for n in range(1, 7) for angle in field.angles]
    choices += [[(a, 1), (b, n)] for a, b in combinations(reversed(field.angles), 2) for n in (1, -1)]
    for choice in choices:
        value = sum(n * mp.re(numeric(angle, 20)) for angle, n in choice)
        if abs(mp.sin(value - direction)) < 1e-10 or (either_way and abs(mp.sin(value + direction)) < 1e-10):
            cosine, sine = field.one, field.zero
            for angle, n in choice:
                turn = multiple_angle(field(wave(sp.cos, angle)), field(wave(sp.sin, angle)), n)
                cosine, sine = angle_sum((cosine, sine), turn)
            yield sp.Add(*(n * angle for angle, n in choice)), cosine, sine
