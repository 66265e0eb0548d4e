"""Least squares, against NumPy's pseudo-inverse."""

import numpy as np
import pytest
import sympy as sp
from sympy import Matrix, Rational

import dtsym


def test_the_course_problems():
    """Problem 22, whose second answer circulates as [0.99; -1.99]."""
    deficient = dtsym.least_squares("[1 0; 1 0; 1 0; 1 0]", "[1; 0; 1; 1]")
    assert (deficient.expr, deficient.rank) == (Matrix([Rational(3, 4), 0]), 1)
    assert "pseudo-inverse" in str(deficient.steps)
    exact = dtsym.least_squares("[1 0; 1 1; 1 0; 1 1]", "[1; -1; 1; -1]")
    assert (exact.expr, exact.residual) == (Matrix([1, -2]), sp.zeros(4, 1))
    assert "left inverse" in str(exact.steps)


@pytest.mark.parametrize("seed", range(14))
def test_any_shape_and_rank_agrees_with_numpy(seed):
    rng = np.random.default_rng(seed)
    rows, columns, inner = rng.integers(1, 5, 3)

    def whole(*shape):
        return rng.integers(-2, 3, shape) + (1j * rng.integers(-1, 2, shape) if seed % 3 == 0 else 0)

    A, b = whole(rows, inner) @ whole(inner, columns), whole(rows, 1)
    result, inverse = dtsym.least_squares(A, b), np.linalg.pinv(A, 1e-10)
    assert result.rank == np.linalg.matrix_rank(A)
    pairs = [
        (result.pseudo_inverse, inverse),
        (result.expr, inverse @ b),
        (result.residual, b - A @ inverse @ b),
    ]
    assert all(np.allclose(np.array(found, complex), expected) for found, expected in pairs)
    assert result.verify()
    assert all(result.render(format) for format in ("text", "latex", "html"))


def test_parameters_carry_the_condition_for_the_rank():
    result = dtsym.least_squares("[1 1; 1 a; 1 1]", "[1; 2; 3]")
    assert (result.rank, [str(condition) for condition in result.conditions]) == (2, ["Ne(a, 1)"])
    assert (result.subs(a=1).rank, result.subs(a=1).expr) == (1, Matrix([1, 1]))


def test_a_pivot_that_may_vanish_is_no_condition():
    assert dtsym.least_squares("[a 1]", 1).conditions == []


def test_a_zero_matrix():
    result = dtsym.least_squares("[0 0; 0 0; 0 0]", [1, 2, 3])
    assert (result.rank, result.expr, result.residual) == (0, sp.zeros(2, 1), Matrix([1, 2, 3]))
    assert result.render()


def test_shapes_must_fit():
    with pytest.raises(dtsym.InputError, match="b must be 2×1"):
        dtsym.least_squares("[1 0; 0 1]", "[1; 2; 3]")


def test_only_an_inexact_fit_gives_its_residual_beside_the_answer():
    assert "no exact solution" in str(fit := dtsym.least_squares("[1; 1]", "[1; 3]")) and "[-1, 1]^T" in str(
        fit
    )
    assert "orthogonal" in fit.render(detail="brief")
    assert "Note" not in str(dtsym.least_squares("[1; 1]", "[3; 3]"))
