import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from dtsym.algebra.assembly import impulse, power_of, product_of, step, sum_of, wave
from tests.oracles import read

TEXTS = """0 1 -1 2 -3/4 1/2 a k -k k-2 a+1 2*a+1/3 1+sqrt(2) 1+I I sqrt(2) sqrt(3) 2**(1/3) sqrt(a) a**2
1/a 2**k 3**k (1/2)**k (-1/2)**k (2/3)**(k-1) 2**(k/2) a**k exp(a) exp(-k) E pi pi*k/3
pi*k a*k 1/(a+1) cos(k) k*atan(2) 2*sqrt(3)/a oo"""
parts = st.sampled_from(TEXTS.split()).map(read)


@settings(max_examples=500)
@given(st.lists(parts, max_size=4))
def test_sums_and_products_are_just_what_sympy_builds(operands):
    assert sp.srepr(sum_of(operands)) == sp.srepr(sp.Add(*operands))
    assert product_of(operands) == sp.Mul(*operands)


def test_powers_and_functions_are_just_what_sympy_builds():
    finite = [read(text) for text in TEXTS.split() if text != "oo"]
    for x in finite:
        assert [power_of(x, y) for y in finite] == [x**y for y in finite]
        assert (wave(sp.cos, x), wave(sp.sin, x)) == (sp.cos(x), sp.sin(x))
    for x in map(read, ["k", "k - 3", "k + 2", "0", "-1"]):
        offset, rest = x.as_coeff_Add()
        assert (step(x), impulse(x)) == (sp.Heaviside(x, 1), sp.KroneckerDelta(rest, -offset))
