import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import dtsym
from tests.topics.transforms.oracles import close, divided, read, renders, terms, z

a, b = sp.symbols("a b")
ATOMS = [
    "1",
    "k",
    "k^2",
    "(1/2)^k",
    "(-3)^k",
    "cos(pi k/3)",
    "sin(pi k/2)",
    "step(k-3)",
    "delta(k-2)",
    "step(4-k)",
]
products = st.tuples(st.integers(-3, 3), st.sampled_from(ATOMS), st.sampled_from(ATOMS))
formulas = st.lists(products, min_size=1, max_size=3).map(
    lambda ps: " + ".join("({})*({})*({})".format(*p) for p in ps)
)


@settings(max_examples=16)
@given(formulas)
def test_long_division_and_inversion_of_the_transform_give_the_sequence(formula):
    result, expected = dtsym.z_transform(formula), terms(read(formula), range(12))
    assert close(divided(result.expr, 12), expected)
    assert close(terms(dtsym.inverse_z(result).expr, range(12)), expected)
    assert renders(result)


@pytest.mark.parametrize(
    ("formula", "printed"),
    [
        ("0.5^n u[n]", "X(z) = z/(z - 0.5),  |z| > 0.5"),
        ("k^2", "X(z) = z·(z + 1)/(z - 1)^3,  |z| > 1"),
        ("u[n] - u[n-30]", "X(z) = (1 - z^(-30))·z/(z - 1),  |z| > 0"),
        ([1, 0, -2], "X(z) = 1 - 2z^(-2),  |z| > 0"),
        ("[m, t]", "X(z) = m + tz^(-1),  |z| > 0"),
        ("delta(k)", "X(z) = 1"),
        ("sinh(a k)", "X(z) = z sinh(a)/(z^2 - 2z cosh(a) + 1),  |z| > e^(|a|)"),
        (
            "cosh(k) - sinh(k)",
            "X(z) = z/(z - e^(-1)),  |z| > e^(-1)\nIn decimals,\nX(z) ≈ z/(z - 0.3679),  |z| > 0.3679",
        ),
    ],
)
def test_table_forms(formula, printed):
    assert str(dtsym.z_transform(formula)) == printed


@pytest.mark.parametrize(
    ("formula", "first"),
    [
        ("k^2 2^k/k!", 0),
        ("1/(k+2)!", 0),
        ("step(k-3)/k!", 0),
        ("(2^k - 1)/k", 1),
        ("1/(k (k+1))", 1),
        ("k/(k+2) + 1", 0),
        ("step(k-3)/(k-2)", 3),
        ("binomial(5, k) 2^k", 0),
        ("binomial(1/2, k)", 0),
        ("k! step(k) - k! step(k-4)", 0),
        ("binomial(k+2, k)", 0),
        ("binomial(2k, k)", 0),
        ("k cosh(k/2 + 1)", 0),
        ("2^k sin(k + 1/3)", 0),
    ],
)
def test_further_entries_against_their_sums(formula, first):
    result = dtsym.z_transform(formula)
    direct = sum(
        term / sp.Integer(400) ** n for n, term in enumerate(terms(read(formula), range(first, 16)), first)
    )
    assert close([result.expr.subs(z, 400)], [direct])
    assert renders(result)


@pytest.mark.parametrize(
    "formula",
    ["a^k/k!", "a^k sin(k + 1/3)", "binomial(k, m) a^(k-m)", "k cos(w k) + a^k", "2y(k+2) - y(k-1)"],
)
def test_verify(formula):
    assert dtsym.z_transform(formula).verify()


def test_shifts_keep_their_initial_values():
    y, Y = sp.Function("y"), sp.Function("Y")(z)
    result = dtsym.z_transform("y(k+2) - y(k-1)")
    assert sp.expand(result.expr - (z**2 * Y - z**2 * y(0) - z * y(1) - Y / z - y(-1))) == 0
    assert result.roc is None
    assert dtsym.z_transform("y(k-1)", two_sided=True).expr == Y / z


@pytest.mark.parametrize(
    "formula", ["(1/2)^|k|", "2^k step(-k) + delta(k-2)", "k 3^k step(2-k) + (1/3)^k step(k+2)"]
)
def test_two_sided(formula):
    result, indices = dtsym.z_transform(formula, two_sided=True), range(-90, 90)
    assert result.roc.subs(z, 1)
    direct = sum(terms(read(formula), indices))
    assert close([result.expr.subs(z, 1)], [direct]) and result.verify() and renders(result)
    assert terms(dtsym.inverse_z(result).expr, range(-5, 6)) == terms(read(formula), range(-5, 6))


def test_regions_with_parameters():
    assert dtsym.z_transform("-a^n u[-n-1]", two_sided=True).roc == (abs(z) < abs(a))
    assert dtsym.z_transform("a^k + 2^k").roc.subs({a: 3, z: sp.Rational(5, 2)}) == sp.false
    both = dtsym.z_transform("a^|n|", two_sided=True)
    assert [bool(both.conditions[0].subs(a, value)) for value in (sp.S.Half, 2)] == [True, False]


def test_an_earlier_result_is_solved_again_by_subs():
    result = dtsym.z_transform(dtsym.solve("y(k+1) = a y(k) + b^k", "y(0) = 0")).subs(a=2, b=2)
    assert result.expr == z / (z - 2) ** 2
    late = dtsym.z_transform(dtsym.solve("y(k+1) = 2y(k)", "y(20) = 1"))
    assert sp.cancel(late.expr - z**-19 / (z - 2)) == 0


def test_matrix():
    result = dtsym.z_transform("[k, 2^k; 1, delta(k-1)]")
    assert result.expr == sp.Matrix([[z / (z - 1) ** 2, z / (z - 2)], [z / (z - 1), 1 / z]])
    assert result.roc == (abs(z) > 2) and result.verify() and renders(result)


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("k!", {}, "no z-transform"),
        ("2^(k^2)", {}, "no z-transform"),
        ("k^k", {}, "no z-transform"),
        ("2^k", {"two_sided": True}, "no two-sided"),
        ("2^|k|", {"two_sided": True}, "no two-sided"),
        ("1/(k-2)", {}, "divides by zero"),
        ("sqrt(k)", {}, "no entry"),
        ("k y(k)", {}, "unknown sequence"),
        ("step(2k-N)", {}, "whole delay"),
        ("z/(z-1)", {}, "inverse_z"),
        ("k", {"two_sided": "yes"}, "True or False"),
    ],
)
def test_refusals(formula, options, message):
    with pytest.raises(dtsym.DtsymError, match=message):
        dtsym.z_transform(formula, **options)


def test_a_series_inverse_can_be_transformed_back():
    assert dtsym.z_transform(dtsym.inverse_z("ln(z/(z - 2))")).expr == sp.log(z / (z - 2))
