"""A convolution that holds at every index."""

from collections.abc import Iterable

import sympy as sp

from dtsym.result.sequence_result import Rows
from dtsym.steps import Block, Step
from dtsym.topics.transforms.convolution.problem import ConvolutionProblem
from dtsym.topics.transforms.measures.result import SingleSequence
from dtsym.topics.transforms.two_sided.working import TwoSidedWorking

_SUMMED_TERMS = 3


class TwoSidedConvolution(SingleSequence):
    problem: ConvolutionProblem

    def __init__(self, problem: ConvolutionProblem) -> None:
        self.operands, self.working = problem.operands, TwoSidedWorking(problem)
        self.made_causal, writer = self.working.made_causal, self.working.writer
        super().__init__(problem, writer, problem.answer_name(writer), self.working.entry)

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return dict.fromkeys([*super()._other_conditions(), *self.working.conditions])

    def is_solved_by(self, rows: Rows) -> bool:
        """The defining sum is taken on both sides of each break."""
        indices = {at + n for at in self.entry.breaks or [0] for n in range(-_SUMMED_TERMS, _SUMMED_TERMS)}
        return self.agrees_with(rows) and all(self.entry.at(n) == self.working.direct_sum(n) for n in indices)

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.transforms.two_sided.steps import two_sided_steps

        return two_sided_steps(self.problem, self.working, self.label, self.formula)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.transforms.two_sided.steps import two_sided_check

        return two_sided_check(self.working, self.name)
