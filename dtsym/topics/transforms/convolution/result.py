"""The convolution of two sequences, worked in time."""

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

from dtsym.algebra.sequence import Sequence
from dtsym.algebra.transform import transform_terms
from dtsym.notation.piecewise import Segment, by_cases
from dtsym.result import Result
from dtsym.result.sequence_result import Rows
from dtsym.result.shown_forms import ShownForm
from dtsym.steps import Block, Step
from dtsym.topics.transforms.convolution.overlap import FARTHEST_MERGED
from dtsym.topics.transforms.convolution.problem import ConvolutionProblem
from dtsym.topics.transforms.convolution.working import ConvolutionWorking
from dtsym.topics.transforms.expansions import is_transform_of
from dtsym.topics.transforms.operators.result import RightSidedSequence

if TYPE_CHECKING:
    from dtsym.topics.transforms.convolution.steps import ConvolutionSteps

_SUMMED_TERMS = 6
_MOST_CASES = 5


@ConvolutionProblem.solved_by
def convolution_of(problem: ConvolutionProblem) -> Result:
    if any(each.has_symbolic_delay for each in problem.operands):
        from dtsym.topics.transforms.delayed.parts_result import DelayedConvolution

        return DelayedConvolution(problem)
    if problem.circular:
        from dtsym.topics.transforms.circular.result import CircularConvolution

        return CircularConvolution(problem)
    if problem.two_sided or any(each.is_left_sided() for each in problem.operands):
        from dtsym.topics.transforms.two_sided.result import TwoSidedConvolution

        return TwoSidedConvolution(problem)
    return ConvolutionResult(problem)


class ConvolutionResult(RightSidedSequence):
    problem: ConvolutionProblem

    def __init__(self, problem: ConvolutionProblem) -> None:
        self.operands = problem.operands
        self.working = ConvolutionWorking(problem)
        self.made_causal = tuple(self.working.made_causal)
        writer = problem.writer(self.working.field, problem.first.index)
        super().__init__(problem, writer, problem.answer_name(writer), self.working.entry)

    @cached_property
    def shown(self) -> ShownForm:
        """With a pulse among the factors, by the ranges of overlap."""
        working, breaks = self.working, self.entry.breaks
        is_cut = any(stretch.high is not None for each in working.stretches for stretch in each)
        if (
            not is_cut
            or any(each.impulses for each in working.factors)
            or not breaks
            or breaks[-1] - breaks[0] > FARTHEST_MERGED
        ):
            return super().shown
        spans = [
            Segment(r.low, r.high, Sequence(working.field, r.modes)) for r, _ in working.ranges(self.index)
        ]
        if not 2 <= sum(bool(span.modes.modes) for span in spans) <= _MOST_CASES:
            return super().shown
        return ShownForm(by_cases(self.writer, spans, self.index, is_zero_before=True), [])

    def is_solved_by(self, rows: Rows) -> bool:
        f, g = map(transform_terms, self.working.factors)
        first = sum(self.working.starts)
        return (
            self.agrees_with(rows)
            and is_transform_of(self.entry, [a * b for a in f for b in g])
            and all(
                self.entry.at(n) == self.working.direct_sum(n) for n in range(first, first + _SUMMED_TERMS)
            )
        )

    def _explained(self) -> "ConvolutionSteps":
        from dtsym.topics.transforms.convolution.steps import ConvolutionSteps

        return ConvolutionSteps(self.problem, self.working, self.writer, self.name)

    def _derivation(self) -> Iterable[Step]:
        return self._explained().steps(self.formula, self.shown.formula)

    def _check(self) -> Iterable[Block]:
        return self._explained().check()
