"""AR + BS = the wanted polynomial, as linear equations for the coefficients."""

from __future__ import annotations

from dtsym.algebra.elimination import resultant
from dtsym.algebra.field import Field
from dtsym.algebra.row_reduction import linear_solution
from dtsym.errors import InputError
from dtsym.topics.design.controller.problem import ControllerProblem
from dtsym.topics.design.working import fraction_of


class Diophantine:
    """R is `forced`·`free`. Each unknown multiplies one of `columns`; `known` is the rest of AR + BS."""

    def __init__(self, problem: ControllerProblem) -> None:
        given = problem.wanted.monic(), problem.observer.monic()
        self.field = field = Field(problem.system.matrix, given)
        self.B, self.A = B, A = fraction_of(problem.system, "a design by polynomials", field)
        if B.degree >= A.degree:
            raise InputError(
                "the plant must delay its input: its numerator needs a lower degree than its denominator"
            )
        self.forced = field.polynomial([field.one, -field.one]) ** int(problem.integral)
        extended = A * self.forced
        self.divisor = resultant(extended, B)
        if not field.is_surely_nonzero(self.divisor):
            raise InputError("the plant has a zero at z = 1, which would cancel the integral action")
        self.chosen, observer = (field.polynomial(map(field, each)) for each in given)
        closed = self.chosen * observer
        self.closed = closed.raised(max(0, A.degree + extended.degree - 1 - closed.degree))
        degree = self.closed.degree - extended.degree
        if observer.degree > degree + self.forced.degree:
            raise InputError(
                f"with so many observer poles, give {A.degree} closed-loop poles, or T is not causal"
            )
        self.known = extended.raised(degree)
        self.columns = [extended.raised(n) for n in reversed(range(degree))]
        self.columns += [B.raised(n) for n in reversed(range(extended.degree))]
        powers, rest = range(self.closed.degree), self.closed - self.known
        found = linear_solution(
            field.matrix_of([[each[n] for each in self.columns] for n in powers]),
            field.matrix_of([[rest[n]] for n in powers]),
        )
        assert found is not None
        self.values = found.to_list_flat()
        self.free = field.polynomial([field.one, *self.values[:degree]])
        self.S = field.polynomial(self.values[degree:])
        self.R = self.forced * self.free
        self.cancelled = observer.raised(self.R.degree - observer.degree)
        self.at_one = self.closed(field.one), B(field.one) * observer(field.one)
        if not all(map(field.is_surely_nonzero, self.at_one)):
            cause = "the closed loop has a pole" if B(field.one) else "the plant has a zero"
            raise InputError(f"{cause} at z = 1, so no T gives unit steady-state gain")
        self.T = self.cancelled.scaled(self.at_one[0] / self.at_one[1])
