"""The step that finds poles, zeros or hidden modes."""

from collections.abc import Iterator

import sympy as sp

from dtsym.models.transfer_matrix import TransferMatrix
from dtsym.notation.names import A, B, C, D, I
from dtsym.notation.nodes import Group, Math, equals, grid, listing, minus, plus, times
from dtsym.notation.quotients import (
    expanded_and_factored,
    in_positive_powers,
    is_in_delays,
    spread,
    written_fraction,
)
from dtsym.notation.writer import Writer
from dtsym.result.root_steps import root_remarks, roots_sentence
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.stability.roots.problem import RootKind
from dtsym.topics.stability.roots.working import Eigenvalues, InvariantZeros, RootSource, TransferRoots


def root_list_step(source: RootSource, writer: Writer) -> Step:
    factors, found = source.roots.factors, list[Block]()
    if factors:
        found = [
            roots_sentence(writer, factors, source.kind),
            *root_remarks(writer, factors, source.kind == "pole"),
        ]
    return step(f"{source.kind.capitalize()}s", *_origin(source, writer), *found)


def rootless_check(source: RootSource, writer: Writer) -> Iterator[Block]:
    assert isinstance(source, TransferRoots | InvariantZeros)
    matrix = source.system.matrix if isinstance(source, TransferRoots) else source.formula.matrix
    entry, z = matrix.entries[0], source.variable
    fraction = written_fraction(in_positive_powers(writer), entry.top, entry.poles, z)
    subject = "the transfer function" if matrix.is_single else "the first entry"
    yield say(f"Multiplying {subject} by its denominator gives its numerator back.")
    yield equals(
        times(Group(fraction), spread(writer, entry.poles.polynomial, z)), spread(writer, entry.top, z)
    )


def _origin(source: RootSource, writer: Writer) -> Iterator[Block]:
    if isinstance(source, Eigenvalues):
        return _eigenvalues(source, writer)
    if isinstance(source, InvariantZeros):
        return _invariant_zeros(source, writer)
    assert isinstance(source, TransferRoots)
    return _transfer_roots(source, writer)


def _factoring(source: RootSource, writer: Writer) -> Math:
    expanded = spread(writer, source.polynomial, source.variable)
    factored = times(
        writer.constant(source.polynomial.leading), writer.factors(source.roots.factors, source.variable)
    )
    return equals(expanded, *([factored] if sum(source.roots.factors.values()) > 1 else []), 0)


def _transfer_roots(source: TransferRoots, writer: Writer) -> Iterator[Block]:
    matrix, label, z = source.system.matrix, source.system.label, source.variable
    if source.kind == "hidden mode":
        yield say("All the modes of the system are the roots of its characteristic polynomial,")
        expanded, factored = expanded_and_factored(writer, matrix.modes, z)
        yield equals(expanded, factored) if expanded != factored else expanded
        yield routine(say("Those that are not poles of {} are hidden.", label))
        return
    side = "denominator" if source.kind == "pole" else "numerator"
    if not source.system.has_input:
        yield routine(say("The poles are the roots of the characteristic polynomial."))
    elif matrix.is_single:
        if is_in_delays(writer, z) and matrix.poles.degree:
            (stated,) = (
                [source.system.lowest(matrix.entries)] if matrix.hidden.degree else source.system.stated()
            )
            positive = written_fraction(in_positive_powers(writer), stated.tops[0], stated.bottom, z)
            yield say("In positive powers of {}, which show any roots at 0,", z)
            yield equals(label, positive)
        if not source.roots.degree:
            yield say(f"The {side} is constant.")
        yield routine(say(f"The {source.kind}s are the roots of the {side}."))
    else:
        yield from _by_minors(writer, matrix, label, z, source.kind)
    if source.roots.degree:
        yield _factoring(source, writer)


def _by_minors(
    writer: Writer, matrix: TransferMatrix, label: Math, z: sp.Symbol, kind: RootKind
) -> Iterator[Block]:
    for order, minors in enumerate(matrix.minors[1:], 2):
        yield say(
            f"The non-zero minors of order {order} are"
            if len(minors) > 1
            else f"The non-zero minor of order {order} is"
        )
        yield listing(*(written_fraction(writer, minor.top, minor.poles, z, "zero-pole") for minor in minors))
    yield say(
        "The poles are the roots of the least common denominator of all the minors of {}, "
        "its entries included.",
        label,
    )
    if kind == "zero":
        yield writer.factors(matrix.poles.factors, z)
        yield say(
            "Write each of the largest minors over this. "
            "The zeros are the roots that the numerators then share."
        )


def _eigenvalues(source: Eigenvalues, writer: Writer) -> Iterator[Block]:
    yield say("The poles are the eigenvalues of {}.", A)
    yield routine(say("They are the roots of its characteristic polynomial."))
    yield source.formula.determinant_line(writer)


def _invariant_zeros(source: InvariantZeros, writer: Writer) -> Iterator[Block]:
    pencil = plus(times(source.variable, I), minus(A))
    yield say("The zeros are the values of {} at which the system matrix loses rank:", source.variable)
    yield grid([[pencil, -B], [C, D]])
    if source.formula.matrix.is_single:
        yield routine(
            say("Its determinant is the numerator of the transfer function, before anything cancels.")
        )
    else:
        yield say("That happens at the roots of the greatest common divisor of its largest non-zero minors,")
    yield (
        _factoring(source, writer)
        if source.roots.degree
        else writer.polynomial(source.polynomial, source.variable)
    )
