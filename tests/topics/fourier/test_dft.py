"""Discrete Fourier transforms against NumPy."""

from random import Random

import numpy as np
import pytest
import sympy as sp

from dtsym.app.checker.entry_points import check
from dtsym.errors import DtsymError
from dtsym.topics.fourier.dft.result import dft, inverse_dft


def numbers(values):
    return [complex(value) for value in values]


@pytest.mark.parametrize("size", [1, 2, 3, 5, 7, 8, 9, 12, 15, 24])
def test_a_list_has_the_values_of_numpy_and_comes_back_exactly(size):
    random = Random(size)
    x = [random.randint(-4, 4) + sp.I * random.randint(0, size % 2) for _ in range(size)]
    assert numbers(dft(x).tolist()) == pytest.approx(np.fft.fft(numbers(x)))
    assert numbers(inverse_dft(x).tolist()) == pytest.approx(np.fft.ifft(numbers(x)))
    assert inverse_dft(dft(x)).tolist() == x


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("(1/2)^n", lambda n, N: 0.5**n),
        ("n^2 + (-1)^n", lambda n, N: n**2 + (-1) ** n),
        ("sin(2 pi n/N) + 2^n", lambda n, N: np.sin(2 * np.pi * n / N) + 2**n),
        ("cos(pi n/2)", lambda n, N: np.cos(np.pi * n / 2)),
        ("u[n-1] - u[n-3] + delta[n-2]", lambda n, N: (1 <= n < 3) + (n == 2)),
        ("cos(2 pi n/N)^2", lambda n, N: np.cos(2 * np.pi * n / N) ** 2),
    ],
)
def test_a_closed_form_holds_for_every_length(text, term):
    result = dft(text, "N")
    for size in (5, 8):
        true = pytest.approx(np.fft.fft([term(n, size) for n in range(size)]), abs=1e-9)
        assert numbers(result.expr.subs({"N": size, "k": k}) for k in range(size)) == true
        assert numbers(result.subs(N=size).tolist()) == true
    assert check(result, str(result))


@pytest.mark.parametrize(
    ("given", "answer", "status"),
    [
        (([1, 1], 4), "[2, 1-j, 0, 1+j]", "correct"),
        (([1, 1], 4), "X[k] = 1 + e^(-j pi k/2), 0 ≤ k ≤ 3", "correct"),
        (([1, 1], 4), "X[1] = 1-j, X[0] = 2, X[2] = 0, X[3] = 1+j", "correct"),
        (([1, 1], 4), "[2, 1+j, 0, 1-j]", "incorrect"),
        (([1, 1], 4), "X[0] = 2", "undecided"),
        (("1", "N"), "N delta[k]", "correct"),
        (("1", "N"), "N", "incorrect"),
        (("n", "N"), "N/(e^(-j 2 pi k/N) - 1)", "undecided"),
    ],
)
def test_verdicts(given, answer, status):
    assert check(dft(*given), answer).status == status


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (("n",), "needs a length"),
        (([1, 2, 3], 2), "3 terms"),
        (([1], 0), "positive"),
        (("1/n", 4), "no value"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises(DtsymError, match=cause):
        dft(*given)
