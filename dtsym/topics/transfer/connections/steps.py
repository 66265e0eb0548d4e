"""The rule for a connection, and the parts put into it."""

from collections.abc import Iterator

import sympy as sp

from dtsym.models.system_model import Z
from dtsym.models.transfer_model import TransferModel
from dtsym.notation.nodes import (
    Factors,
    Group,
    Math,
    Terms,
    call,
    equals,
    listing,
    minus,
    over,
    plus,
    power,
    times,
)
from dtsym.notation.quotients import delay_factors, is_in_delays, spread, written_fraction
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.transfer.connections.problem import ConnectionProblem
from dtsym.topics.transfer.connections.working import ConnectionWorking
from dtsym.topics.transfer.point_checks import substitution, trial_point, value_at


def connection_step(
    problem: ConnectionProblem, working: ConnectionWorking, writer: Writer, labels: list[Math], answer: Math
) -> Step:
    """`labels` are those of the two parts and of the whole."""
    kind, sign, (first, second, label) = problem.kind, problem.sign, labels
    y, u = call("Y", Z), call("X" if writer.notation.step == "u" else "U", Z)
    reason = {
        "series": say("The output of one system is the input of the other, so the two multiply."),
        "parallel": say(
            f"Both systems have the same input, and their outputs {'add' if sign > 0 else 'are subtracted'}."
        ),
        "feedback": say(
            "The output satisfies {}. Solving for {} gives the closed loop.",
            equals(y, times(first, plus(u, _signed(times(second, y), sign)))),
            y,
        ),
    }[kind]
    is_single = working.first.is_single and working.second.is_single
    forms = _substituted(problem, working, writer, answer) if is_single else [answer]
    title = {"series": "In series", "parallel": "In parallel", "feedback": "The feedback loop"}[kind]
    return step(title, routine(reason), equals(label, _rule(problem, working, first, second), *forms))


def connection_check(
    system: TransferModel, problem: ConnectionProblem, working: ConnectionWorking
) -> Iterator[Block]:
    writer, point = system.writer, trial_point(working.first, working.second, working.matrix)
    values = [value_at(writer, matrix, point) for matrix in (working.first, working.second)]
    named = dict.fromkeys(
        equals(call(member.name, point), value)
        for member, value in zip(problem.members, values, strict=True)
        if member.name
    )
    yield say("At {} the rule, with numbers for the parts, agrees with the answer.", equals(Z, point))
    yield from [listing(*named)] if named else []
    rule = _rule(problem, working, *values)
    yield equals(rule, value_at(writer, working.matrix, point))
    if working.matrix.is_single:
        yield substitution(system, writer, system.formula, point)


def _rule(problem: ConnectionProblem, working: ConnectionWorking, first: Math, second: Math) -> Math:
    kind, sign = problem.kind, problem.sign
    if kind != "feedback":
        if kind == "parallel":
            return plus(first, _signed(second, sign))
        is_gain = working.matrix.is_single and working.first.is_single and not working.first.modes.degree
        return times(first, second) if is_gain else times(second, first)
    is_gain = working.matrix.is_single and not working.second.modes.degree
    loop = _signed(times(second, first) if is_gain else times(first, second), -sign)
    if working.matrix.is_single:
        return over(first, plus(1, loop))
    return times(power(plus(sp.Symbol("I"), loop), -1), first)


def _substituted(
    problem: ConnectionProblem, working: ConnectionWorking, writer: Writer, answer: Math
) -> list[Math]:
    kind, sign = problem.kind, problem.sign
    (a, p), (b, q) = (
        (m.entries[0].top, m.entries[0].poles.polynomial) for m in (working.first, working.second)
    )
    signed = b.scaled(writer.field(sign))
    top, bottom = {
        "series": (a * b, p * q),
        "parallel": (a * q + signed * p, p * q),
        "feedback": (a * q, p * q - a * signed),
    }[kind]
    first, second = (system.formula for system in problem.systems)
    if kind == "feedback":
        is_delayed = is_in_delays(writer, Z)
        A, B = (spread(writer, each, Z, below.degree * is_delayed) for each, below in ((a, p), (b, q)))
        P, Q = (
            delay_factors(writer, factors, Z) if is_delayed else writer.factors(factors, Z)
            for factors in (m.entries[0].poles.factors for m in (working.first, working.second))
        )
        loop = times(B, A) if b.degree < 1 else times(A, B)
        start = over(
            times(Q, A), plus(times(P, Q), _signed(Group(loop) if isinstance(loop, Terms) else loop, -sign))
        )
    elif kind == "series" and not (p.degree and q.degree) and bottom.degree == working.matrix.poles.degree:
        return [answer]
    else:
        needs_brackets = kind == "series" or sign < 0
        start = _rule(problem, working, _bracketed(first, needs_brackets), _bracketed(second, needs_brackets))
    if bottom.degree > working.matrix.poles.degree:  # Something is yet to cancel.
        return [start, written_fraction(writer, top, bottom, Z)]
    return [start, answer]


def _signed(part: Math, sign: int) -> Math:
    return part if sign > 0 else minus(part)


def _bracketed(part: Math, is_needed: bool) -> Math:
    return Group(part) if is_needed and isinstance(part, Factors) else part
