"""Writes the page as static files, which run dtsym in the browser on Pyodide."""

import json
import os
import sys
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile, ZipFile

from dtsym.app.web.packing import compiled, package_files, zipped
from dtsym.app.web.page_settings import SETTINGS_FILE, page_files
from dtsym.errors import InputError
from dtsym.render.saving import write_atomically

# Bytecode suits one version of Python, so each has the last Pyodide that was built on it.
_PYODIDES = {"3.11": "0.25.1", "3.12": "0.27.7", "3.13": "0.29.5", "3.14": "314.0.8"}
_CDN = "https://cdn.jsdelivr.net/pyodide/v{}/full/"
_PYTHON = f"{sys.version_info.major}.{sys.version_info.minor}"
_ARCHIVE = "dtsym-python.zip"
_STANDARD_LIBRARY = "python_stdlib.zip"
_NOTICE = b"Pyodide is under the Mozilla Public License 2.0. Its source: https://github.com/pyodide/pyodide\n"

PYODIDE = _PYODIDES.get(_PYTHON, _PYODIDES["3.14"])


class WrittenSite(NamedTuple):
    size: int  # in bytes
    is_compiled: bool  # or else each browser compiles it, once


def write_site(
    settings: dict[str, Any], sheet: str | None, folder: Path, pyodide: Path | None
) -> WrittenSite:
    """`pyodide` is a folder to copy Pyodide from. Nothing is written until everything has been read."""
    _require_free(folder)
    files, is_compiled = _local_pyodide(pyodide) if pyodide else ({}, _PYTHON in _PYODIDES)
    sheet_name, sheet_files = (None, {}) if sheet is None else _sheet_files(Path(sheet))
    code = compiled(package_files(), keeping="dtsym/") if is_compiled else package_files()
    files[_ARCHIVE] = zipped([*code, *sheet_files.items()])
    index = "pyodide/" if pyodide else _CDN.format(PYODIDE)
    python = {
        "index": index,
        "loader": index + ("loader.js" if pyodide else "pyodide.mjs"),
        "archive": _ARCHIVE,
        "size": len(files[_ARCHIVE]),
        "stamp": sha256(files[_ARCHIVE]).hexdigest()[:16],
        "isCompiled": is_compiled,
        "sheet": sheet_name,
    }
    page = page_files(settings | {"python": python})
    # The settings go first, since they mark the folder as one that may be written again.
    for name, content in ({SETTINGS_FILE: b""} | page | files).items():
        try:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot write in {folder}: {error.strerror}") from None
        write_atomically(folder / name, content)
    return WrittenSite(sum(map(len, (page | files).values())), is_compiled)


def _require_free(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file; -o takes a folder")
    if not (folder / SETTINGS_FILE).exists() and any(folder.glob("[!.]*")):
        raise InputError(
            f"{folder} holds other files, which could be overwritten; choose a new or empty folder"
        )


def _local_pyodide(folder: Path) -> tuple[dict[str, bytes], bool]:
    """Its files, and whether it runs this version of Python."""
    try:
        names = ["pyodide-lock.json", "pyodide.asm.wasm", _STANDARD_LIBRARY]
        names.append("pyodide.asm.mjs" if (folder / "pyodide.asm.mjs").exists() else "pyodide.asm.js")
        files = {name: (folder / name).read_bytes() for name in names}
        files["loader.js"] = (folder / "pyodide.mjs").read_bytes()  # Many hosts do not know .mjs.
        files["NOTICE.txt"] = _NOTICE
        major, minor = map(int, json.loads(files["pyodide-lock.json"])["info"]["python"].split(".")[:2])
        if is_alike := f"{major}.{minor}" == _PYTHON:
            with ZipFile(folder / _STANDARD_LIBRARY) as library:
                members = [(name, library.read(name)) for name in library.namelist()]
            files[_STANDARD_LIBRARY] = zipped(compiled(members, keeping=""))
    except (OSError, ValueError, KeyError, TypeError, BadZipFile) as error:
        fault = (
            f"it lacks {Path(error.filename).name}" if isinstance(error, OSError) else "its files are damaged"
        )
        raise InputError(
            f"{folder} is not a folder of Pyodide: {fault}. "
            f"Run npm install pyodide@{PYODIDE}, and give --pyodide node_modules/pyodide"
        ) from None
    if (major, minor) < (3, 11):
        raise InputError(f"the Pyodide in {folder} runs Python {major}.{minor}; use Pyodide {PYODIDE}")
    return {f"pyodide/{name}": content for name, content in files.items()}, is_alike


def _sheet_files(path: Path) -> tuple[str, dict[str, bytes]]:
    """The sheet's name in the archive; and the sheet and its matrices, placed there as they are here."""
    from dtsym.app.sheets.sheet_file import sheet_of
    from dtsym.parsing.files import read_bytes, read_text

    named = sheet_of(read_text(path, "file_length"), str(path), Path()).matrix_files
    for name in filter(os.path.isabs, named):
        raise InputError(f"{path}: for a site, name {name} by its path from the sheet")
    sources = [os.path.abspath(each) for each in (path, *(path.parent / name for name in named))]
    root = os.path.commonpath([os.path.dirname(each) for each in sources])
    names = [f"sheet/{Path(each).relative_to(root).as_posix()}" for each in sources]
    return names[0], {
        name: read_bytes(each, "file_length") for name, each in zip(names, sources, strict=True)
    }
