"""The characteristic polynomial and adj(zI - A), from which A^k and every state response follow."""

from functools import cached_property
from typing import TypeAlias

from sympy import QQ
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial, as_integers, characteristic_polynomial
from dtsym.algebra.sequence import Sequence

_Rows: TypeAlias = list[list[Element]]


class Resolvent:
    """(zI - A)⁻¹ = adj(zI - A) / det(zI - A), with the determinant factored."""

    def __init__(self, field: Field, matrix: DomainMatrix) -> None:
        self.field = field
        self.matrix = matrix
        self.size: int = matrix.shape[0]
        # Diagonal blocks factor the determinant for free, which matters with many parameters.
        self.poles = Poles(field, {})
        for block in matrix.scc():
            self.poles *= Poles.of(field, characteristic_polynomial(matrix.extract(block, block)))

    @property
    def determinant(self) -> Polynomial:
        return self.poles.polynomial

    def adjugate_times(self, right: DomainMatrix) -> list[list[Polynomial]]:
        """adj(zI - A) · right, by Horner's rule on the characteristic polynomial."""
        horner = _integer_layers if self.field.domain is QQ else _layers
        layers = horner(self.matrix.to_list(), right.to_list(), self.determinant.coefficients)
        return [
            list(map(self.field.polynomial, zip(*rows, strict=True))) for rows in zip(*layers, strict=True)
        ]

    @cached_property
    def adjugate(self) -> list[list[Polynomial]]:
        return self.adjugate_times(DomainMatrix.eye(self.size, self.field.domain))

    def powers_times(self, right: DomainMatrix | None = None) -> list[list[Sequence]]:
        """A^k · right, or A^k alone, for k ≥ 0; and for every k when A is invertible."""
        tops = self.adjugate if right is None else self.adjugate_times(right)
        return [[self.poles.sequence(top, None) for top in row] for row in tops]


def _layers(matrix: _Rows, right: _Rows, coefficients: list[Element]) -> list[_Rows]:
    layers, sparse = [right], [[(at, a) for at, a in enumerate(row) if a] for row in matrix]
    for c in coefficients[1:-1]:
        last = layers[-1]
        layers.append(
            [
                [sum([a * last[at][j] for at, a in row if last[at][j]], c * r) for j, r in enumerate(own)]
                for row, own in zip(sparse, right, strict=True)
            ]
        )
    return layers


def _integer_layers(matrix: _Rows, right: _Rows, coefficients: list[Element]) -> list[_Rows]:
    (matrix, scale), (right, right_scale) = as_integers(matrix), as_integers(right)
    whole = [int((c * scale**n).numerator) for n, c in enumerate(coefficients)]
    divisors = [scale**n * right_scale for n in range(len(whole))]
    return [
        [[QQ.dtype(entry, divisors[n]) for entry in row] for row in layer]
        for n, layer in enumerate(_layers(matrix, right, whole))
    ]
