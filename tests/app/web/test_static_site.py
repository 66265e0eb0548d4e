import json
import sys
import traceback
from pathlib import Path
from zipfile import ZipFile
from zipimport import zipimporter

import pytest

from dtsym.app.web import static_site
from dtsym.app.web.packing import compiled, package_files, zipped


def test_the_archive_has_the_packages_and_their_licences_but_no_tests():
    names = [name for name, _ in package_files()]
    assert {"sympy/core/add.py", "mpmath/__init__.py", "dtsym/parsing/formula.json"} <= set(names)
    for package in ("sympy", "mpmath"):
        assert any(name.startswith(f"{package}-") and name.endswith("LICENSE") for name in names)
    assert [name for name in names if "/tests/" in name or name.endswith(".pyc")] == []


def test_bytecode_without_its_source_runs_and_can_raise(tmp_path):
    source = b"def share(n):\n    return [6 // each for each in range(n, 3)]\n"
    (tmp_path / "a.zip").write_bytes(zipped(compiled([("sharing.py", source)], keeping="")))
    names = {}
    exec(zipimporter(str(tmp_path / "a.zip")).get_code("sharing"), names)
    assert names["share"](1) == [6, 3]
    with pytest.raises(ZeroDivisionError) as raised:
        names["share"](0)
    assert "sharing.py" in "".join(traceback.format_exception(raised.value))


def test_a_site_names_a_pyodide_that_runs_its_bytecode_and_can_be_written_again(command, sheet, monkeypatch):
    monkeypatch.setattr(static_site, "package_files", lambda: [("dtsym/__init__.py", b"")])
    for _ in range(2):
        assert command("site", sheet, "-o", "out")[0] == 0
    python = json.loads(Path("out/dtsym-settings.json").read_text())["python"]
    assert python["loader"].endswith(f"/pyodide/v{static_site.PYODIDE}/full/pyodide.mjs")
    assert python["isCompiled"] == (sys.version_info < (3, 15))
    with ZipFile(Path("out", python["archive"])) as archive:
        assert archive.namelist()[1:] == ["sheet/week/sheet.toml", "sheet/A.csv"]


def test_a_folder_with_other_files_is_left_alone(command):
    Path("index.html").write_text("mine")
    status, _, error = command("site", "-o", ".")
    assert (status, Path("index.html").read_text()) == (2, "mine") and "holds other files" in error


def test_a_folder_that_is_not_pyodide_is_refused(command):
    status, _, error = command("site", "-o", "out", "--pyodide", ".")
    assert status == 2 and "lacks pyodide-lock.json" in error and not Path("out").exists()
