"""The catalogue entries for powers of a matrix."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dtsym.topics.catalogue_entry import MATRIX, Argument, Kind, Topic

if TYPE_CHECKING:
    from dtsym.result import Result


def _power(A: Any, **options: Any) -> Result:
    """A^k in closed form."""
    from dtsym.topics.powers.result import matrix_power

    return matrix_power(A, **options)


def _jordan(A: Any, real: bool = False) -> Result:
    """The Jordan form A = T J T^-1."""
    from dtsym.topics.powers.jordan_result import jordan_form

    return jordan_form(A, real=real)


TOPIC = Topic(
    "Powers of a matrix",
    (
        Kind(
            "power",
            _power,
            (
                MATRIX,
                Argument("method", "jordan (the default), z or cayley-hamilton."),
                Argument("index", "The letter for the power."),
            ),
        ),
        Kind("jordan", _jordan, (MATRIX, Argument("real", "Real cells for complex pairs.", "flag"))),
    ),
)
