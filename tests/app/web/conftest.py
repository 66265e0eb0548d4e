import subprocess
import sys
from contextlib import contextmanager

import pytest

SHEET = """
format = 2
title = "Set <i>3</i>"

[[problem]]
title = "<img src=x onerror=alert(1)>"
statement = "A <b>bold</b> claim about $y(k)$."
kind = "solve"
equation = "y(k+1) = c y(k)"
initial = "y(0) = 1"
vary = { c = "2..9" }

[[problem]]
system = "1/s"
period = 3

[[problem.part]]
kind = "c2d"

[[problem.part]]
kind = "stability"
from = "a"
gain = "K"
feedback = 1

[[problem]]
kind = "power"
A = "../A.csv"
"""


@pytest.fixture(scope="session")
def sheet(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    (folder / "A.csv").write_text("3,0\n0,5\n")
    (folder / "week").mkdir()
    (folder / "week/sheet.toml").write_text(SHEET)
    return str(folder / "week/sheet.toml")


@pytest.fixture(scope="session")
def slow_problem():
    """It would take hours."""
    rows = (" ".join(f"a{row}{column}" for column in range(9)) for row in range(9))
    return {"kind": "power", "A": f"[{'; '.join(rows)}]"}


@pytest.fixture(scope="session")
def serving():
    """Runs `dtsym serve` on a free port, and gives its address."""

    @contextmanager
    def started(*arguments):
        line = [sys.executable, "-m", "dtsym", "serve", "--port", "0", "--no-browser", *arguments]
        with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
            try:
                yield next(word for word in process.stdout.readline().split() if word.startswith("http"))
            finally:
                process.terminate()
                # The worker shares this pipe, which therefore closes only if the worker has ended too.
                assert process.communicate(timeout=60)[1] == ""

    return started
