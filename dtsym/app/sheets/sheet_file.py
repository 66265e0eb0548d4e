"""Reads a sheet file. A fault in one problem is kept with that problem, so the others still run."""

import datetime
import re
import tomllib
from decimal import Decimal
from pathlib import Path
from typing import Any

from dtsym.app.sheets.entries import Sheet, SheetEntry, SheetProblem
from dtsym.app.sheets.entry_keys import LABELS, entry_of, spelled, unknown_key
from dtsym.app.sheets.inheritance import entries_of_parts
from dtsym.app.sheets.variation import VARIATION_KEYS, read_variation
from dtsym.errors import InputError
from dtsym.notation.choices import COURSES, Notation
from dtsym.parsing import read_text

FORMAT = 2

_HEADING = ("title", "course", "author", "date")
_SINCE_FORMAT_2 = ("course", "author", "date", "points", *VARIATION_KEYS)


def read_sheet(path: str | Path, notation: str | None = None) -> Sheet:
    return sheet_of(read_text(path, "file_length"), str(path), Path(path).parent, notation)


def sheet_of(text: str, name: str, folder: Path = Path(), notation: str | None = None) -> Sheet:
    """`name` is for messages. `notation` stands in place of the sheet's own."""
    content = _content(text.replace("\u00a0", " "), name)  # as when it is copied from a web page
    if fault := unknown_key(content, ("format", *_HEADING, "notation", "problem")):
        raise InputError(f"{name}: {fault}")
    version, written = _format(content, name), content.get("problem")
    if not written or not isinstance(written, list) or not all(isinstance(each, dict) for each in written):
        raise InputError(f"{name} has no problems; start each one with the line [[problem]]")
    if fault := _too_new(content, version):
        raise InputError(f"{name}: {fault}")
    heading = {key: _heading_text(content.get(key, ""), key, name) for key in _HEADING}
    if (notation := notation or content.get("notation")) is not None:
        Notation().asked(notation)  # A fault here is the sheet's, and not each problem's.
    problems = tuple(
        _problem(number, _with_notation(spelled(keys), notation), folder, version)
        for number, keys in enumerate(written, 1)
    )
    _require_distinct([problem.name for problem in problems], f"{name}: two problems")
    for problem in problems:
        _require_distinct([each.name for each in problem.entries], f"{name}: two parts of a problem")
    return Sheet(problems=problems, **heading)


def _content(text: str, name: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except (tomllib.TOMLDecodeError, ValueError, RecursionError) as error:
        advice = "; put LaTeX between single quotes" if "escape" in str(error) or "\\" in str(error) else ""
        advice = "; write straight quotes, not curly ones" if re.search(r"=\s*[“”‘’„]", text) else advice
        raise InputError(f"{name} is not valid TOML: {error}{advice}") from None


def _format(content: dict[str, Any], name: str) -> int:
    version = content.get("format")
    if type(version) is int and version > FORMAT:
        raise InputError(f"{name} is in format {version}, which needs a later dtsym")
    if version not in (1, FORMAT) or isinstance(version, bool):
        raise InputError(f"{name} must start with the line format = {FORMAT}")
    return int(version)


def _too_new(keys: dict[str, Any], version: int) -> str | None:
    found = [key for key in keys if key in _SINCE_FORMAT_2 or (key == "part" and isinstance(keys[key], list))]
    return f"the key {found[0]} needs the line format = 2" if found and version == 1 else None


def _heading_text(value: Any, key: str, name: str) -> str:
    if not isinstance(value, str) and not (key == "date" and isinstance(value, datetime.date)):
        raise InputError(f"{name}: {key} must be text in quotes")
    return str(value)


def _require_distinct(names: list[str], subject: str) -> None:
    folded = [name.casefold() for name in names if name]
    if len(set(folded)) < len(folded):
        raise InputError(f"{subject} have the name {next(n for n in folded if folded.count(n) > 1)!r}")


def _with_notation(keys: dict[str, Any], shared: Any) -> dict[str, Any]:
    """A course replaces the notation of the sheet or problem above, and single choices add to it."""
    if (own := keys.get("notation", shared)) is not None:
        is_addition = isinstance(own, str) and own != shared and not any(each in own for each in COURSES)
        keys = keys | {"notation": f"{shared}, {own}" if is_addition and shared else own}
    if isinstance(parts := keys.get("part"), list):
        own_notation = (isinstance(part, dict) and "notation" in part for part in parts)
        pairs = zip(parts, own_notation, strict=True)
        keys = keys | {"part": [_with_notation(part, own) if has else part for part, has in pairs]}
    return keys


def _problem(number: int, written: dict[str, Any], folder: Path, version: int) -> SheetProblem:
    labels: dict[str, Any] = {key: str(written.get(key, "")) for key in LABELS}
    keys = {key: value for key, value in written.items() if key not in VARIATION_KEYS}
    is_varied = len(keys) < len(written)
    try:
        if fault := _too_new(written, version):
            raise InputError(fault)
        if "from" in keys:
            raise InputError("from belongs to a part, below a line [[problem.part]]")
        if isinstance(keys.get("part"), list):
            entries = entries_of_parts(keys, keys.pop("part"), folder, number, is_varied)
        elif isinstance(keys.get("part"), dict):
            raise InputError("start each part with the line [[problem.part]], in double brackets")
        else:
            entries = (entry_of(keys, folder, number, is_varied=is_varied),)
    except InputError as error:
        return SheetProblem(number, **labels, entries=(SheetEntry(number, **labels, fault=str(error)),))
    problem = SheetProblem(number, **labels, entries=entries)
    try:
        variation = (
            read_variation(**{key: written[key] for key in VARIATION_KEYS if key in written})
            if is_varied
            else None
        )
    except InputError as error:
        return problem.failing(str(error))
    return SheetProblem(number, **labels, entries=entries, variation=variation)
