"""What a marker wants to know of a class: each student's score, and the commonest wrong answers."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from dtsym.app.checker.entry_points import same_answer
from dtsym.app.sheets.entries import EntryKey, Points, SheetEntry, total
from dtsym.app.sheets.marking import Manner, Mark, solution_of
from dtsym.app.sheets.pool import outcomes
from dtsym.app.sheets.submissions import Answers
from dtsym.app.sheets.table_files import Rows
from dtsym.errors import DtsymError

_MOST_SHOWN = 3
_SECONDS_TO_COMPARE = 5


def score_table(answers: Answers, marks: list[Mark], manner: Manner) -> Rows:
    """A row for each student."""
    entries = {given.entry.label: given.entry for given in answers.submissions if given.entry}
    out_of = total(entry.worth for entry in entries.values())
    rows: list[tuple[str | Points, ...]] = [
        (
            *name,
            total(marks[at].points(entries[label], manner) for label, at in own.items()),
            out_of,
            sum(_needs_a_look(marks[at], manner) for at in own.values()),
        )
        for name, own in answers.students()
    ]
    return [
        (*(answers.student_columns[at] for at in answers.name_columns), "score", "out_of", "to_review"),
        *rows,
    ]


def _needs_a_look(mark: Mark, manner: Manner) -> bool:
    if mark.follows_from:
        return not manner.follow_through
    return mark.status in ("undecided", "error") or (mark.status == "correct" and not mark.is_right)


def wrong_answer_table(answers: Answers, marks: list[Mark], manner: Manner) -> Rows:
    """For each problem its wrong answers, the commonest first. Those that are provably equal count as one."""
    wrong: dict[EntryKey, tuple[SheetEntry, Counter[Mark]]] = {}
    for given, mark in zip(answers.submissions, marks, strict=True):
        if given.entry and mark.status == "incorrect" and not mark.follows_from:
            wrong.setdefault(given.entry.key, (given.entry, Counter()))[1][mark] += 1
    jobs = {key: job for key, job in wrong.items() if len(job[1]) > 1}
    groups = outcomes(_grouped, list(jobs.values()), 0, manner.processes, "Grouping")
    merged = {key: each for key, each in zip(jobs, groups, strict=True) if not isinstance(each, DtsymError)}
    found = [
        (entry, count, mark)
        for key, (entry, as_typed) in wrong.items()
        for mark, count in merged.get(key, as_typed).most_common()
    ]
    rows = [
        (entry.description, count, mark.answer + f"  (for {entry.numbers})" * bool(entry.draw), mark.hint)
        for entry, count, mark in sorted(found, key=lambda each: (each[0].number, each[0].letter, -each[1]))
    ]
    return [("problem", "count", "answer", "hint"), *rows]


def _grouped(job: tuple[SheetEntry, Counter[Mark]]) -> Counter[Mark]:
    entry, counts = job
    is_plain = bool(entry.request.at) or entry.request.first is not None
    is_same = partial(same_answer, solution_of(entry), plain=is_plain, seconds=_SECONDS_TO_COMPARE)
    groups: Counter[Mark] = Counter()
    for mark, count in counts.most_common():
        # Equal answers first go wrong at the same place, so only those need comparing.
        rivals = (each for each in groups if each.first_difference == mark.first_difference)
        twins = (each for each in rivals if each.read_as == mark.read_as or is_same(each.answer, mark.answer))
        groups[next(twins, mark)] += count
    return groups


def summary_lines(marks: list[Mark], scores: Rows, wrong: Rows) -> Iterator[str]:
    counts = Counter(
        mark.status
        + " only on a stated range" * bool(mark.left_out)
        + " but following from an earlier answer" * bool(mark.follows_from)
        for mark in marks
    )
    yield ", ".join(f"{count} {status}" for status, count in sorted(counts.items()))
    yield "\nScores"
    names = [" ".join(map(str, row[:-3])).strip() or "(no name)" for row in scores[1:]]
    for name, (*_, score, out_of, doubtful) in zip(names, scores[1:], strict=True):
        review = f", {doubtful} to review" if doubtful else ""
        yield f"  {name:{max(map(len, names))}}  {score}/{out_of}{review}"
    for problem in dict.fromkeys(row[0] for row in wrong[1:]):
        yield f"\nCommonest wrong answers to {problem}"
        for _, count, answer, hint in [row for row in wrong[1:] if row[0] == problem][:_MOST_SHOWN]:
            yield f"  {count} x  {' '.join(str(answer).split())}" + (f"\n       {hint}" if hint else "")
