"""Inverses from the table that are outside the closed-form class: exponentials, logarithms and binomials."""

from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp

from dtsym.algebra.rational_expression import NotRationalError
from dtsym.algebra.tower import numeric, parameters
from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.notation.nodes import Alias, Cases, Math, Sample, equals, plus, power, relation, times
from dtsym.notation.values import at_index
from dtsym.render import Series, StemPlot
from dtsym.result import Result
from dtsym.steps import Block, Figure, Step, say
from dtsym.topics.transforms.inverse.problem import InverseProblem
from dtsym.topics.transforms.inverse.series_working import SeriesWorking
from dtsym.topics.transforms.problem import Z
from dtsym.topics.transforms.support import read_index

_PLOTTED_TERMS = 26


class SeriesInverse(Result):
    """Known series, each times powers of z, plus a rational function. The sequence is right-sided."""

    problem: InverseProblem

    def __init__(self, problem: InverseProblem, refusal: NotRationalError) -> None:
        self.working = SeriesWorking(problem, refusal)
        self.index, self.start = problem.operand.index, self.working.start
        super().__init__(problem, self.working.writer, Sample(problem.operand.name, self.index))

    def _formula(self) -> Math:
        writer, k, parts = self.writer, self.index, []
        for series, shifts in self.working.parts:
            for delay, weight in shifts.items():
                first, scale = series.first + delay, writer.constant(weight)
                if series.constant != 0 and (self.start is None or delay >= 0):
                    parts.append(times(scale, series.constant, Sample("delta", k - delay)))
                term = times(scale, at_index(series.term, k, k - delay))
                if delay and series.powers is None:
                    term = sp.powsimp(writer.value(term), combine="exp")
                if self.start is None or first > 0:
                    # The value is a case split, since the formula may divide by zero where the step is off.
                    cases = Cases(((term, relation(k, "≥", first)), (0, sp.true)))
                    term = Alias(times(term, Sample("step", k - first)), cases)
                parts.append(term)
        return plus(*parts, writer.sequence(self.working.closed, self.start))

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
        times_shown = range(self.working.earliest, self.working.earliest + _PLOTTED_TERMS)
        values = [self.working.term(n) for n in times_shown]
        if parameters(sp.Tuple(*values)) or any(value.has(sp.I) for value in values):
            raise InputError("a plot of this sequence needs a real number for every parameter")
        heights = tuple(float(numeric(value, 15).real) for value in values)
        return StemPlot((Series(self.label, tuple(map(float, times_shown)), heights),), self.index)

    def _derivation(self) -> Iterator[Step]:
        from dtsym.topics.transforms.inverse.series_steps import series_steps

        return series_steps(self.problem, self.working, self.writer, self.formula)
