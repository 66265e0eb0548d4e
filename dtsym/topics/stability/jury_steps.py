"""Writes out a Jury table and what it shows."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.notation.nodes import Group, Math, Sign, Terms, call, equals, listing, minus, plus, relation, times
from dtsym.notation.quotients import ordered_terms
from dtsym.notation.significant_digits import letters_of
from dtsym.notation.writer import Writer
from dtsym.render import formula_text
from dtsym.result.definitions import decimal
from dtsym.steps import Block, Table, routine, say
from dtsym.topics.stability.jury import JuryRow, JuryTable

_LONGEST_EXACT = 14
_HIGHEST_ADDED_UP = 4
_SIGNS: dict[int, Sign] = {1: ">", 0: "=", -1: "<"}


def jury_blocks(writer: Writer, table: JuryTable, name: str, z: sp.Symbol) -> Iterator[Block]:
    field, degree = table.field, table.polynomial.degree

    def is_long(entry: Element) -> bool:
        return (
            table.is_numeric
            and not writer.notation.rounded_forms
            and len(formula_text(writer.constant(entry), writer.notation)) > _LONGEST_EXACT
        )

    def shown(entry: Element) -> Math:
        return decimal(field.approximate(entry)) if is_long(entry) else _spread_out(writer, entry)

    is_rounded = any(is_long(entry) for row in table.rows for entry in row.entries)
    labels = call(name, 1), minus(call(name, -1)) if degree % 2 else call(name, -1)
    ends = [
        equals(label, *_added_up(writer, table, sign), _spread_out(writer, end))
        for label, sign, end in zip(labels, (1, -1), table.ends, strict=True)
    ]
    if table.is_numeric:
        yield say("For every root to be inside the unit circle, {} and {} must be positive. Here", *labels)
        for line, end in zip(ends, table.ends, strict=True):
            yield relation(line, _SIGNS[field.sign(end)], 0) if end else line
    else:
        yield say("For every root to be inside the unit circle we need")
        yield from (relation(line, ">", 0) for line in ends)
    if degree == 1:
        return
    if len(table.rows) == 1 and not table.is_numeric and degree == 2:
        yield say("and, for the constant term, {}.", _comparison(writer, table.rows[0]))
        yield from _one_side(writer, table, labels)
        return
    yield say("Besides, in each row of the Jury table the first entry must exceed the modulus of the last.")
    yield routine(*_rule(table, is_rounded))
    yield _table(table, [[shown(entry) for entry in row.entries] for row in table.rows], z)
    if not table.is_numeric or (table.conclusion == "inside" and not is_rounded):
        yield say("The rows give")
        yield listing(*(_comparison(writer, row) for row in table.rows))
    if table.is_numeric:
        yield from _findings(writer, table, z)
    else:
        yield from _one_side(writer, table, labels)


def _one_side(writer: Writer, table: JuryTable, labels: tuple[Math, Math]) -> Iterator[Block]:
    """Why the stable range solves only half of the last comparison."""
    entries = table.rows[-1].entries
    if len(entries) == 3 and not all(map(table.field.is_number, entries[::2])):
        bound = relation(_spread_out(writer, entries[-1]), "<", _spread_out(writer, entries[0]))
        yield say("With {} and {} positive, the last condition comes down to {}.", *labels, bound)


def _added_up(writer: Writer, table: JuryTable, sign: int) -> list[Math]:
    """The coefficients, with alternating signs for -1, unless there are too many to show."""
    if table.polynomial.degree > _HIGHEST_ADDED_UP:
        return []
    terms: list[Math] = []
    for at, c in enumerate(table.polynomial.coefficients):
        if isinstance(term := _spread_out(writer, c), Terms | sp.Add):
            terms.append(times(sign**at, Group(term)))
        else:
            terms.append(writer.constant(c * sign**at))
    return [plus(*terms)]


def _rule(table: JuryTable, is_rounded: bool) -> Iterator[Block]:
    yield say("Row 1 holds the coefficients.")
    if any(not row.is_derivative for row in table.rows[1:]):
        yield say(
            "For the next, multiply a row by its first entry, and subtract its reverse times its last entry."
        )
    if any(not row.is_derivative for row in table.rows[3:]):
        yield say("From row 4 on, also divide by the first entry two rows up, which keeps the entries small.")
    if is_rounded:
        yield say("Long entries are shown rounded, but are compared exactly.")


def _table(table: JuryTable, cells: list[list[Math]], z: sp.Symbol) -> Table:
    degree, lines = table.polynomial.degree, list[tuple[str | Math, ...]]()
    for number, (row, entries) in enumerate(zip(table.rows, cells, strict=True), 1):
        blanks = [""] * (degree + 1 - len(entries))
        lines.append((f"{number}, derivative" if row.is_derivative else str(number), *entries, *blanks))
        if row is not table.rows[-1]:
            lines.append(("reversed", *reversed(entries), *blanks))
    return Table(("row", *(z**n for n in range(degree, -1, -1))), tuple(lines))


def _comparison(writer: Writer, row: JuryRow) -> Math:
    first, last = row.entries[0], row.entries[-1]
    last = (
        -last
        if writer.field.expr(last).could_extract_minus_sign() and not writer.field.is_number(last)
        else last
    )
    return relation(call("abs", _spread_out(writer, last)), "<", _spread_out(writer, first))


def _spread_out(writer: Writer, entry: Element) -> Math:
    """K + 1.5, and not 0.5(2K + 3), for a sum with no other factor than a fraction."""
    product = writer.field.product(entry)
    factors = letters_of(product).powers if writer.notation.rounded_forms else product.powers
    is_scaled_sum = list(factors.values()) == [1] and next(iter(factors)).is_Add
    if is_scaled_sum and (writer.notation.rounded_forms or product.number.q > 1 or product.number < 0):
        return plus(*ordered_terms(sp.expand_mul(product.expr), writer.notation))
    return writer.constant(entry)


def _findings(writer: Writer, table: JuryTable, z: sp.Symbol) -> Iterator[Block]:
    for number, row in enumerate(table.rows, 1):
        if row.outcome == "symmetric":
            factor = writer.polynomial(table.field.polynomial(row.entries).monic(), z)
            yield say(f"Row {number} is its own reverse, apart from sign, so the next would be all zeros.")
            if len(row.entries) == 2:
                yield say("It stands for {}, whose root is on the circle.", factor)
            else:
                yield say("It stands for {}, whose roots are on the circle or mirrored in it.", factor)
                yield say("Its derivative has as many roots outside, so the table goes on with that.")
        elif row.outcome == "equal":
            yield say(
                f"In row {number} the two ends have the same modulus, "
                "so its roots have a product of modulus 1."
            )
            yield say("The row is not its own reverse, so they are not all on the circle.")
        elif row.outcome == "smaller":
            yield say(f"Row {number} fails, since its last entry has the larger modulus.")
    yield say(
        {
            "inside": "Every condition holds, so every root is inside the circle.",
            "on": "No root is outside the circle, then, but at least one is on it.",
            "outside": "So there is a root outside the circle.",
        }[table.conclusion]
    )
