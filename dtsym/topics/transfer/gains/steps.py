"""The steps to a factored form and to a DC gain."""

from collections.abc import Iterator

from dtsym.models.transfer_model import TransferModel
from dtsym.notation.nodes import Group, Math, entry_or_grid, equals, over, plus, power, times
from dtsym.notation.quotients import delay_factors, is_in_delays, spread
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.transfer.gains.working import Quotients
from dtsym.topics.transfer.signal_letters import index_for


def factored_form_steps(system: TransferModel, writer: Writer) -> Iterator[Step]:
    z, matrix = system.variable, system.matrix
    lines = []
    for entry in (entry for entry in matrix.entries if entry.top):
        for side, factors in ((entry.top, entry.zeros()), (entry.poles.polynomial, entry.poles)):
            if is_in_delays(writer, z):
                expanded, product = (
                    spread(writer, side, z, side.degree),
                    delay_factors(writer, factors.factors, z),
                )
            else:
                expanded, product = writer.polynomial(side, z), writer.factors(factors.factors, z)
            factored = times(writer.constant(side.leading), product)
            if expanded != factored:
                lines.append(equals(expanded, factored))
    yield step(
        "Factors",
        routine(say("Scale the denominator to start with 1, and take the gain out of the numerator.")),
        say("Factor both." if lines else "Neither has simpler factors."),
        *dict.fromkeys(lines),
    )


def dc_gain_steps(
    system: TransferModel, at_one: Quotients, writer: Writer, label: Math, answer: Math
) -> Iterator[Step]:
    quotients = entry_or_grid([over(*map(writer.constant, pair)) for pair in row] for row in at_one)
    yield step(
        "The gain for a constant input",
        routine(
            say(
                "A constant is a multiple of {} with {}, so a stable system multiplies it by {}.",
                power(system.variable, index_for(system)),
                equals(system.variable, 1),
                label,
            )
        ),
        say("At {} each polynomial is the sum of its coefficients.", equals(system.variable, 1)),
        equals(label, quotients, answer),
    )


def constant_input_check(system: TransferModel, at_one: Quotients, writer: Writer) -> Iterator[Block]:
    entry, (top, bottom) = system.matrix.entries[0], at_one[0][0]
    gain = writer.constant(top / bottom)
    left, right = (
        plus(*(writer.constant(c) for c in side.coefficients)) for side in (entry.poles.polynomial, entry.top)
    )
    which = "" if system.matrix.is_single else " of the first entry"
    yield say(
        f"The constant input 1 and the constant output {{}} satisfy the difference equation{which}.", gain
    )
    yield equals(times(left, Group(gain)), right, writer.constant(top))
