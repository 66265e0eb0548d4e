"""The questions that the continuous poles answer for every period."""

from dataclasses import dataclass

from dtsym.models.system_model import About
from dtsym.steps import Block


@dataclass(frozen=True, kw_only=True)
class MappedPolesProblem(About):
    def statement(self) -> tuple[Block, ...]:
        return self.asking("Find the poles of")


@dataclass(frozen=True, kw_only=True)
class MappedStabilityProblem(About):
    def statement(self) -> tuple[Block, ...]:
        return self.asking("Decide the stability of")
