import random

import control
import numpy as np
import pytest
import sympy as sp
from scipy import signal

import dtsym
from dtsym import StateSpace, TransferFunction, check
from dtsym.parsing import Reader

z, k, a, K, omega = sp.symbols("z k a K omega")
HALF = sp.S.Half
THIRD = TransferFunction([100, -10, 48, -34], [100, -180, 121, -41])
SQUARE = TransferFunction("[1/(z-1), 2/(z-1/2); z/(z-1), 1/z]")


def same(first, second):
    return all(sp.cancel(entry) == 0 for entry in sp.Matrix([first]) - sp.Matrix([second]))


def random_coefficients(seed):
    generator = random.Random(seed)
    order = generator.randint(1, 4)
    top = [
        generator.choice([-2, 1, 3]),
        *(generator.randint(-2, 2) for _ in range(generator.randint(0, order))),
    ]
    return top, [generator.randint(2, 4), *(generator.randint(-2, 2) for _ in range(order))]


def test_the_adjugate_formula():
    model = StateSpace("[-0.5 1.5; -1 2]", "[2; 0]", "[1 1]", "2")
    assert str(model.transfer_function()).splitlines()[0] == "H(z) = (2z^2 - z - 5)/(z^2 - 1.5z + 0.5)"
    assert str(model.equation()) == "y(k + 2) - 1.5y(k + 1) + 0.5y(k) = 2u(k + 2) - u(k + 1) - 5u(k)"
    assert "adj(zI - A)" in str(model.transfer_function().steps)
    assert same(TransferFunction.from_equation(model.equation().expr).expr, model.transfer_function().expr)


def test_poles_zeros_and_gain():
    assert THIRD.poles() == [0.4 - 0.5j, 1, 0.4 + 0.5j]
    assert THIRD.zeros() == {HALF, (-1 + 4 * sp.I) / 5, (-1 - 4 * sp.I) / 5}
    assert THIRD.poles() != [1, 1, 1] and 1 in THIRD.poles() and 2 not in THIRD.poles()
    repeated = TransferFunction("3(z+1)/(2z(z-1/2)^2)")
    assert list(repeated.poles()) == [HALF, HALF, 0] and len(repeated.poles()) == 3
    assert repeated.poles() == {0, HALF} and repeated.poles() != [0, HALF]
    assert repeated.gain == sp.Rational(3, 2)
    assert str(TransferFunction("1/z").zeros()) == "There are no zeros."
    assert str(THIRD.poles().styled(decimals=True)) == "z = 1, 0.4 + 0.5i, 0.4 - 0.5i"


@pytest.mark.parametrize("bottom", [[1, 0, -1, -1], [1, 0, sp.exp(-1), 1], [1, 0, 0, 0, 0, -1]])
def test_poles_with_no_tidy_formula(bottom):
    found = [complex(pole) for pole in TransferFunction([1], bottom).poles()]
    assert np.allclose(np.poly(found), [float(c) for c in bottom])


def test_symbolic_second_order():
    H = TransferFunction.from_equation("y(k+2) - a1 y(k+1) - a0 y(k) = b2 u(k+2) + b1 u(k+1)")
    a0, a1, b1, b2 = sp.symbols("a0 a1 b1 b2")
    assert same(H.expr, (b2 * z**2 + b1 * z) / (z**2 - a1 * z - a0))
    assert H.zeros() == [0, -b1 / b2]
    assert H.poles() == [(a1 + sign * sp.sqrt(a1**2 + 4 * a0)) / 2 for sign in (1, -1)]
    assert H.zeros().subs(b2=0) == [0]


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("y[n] - 0.5y[n-1] = x[n] + 2x[n-2]", (z**2 + 2) / (z**2 - z / 2)),
        ("(Z^2 - 1) y(k) = (Z + 2) u(k)", (z + 2) / (z**2 - 1)),
        ("(Z^2 - 1) y = (Z + 2) u", (z + 2) / (z**2 - 1)),
        ("u(k) = x(k+1) - a x(k)", 1 / (z - a)),
        ("y(k+1) = y(k) + u(k) - d(k+1)", sp.Matrix([[1 / (z - 1), -z / (z - 1)]])),
    ],
)
def test_equations(equation, expected):
    H = TransferFunction.from_equation(equation)
    assert same(H.expr, expected) and H.verify() and H.equation().verify()
    assert same(TransferFunction.from_equation(str(H.equation())).expr, expected)


def test_hidden_modes():
    assert StateSpace("[1/2 1; 0 0]", "[1; 0]", "[1 0]").transfer_function().hidden_modes == [0]
    assert TransferFunction([1, -1], [1, -1.5, 0.5]).hidden_modes == [1]
    assert TransferFunction("(1 + z^-1)/(1 - z^-1/2)").hidden_modes == []
    assert TransferFunction("(z - a)/(z^2 - 1)").subs(a=1).hidden_modes == [1]
    assert (TransferFunction("1/(z-2)") * "(z-2)/z").feedback().hidden_modes == [2]
    assert sp.Ne(a, 1) in TransferFunction("(z - a)/(z^2 - 1)").poles().conditions


def test_connections():
    G, g = TransferFunction("(z+1)/(z(z-1))"), (z + 1) / (z * (z - 1))
    pairs = [
        (2 * G, 2 * g),
        (K * G, K * g),
        (np.float64(0.5) * G, g / 2),
        (G * "1/z", g / z),
        (1 - G, 1 - g),
        (K + G, K + g),
        (G - "a", g - a),
        (-G, -g),
        (G.feedback(), g / (1 + g)),
        (G.feedback("K/z", sign=1), g / (1 - K * g / z)),
        (G.parallel(StateSpace("1/2", 1, 1)), g + 1 / (z - HALF)),
        (SQUARE * "[1; z^-1]", SQUARE.expr * sp.Matrix([1, 1 / z])),
        (SQUARE.feedback(2), (sp.eye(2) + 2 * SQUARE.expr).inv() * SQUARE.expr),
    ]
    for result, expected in pairs:
        assert same(result.expr, expected) and result.verify() and result.render("tex")
    assert same((K * G).feedback().subs(K=1).expr, g / (1 + g))
    assert (TransferFunction("1/z", dt=0.1) * G).dt == sp.Rational(1, 10)


@pytest.mark.parametrize("seed", range(4))
def test_responses_against_scipy(seed):
    top, bottom = random_coefficients(seed)
    H, padded, times = TransferFunction(top, bottom), [0] * (len(bottom) - len(top)) + top, np.arange(8)
    results = [
        (H.impulse_response(), times == 0),
        (H.step_response(), times >= 0),
        (H.response("k(-1)^k"), times * (-1) ** times),
    ]
    for result, inputs in results:
        expected = signal.lfilter(padded, bottom, inputs.astype(float))
        assert np.allclose([float(result.output.at(n)) for n in times], expected)
        assert result.verify() and result.render()
    open_ended, u = H.response(), sp.Function("u")
    values = [open_ended.at(n).replace(u, lambda j: j**2 + 1) for n in range(6)]
    assert np.allclose(list(map(float, values)), signal.lfilter(padded, bottom, times[:6] ** 2 + 1.0))
    pole = np.exp(0.5j)
    at_half = H.frequency_response(0.5)
    assert np.isclose(complex(at_half.expr), np.polyval(top, pole) / np.polyval(bottom, pole))
    for each in (at_half, H.frequency_response()):
        polar = (each.magnitude * sp.exp(sp.I * each.phase)).subs(omega, HALF)
        assert np.isclose(complex(polar), complex(at_half.expr)) and each.verify() and each.render()


def test_the_convolution_sum():
    smoother = TransferFunction.from_equation("y(k+1) = a y(k) + (1-a) u(k+1)")
    assert sp.expand(smoother.impulse_response().expr - (1 - a) * a**k) == 0
    u = sp.Function("u")
    assert sp.expand(smoother.response().expr.subs(k, 1).doit() - (1 - a) * (a * u(0) + u(1))) == 0
    delayed = TransferFunction("2 + z^-1 + z^-3/(z - 1/2)").response().expr
    expected = [2 * u(0), 2 * u(1) + u(0), 2 * u(2) + u(1), 2 * u(3) + u(2), 2 * u(4) + u(3) + u(0)]
    assert [sp.expand(delayed.subs(k, n).doit()) for n in range(5)] == expected


def test_a_long_delay_stays_a_delay():
    response = TransferFunction("z^-100/(z - 0.5)").step_response()
    assert len(str(response)) < 80
    assert [response.at(n) for n in (100, 101, 102)] == [0, 1, sp.Rational(3, 2)]


def test_steady_state_and_dc_gain():
    H, u = TransferFunction("(z + 1)/(z^2 - z + 1/2)"), "3 + k + sin(pi k/4) + 0.5^k + step(k - 2)"
    steady = H.steady_state(u)
    assert abs(float(steady.at(120) - H.response(u).at(120))) < 1e-12 and steady.verify()
    assert H.dc_gain().expr == 4 == H.steady_state("step").expr
    assert sp.Gt(1 - a, 0) in TransferFunction("1/(z - a)").steady_state(1).conditions
    assert "does not settle" in str(TransferFunction("1/(z - 2)").dc_gain())


def test_several_inputs_and_outputs_against_control():
    model = SQUARE.state_space().minimal()
    assert SQUARE.poles() == model.poles() == [1, HALF, 0]
    assert SQUARE.zeros() == model.zeros()
    assert np.allclose(
        np.poly([complex(zero) for zero in SQUARE.zeros()]), np.poly(model.to_control().zeros())
    )
    assert TransferFunction("[1/(z-1), 0; 0, (z-1)/z]").zeros() == [1]
    assert StateSpace("[1 0; 0 2]", "[1; 1]", "[1 0; 3 0]").zeros() == [2]  # a mode that no output sees
    assert StateSpace("[0 1; 0 0]", "[0; 1]", "[1 1; 2 2]").zeros() == [-1]
    column = TransferFunction("[(z - a)/z; (z - 1)/z]").zeros()
    assert (column, column.conditions, column.subs(a=1)) == ([], [sp.Ne(a, 1)], [1])
    assert column.render() and SQUARE.zeros().render("tex") and model.zeros().render()
    assert SQUARE.step_response().at(3) == model.step_response().at(3)


@pytest.mark.parametrize("seed", range(5))
def test_conversions_with_control_and_scipy(seed):
    top, bottom = random_coefficients(seed)
    H = TransferFunction(top, bottom, dt=0.25)
    for peer in (control.tf(top, bottom, 0.25), signal.dlti(top, bottom, dt=0.25)):
        assert np.isclose(complex(TransferFunction(peer).expr.subs(z, 3)), complex(H.expr.subs(z, 3)))
        assert TransferFunction(peer).dt == StateSpace(peer).dt == sp.Rational(1, 4)
    expected = [float(H.step_response().at(n)) for n in range(6)]
    for system in (H, H.state_space()):
        assert np.allclose(control.step_response(system.to_control(), np.arange(6) / 4).outputs, expected)
        assert np.allclose(signal.dstep(system.to_scipy(), n=6)[1][0].ravel(), expected)
        for peer in (system.to_control(), system.to_scipy()):
            assert np.isclose(complex(TransferFunction(peer).expr.subs(z, 3)), complex(H.expr.subs(z, 3)))


def test_matrices_and_zero_pole_forms_of_peers():
    assert same(TransferFunction(SQUARE.to_control()).expr, SQUARE.expr)
    column = TransferFunction("[1/(z-1); z/(z-0.5)]")
    assert same(TransferFunction(column.to_scipy()).expr, column.expr)
    assert same(TransferFunction(signal.dlti([1], [0.5, 2], 3)).expr, 3 * (z - 1) / ((z - HALF) * (z - 2)))


def test_results_read_back_and_render_in_every_format():
    loop = (K * THIRD).feedback()
    for result in (THIRD, loop, SQUARE, THIRD.factored(), THIRD.poles(), loop.dc_gain()):
        for text in (str(result), result.latex()):
            columns = result.expr.cols if result.expr.is_Matrix else None
            if columns == 1:  # A list of roots is no formula, and only the checker reads it.
                assert check(result, text).status == "correct"
            else:
                assert same(Reader().answer(text, "answer", columns=columns).value, result.expr)
        assert result.verify()
        assert all(result.render(each) for each in ("text", "latex", "markdown", "html", "json"))
    assert THIRD.plot().axes and THIRD.frequency_response().plot().axes and THIRD.state_space().plot().axes


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: TransferFunction([1], [0, 0]), "denominator"),
        (lambda: TransferFunction("1/(s + 1)"), "discretize"),
        (lambda: TransferFunction("exp(1/z)"), "ratio of polynomials"),
        (lambda: TransferFunction([[1, 2], [3, 4]], [1, 2]), "one list"),
        (lambda: TransferFunction("1/z", dt=0), "positive"),
        (lambda: TransferFunction("z^-100000"), "past the limit"),
        (lambda: TransferFunction("z^-300/(z - 1)").feedback(), "past the limit"),
        (lambda: TransferFunction(control.tf([1], [1, 1])), "continuous"),
        (lambda: StateSpace(signal.lti([1], [1, 1])), "continuous"),
        (lambda: TransferFunction("a/z").to_control(), "give a a value"),
        (lambda: TransferFunction("z").response(), "not causal"),
        (lambda: TransferFunction("1/(z-1)").dc_gain(), "infinite"),
        (lambda: TransferFunction("1/(z+1)").frequency_response("pi"), "infinite"),
        (lambda: TransferFunction("1/(z-1)").steady_state("cos(k)"), "no steady state"),
        (lambda: TransferFunction("1").feedback(sign=1), "no transfer function"),
        (lambda: THIRD.feedback(sign=2), "sign must"),
        (lambda: SQUARE + "[1 2]", "do not fit"),
        (lambda: TransferFunction("1/z", dt=1) * TransferFunction("1/z", dt=2), "same sampling period"),
        (lambda: TransferFunction.from_equation("y(k+1) = y(k)"), "an output and an input"),
        (lambda: TransferFunction.from_equation("y(k+1) = y(k) + u(k) + 1"), "holds neither"),
        (lambda: TransferFunction.from_equation("y(k+1) = k y(k) + u(k)"), "varies"),
        (lambda: TransferFunction.from_equation("y(k+1) = y(k) u(k)"), "not linear"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(dtsym.DtsymError, match=message):
        call()
