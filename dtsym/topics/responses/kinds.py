"""The catalogue entries for responses."""

from __future__ import annotations

from typing import Any

from dtsym.errors import InputError
from dtsym.topics.catalogue_entry import START, Argument, Kind, Topic, member, method_of


def _response(
    system: Any,
    input: Any = None,
    x0: Any = None,
    k0: Any = None,
    impulse: bool = False,
    step: bool = False,
    part: str | None = None,
    method: Any = None,
) -> Any:
    """The state and output response."""
    start = {name: value for name, value in (("x0", x0), ("k0", k0)) if value is not None}
    if impulse + step + (input is not None or bool(start)) != 1:
        raise InputError(
            "give an input or an initial state, or else ask for the impulse or the step response"
        )
    way = _way(system, method)
    if impulse or step:
        name = "impulse" if impulse else "step"
        found = method_of(system, f"{name}_response", f"the {name} response")(**way)
    elif start and not hasattr(system, "transition"):
        raise InputError("an initial state needs matrices; solve takes an equation with initial values")
    elif "k0" in start and system.is_continuous:
        raise InputError("a continuous response starts at t = 0, so it takes no k0")
    else:
        symbolic = {"x0": None} if x0 == "x" else {}
        found = system.response(0 if input is None else input, **start | symbolic | way)
    return member(found, part, ("state", "output", "zero_input", "zero_state"))


def _way(system: Any, method: Any) -> dict[str, Any]:
    """The option for a response. That of a transfer function is always found by the z-transform."""
    if method is None or hasattr(system, "transformed"):
        return {} if method is None else {"method": method}
    if method == "z" and hasattr(system, "state_space") and not system.is_continuous:
        return {}
    raise InputError("a choice of method for a response needs constant matrices in discrete time")


def _transition(system: Any, k0: Any = None, method: Any = None) -> Any:
    """The transition matrix: A^(k-k0), e^(At), or a time-varying product."""
    if k0 is not None and system.is_continuous:
        raise InputError("k0 is for discrete systems")
    is_varying = hasattr(system, "state_from_data") and not hasattr(system, "transformed")
    if method is not None and is_varying:
        raise InputError("a choice of method needs constant matrices")
    options = {name: value for name, value in (("k0", k0), ("method", method)) if value is not None}
    return method_of(system, "transition", "a transition matrix")(**options)


TOPIC = Topic(
    "Responses",
    (
        Kind(
            "response",
            _response,
            (
                Argument(
                    "input", 'A formula such as "0.5^k", a column of them, or u(k) to leave it unspecified.'
                ),
                Argument("x0", "The initial state, or x to leave it symbolic.", "matrix"),
                START,
                Argument("impulse", "The impulse response.", "flag"),
                Argument("step", "The step response. (For the derivation, use --steps.)", "flag"),
                Argument("part", "state, output, zero-input or zero-state."),
                Argument("method", "For matrices: jordan (the default), z or cayley-hamilton."),
            ),
            about="system",
        ),
        Kind(
            "transition",
            _transition,
            (
                START,
                Argument(
                    "method", "jordan (the default), z or cayley-hamilton; for e^(At), jordan or laplace."
                ),
            ),
            about="system",
        ),
    ),
)
