"""Formula trees that keep the order and grouping their author chose, which SymPy does not.

Any SymPy expression or matrix may stand as a leaf. Build trees with the lower-case functions,
which leave out zero terms and unit factors.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import sympy as sp


class Node:
    """A formula, or part of one. It keeps its hash, since each subtree is looked up on the way to print."""

    __slots__ = ("_hash",)
    _hash: int

    def __init_subclass__(cls) -> None:
        cls.__hash__ = Node.__hash__  # type: ignore[method-assign]

    def __hash__(self) -> int:
        if (found := getattr(self, "_hash", None)) is None:
            object.__setattr__(self, "_hash", found := hash((type(self), *vars(self).values())))
        return found

    def __getstate__(self) -> object:
        return vars(self)


Math: TypeAlias = Node | sp.Basic | sp.MatrixBase | int
Sign: TypeAlias = Literal["=", "≈", "≠", "<", "≤", ">", "≥", "⇒", "→", "↔", "∈"]


@dataclass(frozen=True)
class Terms(Node):
    """A sum. A part that starts with a negative number is written with a minus sign."""

    parts: tuple[Math, ...]


@dataclass(frozen=True)
class Factors(Node):
    """A product. A leading -1 is written as a bare minus sign."""

    parts: tuple[Math, ...]


@dataclass(frozen=True)
class Quotient(Node):
    top: Math
    bottom: Math


@dataclass(frozen=True)
class Power(Node):
    base: Math
    exponent: Math


@dataclass(frozen=True)
class Group(Node):
    """Brackets that stay, as round a value that was just substituted."""

    inside: Math


@dataclass(frozen=True)
class Sample(Node):
    """A term of a sequence, in the user's bracket style. `delta` and `step` are the standard ones."""

    name: str
    index: Math


@dataclass(frozen=True)
class Call(Node):
    """A function or operator with round brackets: cos(kθ), det(zI - A), H(z)."""

    name: str
    arguments: tuple[Math, ...]


@dataclass(frozen=True)
class Transform(Node):
    """The z- or Laplace transform of `inside`, or its inverse."""

    letter: Literal["Z", "L"]
    inside: Math
    inverse: bool = False


@dataclass(frozen=True)
class Grid(Node):
    """A matrix."""

    rows: tuple[tuple[Math, ...], ...]


@dataclass(frozen=True)
class BigOperator(Node):
    """A sum, product or integral over `variable`; or a limit as it tends to `lower`."""

    kind: Literal["sum", "product", "integral", "limit"]
    body: Math
    variable: Math
    lower: Math
    upper: "Math | None" = None


@dataclass(frozen=True)
class Relation(Node):
    """A chain such as a = b ≈ c, with one sign between each pair of sides."""

    sides: tuple[Math, ...]
    signs: tuple[Sign, ...]


@dataclass(frozen=True)
class Listing(Node):
    """Formulas side by side, separated by commas."""

    parts: tuple[Math, ...]


@dataclass(frozen=True)
class Cases(Node):
    """Pairs of a value and the condition under which it holds."""

    branches: tuple[tuple[Math, Math], ...]


@dataclass(frozen=True)
class Words(Node):
    """Plain words inside a formula."""

    text: str


@dataclass(frozen=True)
class Alias(Node):
    """Written as `looks` and worth `value`, as with a root that has been given a name."""

    looks: Math
    value: Math


@dataclass(frozen=True)
class Choice(Node):
    """Equal forms, best first. The first that fits the line is written."""

    forms: tuple[Math, ...]


SIGNS: dict[str, Sign] = {"==": "=", "=": "=", "!=": "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥"}
ELLIPSIS = Words("…")


def is_number(part: Math, value: int) -> bool:
    return bool(part.p == value) if isinstance(part, sp.Integer) else isinstance(part, int) and part == value


def plus(*parts: Math) -> Math:
    kept: list[Math] = []
    for part in parts:
        if not is_number(part, 0):
            kept.extend(part.parts if isinstance(part, Terms) else [part])
    return Terms(tuple(kept)) if len(kept) > 1 else next(iter(kept), 0)


def times(*parts: Math) -> Math:
    kept: list[Math] = []
    for part in parts:
        if isinstance(part, Factors):
            kept += (each for each in part.parts if not is_number(each, 1))
        elif not isinstance(part, (int, sp.Integer)):
            kept.append(part)
        elif not part:
            return 0
        elif not is_number(part, 1):
            kept.append(part)
    return Factors(tuple(kept)) if len(kept) > 1 else next(iter(kept), 1)


def minus(part: Math) -> Math:
    """The negative of `part`. A sum keeps its brackets: -(a + b)."""
    first, *rest = part.parts if isinstance(part, Factors) else (part,)
    if isinstance(first, int | sp.Number | sp.Mul):
        return times(-first, *rest)
    return times(-1, part)


def over(top: Math, bottom: Math) -> Math:
    return top if is_number(bottom, 1) or is_number(top, 0) else Quotient(top, bottom)


def power(base: Math, exponent: Math) -> Math:
    if is_number(exponent, 0) or is_number(base, 1):
        return 1
    return base if is_number(exponent, 1) else Power(base, exponent)


def call(name: str, *arguments: Math) -> Call:
    return Call(name, arguments)


def grid(rows: Iterable[Iterable[Math]]) -> Grid:
    return Grid(tuple(tuple(row) for row in rows))


def entry_or_grid(rows: Iterable[Iterable[Math]]) -> Math:
    matrix = grid(rows)
    return matrix.rows[0][0] if len(matrix.rows) == len(matrix.rows[0]) == 1 else matrix


def in_rows(entries: Iterable[Math], width: int) -> Grid:
    """The matrix that these entries fill, row by row."""
    return grid(zip(*[iter(entries)] * width, strict=True))


def column(entries: Iterable[Math]) -> Grid:
    return grid([entry] for entry in entries)


def listing(*parts: Math) -> Math:
    return parts[0] if len(parts) == 1 else Listing(parts)


def equals(*sides: Math) -> Math:
    """A chain of equalities, leaving out a side that repeats the one before it."""
    kept = [side for at, side in enumerate(sides) if at == 0 or side != sides[at - 1]]
    if len(kept) == 1:
        kept = list(sides[:2])
    sign: Sign = "="
    return Relation(tuple(kept), (sign,) * (len(kept) - 1))


def relation(left: Math, sign: Sign, right: Math) -> Relation:
    """`left sign right`. A relation on the left is continued, so that a = b ≈ c is one chain."""
    if isinstance(left, Relation) and sign != "⇒":
        return Relation((*left.sides, right), (*left.signs, sign))
    return Relation((left, right), (sign,))
