"""Rewrites the Markdown solution beside each worked example."""

from functools import cache
from pathlib import Path

from dtsym.app.sheets.sheet_file import read_sheet
from dtsym.app.sheets.solving import Writing, solved
from dtsym.render import save

FOLDER = Path(__file__).parents[2] / "worked_examples"
SHEETS = sorted(FOLDER.glob("*.toml"))


@cache
def document_of(sheet):
    document, failures = solved(read_sheet(sheet), writing=Writing(processes=1))
    assert not failures, failures
    return document


if __name__ == "__main__":
    for each in SHEETS:
        save(document_of(each), each.with_suffix(".md"))
