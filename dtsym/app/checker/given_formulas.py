"""The formulas of a student's answer as values, so that later work can start from them."""

from typing import Any

from dtsym.app.checker.dispatch import judge_of
from dtsym.app.checker.plain_values import ValueJudge
from dtsym.checking.reading import Reading
from dtsym.checking.task import Task
from dtsym.checking.whole_answer import stated
from dtsym.result import Result
from dtsym.systems.system import unwrapped


def given_formulas(result: Result, answer: str, value: Any = None) -> Reading | None:
    """With `value`, the answer is to that one term of the result."""
    task = Task(unwrapped(result), None, True, False)
    return stated(judge_of(task) if value is None else ValueJudge(task, value), answer, judge_of)[0]
