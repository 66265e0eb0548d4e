"""`dtft`."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.products import carried_over
from dtsym.algebra.rational_expression import RationalExpression
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.signal import Signal
from dtsym.errors import DtsymError, InputError
from dtsym.notation.nodes import Math, equals, listing, plus, times
from dtsym.notation.significant_digits import to_digits
from dtsym.result import FormulaResult, Result
from dtsym.steps import Block, Figure, Step, say
from dtsym.topics.fourier.dtft import spectrum_writing as forms
from dtsym.topics.fourier.dtft.problem import SpectrumProblem, read_spectrum_problem
from dtsym.topics.fourier.dtft.steps import spectrum_check, spectrum_steps
from dtsym.topics.fourier.dtft.working import SpectrumWorking
from dtsym.topics.fourier.spectra import (
    in_z,
    one_period_of,
    separated_impulses,
    spectrum_label,
    spectrum_plot,
    turn,
    waves_of,
)
from dtsym.topics.transforms.expansions import inverted
from dtsym.topics.transforms.problem import OperandLike, Z
from dtsym.topics.transforms.symbolic_delays import whole_values


def dtft(x: OperandLike, *, index: str | sp.Symbol | None = None) -> Any:
    """The discrete-time Fourier transform of a formula, a finite list or an earlier result.

    A formula holds at every index. The answer is a function of `omega`, with impulses for lasting waves.
    """
    return spectrum_of(read_spectrum_problem(x, index))


@SpectrumProblem.solved_by
def spectrum_of(problem: SpectrumProblem) -> Result:
    if problem.operand.is_sinc:
        from dtsym.topics.fourier.ideal.result import SincSpectrum

        return SincSpectrum(problem)
    return Spectrum(problem)


class Spectrum(FormulaResult):
    problem: SpectrumProblem

    def __init__(self, problem: SpectrumProblem) -> None:
        self.working = SpectrumWorking(problem)
        super().__init__(problem, self.working.writer, spectrum_label(problem.operand.name, problem.omega))

    @cached_property
    def _in_exponentials(self) -> Math:
        working, omega = self.working, self.problem.omega
        smooth = forms.delayed_form(self.writer, working.parts, omega)
        return plus(smooth, forms.impulse_form(self.writer, working.areas, omega))

    @cached_property
    def _in_sines(self) -> Math | None:
        working, omega = self.working, self.problem.omega
        if working.wave_pulse is not None:
            return working.wave_pulse.spectrum(self.writer, omega)
        is_window = working.delays is not None and working.is_finite and not working.pulse
        return forms.in_sines(self.writer.value(self._in_exponentials), omega) if is_window else None

    def _formula(self) -> Math:
        working, omega, pulse = self.working, self.problem.omega, self.working.pulse
        if pulse is not None and pulse.is_long:
            return forms.pulse_form(self.writer, pulse, omega)
        if self._in_sines is not None:
            return self._in_sines
        if sum(not x.is_zero() for x in working.parts.values()) > 1 or working.on_circle:
            return self._in_exponentials
        delay, part = max(working.parts.items(), key=lambda each: not each[1].is_zero())
        symmetric = forms.symmetric_form(self.writer, forms.listed(part), omega)
        return self._in_exponentials if symmetric is None else times(symmetric, turn(-delay * omega))

    def _value(self) -> Any:
        """In exponentials the field can compare it."""
        is_long = self._in_sines is not None and not self.working.pulse
        return self.writer.value(self._in_exponentials if is_long else self.formula)

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        working, omega = self.working, self.problem.omega
        period, whole_turn = one_period_of(omega), to_digits(2 * sp.pi, None)
        repeats = [say("Note: this is the period {}; the impulses repeat every {}.", period, whole_turn)]
        whole = [] if working.delays is None else working.delays.notes()
        if (pulse := working.pulse) is not None and pulse.is_long:
            whole.append(
                say("Note: at {} the value is the limit, {}.", equals(omega, 0), pulse.height * pulse.length)
            )
        elif self._in_sines is not None:
            whole.append(say("Note: where a quotient is 0/0 it stands for its limit."))
        return *super().notes, *whole, *(repeats if working.areas else [])

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return self.problem.operand.assumed_nonzero()

    def _other_conditions(self) -> Iterable[sp.Basic]:
        working = self.working
        frequencies = dict.fromkeys(sp.Abs(at) for at in working.areas if not at.is_number)
        return [
            *self.problem.operand.other_conditions(),
            *working.places.conditions,
            *([] if working.delays is None else working.delays.conditions),
            *(sp.Lt(size, sp.pi, evaluate=False) for size in frequencies),
        ]

    def whole_values(self) -> Iterator[dict[sp.Symbol, int]]:
        return iter(()) if self.working.delays is None else whole_values([self.working.delays])

    def is_answer(self, formula: Any) -> bool:
        """The formula is inverted: its rational part by residues, and each impulse as a wave."""
        working, omega, k = self.working, self.problem.omega, self.problem.operand.index
        if working.delays is not None:
            return all(self.subs(values).is_answer(formula.subs(values)) for values in self.whole_values())
        try:
            smooth, areas = separated_impulses(formula, omega)
            function, waves = RationalExpression(in_z(smooth, omega), Z), Signal(waves_of(areas, k), k)
        except DtsymError:
            return False
        field = working.field.extended(function, waves)
        lasting = [mode for mode in (working.left + working.right).modes if mode.roots in working.on_circle]
        begun = carried_over(working.parts[sp.S.Zero] - working.left, field)
        mean = carried_over(Sequence(working.field, lasting), field).scaled(field.one / field(2))
        return (inverted(field, function.terms(field)) - begun).is_zero() and (
            waves.sequence(field) - mean
        ).is_zero(0)

    def figure(self) -> Figure:
        if self.problem.parameters() or self.working.areas:
            raise InputError("a plot needs a spectrum with no impulses, and a number for every parameter")
        return spectrum_plot(self.plain_expr, self.problem.omega, self.problem.operand.name)

    def _derivation(self) -> Iterable[Step]:
        return spectrum_steps(self.problem, self.working, self._in_exponentials, self.formula)

    def _check(self) -> Iterable[Block]:
        if self.working.delays is None:
            return spectrum_check(self.problem, self.working)
        values = next(self.whole_values())
        taken = say("Take {}.", listing(*map(equals, values, values.values())))
        return taken, *self.subs(values)._check()
