"""Whether some inequalities contradict each other."""

from collections.abc import Iterable
from itertools import product

import sympy as sp

_MOST_ROWS = 400  # Leaving rows out can only hide a contradiction.


def is_impossible(bounds: Iterable[tuple[sp.Expr, bool]]) -> bool:
    """Each is a quantity that is at least zero, and whether it is above zero.

    By Fourier–Motzkin elimination, with each term that is not a number as an unknown of its own.
    """
    rows = [(sp.expand(quantity), is_strict) for quantity, is_strict in bounds]
    unknowns = {
        term for quantity, _ in rows for term in quantity.as_coefficients_dict() if not term.is_number
    }
    for unknown in sorted(unknowns, key=str):
        weights = {row: row[0].as_coefficients_dict().get(unknown, 0) for row in rows[:_MOST_ROWS]}
        above, below = ([row for row, weight in weights.items() if sign * weight > 0] for sign in (1, -1))
        rows = [row for row, weight in weights.items() if not weight]
        rows += [(a[0] / weights[a] - b[0] / weights[b], a[1] or b[1]) for a, b in product(above, below)]
    return any(
        quantity.is_number and (quantity.is_nonpositive if is_strict else quantity.is_negative)
        for quantity, is_strict in rows
    )
