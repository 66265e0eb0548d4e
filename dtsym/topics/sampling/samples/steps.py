"""The steps from x(t) to its samples."""

from collections.abc import Callable

import sympy as sp

from dtsym.notation.nodes import Math, call, equals, listing, times
from dtsym.notation.values import at_index
from dtsym.steps import Block, Step, routine, say, step
from dtsym.symbolic.substitution import is_undefined
from dtsym.topics.continuous.waveforms import t
from dtsym.topics.sampling.samples.problem import SamplingProblem

_CHECKED_INSTANTS = 3


def substitution_step(problem: SamplingProblem) -> Step:
    instant = times(problem.index, problem.T) if problem.T.is_Symbol else problem.index * problem.T
    return step(
        "The sampling instants",
        routine(say("Sample number {} is taken at {}, so", problem.index, equals(t, instant))),
        equals(problem.label, call(problem.name, instant), problem.substituted),
    )


def instants_check(problem: SamplingProblem, sample_at: Callable[[int], sp.Expr]) -> list[Block]:
    """The first samples straight from the function, at instants where it has a value."""
    lines = []
    for n in range(_CHECKED_INSTANTS):
        direct = problem.x.xreplace({t: n * problem.T})
        if not is_undefined(direct):
            label = at_index(problem.label, problem.index, sp.Integer(n))
            lines.append(equals(call(problem.name, n * problem.T), sample_at(n), label))
    sentence = say("The function at the first instants agrees with the formula.")
    return [sentence, listing(*lines)] if lines else []


def closed_form_step(problem: SamplingProblem, formula: Math) -> Step:
    sentence = say("Since {} is a whole number, this can be written", problem.index)
    return step("The closed form", sentence, equals(problem.label, formula))
