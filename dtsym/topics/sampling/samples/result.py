"""`sample`: x(t) at the instants t = kT."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.precision import Numeric
from dtsym.algebra.signal import Signal
from dtsym.algebra.tower import numeric
from dtsym.errors import InputError, NoClosedFormError, UnsupportedError
from dtsym.notation.nodes import Math, call, relation
from dtsym.parsing import ExpressionLike
from dtsym.render import CurvePlot
from dtsym.result import Result, SequenceResult
from dtsym.result.sequence_result import Rows
from dtsym.steps import Block, Figure, Step
from dtsym.symbolic.substitution import is_undefined
from dtsym.topics.continuous.time_plots import PLOTTED_POINTS, real_series
from dtsym.topics.continuous.time_result import TimeResult
from dtsym.topics.continuous.waveforms import t
from dtsym.topics.sampling.period import require_period
from dtsym.topics.sampling.samples.problem import SamplingProblem, read_sampling
from dtsym.topics.sampling.samples.steps import closed_form_step, instants_check, substitution_step
from dtsym.topics.transforms.support import read_index

_PLOTTED_PERIODS = 20


def sample(x: ExpressionLike | TimeResult, T: ExpressionLike) -> Result:
    """The sequence x(kT). `x` is a formula in t, or a continuous response with one output."""
    return samples_of(read_sampling(x, T))


@SamplingProblem.solved_by
def samples_of(problem: SamplingProblem) -> Result:
    require_period(problem.T, problem.variables())
    if problem.x.has(sp.DiracDelta):
        raise InputError("x holds an impulse, which has no value to sample")
    try:
        return ClosedSamples(problem)
    except NoClosedFormError:
        return Samples(problem)


class ClosedSamples(SequenceResult):
    """Samples that are a sum of modes, steps and impulses."""

    problem: SamplingProblem

    def __init__(self, problem: SamplingProblem) -> None:
        self._signal = Signal(problem.substituted, problem.index)
        field = Field(self._signal)
        writer, rows = problem.writer(field, problem.index), [[self._signal.sequence(field)]]
        super().__init__(
            problem, writer, problem.label, rows, problem.index, start=problem.start, is_scalar=True
        )

    def is_solved_by(self, rows: Rows) -> bool:
        return (rows[0][0] - self._signal.sequence(rows[0][0].field)).is_zero(self.start)

    def figure(self, count: int = 0) -> Figure:
        return _figure(self.problem)

    def _derivation(self) -> Iterable[Step]:
        yield substitution_step(self.problem)
        if self.plain_expr != self.problem.substituted:
            yield closed_form_step(self.problem, self.formula)

    def _check(self) -> Iterable[Block]:
        return instants_check(self.problem, self.at)


class Samples(Result):
    """Samples of any other function, by plain substitution."""

    problem: SamplingProblem

    def __init__(self, problem: SamplingProblem) -> None:
        super().__init__(problem, problem.writer(Field(), problem.index), problem.label)

    def at(self, n: Any) -> Any:
        problem = self.problem
        index = read_index(problem, n)
        if problem.start is not None and index.is_negative:
            raise InputError(f"the answer holds for {problem.index} ≥ 0, not at {n}")
        value = self.plain_expr.xreplace({problem.index: index})
        if is_undefined(value):
            raise InputError(f"{problem.x} has no value at t = {index * problem.T}")
        return self.in_user_symbols(value)

    def is_answer(self, formula: Any) -> bool:
        return bool(formula == self.problem.substituted)

    def figure(self) -> Figure:
        return _figure(self.problem)

    def _formula(self) -> Math:
        return self.problem.substituted

    def _range(self) -> Math | None:
        return None if self.problem.start is None else relation(self.problem.index, "≥", self.problem.start)

    def _derivation(self) -> Iterable[Step]:
        return [substitution_step(self.problem)]

    def _check(self) -> Iterable[Block]:
        return instants_check(self.problem, self.at)


def _figure(problem: SamplingProblem) -> Figure:
    """The function with its samples."""
    if problem.parameters():
        raise InputError("a plot needs a number for every parameter")
    instants = [n * problem.T for n in range(_PLOTTED_PERIODS + 1)]
    points = [instants[-1] * n / PLOTTED_POINTS for n in range(PLOTTED_POINTS + 1)]
    curves, samples = (
        list(real_series(label, tuple(map(float, times)), [_plotted(problem.x, time) for time in times]))
        for label, times in ((call(problem.name, t), points), (problem.label, instants))
    )
    return CurvePlot(tuple(curves), samples[0])


def _plotted(function: sp.Expr, time: sp.Expr) -> Numeric:
    try:
        return numeric(function.xreplace({t: time}), 15)
    except UnsupportedError:
        return float("nan")
