"""Answers that are sequences, scalar or matrix."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import Any, Self

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import impulse, step
from dtsym.algebra.products import carried_over
from dtsym.checking.comparison import PROVED, Outcome, closed_form, combined, compared, require_tame, settled
from dtsym.checking.contents import parts_of
from dtsym.checking.equality import tidied
from dtsym.checking.hints import AnswerPair, entry_hints, sequence_hints
from dtsym.checking.inputs import has_input, input_outcome, weight_of, without_input
from dtsym.checking.judge import Judge, unevaluated
from dtsym.checking.labels import name_of
from dtsym.checking.modes import sequence_gaps
from dtsym.checking.ratios import by_monomials
from dtsym.checking.reading import NAME, Reading
from dtsym.checking.rounded_sequences import has_close_terms, wave_gaps
from dtsym.checking.rounding import MISMATCH, Gap
from dtsym.checking.task import Task
from dtsym.checking.verdict import EXACT, FORM, TERMS, UNPROVED, Verdict
from dtsym.checking.wording import counted, entry_name, joined
from dtsym.errors import DtsymError, InputError, NoClosedFormError, UnsupportedError
from dtsym.result import SequenceResult
from dtsym.result.sequence_result import Rows
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.symbolic.formula_parts import OPERATORS, beyond_edges
from dtsym.symbolic.substitution import term_at

_FIRST_TERMS = 4


class SequenceJudge(Judge):
    """Its formulas are in the result's own time, which is the index less `origin`."""

    index: sp.Symbol
    shape: tuple[int, int]
    proof = EXACT
    is_sequence = True

    def __init__(self, task: Task, index: sp.Symbol, origin: sp.Expr, start: int | None) -> None:
        super().__init__(task)
        self.index, self.origin, self.start = index, origin, start
        self.shape = self._shape()
        self._rows: dict[sp.ImmutableMatrix, Rows] = {}
        self._first_inputs: dict[int, sp.Expr] = {}

    @classmethod
    def of(cls, task: Task) -> Self:
        """For a result in closed form, which knows its own index and start."""
        result = task.result
        assert isinstance(result, SequenceResult)
        return cls(task, result.index, result.origin, result.start)

    def _shape(self) -> tuple[int, int]:
        result = self.task.result
        if isinstance(result, SequenceResult):
            return len(result.rows), len(result.rows[0])
        return self.expected.shape  # type: ignore[no-any-return]

    @cached_property
    def expected(self) -> Any:
        return self.in_time(as_matrix(self.task.result.plain_expr))

    def in_time(self, formula: Any) -> Any:
        return formula.xreplace({self.index: self.index + self.origin}) if self.origin != 0 else formula

    def assembled(self, reading: Reading) -> tuple[Any, int | None]:
        """The answer as one matrix, and the first index that it claims."""
        start, k, statements = reading.start, self.index, reading.statements
        if terms := self.listed(reading):
            first = self._first_listed if start is None else start
            return as_matrix(sp.Add(*(term * impulse(k - first - n) for n, term in enumerate(terms)))), first
        names = [name_of(label) for label, _ in statements]
        order = [name_of(name) for name in self.task.unknowns] or sorted(names)
        if len(set(names)) == len(names) > 1 and sorted(names) == sorted(order):
            reading = reading.only(*(statements[names.index(name)] for name in order))
        elif len(names) > 1 < len(self.task.unknowns) and set(names) & set(order):
            raise InputError(f"{NAME} must give one formula for each of {joined(self.task.unknowns)}")
        return reading.matrix(), start

    @property
    def _first_listed(self) -> int:
        """Where a list with no range starts. It leaves out past values that the problem gives."""
        first = int((self.start or 0) + self.origin)
        return max(first, 0) if self.task.unknowns or self.start is None else first

    def listed(self, reading: Reading) -> list[sp.Expr]:
        """The terms, if the answer to a single sequence is a list such as [1, 3, 2]."""
        if self.shape != (1, 1) or not self.origin.is_Integer or self.start is None is reading.start:
            return []
        if any(label or value.is_Matrix for label, value in reading.statements[1:]):
            return []
        terms = reading.matrix()
        is_list = isinstance(terms, sp.MatrixBase) and min(terms.shape) == 1 < len(terms)
        return list(terms) if is_list and not terms.has(self.index) else []

    @property
    def _is_finite(self) -> bool:
        return bool(beyond_edges(self.expected[0], self.index) == 0)

    def given(self, reading: Reading) -> Any:
        """In the result's shape and time, or None."""
        matrix = self.fitted(self.assembled(reading)[0])
        return None if matrix is None else self.in_time(matrix)

    def first_time(self, reading: Reading) -> int | None:
        """Where the comparison starts. Past values that the problem gives need not fit the formula."""
        stated = self.assembled(reading)[1]
        if self.start is None or not self.origin.is_Integer:
            return self.start
        if stated is not None:
            return max(self.start, stated - int(self.origin))
        past = {
            sp.Function(name)(n) for name in self.task.unknowns for n in range(self.start + self.origin, 0)
        }
        return -int(self.origin) if past and past <= self.task.terms else self.start

    def restatement(self, matrix: Any) -> Verdict | None:
        """The verdict on an answer that only says what was asked."""
        if not isinstance(matrix, sp.MatrixBase):
            return unevaluated()
        asked = {*self.task.unknowns, getattr(self.task.result.label, "name", None)} - self.task.inputs
        parts = parts_of(matrix, AppliedUndef, sp.Pow)
        if any(isinstance(p, AppliedUndef) and p.name in asked and p.has(self.index) for p in parts):
            return unevaluated("the very sequence that was asked for")
        names = {sp.Symbol(name) for name in "AJ"} - self.task.parameters
        if any(p.is_Pow and p.base in names and p.exp.has(self.index) for p in parts):
            return unevaluated()
        return None

    def verdict(self, reading: Reading) -> Verdict:
        matrix, stated = self.assembled(reading)
        if (restated := self.restatement(matrix)) is not None:
            return restated
        if (given := self.given(reading)) is None:
            return self.wrong_shape(reading)
        if self.start is None and stated is not None:
            given = given * step(self.index - stated)
        start = self.first_time(reading)
        outcomes = self.outcomes(given, start)
        outcome = combined(outcomes)
        if outcome.index is not None:
            count = len(self.listed(reading))
            if count and outcome.index + self.origin >= (stated or 0) + count and not self._is_finite:
                remark = f"The {count} terms are right, but the sequence goes on, so it needs a formula."
                return Verdict("undecided", remark, FORM, terms_agreed=count)
            return self.witness(given, outcome, divmod(outcomes.index(outcome), self.shape[1]))
        if self._is_left_open(given):
            return unevaluated()
        if not outcome.proved:
            agreed = f"The first {counted(outcome.agreed, 'term')} agree{'s' * (outcome.agreed == 1)}"
            message = (
                f"{agreed}, but dtsym cannot prove that the rest do." if outcome.agreed else UNPROVED.message
            )
            return Verdict("undecided", message, TERMS, terms_agreed=outcome.agreed)
        if self._claims_too_much(given, stated):
            first = self.task.shown(self.start + self.origin)
            message = (
                f"It is right from {self.task.shown(self.index)} = {first} on, and the sequence starts there."
            )
            return Verdict("undecided", message, FORM)
        if stated is None and start != self.start and combined(self.outcomes(given, self.start)).proved:
            start = self.start
        return self.proved(start, "It equals the exact answer")

    def _claims_too_much(self, given: Any, stated: int | None) -> bool:
        """Whether it gives values at negative indices before the true sequence has any."""
        if stated is None or self.start is None or self.origin != 0 or stated >= min(self.start, 0):
            return False
        before = step(self.start - 1 - self.index)
        return not all(
            compared(each * before, self.index, stated, self.task.samples).proved for each in given
        )

    def _is_left_open(self, given: Any) -> bool:
        """Whether it has a sum or product that the exact answer does without."""

        def has_operator(matrix: Any) -> bool:
            return any(not has_input(each, self.task.inputs) for each in parts_of(matrix, *OPERATORS))

        return has_operator(given) and not has_operator(self.expected)

    def proved(self, start: int | None, claim: str) -> Verdict:
        k = self.task.shown(self.index)
        bound = "" if start is None else f" ≥ {self.task.shown(start + self.origin)}"
        return self._from(start, Verdict("correct", f"{claim} for every {k}{bound}.", self.proof))

    def on_range(self, verdict: Verdict, reading: Reading) -> Verdict:
        return self._from(self.first_time(reading), verdict)

    def _from(self, start: int | None, verdict: Verdict) -> Verdict:
        if start is None or self.start is None or start == self.start:
            return verdict
        k = self.task.shown(self.index)
        first, last = int(self.start + self.origin), int(start - 1 + self.origin)
        missing = f"{k} = {first}" if first == last else f"{first} ≤ {k} ≤ {last}"
        return replace(verdict, message=f"{verdict.message} It leaves out {missing}.", left_out=(first, last))

    def outcomes(self, given: Any, start: int | None) -> list[Outcome]:
        """For each entry, whether it equals the true one."""
        result, count = self.task.result, len(given)
        found: list[Outcome | None] = [None] * count
        if (
            isinstance(result, SequenceResult)
            and not result.open_terms
            and not has_input(given, self.task.inputs)
        ):
            with suppress(DtsymError):
                differences = result.differences(self.rows_of(given))
                found = [settled(difference, start, self.task.samples) for difference in differences]
        return [known or self.outcome(given[at] - self.expected[at], start) for at, known in enumerate(found)]

    def rows_of(self, given: Any) -> Rows:
        result = self.task.result
        if not isinstance(result, SequenceResult):
            raise NoClosedFormError("the exact answer is not a sum of modes")
        if given not in self._rows:
            require_tame(given, self.index)
            in_index = {self.index: self.index - self.origin} if self.origin != 0 else {}
            self._rows[given] = result.read(given.xreplace(in_index))
        return self._rows[given]

    def outcome(self, difference: sp.Expr, start: int | None) -> Outcome:
        task, k = self.task, self.index
        if start is not None and has_input(difference, task.inputs):
            with suppress(UnsupportedError):
                free = compared(without_input(difference, task.inputs), k, start, task.samples)
                outcome = combined([free, self.input_outcome(difference, start)])
                if outcome.index is None:
                    return outcome
                return replace(outcome, gap=term_at(difference, {k: sp.Integer(outcome.index)}))
        return compared(difference, k, start, task.samples)

    def input_outcome(self, difference: sp.Expr, start: int) -> Outcome:
        task = self.task
        if not has_input(difference, task.inputs):
            return PROVED
        if start not in self._first_inputs:
            self._first_inputs[start] = self._first_input(start)
        return input_outcome(
            difference, task.inputs, self.index, start, self._first_inputs[start], task.samples
        )

    def _first_input(self, start: int) -> sp.Expr:
        """An input is zero before index 0, unless the exact answer uses earlier values."""
        if not (first := self.origin).is_Integer:
            return first
        times = [{self.index: sp.Integer(start + n)} for n in range(_FIRST_TERMS)]
        terms = sp.Tuple(*(term_at(*each) for each in product(self.expected, times))).atoms(AppliedUndef)
        used = (term.args[0] for term in terms if term.name in self.task.inputs)
        return min([sp.S.Zero if first < _FIRST_TERMS else first - _FIRST_TERMS, *used])

    def expected_at(self, time: int, entry: tuple[int, int]) -> sp.Expr:
        result = self.task.result
        if isinstance(result, SequenceResult) and not result.open_terms and self.expected.has(sp.RootSum):
            return result.writer.field.expr(result.rows[entry[0]][entry[1]].at(time))
        return tidied(term_at(self.expected[entry], {self.index: sp.Integer(time)}))

    def witness(self, given: Any, outcome: Outcome, entry: tuple[int, int]) -> Verdict:
        assert outcome.index is not None
        expected = theirs = None
        with suppress(DtsymError):  # A far term may be too large to write; the difference is the proof.
            expected = self.expected_at(outcome.index, entry)
            is_direct = not given[entry].has(sp.RootSum) and not expected.is_Rational
            direct = [term_at(given[entry], {self.index: sp.Integer(outcome.index)})] if is_direct else []
            theirs = tidied(min([expected + outcome.gap, *direct], key=sp.count_ops))
        return self.differs(outcome.index + self.origin, entry, expected, theirs, outcome.gap)

    def differs(
        self, index: sp.Expr, entry: tuple[int, int], expected: Any, given: Any, gap: sp.Expr
    ) -> Verdict:
        task, is_single = self.task, self.shape == (1, 1)
        subject = "it" if is_single else entry_name(entry, self.shape)
        place = f"{task.shown(self.index)} = {task.shown(index)}"
        return Verdict(
            "incorrect",
            f"At {place} {subject} {task.contrast(given, expected, gap)}.",
            first_difference=int(index) if index.is_Integer else index,
            entry=None if is_single else entry,
            expected=expected,
            given=given,
        )

    def pair(self, given: Any, start: int | None) -> AnswerPair:
        """The closed-form parts of the true answer and of this one, over one field."""
        rows = self.rows_of(given.applyfunc(lambda entry: without_input(entry, self.task.inputs)))
        result, field = self.task.result, rows[0][0].field
        assert isinstance(result, SequenceResult)
        expected = [carried_over(entry, field) for entry in result.entries]
        return AnswerPair(self.task, expected, [entry for row in rows for entry in row], self.shape, start)

    def gaps(self, reading: Reading) -> list[Gap] | None:
        given, start = self.given(reading), self.first_time(reading)
        if given is None:
            return [MISMATCH]
        if self.start is None and reading.start is not None:
            given = given * step(self.index - reading.start)
        inputs, gaps = self.task.inputs, []
        if self.listed(reading) and not self._is_finite:
            return None
        if (quick := wave_gaps(self.task, given, self.index, start)) is not None:
            return quick
        if has_input(given - self.expected, inputs):
            for name, entries in product(sorted(inputs), zip(self.expected, given, strict=True)):
                ours, theirs = (weight_of(each, inputs, name, 1 + self.origin) for each in entries)
                gaps += self._gaps_of(ours, theirs, start)
        if given.applyfunc(lambda entry: without_input(entry, inputs)).has(*OPERATORS):
            return None
        if not isinstance(self.task.result, SequenceResult):
            return None
        pair = self.pair(given, start)
        pairs = zip(pair.expected, pair.given, strict=True)
        return gaps + [gap for each in pairs for gap in sequence_gaps(*each, start)]

    def is_slow_exactly(self, reading: Reading) -> bool:
        values = sp.Tuple(*(value for _, value in reading.statements))
        return values.has(sp.cos, sp.sin) and reading.symbols == {self.index} and not values.has(sp.MatPow)

    def is_close(self, reading: Reading, digits: int) -> bool:
        if (given := self.given(reading)) is None or self.listed(reading):
            return False
        return has_close_terms(self.task, self.expected, given, self.index, self.first_time(reading), digits)

    def _gaps_of(self, expected: sp.Expr, given: sp.Expr, start: int | None) -> list[Gap]:
        ours, theirs = (closed_form(each, self.index, start) for each in (expected, given))
        return sequence_gaps(ours, theirs, start)

    def termwise_gaps(self, reading: Reading) -> list[Gap] | None:
        given, start, gaps = self.given(reading), self.first_time(reading), []
        if given is None or has_input(given - self.expected, self.task.inputs) or self.listed(reading):
            return None
        letters = {*self.task.parameters, *self.task.terms}
        for pair in zip(self.expected, given, strict=True):
            ours, theirs = (by_monomials(each, letters) for each in pair)
            if ours.keys() != theirs.keys():
                return None
            for monomial in sorted(ours, key=str):
                gaps += self._gaps_of(ours[monomial], theirs[monomial], start)
        return gaps

    def hints(self, reading: Reading) -> Iterator[str]:
        given, start = self.given(reading), self.first_time(reading)
        if given is None or (self.listed(reading) and not self._is_finite):
            return
        yield from self._omissions(given, start)
        differences = given - self.expected
        if start is not None and has_input(differences, self.task.inputs):
            driven = combined(self.input_outcome(difference, start) for difference in differences)
            if not driven.proved:
                if not has_input(given, self.task.inputs):
                    yield "The answer leaves out the response to the input."
                free = (without_input(difference, self.task.inputs) for difference in differences)
                if driven.index is not None and all(self.outcome(each, start).proved for each in free):
                    yield "Only the terms in the input are wrong: check the sum's limits and its exponent."
                return
        if isinstance(self.task.result, SequenceResult):
            with suppress(NoClosedFormError):
                yield from sequence_hints(self.pair(given, start), self.special_hints, self.equation_hints)
        yield from entry_hints(lambda other: [o.proved for o in self.outcomes(other, start)], given)

    def special_hints(self, pair: AnswerPair) -> Iterator[str]:
        """The slips that belong to one kind of problem."""
        return iter(())

    def equation_hints(self, pair: AnswerPair) -> Iterator[str]:
        """What the answer fails of the equation and the initial values that define the true one."""
        return iter(())

    def _omissions(self, given: Any, start: int | None) -> Iterator[str]:
        for name in sorted(self.task.terms, key=str):
            if self.expected.has(name) and not given.has(name):
                rest = self.expected.xreplace({name: sp.S.Zero})
                if not name.has(self.index) and all(
                    self.outcome(each, start).proved for each in given - rest
                ):
                    yield f"The terms in {self.task.shown(name)} are missing."
