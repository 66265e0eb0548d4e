"""The numbers in which a sampled plant is held: rounded for speed, and exact where it matters."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any, TypeVar, cast

from dtsym.errors import UnsupportedError
from dtsym.result import Problem, Result
from dtsym.result.stand_ins import CoincidenceError, require_apart

Model = TypeVar("Model", bound=Result)
Answer = TypeVar("Answer", bound=Result)


def tractable(model: Model) -> Model:
    """For a loop, a rank or a design: a sampled plant takes bounded numbers if exact ones are costly."""
    with suppress(UnsupportedError):  # Poles meet or cancel, which only exact numbers can show.
        return _resampled(model, "costly", "bounded")
    return model


def carefully(solve: Callable[..., Answer], *models: Result, is_costly: bool = False) -> Answer:
    """Where a rounded number meets its exact self, solve again with every pole exact that has a formula."""
    try:
        return _with_modes_apart(solve(*(map(tractable, models) if is_costly else models)))
    except CoincidenceError:
        return _with_modes_apart(solve(*(_resampled(each, "bounded", "mixed") for each in models)))


def _with_modes_apart(result: Answer) -> Answer:
    """An input may have a mode of the plant."""
    for part in result.shown_parts() if result.problem.presentation.inexact else ():
        for entry in getattr(part, "entries", ()):
            require_apart(entry.field, (mode.roots for mode in entry.modes))
    return result


def _resampled(model: Model, old: str, new: str) -> Model:
    changed: list[Problem] = []

    def visit(value: Any) -> Any:
        if isinstance(value, tuple):
            return getattr(value, "_make", tuple)(map(visit, value))
        if not isinstance(value, Problem):
            return value
        if getattr(value, "numbers", None) == old:
            changed.append(replace(value, numbers=new).in_bounded_numbers())  # type: ignore[call-arg,attr-defined]
            return changed[-1]
        return replace(value, **{each.name: visit(getattr(value, each.name)) for each in fields(value)})

    problem = visit(model.problem)
    if not changed:
        return model
    return cast(Model, problem.presented(problem.presentation.joined(changed[0].presentation)).solve())
