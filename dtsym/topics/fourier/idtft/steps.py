"""The derivation of a sequence from its spectrum: impulses by sifting, and the rest by partial fractions."""

from collections.abc import Iterator

import sympy as sp

from dtsym.notation.nodes import BigOperator, Math, Sample, call, equals, over, plus, times
from dtsym.result.root_steps import root_remarks, root_values
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.fourier.idtft.problem import SynthesisProblem
from dtsym.topics.fourier.idtft.working import SynthesisWorking
from dtsym.topics.fourier.spectra import turn
from dtsym.topics.transforms.division_check import division_check
from dtsym.topics.transforms.inversion_steps import inversion_steps
from dtsym.topics.transforms.problem import Z, capital
from dtsym.topics.transforms.transform_writing import written_terms

_SIDES = {"inside": "right-sided", "on": "right-sided", "outside": "left-sided"}


def _rational_name(problem: SynthesisProblem, working: SynthesisWorking) -> str:
    return (
        working.writer.names.unused("v", "r").name
        if working.areas or working.halves.modes
        else problem.operand.name
    )


def synthesis_steps(problem: SynthesisProblem, working: SynthesisWorking, answer: Math) -> Iterator[Step]:
    operand, writer, name = problem.operand, working.writer, _rational_name(problem, working)
    n, omega, label = operand.index, operand.omega, Sample(operand.name, operand.index)
    integral = BigOperator("integral", times(operand.label, turn(omega * n)), omega, -sp.pi, sp.pi)
    yield step(
        "The definition",
        routine(say("The sequence is an integral over one period.")),
        equals(label, times(over(1, 2 * sp.pi), integral)),
    )
    if working.areas:
        waves = (times(area / (2 * sp.pi), turn(at * n)) for at, area in working.areas.items())
        yield step(
            "The impulses",
            say("Each impulse picks out the value of {} at its own frequency.", turn(omega * n)),
            equals(plus(*waves), writer.sequence(working.from_impulses, None)),
        )
    if working.terms or not working.areas:
        yield step(
            "Write it in z",
            say(
                f"With {{}}, the {'rest' if working.areas else 'spectrum'} is a z-transform on the circle.",
                equals(Z, turn(omega)),
            ),
            equals(call(capital(name), Z), written_terms(writer, working.terms, Z)),
            *_side_lines(working),
        )
        ending = answer if name == operand.name else None
        yield from inversion_steps(writer, working.terms, name, ending, left=working.left)
    if name != operand.name:
        halves = writer.sequence(working.halves, None)
        reason = "A pole on the circle is integrated as a principal value, which adds {} at every index."
        parts = [Sample(name, n)] * bool(working.terms)
        yield step(
            "The whole sequence",
            say(reason, halves) if working.halves.modes else None,
            equals(label, plus(*parts, writer.sequence(working.from_impulses, None), halves), answer),
        )


def z_step(problem: SynthesisProblem, function: Math) -> Step:
    operand = problem.operand
    return step(
        "Write it in z",
        say(
            "With {}, the spectrum is a z-transform whose region holds the unit circle.",
            equals(Z, turn(operand.omega)),
        ),
        equals(operand.transform_label, function),
    )


def _side_lines(working: SynthesisWorking) -> Iterator[Block]:
    writer = working.writer
    yield from root_remarks(writer, dict.fromkeys(working.poles, 1), polar=False)
    for roots in writer.ordered(working.poles):
        place = working.poles[roots]
        subject = "pole {} lies" if roots.degree == 1 else "poles {} lie"
        yield say(
            f"The {subject} {place} the unit circle, so the term is {_SIDES[place]}.",
            root_values(writer, roots),
        )


def synthesis_check(problem: SynthesisProblem, working: SynthesisWorking) -> Iterator[Block]:
    writer = working.writer
    if working.terms:
        yield from division_check(writer, _rational_name(problem, working), working.terms, working.sided)
        return
    mean = over(plus(*working.areas.values()), 2 * sp.pi)
    yield say("The term at index 0 is the area of one period over {}, and the formula agrees.", 2 * sp.pi)
    yield equals(Sample(problem.operand.name, 0), mean, writer.constant(working.entry.at(0)))
