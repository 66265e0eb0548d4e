"""The grammar of one formula, and the tree it gives.

Sums and products are flat lists, so that a long one needs no recursion, and so that the evaluator
can see what stands next to what, as it must for `cos 2πt` and `1/2k`.
"""

from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

from dtsym.errors import InputError
from dtsym.parsing.tokens import Token, at

if TYPE_CHECKING:
    from lark import Lark

_GRAMMAR = """
?sum: product | sum SIGN product -> add
?product: signed | product MUL signed -> multiply | product power -> adjoin
?signed: power | SIGN signed -> sign
?power: postfix | postfix POW signed -> raised
?postfix: atom | postfix POST -> marked
?atom: group | NUMBER -> number | NAME -> name | FUNCTION -> function
    | CALL group -> call | SEQUENCE group -> term | FRACTION atom atom -> fraction | ROOT atom -> root
    | BIG OPEN NAME RELATION sum CLOSE POW atom -> big
group: OPEN rows CLOSE
rows: row | rows ROW row
row: sum | row COMMA sum
%declare SIGN MUL POW POST NUMBER NAME FUNCTION CALL SEQUENCE FRACTION ROOT BIG RELATION OPEN CLOSE ROW COMMA
"""


@dataclass(slots=True, eq=False)
class Tree:
    kind: str
    first: Token
    parts: list["Tree"]
    mark: Token | None = None  # the `^` of a power, the `!` of a factorial, the index of a Σ
    link: Token | None = None  # the operator before it in a sum or product


def _leading(kind: str) -> Any:
    return staticmethod(lambda found: Tree(kind, found[0], found[1:]))


def _chain(kind: str) -> Any:
    def extend(found: list[Any]) -> Tree:
        head, last = found[0], found[-1]
        if len(found) == 1:
            return Tree(kind, head.first, [head])
        if head.kind != kind:
            head = Tree(kind, head.first, [head])
        last.link = found[1] if len(found) == 3 else None
        head.parts.append(last)
        return head  # type: ignore[no-any-return]

    return staticmethod(extend)


class _Builder:
    """What each rule builds. Lark calls these as it reduces."""

    add, multiply, adjoin = _chain("sum"), _chain("product"), _chain("product")
    row, rows = _chain("row"), _chain("rows")
    number, name, function = _leading("number"), _leading("name"), _leading("function")
    call, term, fraction, root = _leading("call"), _leading("term"), _leading("fraction"), _leading("root")

    def sign(self, found: list[Any]) -> Tree:
        sign, operand = found
        negative = sign.text == "-"
        if operand.kind in ("negative", "positive"):
            negative, operand = negative != (operand.kind == "negative"), operand.parts[0]
        return Tree("negative" if negative else "positive", sign, [operand])

    def raised(self, found: list[Any]) -> Tree:
        return Tree("power", found[0].first, [found[0], found[2]], found[1])

    def marked(self, found: list[Any]) -> Tree:
        return Tree("marked", found[0].first, [found[0]], found[1])

    def big(self, found: list[Any]) -> Tree:
        if found[3].text != "=":
            raise found[3].error("expected = between the index and its first value")
        return Tree("big", found[0], [found[4], found[7]], found[2])

    def group(self, found: list[Any]) -> Tree:
        return Tree("group", found[0], found[1].parts)


@cache
def _parser() -> "Lark":
    from lark import Lark
    from lark.lexer import Lexer

    class Scanned(Lexer):
        """Tokens are fed to the parser, so Lark need not build a lexer."""

        def __init__(self, _: object) -> None: ...

        def lex(self, *_: object) -> Any: ...

    return Lark(_GRAMMAR, start="sum", parser="lalr", lexer=Scanned, transformer=_Builder())


def parse(tokens: list[Token]) -> Tree:
    """The tree of a formula of one or more tokens."""
    from lark import UnexpectedToken

    feed = _parser().parse_interactive("").feed_token
    end = tokens[-1].beside("$END", "")
    for place, token in enumerate([*tokens, end]):
        if token.type == "FUNCTION":
            if token.text == "mod" and at(tokens, place - 1).type in ("NUMBER", "NAME", "CLOSE"):
                token.type = "FUNCTION" if _opens_call(tokens, place) and not token.spaced else "MUL"
            if _opens_call(tokens, place):
                token.type = "CALL"
        try:
            tree: Any = feed(token)  # type: ignore[arg-type]
        except UnexpectedToken as error:
            raise _unexpected(token, at(tokens, place - 1), set(error.expected)) from None
    return tree  # type: ignore[no-any-return]


def _opens_call(tokens: list[Token], place: int) -> bool:
    following = at(tokens, place + 1)
    if tokens[place].text == "mod" and following.spaced:
        return False
    return following.type == "OPEN" and following.text not in ("|", "⌊", "⌈")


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
