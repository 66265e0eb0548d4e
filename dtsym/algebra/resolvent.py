"""The characteristic polynomial and adj(zI - A), from which A^k and every state response follow."""

from functools import cached_property

from sympy import QQ
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial, characteristic_polynomial
from dtsym.algebra.sequence import Sequence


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
        matrix, coefficients = self.matrix.to_dense(), self.determinant.coefficients
        if self.field.domain is QQ:
            layers = _integer_layers(matrix, right.to_dense(), coefficients)
        else:
            layers = [layer.to_list() for layer in _horner(matrix, right.to_dense(), coefficients)]
        rows, columns = right.shape
        return [
            [self.field.polynomial(layer[i][j] for layer in layers) for j in range(columns)]
            for i in range(rows)
        ]

    @cached_property
    def adjugate(self) -> list[list[Polynomial]]:
        return self.adjugate_times(DomainMatrix.eye(self.size, self.field.domain))

    def powers_times(self, right: DomainMatrix | None = None) -> list[list[Sequence]]:
        """A^k · right, or A^k alone, for k ≥ 0; and for every k when A is invertible."""
        tops = self.adjugate if right is None else self.adjugate_times(right)
        return [[self.poles.sequence(top, None) for top in row] for row in tops]


def _horner(matrix: DomainMatrix, right: DomainMatrix, coefficients: list[Element]) -> list[DomainMatrix]:
    layers = [right]
    for coefficient in coefficients[1:-1]:
        layers.append(matrix.matmul(layers[-1]).add(right.mul(coefficient)))
    return layers


def _integer_layers(
    matrix: DomainMatrix, right: DomainMatrix, coefficients: list[Element]
) -> list[list[list[Element]]]:
    """The same over the integers, which is many times faster than over the rationals."""
    (scale, matrix), (right_scale, right) = (each.clear_denoms(convert=True) for each in (matrix, right))
    whole = [(c * scale.element**n).numerator for n, c in enumerate(coefficients)]
    layers = []
    for n, layer in enumerate(_horner(matrix, right, whole)):
        divisor = scale.element**n * right_scale.element
        layers.append([[QQ.dtype(entry, divisor) for entry in row] for row in layer.to_list()])
    return layers
