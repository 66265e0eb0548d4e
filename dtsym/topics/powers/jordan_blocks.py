"""Reads the blocks off a matrix that is claimed to be a Jordan matrix."""

from typing import Any, NamedTuple

import sympy as sp

from dtsym.checking.equality import SampleValues
from dtsym.errors import UnsupportedError


class ClaimedBlock(NamedTuple):
    value: sp.Expr
    size: int
    is_real_pair: bool = False


def is_same(samples: SampleValues, first: sp.Expr, second: sp.Expr) -> bool:
    if (same := samples.is_zero(first - second)) is None:
        raise UnsupportedError("two numbers seem to be equal, with no proof")
    return same


def blocks_of(samples: SampleValues, J: Any) -> list[ClaimedBlock] | None:
    """Those of a Jordan matrix with its 1s above or below the diagonal. A real 2×2 cell counts as two."""
    return _upper_blocks(samples, J) or _upper_blocks(samples, J.T)


def _upper_blocks(samples: SampleValues, J: Any) -> list[ClaimedBlock] | None:
    blocks, ideal, at = [], sp.zeros(J.rows), 0
    while at < J.rows:
        width = 2 if at + 1 < J.rows and not is_same(samples, J[at + 1, at], 0) else 1
        a, b, first = J[at, at], J[at, at + 1] if width == 2 else 0, at
        while True:
            ideal[at : at + width, at : at + width] = sp.Matrix([[a, b], [-b, a]] if width == 2 else [a])
            at += width
            if at + width > J.rows or is_same(samples, J[at - width, at], 0):
                break
            ideal[at - width : at, at : at + width] = sp.eye(width)
        values = [a + sp.I * b, a - sp.I * b] if width == 2 else [a]
        blocks += [ClaimedBlock(value, (at - first) // width, width == 2) for value in values]
    return blocks if all(is_same(samples, *pair) for pair in zip(J, ideal, strict=True)) else None
