"""The keys that vary a problem, and what an ID draws. docs/reference/sheets.md fixes the rule."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from decimal import Decimal
from hashlib import sha256
from math import prod
from typing import Any, TypeAlias

from dtsym.errors import InputError
from dtsym.parsing import Reader
from dtsym.parsing.drawn_letters import StandIn, reading_with

VARIATION_KEYS = ("vary", "require", "general")

Draw: TypeAlias = tuple[tuple[str, str], ...]  # each letter, and its value as typed
Choices: TypeAlias = tuple[range | tuple[str], ...]

_RANGE = re.compile(r"\s*([-+]?\d{1,15})\s*(?:\.\.\.?|…)\s*([-+]?\d{1,15})\s*")


@dataclass(frozen=True)
class Variation:
    choices: Mapping[str, Choices]
    requirements: tuple[str, ...]
    is_general: bool  # A draw must also meet the conditions of the answer in letters.

    @property
    def size(self) -> int:
        return prod(sum(map(len, choices)) for choices in self.choices.values())

    def draw(self, variant: str, problem: str, attempt: int) -> Draw:
        def picked(letter: str, choices: Choices) -> str:
            digest = sha256(f"{variant}\n{problem}\n{letter}\n{attempt}".encode(errors="replace")).digest()
            place = int.from_bytes(digest, "big") % sum(map(len, choices))
            for run in choices:
                if place < len(run):
                    break
                place -= len(run)
            return str(run[place])

        return tuple((letter, picked(letter, choices)) for letter, choices in self.choices.items())


def variant_key(text: str) -> str:
    """What a spreadsheet or a student may change in an ID does not change its numbers."""
    key = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    if not key:
        raise InputError("the ID of a variant must not be empty")
    return key.lstrip("0") or "0" if re.fullmatch("[0-9]+", key) else key


def read_variation(vary: Any = None, require: Any = (), general: Any = True) -> Variation:
    if not isinstance(general, bool):
        raise InputError(f"general must be true or false, not {general!r}")
    if not isinstance(vary, dict) or not vary:
        raise InputError('vary must be a table, as in vary = { p = ["1/2", "1/3"], c = "2..9" }')
    requirements = require if isinstance(require, list | tuple) else [require]
    if not all(isinstance(each, str) for each in requirements):
        raise InputError(f'require must be a list such as ["p != c"], not {require!r}')
    letters = [letter_of(name) for name in vary]
    if len(set(letters)) < len(letters):
        raise InputError(f"vary has {max(letters, key=letters.count)} twice")
    if constant := next((letter for letter in letters if letter in ("e", "i", "j", "I")), None):
        raise InputError(f"vary cannot take {constant}, which is a constant; choose another letter")
    return Variation(
        {name: _choices(name, listed) for name, listed in vary.items()}, tuple(requirements), general
    )


def letter_of(name: str) -> str:
    return str(Reader().symbol(name, "a name in vary").name)


def _choices(name: str, listed: Any) -> Choices:
    runs: list[range | tuple[str]] = []
    for item in listed if isinstance(listed, list) else [listed]:
        if type(item) not in (str, int, Decimal):
            raise InputError(
                f'{name} must vary over a list of numbers or a range such as "2..9", not {item!r}'
            )
        if ends := _RANGE.fullmatch(str(item).replace("−", "-")):
            runs.append(range(int(ends[1]), int(ends[2]) + 1))
        elif ".." in str(item):
            raise InputError(f'a range for {name} runs between whole numbers, as in "2..9"; not {item!r}')
        else:
            stand_in(name, str(item))
            runs.append((str(item),))
    if not runs or not all(runs):
        raise InputError(f'{name} has no values to vary over; a range runs upwards, as in "2..9"')
    return tuple(runs)


def stand_in(name: str, text: str) -> StandIn:
    with reading_with({}):
        value = (reader := Reader()).expression(text, f"a value of {name}")
    if not value.is_number or not value.is_finite:
        raise InputError(f"a value of {name} must be a number, not {text!r}")
    return StandIn(value, reader.decimals_typed)


def drawn_numbers(draw: Draw) -> AbstractContextManager[None]:
    """Whatever is read inside has the numbers in place of the letters."""
    if not draw:
        return nullcontext()
    return reading_with({letter_of(name): stand_in(name, text) for name, text in draw})
