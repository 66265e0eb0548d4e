"""The methods of `StateSpace` and `TransferFunction` that design a controller or study a loop."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

from dtsym.errors import InputError
from dtsym.models import peers
from dtsym.models.state_model import StateModel
from dtsym.models.transfer_model import TransferModel
from dtsym.parsing import MatrixLike
from dtsym.parsing.arguments import one_of
from dtsym.systems.conversions import state_model, transfer_model
from dtsym.systems.number_choice import carefully, resampled, tractable
from dtsym.systems.system import unwrapped

if TYPE_CHECKING:
    from dtsym.topics.design.controller.result import Controller
    from dtsym.topics.design.lyapunov.result import LyapunovSolution
    from dtsym.topics.design.open_loop.result import Margins, RootLocus
    from dtsym.topics.design.placement.result import Placement
    from dtsym.topics.design.steering.result import Steering
    from dtsym.topics.design.tracking.result import LoopOffset
    from dtsym.topics.transfer.connections.problem import ConnectionKind


def feedback_sign(sign: int) -> int:
    if isinstance(sign, bool) or sign not in (1, -1):
        raise InputError(f"sign must be -1 for negative feedback or 1 for positive, not {sign!r}")
    return int(sign)


class LoopAnalysis:
    """Each of these takes the system as the open loop, to be closed by unity negative feedback."""

    def margins(self) -> Margins:
        """The `gain` margin as a factor and the `phase` margin in radians. `plot` draws the Bode plot."""
        from dtsym.topics.design.open_loop.parametric_result import margins_of
        from dtsym.topics.design.open_loop.problem import MarginProblem

        return margins_of(MarginProblem.of(tractable(transfer_model(self))))

    def root_locus(self) -> RootLocus:
        """Its `breakaways` and its `crossings` of the unit circle, for gains above 0. `plot` draws it."""
        from dtsym.topics.design.open_loop.parametric_result import locus_of
        from dtsym.topics.design.open_loop.problem import LocusProblem

        return locus_of(LocusProblem.of(tractable(transfer_model(self))))

    def steady_state_error(self, reference: str = "step") -> LoopOffset:
        """For a unit "step", "ramp" or "parabola". A ramp rises by the period at each step."""
        from dtsym.topics.design.tracking.problem import REFERENCES, TrackingProblem
        from dtsym.topics.design.tracking.result import LoopOffset

        order = REFERENCES.index(one_of(reference, "reference", REFERENCES))
        return LoopOffset(TrackingProblem.of(tractable(transfer_model(self)), order=order))


class TransferDesign(LoopAnalysis):
    model: TransferModel

    def place(
        self, poles: MatrixLike, *, observer: MatrixLike | None = None, integral: bool = False
    ) -> Controller:
        """`R`, `S` and `T` of least degree. AR + BS has `poles`, the `observer`'s, and the rest at 0."""
        from dtsym.topics.design.controller.problem import read_controller
        from dtsym.topics.design.controller.result import Controller

        plant = resampled(tractable(self.model), lambda sampling: replace(sampling, avoided="T"))
        return Controller(read_controller(plant, poles, observer, integral))


class StateDesign(LoopAnalysis):
    """Poles are a list, text such as "0.2, 0.5 ± 0.5i" or "s = -1 ± 2i", a polynomial in z, or "deadbeat"."""

    model: StateModel

    def place(self, poles: MatrixLike, *, method: str | None = None) -> Placement:
        """K for u = -Kx. `method` is that of the derivation for one input: "coefficients" or "ackermann"."""
        from dtsym.topics.design.placement.problem import read_placement
        from dtsym.topics.design.placement.result import Placement

        return Placement(read_placement(tractable(self.model), poles, method, is_observer=False))

    def observer(self, poles: MatrixLike, *, method: str | None = None) -> Placement:
        """L, with which A - LC has these poles."""
        from dtsym.topics.design.placement.problem import read_placement
        from dtsym.topics.design.placement.result import Placement

        return Placement(read_placement(tractable(self.model), poles, method, is_observer=True))

    def closed_loop(self, poles: MatrixLike, *, observer: MatrixLike | None = None) -> Self:
        """From r to y under u = -Kx + Nr, with unit gain at rest. An observer's estimate may stand for x."""
        from dtsym.topics.design.placement.problem import read_regulator
        from dtsym.topics.design.placement.result import RegulatedModel

        return self._wrapping(RegulatedModel(read_regulator(tractable(self.model), poles, observer)))

    def lyapunov(self, Q: MatrixLike | None = None) -> LyapunovSolution:
        """P with AᵀPA - P = -Q, where Q is the identity by default."""
        from dtsym.topics.design.lyapunov.problem import read_lyapunov
        from dtsym.topics.design.lyapunov.result import LyapunovSolution

        return LyapunovSolution(read_lyapunov(tractable(self.model), Q))

    def gramian(self, kind: str = "controllability") -> LyapunovSolution:
        """The "controllability" or "observability" Gramian of an asymptotically stable system."""
        from dtsym.topics.design.lyapunov.problem import read_gramian
        from dtsym.topics.design.lyapunov.result import LyapunovSolution

        return LyapunovSolution(read_gramian(tractable(self.model), kind))

    def steer(self, x0: MatrixLike, target: MatrixLike, steps: int | None = None) -> Steering:
        """The inputs, a column for each step: as few as will do, or `steps` of them with the least energy."""
        from dtsym.topics.design.steering.problem import read_steering
        from dtsym.topics.design.steering.result import Steering

        return carefully(
            lambda model: Steering(read_steering(model, x0, target, steps)), self.model, is_costly=True
        )

    def series(self, other: Any) -> Self:
        """This system followed by `other`: a system or a gain. The states of `other` come last."""
        return self._joined("series", other, 1)

    def parallel(self, other: Any) -> Self:
        return self._joined("parallel", other, 1)

    def feedback(self, other: Any = 1, sign: int = -1) -> Self:
        """The closed loop with `other` in the return path. With no C, a matrix K gives A - BK."""
        return self._joined("feedback", other, feedback_sign(sign))

    def _joined(self, kind: ConnectionKind, other: Any, sign: int) -> Self:
        from dtsym.topics.design.joining.result import joined

        given = unwrapped(other)
        if not isinstance(given, StateModel):
            has_states = peers.package_of(given) and peers.has_matrices(given)
            given = (
                state_model(given)
                if has_states
                else transfer_model(given, takes_list=self.model.written.D.shape != (1, 1))
            )
        whole = carefully(
            lambda a, b: joined(kind, a, b, sign), self.model, given, is_costly=kind == "feedback"
        )
        return self._wrapping(whole)

    def _wrapping(self, model: StateModel) -> Self:
        return type(self)(model)  # type: ignore[call-arg]
