"""Writing to a terminal that may not take Unicode, and the exit statuses."""

import shutil
import sys
from typing import TextIO

DONE, INCORRECT, BAD_INPUT, UNSETTLED, INTERRUPTED = 0, 1, 2, 3, 130

_WIDEST = 100


def takes_unicode() -> bool:
    try:
        "λ≥⎡√".encode(sys.stdout.encoding or "utf-8")
    except (UnicodeError, LookupError):
        return False
    return True


def width() -> int:
    return min(shutil.get_terminal_size().columns, _WIDEST) if sys.stdout.isatty() else _WIDEST


def show(text: str, stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    encoding = stream.encoding or "utf-8"
    stream.write(text.rstrip("\n").encode(encoding, "backslashreplace").decode(encoding) + "\n")


def complain(message: str) -> None:
    show(f"dtsym: {message}", sys.stderr)
