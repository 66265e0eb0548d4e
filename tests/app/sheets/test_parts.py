import json
from itertools import pairwise
from pathlib import Path

import pytest

from dtsym.app.catalogue import KINDS
from dtsym.app.sheets.sheet_file import sheet_of
from dtsym.app.sheets.solving import Writing, solved
from dtsym.render import render

SMOOTHER = """format = 2
title = "Week 2"
course = "Systems <b>1</b>"
author = "The lecturer"
date = 2027-01-11

[[problem]]
name = "smoother"
A = "[1/2 7; 0 1/4]"
B = "[1; 0]"
C = "[1 0]"
x0 = "[16; 4]"
points = 2
"""


def with_parts(*parts, head=SMOOTHER):
    return head + "".join(f"[[problem.part]]\n{part}\n" for part in parts)


def text_of(sheet, show):
    document, failures = solved(sheet_of(sheet, "sheet"), show, Writing(processes=1))
    assert not failures
    return " ".join(render(document).split())


def test_the_givens_are_stated_once_and_known_working_is_cited():
    sheet = with_parts(
        'kind = "power"', 'kind = "response"\nat = 1', 'kind = "response"\nimpulse = true\npoints = 0.5'
    )
    paper, solutions = text_of(sheet, "questions"), text_of(sheet, "solutions")
    assert paper.count("A = ") == 1 and "Problem 1 [4.5 points]" in paper
    assert "(a) [2 points] Find A^k. (b)" in paper and "Then find y(1)." in paper
    assert "(c) [0.5 points] Find the impulse response of the system." in paper
    assert solutions.count("An eigenvector solves") == 1 and solutions.count("From (a)") == 2
    assert "y(1) = 36" in solutions  # 16/2 + 7·4


def test_the_heading_is_in_every_format_and_stays_text(command):
    Path("sheet.toml").write_text(with_parts('kind = "response"', 'kind = "tf"'))
    pages = {
        each: command("run", "sheet.toml", "--format", each)[1]
        for each in ("tex", "html", "markdown", "json")
    }
    assert all("The lecturer" in page and "2027-01-11" in page for page in pages.values())
    assert "<b>" not in pages["html"] + pages["markdown"] + pages["tex"]
    (section,) = json.loads(pages["json"])["sections"]
    assert section["points"] == 4 and [part["letter"] for part in section["parts"]] == ["a", "b"]


FILTER = 'format = 2\n[[problem]]\nequation = "y[n] = 0.5y[n-1] + 3x[n] + 11x[n-1]"\n'


def test_a_part_starts_from_an_earlier_answer_which_its_question_does_not_show():
    parts = ('kind = "tf"', 'kind = "iztrans"\nfrom = "a"', 'kind = "convolve"\nfrom = "(b)"\ng = "[1, -1]"')
    sheet = with_parts(*parts, 'kind = "ztrans"\nfrom = "c"', 'kind = "poles"\nfrom = "d"', head=FILTER)
    h = [3, 12.5, 6.25, 3.125]  # by iteration
    results = [entry.solve() for entry in sheet_of(sheet, "sheet").entries]
    assert [float(results[1].at(n)) for n in range(4)] == h
    assert [float(results[2].at(n)) for n in range(1, 4)] == [b - a for a, b in pairwise(h)]
    paper = text_of(sheet, "questions")
    assert "H(z) from (a)" in paper and "h[n] from (b)" in paper and "from (d)" in paper
    assert "z^" not in paper and "^n" not in paper and "|z|" not in paper
    assert "h[n] =" in text_of(sheet, "answers")


def test_a_state_that_was_asked_for_starts_a_later_part():
    sheet = with_parts(
        'kind = "response"\nat = 1', 'kind = "response"\nfrom = { x0 = "a" }\ninput = 2\nat = 1'
    )
    assert sheet_of(sheet, "sheet").entries[1].solve().at(1) == 36 // 2 + 7 * 1 + 2
    assert "x(0) = x(1) from (a)" in (paper := text_of(sheet, "questions")) and "36" not in paper


def test_a_value_that_equals_an_earlier_answer_by_chance_is_still_stated():
    head = 'format = 2\n[[problem]]\nkind = "response"\nA = 2\nB = 1\n'
    paper = text_of(with_parts("x0 = 1\nat = 1", 'from = { x0 = "a" }\ninput = 2', head=head), "questions")
    assert paper.count("from (a)") == 1 and "u(k) = 2" in paper


def test_a_sampled_system_is_not_sampled_again():
    head = 'format = 2\n[[problem]]\nsystem = "1/s"\nperiod = "1/2"\n'
    sheet = with_parts('kind = "c2d"', 'kind = "poles"\nfrom = "a"\nfeedback = 1', head=head)
    assert "z = 1/2" in text_of(sheet, "answers")  # T/(z - 1 + T)
    looped = with_parts('kind = "tf"\ngain = 2', 'kind = "poles"\ngain = 2\nfeedback = 1', head=head)
    assert text_of(looped, "questions").count("G(s) =") == 1
    assert text_of(sheet, "solutions").count("The principle") == 2  # once shown, once cited


@pytest.mark.parametrize(
    ("givens", "kinds", "wording"),
    [
        ('system = "1/(z - 0.5)"', ["equation", "dc-gain"], "(b) Find the DC gain of the system from (a)."),
        ('system = "1/s^2"\nperiod = 1\npoles = "0, 0"', ["c2d", "ss", "place", "closed-loop"], "-K x(k)"),
        ('A = "[2 1; 0 2]"', ["jordan", "power"], "(b) Find A^k. Start from (a)."),
        ('term = "sum(j, j, 0, k)"', ["sum", "ztrans"], "from (a)."),
        (
            'sequence = "k 2^k"\nindex = "k"\nlower = 0\nupper = "N"',
            ["sequence", "sum"],
            "with x(k) from (a).",
        ),
    ],
)
def test_each_part_of_a_chain_is_posed_from_the_one_before(givens, kinds, wording):
    parts = [f'kind = "{kind}"' + f'\nfrom = "{"_abc"[at]}"' * bool(at) for at, kind in enumerate(kinds)]
    assert wording in text_of(with_parts(*parts, head=f"format = 2\n[[problem]]\n{givens}\n"), "questions")


def test_a_value_that_a_displayed_statement_leaves_out_is_added():
    keys = 'kind = "solve"\nequation = "x(k+2) = 2x(k)"\ninitial = "x(0) = 500, x(1) = 3"\n'
    sheet = f"format = 1\n[[problem]]\n{keys}statement = 'With $x(1) = 3$, solve $$x(k+2) = 2x(k)$$'"
    assert text_of(sheet, "questions").endswith("x(k + 2) = 2x(k) Here x(0) = 500")


def test_a_statement_puts_the_question_but_no_value_is_lost():
    sheet = with_parts(
        'kind = "stability"\nstatement = "Is it stable?"', 'kind = "response"\nstatement = "Run it."'
    )
    paper = text_of(sheet, "questions")
    assert "Is it stable? (b)" in paper and "x(0) = " in paper


def test_a_paper_does_not_give_the_reason_for_a_refusal(command):
    Path("sheet.toml").write_text('format = 2\n[[problem]]\nkind = "sum"\nterm = "sum(2^j, j, 0, oo)"\n')
    _, paper, complaint = command("run", "sheet.toml", "--show", "questions")
    assert "diverge" in complaint and "diverge" not in paper


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        (with_parts('kind = "power"', 'kind = "tf"'), "no part uses the problem's key x0"),
        (with_parts('kind = "response"', head=SMOOTHER + "inptu = 1\n"), "did you mean 'input'?"),
        (with_parts('kind = "response"\nfrom = "a"'), "earlier part"),
        (with_parts('kind = "response"', 'kind = "tf"\nfrom = "a"\nA = 1'), "also taken from"),
        (with_parts('kind = "response"', 'kind = "response"\nfrom = { x0 = "a" }'), "one index in at"),
        (
            with_parts('kind = "stability"', 'kind = "iztrans"\nfrom = "a"', 'kind = "response"'),
            "cannot be the transform",
        ),
        (with_parts('kind = "response"\ninput = "("', 'kind = "ztrans"\nfrom = "a"'), "starts from (a)"),
        (with_parts('kind = "response"\npoints = -1'), "points must be a number"),
        (with_parts('kind = "response"\nvary = { a = "1..2" }'), "belongs to the problem"),
        (with_parts("at = 1"), "the key kind is missing"),
        (SMOOTHER + '[problem.part]\nkind = "power"', "double brackets"),
        (with_parts('kind = "response"\nname = "p"', 'kind = "tf"\nname = "P"'), "two parts"),
        (with_parts('kind = "tf"', head=FILTER.replace("2", "1")), "format = 2"),
    ],
)
def test_a_fault_is_named(command, sheet, cause):
    Path("sheet.toml").write_text(sheet)
    status, _, complaint = command("run", "sheet.toml", "--jobs", "1")
    assert status == 2 and cause in complaint


def test_no_kind_has_an_argument_that_a_sheet_keeps_for_itself():
    assert not {"from", "points", "vary", "require"} & {
        each.name for kind in KINDS.values() for each in kind.arguments
    }
