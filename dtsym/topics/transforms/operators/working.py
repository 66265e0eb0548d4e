"""The shift, the backward difference and the running sum of a right-sided sequence."""

from dtsym.algebra.sequence import Sequence
from dtsym.topics.transforms.operators.problem import Operation, OperatorProblem
from dtsym.topics.transforms.support import first_index_of

_INVERSES: dict[Operation, Operation] = {
    "shift": "shift",
    "backward difference": "running sum",
    "running sum": "backward difference",
}


class OperatorWorking:
    """`entry` is what the operation makes of `given`."""

    def __init__(self, problem: OperatorProblem, given: Sequence) -> None:
        self.given = given
        self.entry = _operated(given, problem.operation, problem.places)

    def ramp_shift(self) -> int | None:
        """n, if the entry is ramp(k + n)."""
        field = self.entry.field
        lead = self.entry.first_nonzero(first_index_of([[self.entry]]))
        ramp = Sequence.geometric(field, field.one, field.one, field.zero).switched_on(0)
        if lead is None or not (self.entry - ramp.shifted(1 - lead)).is_zero():
            return None
        return 1 - lead


def undone(problem: OperatorProblem, y: Sequence) -> Sequence:
    """The sequence that the operation turns into y."""
    return _operated(y, _INVERSES[problem.operation], -problem.places)


def _operated(x: Sequence, operation: Operation, places: int) -> Sequence:
    if operation == "shift":
        return x.shifted(places)
    if operation == "backward difference":
        return x - x.shifted(-1)
    return x.antidifference().shifted(1)
