"""The steps of binomial sums, harmonic numbers and infinite series."""

from collections.abc import Callable, Iterator

import sympy as sp

from dtsym.notation.nodes import BigOperator, Math, Sample, call, equals, listing, minus, plus, times
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.sums.finite_working import FiniteSum, added_up
from dtsym.topics.sums.infinite_working import InfiniteSeries
from dtsym.topics.sums.problem import SumProblem


def finite_steps(
    problem: SumProblem, found: FiniteSum, writer: Writer, named: Callable[[sp.Expr], Math], answer: Math
) -> Iterator[Step]:
    n, j, names = problem.index, problem.counter, writer.names
    F, G, S = (names.unused(*letters).name for letters in ("FUf", "GVg", "STs"))
    if found.ratio is None:
        yield step(
            "The term as a difference",
            say("Let"),
            equals(Sample(F, j), named(found.primitive)),
            say("Each term is the change in this function:"),
            equals(plus(Sample(F, j), minus(Sample(F, j - 1))), named(problem.term)),
        )
        yield step(
            "The sum telescopes",
            say("Added up, all the values cancel but the last and the first."),
            equals(
                problem.written, plus(Sample(F, problem.upper), minus(Sample(F, problem.lower - 1))), answer
            ),
        )
        return
    change = plus(call(F, n + 1, j), times(-found.ratio, call(F, n, j)))
    yield step(
        "A recurrence for the sum",
        say("Call the sum {} and its term {}. Zeilberger's method finds", Sample(S, n), call(F, n, j)),
        equals(call(G, j), times(found.primitive, call(F, n, j))),
        say("for which, as division by {} confirms,", call(F, n, j)),
        equals(change, plus(call(G, j + 1), minus(call(G, j)))),
        say("Summed over {}, the right side telescopes. With the terms at the ends, this leaves", j),
        equals(Sample(S, n + 1), plus(times(found.ratio, Sample(S, n)), found.rest)),
    )
    start = equals(Sample(S, found.first), sp.factor(added_up(problem, found.first)))
    yield step("Solve it", say("Unrolled from {}, this gives", start), equals(Sample(S, n), answer))


def series_steps(series: InfiniteSeries, writer: Writer) -> Iterator[Step]:
    problem, k = series.problem, series.problem.counter
    total = equals(problem.written, series.value)
    if series.way == "ends":
        yield step("A finite sum", say("Only the first terms are not zero."), total)
        return
    if series.way == "zeta":
        yield step("The zeta function", say("By the definition of the zeta function,"), total)
        return
    verdict = say("This is less than 1 in size, so the series converges.")
    if series.conditions:
        verdict = say("So the series converges provided {}.", listing(*series.conditions))
    elif abs(series.limit) == 1:
        verdict = say("The ratio test fails here, but by that of Gauss the series converges.")
    limit = equals(BigOperator("limit", series.ratio, k, sp.oo), series.limit)
    opening = say("The ratio of one term to the one before has the limit")
    yield step("Convergence", routine(opening, limit, verdict), detail=True)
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
