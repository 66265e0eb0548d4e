"""A transfer function at z = 1."""

from typing import TypeAlias

from dtsym.algebra.domain import Element
from dtsym.errors import InputError
from dtsym.models.transfer_matrix import TransferMatrix

Quotients: TypeAlias = list[list[tuple[Element, Element]]]


def quotients_at_one(matrix: TransferMatrix) -> Quotients:
    """The numerator and the denominator of each entry."""
    field = matrix.field
    rows = [
        [(entry.top(field.one), entry.poles.polynomial(field.one)) for entry in row] for row in matrix.rows
    ]
    if not all(field.is_surely_nonzero(bottom) for row in rows for _, bottom in row):
        raise InputError("the transfer function has a pole at z = 1, so its DC gain is infinite")
    return rows
