"""Solutions as LaTeX: a fragment to \\input, or a whole document."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import groupby

from dtsym.render.formulas.characters import latex_prose
from dtsym.render.formulas.display import Line, width_of
from dtsym.render.pages.outline import Element, Heading, Label
from dtsym.render.pages.typeset import Typesetter, aligned_rows, one_formula
from dtsym.render.pictures.export import Attachments
from dtsym.render.pictures.figures import BlockDiagram
from dtsym.steps import Figure

_FRAGMENT_ROOM = 32.5  # the narrowest line of the standard classes
_PAGE_ROOM = 40.0
_TALLEST_BOX = 30.0
_LINES_IN_A_DISPLAY = 60  # TeX holds a whole display in memory
_PREAMBLE = r"""\documentclass[11pt,a4paper]{article}
\usepackage[T1]{fontenc}
\usepackage{lmodern}
\usepackage[textwidth=156mm,vmargin=25mm]{geometry}
\usepackage{%s}
\DeclareFontFamily{OMX}{lmex}{}\DeclareFontShape{OMX}{lmex}{m}{n}{<->lmex10}{}
"""
# Cyrillic, and Greek words as against single symbols. pdflatex has no font for either.
_OTHER_WORDS = re.compile("((?:[Ѐ-ӿ]+|(?:[Ά-ώ] )?[Ά-ώἀ-ῼ]{3,})(?: [Ѐ-ӿΆ-ώἀ-ῼ]+)*)")
# \dtsymwords takes the words, and what to print where they cannot be. The first font that exists is used.
_OTHER_FONT = r"""\newcommand{\dtsymwords}[2]{#2}
\ifdefined\Umathchar
\usepackage[no-math]{fontspec}
\newcommand{\dtsymfont}[1]{\ifdefined\dtsymface\else\IfFontExistsTF{#1}{%
\newfontfamily\dtsymface{#1}[Scale=MatchLowercase]%
\renewcommand{\dtsymwords}[2]{{\dtsymface ##1}}}{}\fi}
\dtsymfont{CMU Serif}\dtsymfont{DejaVu Serif}\dtsymfont{Times New Roman}\dtsymfont{Liberation Serif}
\fi
"""
_OWN_FONT = r"\providecommand{\dtsymwords}[2]{\ifdefined\Umathchar #1\else #2\fi}" + "\n"
# Kept inside a group, so that a document that inputs the fragment is not changed by it.
_SETTINGS = r"""\setlength{\parindent}{0pt}\setlength{\parskip}{0.5ex plus 0.3ex}\setlength{\fboxsep}{0.55em}
\setlength{\emergencystretch}{\linewidth}\setlength{\abovedisplayshortskip}{1.2ex plus 0.5ex}
\binoppenalty=10000 \relpenalty=5000 \allowdisplaybreaks
"""


def shrunk(content: str) -> str:
    """Scaled down to the width of the line, if it turns out to be wider."""
    return rf"\resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{{content}}}"


class LatexWriter(Typesetter):
    def __init__(self, standalone: bool, attachments: Attachments | None) -> None:
        super().__init__()
        self.standalone, self.attachments = standalone, attachments
        self.room = _PAGE_ROOM if standalone else _FRAGMENT_ROOM
        self.packages |= {"amsmath", "amssymb"}

    def page(self, elements: Iterable[Element]) -> str:
        body = ""
        for part in _gathered(self.write(elements)):
            # A blank line before a display would leave an empty line of text above it.
            is_display = part.startswith((r"\[", r"\begin{align*}", r"\begin{gather*}"))
            body += ("" if is_display else "\n") + part + "\n"
        packages = ",".join(sorted(self.packages))
        has_other_words = r"\dtsymwords" in body
        if self.standalone:
            preamble = _PREAMBLE % packages + _OTHER_FONT * has_other_words + "\\begin{document}\n"
            return preamble + _SETTINGS + (body or "\\mbox{}\n") + "\n\\end{document}\n"
        # Without graphicx a formula that needed scaling sticks out, but the document still compiles.
        unscaled = "\\providecommand{\\resizebox}[3]{\\mbox{#3}}\n" * ("graphicx" in self.packages)
        needs = f"% Needs \\usepackage{{{packages}}}\n"
        settings = unscaled + _OWN_FONT * has_other_words + _SETTINGS
        return f"{needs}\\begingroup\n{settings}{body}\\par\n\\endgroup\n"

    def prose(self, text: str) -> str:
        if text.isascii():
            return latex_prose(text)
        parts = _OTHER_WORDS.split(unicodedata.normalize("NFC", text))
        return "".join(
            rf"\dtsymwords{{{part}}}{{{latex_prose(part)}}}" if at % 2 else latex_prose(part)
            for at, part in enumerate(parts)
        )

    def inline(self, tex: str) -> str:
        return f"${tex or '{}'}$"

    def heading(self, heading: Heading) -> str:
        if heading.rank == "byline":
            lines = "\\par\n".join(map(self.prose, heading.text.splitlines()))
            return f"{{\\centering\n{lines}\\par}}"
        text = self.prose(heading.text)
        if heading.rank == "title" and self.standalone:
            return f"\\begin{{center}}\n\\LARGE {text}\n\\end{{center}}"
        command = {"title": "section", "problem": "subsection", "part": "subsubsection"}[heading.rank]
        return rf"\{command}*{{{text}}}"

    def paragraph(self, label: Label | None, markup: str) -> str:
        if label is None:
            return markup
        space, font = (r"\smallskip", r"\textit") if label.minor else (r"\medskip", r"\textbf")
        ending = f"\\enspace\n{markup}" if markup else r"\nopagebreak"
        return f"{space}\n{font}{{{self.label_text(label)}}}{ending}"

    def lines(self, lines: list[Line], boxed: bool) -> str:
        height = sum(line.height + 0.6 for line in lines)
        too_wide = width_of(lines) > self.room + 0.01
        if (height <= _TALLEST_BOX and (boxed or too_wide)) or len(lines) == 1:
            formula = rf"\boxed{{{one_formula(lines)}}}" if boxed else one_formula(lines)
            if too_wide:
                self.packages.add("graphicx")
                formula = shrunk(rf"$\displaystyle {formula}$")
            return f"\\[\n{formula}\n\\]"
        size = 1 if too_wide else _LINES_IN_A_DISPLAY
        runs = [lines[start : start + size] for start in range(0, len(lines), size)]
        parts = [self.lines(run, False) if too_wide else _align(run) for run in runs]
        # A box cannot run over a page, so a very long answer stands between rules.
        rule = [r"\par\nobreak\smallskip\hrule\nobreak\mbox{}"] if boxed else []
        return "\n".join([*rule, *parts, *([r"\par\hrule\medskip"] if boxed else [])])

    def table(self, header: list[str], rows: list[list[str]]) -> str:
        columns = len(header or rows[0])
        cells = [" & ".join(row) + r" \\" for row in ([header] if header else []) + rows]
        if header:
            cells.insert(1, r"\hline")
        stretch = 2.4 if any(r"\displaystyle" in row for row in cells) else 1.35
        start = rf"\renewcommand{{\arraystretch}}{{{stretch}}}\begin{{tabular}}{{c|{'c' * (columns - 1)}}}"
        cells = [f"{{}}{row}" if row.startswith("*") else row for row in cells]
        return "\n".join(
            [r"\[", start if columns > 1 else start.replace("c|", "c"), *cells, r"\end{tabular}", r"\]"]
        )

    def figure(self, figure: Figure, caption: str) -> str:
        self.packages.add("graphicx")
        if isinstance(figure, BlockDiagram):
            from dtsym.render.pictures.tikz import tikz

            self.packages.add("tikz")
            picture = tikz(figure, self.notation)
        elif self.attachments is None:
            picture = "(Save this solution to a file to have the plot drawn.)"
        else:
            picture = rf"\includegraphics{{{self.attachments.add(figure, 'pdf', self.notation)}}}"
        return "\n".join(
            [r"\begin{center}", shrunk(picture) + r"\\*[1ex]", rf"{{\small {caption}}}", r"\end{center}"]
        )


def _gathered(parts: Iterable[str]) -> Iterator[str]:
    """One-line displays that follow each other make one display, with no paragraph's worth of gap."""
    for is_line, run in groupby(parts, lambda part: part.startswith("\\[\n") and part.count("\n") == 2):
        listed = list(run)
        if not is_line or not 1 < len(listed) <= _LINES_IN_A_DISPLAY:
            yield from listed
            continue
        rows = " \\\\[0.5ex]\n".join(part.split("\n")[1] for part in listed)
        yield f"\\begin{{gather*}}\n{rows}\n\\end{{gather*}}"


def _align(lines: list[Line]) -> str:
    rows = aligned_rows(lines)
    # No line is left alone at the foot or the head of a page.
    for at in {0, 1, len(rows) - 3, len(rows) - 2} & set(range(len(rows) - 1)):
        start, _, gap = rows[at].rpartition(r"\\")
        rows[at] = rf"{start}\\*{gap}"
    return "\n".join([r"\begin{align*}", *rows, r"\end{align*}"])
