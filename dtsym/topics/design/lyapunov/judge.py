"""A symmetric matrix, with what its definiteness shows."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp

from dtsym.checking.assertions import Wording
from dtsym.checking.claims import Claim, fact
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.labels import name_of
from dtsym.checking.reading import Reading
from dtsym.checking.task import Task
from dtsym.topics.design.lyapunov.result import LyapunovSolution

_ENTRY = re.compile(r"[pPwW]([1-9])([1-9])")


class LyapunovJudge(FormulaJudge):
    wanted = "the matrix"

    def __init__(self, task: Task, result: LyapunovSolution) -> None:
        super().__init__(task, result.plain_expr)
        self.result = result

    def phrases(self) -> Iterable[Wording]:
        subject = r"(?:(?:it|which|[A-Z]|the (?:system|matrix|origin)) is +)?(?P<no>not +|un(?=[co]))?"
        kinds = "positive[- ]definite|asymptotically stable|(?<!not )stable|controllable|observable"
        return [Wording(rf"{subject}(?P<kind>{kinds})", LyapunovJudge._conclusion)]

    def prepared(self, text: str) -> str:
        return re.sub(r"(?<=\]) *[>≻] *0(?![0-9.])", ", positive definite", text)

    def given(self, reading: Reading) -> Any:
        """A symmetric matrix may be given by the entries on one side of its diagonal."""
        named = {name_of(label)[1:]: v for label, v in reading.statements if _ENTRY.fullmatch(name_of(label))}
        if len(named) < len(reading.statements):
            return super().given(reading)
        places = range(1, self.shape[0] + 1)
        rows = [[named.get(f"{i}{j}", named.get(f"{j}{i}")) for j in places] for i in places]
        is_whole = all(entry is not None and not entry.is_Matrix for row in rows for entry in row)
        return sp.ImmutableMatrix(rows) if is_whole and max("".join(named)) <= str(places[-1]) else None

    def _conclusion(self, no: str | None, kind: str) -> Claim:
        if kind.lower() == "stable":  # It may be marginally so.
            return fact(
                kind, (self.result.decides == "asymptotically stable" and self.result.is_definite) or None
            )
        is_decided = kind.lower().startswith("positive") or kind.lower() == self.result.decides
        truth = self.result.is_definite if is_decided else None
        return fact(f"{'not ' * bool(no)}{kind}", None if truth is None else truth != bool(no))

    def special_hints(self, given: Any) -> Iterator[str]:
        A, Q = self.result.A, self.result.Q
        if all(self.is_zero(entry) for entry in A * given * A.T - given + Q):
            yield "It solves the equation in which A and its transpose have changed places."
