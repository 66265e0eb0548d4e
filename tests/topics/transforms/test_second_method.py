import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import dtsym
from tests.topics.transforms.oracles import k, renders

FORCINGS = ["0", "1", "k", "2^k", "cos(pi k/2)", "delta(k-1)", "step(k-4)", "(-1)^k + step(k)"]
small = st.integers(-2, 2)


def agree(equation, initial, **options):
    first, second = (dtsym.solve(equation, initial, method=m, **options) for m in ("coefficients", "z"))
    assert (first.start, first.origin) == (second.start, second.origin)
    for n in range(10):
        ours, theirs = (each.at(first.start + first.origin + n) for each in (first, second))
        assert ours == theirs or sp.Matrix([ours - theirs]).applyfunc(sp.cancel).is_zero_matrix
    assert second.verify() and renders(second)
    return first, second


@settings(max_examples=14)
@given(
    st.lists(st.tuples(small, small), min_size=1, max_size=3),
    st.sampled_from(FORCINGS),
    st.booleans(),
    st.sampled_from([0, 1, -1, "past", 30]),
)
def test_the_methods_agree(pairs, forcing, is_backward, first):
    order = len(pairs)
    low, first = -order * is_backward, -order if first == "past" else first
    left = " + ".join(f"({c or int(n == 0)})*y(k{low + n:+})" for n, (c, _) in enumerate(pairs))
    initial = ", ".join(f"y({first + n}) = {value}" for n, (_, value) in enumerate(pairs))
    agree(f"2y(k{low + order:+}) + {left} = {forcing}", initial)


@pytest.mark.parametrize(
    ("equation", "initial", "inputs"),
    [
        ("2y(k+3) + y(k+2) = 7u(k+1) - u(k)", "y(0)=2, y(1)=-1, y(2)=2", "u(k) = k"),
        ("y[n] = y[n-1] - 0.5y[n-2] + u[n] + u[n-1]", "y[-1]=1, y[-2]=0", None),
        ("a(n) = a(n-1) + b(n); b(n) = 2b(n-1) + 1", "a(1)=1, b(1)=1", None),
        ("x(k) = y(k-1) + 1; y(k) = x(k-1) - y(k-1)", "x(-1)=1, y(-1)=2", None),
        ("x(k+1) = z(k); z(k+1) = -x(k) + k", "x(0)=1, z(0)=0", None),
        ("x(k+1) = y(k); y(k) = 2x(k) + 1", "x(0)=1", None),
        ("y(k+1) = a y(k) + b^k", "y(0) = c", None),
        ("y(k+1) = 2y(k)", "y(0) = 1, y(2) = 4", None),
        ("y(k+1) = a y(k) + x(k)", "y(0) = 1", None),
        ("y(k) = 3^k", None, None),
    ],
)
def test_kinds_of_problem(equation, initial, inputs):
    agree(equation, initial, inputs=inputs)


def test_the_parts_stay():
    first, second = agree("y(k+2) - y(k) = k", "y(0)=1, y(1)=2")
    for name in ("homogeneous", "particular", "zero_input", "zero_state"):
        assert getattr(first, name).at(5) == getattr(second, name).at(5)
    assert "Z{y(k + 2)}" in str(second.steps)


def test_missing_first_values_get_letters():
    result = dtsym.solve("y(k+2) = y(k+1) + 2y(k)", method="z")
    y0, y1 = sp.symbols("y_0 y_1")
    assert sp.expand(result.expr.subs(k, 3)) == 2 * y0 + 3 * y1
    assert result.subs(y_0=1, y_1=2).expr == 2**k


@pytest.mark.parametrize(
    ("initial", "error"),
    [
        ("y(0) = 0, y(10) = 1", dtsym.UnsupportedError),
        ("y(0) = 0, y(N) = 1", dtsym.UnsupportedError),
        ("y(0) + y(1) = 1", dtsym.UnsupportedError),
        ("y(0) = 0, y(1) = 1, y(2) = 5", dtsym.InputError),
        ("y(0) = 0, y(1) = 1, y(1) = 5", dtsym.InputError),
    ],
)
def test_refusals(initial, error):
    with pytest.raises(error):
        dtsym.solve("y(k+2) = 2y(k+1) - y(k)", initial, method="z")


@settings(max_examples=12)
@given(
    st.integers(1, 3).flatmap(
        lambda n: st.lists(st.lists(small, min_size=n, max_size=n), min_size=n, max_size=n)
    )
)
def test_matrix_powers(rows):
    result = dtsym.matrix_power(rows, method="z")
    assert result.expr == dtsym.matrix_power(rows).expr
    assert all(result.at(n) == sp.Matrix(rows) ** n for n in (1, 2, 5))
    assert "adj(zI - A)" in result.render()
