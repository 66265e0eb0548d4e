import sympy as sp

from dtsym.algebra.field import Field


def test_exponentials_that_sympy_merges_stay_related():
    a, b, c = (sp.exp(sp.Rational(x)) for x in ("-0.00481", "-0.1625", "-0.0403"))
    field = Field(a, b, c, a * b, a * b * c)
    assert field(a * b) == field(a) * field(b)
    assert field(a * b * c) == field(a) * field(b) * field(c)


def test_a_product_of_generators_can_be_read_back():
    field = Field(sp.exp(-sp.Symbol("T")))
    square = field(sp.exp(-sp.Symbol("T"))) ** 2
    assert field(field.expr(square)) == square
