"""A formula as one line of text that the parser reads back to the same value."""

import re
import unicodedata

from dtsym.notation.choices import Notation
from dtsym.notation.nodes import (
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
    UNIT,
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
from dtsym.render.formulas.characters import printable, to_ascii
from dtsym.render.formulas.prepare import prepare
from dtsym.render.formulas.spelling import ACCENTS, is_letter, spelling

_OPERATORS = {
    "sum": ("Σ", "sum"),
    "product": ("Π", "prod"),
    "integral": ("∫", "int"),
    "limit": ("lim", "lim"),
}
SOLUTION_PART = re.compile("h|p[0-9]*")  # homogeneous or particular, written above a subscripted index
_FENCE_NAMES = {"⌊": "floor", "⌈": "ceil"}


def formula_text(math: Math, notation: Notation) -> str:
    """`math` on one line."""
    return TextPrinter(notation).line(prepare(math, notation))


def sample_brackets(node: Sample, notation: Notation) -> str:
    """The pair of brackets round the index, or nothing for a subscript."""
    if "brackets" not in notation.settled and Name("t") in descendants(node.index):
        return "()"  # A course's brackets are for sequences, and not for continuous time.
    if notation.brackets == "subscript" and node.name not in ("delta", "step", "ramp"):
        return ""
    return "[]" if notation.brackets == "square" else "()"


def symbol_name(node: Name, notation: Notation) -> str:
    return notation.unit if node == UNIT else notation.letter(node.text)


def sequence_name(name: str, notation: Notation) -> str:
    """With cases, a step that is no simple bound on the index goes by its name."""
    return notation.step if name == "step" and notation.step != "cases" else name


_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class TextPrinter:
    """Writes prepared trees."""

    def __init__(self, notation: Notation) -> None:
        self.notation = notation
        self.dot = "*" if notation.ascii else "·"
        self._written: dict[int, tuple[Math, str]] = {}  # by identity, which keeping the node makes safe

    def plain(self, text: str) -> str:
        return to_ascii(printable(text)) if self.notation.ascii else printable(text)

    def line(self, node: Math) -> str:
        if id(node) not in self._written:
            self._written[id(node)] = node, self._line(node)
        return self._written[id(node)][1]

    def _line(self, node: Math) -> str:
        match node:
            case Numeral(digits):
                return digits
            case Name():
                return self.name(symbol_name(node, self.notation))
            case Words(text):
                return self.plain(text)
            case Negative(inside):
                return "-" + self.line(inside)
            case Terms((first, *rest)):
                signed = (
                    f" {'-' if isinstance(part, Negative) else '+'} {self.line(unsigned(part))}"
                    for part in rest
                )
                return self.line(first) + "".join(signed)
            case Factors(parts):
                return self.product(parts)
            case Quotient(top, bottom):
                above = self.bracketed(
                    top, isinstance(top, (*LOOSE, Quotient, BigOperator)) or _ends_open(top)
                )
                return f"{above}/{self.bracketed(bottom, _is_compound(bottom))}"
            case Power(base, exponent):
                simple = isinstance(exponent, Numeral | Group) or (
                    isinstance(exponent, Name) and len(self.line(exponent)) == 1
                )
                return f"{self.line(base)}^{self.bracketed(exponent, not simple)}"
            case Group(inside):
                return self.bracketed(inside)
            case Fence(left, inside, right):
                return self.fence(left, inside, right)
            case Subscripted(base, subscript):
                return self.line(base) + self.script("_", self.line(subscript))
            case Sample():
                return self.sample(node)
            case Call():
                return self.call(node)
            case Transform(letter, inside, inverse):
                mark = ("^-1" if self.notation.ascii else "⁻¹") if inverse else ""
                return f"{letter}{mark}{{{self.line(inside)}}}"
            case Grid():
                return self.grid(node)
            case BigOperator():
                return self.operator(node)
            case Relation((first, *rest), signs):
                links = (
                    f" {self.plain(sign)} {self.line(side)}" for sign, side in zip(signs, rest, strict=True)
                )
                return self.line(first) + "".join(links)
            case Listing(parts):
                return (",  " if is_spacious(node) else ", ").join(map(self.line, parts))
            case Phrase(parts):
                return " ".join(map(self.line, parts))
            case Cases():
                return self.cases(node)
        raise TypeError(f"cannot print {type(node).__name__}")

    def bracketed(self, node: Math, needed: bool = True) -> str:
        return f"({self.line(node)})" if needed else self.line(node)

    def name(self, text: str) -> str:
        stem, accent, subscript, primes = spelling(text)
        if self.notation.ascii:
            stem = to_ascii(stem) + accent
        elif accent:
            stem = unicodedata.normalize("NFC", stem + ACCENTS[accent])
        if subscript:
            stem += self.script("_", subscript) if "_" in text else subscript
        return self.plain(stem + primes)

    def sample(self, node: Sample) -> str:
        name, index = self.name(sequence_name(node.name, self.notation)), self.line(node.index)
        if brackets := sample_brackets(node, self.notation):
            return name + brackets[0] + index + brackets[1]
        stem, _, subscript = name.partition("_")
        if SOLUTION_PART.fullmatch(subscript):
            return f"{stem}{self.script('_', index)}^({subscript})"
        return stem + self.script("_", f"{subscript.strip('{}')},{index}" if subscript else index)

    def script(self, mark: str, text: str) -> str:
        return mark + (text if text.isalnum() else "{" + text.replace(" ", "") + "}")

    def fence(self, left: str, inside: Math, right: str) -> str:
        if left in _FENCE_NAMES:
            return _FENCE_NAMES[left] + self.bracketed(inside)
        text = self.line(inside)
        return f"abs({text})" if left == "|" and "|" in text else self.plain(left) + text + self.plain(right)

    def call(self, node: Call) -> str:
        arguments = ", ".join(map(self.line, node.arguments))
        if node.name == "hyper":
            above, below = (len(each.parts) for each in node.arguments if isinstance(each, Listing))
            name = f"{above}F{below}".translate({} if self.notation.ascii else _LOWERED)
            return f"{name}({'; '.join(map(self.line, node.arguments))})"
        if node.name == "factorial":
            return arguments + "!"
        if node.name == "sqrt" and not self.notation.ascii:
            return "√" + self.bracketed(node.arguments[0], not (arguments.isdigit() or len(arguments) == 1))
        return f"{self.name(node.name)}({arguments})"

    def grid(self, node: Grid) -> str:
        return "[" + "; ".join(", ".join(map(self.line, row)) for row in node.rows) + "]"

    def cases(self, node: Cases) -> str:
        return "{" + "; ".join(" ".join(self.branch(*branch)) for branch in node.branches) + "}"

    def branch(self, value: Math, condition: Math) -> tuple[str, str]:
        condition = spoken(condition)
        return self.line(value), ("" if isinstance(condition, Words) else "if ") + self.line(condition)

    def operator(self, node: BigOperator) -> str:
        variable, lower, body = self.line(node.variable), self.line(node.lower), self.line(node.body)
        below = {"integral": lower, "limit": variable + self.plain("→") + lower}.get(
            node.kind, f"{variable}={lower}"
        )
        above = "" if node.upper is None else self.line(node.upper)
        limits = "".join(
            f"{mark}{{{text.replace(' ', '')}}}" for mark, text in (("_", below), ("^", above)) if text
        )
        ending = f" d{variable}" if node.kind == "integral" else ""
        return f"{_OPERATORS[node.kind][self.notation.ascii]}{limits} {body}{ending}"

    def product(self, parts: tuple[Math, ...]) -> str:
        written, letters = "", ""
        previous: Math | None = None
        for at, part in enumerate(parts, 1):
            # Never 1/2k: a fraction is bracketed unless its denominator already closes it.
            if isinstance(part, Quotient) and not isinstance(part.bottom, Terms | Factors | Group):
                part = Group(part) if at < len(parts) or isinstance(part.top, Numeral) else part
            text = self.line(part)
            joint = "" if previous is None else self.joint(previous, written[-1:], part, text)
            if not joint and letters and _spells_a_name(letters + re.split(r"[^A-Za-z]", text)[0]):
                joint = self.dot
            letters = (letters if not joint else "") + text if re.fullmatch("[A-Za-z]", text) else ""
            written += joint + text
            previous = part
        return written

    def joint(self, left: Math, last: str, right: Math, text: str) -> str:
        """What stands between two factors: nothing, a space or a dot. `text` is `right` as written."""
        head = right.base if isinstance(right, Power) else right
        if isinstance(left, Words) or isinstance(right, Words | BigOperator):
            return self.dot if isinstance(left, Quotient) else " "
        if isinstance(head, Sample):
            head = Sample(sequence_name(head.name, self.notation), head.index)
        if isinstance(left, Numeral) and right == UNIT:
            return ""
        if isinstance(left, Quotient | Fence) or isinstance(right, Quotient | Fence):
            return self.dot
        match head:
            case Transform():
                return " "
            case Call(name) if not is_letter(name) and not is_call(head, "sqrt", "factorial"):
                return self.space
            case Group():
                return self._before_bracket(left)
            case _ if text.startswith("√"):
                return "" if isinstance(left, Numeral) else self.dot
            case Name(word) | Sample(word) | Call(word) if is_letter(word) and text[:1].isalpha():
                return self._before_letter(left, last, isinstance(head, Name), text)
        return self.dot

    @property
    def space(self) -> str:
        """ASCII text is meant for other programs too, which need the sign."""
        return self.dot if self.notation.ascii else " "

    def _before_bracket(self, left: Math) -> str:
        """A letter before a bracket would read as a function."""
        if isinstance(left, Power) and isinstance(left.base, Group):
            return self.space
        return "" if isinstance(left, Numeral | Group) else self.dot

    def _before_letter(self, left: Math, last: str, is_bare: bool, text: str) -> str:
        """`is_bare` is true of a, and false of a(k)."""
        if isinstance(left, Numeral):
            return self.dot if re.match(r"[eEj](?!\^)", text) else ""  # 2e and 2j would read as numbers.
        if not is_bare:
            return self.space
        follows_one_letter = isinstance(left, Name) and len(self.line(left)) == 1 and last.isalpha()
        is_one_letter = not re.match(r"[A-Za-z]{2}|e\^", text)
        return "" if isinstance(left, Group) or (follows_one_letter and is_one_letter) else self.dot


def spoken(condition: Math) -> Math:
    """k even, or k mod 3 = 1, for the condition of a case."""
    match condition:
        case Listing((only,)):
            return spoken(only)
        case Relation((Call("mod", (count, Numeral("2"))), Numeral("0" | "1" as residue)), ("=",)):
            return Phrase((count, Words("even" if residue == "0" else "odd")))
        case Relation((Call("mod", (Name() as count, period)), residue), ("=",)):
            return Relation((Phrase((count, Words("mod"), period)), residue), ("=",))
    return condition


def is_spacious(node: Listing) -> bool:
    """Statements are set further apart than the items of a list."""
    return any(isinstance(part, Relation) for part in node.parts)


def _spells_a_name(letters: str) -> bool:
    """Whether p times i, say, would be read back as one word."""
    from dtsym.parsing.vocabulary import KEYWORDS, divide, is_letter_with_suffix

    if is_letter_with_suffix(letters) and letters[1] not in "knstzij":
        return True
    return letters in (*KEYWORDS, "in", "or") or divide(letters, "") != list(letters)


def _is_compound(node: Math) -> bool:
    return isinstance(node, (*LOOSE, Negative, Factors, Quotient, BigOperator))


def _ends_open(node: Math) -> bool:
    """Whether a following slash could be taken as part of the last factor."""
    return isinstance(node, Factors) and isinstance(node.parts[-1], BigOperator | Quotient)
