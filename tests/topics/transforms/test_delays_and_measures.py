"""Delays that are letters, energies and periods, against the terms themselves."""

import numpy as np
import pytest
import sympy as sp

import dtsym as d
from tests.oracles import with_numeric_roots

N = np.arange(-60, 61)
PULSE = 1.0 * ((N >= 0) & (N < 5))
RAMP = "n (u[n] - u[n-N])"


@pytest.mark.parametrize(
    ("make", "terms"),
    [
        (lambda: d.sequence(RAMP).odd_part(), (N * PULSE - (N * PULSE)[::-1]) / 2),
        (lambda: d.sequence(RAMP).running_sum(), np.cumsum(N * PULSE)),
        (lambda: d.sequence("(1/2)^|n-N|").shift(2), 0.5 ** abs(N - 3)),
        (lambda: d.sequence("1 for |n| < N, 0 otherwise"), 1.0 * (abs(N) < 5)),
        (lambda: d.convolve("(1/2)^|n|", RAMP), np.convolve(0.5 ** abs(N), N * PULSE, "same")),
        (
            lambda: d.convolve("cos(pi n/3)", RAMP, two_sided=True),
            np.convolve(np.cos(np.pi * N / 3), N * PULSE, "same"),
        ),
        (lambda: d.inverse_z("z^-N/(1 - 2z^-1)", "stable"), -(2.0 ** (N - 5)) * (N < 5)),
        (lambda: d.inverse_dtft("sin(w (N + 1/2))/sin(w/2)"), 1.0 * (abs(N) <= 5)),
    ],
)
def test_a_formula_in_a_delay_at_five(make, terms):
    result = make()
    formula = result.expr.subs("N", 5)
    assert [float(formula.subs(result.index, n)) for n in range(-8, 9)] == pytest.approx(terms[52:69])


def test_the_energy_of_a_pulse_of_any_length():
    energy = d.sequence("a^n (u[n] - u[n-N])").energy().expr
    assert energy.subs({"N": 4, "a": 3}) == 1 + 9 + 81 + 729


@pytest.mark.parametrize(
    ("text", "period"),
    [
        ("cos(0.01 pi n)", 200),
        ("cos(pi n^2/8)", 8),
        ("cos(n/8)", sp.oo),
        ("cos(pi n/4) u[n]", sp.oo),
        ("n", sp.oo),
    ],
)
def test_periods(text, period):
    result = d.sequence(text).period()
    assert result.expr == period and result.render()
    assert d.check(result, "not periodic").status == ("correct" if period is sp.oo else "incorrect")


def test_an_infinite_energy_comes_with_the_average_power():
    result = d.sequence("3u[n]").energy()
    assert result.expr is sp.oo and "average power is 9/2" in str(result)
    assert [d.check(result, each).status for each in ("infinite", "9")] == ["correct", "incorrect"]


def test_a_circular_convolution_is_judged_on_one_period():
    result = d.convolve("u[n] - u[n-6]", "δ[n-2]", circular=6)
    assert [d.check(result, each).status for each in ("1", "u[n-2]")] == ["correct", "incorrect"]


def test_each_region_of_a_cubic_satisfies_the_equation_and_the_middle_one_decays():
    result = d.inverse_z("1/(1 - z^-1 - z^-3)", "all")
    terms = sp.lambdify(result.index, with_numeric_roots(result.expr))
    x = {n: terms(n).ravel() for n in (*range(-5, 3), -40, 40)}
    assert all(np.allclose(x[n] - x[n - 1] - x[n - 3], n == 0) for n in range(-2, 3))
    assert abs(x[-40][1]) + abs(x[40][1]) < 1e-3 and x[1][0] == x[-1][2] == 0


def test_a_pulse_is_flipped_and_a_delayed_sinusoid_stays_whole():
    assert "1/a" not in d.convolve("u[n] - u[n-5]", "a^n u[n]").render()
    result = d.sequence("sin(w n) u[n-15]")
    assert not result.conditions and "sin(wn) u[n - 15]" in str(result)


def test_a_stated_range_and_a_stated_region_are_used():
    assert d.dtft("h[n] = (1/3)^n, n ≥ 0").expr.subs("omega", 0) == sp.Rational(3, 2)
    assert d.convolve("1, n ≥ 0", "(1/2)^n for n >= 0", two_sided=True).at(-1) == 0
    assert d.z_transform("2^n, n ≥ 0", two_sided=True).expr.subs("z", 4) == 2
    assert d.final_value("X(z) = z/((z - 1)(z - 0.5)), |z| > 1").expr == 2
    for region, words in (("|z| < 0.5", "right-sided"), ("|z| > 0.2", "contains the pole")):
        with pytest.raises(d.InputError, match=words):
            d.initial_value(f"z/(z - 0.5), {region}")
