"""The catalogue entries for transforms."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dtsym.topics.catalogue_entry import Argument, Kind, Topic, given

if TYPE_CHECKING:
    from dtsym.result import Result

_SEQUENCE = given("sequence", 'A formula such as "k 0.5^k", or a list such as "[1, 2, 3]".')
_TRANSFORM = given("transform", 'A function of z, such as "z/(z-0.5)".')


def _transform(sequence: Any, two_sided: bool = False) -> Result:
    """The z-transform and its region of convergence."""
    from dtsym.topics.transforms.forward.result import z_transform

    transform: Result = z_transform(sequence, two_sided=two_sided)
    return transform


def _inverse_transform(transform: Any, roc: Any = None) -> Result:
    """The inverse z-transform."""
    from dtsym.topics.transforms.inverse.result import inverse_z

    inverse: Result = inverse_z(transform, roc)
    return inverse


def _initial_value(transform: Any) -> Result:
    """x(0) from X(z), by the initial value theorem."""
    from dtsym.topics.transforms.theorems.result import initial_value

    return initial_value(transform)


def _final_value(transform: Any) -> Result:
    """The limit of x(k) from X(z), by the final value theorem."""
    from dtsym.topics.transforms.theorems.result import final_value

    return final_value(transform)


TOPIC = Topic(
    "Transforms",
    (
        Kind("ztrans", _transform, (_SEQUENCE, Argument("two_sided", "Sum over all indices.", "flag"))),
        Kind(
            "iztrans",
            _inverse_transform,
            (
                _TRANSFORM,
                Argument("roc", 'causal (the default), anticausal, stable, all, or such as "1/2 < |z| < 2".'),
            ),
        ),
        Kind("initial-value", _initial_value, (_TRANSFORM,)),
        Kind("final-value", _final_value, (_TRANSFORM,)),
    ),
)
