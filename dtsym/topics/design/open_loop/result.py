"""The gain and phase margins with the Bode plot, and the root locus."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.circle import root_counts
from dtsym.algebra.poles import Poles
from dtsym.algebra.precision import Numeric, mp, polynomial_roots
from dtsym.algebra.tower import numeric
from dtsym.models.system_model import Z, as_note
from dtsym.notation.nodes import Math, Words, call, equals, listing, minus, over, times
from dtsym.notation.significant_digits import USUAL_DIGITS
from dtsym.render.pictures.loop_figures import BodePlot, LocusPlot
from dtsym.result import Steps
from dtsym.result.shown import rounded_to
from dtsym.result.stand_ins import in_floats
from dtsym.steps import Block, Figure, Sentence, Step, say
from dtsym.topics.design.open_loop.problem import K, LocusProblem, MarginProblem
from dtsym.topics.design.open_loop.steps import LoopSteps, in_degrees, rounded, stated
from dtsym.topics.design.open_loop.working import DIGITS, Crossing, OpenLoop, numbers_of
from dtsym.topics.design.problem import DesignProblem
from dtsym.topics.design.result import DesignResult, hidden_mode_remarks
from dtsym.topics.stability.roots.pole_zero_maps import pole_zero_map

_PLOTTED_POINTS = 500
_TOLERANCE = 1e-9


def _number(value: sp.Expr) -> Numeric:
    return mp.re(numeric(value, DIGITS)) if value != 0 else mp.mpf(0)


def _point(crossing: Crossing) -> Numeric:
    with mp.workdps(DIGITS):
        return mp.expj(_number(crossing.frequency))


class LoopResult(DesignResult):
    _has_parameters = False

    def __init__(self, problem: DesignProblem, loop: OpenLoop, name: str) -> None:
        super().__init__(problem, problem.writer(loop.field, Z), sp.Symbol("M"))
        self.loop, self._steps = loop, LoopSteps(loop, self.writer, name)

    def _approximate(self, value: sp.Expr) -> Numeric:
        return _number(value)

    def _for_user(self, value: sp.Expr) -> Any:
        return in_floats(value, self.notation.digits) if self.problem.presentation.inexact else value

    @cached_property
    def steps(self) -> Steps:
        """Nobody would multiply out the exponentials of a sampled plant; that is done in decimals."""
        if self.notation.digits or self.loop.field.domain is sp.QQ or self._has_parameters:
            return super().steps
        steps = Steps(rounded_to(self.styled(digits=USUAL_DIGITS).steps, USUAL_DIGITS))
        steps.notation = self.notation
        return steps

    def _formula(self) -> Math:
        return self.plain_expr

    def _remarks(self) -> Iterator[Block]:
        """They make one note."""
        parts = [part for sentence in self._sentences() for part in (" ", *sentence.parts)]
        if parts:
            yield as_note(Sentence(tuple(parts[1:])))
        yield from hidden_mode_remarks(self.problem.system)

    def _sentences(self) -> Iterator[Sentence]:
        raise NotImplementedError

    def _closed_poles(self, gain: Numeric) -> list[Numeric]:
        """In plain numbers, which owe nothing to the polynomials in cos ω."""
        with mp.workdps(DIGITS):
            A, B = (numbers_of(self.loop.field, each) for each in (self.loop.A, self.loop.B))
            closed = [a + gain * b for a, b in zip(A, [0] * (len(A) - len(B)) + B, strict=True)]
            return polynomial_roots(closed if closed[0] else closed[1:], 2000, extraprec=400)

    def _touches_circle(self, gain: Numeric) -> bool:
        return any(abs(abs(pole) - 1) < _TOLERANCE for pole in self._closed_poles(gain))

    def _sample_check(self) -> Iterator[Block]:
        yield say("At a trial frequency of 1 the loop is not real and negative.")
        yield from self._steps.values_at([mp.expj(1)])


class Margins(LoopResult):
    """`gain` is a factor and `phase` is in radians. Each is the smallest, or oo if there is none.

    `phase_crossover` and `gain_crossover` are their frequencies in radians per sample, or None.
    """

    def __init__(self, problem: MarginProblem, loop: OpenLoop) -> None:
        super().__init__(problem, loop, problem.system.name)
        size = self._approximate
        self._gain = min(loop.phase_crossings, key=lambda c: abs(mp.log(size(c.value))), default=None)
        self._phase = min(loop.gain_crossings, key=lambda c: abs(size(c.value)), default=None)
        self.gain, self.phase = (
            sp.oo if each is None else self._for_user(each.value) for each in (self._gain, self._phase)
        )
        self.phase_crossover, self.gain_crossover = (
            each and self._for_user(each.frequency) for each in (self._gain, self._phase)
        )

    def _value(self) -> Any:
        return sp.ImmutableMatrix([self.gain, self.phase])

    def _answer(self) -> Iterator[Block]:
        margins = (
            stated(self.writer, Words("gain margin"), self.gain),
            in_degrees(self.writer, Words("phase margin"), self.phase),
        )
        for line, name, omega in zip(
            margins, ("pc", "gc"), (self.phase_crossover, self.gain_crossover), strict=True
        ):
            crossover = [] if omega is None else [stated(self.writer, sp.Symbol(f"omega_{name}"), omega)]
            yield listing(line, *crossover)

    def is_answer(self, formula: Any) -> bool:
        """That much more gain, or that much more lag, puts a closed-loop pole on the circle."""
        gain, phase = formula
        with mp.workdps(DIGITS):
            return (self._gain is None if gain == sp.oo else self._touches_circle(_number(gain))) and (
                self._phase is None if phase == sp.oo else self._touches_circle(mp.expj(-_number(phase)))
            )

    def figure(self) -> Figure:
        loop = self.loop
        marked = [float(_number(each.frequency)) for each in (*loop.phase_crossings, *loop.gain_crossings)]
        lowest = min([0.1, *filter(None, marked)]) / 10
        frequencies = [
            lowest * (math.pi / lowest) ** (n / _PLOTTED_POINTS) for n in range(_PLOTTED_POINTS + 1)
        ]
        values = loop.response(frequencies)
        first, second = (
            w if w is None else float(_number(w)) for w in (self.phase_crossover, self.gain_crossover)
        )
        name = self.problem.system.name
        return BodePlot(
            tuple(frequencies), tuple(values), name, True, phase_crossover=first, gain_crossover=second
        )

    def _sentences(self) -> Iterator[Sentence]:
        loop, writer, period = self.loop, self.writer, self.problem.system.period
        if self._gain is not None:
            yield say("The gain margin is {} dB.", rounded(writer, 20 * mp.log10(_number(self.gain))))
        if known := [each for each in (self.phase_crossover, self.gain_crossover) if each is not None]:
            if period is True or period == 1 or not period.is_number:
                yield say("Frequencies are in radians per sample.")
            else:
                rates = listing(*(rounded(writer, _number(each / period)) for each in known))
                yield say("Frequencies are in radians per sample; in radians per unit of time, {}.", rates)
        if others := [each.value for each in loop.phase_crossings if each != self._gain]:
            gains = listing(*(stated(writer, K, each) for each in others))
            yield say("A closed-loop pole is also on the circle for the gain {}.", gains)
        if len(loop.gain_crossings) > 1:
            yield say("The gain is 1 at several frequencies, and this phase margin is the smallest in size.")
        closed = loop.A + loop.B
        if closed.degree < loop.A.degree or root_counts(loop.field, closed)[0] < closed.degree:
            yield say("The closed loop is not asymptotically stable, so these are no margins of safety.")

    def _own_steps(self) -> Iterable[Step]:
        return (
            self._steps.circle(),
            self._steps.phase_crossovers("The phase crossover"),
            self._steps.gain_crossovers(),
        )

    def _own_check(self) -> Iterator[Block]:
        if self._gain is not None:
            yield say("At the phase crossover the loop is minus the reciprocal of the gain margin.")
            yield from self._steps.values_at([_point(self._gain)])
        if self._phase is not None:
            yield say("At the gain crossover it is minus the cosine and sine of the phase margin.")
            yield from self._steps.values_at([_point(self._phase)])
        if self._gain is None and self._phase is None:
            yield from self._sample_check()


class RootLocus(LoopResult):
    """`breakaways` are pairs (z, K) on the real axis, and `crossings` pairs (K, ω) on the unit circle.

    `expr` holds the points of the first and the gains of the second.
    """

    def __init__(self, problem: LocusProblem, loop: OpenLoop) -> None:
        super().__init__(problem, loop, "L" if K in problem.atoms else problem.system.name)
        out = self._for_user
        self.breakaways = [(out(each.place), out(each.value)) for each in self.loop.breakaways]
        self._crossings = sorted(self.loop.phase_crossings, key=lambda each: self._approximate(each.value))
        self.crossings = [(out(each.value), out(each.frequency)) for each in self._crossings]

    def _value(self) -> Any:
        return sp.Tuple(
            *(sp.Tuple(*(first for first, _ in pairs)) for pairs in (self.breakaways, self.crossings))
        )

    def _answer(self) -> Iterator[Block]:
        for pairs, names, absence in (
            (self.breakaways, "z_b K_b", "There is no breakaway point."),
            (self.crossings, "K_c omega_c", "The locus does not meet the unit circle."),
        ):
            for pair in pairs:
                yield listing(
                    *(stated(self.writer, *each) for each in zip(sp.symbols(names), pair, strict=True))
                )
            if not pairs:
                yield say(absence)

    def is_answer(self, formula: Any) -> bool:
        """Two closed-loop poles meet at each point, and one is on the circle at each gain."""
        points, gains = formula
        with mp.workdps(DIGITS):
            for z in map(_number, points):
                top, bottom = self.loop.at(z)
                if top * bottom >= 0 or sum(abs(p - z) < 1e-4 for p in self._closed_poles(-bottom / top)) < 2:
                    return False
            is_whole = (len(points), len(gains)) == (len(self.breakaways), len(self.crossings))
            return is_whole and all(self._touches_circle(_number(gain)) for gain in gains)

    def figure(self) -> Figure:
        loop, field = self.loop, self.loop.field
        ends = pole_zero_map(Poles.of(field, loop.A), Poles.of(field, loop.B))
        top, bottom = (tuple(float(mp.re(c)) for c in numbers_of(field, each)) for each in (loop.B, loop.A))
        marks = [(complex(_number(z)), float(_number(gain))) for z, gain in self.breakaways]
        marks += [(complex(_point(each)), float(_number(each.value))) for each in self._crossings]
        return LocusPlot(ends.poles, ends.zeros, top=top, bottom=bottom, marks=tuple(marks))

    def _sentences(self) -> Iterator[Sentence]:
        z_b, K_b, K_c, omega_c = sp.symbols("z_b K_b K_c omega_c")
        if self.breakaways:
            yield say("Branches meet on the real axis at {}, for the gain {}.", z_b, K_b)
        if self.crossings:
            yield say("For the gain {} a pole is on the unit circle, at the angle {}.", K_c, omega_c)

    def _own_steps(self) -> Iterable[Step]:
        steps, label = self._steps, self.problem.system.label
        unit = say("Write {}.", equals(label, times(K, call("L", Z)))) if K in self.problem.atoms else None
        shape = [steps.ends(unit), *([] if self._has_parameters else [steps.real_axis()])]
        return *shape, steps.breakaways(), steps.circle(), steps.phase_crossovers("Crossing the circle")

    def _own_check(self) -> Iterator[Block]:
        if points := [*(_number(z) for z, _ in self.breakaways), *map(_point, self._crossings)]:
            yield say("At each of these points the loop must be {}.", minus(over(1, K)))
            yield from self._steps.values_at(points)
        else:
            yield from self._sample_check()
