"""The steps of binomial sums, harmonic numbers and infinite series."""

from collections.abc import Callable, Iterator

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.notation.nodes import (
    Alias,
    BigOperator,
    Math,
    Sample,
    call,
    equals,
    listing,
    minus,
    over,
    plus,
    power,
    times,
)
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.sums.defining_series import DefiningSeries
from dtsym.topics.sums.finite_working import FiniteSum, added_up
from dtsym.topics.sums.fraction_sums import FractionSum
from dtsym.topics.sums.gamma_terms import falling_weights
from dtsym.topics.sums.infinite_working import InfiniteSeries
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.telescoping_steps import by_terms, difference_steps, partial_fractions_step

_TABLED = {
    "classical": "On the edge of convergence, the theorems of Gauss and Kummer give its value:",
    "hypergeometric": (
        "The value is from SymPy's table of such series, which has no steps to show. It was proved to "
        "obey the differential equation of the series, and to share its first terms."
    ),
}


def finite_steps(
    problem: SumProblem, found: FiniteSum, writer: Writer, named: Callable[[sp.Expr], Math], answer: Math
) -> Iterator[Step]:
    n: sp.Expr = problem.index
    j, names = problem.counter, writer.names
    F, G, S = (names.unused(*letters).name for letters in ("FUf", "GVg", "STs"))
    if found.parts:
        for part, each in found.parts:
            yield from finite_steps(part, each, writer, named, named(each.closed))
        yield step(
            "Add the parts", equals(problem.written, plus(*(p.written for p, _ in found.parts)), answer)
        )
        return
    if by_theorem := _binomial_theorem(problem, writer, answer):
        yield by_theorem
        return
    if found.ratio is None and not found.weights:
        total = Alias(answer, found.closed)
        yield from difference_steps(problem, writer, named(found.primitive), [named(problem.term)], total)
        return
    *earlier, _ = found.weights or (-sp.S(found.ratio), 1)
    order, lower = len(earlier), list(enumerate(earlier))[::-1]
    change = plus(call(F, n + order, j), *(times(c, call(F, n + i, j)) for i, c in lower))
    yield step(
        "A recurrence for the sum",
        say("Call the sum {} and its term {}. Zeilberger's method finds", Sample(S, n), call(F, n, j)),
        equals(call(G, j), times(sp.factor(found.primitive), call(F, n, j))),
        say("for which, as division by {} confirms,", call(F, n, j)),
        equals(change, plus(call(G, j + 1), minus(call(G, j)))),
        routine(say("Summed over {}, the right side telescopes.", j)),
        say("With the terms at the ends, this leaves"),
        equals(Sample(S, n + order), plus(*(times(-c, Sample(S, n + i)) for i, c in lower), found.rest)),
    )
    places = range(found.first, found.first + order)
    start = listing(*(equals(Sample(S, m), sp.factor(added_up(problem, m))) for m in places))
    way = (
        "With {}, the roots of its characteristic equation give"
        if found.weights
        else "Unrolled from {}, this gives"
    )
    yield step("Solve it", say(way, start), equals(Sample(S, n), problem.written, answer))


def series_steps(series: InfiniteSeries, writer: Writer) -> Iterator[Step]:
    problem, k = series.problem, series.problem.counter
    total = equals(problem.written, series.value)
    if series.way == "ends":
        yield step("A finite sum", say("Only the first terms are not zero."), total)
        return
    if series.way == "zeta":
        yield step("A known series", say(f"By the defining series of {series.defining},"), total)
        return
    if series.way == "standard" and not series.parts and problem.term.is_rational_function(k):
        yield from _telescoping_fractions(series, writer)
        return
    if series.shape.rising == {1: -1} and (shifted := _exponential(series, writer)):
        yield shifted
        return
    verdict = say("This is less than 1 in size, so the series converges.")
    if series.conditions:
        verdict = say("So the series converges provided {}.", listing(*series.conditions))
    elif abs(series.limit) == 1:
        verdict = say("The ratio test fails here, but by that of Gauss the series converges.")
    limit = equals(BigOperator("limit", sp.factor(series.ratio), k, sp.oo), series.limit)
    opening = say("The ratio of one term to the one before has the limit")
    yield step("Convergence", routine(opening, limit, verdict), detail=True)
    if series.way == "defined":
        same = say("The series that defines this function has the same first term and the same ratio, so")
        yield step("A hypergeometric series", same, total)
        return
    if series.way in _TABLED:
        yield step(
            "A hypergeometric series",
            say("That ratio is a rational function of {}, so the series is hypergeometric.", k),
            say(_TABLED[series.way]),
            total,
        )
        return
    if series.way == "fractions":
        is_split = series.fractions.has(sp.Add) and len(sp.Add.make_args(sp.expand_mul(series.fractions))) > 1
        yield step(
            "Sums of fractions",
            *([say("In partial fractions,"), equals(problem.term, series.fractions)] if is_split else []),
            say("The known values of the zeta and digamma functions, which sum such fractions, give"),
            total,
        )
        return
    known = [
        equals(BigOperator("sum", term, k, first, sp.oo), value) for _, (term, first, value) in series.parts
    ]
    if known:
        yield step("The standard series", say("We use"), *known)
    F, parts = writer.names.unused("F", "G", "V").name, [times(c, each.term) for c, each in series.parts]
    lines: list[Block] = []
    if series.certificate != 0:
        parts += [Sample(F, k + 1), minus(Sample(F, k))]
        primitive = sp.factor(series.certificate * series.term.rational) * sp.factor_terms(
            problem.term / series.term.rational
        )
        lines = [
            say("where"),
            equals(Sample(F, k), sp.factor(primitive)),
            say("The differences telescope, and {} tends to {}. So", Sample(F, k), series.end),
        ]
    is_same = not lines and sp.Add(*(c * each.term for c, each in series.parts)) == problem.term
    split = [] if is_same else [say("The term is"), equals(problem.term, plus(*parts))]
    yield step("The sum", *split, *(lines or [say("So")]), total)


def defining_blocks(series: DefiningSeries) -> tuple[Block, ...]:
    problem, k, anchor, way = series.problem, series.problem.counter, series.anchor, series.way
    if series.is_zero:
        return (say("Every term in the range is zero."),)
    t = problem.writer(Field(), series.n).names.unused("t", "a", "u").name
    lines: list[Block] = [say("No closed form was found, but the terms are hypergeometric.")]
    if anchor != (problem.lower if way == 1 else problem.upper):
        lines.append(say(f"Those {'before' if way == 1 else 'after'} {{}} are zero.", equals(k, anchor)))
    if way == -1:
        lines.append(say("Count down from {}.", equals(k, anchor)))
    if series.polynomial == 1:
        lines.append(say("Call the term {}. Its ratio is rational:", call(t, k)))
    else:
        weights, term = series.weights(anchor), times(series.polynomial, call(t, k))
        lines.append(say("Write the term as {}, and give each part of the polynomial its own series.", term))
        if max(weights) > 1 or way * (k - anchor) != k:
            falling = plus(*(times(c, _falling(way * (k - anchor), r)) for r, c in weights.items()))
            lines += [say("In falling powers,"), equals(series.polynomial, falling)]
        lines.append(say("Each part has a rational ratio, since"))
    lines.append(equals(over(call(t, k + way), call(t, k)), sp.factor(series.ratio)))
    if series.ends:
        return *lines, say("Such a series defines a hypergeometric function. It ends within the range, so")
    return *lines, say(
        "Such a series defines a hypergeometric function. The sum is the whole of it less its tail:"
    )


def fraction_blocks(found: FractionSum) -> tuple[Block, ...]:
    x = found.problem.writer(Field(), found.n).names.unused("x", "t", "s")
    rules = [equals(over(1, x), plus(sp.digamma(x + 1), minus(sp.digamma(x))))] * found.value.has(
        sp.polygamma
    )
    for m in sorted({each.args[0] for each in found.value.atoms(sp.zeta)}):
        rules.append(equals(x**-m, plus(sp.zeta(m, x), minus(sp.zeta(m, x + 1)))))
    split = say("In partial fractions,"), equals(found.problem.term, found.fractions)
    reason = (say("The fractions telescope, since"), *rules) if rules else ()
    return *(split if found.fractions.is_Add else ()), *reason, say("So")


def _falling(m: sp.Expr, r: int) -> Math:
    return times(*(m - i for i in range(r)))


def _binomial_theorem(problem: SumProblem, writer: Writer, answer: Math) -> Step | None:
    """For a polynomial times the terms of (x + y)^n, over their whole range."""
    n: sp.Expr = problem.index
    k = problem.counter
    rest, powers = sp.S.One, []
    for factor in sp.Mul.make_args(problem.term / sp.binomial(n, k)):
        if factor.is_polynomial(k) and not factor.has(n):
            rest *= factor
        else:
            powers.append(factor.as_base_exp())
    if problem.upper != n or any(
        base.has(n, k) or exponent not in (k, -k, n - k) for base, exponent in powers
    ):
        return None
    x = sp.Mul(*(base ** exponent.diff(k) for base, exponent in powers if not exponent.has(n)))
    y = sp.Mul(*(base for base, exponent in powers if exponent.has(n)))
    if x + y == 0 or problem.lower not in range(3) or any(rest.subs(k, i) != 0 for i in range(problem.lower)):
        return None
    weights, a, b = (
        falling_weights(rest, k, sp.S.Zero),
        *(writer.names.unused(*each) for each in ("xas", "ybt")),
    )
    theorem = equals(
        BigOperator("sum", times(sp.binomial(n, k), power(a, k), power(b, n - k)), k, 0, n),
        power(plus(a, b), n),
    )
    lines: list[Block] = []
    if max(weights) > 1:
        lines += [
            say("In falling powers,"),
            equals(rest, plus(*(times(c, _falling(k, r)) for r, c in weights.items()))),
        ]
    if taken := [r for r in sorted(weights) if r]:
        lines.append(say("Each factor that holds {} is absorbed by the binomial coefficient:", k))
        lines += [
            equals(times(_falling(k, r), sp.binomial(n, k)), times(_falling(n, r), sp.binomial(n - r, k - r)))
            for r in taken
        ]
    parts = (times(c, _falling(n, r), x**r, power(x + y, n - r)) for r, c in weights.items())
    return step(
        "The binomial theorem",
        say("We use"),
        theorem,
        *lines,
        say("With {}, the theorem gives", listing(equals(a, x), equals(b, y))),
        equals(problem.written, plus(*parts), answer),
    )


def _exponential(series: InfiniteSeries, writer: Writer) -> Step | None:
    """For a polynomial times x^k/(k + c)!, by cancelling it against the factorial."""
    problem, k, x = series.problem, series.problem.counter, series.shape.x
    below = [each for each in problem.term.atoms(sp.factorial) if each.has(k)]
    if len(below) != 1 or not (c := below[0].args[0] - k).is_Integer:
        return None
    term = problem.term.replace(sp.binomial, lambda *args: sp.expand_func(sp.binomial(*args)))
    if not (polynomial := sp.cancel(sp.powsimp(sp.expand_power_exp(term) * below[0] / x**k))).is_polynomial(
        k
    ):
        return None
    scale, polynomial = sp.factor(polynomial).as_independent(k, as_Add=False)
    weights, sums, values = falling_weights(polynomial, k, c), [], []
    for r, weight in weights.items():
        first = max(problem.lower, r - c)
        sums.append(
            times(weight, BigOperator("sum", over(power(x, k), sp.factorial(k + c - r)), k, first, sp.oo))
        )
        skipped = (-(x**i) / sp.factorial(i) for i in range(first + c - r))
        values.append(
            times(weight * x ** (r - c), plus(sp.exp(x), *([sp.Add(*skipped)] if x.is_number else skipped)))
        )
    falling = plus(*(times(weight, _falling(k + c, r)) for r, weight in weights.items()))
    t = x if x.is_Symbol else writer.names.unused("x", "t", "s")
    lines: list[Block] = [routine(say("It converges for every {}.", t))]
    lines += [say("Here {}.", equals(t, x))] * (t != x)
    lines += [say("In falling powers,"), equals(polynomial, falling)] * (len(weights) > 1)
    if max(weights):
        cancelled = equals(problem.written, times(scale, plus(*sums)))
        lines += [say("Cancelling against the factorial gives"), cancelled]
    return step(
        "The exponential series",
        say("We use"),
        equals(BigOperator("sum", over(power(t, k), sp.factorial(k)), k, 0, sp.oo), sp.exp(t)),
        *lines,
        say("With the index shifted to match the standard series,") if weights.keys() != {c} else say("So"),
        equals(problem.written, times(scale, plus(*values)), series.value),
    )


def _telescoping_fractions(series: InfiniteSeries, writer: Writer) -> Iterator[Step]:
    problem, k, n = series.problem, series.problem.counter, writer.names.unused("n", "N", "m")
    if not problem.term.is_Add:
        yield partial_fractions_step(problem)
    tail = sp.apart((series.certificate * problem.term - series.end).subs(k, n + 1), n)
    yield step(
        "The sum telescopes",
        say("In a partial sum, all the fractions cancel but the first and the last few."),
        equals(BigOperator("sum", problem.term, k, problem.lower, n), plus(series.value, by_terms(tail))),
        say("The fractions in {} tend to zero, so", n),
        equals(problem.written, series.value),
    )
