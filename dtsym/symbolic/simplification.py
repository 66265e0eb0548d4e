"""Constants in the canonical form of their field."""

import math
from functools import lru_cache

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.symbolic.factorials import with_like_factorials
from dtsym.symbolic.measures import measure

_MOST_TERMS = 300  # multiplied out; a longer value stays nested
_HIGHEST_FACTORED = 12


@lru_cache(maxsize=1024)
def reduced(value: sp.Expr) -> sp.Expr:
    """A constant in its canonical form, however long that takes."""
    if value.is_Rational:
        return value
    value = with_like_factorials(value)
    field = Field(value)
    return field.expr(field(value))


def shortened(value: sp.Expr) -> sp.Expr:
    """The canonical form where that is cheap, and otherwise the value as it stands."""
    size = measure(value)
    if value.is_Rational or size.is_nested or value.is_Function:
        return value
    letters = len(value.atoms(sp.Symbol, sp.Function, sp.NumberSymbol))
    is_cheap = min(size.terms, math.comb(size.degree + letters, letters)) <= _MOST_TERMS
    if (
        is_cheap
        and size.degree > _HIGHEST_FACTORED
        and value.is_Add
        and value.free_symbols
        and value.is_polynomial()
    ):
        return sp.expand(value)
    return reduced(value) if is_cheap and (size.degree <= 64 or size.terms == 1) else value


def modulus(value: sp.Expr) -> sp.Expr:
    """|value|, for real parameters."""
    if value.is_Rational:
        return abs(value)
    reals = {symbol: sp.Dummy(real=True) for symbol in value.free_symbols}
    return sp.Abs(value.xreplace(reals)).xreplace({real: symbol for symbol, real in reals.items()})
