"""Sums in special functions, against plain addition."""

from math import comb, factorial, gamma

import mpmath
import pytest
import sympy as sp

from dtsym import check, summation
from dtsym.topics.sums.special_functions import proved_value

POINT = {"x": 0.25, "a": 2.5, "b": 0.75, "s": 1.5, "m": 9, "n": 6}


def value_of(result):
    return complex(result.expr.subs(POINT).n())


@pytest.mark.parametrize(
    ("term", "lower", "upper", "terms"),
    [
        ("1/k!", 0, "n", [1 / factorial(k) for k in range(7)]),
        ("(-1)^k/k!", 0, "n-1", [(-1) ** k / factorial(k) for k in range(6)]),
        ("k/k!", "n", "2n", [k / factorial(k) for k in range(6, 13)]),
        ("x^k/(k+a)", 0, "n", [0.25**k / (k + 2.5) for k in range(7)]),
        ("1/(2k)!", 0, "n", [1 / factorial(2 * k) for k in range(7)]),
        ("C(m,k)", 0, "n", [comb(9, k) for k in range(7)]),
        ("C(n,k)^3", 0, "n", [comb(6, k) ** 3 for k in range(7)]),
        ("C(n,k)/k", 1, "n", [comb(6, k) / k for k in range(1, 7)]),
        ("C(n,k)(n-k)!", 0, "n", [comb(6, k) * factorial(6 - k) for k in range(7)]),
        ("(-1)^k C(m,k) C(m,n-k)", 0, "n", [(-1) ** k * comb(9, k) * comb(9, 6 - k) for k in range(7)]),
        ("x^k/k^s", 1, "oo", [0.25**k / k**1.5 for k in range(1, 60)]),
        ("x^k/(k+a)", 2, "oo", [0.25**k / (k + 2.5) for k in range(2, 60)]),
        ("C(2k,k)^2/32^k", 0, "oo", [comb(2 * k, k) ** 2 / 32**k for k in range(60)]),
        ("1/k!^3", 0, "oo", [1 / factorial(k) ** 3 for k in range(30)]),
        ("C(k,n) x^k", "n", "oo", [comb(k, 6) * 0.25**k for k in range(6, 90)]),
    ],
)
def test_a_sum_in_special_functions(term, lower, upper, terms):
    result = summation(term, "k", lower, upper)
    assert value_of(result) == pytest.approx(sum(terms), rel=1e-12)
    assert "digits" not in result.render()
    assert check(result, str(result))
    assert not check(result, "1/7")


@pytest.mark.parametrize(
    ("term", "summand"),
    [
        ("(-1)^k/(k+a)", lambda k: (-1) ** k / (k + 2.5)),
        ("1/((k+a)(k+b))", lambda k: 1 / ((k + 2.5) * (k + 0.75))),
        ("(-1)^k/(k+1)^s", lambda k: (-1) ** k / (k + 1) ** 1.5),
        ("(-1)^k/(k^2+a^2)", lambda k: (-1) ** k / (k**2 + 6.25)),
    ],
)
def test_a_slow_series_with_parameters(term, summand):
    assert value_of(summation(term, "k", 0, "oo")) == pytest.approx(
        float(mpmath.nsum(summand, [0, mpmath.inf]))
    )


def test_a_series_at_the_edge_of_convergence_states_its_bound():
    a = sp.Symbol("a")
    assert summation("C(a,k)", "k", 0, "oo").conditions == [a > -1]
    assert summation("1/C(k+a,k)", "k", 0, "oo").conditions == [a > 1]
    assert value_of(summation("k C(a,k)", "k", 0, "oo")) == pytest.approx(2.5 * 2**1.5)
    assert summation("(-1)^k C(a,k)", "k", 0, "oo").expr == 0
    squares = summation("C(a,k)^2", "k", 0, "oo")
    assert value_of(squares) == pytest.approx(gamma(6) / gamma(3.5) ** 2)


def test_a_value_that_fails_the_differential_equation_is_dropped(monkeypatch):
    series = sp.hyper([], [], sp.Symbol("x"))
    assert proved_value(series) == sp.exp(sp.Symbol("x"))
    for wrong in (lambda f: sp.cosh(f.argument), lambda f: 2 * sp.exp(f.argument)):
        monkeypatch.setattr(sp, "hyperexpand", wrong)
        assert proved_value(series) is None


def test_terms_and_forms():
    cubes = summation("C(n,k)^3", "k", 0, "n")
    assert cubes.at(15) == sum(comb(15, k) ** 3 for k in range(16))
    assert "true value is 10" in check(cubes, "2^n").message
    assert "₃F₂(-n, -n, -n; 1, 1; -1)" in str(cubes)
    assert "2n·3^(n - 1)" in str(summation("k C(n,k) 2^k", "k", 0, "n"))
