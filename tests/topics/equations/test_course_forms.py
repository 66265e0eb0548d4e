"""Recurrences as mathematics courses write and work them, against plain iteration."""

import pytest
import sympy as sp

from dtsym import InputError, check, solve
from tests.derivations import checked_equalities
from tests.oracles import Q, assert_terms


@pytest.mark.parametrize(
    ("equation", "terms"),
    [
        ("Δy(k) = 2y(k), y(0) = 1", [1, 3, 9, 27]),
        ("Δ^2 y_n = 1, y_0 = 0, Δy_0 = 1", [0, 1, 3, 6, 10]),
        ("(E^2 - 3E + 2) y_n = 0, y_0 = 0, y_1 = 1", [0, 1, 3, 7, 15]),
        ("(1 - 2L) y_t = 3, y_0 = 0", [0, 3, 9, 21]),
        ("a_n = a_{n-1} + C(n, 2) if n > 0, a_0 = 0", [0, 0, 1, 4, 10]),
    ],
)
def test_operators_and_course_spellings(equation, terms):
    assert_terms(solve(equation), terms)


def test_an_operators_letter_is_a_parameter_beside_a_shift():
    assert solve("(y(k+1) - y(k))/Δ = -y(k), y(0) = 1").at(1) == 1 - sp.Symbol("Delta")
    assert solve("y(k) = L y(k-1), y(0) = 1").at(1) == sp.Symbol("L")


def test_a_sequence_may_share_its_letter_with_a_coefficient():
    ruin = solve("p_k = p p_{k+1} + (1-p) p_{k-1}", "p_0 = 0, p_N = 1")
    assert_terms(ruin, [0, Q(1, 7), Q(3, 7), 1], p="1/3", N=3)
    assert "At the boundaries" in ruin.render()


@pytest.mark.parametrize(
    ("equation", "words"),
    [
        ("T(n) = T(n-1) + lg n", "log2"),
        ("T(n) = T(n-1) + O(1)", "order of growth"),
        ("y(n+1) = y(n) + nCk", "binomial"),
        ("y(k+1) = y(k)/(1 - 0.5z-1)", r"z\^-1"),
        ("Δy(k+1) = 0.5Δy(k) + 1", "difference or a name"),
        ("Fn = Fn-1 + Fn-2", r"F_\{n\} = F_\{n-1\} \+ F_\{n-2\}"),
        ("an+1 = 2an+3", r"a_\{n\+1\} = 2a_\{n\}\+3"),
    ],
)
def test_what_would_be_misread_is_refused(equation, words):
    with pytest.raises(InputError, match=words):
        solve(equation)


def test_the_letters_of_finance():
    assert "imaginary unit" in solve("P(n+1) = (1+i) P(n) - R").render()
    loan = solve("B(n+1) = (1 + APR/12) B(n) - pmt, B(0) = PV")
    assert set(map(str, loan.problem.parameters())) == {"APR", "pmt", "PV"}


@pytest.mark.parametrize(
    ("given", "terms"),
    [("x[n] = [1, -2, 3]", [1, 0, 3, 6]), ("{1, 0, 1}", [1, 2, 5, 10]), ("unit step", [1, 3, 7, 15])],
)
def test_an_input_as_a_list_or_a_word(given, terms):
    assert_terms(solve("y[n] = 2y[n-1] + x[n]", "rest", inputs=given), terms)


def test_a_free_constant_is_the_first_value_that_was_not_given():
    result = solve("y(k+2) - y(k+1) + y(k)/2 = 0", "y(0) = 0")
    assert [result.at(n) for n in range(3)] == [0, sp.Symbol("C"), sp.Symbol("C")]
    assert result.verify()


@pytest.mark.parametrize(
    "equations",
    [
        "a_n = 3a_{n-1} + 2b_{n-1}; b_n = a_{n-1} + 2b_{n-1}; a_0 = 1, b_0 = 2",
        "x(k+1) = x(k) - y(k) + 2^k; y(k+1) = 2x(k) + 4y(k) + 1; x(0) = 1, y(0) = 0",
        "a(n) = a(n-1) + n; b(n) = 2b(n-1) + a(n); a(1) = 1, b(1) = 1",
        "x(k+1) = y(k); y(k+1) = -x(k) + r; x(0) = 1, y(0) = 0",
    ],
)
def test_the_working_of_a_coupled_pair_is_true(equations):
    assert checked_equalities(solve(equations))


def test_a_comb_is_written_by_its_remainders():
    result = solve("y[n] = -y[n-4]/2 + δ[n] + 2δ[n-1]", "rest")
    assert "2(-1/2)^((n - 1)/4)" in str(result)
    assert_terms(result, [1, 2, 0, 0, Q(-1, 2), -1, 0, 0, Q(1, 4)])
    assert check(result, str(result)).status == "correct"


def test_the_standard_form_leads_with_a_positive_term():
    result = solve("D_k = 1 + (D_{k+1} + D_{k-1})/2", "D_0 = 0, D_4 = 0")
    assert "D_{k+1} - 2D_k + D_{k-1} = -2" in result.render()
    assert checked_equalities(result)
