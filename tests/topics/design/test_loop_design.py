"""Polynomial design, steady-state errors, margins and the root locus, against NumPy and python-control."""

import numpy as np
import pytest
import sympy as sp

import dtsym as d
from tests.derivations import checked_equalities

control = pytest.importorskip("control")

z = sp.Symbol("z")


def drawn(seed):
    """An integrator with lags, a delay and a zero: its numerator, its denominator and itself."""
    random = np.random.default_rng(seed)
    top = (z + sp.Rational(random.integers(1, 9), 10)) * sp.Rational(random.integers(4, 9), 100)
    bottom = (z - 1) * sp.prod(z - sp.Rational(p, 10) for p in random.integers(0, 7, 1 + seed % 3))
    return coefficients(top), coefficients(bottom), d.TransferFunction(top / bottom)


def coefficients(polynomial):
    return np.array(sp.Poly(polynomial, z).all_coeffs(), dtype=float)


@pytest.mark.parametrize("seed", range(6))
def test_a_controller_has_least_degree_the_wanted_poles_and_unit_gain(seed):
    (B, A, plant), integral = drawn(seed), seed > 2
    controller = plant.place("0.5 ± 0.25i", observer="0.2", integral=integral)
    R, S, T = map(coefficients, (controller.R, controller.S, controller.T))
    closed = np.polyadd(np.polymul(A, R), np.polymul(B, S))
    assert (len(R), R[0]) == (len(A) - 1 + integral, 1) and len(S) <= len(R) == len(T)
    assert np.allclose(closed, np.poly([0.5 + 0.25j, 0.5 - 0.25j, 0.2, *[0] * (len(closed) - 4)]))
    assert np.isclose(B.sum() * T.sum(), closed.sum()) and np.isclose(np.polyval(T, 0.2), 0)
    assert np.isclose(R.sum(), 0) == integral and checked_equalities(controller)


@pytest.mark.parametrize("seed", range(3))
def test_errors_are_those_of_a_simulation(seed):
    B, A, loop = drawn(seed)
    k, sensitivity = np.arange(3000), control.tf(A, np.polyadd(A, B), 1)
    for reference, r in (("step", k**0), ("ramp", k)):
        settled = control.forced_response(sensitivity, k, r).outputs[-1]
        assert np.isclose(float((error := loop.steady_state_error(reference)).expr), settled, atol=1e-6)
        assert error.verify() and checked_equalities(error)
    assert loop.steady_state_error("parabola").expr == sp.oo


def test_an_error_with_a_gain_holds_where_the_loop_is_stable():
    error, (K, T) = d.TransferFunction("K/(z(z - 1))", dt="T").steady_state_error("ramp"), sp.symbols("K T")
    assert (error.expr, error.conditions) == (T / K, [K > 0, K < 1])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(6))
def test_margins_are_those_of_a_peer(seed):
    B, A, loop = drawn(seed)
    found = loop.margins()
    gain, phase, _, at_gain, at_phase, _ = control.stability_margins(control.tf(B, A, 1))
    ours = found.gain, found.phase * 180 / sp.pi, found.phase_crossover, found.gain_crossover
    assert np.allclose(list(map(float, ours)), [gain, phase, at_gain, at_phase], rtol=1e-4)
    assert found.verify() and d.check(found, str(found))


@pytest.mark.filterwarnings("ignore")
def test_margins_of_a_sampled_resonance():
    loop = d.discretize("1/(s(s^2 + s + 2))", 0.5)
    gain, phase, _, _ = control.margin(control.c2d(control.tf(1, [1, 1, 2, 0]), 0.5))
    assert np.allclose(list(map(float, loop.margins().expr)), [gain, np.radians(phase)])


def test_margins_are_exact_where_they_can_be():
    assert d.TransferFunction("1/(z - 1)").margins().expr == sp.Matrix([2, sp.pi / 3])
    assert d.TransferFunction("0.1z/(z - 0.5)").margins().expr == sp.Matrix([sp.oo, sp.oo])
    unstable = d.TransferFunction("1.5/(z(z - 1))").margins()
    assert unstable.gain == sp.Rational(2, 3) and unstable.phase < 0 and "not asymptotically" in str(unstable)


@pytest.mark.parametrize("seed", range(6))
def test_the_locus_has_every_change_that_a_sweep_of_the_gain_finds(seed):
    B, A, loop = drawn(seed)
    locus, gains = loop.root_locus(), np.geomspace(1e-4, 1e5, 400)
    poles = np.array([np.roots(np.polyadd(A, gain * B)) for gain in gains])
    for counted, ours in (
        (abs(poles) > 1, [gain for gain, _ in locus.crossings]),
        (poles.imag > 1e-7, [gain for _, gain in locus.breakaways]),
    ):
        changes = np.flatnonzero(np.diff(counted.sum(axis=1)))
        assert list(changes) == sorted(np.searchsorted(gains, list(map(float, ours))) - 1)
    assert locus.verify() and checked_equalities(locus) and d.check(locus, locus.latex())


def test_the_bode_plot_is_logarithmic_and_the_locus_follows_its_circle():
    pytest.importorskip("matplotlib")
    loop = d.TransferFunction("z/((z - 1)(z - 1/4))")
    assert loop.margins().plot().axes[0].get_xscale() == "log"
    points = np.concatenate([line.get_xydata() @ [1, 1j] for line in loop.root_locus().plot().axes[0].lines])
    off_axis = points[(abs(points.imag) > 0.01) & (abs(points.imag) < 0.9)]
    assert len(off_axis) > 50 and np.allclose(abs(off_axis), 0.5)


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda: d.TransferFunction("z/(z - 2)").place(0), "must delay"),
        (lambda: d.TransferFunction("(z - 1)/z^2").place(0, integral=True), "zero at z = 1"),
        (lambda: d.TransferFunction("3/(z - 1)").steady_state_error(), "not asymptotically stable"),
    ],
)
def test_refusals_name_the_cause(ask, cause):
    with pytest.raises(d.InputError, match=cause):
        ask()


RESULTS = {
    "margins": lambda: d.discretize("1/(s(s+1))", 1).margins(),
    "wide-margins": lambda: d.discretize("(s + 2)/(s^3 + 3s^2 + 4s + 1)", "0.2").margins(),
    "two-points": lambda: d.TransferFunction("(z + 0.5)/((z - 1)(z - 0.4))").root_locus(),
    "locus": lambda: d.TransferFunction("1/(z(z - 1))").root_locus(),
    "controller": lambda: d.TransferFunction("1/(z(z - 1))").place([0, 0.5, 0.5]),
    "error": lambda: d.TransferFunction("0.2/(z - 0.5)").steady_state_error("ramp"),
}


@pytest.mark.parametrize(
    ("name", "answer", "status"),
    [
        ("margins", "GM = 7.58 dB, PM = 30.4 degrees", "correct"),
        ("margins", "The gain margin is 2.39 at w = 1.32 and the phase margin is 30.4°", "correct"),
        ("margins", "GM = 2.39, PM = 45°", "incorrect"),
        ("margins", "GM = 2.39 at w = 0.772, PM = 30.4°", "incorrect"),
        ("margins", "GM = infinite, PM = 30.4°", "incorrect"),
        ("margins", "GM = 2.39", "undecided"),
        ("margins", "GM = 2.39, PM = 30.4", "correct"),
        ("margins", "GM = 2.39, PM = 30.4°, so it is fast", "undecided"),
        ("locus", "breakaway point z = 0.5, K = 0.25; critical gain = 1", "correct"),
        ("locus", "z = 1/2, K_c = 2", "incorrect"),
        ("locus", "no breakaway point, K_c = 1", "incorrect"),
        ("locus", "K_c = 1", "undecided"),
        ("locus", "breakaway point z = 0.5, K = 1", "undecided"),
        ("wide-margins", "GM = 12.3, PM = 104°", "correct"),
        ("wide-margins", "GM = 12.3, PM = 124°", "incorrect"),
        ("two-points", "breakaway points 0.662 and -1.662, critical gains are 1.2 and 5.6", "correct"),
        ("two-points", "breakaway points 0.662 and -1.862, critical gains are 1.2 and 5.6", "incorrect"),
        ("controller", "S = z/4, R = z, T = 0.25z", "correct"),
        ("controller", "R = z, S = z/2, T = z/4", "incorrect"),
        ("controller", "R = z, S = z/4", "undecided"),
        ("controller", "R = 4z, S = z, T = z", "undecided"),
        ("error", "the error is infinite", "correct"),
        ("error", "5/7", "incorrect"),
        ("controller", "R = z, S = z/4, T = 1/4", "undecided"),
        ("controller", "R = z, S = z/4, T = z", "incorrect"),
    ],
)
def test_verdicts(name, answer, status):
    assert d.check(RESULTS[name](), answer).status == status
