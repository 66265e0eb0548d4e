"""`ContinuousStateSpace`."""

from __future__ import annotations

from typing import Any

from dtsym.parsing import MatrixLike
from dtsym.systems.system import System
from dtsym.topics.continuous.exponential.problem import Method
from dtsym.topics.continuous.exponential.result import MatrixExponential, matrix_exponential
from dtsym.topics.continuous.response.problem import from_rest, read_continuous_response
from dtsym.topics.continuous.response.result import ContinuousResponse
from dtsym.topics.continuous.result import ContinuousModel, read_continuous_model
from dtsym.topics.continuous.transfer.result import LaplaceTransfer, laplace_transfer_of


class ContinuousStateSpace(System[ContinuousModel]):
    """With no C the output is the state. Its `expr` is the block matrix [A B; C D].

    A continuous system of python-control or scipy.signal may stand in place of the matrices.
    """

    is_continuous = True

    def __init__(
        self,
        A: Any,
        B: MatrixLike | None = None,
        C: MatrixLike | None = None,
        D: MatrixLike | None = None,
    ) -> None:
        super().__init__(A if isinstance(A, ContinuousModel) else read_continuous_model(A, B, C, D))

    def transition(self, method: Method = "jordan") -> MatrixExponential:
        """e^(At). `method` chooses the derivation."""
        return matrix_exponential(self.model.problem, method)

    def transfer_function(self) -> LaplaceTransfer:
        """C(sI - A)⁻¹B + D, which `discretize` accepts."""
        return laplace_transfer_of(self.model.problem)

    def response(self, u: MatrixLike = 0, x0: MatrixLike | None = 0) -> ContinuousResponse:
        """From the state `x0` at t = 0, to an input that is a formula in t. None leaves `x0` symbolic."""
        return ContinuousResponse(read_continuous_response(self.model.problem, u, x0))

    def impulse_response(self) -> ContinuousResponse:
        """C·e^(At)·B + D·δ(t). With several inputs there is a column for each."""
        return ContinuousResponse(from_rest(self.model.problem, "impulse response"))

    def step_response(self) -> ContinuousResponse:
        """From rest. With several inputs there is a column for each."""
        return ContinuousResponse(from_rest(self.model.problem, "step response"))
