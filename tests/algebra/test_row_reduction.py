import random

import pytest
import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.row_reduction import determinant, linear_solution, null_space, pivots_of, rank_of

a = sp.Symbol("a")


@pytest.mark.parametrize("constant", [sp.Rational(1, 2), sp.sqrt(2), a])
@pytest.mark.parametrize("inner", [1, 2, 3])
def test_agrees_with_sympys_matrices(constant, inner):
    dice, field = random.Random(inner), Field(constant)

    def drawn(rows, columns):
        return sp.Matrix(rows, columns, lambda *_: dice.choice([0, 1, -1, 2, constant]))

    A = (drawn(3, inner) * drawn(inner, 3)).expand()
    matrix = field.matrix(A)
    assert pivots_of(matrix) == list(A.rref()[1])
    assert sp.expand(field.expr(determinant(matrix)) - A.det()) == 0
    space = field.matrix_expr(null_space(matrix))
    assert space.rows == space.rank() == 3 - rank_of(matrix)
    assert (A * space.T).applyfunc(sp.simplify).is_zero_matrix
    b = (A * drawn(3, 2)).expand()
    x = field.matrix_expr(linear_solution(matrix, field.matrix(b)))
    assert (A * x - b).applyfunc(sp.simplify).is_zero_matrix


def test_conflicting_equations_have_no_solution():
    field = Field()
    assert linear_solution(field.matrix(sp.ones(2, 2)), field.matrix(sp.Matrix([1, 2]))) is None


def test_no_equations_leave_every_vector_free():
    field = Field()
    assert field.matrix_expr(null_space(field.matrix_of([], 2))) == sp.eye(2)
