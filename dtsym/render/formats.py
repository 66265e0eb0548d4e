"""Choosing a format, and saving in it."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from dtsym.errors import InputError
from dtsym.notation.choices import Notation
from dtsym.render.document import Document, Markup, Section
from dtsym.render.pages.outline import Detail, elements, step_elements
from dtsym.render.pages.sections import outline, section_elements
from dtsym.render.pages.text_page import write_text
from dtsym.render.pages.typeset import Typesetter
from dtsym.render.pictures.export import Attachments
from dtsym.render.saving import PathLike, write_atomically
from dtsym.steps import Figure, Solution, Step

FORMATS = ("text", "latex", "tex", "markdown", "html", "json")
_EXTENSIONS = {
    ".txt": "text",
    ".tex": "tex",
    ".md": "markdown",
    ".html": "html",
    ".htm": "html",
    ".json": "json",
    ".pdf": "pdf",
}
_TERMINAL_WIDTH = 100
_NARROWEST = 30


def render(
    subject: Solution | Document,
    format: str = "text",
    *,
    detail: Detail = "full",
    width: int = _TERMINAL_WIDTH,
    extra: Mapping[str, object] | None = None,
) -> str:
    """`subject` in one of FORMATS. `width` applies to text, and `extra` adds top-level keys to JSON."""
    return _written(subject, format, detail, width, extra or {}, None)


def save(
    subject: Solution | Document,
    path: PathLike,
    *,
    format: str | None = None,
    detail: Detail = "full",
    extra: Mapping[str, object] | None = None,
) -> None:
    """Write `subject` to `path`, in `format` or else the one that the extension names."""
    target = Path(path)
    format = format or format_of(target)
    attachments = Attachments(target.stem)
    text = _written(
        subject, "tex" if format == "pdf" else format, detail, _TERMINAL_WIDTH, extra or {}, attachments
    )
    if format == "pdf":
        from dtsym.render.pdf import compile_pdf

        write_atomically(path, compile_pdf(text, attachments.files))
        return
    for name, content in attachments.files.items():
        write_atomically(target.with_name(name), content)
    write_atomically(path, text.encode())


def format_of(path: PathLike) -> str:
    """The format that the extension of `path` names."""
    extension = Path(path).suffix.lower()
    if extension not in _EXTENSIONS:
        raise InputError(
            f"the output file must end in one of {', '.join(_EXTENSIONS)}, not {Path(path).name!r}"
        )
    return _EXTENSIONS[extension]


def _written(
    subject: Solution | Document,
    format: str,
    detail: Detail,
    width: int,
    extra: Mapping[str, object],
    attachments: Attachments | None,
) -> str:
    if detail not in ("full", "brief"):
        raise InputError(f"detail must be 'full' or 'brief', not {detail!r}")
    match format:
        case "text":
            return write_text(outline(subject, detail), max(width, _NARROWEST))
        case "latex" | "tex" | "markdown" | "html":
            return _typesetter(format, attachments).page(outline(subject, detail))
        case "json":
            from dtsym.render.pages.data import write_json

            return write_json(subject, detail, extra)
    raise InputError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")


def _typesetter(format: str, attachments: Attachments | None = None) -> Typesetter:
    if format == "html":
        from dtsym.render.pages.html import HtmlWriter

        return HtmlWriter()
    if format == "markdown":
        from dtsym.render.pages.markdown import MarkdownWriter

        return MarkdownWriter(attachments)
    from dtsym.render.pages.latex_page import LatexWriter

    return LatexWriter(format != "latex", attachments)


def typeset_ahead(section: Section, show: str, format: str, detail: Detail) -> Section:
    """The section with its content typeset now, so that the processes of a long sheet share that work.

    One with figures is left as it is, since figures are numbered and saved with the whole document.
    """
    content = list(section_elements(section, show, detail))
    if format in ("text", "json") or any(isinstance(element, Figure) for element in content):
        return section
    typesetter = _typesetter(format)
    parts = tuple(typesetter.write(content))
    return Section(section.title, markup=Markup(parts, frozenset(typesetter.packages)), points=section.points)


def answer_markdown(solution: Solution) -> str:
    """The answer and its notes, for `_repr_markdown_` in a notebook."""
    return _typesetter("markdown").page([solution.notation, *elements((*solution.answer, *solution.notes))])


def steps_markdown(steps: Iterable[Step], notation: Notation) -> str:
    """Numbered steps, for `_repr_markdown_` in a notebook."""
    return _typesetter("markdown").page([notation, *step_elements(steps, "full")])
