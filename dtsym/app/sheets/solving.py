"""From a sheet to a document of questions, answers or solutions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from dtsym.app.sheets.citations import Citations
from dtsym.app.sheets.entries import Sheet, SheetEntry, SheetProblem, total
from dtsym.app.sheets.givens import givens, shared_by, unstated
from dtsym.app.sheets.pool import attempt, outcomes
from dtsym.app.sheets.questions import further_asks, needs_wording, part_question, posed
from dtsym.app.sheets.statements import continued, displays_formula, statement_blocks
from dtsym.app.sheets.variation import drawn_numbers
from dtsym.errors import DtsymError, InputError
from dtsym.notation.choices import Notation
from dtsym.parsing.arguments import one_of
from dtsym.render import Document, Section, typeset_ahead
from dtsym.result import Result
from dtsym.steps import Block, Sentence

SHOWS = ("solutions", "answers", "questions")

Failures: TypeAlias = list[tuple[str, DtsymError]]


@dataclass(frozen=True)
class Writing:
    """How documents are to be written. `seconds` is for each entry."""

    format: str = "text"
    detail: Any = "full"
    ascii: bool = False
    seconds: float = 0
    processes: int | None = None


class Written(NamedTuple):
    documents: dict[str, Document]  # by what they show
    failures: Failures


def solved(
    sheet: Sheet, show: str = "solutions", writing: Writing | None = None
) -> tuple[Document, Failures]:
    """The document, ready to be written, and each entry that failed with its error."""
    ((documents, failures),) = all_solved([sheet], [show], writing or Writing())
    return documents[show], failures


def all_solved(sheets: Sequence[Sheet], shows: Sequence[Any], writing: Writing) -> list[Written]:
    """For variants of one sheet. A problem that several of them have with the same numbers is solved once."""
    for show in shows:
        one_of(show, "show", SHOWS)
    jobs = {_job_key(problem): problem for sheet in sheets for problem in sheet.problems}
    done = outcomes(partial(_typeset, shows, writing), list(jobs.values()), 0, writing.processes, "Solving")
    found = {
        key: _lost(jobs[key], shows, each) if isinstance(each, DtsymError) else each
        for key, each in zip(jobs, done, strict=True)
    }

    def written(sheet: Sheet) -> Written:
        own = [found[_job_key(problem)] for problem in sheet.problems]
        heading = {name: getattr(sheet, name) for name in ("course", "author", "date", "variant")}
        documents = {
            show: Document(sheet.title, tuple(sections[show] for sections, _ in own), show, **heading)
            for show in shows
        }
        return Written(documents, [failure for _, failures in own for failure in failures])

    return list(map(written, sheets))


def _job_key(problem: SheetProblem) -> tuple[Any, ...]:
    return problem.entries[0].key, problem.entries[0].fault


def _typeset(
    shows: Sequence[str], writing: Writing, problem: SheetProblem
) -> tuple[dict[str, Section], Failures]:
    section, failures = _section(problem, shows, writing)
    return {show: typeset_ahead(section, show, writing.format, writing.detail) for show in shows}, failures


def _lost(
    problem: SheetProblem, shows: Sequence[str], error: DtsymError
) -> tuple[dict[str, Section], Failures]:
    section = Section(problem.title, _plain(problem.statement), error=str(error))
    return dict.fromkeys(shows, section), [(entry.description, error) for entry in problem.entries]


def section_of(problem: SheetProblem, show: str = "solutions") -> Section:
    return _section(problem, [show], Writing())[0]


def _section(problem: SheetProblem, shows: Sequence[str], writing: Writing) -> tuple[Section, Failures]:
    results: dict[str, Result] = {}
    sections, failures = [], Failures()
    is_pointed = any(entry.points is not None for entry in problem.entries)
    for entry in problem.entries:
        outcome = attempt(partial(_alone, shows, writing, results), entry, writing.seconds)
        if isinstance(outcome, DtsymError):
            failures.append((entry.description + f" with {entry.numbers}" * bool(entry.draw), outcome))
            outcome = Section(entry.title, _plain(entry.statement), error=str(outcome))
        sections.append(replace(outcome, letter=entry.letter, points=entry.worth if is_pointed else None))
    if not problem.has_parts:
        return _asking_all(sections[0], problem.entries[0], results), failures
    try:
        with drawn_numbers(problem.draw):
            statement = statement_blocks(problem.statement)
    except InputError as error:
        statement = _plain(problem.statement)
        failures.append((f"problem {problem.number}", error))
    stated, parts = _as_parts(problem, sections, results)
    points = total(entry.worth for entry in problem.entries) if is_pointed else None
    if displays_formula(statement):
        stated = unstated(
            stated, statement, next((p.solution.notation for p in parts if p.solution), Notation())
        )
    statement = continued(statement, stated)
    return Section(problem.title, statement, parts=parts, points=points), failures


def _alone(shows: Sequence[str], writing: Writing, results: dict[str, Result], entry: SheetEntry) -> Section:
    """As if it were a problem by itself. Its result is added to `results`."""
    with drawn_numbers(entry.draw):
        statement = statement_blocks(entry.statement)
    entry = replace(entry, request=replace(entry.request, ascii=writing.ascii))
    result = entry.solve(results)
    solution, _ = entry.request.solution(result, steps="solutions" in shows)
    figures = (result.figure(),) if entry.plot and set(shows) != {"questions"} else ()
    results[entry.letter] = result
    return Section(entry.title, statement, solution, figures=figures)


def _asking_all(section: Section, entry: SheetEntry, results: dict[str, Result]) -> Section:
    solution, statement = section.solution, section.statement
    if solution is None:
        return section
    if displays_formula(statement):
        statement = continued(statement, unstated(solution.problem, statement, solution.notation))
    question = (*solution.problem, *further_asks(entry, results[entry.letter]))
    return replace(section, statement=statement, solution=replace(solution, problem=question))


def _as_parts(
    problem: SheetProblem, sections: list[Section], results: dict[str, Result]
) -> tuple[tuple[Block, ...], tuple[Section, ...]]:
    """The givens, and the parts without them."""
    pairs = list(zip(problem.entries, sections, strict=True))
    questions = {
        entry.letter: posed(entry, solution.problem, solution.notation)
        for entry, section in pairs
        if (solution := section.solution)
    }
    # A question that holds an earlier answer must add nothing to the givens.
    plain = [
        questions[each.letter] for each in problem.entries if each.letter in questions and not each.handed
    ]
    shared, citations, parts = shared_by(plain), Citations(), []
    for entry, section in pairs:
        if section.solution is not None:
            question = part_question(entry, questions[entry.letter], shared, results)
            steps = citations.applied(entry.letter, section.solution.steps, entry.handed.get("system"))
            worked = replace(section.solution, problem=question, steps=steps)
            section = _asking_all(replace(section, solution=worked), entry, results)
            if not needs_wording(entry, question):
                section = replace(section, solution=replace(worked, problem=()))
        parts.append(section)
    return givens(plain, shared), tuple(parts)


def _plain(statement: str) -> tuple[Block, ...]:
    """The statement as plain text; a formula in it may be what failed."""
    return (Sentence((" ".join(statement.split()),)),) if statement else ()
