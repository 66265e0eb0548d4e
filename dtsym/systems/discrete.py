"""`StateSpace` and `TransferFunction`. Each turns into the other, so they share a file.

A method imports its topic when it is called, so that a command loads only what it uses.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import sympy as sp

from dtsym.errors import InputError
from dtsym.models import peers
from dtsym.models.state_matrices import approximated
from dtsym.models.state_model import StateModel
from dtsym.models.system_model import SystemModel
from dtsym.models.transfer_model import Stated, TransferModel
from dtsym.parsing import EquationsLike, ExpressionLike, MatrixLike
from dtsym.result import FormulaResult
from dtsym.steps import Figure
from dtsym.systems.conversions import state_model, transfer_model
from dtsym.systems.design_methods import StateDesign, TransferDesign, feedback_sign
from dtsym.systems.number_choice import carefully, tractable
from dtsym.systems.system import System
from dtsym.topics.stability.roots.pole_zero_maps import system_map
from dtsym.topics.stability.roots.problem import RootProblem
from dtsym.topics.stability.roots.result import RootList

if TYPE_CHECKING:
    from dtsym.topics.realisation.diagram.result import Diagram
    from dtsym.topics.realisation.ranks.result import RankTest
    from dtsym.topics.responses.result import Response, Transition
    from dtsym.topics.stability.result import Stability
    from dtsym.topics.transfer.connections.problem import ConnectionKind
    from dtsym.topics.transfer.equation.result import DifferenceEquation
    from dtsym.topics.transfer.frequency.result import FrequencyList, FrequencyResponse
    from dtsym.topics.transfer.gains.result import DcGain, FactoredForm
    from dtsym.topics.transfer.response.result import TransferResponse
    from dtsym.topics.transfer.steady_state.result import SteadyState
    from dtsym.topics.varying.measurements.result import StateEstimate

Discrete = TypeVar("Discrete", bound=SystemModel)


class DiscreteSystem(System[Discrete]):
    @property
    def dt(self) -> Any:
        """The sampling period, or True if it does not matter."""
        return self.model.dt

    def equation(self) -> DifferenceEquation:
        """The difference equation from the inputs to each output."""
        from dtsym.topics.transfer.equation.problem import EquationOf
        from dtsym.topics.transfer.equation.result import DifferenceEquation

        return DifferenceEquation(EquationOf.of(self.model))

    def poles(self) -> RootList:
        """Of a state space, every eigenvalue of A, including any that cancel from the transfer function."""
        if getattr(self.model, "is_only_written", False):
            from dtsym.topics.sampling.mapped.problem import MappedPolesProblem
            from dtsym.topics.sampling.mapped.result import mapped_poles

            return mapped_poles(MappedPolesProblem.of(self.model))
        return RootList(RootProblem.of(self.model, kind="pole"))

    def zeros(self) -> RootList:
        """Of a state space, the invariant zeros; of a transfer matrix, the transmission zeros."""
        return RootList(RootProblem.of(self.model, kind="zero"))

    def stability(self) -> Stability:
        """The verdict counts hidden modes; `bibo` counts the poles alone."""
        from dtsym.topics.stability.problem import StabilityProblem
        from dtsym.topics.stability.result import decide_stability

        if getattr(self.model, "is_only_written", False):
            from dtsym.topics.sampling.mapped.problem import MappedStabilityProblem
            from dtsym.topics.sampling.mapped.result import mapped_stability

            return mapped_stability(MappedStabilityProblem.of(self.model))
        stability: Stability = decide_stability(StabilityProblem.of(self.model))
        return stability

    def figure(self) -> Figure:
        return system_map(self.model)


class StateSpace(DiscreteSystem[StateModel], StateDesign):
    """With no C the output is the state. `dt` is the sampling period, or True if it does not matter.

    A system of python-control or scipy.signal may stand in place of the matrices. `expr` is [A B; C D].
    """

    def __init__(
        self,
        A: Any,
        B: MatrixLike | None = None,
        C: MatrixLike | None = None,
        D: MatrixLike | None = None,
        dt: ExpressionLike | bool = True,
    ) -> None:
        super().__init__(state_model(A, B, C, D, dt))

    @property
    def _exact(self) -> Any:
        """A sampled plant has exact matrices beside those that further work uses."""
        return getattr(self.model, "exact", self.model.values)

    @property
    def A(self) -> sp.ImmutableMatrix:
        return self.in_user_symbols(self._exact.A)

    @property
    def B(self) -> sp.ImmutableMatrix:
        return self.in_user_symbols(self._exact.B)

    @property
    def C(self) -> sp.ImmutableMatrix:
        return self.in_user_symbols(self._exact.output)

    @property
    def D(self) -> sp.ImmutableMatrix:
        return self.in_user_symbols(self._exact.D)

    @property
    def T(self) -> sp.ImmutableMatrix:
        """For a system from `transformed` or `realisation`, the matrix with x = Tq."""
        if not hasattr(self.model, "T"):
            raise AttributeError("only a system made by transformed() or realisation() has a matrix T")
        return self.model.T

    def response(
        self,
        u: MatrixLike | None = 0,
        x0: MatrixLike | None = 0,
        *,
        k0: ExpressionLike = 0,
        method: str = "jordan",
    ) -> Response:
        """From the state `x0` at index `k0`. None leaves `u` or `x0` symbolic, and so does u="u(k)".

        `method` is that of the derivation: "jordan", "z" or "cayley-hamilton".
        """
        from dtsym.topics.responses.result import response_of

        return carefully(lambda model: response_of(model, u, x0, k0, method), self.model)

    def impulse_response(self, *, method: str = "jordan") -> Response:
        """From rest. With several inputs there is a column for each."""
        from dtsym.topics.responses.result import standard_response

        return standard_response(self.model, "impulse response", method)

    def step_response(self, *, method: str = "jordan") -> Response:
        """From rest. With several inputs there is a column for each."""
        from dtsym.topics.responses.result import standard_response

        return standard_response(self.model, "step response", method)

    def transition(self, k0: ExpressionLike = 0, *, method: str = "jordan") -> Transition:
        """Φ, which takes the state at index `k0` to that at k."""
        from dtsym.topics.responses.result import transition_of

        return transition_of(self.model, k0, method)

    def transfer_function(self) -> TransferFunction:
        return TransferFunction(self)

    def dc_gain(self) -> DcGain:
        return self.transfer_function().dc_gain()

    def frequency_response(self, omega: MatrixLike | None = None) -> FrequencyResponse | FrequencyList:
        return self.transfer_function().frequency_response(omega)

    def transformed(self, T: MatrixLike) -> StateSpace:
        """The system in the state q with x = Tq, whose matrices are T⁻¹AT, T⁻¹B, CT and D."""
        from dtsym.topics.realisation.similarity.result import transformed

        return StateSpace(transformed(self.model, T))

    def realisation(self, form: str = "controllable") -> StateSpace:
        """The similar system in "controllable", "observable" or "modal" form, with its `T`."""
        from dtsym.topics.realisation.similarity.result import in_form

        return StateSpace(in_form(self.model, form))

    def controllability(self) -> RankTest:
        from dtsym.topics.realisation.ranks.problem import RankProblem
        from dtsym.topics.realisation.ranks.result import RankTest

        return RankTest(RankProblem.of(tractable(self.model), kind="controllable"))

    def observability(self) -> RankTest:
        from dtsym.topics.realisation.ranks.problem import RankProblem
        from dtsym.topics.realisation.ranks.result import RankTest

        return RankTest(RankProblem.of(tractable(self.model), kind="observable"))

    def minimal(self) -> StateSpace:
        """The controllable and observable part, which has the same transfer function."""
        from dtsym.topics.realisation.minimal.problem import MinimalProblem
        from dtsym.topics.realisation.minimal.result import MinimalSystem

        return StateSpace(MinimalSystem(MinimalProblem.of(tractable(self.model))))

    def diagram(self) -> Diagram:
        """The block diagram of delays, gains and adders."""
        from dtsym.topics.realisation.diagram.result import diagram_of

        return diagram_of(self.model)

    def state_from_data(
        self, y: MatrixLike, u: MatrixLike | None = None, *, k0: ExpressionLike = 0
    ) -> StateEstimate:
        """The state at index `k0`, from the outputs `y` and inputs `u` measured from there on."""
        from dtsym.topics.varying.measurements.result import state_of

        return state_of(self.model, y, u, k0)

    def to_control(self) -> Any:
        """As a python-control StateSpace, in floating point."""
        return self._as_peer("control")

    def to_scipy(self) -> Any:
        """As a scipy.signal StateSpace, in floating point."""
        return self._as_peer("scipy.signal")

    def _as_peer(self, module: str) -> Any:
        A, B, C, D = approximated(self.model.written, self.writer.names)
        if not B.cols:
            B, D = sp.zeros(B.rows, 1), sp.zeros(D.rows, 1)  # Neither package takes a system with no input.
        arrays = [[peers.floats(row, module) for row in m.tolist()] for m in (A, B, C, D)]
        return peers.imported(module).StateSpace(*arrays, dt=peers.float_period(self.model.period, module))


class TransferFunction(DiscreteSystem[TransferModel], TransferDesign, FormulaResult):
    """From a formula in z, from coefficients in descending powers, or from python-control or SciPy.

    `expr` is in lowest terms, and the poles that cancelled are the `hidden_modes`.
    """

    # Keeps NumPy and SymPy from treating a system as a number when they stand on its left.
    __array_ufunc__ = None
    _op_priority = 100.0

    def __init__(self, num: Any, den: MatrixLike | None = None, dt: ExpressionLike | bool = True) -> None:
        super().__init__(transfer_model(num, den, dt))

    @staticmethod
    def from_equation(equation: EquationsLike, dt: ExpressionLike | bool = True) -> TransferFunction:
        """From a difference equation, which may be written with polynomials in the shift Z."""
        from dtsym.topics.transfer.from_equation.problem import read_equation
        from dtsym.topics.transfer.from_equation.result import EquationTransferFunction

        return TransferFunction(EquationTransferFunction(read_equation(equation, dt)))

    def state_space(self, form: str | None = None) -> StateSpace:
        """A realisation in "controllable" (the default), "observable" or "modal" form."""
        from dtsym.topics.realisation.canonical.result import realised

        return StateSpace(realised(self.model, form))

    @cached_property
    def hidden_modes(self) -> RootList:
        """The modes of the system that cancelled from H."""
        return RootList(RootProblem.of(self.model, kind="hidden mode"))

    @property
    def gain(self) -> Any:
        """The constant in front of the factored form."""
        gains = [
            [self.model.matrix.field.expr(entry.top.leading) for entry in row]
            for row in self.model.matrix.rows
        ]
        return self.in_user_symbols(gains[0][0] if self.model.matrix.is_single else sp.ImmutableMatrix(gains))

    def factored(self) -> FactoredForm:
        from dtsym.topics.transfer.gains.problem import FactoringProblem
        from dtsym.topics.transfer.gains.result import FactoredForm

        return FactoredForm(FactoringProblem.of(self.model))

    def dc_gain(self) -> DcGain:
        """H(1)."""
        from dtsym.topics.transfer.gains.problem import DcGainProblem
        from dtsym.topics.transfer.gains.result import DcGain

        return DcGain(DcGainProblem.of(self.model))

    def frequency_response(self, omega: MatrixLike | None = None) -> FrequencyResponse | FrequencyList:
        """H(exp(iω)) with its `magnitude` and `phase`, for ω in radians per sample. A list gives columns."""
        from dtsym.topics.transfer.frequency.result import frequency_response

        return frequency_response(self.model, omega)

    def steady_state(self, u: MatrixLike) -> SteadyState:
        """What is left of the response to `u` once the system's own modes have died away."""
        from dtsym.topics.transfer.steady_state.problem import SteadyStateProblem
        from dtsym.topics.transfer.steady_state.result import SteadyState

        return SteadyState(SteadyStateProblem.for_input(self.model, u))

    def response(self, u: MatrixLike | None = None) -> TransferResponse:
        """From rest. None, or "u(k)", leaves the input unspecified."""
        from dtsym.topics.transfer.response.problem import DrivenProblem
        from dtsym.topics.transfer.response.result import TransferResponse

        return carefully(lambda model: TransferResponse(DrivenProblem.for_input(model, u)), self.model)

    def impulse_response(self) -> TransferResponse:
        """With several inputs there is a column for each."""
        from dtsym.topics.transfer.response.problem import DrivenProblem
        from dtsym.topics.transfer.response.result import TransferResponse

        return TransferResponse(DrivenProblem.for_test(self.model, "impulse response"))

    def step_response(self) -> TransferResponse:
        """With several inputs there is a column for each."""
        from dtsym.topics.transfer.response.problem import DrivenProblem
        from dtsym.topics.transfer.response.result import TransferResponse

        return TransferResponse(DrivenProblem.for_test(self.model, "step response"))

    def series(self, other: Any) -> TransferFunction:
        """This system followed by `other`, which is `other * self`."""
        return _connected("series", self, other)

    def parallel(self, other: Any) -> TransferFunction:
        return _connected("parallel", self, other)

    def feedback(self, other: Any = 1, sign: int = -1) -> TransferFunction:
        """The closed loop with `other` in the return path. `sign` is -1 for negative feedback."""
        return _connected("feedback", self, other, feedback_sign(sign))

    def __mul__(self, other: Any) -> TransferFunction:
        return _connected("series", other, self)

    def __rmul__(self, other: Any) -> TransferFunction:
        return self.series(other)

    def __add__(self, other: Any) -> TransferFunction:
        return self.parallel(other)

    def __radd__(self, other: Any) -> TransferFunction:
        return _connected("parallel", other, self)

    def __sub__(self, other: Any) -> TransferFunction:
        return _connected("parallel", self, other, -1)

    def __rsub__(self, other: Any) -> TransferFunction:
        return _connected("parallel", other, self, -1)

    def __neg__(self) -> TransferFunction:
        return self.series(-1)

    def to_control(self) -> Any:
        """As a python-control TransferFunction, in floating point."""
        pairs = [
            [self._floats(self.model.lowest([entry]), "control") for entry in row]
            for row in self.model.matrix.rows
        ]
        tops, bottoms = ([[pair[side] for pair in row] for row in pairs] for side in (0, 1))
        return peers.imported("control").tf(tops, bottoms, peers.float_period(self.model.period, "control"))

    def to_scipy(self) -> Any:
        """As a scipy.signal TransferFunction, in floating point."""
        if self.model.matrix.shape[1] > 1:
            raise InputError("a SciPy transfer function has one input; use state_space().to_scipy()")
        *tops, bottom = self._floats(self.model.lowest(self.model.matrix.entries), "scipy.signal")
        padded = [[0.0] * (max(map(len, tops)) - len(top)) + top for top in tops]
        dt = peers.float_period(self.model.period, "scipy.signal")
        return peers.imported("scipy.signal").TransferFunction(padded, bottom, dt=dt)

    def _floats(self, stated: Stated, module: str) -> list[list[Any]]:
        sides = (
            map(self.model.matrix.field.expr, side.coefficients) for side in (*stated.tops, stated.bottom)
        )
        return [peers.floats(side, module) or [0.0] for side in sides]


def _connected(kind: ConnectionKind, first: Any, second: Any, sign: int = 1) -> TransferFunction:
    from dtsym.topics.transfer.connections.result import connected

    has_channels = any(
        isinstance(e, TransferFunction) and not e.model.matrix.is_single for e in (first, second)
    )
    one, other = (transfer_model(each, takes_list=has_channels) for each in (first, second))
    whole = carefully(lambda a, b: connected(kind, a, b, sign), one, other, is_costly=kind == "feedback")
    return TransferFunction(whole)
