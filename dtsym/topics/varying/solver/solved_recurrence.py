"""A recurrence, and the record of how it was solved, from which the derivation is written."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from dtsym.topics.varying.solver.scalar_recurrence import Counters, ScalarSolution

Matrix: TypeAlias = sp.ImmutableMatrix


@dataclass(frozen=True)
class Recurrence:
    """The equation from `first` on, or up to `last`. `value_at` gives its exact state by iteration."""

    A: Matrix
    f: Matrix
    index: sp.Symbol
    first: int
    last: int | None
    value_at: Callable[[int], Matrix]
    counter: Counters


@dataclass(frozen=True)
class Scalar:
    row: int
    column: int
    solution: ScalarSolution


@dataclass(frozen=True)
class Constant:
    """A block factor(k)·M, with M constant. `scale` is the product of the factor."""

    rows: tuple[int, ...]
    column: int
    M: Matrix
    factor: sp.Expr
    scale: sp.Expr
    forcing: Matrix
    first: int
    value: Matrix
    formula: Matrix


@dataclass(frozen=True)
class Rotation:
    """A block factor(k)·R(angle(k)). `total` sums the angle, and `scale` multiplies up the factor."""

    rows: tuple[int, ...]
    column: int
    angle: sp.Expr
    total: sp.Expr
    factor: sp.Expr
    scale: sp.Expr
    first: int
    value: Matrix
    formula: Matrix


@dataclass(frozen=True)
class NewBasis:
    T: Matrix
    inner: "Solved"


@dataclass(frozen=True)
class Lifted:
    """The state at k = anchor + period·m is `inner`; `partial` holds (Φ, forced part) for each step after."""

    anchor: int
    partial: tuple[tuple[Matrix, Matrix], ...]
    inner: "Solved"


Working: TypeAlias = Scalar | Constant | Rotation | NewBasis | Lifted


@dataclass(frozen=True)
class Solved:
    """formulas[k mod their number] is the state from `first` on."""

    recurrence: Recurrence
    first: int
    formulas: tuple[Matrix, ...]
    working: tuple[Working, ...]
