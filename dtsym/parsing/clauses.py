"""Cut a text into clauses such as `y(0) = 1`, `for k ≥ 0` and `where θ = π/3`."""

import re
from collections.abc import Collection
from typing import NamedTuple

from dtsym.errors import InputError
from dtsym.parsing.brackets import ENDS_VALUE, at_spaces, join_lines, pair
from dtsym.parsing.pasted.unpacking import plain_text
from dtsym.parsing.scanner import scan
from dtsym.parsing.tokens import Source, Token, at, inside, outer, split
from dtsym.parsing.unit_steps import with_brackets_as_cases

# Full-width digits, letters and signs, from East Asian keyboards; and old Mac line ends.
_PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {ord("\r"): ord("\n")}
_PLAIN |= dict.fromkeys(map(ord, "𝟙𝟏"), ord("1"))
_CASES = "write cases as in {0 if k < 2; 2^k otherwise}"


class Clause(NamedTuple):
    keyword: str  # the last word such as `where` that came before it
    sides: list[list[Token]]
    signs: list[Token]

    @property
    def first(self) -> Token:
        return self.sides[0][0]

    @property
    def is_condition(self) -> bool:
        """Whether it says where something holds, rather than what something is."""
        if self.keyword in ("for", "provided", "if", "when"):
            return True
        return any(sign.text not in ("=", "≈") and sign.type == "RELATION" for sign in self.signs)


def tokens_of(text: str, name: str) -> list[Token]:
    return plain_tokens(plain_text(text, name), name)


def plain_tokens(text: str, name: str) -> list[Token]:
    """For a text that is in dtsym's spelling already."""
    source = Source(name, text.replace("\r\n", "\n").translate(_PLAIN))
    scanned = scan(source)
    if has_brackets := "[" in text and any(token.type == "RELATION" for token in scanned):
        count, scanned = len(scanned), with_brackets_as_cases(scanned)
        has_brackets = len(scanned) > count
    ends = {place - 1 for place, token in enumerate(scanned) if token.type == "LINE"} | {len(scanned) - 1}
    tokens = pair([token for place, token in enumerate(scanned) if token.text != "." or place not in ends])
    if has_brackets or ("{" in text and re.search(r"cases|[;,]|\\\\", text)):
        from dtsym.parsing.cases import without_cases

        tokens = without_cases(tokens)
    while tokens and tokens[-1].type == "LINE":
        tokens.pop()
    if all(token.type in ("LINE", "GAP", "COMMA", "ROW") for token in tokens):
        raise InputError(f"{name} is empty")
    return tokens


def clauses_of(tokens: list[Token]) -> list[Clause]:
    tokens = join_lines(tokens)
    for place, token in outer(tokens):
        if token.type == "COMMA" and at(tokens, place - 1).type == "NUMBER" and not token.spaced:
            following = at(tokens, place + 1)
            listing = any(each.type == "DOTS" for each in tokens[place : place + 10])
            if following.type == "NUMBER" and not following.spaced and not listing:
                whole, rest = tokens[place - 1].text, following.text
                joined = f", thousands as {whole}{rest}" if len(rest) == 3 else ""
                raise token.error(
                    "a comma between digits is ambiguous; write decimals with a point, "
                    f"as {whole}.{rest}{joined}, or two values as {whole}, {rest}"
                )
    pieces, marks = split(tokens, "COMMA", "ROW", "LINE", "GAP", "KEYWORD")
    clauses: list[Clause] = []
    keyword = ""
    for mark, piece in zip([None, *marks], pieces, strict=True):
        if mark and mark.type == "KEYWORD" and mark.text != "and":
            keyword = mark.text
        for part in filter(None, _without_aside(piece)):
            sides, signs = split(part, "RELATION", "ROOTS")
            for place, side in enumerate(sides):
                if not side:
                    sign = signs[max(place - 1, 0)]
                    raise sign.error(f"expected a formula {'after' if place else 'before'} {sign.text}")
            named = bool(signs) and signs[0].text == "="
            is_term = sides[0][-1].type == "CLOSE" or (
                keyword in ("if", "when")
                and sides[0][-1].subscript.isdigit()
                and bool(clauses)
                and clauses[-1].first.text in ("k", "n")
            )
            if named and clauses and keyword == clauses[-1].keyword and (keyword == "for" or is_term):
                keyword = ""  # the aside has ended, and another equation begins
            clauses.append(Clause(keyword, sides, signs))
    if not clauses:
        raise tokens[0].error("expected a formula")
    return clauses


def equations_of(tokens: list[Token]) -> list[Clause]:
    """As `clauses_of`, for equations that may be listed in brackets or parted only by spaces."""
    whole = tokens[0].span == len(tokens) - 1 and tokens[0].type == "OPEN"
    if whole and any(token.text == "=" for _, token in outer(inside(tokens, 0))):
        tokens = inside(tokens, 0)
    parted = []
    for keyword, sides, signs in clauses_of(tokens):
        start = 0
        for place in range(1, len(signs)):
            label = at_spaces(sides[place])[-1]
            if len(label) < len(sides[place]) and is_label(label) and signs[place].text == "=":
                if signs[place].spaced:
                    raise label[0].error("put a comma between two equations, or * between two factors")
                value, sides[place] = sides[place][: -len(label)], label
                parted.append(Clause(keyword, [*sides[start:place], value], signs[start:place]))
                start = place
        parted.append(Clause(keyword, sides[start:], signs[start:]))
    return parted


def _without_aside(piece: list[Token]) -> list[list[Token]]:
    """Take a closing `(k ≥ 1)` or `(for k ≥ 1)` out of its brackets."""
    place = max((place for place, _ in outer(piece)), default=0)
    if at(piece, place).text == "(" and (place == 0 or piece[place - 1].type in ENDS_VALUE):
        aside = inside(piece, place)
        if any(token.type == "RELATION" and token.text != "=" for _, token in outer(aside)):
            return [piece[:place], aside[1:] if aside[0].type == "KEYWORD" else aside]
    return [piece]


def is_label(side: list[Token]) -> bool:
    """Whether a left side only names what follows, as `A`, `X(z)` and `Y(z)/U(z)` do."""
    shifted = any(token.type == "SIGN" and side[place - 1].type == "NAME" for place, token in enumerate(side))
    named = all(token.type in ("NAME", "OPEN", "POW") or token.text == "/" for _, token in outer(side))
    return side[0].type == "NAME" and named and not shifted


def start_of(conditions: list[Clause], indices: Collection[str]) -> tuple[int | None, list[Clause]]:
    """The first index that the conditions state, and those that are about something else."""
    starts: set[int] = set()
    others = []
    for clause in conditions:
        sides, signs = clause.sides, [sign.text for sign in clause.signs]
        places = [place for place, side in enumerate(sides) if len(side) == 1 and side[0].text in indices]
        if not signs or signs == ["in"]:
            if places or _is_counting(clause):  # for all k; the rest of k = 0, 1, ...
                continue
            if clause.keyword != "provided" and not signs:
                raise clause.first.error(f"expected a range such as k ≥ 0; {_CASES}")
        elif places:
            bound = _whole_number(sides[-1 - places[0]])
            sign = signs[0].replace("<", ">") if places[0] else signs[0]
            if len(signs) > 1 or sign not in (">", ">=", "=") or (places[0] and ">" in signs[0]):
                raise clause.first.error(f"only a first index can be stated, as in k ≥ 1; {_CASES}")
            if bound is not None:
                starts.add(bound + (sign == ">"))
                if len(starts) > 1:
                    raise clause.first.error(f"two different first indices are stated; {_CASES}")
                continue
        others.append(clause)
    return next(iter(starts), None), others


def _whole_number(side: list[Token]) -> int | None:
    text = "".join(token.text for token in side)
    return int(text) if len(side) < 3 and re.fullmatch(r"[-+]?[0-9]{1,18}", text) else None


def _is_counting(clause: Clause) -> bool:
    side = [token for token in clause.sides[0] if token.type != "DOTS"]
    return not clause.signs and (not side or _whole_number(side) is not None)


def _is_listed_member(clauses: list[Clause]) -> bool:
    """Whether the first is a name in a list such as `A, B ∈ ℝ`."""
    for place, clause in enumerate(clauses):
        if len(clause.sides[0]) > 1 or clause.first.type != "NAME" or clause.signs:
            return bool(place and clause.signs) and clause.signs[0].text == "in"
    return False


def separate_conditions(clauses: list[Clause], indices: Collection[str]) -> tuple[list[Clause], list[Clause]]:
    """The statements and the conditions. `k = 0, 1, 2, ...` is a condition even without `for`."""
    statements: list[Clause] = []
    conditions: list[Clause] = []
    counting = False
    for place, clause in enumerate(clauses):
        if not (counting and _is_counting(clause)):
            of_index = bool(clause.signs) and len(clause.sides[0]) == 1 and clause.first.text in indices
            counting = of_index and any(map(_is_counting, clauses[place + 1 : place + 2]))
        if place and _is_listed_member(clauses[place:]):
            continue
        (conditions if counting or clause.is_condition else statements).append(clause)
    return statements, conditions
