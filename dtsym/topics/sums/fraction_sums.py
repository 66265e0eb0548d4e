"""A finite sum of a rational function. Each partial fraction is a difference of ψ, or of Hurwitz's ζ."""

from collections import Counter

import sympy as sp

from dtsym.topics.sums.gamma_terms import is_negative, with_fractions_gathered
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.term_support import Validity, may_be_whole


class FractionSum:
    """NotImplementedError is raised unless each divisor is linear, and is not zero in the range."""

    def __init__(self, problem: SumProblem, n: sp.Symbol) -> None:
        self.problem, self.n, self.valid = problem, n, Validity(n, problem.earliest)
        self.fractions = sp.apart(sp.expand_func(problem.term), k := problem.counter)
        total, tails = sp.S.Zero, []
        for part in sp.Add.make_args(self.fractions):
            if part.is_polynomial(k):
                total += sp.summation(part, (k, problem.lower, problem.upper))
            else:
                tails += self._tails(part)
        weights = Counter[tuple[sp.Expr, int]]()
        for weight, place, order in tails:  # Each is written by the first of those a whole number apart.
            gap = max(place - other for _, other, m in tails if m == order and (place - other).is_Integer)
            total -= weight * sp.Add(*((place - i - 1) ** -order for i in range(gap)))
            weights[place - gap, order] += weight
        named = sp.Add(*(sp.factor(weight) * self._tail(*each) for each, weight in weights.items()))
        self.value = with_fractions_gathered(total + named)

    def _tails(self, fraction: sp.Expr) -> list[tuple[sp.Expr, sp.Expr, int]]:
        """The weight, first x and order m of the two sums of 1/x^m to infinity that make up its sum."""
        k = self.problem.counter
        ((line, order),) = (each for each in sp.factor_list(sp.denom(fraction), k)[1] if each[0].has(k))
        if sp.degree(line := sp.monic(line, k), k) != 1:
            raise NotImplementedError
        first, last = (sp.expand(line.subs(k, each)) for each in (self.problem.lower, self.problem.upper))
        weight = sp.factor(fraction * line**order)
        if first.free_symbols - {self.n} or may_be_whole(first, self.n):
            if is_negative(first):
                first, last, weight = -last, -first, weight * (-1) ** order
            self.valid.require_positive(first)
        return [(weight, first, order), (-weight, last + 1, order)]

    def _tail(self, first: sp.Expr, order: int) -> sp.Expr:
        """Apart from a constant, which is the same at both ends."""
        if first.subs(self.n, 0).is_Integer and first.diff(self.n).is_Integer:
            return -sp.harmonic(first - 1, order)
        return -sp.polygamma(0, first, evaluate=False) if order == 1 else sp.zeta(order, first)
