"""Finds the heading of a class's table, and decides which column answers which problem."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from enum import IntEnum

from dtsym.app.sheets.entries import Sheet, SheetEntry
from dtsym.errors import InputError

_TITLE_ROWS = 10
_QUESTION = "problem|question|task|exercise|item|ex|q|p|frage|aufgabe|pregunta"
_RESPONSE = "response|answer|solution|antwort|réponse|respuesta"
_ROLES = {
    "problem": re.compile(rf"(?:{_QUESTION})(?: (?:name|number|no|id))?"),
    "answer": re.compile(rf"(?:(?:student|your|given)(?: s)? )?(?:{_RESPONSE})(?: text)?"),
}
_NUMBERED = re.compile(rf"(?:({_RESPONSE})(?: to)? ?)?(?:({_QUESTION}) ?)?0*(\d{{1,4}})(?: 0+)?(?: (\D.*))?")
_FORMULA = re.compile(r"(?!.*[^\W\d]{3}).*(?:[\^=*]|\d, ?\d).*")  # with no word in it
# What Moodle, Google Forms and Microsoft Forms put beside each response.
_MARKERS_OWN = re.compile(
    r"(?i)right answer \d+|.*\[(?:score|feedback)\]|(?:points|feedback) - .*|q\. \d+ /[\d.,]+"
)


class Match(IntEnum):
    """How surely a heading names a problem, from the least sure."""

    SPELLING = 1
    BARE_NUMBER = 2
    NUMBER = 3
    PART = 4
    WHOLE = 5
    RESPONSE = 6
    TOLD = 7


@dataclass(frozen=True)
class Columns:
    """Either `problems` has a column for each problem, or `roles` has those of "problem" and "answer"."""

    row: int
    problems: Mapping[int, SheetEntry] = field(default_factory=dict)
    roles: Mapping[str, int] = field(default_factory=dict)
    dropped: frozenset[int] = frozenset()  # not copied, since they may hold the right answers
    variant: int | None = None  # the column that the marker said holds the IDs

    @property
    def answers(self) -> set[int]:
        return {*self.problems, *self.roles.values()}


def key_of(cell: str) -> str:
    """Without case and punctuation."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", cell).casefold()))


def problem_named(cell: str, sheet: Sheet) -> tuple[Match, SheetEntry] | None:
    """The one problem that a heading names best."""
    found = set(_matches(key_of(cell), sheet))
    if not found:
        return None
    best = max(found)[0]
    named = {place for match, place in found if match == best}
    if len(named) > 1:
        named &= {place for match, place in found if match < best}
    return (best, sheet.entries[named.pop()]) if len(named) == 1 else None


def _matches(key: str, sheet: Sheet) -> Iterator[tuple[Match, int]]:
    """Each with the entry's place in the sheet."""
    pairs = [(problem, entry) for problem in sheet.problems for entry in problem.entries]
    for place, (problem, entry) in enumerate(pairs):
        if match := _match_by_number(key, entry, place, len(sheet.problems)):
            yield match, place
        wholes = filter(None, (problem.name, problem.title)) if entry.letter else ()
        joint = [f"{whole} {part}" for whole in wholes for part in (entry.letter, entry.name) if part]
        for label in filter(None, map(key_of, (entry.name, entry.title, entry.statement, *joint))):
            if key == label:
                yield Match.WHOLE, place
            elif f" {label} " in f" {key} " and len(label) > 2:
                yield Match.PART, place
            elif label not in map(key_of, joint) and _is_misspelt(key, label):
                yield Match.SPELLING, place


def _is_misspelt(key: str, label: str) -> bool:
    return re.findall(r"\d+", key) == re.findall(r"\d+", label) and bool(
        get_close_matches(key, [label], 1, 0.8)
    )


def _match_by_number(key: str, entry: SheetEntry, place: int, problems: int) -> Match | None:
    if entry.letter and problems == 1 and key.removeprefix("part ") == entry.letter:
        return Match.NUMBER
    numbered = _NUMBERED.fullmatch(re.sub(r"(?<=\d)(?=[a-z]\b)", " ", key) if entry.letter else key)
    if not numbered:
        return None
    response, question, number, rest = numbered.groups()
    if response == "response" and not question and not rest:  # Moodle counts each part as a question.
        return Match.RESPONSE if int(number) == place + 1 else None
    if int(number) != entry.number or (
        entry.letter and not re.match(rf"(?:part )?{entry.letter}\b", rest or "")
    ):
        return None
    if response and not rest:
        return Match.RESPONSE
    return Match.NUMBER if question or response or rest else Match.BARE_NUMBER


def columns_of(rows: Sequence[Sequence[str]], sheet: Sheet, told: Sequence[str], path: str) -> Columns:
    """`told` holds settings such as "Task A=loan", which overrule the headings."""
    settings = dict(_setting(each, sheet) for each in told)
    widest = 1
    for at, row in enumerate(rows[:_TITLE_ROWS]):
        width = len(set(filter(None, row)))
        # Titles are narrower than the heading, and a student's row is no wider.
        if width > widest and settings.keys() <= set(map(key_of, row)):
            columns = _read_heading(at, row, sheet, settings, path)
            if columns.answers:
                told_ids = (
                    place for place, cell in enumerate(row) if settings.get(key_of(cell)) == "variant"
                )
                return replace(columns, variant=next(told_ids, None))
        widest = max(widest, width)
    if settings:
        raise InputError(
            f"{path} has no heading row with {', '.join(each.rpartition('=')[0] for each in told)}"
        )
    raise InputError(
        f"{path} needs a heading row with the columns problem and answer, or with the problems' names or "
        'numbers; or say which column is which, as in --column "Heading=1"'
    )


def _setting(text: str, sheet: Sheet) -> tuple[str, SheetEntry | str]:
    """A heading, and its problem; or its role; or "" to leave it out."""
    heading, equals, target = text.rpartition("=")
    if not equals or not key_of(heading):
        raise InputError(f'--column takes a heading and a problem, as in "Task A=1"; not {text!r}')
    named = problem_named(target, sheet)
    if named and named[0] not in (Match.SPELLING, Match.PART):
        return key_of(heading), named[1]
    if key_of(target) not in ("", "variant", *_ROLES):
        raise InputError(f"--column {text!r}: the sheet has no problem {target.strip()!r}")
    return key_of(heading), key_of(target)


def _read_heading(
    at: int, row: Sequence[str], sheet: Sheet, settings: Mapping[str, SheetEntry | str], path: str
) -> Columns:
    keys = list(map(key_of, row))
    dropped = {place for place, cell in enumerate(row) if _MARKERS_OWN.fullmatch(cell)}
    dropped -= {place for place, key in enumerate(keys) if settings.get(key)}
    open_places = [
        place for place, key in enumerate(keys) if key and key not in settings and place not in dropped
    ]
    roles = {
        role: [place for place, key in enumerate(keys) if settings.get(key) == role]
        or [place for place in open_places if keys[place] == role]
        or [place for place in open_places if pattern.fullmatch(keys[place])]
        for role, pattern in _ROLES.items()
    }
    found = {
        place: (Match.TOLD, told)
        for place, key in enumerate(keys)
        if isinstance(told := settings.get(key), SheetEntry)
    }
    if all(roles.values()) and not found:
        chosen = {role: _only(places, row, f"the {role}", path) for role, places in roles.items()}
        return Columns(at, roles=chosen, dropped=frozenset(dropped))
    found |= {place: named for place in open_places if (named := problem_named(row[place], sheet))}
    matches = {match for match, _ in found.values()}
    if (
        Match.RESPONSE in matches
    ):  # as in Moodle, whose "Question 1" holds the question, and "State" the attempt's
        dropped |= {place for place, (match, _) in found.items() if match == Match.NUMBER}
        found = {place: each for place, each in found.items() if each[0] >= Match.RESPONSE}
    elif max(matches, default=0) <= Match.NUMBER and any(map(_FORMULA.fullmatch, row)):
        return Columns(at)  # a student's row, under a heading that was not understood
    problems = {}
    for entry in sheet.entries:
        if rivals := {place: match for place, (match, named) in found.items() if named is entry}:
            best = [place for place, match in rivals.items() if match == max(rivals.values())]
            problems[_only(best, row, entry.description, path)] = entry
    return Columns(at, dict(sorted(problems.items())), dropped=frozenset(dropped))


def _only(places: list[int], row: Sequence[str], subject: str, path: str) -> int:
    if len(places) > 1:
        first, second = (row[place] for place in places[:2])
        advice = (
            "rename one" if key_of(first) == key_of(second) else f'leave one out, as in --column "{first}="'
        )
        raise InputError(f"{path} has two columns for {subject}, headed {first!r} and {second!r}; {advice}")
    return places[0]
