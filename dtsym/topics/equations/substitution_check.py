"""The closing check of a solution, by substitution if its terms hold letters and so fill no table."""

from collections.abc import Iterator
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import replaced
from dtsym.algebra.product import Product
from dtsym.algebra.tower import numeric
from dtsym.notation.coefficients import Term, added, written
from dtsym.notation.combs import comb
from dtsym.notation.nodes import Cases, Grid, Group, Math, Sample, Terms, equals, listing, plus, times
from dtsym.notation.values import at_index, length_of, value_of
from dtsym.notation.writer import Basis, Writer
from dtsym.result import SequenceResult
from dtsym.result.open_terms import FreeMode
from dtsym.steps import Block, say
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.symbolic.substitution import term_at
from dtsym.topics.equations.operator_system import OperatorSystem

_DIGITS = 30
_LONGEST_FILLED = 60
_LONGEST_EXPANSION = 12


def basis_value(writer: Writer, basis: Basis, time: sp.Expr) -> sp.Expr:
    """A basis function at one index. Named roots keep their names, and angles do not."""
    value = value_of(writer.function(basis, time))
    value = replaced(value, writer.names.angles)
    if value.is_Rational:
        return value
    is_short = value.is_number and time.is_number and abs(time) <= _LONGEST_EXPANSION
    return sp.expand_mul(sp.expand_multinomial(sp.expand_trig(value))) if is_short else value


def has_terms(result: SequenceResult, formula: Any) -> bool:
    """Whether the formula has the terms of the result's parts, for a sample of each letter."""
    start, entries = result.start or 0, as_matrix(formula)
    count = 3 + len(result.open_terms) + sum(mode.order for entry in result.entries for mode in entry.modes)
    edges = {start, *(at for entry in result.entries for at in entry.breaks if at > start)}
    for time in sorted({edge + n for edge in edges for n in range(count)}):
        true = sp.ImmutableMatrix([result.writer.field.expr(entry.at(time)) for entry in result.entries])
        true = sum((term.at(result.writer, time) for term in result.open_terms), true)
        for given, term in zip(entries, true, strict=True):
            theirs, ours = _sampled(term_at(given, {result.index: result.origin + time})), _sampled(term)
            if abs(theirs - ours) > (1 + abs(ours)) * 10 ** (10 - _DIGITS):
                return False
    return True


def _sampled(value: sp.Expr) -> Any:
    roots = {root: root.eval_approx(2 * _DIGITS) for root in value.atoms(sp.CRootOf)}
    return numeric(value.xreplace({t: sp.Symbol(str(t)) for t in value.atoms(AppliedUndef)} | roots), _DIGITS)


def one_term_check(name: str, formula: Math, k: sp.Symbol, index: sp.Expr, value: Math) -> list[Block]:
    """The formula worked out at one index, to set beside a table of iterated terms."""
    filled = at_index(formula, k, index)
    return (
        []
        if filled == value or length_of(filled) > _LONGEST_FILLED
        else [say("For instance,"), equals(Sample(name, index), filled, value)]
    )


def closing_check(
    result: SequenceResult, system: OperatorSystem, table: list[Block], forced: bool
) -> list[Block]:
    """Substitution, where there is no table of iterated terms."""
    entry, writer, label = result.entries[0], result.writer, result.entry_labels()[0]
    is_whole, first = result.problem is system.layout.problem, result.shown_from or 0
    if is_whole and (general := _general_step(result, system)):
        return general
    if not table or system.symbolic_times or comb(writer, entry, first):
        lines = list(_substitution(result, system, forced))
        if system.symbolic_times and length_of(lines[-1]) > _LONGEST_FILLED:
            lines = [say("Substitution shows that the formula satisfies the equation.")]
        return [*lines, *(_boundaries(result, system) if is_whole else ())]
    is_split = result.is_scalar and isinstance(result.shown.formula, Cases | Grid)
    if is_split or entry.seen_from(first).breaks or not isinstance(label, Sample):
        return table
    formula, time = writer.sequence(entry, first), first + min(sum(mode.order for mode in entry.modes), 2) + 1
    value = writer.constant(entry.at(time))
    return table + one_term_check(label.name, formula, result.index, result.origin + time, value)


def _boundaries(result: SequenceResult, system: OperatorSystem) -> Iterator[Block]:
    """The formula at the given indices, if one of them is symbolic, which iteration never reaches."""
    problem = system.layout.problem
    if result.is_scalar and system.symbolic_times:
        yield say("At the boundaries, the formula gives")
        for term, value in (each for each in problem.conditions if isinstance(each.left, AppliedUndef)):
            filled = at_index(result.formula, result.index, term.args[0])
            yield equals(term, *([filled] if length_of(filled) <= _LONGEST_FILLED else []), value)


def _general_step(result: SequenceResult, system: OperatorSystem) -> list[Block]:
    """One step at a general index, for a first-order equation with so many letters that its terms swell."""
    problem, k, writer, entry = system.layout.problem, result.index, result.writer, result.entries[0]
    operator, first = system.rows[0].operators[0], (result.start or 0) + result.origin
    if len(problem.parameters()) < 2 or not result.is_scalar or max(operator) - min(operator) != 1:
        return []
    is_switched = entry.breaks or system.rows[0].forcing.breaks
    if result.open_terms or system.symbolic_times or is_switched or result.origin:
        return []
    if length_of(result.formula) > _LONGEST_FILLED // 2 or not result.verify():
        return []
    name, low, leading = problem.unknowns[0], min(operator), operator[max(operator)]
    gain = writer.constant(-operator[low] / leading)
    forcing = writer.sequence(
        system.rows[0].forcing.shifted(-low).scaled(writer.field.one / leading), result.start
    )
    return [
        say(
            "The formula starts right, with {}.",
            equals(Sample(name, first), writer.constant(entry.at(int(first)))),
        ),
        say("One step of the equation turns it into the same formula at {}:", k + 1),
        equals(
            plus(times(gain, Sample(name, k)), forcing),
            plus(times(gain, Group(result.formula)), forcing),
            at_index(result.formula, k, k + 1),
            Sample(name, k + 1),
        ),
    ]


def _substitution(result: SequenceResult, system: OperatorSystem, forced: bool) -> Iterator[Block]:
    """The formula's terms at the first indices, put into each equation."""
    if not result.verify():
        raise AssertionError("the closed form does not satisfy its problem")
    writer, k, origin = result.writer, result.index, result.origin
    names = [label.name for label in result.entry_labels() if isinstance(label, Sample)]
    terms: dict[tuple[int, int], Math] = {}
    lines = []
    for row in system.rows:
        time = max(row.first, (result.shown_from or 0) - min(min(each) for each in row.operators if each))
        places = [
            (c, which, time + s)
            for which, op in enumerate(row.operators)
            for s, c in sorted(op.items())[::-1]
        ]
        terms |= {(at, which): _term(result, which, at) for _, which, at in places}
        left = (
            Term(writer.field.product(c), 1, Sample(names[which], origin + at)) for c, which, at in places
        )
        filled = (
            times(
                writer.constant(c), Group(term) if c != writer.field.one or isinstance(term, Terms) else term
            )
            for c, term in ((c, terms[at, which]) for c, which, at in places)
        )
        right = plus(writer.constant(row.forcing.at(time)), row.unspecified.xreplace({k: origin + time}))
        lines.append(
            equals(added(left, writer.notation, positive_first=False), plus(*filled), right if forced else 0)
        )
    yield say("The formula gives")
    yield listing(
        *(equals(Sample(names[which], origin + at), terms[at, which]) for at, which in sorted(terms))
    )
    subject = ("the equation" if forced else "the homogeneous equation") + "s" * (len(lines) > 1)
    if writer.names.families:
        yield say(f"Each root solves the characteristic equation, so these satisfy {subject}:")
    else:
        yield say(f"These satisfy {subject}:")
    yield from lines


def _term(result: SequenceResult, which: int, time: int) -> Math:
    writer, parts, sums = result.writer, [], []
    for term in result.open_terms:
        if isinstance(term, FreeMode):
            parts.append(
                Term(Product.of(basis_value(writer, term.basis, sp.Integer(time))), 1, term.constant)
            )
        else:
            sums += sp.Add.make_args(term.at(writer, time)[which])
    free = added(parts, writer.notation, positive_first=False)
    others = (written(Product.of(each), writer.notation) for each in sums)
    return plus(free, *others, writer.constant(result.entries[which].at(time)))
