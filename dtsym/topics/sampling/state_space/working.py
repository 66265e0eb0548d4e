"""The two ways from A and B to G and H: through e^(At), and by a rule of integration."""

from copy import copy
from functools import cached_property
from typing import Self

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.row_reduction import linear_solution
from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.models.state_matrices import Matrices
from dtsym.result.formula import all_zero
from dtsym.topics.continuous.time_writer import TimeWriter
from dtsym.topics.continuous.waveforms import Waveforms, derivative, integrator, inverse_laplace_matrix, t
from dtsym.topics.continuous.working import plant_resolvent, solves_state_equation
from dtsym.topics.powers.working import matrix_times
from dtsym.topics.sampling.problem import INVARIANTS, WEIGHTS
from dtsym.topics.sampling.state_space.problem import ModelDiscretisation
from dtsym.topics.sampling.working import ROOT, BoundedExponentials, exact_constants, numbers_for, over_roots


class ModelEquivalent:
    """`undelayed` are the matrices before the inputs of the last `periods` join the state."""

    undelayed: Matrices
    has_formulas = True
    bounded: BoundedExponentials | None = None

    def __init__(self, problem: ModelDiscretisation) -> None:
        self.problem, self.periods = problem, problem.periods_of_delay()

    @cached_property
    def matrices(self) -> Matrices:
        """With u(k - n), …, u(k - 1) after the state."""
        G, H, _, D = self.undelayed
        size, stored = G.rows, self.periods * H.cols
        if not stored:
            return self.undelayed
        require_within("matrix_size", size + stored, "the number of states, with the stored inputs,")
        shift = sp.zeros(stored, size + H.cols).row_join(sp.eye(stored))
        top = sp.Matrix.hstack(G, *self.shares, sp.zeros(size, stored - H.cols))
        whole = sp.ImmutableMatrix(top.col_join(shift))
        lower = sp.ImmutableMatrix(sp.Matrix.hstack(*self.output_shares, sp.zeros(D.rows, stored - H.cols)))
        width = size + stored
        return Matrices(whole[:, :width], whole[:, width:], lower[:, :width], lower[:, width:])

    @cached_property
    def shares(self) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
        """What multiplies u(k - n), and what multiplies the input after it."""
        return self._split(self.undelayed.B)

    @cached_property
    def output_shares(self) -> tuple[sp.ImmutableMatrix, ...]:
        """What multiplies the state and those two inputs in the output."""
        return self.undelayed.output, *self._split(self.undelayed.D)

    def _split(self, matrix: sp.ImmutableMatrix) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
        share = self.problem.share
        return (matrix, matrix * 0) if share == 0 else (tidied(matrix * (1 - share)), tidied(matrix * share))

    @property
    def is_only_written(self) -> bool:
        return not (self.has_formulas or self.bounded)

    @property
    def exact(self) -> "ModelEquivalent":
        return self

    def restyled(self, problem: ModelDiscretisation) -> Self:
        """For the same problem in another notation, which changes none of the matrices."""
        other = copy(self)
        other.problem = problem
        return other

    def verify(self) -> bool:
        raise NotImplementedError


class ExponentialEquivalent(ModelEquivalent):
    """A hold, or impulse invariance. `time_writer` supplies the formulas of the roots λ in e^(λT).

    Where they have none, the entries are in `bounded` numbers, and `exact` has them as sums over the roots.
    """

    def __init__(self, problem: ModelDiscretisation, is_exact: bool = False) -> None:
        super().__init__(problem)
        A, B, _, _ = problem.matrices
        seen = problem.matrices.output if problem.advance != 0 and problem.method != "zoh" else ()
        self.resolvent = plant_resolvent(A, B, seen)
        self.problem, self.has_formulas, is_bounded = numbers_for(problem, self.resolvent.poles)
        if is_bounded:
            exact = exact_constants(problem, self.resolvent.poles)
            self.resolvent = plant_resolvent(A, B, seen, problem.T, problem.advance, exact)
        if is_bounded and not is_exact:
            self.bounded = BoundedExponentials(problem, self.resolvent.field, self.resolvent.poles.factors)
        self.time_writer = self._writer(problem)
        self._integrals: dict[int, Waveforms] = {}
        self.undelayed = self._undelayed()

    def _writer(self, problem: ModelDiscretisation) -> TimeWriter:
        return TimeWriter.of(problem, self.resolvent.field, "T", "G", "H", problem.letter.name, phase=False)

    def restyled(self, problem: ModelDiscretisation) -> Self:
        other = super().restyled(problem)
        other.time_writer = self._writer(problem)
        return other

    @cached_property
    def exact(self) -> "ExponentialEquivalent":
        return self if self.bounded is None else ExponentialEquivalent(self.problem, is_exact=True)

    @property
    def poles(self) -> Poles:
        return self.resolvent.poles

    def values_at(self, rows: Waveforms, time: sp.Expr) -> sp.ImmutableMatrix:
        if self.has_formulas:
            return self.time_writer.values({sp.S.Zero: rows}).xreplace({t: time})
        if self.bounded is None:
            return sp.ImmutableMatrix([[over_roots(x, sp.exp(ROOT * time)) for x in row] for row in rows])
        field = self.resolvent.field
        return sp.ImmutableMatrix([[field.expr(self.bounded.value(x, time)) for x in row] for row in rows])

    @cached_property
    def shares(self) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
        if self.problem.advance == 0 or self.problem.method != "zoh":
            return self._split(self.undelayed.B)
        newer = self.values_at(self.integral(1), self.problem.advance)
        return tidied(self.undelayed.B - newer), newer

    @cached_property
    def output_shares(self) -> tuple[sp.ImmutableMatrix, ...]:
        """The other holds allow for part of a period by reading the output so much later."""
        plant, T, later = self.problem.matrices, self.problem.T, self.problem.advance
        if later == 0 or self.problem.method == "zoh":
            return self.undelayed.output, *self._split(self.undelayed.D)
        C = self._seen(0, later)
        if self.problem.method == "impulse":
            return tidied(C), tidied(C * plant.B * T), plant.D
        newer = (self._seen(2, later) + plant.D * later) / T
        older = C * self.ramp_weight + self._seen(1, later) + plant.D - newer
        return tidied(C), tidied(older), tidied(newer)

    def _seen(self, times: int, time: sp.Expr) -> sp.ImmutableMatrix:
        """C times that integral."""
        return self.values_at(
            matrix_times(self.resolvent.field, self.problem.matrices.output, self.integral(times)), time
        )

    def _driven_tops(self) -> list[list[Polynomial]]:
        return self.resolvent.adjugate_times(self.resolvent.field.matrix(self.problem.matrices.B))

    def kernel(self) -> Waveforms:
        """e^(At)·B."""
        return inverse_laplace_matrix(self._driven_tops(), self.resolvent.poles)

    def integral(self, times: int) -> Waveforms:
        """e^(At) for 0; and otherwise e^(At)·B, integrated so many times from 0."""
        if times not in self._integrals:
            resolvent = self.resolvent
            tops = self._driven_tops() if times else resolvent.adjugate
            self._integrals[times] = inverse_laplace_matrix(
                tops, self.poles * integrator(resolvent.field, times)
            )
        return self._integrals[times]

    @cached_property
    def step_weight(self) -> sp.ImmutableMatrix:
        """The state after one period of the input 1."""
        B = self.problem.matrices.B
        return self.values_at(self.integral(1), self.problem.T) if B.cols else B

    @cached_property
    def ramp_weight(self) -> sp.ImmutableMatrix:
        """The state after one period of an input that rises from 0 to 1."""
        return tidied(self.values_at(self.integral(2), self.problem.T) / self.problem.T)

    def _undelayed(self) -> Matrices:
        problem, plant = self.problem, self.problem.matrices
        G = self.values_at(self.integral(0), problem.T)
        if problem.method == "zoh" or not plant.B.cols:
            return plant._replace(A=G, B=self.step_weight)
        if problem.method == "impulse":
            if any(entry != 0 for entry in plant.D):
                raise InputError("the method 'impulse' needs D = 0, since an impulse cannot be sampled")
            direct = plant.B * problem.T
            H = G * direct
        else:
            direct = self.ramp_weight
            H = self.step_weight + (G - sp.eye(G.rows)) * direct
        return Matrices(G, tidied(H), plant.output, tidied(plant.D + plant.output * direct))

    def verify(self) -> bool:
        plant, T = self.problem.matrices, self.problem.T
        G, H, _, _ = self.undelayed
        identity = sp.eye(G.rows)
        order = INVARIANTS[self.problem.method] if plant.B.cols else 0
        for times in range(order + 1):
            rows, start = self.integral(times), plant.B if times else identity
            for _ in range(times):
                rows = [[derivative(entry) for entry in row] for row in rows]
            if not solves_state_equation(self.resolvent.field, plant.A, start, {sp.S.Zero: rows}, {}):
                return False
        if self.is_only_written:
            return True  # No field can add up sums over roots.
        # The holds keep the equilibria: A^n H = (G - I)^n B / T^(n-1), with n = 1 or 2.
        field = Field(G, H, plant.A, plant.B, T)
        factor, left, right = map(field.matrix, (G - identity if order else G, H * T ** (order - 1), plant.B))
        for _ in range(order):
            left = field.matrix(plant.A).matmul(left)
        for _ in range(order or 1):
            right = factor.matmul(right)
        return not any(map(field.is_surely_nonzero, left.sub(right).to_list_flat()))


class RuleEquivalent(ModelEquivalent):
    """The slope over a period is that at its end times `weight`, plus that at its start times the rest."""

    def __init__(self, problem: ModelDiscretisation) -> None:
        super().__init__(problem)
        self.weight = WEIGHTS[problem.method]
        self.undelayed = self._undelayed()

    def _undelayed(self) -> Matrices:
        plant, T, weight = self.problem.matrices, self.problem.rule_period, self.weight
        identity = sp.ImmutableMatrix.eye(plant.A.rows)
        if not weight:
            return plant._replace(A=identity + T * plant.A, B=T * plant.B)
        field = Field(plant.A, plant.B, plant.output, plant.D, T)
        inverse = self.inverse(field)
        G = inverse.matmul(field.matrix(identity + (1 - weight) * T * plant.A))
        if not plant.B.cols:
            return plant._replace(A=field.matrix_expr(G))
        H, C = inverse.matmul(field.matrix(T * plant.B)), field.matrix(plant.output)
        D = field.matrix(plant.D).add(C.matmul(H).mul(field(weight)))
        return Matrices(*map(field.matrix_expr, (G, H, C.matmul(inverse), D)))

    def inverse(self, field: Field) -> DomainMatrix:
        """(I - αTA)⁻¹."""
        A, step = self.problem.matrices.A, self.weight * self.problem.rule_period
        identity = sp.ImmutableMatrix.eye(A.rows)
        inverse = linear_solution(field.matrix(identity - step * A), field.matrix(identity))
        if inverse is None:
            raise InputError(
                f"the method {self.problem.method!r} sends the eigenvalue {1 / step} of A to infinity; "
                "choose another period"
            )
        return inverse

    def verify(self) -> bool:
        plant, T = self.problem.matrices, self.problem.rule_period
        G, H, _, _ = self.undelayed
        left = sp.eye(G.rows) - self.weight * T * plant.A
        return all_zero([*(left * G - left - T * plant.A), *(left * H - T * plant.B)])


def tidied(matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    if matrix.has(sp.RootSum):
        return matrix
    field = Field(matrix)
    return field.matrix_expr(field.matrix(matrix))
