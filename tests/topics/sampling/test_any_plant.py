"""Plants whose poles have no simple formula, dead times of part of a period, and prewarping."""

import control
import numpy as np
import pytest
import sympy as sp
from scipy import linalg, signal

from dtsym import ContinuousStateSpace, InputError, TransferFunction, UnsupportedError, check, discretize
from dtsym.app.cli.entry import run
from tests.topics.plants import close, floats

z = sp.Symbol("z")
CUBIC = "1/(s^3 + 2s^2 + 3s + 1)"
COMPANION = ContinuousStateSpace("[0 1 0; 0 0 1; -1 -3 -2]", "[0; 0; 1]", "[1 0 0]")
POINT = 1.5 + 1j


def value(result):
    return complex(result.expr.subs(z, sp.Rational(3, 2) + sp.I).evalf(20))


@pytest.mark.parametrize(("seed", "method"), [(1, "zoh"), (2, "foh"), (3, "impulse")])
def test_seeded_models_agree_with_scipy(seed, method):
    random, size = np.random.default_rng(seed), 3 + seed % 2
    A, B, C = (random.integers(-4, 5, shape) for shape in ((size, size), (size, 2), (1, size)))
    result = discretize(ContinuousStateSpace(A, B, C), "0.2", method)
    expected = signal.cont2discrete((A, B, C, np.zeros((1, 2))), 0.2, method)
    assert result.A.has(sp.RootSum)
    for name, matrix in zip("ABCD", expected, strict=False):
        assert close(np.array(getattr(result, name), dtype=float), matrix)
        assert close(getattr(result.to_scipy(), name), matrix)


@pytest.mark.parametrize("method", ["zoh", "foh", "impulse", "matched"])
@pytest.mark.parametrize("den", [[1, 2, 3, 1], [1, 3, 5, 4, 1], [1, 0, 2, 2, 1, 2, 1]])
def test_functions_agree_with_control(den, method):
    result = discretize(([2, 1], den), "0.5", method)
    expected = control.sample_system(control.tf([2, 1], den), 0.5, method)(POINT)
    assert value(result) == pytest.approx(expected, rel=1e-8)
    assert result.to_control()(POINT) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("plant", [CUBIC, COMPANION])
def test_the_answer_is_in_decimals_and_reads_back(plant):
    result = discretize(plant, "0.1")
    assert "30 decimal places" in str(result)
    assert "Exactly" not in result.render()
    assert result.verify()
    assert not result.is_answer(result.expr * (1 + sp.Rational(1, 10**12)))
    assert check(result, str(result))


@pytest.mark.parametrize(
    ("plant", "verdict"),
    [
        (CUBIC, "asymptotically stable"),
        ("1/(s(s^3 + 2s^2 + 3s + 1))", "marginally stable"),
        ("1/(s^2(s^3 + 2s^2 + 3s + 1))", "unstable"),
        ("1/((s^2 + 2)(s^3 + 2s^2 + 3s + 1))", "marginally stable"),
        ("1/(s^6 + 5s^4 + 6s^2 + 1)", "marginally stable"),
        ("1/(s^3 + s^2 + s + 1 + 10^-15)", "unstable"),
        ("1/(s^3 + s^2 + s + 1 - 10^-15)", "asymptotically stable"),
    ],
)
def test_rounding_never_moves_a_pole_across_the_circle(plant, verdict):
    assert discretize(plant, "0.5").stability().verdict == verdict


def test_ranks_and_gains_stay_exact():
    A = sp.diag(*[sp.Matrix([[0, 1, 0], [0, 0, 1], [-1, -3, -2]])] * 2)
    twins = discretize(ContinuousStateSpace(A, "[0; 0; 1; 1; 2; 0]", "[1 0 0 0 0 0]"), "0.1")
    assert twins.controllability().rank == 3
    assert discretize(CUBIC, "0.1").dc_gain().expr == 1
    assert discretize(CUBIC, "0.1").series(-1).feedback().stability().verdict == "marginally stable"


def test_poles_that_seem_to_meet_are_refused():
    with pytest.raises(UnsupportedError, match="seem to meet"):
        discretize("1/((s^2 + 1)(s^3 + 2s^2 + 3s + 1))", "pi")


def test_a_loop_keeps_the_precision_and_agrees_with_control():
    loop = TransferFunction("2(z - 0.9)/(z - 0.5)").series(discretize(CUBIC, "0.1")).feedback()
    plant = control.sample_system(control.tf(1, [1, 2, 3, 1]), 0.1)
    peer = control.feedback(control.tf([2, -1.8], [1, -0.5], 0.1) * plant)
    response = loop.step_response()
    assert float(response.at(20)) == pytest.approx(control.step_response(peer, 2).outputs[20])
    assert "30 decimal places" in str(response)
    assert "Exactly" not in str(response)


def test_a_symbolic_period_gives_sums_over_the_roots():
    general = discretize(CUBIC, "T")
    assert "Σ" in general.render()
    assert value(general.subs(T="0.1")) == pytest.approx(
        complex(general.expr.subs({z: POINT, "T": 0.1}).evalf())
    )
    assert close(
        floats(discretize(COMPANION, "T").A.subs("T", 1)), linalg.expm([[0, 1, 0], [0, 0, 1], [-1, -3, -2]])
    )
    for system in (general, discretize(COMPANION, "T")):
        with pytest.raises(UnsupportedError, match="needs numbers"):
            system.zeros()


@pytest.mark.parametrize("method", ["zoh", "foh", "impulse"])
@pytest.mark.parametrize("den", [[1, 2], [1, 1, 0], [1, 2, 5], [1, 2, 3, 1]])
def test_a_dead_time_of_part_of_a_period_agrees_with_a_finer_grid(den, method):
    """The dead time 0.7 is seven steps of a grid on which the period 0.5 is five."""
    result, grid = discretize(([2], den), "0.5", method, delay="0.7"), np.arange(41) / 10
    if method == "impulse":
        inputs, fine = np.eye(9)[0], 0.5 * signal.impulse(([2], den), T=grid)[1]
    else:
        power = int(method == "foh")
        inputs, fine = grid[::5] ** power, signal.lsim(([2], den), grid**power, grid)[1]
    found = control.forced_response(result.to_control(), U=inputs).outputs
    assert np.allclose(found, np.concatenate([np.zeros(7), fine])[:41:5])
    assert result.verify()


@pytest.mark.parametrize("delay", ["0.2", "1.3"])
@pytest.mark.parametrize("plant", [COMPANION, ContinuousStateSpace("[0 1; 0 -1]", "[0; 1]", "[1 0]", 2)])
def test_a_delayed_model_has_the_delayed_function(plant, delay):
    model, function = (discretize(each, "0.5", delay=delay) for each in (plant, plant.transfer_function()))
    assert model.to_control()(POINT) == pytest.approx(value(function))


def test_a_symbolic_dead_time_is_taken_within_one_period():
    h, tau = sp.symbols("h tau")
    result = discretize(ContinuousStateSpace("[0 1; 0 0]", "[0; 1]"), "h", delay="tau")
    assert (result.B - sp.Matrix([(h - tau) ** 2 / 2, h - tau, 1])).expand().is_zero_matrix
    assert "0 < τ ≤ h" in str(result)


@pytest.mark.parametrize(("period", "frequency"), [("0.1", "3"), ("0.001", "100pi")])
def test_prewarping_agrees_with_control(period, frequency):
    peer, w = control.ss(control.tf([1, 2], [1, 2, 5])), 3 if frequency == "3" else 100 * np.pi
    expected = control.sample_system(peer, float(period), "tustin", prewarp_frequency=w)
    model, function = (
        discretize(plant, period, "tustin", prewarp_frequency=frequency)
        for plant in (peer, ([1, 2], [1, 2, 5]))
    )
    assert all(close(floats(getattr(model, name)), getattr(expected, name)) for name in "ABCD")
    assert value(function) == pytest.approx(expected(POINT))
    assert all(each.verify() and "tan" in each.render() for each in (model, function))


@pytest.mark.parametrize(
    ("method", "frequency"), [("zoh", 1), ("tustin", 0), ("tustin", 40), ("tustin", "s")]
)
def test_a_wrong_prewarping_is_refused(method, frequency):
    with pytest.raises(InputError, match="prewarping"):
        discretize("1/s", "0.1", method, prewarp_frequency=frequency)


def test_a_command_on_a_system_chooses_the_method(capsys):
    run(["poles", "1/(s + 1)", "--period", "1", "--sampling", "tustin"])
    assert "1/3" in capsys.readouterr().out
    assert run(["poles", "1/(z + 1)", "--sampling", "tustin"])
    assert "give its sampling period" in capsys.readouterr().err


@pytest.mark.parametrize("peer", [control.ss(-1, 2, 3, 0), control.tf(6, [1, 1]), signal.lti([], [-1], 6)])
def test_a_continuous_model_from_a_peer(peer):
    assert ContinuousStateSpace(peer).transfer_function().expr == 6 / (sp.Symbol("s") + 1)


def test_a_discrete_peer_is_not_a_continuous_model():
    with pytest.raises(InputError, match="discrete time"):
        ContinuousStateSpace(control.ss(-1, 2, 3, 0, 0.1))


def test_placement_and_ranks_for_a_plant_with_two_complex_pairs():
    A, B = [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [-5, -7, -8, -3]], [[0], [0], [0], [1]]
    system, poles = discretize(ContinuousStateSpace(A, B), "0.1"), [0.5, 0.6, 0.7, 0.8]
    peer = control.sample_system(control.ss(A, B, np.eye(4), 0), 0.1)
    assert close(floats(system.place(poles).expr), control.place(peer.A, peer.B, poles))
    assert system.controllability().rank == 4
    assert "decimal places" not in str(system.poles())


def test_an_exact_pole_is_not_called_wrong_for_the_rounding():
    poles = discretize("1/((s + 1)(s^3 + 2s^2 + 3s + 1))", "0.1").poles()
    assert check(poles, "e^(-0.1), 0.9579, 0.9166 + 0.1205i, 0.9166 - 0.1205i").status != "incorrect"
    assert check(poles, "e^(-0.2), 0.9579, 0.9166 + 0.1205i, 0.9166 - 0.1205i").status == "incorrect"


@pytest.mark.parametrize(
    ("method", "delay"),
    [
        ("foh", "0.2"),
        ("foh", "0.7"),
        ("impulse", "0.7"),
        ("tustin", "0.7"),
        ("euler", "0.2"),
        ("matched", "0.2"),
    ],
)
def test_every_method_delays_a_model_as_it_does_its_function(method, delay):
    plant = ContinuousStateSpace("[0 1; 0 -1]", "[0; 1]", "[1 0]", 0 if method == "impulse" else 2)
    model, function = (discretize(p, "0.5", method, delay=delay) for p in (plant, plant.transfer_function()))
    assert model.to_control()(POINT) == pytest.approx(value(function))
    assert all(each.verify() and "dead time" in each.render() for each in (model, function))


def test_a_rule_interpolates_the_delayed_input():
    result = discretize("e^(-0.7s)/(s + 1)", "0.5", "tustin")
    undelayed = control.sample_system(control.tf(1, [1, 1]), 0.5, "tustin")(POINT)
    assert value(result) == pytest.approx(undelayed * (0.6 / POINT + 0.4 / POINT**2))
    assert "interpolated" in str(result)


def test_matching_a_model_keeps_its_hidden_modes():
    result = discretize(ContinuousStateSpace("[1 0; 0 -2]", "[0; 1]", "[1 1]"), "0.5", "matched")
    expected = control.sample_system(control.tf(1, [1, 2]), 0.5, "matched")
    assert result.to_control()(POINT) == pytest.approx(expected(POINT))
    assert (result.stability().verdict, result.stability().bibo) == ("unstable", True)


@pytest.mark.parametrize(
    ("den", "verdict"),
    [
        ([1, 2, 3, 1], "asymptotically stable"),
        ([1, 2, 3, 1, 0], "marginally stable"),
        ([1, 1, 1, 3], "unstable"),
    ],
)
def test_poles_and_stability_need_no_period(den, verdict):
    system = discretize(([1], den), "h")
    stability, poles = system.stability(), system.poles()
    assert stability.verdict == stability.subs(h="0.3").verdict == verdict
    assert check(stability, f"{verdict} for h > 0")
    assert "Re(s)" in stability.render()
    found = [complex(pole.subs("h", 0.3).n(10)) for pole in poles]
    assert np.allclose(np.poly(found), np.poly(np.exp(0.3 * np.roots(den))))


def test_poles_in_the_period_are_judged_by_their_exponents():
    poles, pair = discretize(CUBIC, "h").poles(), "e^((-0.785 + 1.31i)h), e^((-0.785 - 1.31i)h)"
    assert check(poles, f"e^(-0.430h), {pair}", digits=3)
    assert check(poles, f"e^(-0.530h), {pair}", digits=3).status == "incorrect"


def test_a_rounded_pole_is_cancelled_by_its_exact_self():
    plant = discretize("1/((s - 1)(s^3 + 2s^2 + 3s + 1))", "0.5")
    assert plant.series("(z - exp(0.5))/z").stability().bibo


def test_an_input_at_a_rounded_pole_resonates():
    response = discretize("1/((s + 1)(s^3 + 2s^2 + 3s + 1))", "0.5").response("exp(-0.5k)")
    peer = control.sample_system(control.tf(1, np.polymul([1, 1], [1, 2, 3, 1])), 0.5)
    expected = control.forced_response(peer, U=np.exp(-0.5 * np.arange(9))).outputs[8]
    assert float(response.at(8)) == pytest.approx(expected)
    assert "10^" not in str(response)


def test_a_fixed_mode_may_be_kept_by_its_exact_value():
    A = sp.diag(sp.Matrix([[0, 1, 0], [0, 0, 1], [-1, -3, -2]]), -1)
    system = discretize(ContinuousStateSpace(A, "[0; 0; 1; 0]"), "0.1")
    gain, peer = floats(system.place("s = -2, -3, -4, -1").expr), system.to_control()
    assert np.allclose(np.poly(peer.A - peer.B @ gain), np.poly(np.exp([-0.1, -0.2, -0.3, -0.4])))


def test_inexact_values_are_floats_and_read_back():
    loop = discretize(CUBIC, "0.5").feedback()
    response = loop.step_response()
    assert response.at(3).is_Float
    assert float(response.expr.subs("k", 3)) == pytest.approx(float(response.at(3)))
    assert loop.dc_gain().expr == sp.S.Half
    assert len(str(loop.expr)) < 300
    assert len(str(loop.equation().expr)) < 500
    margins, locus = discretize(CUBIC, "0.5").margins(), discretize(CUBIC, "0.5").root_locus()
    assert all(each.is_Float for each in (margins.gain, margins.phase_crossover, *locus.crossings[0]))
    gain = discretize(COMPANION, "0.1").place("deadbeat")
    assert check(gain, str(gain))


def test_a_loop_round_a_sampled_plant_is_worked_in_decimals():
    error = discretize("1/(s(s + 1))", 1).steady_state_error("ramp")
    assert "0.3679" in str(error.steps)
    assert "e^(-1)" not in str(error.steps)
    assert "e^(-1)" in str(error.styled(decimals=False).steps)


def test_a_range_of_gains_round_a_rounded_plant_is_in_floats():
    stability = TransferFunction("K", dt="0.1").series(discretize(CUBIC, "0.1")).feedback().stability()
    low, high = stability.region.args[:2]
    peer = control.c2d(control.tf([1], [1, 2, 3, 1]), 0.1)
    assert (low, high.is_Float) == (-1, True)
    assert max(abs(control.feedback(float(high) * peer).poles())) == pytest.approx(1, abs=1e-9)
    assert len(str(stability.expr)) < 400
    assert [bool(stability.expr.subs("K", high + step)) for step in (-0.01, 0.01)] == [True, False]
    assert stability.verify()
    assert check(stability, stability.expr)


@pytest.mark.parametrize(
    ("arguments", "note"),
    [
        (["1/(s + 1)", "-T", "1"], "IIR, with the region of convergence |z| > e^(-1)"),
        (["exp(-2s)", "-T", "1"], "FIR, with the region of convergence |z| > 0"),
        ([CUBIC, "-T", "0.1"], "IIR, with the region of convergence |z| > 0.9579"),
        ([CUBIC, "-T", "h"], "IIR, and its region of convergence lies outside its largest pole"),
        (["1/(s^2 + a s + b)", "-T", "h"], "lies outside its largest pole"),
        (["-A", "[-1]", "-B", "[1]", "-C", "[1]", "-T", "1", "--notation", "dsp"], "IIR"),
    ],
)
def test_a_sampled_transfer_function_states_its_region_once(arguments, note, capsys):
    assert run(["tf", *arguments]) == 0
    assert " ".join(capsys.readouterr().out.split()).count(note) == 1
