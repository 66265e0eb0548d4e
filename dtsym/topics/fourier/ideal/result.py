"""The transform of a sinc sequence, and the sequence of a spectrum that is given by bands."""

from collections.abc import Iterable
from functools import cached_property
from math import pi
from typing import Any

import sympy as sp
from mpmath import fp

from dtsym.algebra.field import Field
from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.nodes import Math, Relation, Sample, equals, plus, relation
from dtsym.result import FormulaResult, Result
from dtsym.result.approximation import stem_plot
from dtsym.steps import Block, Figure, Step, say
from dtsym.topics.fourier.dtft.problem import SpectrumProblem
from dtsym.topics.fourier.ideal.band_writing import WrittenGroup, by_bands, written_group
from dtsym.topics.fourier.ideal.bands import Trial, bands_of, has_bands, size_at
from dtsym.topics.fourier.ideal.energy_result import BandEnergy
from dtsym.topics.fourier.ideal.steps import area_check, integration_steps, table_steps
from dtsym.topics.fourier.ideal.wave_terms import tidied, wave_terms
from dtsym.topics.fourier.ideal.working import BandWorking, SincGroup, SincWorking, integrated
from dtsym.topics.fourier.idtft.problem import SynthesisProblem
from dtsym.topics.fourier.spectra import one_period_of, spectrum_label, spectrum_plot
from dtsym.topics.transforms.measures.result import Operable
from dtsym.topics.transforms.operators.problem import OperatorProblem
from dtsym.topics.transforms.support import read_index, term_or_limit

_REACH = 3
_PLOTTED_REACH = 15


class IdealPair(Result):
    """Both directions know the `bands`, and their sequence as `groups`."""

    problem: SpectrumProblem | SynthesisProblem
    working: BandWorking | SincWorking
    groups: list[SincGroup]
    omega: sp.Symbol

    @cached_property
    def written_groups(self) -> list[WrittenGroup]:
        return [written_group(each, self.problem.operand.index, self.writer.notation) for each in self.groups]

    @cached_property
    def sequence_value(self) -> sp.Expr:
        return sp.Add(*(each.value for each in self.written_groups))

    @cached_property
    def sample(self) -> Trial:
        """A value for each parameter that meets the conditions. A delay is a whole number."""
        others = sorted(self.problem.parameters(), key=str)
        return {letter: sp.Integer(2 + 3 * at) for at, letter in enumerate(others)} | self.working.trial

    def written_bands(self) -> Math:
        centre = self.groups[0].centre if len(self.groups) == 1 else sp.S.Zero
        return by_bands(self.working.bands, self.omega, self.working.trial, centre)

    def tried_indices(self) -> list[int]:
        centres = (int(sp.floor(group.centre.xreplace(self.sample))) for group in self.groups)
        return sorted({at + n for at in (0, *centres) for n in range(-_REACH, _REACH + 1)}, key=abs)

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return dict.fromkeys([*self.problem.operand.other_conditions(), *self.working.conditions])

    def _stated_conditions(self) -> list[Any]:
        """The order of the edges is one chain."""
        stated: list[Any] = []
        for each in self.conditions:
            if each not in self.working.conditions:
                stated.append(each)
            elif stated and isinstance(stated[-1], Relation) and stated[-1].sides[-1] == each.args[0]:
                stated[-1] = relation(stated[-1], "<", each.args[1])
            else:
                stated.append(relation(each.args[0], "<", each.args[1]))
        return stated

    def _check(self) -> Iterable[Block]:
        if not self.verify():
            raise AssertionError("the sequence and the spectrum are not a pair")
        centre = next(
            (group.centre for group in self.groups if not group.centre.is_number or group.centre.is_Integer),
            sp.S.Zero,
        )
        operand = self.problem.operand
        return area_check(
            self.working.bands,
            operand.name,
            self.omega,
            centre,
            self.sequence_value.subs(operand.index, centre),
        )


def _is_noise(number: sp.Expr) -> bool:
    size = abs(number.evalf(30, maxn=60))
    return bool(size.is_Number and size is not sp.nan and size < 1e-20)


class SincSpectrum(IdealPair, FormulaResult):
    """`expr` holds from -π to π."""

    problem: SpectrumProblem
    working: SincWorking

    def __init__(self, problem: SpectrumProblem) -> None:
        operand, self.omega = problem.operand, problem.omega
        self.working = SincWorking(operand.formulas[0][0], operand.index, self.omega)
        self.groups = integrated(self.working.bands, self.omega, self.working.trial)
        super().__init__(
            problem, problem.writer(Field(), operand.index), spectrum_label(operand.name, self.omega)
        )

    def _formula(self) -> Math:
        return self.written_bands()

    def _value(self) -> Any:
        *early, last = self.working.bands
        return sp.Piecewise(*((band.value, self.omega <= band.high) for band in early), (last.value, True))

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        period, x = one_period_of(self.omega), sp.Symbol("x")
        remarks = [say("Note: this is the period {}, and it repeats.", period)]
        if self.problem.operand.value.has(sp.sinc):
            remarks.append(
                say(
                    "Note: {}; for the normalised one, write {}.",
                    equals(sp.sinc(x), sp.sin(x) / x),
                    sp.sinc(sp.pi * x),
                )
            )
        return *super().notes, *remarks

    def gain_at(self, frequency: sp.Expr) -> sp.Expr:
        """At a jump the sum of a transform comes to the mean of the two sides."""
        places = [sp.pi, -sp.pi] if frequency == sp.pi else [frequency]
        sides = [
            value.subs(self.omega, at)
            for at in places
            for low, high, value in self.working.bands
            if size_at(low, {}) <= size_at(at, {}) <= size_at(high, {})
        ]
        return tidied(sp.Add(*sides) / len(sides))

    def is_answer(self, formula: Any) -> bool:
        """The formula is integrated, at sample values of any letters."""
        n, given = self.problem.operand.index, self.problem.operand.formulas[0][0].subs(self.sample)
        groups = integrated(bands_of(formula.subs(self.sample), self.omega, {}), self.omega, {})
        found = sp.Add(*(written_group(group, n, self.writer.notation).value for group in groups))
        return all(_is_noise(found.subs(n, at) - term_or_limit(given, n, at)) for at in self.tried_indices())

    def figure(self) -> Figure:
        if self.problem.parameters():
            raise InputError("a plot needs a number for every parameter")
        return spectrum_plot(self.plain_expr, self.omega, self.problem.operand.name)

    def _derivation(self) -> Iterable[Step]:
        rewritten = plus(*(each.formula for each in self.written_groups))
        return table_steps(
            self.writer, self.groups, self.problem.operand.name, self.omega, rewritten, self.formula
        )


class SincSequence(IdealPair, Operable):
    """It holds at every index."""

    problem: SynthesisProblem
    working: BandWorking

    def __init__(self, problem: SynthesisProblem) -> None:
        operand = problem.operand
        self.omega, self.index = operand.omega, operand.index
        self.working = BandWorking(operand.value, self.omega)
        self.groups = self.working.groups
        super().__init__(problem, problem.writer(Field(), self.index), Sample(operand.name, self.index))

    def _formula(self) -> Math:
        return plus(*(each.formula for each in self.written_groups))

    def _value(self) -> Any:
        return self.sequence_value

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        limits = (
            say(
                "Note: at {} the quotient stands for its limit, {}.",
                equals(self.index, group.centre),
                each.limit,
            )
            for group, each in zip(self.groups, self.written_groups, strict=True)
            if each.limit is not None
        )
        return *super().notes, *limits, *self.reading_notes()

    def reading_notes(self) -> list[Block]:
        period = one_period_of(self.omega)
        is_cut = has_bands(self.problem.operand.value, self.omega)
        return [] if is_cut else [say("Note: the spectrum is taken as given on the period {}.", period)]

    def operated(self, problem: OperatorProblem) -> Result:
        if problem.operation != "energy":
            raise UnsupportedError(
                f"dtsym finds the energy of a sinc sequence, but not its {problem.operation}"
            )
        return BandEnergy(problem, self)

    def steps_so_far(self) -> Iterable[Step]:
        return ()

    def at(self, n: Any) -> Any:
        return self.in_user_symbols(self.plain_expr.subs(self.index, read_index(self.problem, n)))

    def is_answer(self, formula: Any) -> bool:
        """The integral is taken numerically, at sample values of any letters."""
        pieces = [
            (size_at(low, self.sample), size_at(high, self.sample), rate, shape, weight)
            for low, high, value in self.working.bands
            for (rate, shape), weight in wave_terms(value.subs(self.sample), self.omega).items()
        ]

        def integral(at: int) -> complex:
            total = 0j
            for low, high, rate, shape, weight in pieces:
                time, degree = float(at + rate), int(sp.degree(shape, self.omega))
                knots = fp.linspace(float(low), float(high), 2 + int(abs(time)) // 4)
                total += complex(weight) * fp.quad(lambda w, m=time, p=degree: w**p * fp.expj(w * m), knots)
            return total / (2 * pi)

        pairs = [
            (complex(formula.subs(self.sample).subs(self.index, at)), integral(at))
            for at in self.tried_indices()
        ]
        return all(
            abs(given - true) <= 1e-9 * max(1, *(abs(each) for _, each in pairs)) for given, true in pairs
        )

    def figure(self) -> Figure:
        if self.problem.parameters():
            raise InputError("a plot needs a number for every parameter")
        centre = int(self.groups[0].centre) if self.groups else 0
        shown = range(centre - _PLOTTED_REACH, centre + _PLOTTED_REACH + 1)
        return stem_plot([(self.label, {n: self.plain_expr.subs(self.index, n) for n in shown})], self.index)

    def _derivation(self) -> Iterable[Step]:
        name = self.problem.operand.name
        return integration_steps(self.working.bands, self.groups, name, self.index, self.omega, self.formula)
