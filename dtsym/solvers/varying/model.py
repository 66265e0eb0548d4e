"""x(k+1) = A(k)x(k) + f(k) with y(k) = C(k)x(k) + g(k), and its exact values by iteration."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.solvers.stepping.exact import Growth, is_undefined, shortened, substituted
from dtsym.solvers.varying.cases import UndefinedAtError
from dtsym.solvers.varying.working import Matrix

_MOST_KEPT = 2100


def matrix_at(matrix: Matrix, k: sp.Symbol, n: sp.Expr | int) -> Matrix:
    place = {k: sp.Integer(n) if isinstance(n, int) else n}
    entries = [substituted(entry, place) for entry in matrix.flat()]
    if any(map(is_undefined, entries)):
        raise UndefinedAtError(k, n)
    return sp.ImmutableMatrix(*matrix.shape, entries)


def _affine(M: Matrix, x: Matrix, offset: Matrix) -> Matrix:
    rows, columns, added = M.tolist(), x.T.tolist(), offset.tolist()
    return sp.ImmutableMatrix(
        [
            [
                shortened(sp.Add(c, *map(sp.Mul, row, column)))
                for column, c in zip(columns, extra, strict=True)
            ]
            for row, extra in zip(rows, added, strict=True)
        ]
    )


@dataclass(frozen=True)
class Model:
    """`x0` is the state at `start`; it and `f` have a column for each experiment."""

    A: Matrix
    f: Matrix
    x0: Matrix
    index: sp.Symbol
    start: sp.Expr
    C: Matrix | None = None
    g: Matrix | None = None

    @property
    def formulas(self) -> list[sp.Expr]:
        return [entry for part in (self.A, self.f, self.C, self.g) if part is not None for entry in part]

    def changed(self, change: Any, start: sp.Expr) -> "Model":
        parts = {name: getattr(self, name) for name in ("A", "f", "C", "g")}
        return replace(self, start=start, **{name: change(m) for name, m in parts.items() if m is not None})

    @cached_property
    def _states(self) -> list[Matrix]:
        return [self.x0]

    def state(self, n: sp.Expr | int) -> Matrix:
        steps, states, k = int(n - self.start), self._states, self.index
        if steps < len(states):
            return states[steps]
        x, growth = states[-1], Growth(steps - len(states) + 1, k, n)
        for done in range(len(states) - 1, steps):
            x = _affine(matrix_at(self.A, k, self.start + done), x, matrix_at(self.f, k, self.start + done))
            growth.note(x.flat())
            if done < _MOST_KEPT:
                states.append(x)
        return x

    def output(self, n: sp.Expr | int) -> Matrix:
        if self.C is None or self.g is None:
            return self.state(n)
        return _affine(matrix_at(self.C, self.index, n), self.state(n), matrix_at(self.g, self.index, n))
