"""With L = B/((z - 1)^type·rest), the error is the reference times A/(A + B)."""

from __future__ import annotations

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.errors import InputError
from dtsym.topics.design.tracking.problem import TrackingProblem
from dtsym.topics.design.working import fraction_of


class Tracking:
    """The error constant is the ratio of the two `at_one`, if the `type` is the `order` of the reference."""

    def __init__(self, problem: TrackingProblem) -> None:
        self.field = field = Field(problem.system.matrix, problem.period)
        self.B, self.A = fraction_of(problem.system, "a steady-state error", field)
        self.closed, self.order = self.A + self.B, problem.order
        if self.closed.degree < self.A.degree or not self.closed:
            raise InputError("the direct gain of the loop is -1, so the closed loop is not causal")
        self.poles = Poles.of(field, self.closed)
        self.rest, self.type = self.A.without(field.root(field.one).polynomial)
        self.scale = field(problem.period) ** self.order
        self.at_one = self.B(field.one), self.rest(field.one) * self.scale

    @property
    def direction(self) -> sp.Expr:
        """Positive if an error that grows does so upwards, in a stable loop."""
        return self.field.expr(self.rest(self.field.one) * self.closed.leading)

    @property
    def error(self) -> sp.Expr:
        field = self.field
        if self.type < self.order:
            return -sp.oo if self.direction.is_number and field.sign(field(self.direction)) < 0 else sp.oo
        return field.expr(self.at_one[1] / self.closed(field.one)) if self.type == self.order else sp.S.Zero
