"""The steps to a steady-state error: stability, the type of the loop, and its error constant."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from dtsym.models.system_model import Z
from dtsym.notation.nodes import BigOperator, Group, Math, call, equals, listing, over, plus, power, times
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.design.tracking.problem import REFERENCES, TrackingProblem
from dtsym.topics.design.tracking.working import Tracking

_DIFFERENCE = plus(Z, -1)


def tracking_steps(
    problem: TrackingProblem, working: Tracking, writer: Writer, label: Math, conditions: list[sp.Basic]
) -> Iterator[Step]:
    L, order, reference = problem.system.label, working.order, REFERENCES[working.order]
    A, B, closed = (writer.polynomial(each, Z) for each in (working.A, working.B, working.closed))
    yield step(
        "The closed loop",
        routine(
            say(
                "The error is {}, and it can settle only if the loop is stable.",
                equals(call("E", Z), over(call("R", Z), plus(1, L))),
            )
        ),
        say("The closed-loop poles are the roots of"),
        equals(plus(Group(A), B), closed),
        say("They lie inside the unit circle provided {}.", listing(*conditions))
        if conditions
        else say("They all lie inside the unit circle."),
    )
    poles = {0: "no pole", 1: "one pole"}.get(working.type, f"{working.type} poles")
    constant, period = sp.Symbol(f"K_{'pva'[order]}"), power(problem.period, order)
    limit = BigOperator("limit", over(times(power(_DIFFERENCE, order), L), period), Z, 1)
    top, bottom = working.at_one
    values: list[Math] = [0 if working.type < order else sp.oo]
    if working.type == order:
        values = [over(writer.constant(top), writer.constant(bottom)), writer.constant(top / bottom)]
    yield step(
        "The error constant",
        say(
            f"{{}} has {poles} at {{}}, so the loop is of type {working.type}. For a {reference},",
            L,
            equals(Z, 1),
        ),
        equals(constant, limit, *values),
        equals(
            label,
            over(1, plus(int(not order), constant)),
            *([] if working.error.is_infinite else [working.error]),
        ),
    )


def tracking_check(working: Tracking, writer: Writer) -> Iterator[Block]:
    field, order = working.field, working.order
    shape = [field.one, field.zero] if order < 2 else [field.one / 2, field.one / 2, field.zero]
    top = field.polynomial(shape).scaled(working.scale)
    A, closed = (writer.polynomial(each, Z) for each in (working.A, working.closed))
    spare = working.type - order
    reference = over(writer.polynomial(top, Z), power(_DIFFERENCE, order + 1))
    reduced = over(
        times(power(_DIFFERENCE, max(spare, 0)), writer.polynomial(top * working.rest, Z)),
        times(power(_DIFFERENCE, max(-spare, 0)), closed),
    )
    yield say("The final value theorem must give the same.")
    yield equals(times(_DIFFERENCE, call("E", Z)), times(_DIFFERENCE, reference, over(A, closed)), reduced)
    if spare < 0:
        yield say("This has a pole at {}, so the error grows without bound.", equals(Z, 1))
    else:
        ends = field.zero if spare else (top * working.rest)(field.one), working.closed(field.one)
        yield say("At {} it is {}.", equals(Z, 1), writer.constant(ends[0] / ends[1]))
