"""Sums of hypergeometric terms over any range, against plain addition."""

import random

import pytest
import sympy as sp
from sympy import binomial as C
from sympy import factorial as F

from dtsym import check, summation
from dtsym.errors import NoClosedFormError, UnsupportedError

k, n, m, r, a, x = sp.symbols("k n m r a x")
POINT = {m: 23, a: sp.Rational(7, 3), x: sp.Rational(-1, 9), r: 2}


def compared(term, lower, upper, count=4):
    """The result, once it has agreed with addition at its first indices and at a later one."""
    result = summation(term, k, lower, upper)
    start = getattr(result, "start", 3)
    for index in (*range(start, start + count), start + 8):
        point = POINT | {n: index}
        assert all(each.subs(point) for each in result.conditions)
        first, last = (sp.S(each).subs(point) for each in (lower, upper))
        added = sum(term.subs(point).subs(k, i) for i in range(first, min(last, 150) + 1))
        ours = result.expr.subs(point, simultaneous=True)
        assert complex(sp.N(ours + 1)) == pytest.approx(complex(added + 1), rel=1e-10)
    return result


@pytest.mark.parametrize(
    ("term", "lower", "upper"),
    [
        (C(n, 2 * k) / (k + n + 1), 0, n - 1),
        (C(n, k + 1) * C(n + k, k) / (k + 2), 0, n),
        (C(n, k) / F(k), 2, n + 1),
        (x**k * C(n + k, k), 0, n),
        (C(2 * k, k), 0, n),
        ((-1) ** k / (k + n + 1), 0, n),
        (x**k / (2 * k + 1), 1, n),
        ((k - 7) * C(n, k) * C(n, 2 * k), 2, n + 1),
        ((n - k) * C(2 * n, k) / 3**k, 0, n),
        (C(k, 3) * C(m, k) / F(k + 1), 0, n),
        (C(m, k) * C(2 * n, k), 0, n),
        (C(2 * n, n + k) ** 3, -n, n),
        (n**k / F(k), 0, n),
        (1 / F(k - 2), 0, n),
        (C(n, k), r, n),
        (x**k / F(k), r, n),
        (x**k * C(2 * n, k), n, sp.oo),
        (C(k, 3) * C(n + k, k) / (-5) ** k, n, sp.oo),
        (1 / F(k), n, n + 2),
        (C(n - k, k), 0, sp.floor(n / 2)),
        (1 / k, n, 20),
        (C(n, 3 * k) * C(2 * n - k, n), n, sp.oo),
        (C(n - k, k), n, n + 2),
        (1 / ((k + 1) * (3 * k + 1) ** 2), 0, n),
        (k**2 / ((k + a) * (n - k + 1)), 0, n),
        (sp.I**k / (3 * k + 1), 1, n),
        (x**k * sp.catalan(k), 1, n),
    ],
)
def test_a_sum_over_any_range(term, lower, upper):
    result = compared(term, lower, upper)
    assert result.verify()
    assert check(result, str(result))
    assert not check(result, "1/7")
    assert "\\sum" in result.render("latex")


def test_random_sums_agree_with_addition():
    rng = random.Random(3)
    factors = [C(2 * k, k), C(n + k, k), 1 / F(k + 1), k - 2, n - k, x**k, 1 / (k + 2), C(m, n - k)]
    for _ in range(10):
        term = rng.choice([C(n, k), C(n, 2 * k), C(n + 2, k + 1)]) * sp.Mul(*rng.sample(factors, 2))
        compared(term, *rng.choice([(0, n), (1, n - 1), (2, n + 1), (0, 2 * n)]), count=2)


@pytest.mark.parametrize(
    ("term", "lower", "upper", "value"),
    [
        (C(m, n - k) * C(2 * n, k), 0, n - 1, C(2 * n + m, n) - C(2 * n, n)),
        ((k - 7) * C(n, k) * C(n, k + 1), 0, n - 1, (n - 15) * C(2 * n, n + 1) / 2),
        ((k / n) ** 2, 1, n, (n + 1) * (2 * n + 1) / (6 * n)),
        (C(n, 2 * k) * C(n - k, k), n + 1, 3 * n, 0),
        (C(k, n), -n, n, 1 + 2 * n * C(-n, n) / (n + 1)),
        (C(2 * n - k, n) / (n - k + 1), 0, n, C(2 * n + 1, n) / n - 1 / n),
        (k, 1, n**2, n**2 * (n**2 + 1) / 2),
        (1 / k, 1, n**2, sp.harmonic(n**2)),
        (C(n, 2 * k), 0, sp.floor(n / 2), 2 ** (n - 1)),
        (1 / k, r, n, sp.harmonic(n) - sp.harmonic(r - 1)),
        (sp.factorial2(2 * k - 1) / sp.factorial2(2 * k), 0, n, (2 * n + 1) * C(2 * n, n) / 2 ** (2 * n)),
        (C(n, 2 * k) / (k + a), n, 2 * n, 0),
        (sp.cos(2 * sp.pi * k / n), 0, n - 1, 0),
        (sp.exp(k / n), 0, n - 1, (1 - sp.E) / (1 - sp.exp(1 / n))),
    ],
)
def test_a_closed_form_is_short(term, lower, upper, value):
    result = compared(term, lower, upper)
    assert sp.count_ops(result.expr) <= sp.count_ops(value) + 1
    assert not result.expr.has(sp.hyper, sp.gamma)


def test_an_index_in_the_ratio_keeps_its_exceptions():
    assert summation("n^k", "k", 0, "n").start == 2
    assert summation("n^k", "k", 0, "n").at(1) == 2
    assert summation("cos(60 pi k/n)", "k", 0, "n-1").start == 31
    turns = summation("cos(200 pi k/n)", "k", 0, "n-1")
    assert turns.at(100) == 100
    assert not all(each.subs(n, 100) for each in turns.conditions)


def test_the_limit_of_a_riemann_sum():
    limit = summation("e^(k/n)/n", "k", 1, "n").limit()
    assert limit.expr == sp.E - 1
    assert str(limit).startswith("lim")


def test_a_limit_in_special_functions_is_refused():
    with pytest.raises(UnsupportedError, match="could not be found"):
        summation("C(n,k)/k!", "k", 0, "n").limit()


def test_a_wrong_answer_beside_lerchs_function_is_found():
    assert check(summation("(-1)^k/(k+n+1)", "k", 0, "n"), "1/(n+1)").status == "incorrect"


def test_a_series_starts_where_its_ratio_holds():
    """C(-1, 0) is 1, and not the 1/2 that the ratio of the later terms would make it."""
    added = sum(C(2 * i - 1, i) / F(i) for i in range(60))
    assert float(summation("C(2k-1,k)/k!", "k", 0, "oo").expr) == pytest.approx(float(added))


@pytest.mark.parametrize(("lower", "upper"), [(1, n**2), (n, n + 2), (n, 10)])
def test_a_formula_in_the_limits_gives_its_terms(lower, upper):
    places = range(sp.S(lower).subs(n, 3), sp.S(upper).subs(n, 3) + 1)
    assert summation(1 / k, k, lower, upper).at(3) == sum(sp.Rational(1, i) for i in places)


def test_a_series_does_not_end_where_a_top_turns_negative():
    """Its terms are zero from k = n + 1 to 2n, and then start again."""
    with pytest.raises(NoClosedFormError):
        summation((-1) ** k * C(2 * n - k, n) / F(k + n), k, n, sp.oo)


@pytest.mark.parametrize(
    ("term", "upper", "index"),
    [(1 / F(-k), -n, 3), (2**k / k, n, -3), (2**k / F(n - k), n, 3), (1 / F(k), n, 3)],
)
def test_a_series_up_to_a_letter(term, upper, index):
    result, last = summation(term, k, -sp.oo, upper), upper.subs(n, index)
    assert all(each.subs(n, index) for each in result.conditions)
    added = sum(term.subs({n: index, k: last - i}) for i in range(60))
    assert complex(result.expr.subs(n, index).n()) == pytest.approx(float(added))
    assert result.verify()
    assert "limit" in result.render()


def test_a_divisor_that_holds_the_index_is_a_condition():
    for result, point in (
        (summation("n^k", "k", "r", "n"), {n: 1, r: 0}),
        (summation("1/((k+a)(k+n+1))", "k", 0, "n"), {n: 2, a: 3}),
    ):
        assert not all(each.subs(point) for each in result.conditions)


def test_the_decimal_form_comes_from_the_same_formula():
    assert "F" not in str(compared((-2) ** k * C(n - k, k), 0, n))


def test_a_bound_on_the_index_is_stated_without_parameters():
    assert summation(C(k, 3) * C(n + k, k) / (-5) ** k, k, n, sp.oo).conditions == [n > 2]


@pytest.mark.parametrize("term", ["2^k/k", "1/(3k + 10^9)", "1/(1000k)!", "C(n + 10^6, k)/k!"])
def test_a_sum_out_of_reach_is_refused(term):
    with pytest.raises(NoClosedFormError):
        summation(term, "k", 1, "n")
