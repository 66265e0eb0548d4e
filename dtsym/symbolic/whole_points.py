"""The whole numbers at which a formula is zero, or divides by zero."""

from collections.abc import Iterable

import sympy as sp

from dtsym.algebra.windows import linear_parts
from dtsym.symbolic.simplification import reduced


def whole_zeros(formula: sp.Expr, k: sp.Symbol) -> set[int]:
    """The whole numbers at which a polynomial factor vanishes."""
    zeros = set()
    for factor in sp.Mul.make_args(reduced(formula)):
        base, exponent = factor.as_base_exp()
        parts = linear_parts(base, k) if exponent.is_positive and base.has(k) else None
        if parts is not None and (root := -parts[1] / parts[0]).is_Integer:
            zeros.add(int(root))
    return zeros


def whole_poles(formulas: Iterable[sp.Expr], k: sp.Symbol) -> set[int]:
    """The whole numbers at which a polynomial divisor vanishes."""
    divisors = {
        p.base for each in formulas for p in each.atoms(sp.Pow) if p.exp.is_negative and p.base.has_free(k)
    }
    return {zero for divisor in divisors if not divisor.has(sp.Piecewise) for zero in whole_zeros(divisor, k)}
