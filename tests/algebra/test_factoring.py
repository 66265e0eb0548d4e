import pytest
import sympy as sp

from dtsym.algebra.field import Field

x = sp.Symbol("x")


@pytest.mark.parametrize("surd", [sp.sqrt(2), sp.sqrt(5), sp.I])
@pytest.mark.parametrize(
    "quartic", [x**4 + 1, x**4 - 2, x**4 + 3 * x**2 + 1, x**4 + x**3 + x**2 + x + 1, x**4 + x + 1]
)
def test_quartics_split_over_a_surd_as_sympy_splits_them(quartic, surd):
    field = Field(surd)
    factors = field.factor(field.polynomial(map(field, sp.Poly(quartic).all_coeffs())))
    found = {
        sp.Poly([*map(field.expr, roots.polynomial.coefficients)], x).as_expr().expand() for roots in factors
    }
    expected = sp.factor_list(quartic, extension=surd)[1]
    assert found == {sp.Poly(factor, x).monic().as_expr().expand() for factor, _ in expected}
