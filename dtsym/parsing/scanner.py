"""Text to tokens. Unicode, LaTeX and program syntax all come out in one spelling."""

import re
import unicodedata

from dtsym.limits import require_within
from dtsym.parsing import vocabulary as words
from dtsym.parsing.tokens import Source, Token, at

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵏⁱʲᵐᵗ"
_LOWERED = "₀₁₂₃₄₅₆₇₈₉₊₋ₙₖᵢⱼₘₜₛₚ"
_VULGAR = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅐⅛⅜⅝⅞⅑⅒"
_STYLED = r"\\(?:text(?:rm|it|bf)?|math(?:rm|it|bf|sf|cal|bb)|operatorname\*?|mbox|boldsymbol)\s*"
_LONG_SIGNS = sorted((sign for sign in words.SIGNS if len(sign) > 1), key=len, reverse=True)
_PATTERNS = {
    "commonest": r"[-+()\[\]]",  # first, only for speed
    "space": r"(?:[^\S\n]|\\[,;: ]|~(?!=))+",
    "number": r"(?:[0-9]+(?:\{,\}[0-9]+|\.(?![.*/^'])[0-9]*)?|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?",
    "line": r"\n|\\\\\[[0-9.]+[a-z]{2}\]",
    "cases": r"\\begin\s*\{d?cases\}|\\left\s*\\\{\s*\\begin\s*\{array\}\s*\{[lcr ]*\}"
    r"(?=(?s:(?!\\begin).)*?\\end\s*\{array\}\s*\\right\.)",
    "unseen": r"[$\u200b-\u200f\u2060-\u2064\ufeff\u00ad]|\\[!()\[\]]|\{\}|\\(?:left|right)\."
    r"|\\(?:left|right|[bB]igg?[lr]?|displaystyle|textstyle|limits|nonumber|notag|boxed)(?![A-Za-z])"
    r"|(?:,\\quad \\text\{)?(?:The sampling period is |Note: the \w+ is [FI]IR, (?![^\n]*<))"
    r".*?(?=\n|,\\quad|$)",
    "phrase": r"(?:are|is)\s+the\s+(?:\w+\s+)?roots\s+of\b|for\s+(?:all|every|each)\b",
    "accented": rf"\\(?:{'|'.join(words.ACCENTS.values())})(?:\s*\{{\s*\\?[A-Za-z]+\s*\}}|\s+[A-Za-z])"
    rf"|[^\W\d_][{''.join(words.ACCENTS)}]",
    "letters": r"[A-Za-z]+",
    "environment": r"\\(?:begin\s*\{array\}\s*\{[lcr| ]*\}|(?:begin|end)\s*\{[A-Za-z]+\*?\})",
    "styled": _STYLED + r"\{[^{}]*\}",
    "root": r"\\sqrt\s*\[[1-9][0-9]?\]",
    "raised": f"[{_RAISED}]+",
    "vulgar": f"[{_VULGAR}]",
    "sign": "|".join(re.escape(sign) for sign in _LONG_SIGNS if not sign[1:].isalpha()).replace(
        "!=",
        r"(?<![\w)])!=|!=(?!\s)",  # `k!= 1` ends a factorial
    ),
    "command": r"\\[A-Za-z]+",
    "other": r".",
}
_TOKEN = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _PATTERNS.items()))
_DIGITS = re.compile(r"[0-9]+(?![0-9]|\.[0-9])")
_LOWERED_RUN = re.compile(f"[{_LOWERED}]+")
_SIMPLE_SUBSCRIPT = re.compile(
    rf"_(?:\{{\s*(?:{_STYLED}\{{(\w+)\}}|\\?([0-9]+|[^\W\d_]+))\s*\}}|{_STYLED}\{{(\w+)\}}"
    rf"|([0-9]+|[kn](?=[A-Za-z](?![A-Za-z]))|[A-Za-z](?=[A-Za-z]_)|[A-Za-z]+|[α-ω])|\\([A-Za-z]+))"
)
_NEGATIVE_SUBSCRIPT = re.compile(r"_([-−][0-9]+)")
_COMPONENT = re.compile(r"_\{([0-9]+),")


def scan(source: Source) -> list[Token]:
    require_within("text_length", len(source.text), f"the length of {source.name}")
    scanner = _Scanner(source)
    scanner.read(source.text, 0)
    return scanner.tokens


class _Scanner:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.tokens: list[Token] = []
        self.spaced = False
        self.depth = self.tower = self.deepest = 0

    def require_shallow(self, kind: str) -> None:
        """Refuse ((((... and a^a^a^... here, before the rest of a long text is scanned."""
        if kind == "POW":
            self.tower = self.tower + 1 if at(self.tokens, len(self.tokens) - 2).type == "POW" else 1
        else:
            self.depth += 1 if kind == "OPEN" else -1
        if (depth := max(self.depth, self.tower)) > self.deepest:
            self.deepest = depth
            require_within("nesting", depth, f"the depth of nesting in {self.source.name}")

    def add(self, kind: str, text: str, position: int) -> Token:
        if kind in ("OPEN", "CLOSE", "POW"):
            self.require_shallow(kind)
        token = Token(kind, text, position, self.source, self.spaced)
        self.tokens.append(token)
        self.spaced = False
        return token

    def read(self, text: str, offset: int) -> None:
        """Scan `text`, which stands at `offset` in the source."""
        place = 0
        while match := _TOKEN.match(text, place):
            kind, found, position, place = match.lastgroup, match[0], offset + place, match.end()
            if kind == "space":
                self.spaced = True
            elif found == "1" and text.startswith("_", place):
                self.add("FUNCTION", "step", position)
            elif kind == "number":
                self.number(found, position)
            elif found in words.SIGNS:
                self.add(*words.SIGNS[found], position)
            elif kind == "letters":
                place = self.letters(found, text, place, offset)
            elif kind == "command" or (kind == "other" and (found.isalpha() or found == "∆")):
                place = self.single_word(found, text, place, offset)
            elif kind == "accented":
                self.add("NAME", words.accented_name(found), position)
            elif kind == "styled":
                start = found.index("{") + 1
                self.read(found[start:-1], position + start)
            elif kind != "unseen":
                self.rarer(str(kind), found, position)
                continue
            if self.tokens and self.tokens[-1].type in ("NAME", "FUNCTION", "BIG") and not self.spaced:
                place = self.subscript(text, place, offset)

    def number(self, found: str, position: int) -> None:
        if at(self.tokens, len(self.tokens) - 1).type == "FRACTION" and found.isdigit() and len(found) > 1:
            for start, digits in enumerate(filter(None, (found[0], found[1], found[2:]))):  # \frac12
                self.add("NUMBER", digits, position + start)
        else:
            self.add("NUMBER", found.replace("{,}", ".").replace("−", "-"), position)

    def rarer(self, kind: str, found: str, position: int) -> None:
        if kind == "line":
            self.add("LINE", found[:2], position)
            self.spaced = True
        elif kind == "phrase":
            self.add("KEYWORD" if found.startswith("for") else "ROOTS", found.split()[0], position)
        elif kind == "root":
            self.add("ROOT", found[found.index("[") + 1 : -1], position)
        elif kind == "raised":
            self.add("POW", "^", position)
            self.enclose("(", unicodedata.normalize("NFKC", found), position)
        elif kind == "vulgar":
            if at(self.tokens, len(self.tokens) - 1).type == "NUMBER" and not self.spaced:
                raise self.source.error(
                    position, f"write a mixed number as a sum, {self.tokens[-1].text} + {found}"
                )
            self.enclose("(", unicodedata.normalize("NFKC", found), position)
        elif kind == "cases":
            self.add("OPEN", "\\cases", position)
        elif kind == "environment":
            if re.search(r"\{(?:[bBp]?|small)matrix|\{array|\{d?cases", found):
                self.add(*(("OPEN", "\\begin") if "\\begin" in found else ("CLOSE", "\\end")), position)
            elif "matrix" in found:
                self.add("UNKNOWN", found, position)
        else:
            self.add("UNKNOWN", found, position)

    def enclose(self, opening: str, text: str, position: int) -> None:
        self.add("OPEN", opening, position)
        self.read(text, position)
        self.add("CLOSE", ")", position)

    def word(self, word: str, position: int) -> None:
        if function := words.function_named(word):
            self.add("FUNCTION", function, position)
        else:
            self.add("NAME", "oo" if word in words.INFINITY else words.GREEK.get(word, word), position)

    def letters(self, run: str, text: str, end: int, offset: int) -> int:
        position = offset + end - len(run)
        if run in words.KEYWORDS:
            self.add("KEYWORD", run, position)
            return end
        digits = _DIGITS.match(text, end)
        if digits and text.startswith("(", digits.end()) and words.function_named(run + digits[0]):
            self.word(run + digits[0], position)
            return digits.end()
        if run in ("sum", "Sum", "prod", "product") and text.startswith("_", end):
            self.add("BIG", words.FUNCTIONS[run.lower()], position)
            return end
        if run in ("deg", "degrees"):
            self.add("POST", "°", position)
            return end
        pieces = words.divide(run, text[end : end + 1])
        for piece in pieces:
            self.word(piece, position)
            position += len(piece)
        if len(pieces) == len(run) > 1:
            self.tokens[-len(run)].run = run
        return self.trailing_digits(text, end)

    def single_word(self, found: str, text: str, end: int, offset: int) -> int:
        """A LaTeX command, or a letter from outside ASCII."""
        position = offset + end - len(found)
        if found in ("Σ", "Π") and text.startswith("_", end):
            self.add("BIG", "sum" if found == "Σ" else "product", position)
        elif len(found) == 1:
            parts = unicodedata.normalize("NFD", found)
            letter = words.accented_name(parts) if parts[1:] in words.ACCENTS else words.plain_letter(found)
            self.add("NAME" if letter.isascii() and letter.isalpha() else "UNKNOWN", letter, position)
            return self.trailing_digits(text, end)
        elif found[1:] in words.GREEK or found[1:] in words.INFINITY or words.function_named(found[1:]):
            self.word(found[1:], position)
        else:
            self.add("UNKNOWN", found, position)
        return end

    def trailing_digits(self, text: str, end: int) -> int:
        """Digits that touch a name are part of it, as in x1; but j2 is how engineers write 2j."""
        last, digits = self.tokens[-1], _DIGITS.match(text, end)
        if (
            not digits
            or last.type != "NAME"
            or last.text in ("pi", "oo")
            or (last.text == "j" and not last.run)
        ):
            return end
        last.text += digits[0]
        return digits.end()

    def subscript(self, text: str, place: int, offset: int) -> int:
        """Keep a simple subscript on its token; any other becomes a bracket that opens with `_`."""
        owner = self.tokens[-1]
        if lowered := _LOWERED_RUN.match(text, place):
            plain = unicodedata.normalize("NFKC", lowered[0])
            if not owner.subscript and (plain.isdigit() or plain.isalpha()):
                owner.subscript = plain
            else:
                self.enclose("_(", plain, offset + place)
            return lowered.end()
        if not text.startswith("_", place):
            return place
        if simple := _SIMPLE_SUBSCRIPT.match(text, place):
            plain = "".join(map(words.plain_letter, next(filter(None, simple.groups()))))
            if owner.subscript:
                self.enclose("_(", plain, offset + place)
                return simple.end()
            owner.subscript = plain
            return self.subscript(text, simple.end(), offset)
        if negative := _NEGATIVE_SUBSCRIPT.match(text, place):
            self.enclose("_(", negative[1], offset + place)
            return negative.end()
        if (component := _COMPONENT.match(text, place)) and not owner.subscript and owner.text != "delta":
            owner.subscript = component[1]
            self.add("OPEN", "_{", offset + place)
            return component.end()
        if text[place + 1 : place + 2] in ("{", "("):
            self.add("OPEN", text[place : place + 2], offset + place)
            return place + 2
        return place
