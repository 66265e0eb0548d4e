"""Rewrites an answer by cases, `{a if k = 0; b otherwise}` or LaTeX's `cases`, as one formula."""

import re
from collections.abc import Iterator

from dtsym.errors import InputError

_LATEX = re.compile(r"\\begin\{cases\}(.*?)\\end\{cases\}", re.DOTALL)
_BRACES = re.compile(r"\{([^{}]*)\}")
_WORDS = re.compile(r"\b(?:if|for|when)\b|(?=\botherwise\b)")
_TEXT = re.compile(r"\\(?:text|operatorname|mathrm)\{([^{}]*)\}")
_SIGNS = {"≥": ">=", "≤": "<=", r"\geq": ">=", r"\ge": ">=", r"\leq": "<=", r"\le": "<=", "==": "="}
_REMAINDER = re.compile(r"(?:mod\((.+), *([0-9]+)\)|(.+?) *\\?b?mod +([0-9]+)) *= *([0-9]+)")
_PARITY = re.compile(r"(\w) +(?:is +)?(even|odd)")
_BOUNDS = {"=": "delta({0} - ({1}))", ">=": "step({0} - ({1}))", ">": "step({0} - ({1}) - 1)"}
_BOUNDS |= {"<=": "step(({1}) - ({0}))", "<": "step(({1}) - ({0}) - 1)"}


def as_one_formula(text: str) -> str:
    def from_latex(match: re.Match[str]) -> str:
        rows = _split(re.sub(r"\\\\\[[^\]]*\]", r"\\\\", match[1]), "\\\\")
        return _joined([_split(row, "&") for row in rows if row.strip()])

    def from_braces(match: re.Match[str]) -> str:
        branches = [_WORDS.split(branch, maxsplit=1) for branch in _split(match[1], ";")]
        return (
            _joined(branches)
            if all(len(branch) == 2 for branch in branches) and len(branches) > 1
            else match[0]
        )

    return _BRACES.sub(from_braces, _LATEX.sub(from_latex, text))


def _split(text: str, mark: str) -> list[str]:
    """At each mark outside brackets and matrices."""
    pieces, depth = [""], 0
    for part in re.split(rf"(\\begin|\\end|[\[\]()]|{re.escape(mark)})", text):
        depth += (part in ("\\begin", "[", "(")) - (part in ("\\end", "]", ")"))
        pieces[-1:] = [pieces[-1], ""] if part == mark and not depth else [pieces[-1] + part]
    return pieces


def _joined(branches: list[list[str]]) -> str:
    """Each value times 1 where its condition is the first to hold."""
    terms: list[str] = []
    earlier: list[str] = []
    for branch in branches:
        if len(branch) != 2:
            raise InputError("answer must give each case as a value and a condition")
        holds = "*".join(_indicators(branch[1])) or "1"
        terms.append("*".join([f"({branch[0].strip().rstrip(',')})", f"({holds})", *earlier]))
        earlier.append(f"(1 - {holds})")
    return f"({' + '.join(terms)})"


def _indicators(condition: str) -> Iterator[str]:
    condition = _WORDS.sub("", _TEXT.sub(r" \1", condition)).strip(" ,.\n")
    for sign, plain in _SIGNS.items():
        condition = condition.replace(sign, plain)
    for part in map(str.strip, re.split(r"\band\b", condition)):
        if parity := _PARITY.fullmatch(part):
            part = f"mod({parity[1]}, 2) = {int(parity[2] == 'odd')}"
        sides = re.split(r"(>=|<=|[<>=])", part)
        if remainder := _REMAINDER.fullmatch(part):
            shifted, period = f"{remainder[1] or remainder[3]} - {remainder[5]}", remainder[2] or remainder[4]
            yield f"(floor(({shifted})/{period}) - floor(({shifted} - 1)/{period}))"
        elif len(sides) > 1:
            yield from (
                _BOUNDS[sides[at]].format(sides[at - 1], sides[at + 1]) for at in range(1, len(sides), 2)
            )
        elif part not in ("otherwise", "else"):
            raise InputError(
                f"answer has a case that is not a bound on the index, such as k ≥ 1: {part[:40]!r}"
            )
