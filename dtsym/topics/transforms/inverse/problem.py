"""A function of z to invert, and its region of convergence."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from dtsym.parsing import Reader, unpacked
from dtsym.steps import Block
from dtsym.topics.transforms.problem import OperandLike, OperandProblem, presentation_of
from dtsym.topics.transforms.regions import Region, Ring, checked, read_region
from dtsym.topics.transforms.typed_functions import read_function


@dataclass(frozen=True, kw_only=True)
class InverseProblem(OperandProblem):
    given_region: Region | None = None

    @property
    def region(self) -> Region:
        region = self.given_region
        if region is None:
            region = getattr(self.operand.made, "two_sided_ring", None)
        if region is None:
            return "causal"
        return checked(region) if isinstance(region, Ring) else region

    def statement(self) -> tuple[Block, ...]:
        region = self.region
        beside = [region.formula] if isinstance(region, Ring) and region.formula is not None else []
        if region == "all":
            return self.operand.posed("find every inverse z-transform, with its region of convergence, of")
        kind = "left-sided " if region == "anticausal" else "stable " * (region == "stable")
        return self.operand.posed(f"find the {kind}inverse z-transform of", *beside)


def read_inverse_problem(F: OperandLike, roc: Any, index: str | sp.Symbol | None) -> InverseProblem:
    F, roc, index = unpacked("inverse_z", F=F, roc=roc, index=index)
    reader = Reader()
    operand = read_function(reader, F, index)
    region = None if roc is None else read_region(reader, roc)
    return InverseProblem(operand=operand, given_region=region, presentation=presentation_of(reader, F))
