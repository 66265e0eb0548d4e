"""Other tools' ways to write a value, an equation or a page, in dtsym's spelling."""

import re
from collections.abc import Callable

from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.parsing import vocabulary as words
from dtsym.parsing.pasted.fragments import as_factor, closing, is_bracketed, items_of, parts_of

_MODULES = {"np", "numpy", "sp", "sy", "sym", "smp", "sympy", "math", "cmath", "mp", "mpmath", "scipy"}
_PREFIXED = r"(?<![\w.])((?:[A-Za-z]\w*\.)+)([A-Za-z]\w*)"
_CONSTANTS = {"pi": "pi", "E": "e", "e": "e", "I": "I", "oo": "oo", "inf": "oo"}
_NAMED_LETTERS = {word.title(): sign for sign, word in words.GREEK_SIGNS.items() if sign.islower()}
_NAMED_LETTERS |= {f"Capital{word}": sign.upper() for word, sign in _NAMED_LETTERS.items()}
_NAMED_LETTERS |= {"CurlyEpsilon": "ε", "CurlyPhi": "φ", "CurlyTheta": "θ", "Infinity": "∞", "Equal": "="}
_NAMED_LETTERS |= {"ImaginaryI": " I ", "ExponentialE": " e", "Degree": "°"}
_RINGS = ("QQ", "ZZ", "RR", "CC", "SR", "RDF", "CDF", "QQbar", "AA")
_BRACED_ROWS = (
    r"(?s)\\left\s*\\\{\s*\\begin\{(aligned|matrix|gathered)\}((?:(?!\\begin).)*?)\\end\{\1\}\s*\\right\."
)
_EQUATION_NUMBER = r"(?m)(?<=\S)(?: {3,}|\s?\\q?quad\s*)\([0-9]+(?:\.[0-9]+)?[a-z]?\)(?=[ $]*(?:$|\\\\))"


def _matrix(arguments: list[str]) -> str | None:
    """From its rows, as in Maxima, or from a ring, a shape and a list, as in Sage and SymPy."""
    given = [each for each in arguments if each not in _RINGS and not re.match(r"dtype\s*=\s*(?!int)", each)]
    *shape, last = given or [""]
    if not is_bracketed(last) and not re.fullmatch(r"""(['"]).*\1""", last):
        return None
    if not shape:
        return last.strip("'\"")
    if all(map(is_bracketed, shape)):
        return f"[{', '.join(given)}]"
    if len(shape) > 2 or not all(re.fullmatch("[1-9][0-9]{0,3}", size) for size in shape):
        return None
    entries = [entry for row in items_of(last) for entry in (items_of(row) if row[0] == "[" else [row])]
    rows = int(shape[0])
    columns = int(shape[1]) if shape[1:] else len(entries) // rows
    if rows * columns != len(entries) or not entries:
        raise InputError(
            f"the {len(entries)} entries of {last} do not fill a matrix of size {'×'.join(shape)}"
        )
    lines = (", ".join(entries[start : start + columns]) for start in range(0, len(entries), columns))
    return f"[[{'], ['.join(lines)}]]"


def _filling(*templates: str) -> Callable[[list[str]], str | None]:
    """The template that has a place for each argument."""
    by_count = {len(re.findall(r"\{[0-9]\}", template)): template for template in templates}

    def filled(arguments: list[str]) -> str | None:
        template = by_count.get(len(arguments))
        return template and template.format(*(as_factor(each.strip("'\"")) for each in arguments))

    return filled


def _equality(arguments: list[str]) -> str | None:
    return " = ".join(arguments) if len(arguments) == 2 else None


def _exact_number(arguments: list[str]) -> str | None:
    """S(1)/2 is SymPy's half, but S(1) alone is a term of the sequence S."""
    return arguments[0] if len(arguments) == 1 and arguments[0].isdigit() else None


def _binomial(arguments: list[str]) -> str | None:
    """C(n, 2), but not C(0,5) with a decimal comma."""
    is_pair = len(arguments) == 2 and any(letter.isalpha() for letter in "".join(arguments))
    return f"binomial({', '.join(arguments)})" if is_pair else None


_BUILDERS: dict[str, Callable[[list[str]], str | None]] = {
    "Eq(": _equality,
    "Rational(": _filling("({0})", "({0}/{1})"),
    "Fraction(": _filling("({0})", "({0}/{1})"),
    "C(": _binomial,
    "Integer(": _filling("({0})"),
    "sym(": _filling("({0})"),
    "S(": _exact_number,
    "Subscript[": _filling("{0}_({1})"),
    "Power[": _filling("({0}^{1})"),
    "pow(": _filling("({0}^{1})"),
    "Log[": _filling("log({0})", "log({1}, {0})"),
    "MatrixPower[": _filling("{0}^{1}"),
    "matrix_power(": _filling("{0}^{1}"),
    "mpower(": _filling("{0}^{1}"),
    "IdentityMatrix[": _filling("eye({0})"),
    "DiagonalMatrix[": _filling("diag({0})"),
    **dict.fromkeys(("matrix(", "Matrix(", "ImmutableMatrix(", "ImmutableDenseMatrix(", "array("), _matrix),
}
_BUILT = rf"(?<![A-Za-z_\\])(?:{'|'.join(map(re.escape, _BUILDERS))})(?:(?<!S\()|(?=[0-9]+\)/))"


def without_modules(text: str, calls: frozenset[str]) -> str:
    """A dot may also be a product, as in a.cos(x), so a prefix must be evident from the code round it."""
    if not re.search(r"\.[A-Za-z]", text):
        return text
    constructors = calls | {name[:-1] for name in _BUILDERS} | {"Sum", "Function", "symbols", "Symbol"}
    modules = _MODULES | set(re.findall(r"\b(?:import|as) +(\w+)", text))
    modules |= {prefix.split(".")[0] for prefix, name in re.findall(_PREFIXED, text) if name in constructors}

    def bare(found: re.Match[str]) -> str:
        module, name = found[1].split(".")[0], found[2]
        is_likely = "*" in text and len(module) > 1 and module.islower() and module not in words.GREEK
        if module in modules or (is_likely and (name in _CONSTANTS or words.function_named(name))):
            return _CONSTANTS.get(name, name)
        return found[0]

    return re.sub(_PREFIXED, bare, text)


def respelled(text: str, name: str) -> str:
    if "\\" in text:
        text = re.sub(r"\\\[([A-Z][A-Za-z]+)\]", lambda found: _NAMED_LETTERS.get(found[1], found[0]), text)
        text = _unboxed(
            re.sub(r"\\(?:tag\*?|label)\s*(?:\{[^{}]*\}|[0-9])|(?<=\{alignat\})\{[0-9]\}", "", text)
        )
        text = re.sub(_BRACED_ROWS, r"\\begin{cases}\2\\end{cases}", text)
    if "[/" in text:
        text = re.sub(r"(?i)\[/?(?:i?tex|latex|math)\]", " ", text)
    if ".." in text:  # Maple's sum(k^2, k = 1..n)
        text = re.sub(r"(, *\w+) *= *(-?\w+) *\.\.(?!\.)", r"\1, \2, ", text) if "um(" in text else text
    if "%" in text:
        text = re.sub(r"(?<![\w)])%(?=(?:e|pi|i)\b)", "", text)
    if "\n" in text:
        text = re.sub(r"(?<=[-+*/=])[ \t]*(?:\.\.\.|\\)[ \t]*\r?\n", " ", text)
    if "=" in text and ("   " in text or "quad" in text):
        text = re.sub(_EQUATION_NUMBER, "", text)
    return _built(text.replace("^^", "^"), name)


def _unboxed(text: str) -> str:
    """The braces of a box round a whole equation do not group."""
    for box in list(re.finditer(r"\\(?:boxed|fbox)\s*\{", text))[:100][::-1]:
        end = closing(text, box.end() - 1)
        if end > 0 and "=" in text[box.end() : end]:
            text = f"{text[: box.start()]} {text[box.end() : end]} {text[end + 1 :]}"
    return text


def _built(text: str, name: str, depth: int = 0) -> str:
    """With each constructor, such as Rational(1, 2), written as its value."""
    require_within("nesting", depth, f"the depth of nesting in {name}")
    written, done = [], 0
    has_sequence_s = "S(" in text and re.search(r"S\([^0-9]", text)
    for head in re.finditer(_BUILT, text) if any(each in text for each in _BUILDERS) else ():
        if head.start() < done or (head[0] == "S(" and has_sequence_s):
            continue
        if (end := closing(text, head.end() - 1)) < 0:
            break
        inner = _built(text[head.end() : end], name, depth + 1)
        value = _BUILDERS[head[0]](list(filter(None, parts_of(inner))))
        written += [text[done : head.start()], value or f"{head[0]}{inner}{text[end]}"]
        done = end + 1
    return "".join([*written, text[done:]])


def dictionary_as_equations(text: str) -> str:
    """{y(0): 1, y(1): 2}, or Mathematica's {y[0] -> 1}."""
    items = items_of(text.strip()) if text.lstrip().startswith("{") else []
    pairs = [parts_of(item, ":(?!=)|->") for item in items]
    if not pairs or any(len(pair) != 2 for pair in pairs):
        return text
    return ", ".join(" = ".join(side.strip("'\"") for side in pair) for pair in pairs)
