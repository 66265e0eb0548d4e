"""The steps to a reversal, an even or odd part, an energy and a period, and their checks."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import sympy as sp

from dtsym.algebra.product import Product
from dtsym.algebra.sequence import Sequence
from dtsym.notation.coefficients import Term, added, collected, written
from dtsym.notation.nodes import (
    BigOperator,
    Group,
    Math,
    Relation,
    Sample,
    call,
    equals,
    plus,
    power,
    relation,
    times,
)
from dtsym.notation.writer import Writer
from dtsym.result.definitions import decimal
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.transforms.both_sides import left_tail, sum_over_all, with_one_cut
from dtsym.topics.transforms.measures.working import EnergyWorking, Obstacle, PeriodWorking, copies_for
from dtsym.topics.transforms.operators.problem import OperatorProblem
from dtsym.topics.transforms.transform_writing import terms_table

_REACH = 2
_LONGEST_LISTED = 12


def rearranging_step(
    problem: OperatorProblem, writer: Writer, name: str, moved: Callable[[int, int], Math], answer: Math
) -> Step:
    """`moved` writes x(direction·k + shift)."""
    assert isinstance(answer, Relation)
    k, copies = writer.index, copies_for(problem)
    lines = (
        equals(Sample(name, way * k + n), moved(way, n))
        for _, way, n in copies
        if (way, n) != (1, 0) and len(copies) > 1
    )
    outline = added(
        (Term(Product(w), 1, Sample(name, way * k + n)) for w, way, n in copies), writer.notation, False
    )
    _, way, n = copies[-1]
    return step(
        problem.operation.capitalize(),
        routine(say("Replace {} by {} throughout, in any steps and impulses too.", k, way * k + n), *lines),
        equals(answer.sides[0], outline, answer.sides[1]),
    )


def around(centre: int) -> range:
    return range(centre - _REACH, centre + _REACH + 1)


def energy_steps(working: EnergyWorking, given: Math, label: Math) -> Iterator[Step]:
    writer, k, squares = working.writer, working.writer.index, working.squares
    square, breaks = power(call("abs", given), 2), squares.breaks or [0]
    yield step(
        "Square the terms",
        routine(say("The energy is the sum of the squared sizes of the terms.")),
        equals(square, writer.sequence(with_one_cut(squares), None)),
    )
    if working.lasting:
        end = relation(k, "→", sp.oo if working.lasting[0][1] else -sp.oo)
        yield step(
            "Add them",
            say("The term {} does not die away as {}, so the sum diverges.", working.first_lasting, end),
        )
        return
    if squares.has_start and not squares.eventual_modes and breaks[-1] - breaks[0] <= _LONGEST_LISTED:
        reason = say("There are finitely many.")
        forms = [plus(*(writer.constant(squares.at(n)) for n in range(breaks[0], breaks[-1] + 1)))]
    else:
        reason = say("Sum each range by the rules for geometric series.")
        forms = _by_ranges(writer, with_one_cut(squares))
    total = BigOperator("sum", square, k, -sp.oo, sp.oo)
    yield step("Add them", reason, equals(label, total, *forms, writer.constant(working.total)))


def _by_ranges(writer: Writer, squares: Sequence) -> list[Math]:
    """The sum over each stretch that has one formula, and then the value of each."""
    k, field = writer.index, squares.field
    edges = sorted({*squares.breaks, *(at + 1 for at in squares.impulses)})
    sums, values = list[Math](), list[Math]()
    for first, end in pairwise([None, *edges, None]):
        piece = squares if first is None else squares.switched_on(first)
        piece -= Sequence(field) if end is None else squares.switched_on(end)
        if not piece.is_zero():
            values.append(writer.constant(sum_over_all(piece)))
            modes = left_tail(squares) if first is None else Sequence(field, squares.modes_at(first))
            body = written(
                collected(writer.mode_terms(modes.modes, retimed=True), writer.notation), writer.notation
            )
            total = BigOperator(
                "sum", body, k, -sp.oo if first is None else first, sp.oo if end is None else end - 1
            )
            sums.append(values[-1] if first is not None and end == first + 1 else total)
    return [plus(*sums), plus(*values)]


def energy_check(working: EnergyWorking, given: Math) -> Iterator[Block]:
    writer, squares = working.writer, working.squares
    first = min(squares.breaks, default=0)
    if working.lasting:
        way = 1 if working.lasting[0][1] else -1
        yield say("Further out, the squares still do not tend to zero.")
        edge = max(squares.breaks, default=0) if way > 0 else first
        yield terms_table(writer, [(power(call("abs", given), 2), squares)], around(edge + way * 2 * _REACH))
        return
    if not squares.has_start or squares.eventual_modes:
        last, field = max(squares.breaks, default=0), squares.field
        if field.is_number(working.total) and last - first <= _LONGEST_LISTED:
            yield say(
                "Added one by one, the squares rise towards {}.", decimal(field.approximate(working.total), 6)
            )
            for reach in (3, 10, 40):
                ends = first - reach * (not squares.has_start), last + reach * bool(squares.eventual_modes)
                part = sum(map(squares.at, range(ends[0], ends[1] + 1)), field.zero)
                added_up = BigOperator("sum", power(call("abs", given), 2), writer.index, *ends)
                yield relation(added_up, "≈", decimal(field.approximate(part), 6))
            return
    kept = around(first)
    rest = sum_over_all(squares - Sequence(squares.field, (), [(n, squares.at(n)) for n in kept]))
    yield say(
        "The squares from index {} to {}, and the sum of all the others, give the same.", kept[0], kept[-1]
    )
    yield equals(
        plus(*(writer.constant(squares.at(n)) for n in kept), writer.constant(rest)),
        writer.constant(working.total),
    )


def obstacle_sentence(obstacle: Obstacle, writer: Writer) -> Block:
    if obstacle.cause == "switch":
        return say("Its formula changes at a step or an impulse, and that happens only once.")
    if obstacle.cause == "size":
        return say("The term {} grows or dies away.", writer.as_it_stands(obstacle.term))
    return say("The frequency {} is not a rational multiple of {}.", obstacle.frequency, 2 * sp.pi)


def period_steps(working: PeriodWorking, writer: Writer, label: Math) -> Iterator[Step]:
    if working.obstacle:
        rule = (
            "A periodic sequence is a sum of lasting waves, whose frequencies are rational multiples of {}."
        )
        yield step(
            "Look for a period", routine(say(rule, 2 * sp.pi)), obstacle_sentence(working.obstacle, writer)
        )
        return
    turns = [sp.Rational(turn) for turn in working.turns if turn]
    rule = "Write each frequency as {} times a fraction in lowest terms. The denominator is its period."
    yield step(
        "The period of each wave",
        routine(say("As a sum of waves the sequence is {}.", writer.sequence(working.waves, None))),
        say(rule, 2 * sp.pi) if turns else say("A constant repeats at every step."),
        *(equals(2 * sp.pi * turn, times(2, sp.pi, turn)) for turn in turns),
        say("The whole repeats after the least common multiple of these periods.") if turns[1:] else None,
        equals(label, *[call("lcm", *(turn.q for turn in turns))] * (len(turns) > 1), working.period),
    )


def period_check(working: PeriodWorking, writer: Writer, name: str, x: Sequence) -> Iterator[Block]:
    if working.obstacle:
        yield say("The closed form that was examined has these terms.")
        yield terms_table(writer, [(Sample(name, writer.index), x)], around(min(x.breaks, default=0)))
        return
    size = working.period
    yield say("In {} steps every wave makes a whole number of turns, as it does in no fewer.", size)
    for turn in (sp.Rational(each) for each in working.turns):
        yield equals(times(size, Group(2 * sp.pi * turn)), 2 * sp.pi * turn * size)
