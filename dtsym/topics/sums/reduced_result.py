"""Sums that come down to simpler ones: a tail, and a count of subsets within subsets."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import sympy as sp

from dtsym.notation.nodes import Math, Words, equals, minus, plus, times
from dtsym.result import Result
from dtsym.result.proved_formula import ProvedSequence, attempted
from dtsym.steps import Step, routine, say, step
from dtsym.symbolic.whole_points import whole_poles
from dtsym.topics.sums.finite_working import added_up
from dtsym.topics.sums.gamma_terms import with_fractions_gathered
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.special_result import ProvedSum, SeriesSum, SumBetween, special_sum


def reduced_sum(problem: SumProblem) -> Result | None:
    return attempted(lambda: _tail(problem) if problem.upper is sp.oo else _subsets(problem))


def _tail(problem: SumProblem) -> Result | None:
    n, j = problem.index, problem.counter
    if n is None or problem.term.has(n) or not (offset := problem.lower - n).is_Integer:
        return None
    first = sp.Integer(max([offset, *(pole + 1 for pole in whole_poles([sp.factor(problem.term)], j))]))
    whole = special_sum(replace(problem, lower=first))
    return TailSum(problem, whole, n) if isinstance(whole, SeriesSum) else None


class TailSum(ProvedSequence):
    """The first terms stay a finite sum if they have no closed form."""

    way = "Taking the first terms from the whole series"

    def __init__(self, problem: SumProblem, whole: SeriesSum, n: sp.Symbol) -> None:
        self.whole, self.before = whole, replace(whole.problem, upper=problem.lower - 1)
        self.head = head = special_sum(self.before)
        if isinstance(head, ProvedSum):
            start, closed = head.start, whole.plain_expr - head.closed
            factored = sp.factor(closed)
            closed = factored if factored.is_rational_function(n) else with_fractions_gathered(closed)
        else:
            limits = problem.counter, self.before.lower, self.before.upper
            start, closed = self.before.earliest, whole.plain_expr - sp.Sum(problem.term, limits)
        super().__init__(problem, problem.written, n, start, closed)

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return self.whole.conditions

    def term(self, n: int) -> sp.Expr:
        if n < self.start:
            last, final = (self.before.upper.subs(self.index, m) for m in (n, self.start))
            return added_up(replace(self.before, lower=last + 1, upper=final), n) + self.term(self.start)
        return self.whole.plain_expr - added_up(self.before, n)

    def entry_labels(self) -> list[Math]:
        return [Words("sum")]

    def _derivation(self) -> Iterator[Step]:
        yield from self.whole._derivation()
        yield from self.head._derivation() if self.head else ()
        difference = plus(self.whole.label, minus(self.before.written))
        reason = routine(say("The sum is the whole series less its first terms."))
        yield step("Take away the first terms", reason, equals(self.label, difference, self.formula))


def _subsets(problem: SumProblem) -> Result | None:
    """C(n, j)·C(j, m) = C(n, m)·C(n - m, j - m), and the terms before j = m are zero."""
    j, n = problem.counter, problem.upper
    sizes = [each.args[1] for each in problem.term.atoms(sp.binomial) if each.args[0] == j]
    if len(sizes) != 1 or not (n.is_Symbol and (m := sizes[0]).is_Symbol) or m == n:
        return None
    rest = problem.term / (sp.binomial(n, j) * sp.binomial(j, m))
    if (
        problem.lower not in (0, m)
        or rest.has(sp.binomial, sp.factorial)
        or (sp.denom(rest).is_polynomial(j) and sp.denom(rest).has(j))
    ):
        return None
    N = next(each for each in sp.symbols("N M L N_1") if not sp.Tuple(problem.term, j).has(each))
    term = sp.binomial(N, j) * rest.subs(j, j + m).subs(n, N + m)
    inner = special_sum(replace(problem, term=term, lower=sp.S.Zero, upper=N))
    return SubsetSum(problem, inner, m, n) if isinstance(inner, ProvedSum) else None


class SubsetSum(SumBetween):
    def __init__(self, problem: SumProblem, inner: ProvedSum, m: sp.Symbol, n: sp.Symbol) -> None:
        closed = sp.binomial(n, m) * sp.powsimp(sp.factor(inner.closed).subs(inner.index, n - m))
        super().__init__(problem, replace(inner.found, closed=closed, first=0), m, n)
        self.inner = inner

    def _other_conditions(self) -> list[sp.Basic]:
        m, n = self._letters
        return [sp.Ge(n, m + self.inner.start), sp.Ge(m, 0)]

    def _case(self, first: int, count: int) -> tuple[SumProblem, dict[sp.Symbol, sp.Expr]]:
        m, n = self._letters
        point = {m: sp.Integer(first), n: sp.Integer(first + self.inner.start + count - 1)}
        return self.problem.mapped(lambda value: value.xreplace(point)), point

    def _derivation(self) -> Iterator[Step]:
        (m, n), j, C = self._letters, self.problem.counter, sp.binomial
        yield step(
            "Choose the smaller subset first",
            equals(times(C(n, j), C(j, m)), times(C(n, m), C(n - m, j - m))),
            say(
                "The terms start at {}. Count from there, and let {}.",
                equals(j, m),
                equals(self.inner.index, n - m),
            ),
            equals(self.label, times(C(n, m), self.inner.label)),
        )
        yield from self.inner._derivation()
        yield step("The sum", equals(self.label, self.formula))
