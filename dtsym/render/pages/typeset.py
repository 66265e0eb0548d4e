"""What LaTeX, Markdown and HTML share: which formulas are displayed, and where lines and tables split."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from itertools import pairwise

from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Listing, Math
from dtsym.render.document import Markup
from dtsym.render.formulas.boxes import Box, words_box
from dtsym.render.formulas.display import Line, display
from dtsym.render.formulas.filling import column_groups
from dtsym.render.formulas.latex import LatexPrinter
from dtsym.render.formulas.prepare import prepare
from dtsym.render.pages.outline import Element, Formula, Heading, Label
from dtsym.render.pictures.figures import CurvePlot, FrequencyPlot, PoleZeroMap, StemPlot
from dtsym.steps import Figure, Sentence, Table

_WIDEST_INLINE = 0.55  # of a line
_TALLEST_INLINE = 3.5  # ems, as are the rest
_TALLEST_TABLE = 30.0
_CELL_PADDING = 1.3
_BOX_PADDING = 1.6
_CAPTIONS: dict[type, str] = {
    StemPlot: "The first terms",
    CurvePlot: "The signal against time",
    PoleZeroMap: "Poles (crosses) and zeros (circles)",
    FrequencyPlot: "Magnitude and phase",
}


class Typesetter(ABC):
    """Walks an outline. A subclass supplies the markup."""

    room = 40.0  # ems in a line

    def __init__(self) -> None:
        self.notation = Notation()
        self._printer = LatexPrinter(self.notation)
        self.figures = 0
        self.packages: set[str] = set()

    @property
    def printer(self) -> LatexPrinter:
        """One serves for as long as the notation does, since it remembers what it has measured."""
        if self._printer.notation is not self.notation:
            self._printer = LatexPrinter(self.notation)
        return self._printer

    @abstractmethod
    def page(self, elements: Iterable[Element]) -> str: ...

    @abstractmethod
    def prose(self, text: str) -> str:
        """Plain text, escaped."""

    @abstractmethod
    def inline(self, tex: str) -> str: ...

    @abstractmethod
    def heading(self, heading: Heading) -> str: ...

    @abstractmethod
    def paragraph(self, label: Label | None, markup: str) -> str: ...

    @abstractmethod
    def lines(self, lines: list[Line], boxed: bool) -> str: ...

    @abstractmethod
    def table(self, header: list[str], rows: list[list[str]]) -> str: ...

    @abstractmethod
    def figure(self, figure: Figure, caption: str) -> str: ...

    def write(self, elements: Iterable[Element]) -> Iterator[str]:
        label: Label | None = None
        for element in self._split(elements):
            if label and not isinstance(element, list):
                yield self.paragraph(label, "")
            match element:
                case list():
                    yield self.paragraph(label, "".join(element).strip())
                case Markup(parts, packages):
                    self.packages |= packages
                    yield from parts
                case Heading():
                    yield self.heading(element)
                case Formula(math, boxed):
                    for group in display(math, self.printer, self.room - _BOX_PADDING * boxed):
                        yield (
                            self.paragraph(None, group)
                            if isinstance(group, str)
                            else self.lines(group, boxed)
                        )
                case Table():
                    yield from self._tables(element)
                case Figure():
                    self.figures += 1
                    caption = element.caption or _CAPTIONS.get(type(element), "")
                    yield self.figure(element, self.prose(f"Figure {self.figures}. {caption}".strip()))
            label = element if isinstance(element, Label) else None
        if label:
            yield self.paragraph(label, "")

    def label_text(self, label: Label) -> str:
        text = label.text.strip()
        return self.prose(
            f"{text}." if label.is_stopped and not text.endswith((".", "?", ":", "!")) else text
        )

    def _split(self, elements: Iterable[Element]) -> Iterator[Element | list[str]]:
        """Sentences become runs of markup, with any formula too large for a line of prose taken out."""
        for element in elements:
            if isinstance(element, Notation):
                self.notation = element
            elif isinstance(element, Sentence):
                yield from self._sentence(element)
            else:
                yield element

    def _sentence(self, sentence: Sentence) -> Iterator[Formula | list[str]]:
        run: list[str] = []
        displayed = False
        for part in sentence.parts:
            if isinstance(part, str):
                text = part.lstrip(" .,;:") if displayed and not run else part
                run += [self.prose(text)] if text else []
                continue
            boxes = [
                self.printer.inline(item) for item in (part.parts if isinstance(part, Listing) else (part,))
            ]
            displayed = any(
                box.width > _WIDEST_INLINE * self.room or box.height > _TALLEST_INLINE for box in boxes
            )
            if displayed:
                yield from [run] if run else []
                yield Formula(part)
                run = []
            else:
                run.append(", ".join(self.inline(box.tex) for box in boxes if box.tex))
        if run:
            yield run

    def _cell(self, cell: "str | Math") -> Box:
        if isinstance(cell, str):
            return Box(self.prose(cell), words_box(cell).width)
        box = self.printer.entry(prepare(cell, self.notation))
        return Box(self.inline(box.tex), box.width, box.height)

    def _tables(self, table: Table) -> Iterator[str]:
        header, *rows = [[self._cell(cell) for cell in row] for row in (table.header, *table.rows)]
        columns = zip(*filter(None, [header, *rows]), strict=False)
        widths = [max(cell.width for cell in column) + _CELL_PADDING for column in columns]
        groups = column_groups(widths, self.room)
        tallest = max((cell.height for row in [header, *rows] for cell in row), default=1.0)
        if tallest > _TALLEST_TABLE / 3 or any(
            sum(widths[at] for at in group) > self.room for group in groups
        ):
            yield from self.write(_as_sentences(table))
            return
        most_rows = int(_TALLEST_TABLE / (tallest + 0.6))
        for group in groups:
            for start in range(0, max(len(rows), 1), most_rows):
                body = [[row[at].tex for at in group] for row in rows[start : start + most_rows]]
                yield self.table([header[at].tex for at in group] if header else [], body)


def _as_sentences(table: Table) -> Iterator[Sentence]:
    """For a table with a cell too large for any table: one sentence to a row."""
    for row in table.rows or (table.header,):
        names = table.header if table.rows and table.header else [None] * len(row)
        cells = [
            (cell,) if name is None else (name, ": ", cell) for name, cell in zip(names, row, strict=False)
        ]
        yield Sentence(tuple(part for cell in cells for part in ("; ", *cell))[1:])


def aligned_rows(lines: list[Line]) -> list[str]:
    """The rows of an `aligned` or `align*`, with a little more space round tall ones."""
    rows = [f"{line.left.tex} &{line.right.tex}".strip() for line in lines]
    rows = [f"{{}}{row}" if row[0] in "[*" else row for row in rows]
    gaps = [
        r" \\[0.5ex]" if max(above.height, below.height) > 2.2 else r" \\" for above, below in pairwise(lines)
    ]
    return [row + gap for row, gap in zip(rows, [*gaps, ""], strict=True)]


def one_formula(lines: list[Line]) -> str:
    if len(lines) == 1:
        return (lines[0].left + lines[0].right).tex
    return "\n".join([r"\begin{aligned}", *aligned_rows(lines), r"\end{aligned}"])
