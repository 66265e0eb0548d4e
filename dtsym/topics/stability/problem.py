"""The question whether a system is stable."""

from dataclasses import dataclass

from dtsym.models.system_model import About
from dtsym.notation.nodes import listing
from dtsym.steps import Block, say


@dataclass(frozen=True, kw_only=True)
class StabilityProblem(About):
    def statement(self) -> tuple[Block, ...]:
        varying = sorted(self.parameters(), key=str)
        clause = say("as {} " + ("varies" if len(varying) == 1 else "vary"), listing(*varying))
        return self.asking("Decide the stability of", *[clause] * bool(varying))
