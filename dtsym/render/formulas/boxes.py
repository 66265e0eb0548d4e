"""Pieces of LaTeX that know roughly how much room they take, in ems of Computer Modern."""

import re
from functools import lru_cache
from typing import NamedTuple

from dtsym.render.formulas.characters import SYMBOLS, latex_words, to_ascii
from dtsym.render.formulas.spelling import spelling

DISPLAY, TEXT, SCRIPT = range(3)  # TeX's styles
_ITALIC = {"ijlt": 0.42, "ceosz": 0.51, "abgkpqruvyIJ": 0.58, "dfhnxSθλδβαρτεγηζμνξπκι": 0.64, "mMW": 1.09}
_UPRIGHT = {" ijlft.,:;!'()": 0.36, "mwMW": 0.95}
DELIMITERS = {
    "{": r"\lbrace", "}": r"\rbrace", "|": r"\vert", "‖": r"\Vert",
    "⌊": r"\lfloor", "⌋": r"\rfloor", "⌈": r"\lceil", "⌉": r"\rceil",
}  # fmt: skip
# A space keeps a letter from running into a command, or into a script without braces.
_OPEN_ENDING = re.compile(r"(\\[A-Za-z]+|[_^][^{])$")


class Box(NamedTuple):
    tex: str = ""
    width: float = 0.0
    height: float = 1.0  # a line of text

    def __add__(self, other: "Box") -> "Box":  # type: ignore[override]
        return joined([self, other])


def joined(boxes: list[Box], between: Box | None = None) -> Box:
    if between is not None:
        boxes = [each for box in boxes for each in (between, box)][1:]
    written, last, across, tallest = "", "", 0.0, 0.0
    for tex, width, height in boxes:
        if tex:
            written += " " + tex if last and tex[0].isalpha() and _OPEN_ENDING.search(last[-20:]) else tex
            last = tex
        across += width
        if height > tallest:
            tallest = height
    return Box(written, across, tallest)


NOTHING, NEGATIVE = Box(), Box("-", 0.78)
PLUS, MINUS = Box(" + ", 1.23), Box(" - ", 1.23)
THIN, SPACE, QUAD = Box(r"\,", 0.17), Box(r"\ ", 0.34), Box(r"\quad ", 1.0)
COMMA, DOT = Box(", ", 0.45), Box(r" \cdot ", 0.73)


def sign_box(sign: str) -> Box:
    if sign == "⇒":
        return Box(r" \quad\Rightarrow\quad ", 3.6)
    return Box(f" {SYMBOLS[sign][1] if sign in SYMBOLS else sign} ", 1.56 if sign in "→↔" else 1.34)


def _width(text: str, table: dict[str, float], small: float, other: float) -> float:
    def one(character: str) -> float:
        known = next((width for group, width in table.items() if character in group), None)
        if not character.isascii() and character not in SYMBOLS:
            return 0.85 * len(to_ascii(character)) + 0.2
        return known or (small if character.islower() or character.isdigit() else other)

    return sum(map(one, text))


def words_box(text: str, command: str = r"\text") -> Box:
    return Box(latex_words(text, command), _width(text, _UPRIGHT, 0.54, 0.9))


def _letters_box(text: str, upright: str) -> Box:
    if len(text) == 1 and ((text.isascii() and text.isalpha()) or text in SYMBOLS):
        return Box(latex_words(text) if text in SYMBOLS else text, _width(text, _ITALIC, 0.75, 0.92))
    return words_box(text, upright if text.isalnum() else r"\text")


def scripted(base: Box, mark: str, script: Box) -> Box:
    """`script` was measured at full size."""
    tex = script.tex if len(script.tex) == 1 else f"{{{script.tex}}}"
    return Box(
        f"{base.tex}{mark}{tex}",
        base.width + 0.8 * script.width + 0.06,
        base.height + 0.7 * (script.height - 1),
    )


@lru_cache(maxsize=1024)
def name_box(name: str, index: Box | None = None, upright: str = r"\mathrm") -> Box:
    """A name, with `index` added to any subscript that it has."""
    stem, accent, subscript, primes = spelling(name)
    box = _letters_box(stem, upright)
    if accent:
        box = Box(f"\\{accent}{{{box.tex}}}", box.width)
    box = Box((box.tex or "{}") + primes, box.width + 0.3 * len(primes))
    below = [_subscript_box(subscript)] if subscript else []
    below += [index] if index else []
    return scripted(box, "_", joined(below, Box(",", 0.3))) if below else box


def _subscript_box(text: str) -> Box:
    if re.fullmatch(r"[a-z]?[0-9,+-]*[a-z]?", text) and text not in ("zi", "zs", "ss"):
        return Box(text, 0.6 * len(text))
    return _letters_box(text, r"\mathrm")


def delimiter(mark: str) -> str:
    return DELIMITERS.get(mark, mark)


def fenced(left: str, inside: Box, right: str) -> Box:
    """Brackets that grow only when what they hold is tall."""
    tall = inside.height > 1.25
    each = min(0.95, 0.42 + 0.25 * (inside.height - 1)) + 0.17 if tall else 0.5 if left in "{‖⌊⌈" else 0.39
    grows = tall or left in "|‖"
    opening, closing = (r"\left", r"\right") if grows else ("", "")
    return joined([Box(opening + delimiter(left), each), inside, Box(closing + delimiter(right), each)])
