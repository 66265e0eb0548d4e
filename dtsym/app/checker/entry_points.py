"""`check` and `check_work`, and what the marking of a class needs beside them."""

import gc
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from dtsym.checking.task import Task
from dtsym.checking.verdict import Verdict
from dtsym.errors import DtsymError, InputError, TimeLimitError
from dtsym.limits import LIMITS
from dtsym.notation.significant_digits import USUAL_DIGITS
from dtsym.result import Result
from dtsym.systems.system import unwrapped
from dtsym.time_limit import within

_MOST_DIGITS = 100
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def check(
    result: Result,
    answer: Any,
    *,
    digits: int | None = None,
    reveal: bool = True,
    seconds: float | None = None,
) -> Verdict:
    """Prove that `answer` is right, or find where it is wrong.

    With `digits`, coefficients and poles need agree only to so many significant digits. With
    `reveal` off, the verdict gives away none of the true values. `seconds` replaces the time limit,
    and zero lifts it.
    """
    from dtsym.app.checker.dispatch import checked

    return _verdict(
        _task(result, answer, digits, reveal), lambda task: checked(task, unwrapped(answer)), seconds
    )


def check_work(
    result: Result,
    work: Mapping[str, Any] | str,
    *,
    digits: int | None = None,
    reveal: bool = True,
    seconds: float | None = None,
) -> Verdict:
    """Check the stages of a solution in order. The verdict's `stage` names the first wrong one."""
    from dtsym.app.checker.work import Work, stages_of

    return _verdict(
        _task(result, work, digits, reveal), lambda task: Work(task, stages_of(work)).verdict(), seconds
    )


def check_value(
    result: Result,
    value: Any,
    answer: Any,
    *,
    digits: int | None = None,
    reveal: bool = True,
    seconds: float | None = None,
) -> Verdict:
    """Check an answer against one value that was found from the result. None is an index that never comes."""
    from dtsym.app.checker.plain_values import checked_value

    return _verdict(
        _task(result, answer, digits, reveal), lambda task: checked_value(task, value, answer), seconds
    )


def same_answer(
    result: Result, first: Any, second: Any, *, plain: bool = False, seconds: float | None = None
) -> bool:
    """Whether two answers are proved to say the same. With `plain`, they are answers to `check_value`."""
    from dtsym.app.checker.plain_values import are_same

    try:
        task = _task(result, first, None, True)
        return first == second or within(_limit(seconds), lambda: are_same(task, first, second, plain))
    except DtsymError:
        return False


def _limit(seconds: float | None) -> float:
    if seconds is not None and (type(seconds) not in (int, float) or not seconds >= 0):
        raise InputError(f"seconds must be a number that is not negative, not {seconds!r}")
    return LIMITS.seconds if seconds is None else seconds


def _task(result: Result, answer: Any, digits: int | None, reveal: bool) -> Task:
    if not isinstance(result, Result):
        raise InputError(f"result must be what a dtsym solver returned, not a {type(result).__name__}")
    if digits is not None and (type(digits) is not int or not 1 <= digits <= _MOST_DIGITS):
        raise InputError(f"digits must be a whole number from 1 to {_MOST_DIGITS}, not {digits!r}")
    if not isinstance(reveal, bool):
        raise InputError(f"reveal must be True or False, not {reveal!r}")
    return Task(
        unwrapped(result), digits, reveal, isinstance(answer, str) and bool(re.search(r"\.[0-9]", answer))
    )


@contextmanager
def _few_collections() -> Iterator[None]:
    """A long answer's tokens live just long enough to make Python scan all of SymPy for garbage.

    Of checks that overlap, only the one that raised the threshold puts it back.
    """
    usual = gc.get_threshold()
    if not 0 < usual[0] < _OBJECTS_BETWEEN_COLLECTIONS:
        yield
        return
    try:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        yield
    finally:
        gc.set_threshold(*usual)


def _verdict(task: Task, find: Callable[[Task], Verdict], seconds: float | None) -> Verdict:
    try:
        with _few_collections():
            verdict = within(_limit(seconds), lambda: find(task))
    except TimeLimitError:
        return Verdict.out_of_time(_limit(seconds))
    if task.result.problem.presentation.inexact and verdict.status == "incorrect" and task.digits is None:
        # Against numbers that are not exact, only a difference in the leading digits is a witness.
        rounded = _verdict(replace(task, digits=USUAL_DIGITS), find, seconds)
        if rounded.status != "incorrect":
            message = (
                f"It is close, but the plant was sampled in decimals; give {USUAL_DIGITS} digits or more."
            )
            return rounded or Verdict("undecided", message, read_as=verdict.read_as)
    expected = task.in_user_symbols(verdict.expected) if task.reveal else None
    return replace(verdict, expected=expected, given=task.in_user_symbols(verdict.given))
