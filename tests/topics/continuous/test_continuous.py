import numpy as np
import pytest
import sympy as sp
from scipy.integrate import solve_ivp
from scipy.linalg import expm

from dtsym import ContinuousStateSpace, InputError, UnsupportedError
from dtsym.parsing import Reader
from tests.oracles import read
from tests.topics.plants import close, floats, seeded_model

s, t = sp.symbols("s t")
DAMPED = ContinuousStateSpace("[0 1; -5 -2]", "[0; 1]", "[1 0]", 2)


@pytest.mark.parametrize(
    "A",
    [
        *(seeded_model(seed)[0] for seed in (0, 2, 4, 5, 6, 7, 8, 9)),
        sp.Matrix([[0, 0], [0, -sp.log(2)]]),
        sp.Matrix([[0, 1, 0], [0, 0, 1], [-1, -2, -3]]),
        sp.Matrix([[0, 1, 0], [0, 0, 1], [-2, 0, 0]]),
        sp.Matrix([[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [-1, 0, -2, 0]]),
        sp.Matrix([[0, 1, 0, 0], [-2, 0, 1, 0], [0, 0, 0, 1], [1, 0, -1, 0]]),
        sp.Matrix([[sp.I, 1], [0, -1]]),
    ],
)
def test_the_transition_matrix_is_the_matrix_exponential(A):
    result = ContinuousStateSpace(A).transition()
    assert close(floats(result.at("0.7")), expm(floats(A) * 0.7))
    assert close(floats(result.at(-1)), expm(-floats(A)))
    assert result.expr.has(sp.I) == A.has(sp.I)
    assert "Jordan form" in result.render() or "on the diagonal" in result.render()
    assert "Partial fractions" in ContinuousStateSpace(A).transition("laplace").render("latex")


@pytest.mark.parametrize("zeta", ["1/2", "2"])
def test_the_standard_second_order_form_holds_on_both_sides_of_critical_damping(zeta):
    result = ContinuousStateSpace("[0, 1; -w^2, -2 zeta w]").transition()
    value = result.at(1).subs({sp.Symbol("zeta"): read(zeta), sp.Symbol("w"): 3})
    assert close(floats(value), expm(np.array([[0, 1], [-9, -6 * float(read(zeta))]])))
    assert result.verify()
    assert result.subs(zeta=1, w=1).expr[0, 1] == t * sp.exp(-t)


@pytest.mark.parametrize(
    ("seed", "text", "function"),
    [
        (0, "1", lambda t: 1),
        (1, "t^2 - t e^(-t)", lambda t: t**2 - t * np.exp(-t)),
        (7, "sin(2t + 1)", lambda t: np.sin(2 * t + 1)),
        (6, "t e^(-t) cos(2t)", lambda t: t * np.exp(-t) * np.cos(2 * t)),
        (3, "sin(t) cos(3t) + sin(t)^2", lambda t: np.sin(t) * np.cos(3 * t) + np.sin(t) ** 2),
        (5, "2^(-t) + sinh(t)", lambda t: 2**-t + np.sinh(t)),
        (8, "t (step(t - 0.5) - step(t - 1))", lambda t: t * (0.5 <= t < 1)),
        (9, "step(1 - t) cos(t) step(t + 1)", lambda t: np.cos(t) * (t < 1)),
    ],
)
def test_responses_agree_with_numerical_integration(seed, text, function):
    matrices = seeded_model(seed)
    A, B, C, D = (floats(matrix).real for matrix in matrices)
    x = start = list(range(len(A)))
    for span in (0, 0.5), (0.5, 1), (1, 1.5):
        x = solve_ivp(lambda t, x: A @ x + B[:, 0] * function(t), span, x, rtol=1e-10, atol=1e-11).y[:, -1]
    result = ContinuousStateSpace(*matrices).response(text, start)
    assert close(floats(result.state.at(1.5))[:, 0], x, 1e-6)
    assert close(floats(result.output.at(1.5)), C @ x + D * function(1.5), 1e-6)
    assert result.verify()
    assert "The forced response" in result.render()


def test_the_impulse_response_has_the_direct_path_as_an_impulse():
    result = DAMPED.impulse_response()
    assert result.expr == sp.exp(-t) * sp.sin(2 * t) / 2 + 2 * sp.DiracDelta(t)
    assert str(result) == "h(t) = (1/2)e^(-t) sin(2t) + 2δ(t),  t ≥ 0"
    assert result.verify()
    with pytest.raises(InputError, match="impulse at t = 0"):
        result.at(0)


def test_a_delayed_impulse_is_scaled_by_its_slope_and_its_factor():
    result = ContinuousStateSpace(-1, 1, 1).response("t delta(2t - 6)")
    assert (result.at(2), result.at(4)) == (0, 3 * sp.exp(-1) / 2)


def test_a_symbolic_delay_counts_as_not_negative():
    result = ContinuousStateSpace(0, 1, 1).response("step(t) - step(t - T)")
    assert result.at("2T") == sp.Symbol("T")


def test_several_inputs_give_a_column_each():
    matrices = seeded_model(6, inputs=2, outputs=2)
    A, B, C, D = map(floats, matrices)
    plant = ContinuousStateSpace(*matrices)
    assert close(floats(plant.impulse_response().at(1)), C @ expm(A) @ B)
    held = expm(np.block([[A, B], [np.zeros((2, len(A) + 2))]]))[: len(A), len(A) :]
    assert close(floats(plant.step_response().at(1)), C @ held + D)
    assert close(floats(plant.response("[1; 0]").at(1)), (C @ held + D)[:, :1])
    function = plant.transfer_function()
    assert close(floats(function.expr.subs(s, 3)), C @ np.linalg.inv(3 * np.eye(len(A)) - A) @ B + D)
    assert function.verify()


def test_resonance_is_solved_again_where_the_general_formula_fails():
    general = ContinuousStateSpace("-a", 1, 1).response("e^(-b t)").output
    assert general.conditions == [sp.Ne(*sp.symbols("a b"))]
    assert general.subs(a=2, b=2).expr == t * sp.exp(-2 * t)


def test_the_printed_answer_reads_back():
    result = DAMPED.response("sin(2t) + step(t - 1)", "[1; 0]").output
    for text in (str(result), result.latex()):
        value = Reader().answer(text, "the answer", indices=["t"]).value
        assert close(floats(value.subs(t, 2)), floats(result.at(2)))


def test_the_plot_follows_the_formula():
    result = DAMPED.response("step(t - 1)", "[1; 0]")
    (curve,) = result.figure().curves
    assert close(curve.y[200], floats(result.at(curve.x[200])))
    assert len(DAMPED.transition().figure().curves) == 4
    assert DAMPED.transfer_function().figure().continuous


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: ContinuousStateSpace("[t 0; 0 1]"), InputError, "must be constant"),
        (lambda: ContinuousStateSpace("[1 2]"), InputError, "square"),
        (lambda: ContinuousStateSpace(1).step_response(), InputError, "no input"),
        (lambda: DAMPED.transition("z"), InputError, "method"),
        (lambda: DAMPED.response("0.5^k"), InputError, "function of t"),
        (lambda: DAMPED.response("1/(1 + t)"), UnsupportedError, "not built from"),
        (lambda: DAMPED.response("delta(t) delta(t - 1)"), InputError, "no product"),
        (lambda: DAMPED.response("step(t - a) step(t - b)"), UnsupportedError, "comes first"),
        (lambda: DAMPED.response(x0="[t; 0]"), InputError, "constant"),
        (lambda: DAMPED.step_response().at(-1), InputError, "t ≥ 0"),
        (lambda: DAMPED.response("a").figure(), InputError, "number for every parameter"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()
