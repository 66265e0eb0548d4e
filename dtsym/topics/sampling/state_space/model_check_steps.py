"""The closing check of a discrete model: identities that tie its matrices to the plant's."""

import sympy as sp

from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.nodes import Power, call, equals, minus, plus, power, times
from dtsym.steps import Block, say
from dtsym.topics.sampling.problem import INVARIANTS
from dtsym.topics.sampling.state_space.steps import A, B, G, H, I, rule_letter
from dtsym.topics.sampling.state_space.working import ModelEquivalent, RuleEquivalent, tidied


def model_check(equivalent: ModelEquivalent) -> list[Block]:
    if not equivalent.verify():
        raise AssertionError("the discrete model does not follow the plant")
    plant, T, period = equivalent.problem.matrices, equivalent.problem.letter, equivalent.problem.rule_period
    state, input_matrix, _, _ = equivalent.undelayed
    opening = [say("This is for the matrices before the dead time is added.")] if equivalent.periods else []
    if isinstance(equivalent, RuleEquivalent):
        weight, T = equivalent.weight, rule_letter(equivalent)
        left, right = plus(I, minus(times(weight * T, A))), plus(I, times((1 - weight) * T, A))
        sides = (times(left, G), right) if weight else (plus(G, minus(I)), times(T, A))
        value = sp.eye(state.rows) + (1 - weight) * period * plant.A if weight else period * plant.A
        return [
            *opening,
            say("Multiplying back, both sides come to the same:"),
            equals(*sides, scalar_or_matrix(tidied(value))),
        ]
    growth = Power(sp.E, times(T, call("tr", A)))
    lines = [
        *opening,
        say("Each eigenvalue is the exponential of {} times one of the plant's, so their product must be", T),
        equals(call("det", G), growth, sp.exp(sp.expand_mul(period * plant.A.trace()))),
    ]
    order = INVARIANTS.get(equivalent.problem.method)
    if order and plant.B.cols and not state.has(sp.RootSum):
        sides = times(power(T, order - 1), power(A, order), H), times(power(plus(G, minus(I)), order), B)
        value = period ** (order - 1) * plant.A**order * input_matrix
        lines += [
            say("The hold keeps the plant's equilibria, so these two products agree:"),
            equals(*sides, scalar_or_matrix(tidied(value))),
        ]
    return lines
