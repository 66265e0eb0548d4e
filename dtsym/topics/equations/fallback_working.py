"""SymPy's own search, for an equation that does not come down to first-order ones."""

import sympy as sp
from sympy.solvers.recurr import rsolve_hyper, rsolve_ratio

from dtsym.errors import TimeLimitError
from dtsym.symbolic.hypergeometric_terms import rational_function, terms_of, vanishes
from dtsym.symbolic.simplification import reduced
from dtsym.symbolic.whole_points import whole_poles
from dtsym.time_limit import within
from dtsym.topics.varying.solver.tidy_terms import tidy, written

_SECONDS = 5


class SearchedRecurrence:
    """Some solutions of Σ weights[s]·y(k + s) = right, from `first` on, with `size` constants.

    SymPy is often wrong here, so only what substitution proves is kept. These are the two halves of its
    `rsolve`, which as a whole fails on forcing such as 2^k·k!.
    """

    stride, stages = 1, ()

    def __init__(self, weights: list[sp.Expr], right: sp.Expr, k: sp.Symbol, start: int) -> None:
        self.weights, self.k, self.order = weights, k, len(weights) - 1
        parts = (self._particular(written(term, k, start), start) for term in terms_of(right, k, start))
        self.particular = sp.Add(*parts)
        found = self._homogeneous()
        self.first = max([start, *(n + 1 for n in whole_poles([self.particular, *found], k))])
        if not self._solves(self.particular, right):
            raise NotImplementedError
        self.basis = [each for each in found if each != 0 and self._solves(each, sp.S.Zero)]
        self.size = len(self.basis)

    def _homogeneous(self) -> list[sp.Expr]:
        """Without those in the radicals of a cubic or quartic, which are too unwieldy to prove or to read."""
        try:
            found = within(
                _SECONDS, lambda: rsolve_hyper(self._cleared(self.weights), 0, self.k, symbols=True)
            )
        except TimeLimitError:
            return []
        solutions = [found[0].diff(letter) for letter in found[1]] if found else []
        return [
            s
            for s in solutions
            if not any(p.exp.is_Rational and p.exp.q > 2 and p.base.is_Add for p in s.atoms(sp.Pow))
        ]

    def _cleared(self, fractions: list[sp.Expr]) -> list[sp.Expr]:
        shared = sp.lcm([sp.denom(sp.together(each)) for each in fractions])
        return [sp.cancel(each * shared) for each in fractions]

    def _particular(self, term: sp.Expr, start: int) -> sp.Expr:
        """A rational function times the term."""
        k = self.k
        ratios = [rational_function(term.subs(k, k + s) / term, k, start) for s in range(self.order + 1)]
        if None in ratios:
            raise NotImplementedError
        *left, right = self._cleared([*(w * r for w, r in zip(self.weights, ratios, strict=True)), sp.S.One])
        if not (found := rsolve_ratio(left, right, k, symbols=True)):
            raise NotImplementedError
        return reduced(found[0].xreplace(dict.fromkeys(found[1], sp.S.Zero))) * term

    def _solves(self, formula: sp.Expr, right: sp.Expr) -> bool:
        left = sp.Add(*(w * formula.subs(self.k, self.k + s) for s, w in enumerate(self.weights)))
        return vanishes(left - right, self.k, self.first)

    def solutions(self, constants: list[sp.Expr]) -> list[sp.Expr]:
        free = (c * each for c, each in zip(constants, self.basis, strict=True))
        return [tidy(sp.Add(self.particular, *free), self.k, self.first)]

    def formula(self, solutions: list[sp.Expr]) -> sp.Expr:
        return solutions[0]
