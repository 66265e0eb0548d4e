"""The steps that bring first-order equations to a time-varying model."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.nodes import (
    BigOperator,
    Group,
    Math,
    Sample,
    equals,
    listing,
    minus,
    over,
    plus,
    relation,
    times,
)
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step
from dtsym.symbolic.simplification import shortened
from dtsym.symbolic.whole_points import whole_zeros
from dtsym.topics.equations.first_order.working import FirstOrderWorking
from dtsym.topics.varying.varying_notation import written_formula
from dtsym.topics.varying.working import solution_of


def first_order_steps(working: FirstOrderWorking) -> Iterator[Step]:
    problem, k = working.problem, working.problem.index
    is_scalar = len(problem.unknowns) == 1
    x = problem.unknowns[0] if is_scalar else "x"
    if not is_scalar or problem.equations[0].left != sp.Function(x)(k + 1):
        forcing = 0 if working.f.is_zero_matrix else scalar_or_matrix(working.f)
        yield step(
            "The standard form",
            None if is_scalar else say("Collect the unknowns as {}.", equals(Sample(x, k), problem.label())),
            say("Solved for the term at {}, the equation is", k + 1),
            equals(Sample(x, k + 1), plus(times(scalar_or_matrix(working.A), Sample(x, k)), forcing)),
        )
    if working.is_fitted or working.free_constants:
        yield step("The starting value", *_starting_values(working, x))


def _starting_values(working: FirstOrderWorking, x: str) -> Iterator[Block]:
    model = working.model
    for n in working.singular:
        F, g = working.at_singular(n)
        yield say(
            "At {} the leading coefficient vanishes. There the equation reads {}, and leaves {} open.",
            equals(model.index, n + working.lags[0]),
            equals(0, plus(times(F, Sample(x, n)), g)),
            Sample(x, n + 1),
        )
    starts = [model.start, *(n + 1 for n in working.singular)]
    values = listing(*(equals(Sample(x, n), scalar_or_matrix(model.state(n))) for n in starts))
    yield say(
        "Stepping the equation and matching every condition gives {}."
        if working.is_fitted
        else "A value that is not given is a free constant: {}.",
        values,
    )


def delay_steps(working: FirstOrderWorking, writer: Writer, answer: Math) -> Iterator[Step]:
    """y(n) = a(n)·y(n - 1) + f(n) by a summing factor. Nothing unless it is in delays, and has one."""
    problem, model, k = working.problem, working.model, working.problem.index
    if writer.notation.equations != "delays" or model.A.rows > 1 or not model.start.is_Integer:
        return
    if working.singular or sp.Tuple(*model.formulas).has(sp.Piecewise, sp.KroneckerDelta, sp.Mod, sp.floor):
        return
    if model.A.has(sp.Heaviside, sp.cos, sp.sin) or any(n >= model.start for n in whole_zeros(model.A[0], k)):
        return
    one = sp.ImmutableMatrix([1])
    unforced = solution_of(problem, replace(model, f=0 * one, x0=one))
    if len(unforced.cases("state")) != 1:
        return
    name, j = problem.unknowns[0], writer.names.unused("j", "i", "m")
    gain, forcing = (part[0].xreplace({k: k - 1}) for part in (model.A, model.f))
    term, previous, first = Sample(name, k), Sample(name, k - 1), model.start + 1
    if problem.equations[0].left != sp.Function(name)(k) or problem.inputs:
        line = listing(equals(term, plus(times(gain, previous), forcing)), relation(k, "≥", first))
        yield step("The standard form", say("Solved for its latest term, the equation is"), line)
    if working.is_fitted or working.free_constants:
        yield step("The starting value", *_starting_values(working, name))
    start, value = Sample(name, model.start), model.x0[0]
    product = BigOperator("product", gain.xreplace({k: j}), j, first, k)
    if forcing == 0:
        yield step(
            "Unroll the equation",
            say("Each step multiplies by {}.", gain),
            routine(
                equals(
                    term,
                    times(gain, previous),
                    times(gain, Group(gain.xreplace({k: k - 1})), Sample(name, k - 2)),
                )
            ),
            say("Going back to {} gives", start),
            equals(term, times(start, product), answer),
        )
        return
    letter, closed = writer.names.unused("p", "q", "w").name, unforced.cases("state")[0].formula[0]
    closed = sp.factor(closed) if closed.is_rational_function(k) else closed
    share = shortened(forcing / closed)
    share = sp.factor(share) if share.is_rational_function(k) else share
    total, summed = BigOperator("sum", share.xreplace({k: j}), j, first, k), writer.value(answer)
    closing: list[Block] = []
    if not summed.has(sp.Sum, sp.Product):
        primitive = shortened(summed / closed).as_independent(k, as_Add=True)[1]
        if primitive.is_rational_function(k):  # Any constant may be left out.
            whole, rest = sp.div(*sp.fraction(sp.cancel(primitive)), k)
            primitive = sp.factor(
                whole.as_independent(k, as_Add=True)[1] + rest / sp.denom(sp.cancel(primitive))
            )
        difference = subtracted(*(primitive.xreplace({k: place}) for place in (j, j - 1)))
        closing = [say("This sum telescopes too, since"), equals(share.xreplace({k: j}), difference)]
    if gain == 1:
        yield _telescoping_step(term, previous, forcing, plus(start, total), closing)
        yield step("The solution", say("With {}, this gives", equals(start, value)), equals(term, answer))
        return
    factor = Sample(letter, k)
    yield step(
        "The summing factor",
        say("Without the forcing, the steps from {} on would multiply by", start),
        equals(
            factor,
            product,
            closed if closed.is_rational_function(k) else written_formula(unforced, "state", writer.names),
        ),
        say("We divide the equation by this."),
    )
    yield _telescoping_step(
        over(term, factor), over(previous, Sample(letter, k - 1)), share, plus(start, total), closing
    )
    yield step(
        "The solution",
        say("With {}, multiplying back gives", equals(start, value)),
        equals(term, times(closed, Group(plus(value, total))), answer),
    )


def subtracted(after: sp.Expr, before: sp.Expr) -> Math:
    if after.could_extract_minus_sign() and before.could_extract_minus_sign() and not after.is_Add:
        after, before = -before, -after
    return plus(after, minus(Group(before) if before.is_Add or before.could_extract_minus_sign() else before))


def _telescoping_step(
    term: Math, previous: Math, difference: sp.Expr, total: Math, closing: list[Block]
) -> Step:
    return step(
        "Sum the differences",
        routine(say("Each step adds one term:"), equals(plus(term, minus(previous)), difference)),
        say("Added over all the steps, the terms in between cancel."),
        equals(term, total),
        *closing,
    )
