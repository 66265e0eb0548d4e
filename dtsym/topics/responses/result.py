"""The response of a state-space model, and its transition matrix Φ."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any, Self

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.domain import Element
from dtsym.models.state_equations import ResponseKind, relettered
from dtsym.models.state_model import StateModel
from dtsym.models.state_response import StateResponse, early_input_notes
from dtsym.notation.choices import Notation
from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.nodes import Math, Sample, equals
from dtsym.notation.values import at_index
from dtsym.parsing import ExpressionLike, MatrixLike
from dtsym.result import Part, Result, SequencePart, SequenceResult
from dtsym.result.first_terms import first_terms_check
from dtsym.result.formula import all_zero
from dtsym.result.open_terms import Convolution, Feedthrough, OpenTerm
from dtsym.result.sequence_result import Rows
from dtsym.steps import Block, Step, say
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.topics.powers.power_notation import written_power
from dtsym.topics.powers.problem import PowerProblem
from dtsym.topics.powers.result import MatrixPower
from dtsym.topics.powers.working import matrix_times
from dtsym.topics.responses.problem import (
    ResponseProblem,
    TransitionProblem,
    read_response,
    read_transition,
    standard_problem,
)
from dtsym.topics.responses.working import Trajectory

_OPEN_TERMS_CHECKED = 3


def response_of(
    model: StateModel, u: MatrixLike | None, x0: MatrixLike | None, k0: ExpressionLike, method: str = "jordan"
) -> Response:
    return Response(read_response(model, u, x0, k0, method))


def standard_response(model: StateModel, kind: ResponseKind, method: str = "jordan") -> Response:
    return Response(standard_problem(model, kind, method))


def transition_of(model: StateModel, k0: ExpressionLike, method: str = "jordan") -> Transition:
    return Transition(read_transition(model, k0, method))


@ResponseProblem.solved_by
class Response(StateResponse, SequenceResult):
    """Its own `expr` is the output. `state`, `output`, `zero_input` and `zero_state` are results too."""

    problem: ResponseProblem

    def __init__(self, problem: ResponseProblem, working: Trajectory | None = None) -> None:
        self.problem, self.working, k = problem, working or Trajectory(problem), problem.index
        self.writer = problem.writer(self.working.field, k - problem.k0 if problem.k0 != 0 else k)
        self.shows_state = problem.C is not None and problem.kind == "response"
        self.is_causal = problem.kind != "response"
        outputs = self.working.outputs
        is_scalar = problem.C is not None and len(outputs) == len(outputs[0]) == 1
        terms = self._open_terms(problem.C)
        super().__init__(
            problem, self.writer, problem.label, outputs, k, is_scalar=is_scalar, open_terms=terms
        )

    def _solved_in(self, notation: Notation) -> Self:
        """The working is the same in every notation."""
        presentation = replace(self.problem.presentation, notation=notation)
        return type(self)(self.problem.presented(presentation), self.working)

    def _open_terms(self, C: sp.ImmutableMatrix | None) -> list[OpenTerm]:
        """The convolution sums for unspecified inputs, in the state or, given C, in the output."""
        problem, field = self.problem, self.writer.field
        terms: list[OpenTerm] = []
        for at, source in self.working.unspecified.items():
            kernel = self.working.powers_times(problem.B[:, at])
            entries = tuple(row[0] for row in (kernel if C is None else matrix_times(field, C, kernel)))
            j = self.writer.names.unused("j", "m", "l")
            if not all(entry.is_zero(0) for entry in entries):
                terms.append(Convolution(entries, source.xreplace({problem.index: j}), j, 0, 1, problem.k0))
            if C is not None and any(problem.D[:, at]):
                terms.append(Feedthrough(tuple(problem.D[:, at]), source, problem.index, problem.k0))
        return terms

    @cached_property
    def state(self) -> SequencePart:
        label = Sample("x", self.index)
        return _ResponsePart(
            self, "state", label, self.working.states, is_scalar=False, open_terms=self._open_terms(None)
        )

    @cached_property
    def output(self) -> SequencePart:
        return _ResponsePart(self, "output", self.label, self.rows, open_terms=self.open_terms)

    @cached_property
    def zero_input(self) -> Response:
        return Response(replace(self.problem, u=self.problem.u * 0, kind="response"))

    @cached_property
    def zero_state(self) -> Response:
        return Response(replace(self.problem, x0=self.problem.x0 * 0))

    def is_solved_by(self, rows: Rows) -> bool:
        return not self.working.failures(self.working.states) and self.agrees_with(rows)

    def is_answer(self, formula: Any) -> bool:
        return self.is_part(self, formula)

    def is_part(self, part: SequenceResult, formula: Any) -> bool:
        """Whether the formula is that of the state or the output: its sums, and a closed form."""
        problem, closed = self.problem, as_matrix(formula)
        for term in part.open_terms:
            closed -= as_matrix(self.writer.value(term.formula(self.writer, 0)))
        if part.open_terms and any(each.has(self.index) for each in closed.atoms(sp.Sum, AppliedUndef)):
            return False
        if self.working.unspecified:  # Each kernel A^k·B is the free response from a column of B.
            kernels = replace(problem, u=sp.ImmutableMatrix.zeros(problem.B.cols), x0=problem.B)
            if not Response(kernels).verify():
                return False
        return not self.working.failures(self.working.states) and part.agrees_with(part.read(closed))

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return (*super().notes, *early_input_notes(self.problem.u, self.index, self.problem.k0))

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return [*self.problem.assumptions(), *super()._assumed_nonzero()]

    def _check(self) -> Iterable[Block]:
        return self.check_of(self.shown_parts())

    def check_of(self, parts: Iterable[Result]) -> list[Block]:
        """The first terms of the state, the output or both, by running the state equation."""
        shown = [part for part in parts if isinstance(part, SequenceResult)]
        picks = [int(part is not self.state) for part in shown]
        if self.working.unspecified:
            runs = islice(self.working.iterated_formulas(), _OPEN_TERMS_CHECKED)
            return _open_check(shown[-1], (pair[picks[-1]] for pair in runs))
        values = ([entry for at in picks for entry in pair[at]] for pair in self.working.iterated())
        labels = [label for part in shown for label in part.entry_labels()]
        rows = [row for part in shown for row in part.rows]
        return first_terms_check(self.writer, shown[-1].label, labels, rows, self.index, values, 0)

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.responses.steps import ResponseSteps

        formulas = [part.formula for part in self.shown_parts()]
        steps = ResponseSteps(self.problem, self.working, self.writer, formulas).steps()
        return [relettered(each, self.problem.lettering) for each in steps]


class _ResponsePart(SequencePart):
    whole: Response
    problem: Part

    def _solved_in(self, notation: Notation) -> Any:
        return getattr(self.whole._solved_in(notation), self.problem.name)

    def _formula(self) -> Math:
        return self.whole.formula if self.rows is self.whole.rows else super()._formula()

    def verify(self) -> bool:
        return Result.verify(self)

    def is_answer(self, formula: Any) -> bool:
        return self.whole.is_part(self, formula)

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return (*super().notes, *early_input_notes(self.whole.problem.u, self.index, self.whole.problem.k0))

    def _check(self) -> Iterable[Block]:
        return self.whole.check_of([self])


def _open_check(part: SequenceResult, values: Iterable[sp.ImmutableMatrix]) -> list[Block]:
    """With an unspecified input the first terms are formulas, too long for a table."""
    lines: list[Block] = []
    for time, value in enumerate(values):
        closed = sp.ImmutableMatrix([part.writer.field.expr(entry.at(time)) for entry in part.entries])
        if not all_zero(sum((term.at(part.writer, time) for term in part.open_terms), closed) - value):
            raise AssertionError(f"the closed form disagrees with iteration at index {time + part.origin}")
        lines.append(equals(at_index(part.label, part.index, time + part.origin), scalar_or_matrix(value)))
    return [say("Iteration gives these values, and the formula agrees."), *lines]


@TransitionProblem.solved_by
class Transition(SequenceResult):
    problem: TransitionProblem

    def __init__(self, problem: TransitionProblem) -> None:
        k, k0 = problem.index, problem.k0
        self.power = MatrixPower(
            PowerProblem(A=problem.A, index=k, method=problem.method, presentation=problem.presentation)
        )
        problem.reserve_period(self.power.writer)
        writer = self.power.writer.in_terms_of(k - k0) if k0 != 0 else self.power.writer
        super().__init__(problem, writer, problem.label, self.power.rows, k)

    def _require_in_range(self, time: int) -> None:
        self.power._require_in_range(time)

    def is_solved_by(self, rows: Rows) -> bool:
        return self.power.is_solved_by(rows)

    def closed_formula(self) -> Math:
        return written_power(self.writer, self.rows)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return self.problem.assumptions()

    def _iterated(self) -> Iterator[list[Element]]:
        return self.power.working.iterated()

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.responses.transition_steps import transition_steps

        return transition_steps(self.problem, self.power.steps, self.power.writer)
