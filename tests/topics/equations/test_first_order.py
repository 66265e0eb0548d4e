"""First-order equations with variable coefficients, and hypergeometric sums, against direct stepping."""

import random

import pytest
import sympy as sp
from sympy import Rational, factorial

import dtsym
from dtsym.parsing import Reader

k, n, j, a, C = sp.symbols("k n j a C")
y = sp.Function("y")


def value(formula, index, letter=k):
    return formula.subs(letter, index).doit()


def assert_steps(result, coefficient, forcing, start, first, count=10):
    for index in range(start, start + count):
        assert sp.simplify(value(result.expr, index) - first) == 0, index
        first = sp.S(coefficient).subs(k, index) * first + sp.S(forcing).subs(k, index)


@pytest.mark.parametrize(
    ("equation", "initial", "written"),
    [
        ("y(k+1) = (k+1) y(k)", "y(0) = 1", "k!"),
        ("y(k) = k y(k-1)", "y(3) = 12", "2·k!"),
        ("y(k+1) = 3^k y(k)", "y(2) = 5", "5·3^((k - 2)(k + 1)/2)"),
        ("y(k+1) = (2k+1) y(k)", "y(0) = 1", "(1/2)^k·(2k)!/k!"),
        ("y(k+1) = (1 - 1/k^2) y(k)", "y(2) = 1", "k/(2(k - 1))"),
        ("y(k+1) = (k^2+2k+2)/(k^2+1) y(k)", "y(0) = 1", "k^2 + 1"),
        ("y(k+1) = y(k) + k k!", "y(0) = 0", "k! - 1"),
        ("y(k+1) = y(k) + 1/((k+1)(k+2))", "y(0) = 0", "k/(k + 1)"),
        ("y(k+1) = (k+a) y(k)", "y(0) = 1", "rising(a, k)"),
        ("y(k) = k y(k-1) + (-1)^k", "y(0) = 1", "k! Σ_{j=0}^{k} (-1)^j/j!"),
    ],
)
def test_the_textbook_form_is_found_and_reads_back(equation, initial, written):
    result = dtsym.solve(equation, initial)
    line = str(result).splitlines()[0]
    assert line.startswith(f"y(k) = {written},")
    read = Reader().answer(line, "answer").value
    assert all(sp.expand(value(read, index) - result.at(index)) == 0 for index in range(3, 7))
    assert result.verify()


COEFFICIENTS = [k + 1, k - 3, 2**k, (k + 1) / (k + 3), 2 + (-1) ** k, 3 * k + 1, k**2 + 1, sp.Abs(k - 4), k]
FORCINGS = [0, 0, 1, k, factorial(k), 2**k, sp.Heaviside(k - 3, 1), 1 / (k + 1)]


@pytest.mark.parametrize("seed", range(16))
def test_random_equations_agree_with_stepping(seed):
    rng = random.Random(seed)
    coefficient, forcing = rng.choice(COEFFICIENTS), rng.choice(FORCINGS)
    start, first = rng.choice([0, 0, 1, 2]), sp.Integer(rng.randint(1, 3))
    result = dtsym.solve(sp.Eq(y(k + 1), coefficient * y(k) + forcing), {y(start): first})
    assert_steps(result, coefficient, forcing, start, first)
    assert "Answer" in result.render()


def test_a_factor_that_reaches_zero_ends_the_sequence():
    result = dtsym.solve("(k+1) y(k+1) = (10-k) y(k)", "y(0) = 1")
    assert [result.expr.subs(k, index) for index in range(14)] == [sp.binomial(10, i) for i in range(14)]


def test_parameters_are_solved_again_where_a_factor_vanishes():
    assert_steps(dtsym.solve("y(k+1) = (k+a) y(k)", "y(0) = 1").subs(a=-2), k - 2, 0, 0, 1)


def test_a_vanishing_leading_coefficient_fixes_one_value_and_frees_the_next():
    result = dtsym.solve("k y(k+1) = (k+2) y(k)")
    assert sp.expand(result.expr - C * k * (k + 1) / 2) == 0
    assert "free constant" in str(result)
    fitted = dtsym.solve("(k-2) y(k+1) = y(k)", "y(0) = 0, y(4) = 2")
    assert [fitted.at(index) for index in range(7)] == [0, 0, 0, 2, 2, 1, Rational(1, 3)]


def test_savings_at_an_unspecified_rate():
    """Course problem 8."""
    alpha, w, y0 = sp.Function("alpha"), sp.Function("w"), sp.Symbol("y0")
    result = dtsym.solve("y(k+1) = (1 + alpha(k)) y(k) + w(k)", "y(0) = y0")
    assert_steps(result, 1 + alpha(k), w(k), 0, y0, count=4)
    assert sp.expand(result.at(2) - ((1 + alpha(1)) * ((1 + alpha(0)) * y0 + w(0)) + w(1))) == 0


def test_a_rising_factorial_carries_an_unspecified_input():
    result = dtsym.solve("y(k+1) = 2(k+a) y(k) + w(k)", "y(1) = 1")
    assert not result.expr.has(sp.Product)
    assert_steps(result, 2 * (k + a), sp.Function("w")(k), 1, 1, count=4)


def test_a_symbolic_start():
    result = dtsym.solve("y(k+1) = (k+1) y(k)", "y(m) = 3")
    assert result.expr == 3 * factorial(k) / factorial(sp.Symbol("m"))


def test_coupled_equations():
    result = dtsym.solve("x(k+1) = (k+1) x(k) + y(k), y(k+1) = (k+2) y(k)", "x(0) = 2, y(0) = 1")
    state = (2, 1)
    for index in range(7):
        assert tuple(result.expr.subs(k, index)) == state
        state = ((index + 1) * state[0] + state[1], (index + 2) * state[1])


def test_a_sum_that_is_left_standing_is_said_to_be():
    assert "no closed form was found for the sum" in str(dtsym.solve("y(k) = k y(k-1) + 1", "y(0) = 1"))


@pytest.mark.parametrize(
    ("equation", "initial", "message"),
    [
        ("y(k+2) = y(k+1) + (k+1) y(k)", "y(0) = 1, y(1) = 1", "order 2.*iterate"),
        ("y(k+1) = y(k)/(k-30)", "y(0) = 1", "undefined at k = 30"),
        ("k y(k+1) = y(k)", "y(0) = 1", "vanishes at k = 0"),
        ("y(k+1) = (k+1) y(k)", "y(0) = 1, y(2) = 3", "contradict"),
        ("y(k+1) = (k - 10^6) y(k)", "y(0) = 1", "limit"),
    ],
)
def test_refusals(equation, initial, message):
    with pytest.raises(dtsym.DtsymError, match=message):
        dtsym.solve(equation, initial)


@pytest.mark.parametrize(
    ("term", "lower"),
    [
        (1 / (j * (j + 1)), 1),
        (j * factorial(j), 0),
        (1 / (j**2 - 1), 2),
        (j * 2**j / factorial(j + 2), 1),
        (sp.binomial(2 * j, j) / 4**j, 0),
    ],
)
def test_hypergeometric_sums(term, lower):
    result = dtsym.summation(term, j, lower, n)
    assert not result.expr.has(sp.Sum)
    for upper in range(lower, 9):
        assert result.expr.subs(n, upper) == sum(term.subs(j, i) for i in range(lower, upper + 1))


def test_sums_without_an_answer_are_refused():
    with pytest.raises(dtsym.UnsupportedError, match="no closed form"):
        dtsym.summation("j^j", "j", 1, "n")
    with pytest.raises(dtsym.InputError, match="undefined at j = 0"):
        dtsym.summation("1/(j(j+1))", "j", 0, "n")


def test_a_rising_factorial_is_typeset_with_a_subscript():
    assert "(a)_{k}" in dtsym.solve("y(k+1) = (k+a) y(k)", "y(0) = 1").latex()
