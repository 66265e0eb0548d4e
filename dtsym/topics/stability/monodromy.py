"""A periodic matrix A(k), and its product over one period."""

import sympy as sp

from dtsym.errors import UnsupportedError
from dtsym.limits import require_within
from dtsym.symbolic.simplification import reduced
from dtsym.topics.varying.solver.recurrence_model import matrix_at
from dtsym.topics.varying.solver.solved_recurrence import Matrix
from dtsym.topics.varying.solver.switches import at_residue, period_of


def cycle_of(A: Matrix, k: sp.Symbol) -> list[Matrix]:
    """A(0), …, A(p - 1), for the least period p."""
    period = period_of(A, k)
    require_within("order", period, "the period of A")
    if any(at_residue(A, k, n, period).applyfunc(reduced).has(k) for n in range(period)):
        raise UnsupportedError(
            f"stability is decided only for a periodic A({k}), and this one is not; the eigenvalues of "
            f"each A({k}) do not settle it, so look at how transition() grows"
        )
    cycle = [matrix_at(A, k, n).applyfunc(reduced) for n in range(period)]
    return next(cycle[:p] for p in range(1, period + 1) if cycle == cycle[:p] * (period // p))


def monodromy_of(cycle: list[Matrix]) -> Matrix:
    product, *later = cycle
    for factor in later:
        product = (factor * product).applyfunc(reduced)
    return product
