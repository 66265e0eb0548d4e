"""Binomial sums, harmonic numbers and infinite series."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from itertools import starmap
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.precision import mp
from dtsym.algebra.tower import numeric
from dtsym.errors import InputError
from dtsym.notation.nodes import ELLIPSIS, Math, Words, equals, listing, plus
from dtsym.result import FormulaResult, Result
from dtsym.result.definitions import decimal
from dtsym.result.proved_formula import COMPARED_TERMS, ProvedSequence, attempted, has_value
from dtsym.steps import Block, Step, Table, say, step
from dtsym.symbolic.whole_points import whole_poles
from dtsym.topics.sums.finite_working import FiniteSum, added_up, finite_sum, sum_between, term_of
from dtsym.topics.sums.gamma_terms import with_plain_powers
from dtsym.topics.sums.infinite_working import InfiniteSeries, positive, sample_points, shortest
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.special_functions import function_notes
from dtsym.topics.sums.special_steps import finite_steps, series_steps
from dtsym.topics.sums.term_by_term import written_out

_COUNTS = (5, 10, 20, 40, 80)
_DIGITS = 6


def special_sum(problem: SumProblem) -> Result | None:
    """None if no value was found and proved."""
    k, limits = problem.index, sp.Tuple(problem.lower, problem.upper)
    if problem.upper is sp.oo or (problem.lower.is_infinite and not limits.free_symbols):
        pieces = attempted(lambda: [each for half in _halves(problem) for each in _pieces(half)])
        return None if pieces is None else SeriesSum(problem, pieces)
    m, n = (limit.as_coeff_Add()[1] for limit in limits)
    if (
        m.is_Symbol
        and n.is_Symbol
        and m != n
        and (problem.lower - m).is_Integer
        and (problem.upper - n).is_Integer
    ):
        between = attempted(lambda: sum_between(problem, m, n))
        total = between and SumBetween(problem, between, m, n)
        return total if total and attempted(lambda: total.is_answer(total.plain_expr)) else None
    if not problem.is_growing or (found := attempted(lambda: finite_sum(problem, k))) is None:
        return None
    # The formula is proved from `first` on, and may well hold before.
    start = found.first + COMPARED_TERMS // 2
    while start > problem.earliest and attempted(partial(_agrees, problem, found, start - 1)):
        start -= 1
    return ProvedSum(problem, k, start, found) if start <= found.first + 2 else None


def _halves(problem: SumProblem) -> list[SumProblem]:
    """A series, as ones that run upwards from a number."""
    if problem.lower.is_Integer:
        return [problem]
    if problem.lower.free_symbols:
        term = problem.term.subs(problem.counter, problem.counter + problem.lower)
        return [replace(problem, term=term, lower=sp.S.Zero)]
    j, is_two_sided = problem.counter, problem.upper is sp.oo
    lower = sp.S.One if is_two_sided else -problem.upper
    mirrored = replace(problem, term=problem.term.subs(j, -j), lower=lower, upper=sp.oo)
    for pole in whole_poles([sp.factor(problem.term)], j):
        if pole <= problem.upper:
            raise InputError(f"the term is undefined at {j} = {pole}")
    return [mirrored, *([replace(problem, lower=sp.S.Zero)] if is_two_sided else [])]


def _agrees(problem: SumProblem, found: FiniteSum, n: int) -> bool:
    try:
        return has_value(found.closed, problem.index, n, added_up(problem, n))
    except InputError:
        return False


def _pieces(problem: SumProblem) -> list[InfiniteSeries]:
    """One series; or if the term is a sum of unlike ones, each by itself."""
    try:
        return [InfiniteSeries(problem)]
    except NotImplementedError:
        if not (terms := sp.Add.make_args(sp.expand_mul(problem.term)))[1:]:
            raise
    try:
        return [InfiniteSeries(replace(problem, term=term)) for term in terms]
    except InputError:  # Divergent parts may have a convergent sum.
        raise NotImplementedError from None


def _summed_numerically(series: InfiniteSeries, point: dict[sp.Symbol, sp.Expr]) -> Any:
    """The first terms, and Levin's transform of the rest."""
    problem = replace(series.problem, term=series.problem.term.subs(point))
    last = getattr(series, "start", int(problem.lower)) + 3
    ratio = numeric(getattr(series, "limit", sp.S.Zero).subs(point), 15)
    if abs(1 - ratio) < 0.2 and abs(ratio) < 0.995:  # The transform fails on a slow geometric decay.
        places = range(problem.lower, last + int(50 / (1 - abs(ratio))))
        return mp.fsum(numeric(term_of(problem, n), 15) for n in places)
    head = numeric(sp.Add(*(term_of(problem, n) for n in range(problem.lower, last))), 30)
    if series.way == "ends":
        return head
    with mp.workdps(15):
        return head + mp.nsum(
            lambda n: numeric(term_of(problem, int(n)), mp.dps), [last, mp.inf], method="levin"
        )


class ProvedSum(ProvedSequence):
    problem: SumProblem
    way = "Adding term by term"

    def __init__(self, problem: SumProblem, k: sp.Symbol, start: int, found: FiniteSum) -> None:
        super().__init__(problem, problem.written, k, start, with_plain_powers(found.closed))
        self.found = found

    def _definitions(self) -> Iterable[Block]:
        yield from super()._definitions()
        for letter in sorted(self.found.whole, key=str):
            yield say("Note: this holds for {}", listing(equals(letter, 0), 1, 2, ELLIPSIS))

    def term(self, n: int) -> sp.Expr:
        return added_up(self.problem, n)

    def entry_labels(self) -> list[Math]:
        return [Words("sum")]

    def _derivation(self) -> Iterator[Step]:
        return finite_steps(self.problem, self.found, self.writer, self.named, self.formula)


class SumBetween(FormulaResult):
    """With one letter in the lower limit, and another in the upper."""

    problem: SumProblem

    def __init__(self, problem: SumProblem, found: FiniteSum, m: sp.Symbol, n: sp.Symbol) -> None:
        super().__init__(problem, problem.writer(Field(), problem.counter), problem.written)
        self.found, self._letters = found, (m, n)

    def _formula(self) -> Math:
        return self.found.closed

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        """The range settles those on its own letters."""
        own = {letter.name for letter in self._letters}
        return [
            c
            for c in super().conditions
            if not (isinstance(c, sp.Ne) and {s.name for s in c.free_symbols} <= own)
        ]

    def _other_conditions(self) -> list[sp.Basic]:
        return [sp.Ge(self.problem.upper, self.problem.lower), sp.Ge(self._letters[0], self.found.first)]

    def _case(self, first: int, count: int) -> tuple[SumProblem, dict[sp.Symbol, sp.Expr]]:
        (m, n), problem = self._letters, self.problem
        point = {m: sp.Integer(first), n: problem.lower.subs(m, first) + count - 1 - (problem.upper - n)}
        return problem.mapped(lambda value: value.xreplace(point)), point

    def is_answer(self, formula: Any) -> bool:
        cases = (self._case(self.found.first + i, count) for i in range(3) for count in range(1, 5))
        return all(
            has_value(formula.xreplace(point), sp.Dummy(), 0, added_up(case, 0)) for case, point in cases
        )

    def _derivation(self) -> Iterator[Step]:
        return finite_steps(self.problem, self.found, self.writer, lambda same: same, self.formula)

    def _check(self) -> Iterable[Block]:
        case, point = self._case(self.found.first + 2, 3)
        yield say(
            "Take {}. Written out, the terms add up to the answer:", listing(*starmap(equals, point.items()))
        )
        yield equals(written_out(case), self.plain_expr.xreplace(point))


class SeriesSum(FormulaResult):
    problem: SumProblem

    def __init__(self, problem: SumProblem, pieces: list[InfiniteSeries]) -> None:
        super().__init__(problem, problem.writer(Field(), problem.counter), problem.written)
        self.pieces = pieces

    def _formula(self) -> Math:
        return (
            shortest(sp.Add(*(each.value for each in self.pieces)))
            if self.pieces[1:]
            else self.pieces[0].value
        )

    def _other_conditions(self) -> list[sp.Basic]:
        conditions = list(dict.fromkeys(condition for each in self.pieces for condition in each.conditions))
        lower = self.problem.lower
        is_bounded = not lower.free_symbols or positive(lower) in conditions
        return conditions if is_bounded else [*conditions, sp.Ge(lower, 0)]

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        """A factorial is never zero."""
        return [each for each in super().conditions if not each.has(sp.factorial, sp.gamma)]

    def _points(self) -> list[dict[sp.Symbol, sp.Expr]]:
        points = sample_points(_halves(self.problem)[0], self._other_conditions())
        whole = dict.fromkeys(self.problem.lower.free_symbols, 2 + abs(self.problem.lower.as_coeff_Add()[0]))
        return [point | whole for point in points]

    def is_answer(self, formula: Any) -> bool:
        """By numerical summation, which shares nothing with the proof."""
        for point in self._points():
            total = sum(_summed_numerically(each, point) for each in self.pieces)
            if abs(total - numeric(formula.subs(point), 30)) > (1 + abs(total)) * 1e-12:
                return False
        return True

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return *super().notes, *function_notes(self.plain_expr)

    def _derivation(self) -> Iterator[Step]:
        j, parts = self.problem.counter, plus(*(each.problem.written for each in self.pieces))
        if self.problem.lower is -sp.oo:
            turned = say("Write {} for {} in the part that runs to {}.", -j, j, -sp.oo)
            yield step("Turn the series round", turned, equals(self.label, parts))
        elif self.problem.lower.free_symbols:
            shifted = say("Write {} for {}.", j + self.problem.lower, j)
            yield step("Count from zero", shifted, equals(self.label, parts))
        for each in self.pieces:
            yield from series_steps(each, self.writer)
        if self.pieces[1:]:
            yield step("Add the parts", equals(self.label, parts, self.formula))

    def _check(self) -> Iterable[Block]:
        if not (points := self._points()):
            return []
        problem, point = self.problem, points[0]
        halves = _halves(problem)
        cases = [replace(half, term=half.term.subs(point)) for half in halves]
        terms = [sp.Add(*(term_of(case, case.lower + n) for case in cases)) for n in range(_COUNTS[-1])]
        values = [*(sp.Add(*terms[:count]) for count in _COUNTS), self.plain_expr.subs(point)]
        chosen = [say("Take {}.", listing(*(equals(*each) for each in point.items())))] if point else []
        row = ("sum", *(decimal(numeric(value, 12), _DIGITS) for value in values))
        return [
            *chosen,
            say("The partial sums approach the value."),
            Table(("terms each way" if halves[1:] else "terms", *_COUNTS, sp.oo), (row,)),
        ]
