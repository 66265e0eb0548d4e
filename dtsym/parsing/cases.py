"""A formula by cases, `{a if k = 0; b otherwise}` or LaTeX's `cases`, as a sum of steps and impulses."""

import re
from dataclasses import replace
from itertools import pairwise

from dtsym.limits import require_within
from dtsym.parsing import vocabulary as words
from dtsym.parsing.scanner import scan
from dtsym.parsing.tokens import Source, Token, inside, outer, split

_Branch = tuple[list[Token], list[list[Token]]]  # a value, and the conditions that must all hold

_INDEX = f"[{''.join(words.INDEX_LETTERS)}]"
_PARITY = re.compile(rf"{_INDEX}(?:is)?(even|odd)")
_SHIFTED = rf"{_INDEX}(?: [-+] [0-9]+)?"
_REMAINDER = re.compile(
    rf"(?:mod \( {_SHIFTED} , [0-9]+ \)|(?:{_INDEX}|\( {_SHIFTED} \)) mod [0-9]+) = [0-9]+"
)
_FREQUENCY = re.compile(r"(?:\||abs[(\[])?(?:omega|Omega|w|theta)[|)\]]?")
_MIRRORED = {"=": "=", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}
# A is the index and B the bound. The first of each pair is shorter, but needs both to be whole numbers.
_BOUNDS = {
    "=": ("impulse(A - B)",) * 2,
    "!=": ("(1 - impulse(A - B))",) * 2,
    ">=": ("step(A - B)",) * 2,
    "<=": ("step(B - A)",) * 2,
    ">": ("step(A - B - 1)", "(1 - step(B - A))"),
    "<": ("step(B - A - 1)", "(1 - step(A - B))"),
}
_WITHIN = {"<=": "step(B - A) * step(A + B)", "<": "(1 - step(A - B)) * (1 - step(-A - B))"}  # of |A|
_WITHIN |= {">": f"(1 - {_WITHIN['<=']})", ">=": f"(1 - {_WITHIN['<']})"}
_MULTIPLE = "(floor((A - C)/B) - floor((A - C - 1)/B))"


def without_cases(tokens: list[Token]) -> list[Token]:
    """The same paired tokens, with each formula by cases written out."""
    written: list[Token] = []
    for place, token in outer(tokens):
        if token.type != "OPEN":
            written.append(token)
            continue
        content = without_cases(inside(tokens, place))
        if token.text in ("{", "\\cases") and (branches := _branches(content)):
            written += _joined(branches, token)
        elif token.text == "\\cases":  # It only stacks equations.
            for at, each in outer(content):
                kept = (
                    [each.beside("LINE", "\\\\")] if each.type == "ROW" else content[at : at + each.span + 1]
                )
                written += [] if each.text == "&" else kept
        else:
            written += [replace(token, span=len(content) + 1), *content, tokens[place + token.span]]
    return written


def _text(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens)


def _branches(content: list[Token]) -> list[_Branch]:
    """Empty unless values and conditions take turns."""
    pieces, marks = split(content, "COMMA", "ROW", "KEYWORD")
    branches: list[_Branch] = []
    for mark, piece in zip([None, *marks], pieces, strict=True):
        piece = [mark, *piece] if mark and mark.text in words.OTHERWISE else piece
        if not piece:
            continue
        is_open = bool(branches) and not branches[-1][1]
        is_relation = any(token.type == "RELATION" for _, token in outer(piece))
        is_announced = bool(mark and mark.text in ("if", "for", "when"))
        if not (
            is_relation or is_announced or _text(piece) in words.OTHERWISE or _PARITY.fullmatch(_text(piece))
        ):
            if is_open:
                return []
            branches.append((piece, []))
        elif piece[0].type != "RELATION" and (is_open or (branches and mark and mark.text == "and")):
            branches[-1][1].append(piece)
        else:
            return []
    return branches if len(branches) > 1 and branches[-1][1] else []


def _joined(branches: list[_Branch], place: Token) -> list[Token]:
    """Each value times 1 where its condition is the first to hold."""
    require_within("nesting", len(branches), f"the number of cases in {place.source.name}")
    total = _filled("0", place)
    holds = [[token for each in conditions for token in _indicator(each)] for _, conditions in branches]
    for at, (value, _) in enumerate(branches):
        earlier = [token for each in holds[:at] for token in _filled("* (1 - A)", place, each[1:])]
        total += [*_filled("+ A", place, value), *map(replace, holds[at]), *earlier]
        require_within("text_length", len(total), f"the length of the cases in {place.source.name}")
    whole = _filled("A", place, total)
    whole[0].cases = tuple(conditions for _, conditions in branches)
    return whole


def _indicator(condition: list[Token]) -> list[Token]:
    """`*` and a factor that is 1 where the condition holds, and 0 elsewhere."""
    text, first = _text(condition), condition[0]
    if text in words.OTHERWISE:
        return _filled("* 1", first)
    if parity := _PARITY.fullmatch(text):
        numbers = ([first.beside("NUMBER", each)] for each in ("2", "1" if parity[1] == "odd" else "0"))
        return _filled(f"* {_MULTIPLE}", first, [first], *numbers)
    if _REMAINDER.fullmatch(" ".join(token.text for token in condition)):
        index, period = (condition[2:-5], -4) if first.text == "mod" else (condition[:-4], -3)
        return _filled(f"* {_MULTIPLE}", first, index, [condition[period]], condition[-1:])
    sides, signs = split(condition, "RELATION")
    refusal = first.error("a case must be a bound on the index, such as k ≥ 1, or k even, or otherwise")
    if not signs or re.search("(?<!flo)or", text):
        raise refusal
    factors = _filled("* 1", first)
    for (index, bound), sign in zip(pairwise(sides), (each.text for each in signs), strict=True):
        if _in_bars(bound) and not _is_index(index):
            index, bound, sign = bound, index, _MIRRORED.get(sign, "")
        if _in_bars(index) and bound and sign in _WITHIN:
            factors += _filled(f"* {_WITHIN[sign]}", first, index[-2:-1], bound)
            continue
        if not _is_index(index) and (_is_index(bound) or not _is_frequency(index)):
            index, bound, sign = bound, index, _MIRRORED.get(sign, "")
        if not (
            (_is_index(index) or (_is_frequency(index) and sign in _WITHIN)) and bound and sign in _BOUNDS
        ):
            raise refusal
        if (sign[0], _text(bound)) in (("<", "oo"), (">", "-oo")):
            continue
        is_whole = _is_index(index) and index[0].text != "t" and _text(bound).lstrip("-").isdigit()
        factors += _filled(f"* {_BOUNDS[sign][not is_whole]}", first, index, bound)
    return factors


def _is_index(side: list[Token]) -> bool:
    return len(side) == 1 and side[0].text in words.INDEX_LETTERS and not side[0].subscript


def _in_bars(side: list[Token]) -> bool:
    return _text(side[:-2]) in ("|", "abs(") and _is_index(side[-2:-1])


def _is_frequency(side: list[Token]) -> bool:
    """ω or |ω|, for a spectrum."""
    return bool(_FREQUENCY.fullmatch(_text(side))) and not any(token.subscript for token in side)


def _filled(template: str, place: Token, *parts: list[Token]) -> list[Token]:
    """The template's tokens, with a bracketed copy of a part for each of A, B and C."""
    filled: list[Token] = []
    for token in scan(Source("", template)):
        if token.type == "NAME":
            part = map(replace, parts["ABC".index(token.text)])
            filled += [place.beside("OPEN", "("), *part, place.beside("CLOSE", ")")]
        else:
            filled.append(place.beside(token.type, token.text))
    opened: list[int] = []
    for at, token in enumerate(filled):
        if token.type == "OPEN":
            opened.append(at)
        elif token.type == "CLOSE":
            start = opened.pop()
            filled[start].span = at - start
    return filled
