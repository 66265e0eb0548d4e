from itertools import accumulate

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import dtsym
from tests.topics.transforms.oracles import close, k, read, renders, terms

FORMULAS = ["1", "k", "(1/2)^k", "k (-2)^k", "cos(pi k/2)", "step(k-3)", "delta(k-2) - 1", "2^k step(k+2)"]
operands = st.sampled_from(FORMULAS) | st.lists(st.integers(-4, 4), min_size=1, max_size=5)


def value(operand, n):
    if isinstance(operand, list):
        return operand[n] if 0 <= n < len(operand) else 0
    return read(operand).subs(k, n) if n >= 0 or "k+2" in operand else 0


@settings(max_examples=14)
@given(operands, operands)
def test_convolution_against_its_sum(f, g):
    result = dtsym.convolve(f, g)
    left, right = ({n: value(each, n) for n in range(-2, 10)} for each in (f, g))
    expected = [sum(left[j] * right[n - j] for j in range(-2, n + 3)) for n in range(-4, 8)]
    assert [result.at(n) for n in range(-4, 8)] == expected
    assert close(terms(result.expr, range(result.start, 8)), expected[result.start + 4 :])
    assert result.verify() and renders(result)


@settings(max_examples=7)
@given(operands, st.integers(-3, 3))
def test_operators_against_their_definitions(f, places):
    x, indices = dtsym.sequence(f), range(-6, 8)
    cases = [
        (x.shift(places), [value(f, n + places) for n in indices]),
        (x.difference(), [value(f, n) - value(f, n - 1) for n in indices]),
        (x.running_sum(), list(accumulate(value(f, n) for n in indices))),
    ]
    for result, expected in cases:
        assert [result.at(n) for n in indices] == expected
        assert result.verify() and renders(result)


def test_step_impulse_and_ramp():
    unit = dtsym.sequence("step(k)")
    assert unit.difference().expr == sp.KroneckerDelta(k, 0)
    assert unit.running_sum().expr == k + 1
    assert "ramp(k + 1)" in str(unit.running_sum().steps)
    assert unit.shift(2).shift(-2).running_sum().difference().expr == 1


def test_finite_lists():
    result = dtsym.convolve([1, 2, 3], "[4, -5]")
    assert result.tolist() == [4, 3, 2, -15]
    assert "[4, 3, 2, -15]" in str(result)


def test_subs_solves_again():
    result = dtsym.convolve("a^k", "b^k").running_sum().subs(a=1, b=1)
    assert terms(result.expr, range(4)) == [1, 3, 6, 10]
    earlier = dtsym.solve("y(n+1) = a y(n)", "y(0) = 1")
    assert dtsym.convolve(earlier, "2^n").subs(a=2).at(3) == 32


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: dtsym.convolve("2^k step(-k)", "1", circular=2, two_sided=True), "only one"),
        (lambda: dtsym.convolve("2^k", "3^n"), "same index"),
        (lambda: dtsym.convolve("[k; 1]", "1"), "not a matrix"),
        (lambda: dtsym.sequence("k").shift("1/2"), "whole number"),
        (lambda: dtsym.sequence("k").tolist(), "not a list"),
        (lambda: dtsym.sequence(dtsym.z_transform("k")), "no index"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(dtsym.DtsymError, match=message):
        call()
