"""Solves one problem, and checks an answer to it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from dtsym.app.catalogue import matrix_files, solved
from dtsym.app.catalogue.request import REQUEST, Request
from dtsym.app.cli.console import DONE, INCORRECT, UNSETTLED
from dtsym.app.cli.options import apply_limits, deliver, output_format, protect_inputs, wants_ascii
from dtsym.errors import DtsymError, InputError
from dtsym.time_limit import within
from dtsym.topics.catalogue_entry import Kind

if TYPE_CHECKING:
    from dtsym.checking.verdict import Verdict
    from dtsym.result import Result
    from dtsym.steps import Solution

_STATUSES = {"correct": DONE, "incorrect": INCORRECT, "undecided": UNSETTLED}


def answer(kind: Kind, options: Mapping[str, Any]) -> int:
    seconds, is_checking = apply_limits(options), "check" in options or "work" in options
    if options.get("hint_only") and (
        not is_checking or {"steps", "brief", "at", "first", "plot"} & options.keys()
    ):
        raise InputError("--hint-only goes with --check or --work, and with nothing that shows the answer")
    if str(options.get("output")).lower().endswith(".svg") and "plot" not in options:  # a picture alone
        options = {"plot" if name == "output" else name: value for name, value in options.items()}
    output_format(options)
    asked: dict[str, Any] = {each.name: options[each.name] for each in REQUEST if each.name in options}
    if is_checking:
        asked.pop("digits", None)  # They are then the rounding to accept.
    request = Request(**asked, ascii=wants_ascii(options))
    values = {each.name: options[each.name] for each in kind.arguments if each.name in options}
    protect_inputs(options, matrix_files(kind, values).values())

    def written_up() -> tuple["Result", "Solution", dict[str, Any]]:
        result = request.applied_to(solved(kind, values))
        solution, data = request.solution(result, steps="steps" in options or "brief" in options)
        if "plot" in options:
            result.plot(options["plot"])
        if not is_checking:
            deliver(solution, options, data)
        return result, solution, data

    result, solution, data = within(seconds, written_up)
    if not is_checking:
        return DONE
    from dtsym.steps import Sentence, Step

    verdict = _verdict(result, request, options, seconds)
    solution = replace(solution, answer=(), notes=()) if options.get("hint_only") else solution
    remarks = Step("Your answer", tuple(Sentence((line,)) for line in str(verdict).splitlines()))
    solution = replace(solution, notes=(*solution.notes, remarks))
    within(seconds, lambda: deliver(solution, options, {**data, "verdict": verdict.as_dict()}))
    return _STATUSES[verdict.status]


def _verdict(result: "Result", request: Request, options: Mapping[str, Any], seconds: float) -> "Verdict":
    from dtsym.app.checker.entry_points import check, check_work

    manner: dict[str, Any] = {
        "digits": options.get("digits"),
        "reveal": not options.get("hint_only"),
        "seconds": seconds,
    }
    if "work" not in options:
        verdict = check(result, options["check"], **manner)
        if not verdict and (request.at or request.first):  # The answer may be the value that was asked for.
            from dtsym.app.sheets.asked_values import verdict_on

            with suppress(DtsymError):
                return verdict_on(result, request, options["check"], **manner) or verdict
        return verdict
    final = [f"answer: {options['check']}"] if "check" in options else []
    return check_work(result, "\n".join([*options["work"], *final]), **manner)
