"""What is shown, in what order and under which labels. The same for every format."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count, groupby
from typing import Literal, TypeAlias

from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Listing, Math, Relation, listing
from dtsym.render.document import Markup
from dtsym.render.formulas.atoms import is_aside
from dtsym.render.formulas.matrix_entries import matrices_in
from dtsym.render.formulas.prepare import prepare
from dtsym.render.formulas.text import formula_text
from dtsym.steps import Block, Figure, Sentence, Solution, Step, Table

Detail: TypeAlias = Literal["full", "brief"]


@dataclass(frozen=True)
class Heading:
    text: str
    rank: Literal["title", "byline", "problem", "part"] = "problem"


@dataclass(frozen=True)
class Label:
    """Run into the paragraph that follows, in a format that can."""

    text: str
    minor: bool = False
    is_stopped: bool = True  # It ends in a full stop.


@dataclass(frozen=True)
class Formula:
    math: Math
    boxed: bool = False


# A Notation applies to the elements after it.
Element: TypeAlias = Heading | Label | Sentence | Formula | Table | Figure | Notation | Markup


def solution_elements(solution: Solution, detail: Detail) -> list[Element]:
    label = [Label("Problem")] if solution.steps and solution.problem else []
    return [
        solution.notation,
        *label,
        *elements(solution.problem),
        *working_elements(solution, detail),
        *solution.figures,
    ]


def working_elements(
    solution: Solution, detail: Detail, labelled: bool = False, as_prose: bool = False
) -> Iterator[Element]:
    working = list(_numbered(solution.steps, detail))
    answer = list(elements(solution.answer, boxed=True))
    lead = _take_conclusion(working, answer, solution.notation)
    yield from in_paragraphs(working)
    if solution.answer and (labelled or solution.problem or solution.steps):
        yield Label("Answer")
    closing = [*answer, *elements(solution.notes)]
    yield from lead
    yield from in_paragraphs(_as_prose(closing)) if as_prose or solution.steps else closing
    if solution.steps and solution.check:
        yield Label("Check")
        yield from elements(solution.check)


def _take_conclusion(working: list[Element], answer: list[Element], notation: Notation) -> list[Element]:
    """Remove the end of the working if the answer repeats it, and return the words that led up to it."""

    def chain(element: Element) -> Relation | None:
        line = _without_asides(element.math)[0] if isinstance(element, Formula) else None
        return line if isinstance(line, Relation) else None

    def look_alike(one: Math, other: Math) -> bool:
        if one is other or one == other:
            return True
        first, second = prepare(one, notation), prepare(other, notation)
        if matrices_in(first) or matrices_in(second):  # Too long to print only for this.
            return bool(first == second)
        return formula_text(one, notation) == formula_text(other, notation)

    def is_boxed(element: Element) -> bool:
        line = chain(element)
        return line is not None and any(
            all(look_alike(line.sides[at], each.sides[at]) for at in (0, -1)) for each in boxed
        )

    boxed = list(filter(None, map(chain, answer)))
    if len(working) < 2 or not isinstance(working[-1], Formula) or not is_boxed(working[-1]):
        return []
    if len(boxed) > 1 and is_boxed(working[-2]):
        return []  # Lines that stand side by side, as a magnitude and a phase do, end alike.
    last, asides = _without_asides(working[-1].math)
    assert isinstance(last, Relation)
    if len(last.sides) > 2:
        working[-1] = Formula(listing(Relation(last.sides[:-1], last.signs[:-1]), *asides))
        return _take_conclusion(working, answer, notation)
    before = working[-2]
    if isinstance(before, Formula | Table) or (isinstance(before, Sentence) and _ends_with(before, ".")):
        del working[-1]
        return []
    lead = [before] if isinstance(before, Sentence) else []
    # "Therefore" or "so that" goes with the line. Words that say more must be able to open the answer.
    worth = [each for each in lead if len(each.parts) > 1 or len(str(each.parts[0]).split()) > 2]
    if worth and (len(answer) > 1 or not _starts_afresh(worth[0])):
        return []
    del working[-1 - len(lead) :]
    while working and isinstance(working[-1], Label):
        del working[-1]
    return [*worth]


def _without_asides(formula: Math) -> tuple[Math, tuple[Math, ...]]:
    if isinstance(formula, Listing) and all(map(is_aside, formula.parts[1:])):
        return formula.parts[0], formula.parts[1:]
    return formula, ()


def _starts_afresh(sentence: Sentence) -> bool:
    return any(isinstance(first, str) and first[:1].isupper() for first in sentence.parts[:1])


def _ends_with(sentence: Sentence, mark: str | tuple[str, ...]) -> bool:
    return any(isinstance(last, str) and last.endswith(mark) for last in sentence.parts[-1:])


def _as_prose(parts: list[Element]) -> list[Element]:
    """Clauses such as "where …" and "provided …" continue the answer's sentence, and end it."""
    prose: list[Element] = []
    for is_clause, run in groupby(parts, _is_clause):
        if is_clause:
            pieces: list[str | Math] = []
            for first, *rest in (each.parts for each in run if isinstance(each, Sentence)):
                pieces += [" and ", *rest] if first == "where " and pieces else [", ", first, *rest]
            prose.append(Sentence((*pieces[1:], ".")))
        else:
            prose += run
    return prose


def _is_clause(part: Element) -> bool:
    if not isinstance(part, Sentence) or not part.parts:
        return False
    first, last = part.parts[0], part.parts[-1]
    return isinstance(first, str) and first[:1].islower() and not isinstance(last, str)


def kept(blocks: Iterable[Block], detail: Detail) -> Iterator[Block]:
    for block in blocks:
        if not isinstance(block, Step) or not block.detail:
            yield block
        elif detail == "full":
            yield from [block] if block.title else kept(block.content, detail)


def step_elements(steps: Iterable[Step], detail: Detail) -> list[Element]:
    return in_paragraphs(_numbered(steps, detail))


def _numbered(steps: Iterable[Step], detail: Detail) -> Iterator[Element]:
    for number, step in enumerate(kept(steps, detail), 1):
        assert isinstance(step, Step)
        yield Label(f"Step {number}. {step.title}".strip())
        yield from elements(step.content, detail, prefix=f"{number}.")


def in_paragraphs(parts: Iterable[Element]) -> list[Element]:
    """Sentences run on, except one that opens a case, such as "For λ = 2:"."""
    joined: list[Element] = []
    for part in parts:
        last = joined[-1] if joined else None
        if (
            isinstance(part, Sentence)
            and isinstance(last, Sentence)
            and _ends_with(last, (".", "?"))
            and not _ends_with(part, ":")
        ):
            joined[-1] = Sentence((*last.parts, " ", *part.parts))
        else:
            joined.append(part)
    return joined


def elements(
    blocks: Iterable[Block], detail: Detail = "full", prefix: str = "", boxed: bool = False
) -> Iterator[Element]:
    numbers = count(1)
    for block in kept(blocks, detail):
        if isinstance(block, Step):
            number = f"{prefix}{next(numbers)}"
            yield Label(f"{number} {block.title}" if prefix else block.title, minor=True)
            yield from elements(block.content, detail, prefix and f"{number}.", boxed)
        elif isinstance(block, str):
            yield Sentence((block,))
        else:
            yield block if isinstance(block, Sentence | Table | Figure) else Formula(block, boxed)
