"""The controllability or observability matrix, a basis for its span, and a minor that proves its rank."""

from __future__ import annotations

from functools import cached_property
from itertools import combinations, islice

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.row_reduction import determinant, pivots_of, row_reduced
from dtsym.topics.realisation.ranks.problem import RankKind

_MOST_MINORS = 20


class Span:
    """[B AB … Aⁿ⁻¹B] and the space that its columns span. Observability is the same for the transposes."""

    def __init__(self, field: Field, a: DomainMatrix, b: DomainMatrix) -> None:
        self.field, self.a, self.size = field, a, a.shape[0]
        self.blocks = [b]
        for _ in range(self.size - 1):
            self.blocks.append(a.matmul(self.blocks[-1]))
        self.matrix = DomainMatrix.hstack(*self.blocks)
        reduced, pivots = row_reduced(self.matrix.transpose())
        # The basis holds the identity in the rows `pivots`, so those entries of a vector are its coordinates.
        self.pivots, self.rank = pivots, len(pivots)
        self.basis = reduced[: self.rank, :].transpose()

    @cached_property
    def minor(self) -> tuple[list[int], Element]:
        """Independent columns, and their determinant in the rows `pivots`: a number, if one is found."""
        if not self.rank:
            return [], self.field.one
        first = pivots_of(self.matrix)
        others = islice(combinations(range(self.matrix.shape[1]), self.rank), _MOST_MINORS)
        found = []
        for columns in map(list, (first, *others)):
            if self.field.is_surely_nonzero(value := determinant(self.matrix.extract(self.pivots, columns))):
                found.append((columns, value))
                if self.field.is_number(value):
                    return found[-1]
        return min(found, key=lambda pair: self.field.size(pair[1]))


def span_of(field: Field, kind: RankKind, a: DomainMatrix, b: DomainMatrix, c: DomainMatrix) -> Span:
    return Span(field, a, b) if kind == "controllable" else Span(field, a.transpose(), c.transpose())


def oriented(field: Field, kind: RankKind, matrix: DomainMatrix) -> sp.ImmutableMatrix:
    return field.matrix_expr(matrix if kind == "controllable" else matrix.transpose())
