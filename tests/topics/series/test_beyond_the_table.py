"""Generating functions, coefficients and limits outside the closed-form class, against their own terms."""

from fractions import Fraction as F
from math import comb, e, factorial, log, pi

import mpmath
import pytest
import sympy as sp

from dtsym import InputError, UnsupportedError, check, coefficients, generating_function, sequence, solve


@pytest.mark.parametrize(
    ("formula", "term"),
    [
        ("binomial(2n, n)/(n + 1)", lambda n: comb(2 * n, n) // (n + 1)),
        ("1/(2n + 1)", lambda n: F(1, 2 * n + 1)),
        ("u(n - 2)/(2n)!", lambda n: F(n >= 2, factorial(2 * n))),
        ("n 2^n harmonic(n + 1)", lambda n: n * 2**n * sum(F(1, j) for j in range(1, n + 2))),
    ],
)
def test_a_generating_function_is_the_sum_of_its_series(formula, term):
    result = generating_function(formula)
    added = sum(term(n) * F(1, 20**n) for n in range(30))
    assert float(result.expr.subs("x", sp.Rational(1, 20))) == pytest.approx(float(added), rel=1e-12)
    assert check(result, str(result))
    assert check(result, result.expr + sp.Symbol("x") ** 9).status == "incorrect"


@pytest.mark.parametrize(
    ("function", "value"),
    [
        ("exp(x) sin(x)", lambda x: mpmath.exp(x) * mpmath.sin(x)),
        ("exp(-x)/(1 - x)", lambda x: mpmath.exp(-x) / (1 - x)),
        ("atan(x) + log(1 + x)", lambda x: mpmath.atan(x) + mpmath.log(1 + x)),
        ("2^x", lambda x: 2**x),
    ],
)
def test_coefficients_are_those_of_taylor(function, value):
    result, terms = coefficients(function), mpmath.taylor(value, 0, 7)
    found = [result.at(0), *(result.expr.subs("n", n).doit() for n in range(1, 8))]
    assert list(map(float, found)) == pytest.approx(list(map(float, terms)))
    assert check(result, str(result))
    assert result.render()


@pytest.mark.parametrize(
    "function",
    ["tan(x)", "atan(x) + x^(21/2)", "exp(-1/x^2)", "atan(x)/x^2", "x^a arcsin(x)", "x^3 sin(a ln(x))"],
)
def test_no_formula_or_no_power_series(function):
    with pytest.raises(UnsupportedError, match="no formula"):
        coefficients(function)


@pytest.mark.parametrize(
    ("equation", "first", "limit"),
    [
        ("y(n+1) = y(n) + 1/(n+1)!", 1, e),
        ("y(n+1) = y(n) + (-1)^n/(n+1)", 0, log(2)),
        ("(2n+1)(2n+3) y(n+1) = (2n+2)^2 y(n)", 1, pi / 2),  # Wallis's product
        ("(n+1) y(n+1) = a y(n)", 1, 0),
    ],
)
def test_known_limits(equation, first, limit):
    assert float(solve(equation, [first]).limit().expr) == pytest.approx(limit)


def test_a_limit_is_not_guessed():
    with pytest.raises(InputError, match="without bound"):
        coefficients("1/sqrt(1 - 4x)").limit()
    with pytest.raises(UnsupportedError, match="parameter"):
        solve("(n+1) y(n+1) = a (n+2) y(n)", [1]).limit()


def test_a_generating_function_in_a_special_function():
    result = generating_function("1/(3n + 1)")
    assert complex(result.expr.subs("x", 0.1)) == pytest.approx(sum(0.1**n / (3 * n + 1) for n in range(30)))
    assert "Lerch" in result.render()
    assert result.verify()


def test_a_function_is_judged_near_zero():
    result = generating_function("binomial(2n, n)")
    assert check(result, "sqrt(1/(1 - 4x))")
    assert check(result, "-sqrt(1/(1 - 4x))").status == "incorrect"


def test_the_terms_before_the_formula_count():
    result = coefficients("log(1 + x) + cos(sqrt(x))")
    answer = "{} delta(n) + u(n - 1)((-1)^n/(2n)! - (-1)^n/n), n >= 0"
    assert check(result, answer.format(1))
    assert check(result, answer.format(7)).status == "incorrect"
    assert generating_function(result).expr.subs("t", 0) == 1


def test_a_solution_is_zero_before_its_first_value():
    result = generating_function("(n + 1) c(n + 1) = c(n), c(2) = 5")
    assert sp.series(result.expr, sp.Symbol("x"), 0, 4).removeO() == sp.sympify("5*x**2 + 5*x**3/3")
    assert result.render()


def test_a_case_that_is_off_hides_its_division():
    assert check(coefficients("atan(x)"), "0 if n even; (-1)^((n-1)/2)/n if n odd")


@pytest.mark.parametrize(
    ("formula", "start", "third", "limit"),
    [("n/(n+1)", 0, 3 / 4, 1), ("(1 + 1/n)^n", 1, 64 / 27, e), ("n sin(1/n)", 1, 3 * mpmath.sin(1 / 3), 1)],
)
def test_a_formula_that_is_no_sum_of_modes(formula, start, third, limit):
    result = sequence(formula)
    assert result.start == start
    assert float(result.at(3)) == pytest.approx(third)
    assert float(result.limit().expr) == pytest.approx(limit)
    with pytest.raises(UnsupportedError, match="energy needs"):
        result.energy()


def test_limits_of_sequences_that_swing():
    assert sequence("sin(n)/n").limit().expr == 0
    assert sequence("100^n/n!").limit().verify()
    with pytest.raises(InputError, match="even terms tend to 1"):
        sequence("(-1)^n n/(n+1)").limit()


@pytest.mark.parametrize(
    ("function", "terms", "answers"),
    [
        ("1/sqrt(1 - 4x)", [1, 2, 6, 20], ["C(2n, n)", "(-4)^n C(-1/2, n)"]),
        ("sqrt(1 - 4x)", [1, -2, -2, -4], ["C(2n, n)/(1 - 2n)", "(-4)^n C(1/2, n)"]),
        ("(1 - sqrt(1 - 4x))/(2x)", [1, 1, 2, 5], ["C(2n, n)/(n + 1)"]),
        ("(1 + 8x)^(-3/2)", [1, -12, 120, -1120], ["(-2)^n (2n + 1)!/(n!)^2"]),
    ],
)
def test_square_roots_give_central_binomial_coefficients(function, terms, answers):
    result = coefficients(function)
    assert [result.expr.subs("n", n) for n in range(4)] == terms
    assert "binomial(2n" in str(result)
    assert all(check(result, answer) for answer in answers)
    assert check(result, "4^n C(1/2, n)").status == "incorrect"


def test_a_bracket_starts_with_its_positive_constant():
    assert str(generating_function("(n + 1) binomial(2n, n)")) == "A(x) = (1 - 2x)/(1 - 4x)^(3/2)"
