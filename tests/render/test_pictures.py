import math
import random
import sys
from itertools import pairwise
from xml.etree import ElementTree

import pytest
import sympy as sp

from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Sample
from dtsym.render import (
    Document,
    FrequencyPlot,
    Section,
    Series,
    StemPlot,
    draw,
    render,
    save,
    save_figure,
)
from dtsym.render.pictures.realisations import sketch_of
from tests.render import programs
from tests.render.samples import DIAGRAMS, PLOTS, diagram, k


def _middle(points):
    xs, ys = zip(*points, strict=True)
    return (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2


def _on(point, start, end):
    return math.dist(start, point) + math.dist(point, end) < math.dist(start, end) + 1e-4


def _traced(sketch):
    """The next states and the outputs, found as a reader would: by following the lines back."""
    stretches = [pair for wire in sketch.wires() for pair in pairwise(wire.points)]
    signals = [caption for caption in sketch.captions if isinstance(caption.math, Sample)]
    values = [caption for caption in sketch.captions if caption not in signals]

    def nearest(captions, point):
        return min(captions, key=lambda caption: math.dist(caption.at, point)).math

    def named(letter, point):
        return nearest([caption for caption in signals if caption.math.name[0] == letter], point).name

    gains = {_middle(shape): nearest(values, _middle(shape)) for shape in sketch.outlines if len(shape) == 3}
    delays = {
        _middle(shape): named("x", (shape[1][0] + 0.4, shape[2][1]))
        for shape in sketch.outlines
        if len(shape) == 4
    }

    def signal(point):
        for (x, y), state in delays.items():
            if math.dist(point, (x + 0.45, y)) < 0.01:
                return sp.Symbol(state)
        if point in sketch.adders():
            return sum(signal(end) for _, end in stretches if 0.1 < math.dist(end, point) < 0.23)
        for start, end in stretches:
            if math.dist(start, point) > 0.01 and _on(point, start, end):
                return signal(start) * math.prod(gain for at, gain in gains.items() if _on(at, start, point))
        inputs = [caption for caption in signals if caption.math.name[0] == "u" and caption.at == point]
        return sp.Symbol(inputs[0].math.name) if inputs else 0

    found = {state: signal((x - 0.45, y)) for (x, y), state in delays.items()}
    return found | {
        caption.math.name: signal(caption.at) for caption in signals if caption.math.name[0] == "y"
    }


def _random_diagram(rng):
    def matrix(rows, columns):
        return sp.Matrix(rows, columns, lambda *_: rng.choice([0, 0, 1, -1, rng.randint(2, 99)]))

    size, form = rng.randint(1, 4), rng.choice(["controllable", "observable", "diagonal", "any", "several"])
    inputs, outputs = (2, 2) if form == "several" else (1, 1)
    A, B, C, D = matrix(size, size), matrix(size, inputs), matrix(outputs, size), matrix(outputs, inputs)
    if form == "diagonal":
        A = sp.diag(*A.diagonal())
    elif form in ("controllable", "observable"):
        A, B = sp.eye(size)[1:, :].col_join(A[0, :]), sp.eye(size)[:, -1] * rng.choice([1, 3])
        A, B, C = (A.T, C.T, B.T) if form == "observable" else (A, B, C)
    return diagram(A, B, C, D)


def test_the_lines_of_a_diagram_give_back_its_equations():
    def names(letter, count):
        return [letter] if count == 1 else [f"{letter}_{at}" for at in range(1, count + 1)]

    rng = random.Random(1)
    for figure in (*DIAGRAMS.values(), *(_random_diagram(rng) for _ in range(60))):
        A, B, C, D = map(sp.Matrix, (figure.A, figure.B, figure.C, figure.D))
        x, u = (
            sp.Matrix([sp.Symbol(name) for name in names(*each)]) for each in (("x", A.rows), ("u", B.cols))
        )
        expected = dict(
            zip(
                names("x", A.rows) + names("y", C.rows),
                map(sp.expand, [*(A * x + B * u), *(C * x + D * u)]),
                strict=True,
            )
        )
        assert {
            name: sp.expand(value) for name, value in _traced(sketch_of(figure, Notation())).items()
        } == expected


def test_a_large_system_is_drawn_with_vectors(tmp_path):
    save_figure(diagram(sp.ones(9, 9), sp.ones(9, 1), sp.ones(1, 9), [[0]]), tmp_path / "a.svg")
    labels = ["".join(text.itertext()) for text in ElementTree.parse(tmp_path / "a.svg").iterfind("{*}text")]
    assert {"A", "B", "C", "x(k)"} <= set(labels)
    assert "D" not in labels


def test_a_diagram_with_the_wrong_shapes_is_refused(tmp_path):
    with pytest.raises(InputError, match="matrix B of a block diagram must be 1×1"):
        save_figure(diagram([[1]], [1, 2], [[1]], [[0]]), tmp_path / "a.svg")


@pytest.mark.requires("pdflatex")
def test_a_diagram_alone_is_one_page(tmp_path):
    save_figure(DIAGRAMS["controllable"], tmp_path / "a.tex")
    compiled = programs.pdflatex(tmp_path / "a.tex")
    assert compiled.problems == []
    assert "(1 page" in compiled.log


@pytest.mark.requires("pdflatex")
def test_figures_go_beside_a_latex_file(tmp_path):
    tall = diagram(sp.diag(*range(2, 8)), sp.ones(6, 1), sp.ones(1, 6), [[2]])
    sheet = Document("", (Section(figures=(*DIAGRAMS.values(), tall, PLOTS["stems"])),))
    save(sheet, tmp_path / "a.tex", format="latex")
    assert (tmp_path / "a-figure-1.pdf").read_bytes().startswith(b"%PDF")
    assert programs.pdflatex_fragment(tmp_path / "a.tex", "amsmath,amssymb,graphicx,tikz").problems == []


def test_figures_go_inside_html_and_beside_markdown(tmp_path):
    sheet = Document("", (Section(figures=(DIAGRAMS["parallel"], PLOTS["curves"])),))
    assert render(sheet, "html").count('src="data:image/svg+xml;base64,') == 2
    save(sheet, tmp_path / "a.md")
    assert "](a-figure-2.svg)" in (tmp_path / "a.md").read_text()
    assert ElementTree.parse(tmp_path / "a-figure-2.svg").getroot().tag.endswith("svg")


def test_a_stem_plot_holds_its_values():
    (axes,) = draw(StemPlot((Series(Sample("y", k), (0, 1, 2), (3.0, math.inf, -1.0)),))).axes
    assert axes.get_ylabel() == "$y(k)$"
    assert list(axes.lines[0].get_ydata()) == pytest.approx([3, math.nan, -1], nan_ok=True)


def test_a_pole_zero_map_marks_roots_and_multiplicities():
    (axes,) = draw(PLOTS["roots"]).axes
    poles = [tuple(line.get_xydata()[0]) for line in axes.lines if line.get_marker() == "x"]
    assert poles == [(1, 0), (0.4, 0.5), (0.4, -0.5)]
    assert [text.get_text() for text in axes.texts] == ["(2)", "(2)", "(3)"]
    assert axes.patches[0].get_radius() == 1


def test_the_phase_of_a_delay_is_a_straight_line():
    frequencies = tuple(at / 10 for at in range(31))
    upper, lower = draw(FrequencyPlot(frequencies, tuple(2 * math.e ** (-4j * w) for w in frequencies))).axes
    assert list(upper.lines[0].get_ydata()) == pytest.approx([2] * 31)
    assert list(lower.lines[0].get_ydata()) == pytest.approx([math.degrees(-4 * w) for w in frequencies])


@pytest.mark.parametrize("extension", ["png", "pdf", "svg"])
def test_a_plot_is_the_same_each_time(extension, tmp_path):
    first, second = (tmp_path / f"{name}.{extension}" for name in "ab")
    for path in (first, second):
        save_figure(PLOTS["roots"], path)
    assert first.read_bytes() == second.read_bytes() != b""


def test_plot_errors_say_what_to_do(tmp_path, monkeypatch):
    with pytest.raises(InputError, match=r"\.png, \.pdf, \.svg, not '\.gif'"):
        save_figure(PLOTS["stems"], tmp_path / "a.gif")
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(UnsupportedError, match="plot extra"):
        save_figure(PLOTS["stems"], tmp_path / "a.png")
