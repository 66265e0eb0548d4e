"""Work that is given up when it takes too long."""

from collections.abc import Callable
from typing import TypeVar

from dtsym.errors import DtsymError
from dtsym.limits import LIMITS
from dtsym.time_limit import time_limit

Value = TypeVar("Value")

_SHARE = 0.1


def if_quick(work: Callable[[], Value]) -> Value | None:
    """What `work` returns; None if it fails or takes a tenth of the time limit. A verdict needs no hint."""
    try:
        with time_limit(LIMITS.seconds * _SHARE):
            return work()
    except DtsymError:
        return None
