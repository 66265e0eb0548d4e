"""The closing check of a derivation: the first terms by iteration, beside those of the formula."""

from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING

from dtsym.algebra.domain import Element
from dtsym.notation.nodes import Math, equals, grid, listing
from dtsym.notation.values import at_index
from dtsym.steps import Block, Table, say

if TYPE_CHECKING:
    from dtsym.result.sequence import SequenceResult

_LONGEST_VALUE = 22


def first_terms_check(result: "SequenceResult", iterated: Iterator[list[Element]]) -> list[Block]:
    field, start, width = result.writer.field, result.start or 0, len(result.rows[0])
    order = max(sum(mode.order for mode in entry.modes) + len(entry.impulses) for entry in result.entries)
    terms: dict[int, list[Element]] = {}
    for time, values in enumerate(islice(iterated, 3 if width > 1 else min(max(order + 1, 4), 8)), start):
        if len(terms) >= 2 and max(map(field.size, values)) > _LONGEST_VALUE:
            break
        if values != [entry.at(time) for entry in result.entries]:
            raise AssertionError(f"the closed form disagrees with iteration at index {time + result.origin}")
        terms[time] = values
    if not terms:
        return []
    written = {
        time + result.origin: list(map(result.writer.constant, values)) for time, values in terms.items()
    }
    sentence = say("Working step by step gives these first terms, and the formula gives the same.")
    if width == 1:
        rows = [
            (label, *(values[at] for values in written.values()))
            for at, label in enumerate(result.entry_labels())
        ]
        return [sentence, Table((result.index, *written), tuple(rows))]
    matrices: list[Math] = [
        equals(at_index(result.label, result.index, index), grid(zip(*[iter(values)] * width, strict=True)))
        for index, values in written.items()
    ]
    return [sentence, listing(*matrices)]
