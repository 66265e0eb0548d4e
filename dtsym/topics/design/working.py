"""The plain facts about a plant that every design uses."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial
from dtsym.errors import InputError, UnsupportedError
from dtsym.models.transfer_model import TransferModel


def identity(field: Field, size: int) -> DomainMatrix:
    return DomainMatrix.eye(size, field.domain).to_dense()


def require_real(matrices: Iterable[Any], subject: str) -> None:
    if any(matrix.has(sp.I) for matrix in matrices):
        raise UnsupportedError(f"{subject} needs real matrices, and these are complex")


def require_input(B: sp.ImmutableMatrix) -> None:
    if not B.cols:
        raise InputError("the system has no input; give it a matrix B")


def fraction_of(
    system: TransferModel, subject: str, field: Field | None = None
) -> tuple[Polynomial, Polynomial]:
    """The numerator and the monic denominator in lowest terms; in a wider `field` if one is given."""
    matrix = system.matrix
    if not matrix.is_single:
        raise InputError(f"{subject} needs a system with one input and one output")
    system.require_causal(subject.removeprefix("the ").removeprefix("a "))
    top, bottom = matrix.entries[0].top, matrix.entries[0].poles.polynomial
    if not top:
        raise InputError(f"{subject} needs a transfer function that is not zero")
    if not all(map(matrix.field.is_real, (*top.coefficients, *bottom.coefficients))):
        raise UnsupportedError(f"{subject} needs real coefficients, and these are complex")
    if field is None:
        return top, bottom
    top, bottom = (
        field.polynomial(field(matrix.field.expr(c)) for c in p.coefficients) for p in (top, bottom)
    )
    return top, bottom
