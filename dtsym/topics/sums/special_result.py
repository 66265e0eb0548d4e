"""Binomial sums, harmonic numbers and infinite series."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import starmap
from typing import Any, TypeAlias

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.precision import mp
from dtsym.algebra.tower import numeric
from dtsym.errors import InputError
from dtsym.notation.nodes import ELLIPSIS, Math, Words, equals, listing, plus
from dtsym.parsing import Reader
from dtsym.result import FormulaResult, Result
from dtsym.result.conditions import divisors
from dtsym.result.definitions import decimal
from dtsym.result.proved_formula import COMPARED_TERMS, ProvedSequence, attempted, has_value
from dtsym.steps import Block, Step, Table, say, step
from dtsym.symbolic.whole_points import whole_poles
from dtsym.topics.sums.finite_working import FiniteSum, added_up, finite_sum, sum_between, term_of
from dtsym.topics.sums.gamma_terms import GammaTerm, falling_weights, is_negative, with_plain_powers
from dtsym.topics.sums.infinite_working import InfiniteSeries, sample_points, shortest
from dtsym.topics.sums.letter_bounds import positive, tightest
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.special_functions import function_notes, has_special_function
from dtsym.topics.sums.special_steps import finite_steps, series_steps
from dtsym.topics.sums.term_by_term import written_out

Solver: TypeAlias = Callable[[SumProblem], Result | None]

_COUNTS = (5, 10, 20, 40, 80)
_DIGITS = 6


def special_sum(problem: SumProblem) -> Result | None:
    """None if no value was found and proved."""
    k, limits = problem.index, sp.Tuple(problem.lower, problem.upper)
    if problem.upper is sp.oo or problem.lower.is_infinite:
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


def _may_vanish_below(problem: SumProblem) -> bool:
    """As 1/k! does, but only at whole numbers, which a series does not take its letters to be."""
    k = problem.counter
    return any(
        power < 0 < place.diff(k) for place, power in GammaTerm.of(sp.factor_terms(problem.term), k).gammas
    )


def _halves(problem: SumProblem) -> list[SumProblem]:
    """A series, as ones that run upwards from a number."""
    if problem.lower.is_Integer:
        return [problem]
    if problem.lower.free_symbols:
        term = problem.term.subs(problem.counter, problem.counter + problem.lower)
        return [replace(problem, term=term, lower=sp.S.Zero)]
    if problem.upper.free_symbols:
        if _may_vanish_below(problem):
            raise NotImplementedError
        term = problem.term.subs(problem.counter, problem.upper - problem.counter)
        return [replace(problem, term=term, lower=sp.S.Zero, upper=sp.oo)]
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
    """One series; or each part by itself, if they are unlike or leave simpler functions."""
    try:
        whole = [InfiniteSeries(problem)]
    except NotImplementedError:
        whole = []
    if whole and not whole[0].value.has(sp.hyper):
        return whole
    for terms in (_by_falling_powers(problem), sp.Add.make_args(sp.expand_mul(problem.term))):
        with suppress(InputError, NotImplementedError):  # Divergent parts may have a convergent sum.
            parts = [InfiniteSeries(replace(problem, term=term)) for term in terms if terms[1:]]
            if parts and (not whole or _is_plainer(parts, whole[0])):
                return parts
    if not whole:
        raise NotImplementedError
    return whole


def _by_falling_powers(problem: SumProblem) -> tuple[sp.Expr, ...]:
    k, factors = problem.counter, sp.Mul.make_args(problem.term)
    polynomial = sp.Mul(*(each for each in factors if each.has(k) and each.is_polynomial(k)))
    weights = falling_weights(polynomial, k, sp.S.Zero)
    return tuple(c * sp.expand_func(sp.ff(k, r)) * (problem.term / polynomial) for r, c in weights.items())


def _is_plainer(parts: list[InfiniteSeries], whole: InfiniteSeries) -> bool:
    """With fewer conditions; or with no more, and either no pFq or a start that no zero has put off."""
    count = len(tightest([condition for each in parts for condition in each.conditions]))
    is_named = not any(each.value.has(sp.hyper) for each in parts)
    is_late = whole.start > whole.problem.lower + max(each.start - each.problem.lower for each in parts)
    return count < len(whole.conditions) or (count == len(whole.conditions) and (is_named or is_late))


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


class TotalSequence(ProvedSequence):
    """A finite sum, as a formula in the index of its limits. `bounds` are the conditions that it needs."""

    problem: SumProblem
    way = "Adding term by term"
    bounds: Sequence[sp.Basic] = ()

    def term(self, n: int) -> sp.Expr:
        return added_up(self.problem, n)

    def _far_term(self, n: sp.Expr) -> sp.Expr:
        """SymPy leaves special functions unevaluated, even where the sum is a fraction."""
        is_added = has_special_function(self.closed) or any(each.has(self.index) for each in self.bounds)
        return self.term(int(n)) if n.is_Integer and is_added else super()._far_term(n)

    def entry_labels(self) -> list[Math]:
        return [Words("sum")]

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return *super().notes, *function_notes(self.closed)

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        """Those on the index stand even where there is no parameter."""
        return super().conditions if self.problem.parameters() else list(self.bounds)

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return self.bounds

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        """A divisor such as a - n, which the conditions on parameters alone would miss."""
        mixed = (each for each in divisors(self.closed, ()) if each.has(self.index) and each.is_Add)
        return [each for each in mixed if each.free_symbols - {self.index} and each.is_polynomial()]


class TotalFormula(FormulaResult):
    """A finite sum that is no sequence from some index on, but has a value wherever its letters do."""

    problem: SumProblem

    def __init__(self, problem: SumProblem) -> None:
        super().__init__(problem, problem.writer(Field(), problem.counter), problem.written)
        self.index = problem.index

    def at(self, n: Any) -> Any:
        if self.index is None:
            return super().at(n)
        given = Reader(self.problem.parameters()).expression(n, "the index")
        if given.is_infinite:
            return self.limit().expr
        return self._solved(self.problem.mapped(lambda value: value.xreplace({self.index: given}))).expr


class ProvedSum(TotalSequence):
    def __init__(self, problem: SumProblem, k: sp.Symbol, start: int, found: FiniteSum) -> None:
        super().__init__(problem, problem.written, k, start, with_plain_powers(found.closed))
        self.found = found

    def _definitions(self) -> Iterable[Block]:
        yield from super()._definitions()
        for letter in sorted(self.found.whole, key=str):
            yield say("Note: this holds for {}", listing(equals(letter, 0), 1, 2, ELLIPSIS))

    def _derivation(self) -> Iterator[Step]:
        return finite_steps(self.problem, self.found, self.writer, self.named, self.formula)


class SumBetween(TotalFormula):
    """With one letter in the lower limit, and another in the upper."""

    def __init__(self, problem: SumProblem, found: FiniteSum, m: sp.Symbol, n: sp.Symbol) -> None:
        super().__init__(problem)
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
        self._way = -1 if problem.upper.free_symbols else 1
        self._edge = problem.lower if self._way == 1 else -problem.upper  # where it starts, once turned round

    def _formula(self) -> Math:
        return (
            shortest(sp.Add(*(each.value for each in self.pieces)))
            if self.pieces[1:]
            else self.pieces[0].value
        )

    def _other_conditions(self) -> list[sp.Basic]:
        lower, conditions = self._edge, [c for each in self.pieces for c in each.conditions]
        for each in self.problem.term.atoms(sp.binomial):  # A negative top is a case apart.
            top = sp.expand(each.args[0].subs(self.problem.counter, self._way * lower))
            if top.free_symbols and top.free_symbols <= lower.free_symbols and top.as_coeff_Add()[0] < 0:
                conditions.append(positive(top + 1))
        conditions = tightest(conditions)
        bound = positive(lower + 1)
        factors = (f for each in self.pieces for f in sp.Mul.make_args(each.problem.term))
        is_free = self._way == -1 and not any(f.as_base_exp()[0].has(*lower.free_symbols) for f in factors)
        if is_free or not lower.free_symbols or bound not in tightest([bound, *conditions]):
            return conditions
        closing = sp.Ge(lower, 0) if not is_negative(lower) else sp.Le(-lower, 0)
        return [*(each for each in conditions if each != bound), closing]

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        """A factorial is never zero. Those on the index stand even where there is no parameter."""
        every = super().conditions if self.problem.parameters() else self._other_conditions()
        return [each for each in every if not each.has(sp.factorial, sp.gamma)]

    def _points(self) -> list[dict[sp.Symbol, sp.Expr]]:
        """The letters of the lower limit are whole numbers."""
        lower, conditions = self._edge, self._other_conditions()
        least = 2 + abs(lower.as_coeff_Add()[0])
        for whole in (
            dict.fromkeys(lower.free_symbols, (-1 if is_negative(lower) else 1) * (least + i))
            for i in range(_COUNTS[1] if lower.free_symbols else 1)
        ):
            if points := sample_points(_halves(self.problem)[0], [each.subs(whole) for each in conditions]):
                return [point | whole for point in points]
        return []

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
        if self._way == -1:
            turned = say("Write {} for {}.", self.problem.upper - j, j)
            yield step("Count down from the upper limit", turned, equals(self.label, parts))
        elif self.problem.lower is -sp.oo:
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
        try:
            terms = [sp.Add(*(term_of(case, case.lower + n) for case in cases)) for n in range(_COUNTS[-1])]
        except InputError:  # SymPy gives some binomial coefficients no value at such a point.
            return []
        values = [*(sp.Add(*terms[:count]) for count in _COUNTS), self.plain_expr.subs(point)]
        chosen = [say("Take {}.", listing(*(equals(*each) for each in point.items())))] if point else []
        row = ("sum", *(decimal(numeric(value, 12), _DIGITS) for value in values))
        return [
            *chosen,
            say("The partial sums approach the value."),
            Table(("terms each way" if halves[1:] else "terms", *_COUNTS, sp.oo), (row,)),
        ]
