"""Sinc sequences and their bands, against the defining sum and integral in NumPy."""

from random import Random

import numpy as np
import pytest
import sympy as sp

import dtsym as d

OMEGA = sp.Symbol("omega")
GRID = (np.arange(24_000) + 0.5) * np.pi / 12_000 - np.pi  # No point lies on an edge.


def sinc(cutoff, n):
    return cutoff * np.sinc(cutoff * n)


@pytest.mark.parametrize("seed", range(2))
def test_a_product_of_sincs_and_a_wave_against_its_sum(seed):
    random, n = Random(seed), np.arange(-20_000, 20_001)
    a, b, c, delay = (random.randint(1, most) for most in (9, 4, 15, 3))
    text = f"sin({a} pi (n-{delay})/6)/(pi (n-{delay})) sin({b} pi n/5)/(pi n) cos({c} pi n/4)"
    x, spectrum = sinc(a / 6, n - delay) * sinc(b / 5, n) * np.cos(c * np.pi * n / 4), d.dtft(text).expr
    for omega in (-2.9, -1.1, 0.4, 2.0):
        assert complex(spectrum.subs(OMEGA, omega)) == pytest.approx(
            np.sum(x * np.exp(-1j * omega * n)), abs=1e-5
        )


@pytest.mark.parametrize(
    ("text", "values"),
    [
        (
            "{e^(-3j w), pi/4 < |w| < 2pi/3; 0, otherwise}",
            np.exp(-3j * GRID) * (abs(abs(GRID) / np.pi - 11 / 24) < 5 / 24),
        ),
        ("0 for |ω| < 3pi/4, 1 otherwise", 1.0 * (abs(GRID) > 3 * np.pi / 4)),
        ("j omega", 1j * GRID),
        ("j2 + e^(-j3ω)", 2j + np.exp(-3j * GRID)),
        ("-j sign(omega)", -1j * np.sign(GRID)),
        ("omega^2 + |omega| cos(omega)", GRID**2 + abs(GRID) * np.cos(GRID)),
        ("e^(-j omega/2) u(omega - pi/3)", np.exp(-0.5j * GRID) * (np.pi / 3 < GRID)),
        ("1/(3 + cos(omega) + cos(2 omega))", 1 / (3 + np.cos(GRID) + np.cos(2 * GRID))),
    ],
)
def test_an_inverse_against_its_integral(text, values):
    result = d.inverse_dtft(text)
    formula = result.expr.replace(lambda e: isinstance(e, sp.CRootOf), lambda root: root.eval_approx(15))
    for n in range(-2, 5):
        assert complex(formula.subs(result.index, n)) == pytest.approx(
            np.mean(values * np.exp(1j * GRID * n)), abs=1e-6
        )


@pytest.mark.parametrize(
    ("solve", "problem", "answers"),
    [
        (
            d.dtft,
            "sin(W n)/(pi n)",
            {
                "X(e^(jω)) = {1, |ω| ≤ W; 0, W < |ω| ≤ π}": "correct",
                "u(w + W) - u(w - W)": "correct",
                "1 for |ω| < W/2, 0 otherwise": "incorrect",
                "1 for |ω| < W": "undecided",
            },
        ),
        (
            d.inverse_dtft,
            "{0, |ω| < 3pi/4; 1, otherwise}",
            {
                "(-1)^n sin(pi n/4)/(pi n)": "correct",
                "δ[n] - (3/4) sinc(3n/4)": "correct",
                "-sin(3 pi n/4)/(pi n)": "incorrect",
            },
        ),
        (
            d.dtft,
            "sum(δ[n - 2k], k, -oo, oo)",
            {"sum(pi δ(ω - 2 pi k) + pi δ(ω - pi - 2 pi k), k, -oo, oo)": "correct"},
        ),
        (
            lambda x: d.dft(x, 10),
            "u[n] - u[n-5]",
            {"W_10^(2k) sin(pi k/2)/sin(pi k/10)": "correct", "sin(pi k/2)/sin(pi k/10)": "incorrect"},
        ),
    ],
)
def test_verdicts(solve, problem, answers):
    result = solve(problem)
    assert {answer: d.check(result, answer).status for answer in answers} == answers


@pytest.mark.parametrize(
    ("solve", "text", "words"),
    [
        (d.inverse_dtft, "{1, pi/2 < ω < 3pi/2; 0, otherwise}", "from -π to π"),
        (d.inverse_dtft, "u(ω) + δ(ω - 1)", "separately"),
        (d.dtft, "cos(n)/n", "no value at n = 0"),
        (d.dtft, "sin(n)/n + 1", "by itself"),
    ],
)
def test_refusals(solve, text, words):
    with pytest.raises(d.DtsymError, match=words):
        solve(text)


@pytest.mark.parametrize("seed", range(2))
def test_convolutions_and_energy_of_a_sinc_against_their_sums(seed):
    random, n = Random(seed), np.arange(-50_000, 50_001)
    a, b, delay = (random.randint(1, most) for most in (5, 4, 3))
    text, h = f"sin({a} pi (n-{delay})/6)/(pi (n-{delay}))", sinc(a / 6, n - delay)
    inputs = {
        f"sin({b} pi n/5)/(pi n)": lambda m: sinc(b / 5, m),
        "[2, 0, -1]": lambda m: 2.0 * (m == 0) - (m == 2),
        f"1 + sin({a} pi n/6) + cos(pi n/8) + (-1)^n": lambda m: (
            1 + np.sin(a * np.pi * m / 6) + np.cos(np.pi * m / 8) + np.cos(np.pi * m)
        ),
    }
    for given, x in inputs.items():
        result = d.convolve(given, text)
        for at in (-2, 0, 3):
            assert complex(result.at(at)) == pytest.approx(np.sum(h * x(at - n)), abs=1e-3)
    energy = d.convolve(text, "[1, 1]").energy()
    assert float(energy.expr) == pytest.approx(np.sum(np.convolve(h, [1, 1]) ** 2), abs=1e-4)


def test_a_window_of_any_length_is_shown_as_quotients_of_sines():
    result, n = d.dtft("(1/2)(1 - cos(2 pi n/M))(u[n] - u[n-M-1])"), np.arange(8)
    assert str(result).count("/sin(") == 3
    direct = np.sum(np.hanning(8) * np.exp(-0.6j * n))
    for formula in (result.expr, result.writer.value(result.formula)):
        assert complex(formula.subs({OMEGA: 0.6, sp.Symbol("M"): 7})) == pytest.approx(direct)


@pytest.mark.parametrize(
    ("solve", "problem", "right", "wrong"),
    [
        (d.dtft, "(1/3)^n u[n] + 1", "1/(1 - 0.333e^(-jω)) + 6.28δ(ω)", "1/(1 - 0.333e^(-jω))"),
        (d.dtft, "e^(j pi n/3)", "6.28δ(ω - 1.05)", "6.28δ(ω - 1.07)"),
        (d.dtft, "sin(pi n/4)/(pi n)", "{1 if |ω| < 0.785; 0 otherwise}", "{1 if |ω| < 0.795; 0 otherwise}"),
        (d.inverse_dtft, "1 for |ω| < pi/3, 0 otherwise", "0.318 sin(1.05n)/n", "0.318 sin(1.07n)/n"),
    ],
)
def test_rounded_answers(solve, problem, right, wrong):
    result = solve(problem)
    assert [d.check(result, each, digits=3).status for each in (right, wrong)] == ["correct", "incorrect"]
