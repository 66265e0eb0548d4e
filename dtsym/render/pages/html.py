"""Solutions as one HTML page, with MathML and embedded figures. It loads nothing and runs no script."""

import re
from collections.abc import Iterable
from html import escape

from dtsym.render.formulas.characters import printable
from dtsym.render.formulas.display import Line
from dtsym.render.pages.mathml import mathml
from dtsym.render.pages.outline import Element, Heading, Label
from dtsym.render.pages.typeset import Typesetter
from dtsym.render.pictures.export import data_address
from dtsym.steps import Figure

_STYLE = """
body { max-width: 44em; margin: 2.5em auto; padding: 0 1em; color: #111; background: #fff;
  overflow-wrap: anywhere; font: 18px/1.45 "Latin Modern Roman", Cambria, "STIX Two Text", Georgia, serif; }
h1 { font-size: 1.7em; font-weight: normal; text-align: center; }
h2 { font-size: 1.2em; margin: 1.8em 0 0.5em; }
h3 { font-size: 1.05em; margin: 1.4em 0 0.4em; }
p { margin: 0.5em 0; }
p.byline { text-align: center; }
p.labelled { margin-top: 1.1em; }
p.labelled > :first-child { margin-right: 0.3em; }
math { font-family: "Latin Modern Math", "Cambria Math", "STIX Two Math", math; }
msup > :last-child { padding-left: 0.1em; }
mtd { padding: 0.2em 0.45em; }
mtd[columnalign="left"] { text-align: left; text-align: -webkit-left; }
.display { margin: 0.5em 0; overflow-x: auto; }
.lines { display: grid; grid-template-columns: auto auto; row-gap: 0.45em; align-items: baseline;
  width: max-content; margin: 0 auto; padding: 0.45em 0.7em; }
.lines > :nth-child(odd) { justify-self: end; }
.lines > :nth-child(even) { justify-self: start; }
.boxed { border: 1px solid; }
table { margin: 0.9em auto; border-collapse: collapse; text-align: center; }
th, td { padding: 0.25em 0.6em; font-weight: normal; }
th { border-bottom: 1px solid; }
tr > :first-child:not(:last-child) { border-right: 1px solid; }
figure { margin: 1.2em 0; text-align: center; }
figcaption { font-size: 0.9em; }
img { max-width: 100%; }
"""
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
{body}
</body>
</html>
"""


class HtmlWriter(Typesetter):
    def page(self, elements: Iterable[Element]) -> str:
        elements = list(elements)
        titles = (each.text for each in elements if isinstance(each, Heading) and each.rank == "title")
        title = next(titles, "Solution")
        return _PAGE.format(title=self.prose(title), style=_STYLE, body="\n".join(self.write(elements)))

    def prose(self, text: str) -> str:
        return escape(printable(text))

    def inline(self, tex: str) -> str:
        return mathml(tex, displayed=False)

    def heading(self, heading: Heading) -> str:
        if heading.rank == "byline":
            return f'<p class="byline">{"<br>".join(map(self.prose, heading.text.splitlines()))}</p>'
        tag = {"title": "h1", "problem": "h2", "part": "h3"}[heading.rank]
        return f"<{tag}>{self.prose(heading.text)}</{tag}>"

    def paragraph(self, label: Label | None, markup: str) -> str:
        # A browser would otherwise start a line with the comma that follows a formula.
        markup = re.sub(
            r"(<math(?:(?!<math).)*?</math>[.,;:)]+)", r'<span style="white-space: nowrap">\1</span>', markup
        )
        if label is None:
            return f"<p>{markup}</p>"
        tag = "em" if label.minor else "strong"
        return f'<p class="labelled"><{tag}>{self.label_text(label)}</{tag}> {markup}</p>'

    def lines(self, lines: list[Line], boxed: bool) -> str:
        # Browsers do not align the columns of a MathML table, so a CSS grid does it.
        cells = (
            f"<span>{mathml(box.tex, displayed=True)}</span>"
            for line in lines
            for box in (line.left, line.right)
        )
        return f'<div class="display"><div class="lines{" boxed" * boxed}">{"".join(cells)}</div></div>'

    def table(self, header: list[str], rows: list[list[str]]) -> str:
        tagged = [("th", header), *(("td", row) for row in rows)]
        lines = (
            "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in row) + "</tr>" for tag, row in tagged if row
        )
        return "\n".join(["<table>", *lines, "</table>"])

    def figure(self, figure: Figure, caption: str) -> str:
        address = data_address(figure, self.notation)
        return f'<figure><img src="{address}" alt="{caption}"><figcaption>{caption}</figcaption></figure>'
