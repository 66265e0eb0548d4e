"""The stability of a periodic system is that of its state sampled once a period."""

from dataclasses import dataclass
from functools import cached_property

from dtsym.models.state_matrices import Matrices
from dtsym.models.state_model import GivenStateModel, StateModel, StateSpaceProblem
from dtsym.steps import Block, say
from dtsym.topics.stability.monodromy import cycle_of, monodromy_of
from dtsym.topics.varying.problem import VaryingProblem
from dtsym.topics.varying.solver.solved_recurrence import Matrix


@dataclass(frozen=True, kw_only=True)
class MonodromyProblem(VaryingProblem):
    def statement(self) -> tuple[Block, ...]:
        return say("Decide the stability of"), *self.free_model_lines()

    @cached_property
    def cycle(self) -> list[Matrix]:
        return cycle_of(self.matrices.A, self.index)

    @cached_property
    def system(self) -> StateModel:
        """The constant system that the question is about, whose A is the monodromy matrix."""
        M = monodromy_of(self.cycle)
        matrices = Matrices(M, M[:, :0], None, M[:, :0])
        return GivenStateModel(StateSpaceProblem(matrices=matrices, presentation=self.presentation))
