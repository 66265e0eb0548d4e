"""A sequence in closed form, and its shift, difference and running sum."""

from collections.abc import Iterable, Iterator

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.sequence import Sequence
from dtsym.errors import InputError
from dtsym.notation.nodes import Cases, equals, grid, listing
from dtsym.notation.writer import Writer
from dtsym.result import Problem, Result
from dtsym.result.formula import all_zero
from dtsym.result.sequence_result import Rows
from dtsym.steps import Block, Step, say
from dtsym.topics.transforms.measures.result import SingleSequence, TwoSidedSequence
from dtsym.topics.transforms.operators.problem import OperatorProblem, SequenceProblem
from dtsym.topics.transforms.operators.working import OperatorWorking, undone
from dtsym.topics.transforms.problem import SequenceOperand
from dtsym.topics.transforms.support import first_index_of, first_term, span_of
from dtsym.topics.transforms.transform_writing import terms_table

_LONGEST_LIST = 40
_CHECKED_TERMS = 5


@SequenceProblem.solved_by
def sequence_of(problem: SequenceProblem) -> Result:
    if problem.is_bare:
        from dtsym.topics.transforms.operators.formula_result import FormulaSequence

        return FormulaSequence(problem)
    if problem.operand.has_symbolic_delay:
        from dtsym.topics.transforms.delayed.parts_result import DelayedGiven

        return DelayedGiven(problem)
    is_two_sided = problem.two_sided or problem.operand.is_left_sided()
    return TwoSidedSequence(problem) if is_two_sided else GivenSequence(problem)


class RightSidedSequence(SingleSequence):
    """One sequence that starts somewhere. A short finite one is shown as a list too."""

    earlier_names: tuple[str, ...] = ()  # of the sequences that operations made it from

    def __init__(self, problem: Problem, writer: Writer, name: str, entry: Sequence) -> None:
        super().__init__(problem, writer, name, entry, first_index_of([[entry]]))

    def operated(self, problem: OperatorProblem) -> Result:
        is_begun = problem.operation in ("shift", "backward difference", "running sum")
        return OperatedSequence(problem, self) if is_begun else super().operated(problem)

    def tolist(self) -> list[sp.Expr]:
        """The terms of a finite sequence, from the first index of its range to the last that is not zero."""
        if self.entry.eventual_modes:
            raise InputError("the sequence goes on for ever, so it is not a list; .at(n) gives any term")
        terms = [self.entry.at(n) for n in span_of(self.entry)]
        while len(terms) > 1 and not terms[-1]:
            terms.pop()
        return [self.in_user_symbols(self.writer.field.expr(term)) for term in terms]

    def _answer(self) -> Iterable[Block]:
        is_long = len(span_of(self.entry)) > _LONGEST_LIST or bool(self.entry.eventual_modes)
        if is_long or isinstance(self.shown.formula, Cases) or len(self.tolist()) < 2:
            return super()._answer()
        terms = [self.writer.constant(self.entry.at(n)) for n in span_of(self.entry)[: len(self.tolist())]]
        return [listing(equals(self.label, grid([terms]), self.shown.formula), self._range() or 0)]


class GivenSequence(RightSidedSequence):
    problem: SequenceProblem

    def __init__(self, problem: SequenceProblem) -> None:
        operand = problem.operand
        self.operands, field = (operand,), Field(operand)
        given = operand.rows(field)[0][0]
        self.is_endless, entry = not given.has_start, operand.right_sided(given)
        super().__init__(problem, problem.writer(field, operand.index), operand.name, entry)

    def is_solved_by(self, rows: Rows) -> bool:
        own = self.writer.field.expr
        return self.agrees_with(rows) and all_zero(
            own(self.entry.at(n)) - x for n, x in self._typed_terms().items()
        )

    @property
    def assumed_causal(self) -> tuple[SequenceOperand, ...]:
        return (self.problem.operand,) if self.is_endless else ()

    def _typed_terms(self) -> dict[int, sp.Expr]:
        """The first terms, by substitution in the formula as it was given."""
        operand, first = self.problem.operand, first_term(self.entry)
        if operand.earlier is not None:
            return {n: self.writer.field.expr(self.entry.at(n)) for n in range(first, first + _CHECKED_TERMS)}
        formula = operand.formulas[0][0]
        values = {n: formula.subs(self.index, n) for n in range(first, first + _CHECKED_TERMS)}
        return {n: value for n, value in values.items() if not value.has(sp.nan, sp.zoo)}

    def _check(self) -> Iterable[Block]:
        yield say("The sequence as it was given has these terms, and the closed form agrees.")
        yield terms_table(self.writer, [(self.label, self.entry)], self._typed_terms())

    def _derivation(self) -> Iterator[Step]:
        from dtsym.topics.transforms.operators.steps import closed_form_step

        operand = self.problem.operand
        is_formula = operand.earlier is None and not operand.is_list
        typed = [self.problem.presentation.as_typed(operand.source)] if is_formula else []
        yield closed_form_step(self.label, self.start or 0, *typed, self.formula)


class OperatedSequence(RightSidedSequence):
    problem: OperatorProblem

    def __init__(self, problem: OperatorProblem, given: RightSidedSequence) -> None:
        self.given, self.operands = given, given.operands
        self.working = OperatorWorking(problem, given.entry)
        self.made_causal = given.assumed_causal
        self.earlier_names = (*given.earlier_names, given.name)
        used = {*self.earlier_names, *(operand.name for operand in self.operands)}
        choices = [name for name in ("y", "w", "v", f"y_{len(self.earlier_names)}") if name not in used]
        super().__init__(problem, given.writer, given.writer.names.unused(*choices).name, self.working.entry)

    def is_solved_by(self, rows: Rows) -> bool:
        residual = undone(self.problem, self.entry) - self.given.entry
        return residual.is_zero() and self.agrees_with(rows) and self.given.verify()

    def _derivation(self) -> Iterator[Step]:
        from dtsym.topics.transforms.operators.steps import operator_step

        yield from self.given.steps_so_far()
        yield operator_step(self.problem, self.working, self.writer, self.given.name, self.label)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.transforms.operators.steps import operator_check

        return operator_check(self.problem, self.working, self.writer, self.given.label, self.label)
