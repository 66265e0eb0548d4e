import random

import pytest
import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.multivariate import is_shown_irreducible, ring_in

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


def test_only_irreducible_polynomials_are_shown_to_be_so():
    rng = random.Random(0)
    for _ in range(200):
        f, g = (
            sp.Poly([rng.randint(1, 4), *rng.choices(range(-9, 10), k=n)], x) for n in (rng.randint(1, 3), 2)
        )
        assert not is_shown_irreducible([int(c) for c in (f * g).all_coeffs()])
    assert is_shown_irreducible([1, 0, 0, 0, -1, -1])


def test_factors_with_and_without_parameters_are_all_found():
    a = sp.Symbol("a")
    field, pieces = Field(a), {x - 2: 2, x**2 + 1: 1, x - a: 2, x**2 + a * x + 3: 1}
    whole = sp.Poly(3 * a * sp.prod(piece**n for piece, n in pieces.items()), x)
    factors = field.factor(field.polynomial(map(field, whole.all_coeffs())))
    found = {sp.Poly(map(field.expr, f.polynomial.coefficients), x).as_expr(): n for f, n in factors.items()}
    assert found == pieces


@pytest.mark.parametrize("size", [1, 2])
def test_a_small_ring_computes_as_sympys_own(size):
    def results(ring):
        x, y = ring.gens[0], ring.gens[-1]
        p, q = (x * y - 2 * x + 3) ** 4 * (y - 1), (y - 1) ** 2 * x**3
        found = [p, -q, p + q, p - q, p**2, *p.div(q), p.rem(q), p.gcd(q), q.gcd(y**2), p.lcm(q)]
        return [dict(each) for each in (*found, *(f**n for f, n in (p * q).factor_list()[1]))]

    assert results(ring_in(size)) == results(sp.ring(ring_in(size).symbols, sp.ZZ)[0])
