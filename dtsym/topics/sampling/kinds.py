"""The catalogue entries for sampling."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dtsym.topics.catalogue_entry import SAMPLING_METHODS, SAMPLING_OPTIONS, Argument, Kind, Topic, given

if TYPE_CHECKING:
    from dtsym.result import Result


def _sample(signal: Any, period: Any) -> Result:
    """The samples x(kT) of a signal x(t)."""
    from dtsym.topics.sampling.samples.result import sample

    return sample(signal, period)


def _interpolate(samples: Any, period: Any = 1, **options: Any) -> Result:
    """Step, linear or sinc interpolation of samples."""
    from dtsym.topics.sampling.interpolation.result import interpolate

    start = {new: options.pop(old) for old, new in (("start", "first"), ("end", "last")) if old in options}
    return interpolate(samples, period, **start, **options)


def _discretize(plant: Any, period: Any, method: Any = "zoh", delay: Any = 0, prewarp: Any = None) -> Result:
    """Discretise a continuous plant."""
    from dtsym.topics.sampling.result import discrete_equivalent

    return discrete_equivalent(plant, period, method, delay, prewarp)


TOPIC = Topic(
    "Sampling",
    (
        Kind("sample", _sample, (given("signal", "A function of t."), given("period", "The period T."))),
        Kind(
            "interpolate",
            _interpolate,
            (
                given("samples", "A list, or a formula in k."),
                Argument("period", "The period T; 1 by default."),
                Argument("method", "step (the default), linear or sinc."),
                Argument("start", "The index of the first sample.", "whole"),
                Argument("end", "The index of the last sample, for a formula.", "whole"),
            ),
        ),
        Kind(
            "c2d",
            _discretize,
            (
                Argument("period", "The sampling period: a number, or a symbol such as T.", required=True),
                Argument("method", f"{SAMPLING_METHODS}."),
                *SAMPLING_OPTIONS,
            ),
            about="plant",
        ),
    ),
)
