"""The IDs of a class: in a list of their own, or in a column of its table of answers."""

import re
from collections.abc import Sequence

from dtsym.app.sheets.table_files import read_class_table
from dtsym.app.sheets.variation import variant_key
from dtsym.errors import InputError

_TITLE_ROWS = 5
# From the surest heading to the least.
_HEADINGS = tuple(
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"variant(?:[ _]?id)?",
        r".*(?:student[ _]?(?:id|number|no\b)|matri[ck]|sis user id|id[ _]?number).*",
        r"id",
        r"student|user ?name",
    )
)


def id_column(heading: Sequence[str]) -> int | None:
    """The one column whose heading most surely names an ID."""
    cells = [cell.strip() for cell in heading]
    if "Start time" in cells:  # Microsoft Forms heads its count of rows ID.
        cells = ["" if cell.casefold() == "id" else cell for cell in cells]
    for pattern in _HEADINGS:
        if places := [at for at, cell in enumerate(cells) if pattern.fullmatch(cell)]:
            return places[0] if len(places) == 1 else None
    return 0 if [cell.casefold() for cell in cells] == ["name"] else None


def read_ids(path: str) -> tuple[list[str], list[str]]:
    """The IDs, and how the file was read. It has one on each line, or a column of them under a heading."""
    table, notes = read_class_table(path)
    rows = list(zip(table.lines, table.rows, strict=True))
    headings = ((at, id_column(row)) for at, row in enumerate(table.rows[:_TITLE_ROWS]))
    above, place = next((each for each in headings if each[1] is not None), (0, None))
    if place is not None:
        notes = [*notes, f'The IDs are below "{table.rows[above][place]}", on line {table.lines[above]}.']
        del rows[: above + 1]
    elif any(sum(map(bool, row)) > 1 for row in table.rows):
        raise InputError(f"{path} has several columns; head the one with the IDs id, or variant")
    found: dict[str, tuple[int, str]] = {}
    for line, row in rows:
        if not (name := "".join(row if place is None else row[place : place + 1])):
            raise InputError(f"{path}, line {line}: the ID is missing")
        first, spelling = found.setdefault(variant_key(name), (line, name))
        if first != line:
            raise InputError(f"{path} has the same ID on lines {first} and {line}: {spelling!r} and {name!r}")
    if not found:
        raise InputError(f"{path} has no IDs; write one on each line")
    return [name for _, name in found.values()], notes
