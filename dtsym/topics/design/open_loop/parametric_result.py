"""Margins and root loci with parameters, and the choice between those and the numerical ones."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.precision import Numeric, mp
from dtsym.errors import InputError
from dtsym.notation.nodes import Words, call, equals, listing
from dtsym.notation.values import symbols_in
from dtsym.steps import Block, Figure, Sentence, say
from dtsym.symbolic.simplification import reduced
from dtsym.topics.design.open_loop.parametric_working import ParametricLoop, parameters_of
from dtsym.topics.design.open_loop.problem import LocusProblem, MarginProblem
from dtsym.topics.design.open_loop.result import LoopResult, Margins, RootLocus
from dtsym.topics.design.open_loop.signs import is_positive
from dtsym.topics.design.open_loop.steps import rounded
from dtsym.topics.design.open_loop.working import OpenLoop
from dtsym.topics.design.result import region_conditions
from dtsym.topics.stability.region import Region


class ParametricResult(LoopResult):
    loop: ParametricLoop
    _has_parameters = True

    def _approximate(self, value: sp.Expr) -> Numeric:
        return mp.mpf(self.loop.signs.value(value))

    @cached_property
    def _special(self) -> LoopResult:
        """At the typical point, by the route for numbers."""
        special: LoopResult = self.problem.with_values(self.loop.signs.point).solve()
        return special

    def is_answer(self, formula: Any) -> bool:
        return self._special.is_answer(formula.xreplace(self.loop.signs.point))

    def figure(self) -> Figure:
        raise InputError("a plot needs a number for every parameter")

    def _conditions_of(self, values: list[Any]) -> list[sp.Basic]:
        """The signs that were chosen keep every divisor from zero."""
        signs = self.loop.signs
        for divisor in self._assumed_nonzero():
            if divisor.free_symbols <= signs.point.keys():
                signs.of(divisor)
        positives = signs.essential()
        if len(signs.point) == 1 and all(each.is_polynomial() for each in positives):
            found = region_conditions(self.writer, Region([*signs.point, *positives]))
        else:
            found = [_as_bound(each) for each in positives]
        return [c.func(*map(self.in_user_symbols, c.args), evaluate=False) for c in found]

    def _own_check(self) -> Iterator[Block]:
        point = self.loop.signs.point
        values = (v for v in sp.flatten(self.plain_expr) if v != sp.oo)
        given = listing(*(equals(name, sp.Float(value, 3)) for name, value in point.items()))
        if numbers := [rounded(self.writer, self._approximate(value)) for value in values]:
            yield say("With {} the formulas give {}.", given, listing(*numbers))
        else:
            yield say("Take {}.", given)
        yield from self._special._own_check()


class ParametricMargins(ParametricResult, Margins):
    def __init__(self, problem: MarginProblem, loop: ParametricLoop) -> None:
        super().__init__(problem, loop)
        for other in loop.phase_crossings:
            if self._gain is not None and other != self._gain:  # It must stay the nearest to instability.
                loop.signs.of(other.value - self.gain)
                if self._approximate((other.value - 1) * (self.gain - 1)) < 0:
                    loop.signs.of(other.value * self.gain - 1)

    def _answer(self) -> Iterator[Block]:
        gain, phase = super()._answer()
        yield gain
        if (formulas := self._steps.crossover_formulas()) is None:
            yield phase
            return
        (cosine, margin), x = formulas, sp.Symbol("x")
        is_surd = x in symbols_in(margin)
        frequency = equals(sp.Symbol("omega_gc"), call("acos", x if is_surd else cosine))
        yield listing(equals(Words("phase margin"), margin), frequency)
        yield from [say("where {}", equals(x, cosine))] * is_surd

    def _sentences(self) -> Iterator[Sentence]:
        yield say("The phase margin is in radians, and frequencies are in radians per sample.")


class ParametricLocus(ParametricResult, RootLocus):
    pass


def _as_bound(positive: sp.Expr) -> sp.Basic:
    """K < 1 + a, for 1 + a - K > 0."""
    for symbol in sorted(positive.free_symbols, key=str):
        slope = positive.diff(symbol)
        for sign, kind in ((1, sp.Gt), (-1, sp.Lt)):
            if not slope.has(symbol) and is_positive(sign * slope):
                return kind(symbol, reduced(-positive.xreplace({symbol: 0}) / slope), evaluate=False)
    return sp.Gt(positive, 0, evaluate=False)


@MarginProblem.solved_by
def margins_of(problem: MarginProblem) -> Margins:
    if parameters_of(problem.system):
        return ParametricMargins(problem, ParametricLoop(problem.system, "a margin", is_closed=True))
    return Margins(problem, OpenLoop(problem.system, "a margin"))


@LocusProblem.solved_by
def locus_of(problem: LocusProblem) -> RootLocus:
    if parameters_of(system := problem.unit_system):
        return ParametricLocus(problem, ParametricLoop(system, "a root locus", is_closed=False))
    return RootLocus(problem, OpenLoop(system, "a root locus"))
