"""The inputs that reach a target soonest, or with the least energy."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.row_reduction import determinant, null_space, pivots_of
from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.models.state_matrices import entry_names
from dtsym.notation.coefficients import Term, added
from dtsym.notation.nodes import Sample, equals, listing
from dtsym.render import formula_text
from dtsym.result.approximation import stem_plot
from dtsym.result.formula import all_zero
from dtsym.result.stand_ins import CoincidenceError
from dtsym.steps import Block, Figure, Step, say
from dtsym.topics.design.result import MatrixDesign
from dtsym.topics.design.steering.problem import SteeringProblem
from dtsym.topics.design.steering.steps import counted_steps, steering_check, steering_steps
from dtsym.topics.design.steering.working import Horizon, first_arrival
from dtsym.topics.design.steps import written_matrix
from dtsym.topics.design.working import require_input, require_real


@SteeringProblem.solved_by
class Steering(MatrixDesign):
    """`expr` has a column for each step from u(0). `energy` is the sum of the squares of its entries."""

    problem: SteeringProblem

    def __init__(self, problem: SteeringProblem) -> None:
        matrices = problem.system.matrices
        self._given = given = matrices.A, matrices.B, problem.x0, problem.target
        require_input(matrices.B)
        require_real(given, "steering")
        field = Field(given)
        super().__init__(problem, problem.writer(field, sp.Dummy("k")), sp.Symbol("u"))
        is_rounded = getattr(problem.system.problem, "numbers", None) == "bounded"
        if is_rounded and any(each.has(sp.exp, sp.cos, sp.sin) for each in given[2:]):
            raise CoincidenceError("the target may agree with a state on the way")
        self.horizon = Horizon(field, list(map(field.matrix, given)), problem.count or 0)
        self._shorter: list[Horizon] = []
        if problem.count is None:
            self._find_the_fewest_steps()
        elif self.horizon.obstacle is not None:
            raise self._refusal(f"in {counted_steps(problem.count)}", "it comes to {} and must be {}")
        self.matrix = self.horizon.inputs

    def _find_the_fewest_steps(self) -> None:
        if self.horizon.obstacle is None:
            raise InputError("the state starts at the target; give a number of steps to bring it back there")
        while self.horizon.obstacle is not None:
            self._shorter.append(self.horizon)
            count: int | None = self.horizon.count + 1
            if self.horizon.count == self.problem.x0.rows:
                count = first_arrival(self.horizon)
            if count is None:
                raise self._refusal("in any number of steps", "left to itself the state never comes right")
            require_within("order", count, "the number of steps")
            self.horizon = self.horizon.lasting(count)

    def _refusal(self, when: str, outcome: str) -> InputError:
        horizon, writer, row = self.horizon, self.writer, self.horizon.obstacle
        assert row is not None
        states = writer.names.numbered(row.shape[1], "x")
        terms = (Term(writer.field.product(c), 1, x) for c, x in zip(row.to_list_flat(), states, strict=True))
        values = (written_matrix(writer, row.matmul(each)) for each in (horizon.drift, horizon.target))
        part, *ends = (
            formula_text(each, writer.notation) for each in (added(terms, writer.notation), *values)
        )
        return InputError(
            f"no input reaches the target {when}: none has any effect on {part}, and {outcome.format(*ends)}"
        )

    @cached_property
    def energy(self) -> sp.Expr:
        return self.in_user_symbols(self.writer.field.expr(self.horizon.energy))

    @property
    def is_unique(self) -> bool:
        """Whether no other inputs answer the question."""
        return self.problem.count is not None or self.horizon.has_one_solution

    def miss(self, inputs: Any) -> Any:
        """Where any inputs leave the state, less the target."""
        field = Field(self._given, inputs)
        a, b, state, target = map(field.matrix, self._given)
        for k in range(inputs.cols):
            state = a.matmul(state).add(b.matmul(field.matrix(inputs[:, k])))
        return field.matrix_expr(state.sub(target))

    def is_answer(self, formula: Any) -> bool:
        """It arrives, and is at right angles to every change that would arrive too, so it is the shortest."""
        reach = self.horizon.matrix
        idle = self.writer.field.matrix_expr(null_space(reach))
        if formula.shape != self.matrix.shape:
            return False
        return all_zero([*self.miss(formula), *(idle * formula.T.reshape(reach.shape[1], 1))])

    def figure(self) -> Figure:
        inputs = self.plain_expr
        states = sp.Matrix.hstack(*map(self.writer.field.matrix_expr, self.horizon.states()))
        k = sp.Symbol("k")
        rows = (
            (Sample(name, k), dict(enumerate(matrix[n, :])))
            for stem, matrix in (("u", inputs), ("x", states))
            for n, name in enumerate(entry_names(stem, matrix.rows))
        )
        return stem_plot(rows, k)

    def _answer(self) -> Iterable[Block]:
        columns = (self.matrix[:, k : k + 1] for k in range(self.horizon.count))
        return [
            listing(*(equals(Sample("u", k), written_matrix(self.writer, u)) for k, u in enumerate(columns)))
        ]

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        """The rank must not drop, and no shorter horizon must come to do."""
        gramian = self.horizon.gramian
        pivots = pivots_of(gramian)
        own = [determinant(gramian.extract(pivots, pivots))] if pivots else []
        for each in self._shorter:
            assert each.obstacle is not None
            # With its fractions cleared, the row stays an obstacle while this is not zero.
            own.append(each.obstacle.matmul(each.gap).to_list()[0][0])
        return [*super()._assumed_nonzero(), *map(self.writer.field.expr, own)]

    def _remarks(self) -> Iterator[Block]:
        if self.problem.count is not None:
            energy = self.writer.constant(self.horizon.energy)
            yield say("Note: the energy, which is the sum of their squares, is {}.", energy)
        else:
            others = "" if self.is_unique else "; other inputs arrive as soon, but with more energy"
            yield say(f"Note: it takes {counted_steps(self.horizon.count)}{others}.")

    def _own_steps(self) -> Iterable[Step]:
        return steering_steps(self.horizon, self._shorter, self.writer)

    def _own_check(self) -> Iterable[Block]:
        return steering_check(self.horizon, self.writer)
