"""The catalogue entries for transfer functions."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from dtsym.topics.catalogue_entry import Argument, Kind, Topic, asking, method_of, transfer_function


def _transfer(system: Any, factored: bool = False) -> Any:
    """The transfer function."""
    found = transfer_function(system)
    if factored:
        return method_of(found, "factored", "the factored form")()
    if hasattr(found.problem, "states_region"):  # A sampled G(s).
        return type(found)(replace(found.problem, states_region=True).solve())
    return found


def _frequency(system: Any, omega: Any = None) -> Any:
    """The frequency response H(e^(i omega))."""
    return method_of(system, "frequency_response", "the frequency response")(omega)


def _steady_state(system: Any, input: Any) -> Any:
    """The steady-state response to constants and sinusoids."""
    return method_of(system, "steady_state", "the steady state")(input)


TOPIC = Topic(
    "Transfer functions",
    (
        Kind("tf", _transfer, (Argument("factored", "As gain, zeros and poles.", "flag"),), about="system"),
        asking("equation", "equation", "The difference equation."),
        asking("dc-gain", "dc_gain", "The gain for a constant input."),
        Kind(
            "frequency",
            _frequency,
            (Argument("omega", "The frequency in radians per sample; symbolic by default.", "items"),),
            about="system",
        ),
        Kind(
            "steady",
            _steady_state,
            (Argument("input", 'Such as "cos(pi k/3)".', required=True),),
            about="system",
        ),
    ),
)
