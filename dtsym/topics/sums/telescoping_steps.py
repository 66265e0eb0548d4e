"""The steps of a telescoping sum: its term as a difference, and what is left after cancelling."""

import sympy as sp

from dtsym.algebra.sequence import Sequence
from dtsym.notation.nodes import Group, Math, Sample, equals, listing, minus, plus, power, times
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
            split = equals(problem.presentation.as_typed(problem.term), by_terms(parts))
            steps.append(step("Partial fractions", say("The term splits as"), split))
    elif not primitive.is_Add:
        primitive = shortened(primitive)
    constant, primitive = primitive.as_independent(j, as_Add=True)
    first = term_at(primitive, {j: before})
    if sp.cancel(first + constant) != 0:
        return []
    name = writer.names.unused("F", "G", "V").name
    difference = plus(Sample(name, j), minus(Sample(name, j - 1)))
    ends = plus(Sample(name, problem.upper), minus(Sample(name, before)))
    values = by_terms(primitive.xreplace({j: problem.upper}) - first)
    earlier = by_terms(previous := primitive.xreplace({j: j - 1}))
    is_enclosed = previous.is_Add or previous.could_extract_minus_sign()
    written_out = plus(by_terms(primitive), minus(Group(earlier) if is_enclosed else earlier))
    return [
        *steps,
        step(
            "The term as a difference",
            say("Let"),
            equals(Sample(name, j), by_terms(primitive)),
            routine(
                say("Each term is the change in this function:"),
                equals(difference, written_out, problem.term),
            ),
        ),
        step(
            "The sum telescopes",
            say("Added up, all the values cancel but the last and the first."),
            equals(problem.sum_of(Group(difference)), ends, values),
        ),
    ]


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
    closed = writer.as_it_stands(Sequence(field, [primitive.modes[0]]))
    ends = [Sample(name, problem.upper + 1), minus(Sample(name, problem.lower))]
    last = writer.in_terms_of(problem.index).as_it_stands(
        Sequence(field, [primitive.modes[0]]).shifted(int(problem.upper - problem.index) + 1)
    )
    return [
        step(
            "The term as a difference",
            say("We look for a function of the same form whose change is the term:"),
            listing(
                equals(
                    Sample(name, j),
                    times(
                        plus(*(times(c, power(j, d)) for c, d in zip(letters, degrees, strict=True))),
                        power(ratio, j),
                    ),
                ),
                equals(
                    plus(Sample(name, j + 1), minus(Sample(name, j))),
                    problem.presentation.as_typed(problem.term),
                ),
            ),
            routine(
                say("Dividing by {} and comparing the powers of {} gives", power(ratio, j), j),
                listing(*(equals(change.nth(d), writer.constant(mode.amplitude[d])) for d in degrees)),
            ),
            say(
                "So {}, and",
                listing(
                    *(equals(c, writer.constant(found[d])) for c, d in zip(letters, degrees, strict=True))
                ),
            ),
            equals(Sample(name, j), closed),
        ),
        step(
            "The sum telescopes",
            say("Added up, all the values cancel but the last and the first."),
            equals(
                problem.written,
                plus(*ends),
                plus(last, writer.constant(-primitive.modes[0].formula_at(int(problem.lower)))),
            ),
        ),
    ]


def by_terms(formula: sp.Expr) -> Math:
    """Positive terms first, and never over one denominator."""
    return plus(*sorted(formula.as_ordered_terms(), key=lambda term: term.could_extract_minus_sign()))
