"""The steps of a telescoping sum: its term as a difference, and what is left after cancelling."""

import sympy as sp

from dtsym.algebra.sequence import Sequence
from dtsym.notation.nodes import Group, Math, Sample, equals, listing, minus, plus, power, times
from dtsym.notation.values import at_index
from dtsym.notation.writer import Writer
from dtsym.steps import Step, routine, say, step
from dtsym.symbolic.simplification import shortened
from dtsym.symbolic.substitution import term_at
from dtsym.topics.sums.problem import SumProblem


def telescoping_steps(problem: SumProblem, total: sp.Expr, writer: Writer) -> list[Step]:
    """`total` is the closed form. Empty unless it is also right for the empty sum, where it is zero."""
    k, j, before = problem.index, problem.counter, problem.lower - 1
    if k is None or total.has(sp.Piecewise, sp.Heaviside, sp.KroneckerDelta):
        return []
    primitive = total.xreplace({k: j - (problem.upper - k)})
    steps = []
    if problem.term.is_rational_function(j):
        primitive, parts = sp.apart(primitive, j), sp.apart(problem.term, j)
        if parts.is_Add and not problem.term.is_Add:
            steps.append(partial_fractions_step(problem))
    elif not primitive.is_Add:
        primitive = shortened(primitive)
    constant, primitive = primitive.as_independent(j, as_Add=True)
    first = term_at(primitive, {j: before})
    if sp.cancel(first + constant) != 0:
        return []
    values = by_terms(primitive.xreplace({j: problem.upper}) - first)
    earlier = by_terms(previous := primitive.xreplace({j: j - 1}))
    is_enclosed = previous.is_Add or previous.could_extract_minus_sign()
    change = plus(by_terms(primitive), minus(Group(earlier) if is_enclosed else earlier))
    return [*steps, *difference_steps(problem, writer, by_terms(primitive), [change, problem.term], values)]


def difference_steps(
    problem: SumProblem, writer: Writer, primitive: Math, change: list[Math], total: Math
) -> list[Step]:
    """For a term that is F(j) - F(j - 1). `change` has the forms of that difference."""
    j, F = problem.counter, writer.names.unused("F", "G", "V").name
    difference = plus(Sample(F, j), minus(Sample(F, j - 1)))
    ends = plus(Sample(F, problem.upper), minus(Sample(F, problem.lower - 1)))
    reason = routine(say("Each term is the change in this function:"), equals(difference, *change))
    return [
        step("The term as a difference", say("Let"), equals(Sample(F, j), primitive), reason),
        _cancelling(problem.written, ends, total),
    ]


def _cancelling(*sides: Math) -> Step:
    reason = say("Added up, all the values cancel but the last and the first.")
    return step("The sum telescopes", reason, equals(*sides))


def partial_fractions_step(problem: SumProblem) -> Step:
    parts = by_terms(sp.apart(problem.term, problem.counter))
    split = equals(problem.presentation.as_typed(problem.term), parts)
    return step("Partial fractions", say("The term splits as"), split)


def trial_steps(problem: SumProblem, summand: Sequence, writer: Writer) -> list[Step]:
    """For a power times a polynomial of degree 2 or more, whose geometric rule nobody remembers."""
    j, mode = problem.counter, next(iter(summand.modes), None)
    if mode is None or problem.index is None or summand.modes[1:] or summand.breaks or problem.term.is_Matrix:
        return []
    if mode.amplitude.degree < 2 or mode.roots.degree > 1 or mode.roots.is_one:
        return []
    if problem.lower not in (0, 1) or problem.upper - problem.index not in (0, problem.lower - 1):
        return []
    field, name, primitive = writer.field, writer.names.unused("F", "G", "V").name, summand.antidifference()
    ratio, degrees = field.expr(mode.roots.root), range(mode.amplitude.degree, -1, -1)
    letters = writer.names.numbered(len(degrees), "c", "b", "p")
    trial = sp.Add(*(c * j**d for c, d in zip(letters, degrees, strict=True)))
    change, found = sp.Poly(ratio * trial.subs(j, j + 1) - trial, j), primitive.modes[0].amplitude
    lasting, term = Sequence(field, primitive.modes[:1]), problem.presentation.as_typed(problem.term)
    closed, first = writer.as_it_stands(lasting), writer.constant(-lasting.at(int(problem.lower)))
    last = lasting.shifted(int(problem.upper - problem.index) + 1)
    pairs = list(zip(letters, degrees, strict=True))
    form = times(plus(*(times(c, power(j, d)) for c, d in pairs)), power(ratio, j))
    return [
        step(
            "The term as a difference",
            say("We look for a function of the same form whose change is the term:"),
            listing(
                equals(Sample(name, j), form), equals(plus(Sample(name, j + 1), minus(Sample(name, j))), term)
            ),
            routine(
                say("Dividing by {} and comparing the powers of {} gives", power(ratio, j), j),
                listing(*(equals(change.nth(d), writer.constant(mode.amplitude[d])) for d in degrees)),
            ),
            say("So {}, and", listing(*(equals(c, writer.constant(found[d])) for c, d in pairs))),
            equals(Sample(name, j), closed),
        ),
        _cancelling(
            problem.written,
            plus(Sample(name, problem.upper + 1), minus(Sample(name, problem.lower))),
            plus(at_index(closed, j, problem.upper + 1), first),
            plus(writer.in_terms_of(problem.index).as_it_stands(last), first),
        ),
    ]


def by_terms(formula: sp.Expr) -> Math:
    """Positive terms first, and never over one denominator."""
    return plus(*sorted(formula.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign()))
