"""The steps that stack the measurements into one equation for the state."""

from collections.abc import Iterable

import sympy as sp

from dtsym.notation import names
from dtsym.notation.nodes import Math, Sample, equals, listing, minus, plus, power, times
from dtsym.steps import Block, Step, say, step
from dtsym.topics.varying.measurements.problem import DataProblem
from dtsym.topics.varying.measurements.working import StackedData

STACKED_A, STACKED_B = sp.symbols("Abar Bbar")


def stacking_steps(problem: DataProblem, data: StackedData, b: Math) -> Iterable[Step]:
    """`b` is what the right-hand side is called."""
    Y, U = sp.symbols("Y U")
    x = Sample("x", problem.k0)
    is_driven = not data.U.is_zero_matrix
    yield step(
        "Stack the measurements",
        say("Substitute the state equation into each output, until only {} and the inputs are left.", x),
        *_first_outputs(problem, x, is_driven),
        say(
            "Together these read {}, with",
            equals(Y, plus(times(STACKED_A, x), times(STACKED_B, U) if is_driven else 0)),
        ),
        listing(
            equals(Y, data.Y),
            equals(STACKED_A, data.A),
            *([equals(STACKED_B, data.B), equals(U, data.U)] if is_driven else []),
        ),
    )
    if is_driven:
        yield step(
            "Take away the effect of the input",
            say("What is left is due to the state alone, so {}, where", equals(times(STACKED_A, x), b)),
            equals(b, plus(Y, minus(times(STACKED_B, U))), data.fit.b),
        )


def _first_outputs(problem: DataProblem, x: Math, is_driven: bool) -> Iterable[Block]:
    k0 = problem.k0
    matrices = problem.matrices._asdict()

    def at(name: str, n: int) -> Math:
        if matrices[name] is None:
            return 1
        return Sample(name, k0 + n) if matrices[name].has(problem.index) else getattr(names, name)

    def carried(n: int, since: int) -> Math:
        if n > since and not problem.matrices.A.has(problem.index):
            return times(at("C", n), power(at("A", n), n - since))
        return times(at("C", n), *(at("A", j) for j in reversed(range(since, n))))

    for n in range(min(problem.y.rows, 3)):
        forced = [times(carried(n, j + 1), at("B", j), Sample("u", k0 + j)) for j in range(n)]
        direct = [] if problem.matrices.D.is_zero_matrix else [times(at("D", n), Sample("u", k0 + n))]
        yield equals(
            Sample("y", k0 + n), plus(times(carried(n, 0), x), *(forced + direct if is_driven else []))
        )
    if problem.y.rows > 3:
        yield say("The later outputs follow the same pattern.")
