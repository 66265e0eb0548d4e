"""Checks each submitted answer, and lays the verdicts out as a table."""

from dataclasses import dataclass, replace
from functools import partial

from dtsym.app.sheets.asked_values import verdict_on
from dtsym.app.sheets.entries import EntryKey, Points, Sheet, SheetEntry
from dtsym.app.sheets.follow_through import follows
from dtsym.app.sheets.pool import outcomes
from dtsym.app.sheets.submissions import Answers
from dtsym.app.sheets.table_files import Rows
from dtsym.checking.wording import joined
from dtsym.errors import DtsymError, InputError
from dtsym.result import Result

_COLUMNS = ("problem", "answer", "status", "first_difference", "left_out", "hint", "message", "read_as")

_MOST_KEPT = 200

_solved: dict[EntryKey, tuple[SheetEntry, Result]] = {}


@dataclass(frozen=True)
class Manner:
    seconds: float = 0
    digits: int | None = None
    reveal: bool = True
    processes: int | None = None
    follow_through: bool = False  # An answer that follows from the student's own slip earns its points.


@dataclass(frozen=True)
class Mark:
    """`status` is a verdict's, or "error" for what cannot be read, or "blank"."""

    status: str
    message: str = ""
    answer: str = ""  # the reading of the cell that was judged
    first_difference: str = ""
    hint: str = ""
    left_out: str = ""  # the indices that a correct answer does not cover
    read_as: str = ""
    follows_from: str = ""  # the earlier parts whose wrong answers lead rightly to this wrong one

    @property
    def is_right(self) -> bool:
        return self.status == "correct" and not self.left_out

    def points(self, entry: SheetEntry | None, manner: Manner) -> Points:
        is_earned = self.is_right or bool(self.follows_from and manner.follow_through)
        return entry.worth if entry and is_earned else 0


def marked(answers: Answers, manner: Manner) -> list[Mark]:
    """A mark for each submission. An answer that several students gave is checked once."""
    jobs = {
        (s.entry.key, s.readings): (s.entry, s.readings)
        for s in answers.submissions
        if s.entry and s.readings and not s.fault
    }
    checked = outcomes(
        partial(_best_mark, manner), list(jobs.values()), manner.seconds, manner.processes, "Marking"
    )
    found, marks = dict(zip(jobs, checked, strict=True)), []
    for submission in answers.submissions:
        typed = next(iter(submission.readings), "")
        if submission.entry is None or submission.fault:
            marks.append(Mark("error", submission.fault or "", typed))
            continue
        outcome = found.get((submission.entry.key, submission.readings), Mark("blank"))
        marks.append(_failure(outcome, typed) if isinstance(outcome, DtsymError) else outcome)
    return _followed_through(answers, marks, manner)


def _followed_through(answers: Answers, marks: list[Mark], manner: Manner) -> list[Mark]:
    """Each wrong answer is tried again from the student's own earlier ones, where they differ from ours."""
    jobs, places = {}, {}
    for _, own in answers.students():
        for at in own.values():
            if (entry := answers.submissions[at].entry) and marks[at].status == "incorrect":
                earlier = [each for each in entry.sources.values() if each.label in own]
                theirs = {
                    each.letter: own[each.label] for each in earlier if _differs(each, marks[own[each.label]])
                }
                if theirs:
                    jobs[at] = (
                        entry,
                        marks[at].answer,
                        {letter: marks[p].answer for letter, p in theirs.items()},
                    )
                    places[at] = theirs
    found = outcomes(
        partial(_follows, manner), list(jobs.values()), manner.seconds, manner.processes, "Following"
    )
    marks, following = list(marks), [at for at, outcome in zip(jobs, found, strict=True) if outcome is True]
    for at in sorted(following, key=lambda at: jobs[at][0].letter):
        mark, parts = marks[at], joined(f"({letter})" for letter in sorted(places[at]))
        if all(marks[place].is_right for place in places[at].values()):
            message = f"It is right for the answer that was given to {parts}."
            marks[at] = Mark("correct", message, mark.answer, read_as=mark.read_as)
        else:
            message = f"{mark.message} It follows rightly from the answer that was given to {parts}."
            marks[at] = replace(mark, message=message, hint="", follows_from=parts)
    return marks


def _differs(entry: SheetEntry, mark: Mark) -> bool:
    """A realisation can be right, and yet not be ours."""
    return mark.status == "incorrect" or (mark.is_right and entry.kind == "ss")


def _follows(manner: Manner, job: tuple[SheetEntry, str, dict[str, str]]) -> bool:
    entry, answer, slips = job
    results = {each.letter: solution_of(each) for each in (entry, *entry.sources.values())}
    return follows(entry, answer, slips, results, digits=manner.digits or entry.request.digits, seconds=0)


def solution_of(entry: SheetEntry) -> Result:
    """Each process solves a problem once."""
    if entry.key not in _solved or _solved[entry.key][0] != entry:
        if len(_solved) >= _MOST_KEPT:
            del _solved[next(iter(_solved))]
        _solved[entry.key] = entry, entry.solve()
    return _solved[entry.key][1]


def _best_mark(manner: Manner, job: tuple[SheetEntry, tuple[str, ...]]) -> Mark:
    """That of a reading that is right, if there is one; and otherwise that of the likeliest."""
    entry, (likeliest, *others) = job
    try:
        result = solution_of(entry)
    except DtsymError as error:
        return Mark("undecided", f"{entry.description} of the sheet cannot be solved: {error}", likeliest)
    mark = _mark(manner, entry, result, likeliest)
    later = (_mark(manner, entry, result, reading) for reading in others if mark.status != "correct")
    return next((each for each in later if each.status == "correct"), mark)


def _mark(manner: Manner, entry: SheetEntry, result: Result, answer: str) -> Mark:
    digits = manner.digits or entry.request.digits
    try:
        verdict = verdict_on(
            result, entry.request, answer, digits=digits, reveal=manner.reveal, seconds=manner.seconds
        )
    except DtsymError as error:
        return _failure(error, answer)
    place = "" if verdict.first_difference is None else str(verdict.first_difference)
    left_out = " to ".join(map(str, dict.fromkeys(verdict.left_out or ())))
    message = " ".join(verdict.message.splitlines())
    return Mark(verdict.status, message, answer, place, verdict.hint or "", left_out, verdict.read_as or "")


def _failure(error: DtsymError, answer: str) -> Mark:
    status = "error" if isinstance(error, InputError) else "undecided"
    return Mark(status, str(error).partition("\n")[0], answer)


def verdict_table(sheet: Sheet, answers: Answers, marks: list[Mark], manner: Manner) -> Rows:
    is_pointed = sheet.has_points or any(problem.has_parts for problem in sheet.problems)
    rows = [
        (*given.student, given.problem, *(getattr(mark, name) for name in _COLUMNS[1:]))
        + (mark.points(given.entry, manner), mark.follows_from) * is_pointed
        for given, mark in zip(answers.submissions, marks, strict=True)
    ]
    return [(*answers.student_columns, *_COLUMNS, *("points", "follows_from") * is_pointed), *rows]
