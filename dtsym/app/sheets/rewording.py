"""Words a part's question without its givens, and without any earlier answer."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from dtsym.app.sheets.givens import WholeQuestion, is_display, is_equation, items_of
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import BigOperator, Math, Relation, equals, listing
from dtsym.render import block_line, formula_text
from dtsym.steps import Block, Sentence, say

_JOINING = re.compile(r"(?:^|,? )(?:with|where|for|and)$")
_NOUN = re.compile(r"\b(?:system|plant|equations?|model|recurrence)$")


class Earlier(NamedTuple):
    letter: str
    label: Math
    is_state: bool


def reworded(part: WholeQuestion, shared: set[str], withheld: Mapping[str, Earlier]) -> tuple[Block, ...]:
    """`withheld` has each earlier answer that the part uses, by its `signature`."""
    blocks: list[Block] = []

    def earlier_in(item: Any) -> Earlier | None:
        """A given, or an input, may equal an earlier answer by chance."""
        earlier, text = withheld.get(signature(item, part.notation)), part.text_of(item)
        is_other = earlier and earlier.is_state and isinstance(item, Relation) and not text.startswith("x")
        return None if is_other or text in shared else earlier

    def inline(item: Any) -> tuple[Any, ...]:
        earlier = None if isinstance(item, str) else earlier_in(item)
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
            if earlier := earlier_in(item):
                is_range = isinstance(item, Relation) and item.signs != ("=",)
                name = () if is_range else _cited(item, earlier, part.notation)
                name = (*_name(item, lead), name[-1]) if name and is_equation(item) else name
            elif isinstance(item, BigOperator) and (earlier := earlier_in(item.body)):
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


def _name(item: Math, lead: str) -> tuple[Any, ...]:
    if is_equation(item):
        noun = "the equation" if lead == "Solve" else "the system"
        return () if _NOUN.search(lead) else (noun + "," * (lead == "Given"),)
    if isinstance(item, Relation):
        return (item.sides[0], *"," * (lead == "Given"))
    return ("the above" if lead.endswith((" of", "Evaluate")) else "as above",)


def _cited(item: Math, earlier: Earlier, notation: Notation) -> tuple[Any, ...]:
    name = item.sides[0] if isinstance(item, Relation) and not is_equation(item) else earlier.label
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
