import functools
import json
import operator
import os
import timeit
from pathlib import Path

import pytest

from dtsym.app.sheets.pool import outcomes
from dtsym.app.sheets.sheet_file import read_sheet
from dtsym.app.sheets.solving import Writing, solved
from dtsym.errors import TimeLimitError, UnsupportedError
from dtsym.render import render

SHEET = r"""format = 1
title = 'Week 1 & <b>2</b> \input{x}'

[[problem]]
name = "doubling"
statement = 'It costs $5 or $6, 100% of $y(k+1) = 2 y(k)$.'
kind = "solve"
equation = "y(k+1) = a y(k)"
initial = { "y(0)" = 0.1 }
set = { a = 2 }
at = [3]

[[problem]]
kind = "power"
A = [[1, 1], [0, 1]]
"""


def sheet_with(extra):
    Path("sheet.toml").write_text(SHEET + extra, encoding="utf-8")
    return "sheet.toml"


def test_a_sheet_gives_questions_answers_or_solutions(command):
    questions, answers, solutions = (
        command("run", sheet_with(""), "--show", show)[1] for show in ("questions", "answers", "solutions")
    )
    assert "costs $5 or $6" in questions and "0.1·2^k" not in questions
    assert "y(3) = 0.8" in answers and "Step 1" not in answers and "costs" not in answers
    assert "y(3) = 0.8" in solutions and "Step 1" in solutions and "costs" in solutions


def test_titles_and_statements_stay_text(command):
    latex, html = (command("run", sheet_with(""), "--format", format)[1] for format in ("latex", "html"))
    assert r"\input{x}" not in latex and r"100\%" in latex and "y(k + 1) = 2" in latex
    assert "<b>" not in html and "&lt;b&gt;" in html


@pytest.mark.parametrize(
    ("keys", "status", "cause"),
    [
        ('kind = "power"\nA = "[1 2; 3]"', 2, "row 2"),
        ('kind = "powr"', 2, "did you mean 'power'?"),
        ('knid = "power"', 2, "did you mean 'kind'?"),
        ('kind = "solve"\nequation = "y(k+1) = y(k)"\nintial = "y(0)=1"', 2, "did you mean 'initial'?"),
        ('kind = "convolve"\nf = "k"', 2, "needs the key g"),
        ('kind = "jordan"\nA = "[1]"\nreal = "yes"', 2, "true or false"),
        ('kind = "power"\nA = 2026-01-01', 2, "text, a number or a list"),
        ("kind = 'power'\nA = 2\nstatement = '$\\input{x}$'", 2, "in the statement"),
        ('kind = "solve"\nequation = "y(k+1) = y(k)^2"', 3, "not linear"),
    ],
)
def test_one_bad_problem_is_named_and_the_others_are_kept(command, keys, status, cause):
    sheet = sheet_with(f'[[problem]]\nname = "bad"\n{keys}\n')
    got, output, error = command("run", sheet, "--format", "json")
    assert got == status and "problem 3 (bad)" in error and cause in error
    assert [section["error"] is None for section in json.loads(output)["sections"]] == [True, True, False]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (SHEET.replace("format = 1", "format = 3"), "later dtsym"),
        (SHEET.replace("format = 1", ""), "format = 2"),
        (SHEET.replace("[[problem]]", "[[problems]]"), "did you mean 'problem'?"),
        (SHEET + 'name = "Doubling"', "two problems"),
        (SHEET + 'title = "\\alpha"', "single quotes"),
        ("format = 1", "no problems"),
    ],
)
def test_a_bad_sheet_is_refused_and_the_old_output_is_kept(command, text, cause):
    Path("sheet.toml").write_text(text)
    Path("out.md").write_text("old")
    status, _, error = command("run", "sheet.toml", "-o", "out.md")
    assert (status, Path("out.md").read_text()) == (2, "old")
    assert cause in error


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_sheet_saved_on_windows_reads_the_same(command, encoding):
    Path("windows.toml").write_bytes(SHEET.replace("\n", "\r\n").encode(encoding))
    assert command("run", "windows.toml", "--jobs", 1) == command("run", sheet_with(""), "--jobs", 2)


def test_a_matrix_file_is_sought_beside_the_sheet(command):
    Path("course").mkdir()
    Path("course/A.csv").write_text("3,0\n0,5\n")
    Path("course/sheet.toml").write_text('format = 1\n[[problem]]\nkind = "power"\nA = "A.csv"\n')
    assert "5^k" in command("run", "course/sheet.toml")[1]


def test_a_process_that_dies_loses_only_its_own_job():
    jobs = [functools.partial(int, "1"), functools.partial(os._exit, 1), functools.partial(int, "3")]

    first, second, third = outcomes(operator.call, jobs, 60, 2, "Working")
    assert (first, third) == (1, 3) and isinstance(second, UnsupportedError)


def test_a_job_that_never_ends_runs_out_of_time_alone():
    endless = functools.partial(timeit.timeit, "pass", number=10**15)
    first, second = outcomes(operator.call, [functools.partial(int, "1"), endless], 1, 2, "Working")
    assert first == 1 and isinstance(second, TimeLimitError)


@pytest.mark.parametrize("format", ["latex", "tex", "markdown", "html"])
def test_typesetting_in_the_workers_gives_the_same_document(command, format):
    sheet = sheet_with('[[problem]]\nkind = "diagram"\nsystem = "1/(z-2)"\n')
    document, _ = solved(read_sheet(sheet), writing=Writing(processes=1))
    assert command("run", sheet, "--format", format)[1] == render(document, format)
