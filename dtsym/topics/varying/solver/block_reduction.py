"""Reduces x(k+1) = A(k)x(k) + f(k), free of switches, to scalar and constant-coefficient problems."""

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from dtsym.algebra.signal import Signal
from dtsym.errors import NoClosedFormError
from dtsym.symbolic.simplification import reduced
from dtsym.symbolic.whole_points import whole_zeros
from dtsym.topics.powers.problem import PowerProblem
from dtsym.topics.powers.result import MatrixPower
from dtsym.topics.responses.problem import ResponseProblem
from dtsym.topics.responses.result import Response
from dtsym.topics.varying.solver.common_basis import triangularising
from dtsym.topics.varying.solver.scalar_recurrence import Counters, product_from, solve_scalar
from dtsym.topics.varying.solver.solved_recurrence import (
    Constant,
    Lifted,
    Matrix,
    NewBasis,
    Recurrence,
    Rotation,
    Scalar,
    Solved,
    Working,
)
from dtsym.topics.varying.solver.switches import on_residue, period_of
from dtsym.topics.varying.solver.tidy_terms import in_index, tidy

_LONGEST_PERIOD = 24


class _SolvedBlock(NamedTuple):
    """`formula` holds from `first` on. A block that stays at zero has no working."""

    working: Working | None
    formula: Matrix
    first: int


def tidied(matrix: Matrix, k: sp.Symbol, first: int) -> Matrix:
    return sp.ImmutableMatrix(matrix).applyfunc(lambda entry: tidy(entry, k, first))


def solved(recurrence: Recurrence) -> Solved | None:
    A, k = recurrence.A, recurrence.index
    period = period_of(A, k)
    if period > 1:
        return _lifted(recurrence, period) if period <= _LONGEST_PERIOD else None
    found = _by_blocks(recurrence) or _in_new_basis(recurrence)
    is_cyclic = all(sum(entry != 0 for entry in A[row, :]) <= 1 for row in range(A.rows))
    return found or (_lifted(recurrence, _cycle_length(A)) if is_cyclic and A.rows <= 6 else None)


def _cycle_length(A: Matrix) -> int:
    return int(sp.ilcm(1, *map(len, A.strongly_connected_components())))


def _by_blocks(recurrence: Recurrence) -> Solved | None:
    A, k, columns, latest = recurrence.A, recurrence.index, [], recurrence.first
    working: list[Working] = []
    for column in range(recurrence.f.cols):
        x, first = sp.zeros(A.rows, 1), recurrence.first
        for rows in _in_solving_order(A):
            forcing = tidied((A * x + recurrence.f[:, column]).extract(rows, [0]), k, first)
            found = _block(recurrence, rows, column, forcing, first)
            if found is None:
                return None
            first = found.first
            if found.working is not None:
                working.append(found.working)
            for row, formula in zip(rows, found.formula, strict=True):
                x[row] = formula
        columns.append(x)
        latest = max(latest, first)
    return Solved(recurrence, latest, (sp.ImmutableMatrix(sp.Matrix.hstack(*columns)),), tuple(working))


def _in_solving_order(A: Matrix) -> Iterator[list[int]]:
    """Groups of coupled states, each after those that drive it."""
    groups, done = [sorted(group) for group in A.strongly_connected_components()], set[int]()
    while groups:
        for rows in groups:
            if all(A[i, j] == 0 for i in rows for j in range(A.cols) if j not in {*rows, *done}):
                groups.remove(rows)
                done.update(rows)
                yield rows
                break


def _block(
    recurrence: Recurrence, rows: list[int], column: int, forcing: Matrix, first: int
) -> _SolvedBlock | None:
    k, A = recurrence.index, recurrence.A.extract(rows, rows)

    def value_at(n: int) -> Matrix:
        return recurrence.value_at(n).extract(rows, [column])

    factor = next((entry for entry in A if entry.has(k)), sp.S.One).as_independent(k, as_Add=False)[1]
    zeros = [zero for zero in whole_zeros(factor, k) if recurrence.last is None or zero < recurrence.last]
    first = max([first, *(zero + 1 for zero in zeros)])
    if forcing.is_zero_matrix and value_at(first).is_zero_matrix:
        return _SolvedBlock(None, forcing, first)
    if sp.zeros(1, 1) == A:
        formula = forcing.xreplace({k: k - 1})
        record = Constant((*rows,), column, A, factor, factor, forcing, first, value_at(first), formula)
        return _SolvedBlock(record, formula, first + 1)
    if len(rows) == 1 and not (factor == 1 and forcing.has(sp.cos, sp.sin, sp.RootSum, sp.Mod, sp.floor)):
        return _scalar(recurrence, rows[0], column, forcing[0], first)
    M = tidied(A / factor, k, first)
    if M.has(k):
        return _rotation(recurrence, rows, column, first) if forcing.is_zero_matrix else None
    scale = product_from(factor, k, first, recurrence.counter)
    scaled = tidied(forcing / scale.xreplace({k: k + 1}), k, first)
    try:
        powers, settled = _constant_response(M, scaled, value_at(first), k, first)
    except NoClosedFormError:
        if len(rows) == 1:
            return _scalar(recurrence, rows[0], column, forcing[0], first)
        if scale.has(sp.Product) or scale.free_symbols - {k}:
            return None  # The scale might vanish, and `scaled` divides by it.
        powers, settled = _convolution(M, scaled, value_at(first), k, first, recurrence.counter), first
    formula = powers if scale == 1 else tidied(powers * scale, k, first)
    record = Constant((*rows,), column, M, factor, scale, forcing, first, value_at(first), formula)
    return _SolvedBlock(record, formula, settled)


def _scalar(recurrence: Recurrence, row: int, column: int, forcing: sp.Expr, first: int) -> _SolvedBlock:
    a, k = recurrence.A[row, row], recurrence.index
    found = solve_scalar(
        a, forcing, k, first, lambda n: recurrence.value_at(n)[row, column], recurrence.counter
    )
    return _SolvedBlock(Scalar(row, column, found), sp.ImmutableMatrix([found.formula]), found.first)


def _rotation(recurrence: Recurrence, rows: list[int], column: int, first: int) -> _SolvedBlock | None:
    """Rotations commute: their angles add and their scales multiply."""
    k, A = recurrence.index, recurrence.A.extract(rows, rows)
    for cosine in A[0, 0].atoms(sp.cos) if len(rows) == 2 else ():
        factor = A[0, 0] / cosine
        for angle in (cosine.args[0], -cosine.args[0]):
            if not factor.has(sp.cos) and all(reduced(entry) == 0 for entry in A - factor * turn(angle)):
                total = solve_scalar(sp.S.One, angle, k, first, lambda _: sp.S.Zero, recurrence.counter)
                if total.first > first or any(zero >= first for zero in whole_zeros(factor, k)):
                    return None
                scale = product_from(factor, k, first, recurrence.counter)
                value = recurrence.value_at(first).extract(rows, [column])
                formula = turn(total.formula) * value * scale
                record = Rotation(
                    (*rows,), column, angle, total.formula, factor, scale, first, value, formula
                )
                return _SolvedBlock(record, formula, first)
    return None


def turn(angle: sp.Expr) -> Matrix:
    return sp.ImmutableMatrix([[sp.cos(angle), -sp.sin(angle)], [sp.sin(angle), sp.cos(angle)]])


def _constant_response(M: Matrix, f: Matrix, x0: Matrix, k: sp.Symbol, first: int) -> tuple[Matrix, int]:
    """The state without the impulses that zero eigenvalues give, and the index after the last of them."""
    local, identity = f.xreplace({k: k + first}), sp.ImmutableMatrix.eye(M.rows)
    for entry in local:
        Signal(entry, k)  # refuses an unspecified input, which a ResponseProblem would accept
    problem = ResponseProblem(A=M, B=identity, C=None, D=identity * 0, u=local, x0=x0, index=k)
    formula = Response(problem).plain_expr
    switches = formula.atoms(sp.KroneckerDelta, sp.Heaviside)
    settled = formula.xreplace({switch: switch.xreplace({k: sp.Integer(M.rows)}) for switch in switches})
    return settled.xreplace({k: k - first}), first + (M.rows if switches else 0)


def _convolution(M: Matrix, f: Matrix, x0: Matrix, k: sp.Symbol, first: int, counter: Counters) -> Matrix:
    """The state as a sum, for a forcing that has no closed form or is unspecified."""
    power, j = MatrixPower(PowerProblem(A=M, index=k)).plain_expr, counter(sp.Tuple(*f))
    summands = power.xreplace({k: k - 1 - j}) * f.xreplace({k: j})
    sums = summands.applyfunc(lambda entry: sp.Sum(entry, (j, first, k - 1)) if entry != 0 else entry)
    return tidied(power.xreplace({k: k - first}) * x0, k, first) + sums


def _in_new_basis(recurrence: Recurrence) -> Solved | None:
    k, first = recurrence.index, recurrence.first
    if (found := triangularising(recurrence.A, k, first)) is None:
        return None
    T, inverse = found
    A, f = tidied(inverse * recurrence.A * T, k, first), tidied(inverse * recurrence.f, k, first)

    def value_at(n: int) -> Matrix:
        return (inverse * recurrence.value_at(n)).applyfunc(reduced)

    inner = _by_blocks(Recurrence(A, f, k, first, recurrence.last, value_at, recurrence.counter))
    if inner is None:
        return None
    return Solved(
        recurrence, inner.first, (tidied(T * inner.formulas[0], k, inner.first),), (NewBasis(T, inner),)
    )


def _lifted(recurrence: Recurrence, period: int) -> Solved | None:
    """Step a whole period at a time: k = anchor + period·m."""
    k, anchor, size = recurrence.index, recurrence.first, recurrence.A.rows
    m = recurrence.counter(sp.Symbol("i") * sp.Symbol("j"))
    partial = [(sp.ImmutableMatrix.eye(size), recurrence.f * 0)]
    for n in range(anchor, anchor + period):
        A, f = (on_residue(part, k, n, period).xreplace({k: m}) for part in (recurrence.A, recurrence.f))
        partial.append((tidied(A * partial[-1][0], m, 0), tidied(A * partial[-1][1] + f, m, 0)))
    last = None if recurrence.last is None else (recurrence.last - anchor) // period
    whole = Recurrence(
        *partial[-1],
        m,
        0,
        last,
        lambda n: recurrence.value_at(anchor + period * n),
        lambda used: recurrence.counter(sp.Tuple(used, m)),
    )
    inner = _by_blocks(whole) or _in_new_basis(whole)
    if inner is None:
        return None
    formulas = {}
    for n, (transition, forced) in enumerate(partial[:-1], anchor):
        state = transition * inner.formulas[0] + forced
        formulas[n % period] = sp.ImmutableMatrix(
            *state.shape, [in_index(x, m, inner.first, k, n, period) for x in state]
        )
    ordered = tuple(formulas[residue] for residue in range(period))
    return Solved(recurrence, anchor + period * inner.first, ordered, (Lifted(anchor, (*partial,), inner),))
