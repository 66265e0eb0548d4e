"""Writes sums of rational terms in z, and sequences with a left-sided part."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.poles import Poles
from dtsym.algebra.rational import Rational, total
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Sequence
from dtsym.notation.coefficients import Term, added, collected, written
from dtsym.notation.nodes import Math, Node, Quotient, Sample, is_number, over, plus, power, times
from dtsym.notation.quotients import written_fraction
from dtsym.notation.writer import Writer
from dtsym.steps import Table
from dtsym.topics.transforms.expansions import LONGEST_COMBINED, separated


def sided_formula(writer: Writer, right_sided: Sequence, left: Collection[Roots]) -> Math:
    """The formula for every index, once the modes with roots in `left` are turned to face left."""
    field = writer.field
    kept = [mode for mode in right_sided.modes if mode.roots not in left]
    parts = [writer.as_it_stands(Sequence(field, kept, right_sided.impulses.items()))]
    turned = -Sequence(field, [mode for mode in right_sided.modes if mode.roots in left])
    for edge in turned.breaks:
        term = collected(writer.mode_terms(m for m in turned.modes if m.onset == edge), writer.notation)
        switch = Sample("step", edge - 1 - writer.index)
        parts.append(written(replace(term, basis=times(term.basis, switch)), writer.notation))
    return plus(*parts)


def counter_for(writer: Writer) -> sp.Symbol:
    """The letter that a sum runs over: k beside an index printed as n, and otherwise m."""
    notation, index = writer.notation, str(writer.index)
    return writer.names.reserve(
        *([notation.letter("k")] if notation.letter(index) == "n" else []), "m", "l", "r"
    )


def entry_heading(name: str, at: int, width: int) -> tuple[str, str]:
    """The title of the step for one entry of a matrix, and the name of that entry."""
    i, j = at // width + 1, at % width + 1
    return (f"Entry ({i}, {j})", f"{name}_{i}{j}") if width > 1 else (f"Entry {i}", f"{name}_{i}")


def terms_table(writer: Writer, rows: Iterable[tuple[Math, Sequence]], indices: Collection[int]) -> Table:
    cells = ((label, *(writer.constant(x.at(n)) for n in indices)) for label, x in rows)
    return Table((writer.index, *indices), tuple(cells))


def written_term(writer: Writer, term: Rational, z: sp.Symbol) -> Math:
    term = term.reduced()
    if not term.poles.degree:
        return written_powers(writer, separated(writer.field, [term])[0].impulses, z)
    return written_fraction(writer, *term.as_fraction(), z)


def written_powers(writer: Writer, heights: dict[int, Element], z: sp.Symbol) -> Math:
    """The sum of height · z^-index."""
    terms = (Term(writer.field.product(height), 1, power(z, -at)) for at, height in heights.items())
    return added(terms, writer.notation, positive_first=False)


def written_terms(writer: Writer, terms: Iterable[Rational], z: sp.Symbol) -> Math:
    """Term by term, with those that differ only in their delay drawn together: (1 - z^-9)·z/(z - 1)."""
    field, listed = writer.field, [term for term in terms if term.top]
    alike: dict[Any, list[Rational]] = {}
    order = writer.ordered(dict.fromkeys(roots for term in listed for roots in term.poles.factors))

    def place(term: Rational) -> tuple[int, bool, int]:
        is_negative = bool(field.product(term.top.leading).number < 0)
        return abs(term.delay), is_negative, min(map(order.index, term.poles.factors))

    for term in sorted((term for term in listed if term.poles.degree), key=place):
        alike.setdefault((frozenset(term.poles.factors.items()), term.top.monic()), []).append(term)
    parts = []
    for first, *later in alike.values():
        ratios = [(term.delay - first.delay, term.top.leading / first.top.leading) for term in later]
        delays = Sequence(field, (), [(0, field.one), *ratios]).impulses
        shifts, fraction = written_powers(writer, delays, z), written_term(writer, first, z)
        if isinstance(fraction, Quotient) and is_number(fraction.top, 1):
            shifts, fraction = 1, over(shifts, fraction.bottom)
        parts.append(times(shifts, fraction))
    powers = separated(field, [term for term in listed if not term.poles.degree])[0]
    return plus(written_powers(writer, powers.impulses, z), *parts)


def written_sum(writer: Writer, terms: list[Rational], z: sp.Symbol) -> Math:
    """Term by term or over one denominator, whichever is shorter."""
    apart = written_terms(writer, terms, z)
    factors = {roots: n for term in terms for roots, n in term.poles.factors.items()}
    delays = [term.delay for term in terms]
    degree = Poles(writer.field, factors).degree
    if len(terms) < 2 or not degree or degree + max(delays) - min(delays) > LONGEST_COMBINED:
        return apart
    return min(written_term(writer, total(writer.field, terms), z), apart, key=_length)


def _length(formula: Any) -> int:
    if isinstance(formula, Node):
        return _length(tuple(vars(formula).values()))
    if isinstance(formula, tuple):
        return sum(map(_length, formula))
    if isinstance(formula, sp.Rational):
        return 1 + int(formula.p * formula.q).bit_length() // 6
    return 1 + sum(map(_length, formula.args)) if isinstance(formula, sp.Basic) else 1
