"""Where the roots of one irreducible factor lie, or what the parameters must satisfy to place them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import sympy as sp

from dtsym.algebra.circle import root_counts
from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.precision import Numeric, mp
from dtsym.algebra.roots import Roots
from dtsym.algebra.tower import numeric
from dtsym.notation.coefficients import written
from dtsym.notation.nodes import Math
from dtsym.notation.root_forms import ComplexPair, Named
from dtsym.notation.writer import Writer
from dtsym.topics.stability.jury import JuryTable
from dtsym.topics.stability.region import Region

Place: TypeAlias = Literal["inside", "on", "outside"]
PLACES: tuple[Place, ...] = ("inside", "on", "outside")
_DIGITS = 50


@dataclass(frozen=True)
class Location:
    """`place` is that of the outermost root, so long as every one of `positives` is above zero.

    If one of them is below zero, a root is outside. `method` says how they were found: from a real
    root, from the `square` of a modulus, by a `table`, or for a polynomial that is its own reverse.
    """

    roots: Roots
    place: Place
    method: Literal["number", "root", "modulus", "table", "symmetric"]
    positives: tuple[sp.Expr, ...] = ()
    counts: tuple[int, int, int] | None = None
    square: sp.Expr | None = None
    table: JuryTable | None = None
    is_open: bool = False


def locate(writer: Writer, roots: Roots) -> Location:
    field, polynomial = writer.field, roots.polynomial
    if all(map(field.is_number, polynomial.coefficients)):
        _, on, outside = counts = root_counts(field, polynomial)
        return Location(roots, "outside" if outside else "on" if on else "inside", "number", counts=counts)
    location = _with_parameters(writer, roots)
    region = Region(location.positives)
    if region.is_always_broken:
        return replace(location, place="outside")
    return replace(location, is_open=not region.is_everything)


def _with_parameters(writer: Writer, roots: Roots) -> Location:
    field, polynomial = writer.field, roots.polynomial
    given = [field.expr(c) for c in polynomial.coefficients]
    if any(c.has(sp.I) for c in given):
        # The product with its conjugate is real, and has roots of the same moduli.
        mirrored = [c.xreplace({sp.I: -sp.I}) for c in given]
        field = Field(given, mirrored)
        polynomial = field.polynomial(map(field, given)) * field.polynomial(map(field, mirrored))
        if roots.degree == 1:
            return _by_modulus(field, roots, polynomial[0])
    elif roots.degree == 1:
        return Location(
            roots, "inside", "root", _exprs(field, [field.one - roots.root, field.one + roots.root])
        )
    elif roots.degree == 2 and isinstance(writer.form(roots), ComplexPair):
        return _by_modulus(field, roots, polynomial[0])
    if polynomial.coefficients != polynomial.coefficients[::-1]:
        return _by_table(field, roots, polynomial)
    # Cohn's theorem: its roots are simple and on the circle exactly when its derivative's are inside.
    return replace(_by_table(field, roots, polynomial.derivative().monic()), place="on", method="symmetric")


def _by_modulus(field: Field, roots: Roots, square: Element) -> Location:
    if square == field.one:
        return Location(roots, "on", "modulus", square=sp.S.One)
    return Location(
        roots, "inside", "modulus", _exprs(field, [field.one - square]), square=field.expr(square)
    )


def _by_table(field: Field, roots: Roots, monic: Polynomial) -> Location:
    table = JuryTable(field, monic)
    rows = [row.entries for row in table.rows if monic.degree > 1]
    margins = [entries[0] + entries[-1] * sign for entries in rows for sign in (-1, 1)]
    if rows and len(rows[-1]) == 3:
        margins.pop()  # The two ends imply it.
    return Location(roots, "inside", "table", _exprs(field, [*table.ends, *margins]), table=table)


def _exprs(field: Field, elements: Iterable[Element]) -> tuple[sp.Expr, ...]:
    return tuple(map(field.expr, elements))


def is_known_unstable(writer: Writer, poles: Poles) -> bool:
    """Whether some pole is not inside the circle, whatever the parameters."""
    return any(locate(writer, roots).place != "inside" for roots in poles.factors)


def root_places(writer: Writer, location: Location) -> list[Place] | None:
    """The place of each root, in the order of writing. None if they may differ, and have no values."""
    form, counts = writer.form(location.roots), location.counts
    if counts is None or location.roots.degree in counts:
        is_alike = counts or location.method in ("root", "modulus") or location.place != "outside"
        return [location.place] * location.roots.degree if is_alike else None
    if not isinstance(form, Named):
        values = [numeric(value, _DIGITS) for value in form.values]
    elif form.family.formulas is not None:
        values = [numeric(value, _DIGITS) for value in form.family.formulas]
    elif form.family.approximations is not None:
        values = numeric_roots(writer.field, location.roots.polynomial, _DIGITS)
    else:
        return None
    return dealt_places(counts, values, [1] * len(values))


def dealt_places(counts: tuple[int, int, int], values: list[Numeric], weights: list[int]) -> list[Place]:
    """The exact counts, dealt out in order of modulus. A value that stands for a pair has the weight 2."""
    labels = [place for place, count in zip(PLACES, counts, strict=True) for _ in range(count)]
    places, dealt = labels[: len(values)], 0
    with mp.workdps(_DIGITS):
        for at in sorted(range(len(values)), key=lambda at: abs(values[at])):
            places[at], dealt = labels[dealt], dealt + weights[at]
    return places


def written_roots(writer: Writer, roots: Roots) -> list[Math]:
    form = writer.form(roots)
    if isinstance(form, Named):
        return list(form.family.members)
    return [written(form.at(roots.root, which), writer.notation) for which in range(roots.degree)]
