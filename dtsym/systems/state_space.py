"""x(k+1) = Ax(k) + Bu(k), y(k) = Cx(k) + Du(k), with constant matrices."""

from __future__ import annotations

from typing import Literal

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.windows import step
from dtsym.errors import InputError
from dtsym.parsing import ExpressionLike, MatrixLike, Reader
from dtsym.result import Dress
from dtsym.solvers.arguments import index_of
from dtsym.solvers.responses.response import Response, ResponseProblem
from dtsym.steps import say
from dtsym.systems.matrices import read_initial_state, read_input, read_matrices


class StateSpace:
    """With no C the output is the state. `dt` is the sampling period, or True if it does not matter."""

    def __init__(
        self,
        A: MatrixLike,
        B: MatrixLike | None = None,
        C: MatrixLike | None = None,
        D: MatrixLike | None = None,
        dt: ExpressionLike | bool = True,
    ) -> None:
        reader = Reader()
        self._matrices = read_matrices(reader, A, B, C, D)
        if sp.Symbol("k") in self._matrices.free_symbols:
            raise InputError(
                "the matrices hold k; use TimeVaryingStateSpace if k is the index, or rename the parameter"
            )
        self.dt = True if dt is True else reader.expression(dt, "dt")
        self._dress = Dress.of(reader)

    def response(
        self, u: MatrixLike | None = 0, x0: MatrixLike | None = 0, *, k0: ExpressionLike = 0
    ) -> Response:
        """From the state `x0` at index `k0`. None leaves `u` or `x0` symbolic, and so does u="u(k)"."""
        A, B, C, D = self._matrices
        reader = Reader(self._matrices.free_symbols)
        start = reader.expression(k0, "k0")
        if start.is_number and not start.is_Integer:
            raise InputError(f"k0 must be a whole number, not {k0}")
        state, signal = read_initial_state(reader, x0, A.rows, start), read_input(reader, u, B.cols)
        index = index_of(
            signal, self._matrices.free_symbols | start.free_symbols | (state.free_symbols - {sp.Symbol("k")})
        )
        if state.has(index):
            raise InputError(f"x0 must not depend on the index {index}")
        unspecified = [entry for entry in signal if isinstance(entry, AppliedUndef) and entry.has(index)]
        remarks = (
            [say("The input {} is left unspecified; the unit step is written step.", unspecified[0])]
            if unspecified and u
            else []
        )
        dress = self._dress.including(reader, *remarks)
        return ResponseProblem(
            A=A, B=B, C=C, D=D, u=signal, x0=state, index=index, k0=start, dress=dress
        ).solve()

    def impulse_response(self) -> Response:
        """From rest. With several inputs there is a column for each."""
        return self._test_response("impulse response")

    def step_response(self) -> Response:
        """From rest. With several inputs there is a column for each."""
        return self._test_response("step response")

    def _test_response(self, kind: Literal["impulse response", "step response"]) -> Response:
        A, B, C, D = self._matrices
        if not B.cols:
            raise InputError(f"the system has no input, so it has no {kind}; give it a matrix B")
        k = index_of((), self._matrices.free_symbols)
        u = sp.ImmutableMatrix.eye(B.cols) * (
            sp.KroneckerDelta(k, 0) if kind == "impulse response" else step(k)
        )
        return ResponseProblem(
            A=A, B=B, C=C, D=D, u=u, x0=B * 0, index=k, kind=kind, dress=self._dress
        ).solve()
