"""The substitution, the solution in the exponent, and the way back."""

from collections.abc import Iterator

import sympy as sp

from dtsym.notation.nodes import Alias, Math, Sample, call, equals, plus, power, times
from dtsym.notation.values import at_index
from dtsym.steps import Step, say, step
from dtsym.topics.equations.halving.working import HalvingWorking
from dtsym.topics.equations.steps import coefficient_steps


def logarithm(value: sp.Expr, base: int) -> Math:
    return Alias(call(f"log_{base}", value), sp.log(value) / sp.log(base))


def in_index(working: HalvingWorking) -> Math:
    """The solution as a formula in n, with the fastest growth first."""
    writer, base, size = working.inner.writer, working.base, working.problem.index / working.unit
    field, entry, depth = writer.field, working.entry.seen_from(working.start), logarithm(size, working.base)
    if entry.breaks or any(mode.roots.degree > 1 for mode in entry.modes):
        formula, named = writer.sequence(entry, working.start), sp.Function(f"log_{base}")(size)
        return Alias(at_index(formula, working.m, named), at_index(formula, working.m, writer.value(depth)))
    terms = []
    for mode in sorted(entry.modes, key=lambda mode: -abs(field.approximate(mode.roots.root))):
        ratio, scale = field.expr(mode.roots.root), field.one
        if not ratio.is_positive:
            growth = power(ratio, depth)
        elif (
            exponent := sp.expand_log(sp.log(ratio), factor=True) / sp.expand_log(sp.log(base), factor=True)
        ).is_Integer:
            growth, scale = power(working.problem.index, exponent), field(working.unit**-exponent)
        else:
            growth = size**exponent if exponent.is_Rational else power(size, logarithm(ratio, base))
        for degree in range(mode.amplitude.degree, -1, -1):
            terms.append(times(writer.constant(mode.amplitude[degree] * scale), growth, power(depth, degree)))
    return plus(*terms)


def halving_steps(working: HalvingWorking, answer: Math) -> Iterator[Step]:
    problem, m, inner = working.problem, working.m, working.inner.in_its_notation
    n, place = problem.index, times(working.unit, power(working.base, m))
    yield step(
        "Change the variable",
        say(
            "Put {} and {}. The recurrence becomes",
            equals(n, place),
            equals(Sample(working.name, m), Sample(problem.name, place)),
        ),
        *working.inner.problem.statement()[1:],
    )
    yield from coefficient_steps(inner, inner.from_first_values)
    yield step(
        "Change back",
        say("The solution is"),
        equals(Sample(working.name, m), inner.writer.sequence(working.entry, working.start)),
        say("Put {}.", equals(m, logarithm(n / working.unit, working.base))),
        equals(Sample(problem.name, n), answer),
    )
