"""Writes the partial fractions in s of a waveform, and the transform pairs that invert them."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.roots import Roots
from dtsym.algebra.transform import Rational
from dtsym.notation.coefficients import Term, written
from dtsym.notation.matrices import pulled_out
from dtsym.notation.nodes import Math, grid, listing, over, plus, power, relation, times
from dtsym.solvers.transforms.fractions import numerator_term, under_one_bar
from dtsym.steps import Block, say
from dtsym.systems.sampled.waveforms import Waveform, Waveforms, inverse_laplace, mode_laplace, s, t
from dtsym.systems.sampled.writer import DampedPair, TimeWriter

Place = tuple[Roots, int]  # a factor of the denominator, and its power


def partial_fractions(writer: TimeWriter, rows: Waveforms) -> Math:
    """For a matrix, each fraction multiplies a constant matrix."""
    field, tops = writer.field, [[_numerators(entry) for entry in row] for row in rows]
    if len(rows) == len(rows[0]) == 1:
        impulses = rows[0][0].impulses
        whole = [times(writer.constant(impulses[n]), power(s, n)) for n in reversed(impulses)]
        fractions = (
            under_one_bar(writer, numerator_term(writer, tops[0][0][place], s), _denominator(writer, place))
            for place in _places(writer, rows)
        )
        return plus(*whole, *fractions)
    terms = []
    for place in _places(writer, rows):
        for degree in reversed(range(place[0].degree)):
            entries = [
                [field.product(top[place][degree] if place in top else field.zero) for top in row]
                for row in tops
            ]
            if any(entry for row in entries for entry in row):
                common = pulled_out((entry for row in entries for entry in row), writer.style)
                matrix = grid([written(entry / common, writer.style) for entry in row] for row in entries)
                fraction = under_one_bar(writer, Term(common, power(s, degree)), _denominator(writer, place))
                terms.append(times(fraction, matrix))
    return plus(*terms)


def transform_pairs(writer: TimeWriter, rows: Waveforms) -> Iterator[Block]:
    """The entries of a table of transforms that these partial fractions need."""
    field, pairs = writer.field, []
    if any(entry.impulses for row in rows for entry in row):
        pairs.append(relation(1, "↔", sp.DiracDelta(t)))
    places = _places(writer, rows)
    for roots, count in places:
        for top in _table_numerators(writer, roots, count):
            waveform = inverse_laplace(Rational(top, Poles(field, {roots: count})))
            fraction = over(writer.polynomial(top, s), _denominator(writer, (roots, count)))
            pairs.append(relation(fraction, "↔", writer.matrix([[waveform]])))
    if pairs:
        yield say("The transform pair needed is" if len(pairs) == 1 else "The transform pairs needed are")
        yield listing(*pairs)
    if any(roots.degree > 2 for roots, _ in places):
        yield say("A factor of higher degree is split over its roots, each of which gives an exponential.")


def _table_numerators(writer: TimeWriter, roots: Roots, count: int) -> list[Polynomial]:
    field = writer.field
    if roots.degree > 2:
        return []
    shifted = [field.polynomial([field.one, roots.polynomial[1] / 2])] if roots.degree == 2 else []
    return [*shifted, field.polynomial([field.one])]


def _places(writer: TimeWriter, rows: Waveforms) -> list[Place]:
    found = {place for row in rows for entry in row for place in _numerators(entry)}
    factors = writer.ordered({roots for roots, _ in found})
    return sorted(found, key=lambda place: (factors.index(place[0]), -place[1]))


def _numerators(waveform: Waveform) -> dict[Place, Polynomial]:
    tops = {}
    for mode in waveform.modes:
        rest = mode_laplace(waveform.field, mode).top
        for count in range(mode.amplitude.degree + 1, 0, -1):
            rest, tops[mode.roots, count] = divmod(rest, mode.roots.polynomial)
    return {place: top for place, top in tops.items() if top}


def _denominator(writer: TimeWriter, place: Place) -> Math:
    """A complex pair has its square completed, as tables have it."""
    roots, count = place
    form = writer.form(roots)
    if not isinstance(form, DampedPair) or not form.centre:
        return writer.factors({roots: count}, s)
    shifted = writer.factors({writer.field.root(form.centre): 2}, s)
    return power(plus(shifted, writer.constant(-form.spread)), count)
