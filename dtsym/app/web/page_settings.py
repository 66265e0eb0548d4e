"""The files of the page, and the settings that it starts from."""

import json
from hashlib import sha256
from pathlib import Path
from typing import Any

from dtsym.app.web.page_forms import forms
from dtsym.errors import InputError

SETTINGS_FILE = "dtsym-settings.json"

_STATIC = Path(__file__).parent / "static"


def settings_of(sheet: str | None, seconds: float) -> dict[str, Any]:
    return {**forms(), "seconds": seconds, "sheet": None if sheet is None else _contents(sheet)}


def page_files(settings: dict[str, Any]) -> dict[str, bytes]:
    paths = (path for path in sorted(_STATIC.rglob("*")) if path.is_file())
    files = {path.relative_to(_STATIC).as_posix(): path.read_bytes() for path in paths}
    return files | {SETTINGS_FILE: json.dumps(settings).encode()}


def _contents(path: str) -> dict[str, Any]:
    from dtsym.app.sheets.sheet_file import read_sheet

    sheet = read_sheet(path)
    for entry in sheet.entries:
        if entry.fault is not None:
            raise InputError(f"{path}: {entry.description}: {entry.fault}")
    return {
        "title": sheet.title or Path(path).stem,
        "stamp": sha256(Path(path).read_bytes()).hexdigest()[:16],  # Progress on another sheet is no guide.
        "course": sheet.course,
        "problems": [
            {
                "label": entry.label,
                "title": entry.title,
                "within": problem.title if problem.has_parts else "",
                "kind": entry.kind,
                "isVaried": problem.variation is not None,
            }
            for problem in sheet.problems
            for entry in problem.entries
        ],
    }
