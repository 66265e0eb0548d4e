"""A class's table as a file: CSV or a workbook, in and out."""

import csv
import datetime
import io
import warnings
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.parsing import CellTable, read_table
from dtsym.parsing.files import CodePageError, read_bytes, text_of
from dtsym.render import write_atomically

Cell: TypeAlias = str | int | Decimal
Rows: TypeAlias = Sequence[Sequence[Cell]]

_WORKBOOK = b"PK\x03\x04"
_UNPACKED_PER_CHARACTER = 10
_WIDEST_COLUMN = 60


def read_class_table(path: str) -> tuple[CellTable, list[str]]:
    """The cells, and what had to be assumed in order to read them."""
    data = read_bytes(path, "file_length")
    if data.startswith(_WORKBOOK):
        return _workbook_table(data, path)
    try:
        return read_table(text_of(data, path, "file_length"), path), []
    except CodePageError:
        text = text_of(data, path, "file_length", "cp1252")
        return read_table(text, path), [
            "It is not UTF-8, and was read as Windows-1252; check any accented names."
        ]


def _workbook_table(data: bytes, path: str) -> tuple[CellTable, list[str]]:
    from zipfile import ZipFile

    import openpyxl

    try:
        size = sum(member.file_size for member in ZipFile(io.BytesIO(data)).infolist())
        require_within(
            "file_length", size / _UNPACKED_PER_CHARACTER, f"a tenth of the unpacked size of {path}"
        )
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that do not concern us
            sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True).worksheets
            filled = {}
            for sheet in sheets:
                sheet.reset_dimensions()  # Some exporters state them wrongly.
                rows = {line: list(map(_cell_text, row)) for line, row in enumerate(sheet.iter_rows(), 1)}
                if kept := {line: row for line, row in rows.items() if any(row)}:
                    filled[sheet.title] = kept
    except InputError:
        raise
    except Exception:  # A damaged workbook raises anything from KeyError to an XML error.
        raise InputError(f"{path} is not a readable .xlsx workbook; save it as .xlsx or CSV UTF-8") from None
    title, kept = next(iter(filled.items()), ("", {}))
    notes = [f"Only its first sheet, {title!r}, was read."] if len(filled) > 1 else []
    return CellTable(list(kept.values()), list(kept), "", False), notes


def _cell_text(cell: Any) -> str:
    """What was typed, as nearly as the workbook keeps it. A formula stays a formula."""
    match cell.value:
        case None:
            return ""
        case datetime.date() as day:
            return day.isoformat()
        case float(number) if "?/" in cell.number_format:
            return str(Fraction(number).limit_denominator(10**6))
        case float(number):
            return f"{Decimal(f'{number:.15g}'):f}"
    return str(cell.value).strip()


def csv_text(rows: Rows, delimiter: str) -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter or ",").writerows(map(_as_text, row) for row in rows)
    return text.getvalue()


def _as_text(cell: Cell) -> Cell:
    """A spreadsheet would run a cell that starts with one of these signs."""
    if not isinstance(cell, str) or cell.removeprefix("-").isdecimal():
        return cell
    return f"'{cell}" if cell.lstrip().startswith(tuple("=+-@＝＋－＠")) else cell


def save_tables(path: str, tables: Mapping[str, Rows], delimiter: str) -> None:
    """A workbook gets a sheet for each table. Any other file gets the first table, as CSV."""
    if path.lower().endswith(".xlsx"):
        write_atomically(path, _workbook(tables))
    else:
        text = csv_text(next(iter(tables.values())), delimiter)
        write_atomically(path, text.encode("utf-8-sig"))  # Excel needs the mark to see UTF-8.


def _workbook(tables: Mapping[str, Rows]) -> bytes:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        for line, row in enumerate(rows, 1):
            for place, value in enumerate(row, 1):
                if isinstance(value, str):  # typed as text, so that nothing a student wrote is run
                    sheet.cell(line, place, ILLEGAL_CHARACTERS_RE.sub("", value)).data_type = "s"
                else:
                    sheet.cell(line, place, value)
        for place, column in enumerate(zip(*rows, strict=True), 1):
            sheet.cell(1, place).font = Font(bold=True)
            sheet.column_dimensions[get_column_letter(place)].width = _width(column)
        sheet.freeze_panes = "A2"
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _width(column: Iterable[Cell]) -> int:
    return min(max(len(str(cell)) for cell in column) + 2, _WIDEST_COLUMN)
