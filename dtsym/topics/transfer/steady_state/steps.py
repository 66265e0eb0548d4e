"""The steps to a steady state: each lasting mode of the input meets a gain."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.precision import mp
from dtsym.algebra.product import Product
from dtsym.algebra.rational import common_denominator
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.algebra.tower import numeric
from dtsym.notation.coefficients import added, written
from dtsym.notation.nodes import Group, Math, call, equals, plus, power, times
from dtsym.notation.root_forms import Shape
from dtsym.notation.significant_digits import SPARE_DIGITS, USUAL_DIGITS, long_decimal
from dtsym.notation.values import at_index
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.transfer.equation_writing import shifted_terms
from dtsym.topics.transfer.frequency.frequency_writing import at_angle
from dtsym.topics.transfer.signal_letters import input_names
from dtsym.topics.transfer.steady_state.working import SteadyWorking

_HIGHEST_SUBSTITUTED = 3


def steady_state_steps(working: SteadyWorking, writer: Writer, label: Math, answer: Math) -> Iterator[Step]:
    z, k = working.system.variable, writer.index
    yield step(
        "What lasts",
        say(
            ("So long as" if working.stable.positives else "Since")
            + " every pole of {} lies inside the unit circle, the system's own modes die away.",
            working.system.label,
        ),
        routine(say("So does any part of the input that decays.")),
        say("An input {} then comes out as {}.", power(z, k), times(working.system.label, power(z, k)))
        if working.lasting
        else say("Nothing is left."),
    )
    if not working.matrix.is_single:
        yield step(
            "The sum", say("Applying this to every mode of every input, and adding,"), equals(label, answer)
        )
        return
    for mode in working.inputs[0][0].modes:
        yield _mode_step(working, writer, mode)


def steady_state_check(working: SteadyWorking, writer: Writer) -> Iterator[Block]:
    """The difference equation of the first output, with the values from index 0 on."""
    letters = working.system.letters
    field, entries = writer.field, working.matrix.rows[0]
    bottom = common_denominator(field, entries)

    def terms(operator: Polynomial, signal: Sequence) -> list[tuple[Element, Element]]:
        return [(operator[n], signal.at(n)) for n in range(operator.degree, -1, -1) if operator[n]]

    def side(pairs: list[tuple[Element, Element]]) -> Math:
        is_apart = len(pairs) > 1 and (
            writer.notation.rounded_forms or any(field.rational(v) is None for _, v in pairs)
        )
        products = (
            times(
                writer.constant(c),
                Group(writer.constant(value)) if is_apart and c != field.one else writer.constant(value),
            )
            for c, value in pairs
        )
        return plus(*products)

    tops = [entry.top_over(bottom) for entry in entries]
    left = terms(bottom.polynomial, working.outputs[0][0])
    right = [pair for top, row in zip(tops, working.inputs, strict=True) for pair in terms(top, row[0])]
    total = writer.constant(sum((c * value for c, value in right), field.zero))
    yield say(
        "Its values, and those of the lasting input, make both sides of the "
        f"{'' if len(working.outputs) == 1 else 'first '}difference equation equal."
    )
    if not working.matrix.is_single:
        yield equals(side(left), side(right), total)
        return
    for operator, name, pairs in (
        (bottom.polynomial, f"{letters.output}_ss", left),
        (tops[0], input_names(letters, 1, writer.notation)[0], right),
    ):
        named = added(shifted_terms(writer, operator, name, sp.S.Zero), writer.notation, positive_first=False)
        yield equals(named, side(pairs), total)


def _mode_step(working: SteadyWorking, writer: Writer, mode: Mode) -> Step:
    roots, form = mode.roots, writer.form(mode.roots)
    shape = form.shapes[0]
    opening = say("The part {} of the input meets the gain", writer.sequence(Sequence(writer.field, [mode])))
    output = Sequence(writer.field, [m for m in working.outputs[0][0].modes if m.roots is roots])
    answer = writer.sequence(output)
    which = form.values.index(shape.root) if shape.root in form.values else 0
    point: Math = written(form.at(roots.root, which), writer.notation)
    if shape.wave:
        point = times(written(shape.base, writer.notation), power(sp.E, sp.I * shape.angle))
    system, gain = working.system, form.at(working.gain(roots), which)
    is_short = system.matrix.modes.degree <= _HIGHEST_SUBSTITUTED and not writer.notation.rounded_forms
    put_in = [at_index(system.formula, system.variable, shape.root)] if is_short and roots.degree <= 2 else []
    if shape.wave and shape.base == Product() and system.matrix.modes.degree <= _HIGHEST_SUBSTITUTED:
        (entry,) = working.matrix.entries
        put_in = [at_angle(writer, entry.top, entry.poles.polynomial, system.variable, shape.angle)]
    polar: list[Math] = []
    if shape.wave and writer.notation.rounded_forms and gain.expr.is_number and gain:
        digits = writer.notation.digits or USUAL_DIGITS
        with mp.workdps(digits + SPARE_DIGITS):
            number = numeric(gain.expr, digits + SPARE_DIGITS)
            size, angle = (long_decimal(part, digits) for part in (abs(number), mp.arg(number)))
        polar = [times(size, power(sp.E, times(angle, sp.I)))]
    value = equals(call(system.name, point), *put_in, written(gain, writer.notation), *polar)
    if mode.amplitude.degree:
        rule = say(
            "With powers of {} in the input, the output has the same form, "
            "and matching coefficients in the difference equation gives",
            writer.index,
        )
    elif shape.wave:
        shifted = writer.in_terms_of(writer.index)
        shifted.phase = True
        answer = (
            equals(shifted.sequence(output), answer)
            if not (writer.phase or writer.notation.rounded_forms)
            else answer
        )
        rule = say("Its modulus scales the amplitude and its argument shifts the phase, which gives")
    else:
        return step(_title(mode, shape), opening, value, say("So this part of the output is {}.", answer))
    return step(_title(mode, shape), opening, value, rule, answer)


def _title(mode: Mode, shape: Shape) -> str:
    if shape.wave:
        return "A sinusoid"
    if not mode.roots.is_one:
        return "A power"
    return "A polynomial" if mode.amplitude.degree else "A constant"
