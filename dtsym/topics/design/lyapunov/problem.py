"""The Lyapunov equation of a system, and its Gramians."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from dtsym.models.state_equations import relettered
from dtsym.models.state_model import StateModel
from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.names import A, B, C, I
from dtsym.notation.nodes import Math, equals, minus, plus, times
from dtsym.parsing.arguments import fitted, one_of
from dtsym.steps import Block, say
from dtsym.topics.design.problem import DesignProblem, reader_for, transposed

_GRAMIANS = {"controllability": "controllability", "reachability": "controllability", "c": "controllability"}
_GRAMIANS |= {"observability": "observability", "o": "observability"}


@dataclass(frozen=True, kw_only=True)
class LyapunovProblem(DesignProblem):
    """With `gramian`, Q comes from the system."""

    Q: sp.ImmutableMatrix | None = None
    gramian: str | None = None

    @property
    def is_turned(self) -> bool:
        """Whether A and its transpose change places."""
        return self.gramian == "controllability"

    @property
    def label(self) -> sp.Symbol:
        return self.letter("W", "X", "P_0") if self.gramian else self.letter("P", "X")

    @property
    def weight(self) -> Math:
        if self.gramian:
            return times(B, transposed(B)) if self.is_turned else times(transposed(C), C)
        return I if self.Q is None else sp.Symbol("Q")

    @property
    def left_side(self) -> Math:
        first, last = (A, transposed(A)) if self.is_turned else (transposed(A), A)
        return plus(times(first, self.label, last), minus(self.label))

    def statement(self) -> tuple[Block, ...]:
        if self.gramian:
            return self.asking(f"Find the {self.gramian} Gramian of")
        equation = relettered(equals(self.left_side, minus(self.weight)), self.system.lettering)
        given = [] if self.Q is None else [say("where {}", equals(self.weight, scalar_or_matrix(self.Q)))]
        return self.asking("Given", say("solve the Lyapunov equation {}", equation), *given)


def read_lyapunov(system: StateModel, Q: Any) -> LyapunovProblem:
    reader, size = reader_for(system), system.written.A.rows
    if Q is None or (isinstance(Q, str) and Q.strip() == "I"):
        return LyapunovProblem.of(system)
    return LyapunovProblem.posed(system, reader, Q=fitted(reader.matrix(Q, "Q"), "Q", size, size, "as A is"))


def read_gramian(system: StateModel, kind: str) -> LyapunovProblem:
    return LyapunovProblem.of(system, gramian=_GRAMIANS[one_of(kind, "kind", _GRAMIANS)])
