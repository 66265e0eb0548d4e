"""`least_squares`: the shortest best fit, with its residual."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.tower import parameters
from dtsym.notation.nodes import Factors, Math, Power, equals, listing, minus, plus, times
from dtsym.parsing import MatrixLike
from dtsym.result import FormulaResult, Problem
from dtsym.steps import Block, Step, say
from dtsym.topics.varying.least_squares.problem import LeastSquaresProblem, read_least_squares
from dtsym.topics.varying.least_squares.steps import (
    least_squares_check,
    least_squares_steps,
    written_matrix,
    written_solution,
)
from dtsym.topics.varying.least_squares.working import LeastSquaresFit


def least_squares(A: MatrixLike, b: MatrixLike) -> LeastSquares:
    """The shortest x among those that make ‖b - Ax‖ least. Parameters count as real."""
    return solve_least_squares(read_least_squares(A, b))


@LeastSquaresProblem.solved_by
def solve_least_squares(problem: LeastSquaresProblem) -> LeastSquares:
    return LeastSquares(problem, LeastSquaresFit(problem.A, problem.b), sp.Symbol("x"))


class LeastSquares(FormulaResult):
    """`expr` is x. `residual` is b - Ax; `rank` and `pseudo_inverse` are those of A."""

    def __init__(self, problem: Problem, fit: LeastSquaresFit, label: Math) -> None:
        super().__init__(problem, problem.writer(fit.field, sp.Dummy("k")), label)
        self.fit, self.A, self.rank, self.is_exact = fit, fit.A, fit.rank, fit.is_exact

    @cached_property
    def pseudo_inverse(self) -> sp.ImmutableMatrix:
        return self.in_user_symbols(self.fit.field.matrix_expr(self.fit.inverse))

    @cached_property
    def residual(self) -> sp.ImmutableMatrix:
        return self.in_user_symbols(self.fit.field.matrix_expr(self.fit.error))

    def _formula(self) -> Math:
        return written_solution(self.fit, self.writer)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return self.fit.assumed_nonzero()

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return (*super().notes, *self._fit_notes())

    def _fit_notes(self) -> Iterator[Block]:
        A, x, b = self._letters()
        if not self.is_exact:
            hedge = "in general " if parameters(self.fit.field.matrix_expr(self.fit.error)) else ""
            yield say(
                f"Note: {hedge}{{}} has no exact solution. This is the best fit, with the residual {{}}.",
                equals(times(A, x), b),
                equals(plus(b, minus(times(A, x))), self._residual_in_line()),
            )
        if self.fit.null_vectors:
            yield say(
                "Note: adding any multiple of {} fits as well. This is the shortest such {}.",
                listing(*self.fit.null_vectors),
                x,
            )

    def _residual_in_line(self) -> Math:
        """A column would break the sentence apart."""
        error = self.fit.error
        if error.shape[1] > 1 or self.fit.is_complex:
            return written_matrix(error, self.writer)
        row = written_matrix(error.transpose(), self.writer)
        *scale, entries = row.parts if isinstance(row, Factors) else (row,)
        return times(*scale, Power(entries, sp.Symbol("T")))

    def _letters(self) -> tuple[Math, Math, Math]:
        """What the parts of Ax = b are called."""
        return sp.Symbol("A"), self.label, sp.Symbol("b")

    def is_answer(self, formula: Any) -> bool:
        return self.fit.is_solved_by(formula)

    def _derivation(self) -> Iterable[Step]:
        return least_squares_steps(self.fit, self.writer, *self._letters())

    def _check(self) -> Iterable[Block]:
        return least_squares_check(self.fit, self.writer, *self._letters())
