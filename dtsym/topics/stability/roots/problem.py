"""The question where the poles, zeros or hidden modes of a system are."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from dtsym.models.system_model import About
from dtsym.steps import Block

RootKind: TypeAlias = Literal["pole", "zero", "hidden mode"]


@dataclass(frozen=True, kw_only=True)
class RootProblem(About):
    kind: RootKind

    def statement(self) -> tuple[Block, ...]:
        return self.asking(f"Find the {self.kind}s of")
