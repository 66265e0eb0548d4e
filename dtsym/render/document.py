"""Several problems under one title: a question sheet, an answer key or full solutions."""

from dataclasses import dataclass
from typing import Literal

from dtsym.steps import Block, Figure, Solution


@dataclass(frozen=True)
class Markup:
    """Content that is already typeset in the document's format, and the LaTeX packages that it needs."""

    parts: tuple[str, ...]
    packages: frozenset[str]


@dataclass(frozen=True)
class Section:
    """One problem. `error` says why there is no solution. `markup` stands in for all but the title."""

    title: str = ""
    statement: tuple[Block, ...] = ()
    solution: Solution | None = None
    error: str | None = None
    figures: tuple[Figure, ...] = ()
    markup: Markup | None = None


@dataclass(frozen=True)
class Document:
    title: str
    sections: tuple[Section, ...]
    show: Literal["questions", "answers", "solutions"] = "solutions"
