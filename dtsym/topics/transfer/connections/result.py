"""Systems in series, in parallel and in a feedback loop."""

from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp

from dtsym.algebra.roots import Roots
from dtsym.models.chains import relabelled
from dtsym.models.transfer_model import TransferModel
from dtsym.notation.nodes import Math
from dtsym.result.formula import all_zero
from dtsym.steps import Block, Step
from dtsym.topics.stability.sided.working import left_sided
from dtsym.topics.transfer.connections.problem import (
    ConnectionKind,
    ConnectionProblem,
    NamedPart,
    in_working_order,
)
from dtsym.topics.transfer.connections.working import ConnectionWorking
from dtsym.topics.transfer.result import SystemFunction


@ConnectionProblem.solved_by
class Connection(SystemFunction):
    """Its modes are those of both parts, moved by feedback, so whatever cancels is a hidden mode."""

    problem: ConnectionProblem

    def __init__(self, problem: ConnectionProblem) -> None:
        self.working = ConnectionWorking(problem)
        super().__init__(problem, self.working.matrix, self.working.period, name=problem.name)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        inherited = (quantity for system in self.problem.systems for quantity in system.assumptions())
        return [*inherited, self.matrix.field.expr(self.working.loop_gain)]

    def readings(self) -> tuple[Block, ...]:
        return tuple(dict.fromkeys(note for system in self.problem.systems for note in system.readings()))

    def largest_block(self, roots: Roots) -> tuple[int, sp.Expr]:
        """Where no loop is closed, a mode of only one part keeps the Jordan blocks that it has there."""
        working, count = self.working, self.matrix.modes.factors[roots]
        parts = working.first, working.second
        is_open = self.problem.kind != "feedback" or not all(any(e.top for e in m.entries) for m in parts)
        for system, part in zip(self.problem.systems, parts, strict=True):
            if is_open and count > 1 and part.modes.factors.get(roots) == count:
                field, narrow = part.field, system.matrix.field
                for own in system.matrix.modes.factors:
                    if (
                        not field.polynomial(field(narrow.expr(c)) for c in own.polynomial.coefficients)
                        % roots.polynomial
                    ):
                        return system.largest_block(own)
        return super().largest_block(roots)

    def is_answer(self, formula: Any) -> bool:
        """At the level of formulas, the output must satisfy the equations of the connection."""
        problem, own = self.problem, _as_matrix(formula, 1)
        first, second = (
            _as_matrix(system.plain_expr, matrix.shape[0])
            for system, matrix in zip(problem.systems, (self.working.first, self.working.second), strict=True)
        )
        if problem.kind == "series":
            return all_zero(own - second * first)
        feedback = first * second * own if problem.kind == "feedback" else second
        return all_zero(own - first - problem.sign * feedback)

    def _derivation(self) -> Iterator[Step]:
        for member in in_working_order(self.problem.members):
            if isinstance(member.system, Connection):
                yield from member.system._own_steps(member.parts, member.label)
            else:
                yield from member.renamed(member.system.making_steps())
        yield from self._own_steps(self.problem.members, self.label)

    def _own_steps(self, parts: tuple[NamedPart, ...], label: Math) -> Iterator[Step]:
        from dtsym.topics.transfer.connections.steps import connection_step

        working, labels = self.working, [*(part.label for part in parts), label]
        yield connection_step(self.problem, working, self.writer, labels, self.formula)
        if self.matrix.hidden.degree > working.first.hidden.degree + working.second.hidden.degree:
            yield from relabelled(tuple(super()._derivation()), self.label, label)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.transfer.connections.steps import connection_check

        return connection_check(self, self.problem, self.working)


def _as_matrix(value: Any, size: int) -> Any:
    return value if value.is_Matrix else sp.eye(size) * value


def connected(kind: ConnectionKind, first: TransferModel, second: TransferModel, sign: int) -> Connection:
    for part in filter(left_sided, (first, second)):
        part.require_causal("connection")
    return Connection(ConnectionProblem.of(kind, first, second, sign))
