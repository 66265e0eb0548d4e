"""AᵀPA - P = -Q as linear equations for the upper triangle of P, and Sylvester's test for definiteness."""

from __future__ import annotations

from functools import cached_property
from itertools import combinations_with_replacement

from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.domain import Element
from dtsym.algebra.elimination import resultant
from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import characteristic_polynomial
from dtsym.algebra.row_reduction import determinant, linear_solution
from dtsym.errors import InputError
from dtsym.topics.stability.region import Region


class LyapunovWorking:
    """`equations` has a row for each of the `places` on or above the diagonal, and a column for each too."""

    def __init__(self, field: Field, a: DomainMatrix, q: DomainMatrix) -> None:
        self.field, self.a, self.q, self.size = field, a, q, a.shape[0]
        if q.to_list() != q.transpose().to_list():
            raise InputError("Q must be symmetric")
        self.places = list(combinations_with_replacement(range(self.size), 2))
        entries, weights = a.to_list(), q.to_list()

        def share(i: int, j: int, r: int, s: int) -> Element:
            mirrored = entries[s][i] * entries[r][j] if r != s else field.zero
            return entries[r][i] * entries[s][j] + mirrored - field(int((i, j) == (r, s)))

        self.equations = field.matrix_of([[share(*at, *of) for of in self.places] for at in self.places])
        self.right = [-weights[i][j] for i, j in self.places]
        found = linear_solution(self.equations, field.matrix_of([[each] for each in self.right]))
        if found is None or not field.is_surely_nonzero(self.divisor):
            raise InputError(
                f"the Lyapunov equation has {'no solution' if found is None else 'many solutions'}, since an "
                "eigenvalue of A times itself or another is 1; so the system is not asymptotically stable"
            )
        self.values = dict(zip(self.places, found.to_list_flat(), strict=True))
        indices = range(self.size)
        self.p = field.matrix_of([[self.values[min(i, j), max(i, j)] for j in indices] for i in indices])

    @cached_property
    def divisor(self) -> Element:
        """It is zero exactly when two eigenvalues multiply to 1."""
        polynomial = characteristic_polynomial(self.a)
        return resultant(polynomial, self.field.polynomial(polynomial.coefficients[::-1]))

    @cached_property
    def minors(self) -> list[Element]:
        return leading_minors(self.p)


def leading_minors(matrix: DomainMatrix) -> list[Element]:
    return [determinant(matrix[:n, :n]) for n in range(1, matrix.shape[0] + 1)]


def are_positive(field: Field, minors: list[Element]) -> bool | None:
    """None if that depends on the parameters."""
    if any(field.is_number(minor) and field.sign(minor) < 1 for minor in minors):
        return False
    region = Region(map(field.expr, minors))
    return True if region.is_everything else False if region.is_empty else None
