"""The two ways from A and B to G and H: through e^(At), and by a rule of integration."""

from copy import copy
from functools import cached_property

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.models.state_matrices import Matrices
from dtsym.result.formula import all_zero
from dtsym.topics.continuous.time_writer import TimeWriter
from dtsym.topics.continuous.waveforms import Waveforms, derivative, integrator, inverse_laplace_matrix, t
from dtsym.topics.continuous.working import plant_resolvent, solves_state_equation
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

    @property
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

    @property
    def shares(self) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
        """What multiplies u(k - n), and what multiplies the input after it."""
        return self._split(self.undelayed.B)

    @property
    def output_shares(self) -> tuple[sp.ImmutableMatrix, ...]:
        """What multiplies the state and those two inputs in the output."""
        return self.undelayed.output, *self._split(self.undelayed.D)

    def _split(self, matrix: sp.ImmutableMatrix) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
        share = self.problem.share
        return (
            (matrix, matrix * 0) if share == 0 else (_tidied(matrix * (1 - share)), _tidied(matrix * share))
        )

    @property
    def exact(self) -> "ModelEquivalent":
        return self

    def verify(self) -> bool:
        raise NotImplementedError


class ExponentialEquivalent(ModelEquivalent):
    """A hold, or impulse invariance. `time_writer` supplies the formulas of the roots λ in e^(λT).

    Where they have none, the entries are in `bounded` numbers, and `exact` has them as sums over the roots.
    """

    def __init__(self, problem: ModelDiscretisation) -> None:
        super().__init__(problem)
        A, B, _, _ = problem.matrices
        self.resolvent = plant_resolvent(A, B)
        self.problem, self.has_formulas, is_bounded = numbers_for(problem, self.resolvent.poles)
        if is_bounded:
            exact = exact_constants(problem, self.resolvent.poles)
            self.resolvent = plant_resolvent(A, B, problem.T, problem.advance, exact)
            self.bounded = BoundedExponentials(problem, self.resolvent.field, self.resolvent.poles.factors)
        writer = TimeWriter.of(problem, self.resolvent.field, "T", "G", "H", problem.letter.name)
        self.time_writer = writer.without_phases()
        self.undelayed = self._undelayed()

    @cached_property
    def exact(self) -> "ExponentialEquivalent":
        if self.bounded is None:
            return self
        other = copy(self)
        other.bounded = None
        other.undelayed = other._undelayed()
        return other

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

    @property
    def shares(self) -> tuple[sp.ImmutableMatrix, sp.ImmutableMatrix]:
        if self.problem.advance == 0 or self.problem.method != "zoh":
            return super().shares
        newer = self.values_at(self.integral(1), self.problem.advance)
        return _tidied(self.undelayed.B - newer), newer

    @property
    def output_shares(self) -> tuple[sp.ImmutableMatrix, ...]:
        """The other holds allow for part of a period by reading the output so much later."""
        plant, T, later = self.problem.matrices, self.problem.T, self.problem.advance
        if later == 0 or self.problem.method == "zoh":
            return super().output_shares
        C = plant.output * self.values_at(self.integral(0), later)
        if self.problem.method == "impulse":
            return _tidied(C), _tidied(C * plant.B * T), plant.D
        level, slope = (plant.output * self.values_at(self.integral(times), later) for times in (1, 2))
        newer = (slope + plant.D * later) / T
        return _tidied(C), _tidied(C * self.ramp_weight + level + plant.D - newer), _tidied(newer)

    def _driven_tops(self) -> list[list[Polynomial]]:
        return self.resolvent.adjugate_times(self.resolvent.field.matrix(self.problem.matrices.B))

    def kernel(self) -> Waveforms:
        """e^(At)·B."""
        return inverse_laplace_matrix(self._driven_tops(), self.resolvent.poles)

    def integral(self, times: int) -> Waveforms:
        """e^(At) for 0; and otherwise e^(At)·B, integrated so many times from 0."""
        resolvent, field = self.resolvent, self.resolvent.field
        tops = self._driven_tops() if times else resolvent.adjugate
        return inverse_laplace_matrix(tops, resolvent.poles * integrator(field, times))

    def after_one_period(self, times: int) -> sp.ImmutableMatrix:
        if times and not self.problem.matrices.B.cols:
            return self.problem.matrices.B
        return self.values_at(self.integral(times), self.problem.T)

    @property
    def ramp_weight(self) -> sp.ImmutableMatrix:
        """The state after one period of an input that rises from 0 to 1."""
        return _tidied(self.after_one_period(2) / self.problem.T)

    def _undelayed(self) -> Matrices:
        problem, plant = self.problem, self.problem.matrices
        G = self.after_one_period(0)
        if problem.method == "zoh" or not plant.B.cols:
            return plant._replace(A=G, B=self.after_one_period(1))
        if problem.method == "impulse":
            if any(entry != 0 for entry in plant.D):
                raise InputError("the method 'impulse' needs D = 0, since an impulse cannot be sampled")
            direct = plant.B * problem.T
            H = G * direct
        else:
            direct = self.ramp_weight
            H = self.after_one_period(1) + (G - sp.eye(G.rows)) * direct
        return Matrices(G, _tidied(H), plant.output, _tidied(plant.D + plant.output * direct))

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
        if not self.has_formulas and self.bounded is None:
            return True  # No field can add up sums over roots.
        # The holds keep the equilibria: A^n H = (G - I)^n B / T^(n-1), with n = 1 or 2.
        right = (G - identity) ** order if order else G
        return all_zero(plant.A**order * H * T ** (order - 1) - right * plant.B)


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
        reduced, pivots = field.matrix((identity - step * A).row_join(identity)).rref(method="GJ")
        if pivots[-1] >= A.rows:
            raise InputError(
                f"the method {self.problem.method!r} sends the eigenvalue {1 / step} of A to infinity; "
                "choose another period"
            )
        return reduced.to_dense()[:, A.rows :]

    def verify(self) -> bool:
        plant, T = self.problem.matrices, self.problem.rule_period
        G, H, _, _ = self.undelayed
        left = sp.eye(G.rows) - self.weight * T * plant.A
        return all_zero([*(left * G - left - T * plant.A), *(left * H - T * plant.B)])


def _tidied(matrix: sp.ImmutableMatrix) -> sp.ImmutableMatrix:
    if matrix.has(sp.RootSum):
        return matrix
    field = Field(matrix)
    return field.matrix_expr(field.matrix(matrix))
