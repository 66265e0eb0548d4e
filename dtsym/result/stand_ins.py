"""Long fractions that stand in for inexact numbers: handing them out, and doubting their differences."""

from collections.abc import Iterable
from itertools import combinations
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.precision import mp
from dtsym.algebra.roots import Roots
from dtsym.errors import UnsupportedError
from dtsym.notation.names import Names
from dtsym.notation.significant_digits import SPARE_DIGITS

_LONGEST_EXACT = 10**20
_NEAREST = 1e-24


class CoincidenceError(UnsupportedError):
    """Two numbers agree as far as they are known, and the answer turns on whether they are equal."""

    def __init__(self, subject: str) -> None:
        super().__init__(
            f"{subject} to the precision of the sampled plant, and dtsym cannot prove them equal; "
            "type the number as a rounded decimal, or combine the plants before sampling"
        )


def require_apart(field: Field, factors: Iterable[Roots]) -> None:
    """Different factors must have roots that differ by more than rounding could explain."""
    known = (
        f for f in set(factors) if not f.is_zero and all(map(field.is_number, f.polynomial.coefficients))
    )
    with mp.workdps(40):
        found = [numeric_roots(field, each.polynomial, 40) for each in known]
        pairs = ((a, b) for first, second in combinations(found, 2) for a in first for b in second)
        if any(abs(a - b) <= _NEAREST * abs(a) for a, b in pairs):
            raise CoincidenceError("two poles or zeros agree")


def with_decimal_roots(value: Any, digits: int) -> Any:
    """SymPy would isolate each CRootOf and bisect for it, which takes seconds."""
    field, decimals = Field(), {}
    for root in value.atoms(sp.CRootOf):
        monic = field.polynomial(map(field, root.poly.all_coeffs())).monic()
        places = [each.index for each in Names(()).family(field, monic, None).printed_roots]
        point = numeric_roots(field, monic, digits)[places.index(root.index) if places else root.index]
        real, imaginary = (sp.Float(mp.nstr(part, digits), digits) for part in (point.real, point.imag))
        decimals[root] = real + sp.I * imaginary if point.imag else real
    return value.xreplace(decimals)


def in_floats(value: Any, digits: int | None) -> Any:
    """Whatever holds a stand-in is given in Floats. What rounding has not touched stays exact."""
    if isinstance(value, sp.MatrixBase):
        return value.applyfunc(lambda entry: in_floats(entry, digits))
    if isinstance(value, sp.Tuple | sp.And):
        return value.func(*(in_floats(each, digits) for each in value.args))
    if isinstance(value, sp.Eq):
        return sp.Eq(*(in_floats(side, digits) for side in value.args), evaluate=False)
    if isinstance(value, sp.StrictGreaterThan) and value.rhs == 0:
        return sp.Gt(_positive_in_floats(value.lhs, digits), 0, evaluate=False)
    if not isinstance(value, sp.Expr) or value.has(sp.RootSum):
        return value
    if not any(
        number.is_Float or max(abs(number.p), number.q) > _LONGEST_EXACT
        for number in value.atoms(sp.Rational, sp.Float)
    ):
        return value
    digits = max(SPARE_DIGITS, digits or 0)
    value = with_decimal_roots(value, digits + 10)
    value = value.xreplace({each: each.evalf(digits) for each in value.atoms(sp.atan2) if each.is_number})
    value = sp.Add(*map(_monic, sp.Add.make_args(value))).evalf(digits)
    return value.xreplace({number: sp.Float(number, digits) for number in value.atoms(sp.Float)})


def _positive_in_floats(quantity: sp.Expr, digits: int | None) -> Any:
    """Only its sign matters, so the huge common factor goes."""
    if in_floats(quantity, digits) is quantity:
        return quantity
    leading = quantity.as_ordered_terms()[0].as_coeff_Mul()[0]
    return in_floats(quantity / abs(leading), digits)


def _monic(term: sp.Expr) -> sp.Expr:
    """With the huge common factor of each polynomial taken out."""
    scale, factors = sp.S.One, []
    for factor in sp.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if base.is_Add and base.free_symbols and exponent.is_Integer:
            leading = base.as_ordered_terms()[0].as_coeff_Mul()[0]
            scale, factor = scale * leading**exponent, (base / leading) ** exponent
        factors.append(factor)
    return sp.Mul(scale, *factors)
