"""A week of a course: a sheet, a paper for each student, their answers, and the marks."""

import csv
import re
from fractions import Fraction
from pathlib import Path

import pytest

SHEET = """format = 2
title = "Week 3"

[[problem]]
name = "filter"
equation = "y(k+1) = p y(k) + c u(k+1)"
vary = { p = ["1/2", "1/3", "1"], c = "2..3" }
require = ["p < 1"]

[[problem.part]]
kind = "tf"
points = 2

[[problem.part]]
kind = "iztrans"
from = "a"
points = 3

[[problem]]
name = "state"
A = "[m 1; 0 2]"
vary = { m = "2..4" }

[[problem.part]]
kind = "power"
points = 4

[[problem.part]]
kind = "response"
x0 = "[0; 1]"
from = "a"
points = 1.5
"""
STUDENTS = [f"s{1000 + 7 * number}" for number in range(40)]


def numbers_on(paper):
    p, c = re.search(r"y\(k \+ 1\) = \((\S+)\) y\(k\) \+ (\d)u", paper).groups()
    return Fraction(p), int(c), int(re.search(r"A = ⎡ (\d)", paper)[1])


def script(habit, p, c, m):
    """Four answers, the points that they earn, those that follow from a slip, and how many do."""
    corner = f"({m}^k - 2^k)/{m - 2}"
    right = [f"{c}z/(z - {p})", f"{c}({p})^k", f"[{m}^k, {corner}; 0, 2^k]", f"[{corner}; 2^k]"]
    changes, lost, followed = [
        ({}, 0, 0),
        ({0: f"{c}z/(z + {p})", 1: f"h(k) = {c}(-{p})^k"}, 5, 3),  # a sign, carried through
        ({0: f"{c}z/(z + {p})", 1: f"{c}({p})^(k+1)"}, 5, 0),  # two slips
        ({2: f"[{m}^k, 1; 0, 2^k]", 3: "[1; 2^k]"}, 5.5, 1.5),  # powers entry by entry, carried through
        ({1: f"{5 - c}({p})^k", 3: ""}, 4.5, 0),  # a neighbour's answer, and a blank
    ][habit]
    return [changes.get(at, answer) for at, answer in enumerate(right)], 10.5 - lost, followed


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def marks_of(command, givens, first, second, answers):
    Path("week.toml").write_text(
        f"format = 2\n[[problem]]\n{givens}\n[[problem.part]]\n{first}\n[[problem.part]]\n{second}"
    )
    Path("answers.csv").write_text(
        "name,a,b\n" + ",".join(["x", *(f'"{each}"' for each in answers)]), "utf-8"
    )
    command("mark", "week.toml", "answers.csv", "--jobs", "1", "-o", "verdicts.csv")
    return [(row["status"], row["follows_from"]) for row in rows_of("verdicts.csv")]


def test_a_class_gets_its_papers_and_the_marks_that_it_deserves(command):
    Path("week.toml").write_text(SHEET)
    Path("class.txt").write_text("\n".join(STUDENTS))
    assert command("run", "week.toml", "--variants", "class.txt", "-o", "week", "--format", "text")[0] == 0
    papers = {name: Path(f"week/papers/{name}.txt").read_text("utf-8") for name in STUDENTS}
    numbers = {name: numbers_on(paper) for name, paper in papers.items()}
    assert len(set(numbers.values())) == 8  # p = 1 is not allowed, and m = 2 would need a Jordan block.
    for name, (p, c, _) in numbers.items():
        assert f"Variant {name}" in papers[name] and "^k" not in papers[name].replace("A^k", "")
        assert f"h(k) = {c}({p})^k" in Path(f"week/solutions/{name}.txt").read_text("utf-8")

    scripts = {name: script(at % 5, *numbers[name]) for at, name in enumerate(STUDENTS)}
    with Path("answers.csv").open("w", newline="") as file:
        heading = ["Student number", "1a", "Q1 (b)", "state a", "2.b"]
        csv.writer(file).writerows([heading, *([name.upper(), *own[0]] for name, own in scripts.items())])
    marking = ("mark", "week.toml", "answers.csv", "-o", "verdicts.csv", "--scores", "scores.csv")
    assert command(*marking)[0] == 0
    found = [(float(row["score"]), row["out_of"], row["to_review"]) for row in rows_of("scores.csv")]
    assert found == [(score, "10.5", str(int(bool(followed)))) for _, score, followed in scripts.values()]
    followers = [row for row in rows_of("verdicts.csv") if row["follows_from"]]
    assert len(followers) == 16 and all("follows rightly" in row["message"] for row in followers)

    assert command(*marking, "--follow-through")[0] == 0
    assert [float(row["score"]) for row in rows_of("scores.csv")] == [a + b for _, a, b in scripts.values()]


@pytest.mark.parametrize(
    ("table", "options", "found"),
    [
        ("Who,1a\nx,z", (), "needs one column of IDs"),
        ("Who,1a\nx,z", ("--column", "Who=variant"), "1 incorrect"),
        ("Who,1a\nx,z", ("--variant", "x"), "1 incorrect"),
        ("ID,Start time,Your student number?,1a\n1,9:00,x,z", (), '"Your student number?": the ID'),
        ("ID,Start time,Name,1a\n1,9:00,x,z", (), "needs one column of IDs"),
        ("id,1a\n,z", (), "the row has no ID"),
        ("id,1a\ny,z", ("--variants", "class.txt"), "has no ID 'y'"),
        ("id,problem,answer\nx,1(b),0\nx,1,0", (), "the sheet has no problem '1'"),
        ("id,Response 2\nx,0", (), '"Response 2": problem 1b'),
    ],
)
def test_each_row_needs_its_id_and_each_answer_its_part(command, table, options, found):
    Path("week.toml").write_text(SHEET.partition('[[problem]]\nname = "state"')[0])
    Path("class.txt").write_text("x")
    Path("answers.csv").write_text(table)
    assert found in "".join(command("mark", "week.toml", "answers.csv", "--jobs", "1", *options)[1:])


@pytest.mark.parametrize(
    ("givens", "first", "second", "answers"),
    [
        (
            'A = "[0 1; 0 0]"\nB = "[0; 1]"\nC = "[1 0]"',
            'kind = "c2d"\nperiod = 1',
            'kind = "tf"\nfrom = "a"',
            ["Phi = [1 1; 0 1], Gamma = [1; 1]", "z/(z - 1)^2"],
        ),
        (
            'A = "2"\nB = 1\nkind = "response"',
            "x0 = 1\nat = 2",
            'from = { x0 = "a" }\ninput = 1',
            ["5", "6·2^k - 1"],
        ),
        (
            'A = "[2 0; 0 3]"\nB = "[1; 0]"\nC = "[1 1]"',
            'kind = "power"',
            'kind = "response"\nstep = true\nfrom = "a"',
            ["[4^k 0; 0 3^k]", "(4^k - 1)/3"],
        ),
        (
            'sequence = "2^k"',
            'kind = "ztrans"',
            'kind = "poles"\nfrom = "a"',
            ["X(z) = z/(z - 3), |z| > 3", "3"],
        ),
    ],
)
def test_an_answer_can_follow_from_a_model_a_state_or_a_power(command, givens, first, second, answers):
    assert marks_of(command, givens, first, second, answers) == [("incorrect", ""), ("incorrect", "(a)")]


@pytest.mark.parametrize(
    ("givens", "first", "second", "answers", "marks"),
    [
        (
            'system = "(z - 0.3)/(z^2 - z + 0.5)"',
            'kind = "ss"',
            'kind = "observability"',
            ["A = [1 -0.5; 1 0], B = [1; 0], C = [1 -0.3], D = 0", "[1 -0.3; 0.7 -0.5]"],
            [("correct", ""), ("correct", "")],
        ),
        (
            'equation = "a(n) = 2a(n-1) + 1"\ninitial = "a(0) = 1"',
            'kind = "solve"',
            'kind = "gf"',
            ["2^n", "1/(1 - 2x)"],
            [("incorrect", ""), ("incorrect", "(a)")],
        ),
        (
            'A = "[0 1; 1/2 1/2]"\nC = "[0 1]"',
            'kind = "power"',
            'kind = "response"\nx0 = "[0; 1]"\npart = "output"',
            ["[1 0; 0 (-1/2)^k]", "(-1/2)^k"],
            [("incorrect", ""), ("incorrect", "(a)")],
        ),
        ('sequence = "2^k"', 'kind = "ztrans"', 'kind = "iztrans"', ["0", "0"], [("incorrect", "")] * 2),
    ],
)
def test_what_follows_from_an_earlier_answer(command, givens, first, second, answers, marks):
    assert marks_of(command, givens, first, second + '\nfrom = "a"', answers) == marks
