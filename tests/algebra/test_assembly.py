from itertools import combinations_with_replacement

import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from dtsym.algebra.assembly import (
    as_power,
    coefficients_in,
    depends_on,
    entries_in,
    impulse,
    matrix_from,
    parts_in,
    power_of,
    product_of,
    replaced,
    step,
    sum_of,
    wave,
)
from tests.oracles import read

TEXTS = """0 1 -1 2 -3/4 1/2 a k -k k-2 a+1 2*a+1/3 1+sqrt(2) 1+I I sqrt(2) sqrt(3) 2**(1/3) sqrt(a) a**2
1/a 2**k 3**k (1/2)**k (-1/2)**k (2/3)**(k-1) 2**(k/2) (-3)**a 2**(a-k-1) 3**(k+1) (1/3)**(1-k)
a**k exp(a) exp(-k) E pi pi*k/3
pi*k a*k 1/(a+1) cos(k) k*atan(2) 2*sqrt(3)/a 6 12 k/2+1 k-a-1 -a*k/2 pi*k/3+1/2 k+pi/2 oo
(-2)**k (-2)**(k-1) (-1)**k (-2/3)**(1-k) (-a)**k (2*a)**(k-1) (a+1)**(k/2) 2*a -a I*a 2*k/3-1/2 1/2-k
pi*k/3-1 (k-3)*atan(2) (3-k)*atan(2) a*(k-1) a*(k-1)-1 a+k-1 atan(2)-1 pi*(k-3)/4 (k-3)*pi pi-1"""
EXPONENTS = "0 1 -1 2 -3/4 1/2 a -k k-2 2*a+1/3 I 2**k pi*k k-a-1 -a*k/2"
parts = st.sampled_from(TEXTS.split()).map(read)


@settings(max_examples=120)
@given(st.lists(parts, max_size=4))
def test_sums_and_products_are_just_what_sympy_builds(operands):
    assert sp.srepr(sum_of(operands)) == sp.srepr(sp.Add(*operands))
    assert product_of(operands) == sp.Mul(*operands)


def test_powers_merge_just_as_in_sympy():
    powers = [power for power in map(read, TEXTS.split()) if power.is_Pow]
    powers += [sp.I, read("a"), read("-1"), read("a + 1")]
    for pair in combinations_with_replacement(powers, 2):
        assert product_of(pair) == sp.Mul(*pair)


def test_powers_and_functions_are_just_what_sympy_builds():
    finite = [read(text) for text in TEXTS.split() if text != "oo"]
    exponents = list(map(read, EXPONENTS.split()))
    for x in finite:
        assert [power_of(x, y) for y in exponents] == [x**y for y in exponents]
        assert (wave(sp.cos, x), wave(sp.sin, x)) == (sp.cos(x), sp.sin(x))
    for x in map(read, ["k", "k - 3", "k + 2", "0", "-1"]):
        offset, rest = x.as_coeff_Add()
        assert (step(x), impulse(x)) == (sp.Heaviside(x, 1), sp.KroneckerDelta(rest, -offset))
    for x in (sp.pi * n / 12 for n in range(-25, 26)):
        assert (wave(sp.cos, x), wave(sp.sin, x)) == (sp.cos(x), sp.sin(x))
    assert wave(sp.cos, read("k")).nargs == sp.cos(read("a")).nargs


def test_searches_find_just_what_sympy_finds():
    a, k = sp.symbols("a k")
    for x in [*map(read, TEXTS.split()), a * sp.Sum(a**k, (k, 0, 3)), sp.Sum(a, (a, 0, k)) + 1]:
        assert set(parts_in(x)) == set(sp.preorder_traversal(x))
        assert (depends_on(x, k), depends_on(x, a)) == (x.has_free(k), x.has_free(a))
        assert as_power(x) == x.as_base_exp()


def test_coefficients_are_just_those_of_a_poly():
    for x in map(read, ["0", "3", "a", "1 - a", "a**3/2 - 2*a", "(1 - a)**2", "pi*a + 1", "a + sqrt(2)"]):
        assert coefficients_in(x, read("a")) == {n: c for (n,), c in sp.Poly(x, read("a")).terms()}


def test_replacing_is_just_what_sympy_does():
    k = read("k")
    for x in map(read, [*TEXTS.split(), "2**(1-k)*exp(k/2)*k", "sin(pi*k/3)/(k+1)"]):
        for value in (k + 3, -k, sp.S.Zero, sp.S.One, read("a")):
            assert replaced(x, {k: value}) == x.xreplace({k: value})


def test_matrices_are_just_what_sympy_builds():
    for texts in ("1 0 -2 3 0 0", "1/2 0 1 2 3 4", "a 0 1/2 1 k 0"):
        entries = tuple(map(read, texts.split()))
        built, expected = matrix_from(2, 3, entries), sp.ImmutableMatrix(2, 3, entries)
        assert (built, built.to_DM(), built * built.T) == (expected, expected.to_DM(), expected * expected.T)
        assert entries_in(built) == entries_in(expected.as_mutable()) == entries
