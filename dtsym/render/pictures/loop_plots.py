"""Turns a frequency plot into a Bode plot, and a pole-zero map into a root locus. It needs Matplotlib."""

from typing import Any, TypeVar

from matplotlib.figure import Figure as MatplotlibFigure

from dtsym.render.pictures.loop_figures import DECIBELS_SHOWN, BodePlot, LocusPlot
from dtsym.steps import Figure

Drawn = TypeVar("Drawn", bound=MatplotlibFigure)

_BRANCH, _MARGIN = "#1f4e8c", "#b5442e"


def decorated(drawing: Drawn, figure: Figure) -> Drawn:
    """Any other picture is left as it is."""
    if isinstance(figure, BodePlot):
        _draw_margins(drawing, figure)
    elif isinstance(figure, LocusPlot):
        _draw_branches(drawing.axes[0], figure)
    return drawing


def _draw_margins(drawing: Any, figure: BodePlot) -> None:
    upper, lower = drawing.axes
    lower.set(xscale="log", xlim=(figure.frequencies[0], figure.frequencies[-1]))
    bottom, top = upper.get_ylim()
    upper.set_ylim(min(max(bottom, top - DECIBELS_SHOWN), -10), max(top, 5))
    for axes, (omega, level, height) in zip((upper, lower), figure.margins(), strict=True):
        axes.axhline(level, color="0.3", linewidth=0.8, linestyle="--")
        if omega:
            axes.plot([omega, omega], [level, height], color=_MARGIN, linewidth=2.5, clip_on=False)
    lower.autoscale_view(scalex=False)


def _draw_branches(axes: Any, figure: LocusPlot) -> None:
    for branch in figure.branches():
        axes.plot(
            [z.real for z in branch], [z.imag for z in branch], color=_BRANCH, linewidth=1.2, zorder=2.1
        )
    for point, _ in figure.marks:
        axes.plot([point.real] * 2, [point.imag, -point.imag], "o", color="black", markersize=3)
