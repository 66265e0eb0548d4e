"""The determinant of a matrix of operators, and the Jordan chains of its roots."""

from functools import cached_property

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.rational import Rational, factors_of
from dtsym.algebra.rational_expression import RationalExpression
from dtsym.algebra.roots import Roots
from dtsym.errors import InputError
from dtsym.models.transfer_matrix import TransferMatrix, solved
from dtsym.topics.stability.characteristic.problem import CharacteristicProblem


class CharacteristicWorking:
    """`rows` are the operators, cleared of fractions. `matrix` is the reciprocal of their determinant."""

    def __init__(self, problem: CharacteristicProblem) -> None:
        given = [
            [RationalExpression(entry, problem.variable, "the characteristic equation") for entry in row]
            for row in problem.operators.tolist()
        ]
        self.field = field = Field(given)
        self.rows = [[entry.factored(field)[0] for entry in row] for row in given]
        self.determinant = _determinant(field, self.rows)
        if not self.determinant:
            raise InputError("the characteristic polynomial is zero, so the equations do not fix a solution")
        modes, top = factors_of(field, self.determinant), field.one / self.determinant.leading
        self.matrix = TransferMatrix(field, [[Rational(field.polynomial([top]), modes)]], modes)

    @cached_property
    def _inverse(self) -> TransferMatrix:
        field, size = self.field, range(len(self.rows))
        operators = [[Rational(entry, Poles(field, {})) for entry in row] for row in self.rows]
        identity = [[Rational.constant(field, field(int(i == j))) for j in size] for i in size]
        found = solved(field, operators, identity)
        assert found is not None
        return TransferMatrix(field, found[0])

    def largest_block(self, roots: Roots) -> tuple[int, sp.Expr]:
        """The order of the pole of the inverse, and what must not vanish for it to be so high."""
        count = self.matrix.modes.factors[roots]
        if count == 1 or len(self.rows) == 1:
            return count, sp.S.One
        order = self._inverse.denominator.factors[roots]
        return order, next(self._inverse.cancellations([roots])) if order > 1 else sp.S.One


def _determinant(field: Field, matrix: list[list[Polynomial]]) -> Polynomial:
    """By Bareiss's elimination, whose divisions are exact."""
    rows, previous, is_negated = list(matrix), field.polynomial([field.one]), False
    while len(rows) > 1:
        if (at := next((n for n, row in enumerate(rows) if row[0]), None)) is None:
            return field.polynomial([])
        pivot, is_negated = rows.pop(at), is_negated != (at % 2 == 1)
        rows = [
            [(pivot[0] * a - row[0] * b) // previous for a, b in zip(row[1:], pivot[1:], strict=True)]
            for row in rows
        ]
        previous = pivot[0]
    return -rows[0][0] if is_negated else rows[0][0]
