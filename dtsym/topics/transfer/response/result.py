"""The response of a transfer function from rest."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import islice
from operator import add
from typing import Any, Self

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.domain import Element
from dtsym.algebra.sequence import Sequence
from dtsym.models.system_model import SystemResult
from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.nodes import Math, Sample, equals, relation, times
from dtsym.notation.values import at_index
from dtsym.notation.writer import Writer
from dtsym.result import SequenceResult
from dtsym.result.formula import all_zero
from dtsym.result.open_terms import Convolution, Feedthrough, OpenTerm
from dtsym.result.sequence_result import Rows
from dtsym.steps import Block, Step, say
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.topics.transfer.response.problem import DrivenProblem
from dtsym.topics.transfer.response.working import DrivenWorking, satisfies_equations
from dtsym.topics.transforms.expansions import algebraic_terms
from dtsym.topics.transforms.transform_writing import sided_formula

_MOST_TERMS_CHECKED = 4


class Driven(SystemResult, SequenceResult):
    """A sequence that comes from driving a transfer function."""

    problem: DrivenProblem
    working: DrivenWorking

    @property
    def output(self) -> Self:
        """The same result, under the name that a state-space response has for it."""
        return self


@dataclass(frozen=True)
class Tap(Feedthrough):
    """Constant gains times an unspecified input, `delay` steps ago. The input is zero before index 0."""

    delay: int = 0

    def formula(self, writer: Writer, start: int) -> Math:
        time = writer.index - self.delay
        return times(
            super().formula(writer.in_terms_of(time), start), Sample("step", time) if self.delay else 1
        )

    def at(self, writer: Writer, index: int) -> sp.ImmutableMatrix:
        if index < self.delay:
            return sp.ImmutableMatrix.zeros(len(self.gains), 1)
        return super().at(writer, index - self.delay)


@DrivenProblem.solved_by
class TransferResponse(Driven):
    is_causal = True

    def __init__(self, problem: DrivenProblem) -> None:
        self.working = working = DrivenWorking(problem, problem.kind)
        system, rows, k = working.system, working.outputs, problem.index
        writer = problem.writer(working.field, k)
        letter = system.name[0].lower() if problem.kind == "impulse response" else system.letters.output
        self._counter = writer.names.unused("j", "m", "l", "r")
        is_scalar = len(rows) == len(rows[0]) == 1
        super().__init__(
            problem,
            writer,
            Sample(letter, k),
            rows,
            k,
            start=None if working.left else working.start,
            is_scalar=is_scalar,
            open_terms=self._sums(k),
        )

    def closed_formula(self) -> Math:
        working = self.working
        return (
            sided_formula(self.writer, working.right_sided, working.left)
            if working.left
            else super().closed_formula()
        )

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        cut = say("Note: the input is taken as zero for {}.", relation(self.index, "<", 0))
        return *super().notes, *[cut] * self.working.is_cut

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return self.working.conditions

    def _sums(self, k: sp.Symbol) -> Iterator[OpenTerm]:
        """The modes of an impulse response give a convolution sum, and each of its impulses one more term."""
        field = self.working.field
        for at, source in self.working.unspecified.items():
            kernels = self.working.impulse_responses(at)
            for delay in sorted({delay for kernel in kernels for delay in kernel.impulses}):
                gains = tuple(field.expr(kernel.impulses.get(delay, field.zero)) for kernel in kernels)
                yield Tap(gains, source, k, delay=delay)
            if onsets := [mode.origin for kernel in kernels for mode in kernel.modes]:
                lag = min(1, *onsets)
                later = tuple(Sequence(field, kernel.modes).shifted(lag).seen_from(0) for kernel in kernels)
                sample = source.xreplace({k: self._counter})
                yield Convolution(later, sample, self._counter, 0, lag)

    def is_solved_by(self, rows: Rows) -> bool:
        """Each output, padded with zeros before index 0, must satisfy its difference equation everywhere."""
        field = rows[0][0].field
        if self.start is None and not self.agrees_with(rows):
            return False
        started = [[e if self.start is None else e.switched_on(self.start) for e in row] for row in rows]
        inputs = self.working.inputs_in(field)
        return satisfies_equations(self.working.system.matrix.over(field), started, inputs)

    def is_answer(self, formula: Any) -> bool:
        """With an unspecified input it must be the written sum, whose kernel and first terms hold."""
        if not self.working.unspecified:
            return super().is_answer(formula)
        is_same = (
            formula == self.plain_expr
            or (as_matrix(formula) - as_matrix(self.plain_expr)).expand().is_zero_matrix
        )
        return (
            bool(is_same)
            and self._has_first_terms()
            and self.is_solved_by(self.rows)
            and self._impulse_response.verify()
        )

    @cached_property
    def _impulse_response(self) -> TransferResponse:
        return TransferResponse(DrivenProblem.for_test(self.working.system, "impulse response"))

    @cached_property
    def _first_terms(self) -> list[sp.ImmutableMatrix]:
        """By the difference equation, as sums of the values of the input."""
        working, u = self._impulse_response.working, self.problem.u
        count = min(working.matrix.modes.degree + 2, _MOST_TERMS_CHECKED)
        kernel = [
            sp.ImmutableMatrix(len(self.rows), u.rows, list(map(working.field.expr, values)))
            for values in islice(working.iterated(), count)
        ]
        terms = ([kernel[n - m] * u.subs(self.index, m) for m in range(n + 1)] for n in range(count))
        return [reduce(add, each) for each in terms]

    def _has_first_terms(self) -> bool:
        gaps = sp.Tuple(
            *(
                gap
                for n, term in enumerate(self._first_terms)
                for gap in as_matrix(self.at(n)) - self.in_user_symbols(term)
            )
        )
        return all_zero(gaps.xreplace({term: sp.Dummy() for term in gaps.atoms(AppliedUndef)}))

    def _check(self) -> Iterable[Block]:
        if self.working.left:
            from dtsym.topics.transforms.division_check import division_check

            assert isinstance(self.label, Sample)
            return division_check(
                self.writer, self.label.name, algebraic_terms(self.entries[0]), self.entries[0]
            )
        if not self.working.unspecified:
            return super()._check()
        if not self._has_first_terms():
            raise AssertionError("the sum disagrees with iteration")
        terms = enumerate(self._first_terms)
        lines = (
            equals(at_index(self.label, self.index, sp.Integer(n)), scalar_or_matrix(term))
            for n, term in terms
        )
        return say("Iteration gives these values, and the formula agrees."), *lines

    def _iterated(self) -> Iterator[list[Element]]:
        return self.working.iterated()

    def _derivation(self) -> Iterator[Step]:
        from dtsym.topics.transfer.response.steps import convolution_steps, transform_steps

        problem, working, writer, label = self.problem, self.working, self.writer, self.label
        assert isinstance(label, Sample)
        if working.unspecified:
            has_impulses = any(isinstance(term, Tap) for term in self.open_terms)
            yield from convolution_steps(working, writer, label, self._counter, self.formula, has_impulses)
            if all(entry.is_zero() for row in working.inputs for entry in row):
                return
        closed_form = self.closed_formula() if self.is_scalar else None
        yield from transform_steps(problem, working, writer, label, self.entry_labels(), closed_form)
