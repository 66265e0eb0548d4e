"""The outline of a document: its heading, and what each problem and part shows."""

from collections.abc import Iterator
from dataclasses import replace

from dtsym.notation.choices import Notation
from dtsym.render.document import Document, Section
from dtsym.render.pages.outline import (
    Detail,
    Element,
    Heading,
    Label,
    elements,
    in_paragraphs,
    solution_elements,
    working_elements,
)
from dtsym.steps import Sentence, Solution

_WITHHELD = "See the solutions for the reason."


def outline(subject: Solution | Document, detail: Detail) -> list[Element]:
    if isinstance(subject, Solution):
        return solution_elements(subject, detail)
    found: list[Element] = [notation_of(subject.sections[0])] if subject.sections else []
    found += [Heading(subject.title, "title")] if subject.title else []
    variant = subject.variant and f"Variant {subject.variant}"
    lines = (subject.course, ", ".join(filter(None, [subject.author, subject.date])), variant)
    found += [Heading("\n".join(filter(None, lines)), "byline")] if any(lines) else []
    for number, section in enumerate(subject.sections, 1):
        title = f"Problem {number}" + (f". {section.title}" if section.title else "")
        found += [notation_of(section), Heading(title + _worth(section))]
        found += [section.markup] if section.markup else section_elements(section, subject.show, detail)
    return found


def notation_of(section: Section) -> Notation:
    solutions = (each.solution for each in (section, *section.parts))
    return next((solution.notation for solution in solutions if solution), Notation())


def _worth(section: Section) -> str:
    return "" if section.points is None else f" [{section.points} point{'s' * (section.points != 1)}]"


def shown(section: Section, show: str) -> Section:
    """The part of a section that belongs on a question sheet, an answer key or in full solutions."""
    solution = section.solution
    section = replace(section, parts=tuple(shown(part, show) for part in section.parts))
    if solution and not all(isinstance(block, Sentence) for block in section.statement):
        # A statement that displays a formula poses the problem itself.
        section = replace(section, solution=(solution := replace(solution, problem=())))
    if show == "questions":
        asked = solution and Solution(solution.problem, (), notation=solution.notation)
        # That a series diverges, or a mode cannot be moved, may be the very answer.
        return replace(section, solution=asked, figures=(), error=section.error and _WITHHELD)
    if show == "answers":
        return replace(
            section, statement=(), solution=solution and replace(solution, problem=(), steps=(), check=())
        )
    return section


def section_elements(whole: Section, show: str, detail: Detail) -> Iterator[Element]:
    """Everything below a problem's heading."""
    section = shown(whole, show)
    solution = section.solution
    yield notation_of(section)
    if section.letter:
        name = f"({section.letter}) {section.title}".strip() + _worth(section)
        yield Heading(f"Part {name}", "part") if show == "solutions" else Label(name, is_stopped=False)
    statement = list(elements(section.statement))
    yield from statement[:-1]
    yield from in_paragraphs([*statement[-1:], *elements(solution.problem if solution else ())])
    if solution:
        yield from working_elements(solution, detail, labelled=bool(section.statement), as_prose=True)
        yield from solution.figures
    if section.error is not None:
        yield from (Label("Not solved"), Sentence((section.error,)))
    yield from section.figures
    for part in whole.parts:
        yield from section_elements(part, show, detail)
