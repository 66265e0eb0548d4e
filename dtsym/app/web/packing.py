"""The Python that a browser needs, as one archive: dtsym and the installed packages that it stands on."""

import io
import marshal
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib import import_module
from importlib.metadata import PackageNotFoundError
from importlib.metadata import files as files_of
from importlib.util import MAGIC_NUMBER
from pathlib import Path
from types import CodeType
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

_PACKAGES = ("dtsym", "sympy", "mpmath", "latex2mathml")
_UNUSED = re.compile(
    r"(^|/)(tests|benchmarks|__pycache__)/"
    r"|^sympy/(categories|crypto|diffgeom|holonomic|liealgebras|sandbox|stats|testing|vector)/"
    r"|^sympy/(parsing/(autolev|c|fortran|latex)|utilities/(_compilation|mathml/data))/"
    r"|^sympy/(physics|plotting/pygletplot)/(?!units/|__init__|matrices)"
    r"|^dtsym/app/(cli|web/static)/"
)
_RECORDS = re.compile(r"\.dist-info/(METADATA|.*(LICEN[CS]E|COPYING|AUTHORS).*)$")
_UNCHECKED = (1).to_bytes(4, "little") + bytes(8)  # the rest of the header of bytecode that has no source
_SAME_LINE = 0b1_1101_000  # an entry of a line table with no columns, for 1 to 8 instructions


def package_files() -> Iterator[tuple[str, bytes]]:
    """With each package's licence."""
    paths: dict[str, Path] = {}
    for name in _PACKAGES:
        root = Path(str(import_module(name).__file__)).parent
        paths |= {
            path.relative_to(root.parent).as_posix(): path for path in root.rglob("*") if path.is_file()
        }
        with suppress(PackageNotFoundError):
            records = (file for file in files_of(name) or () if _RECORDS.search(file.as_posix()))
            paths |= {file.as_posix(): Path(file.locate()) for file in records}
    return ((name, path.read_bytes()) for name, path in sorted(paths.items()) if not _UNUSED.search(name))


def compiled(files: Iterable[tuple[str, bytes]], keeping: str) -> Iterator[tuple[str, bytes]]:
    """Bytecode for this version of Python. Only names under `keeping` keep docstrings and asserts."""
    for name, content in files:
        if name.endswith(".py"):
            with warnings.catch_warnings(action="ignore"):
                code = compile(
                    content, name, "exec", dont_inherit=True, optimize=2 * (not name.startswith(keeping))
                )
            yield f"{name}c", MAGIC_NUMBER + _UNCHECKED + marshal.dumps(_without_positions(code))
        else:
            yield name, content


def _without_positions(code: CodeType) -> CodeType:
    """The places of instructions in the source, which only tracebacks use, are two fifths of the download."""
    full, rest = divmod(len(code.co_code) // 2, 8)
    table = bytes([_SAME_LINE + 7, 0] * full + [_SAME_LINE + rest - 1, 0] * bool(rest))
    constants = (_without_positions(each) if isinstance(each, CodeType) else each for each in code.co_consts)
    return code.replace(co_linetable=table, co_consts=tuple(constants))


def zipped(files: Iterable[tuple[str, bytes]]) -> bytes:
    """Undated, so that a browser keeps its copy for as long as the content is the same."""
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, content in files:
            archive.writestr(ZipInfo(name), content, ZIP_DEFLATED)
    return buffer.getvalue()
