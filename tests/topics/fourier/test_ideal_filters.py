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


@pytest.mark.parametrize("seed", range(3))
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
