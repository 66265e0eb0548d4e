"""What an ideal filter makes of a sinc, of a finite sequence or of sinusoids."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.errors import UnsupportedError
from dtsym.notation.nodes import equals, times
from dtsym.result import Result
from dtsym.steps import Block, Step, Table, say, step
from dtsym.topics.fourier.dtft.spectrum_writing import impulse_form
from dtsym.topics.fourier.filtering.problem import FilteringProblem
from dtsym.topics.fourier.ideal.result import SincSequence, SincSpectrum
from dtsym.topics.fourier.idtft.result import Synthesis
from dtsym.topics.fourier.spectra import separated_impulses


@FilteringProblem.solved_by
def filtered(problem: FilteringProblem) -> Result:
    if not any(each.is_sinc for each in problem.factors):  # a value for a letter has removed it
        plain: Result = replace(problem.whole, two_sided=True, presentation=problem.presentation).solve()
        return plain
    has_waves = any(getattr(each.working, "areas", None) for each in problem.spectra)
    return FilteredWaves(problem) if has_waves else FilteredBands(problem)


class ThroughSpectra(Result):
    """The derivation starts with the spectra. A subclass writes their product, and inverts it."""

    problem: Any

    def _product(self) -> Iterable[Block]:
        raise NotImplementedError

    def _opening(self) -> Iterator[Step]:
        spectra = self.problem.spectra
        for each in spectra:
            yield step(f"The spectrum of {each.problem.operand.name}", *each.steps)
        if spectra[1:]:
            yield step(
                "Multiply the spectra",
                say("Convolution in time is multiplication in frequency."),
                equals(self.problem.operand.label, times(*(each.label for each in spectra))),
                *self._product(),
            )

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return dict.fromkeys(c for each in self.problem.spectra for c in each._other_conditions())

    def reading_notes(self) -> list[Block]:
        """Without `two_sided`, a formula would elsewhere start at index 0."""
        given = [] if self.problem.whole.two_sided else self.problem.factors
        return [say("Note: a formula with no step is taken to hold at every index.")] * any(
            not each.is_list and each.earlier is None for each in given
        )


class FilteredBands(ThroughSpectra, SincSequence):
    def __init__(self, problem: Any) -> None:
        SincSequence.__init__(self, problem, problem.operand)
        ideal = (each for each in problem.spectra if isinstance(each, SincSpectrum))
        for low, high in (condition.args for each in ideal for condition in each.working.conditions):
            if not (high - low).xreplace(self.working.trial).is_positive:
                raise UnsupportedError("the order of the bands depends on the letters; give them values")

    def _other_conditions(self) -> Iterable[sp.Basic]:
        """Two edges of one factor need no word if the product has them both."""
        own = self.working.conditions
        edges = {edge for each in own for edge in each.args}
        return [*own, *(each for each in super()._other_conditions() if not set(each.args) <= edges)]

    def _product(self) -> Iterable[Block]:
        yield equals(self.problem.operand.label, self.written_bands())

    def steps_so_far(self) -> Iterable[Step]:
        return self._opening()

    def steps_in_time(self) -> Iterable[Step]:
        return self._derivation() if self.problem.spectra[1:] else self.problem.factors[0].earlier_steps()

    def _derivation(self) -> Iterable[Step]:
        return *self._opening(), step("Transform back", *SincSequence._derivation(self))


class FilteredWaves(ThroughSpectra, Synthesis):
    def __init__(self, problem: Any) -> None:
        Synthesis.__init__(self, problem)

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return *super().notes, *self.reading_notes()

    def _product(self) -> Iterable[Block]:
        problem, omega = self.problem, self.problem.omega
        ideal, waves = sorted(problem.spectra, key=lambda each: not isinstance(each, SincSpectrum))
        frequencies = sorted(waves.working.areas)
        yield say(
            "Each impulse is scaled by the gain at its frequency; at a jump, by the mean of the two sides."
        )
        yield Table((omega, *frequencies), ((ideal.label, *map(ideal.gain_at, frequencies)),))
        areas = separated_impulses(problem.operand.value, omega)[1]
        yield equals(problem.operand.label, impulse_form(self.writer, areas, omega) if areas else 0)

    def _derivation(self) -> Iterable[Step]:
        yield from self._opening()
        if self.problem.operand.value != 0:
            yield step("Transform back", *Synthesis._derivation(self))
