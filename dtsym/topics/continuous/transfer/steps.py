"""The steps to G(s): the adjugate formula, and what then cancels."""

from collections.abc import Iterator
from itertools import count

import sympy as sp

from dtsym.models.adjugate import AdjugateFormula
from dtsym.models.state_matrices import Matrices
from dtsym.notation.names import A, B, C, D, I
from dtsym.notation.nodes import Math, call, entry_or_grid, equals, minus, plus, power, times
from dtsym.notation.quotients import written_fraction
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, say, step
from dtsym.topics.continuous.waveforms import s

LABEL = call("G", s)


def in_lowest_terms(formula: AdjugateFormula, writer: Writer) -> Math:
    rows = formula.matrix.rows
    return entry_or_grid([written_fraction(writer, e.top, e.poles, s) for e in row] for row in rows)


def laplace_transfer_steps(formula: AdjugateFormula, writer: Writer) -> Iterator[Step]:
    yield from formula.steps(writer, LABEL)
    matrix = formula.matrix
    if matrix.is_single and matrix.hidden.degree:
        common = writer.factors(matrix.hidden.factors, s)
        sentence = say("The numerator and the denominator share the factor {}.", common)
        yield step("Cancellation", sentence, equals(LABEL, in_lowest_terms(formula, writer)))


def point_check(plant: Matrices, formula: AdjugateFormula, writer: Writer) -> list[Block]:
    """At the first whole number that is no eigenvalue, where the inverse is one of constants."""
    field = formula.field
    point = next(n for n in count() if formula.resolvent.determinant(field(n)))
    inverse = field.matrix(point * sp.eye(plant.A.rows) - plant.A).inv().to_dense()
    b, c, d = map(field.matrix, (plant.B, plant.output, plant.D))
    direct = c.matmul(inverse).matmul(b).add(d)
    values = [
        [e.top(field(point)) / e.poles.polynomial(field(point)) for e in row] for row in formula.matrix.rows
    ]
    if direct.to_list() != values:
        raise AssertionError("the transfer function disagrees with the matrices")
    pencil = plus(times(point, I), minus(A))
    gain = plus(
        times(1 if plant.C is None else C, power(pencil, -1), B),
        D if any(entry != 0 for entry in plant.D) else 0,
    )
    value = entry_or_grid(map(writer.constant, row) for row in values)
    return [
        say("At {} the matrices and the formula give the same:", equals(s, point)),
        equals(gain, value, call("G", point)),
    ]
