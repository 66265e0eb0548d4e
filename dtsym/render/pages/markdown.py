"""Solutions as Markdown, with LaTeX between dollar signs, as GitHub and Jupyter read it."""

import re
from collections.abc import Iterable

from dtsym.render.formulas.characters import printable
from dtsym.render.formulas.display import Line
from dtsym.render.pages.outline import Element, Heading, Label
from dtsym.render.pages.typeset import Typesetter, one_formula
from dtsym.render.pictures.export import Attachments, data_address
from dtsym.steps import Figure

_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;", "[": "&#91;", "]": "&#93;", "\\": "&#92;"}
# GitHub takes these as Markdown escapes even inside maths, so they are spelt another way.
_SPACES = {r"\,": r"\thinspace ", r"\;": r"\ ", r"\!": ""}


def _portable(tex: str) -> str:
    # GitHub refuses \operatorname. In \mathop the name is spaced in the same way.
    tex = re.sub(r"\\operatorname(\{[^{}]*\})", r"\\mathop{\\mathrm\1}", tex)
    return re.sub(r"\\.", lambda command: _SPACES.get(command[0], command[0]), tex).strip()


class MarkdownWriter(Typesetter):
    def __init__(self, attachments: Attachments | None = None) -> None:
        super().__init__()
        self.attachments = attachments

    def page(self, elements: Iterable[Element]) -> str:
        return "\n\n".join(self.write(elements)) + "\n"

    def prose(self, text: str) -> str:
        # Brackets become entities because \[ would start a formula in Jupyter.
        return re.sub(
            r"[\\`*_$|~#<>&\[\]]", lambda mark: _ENTITIES.get(mark[0], f"\\{mark[0]}"), printable(text)
        )

    def inline(self, tex: str) -> str:
        rows_by_name = re.sub(r"\\\\(\[[0-9.]+ex\])?", r"\\cr", tex)
        return f"${_portable(rows_by_name) or '{}'}$"

    def heading(self, heading: Heading) -> str:
        if heading.rank == "byline":
            return self.paragraph(None, self.prose(" · ".join(heading.text.splitlines())))
        marks = {"title": "#", "problem": "##", "part": "###"}[heading.rank]
        return f"{marks} {self.prose(heading.text)}"

    def paragraph(self, label: Label | None, markup: str) -> str:
        if label is None:
            return re.sub(r"^([0-9]+(?=[.)](?: |$))|(?=[-+=]))", r"\1\\", markup)  # not a list or a rule
        mark = "*" if label.minor else "**"
        return f"{mark}{self.label_text(label)}{mark} {markup}".strip()

    def lines(self, lines: list[Line], boxed: bool) -> str:
        formula = _portable(one_formula(lines))
        return f"$$\n\\boxed{{{formula}}}\n$$" if boxed else f"$$\n{formula}\n$$"

    def table(self, header: list[str], rows: list[list[str]]) -> str:
        columns = len(header or rows[0])
        return "\n".join(
            f"| {' | '.join(row)} |" for row in (header or [""] * columns, [":-:"] * columns, *rows)
        )

    def figure(self, figure: Figure, caption: str) -> str:
        if self.attachments is None:
            address = data_address(figure, self.notation)
        else:
            address = self.attachments.add(figure, "svg", self.notation)
        return f"![{caption}]({address})\n\n*{caption}*"
