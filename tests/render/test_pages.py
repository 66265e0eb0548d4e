import json
import pickle
import random
import re
from dataclasses import replace
from html import unescape

import pytest
import sympy as sp
from markdown_it import MarkdownIt

from dtsym.errors import InputError
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Choice, Sample, Words, equals, plus, times
from dtsym.render import FORMATS, Document, Section, answer_markdown, render, save, steps_markdown
from dtsym.steps import Solution, Table, say, step
from tests.render import programs, random_trees
from tests.render.samples import DEFECTIVE, DIAGRAMS, MODE_SUM, PLOTS, RAMP, WIDE, WIDE_MATRIX, A, k, y

AWKWARD = r"""- 50% of $x_1^2$ & #3 {a} ~ \input{b} <b>c</b> [d](e) *f* `g` | "é" ł ǫ α Ω ≥ – 中 😀 x² --"""
ODD_NAMES = plus(*(sp.Symbol(name) for name in (AWKWARD, "a_b_c", "x'", "é", "ж", "_", "Ω_α", "<i>_<b>")))
AWKWARD_SOLUTION = Solution(
    problem=(say("{} and {}", AWKWARD, "W" * 150), ODD_NAMES, Sample(AWKWARD, k), Words(AWKWARD)),
    steps=(step(AWKWARD, Table((AWKWARD, "*"), (("*", "[1]"),)), Table((), (("*a", "[b]"), ("*", "|")))),),
    answer=(equals(y(k), times(sp.Symbol("x'") ** 2, sp.Symbol("x_1^2") ** k)),),
)
SHEET = Document(
    "Sheet 1",
    (
        Section("Zero roots", (say("A third-order equation."),), RAMP),
        Section("", (), DEFECTIVE),
        Section("Wide", (), WIDE),
        Section("Broken", (say("Invert a singular matrix."),), error="the matrix is singular"),
        Section(AWKWARD, (), AWKWARD_SOLUTION),
    ),
)


def test_a_solution_without_steps_is_the_problem_the_answer_and_the_notes():
    solution = Solution((equals(A, sp.Matrix([[1, -10], [k, 0]])),), (equals(y(k), 2**k),), (say("A note."),))
    assert render(solution).splitlines() == [
        "    A = ⎡ 1  -10 ⎤",
        "        ⎣ k    0 ⎦",
        "",
        "Answer",
        "",
        "    y(k) = 2^k",
        "",
        "A note.",
    ]


@pytest.mark.parametrize("format", FORMATS)
def test_brief_detail_leaves_steps_out(format):
    assert "The forcing function" in render(RAMP, format)
    brief = render(RAMP, format, detail="brief")
    assert "The forcing function" not in brief
    assert format == "json" or "Step 1. The characteristic equation" in brief


@pytest.mark.parametrize("format", ["text", "json"])
@pytest.mark.parametrize(
    ("show", "expected"),
    [("questions", [True, False, False]), ("answers", [False, True, False]), ("solutions", [True] * 3)],
)
def test_what_a_sheet_shows(show, expected, format):
    page = render(replace(SHEET, show=show), format)
    assert [part in page for part in ("A third-order", "4(-1/2)^k", "characteristic")] == expected
    assert ("the matrix is singular" in page) == (show != "questions")  # The reason may be the answer.
    assert ("See the solutions for the reason." in page) == (show == "questions")


@pytest.mark.parametrize("width", [60, 100])
def test_terminal_lines_wrap(width):
    wide = replace(WIDE, steps=WIDE.steps[:-1])  # a number is never split
    assert max(map(len, render(wide, width=width).splitlines())) <= width


def test_ascii_is_ascii():
    for solution in (RAMP, DEFECTIVE, WIDE, AWKWARD_SOLUTION):
        assert render(replace(solution, notation=Notation(ascii=True))).isascii()


def test_control_characters_do_not_reach_the_terminal():
    assert render(Solution((say("a\x1b[2J\x07b"),), ())) == "a[2Jb\n"


@pytest.mark.parametrize("format", ["text", "latex"])
def test_the_first_form_that_fits_is_taken(format):
    def page(math):
        return render(Solution((), (equals(A, math),)), format)

    assert page(Choice((WIDE_MATRIX, MODE_SUM))) == page(MODE_SUM) != page(WIDE_MATRIX)
    assert page(Choice((k + 1, MODE_SUM))) == page(k + 1)


def test_a_wide_matrix_inside_a_formula_is_named():
    page = render(Solution((), (equals(A, times(k, WIDE_MATRIX)),)))
    assert re.search(r"A = kM\s+where\s+M_11 = ", page)
    assert len(re.findall(r"M_\d\d = ", page)) == 16


def test_json_keys():
    data = json.loads(render(RAMP, "json", extra={"command": "solve", "answer": None}))
    assert list(data) == ["version", "problem", "answer", "notes", "steps", "check", "figures", "command"]
    assert data["steps"][0]["content"][1] == {
        "type": "formula",
        "text": "7u(k + 1) - u(k) = 7(k + 1) - k = 6k + 7",
        "latex": "7u(k + 1) - u(k) = 7(k + 1) - k = 6k + 7",
    }
    assert data["check"][1]["rows"][0][4]["text"] == "5/2"


def test_user_text_stays_text_in_markdown():
    html = MarkdownIt().render(render(Solution((say("{}", AWKWARD),), ()), "markdown"))
    assert re.findall("<.*?>", html) == ["<p>", "</p>"]
    assert unescape(html) == f"<p>{AWKWARD}</p>\n"


def test_notebook_display():
    assert answer_markdown(RAMP).startswith("$$\ny(k) = 4")
    assert steps_markdown(RAMP.steps, RAMP.notation).startswith(
        "**Step 1. The forcing function.** Substitute"
    )


def test_a_document_pickles():
    sheet = replace(SHEET, sections=(*SHEET.sections, Section(figures=(*PLOTS.values(), *DIAGRAMS.values()))))
    assert pickle.loads(pickle.dumps(sheet)) == sheet


def test_bad_options_are_named():
    with pytest.raises(InputError, match=r"format must be one of .*'docx'"):
        render(RAMP, "docx")
    with pytest.raises(InputError, match=r"detail must be .*'some'"):
        render(RAMP, detail="some")


def _random_sheet(count):
    rng = random.Random(5)

    def solution(at):
        sentence, shown, answer = (random_trees.formula(rng) for _ in range(3))
        notation = Notation(at % 2 == 0, 4 if at % 5 == 0 else None).asked(
            ("control", "dsp", "maths")[at % 3]
        )
        return Solution((say("Take {} and go on.", sentence), shown), (answer,), notation=notation)

    return tuple(Section(solution=solution(at)) for at in range(count))


EXTREMES = Solution(
    problem=(
        equals(A, sp.eye(11)),
        equals(A, sp.ones(45, 1)),
        say("Here {} is large.", sp.Integer(7) ** 400),
        Table((k, y(k)), tuple((at, sp.Rational(1, at)) for at in range(1, 70))),
        Table((k, y(k)), ((1, 10**200),)),
        sp.Symbol("w" * 200),
    ),
    answer=(equals(y(k), sp.Rational(3**12000, 2**300)),),
)


@pytest.mark.requires("pdflatex")
@pytest.mark.parametrize("format", ["tex", "latex"])
def test_pdflatex_finds_no_error_and_no_overfull_line(format, tmp_path):
    sheet = replace(SHEET, sections=(*SHEET.sections, Section(solution=EXTREMES), *_random_sheet(12)))
    path = tmp_path / "sheet.tex"
    save(sheet, path, format=format)
    if format == "tex":
        assert programs.pdflatex(path).problems == []
    else:
        assert programs.pdflatex_fragment(path, "amsmath,amssymb,graphicx").problems == []


@pytest.mark.requires("pdflatex", "pdftotext")
def test_a_fragment_needs_only_the_ams_packages_and_keeps_user_text(tmp_path):
    save(SHEET, tmp_path / "sheet.tex", format="latex")
    compiled = programs.pdflatex_fragment(tmp_path / "sheet.tex", size="10pt")
    assert compiled.errors == []
    assert r"\input{b} <b>c</b> [d](e) *f*" in " ".join(programs.pdf_text(compiled.pdf).split())


@pytest.mark.requires("chromium")
def test_the_browser_builds_the_page_from_one_file(tmp_path):
    save(replace(SHEET, sections=(*SHEET.sections, *_random_sheet(4))), tmp_path / "sheet.html")
    page = programs.chromium(tmp_path / "sheet.html")
    assert page.count("<mfrac>") > 50
    assert "&lt;b&gt;c&lt;/b&gt;" in page
    assert not re.search(r"<(b|i|script|link|merror)[ >]|https?:", page)
    assert not re.search(r"<m[ion][^>]*>(\\[a-z]|[0-9.]+ex)", page)  # LaTeX that was not converted


def test_a_statement_that_displays_a_formula_is_not_followed_by_the_problem_again():
    solution = Solution((say("Solve"), equals(y(k + 1), y(k))), (equals(y(k), 1),))
    lead, whole = (say("Nothing changes."),), (say("Consider"), equals(y(k + 1), y(k)))
    assert "Nothing changes. Solve" in render(Document("", (Section("", lead, solution),)))
    assert "Solve" not in render(Document("", (Section("", whole, solution),)))
