"""The worked examples against the course's own answers."""

from functools import cache

import pytest
import sympy as sp

from dtsym.app.sheets.sheet_file import read_sheet
from tests.derivations import checked_equalities
from tests.oracles import Q, is_close, k, read, states
from tests.worked_examples.refresh import SHEETS

SOLVED = {(int(path.name[:2]), entry.name): entry for path in SHEETS for entry in read_sheet(path).entries}
POINT = dict(
    zip(sp.symbols("alpha a lambda_1 lambda_2 T t z"), read("(3/7, 2/9, 1/3, -2, 1/5, 3/4, 11)"), strict=True)
)
HELD = "1/(z - 1) + 1/(2*log(2))/(z - 1/2)"
THIRD = "(100*z**3 - 10*z**2 + 48*z - 34)/(100*z**3 - 180*z**2 + 121*z - 41)"
DIAGONAL = "(1 + 2*(1/2)**(k - 1) + 3*(-1)**(k - 1))*step(k - 1)"
EXPONENTIAL = (
    "[[2*exp(-t) - exp(-2*t), exp(-t) - exp(-2*t)], [2*exp(-2*t) - 2*exp(-t), 2*exp(-2*t) - exp(-t)]]"
)


@cache
def result(number, name):
    return SOLVED[number, name].solve()


@pytest.mark.parametrize(
    ("number", "name", "formula"),
    [
        (2, "geometric", "(1 - alpha**k)/(1 - alpha)"),
        (2, "derivative", "(1 - k*alpha**(k - 1) + (k - 1)*alpha**k)/(1 - alpha)**2"),
        (3, "state", "[k*lambda_1**(k - 1), (lambda_2**k - lambda_1**k)/(lambda_2 - lambda_1)]"),
        (4, "state", "[12 - (4*k + 10)/2**k, 4 - (4*k + 6)/2**k]"),
        (5, "transition", "[[2**-k, 2*2**-k - 2*delta(k)], [0, delta(k)]]"),
        (5, "impulse", "(1/2)**(k - 1)*step(k - 1)"),
        (6, "power", "[[1, 0, 0], [0, 2**-k, 0], [0, 0, (-1)**k]]"),
        (6, "power-by-z", "[[1, 0, 0], [0, 2**-k, 0], [0, 0, (-1)**k]]"),
        (6, "transfer", "1/(z - 1) + 2/(z - 1/2) + 3/(z + 1)"),
        (6, "impulse", DIAGONAL),
        (6, "impulse-by-z", DIAGONAL),
        (9, "impulse", "(1 - a)*a**k"),
        (10, "ramp", "4*(-1/2)**k + delta(k) + 2*delta(k - 1) + 2*k - 3"),
        (11, "shift", "(k - 2)*step(k - 2)"),
        (11, "difference", "delta(k)"),
        (11, "running-sum", "k + 1"),
        (11, "polynomial", "2**k - 1"),
        (14, "back", THIRD),
        (17, "exponential", "[[1, 0], [0, 2**-t]]"),
        (17, "through-state-space", HELD),
        (17, "directly", HELD),
        (18, "exponential", EXPONENTIAL),
        (18, "by-laplace", EXPONENTIAL),
        (18, "response", "1/2 + exp(-t) - exp(-2*t)/2"),
        (19, "samples", "(1 - cos(2*pi*k*T))/2"),
        (22, "rank-deficient", "[3/4, 0]"),
        (22, "consistent", "[1, -2]"),
        (24, "plant", "(exp(-1)*z + 1 - 2*exp(-1))/((z - 1)*(z - exp(-1)))"),
    ],
)
def test_a_formula_is_the_courses(number, name, formula):
    got, want = result(number, name).expr.subs(POINT), read(formula).subs(POINT)
    assert all(is_close(got.subs(k, n), want.subs(k, n)) for n in range(6))


@pytest.mark.parametrize(("number", "name"), SOLVED)
def test_every_answer_verifies(number, name):
    assert result(number, name).verify()


@pytest.mark.parametrize("key", [(2, "derivative"), (3, "state"), (4, "state"), (7, "properties")])
def test_the_derivations_equalities_hold(key):
    assert checked_equalities(result(*key)) > 0


def test_the_loan():
    loan = result(1, "balance")
    assert (round(float(loan.at(10)), 2), loan.first_index("<=", 0)) == (625.40, 24)
    general = result(1, "general").subs({"lambda": 1.015, "beta": -1, "gamma": 50, "x_0": 1000})
    assert general.at(10) == loan.at(10)


def test_the_second_order_smoother():
    assert result(5, "free").state.at(3) == sp.Matrix([3, 0])
    assert result(5, "convolution").at(1) == read("x_1(0)/2 + x_2(0) + u(0)")
    assert sp.diag(Q(1, 2), 0) == result(5, "modal").A
    assert result(5, "stability").verdict == "asymptotically stable"


def test_the_transition_matrix():
    phi = result(7, "properties").at
    assert (phi(0), phi(2) * phi(3), phi(-2)) == (sp.eye(2), phi(5), phi(2).inv())
    assert result(7, "late-start").subs(k_0=4).at(6) == phi(2) * sp.ones(2, 1)


def test_savings_and_smoothing_with_unspecified_inputs():
    for name, rate in (("fixed-rate", "alpha"), ("varying-rate", "alpha({})")):
        expected = read(f"((1 + {rate.format(0)})*y_0 + d(0))*(1 + {rate.format(1)}) + d(1)")
        assert sp.expand(result(8, name).at(2) - expected) == 0
    assert sp.expand(result(9, "convolution").at(1) - read("(1 - a)*(a*u(0) + u(1))")) == 0


def test_realisations_and_equations():
    companion = result(12, "realisation")
    assert (companion.A[2, :] * 16, companion.B * 16) == (sp.Matrix([[1, -8, 20]]), sp.Matrix([0, 0, 1]))
    assert sp.Matrix([[2, -7, 5]]) == companion.C
    assert "y(k + 2) - 1.5y(k + 1) + 0.5y(k) = 2u(k + 2) - u(k + 1) - 5u(k)" in str(result(13, "equation"))
    third = result(14, "realisation")
    assert (list(third.C), list(third.D)) == ([7, -73, 170], [1])


def test_poles_zeros_and_stability():
    assert set(result(14, "poles")) == set(read("(1, 0.4 + 0.5*I, 0.4 - 0.5*I)"))
    assert set(result(14, "zeros")) == set(read("(0.5, -0.2 + 0.8*I, -0.2 - 0.8*I)"))
    assert sp.cancel(result(15, "transfer").expr - read("(b_2*z**2 + b_1*z)/(z**2 - a_1*z - a_0)")) == 0
    verdicts = [
        result(*key).verdict for key in ((14, "stability"), (16, "simple"), (16, "block"), (16, "modes"))
    ]
    assert verdicts == ["marginally stable", "marginally stable", "unstable", "unstable"]
    assert round(float(result(24, "gain").region.end), 2) == 2.39


def test_sampling_and_interpolation():
    held = result(17, "state-space")
    assert sp.diag(1, Q(1, 2)) == held.A and is_close(held.B, read("[1, 1/(2*log(2))]"))
    for kernel in ("step", "linear", "sinc"):
        assert all(is_close(result(19, kernel).at(n), sp.cos(sp.pi * n / 8)) for n in range(-4, 4))


def test_time_varying_and_nonlinear_models():
    A = read("[[k + 1, 1], [0, 1]]")
    assert result(20, "transition").at(3) == A.subs(k, 2) * A.subs(k, 1) * A.subs(k, 0)
    x0, u = result(21, "unique").expr, read("delta(k) - delta(k - 1)")
    path = states(sp.Matrix([[1, 1], [0, 1]]), sp.Matrix([0, 1]), u, x0, count=2)
    assert [x[0] + n * x[1] for n, x in enumerate(path)] == [1, 6, 10]
    assert list(result(23, "stepping").at(2)) == [Q(5, 4) * (1 - Q(5, 4)) + Q(1, 2), Q(3, 16) ** 2]
