"""A binomial or harmonic sum is judged as a sequence."""

import sympy as sp

from dtsym.checking.comparison import Outcome, compared
from dtsym.checking.equality import SampleValues
from dtsym.checking.judge import Judge
from dtsym.checking.sequences import SequenceJudge
from dtsym.checking.task import Task
from dtsym.result.proved_formula import ProvedSequence, counts_in


def judge_of(task: Task) -> Judge | None:
    result = task.result
    return (
        ProvedSumJudge(task, result.index, sp.S.Zero, result.start)
        if isinstance(result, ProvedSequence)
        else None
    )


class ProvedSumJudge(SequenceJudge):
    def outcome(self, difference: sp.Expr, start: int | None) -> Outcome:
        """A witness must have whole numbers in its binomial coefficients."""
        samples = SampleValues(lambda: self.task.conditions, counts_in(difference, self.index))
        return compared(difference, self.index, start, samples)
