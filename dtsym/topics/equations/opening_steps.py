"""The steps that work on the equation itself: its standard form, and the first values by iteration."""

from collections.abc import Iterator

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import step as unit_step
from dtsym.algebra.domain import Element
from dtsym.notation.coefficients import Term, added
from dtsym.notation.combs import comb
from dtsym.notation.nodes import Group, Math, Sample, equals, listing, plus, relation, times
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, say, step
from dtsym.topics.equations.linear_forms import NonlinearError, linear_form
from dtsym.topics.equations.operator_system import Operator
from dtsym.topics.equations.working import CoefficientWorking


def left_side(writer: Writer, operators: dict[str, Operator], index: sp.Expr) -> Math:
    """Each operator applied to the sequence of its name, latest term first."""
    terms = (
        Term(writer.field.product(operator[shift]), 1, Sample(name, index + shift))
        for name, operator in operators.items()
        for shift in sorted(operator, reverse=True)
    )
    return added(terms, writer.notation, positive_first=False)


def standard_form_step(working: CoefficientWorking, later: CoefficientWorking | None) -> Iterator[Step]:
    general, problem, writer, k = working.general, working.problem, working.writer, working.index
    forcing, origin = general.forcings[0], working.layout.origin
    right = plus(writer.as_it_stands(forcing), working.system.rows[0].unspecified)
    left = left_side(writer, {problem.unknowns[0]: general.operator}, k)
    typed = problem.equations[0]
    is_standard = len(sp.Add.make_args(typed.left)) == len(general.operator) and not problem.inputs
    is_standard &= not any(term.name in problem.unknowns for term in typed.right.atoms(AppliedUndef))
    posed = writer.value(problem.presentation.as_typed(typed.left))
    has_operator = bool(posed.free_symbols - typed.left.free_symbols)
    content: list[Block] = []
    settled = None if later is None else later.general.forcings[0]
    ends = [at + (at in forcing.impulses) for at in forcing.breaks if settled and at not in settled.breaks]
    moved = general.first - working.layout.firsts[0]
    if not is_standard or general.first or moved or has_operator:
        opening = "From the first index whose terms are all in range, the equation reads"
        if not is_standard:
            change = "input put in" if problem.inputs else "unknown on the left"
            opening = f"With the {change}, the equation reads"
        if has_operator:
            opening = "With the operator carried out, the equation reads"
        if moved:
            opening = f"Written in {writer.notation.equations}, the equation reads"
        sides = [right] if moved else [*_with_inputs(working, right), right]
        line = equals(left, *(sides[:1] if ends else sides))
        content += [say(opening), listing(line, relation(k, "≥", general.first + origin))]
    if settled and ends:
        valid = relation(k, "≥", max(ends) + origin)
        if settled.is_zero(max(ends)):
            content.append(say("For {} the right side is zero, so the equation is homogeneous there.", valid))
        else:
            content.append(say("For {} the right side is {}.", valid, writer.as_it_stands(settled)))
    if content:
        yield step("The forcing function" if problem.inputs else "Standard form", *content)


def _with_inputs(working: CoefficientWorking, right: Math) -> Iterator[Math]:
    """7(k + 1) - k: the right side with each input term replaced but nothing multiplied out."""
    problem, k, first = working.problem, working.index, working.general.first + working.layout.origin
    inputs = dict(problem.inputs)
    try:
        form = linear_form(working.layout.forms[0].right, sp.S.Zero, inputs)
    except NonlinearError:
        return
    if not form.coefficients or (problem.rest_end is not None and form.right != 0):
        return
    is_on = all(term.args[0].xreplace({k: first}).is_nonnegative for term in form.coefficients)
    if is_on and list(form.coefficients.values()) == [1]:
        return
    parts = []
    for term in sorted(form.coefficients, key=lambda t: (t.name, -(t.args[0] - k).as_coeff_Add()[0])):
        signal = problem.signal(term.name)
        if is_on and signal == inputs[term.name] * unit_step(k):
            signal = inputs[term.name]
        value = signal.xreplace({k: term.args[0]})
        is_enclosed = form.coefficients[term] != 1 and (
            value.is_Add or value.as_coeff_Mul()[0] != 1 or value == 1
        )
        parts.append(times(form.coefficients[term], Group(value) if is_enclosed else value))
    substituted = plus(*parts, -form.right)
    if working.writer.value(substituted) != working.writer.value(right) or any(
        isinstance(factor, Group) for part in parts for factor in getattr(part, "parts", [part])
    ):
        yield substituted


def first_values_step(whole: CoefficientWorking, later: CoefficientWorking) -> Step:
    """Iterates from the past values to those that fix the constants of `later`."""
    general, writer, origin = whole.general, whole.writer, whole.layout.origin
    name = whole.problem.unknowns[0]
    high, solution = max(general.operator), whole.entries[0]
    weights = {s: -c / general.operator[high] for s, c in sorted(general.operator.items())[-2::-1]}
    lines = []
    for time in range(general.first, later.system.start + later.general.poles.degree - high):
        forcing = writer.constant(general.forcings[0].at(time) / general.operator[high])
        values = (_product(writer, c, solution.at(time + s)) for s, c in weights.items())
        lines.append(
            equals(
                Sample(name, origin + time + high),
                plus(left_side(writer, {name: weights}, origin + time), forcing),
                plus(*values, forcing),
                writer.constant(solution.at(time + high)),
            )
        )
    if (end := whole.problem.rest_end) is None:
        opening = say("The past values give the first terms, one at a time.")
    else:
        following = " The equation gives the next ones." * bool(lines)
        opening = say("From rest, the terms with {} are zero." + following, relation(whole.index, "<", end))
    return step("The first values", opening, *lines)


def _product(writer: Writer, weight: Element, value: Element) -> Math:
    written = writer.constant(value)
    return written if weight == writer.field.one else times(writer.constant(weight), Group(written))


def earlier_values_step(whole: CoefficientWorking, later: CoefficientWorking) -> Iterator[Step]:
    """For when the formula that `later` found begins after the answer does."""
    start, writer, origin = later.system.start, whole.writer, whole.layout.origin
    times_before = range(whole.layout.shown_from, start)
    if not times_before:
        return
    name, solution, formula = whole.problem.unknowns[0], whole.entries[0], later.entries[0]
    earlier = [equals(Sample(name, origin + n), writer.constant(solution.at(n))) for n in times_before]
    yield step(
        "The earlier terms",
        say("So far we have"),
        listing(
            equals(whole.problem.label(), writer.sequence(formula, start)),
            relation(whole.index, "≥", origin + start),
        ),
        say("The answer must also take in {}, found above.", listing(*earlier)),
    )


def comb_step(working: CoefficientWorking) -> Step | None:
    """For y(k + N) = c·y(k) once the forcing is over, where only a few terms in N are not zero."""
    general, writer, k, start = working.general, working.writer, working.index, working.layout.shown_from
    low, high = min(general.operator), max(general.operator)
    solution, name = working.entries[0], working.problem.unknowns[0]
    if len(general.operator) != 2 or working.free_terms or working.input_terms or general.forcings[0].modes:
        return None
    if not general.forcings[0].is_zero(start - low) or comb(writer, solution, start) is None:
        return None
    gain = writer.constant(-general.operator[low] / general.operator[high])
    firsts = range(start, start + high - low)
    values = (equals(Sample(name, n), writer.constant(solution.at(n))) for n in firsts if solution.at(n))
    return step(
        "The echoes",
        say("Of the first {} terms, all are zero but {}. After them,", len(firsts), listing(*values)),
        listing(
            equals(Sample(name, k), times(gain, Sample(name, k - len(firsts)))), relation(k, "≥", firsts.stop)
        ),
        say("So each term comes back every {} steps, multiplied by {}.", len(firsts), gain),
    )


def periodic_step(working: CoefficientWorking) -> Step | None:
    """For y(k + N) = y(k), whose given values simply repeat."""
    general, k = working.general, working.index
    low, high = min(general.operator), max(general.operator)
    values = general.leading_values(working.system.conditions)
    if values is None or len(general.operator) != 2 or high - low < 3 or len(values) != high - low:
        return None
    if (
        working.input_terms
        or general.operator[low] + general.operator[high]
        or not general.forcings[0].is_zero(general.first)
    ):
        return None
    name, writer = working.problem.unknowns[0], working.writer
    given = enumerate(map(writer.constant, values), working.system.start)
    return step(
        "The period",
        say(
            "The equation says that {}, so the sequence repeats these values:",
            equals(Sample(name, k + len(values)), Sample(name, k)),
        ),
        listing(*(equals(Sample(name, working.layout.origin + n), value) for n, value in given)),
    )
