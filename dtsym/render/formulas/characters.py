"""What to write for a character that ASCII, or LaTeX, does not have."""

import re
import unicodedata

from dtsym.render.formulas.spelling import GREEK_WORDS

# character: (ASCII, LaTeX in maths)
SYMBOLS = {
    "≈": ("~=", r"\approx"), "≠": ("!=", r"\ne"), "≤": ("<=", r"\le"), "≥": (">=", r"\ge"),
    "⇒": ("=>", r"\Rightarrow"), "⇔": ("<=>", r"\Leftrightarrow"), "→": ("->", r"\to"),
    "←": ("<-", r"\leftarrow"), "↔": ("<->", r"\leftrightarrow"), "∈": ("in", r"\in"),
    "∞": ("oo", r"\infty"), "±": ("+/-", r"\pm"), "∓": ("-/+", r"\mp"), "×": ("x", r"\times"),
    "·": ("*", r"\cdot"), "∗": ("*", r"\ast"), "−": ("-", "-"), "÷": ("/", r"\div"), "…": ("...", r"\ldots"),
    "⋯": ("...", r"\cdots"), "⋮": (":", r"\vdots"), "⋱": ("...", r"\ddots"), "√": ("sqrt", r"\surd"),
    "∪": ("U", r"\cup"), "∅": ("{}", r"\varnothing"), "ℝ": ("R", r"\mathbb{R}"), "ℤ": ("Z", r"\mathbb{Z}"),
    "ℂ": ("C", r"\mathbb{C}"), "ℕ": ("N", r"\mathbb{N}"), "∑": ("sum", r"\Sigma"), "∫": ("integral", r"\int"),
    "∂": ("d", r"\partial"), "∇": ("nabla", r"\nabla"), "≡": ("==", r"\equiv"), "∠": ("arg ", r"\angle"),
    "✓": ("ok", r"\checkmark"), "°": (" deg", r"{}^{\circ}"), "′": ("'", "{}'"), "‖": ("||", r"\Vert"),
    "•": ("*", r"\bullet"), "†": ("+", r"\dagger"), "µ": ("mu", r"\mu"),
} | {letter: (word, f"\\{word}") for letter, word in GREEK_WORDS.items()}  # fmt: skip
# character: (ASCII, LaTeX in prose)
_PUNCTUATION = {
    "–": ("-", "--"), "—": ("--", "---"), "‘": ("'", "`"), "’": ("'", "'"), "“": ('"', "``"),
    "”": ('"', "''"), "«": ('"', "``"), "»": ('"', "''"), "„": ('"', ",,"), "\u00a0": (" ", "~"),
    "§": ("S", r"\S{}"), "£": ("GBP", r"\pounds{}"), "€": ("EUR", r"\texteuro{}"), "¿": ("?", "?`"),
    "©": ("(c)", r"\copyright{}"), "¡": ("!", "!`"), "ß": ("ss", r"\ss{}"), "æ": ("ae", r"\ae{}"),
    "Æ": ("AE", r"\AE{}"), "œ": ("oe", r"\oe{}"), "Œ": ("OE", r"\OE{}"), "ø": ("o", r"\o{}"),
    "Ø": ("O", r"\O{}"), "ł": ("l", r"\l{}"), "Ł": ("L", r"\L{}"), "ı": ("i", r"\i{}"), "⁄": ("/", "/"),
    "…": ("...", r"\ldots{}"),
}  # fmt: skip
_RESERVED_IN_MATHS = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\backslash", "^": r"\wedge", "~": r"\sim", "<": "<", ">": ">", "|": r"\vert",
    '"': "{}''", "`": "{}'",
}  # fmt: skip
_RESERVED_IN_PROSE = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "<": r"\textless{}",
    ">": r"\textgreater{}", "|": r"\textbar{}", '"': "''", "`": r"\textasciigrave{}", "[": "{[}", "]": "{]}",
}  # fmt: skip
_ACCENT_COMMANDS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_GREEK_LIKE_LATIN = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΧος", "ABEZHIKMNOPTXoσ")
_LONGEST_WORD = 18
_PLAIN_PROSE = re.compile(rf"(?!.*(?:[^ ]{{{_LONGEST_WORD + 1}}}|--|,,))[A-Za-z0-9 .,:;()'-]*")
_TEXT = r"\text"


def printable(text: str) -> str:
    """One line, without the control characters that a terminal or TeX would obey."""
    if text.isprintable():
        return text
    spaced = re.sub(r"[^\S\u00a0]", " ", text)
    return "".join(character for character in spaced if unicodedata.category(character)[0] != "C")


def _code(character: str) -> str:
    return f"[U+{ord(character):04X}]"


def _simpler(character: str) -> str:
    """The same character with no accent or special form; or itself if there is none."""
    parts = unicodedata.normalize("NFKD", character).translate(_GREEK_LIKE_LATIN)
    return "".join(part for part in parts if not unicodedata.combining(part))


def _script(character: str) -> str:
    return {"<super>": "^", "<sub>": "_"}.get(unicodedata.decomposition(character).partition(" ")[0], "")


def to_ascii(text: str) -> str:
    def written(character: str, previous: str) -> str:
        if character.isascii():
            return character
        if known := SYMBOLS.get(character) or _PUNCTUATION.get(character):
            return known[0]
        simpler = _simpler(character)
        mark = _script(character) if _script(character) != _script(previous) else ""
        return _code(character) if simpler == character else mark + to_ascii(simpler)

    return text if text.isascii() else "".join(map(written, text, " " + text))


def _prose_character(character: str) -> str:
    if character.isascii():
        return _RESERVED_IN_PROSE.get(character, character)
    if character in _PUNCTUATION:
        return _PUNCTUATION[character][1]
    if character in SYMBOLS:
        return rf"\ensuremath{{{SYMBOLS[character][1]}}}"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENT_COMMANDS:
        return f"\\{_ACCENT_COMMANDS[marks[0]]}{{{letter}}}"
    simpler = _simpler(character)
    written = "".join(map(_prose_character, _code(character) if simpler == character else simpler))
    command = {"^": r"\textsuperscript", "_": r"\textsubscript"}.get(_script(character))
    return f"{command}{{{written}}}" if command else written


def latex_prose(text: str) -> str:
    """Any text, for pdflatex with any font encoding. Very long words may break."""
    if _PLAIN_PROSE.fullmatch(text):
        return text
    pieces, run = [], 0
    text = re.sub(r'(?<![^\s(])"(?=\S)', "“", printable(unicodedata.normalize("NFC", text)))
    for character, following in zip(text, text[1:] + " ", strict=False):
        pieces.append(_prose_character(character))
        if character + following in ("--", "!`", "?`", ",,"):
            pieces.append("{}")
        run = 0 if character == " " else run + (8 if "U+" in pieces[-1] else 1)
        if run > _LONGEST_WORD:
            pieces.append(r"\allowbreak{}")
    return "".join(pieces)


def latex_words(text: str, command: str = _TEXT) -> str:
    """Any text inside a formula, in a form that pdflatex, MathJax and KaTeX all read."""
    pieces = []
    for plain, other in re.findall(r"([A-Za-z0-9 .,:;!?()'/+=*@À-ÏÑ-ÖØ-Ýß-ïñ-öø-ý-]+)|(.)", printable(text)):
        if plain:
            pieces.append(f"{command if plain.isascii() else _TEXT}{{{plain}}}")
        elif other in _RESERVED_IN_MATHS or other in "[]":
            pieces.append(f"{{{_RESERVED_IN_MATHS.get(other, other)} }}")
        elif other in SYMBOLS:
            pieces.append(f"{SYMBOLS[other][1]} ")
        elif simpler := to_ascii(other):
            pieces.append(latex_words(simpler, command))
    return "".join(pieces).strip()
