"""The steps from a transfer function to its difference equation."""

from collections.abc import Iterator

from dtsym.models.state_equations import relettered
from dtsym.models.state_model import StateModel
from dtsym.notation.nodes import equals, power, times
from dtsym.notation.writer import Writer
from dtsym.steps import Step, routine, say, step
from dtsym.topics.transfer.equation.working import DifferenceEquationWorking
from dtsym.topics.transfer.equation_writing import shift_rule, transformed_equation
from dtsym.topics.transfer.signal_letters import transform_of


def cross_multiplying_steps(working: DifferenceEquationWorking, writer: Writer) -> Iterator[Step]:
    transfer, z = working.transfer, working.transfer.variable
    if isinstance(working.system, StateModel):
        yield from relettered(
            tuple(working.system.adjugate_formula.steps(writer, transfer.label)), working.system.lettering
        )
    y, u = transform_of(transfer.letters.output, z), transform_of(working.inputs[0].split("_")[0], z)
    yield step(
        "Cross-multiplying",
        say("Since {}, clearing the denominator gives", equals(y, times(transfer.label, u))),
        *(
            transformed_equation(writer, row, name, working.inputs, z, delay)
            for row, name, delay in zip(working.rows, working.outputs, working.delays, strict=True)
        ),
    )
    is_delay = working.is_in_delays
    yield step(
        "Back to sequences",
        say(
            f"From rest, each power of {{}} stands for a {'delay' if is_delay else 'shift'}.",
            power(z, -1) if is_delay else z,
        ),
        routine(
            shift_rule(writer, transfer.letters.output, working.index, z, is_delay),
            say("Reading every term in this way gives the equation."),
        ),
    )
