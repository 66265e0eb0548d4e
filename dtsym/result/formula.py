"""Results that are one formula with no index: a constant, a matrix or a function of z."""

from collections.abc import Iterable
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.result.base import Result


class FormulaResult(Result):
    """Its `plain_expr` is compared as an element of a field, with any variable as one more parameter."""


def all_zero(constants: Iterable[Any]) -> bool:
    """Whether each expression is identically zero. Raises if one seems to be, without proof."""
    listed: list[sp.Expr] = list(constants)
    field = Field(listed)
    return not any(field.is_surely_nonzero(field(constant)) for constant in listed)
