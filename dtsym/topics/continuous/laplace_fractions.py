"""Writes the partial fractions in s of a waveform, and the transform pairs that invert them."""

from collections.abc import Callable, Iterator
from functools import partial

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.partial_fractions import PartialFraction, from_centre, split
from dtsym.algebra.poles import Poles
from dtsym.algebra.product import Product
from dtsym.algebra.rational import Rational
from dtsym.algebra.roots import Roots
from dtsym.notation.coefficients import Term, written
from dtsym.notation.matrices import pulled_out
from dtsym.notation.nodes import Math, grid, listing, plus, power, relation, times
from dtsym.notation.quotients import under_one_bar
from dtsym.notation.root_forms import Named, Shape
from dtsym.steps import Block, say
from dtsym.topics.continuous.time_writer import DampedPair, TimeWriter
from dtsym.topics.continuous.waveforms import Waveform, Waveforms, inverse_laplace, mode_laplace, s, t

_PAIRS_ON_A_LINE = 3


def partial_fractions(writer: TimeWriter, rows: Waveforms) -> Math:
    """For a matrix, each fraction multiplies a constant matrix."""
    is_scalar = len(rows) == len(rows[0]) == 1
    terms = [times(writer.constant(c), power(s, n)) for n, c in reversed(rows[0][0].impulses.items())]
    for entry_of, entries in _expansion(writer, rows):
        common = (
            entries[0][0] if is_scalar else pulled_out((e for row in entries for e in row), writer.notation)
        )
        matrix = grid([written(entry / common, writer.notation) for entry in row] for row in entries)
        terms.append(times(entry_of(common), 1 if is_scalar else matrix))
    return plus(*terms)


def transform_pairs(writer: TimeWriter, rows: Waveforms) -> Iterator[Block]:
    """The entries of a table of transforms that these partial fractions need."""
    field, fractions = writer.field, _fractions(writer, rows)
    simple: list[Math] = (
        [relation(1, "↔", sp.DiracDelta(t))] if any(e.impulses for row in rows for e in row) else []
    )
    quadratic: dict[tuple[Roots, int], list[Math]] = {}
    for fraction in fractions:
        if shapes := _rounded_shapes(writer, fraction, fractions):
            for shape in shapes:
                in_time = times(writer.envelope(shape, t), writer.wave(shape, t))
                pair = relation(_of_shape(writer, shape, Product()), "↔", in_time)
                (quadratic.setdefault((fraction.roots, 1), []) if shape.wave else simple).append(pair)
        if _is_split(writer, fraction.roots, fractions) or fraction.roots.degree > 2:
            continue
        waveform = inverse_laplace(Rational(fraction.top, Poles(field, fraction.factors)))
        pair = relation(_written(writer, fraction, Product()), "↔", writer.matrix([[waveform]]))
        if fraction.roots.degree == 1:
            simple.append(pair)
        else:
            quadratic.setdefault((fraction.roots, fraction.order), []).append(pair)
    lines = [simple[at : at + _PAIRS_ON_A_LINE] for at in range(0, len(simple), _PAIRS_ON_A_LINE)]
    if lines := [*lines, *quadratic.values()]:
        yield say(
            "The transform pair needed is" if sum(map(len, lines)) == 1 else "The transform pairs needed are"
        )
        yield from (listing(*line) for line in lines)
    if any(each.roots.degree > 2 and not _is_split(writer, each.roots, fractions) for each in fractions):
        yield say("A factor of higher degree is split over its roots, each of which gives an exponential.")


def _expansion(
    writer: TimeWriter, rows: Waveforms
) -> Iterator[tuple[Callable[[Product], Math], list[list[Product]]]]:
    """Each fraction as a function of its weight, with its weights in the entries."""
    field, fractions = writer.field, _fractions(writer, rows)
    weights = [[_weights(entry) for entry in row] for row in rows]
    for fraction in fractions:
        roots = fraction.roots
        for shape in _rounded_shapes(writer, fraction, fractions):
            entries = [[_weight(entry, roots, shape) for entry in row] for row in rows]
            if any(map(any, entries)):
                yield partial(_of_shape, writer, shape), entries
        if not _is_split(writer, roots, fractions):
            entries = [[field.product(each.get(fraction, field.zero)) for each in row] for row in weights]
            yield partial(_written, writer, fraction), entries


def _is_split(writer: TimeWriter, roots: Roots, fractions: list[PartialFraction]) -> bool:
    """In decimals, a simple factor that is not a complex pair is split over its roots."""
    if not writer.notation.rounded_forms or roots.degree == 1:
        return False
    is_simple = all(each.order == 1 for each in fractions if each.roots is roots)
    return not isinstance(writer.form(roots), DampedPair | Named) and is_simple


def _rounded_shapes(
    writer: TimeWriter, fraction: PartialFraction, fractions: list[PartialFraction]
) -> list[Shape]:
    """The shapes that stand in for all the fractions over a split factor, given at the first of them."""
    roots = fraction.roots
    is_first = fraction == next(each for each in fractions if each.roots is roots)
    return writer.form(roots).shapes if is_first and _is_split(writer, roots, fractions) else []


def _weight(waveform: Waveform, roots: Roots, shape: Shape) -> Product:
    weights = (shape.coefficient(mode.amplitude[0]) for mode in waveform.modes if mode.roots is roots)
    return next(weights, Product(sp.S.Zero))


def _of_shape(writer: TimeWriter, shape: Shape, weight: Product) -> Math:
    """`weight` times the transform of e^(σt), or of its product with cos ωt or sin ωt."""
    moved = plus(s, -shape.base.expr)
    if shape.wave is None:
        return under_one_bar(writer, Term(weight), moved)
    top = Term(weight, moved) if shape.wave == "cos" else Term(weight * Product.of(shape.angle))
    return under_one_bar(writer, top, plus(power(moved, 2), shape.angle**2))


def _fractions(writer: TimeWriter, rows: Waveforms) -> list[PartialFraction]:
    found = {fraction for row in rows for entry in row for fraction in _weights(entry)}
    factors = writer.ordered({fraction.roots for fraction in found})
    return sorted(found, key=lambda each: (factors.index(each.roots), -each.order, -each.top.degree))


def _weights(waveform: Waveform) -> dict[PartialFraction, Element]:
    weights: dict[PartialFraction, Element] = {}
    for mode in waveform.modes:
        for fraction in split(mode_laplace(waveform.field, mode).top, mode.roots, mode.amplitude.degree + 1):
            weights |= fraction.centred()
    return weights


def _written(writer: TimeWriter, fraction: PartialFraction, weight: Product) -> Math:
    """A complex pair has its square completed, as tables have it."""
    roots, form = fraction.roots, writer.form(fraction.roots)
    bottom = writer.factors({roots: 1}, s)
    if isinstance(form, DampedPair):
        bottom = plus(power(writer.polynomial(from_centre(roots), s), 2), writer.constant(-form.spread))
    return under_one_bar(
        writer, Term(weight, writer.polynomial(fraction.top, s)), power(bottom, fraction.order)
    )
