import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from dtsym.algebra.field import Field
from dtsym.errors import InputError, UnsupportedError
from tests.oracles import is_close, read

z = sp.Symbol("z")


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("cos(w)**2 + sin(w)**2", "1"),
        ("cos(2*w)", "1 - 2*sin(w)**2"),
        ("sin(a + b)", "sin(a)*cos(b) + cos(a)*sin(b)"),
        ("tan(1/2)*cos(1/2)", "sin(1/2)"),
        ("exp(I*w) + exp(-I*w)", "2*cos(w)"),
        ("exp(-T*log(2))", "2**(-T)"),
        ("6**T", "2**T*3**T"),
        ("log(6)", "log(2) + log(3)"),
        ("log(1/8)", "-3*log(2)"),
        ("exp(-a*T/2)**2", "1/exp(a*T)"),
        ("sqrt(3 + 2*sqrt(2))", "1 + sqrt(2)"),
        ("sqrt(2 + sqrt(3))", "(sqrt(6) + sqrt(2))/2"),
        ("1/(2**(1/3) - 1)", "1 + 2**(1/3) + 2**(2/3)"),
        ("cos(pi/7) - cos(2*pi/7) + cos(3*pi/7)", "1/2"),
        ("cos(2*atan(3/4))", "7/25"),
        ("cosh(a)**2 - sinh(a)**2", "1"),
        ("(a - b)/(sqrt(a) - sqrt(b))", "sqrt(a) + sqrt(b)"),
    ],
)
def test_equal_numbers_in_different_dress_are_one_element(first, second):
    field = Field(read(first), read(second))
    assert field(read(first)) == field(read(second))


@pytest.mark.parametrize(
    ("first", "second"), [("sqrt(a**2)", "a"), ("sqrt(3 - 2*sqrt(2))", "1 - sqrt(2)"), ("exp(1)", "pi")]
)
def test_unequal_numbers_stay_apart(first, second):
    field = Field(read(first), read(second))
    assert field(read(first)) != field(read(second))


def test_a_zero_that_cannot_be_proved_is_never_divided_by():
    zero = read("atan(1/2) + atan(1/3) - pi/4")
    field = Field(zero)
    with pytest.raises(UnsupportedError, match="seems to be zero"):
        field.one / field(zero)


def test_division_by_a_zero_in_disguise_is_an_input_error():
    constant = read("1/(cos(w)**2 + sin(w)**2 - 1)")
    with pytest.raises(InputError, match="which is zero"):
        Field(constant)(constant)


def test_the_sign_of_a_tiny_difference():
    tiny = sp.exp(sp.Rational(1, 10**60)) - 1 - sp.Rational(1, 10**60)
    field = Field(tiny)
    assert field.sign(field(tiny)) == 1


@pytest.mark.parametrize(
    ("polynomial", "extra", "degrees"),
    [
        ("z**4 + 1", "1", [4]),
        ("z**4 + 1", "sqrt(2)", [2, 2]),
        ("z**4 + 1", "sqrt(2) + I", [1, 1, 1, 1]),
        ("z**3 - 2", "2**(1/3)", [1, 2]),
        ("z**2 - 2*cos(w)*z + 1", "1", [2]),
        ("z**2 - 2*cos(w)*z + 1", "exp(I*w)", [1, 1]),
        ("(z - exp(-T))**2*(z - exp(-2*T))", "1", [1, 1, 1]),
        ("(z - a)*(z**2 - a*b)*(z - sin(1/2))", "1", [1, 1, 2]),
        ("(z - sqrt(2))**2*(z**2 + sqrt(2)*z + a)", "1", [1, 1, 2]),
    ],
)
def test_factors_multiply_back_and_have_the_known_degrees(polynomial, extra, degrees):
    coefficients = sp.Poly(read(polynomial), z).all_coeffs()
    field = Field(coefficients, read(extra))
    whole = field.polynomial(map(field, coefficients))
    product = field.polynomial([field.one])
    for roots, count in (factors := field.factor(whole)).items():
        product *= roots.polynomial**count
    assert product == whole
    assert sorted(roots.degree for roots, count in factors.items() for _ in range(count)) == degrees


atoms = st.sampled_from(["a", "b", "2", "-1/3", "sqrt(2)", "I", "exp(-T)", "exp(-2*T)", "cos(w)", "sin(w)"])
formulas = st.recursive(
    atoms.map(read),
    lambda inner: (
        st.builds(lambda f, x, y: f(x, y), st.sampled_from([sp.Add, sp.Mul]), inner, inner)
        | inner.map(lambda x: 1 / (5 + x))
    ),
    max_leaves=6,
)


@settings(max_examples=40)
@given(formulas)
def test_an_element_is_written_with_its_own_value(formula):
    field, point = (
        Field(formula),
        dict(zip(sp.symbols("a b T w"), read("(2/3, -5/7, 1/2, 9/5)"), strict=True)),
    )
    assert is_close(field.expr(field(formula)).subs(point), formula.subs(point))


@pytest.mark.parametrize("turns", [-2, -3, 2])
def test_a_field_holds_an_angle_that_was_named_only_with_a_minus_sign(turns):
    field = Field(sp.cos(1), sp.exp(turns * sp.I))
    for angle in field.angles:
        assert complex(field.approximate(field(sp.sin(angle)))) == pytest.approx(complex(sp.sin(angle)))


def test_among_many_sines_a_complex_pair_is_irreducible_and_a_real_pair_splits():
    waves = [
        wave(sp.Rational(1, n) + angle)
        for n, angle in ((3, 0), (5, sp.sqrt(2)), (7, sp.sqrt(3)))
        for wave in (sp.cos, sp.sin)
    ]
    for constants, counts in ((waves, [1, 2]), ([*waves, sp.I], [2, 2])):
        field = Field(constants)
        cosine, sine = map(field, waves[:2])
        pairs = ([field.one, cosine * -2, field.one], [field.one, field.zero, -sine * sine])
        assert [len(field.factor(field.polynomial(each))) for each in pairs] == counts
