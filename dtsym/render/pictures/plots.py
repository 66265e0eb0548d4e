"""Plots, drawn by Matplotlib. Import this module only through `export`, which checks that it is installed."""

import io
from dataclasses import replace
from itertools import cycle
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure as MatplotlibFigure
from matplotlib.mathtext import MathTextParser
from matplotlib.patches import Circle, Wedge
from matplotlib.ticker import MaxNLocator

from dtsym.errors import InputError
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Math
from dtsym.render.formulas.atoms import Name
from dtsym.render.formulas.characters import printable
from dtsym.render.formulas.latex import LatexPrinter
from dtsym.render.formulas.text import formula_text
from dtsym.render.pictures.figures import (
    DEGREE_STEPS,
    CurvePlot,
    FrequencyPlot,
    PoleZeroMap,
    Series,
    StemPlot,
)
from dtsym.render.pictures.loop_figures import DECIBELS_SHOWN, BodePlot, LocusPlot
from dtsym.steps import Figure

_WIDTH = 5.2  # inches
_COLOURS = ("#1f4e8c", "#b5442e", "#2e7d4f", "#7a4fa3", "#b58900")
_DASHES = ("-", "--", "-.", ":")  # so that curves differ in black and white too
_LOOK: Any = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "font.size": 11,
    "mathtext.fontset": "cm",
    "text.usetex": False,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "svg.hashsalt": "dtsym",
}
_UNDATED: dict[str, Any] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None, "Creator": None}}


class Drawing(MatplotlibFigure):
    def _repr_png_(self) -> bytes:
        """A notebook shows figures by itself only once pyplot is in use."""
        return encoded(self, "png", dpi=110)


def plotted(figure: Figure, notation: Notation) -> Drawing:
    with mpl.rc_context(_LOOK):
        match figure:
            case StemPlot():
                return _stems(figure, notation)
            case CurvePlot():
                return _curves(figure, notation)
            case PoleZeroMap():
                return _pole_zero_map(figure, notation)
            case FrequencyPlot():
                return _frequency_response(figure, notation)
    raise InputError(f"a {type(figure).__name__} is not a plot; write it to a file with save_figure")


def encoded(drawing: MatplotlibFigure, format: str, dpi: int = 200) -> bytes:
    buffer = io.BytesIO()
    with mpl.rc_context(_LOOK):
        drawing.savefig(buffer, format=format, dpi=dpi, metadata=_UNDATED[format])
    return buffer.getvalue()


def _label(label: "str | Math", notation: Notation) -> str:
    if isinstance(label, str) and len(label) == 1 and label.isalpha():
        label = Name(label)
    if not isinstance(label, str):
        typeset = f"${LatexPrinter(notation).inline(label).tex}$"
        try:
            MathTextParser("path").parse(typeset)
        except ValueError:  # Matplotlib reads only part of LaTeX
            label = formula_text(label, replace(notation, ascii=False))
        else:
            return typeset
    return printable(label).replace("$", r"\$")


def _stacked(count: int, height: float) -> tuple[Drawing, list[Axes]]:
    drawing = Drawing(figsize=(_WIDTH, height), layout="constrained")
    return drawing, list(drawing.subplots(count, sharex=True, squeeze=False)[:, 0])


def _draw_stems(axes: Axes, series: Series, colour: str, label: str = "") -> None:
    heights = series.heights
    size = max(1.5, min(4.5, 200 / max(len(heights), 1)))
    axes.vlines(series.x, 0, heights, color=colour, linewidth=size / 4.5)
    axes.plot(series.x, heights, "o", color=colour, markersize=size, label=label, zorder=3)
    axes.axhline(0, color="black", linewidth=0.6)


def _stems(figure: StemPlot, notation: Notation) -> Drawing:
    count = len(figure.sequences)
    if not count:
        raise InputError("a stem plot needs at least one sequence")
    drawing, panels = _stacked(count, min(6.5, 1.2 + 1.3 * count))
    for axes, series in zip(panels, figure.sequences, strict=True):
        _draw_stems(axes, series, _COLOURS[0])
        axes.set_ylabel(_label(series.label, notation))
        axes.margins(0.03, 0.1)
    panels[-1].xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    panels[-1].set_xlabel(_label(figure.index, notation))
    drawing.align_ylabels()
    return drawing


def _curves(figure: CurvePlot, notation: Notation) -> Drawing:
    drawing, (axes,) = _stacked(1, 2.9)
    for series, colour, dashes in zip(figure.curves, cycle(_COLOURS), cycle(_DASHES)):
        label = _label(series.label, notation)
        axes.plot(series.x, series.heights, dashes, color=colour, linewidth=1.3, label=label)
    if figure.samples:
        _draw_stems(axes, figure.samples, "black", _label(figure.samples.label, notation))
    axes.set_xlabel(_label(figure.variable, notation))
    axes.margins(0.02, 0.08)
    labels = axes.get_legend_handles_labels()[1]
    if len(labels) > 1:
        drawing.legend(loc="outside upper center", ncols=min(len(labels), 4))
    elif labels:
        axes.set_ylabel(labels[0])
    return drawing


def _pole_zero_map(figure: PoleZeroMap, notation: Notation) -> Drawing:
    drawing = Drawing(figsize=(3.5, 3.3), layout="constrained")
    axes = drawing.subplots()
    reach = figure.reach
    axes.axhline(0, color="0.6", linewidth=0.6)
    axes.axvline(0, color="0.6", linewidth=0.6)
    if figure.ring:
        inner, outer = figure.ring
        axes.add_patch(Wedge((0, 0), outer, 0, 360, width=outer - inner, color="0.88", linewidth=0, zorder=0))
    if not figure.continuous:
        axes.add_patch(Circle((0, 0), 1, fill=False, linestyle="--", linewidth=0.8, color="0.3"))
    # A zero's multiplicity goes below it, clear of that of a pole in the same place.
    for marked, marker, colour, lift in (
        (figure.poles, "x", _COLOURS[1], 4),
        (figure.zeros, "o", _COLOURS[0], -13),
    ):
        for root, multiplicity in marked:
            place = complex(root).real, complex(root).imag
            axes.plot(*place, marker, color=colour, fillstyle="none", markersize=7.5, markeredgewidth=1.4)
            if multiplicity > 1:
                axes.annotate(f"({multiplicity})", place, (5, lift), textcoords="offset points", color=colour)
    variable = figure.variable(notation)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set(xlabel=f"Re ${variable}$", ylabel=f"Im ${variable}$")
    axes.spines[["top", "right"]].set_visible(True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    if isinstance(figure, LocusPlot):
        for branch in figure.branches():
            across, up = [z.real for z in branch], [z.imag for z in branch]
            axes.plot(across, up, color=_COLOURS[0], linewidth=1.2, zorder=2.1)
        for point, _ in figure.marks:
            axes.plot([point.real] * 2, [point.imag, -point.imag], "o", color="black", markersize=3)
    return drawing


def _frequency_response(figure: FrequencyPlot, notation: Notation) -> Drawing:
    drawing, (upper, lower) = _stacked(2, 3.9)
    size, phase, frequency = figure.axis_labels(lambda math: _label(math, notation), "$|$")
    upper.set_ylabel(size)
    lower.set(ylabel=phase, xlabel=frequency)
    for axes, curve in zip((upper, lower), figure.curves(), strict=True):
        axes.plot(figure.frequencies, curve, color=_COLOURS[0], linewidth=1.3)
        axes.grid(color="0.88", linewidth=0.5)
    if not figure.decibels:
        upper.set_ylim(bottom=0)
    if quarters := figure.quarters():
        lower.set_xticks([*quarters], [f"${text}$".replace("π", r"\pi") for text in quarters.values()])
        lower.set_xlim(min(figure.frequencies) - 0.01, max(figure.frequencies) + 0.01)
    lower.yaxis.set_major_locator(MaxNLocator(5, steps=DEGREE_STEPS))
    drawing.align_ylabels()
    if isinstance(figure, BodePlot):
        _draw_margins(upper, lower, figure)
    return drawing


def _draw_margins(upper: Axes, lower: Axes, figure: BodePlot) -> None:
    lower.set(xscale="log", xlim=(figure.frequencies[0], figure.frequencies[-1]))
    bottom, top = upper.get_ylim()
    upper.set_ylim(min(max(bottom, top - DECIBELS_SHOWN), -10), max(top, 5))
    for axes, (omega, level, height) in zip((upper, lower), figure.margins(), strict=True):
        axes.axhline(level, color="0.3", linewidth=0.8, linestyle="--")
        if omega:
            axes.plot([omega, omega], [level, height], color=_COLOURS[1], linewidth=2.5, clip_on=False)
    lower.autoscale_view(scalex=False)
