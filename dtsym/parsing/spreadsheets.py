"""A matrix from a file or from pasted cells: its titles, headings and number formats."""

import os
import re
from typing import NamedTuple

from dtsym.errors import InputError
from dtsym.limits import LIMITS, require_within
from dtsym.parsing import vocabulary as words
from dtsym.parsing.files import CellTable, name_of, read_table, read_text

_COMMENT = re.compile(r'^[ \t]*"?(?:#(?![A-Z/0]+[!?]|N/A|#+[,;\t])|%|//|```).*$', re.MULTILINE)
_WRITTEN_OUT = re.compile(
    r"^[ \t$]*(?:\\\[\s*)?(?:[^\n,;\t=]{1,20}=\s*)?(?:[\w.]*\(|[-\d./]+[ *]*)?(?:[\[{]|\\begin|\\left)",
    re.MULTILINE,
)
_NUMBER = re.compile(r"[-+−–]?[.,]?\d[\d.,/]*(?:[eE][-+]?\d+)?%?")
_LABEL = re.compile(r"[^\W\d]\w*")
DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{2,4}(?:[ T].*)?|\d{1,2}[-. ]+[A-Z][a-z]{2}|[A-Z][a-z]{2}[- ]\d\d"
)
_GROUPED = r"[-+−]?[1-9]\d{{0,2}}(?:{0}\d{{3}})+"
_THIN_GROUPS = re.compile(_GROUPED.format("[ \u00a0\u202f\u2009'’]") + r"(?:[.,]\d+)?")
_COMMA_GROUPS = re.compile(_GROUPED.format(",") + r"(\.\d+)?")
_POINT_GROUPS = re.compile(_GROUPED.format(r"\.") + r"(,\d+)?")
_TWO_COMMAS = "the commas may separate entries or mark decimals; use decimal points and square brackets"


class _Row(NamedTuple):
    place: str  # the file and line, for messages
    cells: list[str]

    def error(self, message: str) -> InputError:
        return InputError(f"{self.place}: {message}")


def read_matrix_file(path: str | os.PathLike[str]) -> str | list[list[str]]:
    """What `Reader.matrix` takes, from a file that holds a typed matrix or a spreadsheet's cells."""
    return matrix_in(read_text(path), name_of(path))


def matrix_in(text: str, name: str) -> str | list[list[str]]:
    text = _COMMENT.sub("", text)
    if written := _WRITTEN_OUT.search(text):
        titles = text[: written.start()].split("\n")
        if all(_is_prose(title) or not title.strip() for title in titles):
            return "\n" * (len(titles) - 1) + re.sub(r"[ \t][#%].*", "", text[written.start() :])
    table = read_table(text, name)
    spaced = any(re.search(r"\d,? +[-+.]?\d", cell) for row in table.rows for cell in row)
    if table.delimiter == ";" and not _is_export(name, text):
        if not table.decimal_comma or spaced:
            return text  # rows that end in semicolons, as in MATLAB
        raise InputError(f"{name}: {_TWO_COMMAS}")
    if not table.delimiter or _is_aligned_by_spaces(table):
        return _spaced_entries(text, name)
    return entries_of(table, name)


def is_pasted_from_cells(text: str) -> bool:
    """Whether tabs alone separate the entries."""
    return bool("\t" in text and re.search(r"\S\t+\S", text)) and not re.search(
        r"[\[{=;]|, |\d [-+]?\d", text
    )


def _is_export(name: str, text: str) -> bool:
    """Whether semicolons separate cells, rather than end rows."""
    between = [line for line in text.split("\n") if ";" in line.strip().rstrip(";")]
    return len(between) > 1 or (bool(between) and name.lower().endswith(".csv")) or "sep=;" in text


def _is_aligned_by_spaces(table: CellTable) -> bool:
    cells = [cell for row in table.rows for cell in row if not _THIN_GROUPS.fullmatch(cell)]
    return any(len(parts := cell.split()) > 1 and all(map(_NUMBER.fullmatch, parts)) for cell in cells)


def _spaced_entries(text: str, name: str) -> str | list[list[str]]:
    lines = [
        (number, line.strip())
        for number, line in enumerate(text.replace('"', "").split("\n"), 1)
        if line.strip()
    ]
    if any(re.search(r"=|\s[-+*/](\s|$)|\([^)]*\s", line) and not _is_prose(line) for _, line in lines):
        return text  # formulas with spaces in them, which the parser divides
    rows = [[line] if _is_prose(line) else line.split() for _, line in lines]
    return entries_of(CellTable(rows, [number for number, _ in lines], " ", "," in text), name)


def _is_prose(cell: str) -> bool:
    runs = re.findall(r"(?<![\\\w])[^\W\d_]{3,}", cell)
    return any(words.is_plain_word(run) for run in runs) or cell.endswith(":")


def entries_of(table: CellTable, name: str) -> list[list[str]]:
    """The text of each entry, with decimal points."""
    rows = [_Row(f"{name}, line {line}", cells) for line, cells in zip(table.lines, table.rows, strict=True)]
    size = max([len(rows), *(len(row.cells) for row in rows)])
    if size > 2 * LIMITS.matrix_size:  # too many even with headings; the exact size is checked later
        require_within("matrix_size", size, f"the size of {name}")
    rows = _without_headings(_without_margins(_without_titles(rows), table.delimiter))
    if not rows:
        raise InputError(f"{name} holds no matrix")
    cells = [cell for row in rows for cell in row.cells]
    points = any(re.search(r"\d\.\d", cell) and not _POINT_GROUPS.fullmatch(cell) for cell in cells)
    commas = any(re.search(r"\d,\d", cell) and not _COMMA_GROUPS.fullmatch(cell) for cell in cells)
    if table.delimiter == ";" and not points and any("," in cell for cell in cells):
        commas = True  # the reason that a spreadsheet uses semicolons
    if table.delimiter == "," and any(re.fullmatch(r"0\d+", cell) for cell in cells):
        raise InputError(f"{name}: {_TWO_COMMAS}")
    return [[_entry(row, column, points, commas) for column in range(len(row.cells))] for row in rows]


def _without_titles(rows: list[_Row]) -> list[_Row]:
    """A title or footnote is a line of words above or below the matrix."""

    def is_title(row: _Row) -> bool:
        filled = [cell for cell in row.cells if cell]
        return (len(filled) == 1 and filled[0].endswith("=")) or (
            _is_prose(filled[0]) and (len(filled) == 1 or (filled[0].endswith(":") and len(filled) < widest))
        )

    widest = max((sum(map(bool, row.cells)) for row in rows), default=0)
    body = [place for place, row in enumerate(rows) if not is_title(row)]
    return rows[body[0] : body[-1] + 1] if body else []


def _without_margins(rows: list[_Row], delimiter: str) -> list[_Row]:
    used = sorted({column for row in rows for column, cell in enumerate(row.cells) if cell})
    if used and delimiter != "\t":  # only tabs are doubled for alignment
        used = list(range(used[0], used[-1] + 1))
    return [_Row(row.place, [(row.cells[column:] or [""])[0] for column in used]) for row in rows]


def _without_headings(rows: list[_Row]) -> list[_Row]:
    if len(rows) < 2:
        return rows
    head, body = rows[0], rows[1:]
    if (
        not head.cells[0]
        and all(head.cells[1:])
        and _are_labels(head.cells[1:])
        and _are_labels([row.cells[0] for row in body])
    ):
        return [_Row(row.place, row.cells[1:]) for row in body]
    if not any(map(_NUMBER.fullmatch, head.cells)) and any(map(_is_prose, head.cells)):
        return _without_headings(body)
    if len(head.cells) > 1 and all(_is_prose(row.cells[0]) for row in rows):
        return [_Row(row.place, row.cells[1:]) for row in rows]
    numeric = all(_NUMBER.fullmatch(cell) for row in body for cell in row.cells[1:] or row.cells)
    if numeric and all(_LABEL.fullmatch(cell.strip("()[]")) for cell in head.cells):
        remedy = "start a line of headings with #, or put a matrix of symbols in square brackets"
        raise head.error(f"{', '.join(head.cells)} may be headings or entries; {remedy}")
    return rows


def _are_labels(cells: list[str]) -> bool:
    """Names, or the numbering that pandas and R write."""
    counted = any(cells == [str(start + place) for place in range(len(cells))] for start in (0, 1))
    return counted or all(_LABEL.fullmatch(cell) or _is_prose(cell) for cell in cells)


def _entry(row: _Row, column: int, points: bool, commas: bool) -> str:
    """`points` and `commas` say which decimal marks the table has shown."""
    cell = row.cells[column].removeprefix("'")
    where = f"{cell!r} in column {column + 1}"
    if not cell:
        raise row.error(f"column {column + 1} is empty; write 0 for a zero entry")
    if DATE.fullmatch(cell):
        raise row.error(
            f"{where} is a date; a spreadsheet makes one of 1/2 unless the cell is formatted as text"
        )
    if _is_prose(cell) or cell.upper() in ("NA", "NAN", "N/A", "NULL", "TRUE", "FALSE"):
        raise row.error(f"{where} is not a number or a formula")
    if re.fullmatch(r"\([$\d.,]+\)", cell):
        raise row.error(f"{where} may be an accountant's negative number; write it without brackets")
    if _THIN_GROUPS.fullmatch(cell):
        cell = re.sub(r"[\s'’]", "", cell)
    if grouped := _COMMA_GROUPS.fullmatch(cell):
        if grouped[1] or cell.count(",") > 1 or (points and not commas):
            return cell.replace(",", "")
        if points or not commas:
            raise row.error(f"the comma of {where} may mark decimals or thousands; use a point, or no comma")
    elif grouped := _POINT_GROUPS.fullmatch(cell):
        if grouped[1] or cell.count(".") > 1:
            return cell.replace(".", "").replace(",", ".")
        if commas and not points:
            raise row.error(f"the point of {where} may mark decimals or thousands, as other cells use commas")
    return re.sub(r"(?<=\d),(?=\d)", ".", cell)
