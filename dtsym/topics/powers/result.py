"""`matrix_power`: A^k in closed form."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Self

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.errors import InputError
from dtsym.notation.choices import Notation
from dtsym.notation.names import A
from dtsym.notation.nodes import Math, Power
from dtsym.parsing import MatrixLike
from dtsym.result import SequenceResult
from dtsym.result.sequence_result import Rows
from dtsym.steps import Step
from dtsym.topics.powers.power_notation import written_power
from dtsym.topics.powers.problem import Method, PowerProblem, read_power
from dtsym.topics.powers.working import Powers


def matrix_power(
    A: MatrixLike, *, index: str | sp.Symbol | None = None, method: Method = "jordan"
) -> "MatrixPower":
    """A^k for k ≥ 0, and for negative k too if A is invertible.

    `method` chooses the derivation: "jordan", "z" or "cayley-hamilton".
    """
    return MatrixPower(read_power(A, index, method))


@PowerProblem.solved_by
class MatrixPower(SequenceResult):
    problem: PowerProblem

    def __init__(self, problem: PowerProblem, working: Powers | None = None) -> None:
        self.working, k = working or Powers(problem.A), problem.index
        super().__init__(problem, problem.writer(self.working.field, k), Power(A, k), self.working.rows, k)

    def _solved_in(self, notation: Notation) -> Self:
        """The working is the same in every notation."""
        presentation = replace(self.problem.presentation, notation=notation)
        return type(self)(self.problem.presented(presentation), self.working)

    def closed_formula(self) -> Math:
        return written_power(self.writer, self.rows)

    def _require_in_range(self, time: int) -> None:
        if time < 0 and not self.working.field.is_surely_nonzero(self.working.resolvent.determinant[0]):
            raise InputError(f"A is singular, so it has no power {time}")

    def is_solved_by(self, rows: Rows) -> bool:
        return self.working.are_given_by(rows)

    def _iterated(self) -> Iterator[list[Element]]:
        return self.working.iterated()

    def _derivation(self) -> Iterable[Step]:
        if self.problem.method == "cayley-hamilton":
            from dtsym.topics.powers.cayley_hamilton_steps import cayley_hamilton_steps

            return cayley_hamilton_steps(self.working.resolvent, self.writer)
        if self.problem.method == "z":
            from dtsym.topics.powers.resolvent_steps import power_steps_by_z

            return power_steps_by_z(self.working, self.writer, self.formula)
        from dtsym.topics.powers.steps import power_steps

        return power_steps(self.problem, self.working, self.writer, self.formula)
