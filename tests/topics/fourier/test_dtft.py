"""Spectra against direct sums, and their inverses against numerical integration."""

from random import Random

import numpy as np
import pytest
import sympy as sp

from dtsym.app.checker.entry_points import check
from dtsym.errors import DtsymError
from dtsym.topics.fourier.dtft.result import dtft
from dtsym.topics.fourier.idtft.result import inverse_dtft
from tests.derivations import checked_equalities

OMEGA, N = sp.Symbol("omega"), np.arange(-150, 151)


def drawn(random):
    """A term as text, and its values."""
    a, d, p = random.choice([0.5, -0.25, 0.75]), random.randint(-3, 3), random.randint(0, 1)
    return random.choice(
        [
            (f"n^{p} ({a})^n u[n - ({d})]", N**p * a**N * (d <= N)),
            (f"({a})^(-n) u[({d}) - n]", a**-N * (d >= N)),
            (f"({a})^|n - ({d})|", a ** abs(N - d)),
            (f"({a})^n cos(pi n/3) u[n]", a**N * np.cos(np.pi * N / 3) * (N >= 0)),
            (f"2(u[n - ({d})] - u[n - 6])", 2 * ((d <= N) & (N < 6))),
            (f"3delta[n - ({d})]", 3 * (d == N)),
        ]
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_spectrum_is_the_direct_sum_and_inverts(seed):
    random = Random(seed)
    texts, values = zip(*(drawn(random) for _ in range(1 + seed % 2)), strict=True)
    spectrum, x = dtft(" + ".join(texts)), sum(values)
    assert complex(spectrum.expr.subs(OMEGA, 0.7)) == pytest.approx(np.sum(x * np.exp(-0.7j * N)))
    back = inverse_dtft(spectrum.expr)
    assert [complex(back.at(n)) for n in range(-5, 6)] == pytest.approx(x[145:156])
    assert spectrum.verify() and back.verify() and spectrum.render() and back.render()


@pytest.mark.parametrize(
    "text", ["1/(3 - 2cos(omega))", "sin(3omega/2)/sin(omega/2)", "j sin(w)/(2 - e^(j w))"]
)
def test_an_inverse_is_the_integral(text):
    result, grid = inverse_dtft(text), (np.arange(256) + 0.5) * np.pi / 128
    operand = result.problem.operand
    spectrum = sp.lambdify(operand.omega, operand.value)(grid)
    for n in range(-3, 4):
        assert complex(result.at(n)) == pytest.approx(np.mean(spectrum * np.exp(1j * grid * n)), abs=1e-9)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("cos(7pi n/3)", "π δ(ω - π/3) + π δ(ω + π/3)"),
        ("(-1)^n", "2π δ(ω - π)"),
        ("u[n]", "1/(1 - e^(-iω)) + π δ(ω)"),
        ("u[n] - u[n-5]", "sin(5ω/2)/sin(ω/2)"),
        ("(1/3)^|n|", "4/(5 - 3 cos(ω))"),
        ("a^n u[-n-1]", "|a| > 1"),
    ],
)
def test_textbook_pairs(text, shown):
    spectrum = dtft(text)
    assert shown in str(spectrum) and check(spectrum, str(spectrum))
    assert check(inverse_dtft(spectrum), text)


def test_a_length_may_be_a_letter():
    spectrum = dtft("a^n u[n] u[N-1-n]")
    direct = sum(2**n * np.exp(-0.7j * n) for n in range(4))
    assert complex(spectrum.expr.subs({"a": 2, "N": 4, OMEGA: 0.7})) == pytest.approx(direct)
    assert "N ≥ 0" in str(spectrum) and checked_equalities(spectrum)


@pytest.mark.parametrize(
    ("answer", "status"),
    [
        ("1/(1 - e^(-jw)) + pi delta(w - 2pi)", "correct"),
        ("X(e^(jΩ)) = e^(jΩ)/(e^(jΩ) - 1) + π δ(Ω), -π < Ω ≤ π", "correct"),
        ("1/(1 - e^(-jω))", "incorrect"),
        ("1/(1 - e^(-jω)) + 2π δ(ω)", "incorrect"),
        ("1/(1 - e^(jω)) + π δ(ω)", "incorrect"),
        ("1/(1 - e^(-jω)) + sum(π δ(ω - 2π m), m, -oo, oo)", "correct"),
    ],
)
def test_verdicts(answer, status):
    assert check(dtft("u[n]"), answer).status == status


@pytest.mark.parametrize(
    ("function", "text", "cause"),
    [
        (dtft, "2^n u[n]", "grows"),
        (dtft, "0.5^n", "multiply it by u"),
        (dtft, "n", "derivatives"),
        (inverse_dtft, "1/(2 - e^(-j omega/2))", "ratio of polynomials"),
        (inverse_dtft, "z/(z - 1)", "frequency"),
    ],
)
def test_refusals(function, text, cause):
    with pytest.raises(DtsymError, match=cause):
        function(text)
