"""Polynomial coefficients, sums of earlier terms and walks between boundaries, against iteration."""

from fractions import Fraction as F
from math import factorial

import pytest
import sympy as sp

from dtsym import UnsupportedError, check, find_recurrence, solve


@pytest.mark.parametrize(
    ("equation", "first", "following"),
    [
        ("a(n) = (n-1)(a(n-1) + a(n-2))", [1, 0], lambda a, n: (n - 1) * (a[-1] + a[-2])),
        ("a(n) = n a(n-2)", [1, 2], lambda a, n: n * a[-2]),
        ("n(n-1) a(n) = -a(n-2)", [1, 3], lambda a, n: -F(a[-2]) / (n * (n - 1))),
        (
            "n a(n) = (2n-1) a(n-1) - (n-1) a(n-2) + 1",
            [2, 1],
            lambda a, n: F((2 * n - 1) * a[-1] - (n - 1) * a[-2] + 1, n),
        ),
        ("a(n) = n + 1 + (2/n) sum(a(k), k, 0, n-1)", [0], lambda a, n: n + 1 + F(2, n) * sum(a)),
        ("a_n = 1 + sum(a_k, k, 0, n-2)", [3, 1], lambda a, n: 1 + sum(a[:-1])),
    ],
)
def test_the_formula_gives_the_iterated_terms(equation, first, following):
    result, terms = solve(equation, first), list(first)
    while len(terms) < 12:
        terms.append(following(terms, len(terms)))
    assert [result.expr.subs("n", n).doit().expand() for n in range(2, 12)] == terms[2:]
    assert result.steps


def test_a_general_solution():
    result = solve("a(n+2) = (n+1)(n+2) a(n)")
    assert check(result, "n!(A + B(-1)^n)")
    assert check(result, "A n!").status == "incorrect"


def test_a_vanishing_leading_coefficient_is_named():
    result = solve("(n-1) y(n+2) - (n^2+3n-2) y(n+1) + 2n(n+1) y(n) = 0", [0, 3])
    assert result.at(2) == 6
    assert "y(3) vanishes" in str(result)


@pytest.mark.parametrize("end", ["N", "10"])
def test_an_answer_may_stop_at_the_boundary(end):
    result = solve("d_{n+1} - 2d_n + d_{n-1} = -2", f"d_0 = 0, d_{end} = 0")
    assert f"({end} - n),  0 ≤ n ≤ {end}" in str(result)
    assert check(result, f"n({end} - n), 0 <= n <= {end}")
    assert check(result, f"n({end} + n), 0 <= n <= {end}").status == "incorrect"


@pytest.mark.parametrize(
    ("answer", "status"),
    [
        ("a_n = 3a_{n-1} - 2a_{n-2}, a_0 = 0, a_1 = 1", "correct"),
        ("a(n+1) = 2a(n) + 1", "correct"),
        ("a(n) = 2a(n-1) + a(n-2)", "incorrect"),
        ("a(n) = 4a(n-1) - 5a(n-2) + 2a(n-3)", "undecided"),
    ],
)
def test_a_recurrence_as_the_answer(answer, status):
    assert check(find_recurrence([0, 1, 3, 7, 15, 31]), answer).status == status


def test_a_series_that_ends_lists_its_terms():
    assert "a(2) = -48" in str(solve("(n+1)(n+2) a(n+2) = 2(n - 4) a(n)", [12, 0]))  # Hermite's H₄


@pytest.mark.parametrize(
    ("equation", "first", "following"),
    [
        ("a(n) = 2a(n-1) - a(n-2) + 1/(n-1)", [0, 0], lambda a, n: 2 * a[-1] - a[-2] + F(1, n - 1)),
        (
            "a(n) = a(n-1) + a(n-2) + n (n-2) (n-2)!",
            [1, 1],
            lambda a, n: a[-1] + a[-2] + n * (n - 2) * factorial(n - 2),
        ),
        (
            "a(n) = -(n-2) a(n-1) - a(n-2) + (2n+1) 2^(n-2) + n",
            [2, 3],
            lambda a, n: -(n - 2) * a[-1] - a[-2] + (2 * n + 1) * 2 ** (n - 2) + n,
        ),
        ("a(n) = n a(n-1) - n(n-1) a(n-2)", [1, 1], lambda a, n: n * a[-1] - n * (n - 1) * a[-2]),
    ],
)
def test_a_real_formula_with_no_sum(equation, first, following):
    result, terms = solve(equation, first), list(first)
    while len(terms) < 10:
        terms.append(following(terms, len(terms)))
    assert [result.expr.subs("n", n).expand() for n in range(10)] == terms
    assert not result.expr.has(sp.Sum, sp.I)
    assert check(result, str(result))
    assert result.steps


def test_one_solution_is_the_answer_only_if_the_values_single_it_out():
    equation = "y(n+2) = y(n+1) + (n+1) y(n) - n - 1"
    result = solve(equation, "y(0) = 1, y(5) = 1")
    assert result.expr == 1
    assert "Substitution proves" in str(result.steps)
    for values in ("y(0) = 1", "y(0) = 1, y(1) = 2", None):
        with pytest.raises(UnsupportedError, match="no closed form"):
            solve(equation, values)


@pytest.mark.parametrize(
    ("equation", "following"),
    [
        ("y(n+2) = n^2 y(n+1) + (n^2 + 1) y(n) + 1", lambda n, a, b: n**2 * b + (n**2 + 1) * a + 1),
        ("2y(n+2) = (n+2) y(n+1) - (2n+6) y(n)", lambda n, a, b: F((n + 2) * b - (2 * n + 6) * a, 2)),
    ],
)
def test_nested_sums_have_steps_and_mean_the_same_to_sympy(equation, following):
    result, terms = solve(equation, [4, 0]), [4, 0]
    for n in range(3):
        terms.append(following(n, *terms[-2:]))
    assert "Lower the order" in result.render()
    for n, term in enumerate(terms):
        value = result.expr.subs("n", n)
        while outer := [each for each in value.atoms(sp.Sum, sp.Product) if not each.free_symbols]:
            value = value.xreplace({each: each.doit(deep=False) for each in outer})
        assert value == term
