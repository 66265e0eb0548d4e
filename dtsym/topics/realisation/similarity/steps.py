"""The steps of a change of state: where T comes from, and then the new matrices."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from dtsym.models.state_matrices import Matrices
from dtsym.models.state_model import StateModel
from dtsym.models.system_model import About
from dtsym.notation.matrices import product_matrix, scalar_or_matrix
from dtsym.notation.names import A, B, C, D
from dtsym.notation.nodes import Math, call, equals, listing, power, times
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.powers.jordan_steps import decomposition_check, decomposition_steps
from dtsym.topics.realisation.ranks.problem import span_label
from dtsym.topics.realisation.ranks.steps import span_line
from dtsym.topics.realisation.similarity.problem import change_letters, substitution
from dtsym.topics.realisation.similarity.working import CompanionChange, ExactChange, ModalChange, StateChange


def change_steps(problem: About, change: StateChange, writer: Writer) -> Iterator[Step]:
    T, q = change_letters(problem)
    match change:
        case ModalChange():
            yield from decomposition_steps(change.decomposition, polar=False)
        case CompanionChange():
            yield from _companion_steps(problem.system, change, T, writer)
        case ExactChange():
            reason = say("Since {}, the change can be undone.", equals(call("det", T), change.determinant))
            yield step("The inverse", routine(reason), _inverse_line(change, T, writer))
    yield _matrices_step(change.matrices, T, q)


def change_check(problem: About, change: StateChange) -> list[Block]:
    """The old matrix times T against T times the new one, which needs no inverse."""
    if isinstance(change, ModalChange):
        return decomposition_check(change.decomposition)
    assert isinstance(change, ExactChange)
    (T, q), field = change_letters(problem), change.field
    old, new, matrix = problem.system.matrices.A, change.matrices.A, change.transform
    product = field.matrix(old).matmul(field.matrix(matrix))
    if product.to_list() != field.matrix(matrix).matmul(field.matrix(new)).to_list():
        raise AssertionError("the new state matrix is not similar to the old")
    left, right, value = times(A, T), times(T, sp.Symbol(f"A_{q}")), field.matrix_expr(product)
    return [
        say("Multiplying out, with no inverse, shows that {}.", equals(left, right)),
        equals(left, times(old, matrix), value),
        equals(right, times(matrix, new), value),
    ]


def _companion_steps(
    system: StateModel, change: CompanionChange, T: sp.Symbol, writer: Writer
) -> Iterator[Step]:
    kind, field = change.kind, change.field
    W, M = span_label(kind), writer.names.unused("M", "N")
    line = "row" if kind == "controllable" else "column"
    yield step(
        "The characteristic polynomial",
        routine(say(f"Its coefficients, negated, will form the last {line} of the new {{}}.", A)),
        system.adjugate_formula.determinant_line(writer),
    )
    if kind == "controllable":
        found = listing(equals(T, times(W, M), change.transform), _inverse_line(change, T, writer))
    else:
        inverse = equals(power(T, -1), times(M, W), field.matrix_expr(change.inverse))
        found = listing(inverse, equals(T, change.transform))
    yield step(
        "The change of state",
        say(f"The system is {kind}, since this matrix is invertible:"),
        span_line(kind, change.span),
        say("The same matrix for the new form is the inverse of a triangle of those coefficients,"),
        equals(M, field.matrix_expr(change.triangle)),
        say("The two differ by the factor {}, so", T),
        found,
    )


def _inverse_line(change: ExactChange, T: sp.Symbol, writer: Writer) -> Math:
    rows = [[change.field.product(entry) for entry in row] for row in change.inverse.to_list()]
    return equals(power(T, -1), product_matrix(rows, writer.notation))


def _matrices_step(new: Matrices, T: sp.Symbol, q: sp.Symbol) -> Step:
    rules = {
        "A": (times(power(T, -1), A, T), new.A),
        "B": (times(power(T, -1), B), new.B),
        "C": (times(C, T), new.output),
    }
    lines = [
        equals(sp.Symbol(f"{name}_{q}"), rule, scalar_or_matrix(value))
        for name, (rule, value) in rules.items()
        if value
    ]
    opening = say(
        "Substituting {} in the model gives the new matrices, with {} unchanged.", substitution(T, q), D
    )
    return step("The new matrices", routine(opening), *lines)
