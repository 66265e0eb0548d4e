"""The questions of a loop's margins and of its root locus."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import cast

import sympy as sp

from dtsym.errors import InputError
from dtsym.models.transfer_model import TransferModel
from dtsym.notation.nodes import relation
from dtsym.steps import Block, say
from dtsym.topics.design.problem import DesignProblem

K = sp.Symbol("K")


@dataclass(frozen=True, kw_only=True)
class MarginProblem(DesignProblem):
    def statement(self) -> tuple[Block, ...]:
        return self.asking("Find the gain and phase margins of a loop round")


@dataclass(frozen=True, kw_only=True)
class LocusProblem(DesignProblem):
    @cached_property
    def unit_system(self) -> TransferModel:
        """The loop at the gain 1, if K was typed as part of it."""
        if K not in self.atoms:
            return cast(TransferModel, self.system)
        unit: TransferModel = self.source.with_values({K: 1}).solve()
        if not self.system.equals_formula([K * unit.plain_expr]):
            raise InputError("K is the gain of the root locus, so it can only be a factor of the whole loop")
        return unit

    def statement(self) -> tuple[Block, ...]:
        gain = "for {}" if K in self.atoms else "with a gain {}"
        return self.asking(
            "Negative feedback is closed round",
            say(f"{gain}. Find where the root locus leaves or joins the real axis", relation(K, ">", 0)),
            say("and the gains at which it meets the unit circle"),
        )
