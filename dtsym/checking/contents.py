"""What a formula holds. The entries of a matrix share most of their parts, and each is visited once."""

from functools import lru_cache
from typing import Any

import sympy as sp

from dtsym.algebra.assembly import entries_in

_BINDING_NO_LETTER = (sp.Add, sp.Mul, sp.Pow)


def parts_of(value: sp.Basic, *kinds: Any) -> list[Any]:
    """Its distinct parts of these kinds, at any depth. The kinds may not be matrices or numbers."""
    sorted_parts = _by_kind(_entries(value)).items()
    return [part for kind, parts in sorted_parts if issubclass(kind, kinds) for part in parts]


def free_letters(value: sp.Basic) -> frozenset[sp.Symbol]:
    return _free_letters(_entries(value))


def _entries(value: sp.Basic) -> tuple[sp.Basic, ...]:
    return entries_in(value) if isinstance(value, sp.MatrixBase) else (value,)


@lru_cache(maxsize=16)
def _by_kind(entries: tuple[sp.Basic, ...]) -> dict[type, list[sp.Basic]]:
    found: dict[type, list[sp.Basic]] = {}
    for part in _reached(entries, sp.Basic):
        found.setdefault(type(part), []).append(part)
    return found


@lru_cache(maxsize=16)
def _free_letters(entries: tuple[sp.Basic, ...]) -> frozenset[sp.Symbol]:
    parts = _reached(entries, _BINDING_NO_LETTER)
    return frozenset().union(
        *(part.free_symbols for part in parts if not isinstance(part, _BINDING_NO_LETTER))
    )


def _reached(entries: tuple[sp.Basic, ...], opened: Any) -> list[sp.Basic]:
    """The entries, and all but the fractions inside parts of the `opened` kinds."""
    found, seen = list(dict.fromkeys(entries)), set(entries)
    for part in found:
        for each in part.args if isinstance(part, opened) else ():
            if not isinstance(each, sp.Rational) and each not in seen:
                seen.add(each)
                found.append(each)
    return found
