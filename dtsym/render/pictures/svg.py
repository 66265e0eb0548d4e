"""A block diagram as SVG. Labels are SVG text, so that any viewer shows them."""

import re
from collections.abc import Iterable
from dataclasses import replace
from html import escape

from dtsym.notation.choices import Notation
from dtsym.render.formulas.text import formula_text
from dtsym.render.pictures.figures import BlockDiagram
from dtsym.render.pictures.realisations import sketch_of
from dtsym.render.pictures.sketch import ADDER_RADIUS, Caption, Point

_PIXELS = 44  # to the centimetre
_FONT = 15
_SCRIPT = re.compile(r"([_^])(?:\(([^()]*)\)|\{([^{}]*)\}|(\w+))")
# side: (how much of the label lies left of its point, how far its baseline lies below it in pixels)
_PLACES = {"centre": (0.5, 6), "left": (1.0, 5), "right": (0.0, 5), "above": (0.5, -8), "below": (0.5, 18)}
_START = """<svg xmlns="http://www.w3.org/2000/svg" viewBox="{0:.0f} {1:.0f} {2:.0f} {3:.0f}"
 width="{2:.0f}" height="{3:.0f}" font-size="{4}"
 font-family="Latin Modern Roman, Cambria, Times New Roman, serif">
<marker id="tip" viewBox="0 0 8 6" refX="7.5" refY="3" markerWidth="8" markerHeight="6" orient="auto">
<path d="M0 0L8 3L0 6z"/></marker>
<rect x="{0:.0f}" y="{1:.0f}" width="{2:.0f}" height="{3:.0f}" fill="white"/>"""


def _pixels(point: Point) -> Point:
    return round(point[0] * _PIXELS, 1), round(-point[1] * _PIXELS, 1)


def _listed(points: Iterable[Point]) -> str:
    return " ".join(f"{x},{y}" for x, y in map(_pixels, points))


def marked_up(text: str) -> str:
    def italic(run: str) -> str:
        pieces = re.split(r"(\b(?:arg|ln|sin|cos|tan)\b|[^\W\d_])", run.replace("-", "−"))
        return "".join(
            f'<tspan font-style="italic">{p}</tspan>' if len(p) == 1 and p.isalpha() else escape(p)
            for p in pieces
        )

    written, done = "", 0
    for script in _SCRIPT.finditer(text):
        shift = 3 if script[1] == "_" else -6
        inside = italic(script[2] or script[3] or script[4] or "")
        written += italic(text[done : script.start()])
        written += f'<tspan dy="{shift}" font-size="70%">{inside}</tspan><tspan dy="{-shift}">\u200b</tspan>'
        done = script.end()
    return written + italic(text[done:])


def _label(caption: Caption, notation: Notation) -> tuple[str, list[Point]]:
    """The element, and two opposite corners of the room that it takes."""
    text = formula_text(caption.math, replace(notation, ascii=False))
    share, drop = _PLACES[caption.side]
    x, y = _pixels(caption.at)
    x, y, width = x + 4 - 8 * share, y + drop, 0.55 * _FONT * len(text)
    anchor = {0.0: "start", 0.5: "middle", 1.0: "end"}[share]
    element = f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{marked_up(text)}</text>'
    return element, [(x - share * width, y - _FONT), (x + (1 - share) * width, y + 5)]


def svg(diagram: BlockDiagram, notation: Notation) -> str:
    sketch = sketch_of(diagram, notation)
    labels = [_label(caption, notation) for caption in sketch.captions]
    reached = [_pixels(point) for wire in sketch.wires() for point in wire.points]
    xs, ys = zip(*reached, *(corner for _, corners in labels for corner in corners), strict=True)
    lines = [_START.format(min(xs) - 18, min(ys) - 18, max(xs) - min(xs) + 36, max(ys) - min(ys) + 36, _FONT)]
    lines.append('<g stroke="black" stroke-width="1.1" stroke-linecap="square" fill="white">')
    for wire in sketch.wires():
        tip = ' marker-end="url(#tip)"' * wire.arrow
        lines.append(f'<polyline fill="none" points="{_listed(wire.points)}"{tip}/>')
    lines += [f'<polygon points="{_listed(outline)}"/>' for outline in sketch.outlines]
    for x, y in map(_pixels, sketch.adders()):
        lines.append(f'<circle cx="{x}" cy="{y}" r="{ADDER_RADIUS * _PIXELS:.1f}"/>')
        lines.append(f'<path d="M{x} {y}m-5 0h10m-5-5v10"/>')
    lines += [f'<circle cx="{x}" cy="{y}" r="2" fill="black"/>' for x, y in map(_pixels, sketch.forks())]
    return "\n".join([*lines, "</g>", *(element for element, _ in labels), "</svg>\n"])
