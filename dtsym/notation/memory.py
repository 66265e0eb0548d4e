"""Lets an answer and its derivation share what has been written, so that each form is chosen once."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from dtsym.algebra.poles import Poles
from dtsym.algebra.sequence import Sequence

_MOST_KEPT = 4096

Writing = TypeVar("Writing", bound=Callable[..., Any])


def remembered(write: Writing) -> Writing:
    """For a function of a `Writer` and its arguments, whose result nobody changes."""

    @wraps(write)
    def recall(writer: Any, *arguments: Any, **named: Any) -> Any:
        kept, style = writer.memory, (writer.index, writer.notation, writer.phase, writer.keeps_delays)
        key = write, writer, style, *map(_key, arguments), *named.items()
        if (found := kept.get(key)) is None:
            if len(kept) >= _MOST_KEPT:
                kept.clear()
            found = kept[key] = write(writer, *arguments, **named)
        return found

    return cast(Writing, recall)


def _key(argument: Any) -> Any:
    if isinstance(argument, Sequence):
        return argument.modes, tuple(argument.impulses.items())
    if isinstance(argument, Poles):
        return frozenset(argument.factors.items())
    return tuple(map(_key, argument)) if isinstance(argument, list) else argument
