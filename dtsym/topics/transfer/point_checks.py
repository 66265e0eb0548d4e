"""Closing checks that a student can do by hand: put one number for z into both sides."""

from collections.abc import Iterator
from itertools import chain, count

import sympy as sp

from dtsym.algebra.polynomial import Polynomial
from dtsym.models.state_model import StateModel
from dtsym.models.transfer_matrix import TransferMatrix
from dtsym.models.transfer_model import Stated, TransferModel
from dtsym.notation.names import A, B, C, D, I
from dtsym.notation.nodes import Group, Math, call, entry_or_grid, equals, listing, minus, plus, power, times
from dtsym.notation.values import at_index
from dtsym.notation.writer import Writer
from dtsym.steps import Block, say

_HIGHEST_SUBSTITUTED = 4
_HIGHEST_DOUBLED = 10


def trial_point(*matrices: TransferMatrix) -> int:
    """A small number that is no mode or zero of any of them. High powers of it must stay small too."""
    order = max(max(m.modes.degree, *(entry.top.degree for entry in m.entries)) for m in matrices)
    points = chain([-1, 1] if order > _HIGHEST_DOUBLED else [], count(2))
    avoided = [(m.field, p) for m in matrices for p in (m.modes.polynomial, m.entries[0].top) if p]
    return next(point for point in points if all(p(field(point)) for field, p in avoided))


def value_at(writer: Writer, matrix: TransferMatrix, point: int) -> Math:
    at = matrix.field(point)
    return entry_or_grid(
        [writer.constant(entry.top(at) / entry.poles.polynomial(at)) for entry in row] for row in matrix.rows
    )


def substitution(system: TransferModel, writer: Writer, formula: Math, point: int) -> Math:
    """H(2) = the formula with 2 in it = its value."""
    matrix = system.matrix
    is_short = matrix.is_single and matrix.modes.degree <= _HIGHEST_SUBSTITUTED
    shown = [at_index(formula, system.variable, sp.Integer(point))] if is_short else []
    return equals(call(system.name, point), *shown, value_at(writer, matrix, point))


def two_forms_check(system: TransferModel, writer: Writer, first: Math, second: Math) -> Iterator[Block]:
    point = trial_point(system.matrix)
    yield say("Both forms have the same value at {}.", equals(system.variable, point))
    yield from dict.fromkeys(substitution(system, writer, form, point) for form in (first, second))


def equation_check(
    system: TransferModel, writer: Writer, row: Stated, index: sp.Symbol, lag: int
) -> Iterator[Block]:
    """A power goes through the system times H. The first output and input are tried."""
    field, point = writer.field, trial_point(system.matrix)
    at, entry = field(point), system.matrix.entries[0]
    gain = entry.top(at) / entry.poles.polynomial(at)

    def side(operator: Polynomial, scale: Math) -> Math:
        shifts = range(operator.degree, -1, -1)
        terms = (times(writer.constant(operator[n]), power(point, n - lag)) for n in shifts if operator[n])
        return times(Group(plus(*terms)), scale) if scale != 1 else plus(*terms)

    # In decimals, a whole multiple of the power keeps fractions out of the check.
    ratio = field.rational(gain) if writer.notation.decimals else None
    size = 1 if ratio is None or 10**4 % ratio.q == 0 else int(ratio.q)
    output, wave = writer.constant(gain * size), power(point, index)
    total = writer.constant(
        row.tops[0](at) * size / at**lag if lag > 0 else row.tops[0](at) * size * at**-lag
    )
    others = "" if system.matrix.is_single else ", with any other inputs at zero,"
    yield say(
        f"The system multiplies {{}} by {{}}. So the input {{}}{others} and the output {{}} "
        "must satisfy the equation.",
        wave,
        call(system.name, point),
        times(size, wave),
        times(output, wave),
    )
    yield say("At {} the terms of the output and of the input do agree.", equals(index, 0))
    yield listing(equals(side(row.bottom, output), total), equals(side(row.tops[0], size), total))


def model_check(model: StateModel, system: TransferModel, writer: Writer) -> Iterator[Block]:
    """With a number for z, the inverse is a set of linear equations."""
    formula, point = model.adjugate_formula, trial_point(system.matrix)
    field, matrices = formula.field, formula.matrices
    at, w = field(point), writer.names.unused("w", "v", "xi")
    solution = sp.ImmutableMatrix(
        [[field.expr(top(at) / formula.resolvent.determinant(at)) for top in row] for row in formula.driven]
    )
    pencil = plus(times(point, I), minus(A))
    yield say(
        "At {} the equation {} has the solution {}, and the answer agrees with it.",
        equals(system.variable, point),
        equals(times(pencil, w), B),
        equals(w, entry_or_grid(solution.tolist())),
    )
    direct = 0 if matrices.D.is_zero_matrix else D
    yield equals(
        plus(times(1 if matrices.C is None else C, w), direct), value_at(writer, system.matrix, point)
    )
    if system.matrix.is_single:
        yield substitution(system, writer, system.formula, point)
