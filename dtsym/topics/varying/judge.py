"""Answers to time-varying problems, which are proved by the recurrence that defines them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.checking.assertions import Wording
from dtsym.checking.comparison import PROVED, Outcome, combined, compared
from dtsym.checking.equality import tidied
from dtsym.checking.judge import Judge
from dtsym.checking.model_answers import MatricesJudge
from dtsym.checking.reading import Reading
from dtsym.checking.sequences import SequenceJudge
from dtsym.checking.task import Task
from dtsym.checking.verdict import RECURRENCE, Verdict
from dtsym.errors import UnsupportedError
from dtsym.symbolic.substitution import term_at
from dtsym.topics.varying.least_squares.judge import LeastSquaresJudge
from dtsym.topics.varying.least_squares.result import LeastSquares
from dtsym.topics.varying.product_judge import PRODUCT
from dtsym.topics.varying.result import VaryingResult
from dtsym.topics.varying.solver.switches import on_residue, period_of
from dtsym.topics.varying.system_result import VaryingModel

_TERMS = 12
_LONGEST_PERIOD = 24


def judge_of(task: Task) -> Judge | None:
    match task.result:
        case VaryingResult():
            return VaryingJudge(task)
        case LeastSquares():
            return LeastSquaresJudge(task)
        case VaryingModel():
            return VaryingModelJudge(task, "A")
    return None


def _with_brackets(text: str, names: str) -> str:
    """A(k - 1) for A_{k-1}, as a course with subscripts has it."""
    pattern = rf"\b([{names}])_(?:\{{([knj](?: ?[-+] ?[0-9]+)?|-?[0-9]+)\}}|([knj0-9])\b)"
    return re.sub(pattern, lambda match: f"{match[1]}({match[2] or match[3]})", text)


class VaryingModelJudge(MatricesJudge):
    def prepared(self, text: str) -> str:
        return super().prepared(_with_brackets(text, "ABCDuxy"))


def in_our_constants(judge: SequenceJudge, given: Any, start: int, count: int) -> Any:
    """The answer's own constants are fixed by its first terms."""
    named = given.atoms(AppliedUndef) - judge.task.terms
    letters = given.free_symbols - judge.task.parameters - {judge.index}
    theirs = {name: sp.Dummy() for name in (*letters, *(t for t in named if not t.free_symbols))}
    if len(theirs) > count:
        raise UnsupportedError("it has more constants than the general solution")
    given = given.xreplace(theirs)
    for time in range(start, start + _TERMS):
        for at in range(len(given)) if given.has(*theirs.values()) else ():
            true = judge.expected_at(time, divmod(at, given.cols))
            gap = term_at(given[at], {judge.index: sp.Integer(time)}) - true
            if constant := next((c for c in theirs.values() if gap.has(c)), None):
                if (slope := gap.diff(constant)).has(*theirs.values()):
                    raise UnsupportedError("the answer is not linear in its constants")
                given = given.xreplace({constant: tidied(-gap.xreplace({constant: sp.S.Zero}) / slope)})
    return given


class VaryingJudge(SequenceJudge):
    def __init__(self, task: Task) -> None:
        result = task.result
        assert isinstance(result, VaryingResult)
        self.result, self.model = result, result.model
        self.is_state = result.part == "state" or result.model.C is None
        start = result.model.start
        super().__init__(task, result.index, *((sp.S.Zero, int(start)) if start.is_Integer else (start, 0)))
        self.takes_constants = bool(self.constants)

    def _shape(self) -> tuple[int, int]:
        return self.result.iterated(self.model.start).shape  # type: ignore[no-any-return]

    @cached_property
    def expected(self) -> Any:
        """With no closed form, a stand-in that equals nothing."""
        return super().expected if self.result.cases else sp.ImmutableMatrix.ones(*self.shape) * sp.Dummy()

    @cached_property
    def constants(self) -> set[sp.Symbol]:
        """Those of a general solution."""
        model = self.model
        return sp.Tuple(model.x0, model.f).free_symbols - self.task.parameters - {self.index}  # type: ignore[no-any-return]

    def prepared(self, text: str) -> str:
        return super().prepared(text if self.result.cases else _with_brackets(text, "Axy"))

    def phrases(self) -> Iterable[Wording]:
        """With no closed form, the answer is the product that defines it."""
        return [] if self.result.cases else [PRODUCT]

    def expected_at(self, time: int, entry: tuple[int, int]) -> sp.Expr:
        return self.result.iterated(time + self.origin)[entry]

    def given(self, reading: Reading) -> Any:
        given = super().given(reading)
        if given is not None and self.origin == 0:
            given = given.replace(sp.factorial, self._as_rising)
        return (
            in_our_constants(self, given, self.first_time(reading) or 0, len(self.constants))
            if given and self.constants
            else given
        )

    def _as_rising(self, argument: sp.Expr) -> sp.Expr:
        """(k + a)! is a!·(a + 1)…(a + k), where a need not be whole."""
        whole, rest = argument.xreplace({self.index: sp.S.Zero}).as_coeff_Add()
        base = rest + whole % 1
        return sp.factorial(base) * sp.rf(base + 1, argument - base) if base != 0 else sp.factorial(argument)

    def outcomes(self, given: Any, start: int | None) -> list[Outcome]:
        assert start is not None
        found = super().outcomes(given, start) if self.result.cases else self._by_iteration(given, start)
        outcome = combined(found)
        self.proof = type(self).proof
        if outcome.proved or outcome.index is not None or not outcome.agreed or not self.is_state:
            return found
        residual = combined(self.residuals(given, start))
        if residual.proved:
            self.proof = RECURRENCE
            return [PROVED] * len(found)
        # The first step that breaks the recurrence leads to the first wrong term.
        return found if residual.index is None else self._by_iteration(given, residual.index, 2)

    def outcome(self, difference: sp.Expr, start: int | None) -> Outcome:
        if start is None or difference.has(AppliedUndef):
            return super().outcome(difference, start)
        return self._vanishing(difference, start)

    def _vanishing(self, difference: sp.Expr, start: int) -> Outcome:
        """Cases that repeat are compared one residue at a time, where each is a plain formula."""
        k, period = self.index, period_of([difference], self.index)
        if not difference.has(sp.Mod) or difference.has(AppliedUndef) or period > _LONGEST_PERIOD:
            return compared(difference, k, start, self.task.samples)
        found = []
        for n in range(start, start + period):
            own = compared(on_residue(difference, k, n, period), k, 0, self.task.samples)
            found.append(own if own.index is None else replace(own, index=n + period * own.index))
        is_settled = all(own.proved or own.index is not None for own in found)
        return combined(found) if is_settled else compared(difference, k, start, self.task.samples)

    def residuals(self, given: Any, start: int) -> list[Outcome]:
        A, f = self.in_time(self.model.A), self.in_time(self.model.f)
        following = given.xreplace({self.index: self.index + 1})
        return [self._vanishing(each, start) for each in following - A * given - f]

    def _by_iteration(self, given: Any, start: int, count: int = _TERMS) -> list[Outcome]:
        outcomes = []
        for at, formula in enumerate(given):
            outcome = Outcome(agreed=count)
            for time in range(start, start + count):
                true = self.expected_at(time, divmod(at, given.cols))
                gap = term_at(formula, {self.index: sp.Integer(time)}) - true
                if not (is_zero := False if gap.has(sp.nan, sp.zoo) else self.task.samples.is_zero(gap)):
                    outcome = (
                        Outcome(agreed=time - start) if is_zero is None else Outcome(index=time, gap=gap)
                    )
                    break
            outcomes.append(outcome)
        return outcomes

    def proved(self, start: int | None, claim: str) -> Verdict:
        is_by_steps = self.proof == RECURRENCE
        return super().proved(start, "It starts right and satisfies the recurrence" if is_by_steps else claim)

    def hints(self, reading: Reading) -> Iterator[str]:
        given, start = self.given(reading), self.first_time(reading) or 0
        if given is None or not self.is_state:
            yield from super().hints(reading)
            return
        starts_right = all(each.agreed for each in self._by_iteration(given, start, 1))
        if self.model.x0.cols > 1 and starts_right:
            backwards = given.xreplace({self.index: self.index + 1}) - given * self.in_time(self.model.A)
            if all(self._vanishing(each, start).proved for each in backwards):
                yield "The factors are multiplied in the wrong order: the latest A stands on the left."
        yield from super().hints(reading)
        if combined(self.residuals(given, start)).proved:
            fault = "it needs a free constant" if self.constants else "it does not meet the initial values"
            yield f"It solves the equation, but {fault}."
        elif starts_right and not self.constants:
            yield "It meets the initial values, but it does not solve the equation."
