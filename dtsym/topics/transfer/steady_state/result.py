"""The part of a stable system's response that does not die away."""

from collections.abc import Iterable, Iterator

import sympy as sp

from dtsym.algebra.products import carried_over
from dtsym.notation.nodes import Sample
from dtsym.result.sequence_result import Rows
from dtsym.steps import Block, Step
from dtsym.topics.stability.sensitivity import rounding_notes
from dtsym.topics.transfer.response.result import Driven
from dtsym.topics.transfer.response.working import DrivenWorking, satisfies_equations
from dtsym.topics.transfer.steady_state.problem import SteadyStateProblem
from dtsym.topics.transfer.steady_state.steps import steady_state_check, steady_state_steps
from dtsym.topics.transfer.steady_state.working import SteadyWorking


@SteadyStateProblem.solved_by
class SteadyState(Driven):
    """The response less this tends to zero. With parameters, `conditions` hold the stability inequalities."""

    def __init__(self, problem: SteadyStateProblem) -> None:
        self.working, k = DrivenWorking(problem, "steady state"), problem.index
        writer = problem.writer(self.working.field, k)
        self.steady = SteadyWorking(self.working, writer)
        label, rows = Sample(f"{self.working.system.letters.output}_ss", k), self.steady.outputs
        super().__init__(problem, writer, label, rows, k, is_scalar=len(rows) == 1)

    def _definitions(self) -> Iterable[Block]:
        system = self.working.system
        yield from super()._definitions()
        yield from rounding_notes(self.problem, system.problem, system.matrix.denominator)

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return [sp.Gt(each, 0, evaluate=False) for each in self.steady.stable.positives]

    def is_solved_by(self, rows: Rows) -> bool:
        """It must satisfy the difference equation for the lasting part of the input, with no other modes."""
        field, steady = rows[0][0].field, self.steady
        inputs = [[carried_over(entry, field) for entry in row] for row in steady.inputs]
        return satisfies_equations(steady.matrix.over(field), rows, inputs) and self.agrees_with(rows)

    def _check(self) -> Iterable[Block]:
        return steady_state_check(self.steady, self.writer)

    def _derivation(self) -> Iterator[Step]:
        return steady_state_steps(self.steady, self.writer, self.label, self.formula)
