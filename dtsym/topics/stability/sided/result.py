"""The stability of a system whose impulse response goes back for ever."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.precision import mp
from dtsym.models.system_model import SystemResult
from dtsym.notation.nodes import call, equals
from dtsym.notation.quotients import expanded_and_factored
from dtsym.result.definitions import decimal
from dtsym.result.root_steps import root_remarks, roots_sentence
from dtsym.steps import Block, Figure, Step, Table, routine, say, step
from dtsym.topics.stability.problem import StabilityProblem
from dtsym.topics.stability.roots.pole_zero_maps import system_map
from dtsym.topics.stability.sided.working import Sidedness

_DIGITS = 40


class SidedStability(SystemResult):
    """It has no free motion from a state, so `verdict` is "stable" or "unstable", in the BIBO sense."""

    def __init__(self, problem: StabilityProblem, working: Sidedness) -> None:
        super().__init__(problem, working.writer, sp.Symbol("p"))
        self.working, self.bibo = working, working.is_stable
        self.verdict = "stable" if self.bibo else "unstable"
        self.reason = (
            f"The ring between the nearest poles {'holds' if self.bibo else 'does not hold'} the unit circle."
        )

    def _value(self) -> Any:
        return sp.S(self.bibo)

    def _answer(self) -> Iterator[Block]:
        yield say(f"The system is {'' if self.bibo else 'not '}BIBO stable. It is not causal.")

    def figure(self) -> Figure:
        return system_map(self.problem.system)

    def _terms(self) -> Iterator[tuple[Any, bool, bool]]:
        """Each pole as a number, whether its term is right-sided, and whether that dies away."""
        for roots, within in self.working.within.items():
            found = sorted(numeric_roots(self.working.field, roots.polynomial, _DIGITS), key=abs)
            for at, pole in enumerate(found):
                with mp.workdps(_DIGITS):
                    margin = (1 - abs(pole)) * (1 if at < within else -1)
                yield pole, at < within, bool(margin * 10 ** (_DIGITS - 5) > 1)

    def is_answer(self, formula: Any) -> bool:
        return bool(formula) == all(dies for _, _, dies in self._terms())

    def _derivation(self) -> Iterator[Step]:
        poles = {roots: self.working.poles.factors[roots] for roots in self.working.within}
        z = self.problem.system.variable
        yield step(
            "The poles",
            say("They are the roots of the denominator, which in positive powers is"),
            equals(call("p", z), *expanded_and_factored(self.writer, self.working.poles, z)),
            roots_sentence(self.writer, poles, "pole"),
            *root_remarks(self.writer, poles, polar=False),
            say("A pole beyond the region gives a left-sided term, so the system is not causal."),
        )
        yield step(
            "The unit circle",
            routine(
                say(
                    "A system is BIBO stable exactly when its impulse response is absolutely summable, "
                    "which is when the transform converges on the unit circle."
                )
            ),
            say(self.reason),
        )

    def _check(self) -> Iterator[Block]:
        field = self.working.field
        exact = {
            complex(field.approximate(r.root)): field.expr(r.root)
            for r in self.working.within
            if r.degree == 1
        }
        rows = []
        for pole, is_right, dies in self._terms():
            value = next((each for near, each in exact.items() if abs(near - pole) < 1e-13), None)
            sizes = (decimal(pole), decimal(abs(pole))) if value is None else (value, abs(value))
            rows.append((*sizes, "right" if is_right else "left", "yes" if dies else "no"))
        yield say(
            "A right-sided term dies away if its pole is inside the circle, and a left-sided one if outside."
        )
        yield Table(("Pole", "Modulus", "Side", "Dies away"), tuple(rows))
