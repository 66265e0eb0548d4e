"""A generating function may go by any of its usual names, and a fitted recurrence may be given as such."""

import re
from contextlib import suppress
from typing import Any

import sympy as sp

from dtsym.checking.assertions import Assertions
from dtsym.checking.claims import Claim
from dtsym.checking.comparison import compared
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.judge import Judge
from dtsym.checking.task import Task
from dtsym.checking.verdict import FORM, PROPERTY, Verdict
from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.nodes import equals
from dtsym.parsing import Equation
from dtsym.result.proved_formula import ProvedSequence
from dtsym.symbolic.formula_parts import OPERATORS
from dtsym.topics.equations.equation_reading import read_problem
from dtsym.topics.equations.judge import ProvedJudge, SolutionJudge
from dtsym.topics.equations.linear_forms import linear_form
from dtsym.topics.equations.problem import EquationProblem, terms_in
from dtsym.topics.series.fitting.result import FittedSolution
from dtsym.topics.series.generating.problem import GeneratingProblem
from dtsym.topics.series.generating.result import is_recurrence, near_zero

_COMPARED_TERMS = 12


def judge_of(task: Task) -> Judge | None:
    if isinstance((result := task.result).problem, GeneratingProblem):
        return GeneratingJudge(task, result.plain_expr, result.problem.x)
    if isinstance(result, ProvedSequence):
        return ProvedJudge(task)
    return FitJudge.of(task) if isinstance(result, FittedSolution) else None


class GeneratingJudge(FormulaJudge):
    def is_zero(self, difference: sp.Expr) -> bool | None:
        """Only values near 0 count: further out, √(1/(1 - x)) and 1/√(1 - x) differ in sign."""
        x, small = self.index, sp.Dummy(positive=True)
        if x is None or difference.is_rational_function(x) or difference.has(*OPERATORS):
            return super().is_zero(difference)
        if (found := super().is_zero(near_zero(difference, x))) is not False:
            return found
        with suppress(sp.PoleError, NotImplementedError, ValueError):
            for count in (3, _COMPARED_TERMS):
                if self.task.samples.is_nonzero(
                    sp.series(difference.subs(x, small), small, 0, count).removeO()
                ):
                    return False
        return None

    def is_name(self, label: str) -> bool:
        return bool(re.fullmatch(rf"[AFGfg] *\( *{self.index} *\)", label.strip())) or super().is_name(label)


class FitJudge(SolutionJudge):
    def suited_to(self, answer: Any) -> Judge:
        if isinstance(answer, str) and is_recurrence(answer):
            with suppress(InputError, UnsupportedError):
                said = read_problem(answer, None, None, "coefficients")
                if not said.equations[1:] and len(terms_in(said.equations[0])) > 1:
                    return RecurrenceJudge(self.task, said)
        return self


class RecurrenceJudge(Judge):
    """The recurrence must hold wherever all its terms exist, or from the index that it states."""

    def __init__(self, task: Task, said: EquationProblem) -> None:
        super().__init__(task)
        assert isinstance(task.result, FittedSolution)
        self.result, self.said = task.result, said

    def prepared(self, text: str) -> str:
        return "0"  # It has been read whole.

    def worded_claims(self, said: Assertions) -> list[Claim]:
        parts = (*self.said.equations, *self.said.conditions)
        return [Claim(", ".join(self.task.shown(equals(*each)) for each in parts), self._verdict, True)]

    def _gap(self, equation: Equation, term: Any) -> sp.Expr:
        return (equation.left - equation.right).replace(sp.Function(self.said.unknowns[0]), term)

    def _verdict(self) -> Verdict:
        said, result, task, n = self.said, self.result, self.task, self.said.index
        shifts = linear_form(*said.equations[0], said.unknowns).operator(said.unknowns[0], n)
        terms, places = result.problem.terms, [t.args[0] for c in said.conditions for t in terms_in(c)]
        first = max(-min(shifts), said.stated_start or -min(shifts))
        if (
            said.parameters() - task.parameters
            or said.pasts
            or len({t.name for t in terms_in(said.equations[0])}) > 1
        ):
            return Verdict("undecided", "It holds letters that the problem does not.", FORM)
        if not all(place.is_Integer and place >= 0 for place in places):
            return Verdict("undecided", "Give the first values from index 0.", FORM)
        for condition in said.conditions:
            if task.samples.is_zero(self._gap(condition, result.at)) is not True:
                message = f"{task.shown(equals(*condition))} is not so, when the terms are counted from 0."
                return Verdict("incorrect" if min(places) == 0 else "undecided", message, PROPERTY)
        for at in range(first, len(terms) - max(shifts)):
            here = Equation(*(side.subs(n, at) for side in said.equations[0]))
            if task.samples.is_nonzero(self._gap(here, lambda place: terms[place])):
                return Verdict("incorrect", f"The given terms do not satisfy it at {n} = {at}.", PROPERTY, at)
        gap = self._gap(said.equations[0], lambda place: result.plain_expr.xreplace({result.index: place}))
        if max(shifts) - min(shifts) > len(result.weights) or first + max(shifts) > len(result.weights):
            return Verdict(
                "undecided", "It fits the given terms, but a shorter recurrence fits them all.", FORM
            )
        if not compared(gap, n, first, task.samples).proved:
            return Verdict("undecided", "It fits the given terms, but it may go on differently.", FORM)
        return Verdict(
            "correct", f"The fitted sequence satisfies this recurrence for every {n} ≥ {first}.", PROPERTY
        )
