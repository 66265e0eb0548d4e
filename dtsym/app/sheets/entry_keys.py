"""The keys of one problem, or of one part with all that it inherits, to an entry."""

from collections.abc import Collection, Mapping
from decimal import Decimal
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from dtsym.app.catalogue import KINDS
from dtsym.app.catalogue.request import REQUEST, Request
from dtsym.app.sheets.entries import SheetEntry
from dtsym.errors import InputError
from dtsym.topics.catalogue_entry import Argument

LABELS = ("name", "title", "statement")

_OWN = (
    Argument("kind", "", required=True),
    *(Argument(label, "") for label in LABELS),
    Argument("plot", "", "flag"),
    Argument("points", ""),
)
_PLAIN_TEXT = ("kind", *LABELS, "first", "method", "part", "form", "notation")
_MOST_POINTS = 10_000


def entry_of(
    written: Mapping[str, Any],
    folder: Path = Path(),
    number: int = 1,
    *,
    supplied: Collection[str] = (),
    is_varied: bool = False,
) -> SheetEntry:
    """A fault is kept in the entry. Earlier parts give the arguments in `supplied`."""
    keys = spelled(written)
    labels: dict[str, Any] = {key: str(keys.get(key, "")) for key in (*LABELS, "kind")}
    try:
        if fault := _fault(keys, supplied, is_varied):
            raise InputError(fault)
        asked = {each.name: keys[each.name] for each in REQUEST if each.name in keys}
        asked |= {
            key: [asked[key]] for key in ("at", "set") if not isinstance(asked.get(key, []), list | dict)
        }
        request = Request(**asked)
    except InputError as error:
        return SheetEntry(number, **labels, fault=str(error))
    values = {each.name: keys[each.name] for each in KINDS[keys["kind"]].arguments if each.name in keys}
    return SheetEntry(
        number,
        **labels,
        values=values,
        request=request,
        plot=keys.get("plot", False),
        points=keys.get("points"),
        folder=folder,
    )


def spelled(written: Mapping[str, Any]) -> dict[str, Any]:
    return {key.replace("-", "_"): value for key, value in written.items()}


def arguments_of(kind: str) -> dict[str, Argument]:
    return {each.name: each for each in (*_OWN, *REQUEST, *KINDS[kind].arguments)}


def _fault(keys: dict[str, Any], supplied: Collection[str], is_varied: bool) -> str | None:
    kind = keys.get("kind")
    if kind is None:
        return unknown_key(set(get_close_matches("kind", keys, 1)), ["kind"]) or "the key kind is missing"
    if not isinstance(kind, str) or kind not in KINDS:
        return f"there is no kind {kind!r}{_suggestion(str(kind), KINDS)}"
    arguments = arguments_of(kind)
    if fault := unknown_key(keys, arguments):
        return fault
    for name, argument in arguments.items():
        if name not in keys and name not in supplied and argument.required:
            return f"a problem of kind {kind} needs the key {name}"
        if is_varied and argument.form == "whole" and name != "digits" and isinstance(keys.get(name), str):
            continue  # It is a whole number once the letters are drawn.
        if name in keys and (wanted := _wanted_instead(argument, keys[name])):
            return f"{name} must be {wanted}, not {keys[name]!r}"
    return None


def _wanted_instead(argument: Argument, value: Any) -> str | None:
    if argument.name == "points":
        is_number = type(value) is int or (type(value) is Decimal and value.is_finite())
        return None if is_number and 0 <= value <= _MOST_POINTS else f"a number from 0 to {_MOST_POINTS}"
    if argument.form == "flag":
        return None if isinstance(value, bool) else "true or false"
    if argument.form == "whole":
        return None if type(value) is int else "a whole number"
    if argument.name in _PLAIN_TEXT and not (argument.name == "name" and type(value) is int):
        return None if isinstance(value, str) else "text in quotes"
    if value == "-":
        return "typed out or in a file, since a sheet cannot read standard input"
    tables = (dict,) if argument.name in ("set", "initial", "input") else ()
    return None if type(value) in (str, int, Decimal, list, *tables) else "text, a number or a list"


def unknown_key(keys: Collection[str], known: Collection[str]) -> str | None:
    unknown = next((key for key in keys if key not in known), None)
    return None if unknown is None else f"unknown key {unknown!r}{_suggestion(unknown, known)}"


def _suggestion(word: str, known: Collection[str]) -> str:
    folded = {each.casefold(): each for each in known}
    close = get_close_matches(word.casefold(), folded, 1)
    return f"; did you mean {folded[close[0]]!r}?" if close else f"; the choices are {', '.join(known)}"
