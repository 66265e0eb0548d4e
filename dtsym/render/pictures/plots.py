"""Plots, drawn by Matplotlib. Import this module only through `export`, which checks that it is installed."""

import io
import math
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
from dtsym.notation.nodes import Call, Math, power, times
from dtsym.render.formulas.atoms import UNIT, Name
from dtsym.render.formulas.characters import printable
from dtsym.render.formulas.text import formula_text
from dtsym.render.pictures.figures import CurvePlot, FrequencyPlot, PoleZeroMap, Series, StemPlot, drawable
from dtsym.render.pictures.loop_plots import decorated
from dtsym.render.pictures.sketch import label_box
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
                return decorated(_pole_zero_map(figure, notation), figure)
            case FrequencyPlot():
                return decorated(_frequency_response(figure, notation), figure)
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
        typeset = f"${label_box(label, notation).tex}$"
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
    heights = drawable(series.y)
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
        axes.plot(
            series.x,
            drawable(series.y),
            dashes,
            color=colour,
            linewidth=1.3,
            label=_label(series.label, notation),
        )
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
    if figure.region is not None:
        inner, outer = (min(radius, 2 * reach) for radius in figure.region)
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
    variable = "s" if figure.continuous else notation.letter("z")
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set(xlabel=f"Re ${variable}$", ylabel=f"Im ${variable}$")
    axes.spines[["top", "right"]].set_visible(True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    return drawing


def _frequency_response(figure: FrequencyPlot, notation: Notation) -> Drawing:
    drawing, (upper, lower) = _stacked(2, 3.9)
    sizes, phases = figure.curves()
    name = _label(Call(figure.name, (power(Name("e"), times(UNIT, Name("omega"))),)), notation)
    upper.plot(figure.frequencies, sizes, color=_COLOURS[0], linewidth=1.3)
    lower.plot(figure.frequencies, phases, color=_COLOURS[0], linewidth=1.3)
    upper.set_ylabel(f"$|${name}$|$" + " (dB)" * figure.decibels)
    lower.set(ylabel=f"arg {name} (degrees)", xlabel=r"$\omega$ (radians per sample)")
    if not figure.decibels:
        upper.set_ylim(bottom=0)
    quarters = [r"-\pi", r"-3\pi/4", r"-\pi/2", r"-\pi/4", "0", r"\pi/4", r"\pi/2", r"3\pi/4", r"\pi"]
    low, high = min(figure.frequencies, default=0), max(figure.frequencies, default=0)
    if low >= -3.15 and high <= 3.15 and high - low > 1.5:
        lower.set_xticks([math.pi * at / 4 for at in range(-4, 5)], [f"${text}$" for text in quarters])
        lower.set_xlim(low - 0.01, high + 0.01)
    lower.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 1.5, 3, 4.5, 9, 10]))
    for axes in (upper, lower):
        axes.grid(color="0.88", linewidth=0.5)
    drawing.align_ylabels()
    return drawing
