"""From a request to a reply, for the server and the static site alike.

A request is a JSON object. `ask` says what is wanted. The problem is `keys`, as in a sheet but all text; or
the `label` of one on the sheet, with a `variant`. `room` is the width of the page in ems.
"""

import json
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeAlias, TypeVar

from dtsym.app.web.page_advice import in_page_terms, with_rounding_advice
from dtsym.app.web.page_markup import PageWriter
from dtsym.app.web.page_problems import PosedProblem, sheet_problem, typed_problem
from dtsym.errors import DtsymError, InputError, unexpected
from dtsym.render import render

Message: TypeAlias = dict[str, Any]
Member = TypeVar("Member")

_NARROWEST, _WIDEST = 16, 40
_CARET = re.compile(r"(.*)\n    (.*)\n    ( *)\^", re.DOTALL)
_ARGUMENT_NAME = re.compile(r"^[\w ]+: ")


def reply(request: str, sheet: str | None = None) -> str:
    """`sheet` is the path of the lecturer's sheet. An error is a reply too."""
    sys.set_int_max_str_digits(0)  # The limit `digits` bounds them.
    asked: Message = {}
    try:
        asked = _parsed(request)
        return json.dumps(_ASKS[asked["ask"]](asked, sheet))
    except Exception as error:
        text = str(error if isinstance(error, DtsymError) else unexpected(error))
        return json.dumps({"error": _placed(text, asked.get("keys"))})


def _parsed(request: str) -> Message:
    with suppress(ValueError, TypeError, KeyError):
        asked: Message = json.loads(request)
        if asked["ask"] in _ASKS:
            return asked
    raise InputError(f"a request must be a JSON object whose key ask is one of {', '.join(_ASKS)}")


def _member(asked: Message, name: str, default: Member) -> Member:
    value: Member = asked.get(name, default)
    if type(value) is not type(default):
        raise InputError(f"the request's {name} must be a {type(default).__name__}")
    return value


def _posed(asked: Message, sheet: str | None) -> PosedProblem:
    if "label" in asked:
        return sheet_problem(sheet, _member(asked, "label", ""), _member(asked, "variant", ""))
    return typed_problem(_member(asked, "keys", {}))


def _writer(asked: Message) -> PageWriter:
    return PageWriter(max(_NARROWEST, min(_member(asked, "room", _WIDEST), _WIDEST)))


def _read(asked: Message, sheet: str | None) -> Message:
    return {"question": _writer(asked).markup(_posed(asked, sheet).question())}


def _check(asked: Message, sheet: str | None) -> Message:
    from dtsym.app.checker.entry_points import check_work
    from dtsym.app.sheets.asked_values import verdict_on

    posed, answer = _posed(asked, sheet), _member(asked, "answer", "")
    work: Message = _member(asked, "work", {})
    digits = _member(asked, "digits", 0) or posed.entry.request.digits
    manner: Message = {"digits": digits, "reveal": False, "seconds": 0}  # Time is kept by ending the worker.
    verdicts = {"work": check_work(posed.result, work, **manner)} if work else {}
    if answer.strip() or not work:
        verdicts["answer"] = verdict_on(posed.result, posed.entry.request, answer, **manner)
    writer, notation = _writer(asked), posed.result.notation
    return {
        name: {
            "status": verdict.status,
            "reading": writer.with_formulas(verdict.read_as, notation, displayed=True),
            "message": writer.with_formulas(verdict.message, notation),
            "hint": verdict.hint and writer.with_formulas(with_rounding_advice(verdict.hint), notation),
            "stage": verdict.stage,
        }
        for name, verdict in verdicts.items()
    }


def _solve(asked: Message, sheet: str | None) -> Message:
    posed = _posed(asked, sheet)
    solution = pictured = replace(posed.solution(), figures=())
    with suppress(DtsymError):  # It has no picture, or a parameter has no value.
        if (figure := posed.result.figure()) not in solution.answer:
            pictured = replace(solution, figures=(figure,))
    return {"steps": _writer(asked).steps(pictured), "latex": render(solution, "latex")}


def _another(asked: Message, sheet: str | None) -> Message:
    from dtsym.app.exercises.likeness import another_like

    keys = another_like(_posed(asked, sheet).keys(), _member(asked, "seed", 0))
    if keys is None:
        raise InputError("there are no exercises of this kind")
    return {"keys": keys}


def _prepare(asked: Message, sheet: str | None) -> Message:
    """Loads the checker while the student reads."""
    _check({"keys": {"kind": "solve", "equation": "y(k+1) = 2y(k)"}, "work": {"answer": "C 3^k"}}, None)
    return {}


_ASKS: dict[str, Callable[[Message, str | None], Message]] = {
    "read": _read,
    "check": _check,
    "solve": _solve,
    "another": _another,
    "prepare": _prepare,
}


def _placed(text: str, keys: Any) -> Message:
    """An error, with the line that it points into, and the field that holds that line if it can be told."""
    match = _CARET.match(text)
    error: Message = {"message": in_page_terms(match[1] if match else text)}
    if match:
        line, fields = match[2], keys.items() if isinstance(keys, dict) else ()
        error |= {"before": line[: len(match[3])], "after": line[len(match[3]) :]}
        piece = line.removeprefix("...").removesuffix("...").strip()
        holders = [name for name, value in fields if name != "kind" and piece in str(value)]
        holders = [name for name in holders if keys[name] == piece] or holders
        if len(holders := [name for name in holders if text.startswith(f"{name}: ")] or holders) == 1:
            error |= {"field": holders[0], "message": _ARGUMENT_NAME.sub("", error["message"])}
    return error
