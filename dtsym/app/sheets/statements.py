"""A problem's statement: plain text, with formulas between dollar signs read by our own parser."""

import re
from typing import Any

from dtsym.errors import InputError
from dtsym.notation.nodes import SIGNS, Math, equals, listing, relation
from dtsym.parsing import Reader
from dtsym.parsing.drawn_letters import stand_ins
from dtsym.steps import Block, Sentence

# As in Pandoc, "$5 and $6" is money: a formula has no space inside its signs, and no digit after.
_FORMULA = re.compile(r"\$\$(.+?)\$\$|(?<!\\)\$(?=\S)([^$]*[^\s$\\])\$(?!\d)", re.DOTALL)


def statement_blocks(text: str) -> tuple[Block, ...]:
    """A blank line starts a paragraph, and $$…$$ is displayed."""
    blocks: list[Block] = []
    for paragraph in re.split(r"\n\s*\n", text.strip()):
        parts: list[str | Math] = []
        pieces = _FORMULA.split(paragraph)
        for prose, displayed, inline in zip(
            pieces[::3], [*pieces[1::3], None], [*pieces[2::3], None], strict=True
        ):
            parts += [re.sub(r"\s+", " ", prose).replace("\\$", "$")] if prose else []
            parts += [_formula(inline)] if inline else []
            if not inline:
                blocks += (
                    [Sentence(tuple(parts))]
                    if any(not isinstance(p, str) or p.strip() for p in parts)
                    else []
                )
                blocks += [_formula(displayed)] if displayed else []
                parts = []
    return tuple(blocks)


def displays_formula(statement: tuple[Block, ...]) -> bool:
    return not all(isinstance(block, Sentence) for block in statement)


def continued(statement: tuple[Block, ...], more: tuple[Block, ...]) -> tuple[Block, ...]:
    """In the same paragraph."""
    if statement and more and isinstance(statement[-1], Sentence) and isinstance(more[0], Sentence):
        return *statement[:-1], Sentence((*statement[-1].parts, " ", *more[0].parts)), *more[1:]
    return *statement, *more


def _formula(text: str) -> Math:
    name, reader = f"the formula ${text.strip()}$ in the statement", Reader()

    def typed(value: Any) -> Math:
        return reader.typed.get(value, value)

    if re.search(r"[<>≤≥≠]|!=|\\[lgn]eq?\b", text):
        sides, signs = reader.relation(text, name)
        chain = typed(sides[0])
        for sign, side in zip(signs, sides[1:], strict=True):
            chain = relation(chain, SIGNS[sign], typed(side))
        return chain
    if "=" not in text:
        return typed(reader.value(text, name, sequences=["u"]))
    left, _, right = text.partition("=")
    if left.strip() == right.strip() and stand_ins():  # $T = T$ states the number that was drawn.
        return equals(Reader().symbol(left.strip(), name), reader.value(right, name))
    try:
        return listing(*(equals(*map(typed, each)) for each in reader.equations(text, name)))
    except InputError:  # A = [1 2; 3 4]
        return equals(Reader().value(left, name), typed(reader.value(right, name)))
