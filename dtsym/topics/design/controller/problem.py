"""The question of a controller R·u = T·r - S·y that gives a plant the wanted poles."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from dtsym.errors import InputError
from dtsym.models.system_model import Z
from dtsym.models.transfer_model import TransferModel
from dtsym.notation.nodes import call, equals, minus, plus, times
from dtsym.steps import Block, say
from dtsym.topics.design.problem import DesignProblem, reader_for
from dtsym.topics.design.wanted_poles import Wanted, read_poles

PLANT_TOP, PLANT_BOTTOM, R, S, T = (call(name, Z) for name in "BARST")


@dataclass(frozen=True, kw_only=True)
class ControllerProblem(DesignProblem):
    """The `observer` poles are closed-loop poles too, which T cancels."""

    wanted: Wanted
    observer: Wanted
    integral: bool

    def statement(self) -> tuple[Block, ...]:
        u, r, y = (sp.Symbol(name) for name in "ury")
        law = equals(times(R, u), plus(times(T, r), minus(times(S, y))))
        action = " with integral action" * self.integral
        return self.asking(
            "Given",
            say(f"find the controller {{}} of least degree{action}", law),
            self.wanted.phrase("with closed-loop poles"),
            *([self.observer.phrase("and observer poles")] if self.observer.degree else []),
            say(
                "and any others at 0. Make {} monic, and {} of the same degree with unit steady-state gain",
                R,
                T,
            ),
        )


def read_controller(system: TransferModel, poles: Any, observer: Any, integral: bool) -> ControllerProblem:
    if not isinstance(integral, bool):
        raise InputError(f"integral must be True or False, not {integral!r}")
    reader = reader_for(system)
    wanted = read_poles(reader, poles, "poles", system)
    second = Wanted() if observer is None else read_poles(reader, observer, "the observer's poles", system)
    return ControllerProblem.posed(system, reader, wanted=wanted, observer=second, integral=integral)
