"""The solution of first-order equations, as that of a time-varying model."""

from collections.abc import Iterable
from functools import cached_property

import sympy as sp

from dtsym.notation.nodes import Math, equals, listing, relation
from dtsym.result.proved_formula import harmonic_notes, with_harmonic_names
from dtsym.steps import Block, Step, say, step
from dtsym.symbolic.antidifferences import with_sums_closed
from dtsym.topics.equations.conventions import convention_notes
from dtsym.topics.equations.first_order.steps import delay_steps, first_order_steps
from dtsym.topics.equations.first_order.working import FirstOrderWorking, lags_of
from dtsym.topics.equations.problem import EquationProblem
from dtsym.topics.varying.result import VaryingResult
from dtsym.topics.varying.solver.switches import UndefinedAtError
from dtsym.topics.varying.working import Case, solution_of


class FirstOrderSolution(VaryingResult):
    problem: EquationProblem

    def __init__(self, problem: EquationProblem) -> None:
        try:
            self.working = FirstOrderWorking(problem)
            solution = solution_of(problem, self.working.model)
        except UndefinedAtError as error:
            raise UndefinedAtError(problem.index, error.index + lags_of(problem)[0]) from None
        names = problem.unknowns
        super().__init__(problem, solution, problem.label(), is_scalar=len(names) == 1, names=names)

    @cached_property
    def cases(self) -> list[Case]:
        """With harmonic numbers, and logarithms of factorials, for the sums that are such."""
        cases = super().cases
        if not self.is_scalar or len(cases) != 1:
            return cases
        return [cases[0]._replace(formula=cases[0].formula.applyfunc(with_sums_closed))]

    @property
    def _has_named_sums(self) -> bool:
        return self.cases != super().cases

    def _formula(self) -> Math:
        if not self._has_named_sums:
            return super()._formula()
        return with_harmonic_names(self.cases[0].formula[0], self.writer.names)

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        firsts = (self.model.start + lag for lag in self.working.lags)
        return *super().notes, *convention_notes(self.problem, firsts)

    def _range(self) -> Math:
        """A past value is given, so the answer does not repeat it."""
        is_past = self.model.start == -1 and self.problem.conditions and len(self.cases) == 1
        return relation(self.index, "≥", 0) if is_past else super()._range()

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        leading = self.working.E.det(method="berkowitz").as_independent(self.index, as_Add=False)[0]
        return [leading, *super()._assumed_nonzero()]

    def _definitions(self) -> Iterable[Block]:
        yield from super()._definitions()
        yield from harmonic_notes(sp.Tuple(*self._shown_formulas()), self.index, self.writer.names)
        if free := self.working.free_constants:
            yield say(
                f"where {{}} {'is a free constant' if len(free) == 1 else 'are free constants'}",
                listing(*free),
            )

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.equations.substitution_check import one_term_check

        yield from super()._check()
        if self.is_scalar and len(self.cases) == 1 and not self._has_named_sums:
            index = self.model.start + 2
            yield from one_term_check(self.names[0], self.formula, self.index, index, self.iterated(index)[0])

    def _derivation(self) -> Iterable[Step]:
        summed = super()._formula()
        if len(self.cases) == 1 and (unrolled := list(delay_steps(self.working, self.writer, summed))):
            yield from unrolled
        else:
            yield from first_order_steps(self.working)
            yield from super()._derivation()
        if self._has_named_sums:
            totals = sorted(self.solved.cases(self.part)[0].formula.atoms(sp.Sum), key=str)
            fractions = [(t.function, t.variables[0]) for t in totals if t.function.is_rational_function()]
            splits = [equals(term, parts) for term, j in fractions if (parts := sp.apart(term, j)).is_Add]
            yield step(
                "Name the sum",
                *([say("In partial fractions,"), *splits] if splits else []),
                say("These are standard sums, so" if splits else "The sum is a standard one, so"),
                equals(self.label, self.formula),
            )
