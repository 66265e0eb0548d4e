"""Whether two sets of inequalities describe the same values of the parameters."""

from collections.abc import Iterator
from itertools import pairwise
from random import Random
from typing import NamedTuple, TypeAlias

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.checking.equality import is_provably_zero, tidied
from dtsym.errors import UnsupportedError
from dtsym.limits import require_within
from dtsym.symbolic.linear_bounds import is_impossible

_TRIALS = 300


class StatedBound(NamedTuple):
    """`quantity` is above zero, or if not `is_strict` at least zero."""

    quantity: sp.Expr
    is_strict: bool = True


Point: TypeAlias = dict[sp.Symbol, sp.Expr]
Region: TypeAlias = list[list[StatedBound]]  # where all the bounds of some one list hold
EVERYWHERE: Region = [[]]


def bounded(left: sp.Expr, sign: str, right: sp.Expr) -> Region:
    """Where one relation holds."""
    if sign in "=≠":
        equal = intersection(bounded(left, "≤", right), bounded(left, "≥", right))
        return equal if sign == "=" else complement(equal)
    quantity = left - right if sign in ">≥" else right - left
    if quantity in (sp.oo, -sp.oo) or sp.oo in (quantity.as_coeff_Add()[0], -quantity.as_coeff_Add()[0]):
        return EVERYWHERE if quantity.has(sp.oo) else []
    return _without_moduli(quantity, sign in "<>")


def _without_moduli(quantity: sp.Expr, is_strict: bool) -> Region:
    """p - |q| > 0 says that both p - q and p + q are, and p + |q| > 0 that one of them is."""
    for term in sp.Add.make_args(quantity):
        weight, modulus = term.as_coeff_Mul()
        if isinstance(modulus, sp.Abs) and modulus.free_symbols and not modulus.has(sp.I):
            rest, inside = quantity - term, weight * modulus.args[0]
            first, second = (_without_moduli(rest + each, is_strict) for each in (inside, -inside))
            return intersection(first, second) if weight < 0 else first + second
    return [[StatedBound(quantity, is_strict)]]


def intersection(first: Region, second: Region) -> Region:
    require_within("list_length", len(first) * len(second), "the number of parts of the region")
    return [[*a, *b] for a in first for b in second]


def complement(region: Region) -> Region:
    rest = EVERYWHERE
    for bounds in region:
        rest = intersection(rest, [[StatedBound(-quantity, not is_strict)] for quantity, is_strict in bounds])
    return rest


def letters_of(*regions: Region) -> set[sp.Symbol]:
    return set(_quantities(*regions).free_symbols)


def holds(region: Region, point: Point) -> bool:
    return any(all(_is_met(bound, point) for bound in bounds) for bounds in region)


def _is_met(bound: StatedBound, point: Point) -> bool:
    value = bound.quantity.xreplace(point)
    if value.has(sp.zoo, sp.nan) or value.is_extended_real is False:
        return False
    if value.is_Rational:
        return bool(value > 0 or (value == 0 and not bound.is_strict))
    field = Field(value)
    sign = 0 if is_provably_zero(value) else field.sign(field(value))
    return sign > 0 or (sign == 0 and not bound.is_strict)


def _quantities(*regions: Region) -> sp.Tuple:
    return sp.Tuple(*(bound.quantity for region in regions for bounds in region for bound in bounds))


def turning_points(*regions: Region) -> list[sp.Expr] | None:
    """For one parameter, every value at which a bound may change sign; None if they cannot be listed."""
    quantities = _quantities(*regions)
    if len(quantities.free_symbols) != 1:
        return None
    (x,), found = quantities.free_symbols, set()
    for side in (side for quantity in quantities for side in quantity.as_numer_denom() if side.has(x)):
        if not side.is_polynomial(x):
            return None
        coefficients = sp.Poly(side, x).all_coeffs()
        if len(coefficients) == 2:
            found.add(tidied(-coefficients[1] / coefficients[0]))
        elif all(c.is_Rational for c in coefficients):
            found.update(sp.Poly(side, x).real_roots())
        else:
            return None
    return sorted(found, key=lambda value: value.evalf(60))


def probes(turns: list[sp.Expr]) -> list[sp.Expr]:
    """A value in each stretch between the turning points, and then those points themselves."""
    ends = [turns[0] - 2, *turns, turns[-1] + 2] if turns else [sp.S.Zero] * 2
    middles = []
    for low, high in pairwise(ends):
        middle = (low + high) / 2
        simple = (sp.Rational(round(middle.evalf(40) * 10**n), 10**n) for n in range(30))
        is_wide = (high - low).evalf(40, chop=True) > 0
        middles.append(next((v for v in simple if is_wide and low < v < high), middle))
    return [*middles, *turns]


def excess(first: Region, second: Region) -> Point | None:
    """A point of the first region that is not in the second, or None if there is provably none."""
    letters = sorted(letters_of(first, second), key=str)
    points: Iterator[Point]
    if not letters:
        points, is_complete = iter([{}]), True
    elif (turns := turning_points(first, second)) is not None:
        points, is_complete = ({letters[0]: value} for value in probes(turns)), True
    elif all(is_impossible(bounds) or any(_implies(bounds, each) for each in second) for bounds in first):
        return None
    else:
        points, is_complete = _trials(letters), False
    point = next((point for point in points if holds(first, point) and not holds(second, point)), None)
    if point is None and not is_complete:
        raise UnsupportedError("no point tells the regions apart, but they are not provably the same")
    return point


def _trials(letters: list[sp.Symbol]) -> Iterator[Point]:
    random = Random(0)
    for trial in range(_TRIALS):
        size = 2 ** (1 + trial % 4)
        yield {
            letter: sp.Rational(random.randint(-3 * size, 3 * size), size * random.choice((1, 2)))
            for letter in letters
        }


def _implies(premises: list[StatedBound], conclusions: list[StatedBound]) -> bool:
    return all(
        is_impossible([*premises, StatedBound(-quantity, not is_strict)])
        for quantity, is_strict in conclusions
    )
