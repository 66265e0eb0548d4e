"""A single sequence of modes, its rearrangements, its energy and its period."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.precision import mp
from dtsym.algebra.rational import total
from dtsym.algebra.sequence import Sequence
from dtsym.models.system_model import as_note
from dtsym.notation.nodes import Math, Sample, equals
from dtsym.notation.piecewise import by_cases, segments_of, through_window
from dtsym.notation.writer import Writer
from dtsym.result import FormulaResult, Problem, Result
from dtsym.result.formula import all_zero
from dtsym.result.sequence_result import Rows
from dtsym.result.shown_forms import ShownForm
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.transforms.both_sides import with_one_cut
from dtsym.topics.transforms.expansions import algebraic_terms
from dtsym.topics.transforms.measures import steps as explained
from dtsym.topics.transforms.measures.operable_result import Operable, causal_notes, name_after
from dtsym.topics.transforms.measures.working import (
    EnergyWorking,
    PeriodWorking,
    copies_for,
    moved,
    rearranged,
)
from dtsym.topics.transforms.operators.problem import OperatorProblem, SequenceProblem
from dtsym.topics.transforms.result import ZeroExtendedSequence
from dtsym.topics.transforms.support import finite_terms
from dtsym.topics.transforms.transform_writing import terms_table

_CHECKED_REACH = 3
_DIGITS = 50
_MOST_IMPULSES = 12


class SingleSequence(Operable, ZeroExtendedSequence):
    """It is written from `start` on."""

    def __init__(
        self, problem: Problem, writer: Writer, name: str, entry: Sequence, start: int | None = None
    ) -> None:
        entry = (
            with_one_cut(entry) if start is None and (entry.eventual_modes or not entry.has_start) else entry
        )
        self.name, self.entry, k = name, entry, writer.index
        super().__init__(problem, writer, Sample(name, k), [[entry]], k, start=start, is_scalar=True)

    def operated(self, problem: OperatorProblem) -> Result:
        if problem.operation in ("energy", "period"):
            return (Energy if problem.operation == "energy" else FundamentalPeriod)(problem, self)
        return Rearranged(problem, self)

    @cached_property
    def shown(self) -> ShownForm:
        """A finite sequence is its impulses, a window or cases. So are two tails with a gap to mend."""
        x, writer = self.entry, self.writer
        if self.start is not None or not x.modes:
            return super().shown
        if not x.has_start or x.eventual_modes:
            segments = segments_of([x], None) if len(x.impulses) > 1 else []
            return ShownForm(by_cases(writer, segments, self.index, False), []) if segments else super().shown
        terms = Sequence(x.field, (), finite_terms(x, _MOST_IMPULSES).items())
        segments = segments_of([x], None)
        if (window := through_window(writer, segments)) is not None and writer.notation.step != "cases":
            return ShownForm(window, [])
        if terms.impulses and (not segments or len(terms.impulses) <= len(segments)):
            return ShownForm(writer.as_it_stands(terms), [])
        return ShownForm(by_cases(writer, segments, self.index, False), []) if segments else super().shown


class TwoSidedSequence(SingleSequence):
    """A formula that holds at every index."""

    problem: SequenceProblem

    def __init__(self, problem: SequenceProblem) -> None:
        operand = problem.operand
        self.operands, field = (operand,), Field(operand)
        super().__init__(
            problem, problem.writer(field, operand.index), operand.name, operand.rows(field)[0][0]
        )

    def is_solved_by(self, rows: Rows) -> bool:
        formula, own = self.problem.operand.formulas[0][0], self.writer.field.expr
        typed = {n: formula.subs(self.index, n) for n in range(-_CHECKED_REACH, _CHECKED_REACH)}
        gaps = (own(self.entry.at(n)) - x for n, x in typed.items() if not x.has(sp.nan, sp.zoo))
        return self.agrees_with(rows) and all_zero(gaps)

    def _derivation(self) -> Iterator[Step]:
        yield step(
            "Closed form",
            routine(say("We collect the terms that have the same mode and lie on the same side.")),
            equals(self.label, self.formula),
        )

    def _check(self) -> Iterable[Block]:
        table = terms_table(self.writer, [(self.label, self.entry)], explained.around(0))
        return say("The sequence as it was given has these terms, and the closed form agrees."), table


class Rearranged(SingleSequence):
    problem: OperatorProblem

    def __init__(self, problem: OperatorProblem, given: SingleSequence) -> None:
        self.given, self.operands, self.made_causal = given, given.operands, given.assumed_causal
        name = name_after(problem, given.name, given.writer)
        super().__init__(problem, given.writer, name, rearranged(problem, given.entry))

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return self.given._other_conditions()

    def _has_direct_terms(self) -> bool:
        x, field = self.given.entry, self.writer.field
        indices = {at + n for at in (0, *self.entry.breaks) for n in range(-_CHECKED_REACH, _CHECKED_REACH)}
        copies = copies_for(self.problem)
        direct = (
            (k, sum((field(w) * x.at(way * k + n) for w, way, n in copies), field.zero)) for k in indices
        )
        return all(self.entry.at(k) == term for k, term in direct)

    def is_solved_by(self, rows: Rows) -> bool:
        return self.agrees_with(rows) and self._has_direct_terms() and self.given.verify()

    def _derivation(self) -> Iterator[Step]:
        given = self.given
        yield from given.steps_so_far()
        yield explained.rearranging_step(
            self.problem,
            self.writer,
            given.name,
            lambda way, n: self.writer.sequence(moved(given.entry, way, n), None),
            equals(self.label, self.formula),
        )

    def _check(self) -> Iterable[Block]:
        if not self._has_direct_terms():
            raise AssertionError("the closed form disagrees with the terms")
        rows = ((each.label, each.entry) for each in (self.given, self))
        table = terms_table(self.writer, rows, explained.around(0))
        return say("Working term by term gives these values, and the formula agrees."), table


class SequenceMeasure(FormulaResult):
    """A number that follows from one sequence."""

    problem: OperatorProblem

    def __init__(
        self, problem: OperatorProblem, given: SingleSequence, writer: Writer, *letters: str
    ) -> None:
        self.given = given
        super().__init__(problem, writer, writer.names.unused(*letters))

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return [each for operand in self.given.operands for each in operand.assumed_nonzero()]


class Energy(SequenceMeasure):
    def __init__(self, problem: OperatorProblem, given: SingleSequence) -> None:
        self.working = EnergyWorking(given.entry, given.writer)
        super().__init__(problem, given, self.working.writer, "E", "W")

    def _formula(self) -> Math:
        return sp.oo if self.working.lasting else self.writer.constant(self.working.total)

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return dict.fromkeys([*self.given._other_conditions(), *self.working.places.conditions])

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        causal = self.given.assumed_causal
        power = self.working.power(from_zero=bool(causal))
        opening = "Note: from index 0 on," if causal else "Note:"
        remarks = [say(f"{opening} the average power is {{}}.", self.writer.constant(power))] if power else []
        return *super().notes, *remarks, *causal_notes(causal, self.given.index)

    def is_answer(self, formula: Any) -> bool:
        """It is the value at z = 1 of the two-sided transform of the squares."""
        if self.working.lasting:
            return formula is sp.oo
        whole = total(self.writer.field, algebraic_terms(self.working.squares)).reduced()
        one = self.writer.field.one
        return all_zero([formula - self.writer.field.expr(whole.top(one) / whole.poles.polynomial(one))])

    def _derivation(self) -> Iterable[Step]:
        return *self.given.steps_so_far(), *explained.energy_steps(self.working, self.given.label, self.label)

    def _check(self) -> Iterable[Block]:
        return explained.energy_check(self.working, self.given.label)


class FundamentalPeriod(SequenceMeasure):
    def __init__(self, problem: OperatorProblem, given: SingleSequence) -> None:
        is_begun = bool(given.assumed_causal) or any(
            each.earlier is not None or each.stated_range for each in given.operands
        )
        self.working = PeriodWorking(
            given.entry, given.writer, from_zero=is_begun and given.start is not None
        )
        super().__init__(problem, given, given.writer, "N", "P")

    def _formula(self) -> Math:
        return sp.oo if self.working.obstacle else self.working.period

    def _answer(self) -> Iterable[Block]:
        if (obstacle := self.working.obstacle) is None:
            return super()._answer()
        return say("The sequence is not periodic."), as_note(
            explained.obstacle_sentence(obstacle, self.writer)
        )

    def is_answer(self, formula: Any) -> bool:
        """It takes every root round to 1, to 30 places, and no divisor of it does."""
        if self.working.obstacle:
            return formula is sp.oo

        def repeats(size: int) -> bool:
            waves = self.working.waves
            with mp.workdps(_DIGITS):
                roots = (
                    x for m in waves.modes for x in numeric_roots(waves.field, m.roots.polynomial, _DIGITS)
                )
                return all(abs(root**size - 1) < 1e-30 for root in roots)

        is_period = formula.is_Integer and formula > 0 and repeats(int(formula))
        return bool(is_period) and not any(repeats(int(formula) // p) for p in sp.primefactors(formula))

    def _derivation(self) -> Iterable[Step]:
        return *self.given.steps_so_far(), *explained.period_steps(self.working, self.writer, self.label)

    def _check(self) -> Iterable[Block]:
        return explained.period_check(self.working, self.writer, self.given.name, self.given.entry)
