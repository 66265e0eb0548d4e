"""A displayed formula for the terminal: matrices in two dimensions, long lines wrapped between terms."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import pairwise

from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Call, Cases, Grid, Listing, Math
from dtsym.render.formulas.atoms import descendants, is_aside
from dtsym.render.formulas.filling import line_starts
from dtsym.render.formulas.matrix_entries import first_that_fits, without_oversize
from dtsym.render.formulas.prepare import prepare
from dtsym.render.formulas.text import TextPrinter

_BLOCK = re.compile("\0([0-9]+)\0")  # stands in a line for something several rows tall
_BREAKS = re.compile(r"(?= (?:[-+=≈≠<≤>≥⇒→↔]|~=|=>|<=|>=|!=) )|(?<=[,;] )(?! )|(?<=,  )")
# A denominator, an exponent and an argument are the worst places for a break.
_BRACKETS = re.compile(r"[/^a-zδ]?[(\[{]|[)\]}]")
_SHORT_BRACKET = re.compile(r"\([^()\0]{1,12}\)")  # never broken
_INDENT = 4


def columns_of(text: str) -> int:
    """The width of `text` on a terminal."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def aligned(cells: Sequence[Sequence[str]], gap: str = "  ", right: bool = True) -> list[str]:
    """Rows of equal width, with each column lined up."""
    widths = [max(map(columns_of, column)) for column in zip(*cells, strict=False)]

    def padded(cell: str, width: int) -> str:
        padding = " " * (width - columns_of(cell))
        return padding + cell if right else cell + padding

    return [gap.join(map(padded, row, widths)) for row in cells]


def terminal_lines(math: Math, notation: Notation, room: int) -> list[str]:
    """`math` as rows of at most `room` columns, unless a single term is wider."""
    printer = _BlockPrinter(notation)

    def is_oversize(node: Math) -> bool:
        return isinstance(node, Grid) and width(node) > room - 2 * _INDENT

    def width(node: Math) -> int:
        return printer.width(printer.line(node))

    def choose(forms: Iterable[Math]) -> Math:
        return first_that_fits(forms, lambda form: width(form) <= room - 2 * _INDENT, is_oversize)

    rows: list[str] = []
    for node in without_oversize(prepare(math, notation, choose), is_oversize):
        # Statements that need more than a line between them take a line each.
        statements = isinstance(node, Listing) and sum(not is_aside(part) for part in node.parts) > 1
        if isinstance(node, Listing) and statements and width(node) > room < 2 * max(map(width, node.parts)):
            blocks = [_wrapped(part, printer, room) for part in node.parts]
            gap = [""] * any(isinstance(part, Grid) for part in descendants(node))
            rows += ["", *[row for block in blocks for row in (*gap, *block)][len(gap) :]]
        else:
            rows += ["", *_wrapped(node, printer, room)]
    return rows[1:]


def _depths(pieces: list[str]) -> list[float]:
    """How bad a break before each piece is. Later signs of a chain invite one, and the first does not."""
    depths: list[float] = []
    brackets: list[int] = []  # the cost of each one that is open
    in_chain = False
    later_link = -4 if sum(piece.endswith(",  ") for piece in pieces) < 2 else 1  # not in a list of chains
    for piece in pieces:
        level = sum(brackets)
        is_term, is_link = piece[:3] in (" + ", " - "), piece[:3] in (" = ", " ≈ ", " ~=")
        depths.append((later_link if in_chain else 8) if is_link and not level else 2 * level + 1.5 * is_term)
        in_chain = (in_chain or is_link) and not (piece.endswith(",  ") and not level)
        for mark in _BRACKETS.findall(piece):
            if mark in ")]}":
                del brackets[-1:]
            else:
                brackets.append(1 if len(mark) == 1 else 4)
    return depths


def _wrapped(node: Math, printer: "_BlockPrinter", room: int) -> list[str]:
    line = printer.line(node)
    if printer.width(line) <= room:
        return printer.rows(line)
    glued = _SHORT_BRACKET.sub(lambda match: match[0].replace(" ", "\1"), line)
    pieces = [piece.replace("\1", " ") for piece in _BREAKS.split(glued) if piece]
    depths = _depths(pieces)
    indent = 0 if isinstance(node, Listing) and not is_aside(node.parts[-1]) else _INDENT
    starts = line_starts([*map(printer.width, pieces)], depths, room, room - indent)
    rows: list[str] = []
    was_tall = False
    for start, end in pairwise([*starts, len(pieces)]):
        block = printer.rows(" " * indent * bool(start) + "".join(pieces[start:end]).strip())
        rows += [""] * (bool(rows) and (was_tall or len(block) > 1)) + block
        was_tall = len(block) > 1
    return rows


class _BlockPrinter(TextPrinter):
    def __init__(self, notation: Notation) -> None:
        super().__init__(notation)
        self.flat = TextPrinter(notation)
        self.blocks: list[list[str]] = []

    def block(self, rows: list[str], left: str, right: str) -> str:
        """A mark for `rows` between tall brackets, given as top, middle and bottom; nothing for one row."""
        if len(rows) < 2:
            return ""
        places = [0, *[1] * (len(rows) - 2), 2]
        self.blocks.append([f"{left[at]} {row} {right[at]}" for at, row in zip(places, rows, strict=True)])
        return f"\0{len(self.blocks) - 1}\0"

    def grid(self, node: Grid) -> str:
        cells = [[self.flat.line(entry) for entry in row] for row in node.rows]
        spaced = any(" " in cell for row in cells for cell in row)
        marks = ("[[[", "]]]") if self.notation.ascii else ("⎡⎢⎣", "⎤⎥⎦")
        return self.block(aligned(cells, "    " if spaced else "  "), *marks) or self.flat.grid(node)

    def call(self, node: Call) -> str:
        match node:
            case Call("det" | "adj" | "rank", (Grid(rows) as matrix,)) if len(rows) > 1:
                return f"{node.name} {self.grid(matrix)}"
        return super().call(node)

    def cases(self, node: Cases) -> str:
        cells: list[tuple[str, str]] = []
        for value, condition in node.branches:
            text, when = self.flat.branch(value, condition)
            lines = self.rows(self.grid(value)) if isinstance(value, Grid) else [text]
            cells += [(line, when * (at == (len(lines) - 1) // 2)) for at, line in enumerate(lines)]
        rows = aligned(cells, "   ", right=False)
        mark = self.block(rows, "{{{" if self.notation.ascii else "⎧⎪⎩", "   ")
        if mark:
            middle = (len(rows) - 1) // 2
            block = [row[:-2] for row in self.blocks.pop()]
            self.blocks.append(
                [row.replace("⎪", "⎨") if at == middle else row for at, row in enumerate(block)]
            )
        return mark or self.flat.cases(node)

    def width(self, line: str) -> int:
        return columns_of(_BLOCK.sub(lambda mark: self.blocks[int(mark[1])][0], line))

    def rows(self, line: str) -> list[str]:
        parts = [self.blocks[int(part)] if at % 2 else [part] for at, part in enumerate(_BLOCK.split(line))]
        height = max(map(len, parts))
        rows = [""] * height
        for part in parts:
            top = (height - 1) // 2 - (len(part) - 1) // 2
            for at in range(height):
                rows[at] += part[at - top] if 0 <= at - top < len(part) else " " * columns_of(part[0])
        return [row.rstrip() for row in rows]
