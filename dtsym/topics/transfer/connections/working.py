"""The transfer matrix of a connection, with the modes of both parts."""

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.rational import Rational
from dtsym.errors import InputError
from dtsym.models.system_model import shared_period
from dtsym.models.transfer_matrix import Ratios, TransferMatrix, product, solved
from dtsym.topics.transfer.connections.problem import ConnectionKind, ConnectionProblem


class ConnectionWorking:
    """`first` and `second` are the parts in one field. `loop_gain` is what closing the loop divides by."""

    def __init__(self, problem: ConnectionProblem) -> None:
        given = [system.matrix for system in problem.systems]
        field = Field(given)
        self.first, self.second = _fitted(problem.kind, *(matrix.over(field) for matrix in given))
        modes, sign = self.first.modes * self.second.modes, field(problem.sign)
        self.loop_gain = field.one
        if problem.kind == "series":
            rows = product(field, self.second.rows, self.first.rows)
        elif problem.kind == "parallel":
            rows = _combined(self.first.rows, self.second.rows, sign)
        else:
            loop = product(field, self.first.rows, self.second.rows)
            identity = _repeated(Rational.constant(field, field.one), len(loop))
            closed = solved(field, _combined(identity, loop, -sign), self.first.rows)
            if closed is None:
                raise InputError(
                    "the loop gain cancels the input at every z, so the loop has no transfer function"
                )
            rows, determinant = closed
            modes = modes.without(determinant.poles) * determinant.zeros()
            self.loop_gain = determinant.top.leading
        self.matrix = TransferMatrix(field, rows, modes)
        self.period = shared_period(*(each.period for each in problem.systems))


def _repeated(entry: Rational, size: int) -> Ratios:
    zero = Rational.constant(entry.poles.field, entry.poles.field.zero)
    return [[entry if i == j else zero for j in range(size)] for i in range(size)]


def _combined(first: Ratios, second: Ratios, sign: Element) -> Ratios:
    return [
        [(a + b.scaled(sign)).cancelled() for a, b in zip(*rows, strict=True)]
        for rows in zip(first, second, strict=True)
    ]


def _fitted(
    kind: ConnectionKind, first: TransferMatrix, second: TransferMatrix
) -> tuple[TransferMatrix, TransferMatrix]:
    """In series or in a loop, a single transfer function acts on each channel of a matrix."""

    def on_each(single: TransferMatrix, size: int) -> TransferMatrix:
        modes = Poles(single.field, {roots: n * size for roots, n in single.modes.factors.items()})
        return TransferMatrix(single.field, _repeated(single.entries[0], size), modes)

    sizes = " and ".join(f"{matrix.shape[0]}×{matrix.shape[1]}" for matrix in (first, second))
    if kind != "parallel" and first.is_single != second.is_single:
        if first.is_single:
            first = on_each(first, second.shape[1])
        else:
            second = on_each(second, first.shape[0])
    fits, rule = {
        "series": (
            first.shape[0] == second.shape[1],
            "the second needs an input for each output of the first",
        ),
        "parallel": (first.shape == second.shape, "they need the same inputs and outputs"),
        "feedback": (first.shape == second.shape[::-1], "each needs an input for each output of the other"),
    }[kind]
    if not fits:
        raise InputError(f"systems of sizes {sizes} do not fit in a {kind} connection: {rule}")
    return first, second
