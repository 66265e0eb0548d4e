"""From numerators and denominators as typed to a matrix in lowest terms."""

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.rational import Rational, factors_of
from dtsym.algebra.rational_expression import RationalExpression
from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.models.transfer_matrix import TransferMatrix
from dtsym.models.transfer_model import Stated
from dtsym.topics.transfer.problem import TransferProblem


def transfer_matrix_of(
    problem: TransferProblem, shares_denominator: bool
) -> tuple[TransferMatrix, Stated | None]:
    """The matrix; and where it was given over one denominator, that form too."""
    tops, bottoms = (
        [RationalExpression(entry, problem.variable, problem.name) for entry in side]
        for side in (problem.tops, problem.bottoms)
    )
    field = Field(tops, bottoms)
    quotients = [_quotient(field, *pair) for pair in zip(tops, bottoms, strict=True)]
    entries, width = [Rational(top, poles).cancelled() for top, poles, _ in quotients], problem.tops.cols
    rows = [entries[at : at + width] for at in range(0, len(entries), width)]
    if len(entries) > 1 and not shares_denominator:
        return TransferMatrix(field, rows), None
    _, modes, scale = quotients[0]
    stated = Stated([top.scaled(scale) for top, _, _ in quotients], modes.polynomial.scaled(scale))
    return TransferMatrix(field, rows, modes), stated


def _quotient(
    field: Field, top: RationalExpression, bottom: RationalExpression
) -> tuple[Polynomial, Poles, Element]:
    """Numerator, monic denominator, and the leading coefficient that the denominator had."""
    (above, above_poles), (below, below_poles) = top.factored(field), bottom.factored(field)
    order = max(above.degree, below.degree, above_poles.degree, below_poles.degree)
    require_within("order", order / 10, "a tenth of the order of the transfer function")
    if not below:
        raise InputError("the denominator of a transfer function must not be zero")
    numerator = above * below_poles.without(above_poles).polynomial
    poles = factors_of(field, below) * above_poles.without(below_poles)
    return numerator.scaled(field.one / below.leading), poles, below.leading
