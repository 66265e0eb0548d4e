"""A block diagram in TikZ. It needs no TikZ library."""

from collections.abc import Iterable

from dtsym.notation.choices import Notation
from dtsym.render.formulas.latex import LatexPrinter
from dtsym.render.pictures.figures import BlockDiagram
from dtsym.render.pictures.realisations import sketch_of
from dtsym.render.pictures.sketch import ADDER_RADIUS, Point

# The page is cut to the picture by hand, since the standalone class is not in a small TeX installation.
_DOCUMENT = r"""\documentclass{article}
\usepackage{amsmath,amssymb,tikz}
\newsavebox\diagram
\sbox\diagram{%
PICTURE}
\usepackage[paperwidth=\dimexpr\wd\diagram+4mm\relax,paperheight=\dimexpr\ht\diagram+4mm\relax,
  margin=1.9mm]{geometry}
\pagestyle{empty}
\begin{document}
\noindent\usebox\diagram
\end{document}
"""


def _path(points: Iterable[Point]) -> str:
    return " -- ".join(f"({x:.2f},{y:.2f})" for x, y in points)


def tikz(diagram: BlockDiagram, notation: Notation) -> str:
    sketch, printer = sketch_of(diagram, notation), LatexPrinter(notation)
    lines = [r"\begin{tikzpicture}[semithick,>=latex,line cap=rect,inner sep=2.5pt,font=\small]"]
    lines += [rf"\draw{'[->]' * wire.arrow} {_path(wire.points)};" for wire in sketch.wires()]
    lines += [rf"\draw[fill=white] {_path(outline)} -- cycle;" for outline in sketch.outlines]
    lines += [
        rf"\draw[fill=white] {_path([at])} circle ({ADDER_RADIUS}) node {{$+$}};" for at in sketch.adders()
    ]
    lines += [rf"\fill {_path([at])} circle (0.055);" for at in sketch.forks()]
    for caption in sketch.captions:
        side = "" if caption.side == "centre" else f"[{caption.side}]"
        lines.append(rf"\node{side} at {_path([caption.at])} {{${printer.inline(caption.math).tex}$}};")
    return "\n".join([*lines, r"\end{tikzpicture}"])


def tikz_document(diagram: BlockDiagram, notation: Notation) -> str:
    return _DOCUMENT.replace("PICTURE", tikz(diagram, notation))
