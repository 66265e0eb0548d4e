"""States once what the parts of a problem share, and words each part without it."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.notation.choices import Notation
from dtsym.notation.nodes import BigOperator, Call, Listing, Math, Node, Relation, Sample, equals, listing
from dtsym.notation.values import symbols_in
from dtsym.render import block_line, formula_text
from dtsym.steps import Block, Figure, Sentence, Step, Table, say

_JOINING = re.compile(r"(?:^|,? )(?:with|where|for|and)$")
_NOUN = re.compile(r"\b(?:system|plant|equations?|model|recurrence)$")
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


class Earlier(NamedTuple):
    letter: str
    label: Math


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
    left, blocks, was_equation = set(shared), list[Block](), False
    # The equations are those of a part that has all the shared matrices, and none of its own.
    for part in sorted(parts, key=lambda part: (-len(part.texts & shared), "D" in dict(part.own))):
        for row in part.rows():
            if items := [item for text, item in row.items() if text in left]:
                left -= row.keys()
                is_equation = _is_equation(items[0])
                blocks += [say("with")] if was_equation and not is_equation else []
                blocks.append(listing(*items))
                was_equation = is_equation
    opening = say("Consider the samples" if blocks and isinstance(blocks[0], Table) else "Consider")
    return (opening, *blocks) if blocks else ()


def unstated(question: Iterable[Block], statement: Iterable[Block], notation: Notation) -> tuple[Block, ...]:
    """The named values that a statement which poses the problem itself has left out."""
    said = "".join(block_line(block, notation) for block in statement).replace(" ", "")

    def is_missing(item: Math) -> bool:
        if not isinstance(item, Relation) or item.signs != ("=",) or _is_equation(item):
            return False
        name, value = (formula_text(side, notation).replace(" ", "") for side in item.sides)
        is_default = _ZERO.fullmatch(formula_text(item, notation)) and name in ("D", "u(k)", "u(t)")
        return f"{name}=" not in said and not (len(value) > 3 and value in said) and not is_default

    missing = [
        item for block in question if is_display(block) for item in items_of(block) if is_missing(item)
    ]
    return (say("Here"), listing(*missing)) if missing else ()


def reworded(part: WholeQuestion, shared: set[str], withheld: Mapping[str, Earlier]) -> tuple[Block, ...]:
    """`withheld` has each earlier answer that the part uses, by its `signature`."""
    blocks: list[Block] = []

    def inline(item: Any) -> tuple[Any, ...]:
        earlier = None if isinstance(item, str) else withheld.get(signature(item, part.notation))
        return _cited(item, earlier, part.notation) if earlier else (item,)

    is_listing = False  # Whether a formula, or the name of one, came last.
    for block in part.blocks:
        if not is_display(block):
            if isinstance(block, Sentence):
                _append(blocks, tuple(piece for item in block.parts for piece in inline(item)))
            elif block_line(block, part.notation) not in shared:
                blocks.append(block)
            is_listing = False
            continue
        own = []
        for at, item in enumerate(items_of(block)):
            text, lead, name = part.text_of(item), _last_words(blocks), tuple[Any, ...]()
            if earlier := withheld.get(signature(item, part.notation)):
                is_range = isinstance(item, Relation) and item.signs != ("=",)
                name = () if is_range else _cited(item, earlier, part.notation)
                name = (*_name(item, lead), name[-1]) if name and _is_equation(item) else name
            elif isinstance(item, BigOperator) and (
                earlier := withheld.get(signature(item.body, part.notation))
            ):
                name = (replace(item, body=earlier.label), ", with ", *_cited(item, earlier, part.notation))
            elif text not in shared and not (text == "D = 0" and shared):
                own.append(item)
            elif at == 0 and (lead or is_listing) and not _JOINING.search(lead):
                name = _name(item, lead)
            if name:
                _append(blocks, ("and ", *name) if is_listing else name, is_listed=True)
                is_listing = True
        if own:
            _append(blocks, ("and",) if is_listing and _last_words(blocks) else ())
            blocks.append(listing(*own))
            is_listing = True
    return _closed(blocks)


def signature(item: Any, notation: Notation) -> str:
    """Its value as printed, less the brackets and signs of multiplication that reading it back may change."""
    value = item.sides[-1] if isinstance(item, Relation) and item.signs == ("=",) else item
    return re.sub(r"[\s()\[\]·*,;]", "", formula_text(value, replace(notation, digits=None)))


def items_of(formula: Any) -> tuple[Math, ...]:
    return formula.parts if isinstance(formula, Listing) else (formula,)


def is_display(block: Block) -> bool:
    return not isinstance(block, Sentence | Step | Table | Figure)


def _is_equation(item: Math) -> bool:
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


def _name(item: Math, lead: str) -> tuple[Any, ...]:
    if _is_equation(item):
        noun = "the equation" if lead == "Solve" else "the system"
        return () if _NOUN.search(lead) else (noun + "," * (lead == "Given"),)
    if isinstance(item, Relation):
        return (item.sides[0], *"," * (lead == "Given"))
    return ("the above" if lead.endswith((" of", "Evaluate")) else "as above",)


def _cited(item: Math, earlier: Earlier, notation: Notation) -> tuple[Any, ...]:
    name = item.sides[0] if isinstance(item, Relation) and not _is_equation(item) else earlier.label
    is_renamed = formula_text(name, notation) != formula_text(earlier.label, notation)
    return equals(name, earlier.label) if is_renamed else name, f" from ({earlier.letter})"


def _last_words(blocks: Sequence[Block]) -> str:
    """Those that an open sentence ends in; a formula counts as a space."""
    last = blocks[-1].parts[-1] if blocks and isinstance(blocks[-1], Sentence) else ""
    return (
        "" if isinstance(last, str) and last.endswith((".", "?")) else last if isinstance(last, str) else " "
    )


def _append(blocks: list[Block], parts: tuple[Any, ...], *, is_listed: bool = False) -> None:
    """Continues the open sentence, less a word such as "with" that now leads to nothing."""
    if not parts:
        return
    if not _last_words(blocks):
        blocks.append(Sentence(parts))
    elif isinstance(parts[0], str) and parts[0][:1].isupper():
        blocks[:] = [*_closed(blocks), Sentence(parts)]
    else:
        opening = blocks.pop()
        assert isinstance(opening, Sentence)
        before = opening.parts if is_listed else _trimmed(opening.parts)
        space = () if isinstance(parts[0], str) and parts[0].startswith(" ") else (" ",)
        blocks.append(Sentence((*before, *space, *parts) if before else parts))


def _trimmed(parts: tuple[Any, ...]) -> tuple[Any, ...]:
    *rest, last = parts
    if not isinstance(last, str) or not _JOINING.search(last):
        return parts
    kept = (*rest, _JOINING.sub("", last))
    while kept and isinstance(kept[-1], str) and not kept[-1].strip():
        kept = kept[:-1]
    return kept


def _closed(blocks: Iterable[Block]) -> tuple[Block, ...]:
    *rest, last = listed = list(blocks) or [say("")]
    if not isinstance(last, Sentence) or not last.parts or not _last_words(listed):
        return tuple(listed)
    parts = _trimmed(last.parts)
    return (*rest, Sentence((*parts, "."))) if parts else tuple(rest)
