"""What the unit step is called on a page, and the sentence that explains an unusual name."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Node, Sample
from dtsym.notation.values import symbols_in
from dtsym.steps import Sentence, Step, Table, say

BRACKETS = say("A condition in square brackets stands for 1 where it holds, and for 0 elsewhere.")
RENAMED = say("Since the letter u is taken, the unit step is written “step”.")


def beside(blocks: Any, notation: Notation) -> Notation:
    """The step cannot be u where an input is."""
    samples = (part for part in _parts(blocks) if isinstance(part, Sample))
    is_taken = notation.step == "u" and any(sample.name == "u" for sample in samples)
    return replace(notation, step="step") if is_taken else notation


def has_step(blocks: Any) -> bool:
    """A step in continuous time does not count."""
    for part in _parts(blocks):
        steps = part.atoms(sp.Heaviside) if isinstance(part, sp.Basic | sp.MatrixBase) else ()
        is_step = isinstance(part, Sample) and part.name == "step"
        if any("t" not in map(str, symbols_in(each)) for each in ([part] if is_step else steps)):
            return True
    return False


def with_step_defined(steps: tuple[Step, ...], legend: Sentence) -> tuple[Step, ...]:
    for at, each in enumerate(steps):
        if has_step(each):
            return *steps[:at], replace(each, content=(legend, *each.content)), *steps[at + 1 :]
    return steps


def _parts(part: Any) -> Iterator[Any]:
    yield part
    inner = tuple(vars(part).values()) if isinstance(part, Node | Sentence | Step | Table) else part
    for each in inner if isinstance(inner, tuple) else ():
        yield from _parts(each)
