"""Solutions as JSON. The keys are listed in docs/reference/formats.md."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Math
from dtsym.render.document import Document, Section
from dtsym.render.formulas.characters import latex_prose
from dtsym.render.formulas.latex import formula_latex
from dtsym.render.pages.outline import Detail, kept
from dtsym.render.pages.sections import notation_of, shown
from dtsym.render.pages.text_page import block_line
from dtsym.steps import Block, Figure, Sentence, Solution, Step, Table

_VERSION = 1


def write_json(subject: Solution | Document, detail: Detail, extra: Mapping[str, object]) -> str:
    if isinstance(subject, Solution):
        content = _solution(subject, detail)
    else:
        sections = [_section(shown(section, subject.show), detail) for section in subject.sections]
        heading = {name: getattr(subject, name) for name in ("title", "course", "author", "date", "variant")}
        content = {**heading, "show": subject.show, "sections": sections}
    own = {"version": _VERSION, **content}
    # `own` comes twice, so that its keys are first and cannot be overwritten.
    return json.dumps({**own, **extra, **own}, indent=2) + "\n"


def _section(section: Section, detail: Detail) -> dict[str, Any]:
    notation = notation_of(section)
    return {
        "title": section.title,
        "statement": _blocks(section.statement, notation, detail),
        "solution": section.solution and _solution(section.solution, detail),
        "error": section.error,
        "figures": _blocks(section.figures, notation, detail),
        "letter": section.letter,
        "points": None if section.points is None else json.loads(str(section.points)),
        "parts": [_section(part, detail) for part in section.parts],
    }


def _solution(solution: Solution, detail: Detail) -> dict[str, Any]:
    keys = ("problem", "answer", "notes", "steps", "check", "figures")
    return {key: _blocks(getattr(solution, key), solution.notation, detail) for key in keys}


def _blocks(blocks: Iterable[Block], notation: Notation, detail: Detail) -> list[dict[str, Any]]:
    return [_block(block, notation, detail) for block in kept(blocks, detail)]


def _block(block: "Block | str", notation: Notation, detail: Detail) -> dict[str, Any]:
    def cells(row: Iterable["str | Math"]) -> list[dict[str, Any]]:
        return [_block(cell, notation, detail) for cell in row]

    match block:
        case str():
            return _block(Sentence((block,)), notation, detail)
        case Step(title, content):
            return {"type": "step", "title": title, "content": _blocks(content, notation, detail)}
        case Table(header, rows):
            return {"type": "table", "header": cells(header), "rows": [cells(row) for row in rows]}
        case Figure():
            return {"type": "figure", "caption": block.caption}
        case Sentence(parts):
            latex = (
                latex_prose(part) if isinstance(part, str) else f"${formula_latex(part, notation)}$"
                for part in parts
            )
            return {"type": "sentence", "text": block_line(block, notation), "latex": "".join(latex)}
    return {"type": "formula", "text": block_line(block, notation), "latex": formula_latex(block, notation)}
