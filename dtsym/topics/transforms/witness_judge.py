"""What the judges share whose formulas are outside the closed-form class."""

from collections.abc import Mapping
from typing import Any

import sympy as sp

from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.judge import is_unevaluated, unevaluated
from dtsym.checking.reading import Reading
from dtsym.checking.rounding import Gap
from dtsym.checking.task import Task
from dtsym.checking.verdict import Verdict


class WitnessJudge(FormulaJudge):
    """A subclass gives `compared`, which looks for a witness and then for a proof."""

    def verdict(self, reading: Reading) -> Verdict:
        if is_unevaluated(matrix := reading.matrix()):
            return unevaluated()
        return self.compared(matrix[0, 0], reading) if matrix.shape == (1, 1) else self.wrong_shape(reading)

    def compared(self, given: sp.Expr, reading: Reading) -> Verdict:
        raise NotImplementedError

    def miss(
        self, values: Mapping[sp.Symbol, Any], at: int, theirs: sp.Expr, ours: sp.Expr
    ) -> Verdict | None:
        """For the two terms at one index, where the letters have these values."""
        if theirs.has(sp.nan, sp.zoo) or not self.task.samples.is_nonzero(theirs - ours):
            return None
        return differs(self.task, {**values, self.index: at}, at, theirs, ours)

    def gaps(self, reading: Reading) -> list[Gap] | None:
        return None

    def termwise_gaps(self, reading: Reading) -> None:
        return None


def differs(task: Task, values: Mapping[Any, Any], at: int, given: sp.Expr, expected: sp.Expr) -> Verdict:
    place = ", ".join(f"{task.shown(letter)} = {task.shown(sp.S(value))}" for letter, value in values.items())
    message = f"At {place} it {task.contrast(given, expected, given - expected)}."
    return Verdict("incorrect", message, first_difference=at, expected=expected, given=given)
