"""What any single sequence offers: its shifts, its reversal and parts, its energy and its period."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.notation.nodes import relation
from dtsym.notation.writer import Writer
from dtsym.parsing import Reader
from dtsym.result import Result
from dtsym.steps import Block, Step, say
from dtsym.topics.transforms.operators.problem import Operation, OperatorProblem, SequenceProblem
from dtsym.topics.transforms.problem import Operand, SequenceOperand


class Operable(Result):
    """One sequence that is known at every index. A subclass gives `operated`."""

    operands: tuple[Operand, ...]
    made_causal: tuple[SequenceOperand, ...] = ()  # formulas with no step, taken to start at 0

    def operated(self, problem: OperatorProblem) -> Result:
        raise NotImplementedError

    def reversed(self) -> Any:
        """k ↦ x(-k)."""
        return self._asked("reversal")

    def even_part(self) -> Any:
        """k ↦ (x(k) + x(-k))/2."""
        return self._asked("even part")

    def odd_part(self) -> Any:
        """k ↦ (x(k) - x(-k))/2."""
        return self._asked("odd part")

    def energy(self) -> Any:
        """The sum of |x(k)|² over every index, which may be infinite."""
        return self._asked("energy")

    def period(self) -> Any:
        """The least N > 0 for which x(k + N) = x(k); infinite if there is none."""
        return self._asked("period")

    def shift(self, n: Any) -> Any:
        """k ↦ x(k + n): an advance if n is positive, and a delay if it is negative."""
        places = Reader().expression(n, "the shift")
        if not places.is_Integer:
            raise InputError(f"the shift must be a whole number, not {n}")
        require_within("delay", abs(places), "the shift")
        return self._asked("shift", int(places))

    def difference(self) -> Any:
        """k ↦ x(k) - x(k - 1)."""
        return self._asked("backward difference")

    def running_sum(self) -> Any:
        """k ↦ the sum of the terms up to and including x(k)."""
        return self._asked("running sum")

    def _asked(self, operation: Operation, places: int = 0) -> Result:
        whole = self.problem
        return self.operated(
            OperatorProblem(whole=whole, operation=operation, places=places, presentation=whole.presentation)
        )

    @property
    def assumed_causal(self) -> tuple[SequenceOperand, ...]:
        """The formulas whose start at 0 decides whatever is made from this sequence."""
        return self.made_causal

    def steps_so_far(self) -> Iterable[Step]:
        return self.problem.earlier_steps() if isinstance(self.problem, SequenceProblem) else self.steps

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return *super().notes, *causal_notes(self.made_causal, self.writer.index)


def causal_notes(operands: tuple[SequenceOperand, ...], k: sp.Symbol) -> list[Block]:
    subject = "{} has no step, so it is" if len(operands) == 1 else "{} and {} have no step, so they are"
    labels = (each.label for each in operands)
    return [say(f"Note: {subject} taken as zero for {{}}.", *labels, relation(k, "<", 0))] if operands else []


def name_after(problem: OperatorProblem, given: str, writer: Writer) -> str:
    stem = given.partition("_")[0]
    name = {"even part": f"{stem}_e", "odd part": f"{stem}_o"}.get(problem.operation)
    return str(writer.names.unused(*(each for each in (name, "y", "w", "v") if each and each != given)))


@OperatorProblem.solved_by
def _operated_afresh(problem: OperatorProblem) -> Result:
    given: Operable = problem.whole.presented(problem.presentation).solve()
    return given.operated(problem)
