"""The table that says what each pole contributes to a response."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from dtsym.algebra.precision import Numeric, mp
from dtsym.algebra.roots import Roots
from dtsym.algebra.tower import numeric
from dtsym.errors import UnsupportedError
from dtsym.notation.coefficients import written
from dtsym.notation.nodes import ELLIPSIS, Math, Sample, listing, power, relation, times
from dtsym.notation.root_forms import Named, RootForm, Shape
from dtsym.notation.writer import Basis, Writer
from dtsym.result.definitions import decimal
from dtsym.steps import Table
from dtsym.topics.stability.location import Location, Place, dealt_places
from dtsym.topics.stability.verdict_words import noun
from dtsym.topics.stability.working import StabilityWorking


class Behaviour(NamedTuple):
    """What a mode does, for each kind of root."""

    positive: str
    negative: str
    complex: str


_BEHAVIOUR: dict[Place, Behaviour] = {
    "inside": Behaviour("decays", "decays, alternating", "decays, oscillating"),
    "on": Behaviour("stays constant", "alternates", "oscillates steadily"),
    "outside": Behaviour("grows", "grows, alternating", "grows, oscillating"),
}


class ModeRow(NamedTuple):
    root: Math
    modulus: Math
    contribution: Math
    behaviour: str


def mode_table(working: StabilityWorking, writer: Writer) -> Table | None:
    """A row for each real root and each pair whose place does not depend on the parameters."""
    rows: list[ModeRow] = []
    for location in working.locations:
        if not location.is_open:
            rows += _rows(writer, location, _chain_length(working, location.roots))
    return (
        Table((noun(working), "modulus", "contributes", "behaviour"), tuple(map(tuple, rows)))
        if rows
        else None
    )


def _chain_length(working: StabilityWorking, roots: Roots) -> int:
    try:
        return working.block(roots)
    except UnsupportedError:  # It cancelled, so go by what is left of it.
        return max(working.source.matrix.denominator.factors.get(roots, 0), 1)


def _rows(writer: Writer, location: Location, size: int) -> Iterator[ModeRow]:
    """For one factor, whose longest Jordan chain has this `size`."""
    form = writer.form(location.roots)
    if location.roots.is_zero:
        yield _delay_row(writer.index, size)
        return
    if location.counts is None and location.method not in ("root", "modulus"):
        return
    # The cosine stands for its conjugate pair.
    shapes = [shape for shape in form.separate_shapes if shape.wave != "sin"]
    values = _approximations(form, shapes) if location.counts else [None] * len(shapes)
    weights = [2 if shape.wave else 1 for shape in shapes]
    places = (
        dealt_places(location.counts, values, weights) if location.counts else [location.place] * len(shapes)
    )
    root: Math
    for shape, value, place in zip(shapes, values, places, strict=True):
        contribution = _contribution(writer, location.roots, shape, size)
        if isinstance(form, Named) and value is not None:
            root, modulus = relation(shape.root, "≈", decimal(value)), decimal(abs(value))
        else:
            root, modulus = _exact_root(writer, shape), _exact_modulus(location, shape)
        if value is not None and writer.notation.decimals and not sp.S(writer.value(modulus)).is_Rational:
            modulus = decimal(abs(value))
        yield ModeRow(
            root, 1 if place == "on" else modulus, contribution, _behaviour(place, size, shape, value)
        )


def _delay_row(k: sp.Expr, size: int) -> ModeRow:
    impulses: list[Math] = [Sample("delta", k - n) for n in range(size)]
    if size > 2:
        impulses = [impulses[0], ELLIPSIS, impulses[-1]]
    return ModeRow(0, 0, listing(*impulses), f"vanishes after {size} step{'s' if size > 1 else ''}")


def _exact_root(writer: Writer, shape: Shape) -> Math:
    if shape.wave:
        return listing(shape.root, shape.root.xreplace({sp.I: -sp.I}))
    return listing(written(shape.base, writer.notation))


def _exact_modulus(location: Location, shape: Shape) -> Math:
    return abs(shape.base.expr) if location.square is None else sp.sqrt(location.square)


def _contribution(writer: Writer, roots: Roots, shape: Shape, size: int) -> Math:
    """The power of the root, or its cosine and sine; then the same with the highest power of k."""
    partners = (
        each
        for each in writer.form(roots).separate_shapes
        if each is shape or (shape.wave and each.angle == shape.angle)
    )
    lowest = [writer.function(Basis(roots, each, 0)) for each in partners]
    if size <= 1:
        return listing(*lowest)
    between = [ELLIPSIS] if size > 2 else []
    highest = [times(power(writer.index, size - 1), function) for function in lowest]
    return listing(*lowest, *between, *highest)


def _behaviour(place: Place, size: int, shape: Shape, value: Numeric | None) -> str:
    behaviour = _BEHAVIOUR["outside" if place == "on" and size > 1 else place]
    if shape.wave or (value is not None and mp.im(value)):
        return behaviour.complex
    return behaviour.negative if value is not None and value.real < 0 else behaviour.positive


def _approximations(form: RootForm, shapes: list[Shape]) -> list[Numeric]:
    if isinstance(form, Named) and form.family.formulas is None:
        return list(form.family.approximations or ())
    exact = form.family.formulas if isinstance(form, Named) else [shape.root for shape in shapes]
    return [numeric(root, 50) for root in exact or ()]
