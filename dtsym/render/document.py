"""Several problems under one title: a question sheet, an answer key or full solutions."""

from dataclasses import dataclass
from typing import Literal

from dtsym.steps import Block, Figure, Solution


@dataclass(frozen=True)
class Section:
    """One problem. `error` says why there is no solution."""

    title: str = ""
    statement: tuple[Block, ...] = ()
    solution: Solution | None = None
    error: str | None = None
    figures: tuple[Figure, ...] = ()


@dataclass(frozen=True)
class Document:
    title: str
    sections: tuple[Section, ...]
    show: Literal["questions", "answers", "solutions"] = "solutions"
