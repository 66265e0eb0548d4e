"""A formula as one line of LaTeX, measured as it is written."""

from itertools import accumulate, chain

from dtsym.notation.choices import Notation
from dtsym.notation.nodes import (
    ELLIPSIS,
    BigOperator,
    Call,
    Cases,
    Factors,
    Grid,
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
    Fence,
    Name,
    Negative,
    Numeral,
    Phrase,
    Subscripted,
    descendants,
    is_call,
    unsigned,
)
from dtsym.render.formulas.boxes import (
    COMMA,
    DISPLAY,
    DOT,
    MINUS,
    NEGATIVE,
    NOTHING,
    PLUS,
    QUAD,
    SCRIPT,
    SPACE,
    TEXT,
    THIN,
    Box,
    fenced,
    joined,
    name_box,
    scripted,
    sign_box,
    words_box,
)
from dtsym.render.formulas.prepare import prepare
from dtsym.render.formulas.spelling import is_letter
from dtsym.render.formulas.text import (
    SOLUTION_PART,
    is_spacious,
    sample_brackets,
    sequence_name,
    spoken,
    symbol_name,
)

_TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh")
_BARE = (*_TRIGONOMETRIC, "ln", "det", "adj", "rank", "arg", "Re", "Im")  # ln 2, det A
_BUILT_IN = (
    *_TRIGONOMETRIC,
    "arcsin",
    "arccos",
    "arctan",
    "ln",
    "det",
    "arg",
    "max",
    "min",
    "gcd",
    "deg",
    "dim",
    "ker",
)
_OPERATORS = {"sum": r"\sum", "product": r"\prod", "integral": r"\int", "limit": r"\lim"}
_BMATRIX_COLUMNS = 10  # amsmath's limit, unless the document has raised it
_STEPS = {"1": Box("1", 0.5), "epsilon": Box(r"\varepsilon", 0.47)}
_CDOTS = Box(r"\cdots", 1.5)


def formula_latex(math: Math, notation: Notation) -> str:
    """`math` on one line, without delimiters."""
    return LatexPrinter(notation).box(prepare(math, notation)).tex


class LatexPrinter:
    """Writes prepared trees, and measures each once. `level` is the TeX style in force."""

    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        # By identity, for each level. The nodes are kept, so that no other can take the place of one.
        self._measured: tuple[dict[int, Box], ...] = ({}, {}, {})
        self._kept: list[Math] = []
        self._entries: dict[tuple[int, bool], Box] = {}

    def inline(self, math: Math) -> Box:
        """A formula that is not yet prepared, as it stands in a line of prose."""
        return self.box(prepare(math, self.notation), TEXT)

    def box(self, node: Math, level: int = DISPLAY) -> Box:
        if (found := self._measured[level].get(id(node))) is None:
            self._kept.append(node)
            found = self._measured[level][id(node)] = self._box(node, level)
        return found

    def _box(self, node: Math, level: int) -> Box:
        match node:
            case Numeral(digits):
                return Box(digits, 0.5 * len(digits) - 0.22 * ("." in digits))
            case Name():
                return name_box(symbol_name(node, self.notation))
            case Words(text):
                return words_box(text)
            case Negative(inside):
                return NEGATIVE + self.box(inside, level)
            case Terms(parts):
                boxes: list[Box] = []
                for at, part in enumerate(parts):
                    boxes += self.term_sign(part, at, level), self.term(part, level)
                return joined(boxes)
            case Factors(parts):
                return joined([*chain.from_iterable(self.factors(parts, level))])
            case Quotient(top, bottom):
                return self.fraction(top, bottom, level)
            case Power(base, exponent):
                return self.power(base, exponent, level)
            case Group(inside):
                return fenced("(", self.box(inside, level), ")")
            case Fence(left, inside, right):
                return fenced(left, self.box(inside, level), right)
            case Subscripted(base, subscript):
                return scripted(self.box(base, level), "_", self.box(subscript, SCRIPT))
            case Sample():
                return self.sample(node, level)
            case Call():
                return self.call(node, level)
            case Transform(_, inside, _):
                return self.transform_name(node) + fenced("{", self.box(inside, level), "}")
            case Grid():
                return self.matrix(node)
            case BigOperator():
                head, tail = self.operator_ends(node, level)
                return joined([head, self.box(node.body, level), tail])
            case Relation(sides, signs):
                links = [NOTHING, *map(sign_box, signs)]
                return joined([link + self.box(side, level) for link, side in zip(links, sides, strict=True)])
            case Listing(parts):
                return joined([self.box(part, level) for part in parts], self.separator(node, level))
            case Phrase(parts):
                return joined([self.box(part, level) for part in parts], SPACE)
            case Cases():
                return self.cases(node)
        raise TypeError(f"cannot print {type(node).__name__}")

    def sample(self, node: Sample, level: int) -> Box:
        if brackets := sample_brackets(node, self.notation):
            return self.sample_name(node) + fenced(brackets[0], self.box(node.index, level), brackets[1])
        stem, _, part = node.name.partition("_")
        if SOLUTION_PART.fullmatch(part):
            return scripted(name_box(stem, self.box(node.index, SCRIPT)), "^", Box(f"({part})", 1.0))
        return name_box(node.name, self.box(node.index, SCRIPT))

    def sample_name(self, node: Sample) -> Box:
        name = sequence_name(node.name, self.notation)
        return _STEPS[name] if name != node.name and name in _STEPS else self.function_name(name)

    def separator(self, node: Listing, level: int) -> Box:
        if level == DISPLAY and is_spacious(node):
            return COMMA + (Box(r"\qquad ", 2.0) if len(node.parts) < 4 else QUAD)
        return COMMA + SPACE if level < SCRIPT else COMMA

    def term_sign(self, term: Math, position: int, level: int) -> Box:
        negative = isinstance(term, Negative)
        if position == 0:
            return NEGATIVE if negative else NOTHING
        sign = MINUS if negative else PLUS
        return Box(sign.tex.strip(), 0.8) if level == SCRIPT else sign

    def term(self, term: Math, level: int) -> Box:
        return _CDOTS if isinstance(term, Words) and term == ELLIPSIS else self.box(unsigned(term), level)

    def factors(self, parts: tuple[Math, ...], level: int) -> list[tuple[Box, Box]]:
        """Each factor, after whatever separates it from the one before."""
        written = []
        for at, part in enumerate(parts):
            # cos θ keeps its brackets if what follows could be read as more of the angle
            closed = at + 1 < len(parts) and not _is_operator(parts[at + 1])
            if closed and isinstance(part, Call):
                box = self.call(part, level, closed)
            elif closed and isinstance(part, Power) and isinstance(part.base, Call):
                box = self.power(part.base, part.exponent, level, closed)
            else:
                box = self.term(part, level)
            written.append((_joint(parts[at - 1], part, box) if at else NOTHING, box))
        return written

    def fraction(self, top: Math, bottom: Math, level: int, command: str = r"\frac") -> Box:
        above, below = (self.box(part, min(level + 1, SCRIPT)) for part in (top, bottom))
        across, down = (1.0, 1.05) if level == DISPLAY else (0.82, 0.66)
        width = across * max(above.width, below.width) + 0.24
        return Box(f"{command}{{{above.tex}}}{{{below.tex}}}", width, down * (above.height + below.height))

    def exponent(self, node: Math) -> Box:
        """A fraction in an exponent is written with a slash."""
        inside = unsigned(node)
        if not isinstance(inside, Quotient):
            return self.box(node, SCRIPT)
        top = Group(inside.top) if isinstance(inside.top, (*LOOSE, Quotient)) else inside.top
        simple = isinstance(inside.bottom, Numeral | Name | Power | Group)
        halves = [self.box(part, SCRIPT) for part in (top, inside.bottom if simple else Group(inside.bottom))]
        return self.term_sign(node, 0, SCRIPT) + joined(halves, Box("/", 0.5))

    def power(self, base: Math, exponent: Math, level: int, closed: bool = False) -> Box:
        script = self.exponent(exponent)
        if isinstance(base, Call) and base.name in _TRIGONOMETRIC and isinstance(exponent, Numeral):
            return scripted(self.function_name(base.name), "^", script) + self.arguments(base, level, closed)
        box = self.call(base, level, closed=True) if isinstance(base, Call) else self.box(base, level)
        if isinstance(base, Name | Sample) and ("'" in box.tex or "^" in box.tex):
            box = Box(f"{{{box.tex}}}", box.width, box.height)
        return scripted(box, "^", script)

    def function_name(self, name: str) -> Box:
        name = "arctan" if name == "atan" else name
        if is_letter(name):
            return name_box(name)
        box = (
            words_box(name, r"\operatorname") if name == "atan2" else name_box(name, upright=r"\operatorname")
        )
        return Box(f"\\{name}" if name in _BUILT_IN else box.tex, box.width + 0.17)

    def transform_name(self, node: Transform) -> Box:
        letter = Box(rf"\mathcal{{{node.letter}}}", 0.82)
        return scripted(letter, "^", Box("-1", 1.3)) if node.inverse else letter

    def arguments(self, node: Call, level: int, closed: bool) -> Box:
        boxes = [self.box(argument, level) for argument in node.arguments]
        if node.name in _BARE and len(boxes) == 1:
            only = node.arguments[0]
            is_named = isinstance(only, Name | Numeral) or (isinstance(only, Call) and is_letter(only.name))
            if isinstance(only, Grid | Group) or (is_named and not closed):
                return Box(" ", 0.17) + boxes[0]
        inside = fenced("(", joined(boxes, COMMA), ")")
        # \left( would otherwise stand apart from the name
        return Box(r"\!") + inside if inside.tex.startswith(r"\left") and level < SCRIPT else inside

    def call(self, node: Call, level: int, closed: bool = False) -> Box:
        match node:
            case Call("sqrt", (inside,)):
                box = self.box(inside, level)
                return Box(
                    rf"\sqrt{{{box.tex}}}",
                    box.width + (0.84 if box.height < 1.1 else 1.06),
                    box.height + 0.15,
                )
            case Call("factorial", (inside,)):
                return self.box(inside, level) + Box("!", 0.28)
            case Call("binomial", (top, bottom)):
                box = self.fraction(top, bottom, level, r"\binom")
                return Box(box.tex, box.width + 1.3, box.height)
            case Call("rising", (start, count)):
                box, below = fenced("(", self.box(start, level), ")"), self.box(count, SCRIPT)
                return Box(f"{{{box.tex}_{{{below.tex}}}}}", box.width + 0.7 * below.width, box.height)
            case Call("hyper", (Listing(above), Listing(below), _)):
                inside = joined([self.box(part, level) for part in node.arguments], Box(r";\,", 0.6))
                return Box(f"{{}}_{{{len(above)}}}F_{{{len(below)}}}", 1.6) + fenced("(", inside, ")")
            case Call("conjugate", (inside,)):
                box = self.box(inside, level)
                return Box(rf"\overline{{{box.tex}}}", box.width, box.height + 0.1)
        return self.function_name(node.name) + self.arguments(node, level, closed)

    def operator_ends(self, node: BigOperator, level: int) -> tuple[Box, Box]:
        """What comes before the body of a sum or integral, and what comes after."""
        variable, lower = self.box(node.variable, SCRIPT), self.box(node.lower, SCRIPT)
        link = Box(r"\to", 1.0) if node.kind == "limit" else Box("=", 0.8)
        below = lower if node.kind == "integral" else joined([variable, link, lower])
        above = NOTHING if node.upper is None else self.box(node.upper, SCRIPT)
        limits = "".join(f"{mark}{{{box.tex}}}" for mark, box in (("_", below), ("^", above)) if box.tex)
        reach = 0.8 * max(below.width, above.width)
        stacked = level == DISPLAY and node.kind != "integral"
        height = (1.6 if node.kind == "limit" else 3.0) if level == DISPLAY else 1.4
        head = Box(
            f"{_OPERATORS[node.kind]}{limits} ", (max(1.45, reach) if stacked else 1.4 + reach) + 0.34, height
        )
        return head, joined([THIN, Box("d", 0.52), variable]) if node.kind == "integral" else NOTHING

    def entry(self, node: Math, roomy: bool = False) -> Box:
        """In a matrix, fractions of numbers are small and any others are full size."""
        if (box := self._entries.get(key := (id(node), roomy))) is None:
            box = self.box(node, TEXT)
            if box.height >= 1.25 and (roomy or _has_large_fraction(node)):
                box = self.box(node, DISPLAY)
                box = Box(rf"\displaystyle {box.tex}", box.width, box.height)
            self._entries[key] = box
        return box

    def rows(self, cells: list[list[Box]]) -> Box:
        """The inside of a matrix, with more space round tall rows."""
        heights = [max((cell.height for cell in row), default=1.0) for row in cells]
        lines = [
            " & ".join(f"{{}}{cell.tex}" if cell.tex[:1] in "[*" else cell.tex for cell in row)
            for row in cells
        ]
        crowded = any("^" in line and "_" in line for line in lines)
        for at in range(len(cells) - 1):
            tallest = max(heights[at : at + 2])
            gap = 2 if tallest > 1.9 else 0.7 if tallest > 1.25 else 0.3 * crowded
            if r"\begin{bmatrix}" in lines[at]:
                gap = round(1.3 * tallest + 1, 1)  # TeX counts the gap from the middle of a matrix
            lines[at] += rf" \\[{gap}ex] " if gap else r" \\ "
        widths = [max(cell.width for cell in column) for column in zip(*cells, strict=False)]
        return Box(
            "".join(lines),
            sum(widths) + len(widths) - 1,
            sum((1.25 + 0.15 * crowded) * height for height in heights),
        )

    def is_wider(self, node: Math, room: float) -> bool:
        """Whether it needs more than `room`. A few entries of a large matrix are enough to tell."""
        match None if id(node) in self._measured[DISPLAY] else node:
            case Relation(parts) | Listing(parts) if any(self.is_wider(part, room) for part in parts):
                return True
            case Grid(rows):
                for row in rows:
                    if any(width > room for width in accumulate(self.entry(each).width for each in row)):
                        return True
        return self.box(node).width > room

    def matrix(self, node: Grid) -> Box:
        inside = self.rows([[self.entry(entry) for entry in row] for row in node.rows])
        columns = max(map(len, node.rows), default=0)
        if columns <= _BMATRIX_COLUMNS:
            return Box(rf"\begin{{bmatrix}} {inside.tex} \end{{bmatrix}}", inside.width + 1.7, inside.height)
        tex = rf"\left[\begin{{array}}{{{'c' * columns}}} {inside.tex} \end{{array}}\right]"
        return Box(tex, inside.width + 2.7, inside.height)

    def cases(self, node: Cases) -> Box:
        inside = self.rows(
            [
                [self.entry(value, roomy=True) + COMMA, self.box(spoken(when), TEXT)]
                for value, when in node.branches
            ]
        )
        return Box(rf"\begin{{cases}} {inside.tex} \end{{cases}}", inside.width + 1.4, 1.2 * inside.height)


def _has_large_fraction(node: Math) -> bool:
    """Small ones are such as 3/4, (1 + √5)/2 or πk/4."""
    return any(
        not isinstance(part.bottom, Numeral)
        or (
            not isinstance(part.top, Numeral)
            and any(isinstance(each, Power | Quotient) for each in descendants(part.top))
        )
        for part in descendants(node)
        if isinstance(part, Quotient)
    )


def _is_operator(node: Math) -> bool:
    head = node.base if isinstance(node, Power) else node
    return isinstance(head, Call) and head.name in _BARE


def _joint(left: Math, right: Math, box: Box) -> Box:
    head = right.base if isinstance(right, Power) else right
    if isinstance(left, Words) or isinstance(right, Words):
        return NOTHING if ELLIPSIS in (left, right) else SPACE
    # 2·3^k, and 2·(1/2) or (1/2)·(1/3), which would read as a mixed number or one fraction
    if box.tex[:1].isdigit() and (isinstance(right, Sample) or not isinstance(left, Group)):
        return DOT
    if isinstance(right, Quotient) and isinstance(left, Numeral | Quotient):
        return DOT
    if _is_operator(right) or isinstance(head, Grid | BigOperator) or box.tex.startswith(r"\operatorname"):
        return NOTHING
    wordy = any(isinstance(part, Name) and not is_letter(part.text) for part in (left, head))
    if box.tex[:1].isdigit() or wordy or is_call(left, "sqrt", "factorial"):
        return THIN
    return THIN if isinstance(head, Sample) and isinstance(left, Power | Sample | Call | Group) else NOTHING
