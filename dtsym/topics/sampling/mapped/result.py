"""The poles e^(λT), and the stability that follows from the signs of Re λ."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.poles import Poles
from dtsym.algebra.roots import Roots
from dtsym.errors import InputError, UnsupportedError
from dtsym.models.system_model import SystemResult, Z
from dtsym.notation.nodes import Math, Power, call, equals, listing, relation, times
from dtsym.notation.writer import Writer
from dtsym.result.root_steps import root_remarks, roots_sentence
from dtsym.result.stand_ins import with_decimal_roots
from dtsym.steps import Block, Figure, Step, routine, say, step
from dtsym.topics.continuous.waveforms import s, t
from dtsym.topics.sampling.mapped.problem import MappedPolesProblem, MappedStabilityProblem
from dtsym.topics.sampling.working import NEEDS_NUMBERS
from dtsym.topics.stability.problem import StabilityProblem
from dtsym.topics.stability.result import Stability, decide_stability
from dtsym.topics.stability.root_checks import sum_and_product_check
from dtsym.topics.stability.roots.problem import RootProblem
from dtsym.topics.stability.roots.result import RootList

_SHORT_PERIOD = sp.Rational(1, 1009)
_REASONS = {
    "asymptotically stable": "Every pole of the continuous plant has a negative real part.",
    "marginally stable": "No pole of the continuous plant has a positive real part, and those on the "
    "imaginary axis give no growing mode.",
    "unstable": "The continuous plant has a growing mode, and sampling keeps it.",
}


def _continuous_poles(system: Any) -> Poles:
    poles: Poles = system.equivalent.poles
    if not all(map(poles.field.is_number, poles.polynomial.coefficients)):
        raise UnsupportedError(NEEDS_NUMBERS)
    return poles


def _trial_values(system: Any, period: sp.Rational) -> dict[sp.Symbol, sp.Rational]:
    delays = dict.fromkeys(system.problem.delay.free_symbols, period / 2)
    return delays | dict.fromkeys(system.period.free_symbols, period)


def _mapping_step(system: Any, writer: Writer, *closing: Block) -> Step:
    factors = _continuous_poles(system).factors
    factor = Power(sp.E, times(s, system.problem.letter))
    return step(
        "From the continuous poles",
        roots_sentence(writer, factors, "continuous pole"),
        *root_remarks(writer, factors, polar=False),
        routine(say("The samples of the mode {} are the powers of {}.", Power(sp.E, times(s, t)), factor)),
        say("Sampling takes each pole {} to {}.", s, equals(Z, factor)),
        say("The dead time adds poles at 0.") if system.equivalent.periods else None,
        *closing,
    )


class MappedPoles(RootList):
    """`factors` are those of the continuous plant. The dead time adds `delays` poles at 0."""

    def __init__(self, problem: MappedPolesProblem) -> None:
        system = problem.system
        self.exponents = _continuous_poles(system)
        SystemResult.__init__(self, problem, problem.writer(self.exponents.field, Z), Z)
        self.factors = self.exponents.factors
        inputs = system.problem.matrices.B.cols if hasattr(system.problem, "matrices") else 1
        self.delays: int = system.equivalent.periods * inputs

    @cached_property
    def _listed(self) -> list[tuple[Roots, Math]]:
        field, T = self.writer.field, self.problem.system.period
        images = [(r, 1 if r.is_zero else Power(sp.E, times(pole, T))) for r, pole in super()._listed]
        return [*images, *[(field.root(field.zero), 0)] * self.delays]

    def __len__(self) -> int:
        return self.exponents.degree + self.delays

    def figure(self) -> Figure:
        raise InputError("a plot needs a number for the period")

    def is_answer(self, formula: Any) -> bool:
        """At one period, they are the poles that the sampled plant's own polynomial has."""
        system = self.problem.system
        values = _trial_values(system, sp.Rational(2, 7))
        special = RootList(RootProblem.of(system.subs(values), kind="pole"))
        given = with_decimal_roots(formula, 20).xreplace(values)
        found, true = ([complex(z.evalf(15)) for z in each] for each in (given, special))
        return len(found) == len(true) and all(min(abs(a - b) for a in found) < 1e-9 for b in true)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return ()

    def _whole_derivation(self) -> tuple[Step, ...]:
        return (_mapping_step(self.problem.system, self.writer),)

    def _check(self) -> Iterable[Block]:
        return sum_and_product_check(self.writer, self.exponents, s)


class MappedStability(Stability):
    """Tustin's rule takes the left half-plane to the disc as sampling does, and needs no exponentials."""

    def __init__(self, problem: MappedStabilityProblem) -> None:
        self._poles = _continuous_poles(problem.system)
        rule = replace(problem.source, method="tustin", T=_SHORT_PERIOD, delay=sp.S.Zero)  # type: ignore[call-arg]
        super().__init__(problem, rule.solve())
        self.writer = problem.writer(self._poles.field, Z)  # The rule's own poles are never shown.

    @cached_property
    def reason(self) -> str:
        return _REASONS[self.verdict]

    @property
    def bibo(self) -> bool | None:
        """A period can hide a pole that is not stable."""
        return self.working.bibo or None

    def figure(self) -> Figure:
        raise InputError("a plot needs a number for the period")

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return (say(f"Note: this holds for every period. {self.reason}"),)

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return [sp.Gt(self.problem.system.period, 0, evaluate=False)]

    def _answer(self) -> Iterable[Block]:
        return [say(f"The system is {self.verdict}.")]

    def _whole_derivation(self) -> tuple[Step, ...]:
        system = self.problem.system
        growth = Power(sp.E, times(system.problem.letter, call("Re", s)))
        closing = say(
            "Its modulus is {}, which is below 1 exactly when {}.", growth, relation(call("Re", s), "<", 0)
        )
        return (_mapping_step(system, self.writer, closing, say(self.reason)),)

    def _check(self) -> Iterator[Block]:
        system = self.problem.system
        values = _trial_values(system, sp.Rational(1, 10))
        special = decide_stability(StabilityProblem.of(system.subs(values)))
        given = listing(*(equals(*pair) for pair in values.items()))
        yield from sum_and_product_check(self.writer, self._poles, s)
        yield say(f"With {{}}, the roots of the sampled plant's polynomial make it {special.verdict}.", given)


@MappedPolesProblem.solved_by
def mapped_poles(problem: MappedPolesProblem) -> RootList:
    if getattr(problem.system, "is_only_written", False):
        return MappedPoles(problem)
    return RootList(RootProblem.of(problem.system, problem.presentation, kind="pole"))


@MappedStabilityProblem.solved_by
def mapped_stability(problem: MappedStabilityProblem) -> Stability:
    if getattr(problem.system, "is_only_written", False):
        return MappedStability(problem)
    usual: Stability = decide_stability(StabilityProblem.of(problem.system, problem.presentation))
    return usual
