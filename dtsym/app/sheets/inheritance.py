"""A problem's parts: what each inherits, and which earlier answers it starts from."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from string import ascii_lowercase
from typing import Any

from dtsym.app.catalogue import KINDS
from dtsym.app.sheets.entries import BASIS, SheetEntry
from dtsym.app.sheets.entry_keys import LABELS, arguments_of, entry_of, spelled, unknown_key
from dtsym.app.sheets.variation import VARIATION_KEYS
from dtsym.errors import InputError
from dtsym.topics.catalogue_entry import MODEL, PLANT, Kind

_MATRICES = ("A", "B", "C", "D")
_START = ("input", "x0", "k0")
# A part's key displaces these keys of its problem, since they cannot go together.
_DISPLACED = {
    "system": (*_MATRICES, "equation", "transform"),
    "A": ("system", "equation", "transform"),
    "impulse": (*_START, "step"),
    "step": (*_START, "impulse"),
    "input": ("impulse", "step"),
    "x0": ("impulse",),
    "decimals": ("fractions",),
    "fractions": ("decimals",),
}
# One equation or function of z serves kinds that call it differently.
_ALSO_CALLED = {"system": ("equation", "transform"), "equation": ("system",), "transform": ("system",)}
_GROUNDWORK = ("power", "transition", "jordan", "place")
_FUNCTIONS_OF_Z = ("tf", "c2d", "ztrans")
_GIVEN_BY = {
    "system": (*_FUNCTIONS_OF_Z, "ss", "equation", "closed-loop"),
    "transform": (*_FUNCTIONS_OF_Z, "dft"),
    "equation": ("equation",),
    "spectrum": ("dtft", "frequency"),
    "function": ("gf",),
}


def entries_of_parts(
    problem: Mapping[str, Any], parts: list[Any], folder: Path, number: int, is_varied: bool
) -> tuple[SheetEntry, ...]:
    if not 0 < len(parts) <= len(ascii_lowercase) or not all(isinstance(part, dict) for part in parts):
        raise InputError("a problem has from 1 to 26 parts; start each one with the line [[problem.part]]")
    shared = {key: value for key, value in problem.items() if key not in LABELS}
    entries: list[SheetEntry] = []
    unused = set(shared) - {"kind"}
    for letter, part in zip(ascii_lowercase, map(spelled, parts), strict=False):
        own = {key: value for key, value in part.items() if key != "from"}
        kind: Any = own.get("kind", shared.get("kind"))
        try:
            if misplaced := own.keys() & set(VARIATION_KEYS):
                raise InputError(f"{min(misplaced)} belongs to the problem, above its first part")
            is_known = isinstance(kind, str) and kind in KINDS
            sources = _sources(part.get("from", {}), KINDS[kind], own, entries) if is_known else {}
            inherited = _inherited(KINDS[kind], shared, own, sources) if is_known else {}
        except InputError as error:
            labels: dict[str, Any] = {key: str(own.get(key, "")) for key in LABELS}
            entries.append(SheetEntry(number, letter, **labels, fault=str(error)))
            continue
        unused -= {*inherited.values()}
        keys = {name: shared[key] for name, key in inherited.items()} | _of_basis(kind, sources)
        keys |= {"kind": kind} | own
        keys = {key: value for key, value in keys.items() if value is not False and value is not None}
        entry = entry_of(keys, folder, number, supplied=sources, is_varied=is_varied)
        entries.append(replace(entry, letter=letter, own_keys=own, sources=sources))
    if unused and not any(entry.fault for entry in entries):
        known = {name for entry in entries for name in arguments_of(entry.kind)}
        fault = unknown_key(sorted(unused), known) if min(unused) not in _every_key() else None
        fault = fault or f"no part uses the problem's key {min(unused)}"
        return tuple(replace(entry, fault=fault) for entry in entries)
    return tuple(entries)


def _every_key() -> set[str]:
    return {name for kind in KINDS for name in arguments_of(kind)}


def _inherited(
    kind: Kind, shared: Mapping[str, Any], own: Mapping[str, Any], sources: Mapping[str, SheetEntry]
) -> dict[str, str]:
    """Each argument that the part takes from its problem, with the key that holds it there."""
    whole = {name: each for name, each in sources.items() if name != BASIS}
    displaced = {*own, *whole}
    displaced |= {key for name in displaced if own.get(name) is not False for key in _DISPLACED.get(name, ())}
    main = kind.arguments[0].name
    if source := whole.get(main):  # Its answer already holds the sampling, the loop or the first values.
        displaced |= {key for each in (source, *source.ancestors) for key in each.values}
    offered = [key for key in shared if key not in displaced]
    names = {key: key for key in offered if key in arguments_of(kind.name)}
    if not {main, "A"} & {*names, *own, *whole}:
        for key in (key for key in _ALSO_CALLED.get(main, ()) if key in offered):
            return {name: each for name, each in names.items() if name != key} | {main: key}
    return names


def _sources(
    written: Any, kind: Kind, own: Mapping[str, Any], earlier: list[SheetEntry]
) -> dict[str, SheetEntry]:
    named = spelled(written) if isinstance(written, dict) else {kind.arguments[0].name: written}
    if fault := unknown_key(named, [each.name for each in kind.arguments if each.form != "flag"]):
        raise InputError(f"from: {fault}")
    described = [each.name for each in PLANT] if "system" in named else []
    if twice := own.keys() & {*named, *described}:
        raise InputError(f"{min(twice)} is given in the part, and also taken from an earlier one")
    sources: dict[str, SheetEntry] = {}
    for name, called in named.items():
        source = _part_called(called, earlier)
        if name in ("system", "A") and source.kind in _GROUNDWORK:
            sources |= source.handed | {BASIS: source}
        elif source.fault is None and source.kind not in _GIVEN_BY.get(name, KINDS):
            raise InputError(f"the answer to ({source.letter}), of kind {source.kind}, cannot be the {name}")
        else:
            sources[name] = source
    return sources


def _of_basis(kind: str, sources: Mapping[str, SheetEntry]) -> dict[str, Any]:
    """The system, and the poles, of the part whose working this one goes on from."""
    kept = {"poles", *(each.name for each in MODEL)} & arguments_of(kind).keys() if BASIS in sources else ()
    return {key: value for key in kept if (value := sources[BASIS].values.get(key)) is not None}


def _part_called(called: Any, earlier: list[SheetEntry]) -> SheetEntry:
    text = str(called).strip().casefold()
    by_letter = (entry for entry in earlier if entry.letter == text.strip("()"))
    by_name = (entry for entry in earlier if text and entry.name.casefold() == text)
    if found := next(by_name, None) or next(by_letter, None):
        return found
    raise InputError(f'from must be the letter or name of an earlier part, as in from = "a"; not {called!r}')
