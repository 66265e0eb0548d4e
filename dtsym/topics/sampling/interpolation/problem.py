"""Find a function of t through given samples."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, get_args

import sympy as sp

from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.notation.nodes import Sample
from dtsym.parsing import ExpressionLike, MatrixLike, Reader
from dtsym.parsing.arguments import index_of, one_of, shape_of
from dtsym.result import Presentation, Problem, Result
from dtsym.steps import Block, Table, say
from dtsym.symbolic.substitution import is_undefined
from dtsym.topics.continuous.waveforms import t
from dtsym.topics.sampling.period import k, read_period

Method = Literal["step", "linear", "sinc"]

_WIDEST_TABLE = 9


@dataclass(frozen=True, kw_only=True)
class InterpolationProblem(Problem):
    values: tuple[sp.Expr, ...]
    T: sp.Expr
    first: int
    method: Method

    def variables(self) -> set[sp.Symbol]:
        return {t}

    @property
    def samples(self) -> list[tuple[int, sp.Expr]]:
        return list(enumerate(self.values, self.first))

    def statement(self) -> tuple[Block, ...]:
        tables = []
        for at in range(0, len(self.values), _WIDEST_TABLE):
            indices, values = zip(*self.samples[at : at + _WIDEST_TABLE], strict=True)
            tables.append(Table((k, *indices), ((Sample("x_d", k), *values),)))
        question = f"Find the {self.method} interpolation of these samples, taken with the period {{}}."
        return say(question, self.T), *tables


def read_interpolation(
    samples: MatrixLike | Result,
    T: ExpressionLike,
    method: Method,
    first: ExpressionLike,
    last: ExpressionLike | None,
) -> InterpolationProblem:
    reader = Reader()
    given = reader.value(samples.plain_expr if isinstance(samples, Result) else samples, "samples")
    period, start = read_period(reader, T), _whole(reader, first, "first")
    end = None if last is None else _whole(reader, last, "last")
    if end is not None and end < start:
        raise InputError(f"last must be at least first, which is {start}; it is {end}")
    if given.has(t):
        raise InputError("samples must not depend on t; take them with sample(x, T)")
    values = _listed(given, start, end) if given.is_Matrix else _tabulated(given, start, end)
    method = one_of(method, "method", get_args(Method))
    return InterpolationProblem(
        values=values, T=period, first=start, method=method, presentation=Presentation.of(reader)
    )


def _whole(reader: Reader, given: ExpressionLike, name: str) -> int:
    if not (value := reader.expression(given, name)).is_Integer:
        raise InputError(f"{name} must be a whole number, not {given}")
    return int(value)


def _listed(matrix: sp.ImmutableMatrix, first: int, last: int | None) -> tuple[sp.Expr, ...]:
    if min(matrix.shape) != 1:
        raise InputError(f"samples must be one list of values, not a {shape_of(matrix)} matrix")
    if last is not None and last - first + 1 != len(matrix):
        raise InputError(
            f"with {len(matrix)} samples from {first} on, last must be {first + len(matrix) - 1}, not {last}"
        )
    return tuple(matrix)


def _tabulated(formula: sp.Expr, first: int, last: int | None) -> tuple[sp.Expr, ...]:
    if last is None:
        raise InputError("samples given by a formula need last, the index of the last one")
    require_within("order", last - first + 1, "the number of samples")
    index = index_of([formula])
    values = tuple(formula.xreplace({index: sp.Integer(n)}) for n in range(first, last + 1))
    for n, value in enumerate(values, first):
        if is_undefined(value):
            raise InputError(f"{formula} has no value at {index} = {n}")
    return values
