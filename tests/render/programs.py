"""The real programs that read our output. Mark a test that uses one: `@pytest.mark.requires("pdflatex")`."""

import os
import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

_SECONDS = 300
_CHROMIUM_FLAGS = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


@dataclass(frozen=True)
class Compiled:
    pdf: Path
    log: str
    errors: list[str]  # a missing glyph counts as one
    overfull: list[str]

    @property
    def problems(self):
        return self.errors + self.overfull


def _run(*command, folder=None, check=True):
    return subprocess.run(
        command,
        cwd=folder,
        env=os.environ | {"max_print_line": "1000"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=_SECONDS,
        check=check,
    )


def pdflatex(path):
    """Compile the standalone .tex file at `path`, in its own folder."""
    path = Path(path)
    run = _run(
        "pdflatex", "-no-shell-escape", "-interaction=nonstopmode", path.name, folder=path.parent, check=False
    )
    log = path.with_suffix(".log").read_text(errors="replace")
    errors = re.findall(r"^(?:! |Missing character).*", log, re.MULTILINE)
    if run.returncode and not errors:
        errors = [f"pdflatex exited with status {run.returncode}"]
    return Compiled(path.with_suffix(".pdf"), log, errors, re.findall(r"^Overfull .*", log, re.MULTILINE))


def pdflatex_fragment(path, packages="amsmath,amssymb", size="11pt"):
    """Compile a fragment, input by a bare article that loads only `packages`."""
    path = Path(path)
    host = path.with_name(f"{path.stem}-host.tex")
    host.write_text(
        rf"\documentclass[{size}]{{article}}\usepackage{{{packages}}}"
        rf"\begin{{document}}\input{{{path.name}}}\end{{document}}"
    )
    return pdflatex(host)


def pdf_text(path):
    """The words of a PDF. Needs pdftotext."""
    return _run("pdftotext", str(path), "-").stdout


def chromium(path):
    """Open an HTML file and return the document as the browser built it."""
    flags = [*_CHROMIUM_FLAGS, "--window-size=1000,1400", "--dump-dom"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium will not start as root with its sandbox
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        address = Path(path).resolve().as_uri()
        return _run(shutil.which("chromium"), *flags, f"--user-data-dir={profile}", address).stdout
