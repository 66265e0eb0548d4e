"""The transform of a sinc sequence, and the sequence of a spectrum that is given by bands."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from math import pi
from typing import Any

import sympy as sp
from mpmath import fp

from dtsym.algebra.field import Field
from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.nodes import Math, Relation, Sample, equals, listing, plus, relation, times
from dtsym.notation.values import at_index
from dtsym.result import FormulaResult, Result
from dtsym.result.approximation import stem_plot
from dtsym.steps import Block, Figure, Step, Table, say, step
from dtsym.topics.fourier.dtft.problem import SpectrumProblem
from dtsym.topics.fourier.ideal.band_writing import WrittenGroup, by_bands, written_group
from dtsym.topics.fourier.ideal.bands import Trial, bands_of, has_bands, size_at
from dtsym.topics.fourier.ideal.energy_result import BandEnergy
from dtsym.topics.fourier.ideal.steps import area_check, integration_steps, table_steps
from dtsym.topics.fourier.ideal.wave_terms import tidied, wave_terms
from dtsym.topics.fourier.ideal.working import BandWorking, SincGroup, SincWorking, integrated
from dtsym.topics.fourier.idtft.problem import SpectrumOperand
from dtsym.topics.fourier.spectra import one_period_of, spectrum_label, spectrum_plot, turn
from dtsym.topics.transforms.measures.operable_result import Operable, name_after
from dtsym.topics.transforms.measures.steps import around, rearranging_step
from dtsym.topics.transforms.measures.working import copies_for
from dtsym.topics.transforms.operators.problem import OperatorProblem
from dtsym.topics.transforms.problem import Operand, SequenceOperand
from dtsym.topics.transforms.support import read_index, term_or_limit

_REACH = 3
_PLOTTED_REACH = 15


class IdealPair(Result):
    """Both directions know the `bands`, and their sequence as `groups`."""

    operand: Operand
    working: BandWorking | SincWorking
    groups: list[SincGroup]
    omega: sp.Symbol

    @cached_property
    def written_groups(self) -> list[WrittenGroup]:
        return [written_group(each, self.operand.index, self.writer.notation) for each in self.groups]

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
        return dict.fromkeys([*self.operand.other_conditions(), *self.working.conditions])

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
        operand = self.operand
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

    operand: SequenceOperand
    working: SincWorking

    def __init__(self, problem: SpectrumProblem) -> None:
        self.operand = operand = problem.operand
        self.omega = problem.omega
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
        if self.operand.value.has(sp.sinc):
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
        n, given = self.operand.index, self.operand.formulas[0][0].subs(self.sample)
        groups = integrated(bands_of(formula.subs(self.sample), self.omega, {}), self.omega, {})
        found = sp.Add(*(written_group(group, n, self.writer.notation).value for group in groups))
        return all(_is_noise(found.subs(n, at) - term_or_limit(given, n, at)) for at in self.tried_indices())

    def figure(self) -> Figure:
        if self.problem.parameters():
            raise InputError("a plot needs a number for every parameter")
        return spectrum_plot(self.plain_expr, self.omega, self.operand.name)

    def _derivation(self) -> Iterable[Step]:
        rewritten = plus(*(each.formula for each in self.written_groups))
        return table_steps(self.writer, self.groups, self.operand.name, self.omega, rewritten, self.formula)


class SincSequence(IdealPair, Operable):
    """It holds at every index."""

    operand: SpectrumOperand
    working: BandWorking
    start, is_scalar = None, True

    def __init__(self, problem: Any, operand: SpectrumOperand, settled: Trial | None = None) -> None:
        self.operand, self.omega, self.index = operand, operand.omega, operand.index
        self.working = BandWorking(operand.value, self.omega, settled)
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
        is_cut = has_bands(self.operand.value, self.omega)
        return [] if is_cut else [say("Note: the spectrum is taken as given on the period {}.", period)]

    def entry_labels(self) -> list[Math]:
        return [self.label]

    def limit(self) -> Result:
        from dtsym.result.limit_result import FormulaLimit

        return FormulaLimit(self, sp.ImmutableMatrix([self.plain_expr]))

    def operated(self, problem: OperatorProblem) -> Result:
        if problem.operation == "period":
            raise UnsupportedError("a sinc sequence dies away, so it is not periodic")
        if problem.operation == "running sum":
            raise UnsupportedError("the running sum of a sinc sequence has no closed form")
        return (BandEnergy if problem.operation == "energy" else RearrangedSinc)(problem, self)

    def steps_so_far(self) -> Iterable[Step]:
        """Those that lead to the spectrum."""
        return ()

    def steps_in_time(self) -> Iterable[Step]:
        """Those that lead to the formula."""
        return self._derivation()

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
        name = self.operand.name
        return integration_steps(self.working.bands, self.groups, name, self.index, self.omega, self.formula)


class RearrangedSinc(SincSequence):
    """A sum of copies w·x(±n + m). Each has the spectrum w·X(±ω)·exp(iωm), which gives its shortest form."""

    problem: OperatorProblem

    def __init__(self, problem: OperatorProblem, given: SincSequence) -> None:
        self.given, self.copies, omega = given, copies_for(problem), given.omega
        spectra = (
            w * given.operand.value.xreplace({omega: way * omega}) * sp.exp(sp.I * omega * m)
            for w, way, m in self.copies
        )
        name = name_after(problem, given.operand.name, given.writer)
        operand = replace(given.operand, source=sp.Add(*spectra), name=name)
        super().__init__(problem, operand, given.working.trial)

    def _other_conditions(self) -> Iterable[sp.Basic]:
        earlier = (
            each for each in self.given._other_conditions() if each not in self.given.working.conditions
        )
        return dict.fromkeys([*self.working.conditions, *earlier])

    def reading_notes(self) -> list[Block]:
        return self.given.reading_notes()

    def is_answer(self, formula: Any) -> bool:
        n, x, y = self.index, self.given.plain_expr.subs(self.sample), formula.subs(self.sample)
        gaps = (
            y.subs(n, at) - sum(w * x.subs(n, way * at + m) for w, way, m in self.copies)
            for at in self.tried_indices()
        )
        return all(map(_is_noise, gaps)) and self.given.verify()

    def steps_so_far(self) -> Iterable[Step]:
        omega, name = self.omega, self.given.operand.name
        copies = (times(w, spectrum_label(name, way * omega), turn(omega * m)) for w, way, m in self.copies)
        return *self.given.steps_so_far(), step(
            f"The spectrum of {self.operand.name}",
            say("A reversal mirrors the spectrum, and a shift turns its phase."),
            equals(self.operand.label, plus(*copies), self.written_bands()),
        )

    def _derivation(self) -> Iterable[Step]:
        given, n = self.given, self.index
        yield from given.steps_in_time()
        yield rearranging_step(
            self.problem,
            self.writer,
            given.operand.name,
            lambda way, m: at_index(given.formula, n, way * n + m),
            equals(self.label, self.formula),
        )

    def _check(self) -> Iterable[Block]:
        if not self.verify():
            raise AssertionError("the closed form disagrees with the terms")
        centres = sp.Tuple(*(group.centre for group in self.given.groups))
        delays = {letter: self.sample[letter] for letter in sorted(centres.free_symbols, key=str)}
        if delays:
            yield say("Take {}.", listing(*map(equals, delays, delays.values())))
        rows = (
            (each.label, *(each.plain_expr.subs({**delays, self.index: at}) for at in around(0)))
            for each in (self.given, self)
        )
        yield say("Working term by term gives these values, and the formula agrees.")
        yield Table((self.index, *around(0)), tuple(rows))
