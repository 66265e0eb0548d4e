"""The habits of notation that an answer follows."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

Brackets: TypeAlias = Literal["round", "square", "subscript"]


@dataclass(frozen=True)
class Style:
    """The first two come from how the problem was typed; the reader may override any of them."""

    decimals: bool = False  # 1.015 rather than 203/200, where the decimal terminates
    brackets: Brackets = "round"  # y(k), y[k] or y_k
    digits: int | None = None  # round to this many significant digits, and write ≈
    ascii: bool = False  # plain text only
    hatted: frozenset[str] = frozenset()  # matrices whose letters the problem uses for parameters
