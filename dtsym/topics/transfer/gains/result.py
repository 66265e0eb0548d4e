"""The factored form of a transfer function, and its DC gain."""

from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp

from dtsym.models.transfer_model import has_entries, value_in_z
from dtsym.notation.nodes import Math, call, entry_or_grid
from dtsym.notation.quotients import written_fraction
from dtsym.result.definitions import with_decimal
from dtsym.steps import Block, Figure, Step, say
from dtsym.topics.stability.roots.pole_zero_maps import system_map
from dtsym.topics.stability.sensitivity import rounding_notes
from dtsym.topics.transfer.gains.problem import DcGainProblem, FactoringProblem
from dtsym.topics.transfer.gains.steps import constant_input_check, dc_gain_steps, factored_form_steps
from dtsym.topics.transfer.gains.working import quotients_at_one
from dtsym.topics.transfer.point_checks import two_forms_check
from dtsym.topics.transfer.result import TransferProperty


@FactoringProblem.solved_by
class FactoredForm(TransferProperty):
    def __init__(self, problem: FactoringProblem) -> None:
        super().__init__(problem, problem.system.label)

    def _formula(self) -> Math:
        rows, z = self.system.matrix.rows, self.system.variable
        return entry_or_grid(
            [written_fraction(self.writer, entry.top, entry.poles, z, "zero-pole") for entry in row]
            for row in rows
        )

    def _value(self) -> Any:
        return value_in_z(self, self.system.variable)

    def is_answer(self, formula: Any) -> bool:
        return self.system.is_answer(formula)

    def _check(self) -> Iterable[Block]:
        return two_forms_check(self.system, self.writer, self.system.formula, self.formula)

    def figure(self) -> Figure:
        return system_map(self.system)

    def _derivation(self) -> Iterator[Step]:
        return factored_form_steps(self.system, self.writer)


@DcGainProblem.solved_by
class DcGain(TransferProperty):
    def __init__(self, problem: DcGainProblem) -> None:
        super().__init__(problem, call(problem.system.name, 1))
        self._at_one = quotients_at_one(self.system.matrix)

    def _formula(self) -> Math:
        return entry_or_grid(
            [self.writer.constant(top / bottom) for top, bottom in row] for row in self._at_one
        )

    def _answer(self) -> Iterable[Block]:
        if self.plain_expr.free_symbols:
            return super()._answer()
        return [with_decimal(self.label, self.plain_expr, self.writer.notation)]

    def _definitions(self) -> Iterable[Block]:
        if self._is_unstable:
            yield say("Note: the system is not stable, so its step response does not settle there.")
        yield from rounding_notes(self.problem, self.system.problem, self.system.matrix.denominator)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        bottoms = (self.writer.field.expr(bottom) for row in self._at_one for _, bottom in row)
        return [*super()._assumed_nonzero(), *bottoms]

    def is_answer(self, formula: Any) -> bool:
        at_one = sp.ImmutableMatrix([self.system.plain_expr]).xreplace({self.system.variable: sp.S.One})
        return has_entries(formula, at_one)

    def _check(self) -> Iterable[Block]:
        return constant_input_check(self.system, self._at_one, self.writer)

    def _derivation(self) -> Iterator[Step]:
        return dc_gain_steps(self.system, self._at_one, self.writer, self.label, self.formula)
