"""Limits, generating functions, fitted recurrences and the fall-backs, against iteration and addition."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp

from dtsym import InputError, LimitError, UnsupportedError, check, matrix_power, solve, summation
from dtsym.topics.series.coefficients.result import coefficients
from dtsym.topics.series.fitting.result import find_recurrence
from dtsym.topics.series.generating.result import generating_function
from tests.derivations import checked_equalities

x = sp.Symbol("x")


def random_recurrence(seed):
    """Its text, its first values, and its terms by iteration."""
    draw = random.Random(seed)
    weights = [draw.choice([-2, -1, 1, 2, 3]) for _ in range(draw.randint(1, 3))]
    terms, forcing = [draw.randint(1, 5) for _ in weights], draw.randint(0, 1)
    first = list(terms)
    while len(terms) < 14:
        terms.append(sum(c * terms[-j] for j, c in enumerate(weights, 1)) + forcing)
    right = " + ".join(f"({c}) a(n-{j})" for j, c in enumerate(weights, 1))
    return f"a(n) = {right} + {forcing}", first, terms


@pytest.mark.parametrize("seed", range(4))
def test_every_route_gives_the_iterated_terms(seed):
    equation, first, terms = random_recurrence(seed)
    by_series = solve(equation, first, method="gf")
    function = generating_function(by_series)
    top, bottom = sp.fraction(sp.together(function.expr))
    assert sp.rem(sp.expand(bottom * sum(t * x**n for n, t in enumerate(terms)) - top), x**14) == 0
    for result in (by_series, coefficients(function), find_recurrence(terms[:9])):
        assert [result.at(n) for n in range(14)] == terms
        checked_equalities(result)
    assert "generating function" in by_series.render()


def test_a_fitted_recurrence_is_solved_in_delays():
    assert "advances" not in find_recurrence("2, 5, 13, 35, 97, 275").render()


def test_series_that_are_not_rational():
    assert generating_function("1/n!").expr == sp.exp(x)
    catalan = coefficients("(1 - sqrt(1 - 4x))/(2x)")
    assert [catalan.at(n) for n in range(6)] == [1, 1, 2, 5, 14, 42]
    assert check(generating_function("2^n"), "G(x) = 1/(1 - 2x)").status == "correct"


@pytest.mark.parametrize("seed", range(3))
def test_the_limit_of_a_markov_chain(seed):
    draw = random.Random(seed)
    rows = [[draw.randint(1, 9) for _ in range(5)] for _ in range(5)]
    chain = sp.Matrix([[sp.Rational(entry, sum(row)) for entry in row] for row in rows])
    limit = matrix_power(chain).limit()
    late = np.linalg.matrix_power(np.array(chain, dtype=float), 200)
    assert np.allclose(np.array(limit.expr, dtype=float), late)
    assert "stationary" in str(limit)


def test_a_limit_states_its_conditions():
    limit = solve("y(k+1) = a y(k) + 1", [0]).limit()
    assert list(map(str, limit.conditions)) == ["Abs(a) < 1"]
    assert limit.subs(a="1/2").expr == 2


@pytest.mark.parametrize(
    ("parts", "base", "cost"), [(2, 2, "n"), (3, 2, "n"), (7, 2, "n^2"), (2, 4, "sqrt(n)"), (1, 3, "1")]
)
def test_divide_and_conquer(parts, base, cost):
    result, value, n = solve(f"T(n) = {parts}T(n/{base}) + {cost}", "T(1) = 1"), 1, sp.Symbol("n")
    for size in (base**m for m in range(1, 6)):
        value = parts * value + sp.sympify(cost).subs(n, size)
        assert result.at(size) == value
        assert math.isclose(result.expr.subs(n, size), value)
    assert result.verify()


def test_sums_and_equations_outside_the_class():
    assert summation("binomial(n,j) 3^j", "j", 0, "n").at(30) == sum(
        math.comb(30, j) * 3**j for j in range(31)
    )
    assert summation("1/(j+2)", "j", 1, "n").at(30) == sum(Fraction(1, j + 2) for j in range(1, 31))
    assert math.isclose(summation("1/(j 2^j)", "j", 1, "oo").expr, sum(1 / (j * 2**j) for j in range(1, 60)))
    assert solve("a(n+2) = (n+1)(n+2) a(n)", [1, 0]).at(20) == math.factorial(20)


@pytest.mark.parametrize(
    ("ask", "error", "cause"),
    [
        (lambda: matrix_power("[0 1; 1 0]").limit(), InputError, "oscillates"),
        (lambda: solve("y(k+1) = y(k) + 1", [0]).limit(), InputError, "without bound"),
        (lambda: find_recurrence([2, 3, 5, 7, 11]), InputError, "too few terms"),
        (lambda: coefficients("1/(x - x^2)"), InputError, "no power series"),
        (lambda: solve("T(n) = 2T(n/2) + n", "T(1) = 0").at(6), InputError, "powers of 2"),
        (lambda: solve("y(k+2) = y(k)", "y(0) = 1, y(3) = 2", method="gf"), InputError, "in a row"),
        (lambda: solve("a(n) = a(n-1) + (n-1) a(n-2)", [1, 1]), UnsupportedError, "order 2"),
        (lambda: summation("1/j", "j", 1, "oo"), InputError, "diverges"),
        (lambda: summation("1/j", "j", 1, "n").at(10**9), LimitError, "harmonic"),
    ],
)
def test_refusals(ask, error, cause):
    with pytest.raises(error, match=cause):
        ask()
