"""The steps of a sum: split it by mode, state the rules, apply them, and add up."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import sympy as sp

from dtsym.algebra.product import Product
from dtsym.algebra.sequence import Sequence
from dtsym.notation.coefficients import written
from dtsym.notation.nodes import BigOperator, Math, equals, is_number, plus, times
from dtsym.notation.writer import Writer
from dtsym.result.definitions import definitions
from dtsym.solvers.sums.problem import SumProblem
from dtsym.solvers.sums.rules import derivative, geometric, rules
from dtsym.solvers.sums.separation import Separated
from dtsym.solvers.sums.summand import summand_entries
from dtsym.steps import Block, Step, say, step

if TYPE_CHECKING:
    from dtsym.solvers.sums.fixed import FixedSum
    from dtsym.solvers.sums.running import RunningSum


def running_sum_steps(result: "RunningSum") -> Iterator[Step]:
    problem, writer = result.problem, result.writer
    inner = writer.in_terms_of(problem.counter)
    yield from _opening(problem)
    pieces = list({p.written: p for row in result.pieces for entry in row for p in entry}.values())
    if result.is_scalar and any(piece.written.outer != 1 for piece in pieces if piece.window is None):
        parts = (
            times(p.written.outer, _sum(problem, _with_window(problem, result.index, p.written)))
            for p in pieces
        )
        yield step(
            "Separate the indices",
            say("Whatever does not depend on {} comes outside the sum.", problem.counter),
            equals(problem.written, plus(*parts)),
        )
    summands = [piece.inner for piece in pieces]
    yield from _rule_step(problem, inner, summands)
    plain = [piece.inner for piece in pieces if piece.window is None]
    lines = list(_applications(problem, inner, plain, lambda part: writer.sequence(result.inner_sum(part))))
    for piece in (piece for piece in pieces if piece.window is not None):
        body = piece.written.outer * _with_window(problem, result.index, piece.written)
        lines.append(
            say(
                "The switch in {} keeps only some of the terms, which the rules then sum.",
                result.index - problem.counter,
            )
        )
        lines.append(equals(_sum(problem, body), writer.sequence(result.total(piece))))
    yield from _closing(problem, writer, lines, any(piece.written.outer != 1 for piece in pieces))


def _with_window(problem: SumProblem, k: sp.Symbol, piece: Separated) -> sp.Expr:
    return piece.inner * piece.window.xreplace({k: k - problem.counter})


def fixed_sum_steps(result: "FixedSum") -> Iterator[Step]:
    problem, writer = result.problem, result.writer
    if result.summands is None:
        yield step(
            "Add the terms", say("No summation rule covers this term, so the terms are added one by one.")
        )
        return
    yield from _opening(problem)
    summands = [summand for row in result.summands for summand in row]
    yield from _rule_step(problem, writer, summands)
    lines = _applications(
        problem, writer, summands, lambda part: written(Product.of(result.total(part)), writer.style)
    )
    yield from _closing(problem, writer, list(lines), False)


def _sum(problem: SumProblem, body: Math) -> Math:
    return BigOperator("sum", body, problem.counter, problem.lower, problem.upper)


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
    content = list(
        rules(
            writer, modes, problem.counter, infinite=problem.upper is sp.oo and not problem.lower.is_infinite
        )
    )
    if any(mode.onset is not None for mode in modes):
        content.append(say("A step moves the lower limit to the index at which it switches on."))
    if any(summand.impulses for summand in seen):
        content.append(say("An impulse contributes its one term, once the range takes it in."))
    if content:
        yield step("The rules", *content)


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
            body = writer.as_it_stands(part, two_sided=not problem.lower.is_Integer)
            if body not in done:
                done.add(body)
                yield equals(_sum(problem, body), *_substituted(problem, writer, part), total(part))


def _substituted(problem: SumProblem, writer: Writer, part: Sequence) -> list[Math]:
    """The first two rules with this mode's values, where they apply as they stand."""
    if part.breaks or not part.modes or problem.lower.is_infinite:
        return []
    mode, end = part.modes[0], None if problem.upper is sp.oo else problem.upper + 1
    if mode.roots.degree > 1 or mode.roots.is_one or mode.amplitude.degree > 1:
        return []
    ratio, amplitude = part.field.expr(mode.roots.root), mode.amplitude
    if amplitude.degree == 1 and problem.lower != 0:
        return []
    slope = writer.constant(amplitude[1] * mode.roots.root)
    terms = [
        (writer.constant(amplitude[0]), geometric(ratio, problem.lower, end)),
        (slope, derivative(ratio, end)),
    ]
    return [plus(*(times(scale, rule) for scale, rule in terms if not is_number(scale, 0)))]


def _closing(problem: SumProblem, writer: Writer, lines: list[Block], has_outer: bool) -> Iterator[Step]:
    if not lines:
        yield step("The sum", say("Every term is zero."))
        return
    each = "Each entry is summed by itself. " if problem.term.is_Matrix else ""
    opening = say(
        each + ("The rules give" if len(lines) == 1 else "Taking one mode at a time, the rules give")
    )
    closing = None
    if has_outer:
        closing = say("Multiplying by the outer factor and collecting the modes gives the answer.")
    elif len(lines) > 1:
        closing = say("Adding these gives the answer.")
    named = definitions(tuple(lines), writer.names, writer.style)
    yield step("Apply the rules", opening, *lines, *named, closing)
