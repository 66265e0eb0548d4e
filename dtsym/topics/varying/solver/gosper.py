"""Gosper's algorithm, from the ratio of consecutive terms."""

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.row_reduction import row_reduced
from dtsym.symbolic.simplification import reduced

_HIGHEST_DEGREE = 40


def certificate(ratio: sp.Expr, k: sp.Symbol) -> sp.Expr | None:
    """The rational R for which R(k)t(k) is an antidifference of t, where t(k+1)/t(k) = ratio.

    SymPy's own `gosper_term` starts from the term, and needs `simplify` to find the ratio.
    """
    found = telescoper(ratio, [sp.S.One], k)
    return None if found is None else found[1]


def telescoper(
    ratio: sp.Expr, multipliers: list[sp.Expr], k: sp.Symbol
) -> tuple[list[sp.Expr], sp.Expr] | None:
    """Zeilberger's form: constants cᵢ, the last of them 1, and R with Σ cᵢ·multiplierᵢ·t = Δ(R·t)."""
    # SymPy has no Zeilberger's method: its `gosper_term` cannot solve for the constants as well.
    shared = sp.factor(sp.lcm([sp.denom(sp.together(each)) for each in multipliers]))
    top, bottom = reduced(ratio * shared / shared.xreplace({k: k + 1})).as_numer_denom()
    a, b, c = top, bottom, sp.S.One
    for shift in _shifts(sp.factor(top), sp.factor(bottom), k):
        if shift > _HIGHEST_DEGREE:
            return None
        common = sp.gcd(a, b.xreplace({k: k + shift})).as_independent(k, as_Add=False)[1]
        a, b = sp.cancel(a / common), sp.cancel(b / common.xreplace({k: k - shift}))
        c *= sp.Mul(*(common.xreplace({k: k - n}) for n in range(1, shift + 1)))
    b = sp.expand(b.xreplace({k: k - 1}))
    *others, last = (sp.Poly(c * sp.cancel(each * shared), k) for each in multipliers)
    degree = max(-1, *(_degree_bound(sp.Poly(a, k), sp.Poly(b, k), each) for each in (*others, last)))
    if degree > _HIGHEST_DEGREE:
        return None
    # a(k)x(k+1) - b(k)x(k) = c(k) is linear in the coefficients of the polynomial x, and in the constants.
    images = [sp.Poly(a * (k + 1) ** n - b * k**n, k) for n in range(degree + 1)]
    images += [*(-each for each in others), last]
    system = coefficient_columns(images)
    field = Field(system)
    echelon, pivots = row_reduced(field.matrix(system))
    if len(images) - 1 in pivots:
        return None
    solution = dict(zip(pivots, field.matrix_expr(echelon)[:, -1], strict=False))
    x = sp.Add(*(value * k**n for n, value in solution.items() if n <= degree))
    constants = [solution.get(degree + 1 + n, sp.S.Zero) for n in range(len(others))]
    return [*constants, sp.S.One], reduced(b * x / (c * shared))


def coefficient_columns(polynomials: list[sp.Poly]) -> sp.Matrix:
    """A column for each, with the constant term first."""
    height = max(len(each.all_coeffs()) for each in polynomials)
    return sp.Matrix([[each.nth(row) for each in polynomials] for row in range(height)])


def _shifts(top: sp.Expr, bottom: sp.Expr, k: sp.Symbol) -> list[int]:
    """Those at which a factor of `bottom` may meet one of `top`. A resultant would be far slower."""

    def centres(side: sp.Expr) -> list[sp.Expr]:
        factors = [sp.Poly(factor.as_base_exp()[0], k) for factor in sp.Mul.make_args(side) if factor.has(k)]
        return [factor.all_coeffs()[1] / factor.LC() / factor.degree() for factor in factors]

    gaps = [reduced(upper - lower) for upper in centres(top) for lower in centres(bottom)]
    return sorted({int(gap) for gap in gaps if gap.is_Integer and gap >= 0})


def _degree_bound(a: sp.Poly, b: sp.Poly, c: sp.Poly) -> int:
    highest = max(a.degree(), b.degree())
    if a.degree() != b.degree() or reduced(a.LC() - b.LC()) != 0:
        return int(c.degree() - highest)
    special = reduced((b.nth(highest - 1) - a.nth(highest - 1)) / a.LC()) if highest else sp.S.Zero
    return int(max(c.degree() - highest + 1, special if special.is_Integer else -1))
