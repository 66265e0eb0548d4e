"""Chooses how a transfer function is written: multiplied out or in factors."""

from collections.abc import Iterable

from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.transform import Rational
from dtsym.notation.coefficients import Term
from dtsym.notation.nodes import Math, grid, over
from dtsym.notation.writer import Writer
from dtsym.render import formula_text
from dtsym.solvers.transforms.fractions import under_one_bar, written_fraction
from dtsym.systems.transfer.ratios import Ratios, zeros_of


def usual_form(writer: Writer, entry: Rational, variable: Math) -> Math:
    """Multiplied out for plain numbers, and otherwise whichever is shorter."""
    top, poles = entry.top, entry.poles
    factored = written_fraction(writer, top, poles, variable)
    nonzero = [roots for roots in poles.factors if not roots.is_zero]
    if len(nonzero) <= 1 and (len(poles.factors) > 1 or all(roots.degree == 1 for roots in nonzero)):
        return factored
    expanded = written_fraction(writer, top, poles, variable, factored=False)
    if all(writer.field.rational(c) is not None for c in poles.polynomial.coefficients):
        return expanded
    return min(factored, expanded, key=lambda form: len(formula_text(form, writer.style)))


def factored_form(writer: Writer, entry: Rational, variable: Math) -> Math:
    """The gain times monic irreducible factors."""
    if not entry.top:
        return 0
    top = Term(writer.field.product(entry.top.leading), writer.factors(zeros_of(entry).factors, variable))
    return under_one_bar(writer, top, writer.factors(entry.poles.factors, variable))


def plain_form(writer: Writer, top: Polynomial, bottom: Polynomial, variable: Math) -> Math:
    """With the very coefficients given."""
    return over(writer.polynomial(top, variable), writer.polynomial(bottom, variable))


def expanded_and_factored(writer: Writer, poles: Poles, variable: Math) -> tuple[Math, Math]:
    return writer.polynomial(poles.polynomial, variable), writer.factors(poles.factors, variable)


def entry_or_grid(rows: Iterable[Iterable[Math]]) -> Math:
    matrix = grid(rows)
    return matrix.rows[0][0] if len(matrix.rows) == len(matrix.rows[0]) == 1 else matrix


def usual_matrix(writer: Writer, rows: Ratios, variable: Math) -> Math:
    return entry_or_grid([usual_form(writer, entry, variable) for entry in row] for row in rows)
