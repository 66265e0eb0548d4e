"""The verdict on a periodic system."""

from collections.abc import Iterable

import sympy as sp

from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.nodes import equals
from dtsym.result.conditions import divisors
from dtsym.steps import Block, Step, say
from dtsym.topics.stability.periodic.problem import MonodromyProblem
from dtsym.topics.stability.result import Stability


@MonodromyProblem.solved_by
class PeriodicStability(Stability):
    """The eigenvalues meant are those of `monodromy`, the transition matrix over one `period`."""

    problem: MonodromyProblem

    def __init__(self, problem: MonodromyProblem) -> None:
        super().__init__(problem, problem.system)

    @property
    def period(self) -> int:
        return len(self.problem.cycle)

    @property
    def monodromy(self) -> sp.ImmutableMatrix:
        return self.in_user_symbols(self.problem.system.written.A)

    def _answer(self) -> Iterable[Block]:
        yield from super()._answer()
        if self.period > 1:
            definition = equals(
                self.writer.names.unused("M", "P"), scalar_or_matrix(self.problem.system.written.A)
            )
            yield say("Note: the eigenvalues are those of the monodromy matrix {}.", definition)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return [*divisors(sp.Tuple(*self.problem.cycle), ()), *super()._assumed_nonzero()]

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.stability.periodic.steps import periodic_steps

        return periodic_steps(self.problem, self.working, self.writer)
