"""Generating functions that the table of transforms lacks, summed as infinite series."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.errors import InputError
from dtsym.notation.nodes import Math, Sample, equals, times
from dtsym.result import FormulaResult
from dtsym.result.approximation import PLOTTED_TERMS, stem_plot
from dtsym.result.formula import all_zero
from dtsym.result.power_series import series_of
from dtsym.result.proved_formula import COMPARED_TERMS
from dtsym.steps import Block, Figure, Step, say, step
from dtsym.symbolic.antidifferences import gathered
from dtsym.symbolic.formula_parts import beyond_edges, edges
from dtsym.symbolic.hypergeometric_terms import terms_of
from dtsym.symbolic.substitution import is_undefined
from dtsym.symbolic.whole_points import whole_poles
from dtsym.topics.series.expansion import first_coefficients, taylor_terms
from dtsym.topics.series.generating.problem import GeneratingProblem
from dtsym.topics.sums.infinite_working import InfiniteSeries
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.special_functions import function_notes
from dtsym.topics.sums.special_steps import series_steps
from dtsym.topics.varying.solver.tidy_terms import written


def _times_index(polynomial: sp.Expr, n: sp.Symbol, function: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The series with each term multiplied by the polynomial: x·d/dx multiplies by n."""
    total = sp.S.Zero
    for c in sp.Poly(polynomial, n).all_coeffs():
        total = x * total.diff(x) + c * function
    return total


def _harmonic_sum(term: sp.Expr, n: sp.Symbol, x: sp.Symbol) -> sp.Expr:
    """Of p(n)·r^n·H(n + c). H(n) sums 1/n, so its series is that of 1/n over 1 - x."""
    harmonic = term.atoms(sp.harmonic).pop()
    c, ((kernel, p),) = harmonic.args[0] - n, terms_of(term / harmonic, n, 0)
    if harmonic.args[1:] or kernel.rising or kernel.others or kernel.bases[1:] or not c.is_Integer or c < 0:
        raise NotImplementedError
    head = sp.Add(*(sp.harmonic(j) * x**j for j in range(c)))
    whole = _times_index(p, n, (-sp.log(1 - x) / (1 - x) - head) / x**c, x)
    return whole.subs(x, sp.Mul(x, *kernel.bases))


def _shortest(value: sp.Expr) -> sp.Expr:
    """One factored coefficient for each function, or a single fraction if that is shorter."""
    return min(value, sp.together(value), gathered(value, (sp.Function,)), key=sp.count_ops)


class SummedFunction(FormulaResult):
    """Raises NotImplementedError unless the sum is found and proved."""

    problem: GeneratingProblem

    def __init__(self, problem: GeneratingProblem) -> None:
        n, x, whole = problem.operand.index, problem.x, problem.operand.formulas[0][0]
        super().__init__(problem, problem.writer(Field(), n), problem.label)
        late = beyond_edges(whole, n)
        first = max([0, *(each + 1 for each in (*edges(whole, n), *whole_poles([late], n)))])
        if (
            first
            and not is_undefined(gap := self.problem.term(first - 1) - late.subs(n, first - 1))
            and gap == 0
        ):
            first -= 1
        self.head = [self.problem.term(j) for j in range(first)]
        if any(map(is_undefined, self.head)) or getattr(problem.operand.earlier, "constants", False):
            raise NotImplementedError
        self.series: list[InfiniteSeries] = []
        limits = {"counter": n, "lower": sp.Integer(first), "upper": sp.oo}
        total = sp.Add(*(c * x**j for j, c in enumerate(self.head)))
        for term in (written(each, n, first) for each in terms_of(late, n, first)):
            if term.has(sp.harmonic):
                total += _harmonic_sum(term, n, x) - sp.Add(*(term.subs(n, j) * x**j for j in range(first)))
            else:
                part = SumProblem(term=term * x**n, presentation=problem.presentation, **limits)
                self.series.append(InfiniteSeries(part))
                total += self.series[-1].value
        self.closed, self.has_harmonic = _shortest(total), late.has(sp.harmonic)

    def _formula(self) -> Math:
        return self.closed

    def _other_conditions(self) -> Iterable[sp.Basic]:
        """The variable of a generating function is as small as need be."""
        return dict.fromkeys(c for each in self.series for c in each.conditions if not c.has(self.problem.x))

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return *super().notes, *function_notes(self.closed)

    def figure(self) -> Figure:
        if self.problem.parameters():
            raise InputError("a plot needs a number for every parameter")
        operand = self.problem.operand
        return stem_plot(
            [(operand.label, {n: self.problem.term(n) for n in range(PLOTTED_TERMS)})], operand.index
        )

    def is_answer(self, formula: Any) -> bool:
        series = taylor_terms(formula, self.problem.x, COMPARED_TERMS // 2)
        return bool(series) and all_zero(
            c - sp.expand_func(self.problem.term(n)) for n, c in enumerate(series)
        )

    def _derivation(self) -> Iterator[Step]:
        operand, x = self.problem.operand, self.problem.x
        n, how = operand.index, list[Block]()
        if self.has_harmonic:
            harmonic = equals(series_of(Sample("H", n), x, n), times(-1, sp.log(1 - x) / (1 - x)))
            how = [
                say("Harmonic numbers are the partial sums of {}, so", 1 / n),
                harmonic,
                say("Differentiating, and multiplying by {}, multiplies each term by {}.", x, n),
            ]
        yield step("The series", equals(self.label, series_of(operand.label, x, n)), *how)
        for each in self.series:
            yield from series_steps(each, self.writer)
        yield step("The generating function", equals(self.label, self.formula))

    def _check(self) -> Iterable[Block]:
        problem = self.problem
        return first_coefficients(self.closed, self.label, problem.x, problem.operand.name, problem.term)
