"""The closing check of a discrete equivalent: a limit that it shares with the plant."""

import sympy as sp

from dtsym.models.system_model import Z
from dtsym.notation.nodes import Alias, BigOperator, Math, call, equals, listing, over, power, times
from dtsym.notation.writer import Writer
from dtsym.result.formula import all_zero
from dtsym.steps import Block, say
from dtsym.topics.continuous.waveforms import s
from dtsym.topics.sampling.function.working import Equivalent


def gain_check(equivalent: Equivalent, writer: Writer) -> list[Block]:
    """Sampling can move a pole or a zero onto z = 1, and then the gains need not agree."""
    if equivalent.problem.method == "impulse":
        return _first_sample_check(equivalent)
    problem, field, old = equivalent.problem, equivalent.field, equivalent.poles.field
    n = equivalent.poles.factors.get(old.root(old.zero), 0)
    transfer = equivalent.transfer.cancelled()
    rest, order = transfer.poles.polynomial.without(field.root(field.one).polynomial)
    plant_gain = old.expr(equivalent.top[0] / equivalent.poles.polynomial[n])
    if order != n:
        return []
    top, bottom = transfer.top(field.one), rest(field.one) * field(problem.T) ** n
    if not all_zero([field.expr(top / bottom) - plant_gain]):
        raise AssertionError("the discrete equivalent does not have the plant's gain")
    discrete: Math = call(problem.discrete_name, 1)
    continuous: Math = call(problem.name, 0)
    sentence = say("A constant input must have the same gain in both.")
    if n:
        rate = over(Z - 1, problem.letter)
        sentence = say("At low frequencies {} acts as {}, so these two limits must agree.", rate, s)
        discrete = BigOperator("limit", times(power(rate, n), call(problem.discrete_name, Z)), Z, 1)
        continuous = BigOperator("limit", times(power(s, n), call(problem.name, s)), s, 0)
    # An alias is rounded by itself, so that the division stays in sight.
    substituted = over(*(Alias(each, each) for each in map(writer.constant, (top, bottom))))
    is_plain = bottom == field.one or (
        not writer.notation.rounded_forms and (problem.is_by_rule or field.rational(bottom) is not None)
    )
    sides = [plant_gain] if is_plain or not field.is_number(bottom) else [substituted, plant_gain]
    return [sentence, listing(equals(continuous, plant_gain), equals(discrete, *sides))]


def _first_sample_check(equivalent: Equivalent) -> list[Block]:
    problem, field, transfer = equivalent.problem, equivalent.field, equivalent.transfer.cancelled()
    if problem.advance != 0:
        first = field.expr(transfer.top[transfer.poles.degree])
        limit = BigOperator("limit", call("H_0", Z), Z, sp.oo)
        sentence = say("The initial value theorem must give the first sample.")
        return [
            sentence,
            equals(limit, times(problem.letter, call(problem.response_name, problem.advance)), first),
        ]
    start = equivalent.poles.field.expr(equivalent.top[equivalent.poles.degree - 1]) * problem.T
    if not all_zero([field.expr(transfer.top[transfer.poles.degree]) - start]):
        raise AssertionError("the discrete impulse response does not start as the plant's does")
    plant, label = problem.undelayed_names
    limits = (
        BigOperator("limit", times(problem.letter, s, call(plant, s)), s, sp.oo),
        BigOperator("limit", call(label, Z), Z, sp.oo),
    )
    sentence = say("The initial value theorems must give the same first sample in both.")
    return [sentence, listing(*(equals(limit, start) for limit in limits))]
