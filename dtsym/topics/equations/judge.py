"""The judge for each kind of solution, and those for one that is a single sequence."""

from collections.abc import Iterator
from typing import Any

import sympy as sp

from dtsym.checking.hints import AnswerPair, failure_hints
from dtsym.checking.judge import Judge
from dtsym.checking.reading import Reading
from dtsym.checking.sequences import SequenceJudge
from dtsym.checking.task import Task
from dtsym.checking.verdict import Verdict
from dtsym.errors import UnsupportedError
from dtsym.result import Part, SequenceResult
from dtsym.result.proved_formula import ProvedSequence
from dtsym.symbolic.formula_parts import SWITCHES
from dtsym.symbolic.substitution import term_at
from dtsym.topics.equations.family_judge import FamilyJudge, homogeneous_basis
from dtsym.topics.equations.halving.judge import HalvingJudge
from dtsym.topics.equations.halving.result import HalvingSolution
from dtsym.topics.equations.iteration.judge import IterationJudge
from dtsym.topics.equations.iteration.result import Iteration
from dtsym.topics.equations.result import EquationSolution
from dtsym.topics.varying.judge import in_our_constants


def judge_of(task: Task) -> Judge | None:
    match task.whole:
        case EquationSolution():
            return solution_judge(task)
        case HalvingSolution():
            return HalvingJudge(task)
        case ProvedSequence():
            return ProvedJudge(task)
        case Iteration():
            return IterationJudge(task)
    return None


def solution_judge(task: Task) -> SequenceJudge:
    """For the solution of a difference equation, or one of its parts."""
    result, whole = task.result, task.whole
    assert isinstance(result, SequenceResult)
    assert isinstance(whole, EquationSolution)
    if isinstance(result.problem, Part) and result.problem.name == "particular":
        return FamilyJudge(task, result.entries, homogeneous_basis(whole), is_general=False)
    if any(term in whole.free_terms for term in result.open_terms):
        return FamilyJudge(task, result.entries, whole.fit.free, is_general=True)
    return SolutionJudge.of(task)


class ProvedJudge(SequenceJudge):
    """For an equation with polynomial coefficients, whose solution may have free constants."""

    def __init__(self, task: Task) -> None:
        result = task.result
        assert isinstance(result, ProvedSequence)
        super().__init__(task, result.index, sp.S.Zero, result.start)
        self.count, self.takes_constants = len(result.constants), bool(result.constants)

    def given(self, reading: Reading) -> Any:
        given = super().given(reading)
        if given is None or not self.count:
            return given
        return in_our_constants(self, given, self.first_time(reading) or 0, self.count)

    def verdict(self, reading: Reading) -> Verdict:
        """A stated range may take in terms from before the exact formula holds."""
        verdict, stated = super().verdict(reading), self.assembled(reading)[1]
        if not verdict or stated is None:
            return verdict
        for n, term in getattr(self.task.result, "earlier_terms", {}).items():
            theirs = term_at(self.given(reading)[0], {self.index: sp.Integer(n)}) if n >= stated else term
            if theirs.has(sp.nan, sp.zoo) or self.task.samples.is_nonzero(theirs - term):
                return self.differs(sp.Integer(n), (0, 0), term, theirs, theirs - term)
        return verdict


class SolutionJudge(SequenceJudge):
    """For a solution that has no free constants."""

    def given(self, reading: Reading) -> Any:
        """Between two boundaries, an answer may stop at the far one."""
        given, end = super().given(reading), getattr(self.task.problem, "far_end", None)
        if given is None or end is None:
            return given
        stops = {
            s: sp.S.One for s in given.atoms(sp.Heaviside) if s.args[0] == end - self.index - self.origin
        }
        given = given.xreplace(stops)
        if any(s.free_symbols & end.free_symbols for s in given.atoms(*SWITCHES)):
            raise UnsupportedError(f"give one formula, for the whole range up to {end}")
        return given

    def equation_hints(self, pair: AnswerPair) -> Iterator[str]:
        result = self.task.result
        if isinstance(result, EquationSolution) and result.problem.conditions:
            yield from failure_hints(result.failures(pair.given_rows))
