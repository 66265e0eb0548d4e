"""Writes a row of a transfer function as a difference equation, or as its transform."""

import sympy as sp

from dtsym.algebra.polynomial import Polynomial
from dtsym.models.transfer_model import Stated
from dtsym.notation.choices import Notation
from dtsym.notation.coefficients import Term, added
from dtsym.notation.nodes import Math, Sample, Transform, equals, plus, power, times
from dtsym.notation.quotients import spread
from dtsym.notation.writer import Writer
from dtsym.topics.transfer.signal_letters import transform_of


def is_written_in_delays(notation: Notation) -> bool:
    """A function that was typed in z⁻¹ stands for delays, unless an equation or a choice says otherwise."""
    is_implied = notation.powers == "z^-1" and "equations" not in notation.settled
    return notation.equations == "delays" or is_implied


def shifted_terms(writer: Writer, operator: Polynomial, name: str, index: sp.Expr) -> list[Term]:
    """p(Z) applied to a sequence, latest term first."""
    shifts = range(operator.degree, -1, -1)
    return [Term(writer.field.product(operator[n]), 1, Sample(name, index + n)) for n in shifts]


def equation_of(writer: Writer, row: Stated, output: str, inputs: list[str], index: sp.Expr) -> Math:
    driven = [
        t for top, u in zip(row.tops, inputs, strict=True) for t in shifted_terms(writer, top, u, index)
    ]
    sides = shifted_terms(writer, row.bottom, output, index), driven
    return equals(*(added(side, writer.notation, positive_first=False) for side in sides))


def transformed_equation(
    writer: Writer, row: Stated, output: str, inputs: list[str], z: sp.Symbol, delay: int
) -> Math:
    """With both sides divided by z^delay."""

    def side(operator: Polynomial, name: str) -> Math:
        return times(spread(writer, operator, z, delay), transform_of(name, z))

    return equals(side(row.bottom, output), plus(*map(side, row.tops, inputs)))


def shift_rule(writer: Writer, output: str, index: sp.Symbol, z: sp.Symbol, is_delay: bool) -> Math:
    m = writer.names.unused(*(letter for letter in "mlrj" if letter != index.name))
    shift = -m if is_delay else m
    return equals(
        Transform("Z", Sample(output, plus(index, shift))), times(power(z, shift), transform_of(output, z))
    )
