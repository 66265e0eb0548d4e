"""One equation of order 2 or more with polynomial coefficients, or with forcing such as k! or 1/k."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.field import Field
from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.notation.nodes import Cases, Math, Sample, equals, listing, plus, relation, times
from dtsym.result.proved_formula import ProvedSequence, attempted, has_value
from dtsym.steps import Block, Step, routine, say, step
from dtsym.symbolic.formula_parts import SWITCHES
from dtsym.symbolic.simplification import reduced
from dtsym.symbolic.substitution import term_at
from dtsym.symbolic.whole_points import whole_poles, whole_zeros
from dtsym.topics.equations.fallback_working import SearchedRecurrence
from dtsym.topics.equations.higher_order_working import FactoredRecurrence, FittedRecurrence, Stage
from dtsym.topics.equations.linear_forms import linear_form
from dtsym.topics.equations.problem import EquationProblem, terms_in
from dtsym.topics.varying.varying_notation import rising_definition, shown


def _fitted(
    problem: EquationProblem, method: type[FactoredRecurrence | SearchedRecurrence]
) -> FittedRecurrence | None:
    k, (name,) = problem.index, problem.unknowns
    form = linear_form(*problem.equations[0], problem.unknowns)
    operator = form.operator(name, k)
    low, high = min(operator), max(operator)
    weights = [operator.get(s, sp.S.Zero).xreplace({k: k - low}) for s in range(low, high + 1)]
    right, places = (
        form.right.xreplace({k: k - low}),
        [t.args[0] for c in problem.conditions for t in terms_in(c)],
    )
    if (
        high == low
        or right.has(AppliedUndef, sp.Piecewise, *SWITCHES)
        or not all(w.is_rational_function(k) for w in weights)
        or not all(place.is_Integer for place in places)
    ):
        return None
    poles = whole_poles([*weights, right], k)
    earliest = (
        max([0, *(n + 1 for n in poles)]) if problem.stated_start is None else problem.stated_start + low
    )
    start = int(min(places, default=earliest))
    if (problem.stated_start is not None and start < earliest) or any(n >= start for n in poles):
        return None
    conditions = [left - value for left, value in problem.conditions]
    fitted = FittedRecurrence(weights, right, sp.Function(name)(k), start, conditions, method)
    is_whole = fitted.chain.size == high - low
    if fitted.values is None and is_whole and method is FactoredRecurrence:
        raise InputError(
            "the given values conflict with each other or with the equation"
            if conditions
            else f"no sequence satisfies the equation at every {k} ≥ {start - low}; state a later start"
        )
    # With only some of the solutions at hand, the given values must single one out.
    return fitted if fitted.values is not None and (is_whole or fitted.is_determined()) else None


def _multiple(sign: int, factor: sp.Expr, term: Math) -> Math:
    """With the sign outside any bracket."""
    if factor.could_extract_minus_sign():
        sign, factor = -sign, -factor
    return times(sign, factor, term)


def _in_real_form(formula: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """With a cosine and a sine for conjugate powers, if that removes i."""
    powers = [p for p in formula.atoms(sp.Pow) if p.exp.has(k) and p.base.is_number and p.base.has(sp.I)]
    if not powers or formula.has(sp.Sum, sp.Piecewise, sp.rf):
        return formula
    angles = {p: sp.arg(p.base) for p in powers}
    polar = {
        p: abs(p.base) ** k * (sp.cos(t * k) + sp.I * sp.sin(t * k)) * p.base ** (p.exp - k)
        for p, t in angles.items()
    }
    real = sp.factor_terms(sp.expand(formula.xreplace(polar)))
    return formula if real.has(sp.I, sp.atan) else real


def shown_by_remainder(formula: sp.Expr, named: Callable[[sp.Expr], sp.Expr]) -> Math:
    """With every remainder named, where there are cases."""
    if not isinstance(formula, sp.Piecewise):
        return named(shown(formula))
    (rest,) = formula.args[0].cond.atoms(sp.Mod)
    cases = (
        (named(shown(formula.xreplace({rest: sp.Integer(r)}))), equals(rest, r)) for r in range(rest.args[1])
    )
    return Cases(tuple(cases))


def higher_order_solution(problem: EquationProblem) -> "HigherOrderSolution | None":
    """None unless the equation comes down to first-order ones, or SymPy finds what then is proved."""
    if problem.equations[1:] or problem.inputs or problem.method != "coefficients":
        return None

    def search(method: type[FactoredRecurrence | SearchedRecurrence]) -> HigherOrderSolution | None:
        fitted = _fitted(problem, method)
        found = fitted and HigherOrderSolution(problem, fitted)
        return found if found and found.is_answer(found.closed) else None

    found = attempted(lambda: search(FactoredRecurrence))
    if found and not (found.closed.has(sp.Sum) and found.fitted.right != 0):
        return found
    return attempted(lambda: search(SearchedRecurrence)) or found


class HigherOrderSolution(ProvedSequence):
    problem: EquationProblem

    def __init__(self, problem: EquationProblem, fitted: FittedRecurrence) -> None:
        k, count = problem.index, len(fitted.free(fitted.constants))
        self.fitted, self.chain = fitted, fitted.chain
        self.constants = problem.writer(Field(), k).names.numbered(count, "C", "K") if count else []
        self._solutions, self._terms = fitted.named(self.constants)
        closed, start = _in_real_form(self.chain.formula(self._solutions), k), self.chain.first
        while start > fitted.start and has_value(closed, k, start - 1, self._terms[start - 1 - fitted.start]):
            start -= 1
        super().__init__(problem, problem.label(), k, start, closed)

    def term(self, n: int) -> sp.Expr:
        fitted, order = self.fitted, self.chain.order
        require_within("iterations", n - fitted.start, "the number of terms")
        while len(self._terms) <= n - fitted.start:
            at = {self.index: fitted.start + len(self._terms) - order}
            *earlier, leading = (w.subs(at) for w in fitted.weights)
            known = sp.Add(*(w * term for w, term in zip(earlier, self._terms[-order:], strict=True)))
            self._terms.append(reduced((fitted.right.subs(at) - known) / leading))
        if n < fitted.start or self._terms[n - fitted.start].has(sp.Dummy):
            raise InputError(f"the answer holds for {self.index} ≥ {self.start}, not at {n}")
        return self._terms[n - fitted.start]

    def _formula(self) -> Math:
        return shown_by_remainder(self.closed, self.named)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        """A leading coefficient such as k + a must not vanish at any index."""
        factors = sp.Mul.make_args(sp.factor(self.fitted.weights[-1]))
        bottoms = [p.base for p in self.closed.atoms(sp.Pow) if p.exp.is_negative and p.base.is_Add]
        return [each for each in (*factors, *bottoms) if each.free_symbols & self.problem.parameters()]

    @property
    def earlier_terms(self) -> dict[int, sp.Expr]:
        """Those before the formula takes over, if they are known."""
        terms = self._terms[: self.start - self.fitted.start]
        return {} if sp.Tuple(*terms).has(sp.Dummy) else dict(enumerate(terms, self.fitted.start))

    def _definitions(self) -> Iterable[Block]:
        yield from super()._definitions()
        if self.earlier_terms:
            terms = (equals(Sample(self.problem.unknowns[0], n), t) for n, t in self.earlier_terms.items())
            yield say("Note: the earlier terms are {}.", listing(*terms))
        if self.closed.has(sp.rf):
            yield say("where {}", equals(*rising_definition(self.writer.names)))
        if free := self.constants:
            yield say(
                f"where {{}} {'are free constants' if free[1:] else 'is a free constant'}", listing(*free)
            )

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        fitted, name = self.fitted, self.problem.unknowns[0]
        zeros = sorted(n for n in whole_zeros(fitted.weights[-1], self.index) if n >= fitted.start)
        if not fitted.is_open or not zeros:
            return super().notes
        return *super().notes, say(
            "Note: the coefficient of {} vanishes, so the equation leaves it open. "
            "It is chosen so that one formula holds throughout.",
            listing(*(Sample(name, n + self.chain.order) for n in zeros)),
        )

    def equation(self, name: str, stage: Stage | FittedRecurrence) -> Math:
        terms = (
            _multiple(1, sp.factor(w), Sample(name, self.index + s)) for s, w in enumerate(stage.weights)
        )
        return equals(plus(*reversed(list(terms))), stage.right)

    def _derivation(self) -> Iterator[Step]:
        k, stages, stride = self.index, self.chain.stages, self.chain.stride
        names = [self.problem.unknowns[0]]
        if not stages:
            yield step(
                "Search for a solution",
                say(
                    "SymPy's search among factorials, powers and rational functions finds this formula, so "
                    "there are no steps to show. Substitution proves that it satisfies the equation"
                    + (", and it has the given values." if self.problem.conditions else ".")
                ),
                equals(self.label, self.formula),
            )
            return
        while len(names) <= len(stages):
            names.append(self.writer.names.unused("v", "w", "s", "r").name)
            names[-1] += f"_{len(names) - 1}" * (names[-1] in names[:-1])
        if stride > 1:
            forcing = stages[0].right / stages[0].weights[-1]
            yield step(
                "Separate the terms",
                say(f"The equation links only terms that are {stride} apart:"),
                equals(Sample(names[0], k + stride), plus(times(stages[0].ratio, self.label), forcing)),
                say("So each remainder has a first-order equation of its own. Unrolling these gives"),
                equals(self.label, self.formula),
            )
            return
        for at, stage in enumerate(stages):
            if len(stage.weights) == 2:
                break
            own, new = Sample(names[at], k), Sample(names[at + 1], k)
            yield step(
                "Lower the order",
                routine(
                    say(
                        "A search among rational functions (Petkovšek's) shows that a sequence whose terms "
                        "have the ratio {} solves the homogeneous equation.",
                        stage.ratio,
                    )
                ),
                say("We put"),
                equals(new, plus(Sample(names[at], k + 1), _multiple(-1, stage.ratio, own))),
                *(
                    [say("and the equation becomes"), self.equation(names[at + 1], stages[at + 1])]
                    if stages[at + 1 :]
                    else [say("The given values make it zero at first, and the equation keeps it so.")]
                ),
            )
        for at in reversed(range(len(stages))):
            own, last = Sample(names[at], k), stages[-1]
            forcing = self._solutions[at + 1] if stages[at + 1 :] else reduced(last.right / last.weights[-1])
            first, solution = self.chain.first, self._solutions[at]
            start = equals(Sample(names[at], first), reduced(term_at(solution, {k: sp.Integer(first)})))
            yield step(
                "Solve the first-order equation" if at == len(stages) - 1 else "Go back",
                equals(Sample(names[at], k + 1), plus(times(stages[at].ratio, own), self.named(forcing))),
                say("Unrolled from {}, this gives", start)
                if not self.constants
                else say("Unrolled, this gives"),
                listing(equals(own, self.named(shown(solution))), relation(k, "≥", first)),
            )
        if self.closed != self._solutions[0]:
            yield step("Write it in real form", say("By Euler's formula,"), equals(self.label, self.formula))
