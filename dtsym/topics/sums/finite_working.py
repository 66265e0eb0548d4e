"""Finite sums outside the closed-form class, each with the identity that proves its value."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.symbolic.antidifferences import antidifference, gathered, with_sums_closed
from dtsym.symbolic.simplification import reduced
from dtsym.symbolic.substitution import is_undefined, term_at
from dtsym.symbolic.whole_points import whole_poles, whole_zeros
from dtsym.topics.sums.gamma_terms import GammaTerm, is_negative, plain_term, written_total
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.term_support import positive_from
from dtsym.topics.varying.solver.gosper import telescoper
from dtsym.topics.varying.solver.scalar_recurrence import solve_scalar

_MOST_TRIED = 8
_LATEST_START = 3


@dataclass(frozen=True)
class FiniteSum:
    """`closed` is proved from `first` on. With no `ratio`, the term is primitive(j) - primitive(j - 1).

    Otherwise S(n + 1) = ratio·S(n) + rest, and `primitive` is the certificate of that.
    """

    closed: sp.Expr
    first: int
    primitive: sp.Expr
    ratio: sp.Expr | None = None
    rest: sp.Expr = sp.S.Zero
    whole: frozenset[sp.Symbol] = frozenset()  # the parameters that must be whole numbers
    weights: tuple[sp.Expr, ...] = ()  # of S(n), S(n + 1) and S(n + 2), if the recurrence has order 2
    parts: tuple[tuple[SumProblem, "FiniteSum"], ...] = ()  # if unlike terms are summed one by one


def term_of(problem: SumProblem, place: int, n: int = 0) -> sp.Expr:
    value = problem.term.subs({problem.index: n} if problem.index else {}).subs(problem.counter, place)
    if is_undefined(value):
        raise InputError(f"the term is undefined at {problem.counter} = {place}")
    value = value.replace(
        lambda part: (
            isinstance(part, sp.binomial) and part.free_symbols and (part.args[0] - part.args[1]).is_Integer
        ),
        lambda part: sp.binomial(part.args[0], part.args[0] - part.args[1]),
    )
    return value.replace(
        lambda part: isinstance(part, sp.binomial | sp.rf) and part.args[1].is_Integer, sp.expand_func
    )


def added_up(problem: SumProblem, n: int) -> sp.Expr:
    lower, upper = (
        int(limit.xreplace({problem.index: sp.Integer(n)})) for limit in (problem.lower, problem.upper)
    )
    require_within("iterations", upper - lower, "the number of terms")
    return sp.expand(sp.Add(*(term_of(problem, place, n) for place in range(lower, upper + 1))))


def settled_start(problem: SumProblem, closed: sp.Expr, proved: int) -> int:
    """The first n of a formula that is proved from there on, wherever it has a value."""
    n = problem.index
    lines = [each.args[0] + 1 for each in closed.atoms(sp.factorial) if each.free_symbols == {n}]
    start = max(proved, *(positive_from(each, n) or 0 for each in lines), problem.earliest)
    start = max([start, *(pole + 1 for pole in whole_poles([closed], n))])
    for earlier in range(start - 1, max(problem.earliest, start - _MOST_TRIED) - 1, -1):
        below = (b.subs(n, earlier) for each in closed.atoms(sp.hyper) for b in each.bq)
        if any(b.is_Integer and b <= 0 for b in below):  # SymPy would cancel it against the one that ends.
            break
        try:
            gap = sp.expand_func(term_at(closed, {n: sp.Integer(earlier)})) - added_up(problem, earlier)
        except InputError:
            break
        if is_undefined(gap) or sp.cancel(gap) != 0:
            break
        start = earlier
    return start


def finite_sum(problem: SumProblem, n: sp.Symbol) -> FiniteSum | None:
    """For limits that are linear in n, and a range that grows with it."""
    terms = sp.Add.make_args(sp.expand_mul(problem.term))
    try:
        whole = _of_one_term(problem, n)
    except NotImplementedError:
        if not terms[1:]:
            raise
        return _by_parts(problem, terms, n)
    # A sum that is zero at some n starts after that, but its parts need not.
    if whole and whole.first > problem.earliest + _LATEST_START and terms[1:]:
        with suppress(NotImplementedError):
            if (split := _by_parts(problem, terms, n)) and split.first < whole.first:
                like = [GammaTerm.of(sp.factor_terms(each), n) for each in sp.Add.make_args(split.closed)]
                return replace(split, closed=written_total(like, n))
    return whole


def _by_parts(problem: SumProblem, terms: tuple[sp.Expr, ...], n: sp.Symbol) -> FiniteSum | None:
    parts = []
    for part in (replace(problem, term=term) for term in terms):
        try:
            found = _of_one_term(part, n)
        except InputError:  # The poles of the parts may cancel.
            return None
        if found is None:
            return None
        parts.append((part, found))
    return FiniteSum(
        sp.Add(*(each.closed for _, each in parts)),
        max(each.first for _, each in parts),
        sp.S.Zero,
        whole=frozenset().union(*(each.whole for _, each in parts)),
        parts=tuple(parts),
    )


def _of_one_term(problem: SumProblem, n: sp.Symbol) -> FiniteSum | None:
    j, lower, upper = problem.counter, problem.lower, problem.upper
    first = problem.earliest
    for pole in whole_poles([sp.factor(problem.term)], j) if lower.is_Integer else ():
        if pole >= lower:
            raise InputError(f"the term is undefined at {j} = {pole}")
    later = sp.Dummy(integer=True, nonnegative=True)
    counted, start = (each.subs(n, first + later) for each in (problem.term, lower))
    if (found := antidifference(counted, j, start)) is not None:
        found = found.subs(later, n - first)
        total = gathered(found.subs(j, upper) - found.subs(j, lower - 1))
        is_scaled = problem.term.has(n) and total.is_rational_function(n)
        return FiniteSum(sp.factor(total) if is_scaled else total, first, found)
    term = GammaTerm.of(sp.factor_terms(problem.term), j, n)
    try:
        first = max(first, _regular_from(term, problem, n))
    except NotImplementedError:
        return _with_negative_tops(term, problem, n)
    if direct := telescoper(term.ratio(j), [sp.S.One], j):
        primitive = term.scaled(direct[1])
        ends = [primitive.limit(j, upper + 1, n), primitive.scaled(-1).limit(j, lower, n)]
        kept, whole = _for_whole_numbers([end for end, _ in ends], n)
        first = max(first, *(at for _, at in ends))
        return FiniteSum(
            written_total(kept, n), first, written_total([primitive], j).subs(j, j + 1), whole=whole
        )
    return _by_recurrence(term, problem, n, first) or _by_second_order(term, problem, n, first)


def _with_negative_tops(term: GammaTerm, problem: SumProblem, n: sp.Symbol) -> FiniteSum:
    """C(j, n) is a polynomial in j, so it telescopes even where its factorials have no value."""
    j = problem.counter
    polynomials = [each for each in problem.term.atoms(sp.binomial) if each.args[1] == n]
    rest = GammaTerm.of(sp.factor_terms(problem.term / sp.Mul(*polynomials)), j, n)
    first = max(problem.earliest, _regular_from(rest, problem, n))
    if not (direct := telescoper(term.ratio(j), [sp.S.One], j)) or sp.denom(sp.together(direct[1])).has(j):
        raise NotImplementedError
    primitive = sp.factor(direct[1]) * problem.term
    closed = plain_term(primitive, j, problem.upper + 1) - plain_term(primitive, j, problem.lower)
    first = max([first, *(pole + 1 for pole in whole_poles([closed, primitive], n))])
    return FiniteSum(closed, first, primitive.subs(j, j + 1))


def sum_between(problem: SumProblem, m: sp.Symbol, n: sp.Symbol) -> FiniteSum | None:
    """From m to n, each plus a whole number, by Gosper's algorithm. It holds for m from `first` on."""
    j, term = problem.counter, GammaTerm.of(sp.factor_terms(problem.term), problem.counter, m, n)
    falling = any(count > 0 and place.diff(j) < 0 for place, count in term.gammas)
    if falling or problem.term.has(n) or not (direct := telescoper(term.ratio(j), [sp.S.One], j)):
        return None
    primitive, single = term.scaled(direct[1]), replace(problem, upper=problem.lower)
    first = max(_regular_from(t, single, m) for t in (term, GammaTerm(primitive.rational, sp.S.One, ())))
    start = primitive.scaled(-1).limit(j, problem.lower, m)
    ends = [primitive.limit(j, problem.upper + 1, n)[0], start[0]]
    return FiniteSum(
        written_total(ends, n), max(first, start[1]), written_total([primitive], j).subs(j, j + 1)
    )


class BareTerm(NamedTuple):
    """term = scale·bare + Δprimitive, and from `first` on the differences add up to `ends`."""

    bare: sp.Expr
    scale: sp.Expr
    primitive: sp.Expr
    ends: sp.Expr
    first: int


def without_polynomial(problem: SumProblem, n: sp.Symbol) -> BareTerm | None:
    j, factors = problem.counter, sp.Mul.make_args(problem.term)
    taken = sp.Mul(*(each for each in factors if each.has(j) and sp.expand_func(each).is_polynomial(j)))
    polynomial, bare = sp.expand_func(taken), problem.term / taken
    term = GammaTerm.of(sp.factor_terms(bare), j, n)
    if polynomial == 1 or not (found := telescoper(term.ratio(j), [sp.S.One, polynomial], j)):
        return None
    if sp.denom(sp.together(found[0][0])).has(n):  # It would divide by zero at some n, for some parameters.
        return None
    primitive = term.scaled(found[1])
    ends = [primitive.limit(j, problem.upper + 1, n), primitive.scaled(-1).limit(j, problem.lower, n)]
    first = max(problem.earliest, _regular_from(term, problem, n), *(at for _, at in ends))
    total = written_total([end for end, _ in ends], n)
    return BareTerm(bare, sp.factor(-found[0][0]), sp.factor(found[1]) * bare, total, first)


def _for_whole_numbers(ends: list[GammaTerm], n: sp.Symbol) -> tuple[list[GammaTerm], frozenset[sp.Symbol]]:
    """The lower entry of a binomial coefficient counts things, so a term over (-m - 1)! is zero."""
    kept, whole = [], set()
    for end in ends:
        powers = [each.as_base_exp() for each in sp.Mul.make_args(written_total([end], n, binomials=False))]
        poles = [
            (base, count)
            for base, count in powers
            if isinstance(base, sp.factorial) and _is_pole(base.args[0] + 1)
        ]
        if poles and all(count < 0 and not base.has(n) for base, count in poles):
            whole |= poles[0][0].free_symbols
        else:
            kept.append(end)
    return kept, frozenset(whole)


def _is_pole(place: sp.Expr) -> bool:
    value = place.xreplace({each: sp.Dummy(integer=True, nonnegative=True) for each in place.free_symbols})
    return bool(value.is_integer and value.is_nonpositive)


def _regular_from(term: GammaTerm, problem: SumProblem, n: sp.Symbol) -> int:
    """An n from which nothing in the range divides by zero, or takes the factorial of a negative number."""
    j, first = problem.counter, 0
    bottoms = [f for f, _ in sp.factor_list(sp.denom(sp.together(term.rational)))[1]]
    bottoms = [-f if is_negative(sp.expand(f.subs(j, problem.lower))) else f for f in bottoms]
    for part in (*bottoms, *(place for place, count in term.gammas if count > 0)):
        if (
            part.free_symbols - {j, n}
            or len(part.free_symbols) == 1 < sp.total_degree(part)
            or part.is_number
        ):
            continue
        for end in (sp.expand(part.subs(j, limit)) for limit in (problem.lower, problem.upper)):
            slope, offset = end.diff(n), end.subs(n, 0)
            if not (part / sp.gcd(part.diff(j), part.diff(n))).subs({j: 0, n: 0}).is_Integer:
                continue
            if sp.total_degree(part) > 1 or slope < 0 or (not slope and offset <= 0):
                raise NotImplementedError
            first = max(first, int(sp.floor(-offset / slope)) + 1 if slope else 0)
    return first


def _by_recurrence(term: GammaTerm, problem: SumProblem, n: sp.Symbol, first: int) -> FiniteSum | None:
    """c·F(n, j) + F(n + 1, j) = G(j + 1) - G(j) for complex j, so poles of G inside the range do no harm."""
    j, lower, upper = problem.counter, problem.lower, problem.upper
    growth = term.ratio(n)
    if (
        lower.diff(n) < 0
        or not (found := telescoper(term.ratio(j), [sp.S.One, growth], j))
        or not found[0][0]
    ):
        return None
    (c, _), certificate = found
    ends = [term.scaled(certificate).limit(j, upper + 1, n)]
    ends += [term.scaled(-certificate).limit(j, lower.subs(n, n + 1), n)]
    ends += [term.scaled(c).limit(j, lower + i, n) for i in range(lower.diff(n))]
    ends += [term.scaled(growth).limit(j, upper + 1 + i, n) for i in range(upper.diff(n))]
    ratio, rest = reduced(-c), written_total([end for end, _ in ends], n, binomials=False)
    singular = whole_zeros(ratio, n) | whole_poles([ratio, rest], n)
    first = max(first + 1, *(at for _, at in ends), *(at + 1 for at in singular))
    if added_up(problem, first).has(sp.binomial):  # The first terms vanish up to a parameter.
        return None
    solved = solve_scalar(ratio, rest, n, first, lambda m: added_up(problem, m), lambda _: j)
    closed = with_sums_closed(solved.formula)
    if closed.has(sp.Sum, sp.Product):
        return None
    if closed.has(sp.factorial, sp.rf) and not closed.has(sp.harmonic):
        closed = written_total([GammaTerm.of(each, n) for each in sp.Add.make_args(closed)], n)
    elif closed.is_Add and not closed.has(sp.harmonic) and len({sp.denom(each) for each in closed.args}) == 1:
        closed = sp.Add(*map(sp.numer, closed.args)) / sp.denom(closed.args[0])
    return FiniteSum(closed, solved.first, certificate, ratio, rest)


def _by_second_order(term: GammaTerm, problem: SumProblem, n: sp.Symbol, first: int) -> FiniteSum | None:
    """Only a homogeneous recurrence with constant coefficients."""
    j, lower, upper, growth = problem.counter, problem.lower, problem.upper, term.ratio(n)
    shifts = [sp.S.One, growth, growth * growth.subs(n, n + 1)]
    if lower.has(n) or not (found := telescoper(term.ratio(j), shifts, j)):
        return None
    weights, certificate = found
    if not weights[0] or any(each.has(n) for each in weights):
        return None
    ends = [term.scaled(certificate).limit(j, upper + 1, n), term.scaled(-certificate).limit(j, lower, n)]
    for i in (1, 2):
        ends += [
            term.scaled(weights[i] * shifts[i]).limit(j, upper + 1 + t, n) for t in range(i * upper.diff(n))
        ]
    if written_total([end for end, _ in ends], n, binomials=False) != 0:
        return None
    first = max(first + 1, *(at for _, at in ends))
    values = [added_up(problem, m) for m in (first, first + 1)]
    if sp.Tuple(*values).has(sp.binomial):
        return None
    field = Field([weights, values])
    exact = replace(problem.presentation.notation, digits=None, rounded_forms=False)
    writer = replace(problem, presentation=replace(problem.presentation, notation=exact)).writer(field, n)
    poles = Poles.of(field, field.polynomial(map(field, weights[::-1])))
    closed = writer.value(writer.sequence(poles.fitted(list(map(field, values)), first), first))
    closed = sp.factor_terms(closed) if closed.free_symbols - {n} else closed
    return FiniteSum(closed, first, certificate, weights=tuple(weights))
