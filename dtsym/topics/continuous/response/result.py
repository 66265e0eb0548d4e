"""x(t) = e^(At) x(0) + ∫ e^(A(t-τ)) B u(τ) dτ, in closed form."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from dtsym.algebra.field import Field
from dtsym.models.state_response import StateResponse
from dtsym.notation.nodes import Math, call
from dtsym.result import Part
from dtsym.steps import Block, Step
from dtsym.topics.continuous.response.problem import ContinuousResponseProblem
from dtsym.topics.continuous.response.working import ContinuousMotion
from dtsym.topics.continuous.time_result import TimeResult, read_back
from dtsym.topics.continuous.time_signals import delayed_waveforms
from dtsym.topics.continuous.time_writer import TimeWriter
from dtsym.topics.continuous.waveforms import Delayed, summed, t, vanishes
from dtsym.topics.continuous.working import multiplied, solves_state_equation


@ContinuousResponseProblem.solved_by
class ContinuousResponse(StateResponse, TimeResult):
    """Its own `expr` is the output. `state` and `output` are results too."""

    problem: ContinuousResponseProblem

    def __init__(self, problem: ContinuousResponseProblem) -> None:
        self.motion = motion = ContinuousMotion(problem)
        self.shows_state = problem.matrices.C is not None and problem.kind == "response"
        writer = TimeWriter.of(problem, motion.field)
        super().__init__(problem, writer, problem.label, motion.outputs, problem.is_scalar)

    @cached_property
    def state(self) -> ContinuousPart:
        return ContinuousPart(self, "state", call("x", t), self.motion.states, is_scalar=False)

    @cached_property
    def output(self) -> ContinuousPart:
        return ContinuousPart(self, "output", self.label, self.pieces, self.is_scalar)

    def is_answer(self, formula: Any) -> bool:
        return self.is_motion(self.state.plain_expr, formula)

    def is_motion(self, state: Any, output: Any) -> bool:
        """Whether these formulas satisfy the state and the output equation."""
        found = read_back(self.writer.field, [(self.state, state), (self, output)])
        return found is not None and self._is_solved_by(found[0], *found[1])

    def _is_solved_by(self, field: Field, states: Delayed, outputs: Delayed) -> bool:
        A, B, _, _ = self.problem.matrices
        inputs = delayed_waveforms(field, self.motion.signals)
        negated = {delay: [[-y for y in row] for row in rows] for delay, rows in outputs.items()}
        is_output = all(
            map(vanishes, summed([self.motion.outputs_of(field, states, inputs), negated]).values())
        )
        return is_output and solves_state_equation(
            field, A, self.problem.x0, states, multiplied(field, B, inputs)
        )

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.continuous.response.steps import response_steps

        return response_steps(self.problem, self.motion, self.writer)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.continuous.response.steps import slope_check

        if not self._is_solved_by(self.motion.field, self.motion.states, self.motion.outputs):
            raise AssertionError("the closed form does not solve the state equation")
        return slope_check(self.problem, self.motion, self.writer)


class ContinuousPart(TimeResult):
    """The state or the output of a response, whose derivation it shares."""

    def __init__(
        self, whole: ContinuousResponse, name: str, label: Math, pieces: Delayed, is_scalar: bool
    ) -> None:
        super().__init__(Part.of(whole.problem, name), whole.writer, label, pieces, is_scalar)
        self.whole, self._name = whole, name

    def is_answer(self, formula: Any) -> bool:
        whole = self.whole
        return (
            whole.is_motion(formula, whole.plain_expr) if self._name == "state" else whole.is_answer(formula)
        )

    def _check(self) -> Iterable[Block]:
        return self.whole._check()

    def _derivation(self) -> Iterable[Step]:
        return self.whole.steps
