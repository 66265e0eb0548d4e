"""The words and signs of the notation, and how a run of letters divides into names."""

import re
import unicodedata

_GREEK_WORDS = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho"
_GREEK_WORDS += " sigma sigma tau upsilon phi chi psi omega"  # σ follows the final form ς
GREEK_SIGNS = {chr(ord("α") + place): word for place, word in enumerate(_GREEK_WORDS.split())}
GREEK_SIGNS |= {sign.upper(): word.title() for sign, word in GREEK_SIGNS.items()}
GREEK_SIGNS |= {"∆": "Delta"}
GREEK = {word: word for word in GREEK_SIGNS.values()}
GREEK |= {f"var{word}": word for word in ("epsilon", "theta", "phi", "rho")}
GREEK |= {"lamda": "lambda", "Pi": "pi", "PI": "pi", "Catalan": "Catalan"}
ACCENTS = {"\u0304": "bar", "\u0302": "hat", "\u0307": "dot", "\u0308": "ddot", "\u0303": "tilde"}

# Letters taken to be an index, and to be a signal, when nothing else decides.
INDEX_LETTERS = ("k", "n", "t", "m", "j", "i")
SIGNAL_LETTERS = frozenset("uvwxyfgh")
PERIODS = frozenset({"T", "Ts", "T_s"})
TRANSFORM_LETTERS = frozenset({"z", "s", "Z"})

CIRCULAR = frozenset({"sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "sinc"})
INVERSES = {name: f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}
STEP_LETTERS = frozenset({"u", "epsilon", "sigma"})
SIGNALS = frozenset({"step", "impulse", "ramp"})

# These may touch their neighbours, as in `2rcosθ`.
_JOINING = {name: name for name in (*CIRCULAR, *INVERSES.values(), "sqrt", "exp", "log", "step", "ramp")}
_JOINING |= {f"arc{name}": inverse for name, inverse in INVERSES.items()} | {"ln": "log"}
_WHOLE = "cbrt abs floor ceiling sign factorial binomial atan2 log2 log10 min max re im arg conjugate"
FUNCTIONS = _JOINING | {name: name for name in f"{_WHOLE} sum product diag eye zeros ones impulse".split()}
FUNCTIONS |= {"heaviside": "step", "unitstep": "step", "kroneckerdelta": "impulse", "kronecker": "impulse"}
FUNCTIONS |= {"discretedelta": "impulse", "ceil": "ceiling", "sgn": "sign", "conj": "conjugate"}
FUNCTIONS |= {"binom": "binomial", "nchoosek": "binomial", "prod": "product", "symsum": "sum", "mod": "mod"}
FUNCTIONS |= {"rising": "rising", "pochhammer": "rising", "dirac": "impulse", "diracdelta": "impulse"}
FUNCTIONS |= {"summation": "sum", "heavisidetheta": "step", "harmonic": "harmonic"}
_ALSO_PRODUCTS = frozenset({"re", "im"})  # r·e and i·m, unless written Re and Im

OTHERWISE = ("otherwise", "else", "elsewhere")
KEYWORDS = frozenset({"for", "where", "with", "provided", "and", "if", "when", "given", *OTHERWISE})
_PROSE = (
    "is of to or in the then that this let all any are has use using solve find compute determine show prove"
)
_PROSE += " such subject condition conditions assume suppose hence thus therefore each every since rest"
PROSE = frozenset(_PROSE.split())
# Words that would otherwise come apart at a Greek name or a function, as exp·r and ν·m do.
_HIDDEN_WORDS = frozenset({"expr", "num", "null", "sine", "steps", "logs", "exit", "axis", "mult", "spin"})
INFINITY = frozenset({"oo", "inf", "infty", "infinity", "Inf", "Infinity"})
TWO_LETTER_NAMES = frozenset({"Ts", "dt", "Kp", "Ki", "Kd", "Ti", "Td"})

SIGNS = {
    sign: (kind, text)
    for kind, text, signs in [
        ("SIGN", "+", "+"),
        ("SIGN", "-", "- − – — ‐ ‑ ‒ ﹣"),
        ("MUL", "*", r"* · × ⋅ ∙ • ∗ .* \cdot \times \ast"),
        ("MUL", "/", r"/ ÷ ⁄ ∕ ./ \div"),
        ("MUL", "mod", r"\bmod \mod"),
        ("POW", "^", "^ ** ˆ .^"),
        ("POST", "!", "!"),
        ("POST", "°", r"° ^\circ ^{\circ} \degree"),
        ("POST", "%", r"% \%"),
        ("POST", "'", r"' ′ ’ .' ᵀ ^\top ^{\top}"),
        ("OPEN", "(", "("),
        ("CLOSE", ")", ")"),
        ("OPEN", "[", r"[ \lbrack"),
        ("CLOSE", "]", r"] \rbrack"),
        ("OPEN", "{", r"{ \{"),
        ("CLOSE", "}", r"} \}"),
        ("OPEN", "⌊", r"⌊ \lfloor"),
        ("CLOSE", "⌋", r"⌋ \rfloor"),
        ("OPEN", "⌈", r"⌈ \lceil"),
        ("CLOSE", "⌉", r"⌉ \rceil"),
        ("BAR", "|", r"| ∣ \vert \lvert \rvert \mid"),
        ("COMMA", ",", ", &&"),
        ("ROW", ";", ";"),
        ("CELL", "&", "&"),
        ("LINE", "\\\\", r"\\ \cr"),
        ("GAP", " ", r"\quad \qquad"),
        ("RELATION", "=", "= == :="),
        ("RELATION", "≈", r"≈ ~= ≃ \approx"),
        ("RELATION", "!=", r"!= /= <> ≠ \ne \neq"),
        ("RELATION", "<", r"< \lt"),
        ("RELATION", ">", r"> \gt"),
        ("RELATION", "<=", r"<= ≤ ⩽ ≦ \le \leq \leqslant"),
        ("RELATION", ">=", r">= ≥ ⩾ ≧ \ge \geq \geqslant"),
        ("RELATION", "in", r"∈ \in"),
        ("KEYWORD", "for", r"∀ \forall"),
        ("DOTS", "...", r"... … ⋯ \dots \ldots \cdots"),
        ("NAME", "oo", "∞"),
        ("ROOT", "2", r"√ \sqrt"),
        ("ROOT", "3", "∛"),
        ("ROOT", "4", "∜"),
        ("FRACTION", "/", r"\frac \dfrac \tfrac \cfrac"),
        ("FRACTION", "binomial", r"\binom \dbinom \tbinom"),
        ("BIG", "sum", r"∑ \sum"),
        ("BIG", "product", r"∏ \prod"),
    ]
    for sign in signs.split()
}

_PIECE = re.compile("|".join([*sorted([*GREEK, *_JOINING, "Ts"], key=len, reverse=True), "."]))


def plain_letter(letter: str) -> str:
    """A Greek sign as its word, and a styled letter (as pasted from a PDF) as the plain one."""
    letter = unicodedata.normalize("NFKC", letter)
    return GREEK_SIGNS.get(letter, letter)


def accented_name(written: str) -> str:
    """SymPy's spelling: both x̂ and \\hat{x} are xhat."""
    if written[0] != "\\":
        return plain_letter(written[0]) + ACCENTS[written[1]]
    accent, letter = re.findall(r"[A-Za-z]+", written)
    return f"{letter}{accent}"


def function_named(word: str) -> str | None:
    if word[0] == "A" and word[1:] in INVERSES:  # Acos(wk) is A·cos(wk)
        return None
    if word in _ALSO_PRODUCTS or (len(word) == 2 and word != word.title() and word.lower() != "ln"):
        return None
    return FUNCTIONS.get(word.lower())


def _is_word(letters: str) -> bool:
    """Whether letters look like `rate` rather than like `abc` or `wkT`."""
    if len(letters) < 3 or not letters[1:].islower() or (len(letters) == 3 and letters[0] in "kn"):
        return False
    return any(vowel in letters[1:] for vowel in "aeiou")


def _is_identifier(run: str, letters: str, applied: bool) -> bool:
    """Whether a run is a name as programs have them. `letters` are those outside its known pieces."""
    if len(letters) > 4 or (applied and len(letters) > 2 and letters.isupper()):
        return True
    if len(letters) == len(run):
        return any(map(_is_word, re.findall(r"[A-Za-z][a-z]*", run)[1:]))
    return run in _HIDDEN_WORDS or run.lower() in PROSE


def is_letter_with_suffix(run: str) -> bool:
    """As Rm and Ka are, which are names as often as products."""
    return len(run) == 2 and run[0].isupper() and run[1].islower()


def is_plain_word(run: str) -> bool:
    """Whether a run of letters is an ordinary word, and no part of the notation."""
    if not run.isascii():
        return not all(len(plain_letter(letter)) > 1 or letter.isascii() for letter in run)
    run = run.title() if run.isupper() else run
    return divide(run, "") == [run] and not (run in GREEK or run in INFINITY or function_named(run))


def divide(run: str, following: str) -> list[str]:
    """The names and functions in a run of letters. `following` is the character after it."""
    applied = following in ("(", "[")
    if run == "nu" and applied:
        return ["n", "u"]
    if (
        len(run) == 1
        or run.lower() == "nan"
        or run in GREEK
        or run in TWO_LETTER_NAMES
        or run in INFINITY
        or function_named(run)
    ):
        return [run]
    if any(
        run.endswith(accent) and (len(stem := run.removesuffix(accent)) == 1 or stem in GREEK)
        for accent in ACCENTS.values()
    ):
        return [run]
    pieces: list[str] = _PIECE.findall(run)
    if pieces[-1] == "nu" and applied:
        pieces[-1:] = ["n", "u"]
    letters = "".join(piece for piece in pieces if len(piece) == 1)
    if (applied and run[-1] in "uxy") or (following == "^" and run[-1] == "e"):
        letters = letters[:-1]  # abu(k) and ate^t
    elif applied and len(letters) == len(run) > 2 and run[1:].islower():
        return [run]
    return [run] if _is_word(letters) or _is_identifier(run, letters, applied) else pieces
