"""The worked examples, and a seeded sample of other problems, through the real programs."""

import random
import re

import nbformat
import pytest
from nbclient import NotebookClient

from dtsym.app.catalogue import KINDS, solved
from dtsym.render import Document, Section, save
from tests.benchmarks.problems import problems
from tests.render.programs import chromium, pdflatex
from tests.worked_examples.refresh import FOLDER, SHEETS, document_of

AWKWARD = [
    ("power", {"A": "[2 1 0 1; 0 2 1 0; 0 0 0 -1; 0 0 2 2]"}),
    ("power", {"A": "[-3 1 2; 1 -1 0; 1 0 -2]"}),
    ("power", {"A": "[1-p p; q 1-q]"}),
    ("solve", {"equation": "y(k+4) + 2y(k+2) + y(k) = cos(pi k/2)", "initial": [1, 0, 0, 0]}),
]
COMMANDS = {
    "A^k": ("power", "A"),
    "equations": ("solve", "equation", "initial"),
    "inverse z": ("iztrans", "transform"),
    "responses": ("response", "A", "B", "input", "x0"),
    "z": ("ztrans", "sequence"),
    "sums": ("sum", "term", "index", "lower", "upper"),
}


def course():
    return Document("Course", tuple(section for sheet in SHEETS for section in document_of(sheet).sections))


@pytest.mark.parametrize("sheet", SHEETS, ids=lambda sheet: sheet.stem)
def test_the_committed_solution_is_current(sheet, tmp_path):
    written = sheet.with_suffix(".md")
    save(document_of(sheet), tmp_path / written.name)
    assert (tmp_path / written.name).read_text("utf-8") == written.read_text("utf-8"), (
        "see worked_examples/README.md"
    )
    assert all((FOLDER / figure.name).exists() for figure in tmp_path.iterdir())
    assert f"({written.name})" in (FOLDER / "README.md").read_text("utf-8")


@pytest.mark.requires("pdflatex")
def test_the_solutions_compile_with_no_overfull_line(tmp_path):
    save(course(), tmp_path / "course.tex")
    assert pdflatex(tmp_path / "course.tex").problems == []


@pytest.mark.requires("pdflatex")
def test_awkward_and_random_problems_compile_with_no_overfull_line(tmp_path):
    sample = []
    for problem in random.Random(5).sample(problems(seed=5), 16):
        kind, *names = COMMANDS[problem.kind]
        sample.append((kind, dict(zip(names, (*problem.arguments, "j", 0, "k-1"), strict=False))))
    solutions = (solved(KINDS[kind], values).solution(steps=True) for kind, values in AWKWARD + sample)
    save(Document("Sample", tuple(Section(solution=each) for each in solutions)), tmp_path / "sample.tex")
    assert pdflatex(tmp_path / "sample.tex").problems == []


@pytest.mark.requires("chromium")
def test_the_solutions_open_in_a_browser(tmp_path):
    save(course(), tmp_path / "course.html")
    page = chromium(tmp_path / "course.html")
    assert f"Problem {len(course().sections)}" in page and "<mfrac>" in page
    assert "<merror" not in page and not re.search(r"<m[iot][^>]*>\\[a-z]", page)


def test_the_notebook_runs_and_displays_typeset_results():
    notebook = nbformat.read(FOLDER / "tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300).execute()
    outputs = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert r"\begin{bmatrix}" in outputs[0]["text/markdown"]
    assert any("image/png" in data for data in outputs)
    assert any(data.get("text/plain") == "24" for data in outputs)
