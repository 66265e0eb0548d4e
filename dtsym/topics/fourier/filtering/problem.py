"""A question about a sinc, as the inverse transform of a product of spectra."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.errors import UnsupportedError
from dtsym.result import Problem
from dtsym.steps import Block
from dtsym.topics.fourier.dtft.problem import SpectrumProblem
from dtsym.topics.fourier.dtft.result import spectrum_of
from dtsym.topics.fourier.idtft.problem import SpectrumOperand
from dtsym.topics.fourier.spectra import free_frequency, separated_impulses
from dtsym.topics.transforms.convolution.problem import ConvolutionProblem
from dtsym.topics.transforms.operators.problem import SequenceProblem
from dtsym.topics.transforms.problem import SequenceOperand


@dataclass(frozen=True, kw_only=True)
class FilteringProblem(Problem):
    whole: ConvolutionProblem | SequenceProblem

    def statement(self) -> tuple[Block, ...]:
        return self.whole.statement()

    def variables(self) -> set[sp.Symbol]:
        return {*self.whole.variables(), self.omega}

    @property
    def omega(self) -> sp.Symbol:
        return free_frequency(self.whole.parameters())

    @property
    def factors(self) -> tuple[SequenceOperand, ...]:
        whole = self.whole
        return (whole.operand,) if isinstance(whole, SequenceProblem) else whole.operands

    @cached_property
    def spectra(self) -> list[Any]:
        return [
            spectrum_of(SpectrumProblem(operand=each, omega=self.omega, presentation=self.presentation))
            for each in self.factors
        ]

    @cached_property
    def operand(self) -> SpectrumOperand:
        """The spectrum of the answer."""
        names = [each.name for each in self.factors]
        taken = {*names, *(atom.name for atom in self.atoms)}
        name = next((each for each in "ywv" if each not in taken), "out") if names[1:] else names[0]
        return SpectrumOperand(
            source=self._product(), name=name, index=self.factors[0].index, omega=self.omega
        )

    def _product(self) -> sp.Expr:
        if len(self.spectra) == 1 or all(each.is_sinc for each in self.factors):
            return sp.Mul(*(each.plain_expr for each in self.spectra))
        ideal, other = self.spectra if self.factors[0].is_sinc else self.spectra[::-1]
        omega, working = self.omega, other.working
        if working.is_finite and working.delays is None:
            x = working.parts[sp.S.Zero]
            span = range(min(x.breaks, default=0), max(x.breaks, default=0) + 1)
            waves = (working.field.expr(x.at(n)) * sp.exp(-sp.I * omega * n) for n in span)
            return ideal.plain_expr * sp.Add(*waves)
        smooth, areas = separated_impulses(other.plain_expr, omega)
        if smooth != 0:
            raise UnsupportedError(
                "a sinc can be convolved with a sinc, a finite sequence, or sinusoids that have no step"
            )
        if ideal.working.trial or not all(at.is_number for at in areas):
            raise UnsupportedError("which sinusoids pass depends on the frequencies; give them values")
        return sp.Add(*(area * ideal.gain_at(at) * sp.DiracDelta(omega - at) for at, area in areas.items()))
