"""The steps to the inputs that reach a target."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from dtsym.notation.names import A, B
from dtsym.notation.nodes import (
    ELLIPSIS,
    Math,
    Sample,
    column,
    equals,
    grid,
    minus,
    plus,
    power,
    relation,
    times,
)
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.design.problem import transposed
from dtsym.topics.design.steering.working import Horizon
from dtsym.topics.design.steps import written_matrix, written_product

_MOST_SHOWN = 4


def _shortened(parts: list[Math]) -> list[Math]:
    return parts if len(parts) <= _MOST_SHOWN else [*parts[:2], ELLIPSIS, parts[-1]]


def counted_steps(count: int) -> str:
    return "one step" if count == 1 else f"{count} steps"


def _gap(count: int | sp.Symbol) -> Math:
    return plus(Sample("x", count), minus(times(power(A, count), Sample("x", 0))))


def steering_steps(horizon: Horizon, shorter: list[Horizon], writer: Writer) -> Iterator[Step]:
    """`shorter` are the horizons that were tried and found too short."""
    R, U, d, v = (writer.names.unused(*each) for each in (("R", "M"), ("U", "V"), ("d", "g"), ("v", "w")))
    count, N = horizon.count, writer.names.unused("N", "m")
    if tried := [each for each in shorter if each.count]:
        later = [say(f"That row does not drift to its target value before step {count}.")] * (
            tried[-1].count < count - 1
        )
        yield step(
            "Fewer steps will not do",
            say("In {} steps the inputs must supply {}.", N, equals(d, _gap(N))),
            *(_obstacle(each, writer, d, v) for each in tried),
            *later,
        )
    blocks = _shortened([times(power(A, n), B) for n in reversed(range(count))])
    inputs = _shortened([Sample("u", k) for k in range(count)])
    yield step(
        f"The state after {counted_steps(count)}",
        routine(say("Each input enters through {}, and is multiplied by {} at every later step.", B, A)),
        say(
            "The inputs {} must satisfy {}, where",
            equals(U, column(inputs) if count > 1 else inputs[0]),
            equals(times(R, U), d),
        ),
        equals(R, grid([blocks]) if count > 1 else B, written_matrix(writer, horizon.matrix)),
        equals(d, _gap(count), written_matrix(writer, horizon.gap)),
    )
    answer = written_matrix(writer, horizon.stacked)
    if horizon.has_one_solution:
        yield step("The inputs", say("These equations have just one solution."), equals(U, answer))
        return
    w = writer.names.unused("lambda", "mu")
    gramian = times(R, transposed(R))
    yield step(
        "The least energy",
        say(
            "Of all the solutions, the shortest is {} with {}.",
            equals(U, times(transposed(R), w)),
            equals(times(gramian, w), d),
        ),
        routine(
            equals(gramian, written_matrix(writer, horizon.gramian)),
            equals(w, written_matrix(writer, horizon.multiplier)),
        ),
        equals(U, written_product(writer, horizon.matrix.transpose(), horizon.multiplier), answer),
    )


def _obstacle(horizon: Horizon, writer: Writer, d: sp.Symbol, v: sp.Symbol) -> Block:
    row = horizon.obstacle
    assert row is not None
    value = equals(
        times(v, d),
        written_product(writer, row, horizon.gap),
        written_matrix(writer, row.matmul(horizon.gap)),
    )
    return say(
        f"In {counted_steps(horizon.count)}, the row {{}} gives 0 with whatever they supply, but {{}}.",
        equals(v, written_matrix(writer, row)),
        relation(value, "≠", 0),
    )


def steering_check(horizon: Horizon, writer: Writer) -> Iterator[Block]:
    states, count = horizon.states(), horizon.count
    yield say(
        "Step the system with these inputs." if count <= _MOST_SHOWN else "Stepping the system ends with"
    )
    for k in range(0 if count <= _MOST_SHOWN else count - 2, count):
        parts = (horizon.a, states[k]), (horizon.b, horizon.inputs[:, k : k + 1])
        total = plus(*(written_product(writer, *pair) for pair in parts))
        yield equals(Sample("x", k + 1), total, written_matrix(writer, states[k + 1]))
