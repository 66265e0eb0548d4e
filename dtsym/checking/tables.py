"""Least-squares solutions and tables of iterated values: matrices of numbers with slips of their own."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import sympy as sp

from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.task import Task
from dtsym.checking.verdict import Verdict
from dtsym.solvers.least_squares.problem import LeastSquares
from dtsym.solvers.stepping.problem import Iteration


class LeastSquaresJudge(FormulaJudge):
    def __init__(self, task: Task) -> None:
        assert isinstance(task.result, LeastSquares)
        self.result = task.result
        super().__init__(task, task.result.plain_expr)

    def special_hints(self, given: Any) -> Iterator[str]:
        A, is_zero = self.result.A, self.task.samples.is_zero
        if all(is_zero(entry) for entry in A * (given - self.expected)):
            yield "It fits as well as any vector can, but it is not the shortest one that does."

    def last_hints(self, given: Any) -> Iterator[str]:
        if any(
            self.task.samples.is_zero(entry) is False for entry in self.result.A * (given - self.expected)
        ):
            exact = "The equations can be met exactly, and this does not meet them. " * self.result.is_exact
            yield f"{exact}Put it into the normal equations AᵀAx = Aᵀb."


class IterationJudge(FormulaJudge):
    """The values in order, with a column for each unknown."""

    def __init__(self, task: Task) -> None:
        assert isinstance(task.result, Iteration)
        self.result = task.result
        super().__init__(task, task.result.plain_expr)

    def witness(self, given: sp.Expr, expected: sp.Expr, entry: tuple[int, int]) -> Verdict:
        index, name = self.result.indices[entry[0]], self.result.problem.model.unknowns[entry[1]]
        contrast = self.task.contrast(given, expected, given - expected)
        message = f"For {self.task.shown(sp.Function(name)(index))} it {contrast}."
        return replace(super().witness(given, expected, entry), message=message, first_difference=index)
