"""Cutting a formula that is too wide into pieces between which a line may end."""

from typing import NamedTuple

from dtsym.notation.nodes import (
    BigOperator,
    Call,
    Cases,
    Factors,
    Group,
    Listing,
    Math,
    Power,
    Quotient,
    Relation,
    Sample,
    Terms,
    Transform,
    Words,
)
from dtsym.render.formulas.atoms import (
    LOOSE,
    ONE,
    Fence,
    Name,
    Negative,
    Numeral,
    Phrase,
    multiplied,
    raised,
    unsigned,
)
from dtsym.render.formulas.boxes import (
    COMMA,
    DISPLAY,
    NEGATIVE,
    NOTHING,
    SPACE,
    Box,
    delimiter,
    joined,
    scripted,
    sign_box,
)
from dtsym.render.formulas.latex import LatexPrinter

_TIMES = Box(r"\times ", 1.23)
_DIGITS_IN_A_PIECE = 10
TALLEST = 34.0  # ems; anything taller may not fit on a page


class Piece(NamedTuple):
    box: Box
    depth: float = 0  # how bad a break before it is
    joint: Box = NOTHING  # stands before it within a line
    opener: Box = NOTHING  # stands before it at the start of a line


def _led(pieces: list[Piece], depth: float, joint: Box, opener: Box | None = None) -> list[Piece]:
    first = Piece(pieces[0].box, depth, joint, joint if opener is None else opener)
    return [first, *pieces[1:]]


def prefixed(box: Box, pieces: list[Piece]) -> list[Piece]:
    return [pieces[0]._replace(box=box + pieces[0].box), *pieces[1:]]


def suffixed(pieces: list[Piece], box: Box) -> list[Piece]:
    return [*pieces[:-1], pieces[-1]._replace(box=pieces[-1].box + box)]


class Cutter:
    def __init__(self, printer: LatexPrinter) -> None:
        self.printer = printer

    def cut(self, node: Math, room: float, depth: float = 0) -> list[Piece]:
        """Pieces no wider than `room`, as far as that can be done."""
        box = self.printer.box(node)
        if box.width <= room and box.height <= TALLEST:
            return [Piece(box)]
        return self._parts(node, max(room, 6.0), depth) or [Piece(box)]

    def _parts(self, node: Math, room: float, depth: float) -> list[Piece]:
        printer, pieces = self.printer, list[Piece]()
        match node:
            case Numeral(digits):
                runs = (
                    digits[at : at + _DIGITS_IN_A_PIECE] for at in range(0, len(digits), _DIGITS_IN_A_PIECE)
                )
                return [Piece(printer.box(Numeral(run)), depth + 3) for run in runs]
            case Words(text) if " " in text.strip():
                return self._parts(Phrase(tuple(map(Words, text.split()))), room, depth)
            case Negative(inside):
                return prefixed(NEGATIVE, self.cut(inside, room - 0.8, depth))
            case Terms(parts):
                for at, part in enumerate(parts):
                    sign = printer.term_sign(part, at, DISPLAY)
                    term = self.cut(unsigned(part), room, depth + 1)
                    pieces += _led(term, depth, sign) if at else prefixed(sign, term)
            case Factors(parts):
                for part, (joint, box) in zip(parts, printer.factors(parts, DISPLAY), strict=True):
                    # A long bracket starts beside its coefficient, so it is cut a little smaller.
                    factor = [Piece(box)] if box.width <= 0.75 * room else self._factor(part, room, depth + 1)
                    pieces += _led(
                        factor, depth + 4, _TIMES if len(factor) > 1 and joint.width > 0.5 else joint, _TIMES
                    )
            case Relation(sides, signs):
                for link, side in zip([NOTHING, *map(sign_box, signs)], sides, strict=True):
                    pieces += _led(self.cut(side, room - link.width + 1.3, depth + 1), depth, link)
            case Listing(parts):
                for at, part in enumerate(parts, 1):
                    item = self.cut(part, room - 0.5, depth + 1)
                    pieces += _led(suffixed(item, COMMA) if at < len(parts) else item, depth, SPACE, NOTHING)
            case Phrase(parts):
                for part in parts:
                    pieces += _led(self.cut(part, room, depth + 1), depth, SPACE, NOTHING)
            case _:
                return self._enclosed(node, room, depth)
        return _led(pieces, 0, NOTHING)

    def _factor(self, node: Math, room: float, depth: float) -> list[Piece]:
        if isinstance(node, Group) and isinstance(node.inside, Terms):
            return self._enclosed(node, 0.75 * room, depth - 1)
        pieces = self.cut(node, room, depth)
        return (
            self._bracket("(", node, ")", room, depth)
            if isinstance(node, Quotient) and len(pieces) > 1
            else pieces
        )

    def _enclosed(self, node: Math, room: float, depth: float) -> list[Piece]:
        printer = self.printer
        match node:
            case Group(inside):
                return self._bracket("(", inside, ")", room, depth)
            case Fence(left, inside, right):
                return self._bracket(left, inside, right, room, depth)
            case Quotient(top, bottom):
                if top != ONE and printer.box(bottom).width <= 0.7 * room:
                    return self._parts(
                        multiplied([Quotient(ONE, bottom), Group(top) if isinstance(top, Numeral) else top]),
                        room,
                        depth,
                    )
                above = self.cut(
                    Group(top) if isinstance(top, (*LOOSE, Quotient, BigOperator)) else top, room, depth + 1
                )
                below = self.cut(
                    bottom if isinstance(bottom, Numeral | Group) else Group(bottom), room, depth + 1
                )
                return above + _led(below, depth, Box(r"\Big/", 0.9))
            case Power(Name("e"), exponent):
                return self._enclosed(Call("exp", (exponent,)), room, depth)
            case Power(base, exponent):
                script = printer.exponent(exponent)
                if script.width > 0.6 * room:
                    above = self._bracket("(", exponent, ")", room, depth + 1)
                    return self.cut(base, room, depth + 1) + _led(above, depth + 4, Box(r"{}^{\wedge}", 0.7))
                *start, last = self.cut(
                    base if isinstance(base, Group) else Group(base), room - 0.8 * script.width, depth
                )
                return [*start, last._replace(box=scripted(last.box, "^", script))]
            case Call("sqrt", (inside,)):
                return self._enclosed(raised(Group(inside), Quotient(ONE, Numeral("2"))), room, depth)
            case Call("factorial", (inside,)):
                return suffixed(self.cut(inside, room - 0.3, depth), Box("!", 0.28))
            case Call(name, arguments) if arguments:
                return self._applied(printer.function_name(name), "()", Listing(arguments), room, depth)
            case Sample(_, index):
                return self._applied(printer.sample_name(node), "()", index, room, depth)
            case Transform(_, inside, _):
                return self._applied(printer.transform_name(node), "{}", inside, room, depth)
            case BigOperator():
                head, tail = printer.operator_ends(node, DISPLAY)
                return suffixed(
                    prefixed(head, self.cut(node.body, room - head.width - tail.width, depth)), tail
                )
            case Cases(branches):
                spoken = (
                    Phrase((value, when) if isinstance(when, Words) else (value, Words("if"), when))
                    for value, when in branches
                )
                return self._bracket("{", Listing(tuple(spoken)), "}", room, depth)
        return []

    def _applied(self, name: Box, marks: str, inside: Math, room: float, depth: float) -> list[Piece]:
        return prefixed(name, self._bracket(marks[0], inside, marks[1], room - name.width, depth))

    def _bracket(self, left: str, inside: Math, right: str, room: float, depth: float) -> list[Piece]:
        """Brackets of a fixed size, since \\left and \\right cannot span lines."""
        pieces = self.cut(inside, room - 1.6, depth + 1)
        size = r"\bigg" if max(piece.box.height for piece in pieces) > 1.6 else r"\big"
        opening, closing = (
            Box(size + side + delimiter(mark), 0.8) for side, mark in (("l", left), ("r", right))
        )
        return suffixed(prefixed(opening, pieces), closing)


def line_of(pieces: list[Piece], continued: bool) -> Box:
    first, *rest = pieces
    # The empty group makes TeX space a leading + or = as it would within a line.
    start = [Box("{}"), first.opener] if continued and first.opener.tex else []
    return joined([*start, first.box, *(box for piece in rest for box in (piece.joint, piece.box))])
