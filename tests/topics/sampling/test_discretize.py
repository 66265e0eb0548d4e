from itertools import cycle, product

import control
import mpmath
import numpy as np
import pytest
import sympy as sp
from scipy import signal

from dtsym import (
    ContinuousStateSpace,
    InputError,
    StateSpace,
    TransferFunction,
    UnsupportedError,
    discretize,
    matrix_power,
)
from dtsym.parsing import Reader
from tests.oracles import read
from tests.topics.plants import close, floats, seeded_model

k, z, T = sp.symbols("k z T")
HOLDS, RULES = ["zoh", "foh", "impulse"], ["tustin", "bilinear", "euler", "backward_diff"]
SERVO = ContinuousStateSpace("[0 1; 0 -a]", "[0; 1]", "[1 0]")
FUNCTIONS = [
    ([1], [1, 1, 0]),
    ([2, 1], [1, 2, 5]),
    ([1, 1, 1], [1, 3, 3, 1]),
    ([1, -2], [1, 3, 1, 0]),
    ([10], [1, 12.87, 4.625]),
    ([1, 0, 2], [2, 3, 3, 1]),
    ([1], [1, 0, 3, 0, 1]),
]
POINTS = (2, -3, 1.5 + 1j)


def values(result):
    function = sp.lambdify(z, result.expr, "mpmath")
    with mpmath.workdps(30):
        return [complex(function(mpmath.mpc(point))) for point in POINTS]


@pytest.mark.parametrize(
    ("seed", "method"),
    [*product([0, 5], HOLDS + RULES), *zip([6, 8, 9], cycle(HOLDS)), (6, "foh"), (6, "tustin"), (9, "zoh")],
)
def test_models_agree_with_scipy_and_control(seed, method):
    A, B, C, D = seeded_model(seed, inputs=1 + seed % 2, outputs=1 + seed % 2)
    D = D * 0 if method == "impulse" else D
    result = discretize(ContinuousStateSpace(A, B, C, D), "0.3", method)
    arrays = tuple(floats(matrix).real for matrix in (A, B, C, D))
    by_scipy = signal.cont2discrete(arrays, 0.3, "bilinear" if method == "tustin" else method)[:4]
    by_control = control.sample_system(control.ss(*arrays), 0.3, method)
    assert isinstance(result, StateSpace)
    assert result.dt == sp.Rational(3, 10)
    for name, expected in zip("ABCD", by_scipy, strict=True):
        assert close(floats(getattr(result, name)), expected)
        assert close(floats(getattr(result, name)), getattr(by_control, name))
    if seed in (0, 6):
        assert result.verify()
        assert "matrix" in result.render() or "The rule" in result.render()


@pytest.mark.parametrize(
    ("function", "method"),
    [
        *product(FUNCTIONS[:3], [*HOLDS, "matched"]),
        *zip(FUNCTIONS[3:], ["foh", "impulse", "zoh", "zoh"], strict=True),
        *product(FUNCTIONS[5:], ["matched"]),
        *zip(FUNCTIONS, cycle(RULES)),
    ],
)
def test_functions_agree_with_scipy_and_control(function, method):
    num, den = function
    result = discretize((num, den), "0.3", method)
    assert isinstance(result, TransferFunction)
    if method != "matched":
        top, bottom, _ = signal.cont2discrete((num, den), 0.3, "bilinear" if method == "tustin" else method)
        assert close(values(result), [np.polyval(top[0], p) / np.polyval(bottom, p) for p in POINTS])
    if method != "matched" or den[-1]:  # python-control cannot match the gain of an integrator.
        peer = control.sample_system(control.tf(num, den), 0.3, method)
        assert close(values(result), [peer(point) for point in POINTS])
    assert result.verify()
    assert result.render("latex")


@pytest.mark.parametrize("method", ["zoh", "foh", "impulse", "tustin"])
def test_the_model_and_its_function_of_s_give_the_same_delayed_system(method):
    plant = SERVO.subs(a=2)
    model = discretize(plant, "1/2", method, delay=1)
    function = discretize("e^(-s)/(s(s + 2))", "1/2", method)
    undelayed = values(discretize(plant.transfer_function(), "1/2", method))
    assert close(values(function), [value / p**2 for value, p in zip(undelayed, POINTS, strict=True)])
    assert close(values(model.transfer_function()), values(function))
    assert "The dead time" in model.render()
    assert "The dead time" in function.render()


def test_a_delay_on_several_inputs_shifts_the_response():
    plant = ContinuousStateSpace(*seeded_model(1, inputs=2, outputs=2))
    delayed = discretize(plant, 1, delay=2).step_response()
    assert delayed.at(1).is_zero_matrix
    assert close(floats(delayed.at(5)), floats(plant.step_response().at(3)))


def test_the_course_hold_with_a_singular_matrix():
    held = discretize(ContinuousStateSpace("[0 0; 0 -ln(2)]", "[1; 1]", "[1 1]"), 1)
    assert (sp.diag(1, sp.S.Half), sp.Matrix([1, 1 / (2 * sp.log(2))])) == (held.A, held.B)
    expected = read("1/(z - 1) + 1/(2*log(2))/(z - 1/2)")
    for result in (held.transfer_function(), discretize("1/s + 1/(s + ln(2))", 1)):
        assert sp.cancel(result.expr - expected) == 0
    assert "singular" in held.render()


@pytest.mark.parametrize(
    ("plant", "method", "written"),
    [
        ("1/s^2", "zoh", "T^2·(z + 1)/(2(z - 1)^2)"),
        ("a/(s + a)", "zoh", "(1 - e^(-aT))/(z - e^(-aT))"),
        ("1/(s + a)", "tustin", "T·(z + 1)/((aT + 2)z + aT - 2)"),
        ("1/s", "matched", "T/(z - 1)"),
        ("s/(s + 1)", "matched", "(1 - e^(-T))(z - 1)/(T·(z - e^(-T)))"),
    ],
)
def test_table_entries_are_written_as_tables_have_them(plant, method, written):
    result = discretize(plant, "T", method)
    assert str(result).splitlines()[0] == f"H(z) = {written}"


def test_the_printed_answer_reads_back():
    result = discretize("1/(s(s^2 + 2s + 5))", 1)
    for text in (str(result).splitlines()[0], result.latex()):
        value = Reader().answer(text, "the answer").value
        assert close(floats(value.subs(z, 2)), values(result)[0])


def test_matching_keeps_the_low_frequency_gain_of_an_integrator():
    result = discretize("(s + 3)/(s^2 (s + 2))", "1/10", "matched")
    assert sp.cancel(result.expr * (10 * (z - 1)) ** 2).subs(z, 1).equals(sp.Rational(3, 2))


def test_subs_discretises_again():
    assert sp.Matrix([T**2 / 2, T]) == discretize(SERVO, "T").subs(a=0).B
    assert discretize(SERVO, "T").conditions == [sp.Ne(sp.Symbol("a"), 0)]
    general = discretize("1/(s(s + a))", "T")
    assert sp.cancel(general.subs(a=0, T=2).expr - 2 * (z + 1) / (z - 1) ** 2) == 0
    with pytest.raises(InputError, match="positive"):
        general.subs(T=0)


@pytest.mark.parametrize("A", ["[0 1; -5 -2]", "[0 1; 2 0]", "[0 1; -1 -1]", "[-a 1; 0 -a]", "[0 1; -1 -3]"])
def test_powers_of_the_state_matrix_are_samples_of_the_exponential(A):
    plant = ContinuousStateSpace(A)
    difference = matrix_power(discretize(plant, "T").A).expr - plant.transition().at("k T")
    assert close(floats(difference.subs({k: 3, T: sp.Rational(2, 7), sp.Symbol("a"): 2})), 0)


def test_decimal_poles_and_periods_stay_related_in_later_work():
    plant = ContinuousStateSpace("[-0.37 1; 0 -12.5]", "[0; 1]", "[1 0]")
    for system in (discretize(plant, "0.013"), discretize(plant.transfer_function(), "0.013")):
        response = system.step_response()
        assert close(floats(response.at(40)), floats(plant.step_response().at("0.52")))
        assert response.verify()


def test_two_masses_on_springs():
    plant = ContinuousStateSpace("[0 1 0 0; -2 0 1 0; 0 0 0 1; 1 0 -1 0]", "[0; 0; 0; 1]", "[1 0 0 0]")
    peer = control.c2d(control.tf([1], [1, 0, 3, 0, 1]), 1)
    assert close(values(discretize(plant, 1).transfer_function()), [peer(p) for p in POINTS])


def test_poles_that_sampling_merges_stay_as_hidden_modes():
    result = discretize("1/(s^2 + 1)", "pi")
    assert result.expr == 2 / (z + 1)
    assert "hidden mode" in str(result)
    assert result.stability().verdict == "marginally stable"
    assert discretize("1/(s^2 + 1)^2", "pi").stability().verdict == "unstable"
    assert discretize("1/(s^2 + 1)", "2 pi").expr == 0
    assert -sp.eye(2) == discretize(ContinuousStateSpace("[0 1; -1 0]"), "pi").A


def test_the_sampled_servo_in_a_loop():
    plant = discretize("1/(s(s + 1))", 1)
    assert plant.step_response().expr == k - 1 + sp.exp(-k)
    _, peer = control.step_response(control.feedback(control.c2d(control.tf(1, [1, 1, 0]), 1)), range(6))
    closed = plant.feedback().step_response()
    assert close([floats(closed.at(n)).item() for n in range(6)], peer)
    loop = plant.series("K").feedback().stability()
    assert "2.39" in str(loop)
    assert loop.subs(K="2.39").verdict == "asymptotically stable"
    assert loop.subs(K="2.4").verdict == "unstable"


@pytest.mark.parametrize(
    "plant",
    [
        control.tf([1], [1, 3, 2]),
        signal.lti([1], [1, 3, 2]),
        signal.ZerosPolesGain([], [-1, -2], 1),
        ("1", "(s + 1)(s + 2)"),
        read("1/((s + 1)*(s + 2))"),
        control.ss([[0, 1], [-2, -3]], [[0], [1]], [[1, 0]], 0),
        signal.StateSpace([[0, 1], [-2, -3]], [[0], [1]], [[1, 0]], 0),
    ],
)
def test_every_form_of_a_plant(plant):
    result = TransferFunction(discretize(plant, 1))
    peer = control.c2d(control.tf([1], [1, 3, 2]), 1)
    assert close(values(result), [peer(point) for point in POINTS])


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        (("1/s", 0), InputError, "positive"),
        (("1/s", "-T"), InputError, "positive"),
        (("1/s", True), InputError, "positive"),
        (("1/s", "s"), InputError, "must not depend"),
        (("1/s", 1, "hold"), InputError, "method must be one of"),
        (("1/(z - 1)", 1), InputError, "function of s"),
        (("k/s", 1), InputError, "call a gain K"),
        (("s + 1", 1), InputError, "degree"),
        (("s/(s + 1)", 1, "impulse"), InputError, "lower degree"),
        (("1/sqrt(s)", 1), UnsupportedError, "ratio of polynomials"),
        (("e^(s)/s", 1), InputError, "negative"),
        (("(1 - e^(-s))/s^2", 1), UnsupportedError, "leave out the hold"),
        (("1/(s^3 + 2s^2 + 3s + 1)", "T", "matched"), UnsupportedError, "no simple formula"),
        (("1/(s^2 + 1)", "2 pi", "matched"), InputError, "cannot be matched"),
        (("[1/s, 1/s^2]", 1), UnsupportedError, "one input and one output"),
        ((ContinuousStateSpace("[0 1; 0 0]", "[0; 1]"), 1, "matched"), InputError, "one output"),
        ((ContinuousStateSpace(2, 1), 1, "tustin"), InputError, "infinity"),
        ((ContinuousStateSpace(2, 1, 1, 1), 1, "impulse"), InputError, "D = 0"),
        ((StateSpace(1), 1), InputError, "already discrete"),
        ((control.tf(1, [1, 1], 0.1), 1), InputError, "already discrete"),
    ],
)
def test_refusals(arguments, error, words):
    with pytest.raises(error, match=words):
        discretize(*arguments)


def test_the_control_notation_has_phi_and_gamma():
    page = discretize(ContinuousStateSpace("[0 1; 0 0]", "[0; 1]"), "T").styled(notation="control").render()
    assert "x(k + 1) = Φ x(k) + Γ u(k)" in page
    assert "G =" not in page


def test_a_pasted_plant_is_read():
    assert discretize("tf([1], [1 1 0])", 1).expr == discretize("1/(s^2 + s)", 1).expr


@pytest.mark.parametrize("method", ["zoh", "foh", "impulse", "matched", "tustin", "euler", "backward_diff"])
@pytest.mark.parametrize("plant", ["2/(s + 1)", "e^(-s)/(s (s + 2))", "s/(s^2 + 2s + 2)"])
def test_every_method_ends_in_a_check(plant, method):
    assert discretize(plant, "1/2", method).solution(steps=True).check
