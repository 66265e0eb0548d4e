"""A transform, and the end of its sequence that is wanted."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import sympy as sp

from dtsym.notation.nodes import Math, Sample, in_rows
from dtsym.parsing import Reader, unpacked
from dtsym.steps import Block
from dtsym.topics.transforms.problem import OperandLike, OperandProblem, presentation_of
from dtsym.topics.transforms.regions import Region, read_region
from dtsym.topics.transforms.typed_functions import read_function


@dataclass(frozen=True, kw_only=True)
class TheoremProblem(OperandProblem):
    end: Literal["initial", "final"]
    region: Region | None = None  # as it was typed

    @property
    def label(self) -> Math:
        return Sample(self.operand.name, 0 if self.end == "initial" else sp.oo)

    def statement(self) -> tuple[Block, ...]:
        return self.operand.posed(f"find the {self.end} value of the sequence whose transform is")

    def shaped(self, entries: Iterable[Math]) -> Math:
        """One formula for each entry of the transform, in its shape."""
        value, listed = self.operand.value, list(entries)
        return in_rows(listed, value.cols) if value.is_Matrix else listed[0]


def read_theorem_problem(F: OperandLike, end: Literal["initial", "final"]) -> TheoremProblem:
    F, roc = unpacked(f"{end}_value", F=F, roc=None)
    reader = Reader()
    operand = read_function(reader, F)
    region = None if roc is None else read_region(reader, roc)
    return TheoremProblem(operand=operand, end=end, region=region, presentation=presentation_of(reader, F))
