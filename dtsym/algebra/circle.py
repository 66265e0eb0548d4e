"""Counts a polynomial's roots inside, on and outside the unit circle, exactly."""

from itertools import pairwise

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial


def root_counts(field: Field, polynomial: Polynomial) -> tuple[int, int, int]:
    """How many roots lie inside, on and outside the circle, for coefficients free of parameters.

    z = (1 + s)/(1 - s) takes the left half-plane to the disc, and there the Routh-Hurwitz theorem
    counts roots by a Sturm chain. Multiple roots count as often as they occur.
    """
    if not all(map(field.is_real, polynomial.coefficients)):
        given = [field.expr(c) for c in polynomial.coefficients]
        mirrored = [sp.conjugate(c) for c in given]
        wider = Field(given, mirrored)
        counts = _real_counts(
            wider, wider.polynomial(map(wider, given)) * wider.polynomial(map(wider, mirrored))
        )
        return counts[0] // 2, counts[1] // 2, counts[2] // 2
    return _real_counts(field, polynomial)


def _real_counts(field: Field, polynomial: Polynomial) -> tuple[int, int, int]:
    one, degree = field.one, polynomial.degree
    # q(s) = (1 - s)^n p((1 + s)/(1 - s)); a root at z = -1 lowers its degree.
    q, falling = field.polynomial([]), field.polynomial([one])
    for c in polynomial.coefficients:
        q = q * field.polynomial([one, one]) + falling.scaled(c)
        falling *= field.polynomial([-one, one])
    # q(iw) is, up to a unit, first(w) - i·second(w).
    alternating = [c * (-1) ** (at // 2) for at, c in enumerate(q.coefficients)]
    first, second = (
        field.polynomial(c if at % 2 == parity else field.zero for at, c in enumerate(alternating))
        for parity in (0, 1)
    )
    excess, shared = _cauchy_index(field, first, second)
    on = degree - q.degree
    while shared.degree > 0:
        distinct, shared = _cauchy_index(field, shared, shared.derivative())
        on += distinct
    return (degree - on + excess) // 2, on, (degree - on - excess) // 2


def _cauchy_index(field: Field, bottom: Polynomial, top: Polynomial) -> tuple[int, Polynomial]:
    """The index of top/bottom over the real line, and their greatest common divisor."""
    chain = [bottom]
    while top:
        # Scaling by a positive number keeps the signs, and the numbers small.
        chain.append(top.scaled(field.sign(top.leading) / top.leading))
        top = -(chain[-2] % chain[-1])
    right = [field.sign(member.leading) for member in chain]
    left = [sign * (-1) ** member.degree for sign, member in zip(right, chain, strict=True)]
    changes = [sum(a != b for a, b in pairwise(signs)) for signs in (left, right)]
    return changes[0] - changes[1], chain[-1]
