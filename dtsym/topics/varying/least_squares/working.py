"""x = A⁺b, with the pseudo-inverse from a rank factorisation."""

from functools import cached_property

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.field import Field
from dtsym.algebra.product import common_factor
from dtsym.algebra.row_reduction import determinant, null_space, row_reduced
from dtsym.algebra.tower import parameters
from dtsym.result.formula import all_zero
from dtsym.symbolic.simplification import reduced


def _conjugate(entry: sp.Expr) -> sp.Expr:
    if not parameters(entry):
        return sp.conjugate(entry)
    if entry.is_Add or entry.is_Mul or (entry.is_Pow and entry.exp.is_Integer):
        return entry.func(*map(_conjugate, entry.args))
    return entry.xreplace({sp.I: -sp.I})


class RankFactors:
    """A = FG, where F holds the pivot columns of A and G the non-zero rows of its echelon form."""

    def __init__(self, field: Field, A: sp.ImmutableMatrix) -> None:
        self.matrix = field.matrix(A)
        self.echelon, self.pivots = row_reduced(self.matrix)
        rows = self.echelon.to_list()[: len(self.pivots)]
        self.G = field.matrix_of(rows, A.cols)
        self.F = field.matrix_of([[row[j] for j in self.pivots] for row in self.matrix.to_list()], len(rows))


class LeastSquaresFit:
    """`inverse` is A⁺, and `error` is b - Ax. `conjugates` are the factors of the conjugate of A."""

    def __init__(self, A: sp.ImmutableMatrix, b: sp.ImmutableMatrix) -> None:
        conjugate = A.applyfunc(_conjugate)
        self.field = field = Field(A, b, conjugate, b.applyfunc(_conjugate))
        self.A, self.b, self.is_complex = A, b, conjugate != A
        self.factors = RankFactors(field, A)
        self.rank = len(self.factors.pivots)
        self.conjugates = RankFactors(field, conjugate) if self.is_complex else self.factors
        self.inverse = self._pseudo_inverse()
        self.x = self.inverse.matmul(field.matrix(b))
        self.error = field.matrix(b) - self.factors.matrix.matmul(self.x)
        self.is_exact = not any(map(field.is_surely_nonzero, self.error.to_list_flat()))

    @cached_property
    def grams(self) -> tuple[DomainMatrix, DomainMatrix]:
        """F*F and GG*."""
        ours, theirs = self.factors, self.conjugates
        return theirs.F.transpose().matmul(ours.F), ours.G.matmul(theirs.G.transpose())

    def _pseudo_inverse(self) -> DomainMatrix:
        theirs = self.conjugates
        if not self.rank:
            return self.factors.matrix.transpose()
        if self.rank == self.A.rows == self.A.cols:
            return self.factors.matrix.inv().to_dense()
        left, right = (gram.inv().to_dense() for gram in self.grams)
        return theirs.G.transpose().matmul(right).matmul(left.matmul(theirs.F.transpose()))

    @cached_property
    def null_vectors(self) -> list[sp.ImmutableMatrix]:
        """A basis of the vectors that A sends to zero, cleared of fractions."""
        field, vectors = self.field, []
        for row in null_space(self.factors.echelon).to_list():
            entries = [field.product(entry) for entry in row]
            common = common_factor([entry for entry in entries if entry])
            vectors.append(sp.ImmutableMatrix([(entry / common).expr for entry in entries]))
        return vectors

    @cached_property
    def squared_error(self) -> sp.Expr:
        entries = self.field.matrix_expr(self.error)
        return reduced(sp.Add(*(entry * _conjugate(entry) for entry in entries)))

    def assumed_nonzero(self) -> list[sp.Expr]:
        """The sum of the squared minors of order `rank`, which is zero just where the rank drops."""
        field = self.field
        if not self.rank or not parameters(self.A):
            return []
        left, right = map(determinant, self.grams)
        return [field.expr(left * right)]

    def is_solved_by(self, x: sp.ImmutableMatrix) -> bool:
        """Whether x solves the normal equations, and is orthogonal to the null space."""
        normal = self.A.applyfunc(_conjugate).T * (self.b - self.A * x)
        return all_zero([*normal, *((v.applyfunc(_conjugate).T * x)[0] for v in self.null_vectors)])
