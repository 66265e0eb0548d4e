"""The nodes that only printers need, and builders that keep signs and brackets right.

In a prepared tree there is no SymPy leaf, a minus sign is always a `Negative` at the front of its
term, and every bracket that both printers need is a `Group`.
"""

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from dtsym.notation.nodes import (
    BigOperator,
    Call,
    Cases,
    Factors,
    Group,
    Listing,
    Math,
    Node,
    Power,
    Quotient,
    Relation,
    Terms,
)


@dataclass(frozen=True)
class Numeral(Node):
    """Digits, perhaps with a decimal point, and never a sign."""

    digits: str


@dataclass(frozen=True)
class Name(Node):
    text: str


@dataclass(frozen=True)
class Negative(Node):
    inside: Math


@dataclass(frozen=True)
class Fence(Node):
    """A formula between marks other than round brackets: |x|, ⌊x⌋, [0, 1)."""

    left: str
    inside: Math
    right: str


@dataclass(frozen=True)
class Subscripted(Node):
    base: Math
    subscript: Math


@dataclass(frozen=True)
class Phrase(Node):
    """Formulas and words with spaces between them: a > 0 and b > 0."""

    parts: tuple[Math, ...]


ZERO, ONE = Numeral("0"), Numeral("1")
UNIT = Name("ⅈ")  # printed as i or j; a symbol called i is a Name("i")
LOOSE = (Terms, Relation, Listing, Phrase, Cases)  # need brackets inside a product
_RENAMED = {
    "log": "ln", "re": "Re", "im": "Im", "Abs": "abs", "Mod": "mod", "Max": "max", "Min": "min",
    "ceiling": "ceil", "RisingFactorial": "rising", "asin": "arcsin", "acos": "arccos",
}  # fmt: skip
_FENCES = {"abs": "||", "floor": "⌊⌋", "ceil": "⌈⌉", "norm": "‖‖"}


def unsigned(node: Math) -> Math:
    return node.inside if isinstance(node, Negative) else node


def negated(node: Math) -> Math:
    if isinstance(node, Negative):
        return node.inside
    return node if node == ZERO else Negative(Group(node) if isinstance(node, LOOSE) else node)


def added(parts: Iterable[Math]) -> Math:
    flat = [each for part in parts for each in (part.parts if isinstance(part, Terms) else [part])]
    return Terms(tuple(flat)) if len(flat) > 1 else next(iter(flat), ZERO)


def multiplied(parts: Iterable[Math]) -> Math:
    kept = [part for part in parts if not (isinstance(part, Numeral) and part.digits == "1")]
    if kept and isinstance(kept[0], Negative):
        return negated(multiplied([kept[0].inside, *kept[1:]]))
    if len(kept) < 2:
        return next(iter(kept), ONE)
    flat = [each for part in kept for each in (part.parts if isinstance(part, Factors) else [part])]
    # A sum sign covers the rest of its term, so it needs brackets unless it comes last.
    return Factors(
        tuple(
            Group(part)
            if isinstance(part, (*LOOSE, Negative)) or (isinstance(part, BigOperator) and at < len(flat))
            else part
            for at, part in enumerate(flat, 1)
        )
    )


def divided(top: Math, bottom: Math) -> Math:
    if isinstance(top, Negative):
        return negated(divided(top.inside, bottom))
    return top if bottom == ONE else Quotient(top, bottom)


def raised(base: Math, exponent: Math) -> Math:
    if exponent == ONE or base == ONE:
        return base
    compound = isinstance(base, (*LOOSE, Negative, Factors, Quotient, Power, BigOperator))
    return Power(Group(base) if compound or is_call(base, "sqrt", "factorial") else base, exponent)


def applied(name: str, arguments: tuple[Math, ...]) -> Math:
    """A function of prepared arguments, in its own notation if it has one."""
    name = _RENAMED.get(name, name)
    if len(arguments) == 1 and isinstance(arguments[0], Group):
        arguments = (arguments[0].inside,)
    if len(arguments) == 1 and name in _FENCES:
        return Fence(_FENCES[name][0], arguments[0], _FENCES[name][1])
    if len(arguments) == 1 and name == "exp":
        return raised(Name("e"), arguments[0])
    if len(arguments) == 1 and name == "factorial" and not isinstance(arguments[0], Name | Numeral):
        return Call(name, (Group(arguments[0]),))
    return Call(name, arguments)


def big_operator(node: BigOperator) -> Math:
    return replace(node, body=Group(node.body)) if isinstance(node.body, (*LOOSE, Negative)) else node


def is_call(node: Math, *names: str) -> bool:
    return isinstance(node, Call) and node.name in names


def is_aside(node: Math) -> bool:
    """A range or a condition, such as k ≥ 0, rather than an equation."""
    return not isinstance(node, Relation) or not {"=", "≈"} & set(node.signs)


def rebuilt(node: Math, change: Callable[[Math], Math]) -> Math:
    """`node` with `change` applied to each formula directly inside it."""

    def visit(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(visit(each) for each in value)
        return value if value is None or isinstance(value, str | bool) else change(value)

    tree: Any = node
    return type(tree)(*[visit(getattr(tree, name)) for name in tree.__match_args__])


def descendants(node: Math, skipped: Container[str] = ()) -> Iterator[Node]:
    """Every node of a prepared tree, outermost first, but for what stands in the `skipped` fields."""
    waiting: list[Any] = [node]
    while waiting:
        value = waiting.pop()
        if isinstance(value, (Numeral, Name)):
            yield value
        elif isinstance(value, tuple):
            waiting += value[::-1]
        elif names := getattr(value, "__match_args__", None):
            yield value
            waiting += [getattr(value, name) for name in reversed(names) if name not in skipped]
