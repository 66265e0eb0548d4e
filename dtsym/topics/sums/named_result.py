"""Finite sums that have a value only in special functions."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from dtsym.notation.nodes import equals
from dtsym.result.proved_formula import attempted
from dtsym.steps import Block, Step, say, step
from dtsym.symbolic.whole_points import whole_poles
from dtsym.topics.sums.confirmation import agrees_in_decimals
from dtsym.topics.sums.defining_series import DefiningSeries
from dtsym.topics.sums.finite_working import settled_start
from dtsym.topics.sums.fraction_sums import FractionSum
from dtsym.topics.sums.gamma_terms import GammaTerm, with_plain_powers
from dtsym.topics.sums.letter_bounds import caps_letters, positive
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.special_functions import proved_total
from dtsym.topics.sums.special_result import TotalSequence
from dtsym.topics.sums.special_steps import defining_blocks, fraction_blocks
from dtsym.topics.sums.standard_series import shape_of
from dtsym.topics.sums.term_support import Validity, past_failures, with_one_binomial

_FURTHEST_POLE = 4


def sum_by_induction(problem: SumProblem) -> "NamedSum | None":
    return _confirmed(_by_induction, problem) if problem.lower.diff(problem.index) >= 0 else None


def sum_by_definition(problem: SumProblem) -> "NamedSum | None":
    return _confirmed(_by_definition, problem)


def _confirmed(way: Callable[..., "NamedSum | None"], problem: SumProblem) -> "NamedSum | None":
    found = attempted(partial(way, problem, problem.index))
    return found if found and attempted(partial(found.is_answer, found.closed)) else None


def _regular_from(problem: SumProblem) -> int:
    if problem.lower.is_Integer:
        return int(problem.lower)
    return max([0, *(pole + 1 for pole in whole_poles([sp.factor(problem.term)], problem.counter))])


def _suits_sympy(term: sp.Expr, k: sp.Symbol) -> bool:
    """Only these lead to Γ(s, x) or Φ. On others its search is long, and fails."""
    shape = shape_of(GammaTerm.of(sp.factor_terms(sp.together(term)), k), k)
    poles = [f for f, _ in sp.factor_list(sp.denom(shape.multiplier), k)[1]]
    is_plain = len(poles) <= 1 or not sp.Tuple(*poles).free_symbols - {k}
    is_near = all(abs(sp.monic(f, k).subs(k, 0).as_coeff_Add()[0]) <= _FURTHEST_POLE for f in poles)
    converges = shape.x.free_symbols or (shape.x.is_real and -1 <= shape.x < 1)
    is_lerch = is_near and converges and not shape.rising and not sp.numer(shape.multiplier).has(k)
    is_whole = all(alpha.as_coeff_Add()[0].is_Integer for alpha in shape.rising)
    is_gamma = is_whole and list(shape.rising.values()) == [-1]
    return is_plain and bool(is_lerch or is_gamma)


def _by_induction(problem: SumProblem, n: sp.Symbol) -> "NamedSum | None":
    first, lower, upper = _regular_from(problem), problem.lower, problem.upper
    plain = sp.combsimp(problem.term) if problem.term.has(n) else problem.term
    scale, term = plain.as_independent(problem.counter, as_Add=False) if plain.has(n) else (1, plain)
    if term.has(n) or not _suits_sympy(term, problem.counter):
        return None
    if (total := proved_total(term, problem.counter, first, n)) is None:
        return None
    closed, valid = total.subs(n, upper), Validity(n, problem.earliest)
    valid.require_positive(upper - first + 1)
    if lower.has(n):
        closed -= total.subs(n, lower - 1)
        valid.require_positive(lower - first)
    closed *= scale
    bounds = [sp.Lt(sp.Abs(f.args[0]), 1) for f in closed.atoms(sp.lerchphi) if not f.args[0].is_number]
    bounds += [positive(f.args[-1]) for f in closed.atoms(sp.lerchphi) if not f.has(n)]
    reason = (
        say("The formula is from SymPy's summation, which has no steps to show."),
        say("It is proved by induction: its first value is right, and its difference is the term."),
    )
    return NamedSum(problem, n, valid.start, closed, [each for each in bounds if each is not sp.true], reason)


def _by_definition(problem: SumProblem, n: sp.Symbol) -> "NamedSum | None":
    """Counted up or down, whichever needs the fewest conditions and functions."""
    if sp.expand_func(problem.term).is_rational_function(problem.counter):  # A pFq would only disguise it.
        return _by_fractions(problem, n)
    ways = (attempted(partial(DefiningSeries, problem, n, way)) for way in (1, -1))
    found = []
    for series in filter(None, ways):
        closed, valid = series.value, series.valid
        start = past_failures(valid.conditions, n, settled_start(problem, closed, valid.start))
        found.append(NamedSum(problem, n, start, closed, valid.bounds(start), defining_blocks(series)))
    return min(found, key=lambda each: each.cost) if found else _by_a_zero_factor(problem, n)


def _by_a_zero_factor(problem: SumProblem, n: sp.Symbol) -> "NamedSum | None":
    """One binomial coefficient may be zero throughout, while another has a negative top."""
    for part in with_one_binomial(problem.term):
        series = attempted(partial(DefiningSeries, replace(problem, term=part), n, 1))
        if series and series.is_zero:
            return NamedSum(problem, n, series.valid.start, sp.S.Zero, [], defining_blocks(series))
    return None


def _by_fractions(problem: SumProblem, n: sp.Symbol) -> "NamedSum":
    fractions = FractionSum(problem, n)
    start = settled_start(problem, fractions.value, fractions.valid.start)
    return NamedSum(
        problem, n, start, fractions.value, fractions.valid.bounds(start), fraction_blocks(fractions)
    )


class NamedSum(TotalSequence):
    def __init__(
        self,
        problem: SumProblem,
        n: sp.Symbol,
        start: int,
        closed: sp.Expr,
        bounds: list[sp.Basic],
        reason: tuple[Block, ...],
    ) -> None:
        super().__init__(problem, problem.written, n, start, with_plain_powers(closed))
        self.bounds, self._reason = list(dict.fromkeys(bounds)), reason
        self.least_count = start + 6  # above every index in the check, as a bound may require

    @property
    def cost(self) -> tuple[int, ...]:
        """A bound counts more if it tightens with n, or caps a letter. A start up to 2 is as good as any."""
        bounds = sum(1 + each.has(self.index) + 2 * caps_letters(each) for each in self.bounds)
        return bounds, max(self.start, 2), len(self.closed.atoms(sp.hyper))

    def is_answer(self, formula: Any) -> bool:
        return agrees_in_decimals(self.problem, formula, self.start, self.bounds)

    def _derivation(self) -> Iterator[Step]:
        yield step("A sum in special functions", *self._reason, equals(self.problem.written, self.formula))
