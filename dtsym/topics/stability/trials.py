"""Particular values of the parameters, at which a claim about stability can be tried."""

from collections.abc import Iterator
from itertools import count, islice, product
from typing import TypeAlias

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.precision import Numeric, mp
from dtsym.topics.stability.jury import JuryTable
from dtsym.topics.stability.region import Region

Values: TypeAlias = dict[sp.Symbol, sp.Expr]

_USUAL = [sp.Rational(text) for text in ("1", "1/2", "2", "1/10", "-1/2", "1/4", "5", "-1", "-2", "-1/10")]
_MOST_TRIED = 120


def trial_values(symbols: list[sp.Symbol], region: Region) -> Iterator[Values]:
    """A simple number in each stretch between the limits of one parameter; or else a few usual ones."""
    if region.cells is not None and [region.cells.generator] == symbols:
        for piece in region.cells.pieces:
            if piece.low is not piece.high or piece.low is None:
                yield {symbols[0]: _simple_between(*(end and end.value for end in (piece.low, piece.high)))}
        return
    places = product(range(len(_USUAL) if len(symbols) < 4 else 2), repeat=len(symbols))
    for each in islice(sorted(islice(places, 1000), key=sum), _MOST_TRIED):
        yield {symbol: _USUAL[at] for symbol, at in zip(symbols, each, strict=True)}


def _simple_between(low: Numeric | None, high: Numeric | None) -> sp.Rational:
    """The shortest number, other than zero, that keeps clear of both ends."""
    with mp.workdps(60):
        start, end = -mp.inf if low is None else low, mp.inf if high is None else high
        clearance = min(end - start, 1) / 10
        start, end = start + clearance, end - clearance
        for places in count():
            scale = 10**places
            for n in (int(mp.floor(max(start, 0) * scale)) + 1, int(mp.ceil(min(end, 0) * scale)) - 1):
                if start * scale < n < end * scale:
                    return sp.Rational(n, scale)
    raise AssertionError


def at_values(modes: Poles, values: Values) -> tuple[Field, Polynomial] | None:
    """The characteristic polynomial there, with a delay counted once; None where it has no meaning."""
    counts = {roots: 1 if roots.is_zero else times for roots, times in modes.factors.items()}
    given = [modes.field.expr(c).xreplace(values) for c in Poles(modes.field, counts).polynomial.coefficients]
    if sp.Tuple(*given).has(sp.zoo, sp.nan, sp.oo, -sp.oo) or sp.Tuple(*given).free_symbols:
        return None
    if (
        values
        and sp.Tuple(*given).has(sp.I)
        and not any(c.has(sp.I) for c in map(modes.field.expr, modes.polynomial.coefficients))
    ):
        return None  # under a square root, where the parameters may not go
    field = Field(given)
    return field, field.polynomial(map(field, given))


def largest_modulus(field: Field, polynomial: Polynomial) -> Numeric:
    factors = (roots for roots in field.factor(polynomial) if not roots.is_zero)
    return max(
        (abs(root) for roots in factors for root in numeric_roots(field, roots.polynomial, 30)),
        default=mp.zero,
    )


def outermost_place(field: Field, polynomial: Polynomial) -> str:
    """By the Jury table; or, for complex coefficients, from the roots themselves."""
    if polynomial.degree < 1:
        return "inside"
    if all(map(field.is_real, polynomial.coefficients)):
        return JuryTable(field, polynomial).conclusion
    gap = largest_modulus(field, polynomial) - 1
    return "on" if abs(gap) < 1e-14 else "outside" if gap > 0 else "inside"
