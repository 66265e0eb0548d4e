"""The state-space model of a connection."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count, islice
from typing import Any

import sympy as sp

from dtsym.models.state_matrices import Matrices
from dtsym.models.state_model import StateModel
from dtsym.models.system_model import shared_period
from dtsym.models.transfer_model import TransferModel
from dtsym.steps import Block, Step
from dtsym.topics.design.joining.problem import JoiningProblem
from dtsym.topics.design.joining.steps import joining_check, joining_steps
from dtsym.topics.design.joining.working import Wiring
from dtsym.topics.realisation.canonical.result import realised
from dtsym.topics.transfer.connections.problem import ConnectionKind


@JoiningProblem.solved_by
class JoinedModel(StateModel):
    """Its state is that of the first system, followed by that of the second."""

    problem: JoiningProblem

    def __init__(self, problem: JoiningProblem) -> None:
        period = shared_period(problem.system.period, problem.period)
        self.wiring = wiring = Wiring(problem)
        matrices = Matrices(*map(wiring.field.matrix_expr, wiring.joined))
        super().__init__(problem, matrices, period, problem.writer(wiring.field, sp.Dummy("k")))
        if problem.presentation.inexact:
            self.adjugate_formula.matrix.require_distinct_roots(self.adjugate_formula.resolvent.poles)

    def is_answer(self, formula: Any) -> bool:
        """Two ratios of degree n that agree at 2n + 1 points are equal."""
        given, wiring = self.matrices_in(formula), self.wiring
        joined = [wiring.field.matrix(each) for each in (given.A, given.B, given.output, given.D)]
        values = filter(None, (wiring.values_at(z, joined) for z in count(2)))
        return all(wired.to_list() == own.to_list() for _, wired, own in islice(values, 2 * given.A.rows + 1))

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return [*super()._assumed_nonzero(), self.wiring.field.expr(self.wiring.divisor)]

    def _derivation(self) -> Iterable[Step]:
        return joining_steps(self.problem, self.wiring, self.writer)

    def _check(self) -> Iterable[Block]:
        return joining_check(self.problem, self.wiring, self.writer)


def joined(
    kind: ConnectionKind, first: StateModel, other: StateModel | TransferModel, sign: int
) -> JoinedModel:
    """A transfer function is first realised."""
    if isinstance(other, TransferModel) and other.variable not in other.plain_expr.free_symbols:
        D = sp.ImmutableMatrix([other.plain_expr])
        empty = sp.ImmutableMatrix.zeros
        second = Matrices(empty(0, 0), empty(0, D.cols), empty(D.rows, 0), D)
    else:
        second = (other if isinstance(other, StateModel) else realised(other, "controllable")).matrices
    presentation = first.problem.presentation.joined(other.problem.presentation)
    period = None if other.period is True else other.period
    return JoinedModel(
        JoiningProblem.of(first, presentation, kind=kind, second=second, sign=sign, period=period)
    )
