"""The written forms. Their values are checked against iteration in the solvers' tests."""

import pytest

from dtsym import StateSpace, matrix_power, solve, summation


@pytest.mark.parametrize(
    ("result", "written"),
    [
        (
            lambda: StateSpace("[1 -0.5; 0.5 0]", "[2; -2]").response(1, "[2; -2]"),
            "x(k) = [12 - (4k + 10)·0.5^k; 4 - (4k + 6)·0.5^k],  k ≥ 0",
        ),
        (
            lambda: solve("2y(k+3) + y(k+2) = 7u(k+1) - u(k)", [2, -1, 2], inputs="u(k) = k"),
            "y(k) = 4(-1/2)^k + δ(k) + 2δ(k - 1) + 2k - 3,  k ≥ 0",
        ),
        (lambda: solve("x(k+1) = 1.015 x(k) - 50", [1000]), "x(k) ≈ 3333.33 - 2333.33·1.015^k,"),
        (lambda: summation("j a^(j-1)", "j", 0, "k-1"), "(1 - ka^(k - 1) + (k - 1)a^k)/(1 - a)^2,"),
        (lambda: summation("j^2", "j", 1, "n"), "n·(n + 1)(2n + 1)/6,"),
        (lambda: solve("y(k+1) = (1+r) y(k) + d", "y(0) = p"), "(p + d/r)(1 + r)^k - d/r,"),
        (lambda: solve("a_n = 2a_{n-1}", "a_1 = 3"), "a_n = 3·2^(n - 1),  n ≥ 1"),
        (lambda: solve("y(k+1) = 1.05 y(k) + 10", "y(2020) = 100"), "300·1.05^(k - 2020) - 200,"),
        (lambda: solve("y[n] = y[n-1]/2 + u[n-1000]", "y[0] = 0"), "2 - (1/2)^(n - 1000)"),
        (lambda: solve("y(k+1) = exp(-aT) y(k) + 1 - exp(-aT)", [0]), "y(k) = 1 - e^(-aTk),"),
        (lambda: matrix_power("[1 -0.5; 0.5 0]"), "A^k = 0.5^k·[k + 1, -k; k, 1 - k],"),
        (lambda: matrix_power("[cos(w), -sin(w); sin(w), cos(w)]"), "[cos(wk), -sin(wk); sin(wk), cos(wk)]"),
        (lambda: matrix_power("[-3 1 2; 1 -1 0; 1 0 -2]"), "are the roots of λ^3 + 6λ^2 + 8λ + 2"),
        (lambda: solve("y(k+3) = 2y(k)", [3, 0, 0]), "3·2^(k/3) if k mod 3 = 0"),
        (lambda: solve("y(k+3) = 2y(k)", [3, 1, 1]), "cos(2πk/3)"),
        (lambda: solve("y(k+1) = y(k)/2 + (-3)^k sin(pi k/4)", [0]), "(-3)^k"),
        (
            lambda: StateSpace("[1/2 1; 0 0]", "[1; 0]", "[1 0]").impulse_response(),
            "h(k) = (1/2)^(k - 1)·step(k - 1),",
        ),
    ],
)
def test_an_answer_reads_as_a_lecturer_writes_it(result, written):
    assert written in str(result())


def test_amplitude_and_phase_on_request():
    result = solve("y(k+2) - 2y(k+1) + 2y(k) = 0", [1, 2]).styled(phase=True)
    assert "cos(πk/4 - π/4)" in str(result)
    assert result.verify()


def test_fractions_or_decimals_on_request():
    result = solve("y(k+1) = 0.25 y(k)", [1])
    assert "(1/4)^k" in str(result.styled(decimals=False))
    assert "0.25^k" in str(solve("y(k+1) = y(k)/4", [1]).styled(decimals=True))


def test_new_letters_avoid_the_problems_own():
    text = str(solve("y(k+2) = y(k+1) - 2y(k) + theta", "y(0) = C_1"))
    assert "where φ = " in text
    assert "c·" in text
