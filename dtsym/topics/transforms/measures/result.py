"""What any single sequence offers: its reversal, its even and odd parts, its energy and its period."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.precision import mp
from dtsym.algebra.rational import total
from dtsym.algebra.sequence import Sequence
from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.models.system_model import as_note
from dtsym.notation.nodes import Math, Sample, equals, relation
from dtsym.notation.piecewise import by_cases, segments_of, through_window
from dtsym.notation.writer import Writer
from dtsym.parsing import Reader
from dtsym.result import FormulaResult, Problem, Result
from dtsym.result.formula import all_zero
from dtsym.result.sequence_result import Rows
from dtsym.result.shown_forms import ShownForm
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.transforms.both_sides import with_one_cut
from dtsym.topics.transforms.expansions import algebraic_terms
from dtsym.topics.transforms.measures import steps as explained
from dtsym.topics.transforms.measures.working import (
    EnergyWorking,
    PeriodWorking,
    copies_for,
    moved,
    rearranged,
)
from dtsym.topics.transforms.operators.problem import Operation, OperatorProblem, SequenceProblem
from dtsym.topics.transforms.problem import Operand, SequenceOperand
from dtsym.topics.transforms.result import ZeroExtendedSequence
from dtsym.topics.transforms.support import finite_terms
from dtsym.topics.transforms.transform_writing import terms_table

_CHECKED_REACH = 3
_DIGITS = 50
_MOST_IMPULSES = 12


class Operable(Result):
    """One sequence that is known at every index. A subclass gives `operated`."""

    operands: tuple[Operand, ...]
    made_causal: tuple[SequenceOperand, ...] = ()  # formulas with no step, taken to start at 0

    def operated(self, problem: OperatorProblem) -> Result:
        raise NotImplementedError

    def reversed(self) -> Any:
        """k ↦ x(-k)."""
        return self._asked("reversal")

    def even_part(self) -> Any:
        """k ↦ (x(k) + x(-k))/2."""
        return self._asked("even part")

    def odd_part(self) -> Any:
        """k ↦ (x(k) - x(-k))/2."""
        return self._asked("odd part")

    def energy(self) -> Any:
        """The sum of |x(k)|² over every index, which may be infinite."""
        return self._asked("energy")

    def period(self) -> Any:
        """The least N > 0 for which x(k + N) = x(k); infinite if there is none."""
        return self._asked("period")

    def shift(self, n: Any) -> Any:
        """k ↦ x(k + n): an advance if n is positive, and a delay if it is negative."""
        places = Reader().expression(n, "the shift")
        if not places.is_Integer:
            raise InputError(f"the shift must be a whole number, not {n}")
        require_within("delay", abs(places), "the shift")
        return self._asked("shift", int(places))

    def difference(self) -> Any:
        """k ↦ x(k) - x(k - 1)."""
        return self._asked("backward difference")

    def running_sum(self) -> Any:
        """k ↦ the sum of the terms up to and including x(k)."""
        return self._asked("running sum")

    def _asked(self, operation: Operation, places: int = 0) -> Result:
        whole = self.problem
        return self.operated(
            OperatorProblem(whole=whole, operation=operation, places=places, presentation=whole.presentation)
        )

    @property
    def assumed_causal(self) -> tuple[SequenceOperand, ...]:
        """The formulas whose start at 0 decides whatever is made from this sequence."""
        return self.made_causal

    def steps_so_far(self) -> Iterable[Step]:
        return self.problem.earlier_steps() if isinstance(self.problem, SequenceProblem) else self.steps

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return *super().notes, *causal_notes(self.made_causal, self.writer.index)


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


def causal_notes(operands: tuple[SequenceOperand, ...], k: sp.Symbol) -> list[Block]:
    subject = "{} has no step, so it is" if len(operands) == 1 else "{} and {} have no step, so they are"
    labels = (each.label for each in operands)
    return [say(f"Note: {subject} taken as zero for {{}}.", *labels, relation(k, "<", 0))] if operands else []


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


def name_after(problem: OperatorProblem, given: str, writer: Writer) -> str:
    stem = given.partition("_")[0]
    name = {"even part": f"{stem}_e", "odd part": f"{stem}_o"}.get(problem.operation)
    return str(writer.names.unused(*(each for each in (name, "y", "w", "v") if each and each != given)))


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


@OperatorProblem.solved_by
def _operated_afresh(problem: OperatorProblem) -> Result:
    given: Operable = problem.whole.presented(problem.presentation).solve()
    return given.operated(problem)
