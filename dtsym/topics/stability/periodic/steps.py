"""The monodromy matrix, and then the usual steps in its letters."""

from collections.abc import Iterator

from dtsym.models.state_equations import relettered
from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.names import A
from dtsym.notation.nodes import ELLIPSIS, Group, Math, Power, Sample, equals, times
from dtsym.notation.writer import Writer
from dtsym.steps import Step, say, step
from dtsym.topics.stability.periodic.problem import MonodromyProblem
from dtsym.topics.stability.steps import stability_steps
from dtsym.topics.stability.working import StabilityWorking

_MOST_FACTORS_SHOWN = 4


def periodic_steps(problem: MonodromyProblem, working: StabilityWorking, writer: Writer) -> Iterator[Step]:
    factors, period = problem.cycle, len(problem.cycle)
    if period == 1:
        yield from stability_steps(problem, working, writer)
        return
    M, m = writer.names.unused("M", "P"), writer.names.unused("m", "l")
    labels: list[Math] = [Sample("A", n) for n in reversed(range(period))]
    is_short = period <= _MOST_FACTORS_SHOWN
    values = times(*(Group(A[0]) if A.rows == 1 else A for A in reversed(factors)))
    products = [times(*labels), values] if is_short else [times(labels[0], ELLIPSIS, *labels[-2:])]
    yield step(
        "The monodromy matrix",
        say(f"The matrix repeats every {period} steps, and one period multiplies the state by"),
        equals(M, *products, scalar_or_matrix(problem.system.written.A)),
        say(
            "So {}. The states in between are fixed matrices times these, and decay or grow with them.",
            equals(Sample("x", period * m), times(Power(M, m), Sample("x", 0))),
        ),
    )
    yield from relettered(tuple(stability_steps(problem, working, writer)), ((writer.index, m), (A, M)))
