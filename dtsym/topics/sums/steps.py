"""The steps of a sum: split it by mode, state the rules, apply them, and add up."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import sympy as sp

from dtsym.algebra.assembly import power_of, product_of, sum_of
from dtsym.algebra.product import Product
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.notation.coefficients import written
from dtsym.notation.nodes import Alias, Math, Power, Sample, call, equals, minus, plus, relation, times
from dtsym.notation.values import at_index
from dtsym.notation.writer import Writer
from dtsym.result.definitions import definitions
from dtsym.result.geometric_rules import HIGHEST_RULE, derivative, geometric, power_sum, rules, up_to
from dtsym.steps import Block, Sentence, Step, routine, say, step
from dtsym.topics.sums.fixed_working import FixedTotal
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.running_working import RunningTotal
from dtsym.topics.sums.separation import Separated
from dtsym.topics.sums.telescoping_steps import trial_steps
from dtsym.topics.sums.term_by_term import written_out
from dtsym.topics.sums.working import summand_entries, tail_modes

_MOST_LEFT_OUT = 4


def running_sum_steps(problem: SumProblem, working: RunningTotal, writer: Writer) -> Iterator[Step]:
    k, inner = working.index, writer.in_terms_of(problem.counter)
    yield from _opening(problem)
    pieces = list({p.written: p for entry in working.entries for p in entry}.values())
    if not problem.term.is_Matrix and any(
        piece.written.outer != 1 for piece in pieces if piece.window is None
    ):
        parts = (times(p.written.outer, problem.sum_of(_with_window(problem, k, p.written))) for p in pieces)
        yield step(
            "Separate the indices",
            say("Whatever does not depend on {} comes outside the sum.", problem.counter),
            equals(problem.written, plus(*parts)),
        )
    summands = [piece.inner for piece in pieces]
    if (
        len(pieces) == 1
        and not problem.term.has(k)
        and (by_trial := trial_steps(problem, summands[0], inner))
    ):
        yield from by_trial
        return
    if ratio := _ratio_of_rule(problem, k):
        stated = rules(inner, summands[0].modes, problem.counter, letters=(ratio, k))
        yield step("The geometric rule", routine(next(stated)), *stated)
        return
    yield from _rule_step(problem, inner, summands)
    plain = [piece.inner for piece in pieces if piece.window is None]
    lines = list(_applications(problem, inner, plain, lambda part: writer.sequence(working.inner_sum(part))))
    for piece in (piece for piece in pieces if piece.window is not None):
        body = piece.written.outer * _with_window(problem, k, piece.written)
        lines.append(
            say(
                "The switch in {} keeps only some of the terms, which the rules then sum.",
                k - problem.counter,
            )
        )
        lines.append(equals(problem.sum_of(body), writer.sequence(working.total(piece))))
    yield from _closing(problem, writer, lines, any(piece.written.outer != 1 for piece in pieces))


def _ratio_of_rule(problem: SumProblem, k: sp.Symbol) -> sp.Symbol | None:
    """The ratio, if the sum is itself one of the first two rules. It is then derived in its own letters."""
    j = problem.counter
    if (problem.line(problem.lower), problem.line(problem.upper)) == ((0, 0), (1, -1)):
        for a in problem.parameters() - {k}:
            if problem.term in (power_of(a, j), product_of([j, power_of(a, sum_of([j, sp.S.NegativeOne]))])):
                return a
    return None


def _with_window(problem: SumProblem, k: sp.Symbol, piece: Separated) -> sp.Expr:
    return piece.inner * piece.window.xreplace({k: k - problem.counter})


def fixed_sum_steps(problem: SumProblem, working: FixedTotal, writer: Writer) -> Iterator[Step]:
    if working.summands is None:
        total = (
            written(Product.of(working.values[0, 0]), writer.notation)
            if not problem.term.is_Matrix
            else working.values
        )
        yield step(
            "Add the terms",
            say("No summation rule covers this term, so the terms are added one by one."),
            routine(equals(problem.written, written_out(problem), total)),
        )
        return
    summands = [summand for row in working.summands for summand in row]
    if problem.lower.is_infinite and not problem.term.is_Matrix and not problem.upper.free_symbols:
        yield from _leftward_steps(problem, summands[0], writer)
        return
    yield from _opening(problem)
    yield from _rule_step(problem, writer, summands)
    yield from _closing(problem, writer, list(_fixed_lines(working, summands)), False)


def _leftward_steps(problem: SumProblem, summand: Sequence, writer: Writer) -> Iterator[Step]:
    """The terms that run off to the left are counted the other way, which makes a series like any other."""
    j, edge = problem.counter, problem.upper + 1
    if edge.is_infinite:
        edge = sp.Integer(min(summand.breaks, default=0))
    halves = [replace(problem, term=problem.term.xreplace({j: -j}), lower=1 - edge, upper=sp.oo)]
    halves += [replace(problem, lower=edge)] if problem.upper.is_infinite else []
    totals = [FixedTotal(half) for half in halves]
    visible = [_visible(each.problem, each.summands[0][0]) for each in totals if each.summands]
    sums = (
        half.sum_of(each.writer.as_it_stands(part))
        for half, each, part in zip(halves, totals, visible, strict=True)
    )
    yield step(
        "Split the sum" if halves[1:] else "Reverse the index",
        say("In the terms with {} we replace {} by {}.", relation(j, "<", edge), j, -j),
        equals(problem.written, plus(*sums)),
    )
    modes = [
        mode.with_onset(None)
        for direction in (-1, 1)[: len(halves)]
        for mode in tail_modes(summand, direction)
    ]
    if modes:
        yield step("The rules", *rules(writer, modes, j, infinite=True), detail=True)
    lines = [line for each, part in zip(totals, visible, strict=True) for line in _fixed_lines(each, [part])]
    yield from _closing(problem, writer, lines, False)


def _fixed_lines(working: FixedTotal, summands: list[Sequence]) -> Iterator[Block]:
    def total(part: Sequence) -> Math:
        return written(Product.of(working.total(part)), working.writer.notation)

    return _applications(working.problem, working.writer, summands, total)


def running_total_step(name: str, k: sp.Symbol, following: sp.Expr) -> Step:
    """A sum as a difference equation, in which `following` is the next term."""
    return step(
        "The running total",
        say("Call the sum {}. Raising {} by one adds one more term, so", Sample(name, k), k),
        equals(Sample(name, k + 1), plus(Sample(name, k), following)),
    )


def _opening(problem: SumProblem) -> Iterator[Step]:
    if problem.term.is_Matrix and not isinstance(problem.term, sp.MatrixBase):
        yield step(
            "The summand",
            say("With the power of the matrix in closed form, each entry is a sum of modes."),
            equals(problem.term, sp.ImmutableMatrix(summand_entries(problem.term))),
        )


def _visible(problem: SumProblem, summand: Sequence) -> Sequence:
    return summand.seen_from(int(problem.lower)) if problem.lower.is_Integer else summand


def _rule_step(problem: SumProblem, writer: Writer, summands: list[Sequence]) -> Iterator[Step]:
    seen = [_visible(problem, summand) for summand in summands]
    modes = [mode for summand in seen for mode in summand.modes]
    is_series = problem.upper is sp.oo and not problem.lower.is_infinite
    content = list(rules(writer, modes, problem.counter, infinite=is_series, from_one=problem.lower == 1))
    if any(mode.onset is not None for mode in modes):
        content.append(say("A step moves the lower limit to the index at which it switches on."))
    if any(summand.impulses for summand in seen):
        content.append(say("An impulse contributes its one term, once the range takes it in."))
    if content:
        yield step("The rules", *content, detail=True)


def _applications(
    problem: SumProblem, writer: Writer, summands: list[Sequence], total: Callable[[Sequence], Math]
) -> Iterator[Block]:
    """One line for each mode: the sum, the rule with its values in place, and the outcome."""
    done = set()
    for summand in (_visible(problem, summand) for summand in summands):
        field = summand.field
        steady = {mode.roots: mode for mode in summand.modes if mode.onset is None}
        parts = [Sequence(field, [steady[roots]]) for roots in writer.ordered(steady)]
        parts += [Sequence(field, [mode]) for mode in summand.modes if mode.onset is not None]
        parts += [Sequence(field, (), [impulse]) for impulse in summand.impulses.items()]
        if summand.breaks and (problem.lower.is_infinite or problem.upper.is_infinite):
            parts = [summand]  # Taken apart, a finite pulse would be two divergent steps.
        for part in parts:
            if problem.term.is_Matrix and len(part.modes) == 1 and part.modes[0].roots.degree == 1:
                part = part.scaled(field.one / part.modes[0].amplitude.leading)  # one line serves every entry
            body = writer.as_it_stands(part, two_sided=not problem.lower.is_Integer)
            if body not in done:
                done.add(body)
                yield from _application(problem, writer, part, problem.sum_of(body), total(part))


def _application(
    problem: SumProblem, writer: Writer, part: Sequence, whole: Math, total: Math
) -> Iterator[Block]:
    mode = part.modes[0] if len(part.modes) == 1 and not part.impulses else None
    if mode is None or problem.lower.is_infinite or not (applied := _substituted(problem, writer, mode)):
        yield equals(whole, total)
        return
    if not mode.roots.is_one:
        first, degree = _first(problem, mode), min(mode.amplitude.degree, 2)
        rule = ("", " and its derivative", " and its derivatives")[degree]
        opening = f"We apply the geometric rule{rule} with the ratio {{}}"
        if not degree and first != 0:
            yield say(opening + ", starting at {}:", _ratio(writer, mode), equals(problem.counter, first))
        elif first == 0 or (first == 1 and not mode.with_onset(None).formula_at(0)):
            yield say(opening + ":", _ratio(writer, mode))
        else:
            yield say(
                opening + ", less the terms below {}:", _ratio(writer, mode), equals(problem.counter, first)
            )
    yield equals(whole, applied, total)


def _first(problem: SumProblem, mode: Mode) -> sp.Expr:
    return problem.lower if mode.onset is None else sp.Max(problem.lower, mode.onset)


def _ratio(writer: Writer, mode: Mode) -> Math:
    shape = writer.form(mode.roots).shapes[0]
    return times(written(shape.base, writer.notation), Power(sp.E, sp.I * shape.angle) if shape.wave else 1)


def _substituted(problem: SumProblem, writer: Writer, mode: Mode) -> Math | None:
    """The rules with this mode's values, where they apply as they stand."""
    first, end = _first(problem, mode), None if problem.upper is sp.oo else problem.upper + 1
    formula = _by_rule(writer, mode.with_onset(None), first, end)
    if formula is None or end is None:
        return formula
    count = end - first
    if len(count.free_symbols) > 1:
        return formula  # with two letters in the limits, the answer states that the range is not empty
    if _is_never_negative(count):
        return formula
    if count.free_symbols and not first.has(sp.Max):
        return times(formula, Sample("step", count))  # the range is empty at first
    return None


def _is_never_negative(count: sp.Expr) -> bool:
    """For an index that is not negative."""
    index = sp.Dummy(nonnegative=True)
    return bool(count.xreplace(dict.fromkeys(count.free_symbols, index)).is_nonnegative)


def _by_rule(writer: Writer, mode: Mode, first: sp.Expr, end: sp.Expr | None) -> Math | None:
    """The sum of the mode for first ≤ j < end, if a stated rule gives it; an `end` of None is infinity."""
    shapes, ratio, amplitude = writer.form(mode.roots).shapes, _ratio(writer, mode), mode.amplitude
    if len(shapes) == 2 and shapes[0].wave:
        if amplitude.degree > 0:
            return None
        parts = (call(name, geometric(ratio, first, end)) for name in ("Re", "Im"))
        scales = (written(shape.coefficient(amplitude[0]), writer.notation) for shape in shapes)
        return plus(*map(times, scales, parts))
    if mode.roots.degree > 1 or amplitude.degree > HIGHEST_RULE:
        return None
    if amplitude.degree == 0 and not mode.roots.is_one:
        return times(writer.constant(amplitude[0]), geometric(ratio, first, end))
    return _by_power_sums(writer, mode, first, end)


def _by_power_sums(writer: Writer, mode: Mode, first: sp.Expr, end: sp.Expr | None) -> Math | None:
    """One rule for each power of the counter. They start at 0, so the terms below `first` are taken off."""
    starts_early = first.is_Integer and 0 <= first <= _MOST_LEFT_OUT
    if not starts_early:
        return None
    degrees = [degree for degree in range(mode.amplitude.degree, -1, -1) if mode.amplitude[degree]]
    if mode.roots.is_one and len(degrees) == 1 and first <= 1 and not (end and end.is_number):
        return None  # the rule as it stands
    ratio = _ratio(writer, mode)
    sums = [_power_sum(writer, mode, degree, ratio, end) for degree in degrees]
    left_out = [minus(writer.constant(mode.formula_at(j))) for j in range(first)]
    return plus(*sums, *left_out)


def _power_sum(writer: Writer, mode: Mode, degree: int, ratio: Math, end: sp.Expr | None) -> Math:
    scale = mode.amplitude[degree]
    if mode.roots.is_one:
        n = sp.Dummy()
        return times(
            writer.constant(scale), up_to(power_sum(sp.S.One, degree, n, writer.notation), n, end or n)
        )
    if degree < 2:
        rule = derivative(ratio, end) if degree else geometric(ratio, 0, end)
        return times(writer.constant(scale * mode.roots.root if degree else scale), rule)
    letter, n, value = sp.Dummy(), sp.Dummy(), writer.field.expr(mode.roots.root)
    rule = up_to(power_sum(letter, degree, None if end is None else n, writer.notation), n, end or n)
    shown = value if writer.notation.digits else sp.UnevaluatedExpr(value)  # rounding needs a true number
    substituted = Alias(at_index(rule, letter, shown), at_index(rule, letter, value))
    return times(writer.constant(scale), substituted)


def _closing(problem: SumProblem, writer: Writer, lines: list[Block], has_outer: bool) -> Iterator[Step]:
    if not lines:
        yield step(
            "The sum",
            say("Every term is zero."),
            equals(problem.written, 0) if not problem.term.is_Matrix else None,
        )
        return
    is_single = sum(not isinstance(line, Sentence) for line in lines) == 1
    opening = None if isinstance(lines[0], Sentence) else say("The rules give")
    if problem.term.is_Matrix:
        opening = say("Each entry is summed by itself, and is made of these sums.")
    elif not is_single:
        opening = say("We sum one mode at a time.")
    closing = None
    if has_outer:
        closing = say("Multiplying by the outer factor and collecting the modes gives the answer.")
    elif problem.term.is_Matrix:
        closing = say("Putting them into the entries gives the answer.")
    elif not is_single:
        closing = say("Adding these gives the answer.")
    named = definitions(tuple(lines), writer.names, writer.notation)
    yield step("The sum", opening, *lines, *named, closing)
