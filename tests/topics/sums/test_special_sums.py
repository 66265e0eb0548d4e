"""Binomial sums, harmonic numbers and infinite series, against plain addition."""

from fractions import Fraction as F
from math import comb, factorial, isclose, log

import mpmath
import pytest

from dtsym import InputError, UnsupportedError, check, summation


@pytest.mark.parametrize(
    ("term", "lower", "upper", "added"),
    [
        ("C(n,k)/(k+1)", 0, "n", lambda n: sum(F(comb(n, k), k + 1) for k in range(n + 1))),
        ("C(2n,k)", 0, "n", lambda n: sum(comb(2 * n, k) for k in range(n + 1))),
        ("C(n+k,k)/2^k", 0, "n", lambda n: sum(F(comb(n + k, k), 2**k) for k in range(n + 1))),
        ("(-1)^k C(n,k)/k", 1, "n", lambda n: sum(F((-1) ** k * comb(n, k), k) for k in range(1, n + 1))),
        ("C(k,m)", 0, "n", lambda n: sum(comb(k, 3) for k in range(n + 1))),
        ("C(m,k) C(7,n-k)", 0, "n", lambda n: sum(comb(3, k) * comb(7, n - k) for k in range(n + 1))),
        ("C(n,k) C(m,k)", 0, "n", lambda n: sum(comb(n, k) * comb(3, k) for k in range(n + 1))),
        ("1/(2k-1)", "n+1", "2n", lambda n: sum(F(1, 2 * k - 1) for k in range(n + 1, 2 * n + 1))),
        ("C(n+k,2k)", 0, "n", lambda n: sum(comb(n + k, 2 * k) for k in range(n + 1))),
        ("(-1)^k C(n-k,k)", 0, "n", lambda n: sum((-1) ** k * comb(n - k, k) for k in range(n + 1))),
        (
            "C(n,k)(2^k + 1/(k+1))",
            0,
            "n",
            lambda n: sum(comb(n, k) * (2**k + F(1, k + 1)) for k in range(n + 1)),
        ),
        ("k harmonic(k)", 1, "n", lambda n: sum(F(k, j) for k in range(n + 1) for j in range(1, k + 1))),
    ],
)
def test_a_finite_sum(term, lower, upper, added):
    result = summation(term, "k", lower, upper)
    for n in range(result.start, 14):
        assert result.expr.subs("m", 3).subs("n", n).expand() == added(n)
    assert "telescopes" in result.render()


@pytest.mark.parametrize(
    ("term", "lower", "value"),
    [
        ("k^3 x^k/k!", 0, lambda k: k**3 * F(1, 3) ** k / factorial(k)),
        ("x^k/(k(2k+1))", 2, lambda k: F(1, 3) ** k / (k * (2 * k + 1))),
        ("1/C(2k,k)", 0, lambda k: F(1, comb(2 * k, k))),
        ("C(2k,k) (-x/2)^k/(k+1)", 0, lambda k: comb(2 * k, k) * F(-1, 6) ** k / (k + 1)),
        ("C(3k,k)/16^k", 0, lambda k: F(comb(3 * k, k), 16**k)),
        ("k/k!^2", 0, lambda k: F(k, factorial(k) ** 2)),
        ("(-x)^k/(k! (k+2)!)", 1, lambda k: F(-1, 3) ** k / (factorial(k) * factorial(k + 2))),
        ("1/(3k+1)!", 0, lambda k: F(1, factorial(3 * k + 1))),
    ],
)
def test_a_quick_series(term, lower, value):
    total = summation(term, "k", lower, "oo").expr.subs("x", F(1, 3))
    assert isclose(total, sum(map(value, range(lower, 120))), rel_tol=1e-12)


@pytest.mark.parametrize(
    ("term", "value"),
    [
        ("1/(k^2+1)", lambda k: 1 / (k**2 + 1)),
        ("(-1)^k/(2k+1)^3", lambda k: (-1) ** k / (2 * k + 1) ** 3),
        ("1/(k^2(3k+1))", lambda k: 1 / (k**2 * (3 * k + 1))),
        ("1/(3k+1)^2", lambda k: 1 / (3 * k + 1) ** 2),
        ("1/(k^4+1)", lambda k: 1 / (k**4 + 1)),
        ("k!/(k+3)!", lambda k: 1 / ((k + 1) * (k + 2) * (k + 3))),
    ],
)
def test_a_slow_series(term, value):
    assert isclose(summation(term, "k", 1, "oo").expr, mpmath.nsum(value, [1, mpmath.inf]), rel_tol=1e-10)


def test_a_shifted_power_gives_hurwitzs_function_with_its_conditions():
    result = summation("1/(2k+q)^s", "k", 1, "oo")
    total = mpmath.nsum(lambda k: (2 * k - 0.5) ** -3, [1, mpmath.inf])
    assert isclose(result.expr.subs({"q": F(-1, 2), "s": 3}), total)
    for point, holds in (({"q": -1, "s": 2}, True), ({"q": -2, "s": 2}, False), ({"q": 1, "s": 1}, False)):
        assert all(condition.subs(point) for condition in result.conditions) == holds


def test_a_value_from_a_table_says_how_it_was_found():
    page = " ".join(summation("C(3k,k)/8^k", "k", 0, "oo").render().split())
    assert "SymPy's table" in page
    assert "differential equation" in page


def test_a_sum_with_too_many_terms_to_add():
    result = summation("1/(k(k+1))", "k", 1, 10**9)
    assert result.expr * (10**9 + 1) == 10**9
    assert "With n = 1000000000" in result.render()
    with pytest.raises(InputError, match="number of terms"):
        summation("1/(k!+1)", "k", 1, 10**9)


def test_verify_tells_a_wrong_value():
    result = summation("1/(k 2^k)", "k", 1, "oo")
    assert isclose(result.expr, log(2))
    assert result.verify()
    assert not result.is_answer(result.expr + F(1, 10**6))


def test_what_has_no_proof_or_no_value_is_refused():
    with pytest.raises(UnsupportedError):
        summation("1/(k!+1)", "k", 0, "oo")
    with pytest.raises(InputError, match="undefined at k = 3"):
        summation("1/(k(k-3))", "k", 1, "oo")


def test_named_functions_read_back():
    assert check(summation("1/k^3", "k", 1, "oo"), "ζ(3)")
    for term, right, wrong in (("1/(k+q)^s", "ζ(s, q)", "ζ(s, q + 1)"), ("x^k/k!^2", "I_0(2√x)", "I_1(2√x)")):
        result = summation(term, "k", 0, "oo")
        assert right in str(result)
        assert check(result, str(result))
        assert check(result, wrong).status == "incorrect"
    assert check(summation("(-1)^k/(2k+1)^2", "k", 0, "oo"), "Catalan")
    assert check(summation("harmonic(k)", "k", 1, "n"), "(n+1)(H_{n+1} - 1)")
    assert check(summation("C(k,m)", "k", 0, "n"), "sum(C(j,m), j, 0, n)").status == "undecided"


def test_a_letter_in_each_limit():
    total = summation("C(k,m)", "k", "m", "n").expr
    assert total.subs({"m": 4, "n": 11}) == sum(comb(k, 4) for k in range(4, 12))


@pytest.mark.parametrize("lower", [0, "m"])
def test_subsets_within_subsets(lower):
    total = summation("k C(n,k) C(k,m)", "k", lower, "n").expr
    assert total.subs({"m": 4, "n": 11}) == sum(k * comb(11, k) * comb(k, 4) for k in range(12))


def test_a_tail_keeps_the_first_terms_that_have_no_closed_form():
    result = summation("1/k!", "k", "n", "oo")
    for n in range(5):
        assert isclose(result.expr.subs("n", n).doit(), sum(1 / factorial(k) for k in range(n, 30)))
    assert result.verify()
    assert check(result, str(result))


def test_a_tail_and_a_two_sided_series():
    tail = summation("1/k^2", "k", "n", "oo").expr.subs("n", 5)
    assert isclose(tail, mpmath.nsum(lambda k: 1 / k**2, [5, mpmath.inf]))
    whole = summation("1/(k^2+k+1)", "k", "-oo", "oo").expr
    assert isclose(whole, mpmath.nsum(lambda k: 1 / (k**2 + k + 1), [-mpmath.inf, mpmath.inf]))


@pytest.mark.parametrize(("power", "conditions"), [(2, []), (1, ["Ne(exp(I*theta), 1)"])])
def test_a_ratio_that_turns_by_a_real_angle_has_size_one(power, conditions):
    result = summation(f"exp(i*theta*k)/k^{power}", "k", 1, "oo")
    assert list(map(str, result.conditions)) == conditions
    added = sum(mpmath.expj(2 * k) / k**power for k in range(1, 2000))
    assert abs(complex(result.expr.subs("theta", 2)) - added) < 1e-3
    with pytest.raises(InputError, match="diverges"):
        summation(f"exp(i*theta*k)*k^{power}/(k+1)", "k", 1, "oo")
