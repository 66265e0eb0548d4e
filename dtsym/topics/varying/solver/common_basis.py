"""A constant real basis in which every A(k) is triangular, as for matrices that commute."""

from collections.abc import Iterator

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import characteristic_polynomial
from dtsym.algebra.row_reduction import null_space, rank_of
from dtsym.symbolic.hypergeometric_terms import Kernel, terms_of
from dtsym.topics.powers.jordan_chains import shifted_matrix
from dtsym.topics.varying.solver.solved_recurrence import Matrix


def triangularising(A: Matrix, k: sp.Symbol, first: int) -> tuple[Matrix, Matrix] | None:
    """T and its inverse, with T⁻¹A(k)T upper triangular; diagonal, where common eigenvectors allow."""
    parts = _constant_parts(A, k, first)
    field = Field(parts)
    field = field.extended(list(_surds(field, parts)))
    matrices, basis = [field.matrix(part) for part in parts], list[list[object]]()
    while len(basis) < A.rows:
        # The rows of `outside` vanish on the span so far, so the search is in the quotient space.
        outside = null_space(field.matrix_of(basis, A.rows))
        grown = len(basis)
        for space in _common_spaces(field, matrices, outside, field.matrix_of([], A.rows), grown):
            for vector in space.to_list():
                if rank_of(field.matrix_of([*basis, vector])) > len(basis):
                    basis.append(vector)
        if len(basis) == grown:
            return None
    T = field.matrix_of(basis).transpose()
    return field.matrix_expr(T), field.matrix_expr(T.inv())


def _constant_parts(A: Matrix, k: sp.Symbol, first: int) -> list[Matrix]:
    """Constant matrices of which every A(k) is a combination."""
    by_kernel: dict[Kernel, sp.Matrix] = {}
    for place, entry in enumerate(A):
        for kernel, coefficient in terms_of(entry, k, first):
            by_kernel.setdefault(kernel, sp.zeros(*A.shape))[place] = coefficient
    parts = []
    for matrix in by_kernel.values():
        bottom = sp.lcm([entry.as_numer_denom()[1] for entry in matrix])
        tops = [sp.Poly(sp.cancel(entry * bottom), k) for entry in matrix]
        degrees = range(max(len(top.all_coeffs()) for top in tops))
        parts += [sp.ImmutableMatrix(*A.shape, [top.nth(n) for top in tops]) for n in degrees]
    return [part for part in parts if not part.is_zero_matrix]


def _surds(field: Field, parts: list[Matrix]) -> Iterator[sp.Expr]:
    """The square roots that real eigenvalues need."""
    for part in parts:
        for roots in field.factor(characteristic_polynomial(field.matrix(part))):
            if roots.degree == 2:
                discriminant = field.expr(roots.polynomial[1] ** 2 - roots.polynomial[0] * 4)
                if discriminant.is_Rational and discriminant > 0:
                    yield sp.sqrt(discriminant)


def _common_spaces(
    field: Field, matrices: list[DomainMatrix], outside: DomainMatrix, equations: DomainMatrix, known: int
) -> Iterator[DomainMatrix]:
    """For each choice of eigenvalues, the vectors that `equations` and each outside·(M - λI) send to zero."""
    space = null_space(equations)
    if space.shape[0] <= known:
        return
    if not matrices:
        yield space
        return
    for roots in field.factor(characteristic_polynomial(matrices[0])):
        if roots.degree == 1:
            rows = outside.matmul(shifted_matrix(matrices[0], roots)).to_list()
            more = field.matrix_of([*equations.to_list(), *rows])
            yield from _common_spaces(field, matrices[1:], outside, more, known)
