"""The answer to one part, as an argument of a later part."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from dtsym.app.catalogue.request import Request
from dtsym.errors import InputError
from dtsym.notation.choices import CHOICES
from dtsym.notation.nodes import BigOperator, Listing, Math, Relation
from dtsym.notation.values import at_index
from dtsym.parsing import Reader
from dtsym.render import block_line
from dtsym.result import Result
from dtsym.systems.system import System
from dtsym.topics.catalogue_entry import PLANT

STATES = ("x0", "target")
_FORMULAS = ("sequence", "transform", "system", "f", "g", "input", "function", "spectrum", "term", "samples")
_UNNAMED = ("input", "poles", "term")  # These name their value themselves.


def main_part(result: Result) -> Result:
    """Of a state and an output, the output."""
    return result.shown_parts()[-1]


def answer_label(result: Result, request: Request, name: str) -> Math:
    part = _taken(result, name)
    return term_label(part, request.at[0]) if _takes_term(request, name) else part.label


def term_label(part: Result, place: Any) -> Math:
    """x(3) for x(k)."""
    index = getattr(part, "index", part.writer.index)
    label: Math = at_index(part.label, index, Reader().expression(place, "the index"))
    return label


def _taken(result: Result, name: str) -> Result:
    return result.shown_parts()[0] if name in STATES else main_part(result)


def _takes_term(request: Request, name: str) -> bool:
    return len(request.at) == 1 and name not in _FORMULAS


def answer_line(result: Result, request: Request, name: str) -> Math:
    """The answer that the argument `name` takes: the one term that was asked for, or else the formula."""
    part = _taken(result, name)
    if _takes_term(request, name):
        term: Math = part.at(request.at[0])
        return term
    if name in STATES:
        raise InputError(f"{name} takes one value, so the part that it comes from needs one index in at")
    line = part.answer[0] if len(part.answer) == 1 else None
    if not isinstance(line, Relation | Listing):
        raise InputError("a part can start only from an answer that is one formula or one system")
    return line


def handed_on(result: Result, request: Request, name: str) -> Any:
    """As it is printed, so that the names, the region and the powers of z are kept."""
    if name == "system" and isinstance(result, System):
        return result
    line, part = answer_line(result, request, name), main_part(result)
    if not isinstance(line, Relation | Listing):
        return line
    if part.writer.names.families or part.writer.names.angles:  # letters that only the notes explain
        return part.expr
    text = block_line(line, replace(part.notation, digits=None))
    return text.partition(" = ")[2] if name in _UNNAMED or isinstance(part.label, BigOperator) else text


def with_answer(values: Mapping[str, Any], name: str, answer: Any) -> Mapping[str, Any]:
    """A system may be the matrices of one, by name."""
    replaced = {each.name for each in PLANT} if name == "system" else set()
    kept = {key: value for key, value in values.items() if key not in replaced}
    return kept | (answer if isinstance(answer, dict) else {name: answer})


def in_habits_of(request: Request, origins: Iterable[Result]) -> Request:
    """A printed H(z) does not show that its equation was in y[n]."""
    notations = [origin.problem.presentation.notation for origin in origins]
    habits = [
        f"{name}={getattr(each, name)}" for each in notations for name in CHOICES if name in each.settled
    ]
    return replace(request, notation=", ".join([*habits, *filter(None, [request.notation])]) or None)
