"""A transfer function given as lists of coefficients."""

import re
from typing import Any, NamedTuple

import sympy as sp

from dtsym.errors import InputError
from dtsym.models.system_model import Z
from dtsym.notation.nodes import power
from dtsym.parsing import MatrixLike, Reader
from dtsym.steps import Sentence, say

_LIST = r"(?:(\w+)\s*=\s*)?(\[[^\[\];z]*\])"
_PAIR = re.compile(rf"\s*\(?\s*{_LIST}\s*(?:[,;/]|and)?\s*{_LIST}\s*\)?\s*;?\s*")
_DENOMINATORS = ("a", "den", "denominator")


class ListPair(NamedTuple):
    """Lists called b and a are those of a filter, in ascending powers of z⁻¹."""

    num: Any
    den: Any
    dt: Any = True
    is_filter: bool = False


def pair_in(given: Any) -> ListPair | None:
    """From "[1 0], [1 -2]", or from a tuple (num, den) or (num, den, dt) as SciPy takes."""
    if isinstance(given, str):
        if not (match := _PAIR.fullmatch(given)):
            return None
        sides = [((match[at] or "").lower(), match[at + 1]) for at in (1, 3)]
        (top, num), (bottom, den) = sorted(sides, key=lambda side: side[0] in _DENOMINATORS)
        return ListPair(num, den, is_filter=(top, bottom) == ("b", "a"))
    if not isinstance(given, tuple | list) or len(given) not in (2, 3) or not _is_list(given[1]):
        return None
    if any(_is_list(each) for each in given[2:]) or "z" in re.findall(r"[A-Za-z]+", str(given)):
        return None
    is_matrix = isinstance(given, list) and _is_list(given[0]) and len(given[0]) == len(given[1])
    return None if is_matrix else ListPair(*given)


def _is_list(given: Any) -> bool:
    if isinstance(given, str):
        return given.lstrip().startswith("[")
    return isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 1


def coefficients_in(reader: Reader, given: MatrixLike, name: str) -> list[sp.Expr]:
    """A formula counts as one coefficient."""
    values = reader.matrix(given, name, indices=["z"])
    if len(values) > 1 and (min(values.shape) != 1 or values.has(Z)):
        raise InputError(f"{name} must be one list of coefficients, in descending powers of z, not {given}")
    return list(values.flat())


def descending(coefficients: list[sp.Expr], length: int = 0) -> sp.Expr:
    """The polynomial, after zeros at the end have brought the list to `length`."""
    highest = max(length, len(coefficients)) - 1
    return sp.Add(*(c * Z ** (highest - n) for n, c in enumerate(coefficients)))


def convention_of(pair: ListPair, has_effect: bool) -> Sentence:
    """The two conventions agree for lists of one length."""
    if pair.is_filter:
        return say("Note: b and a are read as coefficients in ascending powers of {}.", power(Z, -1))
    other = "; call them b and a for ascending powers of {}." if has_effect else "."
    return say(
        "Note: the lists are read as a numerator and a denominator in descending powers of {}" + other,
        Z,
        *([power(Z, -1)] if has_effect else []),
    )


def lone_list_error(values: sp.ImmutableMatrix) -> InputError:
    listed = f"[{', '.join(map(str, values))}]"
    return InputError(
        "one list of coefficients is not a transfer function; give a numerator and a denominator, "
        f'as in "[1], {listed}", or the taps of a filter, as in "b = {listed}, a = [1]"'
    )
