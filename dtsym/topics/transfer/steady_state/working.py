"""The modes of the input that last, and what the system makes of them."""

from dtsym.algebra.domain import Element
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Sequence
from dtsym.errors import InputError
from dtsym.notation.writer import Writer
from dtsym.result.sequence_result import Rows
from dtsym.topics.stability.location import locate
from dtsym.topics.stability.working import region_of
from dtsym.topics.transfer.response.working import DrivenWorking


class SteadyWorking:
    """`stable` is where the parameters keep every pole inside the circle."""

    def __init__(self, driven: DrivenWorking, writer: Writer) -> None:
        if driven.unspecified:
            raise InputError(
                "a steady state needs an input of constants and sinusoids, such as step or cos(pi k/3)"
            )
        self.system, self.matrix = driven.system, driven.matrix
        own = self.matrix.denominator.factors
        poles = [locate(writer, roots) for roots in own]
        self.stable = region_of(poles)
        if any(each.place != "inside" for each in poles) or self.stable.is_empty:
            raise InputError("the system has a pole on or outside the unit circle, so it has no steady state")
        driving = {mode.roots for row in driven.inputs for entry in row for mode in entry.eventual_modes}
        foreign = [locate(writer, roots) for roots in writer.ordered(driving) if roots not in own]
        self.lasting = [each.roots for each in foreign if each.place != "inside" or each.is_open]
        self.inputs, self.outputs = self._lasting_parts(driven.inputs), self._lasting_parts(driven.outputs)

    def _lasting_parts(self, rows: Rows) -> Rows:
        def part(sequence: Sequence) -> Sequence:
            modes = (mode.with_onset(None) for mode in sequence.modes if mode.roots in self.lasting)
            return Sequence(sequence.field, modes)

        return [list(map(part, row)) for row in rows]

    def gain(self, roots: Roots) -> Element:
        """A single transfer function at these roots."""
        (entry,) = self.matrix.entries
        return roots.evaluate(entry.top) / roots.evaluate(entry.poles.polynomial)
