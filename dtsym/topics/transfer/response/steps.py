"""The steps of a response from rest: the transform of the output, and its inverse."""

from collections.abc import Iterable, Iterator

import sympy as sp

from dtsym.algebra.rational import Rational
from dtsym.algebra.transform import grouped_transform
from dtsym.notation.nodes import BigOperator, Math, Sample, Transform, entry_or_grid, equals, listing, times
from dtsym.notation.writer import Writer
from dtsym.result.root_steps import root_values
from dtsym.steps import Step, routine, say, step
from dtsym.topics.transfer.response.problem import DrivenProblem
from dtsym.topics.transfer.response.working import DrivenWorking
from dtsym.topics.transfer.signal_letters import transform_of
from dtsym.topics.transforms.both_sides import right_sided_twin
from dtsym.topics.transforms.inversion_steps import inversion_steps
from dtsym.topics.transforms.transform_writing import written_terms


def transform_steps(
    problem: DrivenProblem,
    working: DrivenWorking,
    writer: Writer,
    label: Sample,
    entry_labels: list[Math],
    closed_form: Math | None,
) -> Iterator[Step]:
    """For the inputs that have a closed form. A single output has its `closed_form`."""
    system, z, name = working.system, working.system.variable, label.name
    u = problem.input_name
    inputs = [[grouped_transform(right_sided_twin(entry)) for entry in row] for row in working.inputs]
    outputs = [
        [working.output_transform(row, column) for column in zip(*inputs, strict=True)]
        for row in working.matrix.rows
    ]

    def shown(rows: list[list[list[Rational]]]) -> Math:
        return entry_or_grid([written_terms(writer, terms, z) for terms in row] for row in rows)

    if problem.kind == "impulse response":
        yield step(
            "The transform of the output",
            say(
                "An impulse has the transform 1, so the impulse response is the inverse transform of {}.",
                system.label,
            ),
            equals(label, Transform("Z", shown(outputs), inverse=True)),
        )
    else:
        yield step(
            "The transform of the output",
            say(
                "With the unspecified inputs at zero, the input has the transform"
                if working.unspecified
                else "The input has the transform"
            ),
            equals(transform_of(u, z), shown(inputs)),
            say("From rest, the transfer function multiplies it."),
            equals(transform_of(name, z), times(system.label, transform_of(u, z)), shown(outputs)),
        )
    if closed_form is None:
        yield from _entry_steps(writer, entry_labels, [terms for row in outputs for terms in row], z)
    elif working.left:
        poles = listing(*(root_values(writer, roots) for roots in writer.ordered(working.left)))
        yield step(
            "The region",
            say("The output converges where both factors do. So the terms for {} are left-sided.", poles),
        )
        yield from inversion_steps(writer, outputs[0][0], name, closed_form, left=working.left)
    elif outputs[0][0]:
        yield from inversion_steps(
            writer,
            outputs[0][0],
            name,
            None if working.start else closed_form,
            left=() if working.start else None,
        )


def _entry_steps(
    writer: Writer, labels: Iterable[Math], transforms: list[list[Rational]], z: sp.Symbol
) -> Iterator[Step]:
    for label, terms in zip(labels, transforms, strict=True):
        assert isinstance(label, Sample)
        yield step(
            f"Entry {label.name.partition('_')[2]}",
            equals(transform_of(label.name, z), written_terms(writer, terms, z)),
            *(inversion_steps(writer, terms, label.name) if terms else [equals(label, 0)]),
        )


def convolution_steps(
    working: DrivenWorking, writer: Writer, label: Sample, j: sp.Symbol, answer: Math, has_impulses: bool
) -> Iterator[Step]:
    """For the unspecified inputs, as a sum over `j`. `has_impulses` speaks of the impulse response."""
    system, k = working.system, writer.index
    h, sources = system.name[0].lower(), list(working.unspecified.values())
    sample = (
        sources[0].xreplace({k: j})
        if len(working.inputs) == 1
        else Sample("x" if writer.notation.step == "u" else "u", j)
    )
    total = BigOperator("sum", times(Sample(h, k - j), sample), j, 0, k)
    yield step(
        "The convolution sum",
        routine(
            say(
                "The input is a sum of shifted impulses, "
                "so the output is the same sum of shifted impulse responses."
            )
        ),
        equals(label, total),
        say("The impulse response {} is the inverse transform of {}.", Sample(h, k), system.label),
    )
    places = [(i, at) for at in working.unspecified for i in range(len(working.outputs))]
    entries = (working.sparse(working.matrix.rows[i][at]) for i, at in places)
    transforms = [[piece for piece in entry.pieces() if piece.top] for entry in entries]
    if not working.matrix.is_single:
        labels = [Sample(f"{h}_{i + 1}{at + 1}", k) for i, at in places]
        yield from _entry_steps(writer, labels, transforms, system.variable)
    elif transforms[0]:
        yield from inversion_steps(writer, transforms[0], h)
    yield step(
        "The output",
        say("Put {} into the sum, leaving out terms that are zero.", Sample(h, k - j)),
        say("An impulse in it picks out a single value of the input.") if has_impulses else None,
        equals(label, answer) if len(sources) == len(working.inputs) else None,
    )
