"""The table's factorials, reciprocals and binomials, and the sequences that grow too fast for any entry."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from dtsym.limits import require_within
from dtsym.symbolic.simplification import modulus
from dtsym.topics.transforms.problem import Z

_OfRatio: TypeAlias = Callable[[sp.Expr], sp.Expr]


@dataclass(frozen=True)
class TableEntry:
    """The table entry for p^k · `weight`, summed from the index `first`, as functions of p."""

    weight: sp.Expr
    transform: _OfRatio
    radius: _OfRatio
    first: int = 0
    reason: str = ""


def entry_for(piece: sp.Expr, k: sp.Symbol) -> tuple[sp.Expr, TableEntry] | None:
    """A constant and the entry whose weight it multiplies."""
    scale, weight = piece.as_independent(k, as_Add=False)
    if isinstance(weight, sp.binomial):
        entry = _binomial_entry(weight, k)
        return None if entry is None else (scale, entry)
    bottom = 1 / weight
    is_factorial = isinstance(bottom, sp.factorial)
    shift = (bottom.args[0] if is_factorial else bottom) - k
    if not shift.is_Integer:
        return None
    require_within("order", abs(shift), f"the shift in {weight}")
    if is_factorial:
        return scale, TableEntry(
            weight,
            lambda p: (
                (Z / p) ** shift * (sp.exp(p / Z) - sum((p / Z) ** j / sp.factorial(j) for j in range(shift)))
            ),
            lambda p: sp.S.Zero,
            max(0, -int(shift)),
            "the series of the exponential function",
        )
    return scale, TableEntry(
        weight,
        lambda p: (Z / p) ** shift * (sp.log(Z / (Z - p)) - sum((p / Z) ** j / j for j in range(1, shift))),
        modulus,
        max(0, 1 - int(shift)),
        "the series of the logarithm",
    )


def _radius(exponent: sp.Expr) -> _OfRatio:
    """For (1 ± p/z)^exponent, which may be a polynomial."""
    return (lambda p: sp.S.Zero) if exponent.is_Integer and exponent >= 0 else modulus


def _binomial_entry(weight: sp.binomial, k: sp.Symbol) -> TableEntry | None:
    (top, bottom), reason = weight.args, "the binomial series"
    if bottom == k and not top.has(k):
        return TableEntry(weight, lambda p: (1 + p / Z) ** top, _radius(top), 0, reason)
    if (top, bottom) == (2 * k, k):
        return TableEntry(weight, lambda p: sp.sqrt(Z / (Z - 4 * p)), lambda p: 4 * modulus(p), 0, reason)
    if not (order := top - k).has(k) and bottom in (k, order):
        return TableEntry(weight, lambda p: (Z / (Z - p)) ** (order + 1), _radius(-order - 1), 0, reason)
    if top == k and not bottom.has(k):
        return TableEntry(weight, lambda p: p**bottom * Z / (Z - p) ** (bottom + 1), modulus, 0, reason)
    return None


def outgrows_powers(factor: sp.Expr, k: sp.Symbol) -> bool:
    """k!, k^k and 2^(k²)."""
    base, exponent = factor.as_base_exp()
    if factor.free_symbols != {k}:
        return False
    if isinstance(base, sp.factorial):
        return bool(exponent.is_positive) and _rising_degree(base.args[0], k) > 0
    if base.has(k):
        return _rising_degree(base, k) > 0 and _rising_degree(exponent, k) > 0
    size = abs(base)
    return size != 1 and size != 0 and _rising_degree(exponent if size > 1 else -exponent, k) > 1


def _rising_degree(polynomial: sp.Expr, k: sp.Symbol) -> int:
    if not polynomial.is_polynomial(k) or any(p.exp > 20 for p in polynomial.atoms(sp.Pow)):
        return 0
    poly = sp.Poly(polynomial, k)
    return int(poly.degree()) if poly.LC().is_positive else 0
