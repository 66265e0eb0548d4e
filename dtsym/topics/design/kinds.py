"""The catalogue entries for design."""

from __future__ import annotations

from typing import Any

from dtsym.errors import InputError
from dtsym.topics.catalogue_entry import Argument, Kind, Topic, asking, member, method_of

_POLES = Argument(
    "poles",
    'Such as "0.2, 0.5 ± 0.5i", "s = -1 ± 2i", a polynomial in z, or deadbeat.',
    "items",
    required=True,
)
_OBSERVER = Argument("observer", "The poles of an observer.", "items")
_METHOD = Argument("method", "The derivation: coefficients or ackermann.")


def _of_states(system: Any, name: str, subject: str) -> Any:
    """The answer depends on the choice of state, which a transfer function leaves open."""
    if hasattr(system, "from_equation"):
        raise InputError(f"{subject} needs the matrices of a state-space model; the command ss finds some")
    return method_of(system, name, subject)


def _place(
    system: Any,
    poles: Any,
    method: Any = None,
    part: Any = None,
    observer: Any = None,
    integral: bool = False,
) -> Any:
    """State feedback that places the poles; for a transfer function, R, S and T."""
    if hasattr(system, "from_equation"):
        if method is not None or part is not None:
            raise InputError("method and part go with the matrices of a state-space model")
        return system.place(poles, observer=observer, integral=integral)
    if observer is not None or integral:
        raise InputError(
            "observer and integral go with a transfer function; for matrices, closed-loop takes an observer, "
            "and an integrator is one more state in A"
        )
    return member(
        _of_states(system, "place", "state feedback")(poles, method=method), part, ("reference_gain",)
    )


def _observer(system: Any, poles: Any, method: Any = None) -> Any:
    """The gain of an observer."""
    return _of_states(system, "observer", "an observer")(poles, method=method)


def _closed_loop(system: Any, poles: Any, observer: Any = None, step: bool = False, x0: Any = None) -> Any:
    """The loop under state feedback, or its response."""
    loop = _of_states(system, "closed_loop", "state feedback")(poles, observer=observer)
    if x0 is not None:
        return loop.response(int(step), x0)
    return loop.transfer_function().step_response() if step else loop


def _lyapunov(system: Any, Q: Any = None) -> Any:
    """The solution P of A'PA - P = -Q."""
    return _of_states(system, "lyapunov", "a Lyapunov equation")(Q)


def _gramian(system: Any, observability: bool = False) -> Any:
    """The controllability or observability Gramian."""
    return _of_states(system, "gramian", "a Gramian")("observability" if observability else "controllability")


def _steer(system: Any, x0: Any = 0, target: Any = 0, count: int | None = None) -> Any:
    """The inputs that take the state to a target."""
    return _of_states(system, "steer", "steering")(x0, target, count)


def _error(system: Any, reference: str = "step") -> Any:
    """The steady-state error under unity feedback."""
    return method_of(system, "steady_state_error", "a steady-state error")(reference)


TOPIC = Topic(
    "Design",
    (
        Kind(
            "place",
            _place,
            (
                _POLES,
                _METHOD,
                Argument("part", "reference-gain gives the N of u = -Kx + Nr."),
                _OBSERVER,
                Argument("integral", "Give R the factor z - 1.", "flag"),
            ),
            about="system",
        ),
        Kind("observer", _observer, (_POLES, _METHOD), about="system"),
        Kind(
            "closed-loop",
            _closed_loop,
            (
                _POLES,
                _OBSERVER,
                Argument("step", "The response to a unit step in the reference.", "flag"),
                Argument(
                    "x0", "The response from this state, followed by its estimate if there is one.", "matrix"
                ),
            ),
            about="system",
        ),
        Kind(
            "lyapunov",
            _lyapunov,
            (Argument("Q", "A symmetric matrix; I by default.", "matrix"),),
            about="system",
        ),
        Kind(
            "gramian",
            _gramian,
            (Argument("observability", "That of observability.", "flag"),),
            about="system",
        ),
        Kind(
            "steer",
            _steer,
            (
                Argument("x0", "The state to start from; 0 by default.", "matrix"),
                Argument("target", "The state to reach; 0 by default.", "matrix"),
                Argument(
                    "count", "Take this many steps, with the least energy; by default, the fewest.", "whole"
                ),
            ),
            about="system",
        ),
        Kind(
            "error", _error, (Argument("reference", "step (the default), ramp or parabola."),), about="system"
        ),
        asking("margins", "margins", "The gain and phase margins, with a Bode plot."),
        asking("locus", "root_locus", "The root locus, with its breakaway points and critical gains."),
    ),
)
