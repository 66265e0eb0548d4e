"""`z_transform`."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import sympy as sp

from dtsym.algebra.rational_expression import NotRationalError, RationalExpression
from dtsym.algebra.sequence import Sequence
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Math, equals, in_rows, plus
from dtsym.notation.quotients import in_positive_powers, is_in_delays
from dtsym.notation.writer import Writer
from dtsym.result import FormulaResult, Result
from dtsym.steps import Block, Figure, Step, say
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.topics.transforms.both_sides import right_sided_twin
from dtsym.topics.transforms.expansions import inverted
from dtsym.topics.transforms.forward.problem import TransformProblem, read_transform_problem
from dtsym.topics.transforms.forward.working import ForwardWorking, SplitSequence
from dtsym.topics.transforms.problem import OperandLike, Z
from dtsym.topics.transforms.regions import Ring, match_named_roots
from dtsym.topics.transforms.result import backward_bases
from dtsym.topics.transforms.transform_writing import written_sum


def z_transform(f: OperandLike, *, two_sided: bool = False, index: str | sp.Symbol | None = None) -> Any:
    """The z-transform of a formula, a finite list, a matrix of formulas or an earlier result.

    It sums from index 0, or with `two_sided` over every index. `.roc` is its region of convergence.
    """
    return _transform(read_transform_problem(f, two_sided, index))


@TransformProblem.solved_by
def _transform(problem: TransformProblem) -> Result:
    if problem.operand.has_symbolic_delay:
        from dtsym.topics.transforms.delayed.result import DelayedTransform

        return DelayedTransform(problem)
    return ZTransform(problem)


class ZTransform(FormulaResult):
    problem: TransformProblem

    def __init__(self, problem: TransformProblem, working: ForwardWorking | None = None) -> None:
        operand, self.working = problem.operand, working or ForwardWorking(problem)
        super().__init__(problem, problem.writer(self.working.field, operand.index), operand.transform_label)
        if problem.two_sided:
            _ = self.ring  # An empty region is refused at once.

    def _solved_in(self, notation: Notation) -> Self:
        """The working is the same in every notation."""
        presentation = replace(self.problem.presentation, notation=notation)
        return type(self)(self.problem.presented(presentation), self.working)

    @property
    def given(self) -> list[list[Sequence]]:
        """The closed-form part of each entry, before the series leaves any of it out."""
        return [[entry.given for entry in row] for row in self.working.rows]

    @cached_property
    def ring(self) -> Ring | None:
        return self.working.ring(self.writer)

    @cached_property
    def _valued_ring(self) -> Ring | None:
        """With the roots themselves in place of their names."""

        def value(radius: sp.Expr) -> sp.Expr:
            is_named = isinstance(radius, sp.Abs) and radius.args[0].is_Symbol
            return sp.Abs(self.writer.value(radius.args[0]), evaluate=False) if is_named else radius

        if self.ring is None:
            return None
        match_named_roots(self.writer)
        return Ring(*(tuple(map(value, side)) for side in self.ring))

    @property
    def two_sided_ring(self) -> Ring | None:
        """The region that `inverse_z` needs in order to find the sequence again."""
        return self._valued_ring if self.problem.two_sided else None

    @cached_property
    def roc(self) -> sp.Basic | None:
        """The region of convergence as an inequality in |z|; None if an unknown sequence decides it."""
        return None if self._valued_ring is None else self.in_user_symbols(self._valued_ring.inequality)

    def _formula(self) -> Math:
        return self._shaped(self._entry_formulas)

    def _value(self) -> Any:
        if not is_in_delays(self.writer, Z):
            return super()._value()
        return self.writer.value(self._shaped(self._written(in_positive_powers(self.writer))))

    @cached_property
    def _entry_formulas(self) -> list[Math]:
        return self._written(self.writer)

    def _written(self, writer: Writer) -> list[Math]:
        return [
            plus(*(other.transform for other in each.others), written_sum(writer, each.terms, Z))
            for each in self.working.entries
        ]

    def _shaped(self, formulas: list[Math]) -> Math:
        return formulas[0] if self.problem.operand.is_scalar else in_rows(formulas, len(self.working.rows[0]))

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        if not self.working.is_cut:
            return super().notes
        return *super().notes, say(
            "Note: the one-sided transform leaves out the terms before {}; "
            "--two-sided (two_sided=True) keeps them.",
            equals(self.problem.operand.index, 0),
        )

    def _range(self) -> Math | None:
        return None if self.ring is None else self.working.region_formula(self.ring)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return [
            *self.problem.operand.assumed_nonzero(),
            *backward_bases(each.summed for each in self.working.entries),
        ]

    def _other_conditions(self) -> Iterable[sp.Basic]:
        ring = self.two_sided_ring
        return [*self.problem.operand.other_conditions(), *(() if ring is None else ring.conditions)]

    def is_answer(self, formula: Any) -> bool:
        """The closed-form part is inverted again; any other term is compared with its series."""
        return all(map(self._is_transform, self.working.entries, as_matrix(formula)))

    def _is_transform(self, entry: SplitSequence, function: sp.Expr) -> bool:
        from dtsym.topics.transforms.series_check import has_transform

        if not entry.others:
            return self._inverts_to(entry.summed, function)
        closed = self.writer.value(written_sum(in_positive_powers(self.writer), entry.terms, Z))
        terms, k = [other.term for other in entry.others], self.problem.operand.index
        is_rest = has_transform(terms, function - closed, k, self.problem.two_sided)
        return is_rest and self._inverts_to(entry.summed, closed)

    def _inverts_to(self, sequence: Sequence, formula: sp.Expr) -> bool:
        from dtsym.algebra.products import carried_over

        try:
            function = RationalExpression(formula, Z)
        except NotRationalError:
            return False
        field = self.writer.field.extended(function)
        return (
            inverted(field, function.terms(field)) - carried_over(right_sided_twin(sequence), field)
        ).is_zero()

    def figure(self) -> Figure:
        from dtsym.topics.transforms.region_map import region_map

        return region_map(self.plain_expr, self._valued_ring)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.transforms.forward.steps import transform_check

        return transform_check(self.problem, self.working, self.writer)

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.transforms.forward.steps import transform_steps

        return transform_steps(self.problem, self.working, self.writer, self._entry_formulas, self.ring)
