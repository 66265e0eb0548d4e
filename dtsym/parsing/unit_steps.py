"""Unit steps that look like something else: `1(k - 1)`, which is no product, and `[k ≥ 1]`, no matrix."""

import re
from collections.abc import Callable

from dtsym.parsing.brackets import ENDS_VALUE
from dtsym.parsing.scanner import scan
from dtsym.parsing.tokens import Source, Token, at, inside
from dtsym.parsing.vocabulary import INDEX_LETTERS

_SHIFT = re.compile(r"-?[kp]?k(?:[-+][0p]+)*|[0p](?:[-+][0p])?-k(?:[-+][0p])?|kp(?:[-+]0?p)?")


def with_brackets_as_cases(tokens: list[Token]) -> list[Token]:
    """For unpaired tokens. After a value and a space, `[k ≥ 1]` is more likely a range, and stays."""
    written: list[Token] = []
    end = -1
    for place, token in enumerate(tokens):
        if place == end:
            written += _implied("; 0 otherwise}", token)
        elif token.text == "[" and (found := _end_of_condition(tokens, place)):
            end = found
            written += _implied("{1 if", token)
        else:
            written.append(token)
    return written


def _end_of_condition(tokens: list[Token], place: int) -> int | None:
    index, sign = at(tokens, place + 1), at(tokens, place + 2)
    if index.text not in INDEX_LETTERS or index.subscript or sign.text not in (">=", "<=", ">", "<"):
        return None
    if tokens[place].spaced and at(tokens, place - 1).type not in ("", "MUL", "SIGN", "OPEN", "RELATION"):
        return None
    end = place + 3
    while at(tokens, end).type in ("NAME", "NUMBER", "SIGN"):
        end += 1
    return end if at(tokens, end).text == "]" and end > place + 3 else None


def _implied(text: str, place: Token) -> list[Token]:
    return [place.beside(token.type, token.text) for token in scan(Source("", text))]


def mark_ones(formulas: list[list[Token]], is_index: Callable[[str], bool]) -> bool:
    """Retype each 1 that is a step, and say whether the text leaves room for doubt."""
    found = [
        (tokens, place)
        for tokens in formulas
        for place in range(len(tokens))
        if _multiplies_shift(tokens, place, is_index)
    ]
    ones = [(tokens, place) for tokens, place in found if tokens[place].text == "1"]
    is_plain = any(tokens[place + 1].span == 2 or _follows_factor(tokens, place) for tokens, place in ones)
    has_peers = any(tokens[place].text != "1" and _ends_term(tokens, place) for tokens, place in found)
    for tokens, place in ones:
        end = place + tokens[place + 1].span + 2
        is_polynomial = at(tokens, end).type == "POW" or (
            at(tokens, end).text == "(" and is_index(at(tokens, end + 1).text)
        )
        if not is_plain and (has_peers or is_polynomial):
            shift = "".join(token.text for token in inside(tokens, place + 1))
            raise tokens[place].ambiguous("1 before a bracket", f"step({shift})", f"1*({shift})")
        tokens[place].type, tokens[place].text = "FUNCTION", "step"
    return bool(ones) and not is_plain


def _multiplies_shift(tokens: list[Token], place: int, is_index: Callable[[str], bool]) -> bool:
    bracket = at(tokens, place + 1)
    if tokens[place].type != "NUMBER" or bracket.text not in ("(", "[") or bracket.spaced:
        return False
    before = at(tokens, place - 1)
    signed = at(tokens, place - 2) if before.type == "SIGN" else before
    if signed.type == "POW" or signed.text == "/" or before.type in ("ROOT", "FUNCTION"):
        return False
    if before.type == "NUMBER" and not tokens[place].spaced:  # \frac21
        return False
    shape = "".join(
        ("k" if is_index(token.text) and not token.subscript else "p")
        if token.type == "NAME"
        else "0"
        if token.type == "NUMBER"
        else token.text
        for token in inside(tokens, place + 1)
    )
    return bool(_SHIFT.fullmatch(shape))


def _follows_factor(tokens: list[Token], place: int) -> bool:
    return at(tokens, place - 1).type in (*ENDS_VALUE, "MUL")


def _ends_term(tokens: list[Token], place: int) -> bool:
    return at(tokens, place + tokens[place + 1].span + 2).type in ("", "SIGN", "CLOSE")
