"""The derivation of a z-transform: the pairs and properties used, each term, the sum and the region."""

from collections.abc import Iterable, Iterator
from functools import partial

import sympy as sp

from dtsym.algebra.product import Product, common_factor
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.algebra.transform import mode_transform
from dtsym.notation.coefficients import Term, added, polynomial_terms, written
from dtsym.notation.nodes import (
    BigOperator,
    Group,
    Math,
    Sample,
    Transform,
    call,
    equals,
    listing,
    plus,
    power,
    relation,
    times,
)
from dtsym.notation.writer import Writer
from dtsym.result.root_steps import root_remarks, root_values
from dtsym.steps import Block, Step, say, step
from dtsym.topics.transforms.division_check import division_check
from dtsym.topics.transforms.expansions import halves
from dtsym.topics.transforms.forward.problem import TransformProblem
from dtsym.topics.transforms.forward.table_transforms import TransformedTerm
from dtsym.topics.transforms.forward.working import ForwardWorking, SplitSequence
from dtsym.topics.transforms.pairs import (
    Pair,
    Pairs,
    is_tabulated,
    shows_steps,
    table_of,
    weighted_entries,
    without_phase,
)
from dtsym.topics.transforms.problem import Z, capital
from dtsym.topics.transforms.regions import Ring
from dtsym.topics.transforms.series_check import SHOWN_TERMS, has_transform, series_line, value_at
from dtsym.topics.transforms.transform_writing import (
    entry_heading,
    sided_formula,
    written_powers,
    written_term,
    written_terms,
)


def transform_steps(
    problem: TransformProblem, working: ForwardWorking, writer: Writer, answers: list[Math], ring: Ring | None
) -> Iterator[Step]:
    """`answers` holds the transform of each entry, as it is written."""
    operand, width = problem.operand, len(working.rows[0])
    yield _definition(problem, working)
    for at, (entry, answer) in enumerate(zip(working.entries, answers, strict=True)):
        if operand.is_scalar:
            yield from _entry_steps(writer, operand.name, entry, answer, problem.two_sided, operand.value)
        else:
            title, name = entry_heading(operand.name, at, width)
            yield step(title, *_entry_steps(writer, name, entry, answer, problem.two_sided))
    if ring is not None:
        yield step("The region of convergence", *_region_lines(working, writer, ring))


def _definition(problem: TransformProblem, working: ForwardWorking) -> Step:
    operand, two_sided = problem.operand, problem.two_sided
    k = operand.index
    definition = BigOperator("sum", times(operand.label, power(Z, -k)), k, -sp.oo if two_sided else 0, sp.oo)
    return step(
        "Definition",
        say("The {} transform is the series", "two-sided" if two_sided else "one-sided"),
        equals(operand.transform_label, definition),
        say("The terms before {} do not enter it.", equals(k, 0)) if working.is_cut else None,
        None if operand.is_scalar else say("A matrix is transformed entry by entry."),
        detail=True,
    )


def _entry_steps(
    writer: Writer,
    name: str,
    entry: SplitSequence,
    answer: Math,
    two_sided: bool,
    given: sp.Expr | None = None,
) -> Iterator[Step]:
    sequence, others, label = entry.summed, entry.others, call(capital(name), Z)
    if not sequence.modes and not others:
        yield step(
            "Read off the terms",
            say("Only finitely many terms are not zero, so the series ends."),
            equals(Sample(name, writer.index), writer.as_it_stands(sequence)),
            equals(label, written_powers(writer, sequence.impulses, Z)),
        )
        return
    if sequence.modes or sequence.impulses:
        right, twin = halves(sequence)
        modes = sorted(right.modes, key=lambda mode: mode.origin)
        formulas = [(mode, _mode_formula(writer, mode, two_sided)) for mode in modes]
        impulses = writer.as_it_stands(Sequence(writer.field, (), right.impulses.items()))
        parts = (formula for _, formula in formulas)
        whole = plus(*(other.term for other in others), impulses, *parts, _left_sided(writer, twin))
        restated = [
            say("Written in the functions of the table, the sequence is"),
            equals(Sample(name, writer.index), whole),
        ]
        is_as_given = not any(mode.origin for mode in sequence.modes) and writer.value(whole) == given
        formulas += [(mode, _left_sided(writer, Sequence(writer.field, [mode]))) for mode in twin.modes]
        yield step(
            "Apply the table",
            *_table_lines(writer, right, twin, [] if is_as_given else restated),
            equals(Transform("Z", impulses), written_powers(writer, right.impulses, Z))
            if right.impulses
            else None,
            *(_mode_line(writer, *each) for each in formulas),
        )
    if unknown := [other for other in others if other.entry is None]:
        yield step(
            "Apply the shift rule",
            say("Shifting a sequence multiplies its transform, written with a capital, by a power of {}.", Z),
            None
            if two_sided
            else say("The terms that the shift carries across index 0 are taken out or put in."),
            *(equals(Transform("Z", other.term), other.transform) for other in unknown),
        )
    for other in others:
        if other.entry is not None:
            yield step("Sum the series", *_series_lines(writer, other))
    if len(entry.terms) + len(others) > 1:
        apart = plus(*(other.transform for other in others), written_terms(writer, entry.terms, Z))
        yield step("Add the terms", say("The transform is linear, so"), equals(label, apart, answer))


def transform_check(problem: TransformProblem, working: ForwardWorking, writer: Writer) -> Iterator[Block]:
    operand, k = problem.operand, problem.operand.index
    if working.others:
        other = working.others[0]
        if not has_transform([other.term], writer.value(other.transform), k, problem.two_sided, SHOWN_TERMS):
            raise AssertionError("the transform disagrees with its series")
        yield say(
            "Expanded in powers of {}, the transform of {} has its terms as coefficients.",
            power(Z, -1),
            other.term,
        )
        yield series_line(other.transform, partial(value_at, other.term, k), 0)
        return
    at = next((at for at, entry in enumerate(working.entries) if entry.summed.modes), 0)
    name = operand.name if operand.is_scalar else entry_heading(operand.name, at, len(working.rows[0]))[1]
    yield from division_check(writer, name, working.entries[at].terms, working.entries[at].summed)


def _left_sided(writer: Writer, twin: Sequence) -> Math:
    return sided_formula(writer, twin, [mode.roots for mode in twin.modes])


def _mode_formula(writer: Writer, mode: Mode, two_sided: bool) -> Math:
    """In the time since its onset, as the delay rule needs it."""
    switch = (
        Sample("step", writer.index - mode.origin) if mode.origin or two_sided or shows_steps(writer) else 1
    )
    if mode.origin and mode.roots.degree == 1 and mode.amplitude.degree:
        time = writer.index - mode.origin
        coefficients = [writer.field.product(each) for each in mode.amplitude.coefficients]
        common = common_factor(coefficients)
        envelope = writer.envelope(writer.form(mode.roots).shapes[0], time)
        terms = polynomial_terms([c / common for c in coefficients], Group(time))
        if envelope != 1:
            terms = [Term(each.factor, each.polynomial, envelope) for each in terms]
            return written(
                Term(common, 1, times(added(terms, writer.notation, False), switch)), writer.notation
            )
        apart = (Term(each.factor * common, each.polynomial, switch) for each in terms)
        return added(apart, writer.notation, False)
    timed = without_phase(writer).in_terms_of(writer.index - mode.origin)
    return times(timed.as_it_stands(Sequence(writer.field, [Mode(mode.roots, mode.amplitude)])), switch)


def _table_lines(writer: Writer, right: Sequence, twin: Sequence, restated: list[Block]) -> Iterator[Block]:
    pairs, k = Pairs(writer, writer.index, Z), writer.index
    modes = [*right.modes, *twin.modes]
    yield from root_remarks(writer, {mode.roots: 1 for mode in modes if _needs_introducing(writer, mode)})
    yield from restated
    impulses = [pairs.impulse(delayed=list(right.impulses) != [0])] if right.impulses else []
    listed = [
        (pair, side is twin)
        for side in (right, twin)
        for mode in side.modes
        for pair in _pairs_for(writer, pairs, mode)
    ]
    if twin.modes:
        yield say("A term that faces left has minus the transform of the same formula facing right.")
        yield pairs.sided_table([*((pair, None) for pair in impulses), *listed])
    else:
        table = table_of([*impulses, *(pairs.causal(pair) for pair, _ in listed)])
        is_one = len(table.rows) == 1
        yield (
            say(f"We use {'this pair' if is_one else 'these pairs'}.")
            if shows_steps(writer)
            else say(f"{'This pair holds' if is_one else 'These pairs hold'} for {{}}.", relation(k, "≥", 0))
        )
        yield table
    if any(mode.amplitude.degree > (2 if mode.roots.degree == 1 else 0) for mode in modes):
        yield say("Each further factor {} acts on the transform as {} times the derivative.", k, -Z)
    if any(mode.origin for mode in modes):
        yield say("A delay of {} steps multiplies the transform by {}.", pairs.m, power(Z, -pairs.m))
    if any(mode.origin and mode.roots.degree == 2 and is_tabulated(writer, mode.roots) for mode in modes):
        yield say("The formula for a sum of angles splits a delayed sinusoid into a cosine and a sine.")


def _needs_introducing(writer: Writer, mode: Mode) -> bool:
    return (
        not is_tabulated(writer, mode.roots) or writer.form(mode.roots).shapes[0].angle in writer.names.angles
    )


def _mode_line(writer: Writer, mode: Mode, formula: Math) -> Math:
    transform = written_term(writer, mode_transform(writer.field, mode), Z)
    is_one_entry = mode.roots.degree == 1 and sum(map(bool, mode.amplitude.coefficients)) == 1
    if is_one_entry or not is_tabulated(writer, mode.roots):
        return equals(Transform("Z", formula), transform)
    entries = times(power(Z, -mode.origin), weighted_entries(writer, mode, Z))
    is_plain = not mode.origin and (entries == transform or writer.value(entries) == writer.value(transform))
    return equals(Transform("Z", formula), *([] if is_plain else [entries]), transform)


def _pairs_for(writer: Writer, pairs: Pairs, mode: Mode) -> Iterator[Pair]:
    for shape in writer.form(mode.roots).shapes:
        degrees = [
            n
            for n in range(mode.amplitude.degree + 1)
            if mode.amplitude[n] and shape.coefficient(mode.amplitude[n])
        ]
        if shape.wave and degrees:
            yield pairs.wave(shape.wave, damped=shape.base != Product())
        elif not shape.wave:
            yield from (pairs.ramp(min(n, 2), 1 if mode.roots.is_one else pairs.p) for n in degrees)


def _series_lines(writer: Writer, other: TransformedTerm) -> Iterator[Block]:
    assert other.entry is not None
    entry, k, p = other.entry, writer.index, Pairs(writer, writer.index, Z).p
    yield say(f"From {entry.reason}, for any constant {{}},", p)
    yield equals(
        BigOperator("sum", times(p**k * entry.weight, power(Z, -k)), k, entry.first, sp.oo),
        entry.transform(p),
    )
    yield from other.properties
    yield say("Therefore")
    yield equals(Transform("Z", other.term), other.transform)


def _bounded_by(writer: Writer, subject: str, side: str, poles: Iterable[Roots]) -> Block:
    ordered = writer.ordered(poles)
    noun = "pole" if sum(roots.degree for roots in ordered) == 1 else "poles"
    return say(
        f"{subject} converges {side} its {noun} {{}}.",
        listing(*(root_values(writer, roots) for roots in ordered)),
    )


def _region_lines(working: ForwardWorking, writer: Writer, ring: Ring) -> Iterator[Block]:
    right, left = working.right_poles, working.left_poles
    if right:
        yield _bounded_by(writer, "The right-sided part" if left else "The series", "outside", right)
        pairs = [roots for roots in right if roots.degree == 2 and is_tabulated(writer, roots)]
        yield from root_remarks(
            writer, {r: 1 for r in pairs if writer.form(r).shapes[0].angle not in writer.names.angles}
        )
    if left:
        yield _bounded_by(writer, "The left-sided part" if right else "The series", "inside", left)
    if working.others:
        yield say("Each series that was summed converges outside its last singular point.")
    elif not right and not left:
        yield say("The sequence has finitely many terms, so the sum exists wherever its powers of {} do.", Z)
    region = working.region_formula(ring)
    yield (
        say("The region is the whole plane.") if region is None else say("The region is {}.", listing(region))
    )
