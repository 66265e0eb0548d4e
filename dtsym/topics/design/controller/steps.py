"""The steps to R, S and T: their degrees, the Diophantine equation, and the steady-state gain."""

from __future__ import annotations

import re
from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.polynomial import Polynomial
from dtsym.models.system_model import Z
from dtsym.notation.coefficients import Term, added
from dtsym.notation.nodes import Group, Math, call, equals, listing, over, plus, power, times
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.design.controller.problem import PLANT_BOTTOM, PLANT_TOP, ControllerProblem, R, S, T
from dtsym.topics.design.controller.working import Diophantine
from dtsym.topics.design.steps import wanted_lines

_PERIODS = "h", "T_s"
_LEFT_SIDE = plus(times(PLANT_BOTTOM, R), times(PLANT_TOP, S))


def controller_steps(problem: ControllerProblem, working: Diophantine, writer: Writer) -> Iterator[Step]:
    field, closed, target = working.field, working.closed, call("p", Z)

    def written(polynomial: Polynomial) -> Math:
        return writer.polynomial(polynomial, Z)

    lines: list[Block] = list(wanted_lines(writer, problem.wanted, target, closed, _PERIODS))
    if problem.observer.degree:
        own, observer = call("A_c", Z), call("A_o", Z)
        rest = closed // working.chosen
        lines = [
            *wanted_lines(writer, problem.wanted, own, working.chosen, _PERIODS),
            *wanted_lines(writer, problem.observer, observer, rest, _PERIODS),
            equals(target, times(own, observer), written(closed)),
        ]
    count = len(working.columns) - working.free.degree
    yield step(
        "The closed-loop polynomial",
        say(
            "The plant is {} with {}.",
            over(PLANT_TOP, PLANT_BOTTOM),
            listing(equals(PLANT_TOP, written(working.B)), equals(PLANT_BOTTOM, written(working.A))),
        ),
        routine(say("The closed loop from the reference is {}.", over(times(PLANT_TOP, T), _LEFT_SIDE))),
        say("Integral action puts the factor {} into {}.", written(working.forced), R)
        if problem.integral
        else None,
        say(
            f"To place every pole, {{}} needs degree {count - 1}; to be causal, {{}} needs at least as much.",
            S,
            R,
        ),
        *lines,
    )
    rs = [sp.Symbol(f"{_stem(problem, 'r', 'f')}_{n + 1}") for n in range(working.free.degree)]
    ss = [sp.Symbol(f"{_stem(problem, 's', 'g')}_{n}") for n in range(count)]
    unknowns = [*rs, *ss]

    def pattern(coefficients: list[Math]) -> Math:
        return plus(*(times(c, power(Z, n)) for n, c in reversed(list(enumerate(reversed(coefficients))))))

    def coefficient(n: int) -> Math:
        terms = [
            Term(field.product(each[n]), 1, name)
            for each, name in zip(working.columns, unknowns, strict=True)
        ]
        return added([*terms, Term(field.product(working.known[n]))], writer.notation)

    yield step(
        "The Diophantine equation",
        say(
            "Let {}.",
            listing(equals(R, times(written(working.forced), pattern([1, *rs]))), equals(S, pattern([*ss]))),
        ),
        say("Match the coefficients in {}.", equals(_LEFT_SIDE, target)),
        routine(
            *(equals(coefficient(n), writer.constant(closed[n])) for n in reversed(range(closed.degree)))
        ),
        listing(*map(equals, unknowns, map(writer.constant, working.values))),
    )
    gain = sp.Symbol(f"{_stem(problem, 't', 'w')}_0")
    cancels = ", which cancels the observer poles," * bool(problem.observer.degree)
    bottom = times(call("B", 1), call("A_o", 1) if problem.observer.degree else 1)
    yield step(
        "The steady-state gain",
        say(
            f"Take {{}}{cancels} and make the gain 1 at {{}}.",
            equals(T, times(gain, written(working.cancelled))),
            equals(Z, 1),
        ),
        equals(
            gain,
            over(call("p", 1), bottom),
            over(*map(writer.constant, working.at_one)),
            writer.constant(working.T.leading),
        ),
    )


def _stem(problem: ControllerProblem, usual: str, other: str) -> str:
    return other if any(re.fullmatch(rf"{usual}_?\d+", atom.name) for atom in problem.atoms) else usual


def controller_check(working: Diophantine, writer: Writer) -> Iterator[Block]:
    pairs = (working.A, working.R), (working.B, working.S)
    products = (times(*(Group(writer.polynomial(each, Z)) for each in pair)) for pair in pairs)
    total = working.A * working.R + working.B * working.S
    yield say("Multiply out.")
    yield equals(_LEFT_SIDE, plus(*products), writer.polynomial(total, Z))
