"""Measured outputs and inputs, from which the state is wanted."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.errors import InputError
from dtsym.models.chains import question_about
from dtsym.models.state_matrices import Matrices, entry_names
from dtsym.notation.nodes import Sample
from dtsym.parsing import ExpressionLike, MatrixLike, Reader
from dtsym.parsing.arguments import index_of, shape_of
from dtsym.result import Presentation
from dtsym.steps import Block, Table, say
from dtsym.topics.varying.problem import VaryingProblem, model_lines, read_start
from dtsym.topics.varying.solver.recurrence_model import matrix_at
from dtsym.topics.varying.solver.solved_recurrence import Matrix


@dataclass(frozen=True, kw_only=True)
class DataProblem(VaryingProblem):
    y: Matrix
    u: Matrix  # without the last sample, if that reaches no output

    def statement(self) -> tuple[Block, ...]:
        rows = [
            (Sample(name, self.index), *data[:, at], *[""] * (self.y.rows - data.rows))
            for stem, data in (("y", self.y), ("u", self.u))
            for at, name in enumerate(entry_names(stem, data.cols))
        ]
        table = Table((self.index, *(self.k0 + n for n in range(self.y.rows))), tuple(rows))
        question = say("Find the state {} of", Sample("x", self.k0))
        if self.system is not None:
            opening = "Find the state at the first of these measurements for"
            return *question_about(opening, *self.system.origin()), table
        return question, *model_lines(self.matrices, self.index), say("from these measurements."), table


def read_data_problem(
    matrices: Matrices,
    presentation: Presentation,
    y: MatrixLike,
    u: MatrixLike | None,
    k0: ExpressionLike,
    index: sp.Symbol | None,
) -> DataProblem:
    k = index or index_of((), matrices.free_symbols)
    reader = Reader(matrices.free_symbols - {k})
    start, inputs = read_start(reader, k0), matrices.B.cols
    outputs = _samples(reader.matrix(y, "y", sequences=["y"]), "y", matrices.output.rows)
    remarks = [say("No input is given, so it is taken to be zero.")] if u is None and inputs else []
    if u is not None and not inputs:
        raise InputError("the system has no input; give it a matrix B")
    given = reader.matrix(0 if u is None else u, "u", sequences=["u"])
    if len(given) == inputs and any(entry.has(k) and not isinstance(entry, AppliedUndef) for entry in given):
        presentation, reader = presentation.including(reader), Reader(matrices.free_symbols - {k})
        given = reader.matrix(u, "u")  # In a longer formula u is the unit step, as in a response.
    given = _input_samples(given, inputs, k, [start + n for n in range(outputs.rows)])
    fewest = outputs.rows - bool(matrices.D.is_zero_matrix)
    if not fewest <= given.rows <= outputs.rows:
        raise InputError(f"u must have {outputs.rows} samples, as y has; it has {given.rows}")
    presentation = presentation.including(reader, *remarks)
    return DataProblem(
        matrices=matrices, index=k, k0=start, y=outputs, u=given[:fewest, :], presentation=presentation
    )


def _input_samples(given: Matrix, inputs: int, k: sp.Symbol, times: list[sp.Expr]) -> Matrix:
    """A row for each sample, from the samples themselves or from one formula for each input."""
    if given.shape == (1, 1) and (inputs == 1 or given[0] == 0):
        given = sp.ImmutableMatrix.ones(1, inputs) * given[0]
    if len(given) != inputs:
        return _samples(given, "u", inputs)
    rows = [matrix_at(given.reshape(1, inputs), k, time) for time in times]
    return sp.ImmutableMatrix.vstack(*rows) if inputs else sp.ImmutableMatrix.zeros(len(times), 0)


def _samples(given: Matrix, name: str, width: int) -> Matrix:
    if given.cols == width:
        return given
    if given.rows == width:
        return given.T
    if 1 in given.shape and len(given) % width == 0:
        return given.reshape(len(given) // width, width)
    raise InputError(f"{name} must have a row of {width} for each sample; it is {shape_of(given)}")
