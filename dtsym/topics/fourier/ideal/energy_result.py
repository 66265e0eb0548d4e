"""The energy of a sinc sequence, by Parseval's relation."""

from collections.abc import Iterable
from functools import cached_property
from math import cos, pi, sin
from typing import Any

import sympy as sp
from mpmath import fp

from dtsym.notation.nodes import BigOperator, Math, call, equals, listing, over, plus, power, relation, times
from dtsym.result import FormulaResult
from dtsym.result.definitions import decimal
from dtsym.steps import Block, Step, say, step
from dtsym.topics.fourier.ideal.band_writing import written_group
from dtsym.topics.fourier.ideal.bands import Band
from dtsym.topics.fourier.ideal.wave_terms import tidied
from dtsym.topics.fourier.ideal.working import integrated
from dtsym.topics.transforms.operators.problem import OperatorProblem

_SUMMED_REACH = 5000


class BandEnergy(FormulaResult):
    """`given` is a sinc sequence, which knows its bands."""

    problem: OperatorProblem

    def __init__(self, problem: OperatorProblem, given: Any) -> None:
        self.given, n = given, given.index
        super().__init__(problem, given.writer, given.writer.names.unused("E", "W"))
        self.squares = [
            Band(low, high, tidied(value * value.xreplace({sp.I: -sp.I})))
            for low, high, value in given.working.bands
            if value != 0
        ]
        # The integral is the term at 0 of the sequence whose spectrum is the square.
        groups = integrated(self.squares, given.omega, given.working.trial)
        terms = (written_group(each, n, self.writer.notation).value.subs(n, 0) for each in groups)
        self.total = tidied(sp.Add(*terms))

    def _formula(self) -> Math:
        return sp.together(self.total) if self.total.free_symbols else self.total

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return list(self.given._other_conditions())

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return *super().notes, *self.given.reading_notes()

    def _stated_conditions(self) -> list[Any]:
        return list(self.given._stated_conditions())

    def is_answer(self, formula: Any) -> bool:
        """The integral is taken numerically, at sample values of any letters."""
        sample, omega, total = self.given.sample, self.given.omega, 0.0
        for low, high, value in (sp.Tuple(*band).subs(sample) for band in self.given.working.bands):
            knots = fp.linspace(float(low), float(high), 4)
            total += fp.quad(lambda w, X=value: abs(complex(X.xreplace({omega: w}))) ** 2, knots, maxdegree=4)
        return abs(complex(formula.subs(sample)) - total / (2 * pi)) <= 1e-6 * total

    def _derivation(self) -> Iterable[Step]:
        given, scale = self.given, over(1, 2 * sp.pi)
        squared = (power(call("abs", each), 2) for each in (given.label, given.operand.label))
        in_time = BigOperator("sum", next(squared), given.index, -sp.oo, sp.oo)
        whole = BigOperator("integral", next(squared), given.omega, -sp.pi, sp.pi)
        parts = (BigOperator("integral", value, given.omega, low, high) for low, high, value in self.squares)
        yield from given.steps_so_far()
        yield step(
            "Parseval's relation",
            say("The energy may be found in time or in frequency."),
            equals(self.label, in_time, times(scale, whole)),
            say("Integrating band by band gives"),
            equals(self.label, times(scale, plus(*parts)), self.formula),
        )

    def _check(self) -> Iterable[Block]:
        given, sample = self.given, self.given.sample
        terms = dict.fromkeys(range(-_SUMMED_REACH, _SUMMED_REACH + 1), 0j)
        for centre, sincs, peak in given.groups:
            middle, height = float(centre.subs(sample)), complex(peak.subs(sample))
            waves = [
                (order, float(rate.subs(sample)), sin if wave is sp.sin else cos, complex(c.subs(sample)))
                for order, rate, wave, c in sincs
            ]
            for n in terms:
                m = n - middle
                terms[n] += sum(c * wave(rate * m) / m**p for p, rate, wave, c in waves) if m else height
        if sample:
            yield say("Take {}.", listing(*(equals(*pair) for pair in sample.items())))
        yield say(
            "The squares of the terms for {} add up to {}, and the formula gives {} for all of them.",
            relation(sp.Abs(given.index), "≤", _SUMMED_REACH),
            decimal(sum(abs(each) ** 2 for each in terms.values()), 5),
            decimal(complex(self.total.subs(sample)).real, 5),
        )
