"""The catalogue entries for the state from data."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dtsym.topics.catalogue_entry import MATRIX, START, Argument, Kind, Topic, given, method_of

if TYPE_CHECKING:
    from dtsym.result import Result


def _state(system: Any, outputs: Any, inputs: Any = None, k0: Any = 0) -> Any:
    """The state, from measured outputs and inputs."""
    return method_of(system, "state_from_data", "the state from data")(outputs, inputs, k0=k0)


def _least_squares(A: Any, b: Any) -> Result:
    """The least-squares solution of A x = b, of least norm."""
    from dtsym.topics.varying.least_squares.result import least_squares

    return least_squares(A, b)


TOPIC = Topic(
    "The state from data",
    (
        Kind(
            "state",
            _state,
            (
                Argument(
                    "outputs", "The measured outputs, one sample after another.", "matrix", required=True
                ),
                Argument("inputs", "The inputs at the same indices.", "matrix"),
                START,
            ),
            about="system",
        ),
        Kind("lstsq", _least_squares, (MATRIX, given("b", "The right-hand side.", "matrix"))),
    ),
)
