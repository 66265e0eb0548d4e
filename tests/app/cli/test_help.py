import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from dtsym.app.catalogue import KINDS, TOPICS

OTHERS = ["run", "mark", "exercise", "site", "serve"]


def example_in(help):
    program, *words = shlex.split(help.partition("Example:")[2])
    assert program == "dtsym"
    return words


def test_the_commands_are_grouped_by_topic(command):
    panels = command("--help")[1].split("╭─ ")[2:]
    groups = {panel.partition(" ─")[0]: re.findall(r"^│ (\S+)", panel, re.MULTILINE) for panel in panels}
    assert all(groups[topic.title] == [kind.name for kind in topic.kinds] for topic in TOPICS)
    assert sorted(name for names in groups.values() for name in names) == sorted([*KINDS, *OTHERS])


@pytest.mark.parametrize("name", KINDS)
def test_the_example_of_a_problem_gives_a_worked_solution(command, name):
    help = command(name, "--help")[1]
    status, output, error = command(*example_in(help))
    assert KINDS[name].summary[:20] in help
    assert (status, error) == (0, "") and "Step 1" in output


@pytest.mark.parametrize("name", OTHERS[:-1])
def test_the_example_of_a_sheet_writes_its_file(command, name, monkeypatch):
    monkeypatch.setattr("dtsym.app.web.packing._PACKAGES", ("latex2mathml",))  # SymPy takes seconds to pack.
    Path("week1.toml").write_text('format = 2\n[[problem]]\nkind = "power"\nA = "[2]"\n')
    Path("answers.csv").write_text("student,1\nx,2^k\n")
    words = example_in(command(name, "--help")[1])
    assert command(*words)[0] == 0 and Path(words[words.index("-o") + 1]).exists()


def test_the_example_of_serve_gives_its_address(command):
    words = [sys.executable, "-m", "dtsym", *example_in(command("serve", "--help")[1])]
    no_browser = os.environ | {"BROWSER": f"{shlex.quote(sys.executable)} -c pass %s"}
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, env=no_browser) as server:
        line = server.stdout.readline()
        server.terminate()
    assert "http://127.0.0.1:" in line
