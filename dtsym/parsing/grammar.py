"""Tokens to a tree, by the LALR table that Lark builds from formula.lark."""

import json
import pkgutil
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, NamedTuple

from dtsym.errors import InputError
from dtsym.parsing.tokens import Token, at


@dataclass(slots=True, eq=False)
class Tree:
    kind: str
    first: Token
    parts: list["Tree"]
    mark: Token | None = None  # the `^` of a power, the `!` of a factorial, the index of a Σ
    link: Token | None = None  # the operator before it in a sum or product
    formula: list[Token] = field(default_factory=list)  # all the tokens that it was parsed among
    end: int = 0  # the place among them that follows it
    value: Any = None  # once it has been worked out


def _leading(kind: str, first: Token, *parts: Tree) -> Tree:
    return Tree(kind, first, list(parts))


def _chain(kind: str, head: Tree, *rest: Any) -> Tree:
    """`rest` is nothing, the next part, or an operator and the next part."""
    if head.kind != kind:
        head = Tree(kind, head.first, [head])
    if rest:
        rest[-1].link = rest[0] if len(rest) == 2 else None
        head.parts.append(rest[-1])
    return head


def _sign(sign: Token, operand: Tree) -> Tree:
    negative = sign.text == "-"
    if operand.kind in ("negative", "positive"):
        negative, operand = negative != (operand.kind == "negative"), operand.parts[0]
    return Tree("negative" if negative else "positive", sign, [operand])


def _big(*found: Any) -> Tree:
    operator, _, index, equals, lower, _, _, upper = found
    if equals.text != "=":
        raise equals.error("expected = between the index and its first value")
    return Tree("big", operator, [lower, upper], index)


_BUILDERS: dict[str, Callable[..., Tree]] = {
    **{
        kind: partial(_leading, kind)
        for kind in ("number", "name", "function", "call", "term", "fraction", "root")
    },
    "add": partial(_chain, "sum"),
    "multiply": partial(_chain, "product"),
    "row": partial(_chain, "row"),
    "rows": partial(_chain, "rows"),
    "sign": _sign,
    "big": _big,
    "raised": lambda base, mark, exponent: Tree("power", base.first, [base, exponent], mark),
    "marked": lambda operand, mark: Tree("marked", operand.first, [operand], mark),
    "group": lambda opening, rows, _: Tree("group", opening, rows.parts),
}


class _Reduction(NamedTuple):
    rule: str
    size: int
    build: Callable[..., Tree] | None  # None passes its one part on


@cache
def _action(written: int | str) -> int | _Reduction:
    """A state to shift to, or a reduction."""
    if isinstance(written, int):
        return written
    if written == "accept":
        return 0
    rule, size, *builder = written.split()
    return _Reduction(rule, int(size), _BUILDERS[builder[0]] if builder else None)


@cache
def _table() -> list[dict[str, Any]]:
    states = json.loads(pkgutil.get_data("dtsym.parsing", "formula.json") or "")
    return [{symbol: _action(action) for symbol, action in state.items()} for state in states]


def parse(tokens: list[Token]) -> Tree:
    """The tree of a formula of one or more tokens."""
    table, states = _table(), [0]
    found: list[Any] = []
    for place, token in enumerate([*tokens, tokens[-1].beside("$END", "")]):
        if token.type == "FUNCTION":
            token.type = _function_type(tokens, place)
        while isinstance(action := table[states[-1]].get(token.type), _Reduction):
            if action.build:
                found[-action.size :] = [action.build(*found[-action.size :])]
                found[-1].formula, found[-1].end = tokens, place
            del states[-action.size :]
            states.append(table[states[-1]][action.rule])
        if action is None:
            raise _unexpected(
                token, at(tokens, place - 1), {name for name in table[states[-1]] if name.isupper()}
            )
        states.append(action)
        found.append(token)
    tree: Tree = found[0]
    return tree


def _function_type(tokens: list[Token], place: int) -> str:
    token, following = tokens[place], at(tokens, place + 1)
    called = following.type == "OPEN" and following.text not in ("|", "⌊", "⌈")
    if token.text == "mod" and at(tokens, place - 1).type in ("NUMBER", "NAME", "CLOSE"):
        return "CALL" if called and not following.spaced else "MUL"
    return "CALL" if called else "FUNCTION"


def _unexpected(token: Token, previous: Token, expected: set[str]) -> InputError:
    if token.type == "UNKNOWN":
        shown = token.text if token.text.isprintable() else repr(token.text)
        return token.error(f"{shown} is not part of the notation")
    if previous.type == "BIG" or expected <= {"POW", "RELATION", "NAME"}:
        return token.error("expected limits, as in Σ_{j=0}^{k-1} or sum(a^j, j, 0, k-1)")
    wanted = "an operator" if "MUL" in expected else "a number, a name or a bracket"
    if token.type == "$END":
        return token.error(f"expected {wanted} after this")
    found = "the end of the line" if token.type in ("LINE", "GAP") else token.text
    return token.error(f"expected {wanted} but found {found}")
