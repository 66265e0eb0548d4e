"""The question what difference equation a system obeys."""

from dataclasses import dataclass

from dtsym.models.system_model import About
from dtsym.steps import Block


@dataclass(frozen=True, kw_only=True)
class EquationOf(About):
    def statement(self) -> tuple[Block, ...]:
        return self.asking("Find the difference equation of")
