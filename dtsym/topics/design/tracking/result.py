"""The steady-state error of a loop."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp

from dtsym.algebra.elimination import simplest
from dtsym.errors import InputError
from dtsym.models.system_model import Z
from dtsym.notation.nodes import Math, equals
from dtsym.result.formula import all_zero
from dtsym.steps import Block, Step, say
from dtsym.symbolic.simplification import reduced
from dtsym.topics.design.result import DesignResult, hidden_mode_remarks, stability_conditions
from dtsym.topics.design.tracking.problem import TrackingProblem
from dtsym.topics.design.tracking.steps import tracking_check, tracking_steps
from dtsym.topics.design.tracking.working import Tracking


@TrackingProblem.solved_by
class LoopOffset(DesignResult):
    """`expr` is the limit of r - y, which may be infinite. `type` counts the integrators in the loop."""

    problem: TrackingProblem

    def __init__(self, problem: TrackingProblem) -> None:
        self.working = Tracking(problem)
        super().__init__(problem, problem.writer(self.working.field, Z), sp.Symbol("e_ss"))
        if (conditions := stability_conditions(self.writer, self.working.poles)) is None:
            raise InputError("the closed loop is not asymptotically stable, so its error has no steady state")
        self._stable_if, self.type = conditions, self.working.type

    def error_constant(self, order: int) -> sp.Expr:
        """K_p, K_v or K_a, for the order 0, 1 or 2."""
        field, working = self.writer.field, self.working
        if order != self.type:
            return sp.oo if order < self.type else sp.S.Zero
        return field.expr(
            working.B(field.one) / working.rest(field.one) / field(self.problem.period) ** order
        )

    def _formula(self) -> Math:
        error = self.working.error
        return error if error.is_infinite else self.writer.constant(self.writer.field(error))

    def is_answer(self, formula: Any) -> bool:
        """By the final value theorem, with z as one more parameter."""
        order, T = self.problem.order, self.problem.period
        reference = T**order * Z * ((Z + 1) / 2 if order == 2 else 1) / (Z - 1) ** (order + 1)
        limit = reduced((Z - 1) * reference / (1 + self.problem.system.plain_expr)).xreplace({Z: sp.S.One})
        if limit.has(sp.zoo) or formula.is_infinite:
            return bool(limit.has(sp.zoo) and formula.is_infinite)
        return all_zero([formula - limit])

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        field, working = self.writer.field, self.working
        own = field.expr(working.closed.leading), simplest(field, working.B.coefficients)
        return [*super()._assumed_nonzero(), *own]

    def _other_conditions(self) -> Iterable[sp.Basic]:
        is_open = self.type < self.problem.order and not self.working.direction.is_number
        return [*self._stable_if, *[sp.Gt(self.working.direction, 0, evaluate=False)] * is_open]

    def _remarks(self) -> Iterator[Block]:
        if self.type > 2:
            yield say(f"Note: the loop is of type {self.type}.")
        else:
            value = self.writer.constant(self.writer.field(self.error_constant(self.type)))
            constant = equals(sp.Symbol(f"K_{'pva'[self.type]}"), value)
            yield say(f"Note: the loop is of type {self.type}, with {{}}.", constant)
        yield from hidden_mode_remarks(self.problem.system)

    def _own_steps(self) -> Iterable[Step]:
        return tracking_steps(self.problem, self.working, self.writer, self.label, self._stable_if)

    def _own_check(self) -> Iterable[Block]:
        return tracking_check(self.working, self.writer)
