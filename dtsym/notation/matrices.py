"""Writes matrices: constant ones with their denominator outside, sequences by entry or by mode."""

from collections.abc import Iterable
from typing import TypeAlias

import sympy as sp

from dtsym.algebra.product import Product, common_factor
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Onset, Sequence
from dtsym.notation.choices import Notation
from dtsym.notation.coefficients import Term, added, collected, is_plain, polynomial_terms, written
from dtsym.notation.memory import remembered
from dtsym.notation.nodes import Choice, Factors, Grid, Math, Sample, grid, plus, times
from dtsym.notation.root_forms import Shape
from dtsym.notation.values import summed_over
from dtsym.notation.writer import Writer

_Amplitude: TypeAlias = tuple[sp.Expr, list[Product]]  # a variable, and descending coefficients


def pulled_out(factors: Iterable[Product], notation: Notation) -> Product:
    """The factor that goes in front of a matrix with these entries, or coefficients of entries."""
    kept = [factor for factor in factors if factor]
    if len(kept) < 2:
        return Product()
    common = common_factor(kept)
    if notation.rounded_forms:
        kept = [Product(powers={b: n for b, n in f.powers.items() if not b.is_number}) for f in kept]
        common = common_factor(kept)
    # A denominator comes out only if it simplifies most of the entries.
    powers = {
        base: n for base, n in common.powers.items() if 2 * sum(base in f.powers for f in kept) > len(kept)
    }
    fractions = sum(not is_plain(factor.number, notation) for factor in kept)
    is_neat = common.number.q <= min(10**4, max(12, *(f.number.q for f in kept))) and all(
        base in powers or not base.is_number for factor in kept for base in factor.powers
    )
    has_fractions = 2 * fractions >= len(kept) and fractions > 1 and is_neat
    return Product(common.number if has_fractions or (powers and fractions and is_neat) else sp.S.One, powers)


def _in_front(factor: Product, basis: Math, matrix: Grid, notation: Notation) -> Math:
    return times(written(Term(factor, 1, basis), notation), matrix)


def product_matrix(rows: list[list[Product]], notation: Notation, basis: Math = 1) -> Math:
    common = pulled_out((entry for row in rows for entry in row), notation)
    return _in_front(
        common, basis, grid([written(entry / common, notation) for entry in row] for row in rows), notation
    )


def matrix_product(*matrices: Math) -> Math:
    """The product, with any scalar that stands before a matrix moved to the front."""
    split = [each.parts if isinstance(each, Factors) else (each,) for each in matrices]
    return times(*(scalar for parts in split for scalar in parts[:-1]), *(parts[-1] for parts in split))


@remembered
def sequence_matrix(writer: Writer, rows: list[list[Sequence]], start: int | None = 0) -> Math:
    """The best form for a matrix of sequences, with a narrower one to fall back on."""
    if start is None:
        return grid([writer.sequence(entry, None) for entry in row] for row in rows)
    seen = [[entry.seen_from(start) for entry in row] for row in rows]
    by_mode = mode_sum(writer, seen)
    if sum(bool(entry.breaks) for row in seen for entry in row) > 1:
        writer = writer.in_terms_of(writer.index)
        writer.keeps_delays = True  # so that the entries agree
    factors = {mode.roots for row in seen for entry in row for mode in entry.modes}
    is_rounded = writer.notation.rounded_forms
    terms = sum(mode.roots.degree if is_rounded else 1 for row in seen for e in row for mode in e.modes)
    is_crowded = min(len(rows), len(rows[0])) > 2 and terms > 2 * len(rows) ** 2
    if is_crowded or any(shape.family for roots in factors for shape in writer.form(roots).shapes):
        return plus(*by_mode)
    if len(rows) == 1 or len(rows[0]) == 1:
        by_entry: Math = grid([writer.sequence(entry, start) for entry in row] for row in rows)
    else:
        # With a^k in front, k·a^(k-1) would leave k/a behind.
        is_divided = any(
            mode.amplitude.degree and not writer.field.is_number(mode.roots.polynomial[0])
            for row in seen
            for entry in row
            for mode in entry.modes
        )
        by_entry = by_mode[0] if len(by_mode) == 1 and not is_divided else _by_entry(writer, seen)
    return Choice((by_entry, plus(*by_mode))) if len(by_mode) > 1 else by_entry


def _by_entry(writer: Writer, rows: list[list[Sequence]]) -> Math:
    notation, entries = writer.notation, [entry for row in rows for entry in row]
    keys = {(mode.roots, mode.onset) for entry in entries for mode in entry.modes}
    envelope: Math = 1
    if len(keys) == 1 and not any(entry.breaks for entry in entries) and not writer.phase:
        shapes = writer.form(next(iter(keys))[0]).shapes
        if len(shapes) == 2 and shapes[0].wave:
            envelope = writer.envelope(shapes[0], writer.index)
    terms = [
        [writer.terms(entry) if envelope == 1 else _waves(writer, entry) for entry in row] for row in rows
    ]
    # Where an entry holds a bracket of waves, its own fractions stay inside that bracket.
    is_nested = envelope == 1 and any(writer.form(roots).shapes[0].wave for roots, _ in keys)
    common = pulled_out(
        (term.factor for row in terms for entry in row for term in entry if not is_nested), notation
    )
    matrix = grid(
        [written(collected((term.divided(common) for term in entry), notation), notation) for entry in row]
        for row in terms
    )
    return _in_front(common, envelope, matrix, notation)


def _waves(writer: Writer, entry: Sequence) -> list[Term]:
    return [wave for mode in entry.modes for wave in writer.waves(writer.form(mode.roots).shapes, mode)]


def mode_sum(writer: Writer, rows: list[list[Sequence]]) -> list[Math]:
    """One term for each mode and impulse: a scalar function times a matrix of polynomials."""
    entries, terms = [entry for row in rows for entry in row], list[Math]()
    modes = [mode for entry in entries for mode in entry.modes]
    onsets: list[Onset] = [None, *sorted({mode.onset for mode in modes if mode.onset is not None})]
    for onset in onsets:
        own = []
        for roots in writer.ordered(dict.fromkeys(mode.roots for mode in modes if mode.onset == onset)):
            for shape in writer.form(roots).shapes:
                amplitudes = [[_amplitude(writer, e, roots, onset, shape) for e in row] for row in rows]
                if any(c for row in amplitudes for _, amplitude in row for c in amplitude):
                    own.append(_mode_term(writer, shape, onset, amplitudes))
        switch = 1 if onset is None else Sample("step", writer.time(onset))
        is_shared = onset is not None and terms and len(own) > 1
        terms += [times(plus(*own), switch)] if is_shared else [times(term, switch) for term in own]
    places = sorted({at for entry in entries for at in entry.impulses})
    return terms + [_impulse_term(writer, rows, at) for at in places]


def _amplitude(writer: Writer, entry: Sequence, roots: Roots, onset: Onset, shape: Shape) -> _Amplitude:
    """The polynomial that multiplies this shape in one entry."""
    own = (writer.amplitude(shape, m) for m in entry.modes if (m.roots, m.onset) == (roots, onset))
    return next(own, (writer.index, []))


def _mode_term(writer: Writer, shape: Shape, onset: Onset, amplitudes: list[list[_Amplitude]]) -> Math:
    notation, time = writer.notation, writer.time(onset)
    common = pulled_out((c for row in amplitudes for _, amplitude in row for c in amplitude), notation)
    matrix = grid(
        [added(polynomial_terms([c / common for c in amplitude], k), notation) for k, amplitude in row]
        for row in amplitudes
    )
    factor, shift = writer.absorbed(common, shape)
    basis = times(writer.envelope(shape, writer.time((onset or 0) - shift)), writer.wave(shape, time))
    term = _in_front(factor, basis, matrix, notation)
    return term if shape.family is None else summed_over(shape.family, term)


def _impulse_term(writer: Writer, rows: list[list[Sequence]], at: int) -> Math:
    field = writer.field
    heights = [[field.product(entry.impulses.get(at, field.zero)) for entry in row] for row in rows]
    return product_matrix(heights, writer.notation, Sample("delta", writer.time(at)))


def scalar_or_matrix(matrix: sp.ImmutableMatrix) -> Math:
    return matrix[0, 0] if matrix.shape == (1, 1) else matrix
