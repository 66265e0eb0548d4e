"""`solve`, and the solution of a constant-coefficient problem with its parts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.sequence import Sequence
from dtsym.errors import NoClosedFormError, UnsupportedError
from dtsym.notation.nodes import Math, Sample, listing, relation
from dtsym.parsing import Equation, EquationsLike
from dtsym.parsing.arguments import one_of
from dtsym.result import Part, Result, SequencePart, SequenceResult
from dtsym.result.conditions import divisors, nonzero_conditions
from dtsym.result.open_terms import OpenTerm
from dtsym.result.sequence_result import Rows
from dtsym.steps import Block, Step, say, step
from dtsym.topics.equations.boundary_forms import between_boundaries
from dtsym.topics.equations.conventions import convention_notes
from dtsym.topics.equations.equation_reading import read_problem
from dtsym.topics.equations.general_solution import Fit, General
from dtsym.topics.equations.halving.problem import as_halving
from dtsym.topics.equations.history_problem import HistoryProblem, without_history
from dtsym.topics.equations.operator_system import OperatorSystem, VariableCoefficientError
from dtsym.topics.equations.problem import EquationProblem, Method
from dtsym.topics.equations.working import CoefficientWorking, SolutionWorking

if TYPE_CHECKING:
    from dtsym.topics.equations.z_method_working import ZMethodWorking

_TRIED_ENDS = 14  # past the period of any root of unity of a quadratic with rational coefficients


def solve(
    equation: EquationsLike,
    initial: EquationsLike | None = None,
    *,
    inputs: EquationsLike | None = None,
    method: Method = "coefficients",
) -> Any:
    """Solve linear difference equations, by undetermined coefficients, or with `method` "z" or "gf".

    Those two use the z-transform and a generating function. T(n) = 2T(n/2) + n is solved at powers of 2.

    `initial` gives values at any indices; with too few, the answer has free constants. The word
    "rest" makes the solution zero until the forcing starts. `inputs` defines the other sequences, which are
    zero before index 0 unless their own steps or given values say otherwise.
    """
    problem = read_problem(equation, initial, inputs, one_of(method, "method", ("coefficients", "z", "gf")))
    if (halving := as_halving(problem)) is not None:
        from dtsym.topics.equations.halving.result import HalvingSolution

        return HalvingSolution(halving)
    return solve_equations(without_history(problem))


@EquationProblem.solved_by
def solve_equations(problem: EquationProblem) -> Result:
    """With constant coefficients where that gives a closed form, and otherwise as a first-order model."""
    try:
        return EquationSolution(_working(problem))
    except VariableCoefficientError:
        return _first_order_solution(problem)
    except NoClosedFormError as refusal:
        from dtsym.topics.equations.first_order.working import is_first_order

        if problem.method == "coefficients" and is_first_order(problem):
            return _first_order_solution(problem)
        return _higher_order_solution(problem, refusal)


def _working(problem: EquationProblem) -> SolutionWorking:
    if problem.method == "z":
        from dtsym.topics.equations.z_method_working import ZMethodWorking

        return ZMethodWorking(problem)
    if problem.method == "gf":
        from dtsym.topics.equations.gf_steps import working_for_series

        return working_for_series(problem)
    return CoefficientWorking.of(problem)


def _first_order_solution(problem: EquationProblem) -> Result:
    from dtsym.topics.equations.first_order.result import FirstOrderSolution

    try:
        return FirstOrderSolution(problem)
    except UnsupportedError as refusal:
        return _higher_order_solution(problem, refusal)


def _higher_order_solution(problem: EquationProblem, refusal: UnsupportedError) -> Result:
    from dtsym.topics.equations.higher_order_result import higher_order_solution

    if (found := higher_order_solution(problem)) is None:
        raise refusal
    return found


class EquationSolution(SequenceResult):
    """`homogeneous` + `particular`, and `zero_input` + `zero_state`, each add up to the solution."""

    problem: EquationProblem

    def __init__(self, working: SolutionWorking) -> None:
        super().__init__(
            working.problem,
            working.writer,
            working.problem.label(),
            [[entry] for entry in working.entries],
            working.index,
            start=working.layout.start,
            is_scalar=working.is_scalar,
            open_terms=[*working.free_terms, *working.input_terms],
            written_last=working.forced_roots,
            shown_from=working.layout.shown_from,
        )
        self.is_causal = working.problem.rest_end is not None or (
            working.layout.shown_from > working.layout.start
            and not self.open_terms
            and not any(
                e.at(n) for e in self.entries for n in range(working.layout.start, working.layout.shown_from)
            )
        )
        self.working, self.system, self.value_at = working, working.system, working.value_at
        self.free_terms, self.input_terms = working.free_terms, working.input_terms

    @property
    def general(self) -> General:
        return self.working.general

    @property
    def fit(self) -> Fit:
        return self.working.fit

    @cached_property
    def far_end(self) -> sp.Expr | None:
        is_plain = not (self.open_terms or self.origin or self.entries[0].breaks)
        return self.problem.far_end if is_plain else None

    def _range(self) -> Math | None:
        if self.far_end is None or self.shown_from is None:
            return super()._range()
        return relation(relation(self.shown_from, "≤", self.index), "≤", self.far_end)

    def _formula(self) -> Math:
        whole = super()._formula()
        if self.far_end is None or not isinstance(self.working, CoefficientWorking):
            return whole
        return between_boundaries(self.working, whole)

    def _stated_conditions(self) -> list[sp.Basic]:
        """Without N ≠ 0 or 2^N ≠ 1, since two boundaries are apart."""
        end, stated = self.far_end, super()._stated_conditions()
        if end is None or not end.is_Symbol:
            return stated
        later = [{end: sp.Integer((self.start or 0) + gap)} for gap in range(1, _TRIED_ENDS)]
        return [
            each
            for each in stated
            if each.has(sp.cos, sp.sin) or not all(each.xreplace(point) is sp.true for point in later)
        ]

    def entry_labels(self) -> list[Math]:
        return [Sample(name, self.index) for name in self.problem.unknowns]

    def _part(
        self, name: str, subscript: str, entries: list[Sequence], open_terms: list[OpenTerm]
    ) -> SequencePart:
        if isinstance(self.problem, HistoryProblem):
            raise UnsupportedError("an equation with a sum of the earlier terms is solved only as a whole")
        return EquationPart(
            self, name, self.problem.label(subscript), [[entry] for entry in entries], open_terms=open_terms
        )

    @cached_property
    def homogeneous(self) -> SequencePart:
        return self._part("homogeneous", "h", self.fit.homogeneous, self.free_terms)

    @cached_property
    def particular(self) -> SequencePart:
        return self._part("particular", "p", self.general.particular, self.input_terms)

    @cached_property
    def zero_input(self) -> SequencePart:
        """The solution for the same initial values and no forcing."""
        return self._part("zero_input", "zi", self.working.zero_input(), self.free_terms)

    @cached_property
    def zero_state(self) -> SequencePart:
        """The solution for the same forcing and zero initial values."""
        rest = [whole - free for whole, free in zip(self.entries, self.zero_input.entries, strict=True)]
        return self._part("zero_state", "zs", rest, self.input_terms)

    def failures(self, rows: Rows) -> set[str]:
        """Which of "equation" and "initial" the sequences from `read` do not satisfy."""
        sequences = [row[0] for row in rows]
        system = OperatorSystem(self.working.layout, sequences[0].field)
        failed = set() if system.is_solved_by(sequences) else {"equation"}
        if system.symbolic_times:
            is_missed = not failed and not self.agrees_with(rows)
        else:
            is_missed = system.misses_a_condition(sequences)
        return failed | {"initial"} if is_missed else failed

    def is_solved_by(self, rows: Rows) -> bool:
        return not self.failures(rows)

    def is_answer(self, formula: Any) -> bool:
        if not self.open_terms:
            return super().is_answer(formula)
        system, general = self.system, self.general
        free = all(system.is_solved_by(each, forced=False) for each in self.fit.free)
        impulse = Sequence(system.field, (), [(0, system.field.one)])
        kernel = (
            not self.input_terms
            or (general.impulse_response.operated_on(general.operator) - impulse).is_zero()
        )
        return free and kernel and self.is_solved_by(self.rows) and _has_its_terms(self, formula)

    @cached_property
    def conventions(self) -> tuple[Block, ...]:
        layout = self.working.layout
        return convention_notes(self.problem, (layout.origin + first for first in layout.firsts))

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return *self._notes_for_range(super().notes), *self.conventions

    def _notes_for_range(self, notes: tuple[Block, ...]) -> tuple[Block, ...]:
        """Without the provisos that only the past indices need, since those are not shown."""
        if self.shown_from == self.start or self.open_terms or not self.conditions:
            return notes
        shown = sp.Tuple(*(self.writer.value(self.writer.sequence(e, self.shown_from)) for e in self.entries))
        quantities = [*self._divided_by(), *_divisors_at(self, shown, self.shown_from)]
        needed = set(map(str, nonzero_conditions(quantities)))
        kept = [condition for condition in self.conditions if str(condition) in needed]
        whole = say("provided {}", listing(*self.conditions))
        provided = [say("provided {}", listing(*kept))] if kept else []
        return tuple(each for note in notes for each in (provided if note == whole else [note]))

    def _divided_by(self) -> Iterable[sp.Expr]:
        return map(self.writer.field.expr, self.working.divisors())

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return *self._divided_by(), *_divisors_at(self, self.plain_expr, self.start)

    def _iterated(self) -> Iterator[list[Element]]:
        return self.system.iterated(self.entries)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.equations.substitution_check import closing_check

        system = getattr(self.working, "in_its_notation", self.working).system
        return closing_check(self, system, [] if self.open_terms else list(super()._check()), True)

    def _derivation(self) -> Iterable[Step]:
        if self.problem.method == "gf":
            from dtsym.topics.equations.gf_steps import series_method_steps

            return series_method_steps(self.working, self.formula)
        if isinstance(self.working, CoefficientWorking):
            from dtsym.topics.equations.steps import coefficient_steps

            working = self.working.in_its_notation
            return coefficient_steps(working, working.from_first_values)
        from dtsym.topics.equations.z_method_steps import z_method_steps

        return z_method_steps(
            cast("ZMethodWorking", self.working),
            self.closed_formula() if not self.open_terms else self.formula,
        )


class EquationPart(SequencePart):
    """A solution of the equation with its forcing, or of the one without."""

    whole: EquationSolution
    problem: Part

    @property
    def _is_forced(self) -> bool:
        return self.problem.name in ("particular", "zero_state")

    def verify(self) -> bool:
        return Result.verify(self)

    @property
    def _is_apart(self) -> bool:
        """Of coupled equations, these two parts solve only what elimination leaves."""
        return not self.is_scalar and self.problem.name in ("homogeneous", "particular")

    def is_answer(self, formula: Any) -> bool:
        if self.open_terms:
            return self.whole.verify() and self.is_solved_by(self.rows) and _has_its_terms(self, formula)
        return self.is_solved_by(self.read(formula))

    def is_solved_by(self, rows: Rows) -> bool:
        sequences = [row[0] for row in rows]
        system = OperatorSystem(self.whole.working.layout, sequences[0].field)
        return (self._is_apart or system.is_solved_by(sequences, self._is_forced)) and self.agrees_with(rows)

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        conventions = self.whole.conventions if self._is_forced else ()
        return *super().notes, *conventions

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return *super()._assumed_nonzero(), *_divisors_at(self, self.plain_expr, self.start)

    def _iterated(self) -> Iterator[list[Element]]:
        if self._is_apart:
            return iter(())
        return self.whole.system.iterated(self.entries, self._is_forced)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.equations.substitution_check import closing_check

        if self._is_apart:
            return self.whole._check()
        iterated = list(() if self.open_terms else super()._check())
        return closing_check(self, self.whole.system, iterated, self._is_forced)

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.equations.steps import coefficient_steps, particular_steps

        working, name = self.whole.working, self.problem.name
        if name in ("zero_input", "zero_state"):
            return self._response_steps()
        # These two parts belong to undetermined coefficients, whichever method found the whole.
        if not isinstance(working, CoefficientWorking):
            working = CoefficientWorking(working.system, working.writer)
        if name == "particular":
            return particular_steps(working)
        return coefficient_steps(
            working, None if working.general.forcings[0].breaks else working.from_first_values
        )

    def _response_steps(self) -> Iterator[Step]:
        """Those of the problem with no forcing, or with zero initial values."""
        problem, working = self.whole.problem, self.whole.working
        if self.whole.free_terms or len(working.system.conditions) > working.general.poles.degree:
            yield from self.whole.steps
            return
        layout = working.layout
        if self._is_forced:
            what = "The zero-state response solves the same equation with zero initial values."
            own = replace(
                problem, conditions=tuple(Equation(form.left, sp.S.Zero) for form in layout.condition_forms)
            )
        else:
            what = "The zero-input response solves the equation with no forcing, from the given values."
            unforced = tuple(Equation(form.left, sp.S.Zero) for form in layout.forms)
            own = replace(problem, equations=unforced, inputs=(), past_inputs=())
        yield step(
            "The problem to solve", say(what + " Below, {} stands for {}.", problem.label(), self.label)
        )
        yield from EquationSolution(_working(own)).steps


def _divisors_at(result: SequenceResult, formula: Any, time: int | None) -> Iterable[sp.Expr]:
    """What a formula divides by at its first index, as a^k does by a at a negative one."""
    k = result.index
    return divisors(formula.xreplace({k: k + result.origin + (time or 0)}), [k])


def _has_its_terms(result: SequenceResult, formula: Any) -> bool:
    """Whether a formula with free constants or an unspecified input has the terms of the result's parts."""
    from dtsym.topics.equations.substitution_check import has_terms

    return has_terms(result, formula)
