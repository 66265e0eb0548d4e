"""The transfer function of a difference equation."""

from collections.abc import Iterable, Iterator

from dtsym.models.transfer_model import SignalNames
from dtsym.steps import Block, Step, say
from dtsym.topics.transfer.from_equation.problem import EquationTransferProblem
from dtsym.topics.transfer.from_equation.steps import quotient_steps
from dtsym.topics.transfer.result import GivenTransferModel


@EquationTransferProblem.solved_by
class EquationTransferFunction(GivenTransferModel):
    problem: EquationTransferProblem

    def __init__(self, problem: EquationTransferProblem) -> None:
        letters = SignalNames(problem.output, problem.inputs, problem.index.name)
        super().__init__(problem, letters, shares_denominator=True)

    def origin(self) -> tuple[Block, ...]:
        return say("the system"), self.problem.with_region(self.problem.written())

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.transfer.point_checks import equation_check

        problem, (row,) = self.problem, self.stated()
        return equation_check(self, self.writer, row, problem.index, problem.lag)

    def _derivation(self) -> Iterator[Step]:
        (row,) = self.stated()
        yield from quotient_steps(self.problem, row, self.writer, self.label)
        yield from super()._derivation()
