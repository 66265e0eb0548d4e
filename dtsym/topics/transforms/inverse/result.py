"""`inverse_z`."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.rational_expression import NotRationalError
from dtsym.notation.nodes import Math, Sample, grid
from dtsym.result import Result
from dtsym.result.sequence_result import Rows
from dtsym.steps import Block, Step, say
from dtsym.topics.transforms.delayed.working import has_symbolic_power
from dtsym.topics.transforms.expansions import is_transform_of
from dtsym.topics.transforms.inverse.problem import InverseProblem, read_inverse_problem
from dtsym.topics.transforms.inverse.working import InverseWorking
from dtsym.topics.transforms.problem import OperandLike, Z
from dtsym.topics.transforms.regions import Ring
from dtsym.topics.transforms.result import ZeroExtendedSequence
from dtsym.topics.transforms.transform_writing import sided_formula


def inverse_z(F: OperandLike, roc: Any = None, *, index: str | sp.Symbol | None = None) -> Any:
    """The sequence whose z-transform is `F`, a function of z or a matrix of them.

    `roc` is "causal", "anticausal", "stable", "all" or a ring such as "1/2 < |z| < 2". With none, it is
    right-sided, unless `F` is a two-sided result of `z_transform`, which brings its own region.
    """
    return _inverse(read_inverse_problem(F, roc, index))


@InverseProblem.solved_by
def _inverse(problem: InverseProblem) -> Result:
    if has_symbolic_power(problem.operand.value):
        from dtsym.topics.transforms.delayed.parts_result import DelayedInverse

        return DelayedInverse(problem)
    if problem.region == "all":
        from dtsym.topics.transforms.every_region.result import EveryRegion

        return EveryRegion(problem)
    try:
        working = InverseWorking(problem)
    except NotRationalError as refusal:
        if problem.region == "stable":
            raise
        from dtsym.topics.transforms.inverse.series_result import LeftSeriesInverse, SeriesInverse

        is_left = problem.region == "anticausal" or (
            isinstance(problem.region, Ring) and problem.region.outer
        )
        return (LeftSeriesInverse if is_left else SeriesInverse)(problem, refusal)
    if working.sides.split:
        from dtsym.topics.transforms.inverse.split_result import SplitInverse

        return SplitInverse(problem, working)
    return InverseTransform(problem, working)


class InverseTransform(ZeroExtendedSequence):
    problem: InverseProblem

    def __init__(self, problem: InverseProblem, working: InverseWorking | None = None) -> None:
        operand = problem.operand
        self.operands = (operand,)
        self.working = working = working or InverseWorking(problem)
        self.region, self.poles = working.region, working.poles
        super().__init__(
            problem,
            working.writer,
            Sample(operand.name, operand.index),
            working.rows,
            operand.index,
            start=0 if working.is_causal else None,
            is_scalar=not operand.value.is_Matrix,
        )

    def closed_formula(self) -> Math:
        if self.start is not None:
            return super().closed_formula()
        rows = [
            [sided_formula(self.writer, entry, self.working.sides.left) for entry in row]
            for row in self.working.right_sided
        ]
        return rows[0][0] if self.is_scalar else grid(rows)

    def _value(self) -> Any:
        return self.writer.value(self.formula) if self.start is None else super()._value()

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return dict.fromkeys([*super()._other_conditions(), *self.working.sides.conditions])

    def is_solved_by(self, rows: Rows) -> bool:
        return self.agrees_with(rows) and all(map(is_transform_of, self.entries, self.working.entry_terms))

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.transforms.inverse.steps import inverse_steps

        return inverse_steps(self.problem, self.working, self.writer, self.entry_labels(), self.formula)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.transforms.division_check import division_check

        at = next((at for at, entry in enumerate(self.entries) if entry.modes), 0)
        label, terms = self.entry_labels()[at], self.working.entry_terms
        assert isinstance(label, Sample)
        return division_check(self.writer, label.name, terms[at], self.entries[at])

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        operand = self.problem.operand
        if operand.earlier is not None or operand.value.has(Z) or not operand.value.free_symbols:
            return *super().notes, *self.working.region_notes
        return *super().notes, say(
            "Note: {} has no {} in it, so it is taken as a constant.", operand.label, Z
        )
