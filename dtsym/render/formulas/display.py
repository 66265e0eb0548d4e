"""A displayed formula as aligned lines that fit a given width. Every typeset format uses these."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from dtsym.notation.nodes import Grid, Listing, Math, Relation, Words
from dtsym.render.formulas.atoms import Numeral, is_aside
from dtsym.render.formulas.boxes import COMMA, NOTHING, QUAD, Box, joined, sign_box
from dtsym.render.formulas.filling import line_starts
from dtsym.render.formulas.latex import LatexPrinter
from dtsym.render.formulas.matrix_entries import first_that_fits, matrices_in, without_oversize
from dtsym.render.formulas.pieces import TALLEST, Cutter, Piece, line_of, prefixed
from dtsym.render.formulas.prepare import prepare

_INDENT = Box(r"\qquad ", 2.0)
_MARGIN = 4.0  # ems that a matrix leaves for an indent and a sign


@dataclass(frozen=True)
class Line:
    """`left` ends, and `right` starts, at the point where the lines of a display align."""

    left: Box
    right: Box

    @property
    def height(self) -> float:
        return max(self.left.height, self.right.height)


def width_of(lines: Sequence[Line]) -> float:
    return max(line.left.width for line in lines) + max(line.right.width for line in lines)


def display(math: Math, printer: LatexPrinter, room: float) -> list[list[Line] | str]:
    """One group of lines; or several with words between, if a matrix had to be named and written out."""
    layout = _Layout(printer, room)
    node = prepare(math, printer.notation, layout.choose)
    formulas = [node] if layout.fits(node) else without_oversize(node, layout.is_oversize)
    return [
        part.text if at % 2 and isinstance(part, Words) else layout.lines(part)
        for at, part in enumerate(formulas)
    ]


class _Layout:
    def __init__(self, printer: LatexPrinter, room: float) -> None:
        self.printer, self.room, self.cutter = printer, room, Cutter(printer)

    def fits(self, node: Math, margin: float = 0) -> bool:
        return (
            not self.printer.is_wider(node, self.room - margin) and self.printer.box(node).height <= TALLEST
        )

    def is_oversize(self, node: Math) -> bool:
        return isinstance(node, Grid) and not self.fits(node, _MARGIN)

    def choose(self, forms: Iterable[Math]) -> Math:
        return first_that_fits(forms, lambda form: self.fits(form, _MARGIN), self.is_oversize)

    def lines(self, node: Math) -> list[Line]:
        if self.fits(node):
            return [Line(NOTHING, self.printer.box(node))]
        if isinstance(node, Listing):
            return self.listing(node)
        if isinstance(node, Relation):
            return self.chain(node, self.room, self.left_width([node]))
        return [Line(NOTHING, box) for box in self.filled(node, NOTHING, self.room)]

    def filled(self, node: Math, lead: Box, room: float) -> list[Box]:
        """`lead` and then `node`, with later lines indented."""
        whole = lead + self.printer.box(node)
        if whole.width <= room and whole.height <= TALLEST:
            return [whole]
        indent = NOTHING if isinstance(node, Numeral) and not lead.tex else QUAD + Box(r"\;", 0.28)
        pieces = prefixed(lead, self.cutter.cut(node, room - max(indent.width + 1.3, lead.width)))
        return self.fill(pieces, room, indent)

    def fill(self, pieces: list[Piece], room: float, indent: Box) -> list[Box]:
        widths = [piece.joint.width + piece.box.width for piece in pieces]
        spare = max(piece.opener.width - piece.joint.width for piece in pieces)
        starts = line_starts(widths, [piece.depth for piece in pieces], room, room - indent.width - spare)
        return [
            (indent if start else NOTHING) + line_of(pieces[start:end], continued=start > 0)
            for start, end in pairwise([*starts, len(pieces)])
        ]

    def left_width(self, chains: Sequence[Relation]) -> float:
        """The room for left sides, or 0 if the right sides need it more."""
        width = max(self.printer.box(chain.sides[0]).width for chain in chains)
        later = [side for chain in chains for side in chain.sides[1:]]
        if all(self.fits(side, width + 1.9) for side in later):
            return width
        matrices = (part for side in later for part in matrices_in(side))
        return (
            width
            if width <= 0.3 * self.room and all(self.fits(part, width + 1.9) for part in matrices)
            else 0
        )

    def chain(self, node: Relation, room: float, left_width: float) -> list[Line]:
        """One side to a line, aligned at the signs; short sides share a line."""
        first, *rest = node.sides
        if left_width:
            lines, left, lead = [], self.printer.box(first), NOTHING
        else:
            lines = [Line(NOTHING, box) for box in self.filled(first, NOTHING, room)]
            left, lead = NOTHING, QUAD
        room -= left_width
        may_share = not left_width and len(lines) == 1 and lines[0].right.width < 0.3 * room
        for sign, side in zip(node.signs, rest, strict=True):
            link, box = sign_box(sign), self.printer.box(side)
            short = may_share and (box.width < 0.25 * room or not left_width)
            if short and lines[-1].right.width + link.width + box.width <= room:
                lines[-1] = Line(lines[-1].left, joined([lines[-1].right, link, box]))
                continue
            boxes = self.filled(side, joined([lead, Box("{}"), link]), room)
            lines += [Line(left if at == 0 else NOTHING, box) for at, box in enumerate(boxes)]
            left, may_share = NOTHING, len(boxes) == 1
        return lines

    def listing(self, node: Listing) -> list[Line]:
        """Short items fill lines. Long statements take a line each, and a range follows the last."""
        boxes = [self.printer.box(part) for part in node.parts]
        gap = self.printer.separator(node, 0)
        room = self.room - COMMA.width
        narrow = all(2 * box.width + gap.width <= room for box in boxes)
        pair_up = (
            len(boxes) == 3
            and boxes[0].width + gap.width + boxes[1].width <= room
            and not is_aside(node.parts[2])
        )
        if (narrow or pair_up) and all(self.fits(part, COMMA.width) for part in node.parts):
            space = Box(gap.tex.removeprefix(COMMA.tex), gap.width - COMMA.width)
            pieces = [Piece(box + COMMA, 0, space) for box in boxes[:-1]] + [Piece(boxes[-1], 0, space)]
            return [Line(NOTHING, box) for box in self.fill(pieces, self.room, NOTHING)]
        chains = [part for part in node.parts if isinstance(part, Relation) and not is_aside(part)]
        aligned = bool(chains) and all(part in chains or is_aside(part) for part in node.parts)
        left_width = self.left_width(chains) if aligned else 0
        room -= left_width
        lines: list[Line] = []
        for part, box in zip(node.parts, boxes, strict=True):
            if lines and part not in chains and lines[-1].right.width + gap.width + box.width <= room:
                lines[-1] = Line(lines[-1].left, joined([lines[-1].right, gap, box]))
                continue
            if lines:
                lines[-1] = Line(lines[-1].left, lines[-1].right + COMMA)
            if isinstance(part, Relation) and part in chains and (left_width or box.width > room):
                lines += self.chain(part, room + left_width, left_width)
            else:
                lines += [
                    Line(NOTHING, each)
                    for each in self.filled(part, _INDENT if left_width else NOTHING, room)
                ]
        return lines
