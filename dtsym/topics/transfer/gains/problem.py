"""The questions of a transfer function's factored form and of its DC gain."""

from dataclasses import dataclass

from dtsym.models.system_model import About
from dtsym.steps import Block


@dataclass(frozen=True, kw_only=True)
class FactoringProblem(About):
    def statement(self) -> tuple[Block, ...]:
        return self.asking("Find the factored form of")


@dataclass(frozen=True, kw_only=True)
class DcGainProblem(About):
    def statement(self) -> tuple[Block, ...]:
        return self.asking("Find the DC gain of")
