"""The steps from a difference equation to its transfer function."""

from collections.abc import Iterator

from dtsym.models.transfer_model import Stated
from dtsym.notation.nodes import Math, Sample, entry_or_grid, equals, over, plus, power, times
from dtsym.notation.quotients import is_in_delays, spread, written_fraction
from dtsym.notation.writer import Writer
from dtsym.steps import Step, routine, say, step
from dtsym.topics.transfer.equation_writing import shift_rule, transformed_equation
from dtsym.topics.transfer.from_equation.problem import EquationTransferProblem
from dtsym.topics.transfer.signal_letters import transform_of


def quotient_steps(
    problem: EquationTransferProblem, row: Stated, writer: Writer, label: Math
) -> Iterator[Step]:
    z = problem.variable
    delay = row.bottom.degree if is_in_delays(writer, z) else 0
    quotients = entry_or_grid([[written_fraction(writer, top, row.bottom, z) for top in row.tops]])
    if writer.notation.letter(z.name) == "q":
        left, *right = (
            times(spread(writer, operator, z, delay), Sample(name, problem.index))
            for operator, name in zip((row.bottom, *row.tops), (problem.output, *problem.inputs), strict=True)
        )
        yield step(
            "The pulse-transfer operator",
            routine(
                say(
                    "Collect the shifts of each sequence as a polynomial in {}.", power(z, -1) if delay else z
                )
            ),
            equals(left, plus(*right)),
            say("Divide by the polynomial of the output."),
            equals(label, quotients),
        )
        return
    yield step(
        "The transform",
        routine(
            say("A transfer function describes the system from rest, where each shift is a power of {}:", z),
            shift_rule(writer, problem.output, problem.index, z, is_delay=problem.lag > 0),
        ),
        say("Transform both sides, multiply by {} and collect terms.", power(z, problem.lag - delay))
        if problem.lag != delay
        else say("Transform both sides and collect terms."),
        transformed_equation(writer, row, problem.output, list(problem.inputs), z, delay),
    )
    ratios = [over(transform_of(problem.output, z), transform_of(name, z)) for name in problem.inputs]
    yield step(
        "The quotient",
        say(
            "Divide the output by the input."
            if len(ratios) == 1
            else "Divide the output by each input in turn, with the others at zero."
        ),
        equals(label, entry_or_grid([ratios]), quotients),
    )
