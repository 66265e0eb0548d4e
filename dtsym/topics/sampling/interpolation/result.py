"""`interpolate`: a function of t from samples, as a sum of shifted kernels."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy as sp

import dtsym.render as rendering
from dtsym.algebra.field import Field
from dtsym.algebra.tower import numeric
from dtsym.errors import InputError
from dtsym.notation.nodes import Math, Words, call, equals, listing
from dtsym.parsing import ExpressionLike, MatrixLike
from dtsym.render import CurvePlot
from dtsym.result import Result
from dtsym.result.base import Path
from dtsym.result.formula import all_zero
from dtsym.steps import Block, Figure, Step, say
from dtsym.topics.continuous.problem import read_time
from dtsym.topics.continuous.time_plots import real_series
from dtsym.topics.continuous.waveforms import t
from dtsym.topics.sampling.interpolation.problem import InterpolationProblem, Method, read_interpolation
from dtsym.topics.sampling.interpolation.steps import interpolation_steps, kernel_sum
from dtsym.topics.sampling.interpolation.working import KERNELS, PLOTTED_KERNELS
from dtsym.topics.sampling.period import period_conditions, require_period

_POINTS_PER_PERIOD = 20
_CHECKED_INSTANTS = 4


@InterpolationProblem.solved_by
class Interpolation(Result):
    problem: InterpolationProblem

    def __init__(self, problem: InterpolationProblem) -> None:
        require_period(problem.T, {t})
        super().__init__(problem, problem.writer(Field(), t), call("x", t))

    def at(self, n: Any) -> Any:
        """The exact value at the time `n`."""
        problem = self.problem
        periods, kernel = sp.expand_mul(read_time(problem, n) / problem.T), KERNELS[problem.method]
        return self.in_user_symbols(sp.Add(*(x * kernel(periods - at) for at, x in problem.samples)))

    def is_answer(self, formula: Any) -> bool:
        """Whether the formula passes through every sample."""
        T = self.problem.T
        positive = {symbol: sp.Dummy(positive=True) for symbol in T.free_symbols}
        misses = [formula.xreplace({t: at * T}) - x for at, x in self.problem.samples]
        return all_zero(miss.xreplace(positive) for miss in misses)

    def plot(self, path: Path | None = None, *, compare: bool = False) -> Any:
        """The samples and the curve through them. With `compare`, the curves of all three kernels."""
        if path is None:
            return rendering.draw(self.figure(compare), self.notation)
        return rendering.save_figure(self.figure(compare), path, self.notation)

    def figure(self, compare: bool = False) -> Figure:
        problem = self.problem
        if problem.parameters():
            raise InputError("a plot needs a number for every parameter")
        T, samples = float(problem.T), [(at, complex(numeric(x, 15))) for at, x in problem.samples]
        ticks = range((problem.first - 2) * _POINTS_PER_PERIOD, (samples[-1][0] + 2) * _POINTS_PER_PERIOD + 1)
        # A point just before each sample keeps the edges of the steps upright.
        edges = (at - 1e-9 for at in range(problem.first, samples[-1][0] + 2))
        points = sorted([*(tick / _POINTS_PER_PERIOD for tick in ticks), *edges])
        curves = [
            series
            for method in (KERNELS if compare else [problem.method])
            for series in real_series(
                Words(method),
                tuple(point * T for point in points),
                [sum(x * PLOTTED_KERNELS[method](point - at) for at, x in samples) for point in points],
            )
        ]
        stems = real_series(Words("samples"), tuple(at * T for at, _ in samples), [x for _, x in samples])
        return CurvePlot(tuple(curves), next(stems))

    def _formula(self) -> Math:
        return kernel_sum(self.problem, self.writer)

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return period_conditions(self.problem.T, self.plain_expr)

    def _derivation(self) -> Iterable[Step]:
        return interpolation_steps(self.problem, self.writer)

    def _check(self) -> Iterable[Block]:
        instants = [at * self.problem.T for at, _ in self.problem.samples[:_CHECKED_INSTANTS]]
        values = listing(*(equals(call("x", instant), self.at(instant)) for instant in instants))
        return [
            say("At a sampling instant every kernel but one vanishes, which gives the sample back:"),
            values,
        ]


def interpolate(
    samples: MatrixLike | Result,
    T: ExpressionLike = 1,
    method: Method = "step",
    *,
    first: ExpressionLike = 0,
    last: ExpressionLike | None = None,
) -> Interpolation:
    """x(t) through the samples at t = kT, for k from `first` to `last`. All other samples count as zero.

    `samples` is a list, or a formula in k; a formula needs `last`.
    """
    return Interpolation(read_interpolation(samples, T, method, first, last))
