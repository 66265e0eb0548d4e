"""The derivation of an inverse transform, and its check by long division."""

from collections.abc import Iterator

from dtsym.notation.nodes import Math, Sample, call, equals, listing
from dtsym.notation.writer import Writer
from dtsym.result.root_steps import root_remarks, root_values
from dtsym.steps import Block, Step, say, step
from dtsym.topics.transforms.inverse.problem import InverseProblem
from dtsym.topics.transforms.inverse.working import InverseWorking
from dtsym.topics.transforms.inversion_steps import inversion_steps
from dtsym.topics.transforms.problem import Z, capital
from dtsym.topics.transforms.regions import Ring
from dtsym.topics.transforms.transform_writing import entry_heading, written_terms


def inverse_steps(
    problem: InverseProblem, working: InverseWorking, writer: Writer, entry_labels: list[Math], answer: Math
) -> Iterator[Step]:
    operand, width = problem.operand, len(working.rows[0])
    left = None if working.is_causal else working.sides.left
    if working.poles:
        yield step("The region of convergence", *_side_lines(working, writer))
    elif not working.is_causal and working.region == "causal":
        yield step(
            "An improper function",
            say(
                "{} grows without bound with {}, so no causal sequence has this transform. The right-sided "
                "sequence that does have it starts before index 0.",
                operand.transform_label,
                Z,
            ),
        )
    if not operand.value.is_Matrix:
        yield from inversion_steps(writer, working.terms[0][0], operand.name, answer, left=left)
        return
    for place, (label, terms) in enumerate(zip(entry_labels, working.entry_terms, strict=True)):
        assert isinstance(label, Sample)
        function = equals(call(capital(label.name), Z), written_terms(writer, terms, Z))
        yield step(
            entry_heading(operand.name, place, width)[0],
            None if place else say("A matrix is inverted entry by entry."),
            function,
            *(inversion_steps(writer, terms, label.name, left=left) if terms else [equals(label, 0)]),
        )


def _side_lines(working: InverseWorking, writer: Writer) -> Iterator[Block]:
    poles = dict.fromkeys(working.poles, 1)
    if working.region == "stable":
        yield say("A sequence is stable, or absolutely summable, if its region holds the unit circle.")
    elif not isinstance(working.region, Ring):
        yield say("The region lies inside every pole but zero, so each such pole gives a left-sided term.")
        return
    yield from root_remarks(writer, poles, polar=False)
    for is_left in (False, True):
        side = [roots for roots in writer.ordered(poles) if (roots in working.sides.left) == is_left]
        if not side:
            continue
        place = "beyond the region" if is_left else "between the region and the origin"
        is_one = sum(roots.degree for roots in side) == 1
        subject = (
            f"pole {{}} lies {place}, so its term is"
            if is_one
            else f"poles {{}} lie {place}, so their terms are"
        )
        values = listing(*(root_values(writer, roots) for roots in side))
        yield say(f"The {subject} {'left' if is_left else 'right'}-sided.", values)
