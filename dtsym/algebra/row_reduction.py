"""Ranks, null spaces, determinants and linear equations, for a matrix over any of dtsym's fields."""

from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.domain import Element
from dtsym.algebra.polynomial import characteristic_polynomial


def row_reduced(matrix: DomainMatrix) -> tuple[DomainMatrix, list[int]]:
    """The reduced echelon form and its pivot columns. SymPy's other methods need a ring to clear into."""
    echelon, pivots = matrix.rref(method="GJ")
    return echelon, list(pivots)


def pivots_of(matrix: DomainMatrix) -> list[int]:
    """The columns that are independent of those before them."""
    return row_reduced(matrix)[1]


def rank_of(matrix: DomainMatrix) -> int:
    return len(pivots_of(matrix))


def null_space(matrix: DomainMatrix) -> DomainMatrix:
    """A basis, as rows. Each has a 1 in one free place, and 0 in the others."""
    if not matrix.shape[0]:
        return DomainMatrix.eye(matrix.shape[1], matrix.domain).to_dense()
    echelon, pivots = row_reduced(matrix)
    return echelon.nullspace_from_rref(pivots).to_dense()


def linear_solution(left: DomainMatrix, right: DomainMatrix) -> DomainMatrix | None:
    """An X with left·X = right, whose free entries are zero; None if there is none."""
    echelon, pivots = row_reduced(DomainMatrix.hstack(left, right))
    unknowns, width = left.shape[1], right.shape[1]
    if pivots and pivots[-1] >= unknowns:
        return None
    known = dict(zip(pivots, echelon.to_list(), strict=False))
    rows = [known[n][unknowns:] if n in known else [left.domain.zero] * width for n in range(unknowns)]
    return DomainMatrix(rows, (unknowns, width), left.domain)


def determinant(matrix: DomainMatrix) -> Element:
    """With no division, so that no pivot is assumed to be non-zero."""
    return characteristic_polynomial(matrix)[0] * (-1) ** matrix.shape[0]
