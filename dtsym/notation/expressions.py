"""The SymPy value of a matrix of sequences, built without the choices that only print needs."""

from functools import cache

import sympy as sp

from dtsym.algebra.assembly import impulse, matrix_from, power_of, product_of, step, sum_of
from dtsym.algebra.sequence import Mode, Onset, Sequence
from dtsym.notation.root_forms import Shape
from dtsym.notation.values import root_sum
from dtsym.notation.writer import Writer


def matrix_value(writer: Writer, rows: list[list[Sequence]], start: int | None) -> sp.ImmutableMatrix:
    """With parameters, it is the value of what is written, since that decides what it divides by."""
    field, entries = writer.field, [entry for row in rows for entry in row]
    is_styled = writer.phase or writer.notation.rounded_forms
    is_plain = not field.tower.transcendentals and not any(root.has(sp.I) for root in field.tower.roots)
    if is_styled or not is_plain or start is None:
        values = [writer.value(writer.sequence(entry, start)) for entry in entries]
    else:
        values = _plain_values(writer, [entry.seen_from(start) for entry in entries])
    return matrix_from(len(rows), len(rows[0]), values)


def _plain_values(writer: Writer, entries: list[Sequence]) -> list[sp.Expr]:
    """Each coefficient times its function of time, which is built once for all the entries."""

    @cache
    def function(shape: Shape, onset: Onset) -> list[sp.Expr]:
        time = writer.time(onset)
        parts = writer.envelope(shape, time), writer.wave(shape, time)
        return [writer.value(part) for part in parts if part != 1]

    def term(mode: Mode, shape: Shape) -> sp.Expr:
        time, coefficients = writer.time(mode.onset), reversed(mode.amplitude.coefficients)
        values = [shape.coefficient(c).expr for c in coefficients]
        if len(values) > 1:
            values[1:] = [product_of([c, power_of(time, n)]) for n, c in enumerate(values[1:], 1) if c]
        amplitude = sum_of(values) if len(values) > 1 else values[0]
        if amplitude is sp.S.Zero:
            return amplitude
        factors = function(shape, mode.onset)
        if shape.family:
            factors = [root_sum(shape.family.poly, shape.root, product_of([amplitude, *factors]))]
        else:
            factors = [writer.value(amplitude) if writer.names.families else amplitude, *factors]
        return product_of(factors if mode.onset is None else [*factors, step(time)])

    def value(entry: Sequence) -> sp.Expr:
        heights = entry.impulses.items()
        terms = [product_of([writer.field.expr(h), impulse(writer.time(at))]) for at, h in heights]
        return sum_of(terms + [term(mode, s) for mode in entry.modes for s in shapes[mode.roots]])

    # In the page's order, since roots and angles get their letters as they are met.
    factors = writer.ordered(dict.fromkeys(mode.roots for entry in entries for mode in entry.modes))
    shapes = {roots: writer.form(roots).shapes for roots in factors}
    return list(map(value, entries))
