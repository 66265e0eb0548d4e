"""Systems and inputs that are not causal, against direct sums."""

import subprocess
import sys

import numpy as np
import pytest
import sympy as sp

import dtsym as d

N = np.arange(-80, 81)
BOTH = "1/(1 - z^-1/2) - 1/(1 - 2z^-1)"


@pytest.mark.parametrize(
    ("system", "h", "given", "x"),
    [
        (f"{BOTH}, 1/2 < |z| < 2", 0.5 ** abs(N), "step(n)", N >= 0),
        ("1/(1 - z^-1/2)", 0.5**N * (N >= 0), "2^n u[-n]", 2.0**N * (N <= 0)),
        ("1/(1 - z^-1/2)", 0.5**N * (N >= 0), "u[n+2]", N >= -2),
        ("1/(1 - z^-1/2)", 0.5**N * (N >= 0), "{1 if n < 1; 0 otherwise}", N == 0),
        ("1/(1 - z^-1/2)", 0.5**N * (N >= 0), "u[3-n]", (N >= 0) & (N <= 3)),
    ],
)
def test_a_response_against_the_convolution_sum(system, h, given, x):
    result, y = d.TransferFunction(system).response(given), np.convolve(h, x, "same")
    indices = range(-4 if result.start is None else result.start, 6)
    assert [float(result.at(n)) for n in indices] == pytest.approx([y[80 + n] for n in indices])
    assert result.verify() and result.render()


@pytest.mark.parametrize(
    ("system", "is_stable"),
    [
        (f"{BOTH}, 0.6 < |z| < 0.7", True),
        (f"{BOTH}, anticausal", False),
        (f"{BOTH}, |z| > 2", False),
        ("z/(z^2 - z - 1), 0.7 < |z| < 1.5", True),
        ("z/((z - 1)(z - 1/2)), 1/2 < |z| < 1", False),
        (d.z_transform("2^n u[-n]", two_sided=True), True),
    ],
)
def test_the_region_decides_stability(system, is_stable):
    result = d.TransferFunction(system).stability()
    assert result.bibo is is_stable and result.verify()
    assert d.check(result, "stable").status == ("correct" if is_stable else "incorrect")


def test_what_needs_a_causal_system_is_refused():
    system = d.TransferFunction("z/(z - 2), |z| < 2")
    for call in (system.state_space, system.feedback, lambda: system.steady_state("1")):
        with pytest.raises(d.UnsupportedError, match="not causal"):
            call()


def test_a_transfer_function_states_its_kind_and_region_and_reads_back():
    system = d.StateSpace("[1/2 1; 0 -3/4]", "[0; 1]", "[1 0]").transfer_function()
    assert "IIR, with the region of convergence |z| > 3/4" in str(system)
    assert sp.cancel(d.TransferFunction(str(system)).expr - system.expr) == 0
    claims = {"|z| > 3/4, IIR, causal": "correct", "|z| > 1/2": "incorrect", "FIR": "incorrect"}
    assert {c: d.check(system, f"1/((z - 1/2)(z + 3/4)), {c}").status for c in claims} == claims


def test_an_equation_in_q_is_answered_in_q():
    system = d.TransferFunction.from_equation("(q - 0.5) y(k) = u(k)")
    assert str(system).startswith("H(q) = 1/(q - 0.5)") and "z" not in system.render()
    assert system.expr.subs("z", 1) == 2


def test_a_phase_in_arctangents_and_a_group_delay_are_judged():
    result = d.TransferFunction("(z^-1 - 0.5)/(1 - 0.5z^-1)").frequency_response()
    answers = {
        "phase = -w - 2 atan(0.5 sin(w)/(1 - 0.5cos(w)))": "correct",
        "phase = pi - w - 2 atan(0.5 sin(w)/(1 - 0.5cos(w)))": "incorrect",
        "group delay = 0.75/(1.25 - cos(w))": "correct",
        "the group delay is 1": "incorrect",
    }
    assert {answer: d.check(result, answer).status for answer in answers} == answers


def test_the_stability_of_a_transfer_function_does_not_load_the_equations():
    code = (
        "import sys; from dtsym.app.catalogue.building import model;"
        "str(model('stability', system='z/(z - 2)').stability());"
        "print('dtsym.topics.equations.problem' in sys.modules)"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
        == "False\n"
    )


def test_a_pole_at_infinity_is_left_out_of_the_region():
    average = d.TransferFunction("(z + 1 + z^-1)/3")
    assert "not causal. It is FIR, with the region of convergence 0 < |z| < ∞" in str(average)
