"""Reads a class's answers from a table, as a spreadsheet or a form saves it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

from dtsym.app.sheets.class_list import id_column
from dtsym.app.sheets.entries import Sheet, SheetEntry
from dtsym.app.sheets.headings import Columns, Match, columns_of, problem_named
from dtsym.app.sheets.table_files import read_class_table
from dtsym.app.sheets.variants import Variants
from dtsym.app.sheets.variation import variant_key
from dtsym.checking.wording import counted
from dtsym.errors import InputError
from dtsym.parsing.spreadsheets import DATE

_NO_ANSWER = ("", "-", "–", "—")
_DIGIT_COMMA = re.compile(r"(?<=\d),(?=\d)")
_IDENTITY = re.compile(r"(?i)name|student|mail|user|matri|\bid\b")
_MOST_DOUBTFUL_COMMAS = 4
_LONGEST_HEADING = 40


@dataclass(frozen=True)
class Submission:
    """One answer. `student` holds the row's other cells, and `fault` says why it cannot be checked."""

    student: tuple[str, ...]
    line: int
    problem: str
    readings: tuple[str, ...]  # the likeliest first; there are several where a comma may be a decimal mark
    entry: SheetEntry | None
    fault: str | None = None


@dataclass(frozen=True)
class Answers:
    student_columns: tuple[str, ...]
    submissions: list[Submission]
    delimiter: str
    has_row_for_each_student: bool
    account: list[str]  # how the table was read
    variant_column: int | None = None  # of the student's columns, the one that seems to hold the IDs

    @property
    def name_columns(self) -> Sequence[int]:
        columns = self.student_columns
        named = [at for at, each in enumerate(columns) if _IDENTITY.search(each) or at == self.variant_column]
        return named or range(len(columns))

    def students(self) -> list[tuple[tuple[str, ...], dict[str, int]]]:
        """Each one's name, and where their answer to each entry is. Of two, the later row counts."""
        places, found = self.name_columns, dict[tuple[int, tuple[str, ...]], dict[str, int]]()
        for at, given in enumerate(self.submissions):
            line = given.line if self.has_row_for_each_student else 0
            own = found.setdefault((line, tuple(given.student[place] for place in places)), {})
            own |= {given.entry.label: at} if given.entry else {}
        return [(name, own) for (_, name), own in found.items()]


def read_answers(path: str, sheet: Sheet, told: Sequence[str] = ()) -> Answers:
    """Either a row for each answer, under `problem` and `answer`; or a column for each problem."""
    table, notes = read_class_table(path)
    columns = columns_of(table.rows, sheet, told, path)
    head, *rows = table.rows[columns.row :]
    if not rows:
        raise InputError(f"{path} has no answers below its heading")
    used = [
        at for at in range(len(head)) if head[at] or any(row[at : at + 1] not in ([], [""]) for row in rows)
    ]
    others = [at for at in used if at not in columns.answers | columns.dropped]
    submissions = []
    for written, line in zip(rows, table.lines[columns.row + 1 :], strict=True):
        row = written + [""] * (len(head) - len(written))
        student = tuple(row[at] for at in others)
        advice = f"; put quotes round any {table.delimiter!r}" if table.delimiter else ""
        spilled = f"line {line} has more cells than the heading{advice}" if any(row[len(head) :]) else None
        for problem, entry, cell in _answers_in(row, head, columns, sheet):
            readings = _readings(cell, table.delimiter != ",")
            fault = spilled or _fault(problem, entry, cell)
            submissions.append(Submission(student, line, problem, readings, entry, fault))
    opening = (
        f"{path}: {counted(len(rows), 'row')} read, below the heading on line {table.lines[columns.row]}."
    )
    account = [opening, *notes, *_mapping(head, columns, others, sheet, submissions)]
    headings = tuple(head[at] for at in others)
    ids = others.index(columns.variant) if columns.variant in others else id_column(headings)
    return Answers(
        headings, submissions, table.delimiter, not columns.roles, account, ids if sheet.is_varied else None
    )


def in_variants(answers: Answers, drawing: Variants, everyone: str | None, listed: Sequence[str]) -> Answers:
    """With each row's own numbers, or those of `everyone`. No ID is valid but the `listed`, if any."""
    place, known = answers.variant_column, set(map(variant_key, listed))
    if everyone is None and place is None:
        raise InputError(
            "the sheet has variants, so the table needs one column of IDs; head it variant, or say --column "
            '"Heading=variant", or give one ID for all with --variant'
        )
    entries_of = cache(lambda name: {entry.label: entry for entry in drawing.variant(name).entries})

    def own(given: Submission) -> Submission:
        name = given.student[place or 0] if everyone is None else everyone
        if given.entry is None or given.fault:
            return given
        if not name.strip() or (known and variant_key(name) not in known):
            fault = f"the list of variants has no ID {name!r}" if name.strip() else "the row has no ID"
            return replace(given, fault=fault)
        return replace(given, entry=entries_of(name)[given.entry.label])

    source = (
        f'  "{answers.student_columns[place or 0]}": the ID' if everyone is None else f"  {everyone}: the ID"
    )
    account = [*answers.account, f"{source} of each row's variant"]
    return replace(answers, submissions=list(map(own, answers.submissions)), account=account)


def _answers_in(
    row: list[str], head: list[str], columns: Columns, sheet: Sheet
) -> Iterator[tuple[str, SheetEntry | None, str]]:
    """Each problem as the table calls it, the sheet's problem, and the answer."""
    yield from ((head[at], entry, row[at]) for at, entry in columns.problems.items())
    if columns.roles:
        problem = row[columns.roles["problem"]]
        named = problem_named(problem, sheet)
        yield problem, named[1] if named and named[0] > Match.SPELLING else None, row[columns.roles["answer"]]


def _fault(problem: str, entry: SheetEntry | None, cell: str) -> str | None:
    if DATE.fullmatch(cell):
        return "this is a date; a spreadsheet makes one of 1/2 unless the cell is formatted as text"
    return None if entry else f"the sheet has no problem {problem!r}"


def _mapping(
    head: list[str], columns: Columns, others: list[int], sheet: Sheet, submissions: list[Submission]
) -> Iterator[str]:
    def named(places: Sequence[int]) -> str:
        cut = (" ".join(head[at].split()) or f"column {at + 1}" for at in places)
        return ", ".join(
            f'"{text[:_LONGEST_HEADING]}{"..." * (len(text) > _LONGEST_HEADING)}"' for text in cut
        )

    yield from (f"  {named([at])}: {entry.description}" for at, entry in columns.problems.items())
    yield from (f"  {named([at])}: the {role} of each row" for role, at in columns.roles.items())
    if others:
        yield f"  Not marked, and copied: {named(others)}"
    if columns.dropped:
        yield f"  Left out: {named(sorted(columns.dropped))}"
    answered = {each.entry.label for each in submissions if each.entry}
    if missing := [entry.description for entry in sheet.entries if entry.label not in answered]:
        yield f"  Not in the table: {', '.join(missing)}"


def _readings(cell: str, may_have_decimal_commas: bool) -> tuple[str, ...]:
    """The cell without the marks that keep it as text. 1,2 may be one number or two, so both are tried."""
    text = re.sub(r'^="(.*)"$', r"\1", cell.removeprefix("'"), flags=re.DOTALL).removeprefix("=")
    first, *rest = _DIGIT_COMMA.split(text)
    if text.strip() in _NO_ANSWER:
        return ()
    if not rest or re.search(r"\d\.\d", text):
        return (text,)
    is_list = re.search(r"[\[{]|\d,\d+,\d", text)
    likely = ["," if is_list or not may_have_decimal_commas else "."] * len(rest)
    is_doubtful = is_list or not re.search(r"[\^(*]", text)
    ways = (
        product(".,", repeat=len(rest))
        if len(rest) <= _MOST_DOUBTFUL_COMMAS
        else ("." * len(rest), "," * len(rest))
    )
    texts = (
        first + "".join(map(str.__add__, marks, rest)) for marks in (likely, *(ways if is_doubtful else ()))
    )
    return tuple(each for each in dict.fromkeys(texts) if not re.search(r"\.\d+\.", each))
