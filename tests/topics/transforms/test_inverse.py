import mpmath
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import dtsym
from tests.topics.transforms.oracles import close, divided, k, read, renders, terms, z

FACTORS = [z, z - 1, z + 1, 2 * z - 1, z + 3, z**2 + 1, z**2 - z - 1, 2 * z**2 - 2 * z + 1, z**3 - z - 1]
bottoms = st.lists(st.sampled_from(FACTORS), min_size=1, max_size=4).map(lambda factors: sp.Mul(*factors))
tops = st.lists(st.integers(-3, 3), min_size=1, max_size=5).map(lambda cs: sp.Poly(cs, z).as_expr())


@settings(max_examples=16)
@given(tops, bottoms, st.sampled_from([0, 0, 1, 9]))
def test_against_long_division(top, bottom, delay):
    function = top / bottom * (1 + z**-delay)
    result = dtsym.inverse_z(function)
    expected = divided(function / z**4, 18)
    assert [result.at(n) for n in range(-4, 14)] == expected
    assert (result.start is None) == any(expected[:4])
    assert result.verify() and renders(result)


def by_contour(function, radius, n, points=256):
    with mpmath.workdps(30):
        value = sp.lambdify(z, function, "mpmath")
        circle = [radius * mpmath.expjpi(mpmath.mpf(2 * j) / points) for j in range(points)]
        return sp.Float(mpmath.re(mpmath.fsum(value(p) * p**n for p in circle) / points), 30)


@pytest.mark.parametrize(
    ("function", "roc", "radius"),
    [
        ("z/(z - 1/2) - z/(z - 2)", "1/2 < |z| < 2", 1),
        ("z/(z^2 - z - 1)", "0.7 < |z| < 1.5", 1),
        ("(z^5 + 1)/((z - 1/3)^2 (z^2 + 4))", "2 > |z| > 1/3", 1),
        ("z^-9/(z - 2)^2 + 1/(z - 3)", "anticausal", 1),
        ("z/(z^3 - z - 8)", "|z| < 1.5", 1),
        ("z/(z - 1/2)", "|z| > 1", 2),
        ("(1 - z^-12)/(1 - z^-1)", "|z| > 0", 2),
    ],
)
def test_regions_against_the_contour_integral(function, roc, radius):
    result, indices = dtsym.inverse_z(function, roc), [-4, -1, 0, 1, 2, 12]
    expected = [by_contour(read(function), radius, n) for n in indices]
    assert close([result.at(n) for n in indices], expected)
    if not result.expr.has(sp.RootSum):
        assert close(terms(result.expr, indices), expected)
    assert result.verify() and renders(result)


@pytest.mark.parametrize(
    ("function", "printed"),
    [
        ("1/(z - 1/2)", "x(k) = (1/2)^(k - 1)·step(k - 1),  k ≥ 0"),
        ("z^-1000 z/(z - 0.5)", "x(k) = 0.5^(k - 1000)·step(k - 1000),  k ≥ 0"),
        ("H(z) = z sin(w)/(z^2 - 2z cos(w) + 1)", "h(k) = sin(wk),  k ≥ 0"),
        ("z^2/(z - 1/2)", "x(k) = (1/2)^(k + 1)·step(k + 1)"),
        ("exp(a/z)", "x(k) = a^k/k!,  k ≥ 0"),
    ],
)
def test_forms(function, printed):
    assert str(dtsym.inverse_z(function)) == printed


def test_the_steps_use_real_quadratics():
    steps = str(dtsym.inverse_z("z/((z - 1)(z^2 - z + 1))").steps)
    assert "X(z)/z" in steps and "(A_2·z + A_3)/(z^2 - z + 1)" in steps


def test_regions_with_parameters():
    a, b = sp.symbols("a b")
    result = dtsym.inverse_z("z/(z - a) + z/(z - b)", "|a| < |z| < |b|")
    assert terms(result.expr, [-1, 0, 1]) == [-1 / b, 1, a]
    assert result.conditions[0] == (abs(a) < abs(b))
    assert dtsym.inverse_z("z/(z - a)", "|z| > 1").conditions == [abs(a) <= 1]
    with pytest.raises(dtsym.InputError, match="contains the pole 3"):
        dtsym.inverse_z("z/(z - a)", "|z| > 1").subs(a=3)


def test_the_region_of_a_transform_can_be_passed_on():
    transform = dtsym.z_transform("(1/2)^|k|", two_sided=True)
    assert dtsym.inverse_z(transform.expr, transform.roc).at(-3) == sp.Rational(1, 8)


def test_matrix():
    result = dtsym.inverse_z("[z/(z - 1), 1/z; 0, 1/(z - 2)]")
    assert result.at(3) == result.expr.subs(k, 3) == sp.Matrix([[1, 0], [0, 4]])
    assert result.verify() and renders(result)


@pytest.mark.parametrize(
    "function",
    [
        "z (exp(1/z) - 1)",
        "z exp(2/z) + z/(z - 2)",
        "cosh(3/z) - sin(1/z)",
        "ln(z/(z - 2))",
        "z^-1 ln(2 - 2z^-1 + 2z^-2)",
        "sqrt(z/(z - 4))",
        "(1 + 2/z)^(1/3)",
    ],
)
def test_further_entries_against_the_contour_integral(function):
    result, indices = dtsym.inverse_z(function), range(-2, 5)
    expected = [by_contour(read(function), 20, n, 64) for n in indices]
    assert close([result.at(n) for n in indices], expected)
    first = 0 if result.start is None else 2
    assert close(terms(result.expr, indices[first:]), expected[first:])
    assert renders(result)


def test_symbolic_binomials():
    result = dtsym.inverse_z("z/(z - a)^(m + 1)")
    assert result.verify()
    assert terms(result.expr.subs({"a": 2, "m": 2}), range(6)) == divided(z / (z - 2) ** 3, 6)


@pytest.mark.parametrize(
    ("function", "roc", "message"),
    [
        ("z/(z - 2)", "|z| > 1", "contains the pole 2"),
        ("z/(z^2 + 1)", "1/2 < |z| < 2", "contains a root"),
        ("z/(z - 1 - 10^-40)", "|z| > 1", "contains the pole"),
        ("z/(z - a)", "1 < |z| < 2", "not known on which side"),
        ("z/(z - 2)", "3 < |z| < 1", "is empty"),
        ("z/(z - 2)", "|z| >= 2", "is open"),
        ("z/(z - 2)", "|z| > -1", "not negative"),
        ("z/(z - 2)", "z > 2", "roc must be"),
        ("z/(z - 2)", "left", "roc must be"),
        ("z/(z - 2)", 2, "roc must be"),
        ("ln(z/(z - 2))", "|z| > 1", "contains the pole 2"),
        ("exp(1/z)", "anticausal", "no series of the table"),
        ("exp(z)", None, "ratio of polynomials"),
        ("ln(z)", None, "no series"),
        ("1/(s + 1)", None, "function of z"),
    ],
)
def test_refusals(function, roc, message):
    with pytest.raises(dtsym.DtsymError, match=message):
        dtsym.inverse_z(function, roc)


def test_only_a_result_that_is_a_function_of_z_is_taken():
    assert dtsym.inverse_z(dtsym.z_transform("3 delta(k)")).at(0) == 3
    with pytest.raises(dtsym.InputError, match="function of z"):
        dtsym.inverse_z(dtsym.StateSpace("[1/2]", "[1]", "[1]"))
