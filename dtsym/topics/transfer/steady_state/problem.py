"""The question what is left of a response in the long run."""

from dataclasses import dataclass

from dtsym.models.transfer_model import TransferModel
from dtsym.steps import Block, say
from dtsym.topics.transfer.response.problem import DrivenProblem


@dataclass(frozen=True, kw_only=True)
class SteadyStateProblem(DrivenProblem):
    @classmethod
    def _is_step_meant(cls, system: TransferModel) -> bool:
        return system.matrix.shape[1] == 1

    def statement(self) -> tuple[Block, ...]:
        return self.asking("Find the steady-state response of", say("to the input {}", self.input_line()))
