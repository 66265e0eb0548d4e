"""Find the response of a continuous plant to an input and an initial state."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from dtsym.errors import InputError
from dtsym.models.state_equations import ResponseKind, response_letter
from dtsym.models.state_matrices import Matrices, read_initial_state
from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.nodes import Math, call, equals, listing
from dtsym.parsing import MatrixLike, Reader
from dtsym.parsing.arguments import fitted
from dtsym.result import Problem
from dtsym.steps import Block, say
from dtsym.topics.continuous.problem import ContinuousModelProblem, model_lines
from dtsym.topics.continuous.waveforms import s, t
from dtsym.topics.transforms.typed_sequences import with_dirac


@dataclass(frozen=True, kw_only=True)
class ContinuousResponseProblem(Problem):
    """`u` and `x0` have one column for each experiment: an impulse response tries each input in turn."""

    matrices: Matrices
    u: sp.ImmutableMatrix
    x0: sp.ImmutableMatrix
    kind: ResponseKind = "response"

    def variables(self) -> set[sp.Symbol]:
        return {s, t}

    @property
    def label(self) -> Math:
        return call(response_letter(self.matrices, self.kind), t)

    @property
    def is_scalar(self) -> bool:
        return self.matrices.C is not None and self.matrices.C.rows == self.x0.cols == 1

    @property
    def starts_at_rest(self) -> bool:
        return all(entry == 0 for entry in self.x0)

    def statement(self) -> tuple[Block, ...]:
        model, given = model_lines(self.matrices)
        blocks = (say(f"Find the {self.kind} of"), model, say("with"), given)
        driven = [equals(call("x", 0), scalar_or_matrix(self.x0))]
        driven += [equals(call("u", t), scalar_or_matrix(self.u))] if self.u.rows else []
        return (*blocks, listing(*driven)) if self.kind == "response" else blocks


def read_continuous_response(
    plant: ContinuousModelProblem, u: MatrixLike, x0: MatrixLike | None
) -> ContinuousResponseProblem:
    matrices = plant.matrices
    reader, inputs = Reader(matrices.free_symbols), matrices.B.cols
    state = read_initial_state(reader, x0, matrices.A.rows, sp.S.Zero)
    if state.has(t, s):
        raise InputError("x0 must be constant, so it cannot hold t or s")
    given = (reader.value if inputs > 1 else reader.expression)(u, "u", indices=[t])
    signal = with_dirac(sp.ImmutableMatrix([given]), t)
    if any(entry != 0 for entry in signal):
        plant.require_input("response to an input")
    other_variables = {s} if signal.has(t) else {s, *sp.symbols("k n")}
    if foreign := (signal.free_symbols & other_variables) - matrices.free_symbols:
        raise InputError(f"u must be a function of t, not of {foreign.pop()}")
    signal = fitted(signal, "u", inputs, 1, "with an entry for each column of B")
    presentation = plant.presentation.including(reader)
    return ContinuousResponseProblem(matrices=matrices, u=signal, x0=state, presentation=presentation)


def from_rest(plant: ContinuousModelProblem, kind: ResponseKind) -> ContinuousResponseProblem:
    """With an impulse, or a step, at each input in turn."""
    plant.require_input(kind)
    B = plant.matrices.B
    u = sp.ImmutableMatrix.eye(B.cols) * (
        sp.DiracDelta(t) if kind == "impulse response" else sp.Heaviside(t, 1)
    )
    return ContinuousResponseProblem(
        matrices=plant.matrices, u=u, x0=B * 0, kind=kind, presentation=plant.presentation
    )
