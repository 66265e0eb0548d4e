"""The closing check of a derivation: the first terms by iteration, beside those of the formula."""

from collections.abc import Iterator
from itertools import islice

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.sequence import Sequence
from dtsym.notation.nodes import BigOperator, Math, Power, equals, in_rows, listing
from dtsym.notation.values import at_index
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Table, say

_LONGEST_VALUE = 22
_MOST_TERMS = 9
_WAYS: dict[type, str] = {BigOperator: "Adding term by term", Power: "Direct multiplication"}


def first_terms_check(
    writer: Writer,
    label: Math,
    entry_labels: list[Math],
    rows: list[list[Sequence]],
    index: sp.Symbol,
    iterated: Iterator[list[Element]],
    start: int,
) -> list[Block]:
    """`iterated` gives the entries of `rows` at `start`, `start` + 1, … of the writer's time."""
    field, width = writer.field, len(rows[0])
    origin = sp.S.Zero if index == writer.index else index - writer.index
    entries = [entry for row in rows for entry in row]
    order = max(sum(mode.order for mode in entry.modes) + len(entry.impulses) for entry in entries)
    terms: dict[int, list[Element]] = {}
    count = 3 if width > 1 else min(max(order + 1, 4, 3 - start), 8)
    # The terms go on past a switch, if that is near.
    switches = (at - start + 3 for entry in entries for at in entry.breaks if width == 1)
    count = max([count, *(needed for needed in switches if needed <= _MOST_TERMS)])
    # A sum of matrices is empty at first, and that says nothing.
    skipped = int(width > 1 and isinstance(label, BigOperator))
    for time, values in islice(enumerate(iterated, start), skipped, skipped + count):
        if len(terms) >= 2 and max(map(field.size, values)) > _LONGEST_VALUE:
            break
        if values != [entry.at(time) for entry in entries]:
            raise AssertionError(f"the closed form disagrees with iteration at index {time + origin}")
        terms[time] = values
    if not terms:
        return []
    written = {time + origin: list(map(writer.constant, values)) for time, values in terms.items()}
    sentence = say(f"{_WAYS.get(type(label), 'Iteration')} gives these values, and the formula agrees.")
    if width == 1:
        lines = zip(entry_labels, *written.values(), strict=True)
        return [sentence, Table((index, *written), tuple(lines))]
    matrices: list[Math] = [
        equals(at_index(label, index, place), in_rows(values, width)) for place, values in written.items()
    ]
    return [sentence, listing(*matrices)]
