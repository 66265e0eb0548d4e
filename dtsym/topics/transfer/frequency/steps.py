"""The steps to a frequency response, its magnitude and its phase."""

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from dtsym.notation.coefficients import added
from dtsym.notation.nodes import Alias, Group, Math, call, equals, listing, over, plus, power, times
from dtsym.notation.polar import square_root
from dtsym.notation.values import at_index
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.transfer.frequency.frequency_writing import (
    amplitude,
    amplitude_and_delay,
    amplitude_series,
    complex_number,
    exponentials,
    on_unit_circle,
    polar_labels,
    pure_delay,
    series_terms,
    squared_modulus,
    wave_series,
)
from dtsym.topics.transfer.frequency.group_delay import group_delay
from dtsym.topics.transfer.frequency.linear_phase import LinearPhase
from dtsym.topics.transfer.frequency.working import (
    CirclePoint,
    FrequencyWorking,
    conjugate,
    wave_coefficients,
)


def curve_steps(working: FrequencyWorking, writer: Writer, label: Math, answer: Math) -> Iterator[Step]:
    omega = working.omega
    top, bottom = writer.names.unused("N", "P"), writer.names.unused("D", "Q")
    real, imaginary = wave_coefficients(writer.field, working.top, working.bottom)
    waves = "cosines" if working.is_real else "sinusoids"
    yield step("On the unit circle", _opening(working), equals(label, answer))
    yield step(
        "Magnitude",
        say("Call the numerator {} and the denominator {}.", top, bottom),
        routine(
            say(
                "Multiplying each by its conjugate gives its squared modulus, "
                f"in which the exponentials pair up into {waves}."
            )
        ),
        listing(
            *(
                equals(power(call("abs", name), 2), squared_modulus(writer, omega, p))
                for name, p in ((top, working.top), (bottom, working.bottom))
            )
        ),
    )
    product = times(top, call("conjugate", bottom))
    terms = list(series_terms(writer, omega, imaginary))
    if len(terms) > 1:
        sign = -1 if terms[0].factor.number < 0 else 1
        turned = times(
            sign, sp.I, Group(wave_series(writer, omega, [-c if sign < 0 else c for c in imaginary]))
        )
    else:
        turned = added([replace(term, basis=times(sp.I, term.basis)) for term in terms], writer.notation)
    yield step(
        "Phase",
        say(
            "Multiplying above and below by {} makes the denominator real and positive, "
            "so the phase is that of",
            call("conjugate", bottom),
        ),
        equals(product, plus(wave_series(writer, omega, real), turned)),
    )
    if omega.is_Symbol and working.top:
        z, name = working.system.variable, working.system.name
        slope = call("re", times(-1, over(times(z, call(f"{name}'", z)), working.system.label)))
        yield step(
            "Group delay",
            say("It is minus the slope of the phase. At {} that is", equals(z, power(sp.E, sp.I * omega))),
            equals(
                call(writer.names.unused("tau", "tau_g").name, omega), slope, group_delay(working, writer)
            ),
        )


def linear_phase_steps(
    working: FrequencyWorking, fir: LinearPhase, writer: Writer, label: Math
) -> Iterator[Step]:
    omega, delay = working.omega, pure_delay(fir, working.omega)
    yield step("On the unit circle", _opening(working), equals(label, on_unit_circle(working, writer)))
    size, series = amplitude(fir, writer, omega), amplitude_series(fir, writer, omega)
    if len(fir.taps) > 1:
        centred = ((fir.field.product(tap), fir.centre - fir.first - at) for at, tap in enumerate(fir.taps))
        symmetry, wave = ("symmetric", "cosines") if fir.is_even else ("antisymmetric", "sines")
        yield step(
            "Linear phase",
            say(f"The coefficients are {symmetry} about the delay {{}}.", fir.centre),
            routine(say(f"Take that delay out, and the exponentials pair up into {wave}."))
            if size == series
            else routine(say("Take that delay out, and add up the geometric series that is left.")),
            equals(
                label,
                times(Group(exponentials(writer, omega, centred)), delay),
                amplitude_and_delay(fir, writer, omega),
            ),
        )
    turn = "The phase is that of the delay" + ("" if fir.is_even else ", advanced by a right angle")
    if fir.sign > 0:
        finding = say(f"The amplitude {{}} is never negative, so it is the magnitude. {turn}.", size)
    else:
        finding = say(
            f"The magnitude is the modulus of the real amplitude {{}}. {turn}, "
            "with half a turn more wherever the amplitude is negative.",
            size,
        )
    yield step("Magnitude and phase", finding, routine(say("It is given up to whole turns.")))


def curve_check(working: FrequencyWorking, writer: Writer, magnitude: Math) -> Iterator[Block]:
    """At the ends of the band z is 1 or -1."""
    field, system = writer.field, working.system
    fir, omega = working.linear_phase, working.omega
    is_quotient = fir and amplitude(fir, writer, omega) != amplitude_series(fir, writer, omega)
    lines: list[Math] = []
    for angle, point in ((sp.S.Zero, 1), (sp.pi, -1)):
        if bottom := working.bottom(field(point)):
            value = working.top(field(point)) / bottom
            found = [equals(call(system.name, point), writer.constant(value))]
            if working.omega.is_Symbol and field.is_number(value) and (angle or not is_quotient):
                size = (
                    writer.constant(value * field.sign(value))
                    if field.is_real(value)
                    else square_root(field, value * conjugate(field, value))
                )
                found.append(equals(at_index(magnitude, working.omega, angle), size))
            elif omega.is_Symbol and not working.is_real:
                size = call("sqrt", writer.constant(value * conjugate(field, value)))
                found = [
                    equals(call("abs", call(system.name, point)), call("abs", writer.constant(value)), size)
                ]
            lines.append(listing(*found))
    yield say(
        "At the frequencies 0 and {}, where {} is 1 and {}, the magnitude is the modulus of {} itself.",
        sp.pi,
        system.variable,
        -1,
        system.label,
    )
    yield from lines or [say("Both are infinite, since there is a pole at each.")]


def value_check(
    working: FrequencyWorking, point: CirclePoint, writer: Writer, label: Math
) -> Iterator[Block]:
    own = writer.in_terms_of(writer.index, working.field)
    above, below = (squared_modulus(own, working.omega, side) for side in (working.top, working.bottom))
    square = writer.constant(point.real * point.real + point.imaginary * point.imaginary)
    yield say("Multiplying by the conjugate gives the square of the magnitude, in real terms.")
    yield equals(power(call("abs", label), 2), over(above, below), square)


def value_steps(
    working: FrequencyWorking, point: CirclePoint, writer: Writer, label: Math, answer: Math
) -> Iterator[Step]:
    top, bottom = complex_number(writer, *point.top), complex_number(writer, *point.bottom)
    # An alias keeps rounding from working out the quotient.
    quotient = over(top, Alias(bottom, bottom) if point.bottom[1] else bottom)
    real, imaginary = writer.constant(point.real), writer.constant(point.imaginary)
    yield step(
        "On the unit circle",
        _opening(working),
        routine(say("Write each exponential by Euler's formula, and make the denominator real.")),
        equals(label, on_unit_circle(working, writer), quotient, answer),
    )
    size, angle = polar_labels(label)
    is_on_axis = not (point.real and point.imaginary)
    root = call("sqrt", plus(power(real, 2), power(imaginary, 2)))
    yield step(
        "Magnitude and phase",
        say("These are the polar coordinates of that number."),
        *(
            [listing(*map(equals, (size, angle), point.polar))]
            if is_on_axis
            else [
                equals(size, root, point.polar[0]),
                equals(angle, call("atan2", imaginary, real), point.polar[1]),
            ]
        ),
    )


def _opening(working: FrequencyWorking) -> Block:
    return say(
        "The frequency response is the transfer function on the unit circle, at {}.",
        equals(working.system.variable, power(sp.E, sp.I * working.omega)),
    )
