"""The steps to a verdict: the characteristic polynomial, its modes, the Jury table and the stable range."""

from collections.abc import Iterator

import sympy as sp

from dtsym.models.adjugate import AdjugateFormula
from dtsym.models.transfer_model import TransferModel, usual_matrix
from dtsym.notation.names import A, I, Names
from dtsym.notation.nodes import Math, Relation, call, equals, listing, minus, plus, power, relation, times
from dtsym.notation.quotients import expanded_and_factored, is_in_delays, ordered_terms
from dtsym.notation.root_forms import ComplexPair
from dtsym.notation.writer import Writer
from dtsym.result import Problem
from dtsym.result.root_steps import root_remarks, root_values, roots_sentence
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.stability.jury import JuryTable
from dtsym.topics.stability.jury_steps import jury_blocks
from dtsym.topics.stability.location import Location
from dtsym.topics.stability.mode_table import mode_table
from dtsym.topics.stability.region import Region
from dtsym.topics.stability.verdict_words import inequalities, margin, noun, ranges
from dtsym.topics.stability.working import StabilityWorking

_LARGEST_TABLE = 10


def stability_steps(problem: Problem, working: StabilityWorking, writer: Writer) -> Iterator[Step]:
    if not working.locations:
        return
    polynomial = working.modes.polynomial
    z, p = working.source.variable, _letter(writer)
    yield from _polynomial_step(working, writer, p)
    varying = [each for each in working.locations if each.method != "number"]
    for location in varying:
        yield _condition_step(working, writer, location, p if location.roots.polynomial == polynomial else "")
    is_real = all(map(writer.field.is_real, polynomial.coefficients))
    if not varying and is_real and 1 < polynomial.degree <= _LARGEST_TABLE:
        has_formulas = all(each.roots.degree <= 2 for each in working.locations)
        opening = say("The coefficients alone confirm where the roots lie.") if has_formulas else None
        blocks = jury_blocks(writer, JuryTable(writer.field, polynomial), p, z)
        yield step("The Jury test", opening, *blocks, detail=has_formulas)
    if not working.outside:
        yield from _block_step(working, writer)
    if not working.allowed.is_everything and not working.outside and not working.chained:
        yield from _range_step(problem, working, writer)
    if (table := mode_table(working, writer)) is not None:
        yield step(
            "Modes",
            routine(say("A mode decays, persists or grows as its modulus is below, equal to or above 1.")),
            table,
        )
    yield from _hidden_step(working, writer)


def _letter(writer: Writer) -> str:
    """Of the monic characteristic polynomial."""
    return str(writer.names.unused("p", "f", "g"))


def _polynomial_step(working: StabilityWorking, writer: Writer, p: str) -> Iterator[Step]:
    z, word, title = working.source.variable, noun(working), "The characteristic polynomial"
    content: list[Block]
    if isinstance(working.source, AdjugateFormula):
        line = working.source.determinant_line(writer)
        assert isinstance(line, Relation)
        content = [say("Stability is decided by the eigenvalues of {}.", A), equals(call(p, z), *line.sides)]
    elif not working.source.has_input:
        forms = expanded_and_factored(writer, working.modes, z)
        is_monic = working.source.stated()[0].bottom == working.modes.polynomial
        if is_monic and working.source.steps and forms[0] == forms[1]:
            content = []
        else:
            opening = "Stability is decided by the roots of the characteristic polynomial"
            content = [
                say(opening + ("," if is_monic else ". Made monic, it is")),
                equals(call(p, z), *forms),
            ]
        title = "The roots" if working.source.steps else title
    else:
        forms = expanded_and_factored(writer, working.modes, z)
        origin = (
            "the roots of the denominator before anything cancels"
            if word == "mode"
            else "the roots of the denominator"
        )
        scaled = "In positive powers" if is_in_delays(writer, z) else "Made monic"
        origin += "" if working.source.matrix.is_single else ", taken over all the inputs and outputs"
        content = [
            say(f"Stability is decided by the {word}s, {origin}. {scaled}, it is"),
            equals(call(p, z), *forms),
        ]
    # Roots that a table will place need no formulas.
    named = {
        each.roots: working.modes.factors[each.roots]
        for each in working.locations
        if each.table is None or (working.verdict == "unstable" and each.place != "inside")
    }
    if len(named) == len(working.locations):
        content.append(roots_sentence(writer, named, word))
    content += root_remarks(writer, named)
    if content:
        yield step(title, *content)


def _condition_step(working: StabilityWorking, writer: Writer, location: Location, name: str) -> Step:
    """`name` is that of the factor, if it has one already."""
    roots, z = location.roots, working.source.variable
    settled: Block | None = None
    if not location.is_open and location.positives:
        settled = say(
            "For real parameters this " + ("never holds." if location.place == "outside" else "always holds.")
        )
    if location.method == "root":
        value = root_values(writer, roots)
        bounds = relation(relation(-1, "<", value), "<", 1)
        return step(
            "A real root", say("The root {} lies inside the unit circle when {}.", value, bounds), settled
        )
    if location.square is not None:
        square = equals(power(call("abs", z), 2), location.square)
        is_pair = isinstance(writer.form(roots), ComplexPair)
        subject = (
            "The roots {} are conjugates, so their product is the square of their modulus: {}."
            if is_pair
            else "The root {} has {}."
        )
        demand = (
            say("To be inside the unit circle needs {}.", relation(location.square, "<", 1))
            if location.positives
            else None
        )
        return step("The modulus", say(subject, root_values(writer, roots), square), demand, settled)
    return step("The Jury test", *_jury_test(writer, location, name, z), settled)


def _jury_test(writer: Writer, location: Location, name: str, z: sp.Symbol) -> list[Block]:
    assert location.table is not None
    roots, table, content = location.roots, location.table, list[Block]()
    own = writer.in_terms_of(writer.index, table.field)
    factor, letter = writer.polynomial(roots.polynomial, z), name
    if not name or table.polynomial.degree != roots.degree:
        letter = writer.names.unused(*(each for each in "fgh" if each != _letter(writer))).name
    if table.field is not writer.field:
        content.append(
            say(
                "Multiplying {} by its conjugate gives real coefficients and keeps the moduli of the roots.",
                factor,
            )
        )
    if location.method == "symmetric":
        content += [
            say(
                "The coefficients of {} read the same backwards, so its roots come in pairs {} and {}, "
                "and are never all inside the unit circle.",
                factor,
                z,
                power(z, -1),
            ),
            say(
                "They are simple and on the circle exactly when the roots of "
                "its derivative are inside. Made monic, that is"
            ),
        ]
    elif letter != name:
        content.append(say("We test the factor"))
    if letter != name:
        content.append(equals(call(letter, z), own.polynomial(table.polynomial, z)))
    return [*content, *jury_blocks(own, table, letter, z)]


def _block_step(working: StabilityWorking, writer: Writer) -> Iterator[Step]:
    content: list[Block] = []
    for location in working.on_circle:
        roots, count = location.roots, working.modes.factors[location.roots]
        if count > 1 and not working.is_model and working.block(roots) < count:
            content.append(
                say(
                    f"The {noun(working)} {{}} has multiplicity {count}, but comes from separate parts of "
                    f"the system, and its largest block has size {working.block(roots)}.",
                    root_values(writer, roots),
                )
            )
        if count == 1 or not working.is_model:
            continue
        size, letter = working.block(roots), writer.names.unused("lambda", "mu")
        shifted, order = plus(A, minus(times(letter, I))), working.modes.degree
        goal = equals(call("rank", power(shifted, size)), order - count)
        content.append(
            say(
                f"For {{}} the algebraic multiplicity is {count}.", equals(letter, root_values(writer, roots))
            )
        )
        if size == 1:
            content.append(
                say(
                    f"Since {{}}, there are {count} independent eigenvectors, and each block has size 1.",
                    goal,
                )
            )
        else:
            content.append(
                say(
                    f"The first power of {{}} whose rank is as low as {order - count} is {{}}, "
                    f"so the largest block has size {size}.",
                    shifted,
                    power(shifted, size),
                )
            )
    if content:
        opening = say(
            f"A repeated {noun(working)} on the unit circle is harmless only in Jordan blocks of size 1."
        )
        yield step(f"Repeated {noun(working)}s", opening, *content)


def _range_step(problem: Problem, working: StabilityWorking, writer: Writer) -> Iterator[Step]:
    region = working.allowed
    content: list[Block]
    if region.variable is None:
        content = [
            say("Every condition must hold."),
            routine(say("Leave out what always does, and factors of fixed sign.")),
        ]
        if not working.has_stable_region:  # Otherwise they are the answer.
            content += [say("The conditions are"), inequalities(working, writer)]
    else:
        content = [routine(say("Solve each condition for {}.", region.variable), *_solved(working, writer))]
    if region.is_empty:
        content.append(say("The conditions cannot all hold at once."))
        for value, verdict in (working.borderline or {}).items():
            if verdict is not None:
                content.append(
                    say(f"At {{}}, on their edge, the system is {verdict}.", equals(working.parameter, value))
                )
    elif region.variable is not None:
        stretches = ranges(region, writer)
        content.append(
            say(f"All the conditions hold for {' or '.join(['{}'] * len(stretches))}.", *stretches)
        )
        content += _boundary(problem, working)
    yield step("The stable range", *content)


def _solved(working: StabilityWorking, writer: Writer) -> Iterator[Block]:
    lines: dict[tuple[Math, ...], Block] = {}
    for quantity in (
        each for location in working.locations if location.is_open for each in location.positives
    ):
        alone = Region([quantity])
        if alone.is_everything:
            if quantity.free_symbols:
                lines[quantity,] = say(
                    "The condition {} always holds.", relation(sp.expand(quantity), ">", 0)
                )
            continue
        is_linear = quantity.is_polynomial() and not quantity.has(sp.Pow)
        size: Math = sp.expand(quantity) if is_linear else margin(alone.positives[0], writer)
        if is_linear and writer.notation.rounded_forms:
            size = plus(*ordered_terms(size, writer.notation))
        condition = relation(size, ">", 0)
        solved = () if alone.is_empty or alone.variable is None else tuple(ranges(alone, writer))
        line: Block = condition
        if len(solved) > 1:
            line = say(
                "The condition {} holds for " + " or ".join(["{}"] * len(solved)) + ".", condition, *solved
            )
        elif solved and solved != (condition,):
            line = relation(condition, "⇒", solved[0])
        lines.setdefault(solved or (condition,), line)
    yield from lines.values()


def _boundary(problem: Problem, working: StabilityWorking) -> Iterator[Block]:
    """The verdict at each end of the range, found by solving the problem there."""
    region, variable = working.allowed, working.allowed.variable
    if variable not in problem.parameters():
        return
    bounds = (bound for pair in region.intervals(Names(())) for bound in pair if bound)
    places: dict[str | None, list[Math]] = {}
    for end in dict.fromkeys(bound.exact for bound in bounds if bound.exact.is_number):
        places.setdefault(working.verdict_at(variable, end), []).append(equals(variable, end))
    places.pop(None, None)
    places.pop("conditional", None)
    for verdict, lines in places.items():
        yield say(f"At {' and at '.join(['{}'] * len(lines))} the system is {verdict}.", *lines)


def _hidden_step(working: StabilityWorking, writer: Writer) -> Iterator[Step]:
    if working.transfer is None:
        return
    hidden = [each for each in working.locations if each not in working.visible]
    if not any(each.place != "inside" or each.is_open for each in hidden):
        return
    z = working.source.variable
    yield step(
        "Bounded input, bounded output",
        say("From rest, only the poles of the transfer function reach the output. In lowest terms it is"),
        equals(
            working.source.label if isinstance(working.source, TransferModel) else call("H", z),
            usual_matrix(writer, working.transfer.rows, z),
        ),
        say("It has no pole at {}.", listing(*(root_values(writer, each.roots) for each in hidden))),
    )
