"""Writes a sequence by its delayed parts, and derives a convolution of such parts."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.sequence import Sequence
from dtsym.notation.coefficients import Term, added
from dtsym.notation.nodes import BigOperator, Math, Sample, equals, listing, plus, relation, times
from dtsym.notation.writer import Writer
from dtsym.steps import Step, routine, say, step
from dtsym.topics.transforms.both_sides import right_tail
from dtsym.topics.transforms.convolution.problem import ConvolutionProblem
from dtsym.topics.transforms.delayed.working import Parts
from dtsym.topics.transforms.transform_writing import counter_for


def written_parts(writer: Writer, parts: Parts) -> Math:
    return plus(*(_written_part(writer.in_terms_of(writer.index - d), x) for d, x in parts.items()))


def _written_part(writer: Writer, part: Sequence) -> Math:
    """With a^n for a^N·a^(n - N)."""
    if part.has_start and len(part.modes) == 1 and not part.impulses:
        body = writer.value(writer.as_it_stands(right_tail(part)))
        if sp.count_ops(joined := sp.powsimp(body, combine="exp")) < sp.count_ops(body) - 1:
            return times(joined, Sample("step", writer.index - part.breaks[0]))
    return writer.as_it_stands(part, two_sided=True)


def convolution_steps(
    problem: ConvolutionProblem,
    writer: Writer,
    factors: list[Parts],
    pairs: list[tuple[Sequence, Sequence, sp.Expr, Sequence]],
    label: Sample,
    answer: Math,
) -> Iterator[Step]:
    """Each of `pairs` holds a part of each factor, the sum of their delays, and their convolution."""
    splits = [
        equals(operand.label, form)
        for operand, parts in zip(problem.operands, factors, strict=True)
        if writer.value(form := written_parts(writer, parts)) != operand.value
    ]
    if splits:
        yield step("Split the sequences by their delays", *splits)
    distinct: list[tuple[Sequence, Sequence, Sequence]] = []
    copies = []
    for x, y, delay, part in (pair for pair in pairs if not pair[3].is_zero()):
        ratios = (_ratio(part, known) for _, _, known in distinct)
        at, ratio = next(((at, r) for at, r in enumerate(ratios) if r), (len(distinct), writer.field.one))
        distinct += [(x, y, part)] * (at == len(distinct))
        copies.append((at, ratio, delay))
    names = [
        each.name for each in writer.names.numbered(len(distinct), *(c for c in "wvp" if c != label.name))
    ]
    k, m = writer.index, counter_for(writer)
    yield step(
        "Convolve the parts",
        routine(say("Convolution is linear and delays add, so we first leave the delays out.")),
        *(_part_sum(writer, Sample(name, k), m, *each) for name, each in zip(names, distinct, strict=True)),
    )
    terms = (
        Term(writer.field.product(ratio), 1, Sample(names[at], k - delay)) for at, ratio, delay in copies
    )
    yield step("Put the delays back", equals(label, added(terms, writer.notation, False), answer))


def _ratio(x: Sequence, known: Sequence) -> Element | None:
    """The constant that turns `known` into x, if there is one."""
    at = known.first_nonzero(min(known.breaks, default=0) - 1)
    ratio = None if at is None else x.at(at) / known.at(at)
    return ratio if ratio is not None and (x - known.scaled(ratio)).is_zero() else None


def _part_sum(writer: Writer, label: Math, m: sp.Symbol, x: Sequence, y: Sequence, part: Sequence) -> Math:
    k, pair = writer.index, ((x, m), (y, writer.index - m))
    if not all(each.has_start and len(each.breaks) == 1 and not each.impulses for each in (x, y)):
        body = times(*(writer.in_terms_of(time).sequence(each, None) for each, time in pair))
        return equals(label, BigOperator("sum", body, m, -sp.oo, sp.oo), writer.sequence(part, None))
    body = times(*(writer.in_terms_of(time).as_it_stands(right_tail(each)) for each, time in pair))
    (low,), (high,) = x.breaks, y.breaks
    line = equals(label, BigOperator("sum", body, m, low, k - high), writer.sequence(part, low + high))
    return listing(line, relation(k, "≥", low + high))
