"""Builds SymPy expressions that are plainly canonical already, without SymPy's costly checks.

Each function gives just what the constructor would, and calls it whenever there is any doubt.
Most of the time from text to answer would otherwise go to assumption queries on new numbers.
"""

from collections.abc import Iterable
from functools import cmp_to_key, lru_cache
from typing import Any

import sympy as sp

_IN_SYMPY_ORDER = cmp_to_key(sp.Basic.compare)


def sum_of(terms: Iterable[sp.Expr]) -> sp.Expr:
    flat = [each for term in terms for each in sp.Add.make_args(term) if each is not sp.S.Zero]
    numbers = [term for term in flat if term.is_Number]
    others = [term for term in flat if not term.is_Number]
    kinds = {frozenset(f for f in sp.Mul.make_args(term) if not f.is_Number) for term in others}
    if len(numbers) > 1 or len(kinds) < len(others) or not all(map(_is_ordinary, flat)):
        return sp.Add(*flat)
    return sp.Add._from_args([*numbers, *sorted(others, key=_IN_SYMPY_ORDER)], True)


def product_of(factors: Iterable[sp.Expr]) -> sp.Expr:
    flat = [each for factor in factors for each in sp.Mul.make_args(factor)]
    top = bottom = 1
    others, bases = [], set()
    for factor in flat:
        if factor.is_Rational:
            top, bottom = top * factor.p, bottom * factor.q
        else:
            others.append(factor)
            bases.add(_merging_key(factor))
    if not top or len(bases) < len(others) or None in bases:
        return sp.Mul(*flat)
    if len(others) == 1 and others[0].is_Add and top != bottom:
        return sum_of(product_of([sp.Rational(top, bottom), term]) for term in others[0].args)
    if sum(factor is not sp.S.One for factor in flat) > 1:
        others = [_as_in_a_product(factor) for factor in others]
    number = [] if top == bottom else [sp.Rational(top, bottom)]
    return sp.Mul._from_args([*number, *sorted(others, key=_IN_SYMPY_ORDER)], True)


def _is_ordinary(term: sp.Expr) -> bool:
    return bool(term.is_Rational or not (term.is_Number or term.is_Matrix or term is sp.zoo))


def _merging_key(factor: sp.Expr) -> Any:
    """Factors with different keys never merge. None marks one that SymPy must see."""
    if isinstance(factor, sp.exp) or factor is sp.E:
        return sp.E
    base, exponent = factor.args if factor.is_Pow else (factor, sp.S.One)
    if base.is_Rational:
        return (
            ("root" if exponent is sp.S.Half and base.is_Integer else None) if exponent.is_Number else "power"
        )
    return base if _is_ordinary(base) and not (base.is_Pow or base.is_Mul or base is sp.I) else None


def _as_in_a_product(factor: sp.Expr) -> sp.Expr:
    """Inside a product SymPy writes (1/2)^k as 2^-k."""
    if factor.is_Pow and factor.base.is_Rational and factor.base.p == 1:
        return sp.Pow(sp.Integer(factor.base.q), -factor.exp, evaluate=False)
    return factor


def power_of(base: sp.Expr, exponent: sp.Expr | int) -> sp.Expr:
    exponent = sp.Integer(exponent) if isinstance(exponent, int) else exponent
    if exponent is sp.S.One:
        return base
    if exponent.is_Integer and base.is_Rational and base.p:
        top, bottom = (base.p, base.q) if exponent.p > 0 else (base.q, base.p)
        return sp.Rational(top ** abs(exponent.p), bottom ** abs(exponent.p))
    if exponent.is_Integer and base.is_Mul and base.is_commutative:
        return product_of(power_of(factor, exponent) for factor in base.args)
    if exponent.is_Integer and base.is_Pow and base.exp.is_Integer:
        return power_of(base.base, base.exp.p * exponent.p)
    is_open = isinstance(base, sp.Symbol | sp.CRootOf) or (
        base.is_Add and not base.has(sp.I, sp.oo, -sp.oo, sp.zoo)
    )
    if exponent.is_Integer:
        is_plain = is_open and exponent.p != 0
    else:
        is_plain = _is_shifted_index(exponent) and (
            is_open or (base.is_Rational and abs(base.p) * base.q > 1)
        )
    return sp.Pow(base, exponent, evaluate=not is_plain)


def step(argument: sp.Expr) -> sp.Expr:
    return sp.Heaviside(argument, 1, evaluate=not _is_shifted_index(argument))


def impulse(argument: sp.Expr) -> sp.Expr:
    offset, rest = argument.as_coeff_Add()
    return sp.KroneckerDelta(-offset, rest, evaluate=not _is_shifted_index(argument))


def _is_shifted_index(argument: sp.Expr) -> bool:
    offset, rest = argument.as_coeff_Add()
    return bool(offset.is_Integer and rest.is_Symbol and len(rest.assumptions0) == 1)


def wave(function: type, angle: sp.Expr) -> sp.Expr:
    """cos or sin. A positive multiple of plain symbols, and perhaps of π or an arctangent, stays as it is."""
    number, factors = angle.as_coeff_mul()
    symbols = [factor for factor in factors if factor is not sp.pi and not isinstance(factor, sp.atan)]
    is_plain = number.is_Rational and number.p > 0 and symbols and all(map(_is_shifted_index, symbols))
    return function(angle, evaluate=not (is_plain and all(symbol.is_Symbol for symbol in symbols)))


@lru_cache(maxsize=4096)
def sort_key(expression: sp.Basic) -> str:
    """A stable, roughly alphabetical order, far cheaper than printing."""
    if expression.is_Rational:
        return f"#{expression.p:x}"  # Python refuses to write a very long number in base 10.
    if not expression.args:
        return str(expression.name) if expression.is_Symbol else f"#{type(expression).__name__}"
    return f"{type(expression).__name__}({','.join(sorted(map(sort_key, expression.args), reverse=True))})"
