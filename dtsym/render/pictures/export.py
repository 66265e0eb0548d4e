"""Pictures as files."""

import base64
import re
from pathlib import Path
from typing import TYPE_CHECKING

from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.choices import Notation
from dtsym.render.pictures.figures import BlockDiagram
from dtsym.render.saving import PathLike, write_atomically
from dtsym.steps import Figure

if TYPE_CHECKING:
    import matplotlib.figure

_PLOT_FORMATS = ("png", "pdf", "svg")
_DIAGRAM_FORMATS = ("tex", "pdf", "svg")


def draw(figure: Figure, notation: Notation | None = None) -> "matplotlib.figure.Figure":
    """A plot as a Matplotlib figure. It needs no display, and pyplot does not know of it."""
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise UnsupportedError(
            "plots need Matplotlib, which comes with the plot extra: "
            'in the dtsym folder, run pip install ".[plot]"'
        ) from None
    from dtsym.render.pictures.plots import plotted

    return plotted(figure, notation or Notation())


def save_figure(figure: Figure, path: PathLike, notation: Notation | None = None) -> None:
    """Write a picture in the format that the extension of `path` names."""
    write_atomically(
        path, figure_bytes(figure, Path(path).suffix.lower().lstrip("."), notation or Notation())
    )


def figure_bytes(figure: Figure, format: str, notation: Notation) -> bytes:
    kind, formats = (
        ("block diagram", _DIAGRAM_FORMATS) if isinstance(figure, BlockDiagram) else ("plot", _PLOT_FORMATS)
    )
    if format not in formats:
        raise InputError(
            f"the file for a {kind} must end in one of .{', .'.join(formats)}, not {'.' + format!r}"
        )
    if not isinstance(figure, BlockDiagram):
        drawing = draw(figure, notation)
        from dtsym.render.pictures.plots import encoded

        return encoded(drawing, format)
    from dtsym.render.pdf import compile_pdf
    from dtsym.render.pictures.svg import svg
    from dtsym.render.pictures.tikz import tikz_document

    if format == "svg":
        return svg(figure, notation).encode()
    source = tikz_document(figure, notation)
    return source.encode() if format == "tex" else compile_pdf(source, {})


def data_address(figure: Figure, notation: Notation) -> str:
    """The picture as an address, for a page that has no files beside it."""
    return "data:image/svg+xml;base64," + base64.b64encode(figure_bytes(figure, "svg", notation)).decode()


class Attachments:
    """The picture files that a document refers to, named after it."""

    def __init__(self, stem: str) -> None:
        # Characters that LaTeX or Markdown might misread are spelt out, which keeps names apart.
        self.stem = re.sub(r"[^A-Za-z0-9_-]", lambda other: f"-{ord(other[0]):x}", stem)
        self.files: dict[str, bytes] = {}

    def add(self, figure: Figure, format: str, notation: Notation) -> str:
        name = f"{self.stem}-figure-{len(self.files) + 1}.{format}"
        self.files[name] = figure_bytes(figure, format, notation)
        return name
