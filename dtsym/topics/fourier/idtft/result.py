"""`inverse_dtft`."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.errors import NoClosedFormError, UnsupportedError
from dtsym.notation.nodes import Math
from dtsym.result import Result
from dtsym.result.sequence_result import Rows
from dtsym.steps import Block, Step, say
from dtsym.topics.fourier.idtft.problem import SynthesisProblem, read_synthesis_problem
from dtsym.topics.fourier.idtft.steps import synthesis_check, synthesis_steps, z_step
from dtsym.topics.fourier.idtft.working import AstrideError, SynthesisWorking
from dtsym.topics.fourier.spectra import NotPeriodicError, in_z, separated_impulses
from dtsym.topics.transforms.delayed.parts_result import DelayedInverse
from dtsym.topics.transforms.delayed.working import has_symbolic_power
from dtsym.topics.transforms.expansions import is_transform_of
from dtsym.topics.transforms.inverse.problem import InverseProblem
from dtsym.topics.transforms.inverse.split_result import SplitInverse
from dtsym.topics.transforms.inverse.working import InverseWorking
from dtsym.topics.transforms.measures.result import SingleSequence
from dtsym.topics.transforms.problem import Operand, OperandLike
from dtsym.topics.transforms.transform_writing import sided_formula


def inverse_dtft(X: OperandLike, *, index: str | sp.Symbol | None = None) -> Any:
    """The sequence, at every index, whose spectrum is `X`, a function of `omega`.

    Impulses and bands are those of the period from -π to π.
    """
    return _synthesis(read_synthesis_problem(X, index))


@SynthesisProblem.solved_by
def _synthesis(problem: SynthesisProblem) -> Result:
    operand = problem.operand
    smooth, areas = separated_impulses(operand.value, operand.omega)
    try:
        function = in_z(smooth, operand.omega)
    except NotPeriodicError as refusal:
        from dtsym.topics.fourier.ideal.result import SincSequence

        if areas:
            raise UnsupportedError("invert the impulses and the bands of a spectrum separately") from None
        try:
            return SincSequence(problem, operand)
        except NoClosedFormError:
            raise refusal from None
    transform = InverseProblem(
        operand=Operand(source=function, name=operand.name, index=operand.index),
        given_region="stable",
        presentation=problem.presentation,
    )
    if has_symbolic_power(function):
        if areas:
            raise UnsupportedError("a spectrum with impulses needs a number for each delay")
        return DelayedSynthesis(problem, transform)
    try:
        return Synthesis(problem)
    except AstrideError:
        if areas:
            raise
        return SplitSynthesis(problem, transform)


class DelayedSynthesis(DelayedInverse):
    def __init__(self, problem: Any, transform: InverseProblem) -> None:
        super().__init__(transform)
        self.problem, self._opening = problem, z_step(problem, transform.operand.value)

    def _derivation(self) -> Iterator[Step]:
        yield from (self._opening, *super()._derivation())


class SplitSynthesis(SplitInverse):
    def __init__(self, problem: Any, transform: InverseProblem) -> None:
        super().__init__(transform, InverseWorking(transform))
        self.problem, self._opening = problem, z_step(problem, transform.operand.value)

    def _derivation(self) -> Iterator[Step]:
        yield from (self._opening, *super()._derivation())


class Synthesis(SingleSequence):
    problem: SynthesisProblem

    def __init__(self, problem: SynthesisProblem) -> None:
        operand, self.working = problem.operand, SynthesisWorking(problem)
        self.operands = (operand,)
        super().__init__(problem, self.working.writer, operand.name, self.working.entry)

    def closed_formula(self) -> Math:
        working = self.working
        if working.waves.modes:
            return super().closed_formula()
        return sided_formula(self.writer, working.right_sided, working.left)

    def _value(self) -> Any:
        return self.writer.value(self.formula)

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        is_unmatched = any(mode.roots in self.working.poles for mode in self.working.waves.modes)
        note = say("Note: the integral across a pole on the unit circle is taken as a principal value.")
        return *super().notes, *[note] * is_unmatched

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return dict.fromkeys([*super()._other_conditions(), *self.working.places.conditions])

    def is_solved_by(self, rows: Rows) -> bool:
        return self.agrees_with(rows) and is_transform_of(self.working.sided, self.working.terms)

    def _derivation(self) -> Iterable[Step]:
        return synthesis_steps(self.problem, self.working, self.formula)

    def _check(self) -> Iterable[Block]:
        return synthesis_check(self.problem, self.working)
