"""Transfer functions of sampled plants, which are written as tables have them."""

from typing import Any

from dtsym.algebra.product import common_factor
from dtsym.algebra.rational import Rational
from dtsym.models.system_model import Z
from dtsym.models.transfer_model import TransferModel
from dtsym.notation.nodes import Math, entry_or_grid
from dtsym.notation.quotients import Layout, in_positive_powers, is_in_delays, written_fraction
from dtsym.notation.writer import Writer


def pulse_fraction(writer: Writer, entry: Rational, layout: Layout) -> Math:
    """In delays the denominator starts with 1, unless that puts a bar in every coefficient."""
    field, bottom = writer.field, entry.poles.polynomial
    if layout == "expanded table" and is_in_delays(writer, Z) and not writer.notation.rounded_forms:
        common = common_factor(map(field.product, bottom.coefficients))
        if common.powers:
            scale = field.one / field(common.expr)
            return written_fraction(writer, entry.top.scaled(scale), bottom.scaled(scale), Z)
    return written_fraction(writer, entry.top, entry.poles, Z, layout)


class PulseTransferFunction(TransferModel):
    layout: Layout

    def _formula(self) -> Math:
        return self._written_by(self.writer)

    def _value(self) -> Any:
        return self.writer.value(self._written_by(in_positive_powers(self.writer)))

    def _written_by(self, writer: Writer) -> Math:
        return entry_or_grid(
            [pulse_fraction(writer, entry, self.layout) for entry in row] for row in self.matrix.rows
        )
