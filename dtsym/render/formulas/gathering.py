"""Gathers the constants of a formula that is about to be rounded, so that each term shows one number."""

from collections.abc import Callable
from functools import lru_cache
from itertools import takewhile

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.precision import Numeric, mp
from dtsym.errors import UnsupportedError
from dtsym.notation.nodes import Call, Factors, Math, Quotient, Terms, times
from dtsym.notation.values import value_of
from dtsym.render.formulas import numbers

_WITHOUT_VALUES = (AppliedUndef, sp.Sum, sp.Product, sp.Integral, sp.RootSum, sp.DiracDelta)
_OPERATIONS: dict[type, Callable[..., Numeric]] = {
    sp.Add: lambda *terms: mp.fsum(terms),
    sp.Mul: lambda *factors: mp.fprod(factors),
    sp.Pow: pow,
    sp.cos: lambda angle: mp.cos(angle),
    sp.sin: lambda angle: mp.sin(angle),
}
# A polynomial in z matters most at 1, where it gives the gain and tells a slow pole from an integrator.
_PLACES = {"z": (1,)} | dict.fromkeys("knt", (1, 2, 4, 8))


@lru_cache(maxsize=4096)
def is_constant(value: sp.Basic) -> bool:
    """Whether it rounds to one number. A sum sign is a piece of working, and stays."""
    unfinished = (sp.oo, -sp.oo, sp.zoo, sp.nan, sp.Sum, sp.Product, sp.Integral)
    return isinstance(value, sp.Expr) and value.is_number and not value.has(*unfinished)


def constant_of(math: Math) -> "sp.Expr | None":
    """The value of plain arithmetic on numbers, so that (1 + √5)/2 is rounded as a whole."""
    if isinstance(math, int):
        return sp.Integer(math)
    if isinstance(math, sp.Expr):
        return math if is_constant(math) else None
    match math:
        case Terms(parts):
            combine = sp.Add
        case Factors(parts):
            combine = sp.Mul
        case Quotient(top, bottom):
            parts, combine = (top, bottom), lambda above, below: above / below
        case Call("sqrt", parts):
            combine = sp.sqrt
        case _:
            return None
    values = [*takewhile(lambda value: value is not None, map(constant_of, parts))]
    return combine(*values) if len(values) == len(parts) else None


def with_one_constant(math: Math) -> Math:
    if isinstance(math, Terms):
        if any(constant_of(part) is not None for part in math.parts):
            math = Terms(tuple(map(_in_own_time, math.parts)))
        constants = {
            at: value for at, part in enumerate(math.parts) if (value := constant_of(part)) is not None
        }
        are_neighbours = len(constants) > 1 and max(constants) - min(constants) < len(constants)
        if are_neighbours and not all(value.is_Rational for value in constants.values()):
            rest = [part for at, part in enumerate(math.parts) if at not in constants]
            rest.insert(min(constants), sp.Add(*constants.values()))
            return Terms(tuple(rest))
    return _gathered(math) if isinstance(math, Factors | Quotient) else math


def _in_own_time(term: Math) -> Math:
    """0.3(k - 25) before a phase, where 0.3k - 7.5 would make two constants."""
    if not isinstance(term, sp.Add) or term.is_number or not term.as_coeff_Add()[0]:
        return term
    rate = abs(sp.Add.make_args(term.as_coeff_Add()[1])[0].as_coeff_Mul()[0])
    is_shift = all(each.as_coeff_Mul()[0].is_Integer for each in (term / rate).args)
    return times(rate, term / rate) if is_shift else term


def digits_for_sum(total: Terms) -> int:
    """How many digits the terms need if they nearly cancel, as in z² - 1.999z + 0.999001; otherwise 0."""
    splits = [_split(part) for part in total.parts]
    if not any(rest for _, rest in splits):
        return 0
    try:
        constants = [numbers.approximately(constant) for constant, _ in splits]
        if not _nearly_cancel(constants):
            return 0
        letters, rows = zip(*(_sampled(tuple(rest)) for _, rest in splits), strict=True)
    except (
        TypeError,
        ValueError,
        ZeroDivisionError,
        UnsupportedError,
    ):  # Words, or something else with no value.
        return 0
    if len(names := frozenset[str]().union(*letters)) != 1 or not names <= _PLACES.keys():
        return 0
    largest, size = 0, 0
    with mp.workdps(30):
        for at in range(len(_PLACES[min(names)])):
            terms = [c * row[at % len(row)] for c, row in zip(constants, rows, strict=True)]
            largest, size = max(largest, *map(abs, terms)), max(size, abs(mp.fsum(terms)))
        return round(mp.log10(largest / size)) + 2 if largest > 100 * size > largest * 1e-20 else 0


@lru_cache(maxsize=256)
def _sampled(factors: tuple[Math, ...]) -> tuple[frozenset[str], list[Numeric]]:
    """Their letters, and their product at its places. The entries of a matrix share these factors."""
    shape = value_of(times(*factors))
    if shape.is_Matrix or shape.has(*_WITHOUT_VALUES) or len(letters := shape.free_symbols) > 1:
        raise ValueError
    names = frozenset(letter.name for letter in letters)
    places = _PLACES.get(min(names, default=""), (1,))
    with mp.workdps(30):
        return names, [_value_at(shape, place) for place in places]


def _value_at(shape: sp.Expr, place: int) -> Numeric:
    """SymPy would build and simplify an expression for each place."""
    if shape.is_Symbol:
        return mp.mpf(place)
    if is_constant(shape):
        return numbers.approximately(shape)
    if shape.func not in _OPERATIONS:
        return numbers.approximately(shape.xreplace(dict.fromkeys(shape.free_symbols, sp.Integer(place))))
    return _OPERATIONS[shape.func](*(_value_at(part, place) for part in shape.args))


def _nearly_cancel(constants: list[Numeric]) -> bool:
    return bool(max(map(abs, constants)) > 50 * abs(mp.fsum(constants)))


def _gathered(product: Math) -> Math:
    """0.5 cos k + 0.25 sin k, rather than 2(3 cos k + 1.5 sin k)/12. Rational arithmetic is left alone."""
    constant, rest = _split(product)
    sums = [part for part in rest if isinstance(part, Terms)]
    if len(sums) == 1 and abs(constant) != 1:
        terms = [_split(term) for term in sums[0].parts]
        scales = [scale for scale, _ in terms]
        is_exact = all(number.is_Rational for number in (constant, *scales))
        is_monic = abs(scales[0]) == 1 and not any(isinstance(part, Terms) for part in terms[0][1])
        if not is_exact and not is_monic:
            sign = -1 if (constant * scales[0]).is_negative and len(rest) > 1 else 1
            spread = Terms(tuple(Factors((sign * constant * scale, *parts)) for scale, parts in terms))
            return Factors((sign, *(spread if part is sums[0] else part for part in rest)))
    match rest:
        case [Quotient(top, bottom)] if (
            constant.is_real and _split(top)[0] == 1 and not isinstance(top, Terms)
        ):
            return product if constant.is_Rational else Quotient(times(constant, top), bottom)
    return product if constant.is_Rational else Factors((constant, *rest))


def _split(math: Math) -> tuple[sp.Expr, list[Math]]:
    """A product's constant, and its other factors."""
    if (value := constant_of(math)) is not None:
        return value, []
    if isinstance(math, Quotient) and (bottom := constant_of(math.bottom)) is not None:
        constant, rest = _split(math.top)
        return constant / bottom, rest
    if isinstance(math, Factors):
        splits = [_split(part) for part in math.parts]
        return sp.Mul(*(constant for constant, _ in splits)), [part for _, rest in splits for part in rest]
    return sp.S.One, [math]
