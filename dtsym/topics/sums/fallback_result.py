"""The ways to a sum that the course's rules refuse, with those that give the plainest answers first."""

import sympy as sp

from dtsym.result import Result
from dtsym.topics.sums.frozen_result import frozen_sum
from dtsym.topics.sums.lettered_result import lettered_sum
from dtsym.topics.sums.named_result import sum_by_definition, sum_by_induction
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.reduced_result import reduced_sum
from dtsym.topics.sums.related_result import bare_sum, begun_sum, ended_sum, widened_sum
from dtsym.topics.sums.shifted_result import ShortSum, shifted_sum
from dtsym.topics.sums.special_result import Solver, special_sum

_MOST_WRITTEN_OUT = 20
_FURTHEST_OFFSET = 1000  # SymPy unrolls special functions as far as their offsets.


def fallback_sum(problem: SumProblem, solver: Solver, by_rules: Solver) -> Result | None:
    """`solver` takes a sum afresh, and `by_rules` does so by the rules alone."""
    if not problem.has_linear_limits:
        return ended_sum(problem, _any_way) or lettered_sum(problem, solver)
    if found := begun_sum(problem, _any_way):
        return found
    if found := reduced_sum(problem) or ended_sum(problem, _any_way) or special_sum(problem):
        return found
    if problem.upper.is_Integer and problem.lower.free_symbols:
        return lettered_sum(problem, solver)
    return frozen_sum(problem, by_rules) or _finite(problem)


def _any_way(problem: SumProblem) -> Result | None:
    return special_sum(problem) or _finite(problem)


def _finite(problem: SumProblem) -> Result | None:
    """For a finite sum that has no closed form as it stands."""
    count = sp.expand(problem.upper - problem.lower + 1)
    if count.is_Integer:
        return ShortSum(problem, int(count)) if count <= _MOST_WRITTEN_OUT else None
    inside = (
        each for each in problem.term.atoms(sp.Function, sp.Pow) if not each.is_Pow or each.exp.is_negative
    )
    if any(
        abs(each) > _FURTHEST_OFFSET
        for each in sp.Tuple(problem.lower, problem.upper, *inside).atoms(sp.Integer)
    ):
        return None
    if problem.is_growing:
        return (
            widened_sum(problem, special_sum)
            or bare_sum(problem, _finite)
            or sum_by_induction(problem)
            or widened_sum(problem, sum_by_definition)
            or sum_by_definition(problem)
        )
    return None if count.has(sp.oo) else shifted_sum(problem, _any_way)
