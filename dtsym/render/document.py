"""Several problems under one title: a question sheet, an answer key or full solutions."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from dtsym.steps import Block, Figure, Solution


@dataclass(frozen=True)
class Markup:
    """Content that is already typeset in the document's format, and the LaTeX packages that it needs."""

    parts: tuple[str, ...]
    packages: frozenset[str]


@dataclass(frozen=True)
class Section:
    """A problem or a part. `error` says why it has no solution. `markup` replaces all but the heading."""

    title: str = ""
    statement: tuple[Block, ...] = ()
    solution: Solution | None = None
    error: str | None = None
    figures: tuple[Figure, ...] = ()
    markup: Markup | None = None
    parts: tuple["Section", ...] = ()
    letter: str = ""
    points: int | Decimal | None = None


@dataclass(frozen=True)
class Document:
    title: str
    sections: tuple[Section, ...]
    show: Literal["questions", "answers", "solutions"] = "solutions"
    course: str = ""
    author: str = ""
    date: str = ""
    variant: str = ""
