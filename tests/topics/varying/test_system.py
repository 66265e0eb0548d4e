"""Time-varying state-space models, against ordered products and direct stepping."""

import random

import numpy as np
import pytest
import sympy as sp
from sympy import Matrix, Rational

import dtsym
from dtsym import TimeVaryingStateSpace

k, k0, a, t = sp.symbols("k k0 a t")
FORMATS = ("text", "latex", "markdown", "html", "json")


def product(A, last, first):
    total = sp.eye(A.rows)
    for index in range(first, last):
        total = A.subs(k, index) * total
        total = total.subs(t, Rational(2, 9)).evalf(40) if A.has(t) else total
    return total


def written_out(formula):
    """Term by term, since `doit` would look for closed forms of the inner sums."""
    if isinstance(formula, sp.Sum | sp.Product):
        *inner, (j, lower, upper) = formula.limits
        body = formula.func(formula.function, *inner) if inner else formula.function
        parts = [written_out(body.subs(j, n)) for n in range(lower, upper + 1)]
        return sp.Add(*parts) if isinstance(formula, sp.Sum) else sp.Mul(*parts)
    if formula.is_Matrix:
        return formula.applyfunc(written_out)
    return formula.func(*map(written_out, formula.args)) if formula.has(sp.Sum, sp.Product) else formula


def is_close(found, expected):
    difference = (written_out(found) - expected).subs({a: Rational(3, 7), t: Rational(2, 9)})
    return all(abs(sp.N(entry, 30)) < 1e-15 for entry in difference)


CLOSED = {
    "diagonal": Matrix([[k + 1, 0], [0, 2**k]]),
    "triangular": Matrix([[k + 1, 1], [0, k + 2]]),
    "nilpotent part": Matrix([[1, k, 0], [0, 1, k], [0, 0, 1]]),
    "zero on the diagonal": Matrix([[k - 2, 0], [0, a**k]]),
    "commuting": Matrix([[k, 1], [1, k]]),
    "commuting with surds": Matrix([[k + 1, 1], [1, k]]),
    "scalar times constant": (k + 1) * Matrix([[0, 1], [-1, 0]]),
    "rotations": Matrix([[sp.cos(k * t), -sp.sin(k * t)], [sp.sin(k * t), sp.cos(k * t)]]),
    "periodic": Matrix([[0, 2 + (-1) ** k], [Rational(1, 2), 0]]),
    "periodic and singular": Matrix([[sp.Mod(k, 2), 1], [0, 1 - sp.Mod(k, 2)]]),
    "cyclic": Matrix([[0, k + 1], [1, 0]]),
    "switched": Matrix([[sp.Piecewise((2, k < 5), (k, True))]]),
    "constant": Matrix([[Rational(1, 2), 1], [0, 0]]),
}


@pytest.mark.parametrize("A", CLOSED.values(), ids=CLOSED)
def test_transition_matrices_have_closed_forms(A):
    """Course problem 20."""
    result = TimeVaryingStateSpace(A).transition()
    assert not result.expr.has(sp.Sum, sp.Product)
    assert all(is_close(result.expr.subs(k, n), product(A, n, 0)) for n in range(9))
    assert is_close(result.at(15), product(A, 15, 0))
    assert all(result.render(format) for format in FORMATS)


@pytest.mark.parametrize("name", ["diagonal", "triangular", "zero on the diagonal", "periodic", "constant"])
def test_a_symbolic_start(name):
    result = TimeVaryingStateSpace(CLOSED[name]).transition("k0")
    for first in range(4):
        for last in range(first, first + 4):
            assert is_close(result.expr.subs(k0, first).subs(k, last), product(CLOSED[name], last, first))
    assert result.verify()
    assert result.render()


def test_a_start_called_k_renames_the_index():
    assert str(TimeVaryingStateSpace("k+1").transition("k")) == "Φ(n, k) = n!/k!,  n ≥ k ≥ 0"


def test_without_a_closed_form_the_product_is_ordered_and_values_are_exact():
    A = Matrix([[k, 1], [1, 0]])
    result = TimeVaryingStateSpace(A).transition(1)
    assert "A(k - 1) A(k - 2) … A(1)" in str(result)
    assert "no closed form was found" in str(result)
    assert result.at(20) == product(A, 20, 1)
    assert all(result.render(format) for format in FORMATS)
    with pytest.raises(dtsym.UnsupportedError, match="no closed form"):
        _ = result.expr


@pytest.mark.parametrize(
    "period",
    [
        "[1 1; 0 1], [1/2 0; 0 1]",
        ["[1 1; 0 1]", "[1/2 0; 0 1]"],
        [[[1, 1], [0, 1]], [[0.5, 0], [0, 1]]],
        np.array([[[1, 1], [0, 1]], [[0.5, 0], [0, 1]]]),
    ],
)
def test_a_list_of_matrices_is_one_period(period):
    even, odd = Matrix([[1, 1], [0, 1]]), sp.diag(Rational(1, 2), 1)
    assert TimeVaryingStateSpace(period).transition().expr.subs(k, 5) == even * (odd * even) ** 2


def test_a_periodic_answer_is_compared_on_each_residue():
    result = TimeVaryingStateSpace("[0 1; -1/2 1], [1 2; 0 1/3]").transition()
    assert dtsym.check(result, result.expr).status == "correct"
    for place in (2, 3):
        slip = sp.diag(0, sp.KroneckerDelta(k, place) + sp.KroneckerDelta(k, 5))
        verdict = dtsym.check(result, result.expr + slip)
        assert (verdict.status, verdict.first_difference) == ("incorrect", place)


ENTRIES = [0, 1, -1, Rational(1, 2), k, k + 1, k - 2, 2**k, (-1) ** k, 1 + sp.KroneckerDelta(k, 1), a]
INPUTS = [0, 1, k, sp.factorial(k), sp.Heaviside(k - 3, 1), sp.KroneckerDelta(k, 0)]


@pytest.mark.parametrize("seed", range(5))
def test_random_triangular_responses_agree_with_stepping(seed):
    rng = random.Random(seed)
    A = Matrix(2, 2, lambda i, j: rng.choice(ENTRIES) if j >= i else 0)
    B, C = Matrix([rng.choice([0, 1]), 1]), Matrix([[1, rng.choice(ENTRIES)]])
    u, x, start = sp.S(rng.choice(INPUTS)), Matrix([1, rng.randint(-1, 2)]), rng.choice([0, 0, 2])
    response = TimeVaryingStateSpace(A, B, C, 1).response(u, x, k0=start)
    for n in range(start, start + 7):
        assert is_close(response.state.expr.subs(k, n), x)
        assert is_close(Matrix([response.output.expr.subs(k, n)]), (C * x + Matrix([u])).subs(k, n))
        x = (A * x + B * u).subs(k, n)
    assert response.render()


def test_an_unspecified_input_to_a_periodic_system():
    u = sp.Function("u")
    state = TimeVaryingStateSpace("[1 1; 0 1], [0 1; -1 0]", "[0; 1]").response(None).state
    x = sp.zeros(2, 1)
    for n in range(5):
        expected = x.subs({u(i): i + 2 for i in range(5)})
        assert is_close(state.expr.subs(k, n).doit().subs({u(i): i + 2 for i in range(5)}), expected)
        x = (Matrix([[0, 1], [-1, 0]]) if n % 2 else Matrix([[1, 1], [0, 1]])) * x + Matrix([0, u(n)])


def test_subs_reaches_the_system_and_its_results():
    system = TimeVaryingStateSpace("k + a", 1)
    assert system.subs(a=1).transition().expr == Matrix([sp.factorial(k)])
    assert system.response(0, 1).state.subs(a=-1).at(2) == Matrix([0])


def test_stability_is_that_of_the_monodromy_matrix_and_not_of_each_matrix():
    """Both matrices are nilpotent, and yet their product grows."""
    result = TimeVaryingStateSpace("[0 2; 0 0], [0 0; a 0]").stability()
    assert (result.period, result.monodromy) == (2, Matrix([[0, 0], [0, 2 * a]]))
    assert result.region == sp.Interval.open(Rational(-1, 2), Rational(1, 2))
    verdicts = [result.subs(a=value).verdict for value in ("1/4", "1/2", 2)]
    assert verdicts == ["asymptotically stable", "marginally stable", "unstable"]
    assert "monodromy" in result.render()
    assert TimeVaryingStateSpace("[1 1; 0 1]").stability().verdict == "unstable"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: TimeVaryingStateSpace("k + 1").stability(), "only for a periodic"),
        (lambda: TimeVaryingStateSpace("[1 k]"), "square"),
        (lambda: TimeVaryingStateSpace("[1], [1 0; 0 1]"), "one shape"),
        (lambda: TimeVaryingStateSpace("1/k").transition(), "undefined at k = 0"),
        (lambda: TimeVaryingStateSpace("k").transition("1/2"), "k0 must be"),
        (lambda: TimeVaryingStateSpace("k").transition(2).at(1), "holds for k ≥ 2"),
        (lambda: TimeVaryingStateSpace("k").response(0, "k"), "must not depend"),
        (lambda: TimeVaryingStateSpace("n", 1).response("2^k"), "one letter"),
        (lambda: TimeVaryingStateSpace("k + 1").transition().at(10**9), "limit"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(dtsym.DtsymError, match=message):
        call()


def test_an_unknown_called_phi_is_not_the_transition_matrix():
    text = dtsym.solve("phi(k+1)=(k-2)*phi(k)+1", "phi(0)=1").render()
    assert "φ(3) = 1" in text and "transition" not in text


def test_a_proviso_that_the_range_implies_is_left_out():
    total = dtsym.summation("k^2 4^k/((k+1)(k+2))", "k", 1, "m")
    assert not total.conditions and "4^(m + 1)" in str(total)
    assert dtsym.solve("(k + a) y(k+1) = y(k)", "y(0)=1").conditions


def test_a_counter_is_not_the_imaginary_unit():
    assert "{j=" not in dtsym.solve("y(k+1) = (k+1) y(k) + 1", "y(0)=1").styled(notation="dsp").render()
