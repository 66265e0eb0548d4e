"""From equations to their characteristic polynomial."""

from collections.abc import Iterator

from dtsym.notation.nodes import Math, Sample, call, equals, grid, power
from dtsym.notation.quotients import spread
from dtsym.notation.writer import Writer
from dtsym.steps import Step, routine, say, step
from dtsym.topics.stability.characteristic.problem import CharacteristicProblem
from dtsym.topics.stability.characteristic.working import CharacteristicWorking


def characteristic_steps(
    problem: CharacteristicProblem, working: CharacteristicWorking, writer: Writer, label: Math, answer: Math
) -> Iterator[Step]:
    z, k, title = problem.variable, problem.index, "The characteristic equation"
    if k is None:
        if not problem.operators[0].is_polynomial(z) or problem.equations[0].right != 0:
            yield step(
                title,
                say("Bring every term to the left and clear any fractions. That leaves the roots of"),
                equals(label, answer),
            )
    elif len(problem.unknowns) == 1:
        trial = equals(Sample(problem.unknowns[0], k), power(z, k))
        yield step(
            title,
            routine(say("With no input, each shift multiplies a power of {} by {}.", z, z)),
            say("So {} is a solution when {} is a root of", trial, z),
            equals(label, answer),
        )
    else:
        operators = grid([spread(writer, entry, z) for entry in row] for row in working.rows)
        yield step(
            title,
            say("Try a constant times {} for each unknown.", power(z, k)),
            routine(say("Each equation becomes a row of linear conditions on those constants.")),
            say("They have a solution other than zero when their determinant vanishes."),
            equals(label, call("det", operators), answer),
        )
