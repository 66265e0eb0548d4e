import pytest
import sympy as sp
from hypothesis import given, settings

from dtsym import InputError, LimitError, jordan_form, matrix_power
from tests.derivations import checked_equalities
from tests.oracles import assert_terms, is_close, matrices, read, with_numeric_roots

AWKWARD = [
    ("[[0, c, 1], [0, 0, 2], [0, 0, 0]]", {"c": 5}),
    ("[[a, b], [c, d]]", {"a": 1, "b": 2, "c": -3, "d": "1/2"}),
    ("[[a, -b], [b, a]]", {"a": -1, "b": -2}),
    ("[[1 - p, p], [q, 1 - q]]", {"p": "1/3", "q": "1/5"}),
    ("[[cos(w), -sin(w)], [sin(w), cos(w)]]", {"w": -2}),
    ("[[0, 1], [-r**2, 2*r*cos(w)]]", {"r": -2, "w": 4}),
    ("[[0, 1], [-a**2, -a]]", {"a": -3}),
    ("[[0, 1], [a, 0]]", {"a": -2}),
    ("[[1, 1 - exp(-T)], [0, exp(-T)]]", {"T": "1/2"}),
    ("[[0, 1, 0], [0, 0, 1], [a, 1, 0]]", {"a": 3}),
    ("[[sqrt(2), -1], [1, 0]]", {}),
    ("[[1, I], [I, 1]]", {}),
    ("[[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [-1, -1, -1, -1]]", {}),
    ("[[0, 0], [0, 0]]", {}),
]


@settings(max_examples=12)
@given(matrices())
def test_the_power_agrees_with_repeated_multiplication(A):
    result = matrix_power(A)
    assert_terms(result, [A**n for n in range(6)])
    assert result.verify()
    assert result.expr.is_Matrix and not result.expr.has(sp.I)


@pytest.mark.parametrize(("text", "values"), AWKWARD)
def test_the_power_with_parameters_and_constants(text, values):
    result = matrix_power(read(text))
    A = read(text).subs({name: read(str(value)) for name, value in values.items()})
    assert_terms(result, [A**n for n in range(5)], **values)
    assert result.verify()
    assert result.render("latex")


@settings(max_examples=10)
@given(matrices(most=4))
def test_the_jordan_form_is_a_similarity(A):
    for real in (False, True):
        form = jordan_form(A, real=real)
        T, J, inverse = (with_numeric_roots(matrix).evalf(50) for matrix in (form.T, form.J, form.T_inverse))
        assert is_close(A * T, T * J) and is_close(T * inverse, sp.eye(A.rows))
        assert form.verify()
        assert not real or all(abs(sp.im(entry)) < 1e-40 for entry in (*T, *J))


@settings(max_examples=8)
@given(matrices(most=4))
def test_the_derivation_shows_true_equalities(A):
    assert checked_equalities(matrix_power(A)) >= 1


def test_blocks_have_the_right_sizes_and_small_whole_chains():
    form = jordan_form("[5 4 2 1; 0 1 -1 -1; -1 -1 3 0; 1 1 -1 2]")
    assert sp.diag(1, sp.Matrix([[4, 1], [0, 4]]), 2) == form.J
    assert all(entry.is_Integer and abs(entry) <= 1 for entry in form.T)


def test_negative_powers_need_an_invertible_matrix():
    assert matrix_power("[1 1; 1 0]").at(-3) == sp.Matrix([[1, 1], [1, 0]]).inv() ** 3
    with pytest.raises(InputError, match="singular"):
        matrix_power("[1/2 1; 0 0]").at(-1)


def test_subs_is_right_where_the_general_formula_breaks():
    result = matrix_power("[a 1; 0 b]")
    assert result.conditions == [sp.Ne(*sp.symbols("a b"))]
    assert_terms(result.subs(a=2, b=2), [sp.Matrix([[2, 1], [0, 2]]) ** n for n in range(5)])


def test_a_parameter_called_k_moves_the_index():
    assert matrix_power("[k 0; 0 1]").expr[0, 0] == sp.Symbol("k") ** sp.Symbol("n")


def test_far_terms_are_exact_or_refused():
    assert matrix_power("[1 1; 1 0]").at(5000)[0, 1] == sp.fibonacci(5000)
    assert matrix_power("[0 -1; 1 0]").at(10**12 + 1) == sp.Matrix([[0, -1], [1, 0]])
    with pytest.raises(LimitError, match="digits"):
        matrix_power("[1 1; 1 0]").at(10**12)


def test_a_matrix_that_is_not_square_is_refused():
    with pytest.raises(InputError, match="square matrix, not 2×3"):
        matrix_power("[1 2 3; 4 5 6]")
