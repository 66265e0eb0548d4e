"""Numbers on their way to being rounded: how many digits each needs, and which part of a factor is one."""

from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp
from mpmath.libmp import dps_to_prec

from dtsym.algebra.assembly import power_of, product_of, sum_of
from dtsym.algebra.precision import Numeric, mp
from dtsym.algebra.product import Product
from dtsym.algebra.tower import numeric
from dtsym.notation.nodes import Alias, Listing, Math, Power, Relation, Words

USUAL_DIGITS = 4
SPARE_DIGITS = 30  # carried beyond those that are shown, so that working with them loses none


@dataclass(frozen=True)
class ToDigits(Alias):
    """A formula that is rounded to its own `digits`, or not at all, whatever the page does."""

    digits: int | None


def to_digits(formula: Math, digits: int | None) -> Math:
    """Chains and lists stay what they are, so that they are still laid out as such."""
    match formula:
        case Relation(sides):
            return replace(formula, sides=tuple(to_digits(side, digits) for side in sides))
        case Listing(parts):
            return Listing(tuple(to_digits(part, digits) for part in parts))
        case int() | sp.Symbol() | Words() | ToDigits() | Power(sp.Symbol(), int() | sp.Integer()):
            return formula
    return ToDigits(formula, formula, digits)


def needed_digits(value: Numeric, digits: int, of_gap: int = 2) -> int:
    """More than `digits` where fewer would mislead: 0.99996 is not 1, and 13333 is not 13330."""
    size = abs(value)
    gap = abs(size - 1)
    if gap < 0.01 and mp.mpf(10) ** (5 - digits - SPARE_DIGITS) < gap:
        return max(digits, int(-mp.floor(mp.log10(gap))) + min(of_gap, digits) - 1 + (size > 1))
    return max(digits, len(str(int(size)))) if 10**USUAL_DIGITS <= size < 10**7 else digits


def with_cents(value: Numeric, digits: int) -> int:
    """Enough for two decimal places in what could be a sum of money."""
    return max(digits, len(str(int(abs(value)))) + 2) if 100 <= abs(value) < 10**9 else digits


def long_decimal(value: Numeric, digits: int, scale: Numeric = 0) -> sp.Expr:
    """A real number with digits to spare. One that is whole, next to `scale` or itself, is exact."""
    if abs(value - mp.nint(value)) <= (scale or abs(value)) * mp.mpf(10) ** (8 - digits - SPARE_DIGITS):
        return sp.Integer(int(mp.nint(value))) if abs(value) < 10**15 else _float(value, digits)
    return _float(value, digits)


def _float(value: Numeric, digits: int) -> sp.Float:
    return sp.Float._new(mp.mpf(value)._mpf_, dps_to_prec(digits + SPARE_DIGITS), zero=False)


def letters_of(product: Product) -> Product:
    """The factors that rounding leaves as they are."""
    return Product(powers={base: n for base, n in product.powers.items() if not base.is_number})


def with_plain_sign(product: Product) -> Product:
    """The same value, with no minus sign hidden in a factor such as 1 - √5."""
    for base, count in list(product.powers.items()):
        if count % 2 and _is_negative(base):
            product *= Product(sp.S.NegativeOne, {-base: 1, base: -1}) ** count
    return product


@lru_cache(maxsize=1024)
def _is_negative(base: sp.Expr) -> bool:
    if base.is_Float:
        return bool(base._mpf_[0])
    return bool(base.is_number and not base.has(sp.I) and mp.re(numeric(base, 15)) < 0)


def with_decimal_sums(product: Product) -> Product:
    """0.3679K - 1.3679, and not 0.0001(3679K - 13679). In any other sum, the first coefficient is 1."""
    sums = [base for base in product.powers if base.is_Add and not base.is_number]
    for base, count in [(base, product.powers[base]) for base in sums]:
        product *= _rescaling(base) ** count
    letters = letters_of(product)
    constant = product / letters
    if list(letters.powers.values()) != [1] or not sums or constant.expr.is_Integer:
        return product
    sign = Product(sp.sign(constant.number))
    return sign * Product(powers={_scaled(_by_letters(letters.expr), (constant * sign).expr): 1})


@lru_cache(maxsize=256)
def _rescaling(total: sp.Expr) -> Product:
    """A form of 1 that takes the first coefficient out of a sum, unless all are small whole numbers."""
    terms = _by_letters(total)
    if all(c.is_Integer and abs(c.p) < 100 for c in terms.values()):
        return Product()
    first = terms[max(terms, key=sp.default_sort_key)]
    first = -first if mp.re(numeric(first, 15)) < 0 else first
    return (
        Product(powers={_scaled(terms, power_of(first, -1)): 1})
        / Product(powers={total: 1})
        * Product.of(first)
    )


def decimal_terms(total: sp.Expr, digits: int) -> list[sp.Expr]:
    """Each product of letters once, with one number that shows its sign: -0.36K for (2exp(-0.2) - 2)K."""
    terms = []
    for letters, c in _by_letters(total).items():
        is_kept = c.is_Rational or c.has(sp.I)
        terms.append(
            letters * (c if is_kept else long_decimal(mp.re(numeric(c, digits + SPARE_DIGITS)), digits))
        )
    return terms


def _by_letters(total: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The number that multiplies each product of letters."""
    terms: dict[sp.Expr, list[sp.Expr]] = {}
    for term in sp.Add.make_args(total):
        numbers, letters = sp.sift(sp.Mul.make_args(term), lambda factor: factor.is_number, binary=True)
        terms.setdefault(product_of(letters), []).append(product_of(numbers))
    return {letters: sum_of(numbers) for letters, numbers in terms.items()}


def _scaled(terms: dict[sp.Expr, sp.Expr], scale: sp.Expr) -> sp.Expr:
    return sum_of(product_of([product_of([c, scale]), letters]) for letters, c in terms.items())
