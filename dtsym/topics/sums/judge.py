"""A binomial or harmonic sum is judged as a sequence."""

import sympy as sp

from dtsym.checking.comparison import PROVED, Outcome, compared
from dtsym.checking.equality import SampleValues
from dtsym.checking.judge import Judge
from dtsym.checking.sequences import SequenceJudge
from dtsym.checking.task import Task
from dtsym.result.proved_formula import ProvedSequence, attempted, counts_in
from dtsym.symbolic.whole_points import whole_poles
from dtsym.topics.sums.gamma_terms import GammaTerm, written_total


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
        outcome = compared(difference, self.index, start, samples)
        is_open = not outcome.proved and outcome.index is None
        return (
            PROVED if is_open and attempted(lambda: _cancels(difference, self.index, start or 0)) else outcome
        )


def _cancels(difference: sp.Expr, n: sp.Symbol, start: int) -> bool:
    """As an identity of gamma functions, none of which has a pole in the range for general parameters."""
    terms = [GammaTerm.of(sp.factor_terms(each), n) for each in sp.Add.make_args(difference)]
    places = (place for term in terms for place, _ in term.gammas if place.free_symbols <= {n})
    return (
        all(place.diff(n) >= 0 and place.subs(n, start) > 0 for place in places)
        and all(pole < start for pole in whole_poles([term.rational for term in terms], n))
        and written_total(terms, n, binomials=False) == 0
    )
