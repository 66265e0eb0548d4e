"""The steps of a continuous response: e^(At) for the free part, and transforms for the forced part."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.rational import Rational, lowest_terms
from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.names import A, B, C, D
from dtsym.notation.nodes import (
    BigOperator,
    Math,
    Power,
    call,
    entry_or_grid,
    equals,
    listing,
    minus,
    plus,
    relation,
    times,
)
from dtsym.notation.quotients import written_fraction
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.continuous.exponential.problem import exponential_of
from dtsym.topics.continuous.exponential.steps import RESOLVENT, jordan_steps, resolvent_step
from dtsym.topics.continuous.laplace_fractions import partial_fractions, transform_pairs
from dtsym.topics.continuous.response.problem import ContinuousResponseProblem
from dtsym.topics.continuous.response.working import ContinuousMotion
from dtsym.topics.continuous.time_writer import TimeWriter
from dtsym.topics.continuous.waveforms import s, start_of, summed, t
from dtsym.topics.continuous.working import multiplied


def response_steps(
    problem: ContinuousResponseProblem, motion: ContinuousMotion, writer: TimeWriter
) -> Iterator[Step]:
    x = call("x", t)
    has_free, is_impulse = not problem.starts_at_rest, problem.kind == "impulse response"
    if not has_free and not motion.forced:
        yield step("The response", say("With no input and a zero initial state, the state stays at zero."))
        return
    yield _formula_step(problem, motion, writer)
    if has_free or is_impulse:
        yield from jordan_steps(motion.resolvent, writer)
    if is_impulse:
        state = equals(x, times(exponential_of("A", t), B), writer.delayed(motion.states, is_scalar=False))
        yield step("The state", say("Multiplying by {} gives", equals(B, problem.matrices.B)), state)
    if has_free:
        name = call("x_free", t) if motion.forced else x
        yield step(
            "The free response",
            say(
                "Multiplying by the initial state {} gives",
                equals(call("x", 0), scalar_or_matrix(problem.x0)),
            ),
            equals(name, times(exponential_of("A", t), call("x", 0)), writer.matrix(motion.free)),
        )
    if motion.forced and not is_impulse:
        yield resolvent_step(motion.resolvent, writer)
        yield from _forced_steps(problem, motion, writer)
    if has_free and motion.forced:
        sentence = say("The state is the sum of the free and the forced response, collected by mode.")
        state = equals(x, writer.delayed(motion.states, is_scalar=False))
        yield step("The state", sentence, listing(state, relation(t, "≥", 0)))
    if problem.matrices.C is not None:
        yield _output_step(problem, motion, writer)


def slope_check(
    problem: ContinuousResponseProblem, motion: ContinuousMotion, writer: TimeWriter
) -> list[Block]:
    field, plant, x = motion.field, problem.matrices, call("x", t)
    slopes = summed([multiplied(field, plant.A, motion.states), multiplied(field, plant.B, motion.inputs)])
    right = plus(times(A, x), times(B, call("u", t)) if motion.inputs else 0)
    lines: list[Block] = [
        say("Differentiating the state, and putting it into the right-hand side, give the same:"),
        equals(call("xdot", t), right, writer.delayed(slopes, plant.A.rows == problem.x0.cols == 1)),
    ]
    if not problem.u.has(sp.DiracDelta):
        start = entry_or_grid([writer.constant(start_of(e)) for e in row] for row in motion.states[sp.S.Zero])
        lines.append(say("At {} the formula gives back {}.", equals(t, 0), equals(call("x", 0), start)))
    return lines


def _output_step(problem: ContinuousResponseProblem, motion: ContinuousMotion, writer: TimeWriter) -> Step:
    if problem.kind == "impulse response":
        seen, u = times(C, exponential_of("A", t), B), sp.DiracDelta(t)
    else:
        seen, u = times(C, call("x", t)), call("u", t)
    is_direct = motion.forced and any(entry != 0 for entry in problem.matrices.D)
    formula = writer.delayed(motion.outputs, problem.is_scalar)
    output = equals(problem.label, plus(seen, times(D, u) if is_direct else 0), formula)
    return step("The output", say("The output equation gives"), output)


def _formula_step(problem: ContinuousResponseProblem, motion: ContinuousMotion, writer: TimeWriter) -> Step:
    tau = writer.names.unused("tau", "sigma")
    free = 0 if problem.starts_at_rest else times(exponential_of("A", t), call("x", 0))
    integrand = times(exponential_of("A", plus(t, minus(tau))), B, call("u", tau))
    forced = BigOperator("integral", integrand, tau, 0, t) if motion.forced else 0
    setting = closing = None
    if problem.kind != "response":
        each = " Each column below is the response to one input." if problem.u.cols > 1 else ""
        setting = say(f"The system starts at rest, with the input {{}}.{each}", problem.u[0, 0])
    if problem.kind == "impulse response":
        closing = say(
            "The impulse picks out {}, which leaves {}.", equals(tau, 0), times(exponential_of("A", t), B)
        )
    elif motion.forced:
        closing = say(
            "The integral is a convolution, so its Laplace transform is the product {}.",
            times(RESOLVENT, B, call("U", s)),
        )
    formula = equals(call("x", t), plus(free, forced))
    return step("The solution formula", setting, say("The state equation has the solution"), formula, closing)


def _fractions(writer: TimeWriter, rows: list[list[Rational]]) -> Math:
    entries = [[written_fraction(writer, *lowest_terms(e.top, e.poles), s) for e in row] for row in rows]
    return entry_or_grid(entries)


def _forced_steps(
    problem: ContinuousResponseProblem, motion: ContinuousMotion, writer: TimeWriter
) -> Iterator[Step]:
    suffix = "" if problem.starts_at_rest else "_forced"
    X, is_delayed = call(f"X{suffix}", s), list(motion.forced) != [0]
    lags = {delay: 1 if delay == 0 else Power(sp.E, -delay * s) for delay in motion.forced}
    inputs = [times(_fractions(writer, motion.input_transform(delay)), lag) for delay, lag in lags.items()]
    products = [
        times(_fractions(writer, rows), lags[delay]) for delay, rows in motion.forced_transforms.items()
    ]
    yield step(
        "The transform of the forced response",
        say("The input has the transform"),
        equals(call("U", s), plus(*inputs)),
        say("Multiplying out gives"),
        equals(X, times(RESOLVENT, B, call("U", s)), plus(*products)),
    )
    expansions = [
        times(partial_fractions(writer, rows), lags[delay]) for delay, rows in motion.forced.items()
    ]
    content: list[Block] = [say("In partial fractions,"), equals(X, plus(*expansions))]
    content.append(
        routine(*transform_pairs(writer, [row for rows in motion.forced.values() for row in rows]))
    )
    if is_delayed:
        d = writer.names.unused("d", "L")
        content.append(say("A factor {} delays its terms by {}.", Power(sp.E, -d * s), d))
    forced = writer.delayed(motion.forced, motion.resolvent.size == problem.u.cols == 1)
    content += [say("Inverting term by term gives"), equals(call(f"x{suffix}", t), forced)]
    yield step("The forced response", *content)
