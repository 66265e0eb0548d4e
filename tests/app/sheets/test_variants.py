from hashlib import sha256
from pathlib import Path

import pytest

from dtsym.app.sheets.sheet_file import sheet_of
from dtsym.app.sheets.solving import Writing, solved
from dtsym.app.sheets.variants import Variants
from dtsym.render import render

HEAD = 'format = 2\n[[problem]]\nname = "growth"\nkind = "solve"\ninitial = "y(0) = 1"\n'
SHEET = (
    HEAD
    + 'equation = "y(k+1) = p y(k) + c^k"\n'
    + 'vary = { p = ["1/2", 2, 3], c = "2..4" }\nrequire = ["p + c != 7"]\n'
)


def drawing_of(sheet):
    return Variants(sheet_of(sheet, "sheet"), processes=1)


def paper(sheet, variant="a"):
    document, failures = solved(drawing_of(sheet).variant(variant), "questions", Writing(processes=1))
    assert not failures
    return " ".join(render(document).split())


def test_the_drawing_is_the_stated_hash_and_avoids_resonance():
    def expected(variant):
        for attempt in range(100):
            p, c = (
                values[int(sha256(f"{variant}\ngrowth\n{name}\n{attempt}".encode()).hexdigest(), 16) % 3]
                for name, values in (("p", ["1/2", "2", "3"]), ("c", ["2", "3", "4"]))
            )
            if p != c and (p, c) != ("3", "4"):
                return ("p", p), ("c", c)
        raise AssertionError

    drawing, names = drawing_of(SHEET), [f"s{number}" for number in range(60)]
    draws = [drawing.variant(name).problems[0].draw for name in names]
    assert draws == list(map(expected, names)) and len(set(draws)) == 6


def test_an_id_keeps_its_numbers_when_a_spreadsheet_changes_it():
    drawing = drawing_of(HEAD + 'equation = "y(k+1) = y(k) + c"\nvary = { c = "1..1000000000" }')
    first, second, third, fourth = (
        drawing.variant(each).problems[0].draw for each in ("007", "7", " Zoë  K", "zoë k")
    )
    assert first == second != third == fourth


@pytest.mark.parametrize(
    ("equation", "values", "shown"),
    [
        ("y(k+2) - (p+c) y(k+1) + pc y(k) = 0", "p = [-3], c = [2]", "y(k + 2) + y(k + 1) - 6y(k) = 0"),
        ("y(k+1) = 2p y(k) - c", 'p = ["-1/2"], c = [-4]', "y(k + 1) = -y(k) + 4"),
        ("y(k+1) = p y(k) + k/c", "p = [0.25], c = [4]", "y(k + 1) = 0.25y(k) + k/4"),
        ("y(k+1) = α y(k) + c1 (k - c_1)", "alpha = [2], c_1 = [-5]", "y(k + 1) = 2y(k) - 5(k + 5)"),
    ],
)
def test_a_paper_reads_as_if_the_numbers_had_been_typed(equation, values, shown):
    assert shown in paper(HEAD + f'equation = "{equation}"\nvary = {{ {values} }}')


def test_the_statement_and_what_is_asked_take_the_numbers_too():
    keys = 'equation = "y(k+1) = 2y(k)"\nstatement = "Pay $c$."\nat = "m"\nfirst = "> 10c"\n'
    keys += "vary = { c = [3], m = [4] }"
    assert all(text in paper(HEAD + keys) for text in ("Pay 3.", "y(4)", "y(k) > 30"))
    shifted = 'format = 2\n[[problem]]\nkind = "sequence"\nsequence = "k"\nshift = "m"\nvary = { m = [4] }'
    assert drawing_of(shifted).variant("a").entries[0].solve().at(1) == 5


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ('vary = { c = "9..2" }', "runs upwards"),
        ('vary = { c = "0.1..0.9" }', "whole numbers"),
        ('vary = { c = ["d"] }', "must be a number"),
        ('vary = { c = "2..3", d = [1] }', "does not use"),
        ('vary = { k = "2..3" }', "variable"),
        ('vary = { i = "2..3" }', "constant"),
        ('vary = "c"', "must be a table"),
        ('require = ["c > 1"]', "must be a table"),
        ('vary = { c = "2..3" }\nrequire = ["c > d"]', "not in vary"),
        ('vary = { c = "2..3" }\nrequire = ["c > 3"]', "no draw"),
        ("vary = { c = [2] }", "c ≠ 2"),
    ],
)
def test_a_fault_is_named(command, keys, cause):
    Path("sheet.toml").write_text(HEAD + f'equation = "y(k+1) = 2y(k) + c^k"\n{keys}')
    status, _, complaint = command("run", "sheet.toml", "--variant", "a")
    assert status == 2 and cause in complaint


def test_a_resonance_can_be_allowed():
    keys = (
        'equation = "y(k+1) = 2y(k) + c^k"\nvary = { c = [2] }\ngeneral = false\nstatement = "Here $c = c$."'
    )
    assert "Here c = 2. Solve y(k + 1) = 2y(k) + 2^k" in paper(HEAD + keys)


def test_without_an_id_the_sheet_is_solved_in_its_letters(command):
    Path("sheet.toml").write_text(SHEET)
    status, text, complaint = command("run", "sheet.toml", "--show", "answers")
    assert status == 0 and "c ≠ p" in text and "--variant" in complaint


def test_every_id_has_a_file_of_its_own_inside_the_folder(command):
    Path("sheet.toml").write_text(SHEET)
    Path("ids.csv").write_text("Class list\nname,student number\nA,../x\nB,..\\x\nC,con\nD,0042\n")
    assert (
        command(
            "run",
            "sheet.toml",
            "--variants",
            "ids.csv",
            "-o",
            "class.md",
            "--show",
            "questions",
            "--jobs",
            "1",
        )[0]
        == 0
    )
    papers = list(Path("class/papers").iterdir())
    assert (
        len(papers) == 4 and len(list(Path().rglob("*.md"))) == 4 and Path("class/papers/0042.md") in papers
    )


@pytest.mark.parametrize(
    ("ids", "cause"), [("7\n007\n", "same ID"), ("a,b\nc,d\n", "several columns"), ("id\n", "no IDs")]
)
def test_a_doubtful_list_of_ids_is_refused(command, ids, cause):
    Path("sheet.toml").write_text(SHEET)
    Path("ids.txt").write_text(ids)
    status, _, complaint = command("run", "sheet.toml", "--variants", "ids.txt", "-o", "class")
    assert status == 2 and cause in complaint and not Path("class").exists()
