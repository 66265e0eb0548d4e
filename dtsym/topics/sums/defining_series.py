"""A finite sum of hypergeometric terms, as the series pFq that they define.

The series runs from one limit towards the other. Either it ends there, or its tail is taken away.
"""

from contextlib import suppress
from dataclasses import replace
from itertools import permutations

import sympy as sp

from dtsym.errors import InputError
from dtsym.result.proved_formula import attempted
from dtsym.symbolic.simplification import reduced
from dtsym.topics.sums.convergence import modulus_of
from dtsym.topics.sums.gamma_terms import GammaTerm, falling_weights, is_negative, plain_term, written_total
from dtsym.topics.sums.infinite_working import NAMING_SECONDS, InfiniteSeries
from dtsym.topics.sums.letter_bounds import positive
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.special_functions import named_series, series_from
from dtsym.topics.sums.term_support import Validity, may_be_whole, positive_from, support_ends


class DefiningSeries:
    """term = polynomial·core, counted up (`way` = 1) or down from `anchor`.

    The polynomial is that part of the term which would put a zero among the lower parameters.
    If there is no such series, NotImplementedError is raised.
    """

    def __init__(self, problem: SumProblem, n: sp.Symbol, way: int) -> None:
        self.problem, self.n, self.way, k = problem, n, way, problem.counter
        self.valid = valid = Validity(n, problem.earliest)
        scale, term = sp.factor_terms(sp.together(problem.term)).as_independent(k, as_Add=False)
        self._term, (near, self._far) = GammaTerm.of(term, k), (problem.lower, problem.upper)[::way]
        valid.require_regular(self._term, k, near, self._far)
        self.anchor, self.polynomial, self.ends = self._first_nonzero(near), sp.S.One, True
        ends = [end for end, _ in support_ends(self._term, k, n, way)]
        self.is_zero = any(self._is_beyond(self.anchor, each) for each in (*ends, self._far))
        if self.is_zero:
            self.value = sp.S.Zero
            return
        valid.require_positive(way * (self._far - self.anchor) + 2)
        self.polynomial = sp.Mul(*(f**m for f, m in self._factors() if not self._is_harmless(f)))
        self._core = scale * sp.powsimp(sp.factor(term) / sp.factor(self.polynomial), combine="exp")
        core = self._term.scaled(1 / self.polynomial)
        self.ratio = reduced(core.ratio(k) if way == 1 else 1 / core.ratio(k).subs(k, k - 1))
        self._ends = [each for each in support_ends(core, k, n, way) if self._stops(*each)]
        self.ends = bool(self._ends) and self._is_beyond(self._far + way, self._ends[0][0])
        if self.ends:
            self.value = self._series(self.anchor)
        else:
            self.value = self._whole() - self._series(self._far + way)

    def _is_beyond(self, place: sp.Expr, limit: sp.Expr) -> bool:
        """For a large n; and if so, the formula starts where that holds."""
        first = positive_from(self.way * (place - limit), self.n)
        self.valid.start = max(self.valid.start, first or 0)
        return first is not None

    def _first_nonzero(self, near: sp.Expr) -> sp.Expr:
        for end, _ in support_ends(self._term, self.problem.counter, self.n, -self.way)[:1]:
            slope, offset = end.diff(self.n), end.subs(self.n, 0)
            whole = slope * self.n + self.way * sp.ceiling(self.way * offset)
            if slope.is_Integer and self._is_beyond(whole + self.way, near):
                return whole
        return near

    def _factors(self) -> list[tuple[sp.Expr, int]]:
        return list(sp.factor_list(sp.numer(sp.together(self._term.rational)), self.problem.counter)[1])

    def _is_harmless(self, factor: sp.Expr) -> bool:
        """Its zero lies behind the anchor, or between the integers, or where the terms end anyway."""
        k, n = self.problem.counter, self.n
        if sp.degree(factor, k) != 1 or factor.free_symbols - {k, n}:
            return False
        root = sp.expand(k - sp.monic(factor, k))
        ends = (end + self.way for end, _ in support_ends(self._term, k, n, self.way))
        is_at_end = any((end - root).is_Integer and self.way * (root - end) >= 0 for end in ends)
        return is_at_end or not may_be_whole(root, n) or self._is_beyond(self.anchor, root)

    def _from(self, place: sp.Expr, order: int) -> sp.hyper:
        """Of the core times the falling power of that order which is zero just before the place."""
        k = self.problem.counter
        ratio = self.ratio.subs(k, self.way * k)
        return series_from(
            ratio * (k + 1 + order - self.way * place) / (k + 1 - self.way * place), k, self.way * place
        )

    def _stops(self, end: sp.Expr, slope: int) -> bool:
        """A zero of the ratio ends the series there, unless a divisor has cancelled it."""
        k = self.problem.counter
        zeros = (end - self.way * sp.Rational(i, slope) for i in range(slope))
        return all(sp.expand(sp.numer(sp.cancel(self.ratio)).subs(k, each)) == 0 for each in zeros)

    def weights(self, place: sp.Expr) -> dict[int, sp.Expr]:
        """Of the polynomial, in falling powers of the distance from a place."""
        k = self.problem.counter
        return falling_weights(self.polynomial.subs(k, place + self.way * k), k, sp.S.Zero)

    def _series(self, place: sp.Expr) -> sp.Expr:
        k, parts = self.problem.counter, []
        for order, weight in self.weights(place).items():
            start = place + self.way * order
            series = self._from(start, order)
            self.valid.require_regular(self._term, k, self.anchor, start)
            if self._ends:
                self._require_an_end(series, self.way * (self._ends[0][0] - start))
            else:
                self._require_convergence(series)
            part = weight * sp.factorial(order) * plain_term(self._core, k, start) * self._named(series)
            fraction = sp.Mul(*(each for each in sp.Mul.make_args(part) if each.is_rational_function()))
            parts.append(sp.powsimp(sp.factor(fraction) * (part / fraction), combine="exp") if part else part)
        return sp.Add(*parts)

    def _named(self, series: sp.hyper) -> sp.Expr:
        """By Vandermonde's identity, if it is a 2F1 at 1 that ends."""
        n = self.n
        if (
            series.argument == 1
            and (len(series.ap), len(series.bq)) == (2, 1)
            and not is_negative(c := series.bq[0])
        ):
            for a, b in permutations(series.ap):
                if a.diff(n).is_Integer and a.subs(n, 0).is_Integer and a.diff(n) < 0 and is_negative(b):
                    return written_total([GammaTerm.of(sp.rf(c - b, -a) / sp.rf(c, -a), n)], n)
        return named_series(series)

    def _require_an_end(self, series: sp.hyper, last: sp.Expr) -> None:
        """A lower parameter may be a negative integer, if the series ends before it divides by zero."""
        self.valid.require_positive(last + sp.Rational(1, self._ends[0][1]))
        for b in series.bq:
            if b.free_symbols - {self.n} or may_be_whole(b, self.n):
                self.valid.require_positive(-b - last if b == 0 or is_negative(b) else b)

    def _require_convergence(self, series: sp.hyper) -> None:
        for b in series.bq:
            if b.free_symbols - {self.n} or may_be_whole(b, self.n):
                self.valid.require_positive(b)
        excess, size = len(series.ap) - len(series.bq), modulus_of(series.argument)
        if excess > 1 or (excess == 1 and size.is_number and size > 1):
            raise NotImplementedError
        if excess == 1 and size == 1:
            is_turning = series.argument.is_number and series.argument != 1
            self.valid.require_positive(sum(series.bq) - sum(series.ap) + int(is_turning))
        elif excess == 1 and not size.is_number:
            self.valid.conditions.append(positive(1 - size))

    def _whole(self) -> sp.Expr:
        if self.way == 1 and not sp.Tuple(self.problem.term, self.anchor).has(self.n):
            with suppress(InputError):  # The series may diverge.
                series = replace(self.problem, lower=self.anchor, upper=sp.oo)
                whole = attempted(lambda: InfiniteSeries(series), NAMING_SECONDS)
                if whole and not whole.value.has(sp.hyper):
                    self.valid.conditions += whole.conditions
                    return whole.value
        return self._series(self.anchor)
