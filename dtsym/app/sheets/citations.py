"""Working that an earlier part has shown is cited, and not shown again."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import Any

import sympy as sp

from dtsym.app.sheets.entries import SheetEntry
from dtsym.app.sheets.givens import items_of
from dtsym.checking.wording import joined
from dtsym.notation.nodes import Grid, Listing, Math, Relation, listing
from dtsym.notation.values import length_of
from dtsym.steps import Block, Step, say, step

_LONGEST_RECALLED = 150  # as `length_of` counts


class Citations:
    def __init__(self) -> None:
        self._shown: dict[str, list[Step]] = {}

    def applied(self, letter: str, steps: Iterable[Step], origin: SheetEntry | None) -> tuple[Step, ...]:
        """A part's steps, with each known run as one step. `origin` is the part that made its system."""
        own = list(steps)
        sources = list(map(self._source, own))
        # The derivation of the system comes first, though perhaps with other letters.
        made = [each.title for each in self._shown.get(origin.letter, [])] if origin else []
        if origin and [each.title for each in own[: len(made)]] == made:
            sources[: len(made)] = [origin.letter] * len(made)
        cited: list[Step] = []
        for is_known, run in groupby(zip(sources, own, strict=True), lambda pair: bool(pair[0])):
            letters, members = zip(*run, strict=True)
            cited += [_citation(letters, members)] if is_known else members
        self._shown[letter] = own
        return tuple(cited)

    def _source(self, later: Step) -> str:
        """A step that ended a derivation has its conclusion added when more follows."""
        for letter, steps in self._shown.items():
            last = steps[-1].content if steps else ()
            if later in steps or (last and last in (later.content[:-1], later.content[:-2])):
                return letter
        return ""


def _citation(letters: Iterable[str], steps: Sequence[Step]) -> Step:
    """What the last of them found is recalled, and any matrices that the others named."""
    heading = "From " + joined(f"({letter})" for letter in sorted(set(letters)))
    first, final = (f"“{each.title}”" for each in (steps[0], steps[-1]))
    span = f"The steps {first} to {final} apply" if steps[1:] else f"The step {first} applies"
    *before, last = [line for each in steps if (line := _finding(each.content)) is not None] or [None]
    if last is None or length_of(last) > _LONGEST_RECALLED:
        return step(heading, say("{} here too.", span))
    named = (line for line in before if _names_matrices(line) and length_of(line) <= _LONGEST_RECALLED)
    return step(heading, say("{} here too, with the result", span), *named, last)


def _finding(content: Iterable[Block]) -> Math | None:
    """The last displayed line, with each chain cut to its two ends."""
    lines = [block for block in content if isinstance(block, Relation | Listing)]
    return listing(*map(_ends, items_of(lines[-1]))) if lines else None


def _names_matrices(line: Any) -> bool:
    first = items_of(line)[0]
    if not isinstance(first, Relation) or not isinstance(first.sides[0], sp.Symbol):
        return False
    return isinstance(getattr(first.sides[-1], "looks", first.sides[-1]), Grid | sp.MatrixBase)


def _ends(chain: Math) -> Math:
    if not isinstance(chain, Relation) or set(chain.signs) - {"=", "≈"}:
        return chain
    return Relation((chain.sides[0], chain.sides[-1]), ("≈" if "≈" in chain.signs else "=",))
