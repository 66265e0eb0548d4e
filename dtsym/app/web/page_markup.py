"""Problems, solutions and answers as pieces of HTML for the page. All typed text is escaped here."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from dtsym.app.web.page_advice import in_page_terms
from dtsym.errors import DtsymError
from dtsym.notation.choices import Notation
from dtsym.parsing import Reader
from dtsym.render import formula_latex, formula_text
from dtsym.render.pages.html import HtmlWriter
from dtsym.render.pages.mathml import mathml
from dtsym.render.pages.outline import Element, Label, solution_elements
from dtsym.render.pictures.svg_plots import inline_svg
from dtsym.result.problem import Presentation
from dtsym.steps import Figure, Solution

_PIXELS_PER_EM = 19
_WIDEST_PLOT = 540
_ARTICLE = r"(?:a|(?<![^.] )A(?! is | has | must ))(?= [a-z]{2})"
# Words and punctuation, outside any brackets.
_BETWEEN_FORMULAS = re.compile(
    rf"((?:[,;:.](?: |$)|[“”]| ?(?<![^ “])(?:[A-Za-z][a-z'-]*[a-z]|ROC|BIBO|{_ARTICLE})(?![^ ,;:.”]) ?)+)"
    r"(?![^(\[{]*[)\]}])"
)
_SIGNS = {"=": "=", "≈": r"\approx", "≠": r"\ne", "<": "<", ">": ">", "≤": r"\le", "≥": r"\ge"}
_RELATION = re.compile(f" ([{''.join(_SIGNS)}]) ")


class PageWriter(HtmlWriter):
    def __init__(self, room: float) -> None:
        super().__init__()
        self.room = room

    def markup(self, elements: Iterable[Element]) -> str:
        return "\n".join(self.write(elements))

    def prose(self, text: str) -> str:
        return super().prose(in_page_terms(text))

    def table(self, header: list[str], rows: list[list[str]]) -> str:
        return f'<div class="display">{super().table(header, rows)}</div>'

    def figure(self, figure: Figure, caption: str) -> str:
        picture = inline_svg(figure, self.notation, min(_WIDEST_PLOT, int(self.room * _PIXELS_PER_EM)))
        return (
            f'<figure><div class="display" role="img" aria-label="{caption}">{picture}</div>'
            f"<figcaption>{caption}</figcaption></figure>"
        )

    def steps(self, solution: Solution) -> list[str]:
        """Each numbered step; and last the answer, with its check and its picture."""
        groups: list[list[Element]] = [[]]
        self.notation = solution.notation
        for element in solution_elements(replace(solution, problem=()), "full")[1:]:
            if isinstance(element, Label) and not element.minor and element.text != "Check" and groups[-1]:
                groups.append([])
            groups[-1].append(element)
        return [self.markup(group) for group in groups]

    def with_formulas(self, text: str, notation: Notation, displayed: bool = False) -> str:
        """A verdict's plain text, with the formulas in it typeset."""

        def typeset(piece: str) -> str:
            parts = _RELATION.split(piece)
            tex = [_SIGNS[part] if at % 2 else _latex_of(part, notation) for at, part in enumerate(parts)]
            if all(tex):
                return mathml(" ".join(tex), displayed)
            if len(parts) == 1:
                return self.prose(piece)
            return " ".join(self.prose(part) if at % 2 else typeset(part) for at, part in enumerate(parts))

        pieces = _BETWEEN_FORMULAS.split(text)
        return "".join(self.prose(piece) if at % 2 else typeset(piece) for at, piece in enumerate(pieces))


def _latex_of(text: str, notation: Notation) -> str:
    """Only a formula that prints as this very text can stand for it, since the text is what was judged."""
    with suppress(DtsymError):
        reader = Reader()
        value = reader.value(text, "the answer")
        formula = Presentation.of(reader).as_typed(value)
        for style in (replace(notation, decimals="." in text, digits=None), reader.notation):
            if formula_text(formula, style) == text:
                return formula_latex(formula, style)
    return ""
