"""Solutions for the terminal."""

import re
import textwrap
from collections.abc import Iterable

from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Math
from dtsym.render.document import Markup
from dtsym.render.formulas.filling import column_groups
from dtsym.render.formulas.terminal import aligned, columns_of, terminal_lines
from dtsym.render.formulas.text import TextPrinter, formula_text
from dtsym.render.pages.outline import Element, Formula, Heading, Label
from dtsym.steps import Block, Figure, Sentence, Step, Table

_INDENT = "    "
_GAP = "   "
_TIE = "\0"  # a space within a short formula, where a line should not end


def cell_text(cell: "str | Math", notation: Notation) -> str:
    return (
        TextPrinter(notation).plain(cell)
        if isinstance(cell, str)
        else formula_text(cell, notation).replace(",  ", ", ")
    )


def block_line(block: Block, notation: Notation) -> str:
    """A sentence or a formula as one line of text."""
    if isinstance(block, Sentence):
        return "".join(cell_text(part, notation) for part in block.parts)
    if isinstance(block, Table):
        rows = (row for row in (block.header, *block.rows) if row)
        return "; ".join(", ".join(cell_text(cell, notation) for cell in row) for row in rows)
    if isinstance(block, Step):
        return " ".join(
            [cell_text(f"{block.title}:", notation), *(block_line(part, notation) for part in block.content)]
        )
    if isinstance(block, Figure):
        return cell_text(f"[Figure: {block.caption}]" if block.caption else "[Figure]", notation)
    return formula_text(block, notation)


def write_text(elements: Iterable[Element], width: int) -> str:
    notation = Notation()
    lines: list[str] = []
    previous: Element | None = None
    for element in elements:
        if isinstance(element, Notation):
            notation = element
            continue
        assert not isinstance(element, Markup), "text is never typeset ahead"
        if isinstance(previous, Label) and not previous.is_stopped and isinstance(element, Sentence):
            element = Sentence((lines.pop(), " ", *element.parts))  # A part's letter runs into its question.
        new = _lines(element, notation, width)
        follows_label = isinstance(previous, Label) and not isinstance(element, Label | Heading)
        run_on = isinstance(element, Sentence) and (follows_label or isinstance(previous, Sentence))
        lines += new if run_on or not lines else ["", *new]
        previous = element
    return "".join(f"{line}\n" for line in lines)


def _lines(
    element: Heading | Label | Sentence | Formula | Table | Figure, notation: Notation, width: int
) -> list[str]:
    match element:
        case Heading(text, "byline"):
            return [line for each in text.splitlines() for line in _wrapped(cell_text(each, notation), width)]
        case Heading(text, rank):
            lines = _wrapped(cell_text(text, notation), width)
            rule = {"title": "=", "problem": "-", "part": "~"}[rank]
            return [*lines, rule * max(map(columns_of, lines), default=0)]
        case Label(text):
            return _wrapped(cell_text(text, notation), width)
        case Formula(math):
            return [
                _INDENT + line if line else ""
                for line in terminal_lines(math, notation, width - len(_INDENT))
            ]
        case Table():
            return _table(element, notation, width - len(_INDENT))
        case Sentence(parts):
            texts = [(cell_text(part, notation), isinstance(part, str)) for part in parts]
            tied = (
                text if prose or len(text) > width // 2 else text.replace(" ", _TIE) for text, prose in texts
            )
            return _wrapped("".join(tied), width)
    return _wrapped(block_line(element, notation), width)


def _wrapped(text: str, width: int) -> list[str]:
    lines = textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)
    return [line.replace(_TIE, " ") for line in lines]


def _table(table: Table, notation: Notation, room: int) -> list[str]:
    cells = [[cell_text(cell, notation) for cell in row] for row in (table.header, *table.rows) if row]
    widths = [max(map(columns_of, column)) + len(_GAP) for column in zip(*cells, strict=False)]
    is_prose = any(re.search(r"[a-z]{4}", cell) for row in cells[1:] for cell in row[1:])
    lines: list[str] = []
    for group in column_groups(widths, room):
        rows = aligned([[row[at] for at in group] for row in cells], _GAP, right=not is_prose)
        if table.header:
            rows.insert(1, ("-" if notation.ascii else "─") * columns_of(rows[0]))
        lines += ["", *(_INDENT + row.rstrip() for row in rows)]
    return lines[1:]
