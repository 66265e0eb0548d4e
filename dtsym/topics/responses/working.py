"""x(k) = A^k x(0) + Σ A^(k-1-j) B u(j), in closed form."""

from collections.abc import Iterator
from functools import cached_property
from itertools import count

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.assembly import replaced
from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.rational import Rational
from dtsym.algebra.resolvent import Resolvent
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.signal import Signal
from dtsym.algebra.transform import filtered
from dtsym.errors import InputError, NoClosedFormError
from dtsym.result.sequence_result import Rows
from dtsym.topics.powers.working import advances_to, matrix_times
from dtsym.topics.responses.problem import ResponseProblem


def read_signals(
    u: sp.ImmutableMatrix, k: sp.Symbol, start: sp.Expr = sp.S.Zero
) -> tuple[list[list[Signal]], dict[int, sp.Expr]]:
    """The inputs, timed from `start`; and by row, those with no closed form, which count as zero there."""
    signals, others = [], {}
    for at, row in enumerate(u.tolist()):
        try:
            signals.append([Signal(replaced(entry, {k: k + start}) if start else entry, k) for entry in row])
        except NoClosedFormError:
            if row[0].xreplace({k: start}).has(sp.zoo, sp.nan):
                raise InputError(
                    f"the input has no value at {k} = {start}, where it divides by zero"
                ) from None
            signals.append([Signal(sp.S.Zero, k)])
            others[at] = row[0]
    return signals, others


def input_sequences(signals: list[list[Signal]], field: Field) -> Rows:
    return [[signal.sequence(field).switched_on(0) for signal in row] for row in signals]


class Trajectory:
    """The inputs, states and outputs in time from k0. The `unspecified` inputs count as zero in them."""

    def __init__(self, problem: ResponseProblem) -> None:
        self.problem = problem
        self._signals, self.unspecified = read_signals(problem.u, problem.index, problem.k0)
        C = () if problem.C is None else problem.C
        self.field = field = Field(problem.A, problem.B, C, problem.D, problem.x0, self._signals)
        self.resolvent = Resolvent(field, field.matrix(problem.A))
        self.inputs = input_sequences(self._signals, field)
        self.free = self.powers_times(problem.x0)
        self.forced = self._forced()
        self.states = _added(self.free, self.forced)
        self.outputs = self._outputs()

    @property
    def has_known_input(self) -> bool:
        return any(not entry.is_zero() for row in self.inputs for entry in row)

    def gains_by_signal(self) -> dict[sp.Expr, sp.ImmutableMatrix]:
        """Each different input that has a closed form, with the matrix through which it drives the state."""
        B, u = self.problem.B, self.problem.u
        gains: dict[sp.Expr, sp.ImmutableMatrix] = {}
        for at, row in enumerate(u.tolist()):
            for signal in row:
                if signal == 0 or at in self.unspecified:
                    continue
                if u.cols > 1:  # each input in turn
                    gains[signal] = B
                else:
                    gains[signal] = gains[signal] + B[:, at] if signal in gains else B[:, at]
        return gains

    def powers_times(self, matrix: sp.ImmutableMatrix) -> Rows:
        """A^k times a constant matrix."""
        return self.resolvent.powers_times(self.field.matrix(matrix))

    @cached_property
    def weights(self) -> Rows:
        """A^k·B."""
        return self.powers_times(self.problem.B)

    def equilibrium(self) -> DomainMatrix | None:
        """(I - A)⁻¹Bu, if the input is constant and there is no doubt that the inverse exists."""
        field, gap = self.field, self.resolvent.determinant(self.field.one)
        if self.unspecified or not advances_to(self.inputs, self.inputs):
            return None
        if not field.is_number(gap) or not field.is_surely_nonzero(gap):
            return None
        u = field.matrix_of([[entry.at(0) for entry in row] for row in self.inputs])
        tops = self.resolvent.adjugate_times(field.matrix(self.problem.B).matmul(u))
        return field.matrix_of([[top(field.one) / gap for top in row] for row in tops])

    def _forced(self) -> Rows:
        field, poles, experiments = self.field, self.resolvent.poles, range(self.problem.x0.cols)
        if not self.problem.is_driven:
            return [[Sequence(field) for _ in experiments] for _ in self.free]
        return [
            [
                Sequence.sum(
                    field,
                    (filtered(u[at], Rational(top, poles)) for top, u in zip(row, self.inputs, strict=True)),
                )
                for at in experiments
            ]
            for row in self.resolvent.adjugate_times(field.matrix(self.problem.B))
        ]

    def _outputs(self) -> Rows:
        if self.problem.C is None:
            return self.states
        seen = matrix_times(self.field, self.problem.C, self.states)
        return _added(seen, matrix_times(self.field, self.problem.D, self.inputs)) if self.inputs else seen

    def failures(self, states: Rows) -> set[str]:
        """Which of "equation" and "initial" these states do not satisfy. They may lie in a wider field."""
        problem, field = self.problem, states[0][0].field
        following = matrix_times(field, problem.A, states)
        if self.inputs:
            following = _added(
                following, matrix_times(field, problem.B, input_sequences(self._signals, field))
            )
        failed = set() if advances_to(states, following) else {"equation"}
        starts = (entry.at(0) for row in states for entry in row)
        if any(field.is_surely_nonzero(x - field(x0)) for x, x0 in zip(starts, problem.x0, strict=True)):
            failed.add("initial")
        return failed

    def iterated(self) -> Iterator[tuple[list[Element], list[Element]]]:
        """The entries of each state and output, by running the state equation."""
        problem, field = self.problem, self.field
        x, B, D = (field.matrix(matrix) for matrix in (problem.x0, problem.B, problem.D))
        C = None if problem.C is None else field.matrix(problem.C)
        for k in count():
            u = field.matrix_of([[entry.at(k) for entry in row] for row in self.inputs], problem.x0.cols)
            y = x if C is None else C.matmul(x).add(D.matmul(u))
            yield x.to_list_flat(), y.to_list_flat()
            x = self.resolvent.matrix.matmul(x).add(B.matmul(u))

    def iterated_formulas(self) -> Iterator[tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]]:
        """The same as formulas, in which the values of unspecified inputs stand too."""
        problem, x = self.problem, self.problem.x0
        for time in count():
            u = problem.u.xreplace({problem.index: problem.k0 + time})
            if u.has(sp.zoo, sp.nan):
                return
            yield x, (problem.matrices.output * x + problem.D * u).expand()
            x = (problem.A * x + problem.B * u).expand()


def _added(first: Rows, second: Rows) -> Rows:
    return [[a + b for a, b in zip(*rows, strict=True)] for rows in zip(first, second, strict=True)]
