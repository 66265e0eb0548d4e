"""Sums in special functions, against plain addition."""

from math import comb, factorial

import pytest

from dtsym import check, summation


@pytest.mark.parametrize(
    ("term", "lower", "upper", "value"),
    [
        ("1/k!", 0, "n", lambda k: 1 / factorial(k)),
        ("x^k/k", 1, "n", lambda k: 0.5**k / k),
        ("x^k/k^2", 1, "oo", lambda k: 0.5**k / k**2),
        ("x^k/(k+a)", 0, "oo", lambda k: 0.5**k / (k + 0.25)),
        ("C(2k,k)^2/32^k", 0, "oo", lambda k: comb(2 * k, k) ** 2 / 32**k),
        ("1/k!^3", 0, "oo", lambda k: 1 / factorial(k) ** 3),
    ],
)
def test_a_sum_in_special_functions(term, lower, upper, value):
    result = summation(term, "k", lower, upper)
    added = sum(map(value, range(lower, 7 if upper == "n" else 60)))
    assert complex(result.expr.subs({"x": 0.5, "a": 0.25, "n": 6}).n()) == pytest.approx(added, rel=1e-12)
    assert "Note:" in result.render()
    assert check(result, str(result)).status in ("correct", "undecided")
