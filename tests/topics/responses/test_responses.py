import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from dtsym import InputError, StateSpace
from tests.derivations import checked_equalities
from tests.oracles import Q, assert_terms, k, matrices, read, signals, states

SMOOTHER = sp.Matrix([[Q(1, 2), 1], [0, 0]])


def whole_matrix(rows, columns):
    entries = st.lists(st.integers(-2, 2), min_size=rows * columns, max_size=rows * columns)
    return entries.map(lambda flat: sp.Matrix(rows, columns, flat))


@settings(max_examples=10)
@given(matrices(most=4), st.lists(signals, min_size=1, max_size=2), st.data())
def test_state_and_output_agree_with_iteration(A, inputs, data):
    shapes = [(A.rows, len(inputs)), (2, A.rows), (2, len(inputs)), (A.rows, 1)]
    (B, C, D, x0), u = (data.draw(whole_matrix(*shape)) for shape in shapes), sp.Matrix(inputs)
    response, terms = StateSpace(A, B, C, D).response(u, x0), states(A, B, u, x0, count=6)
    assert_terms(response.state, terms)
    assert_terms(response.output, [C * x + D * u.subs(k, n) for n, x in enumerate(terms)])
    assert response.verify()


@settings(max_examples=6)
@given(matrices(most=3), signals)
def test_the_derivation_shows_true_equalities(A, u):
    response = StateSpace(A, sp.ones(A.rows, 1), sp.ones(1, A.rows)).response(u, sp.ones(A.rows, 1))
    assert checked_equalities(response) >= 2
    assert response.render("latex")


@pytest.mark.parametrize(
    ("A", "u", "shown", "spared"),
    [
        ("[0 1 0; 0 0 1; 1 1 0]", "2^k", "the same working gives s_2(k), s_3(k)", "s_2(k) ="),
        (
            "[0 1 0 0 0; 0 0 1 0 0; 0 0 0 1 0; 0 0 0 0 1; 1 1 0 0 0]",
            "2^k",
            "(2^k - λ_m^k)/(2 - λ_m)",
            "T^(-1)",
        ),
        ("[1 2 1 1; 0 2 1 3; 0 0 3 1; 0 0 0 5]", "k cos(pi k/2)", "T^(-1) x(0) =", "multiplying out"),
    ],
    ids=["cubic", "quintic", "long"],
)
def test_a_large_system_writes_nothing_long_twice(A, u, shown, spared):
    ones = [1] * (A.count(";") + 1)
    text = " ".join(StateSpace(A, sp.Matrix(ones)).response(u, ones).render().split())
    assert shown in text and spared not in text


def test_impulse_and_step_responses_have_a_column_for_each_input():
    B, C, D = sp.eye(2), sp.Matrix([[1, 2]]), sp.Matrix([[3, 0]])
    system = StateSpace(SMOOTHER, B, C, D)
    markov = [D, *(C * SMOOTHER**n * B for n in range(5))]
    assert_terms(system.impulse_response().output, markov)
    assert_terms(system.step_response().output, [sum(markov[1 : n + 1], D) for n in range(6)])
    assert system.impulse_response().render() and system.step_response().render()


@pytest.mark.parametrize("k0", [3, -2])
def test_a_start_at_another_index(k0):
    B, x0, u = sp.Matrix([1, 1]), sp.Matrix([4, 2]), read("k*2**k")
    terms = states(SMOOTHER, B, u.subs(k, k + k0), x0)
    system = StateSpace(SMOOTHER, B)
    assert_terms(system.response(u, x0, k0=k0).state, terms, start=k0)
    general = system.response(u, x0, k0="m")
    assert general.state.expr.subs({"m": k0, k: k0 + 4}) == terms[4]
    assert general.verify()
    assert general.render()


def test_an_unspecified_input_and_a_symbolic_state():
    response = StateSpace(SMOOTHER, "[1; 0]", "[1 0]", 2).response(u="u(k)", x0=None)
    u, x0 = sp.Function("u"), sp.Matrix([sp.Function("x_1")(0), sp.Function("x_2")(0)])
    for n, x in enumerate(states(SMOOTHER, sp.Matrix([1, 0]), u(k), x0, count=3)):
        assert sp.expand(response.state.expr.subs(k, n).doit() - x) == sp.zeros(2, 1)
        assert sp.expand(response.output.at(n) - x[0] - 2 * u(n)) == 0
    assert response.output.expr.has(sp.Sum)
    assert response.verify() and response.state.verify()
    assert response.render()


def test_u_in_a_longer_formula_is_the_unit_step():
    response = StateSpace("1/2", 1, 1).response("u[n-2]")
    assert_terms(response.output, [0, 0, 0, 1, Q(3, 2)])


def test_the_response_splits_into_zero_input_and_zero_state():
    response = StateSpace(SMOOTHER, "[1; 1]").response(1, [4, 2])
    B = sp.Matrix([1, 1])
    assert_terms(response.zero_input.state, states(SMOOTHER, B, sp.S.Zero, sp.Matrix([4, 2])))
    assert_terms(response.zero_state.state, states(SMOOTHER, B, sp.S.One, sp.zeros(2, 1)))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: StateSpace("[1 0; 0 1]", "[1; 2; 3]"), "B must have 2 rows"),
        (lambda: StateSpace("[1 0; 0 1]", "[1; 2]", "[1 2 3]"), "C must have 2 columns"),
        (lambda: StateSpace("[1 0; 0 1]").response(u=1), "no input"),
        (lambda: StateSpace("[1 0; 0 1]").response(x0="[1; 2; 3]"), "x0 must be 2×1"),
        (lambda: StateSpace("[1 0; 0 1]", "[1 0; 0 1]").response(u="k"), "u must be 2×1"),
        (lambda: StateSpace("1").response(x0=1, k0="1/2"), "whole number"),
    ],
)
def test_parts_that_do_not_fit_are_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_an_input_outside_the_class_stays_in_a_sum_and_a_list_gives_its_terms():
    system, one = StateSpace("1/2", 1, 1, 2), sp.ones(1, 1)
    for typed, u in (("1/(k+1)", read("1/(k + 1)")), ([3, 0, 5], read("3*delta(k) + 5*delta(k - 2)"))):
        outputs = [x[0] + 2 * u.subs(k, n) for n, x in enumerate(states(one / 2, one, u, one * 0, count=4))]
        for response in (system.response(typed), system.transfer_function().response(typed)):
            assert [response.at(n) for n in range(5)] == outputs
            assert response.expr.subs(k, 4).doit() == outputs[4]
            assert response.render()
