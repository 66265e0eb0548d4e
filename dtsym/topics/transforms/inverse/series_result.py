"""Inverses from the table that are outside the closed-form class: exponentials, logarithms and binomials."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from dtsym.algebra.rational_expression import NotRationalError
from dtsym.algebra.tower import numeric, parameters
from dtsym.errors import DtsymError, InputError, UnsupportedError
from dtsym.limits import require_within
from dtsym.notation.nodes import Alias, Cases, Math, Sample, equals, plus, power, relation, times
from dtsym.notation.values import at_index
from dtsym.render import Series, StemPlot
from dtsym.result import Result
from dtsym.result.approximation import PLOTTED_TERMS, stem_plot
from dtsym.steps import Block, Figure, Step, say, step
from dtsym.topics.transforms.both_sides import mirrored
from dtsym.topics.transforms.inverse.problem import InverseProblem
from dtsym.topics.transforms.inverse.series_working import SeriesWorking
from dtsym.topics.transforms.problem import Z, shown
from dtsym.topics.transforms.regions import Ring
from dtsym.topics.transforms.support import read_index


class SeriesInverse(Result):
    """Known series, each times powers of z, plus a rational function. The sequence is right-sided."""

    problem: InverseProblem

    def __init__(self, problem: InverseProblem, refusal: NotRationalError) -> None:
        self.working = SeriesWorking(problem, refusal)
        self.index, self.start = problem.operand.index, self.working.start
        super().__init__(problem, self.working.writer, Sample(problem.operand.name, self.index))

    def _formula(self) -> Math:
        return self.written(1)

    def written(self, way: int) -> Math:
        """x(k), or with a `way` of -1, x(-k)."""
        writer, k, parts = self.writer, way * self.index, []
        start, closed = (
            (self.start, self.working.closed) if way > 0 else (None, mirrored(self.working.closed))
        )
        for series, shifts in self.working.parts:
            for delay, weight in shifts.items():
                first, scale = series.first + delay, writer.constant(weight)
                if series.constant != 0 and (start is None or delay >= 0):
                    parts.append(times(scale, series.constant, Sample("delta", way * (k - delay))))
                term = times(scale, at_index(series.term, self.index, k - delay))
                if way < 0 or (delay and series.powers is None):
                    term = sp.powsimp(writer.value(term), combine="exp")
                if start is None or first > 0:
                    # The value is a case split, since the formula may divide by zero where the step is off.
                    cases = Cases(((term, relation(k, "≥", first)), (0, sp.true)))
                    term = Alias(times(term, Sample("step", k - first)), cases)
                parts.append(term)
        return plus(*parts, writer.sequence(closed, start))

    def _range(self) -> Math | None:
        return None if self.start is None else relation(self.index, "≥", 0)

    def _answer(self) -> Iterable[Block]:
        if self.start is None or self.writer.notation.range != "step":
            return super()._answer()
        switch = 1 if isinstance(self.formula, Alias) else Sample("step", self.index)
        return [equals(self.label, times(self.formula, switch))]

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return [*self.problem.operand.other_conditions(), *self.working.sides.conditions]

    def at(self, n: Any) -> Any:
        given = read_index(self.problem, n)
        if given.is_Integer:
            require_within("iterations", abs(given), "the index")
            return self.in_user_symbols(self.working.term(int(given)))
        return self.in_user_symbols(self.plain_expr.xreplace({self.index: given}))

    def first_index(self, comparison: str, bound: Any) -> int | None:
        from dtsym.result.term_search import first_among

        if self.start is None:
            return super().first_index(comparison, bound)
        return first_among(lambda n: [self.working.term(n)], self.start, comparison, bound)

    def is_answer(self, formula: Any) -> bool:
        from dtsym.topics.transforms.series_check import has_series

        first = self.working.earliest if self.start is None else 0
        return has_series(self.problem.operand.value, lambda n: formula.subs(self.index, n).doit(), first)

    def _check(self) -> Iterator[Block]:
        from dtsym.topics.transforms.series_check import SHOWN_TERMS, has_series, series_line

        operand, working = self.problem.operand, self.working
        if not has_series(operand.value, working.term, working.earliest, SHOWN_TERMS):
            raise AssertionError("the closed form disagrees with the Taylor series")
        yield say("The Taylor series in {} has the first terms of the formula as coefficients.", power(Z, -1))
        yield series_line(operand.label, working.term, working.earliest)

    def figure(self) -> Figure:
        times_shown = range(self.working.earliest, self.working.earliest + PLOTTED_TERMS)
        values = [self.working.term(n) for n in times_shown]
        if parameters(sp.Tuple(*values)) or any(value.has(sp.I) for value in values):
            raise InputError("a plot of this sequence needs a real number for every parameter")
        heights = tuple(float(numeric(value, 15).real) for value in values)
        return StemPlot((Series(self.label, tuple(map(float, times_shown)), heights),), self.index)

    def _derivation(self) -> Iterator[Step]:
        from dtsym.topics.transforms.inverse.series_steps import series_steps

        return series_steps(self.problem, self.working, self.writer, self.formula)


class LeftSeriesInverse(Result):
    """Inside a circle. X(1/z) converges outside one, and its sequence is the reversal."""

    problem: InverseProblem
    start = None

    def __init__(self, problem: InverseProblem, refusal: NotRationalError) -> None:
        operand, region, self.index = problem.operand, problem.region, problem.operand.index
        if isinstance(region, Ring) and any(region.inner):
            raise UnsupportedError("a function that is not rational needs a region |z| > r or |z| < r")
        outside = Ring(tuple(1 / radius for radius in region.outer)) if isinstance(region, Ring) else None
        turned = replace(
            operand, source=operand.value.xreplace({Z: 1 / Z}), name="y" if operand.name != "y" else "w"
        )
        try:
            self.mirror = SeriesInverse(replace(problem, operand=turned, given_region=outside), refusal)
        except DtsymError:
            raise UnsupportedError(
                f"no series of the table gives {shown(operand.value)} in powers of z throughout this region"
            ) from None
        super().__init__(problem, self.mirror.writer, Sample(operand.name, self.index))

    def _formula(self) -> Math:
        return self.mirror.written(-1)

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return [*self.problem.operand.other_conditions(), *self.mirror._other_conditions()]

    def at(self, n: Any) -> Any:
        return self.mirror.at(-read_index(self.problem, n))

    def is_answer(self, formula: Any) -> bool:
        return self.mirror.is_answer(formula.xreplace({self.index: -self.index}))

    def _check(self) -> Iterator[Block]:
        return self.mirror._check()

    def figure(self) -> Figure:
        if self.problem.parameters():
            raise InputError("a plot needs a number for every parameter")
        last = -self.mirror.working.earliest
        return stem_plot(
            [(self.label, {n: self.at(n) for n in range(last - PLOTTED_TERMS, last + 1)})], self.index
        )

    def _derivation(self) -> Iterator[Step]:
        given, turned = self.problem.operand, self.mirror.problem.operand
        yield step(
            "Reverse time",
            say(
                "The sequence is left-sided, so its reversal {} is right-sided, with the transform",
                self.mirror.label,
            ),
            equals(turned.label, at_index(given.label, Z, 1 / Z), turned.value),
        )
        yield from self.mirror._derivation()
        yield step(
            "Reverse it again",
            equals(self.label, at_index(self.mirror.label, self.index, -self.index), self.formula),
        )
