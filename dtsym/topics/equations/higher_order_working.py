"""One equation with polynomial coefficients, solved as a chain of first-order ones."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import count, product

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.row_reduction import null_space
from dtsym.symbolic.antidifferences import with_sums_closed
from dtsym.symbolic.simplification import reduced
from dtsym.symbolic.substitution import term_at
from dtsym.symbolic.whole_points import whole_poles, whole_zeros
from dtsym.topics.equations.fallback_working import SearchedRecurrence
from dtsym.topics.equations.linear_forms import solved_for
from dtsym.topics.varying.solver.gosper import coefficient_columns
from dtsym.topics.varying.solver.scalar_recurrence import ScalarSolution, solve_scalar
from dtsym.topics.varying.solver.tidy_terms import in_index

_HIGHEST_DEGREE = 30
_MOST_DIVISORS = 32
_FURTHEST_VALUE = 60


@dataclass(frozen=True)
class Stage:
    """Σ weights[s]·y(k + s) = right. The next stage is that of y(k + 1) - ratio·y(k)."""

    weights: tuple[sp.Expr, ...]
    right: sp.Expr
    ratio: sp.Expr


class FactoredRecurrence:
    """Its solutions from `first` on. They have `size` constants, which is the order if they are all there.

    An equation that links only terms `stride` apart is a first-order one for each remainder.
    """

    def __init__(self, weights: list[sp.Expr], right: sp.Expr, k: sp.Symbol, start: int) -> None:
        self.k, self.order, self.stride = k, len(weights) - 1, 1
        self.stages = list(_stages(weights, right, k))
        is_plain = len(self.stages) == self.order and not any(_has_surd(each.ratio) for each in self.stages)
        if not is_plain and not any(weights[1:-1]):
            self.stride = self.order
            self.stages = [Stage(tuple(weights), right, reduced(-weights[0] / weights[-1]))]
        self.size = len(self.stages) * self.stride
        if self.size < self.order and right != 0:
            self.stages, self.size = [], 0
        parts = [reduced(each) for stage in self.stages for each in (stage.ratio, stage.weights[-1])]
        singular = whole_poles([*parts, *weights, right], k).union(*(whole_zeros(p, k) for p in parts))
        self.first = max([start, *(place + 1 for place in singular)])

    def solutions(self, constants: list[sp.Expr]) -> list[sp.Expr]:
        """That of each stage; or with a stride, that for each remainder of the index."""
        if self.stride > 1:
            return [self._at_remainder(r, constant) for r, constant in enumerate(constants)]
        last = self.stages[-1]
        formulas = [last.right / last.weights[-1]]
        for stage, constant in zip(self.stages[::-1], constants[::-1], strict=True):
            found = _scalar(stage.ratio, formulas[0], self.k, self.first, constant)
            if found.first > self.first:
                self.first = found.first
                return self.solutions(constants)
            formulas.insert(0, with_sums_closed(found.formula))
        return formulas[:-1]

    def _at_remainder(self, remainder: int, constant: sp.Expr) -> sp.Expr:
        (stage,), m = self.stages, sp.Dummy(integer=True)
        anchor = self.first + (remainder - self.first) % self.stride
        a, f = (
            part.xreplace({self.k: anchor + self.stride * m})
            for part in (stage.ratio, stage.right / stage.weights[-1])
        )
        found = _scalar(a, f, m, 0, constant)
        if found.first or found.formula.has(sp.Sum, sp.Product):
            raise NotImplementedError
        return in_index(found.formula, m, 0, self.k, anchor, self.stride)

    def formula(self, solutions: list[sp.Expr]) -> sp.Expr:
        return by_remainder(solutions[: self.stride], self.k)


def by_remainder(formulas: list[sp.Expr], k: sp.Symbol) -> sp.Expr:
    """One formula for each remainder of k, in order."""
    tests = [sp.Eq(sp.Mod(k, len(formulas)), r) for r in range(len(formulas) - 1)]
    return sp.Piecewise(*zip(formulas, [*tests, True], strict=True))


def _scalar(a: sp.Expr, f: sp.Expr, k: sp.Symbol, first: int, constant: sp.Expr) -> ScalarSolution:
    """The particular solution, plus `constant` times that of the homogeneous equation."""

    def counter(formula: sp.Expr) -> sp.Symbol:
        taken = {each.name for each in sp.Tuple(formula, a, f, k, constant).atoms(sp.Symbol)}
        names = (f"{letter}_{n}" if n else letter for n in count() for letter in "jim")
        return sp.Symbol(next(name for name in names if name not in taken))

    particular = solve_scalar(a, f, k, first, lambda _: sp.S.Zero, counter).particular
    return solve_scalar(a, f, k, first, lambda n: constant + term_at(particular, {k: sp.Integer(n)}), counter)


def _has_surd(ratio: sp.Expr) -> bool:
    return ratio.has(sp.I) or any(not power.exp.is_Integer for power in ratio.atoms(sp.Pow))


def _stages(weights: list[sp.Expr], right: sp.Expr, k: sp.Symbol) -> Iterator[Stage]:
    """Each solution with a rational ratio lowers the order by one."""
    while len(weights) > 2:
        # Splitting quadratic factors is slow, and gives surds.
        plain = [each for each in _ratios(weights, k, splits=False) if not _has_surd(each)]
        found = plain or _ratios(weights, k, splits=True)
        ratios = sorted(found, key=lambda r: (_has_surd(r), sp.count_ops(r), str(r)))
        if not ratios:
            return
        yield Stage(tuple(weights), right, ratios[0])
        lowered = [weights[-1]]
        for shift in range(len(weights) - 2, 0, -1):
            lowered.insert(0, reduced(weights[shift] + lowered[0] * ratios[0].xreplace({k: k + shift})))
        weights = lowered
    yield Stage(tuple(weights), right, reduced(-weights[0] / weights[1]))


def _ratios(weights: list[sp.Expr], k: sp.Symbol, splits: bool) -> Iterator[sp.Expr]:
    """Petkovšek's search. SymPy's `rsolve_hyper` tries single factors only, and so misses solutions."""
    shared, order = sp.lcm([sp.denom(sp.together(w)) for w in weights]), len(weights) - 1
    cleared, z = [sp.cancel(w * shared) for w in weights], sp.Dummy()
    sizes = [(sp.degree(w, k), sp.LC(w, k)) for w in cleared]

    @cache
    def bases(excess: int) -> list[sp.Expr]:
        """They depend only on how far the degree of a exceeds that of b."""
        highest = max(degree + i * excess for i, (degree, _) in enumerate(sizes))
        leading = sp.Add(*(c * z**i for i, (degree, c) in enumerate(sizes) if degree + i * excess == highest))
        return list(filter(None, sp.roots(leading, z, cubics=False, quartics=False)))

    for a, b in product(*(_divisors(w, k, splits) for w in (cleared[0], cleared[-1].subs(k, k - order + 1)))):
        for base in bases(sp.degree(a, k) - sp.degree(b, k)):
            scaled = [
                sp.Mul(w, base**i, *((a if j < i else b).subs(k, k + j) for j in range(order)))
                for i, w in enumerate(cleared)
            ]
            for c in _polynomial_solutions(scaled, k):
                yield reduced(base * a * c.subs(k, k + 1) / (b * c))


def _divisors(polynomial: sp.Expr, k: sp.Symbol, splits: bool) -> list[sp.Expr]:
    factors = [(f, most) for f, most in sp.factor_list(polynomial, k)[1] if f.has(k)]
    choices = [[part**n for n in range(most + 1)] for f, most in factors for part in _split(f, k, splits)]
    return [sp.Mul(*each) for _, each in zip(range(_MOST_DIVISORS), product(*choices), strict=False)]


def _split(factor: sp.Expr, k: sp.Symbol, splits: bool) -> list[sp.Expr]:
    is_split = splits and sp.degree(factor, k) == 2 and not sp.discriminant(factor, k).is_negative
    return (
        [k - root for root in sp.roots(factor, k, multiple=True)] if is_split else [factor / sp.LC(factor, k)]
    )


def _polynomial_solutions(weights: list[sp.Expr], k: sp.Symbol) -> Iterator[sp.Expr]:
    """In terms of differences, the highest power of k must cancel, and that bounds the degree."""
    # SymPy's `rsolve_poly` misses solutions, even of equations of order 2 that have two polynomial ones.
    d, weights = sp.Dummy(), [sp.expand(w) for w in weights]
    sums = (sp.Add(*(sp.binomial(i, j) * w for i, w in enumerate(weights))) for j in range(len(weights)))
    by_order = {j: p for j, each in enumerate(sums) if (p := sp.Poly(sp.expand(each), k))}
    excess = max(p.degree() - j for j, p in by_order.items())
    top = sp.Add(*(p.LC() * sp.ff(d, j) for j, p in by_order.items() if p.degree() - j == excess))
    degree = max((n for n in whole_zeros(sp.expand(top), d) if n <= _HIGHEST_DEGREE), default=-1)
    if degree < 0:
        return
    images = [sp.Poly(sum(w * (k + i) ** n for i, w in enumerate(weights)), k) for n in range(degree + 1)]
    system = coefficient_columns(images)
    field = Field(system)
    for row in null_space(field.matrix(system)).to_list():
        yield sp.Add(*(field.expr(c) * k**n for n, c in enumerate(row)))


class FittedRecurrence:
    """The solutions from `start` on that make each of `conditions`, which are linear in y(n), zero.

    `values` gives the constants, and is None if no solution that was found meets them.
    """

    def __init__(
        self,
        weights: list[sp.Expr],
        right: sp.Expr,
        y: sp.Expr,
        start: int,
        conditions: list[sp.Expr],
        method: type[FactoredRecurrence | SearchedRecurrence],
    ) -> None:
        self.weights, self.right, self.y, self.start = weights, right, y, start
        self.k, self.conditions = y.args[0], conditions
        self.chain = method(weights, right, self.k, start)
        self.constants = [sp.Dummy() for _ in range(self.chain.size)]
        self.values: dict[sp.Expr, sp.Expr] | None = None
        self.is_open = False  # whether the equation has other solutions, which follow no one formula
        if self.constants or method is SearchedRecurrence:
            self._general = self.chain.solutions(self.constants)
            self._early = {n: sp.Dummy() for n in range(start, self.chain.first)}
            self._fit(conditions)

    def _equation_at(self, n: int) -> sp.Expr:
        left = sp.Add(*(w * self.y.subs(self.k, self.k + s) for s, w in enumerate(self.weights)))
        return (left - self.right).subs(self.k, n)

    def is_determined(self) -> bool:
        """Whether the conditions single out one among all the solutions, found or not."""
        order, y = self.chain.order, self.y.func
        places = [int(term.args[0]) for term in sp.Tuple(*self.conditions).atoms(y)]
        last = max(
            [self.start + order - 1, *places, *(n + order for n in whole_zeros(self.weights[-1], self.k))]
        )
        if last - self.start > _FURTHEST_VALUE:
            return False
        terms = {y(n): sp.Dummy() for n in range(self.start, last + 1)}
        gaps = (*self.conditions, *map(self._equation_at, range(self.start, last + 1 - order)))
        values = solved_for([gap.xreplace(terms) for gap in gaps], list(terms.values()))
        return values is not None and all(letter != value for letter, value in values.items())

    def _general_at(self, n: int) -> sp.Expr:
        return term_at(self.chain.formula(self._general), {self.k: sp.Integer(n)})

    def _fit(self, conditions: list[sp.Expr]) -> None:
        early = self._early
        gaps = [
            each.replace(self.y.func, lambda n: early[n] if n in early else self._general_at(n))
            for each in (*conditions, *map(self._equation_at, early))
        ]
        unknown = [*early.values(), *self.constants]
        self.values = solved_for(gaps, unknown)
        if self.values is not None and len(self.free(unknown)) > max(self.chain.order - len(conditions), 0):
            joins = [value - self._general_at(n) for n, value in early.items()]
            joined = None if sp.Tuple(*joins).has(sp.nan, sp.zoo) else solved_for([*gaps, *joins], unknown)
            self.values, self.is_open = joined or self.values, joined is not None and bool(joins)

    def free(self, unknown: list[sp.Dummy]) -> list[sp.Dummy]:
        return [each for each in unknown if self.values and self.values[each] == each]

    def named(self, letters: list[sp.Symbol]) -> tuple[list[sp.Expr], list[sp.Expr]]:
        """The solutions of the stages and the first terms, with these letters for the free constants."""
        assert self.values is not None
        names = {}
        for constant, letter in zip(self.free(self.constants), letters, strict=True):
            shares = (each.xreplace(self.values).diff(constant) for each in self._general)
            share = next((each for each in shares if each != 0), sp.S.One)
            names[constant] = letter / (
                sp.factor_terms(share).as_coeff_Mul()[0] if self.chain.stride == 1 else 1
            )
        values = {old: reduced(new.xreplace(names)) for old, new in self.values.items()}
        later = map(self._general_at, range(self.chain.first, self.chain.first + self.chain.order))
        terms = [reduced(each.xreplace(values)) for each in (*self._early.values(), *later)]
        return self.chain.solutions([values[each] for each in self.constants]), terms
