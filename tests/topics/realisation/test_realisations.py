import random

import control
import numpy as np
import pytest
import sympy as sp

import dtsym
from dtsym import StateSpace, TransferFunction

z, a, b = sp.symbols("z a b")
FORMS = ["controllable", "observable", "modal"]
SMOOTHER = StateSpace("[1/2 1; 0 0]", "[1; 0]", "[1 0]")
EQUATION = "16y(k+3) - 20y(k+2) + 8y(k+1) - y(k) = 5u(k+2) - 7u(k+1) + 2u(k)"


def value_at_three(model):
    peer = (model.subs(a=0.3) if model.problem.parameters() else model).to_scipy()
    A, B, C, D = peer.A, peer.B, peer.C, peer.D
    return C @ np.linalg.solve(3.1 * np.eye(len(A)) - A, B) + D


def random_model(seed):
    generator = random.Random(seed)
    n, inputs, outputs = generator.randint(1, 4), generator.randint(1, 2), generator.randint(1, 2)
    shapes = (n, n), (n, inputs), (outputs, n), (outputs, inputs)
    return StateSpace(*(sp.Matrix(*shape, lambda *_: generator.choice([0, 0, 1, -1, 2])) for shape in shapes))


def test_the_controllable_form_keeps_the_given_coefficients():
    model = TransferFunction.from_equation(EQUATION).state_space()
    assert sp.Matrix([[0, 16, 0], [0, 0, 16], [1, -8, 20]]) / 16 == model.A
    assert (list(model.B), list(model.C), list(model.D)) == ([0, 0, sp.Rational(1, 16)], [2, -7, 5], [0])
    third = TransferFunction("(100z^3 - 10z^2 + 48z - 34)/(100z^3 - 180z^2 + 121z - 41)").state_space()
    assert (list(third.C), list(third.D)) == ([7, -73, 170], [1])


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "H",
    [
        "(1 - a) z/(z - a)",
        "(z^3 + 2)/((z - 1/2)^2 (z + a))",
        "(z + 2)/(z^2 (z^2 - z + 1)^2)",
        "z/(z^2 - z - 1)",
        "1/(z^2 - z - a)",
        "(z^2 + 1)/(z^3 - z - 1)",
        "1/(z^3 - 2)",
        "1/(z - exp(-1)) + i/(z + 1)",
        "[1/(z-1), 2/(z-1/2), 3; z/(z-1), 1/(z^2+1), 0]",
    ],
)
def test_each_form_has_the_transfer_function(H, form):
    transfer = TransferFunction(H)
    model = transfer.state_space(form)
    expected = np.array(sp.Matrix([transfer.expr]).subs({z: 3.1, a: 0.3}), complex)
    assert np.allclose(value_at_three(model), expected)
    assert model.verify() and model.render() and model.render("tex")


@pytest.mark.parametrize("seed", range(8))
def test_random_models_against_numpy_and_control(seed):
    model = random_model(seed)
    A, B, C = (np.array(each, float) for each in (model.A, model.B, model.C))
    transfer = model.transfer_function()
    assert np.allclose(np.array(sp.Matrix([transfer.expr]).subs(z, 3.1), complex), value_at_three(model))
    tests = (model.controllability(), control.ctrb(A, B)), (model.observability(), control.obsv(A, C))
    for test, matrix in tests:
        assert np.array_equal(np.array(test.expr, float), matrix) and test.rank == np.linalg.matrix_rank(
            matrix
        )
        assert test.verify() and test.render()
    order = np.linalg.matrix_rank(control.obsv(A, C) @ control.ctrb(A, B))
    assert len(transfer.poles()) == order and len(transfer.hidden_modes) == len(A) - order
    if order:
        assert model.minimal().A.rows == order
        for other in (model.minimal(), transfer.state_space(), transfer.state_space("observable")):
            assert (
                np.allclose(value_at_three(other), value_at_three(model))
                and other.verify()
                and other.render()
            )
    assert model.equation().verify() and model.stability().verify() and model.stability().render()


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "A", ["[-0.5 1.5; -1 2]", "[1 -1; 2 1]", "[1 -0.5; 0.5 0]", "[a 1; 0 2]", "[1 1; 1 0]"]
)
def test_similar_forms(A, form):
    model = StateSpace(A, "[2; 1]", "[1 3]", 2)
    new = model.realisation(form)
    for difference in (model.A * new.T - new.T * new.A, model.B - new.T * new.B, model.C * new.T - new.C):
        assert sp.simplify(difference).is_zero_matrix
    pattern = {"controllable": [*new.A[0, :], *new.B], "observable": [*new.A[:, 0], *new.C]}
    assert pattern.get(form, [0, 1, 0, 1]) == [0, 1, 0, 1]
    assert new.verify() and new.render("tex") and not new.A.has(sp.I)


def test_a_given_change_of_state():
    new = SMOOTHER.transformed("[1, a; 0, b]")
    T = sp.Matrix([[1, a], [0, b]])
    assert sp.simplify(new.A - T.inv() * SMOOTHER.A * T).is_zero_matrix and new.conditions == [sp.Ne(b, 0)]
    with pytest.raises(dtsym.InputError, match="invertible"):
        new.subs(b=0)


def test_ranks_with_parameters():
    model = StateSpace("[a 0; 0 b]", "[1; 1]", "[1 0]")
    test = model.controllability()
    assert (test.verdict, test.rank, test.conditions) == ("controllable", 2, [sp.Ne(a, b)])
    assert (test.subs(a=b).verdict, test.subs(a=b).rank) == ("not controllable", 1)
    assert not model.observability()
    assert StateSpace("[1 0; 0 2]", "[a 1 0; 1 0 1]").controllability().conditions == []
    both = StateSpace("[a 0; 0 b]", "[1; 1]", "[1 1]").minimal()
    assert both.A.rows == 2 and both.subs(a=b).A.rows == 1


def test_the_transition_matrix():
    phi = SMOOTHER.transition()
    assert [phi.at(n) for n in range(3)] == [SMOOTHER.A**n for n in range(3)]
    later = StateSpace("[1 1; 0 2]").transition(3)
    assert later.at(5) == sp.Matrix([[1, 3], [0, 4]]) and later.at(2) == sp.Matrix([[1, 1], [0, 2]]).inv()
    assert later.verify() and "Φ(k, 3)" in later.render()
    assert SMOOTHER.transition("m").subs(m=2).at(2) == sp.eye(2)


def test_systems_are_results():
    model = StateSpace("[a 1; 0 0.25]", "[1; 0]", "[1 0]", dt="T")
    assert model.subs(a=2, T=0.5).dt == sp.S.Half and model.subs(a=2).A[0, 0] == 2
    assert "1/4" in str(model.styled(decimals=False)) and "0.25" in model.latex()
    assert "1/4" in model.stability().styled(decimals=False).render()
    assert model.poles() == [a, 0.25] and model.zeros() == [0.25]
    positive = sp.Symbol("a", positive=True)
    assert StateSpace([[positive]], 1, 1).transfer_function().state_space().A[0, 0] == positive
    assert StateSpace(model).expr == model.expr


def test_the_diagram(tmp_path):
    diagram = TransferFunction.from_equation(EQUATION).state_space().diagram()
    for name, mark in (("d.svg", "<svg"), ("d.tex", "tikzpicture"), ("d.html", "<figure")):
        diagram.save(tmp_path / name)
        assert mark in (tmp_path / name).read_text()
    assert "tikzpicture" in diagram.latex() and "<svg" in diagram._repr_svg_()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: SMOOTHER.realisation("controllable"), "not controllable"),
        (lambda: SMOOTHER.realisation("jordan"), "form must be one of"),
        (lambda: SMOOTHER.transformed("[1 2 3]"), "T must be 2×2"),
        (lambda: StateSpace("[1 0; 0 2]", "[1 0; 0 1]").realisation("controllable"), "one input"),
        (lambda: StateSpace("[1 0; 0 2]").transfer_function(), "no input"),
        (lambda: StateSpace("z", 1).transfer_function(), "rename"),
        (lambda: StateSpace("[1 0; 0 2]", "[1; 0]", "[0 1]", 3).minimal(), "constant gain 3"),
        (lambda: TransferFunction("2").state_space(), "constant gain"),
        (lambda: TransferFunction("z^2/(z - 1)").state_space(), "not causal"),
        (
            lambda: TransferFunction("1/(z^3 - z - 1)").state_space("modal").step_response(),
            "no simple formula",
        ),
    ],
)
def test_refusals(call, message):
    with pytest.raises(dtsym.DtsymError, match=message):
        call()
