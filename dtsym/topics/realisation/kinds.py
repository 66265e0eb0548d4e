"""The catalogue entries for realisations."""

from __future__ import annotations

from typing import Any

from dtsym.topics.catalogue_entry import Argument, Kind, Topic, asking, method_of


def _realisation(system: Any, form: str = "controllable", transform: Any = None) -> Any:
    """A state-space realisation."""
    if transform is not None:
        return method_of(system, "transformed", "a change of state")(transform)
    if form == "minimal":
        return method_of(system, "minimal", "a minimal realisation")()
    if hasattr(system, "state_space"):
        return system.state_space(form)
    return method_of(system, "realisation", f"the {form} form")(form)


TOPIC = Topic(
    "Realisations",
    (
        Kind(
            "ss",
            _realisation,
            (
                Argument("form", "controllable (the default), observable, modal or minimal."),
                Argument("transform", "Change the state by this matrix instead.", "matrix"),
            ),
            about="system",
        ),
        asking("controllability", "controllability", "The controllability matrix and its rank."),
        asking("observability", "observability", "The observability matrix and its rank."),
        asking("diagram", "diagram", "The block diagram of delays, gains and adders."),
    ),
)
