"""Marks an answer to a problem that asks for a first index, or for terms, besides the formula."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from dtsym.app.catalogue.request import Request
from dtsym.app.checker.entry_points import check, check_value
from dtsym.checking.verdict import FORM, Verdict
from dtsym.checking.wording import joined
from dtsym.errors import InputError, UnsupportedError
from dtsym.parsing import Reader
from dtsym.result import Result

_SEPARATOR = re.compile(r"[\n;,]|\band\b|\bso\b")
_TERM = re.compile(r"\s*([^\W\d]\w*?)(?:[(\[]|_\{?)\s*([-−]?\d+)\s*[)\]}]?\s*[=≈](.*)", re.DOTALL)
_NAMED_INDEX = re.compile(r"\s*(?:at |after )?[kntmN]\s*=(.*)", re.DOTALL)
_COUNT = re.compile(
    r"(?i)\s*(?:after |at )?([-−]?\d+)\s*(?:(?:step|payment|month|year|day|week|sample|period)s?)?\.?\s*"
)
_NEVER = re.compile(r"(?i)\s*(?:never|none)\.?\s*")


class Asked(NamedTuple):
    """`name` and `place` are those of a term such as x(10); the first index has neither."""

    title: str
    value: Any
    name: str | None = None
    place: str | None = None


def asked_values(result: Result, request: Request) -> Iterator[Asked]:
    for place in request.at:
        for part in result.shown_parts():
            name = getattr(part.label, "name", "")
            yield Asked(
                f"{name}({place})" if name else f"the value at {place}", part.at(place), name, str(place)
            )
    if request.first is not None:
        yield Asked("the first index", result.first_index(*request.bound(result)))


def verdict_on(result: Result, request: Request, answer: str, **manner: Any) -> Verdict:
    """Right if every value that was asked for is given, and all that is given is right."""
    asked = list(asked_values(result, request))
    if not asked:
        return check(result, answer, **manner)
    given, rest = _sorted_out(result, asked, answer)
    verdicts = [
        (f"For {asked[at].title}: ", check_value(result, asked[at].value, text, **manner))
        for at, text in given
    ]
    verdicts += [("For the formula: ", check(result, rest, **manner))] if rest else []
    title, worst = min(verdicts, key=lambda each: ["incorrect", "undecided", "correct"].index(each[1].status))
    read_as = "; ".join(verdict.read_as or "" for _, verdict in verdicts)
    missing = [asked[at].title for at in _still_open(result, asked, given)]
    if worst.status == "correct" and missing:
        return Verdict(
            "undecided", f"What is given is right, but it lacks {joined(missing)}.", FORM, read_as=read_as
        )
    return replace(worst, message=f"{title}{worst.message}", read_as=read_as)


def _sorted_out(result: Result, asked: list[Asked], answer: str) -> tuple[list[tuple[int, str]], str]:
    """The clauses that give a value, each with its place in `asked`; and the rest of the answer."""
    given: list[tuple[int, str]] = []
    bare: list[str] = []
    rest = ""
    for separator, clause in (each for each in _clauses(answer) if each[1].strip()):
        term, index = _TERM.fullmatch(clause), _NAMED_INDEX.fullmatch(clause)
        places = [
            at for at, each in enumerate(asked) if term and (each.name, each.place) == (term[1], term[2])
        ]
        if term and places:
            given.append((places[0], term[3]))
        elif index and asked[-1].place is None:
            given.append((len(asked) - 1, index[1]))
        elif (count := _COUNT.fullmatch(clause)) or _NEVER.fullmatch(clause) or _is_constant(result, clause):
            bare.append(count[1] if count else clause)
        else:
            rest += separator + clause
    open_places = _still_open(result, asked, given)
    if len(bare) == 1 and len(open_places) > 1 and asked[-1].place is None and bare[0].isdecimal():
        open_places = open_places[-1:]  # A lone whole number is the index.
    if bare and len(bare) != len(open_places):
        raise UnsupportedError(
            f"Name each value, since the problem asks for {joined(each.title for each in asked)}."
        )
    return [*given, *zip(open_places, bare, strict=False)], rest.lstrip(",; \n")


def _still_open(result: Result, asked: list[Asked], given: list[tuple[int, str]]) -> list[int]:
    """The state is shown beside an output, but it is the output that must be given."""
    own = getattr(result.label, "name", "")
    return [at for at, each in enumerate(asked) if at not in dict(given) and each.name in (None, own)]


def _clauses(answer: str) -> Iterator[tuple[str, str]]:
    """Each clause outside brackets, after the separator that stands before it."""
    start, separator = 0, ""
    for match in _SEPARATOR.finditer(answer):
        before = answer[: match.start()]
        if sum(map(before.count, "([{")) == sum(map(before.count, ")]}")):
            yield separator, answer[start : match.start()]
            start, separator = match.end(), ", " if match[0].isalpha() else match[0]
    yield separator, answer[start:]


def _is_constant(result: Result, clause: str) -> bool:
    parameters = result.problem.parameters()
    try:
        return "=" not in clause and Reader(parameters).value(clause, "the answer").free_symbols <= parameters
    except InputError:
        return False
