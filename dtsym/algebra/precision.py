"""mpmath at a precision of our own. Its global context is shared by every thread, and by the caller."""

import threading
from collections.abc import Iterable
from typing import Any, TypeAlias

from mpmath.ctx_mp import MPContext

Numeric: TypeAlias = Any  # an mpmath real or complex number


class _PrivateContext(threading.local):
    """Has the members of `mpmath.mp`, with a context for each thread."""

    def __init__(self) -> None:
        self._context = MPContext()

    def __getattr__(self, name: str) -> Any:
        member = getattr(self._context, name)
        if callable(member):  # Unlike the precision, it never changes.
            setattr(self, name, member)
        return member


mp = _PrivateContext()


def horner(descending: Iterable[Numeric], x: Numeric) -> Numeric:
    """A polynomial's value. `polyval` takes its coefficients in an order that depends on mpmath's version."""
    value: Numeric = 0 * x
    for coefficient in descending:
        value = value * x + coefficient
    return value


def polynomial_roots(descending: list[Numeric], steps: int, **options: Any) -> list[Numeric]:
    if "asc" in mp.polyroots.__code__.co_varnames:  # mpmath 1.4 and later
        return list(mp.polyroots(descending[::-1], steps, asc=True, **options))
    return list(mp.polyroots(descending, steps, **options))
