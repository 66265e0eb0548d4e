"""What the questions of design share."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Self

import sympy as sp

from dtsym.models.system_model import About, SystemModel
from dtsym.notation.names import Names
from dtsym.notation.nodes import Math, power
from dtsym.parsing import Reader
from dtsym.topics.design.wanted_poles import S, Wanted


@dataclass(frozen=True, kw_only=True)
class DesignProblem(About):
    def variables(self) -> set[sp.Symbol]:
        fields = vars(self).values()
        return super().variables() | {
            S for each in fields if isinstance(each, Wanted) and each.in_s is not None
        }

    def letter(self, *choices: str) -> sp.Symbol:
        """The first that the problem leaves free."""
        return Names(atom.name for atom in self.atoms).unused(*choices, f"{choices[0]}_0")

    @classmethod
    def posed(cls, system: SystemModel, reader: Reader, **fields: Any) -> Self:
        """`reader` has read the further arguments."""
        return cls.of(system, system.problem.presentation.including(reader), **fields)


def transposed(name: Math) -> Math:
    return power(name, sp.Symbol("T"))


def reader_for(system: SystemModel) -> Reader:
    return Reader(system.problem.parameters())
