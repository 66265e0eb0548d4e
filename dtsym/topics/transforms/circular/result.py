"""`convolve` with `circular=N`."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.transform import convolved
from dtsym.notation.nodes import Relation, equals, grid
from dtsym.parsing import Reader
from dtsym.result.sequence_result import Rows
from dtsym.steps import Block, Step, say
from dtsym.topics.transforms.convolution.problem import ConvolutionProblem
from dtsym.topics.transforms.operators.result import RightSidedSequence


class CircularConvolution(RightSidedSequence):
    """One period of the answer. A finite sequence wraps round; of any other, N terms are taken."""

    problem: ConvolutionProblem

    def __init__(self, problem: ConvolutionProblem) -> None:
        self.operands = problem.operands
        self.size, field = problem.circular or 1, Field(self.operands)
        self.given = [each.rows(field)[0][0] for each in self.operands]
        f, g = map(self._period, self.given)
        y = [sum((f[m] * g[n - m] for m in range(self.size) if f[m]), field.zero) for n in range(self.size)]
        self.lists, writer = [f, g, y], problem.writer(field, problem.first.index)
        super().__init__(problem, writer, problem.answer_name(writer), Sequence(field, (), enumerate(y)))

    def _indices(self, x: Sequence) -> range:
        is_finite = x.has_start and not x.eventual_modes and x.breaks
        return range(x.breaks[0], x.breaks[-1] + 1) if is_finite else range(self.size)

    def _period(self, x: Sequence) -> list[Element]:
        terms = [x.field.zero] * self.size
        for n in self._indices(x):
            terms[n % self.size] += x.at(n)
        return terms

    def tolist(self) -> list[sp.Expr]:
        """The N terms."""
        return [self.in_user_symbols(self.writer.field.expr(term)) for term in self.lists[2]]

    def at(self, n: Any) -> sp.Expr:
        """The terms repeat with the period N."""
        place = Reader().expression(n, "the index")
        return super().at(place % self.size if place.is_Integer else place)

    def _answer(self) -> Iterable[Block]:
        if self.size == 1:
            return super()._answer()
        return [equals(self.label, grid([map(self.writer.constant, self.lists[2])]))]

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        period, remarks = Relation((0, self.index, self.size - 1), ("≤", "≤")), []
        for operand, x in zip(self.operands, self.given, strict=True):
            if any(x.at(n) for n in self._indices(x) if not 0 <= n < self.size):
                remarks.append(
                    say("Note: the terms of {} outside {} are wrapped round.", operand.label, period)
                )
            elif x.eventual_modes or not x.has_start:
                remarks.append(say("Note: {} is taken for {}.", operand.label, period))
        return *super().notes, *remarks

    def is_solved_by(self, rows: Rows) -> bool:
        """It is the linear convolution, wrapped round."""
        linear = convolved(*(Sequence(self.writer.field, (), enumerate(each)) for each in self.lists[:2]))
        return self.agrees_with(rows) and self._period(linear) == self.lists[2]

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.transforms.circular.steps import circular_steps

        return circular_steps(self.problem, self.writer, self.label, self.lists)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.transforms.circular.steps import circular_check

        return circular_check(self.writer, self.lists)
