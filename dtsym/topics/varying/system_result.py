"""A time-varying model, its transition matrix and its response."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.errors import NoClosedFormError
from dtsym.models.state_equations import response_letter
from dtsym.models.state_response import StateResponse, early_input_notes
from dtsym.notation.nodes import Math, Sample, call
from dtsym.result import Part, Result
from dtsym.steps import Block, Step
from dtsym.topics.responses.problem import ResponseProblem, TransitionProblem
from dtsym.topics.responses.result import Response, Transition
from dtsym.topics.varying.problem import (
    VaryingResponseProblem,
    VaryingSystemProblem,
    VaryingTransitionProblem,
    model_lines,
)
from dtsym.topics.varying.result import VaryingResult
from dtsym.topics.varying.solver.recurrence_model import Model
from dtsym.topics.varying.working import solution_of


@VaryingSystemProblem.solved_by
class VaryingModel(Result):
    problem: VaryingSystemProblem

    def __init__(self, problem: VaryingSystemProblem) -> None:
        super().__init__(problem, problem.writer(Field(), problem.index), sp.Symbol("A"))

    def is_answer(self, formula: Any) -> bool:
        """A model claims nothing beyond what was given."""
        return bool(formula == self.problem.matrices.A)

    def _formula(self) -> Math:
        return self.problem.matrices.A

    def _answer(self) -> Iterable[Block]:
        equations, _, values = model_lines(self.problem.matrices, self.problem.index)
        return equations, values

    def _derivation(self) -> Iterable[Step]:
        return ()


@VaryingTransitionProblem.solved_by
def varying_transition(problem: VaryingTransitionProblem) -> Transition | VaryingResult:
    A, k, k0 = problem.matrices.A, problem.index, problem.k0
    if not A.has(k):
        return Transition(TransitionProblem(A=A, index=k, k0=k0, presentation=problem.presentation))
    model = Model(A, sp.ImmutableMatrix.zeros(A.rows), sp.ImmutableMatrix.eye(A.rows), k, k0)
    return VaryingResult(problem, solution_of(problem, model), call("Phi", k, k0))


@VaryingResponseProblem.solved_by
def varying_response(problem: VaryingResponseProblem) -> Response | VaryingResponse:
    if problem.index not in problem.matrices.free_symbols:
        given = {name: getattr(problem, name) for name in ("u", "x0", "index", "k0", "presentation")}
        with suppress(NoClosedFormError):  # The input may be outside the constant-coefficient class.
            return Response(ResponseProblem(**problem.matrices._asdict(), **given))
    return VaryingResponse(problem)


class VaryingResponse(StateResponse, VaryingResult):
    """Its own `expr` is the output. `state` and `output` are results too."""

    problem: VaryingResponseProblem

    def __init__(self, problem: VaryingResponseProblem) -> None:
        (A, B, C, D), k = problem.matrices, problem.index
        model = Model(A, B * problem.u, problem.x0, k, problem.k0, C, None if C is None else D * problem.u)
        label, is_scalar = Sample(response_letter(problem.matrices), k), C is not None and C.rows == 1
        self.shows_state = C is not None
        super().__init__(problem, solution_of(problem, model), label, part="output", is_scalar=is_scalar)

    @cached_property
    def state(self) -> VaryingResult:
        return VaryingResult(Part.of(self.problem, "state"), self.solved, Sample("x", self.index))

    @cached_property
    def output(self) -> VaryingResult:
        return _VaryingOutput(self)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        """From the formulas by cases, since the state may have no closed form."""
        return VaryingResult._assumed_nonzero(self)

    def _shown_formulas(self) -> list[sp.Expr]:
        return [*self.state._shown_formulas(), *super()._shown_formulas()]

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return (*super().notes, *early_input_notes(self.problem.u, self.index, self.problem.k0))

    def is_answer(self, formula: Any) -> bool:
        return super().is_answer(formula) and (self.model.C is None or self.state.verify())

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.varying.steps import response_steps

        return response_steps(self.solved, self.writer)


class _VaryingOutput(VaryingResult):
    def __init__(self, whole: VaryingResponse) -> None:
        problem = Part.of(whole.problem, "output")
        super().__init__(problem, whole.solved, whole.label, part="output", is_scalar=whole.is_scalar)
        self._whole = whole

    def _derivation(self) -> Iterable[Step]:
        return self._whole.steps
