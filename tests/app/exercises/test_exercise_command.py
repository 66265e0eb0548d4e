import shlex
import tomllib
from pathlib import Path

import pytest

from dtsym.app.exercises import drawing


def test_a_sheet_is_solved_and_marked(command):
    assert command("exercise", "solve", "--count", 2, "--seed", 1, "-o", "sheet.toml") == (0, "", "")
    status, answers, _ = command("run", "sheet.toml", "--show", "answers", "--jobs", 1)
    first, second = (line.strip() for line in answers.splitlines() if "y(k) =" in line)
    Path("class.csv").write_text(
        f'problem,answer\n1,"{first}"\n2,"{first}"\n2,"{second}"\n', encoding="utf-8"
    )
    _, table, _ = command("mark", "sheet.toml", "class.csv", "--jobs", 1)
    assert status == 0
    assert [",incorrect," in row for row in table.splitlines()[1:]] == [False, True, False]
    assert table.count(",correct,") == 2


def test_the_first_line_makes_the_same_sheet_again(command):
    _, sheet, _ = command("exercise", "iztrans", "--count", 2, "--notation", "dsp", "--notation", "unit=i")
    content = tomllib.loads(sheet)
    assert (content["format"], content["notation"], len(content["problem"])) == (1, "dsp, unit=i", 2)
    assert command(*shlex.split(sheet.splitlines()[0])[2:]) == (0, sheet, "")


def test_a_seed_decides_the_exercises_whatever_their_count():
    assert drawing.exercises("sum", 3, "week 2")[:2] == drawing.exercises("sum", 2, "week 2")
    assert drawing.exercises("sum", 3, "week 2") != drawing.exercises("sum", 3, "week 3")


def test_an_earlier_sheet_is_never_lost(command):
    sheet, options = Path("sheet.toml"), ("--count", 1, "-o", "sheet.toml", "--seed")
    sheet.write_text("# my own")
    assert command("exercise", "power", "--order", 9, *options, 1)[0] == 2
    assert sheet.read_text() == "# my own"
    assert "kept as sheet.toml.bak" in command("exercise", "power", *options, 1)[2]
    first = sheet.read_text()
    assert command("exercise", "power", *options, 1) == (0, "", "")
    command("exercise", "power", *options, 2)
    kept = {path.name: path.read_text() for path in Path().glob("*.bak*")}
    assert kept == {"sheet.toml.bak": "# my own", "sheet.toml.bak2": first}


def test_asking_for_more_than_there_are_says_how_many_were_found(command, monkeypatch):
    monkeypatch.setattr(drawing, "_FRUITLESS_DRAWS", 30)
    status, output, error = command(
        "exercise", "stability", "--roots", "repeated", "--count", 99, "--seed", 1
    )
    assert (status, output) == (2, "")
    assert "of the 99 exercises" in error


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("dft", "must be one of power"),
        ("power --count 0", "from 1 to"),
        ("power --order 1", "order 2 to 4, not 1"),
        ("power --forcing constant", "have no forcing"),
        ("iztrans --resonance", "have no forcing"),
        ("solve --gain", "only for stability"),
        ("solve --order 1 --roots complex", "at least 2"),
        ("solve --roots real", "distinct, repeated, complex, zero; not 'real'"),
        ("sum --roots zero", "distinct, repeated, complex; not 'zero'"),
        ("solve --forcing none --resonance", "needs a forcing"),
        ("solve --forcing sinusoid --roots distinct --resonance", "only with complex roots"),
        ("solve --forcing constant --roots complex --order 2 --resonance", "with a real root"),
        ("convolve --roots complex --order 2", "at least 3"),
        ("stability --numbers whole", "inside the unit circle"),
        ("stability --gain --order 3", "needs order 2"),
        ("solve --notation physics", "dsp, control, maths"),
        ("solve --seed 'a\nb'", "one line"),
        ("solve -o sheet.pdf", "must end in .toml"),
        ("solve --count 1 -o nowhere/sheet.toml", "cannot write"),
    ],
)
def test_a_wish_that_cannot_hold_is_refused_with_its_cause(command, line, cause):
    status, output, error = command("exercise", *shlex.split(line))
    assert (status, output, list(Path().iterdir())) == (2, "", [])
    assert cause in error
