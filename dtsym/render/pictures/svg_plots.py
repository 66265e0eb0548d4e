"""Plots as SVG to stand inside a page, for a browser that has no Matplotlib."""

import math
from dataclasses import replace
from html import escape

from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Math
from dtsym.render.formulas.characters import printable
from dtsym.render.formulas.text import formula_text
from dtsym.render.pictures.figures import (
    DEGREE_STEPS,
    BlockDiagram,
    CurvePlot,
    FrequencyPlot,
    PoleZeroMap,
    Series,
    StemPlot,
)
from dtsym.render.pictures.loop_figures import DECIBELS_SHOWN, BodePlot, LocusPlot
from dtsym.render.pictures.svg import marked_up, svg
from dtsym.render.pictures.svg_axes import Panel, Scale, label_at
from dtsym.steps import Figure

_LEFT, _RIGHT, _ABOVE, _BELOW = 58, 12, 32, 44  # pixels round a panel
_LOOKS = 4  # of curves, each with its own colour and dashes


def inline_svg(figure: Figure, notation: Notation, width: int) -> str:
    """`width` is the most pixels that a plot may take."""
    notation = replace(notation, ascii=False)
    match figure:
        case BlockDiagram():
            return svg(figure, notation)
        case StemPlot():
            return _stem_plot(figure, notation, width)
        case CurvePlot():
            return _curve_plot(figure, notation, width)
        case PoleZeroMap():
            return _root_map(figure, notation, min(width, 380))
        case FrequencyPlot():
            return _frequency_plot(figure, notation, width)
    raise TypeError(f"a {type(figure).__name__} cannot be drawn")


def _written(label: "str | Math", notation: Notation) -> str:
    if isinstance(label, str):
        return marked_up(label) if len(label) == 1 else escape(printable(label))
    text = formula_text(label, notation)
    return escape(text) if text.isalpha() and len(text) > 3 else marked_up(text)


def _stack(x: Scale, heights: list[Scale], width: int, each: int) -> list[Panel]:
    across = width - _LEFT - _RIGHT
    return [
        Panel(_LEFT, _ABOVE + at * (each + _ABOVE + 6), across, each, x, y) for at, y in enumerate(heights)
    ]


def _picture(panels: list[Panel], labels: list[str], x_label: str, extra: str = "") -> str:
    last = panels[-1]
    width, height = last.left + last.width + _RIGHT, last.top + last.height + _BELOW
    drawn = (
        panel.drawn(label, x_label if panel is last else None)
        for panel, label in zip(panels, labels, strict=True)
    )
    return f'<svg class="plot" viewBox="0 0 {width} {height}" width="{width}">{"".join(drawn)}{extra}</svg>'


def _add_stems(panel: Panel, series: Series, look: str) -> None:
    radius = max(1.2, min(3.4, 0.3 * panel.width / max(len(series.y), 1)))
    panel.level(0, "axis")
    for x, y in zip(series.x, series.heights, strict=True):
        if math.isfinite(y):
            panel.line([(x, 0), (x, y)], f"stem {look}")
            panel.circle(x, y, radius, f"dot {look}")


def _stem_plot(figure: StemPlot, notation: Notation, width: int) -> str:
    every = figure.sequences
    x = Scale.over((at for series in every for at in series.x), 0.04, width // 70, least_step=1)
    heights = [Scale.over([0, *series.heights], count=5 if len(every) == 1 else 3) for series in every]
    panels = _stack(x, heights, width, 180 if len(every) == 1 else 105)
    for panel, series in zip(panels, every, strict=True):
        _add_stems(panel, series, "look-0")
    labels = [_written(series.label, notation) for series in every]
    return _picture(panels, labels, _written(figure.index, notation))


def _curve_plot(figure: CurvePlot, notation: Notation, width: int) -> str:
    every = [*figure.curves, *filter(None, [figure.samples])]
    x = Scale.over((at for series in every for at in series.x), 0.02, width // 70)
    (panel,) = _stack(x, [Scale.over([0, *(y for each in every for y in each.heights)])], width, 190)
    legend, room = "", panel.width / len(every)
    for at, series in enumerate(every):
        look, start = f"look-{at % _LOOKS}", panel.left + at * room
        if series is figure.samples:
            _add_stems(panel, series, "ink")
            legend += f'<circle class="dot ink" cx="{start + 14}" cy="14" r="3.4"/>'
        else:
            panel.line(zip(series.x, series.heights, strict=True), f"curve {look}")
            legend += f'<path class="curve {look}" d="M{start},14h20"/>'
        legend += label_at(start + 25, 18, _written(series.label, notation), "start")
    label = _written(every[0].label, notation) if len(every) == 1 else ""
    return _picture([panel], [label], _written(figure.variable, notation), "" if label else legend)


def _root_map(figure: PoleZeroMap, notation: Notation, width: int) -> str:
    reach = figure.reach
    scale = Scale.over([-reach, reach], 0, 6)
    (panel,) = _stack(scale, [scale], width, width - _LEFT - _RIGHT)
    unit = panel.width / (2 * reach)
    for radius, look in zip(figure.ring[::-1], ("region", "hole"), strict=False):
        panel.circle(0, 0, radius * unit, look)
    panel.level(0, "guide")
    panel.upright(0, "guide")
    if not figure.continuous:
        panel.circle(0, 0, unit, "critical")
    if isinstance(figure, LocusPlot):
        for branch in figure.branches():
            panel.line(((z.real, z.imag) for z in branch), "curve look-0")
        for point in (z for mark, _ in figure.marks for z in (mark, mark.conjugate())):
            panel.circle(point.real, point.imag, 2.5, "dot ink")
    # A zero's multiplicity goes below it, clear of that of a pole in the same place.
    for roots, look, lift in ((figure.poles, "look-1", -7), (figure.zeros, "look-0", 17)):
        for root, multiplicity in ((complex(root), count) for root, count in roots if abs(root) < 2 * reach):
            x, y = panel.place(root.real, root.imag)
            if look == "look-0":
                panel.circle(root.real, root.imag, 5, f"root {look}")
            else:
                panel.shapes.append(f'<path class="root {look}" d="M{x},{y}m-5-5l10,10m0-10l-10,10"/>')
            panel.shapes += [label_at(x + 7, y + lift, f"({multiplicity})", "start")] * (multiplicity > 1)
    variable = marked_up(figure.variable(notation))
    return _picture([panel], [f"Im {variable}"], f"Re {variable}")


def _frequency_plot(figure: FrequencyPlot, notation: Notation, width: int) -> str:
    sizes, phases = figure.curves()
    low, high = min(figure.frequencies), max(figure.frequencies)
    x, margins = Scale.over([low, high], 0), figure.margins() if isinstance(figure, BodePlot) else []
    if margins:
        x = Scale.decades(low, high)
    elif quarters := [*figure.quarters().items()][:: 1 if width > 75 * (high - low) else 2]:
        low, high = low - 0.02, high + 0.02
        x = Scale(low, high, {omega: marked_up(text) for omega, text in quarters if low < omega < high})
    top = max(filter(math.isfinite, sizes), default=0)
    shown = [0, *(max(size, top - DECIBELS_SHOWN) if figure.decibels else size for size in sizes)]
    turns = [*phases, *(level for _, level, _ in margins[1:])]
    heights = [Scale.over(shown, count=4), Scale.over(turns, count=4, steps=DEGREE_STEPS)]
    panels = _stack(x, heights, width, 125)
    for panel, curve in zip(panels, (sizes, phases), strict=True):
        panel.grid()
        panel.line(zip(figure.frequencies, curve, strict=True), "curve look-0")
    for panel, (omega, level, height) in zip(panels, margins, strict=False):
        panel.level(level, "critical")
        if omega:
            panel.line([(omega, level), (omega, height)], "margin look-1")
    *labels, frequency = figure.axis_labels(lambda label: _written(label, notation), "|")
    return _picture(panels, labels, frequency)
