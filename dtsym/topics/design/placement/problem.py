"""The questions of a feedback gain, an observer gain, and the loop that they close."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from dtsym.errors import InputError
from dtsym.models.chains import question_about
from dtsym.models.state_model import StateModel
from dtsym.notation.nodes import Math, Sample, equals, minus, plus, times
from dtsym.parsing.arguments import one_of
from dtsym.steps import Block, say
from dtsym.topics.design.problem import DesignProblem, reader_for
from dtsym.topics.design.wanted_poles import Wanted, read_poles


@dataclass(frozen=True, kw_only=True)
class PlacementProblem(DesignProblem):
    """`method` is that of the derivation; None leaves it to the size of the system."""

    wanted: Wanted
    is_observer: bool = False
    method: str | None = None

    @property
    def label(self) -> sp.Symbol:
        return self.letter("L", "M") if self.is_observer else self.letter("K", "F")

    def law(self, reference: Math = 0, state: str = "x") -> Math:
        k = sp.Symbol("k")
        feedback = minus(times(self.label, Sample(state, k)))
        return equals(Sample("u", k), plus(feedback, times(reference, Sample("r", k))))

    def statement(self) -> tuple[Block, ...]:
        if self.is_observer:
            goal = (
                say("find the gain {} of a predicting observer", self.label),
                self.wanted.phrase("with poles"),
            )
            return self.asking("Given", *goal)
        return self.asking(
            "Given",
            say("find the feedback {}", self.law()),
            self.wanted.phrase("with closed-loop poles"),
        )


@dataclass(frozen=True, kw_only=True)
class ReferenceProblem(PlacementProblem):
    @property
    def reference(self) -> sp.Symbol:
        return self.letter("N", "N_r")

    def statement(self) -> tuple[Block, ...]:
        return self.asking(
            "Given",
            say("under the feedback {}", self.law(self.reference)),
            self.wanted.phrase("with closed-loop poles"),
            say("find the {} for which the output settles at a constant reference", self.reference),
        )


@dataclass(frozen=True, kw_only=True)
class RegulatorProblem(ReferenceProblem):
    observer: Wanted | None = None

    def origin(self) -> tuple[Block, ...]:
        law = self.law(self.reference, "x" if self.observer is None else "q")
        blocks = [
            *self.system.origin(),
            say("under the feedback {}", law),
            say("with unit steady-state gain from the reference"),
            self.wanted.phrase("and closed-loop poles"),
        ]
        if self.observer is not None:
            blocks += [
                say("and with the estimate {} from a predicting observer", sp.Symbol("q")),
                self.observer.phrase("whose poles are"),
            ]
        return tuple(blocks)

    def statement(self) -> tuple[Block, ...]:
        return question_about("Find the closed loop of", *self.origin())


def read_placement(system: StateModel, poles: Any, method: str | None, is_observer: bool) -> PlacementProblem:
    if method is not None:
        one_of(method, "method", ("coefficients", "ackermann"))
    if is_observer and system.written.C is None:
        raise InputError("an observer needs the output matrix C")
    reader = reader_for(system)
    wanted = read_poles(reader, poles, "poles", system)
    return PlacementProblem.posed(system, reader, wanted=wanted, is_observer=is_observer, method=method)


def read_regulator(system: StateModel, poles: Any, observer: Any) -> RegulatorProblem:
    reader = reader_for(system)
    wanted = read_poles(reader, poles, "poles", system)
    second = None if observer is None else read_poles(reader, observer, "the observer's poles", system)
    return RegulatorProblem.posed(system, reader, wanted=wanted, observer=second)
