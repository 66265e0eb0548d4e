"""The solution of a Lyapunov equation, and the Gramians."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.resolvent import Resolvent
from dtsym.errors import InputError
from dtsym.notation.nodes import listing
from dtsym.result.conditions import nonzero_conditions
from dtsym.result.formula import all_zero
from dtsym.steps import Block, Step, say
from dtsym.topics.design.lyapunov.problem import LyapunovProblem
from dtsym.topics.design.lyapunov.steps import lyapunov_check, lyapunov_steps
from dtsym.topics.design.lyapunov.working import LyapunovWorking, are_positive, leading_minors
from dtsym.topics.design.result import MatrixDesign, region_conditions, stability_conditions
from dtsym.topics.design.working import require_input, require_real
from dtsym.topics.stability.region import Region


@LyapunovProblem.solved_by
class LyapunovSolution(MatrixDesign):
    """`expr` is P with AᵀPA - P = -Q, or a Gramian. `is_definite` is None if the parameters decide that."""

    problem: LyapunovProblem

    def __init__(self, problem: LyapunovProblem) -> None:
        matrices = problem.system.matrices
        self.A = matrices.A
        self.Q = sp.ImmutableMatrix.eye(self.A.rows) if problem.Q is None else problem.Q
        if problem.is_turned:
            require_input(matrices.B)
            self.A, self.Q = matrices.A.T, matrices.B * matrices.B.T
        elif problem.gramian:
            self.Q = matrices.output.T * matrices.output
        require_real(
            (self.A, self.Q, *(m for m in matrices[1:3] if problem.gramian and m)), "a Lyapunov equation"
        )
        field = Field(self.A, self.Q)
        super().__init__(problem, problem.writer(field, sp.Dummy("z")), problem.label)
        a = field.matrix(self.A)
        self._stable_if = (
            stability_conditions(self.writer, Resolvent(field, a).poles) if problem.gramian else []
        )
        if self._stable_if is None:
            raise InputError("the system is not asymptotically stable, so it has no Gramian over all time")
        self.working = LyapunovWorking(field, a, field.matrix(self.Q))
        self.matrix = self.working.p

    @cached_property
    def is_definite(self) -> bool | None:
        field, minors = self.writer.field, self.working.minors
        if self.problem.gramian:
            return (
                None if nonzero_conditions([field.expr(minors[-1])]) else field.is_surely_nonzero(minors[-1])
            )
        return are_positive(field, minors)

    @cached_property
    def decides(self) -> str | None:
        """The property of the system that holds exactly when the solution is positive definite."""
        if self.problem.gramian:
            return "controllable" if self.problem.is_turned else "observable"
        is_definite = are_positive(self.writer.field, leading_minors(self.working.q))
        return "asymptotically stable" if is_definite else None

    def is_answer(self, formula: Any) -> bool:
        return all_zero(self.A.T * formula * self.A - formula + self.Q)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        own = [] if self.problem.gramian else [self.writer.field.expr(self.working.divisor)]
        return [*super()._assumed_nonzero(), *own]

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return self._stable_if or ()

    def _remarks(self) -> Iterator[Block]:
        if self.is_definite is None:
            minors = list(map(self.writer.field.expr, self.working.minors))
            # A Gramian is never indefinite, so its determinant decides.
            conditions = (
                nonzero_conditions(minors[-1:])
                if self.problem.gramian
                else region_conditions(self.writer, Region(minors))
            )
            also = f", and the system {self.decides}," if self.decides else ""
            yield say(
                f"Note: {{}} is positive definite{also} exactly when {{}}.", self.label, listing(*conditions)
            )
        else:
            no = "" if self.is_definite else "not "
            so = f", so the system is {no}{self.decides}" if self.decides else ""
            yield say(f"Note: {{}} is {no}positive definite{so}.", self.label)

    def _own_steps(self) -> Iterable[Step]:
        return lyapunov_steps(self.problem, self.working, self.writer)

    def _own_check(self) -> Iterable[Block]:
        return lyapunov_check(self.problem, self.working, self.writer)
