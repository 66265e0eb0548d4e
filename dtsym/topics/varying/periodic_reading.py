"""Reads matrices that depend on the index, or lists of matrices that stand for one period."""

from __future__ import annotations

import re
from typing import Any

import sympy as sp

from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.models.state_matrices import Matrices, read_matrices
from dtsym.parsing import MatrixLike, Reader
from dtsym.parsing.arguments import shape_of
from dtsym.parsing.pasted.fragments import parts_of

_INDEX_LETTERS = [sp.Symbol(letter) for letter in "knt"]


def read_varying(reader: Reader, **given: MatrixLike | None) -> tuple[Matrices, sp.Symbol]:
    """The matrices and their index: k, or n or t if they hold one of those and no k."""
    periods = {
        name: [reader.matrix(item, name) for item in _period(value)]
        for name, value in given.items()
        if value is not None
    }
    letters = {symbol for period in periods.values() for matrix in period for symbol in matrix.free_symbols}
    k = next((letter for letter in _INDEX_LETTERS if letter in letters), _INDEX_LETTERS[0])
    A, B, C, D = (_repeating(periods[name], name, k) if name in periods else None for name in "ABCD")
    if A is None:
        raise InputError("A must be a square matrix, not None")
    return read_matrices(_AlreadyRead(), A, B, C, D), k


class _AlreadyRead(Reader):
    """Lets `read_matrices` check the shapes of matrices that have been read."""

    def matrix(self, value: Any, name: str, **_: Any) -> sp.ImmutableMatrix:
        return value if isinstance(value, sp.MatrixBase) else super().matrix(value, name)


def _period(value: Any) -> list[Any]:
    """The matrices of a list of matrices; otherwise the value alone."""
    if isinstance(value, str):
        items = parts_of(value)
        return items if all(re.fullmatch(r"\s*\[.*\]\s*", item, re.DOTALL) for item in items) else [value]
    if len(getattr(value, "shape", ())) == 3:
        return list(value)
    if isinstance(value, list | tuple) and value and all(map(_is_matrix, value)):
        return list(value)
    return [value]


def _is_matrix(item: Any) -> bool:
    if isinstance(item, str):
        return item.lstrip().startswith(("[", "diag(", "eye("))
    is_nested = isinstance(item, list | tuple) and bool(item) and isinstance(item[0], list | tuple)
    return is_nested or len(getattr(item, "shape", ())) == 2


def _repeating(period: list[sp.ImmutableMatrix], name: str, k: sp.Symbol) -> sp.ImmutableMatrix:
    require_within("order", len(period), f"the period of {name}")
    if len(shapes := dict.fromkeys(map(shape_of, period))) > 1:
        raise InputError(
            f"the matrices in one period of {name} must have one shape, not {' and '.join(shapes)}"
        )
    if len(period) == 1:
        return period[0]

    def entry(i: int, j: int) -> sp.Expr:
        cases = [(matrix[i, j], sp.Eq(sp.Mod(k, len(period)), n)) for n, matrix in enumerate(period[:-1])]
        last = period[-1][i, j]
        return sp.Piecewise(*(case for case in cases if case[0] != last), (last, True))

    return sp.ImmutableMatrix(*period[0].shape, entry)
