"""A sequence to put in closed form, and an operation on an earlier one."""

from dataclasses import dataclass
from typing import Literal

import sympy as sp

from dtsym.parsing import Reader
from dtsym.result import Problem
from dtsym.steps import Block, say
from dtsym.topics.transforms.problem import (
    OperandLike,
    OperandProblem,
    SequenceOperand,
    presentation_of,
    read_scalar,
)

Operation = Literal[
    "shift", "backward difference", "running sum", "reversal", "even part", "odd part", "energy", "period"
]


@dataclass(frozen=True, kw_only=True)
class SequenceProblem(OperandProblem):
    operand: SequenceOperand
    two_sided: bool = False
    is_bare: bool = False  # it has no closed form, and stays the formula that was typed

    def statement(self) -> tuple[Block, ...]:
        return self.operand.posed(f"take the {'two-sided ' * self.two_sided}sequence")


@dataclass(frozen=True, kw_only=True)
class OperatorProblem(Problem):
    whole: Problem  # its result is the sequence to operate on
    operation: Operation
    places: int = 0

    def variables(self) -> set[sp.Symbol]:
        return self.whole.variables()

    def statement(self) -> tuple[Block, ...]:
        is_first = isinstance(self.whole, SequenceProblem) and self.whole.operand.earlier is None
        task = {
            "shift": f"{'advance' if self.places > 0 else 'delay'} it by {abs(self.places)}",
            "reversal": "reverse it",
            "period": "find its fundamental period",
        }.get(self.operation, f"find its {self.operation}")
        return *self.whole.statement(), say(f"{'and' if is_first else 'Then'} {task}.")


def read_sequence_problem(f: OperandLike, index: str | sp.Symbol | None, two_sided: bool) -> SequenceProblem:
    reader = Reader()
    operand = read_scalar(reader, f, "f", "x", index)
    return SequenceProblem(
        operand=operand, two_sided=bool(two_sided), presentation=presentation_of(reader, f)
    )
