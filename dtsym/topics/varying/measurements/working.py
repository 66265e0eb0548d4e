"""The measurements stacked as Y = Āx + B̄U, and solved by least squares."""

from functools import cached_property

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.row_reduction import null_space, pivots_of
from dtsym.algebra.tower import parameters
from dtsym.errors import UnsupportedError
from dtsym.limits import require_within
from dtsym.symbolic.simplification import reduced
from dtsym.topics.varying.least_squares.working import LeastSquaresFit
from dtsym.topics.varying.measurements.problem import DataProblem
from dtsym.topics.varying.solver.recurrence_model import matrix_at
from dtsym.topics.varying.solver.solved_recurrence import Matrix
from dtsym.topics.varying.solver.switches import breaks, period_of


class StackedData:
    """`A` and `B` are Ā and B̄. `fit` solves Āx = Y - B̄U."""

    def __init__(self, problem: DataProblem) -> None:
        self._problem = problem
        self.A, self.B = _stacked(problem)
        self.Y, self.U = (data.reshape(len(data), 1) for data in (problem.y, problem.u))
        self.fit = LeastSquaresFit(self.A, (self.Y - self.B * self.U).applyfunc(reduced))

    @cached_property
    def agreements(self) -> list[sp.Expr]:
        """What must vanish for symbolic measurements to fit exactly; nothing if they always do, or cannot."""
        problem, fit, field = self._problem, self.fit, self.fit.field
        measured = parameters(problem.y) | parameters(problem.u)
        letters = measured - problem.matrices.free_symbols - problem.k0.free_symbols
        if fit.is_exact or not letters:
            return []
        weights = null_space(field.matrix(fit.A.T))
        sums = [
            sp.expand(total) for total in field.matrix_expr(weights.matmul(field.matrix(fit.b))) if total != 0
        ]
        terms = [total.as_coefficients_dict(*letters) for total in sums]
        unknowns = [*{part for each in terms for part in each} - {1}, sp.S.One]
        system = sp.ImmutableMatrix([[each.get(part, 0) for part in unknowns] for each in terms])
        is_impossible = len(unknowns) - 1 in pivots_of(Field(system).matrix(system))
        return [] if is_impossible else [reduced(total).as_numer_denom()[0] for total in sums]


def _stacked(problem: DataProblem) -> tuple[Matrix, Matrix]:
    """Ā and B̄. Each state is kept as a matrix that acts on x(k0) and U together."""
    (A, B, _, D), k, size = problem.matrices, problem.index, problem.matrices.A.rows
    formulas = [*A, *B, *problem.matrices.output, *D]
    if not problem.k0.is_Integer and (period_of(formulas, k) > 1 or breaks(formulas, k)):
        raise UnsupportedError("the matrices repeat or switch, so k0 must be a number")
    require_within("order", len(problem.y), "the number of measured values")
    identity = sp.ImmutableMatrix.eye(size + len(problem.u))
    state, rows = identity[:size, :], []
    for n in range(problem.y.rows):
        time, u = problem.k0 + n, identity[size + n * B.cols : size + (n + 1) * B.cols, :]
        row = matrix_at(problem.matrices.output, k, time) * state
        rows.append((row + matrix_at(D, k, time) * u if u.rows else row).applyfunc(reduced))
        if n + 1 < problem.y.rows:
            state = (matrix_at(A, k, time) * state + matrix_at(B, k, time) * u).applyfunc(reduced)
    whole = sp.ImmutableMatrix.vstack(*rows)
    return whole[:, :size], whole[:, size:]
