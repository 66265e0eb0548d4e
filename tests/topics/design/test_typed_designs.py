"""Wanted poles and answers, as courses write them."""

import control
import numpy as np
import pytest

from dtsym import InputError, StateSpace, TransferFunction, check, discretize
from dtsym.app.cli.entry import run
from tests.topics.plants import close, floats

A, B = [[1, 0.1], [0, 0.8]], [[0.005], [0.1]]
MOTOR = StateSpace(A, B, "[1 0]", dt="0.1")
PAIR = np.exp(0.1 * np.roots([1, 4, 16]))


@pytest.mark.parametrize(
    ("text", "poles"),
    [
        ("zeta = 0.5, wn = 4", PAIR),
        ("ω_n = 4, ζ = 0.5", PAIR),
        ("s^2 + 4s + 16 = 0", PAIR),
        ("s_{1,2} = -1 ± j", np.exp([-0.1 + 0.1j, -0.1 - 0.1j])),
        ("p1 = 0.5, p2 = 0.2", [0.5, 0.2]),
        ("0.5 (double)", [0.5, 0.5]),
        ("z^2 - z = 0", [0, 1]),
        ("q^2 - 0.7q + 0.1", [0.5, 0.2]),
        ("1 - 0.7z^-1 + 0.1z^-2", [0.5, 0.2]),
        ("z = 0.5 and z = 0.2", [0.5, 0.2]),
    ],
)
def test_wanted_poles(text, poles):
    gain = MOTOR.place(text)
    assert close(floats(gain.expr).ravel(), np.ravel(control.acker(A, B, poles)))
    assert not gain.problem.parameters()
    assert gain.steps


@pytest.mark.parametrize("text", ["ts = 2, Mp = 0.1", "zeta = 0.5", "zeta = 0.5, wn = 4, 0.1"])
def test_other_named_values_are_no_poles(text):
    with pytest.raises(InputError, match="zeta = "):
        MOTOR.place(text)


RESULTS = {
    "gain": lambda: MOTOR.place("0.5 ± 0.5i"),
    "error": lambda: discretize("2/(s(s + 1))", 1).steady_state_error("ramp"),
    "rst": lambda: TransferFunction("1/(z - 2)").place("1/2", integral=True),
    "lyapunov": lambda: StateSpace("[0 1; -0.5 -1]").lyapunov(),
    "margins": lambda: discretize("1/(s(s + 1))", 1).margins(),
}


@pytest.mark.parametrize(
    ("kind", "answer", "status"),
    [
        ("gain", "u = -500/11 x1 - 63/11 x2", "correct"),
        ("gain", "u(k) = [500/11 63/11] x(k)", "incorrect"),
        ("error", "Kv = 2, e_ss = 0.5", "correct"),
        ("error", "Kv = 2", "undecided"),
        ("error", "Kv = 0.5", "incorrect"),
        ("rst", "R = 1 - z^-1, S = 2.5 - 2z^-1, T = 0.5", "correct"),
        ("lyapunov", "p11 = 2.2, p12 = 1.6, p22 = 4.8", "correct"),
        ("lyapunov", "p11 = 2.2, p12 = 1.7, p22 = 4.8", "incorrect"),
        ("margins", "Gm = 2.39 (7.58 dB) at 1.32 rad/s, phase margin 30.4 degrees", "correct"),
        ("margins", "Gm = 2.39 at 1.62 rad/s, Pm = 30.4°", "incorrect"),
    ],
)
def test_answers(kind, answer, status):
    assert check(RESULTS[kind](), answer).status == status


@pytest.mark.parametrize(
    ("arguments", "answer"),
    [
        (["error", "0.5/(z - 1)", "--period", "0.1", "--reference", "ramp"], "e_ss = 0.2"),
        (["place", "-A", "1", "-B", "1", "--dt", "1", "--poles", "s = -ln(2)"], "K = 1/2"),
    ],
)
def test_a_discrete_system_takes_its_period_from_the_command(arguments, answer, capsys):
    assert run(arguments) == 0
    assert answer in capsys.readouterr().out
