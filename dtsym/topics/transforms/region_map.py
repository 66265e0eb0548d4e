"""The poles and zeros of a transform, with its region of convergence shaded."""

from math import inf

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.poles import Poles
from dtsym.algebra.rational import factors_of, lowest_terms
from dtsym.algebra.rational_expression import NotRationalError, RationalExpression
from dtsym.errors import InputError
from dtsym.render import PoleZeroMap
from dtsym.topics.transforms.problem import Z
from dtsym.topics.transforms.regions import Ring


def region_map(function: sp.Expr, ring: Ring | None) -> PoleZeroMap:
    if ring is None or function.is_Matrix or function.free_symbols - {Z}:
        raise InputError("a plot needs one function of z, with a number for every parameter")
    try:
        rational = RationalExpression(function, Z)
    except NotRationalError:
        raise InputError("a map of poles and zeros needs a ratio of polynomials") from None
    field = Field(rational)
    top, poles = lowest_terms(*rational.factored(field))

    inner, outer = ([abs(complex(radius.evalf())) for radius in side] for side in ring)
    zeros = root_points(factors_of(field, top)) if top else ()
    return PoleZeroMap(root_points(poles), zeros, region=(max(inner, default=0.0), min(outer, default=inf)))


def root_points(poles: Poles) -> tuple[tuple[complex, int], ...]:
    """Each root with its multiplicity."""
    if not all(poles.field.is_number(c) for roots in poles.factors for c in roots.polynomial.coefficients):
        raise InputError("a plot needs a number for every parameter")
    return tuple(
        (complex(root), count)
        for roots, count in poles.factors.items()
        for root in ([0] if roots.is_zero else numeric_roots(poles.field, roots.polynomial))
    )
