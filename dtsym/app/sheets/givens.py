"""Finds what the parts of a problem share, and states it once."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Call, Listing, Math, Node, Relation, Sample, listing
from dtsym.notation.values import symbols_in
from dtsym.render import block_line, formula_text
from dtsym.steps import Block, Figure, Sentence, Step, Table, say

_ZERO = re.compile(r"[^=]+ = [\[\]0,; ]+")


@dataclass(frozen=True)
class WholeQuestion:
    """A part's whole question, as it would stand alone. `own` has the values that it did not inherit."""

    blocks: tuple[Block, ...]
    notation: Notation
    own: frozenset[tuple[str, str]]

    def rows(self) -> Iterator[dict[str, Any]]:
        """Each displayed line, as its formulas by their text."""
        for block in self.blocks:
            if isinstance(block, Table):
                yield {block_line(block, self.notation): block}
            elif is_display(block):
                yield {self.text_of(item): item for item in items_of(block)}

    def text_of(self, item: Math) -> str:
        """x(k + 1) = A x(k) is the same model with or without its B u(k)."""
        is_model = isinstance(item, Relation) and any(
            not s.is_commutative for s in symbols_in(item.sides[1:])
        )
        return formula_text(item.sides[0] if isinstance(item, Relation) and is_model else item, self.notation)

    @property
    def texts(self) -> set[str]:
        return {text for row in self.rows() for text in row}


def shared_by(parts: Sequence[WholeQuestion]) -> set[str]:
    """The problem gave all of a part that has no values of its own, and what unrelated parts share."""
    shown = {text for part in parts for text in part.texts}
    pairs = (pair for pair in combinations(parts, 2) if pair[0].own.isdisjoint(pair[1].own))
    shared = {text for first, second in pairs for text in first.texts & second.texts}
    shared |= {text for part in parts if not part.own for text in part.texts}

    def is_mere_default(text: str) -> bool:
        rivals = (other for other in shown - {text} if other.partition(" = ")[0] == text.partition(" = ")[0])
        return bool(_ZERO.fullmatch(text)) and any(rivals)

    return {text for text in shared if not is_mere_default(text)} - {"D = 0"}


def givens(parts: Sequence[WholeQuestion], shared: set[str]) -> tuple[Block, ...]:
    left, blocks, was_model = set(shared), list[Block](), False
    # The equations are those of a part that has all the shared matrices, and none of its own.
    for part in sorted(parts, key=lambda part: (-len(part.texts & shared), "D" in dict(part.own))):
        for row in part.rows():
            if items := [item for text, item in row.items() if text in left]:
                left -= row.keys()
                is_model = is_equation(items[0])
                blocks += [say("with")] if was_model and not is_model else []
                blocks.append(listing(*items))
                was_model = is_model
    opening = say("Consider the samples" if blocks and isinstance(blocks[0], Table) else "Consider")
    return (opening, *blocks) if blocks else ()


def unstated(question: Iterable[Block], statement: Iterable[Block], notation: Notation) -> tuple[Block, ...]:
    """The named values that a statement which poses the problem itself has left out."""
    said = "".join(block_line(block, notation) for block in statement).replace(" ", "")

    def is_missing(item: Math) -> bool:
        if not isinstance(item, Relation) or item.signs != ("=",) or is_equation(item):
            return False
        name, value = (formula_text(side, notation).replace(" ", "") for side in item.sides)
        is_default = _ZERO.fullmatch(formula_text(item, notation)) and name in ("D", "u(k)", "u(t)")
        return f"{name}=" not in said and not (len(value) > 3 and value in said) and not is_default

    missing = [
        item for block in question if is_display(block) for item in items_of(block) if is_missing(item)
    ]
    return (say("Here"), listing(*missing)) if missing else ()


def items_of(formula: Any) -> tuple[Math, ...]:
    return formula.parts if isinstance(formula, Listing) else (formula,)


def is_display(block: Block) -> bool:
    return not isinstance(block, Sentence | Step | Table | Figure)


def is_equation(item: Math) -> bool:
    """As against a value with its name: some other term of a sequence is in it."""
    if not isinstance(item, Relation):
        return False
    return bool([*_terms(item.sides[1:])]) or len(set(_terms(item.sides))) > 1


def _terms(part: Any) -> Iterator[Any]:
    if isinstance(part, Sample):
        is_signal = part.name not in ("step", "delta") and not isinstance(part.index, int | sp.Integer)
        yield from [part] if is_signal else []
    elif isinstance(part, Call) and len(part.name) == 1:  # x(t)
        yield part
    elif isinstance(part, Node | tuple):
        for each in part if isinstance(part, tuple) else vars(part).values():
            yield from _terms(each)
    elif isinstance(part, sp.Basic):
        yield from (term for term in part.atoms(AppliedUndef) if term.free_symbols)
