"""The numbers in which a sampled plant is held: rounded for speed, and exact where it matters."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any, TypeVar, cast

import sympy as sp

from dtsym.errors import UnsupportedError
from dtsym.models.state_model import StateModel
from dtsym.result import Problem, Result
from dtsym.result.stand_ins import CoincidenceError, require_apart

Model = TypeVar("Model", bound=Result)
Answer = TypeVar("Answer", bound=Result)


def tractable(model: Model) -> Model:
    """For a loop, a rank or a design round a sampled plant, which nobody would work in e^(-1).

    It is shown in decimals, and takes bounded numbers if exact ones are costly.
    """
    with suppress(UnsupportedError):  # Poles meet or cancel, which only exact numbers can show.
        model = _in_numbers(model, "costly", "bounded")
    if model.problem.presentation.notation.decimals or not _has_exponentials(model):
        return model
    return resampled(model, _in_decimals)


def carefully(solve: Callable[..., Answer], *models: Result, is_costly: bool = False) -> Answer:
    """Where a rounded number meets its exact self, solve again with every pole exact that has a formula."""
    try:
        return _with_modes_apart(solve(*(map(tractable, models) if is_costly else models)))
    except CoincidenceError:
        return _with_modes_apart(solve(*(_in_numbers(each, "bounded", "mixed") for each in models)))


def _has_exponentials(model: Any) -> bool:
    """Of numbers, and none of parameters."""
    constants = sp.Tuple(*(model.written.A if isinstance(model, StateModel) else model.matrix))
    found = constants.atoms(sp.exp, sp.cos, sp.sin)
    return bool(found or constants.has(sp.E)) and all(each.is_number for each in found)


def _in_decimals(plant: Any) -> Any:
    presentation = plant.presentation
    return plant.presented(replace(presentation, notation=replace(presentation.notation, decimals=True)))


def _in_numbers(model: Model, old: str, new: str) -> Model:
    return resampled(model, lambda p: replace(p, numbers=new).in_bounded_numbers() if p.numbers == old else p)


def _with_modes_apart(result: Answer) -> Answer:
    """An input may have a mode of the plant."""
    for part in result.shown_parts() if result.problem.presentation.inexact else ():
        for entry in getattr(part, "entries", ()):
            require_apart(entry.field, (mode.roots for mode in entry.modes))
    return result


def resampled(model: Model, change: Callable[[Any], Problem]) -> Model:
    """With this change to the sampling of each plant that it was made from."""
    changed: list[Problem] = []

    def visit(value: Any) -> Any:
        if isinstance(value, tuple):
            return getattr(value, "_make", tuple)(map(visit, value))
        if not isinstance(value, Problem):
            return value
        if hasattr(value, "numbers") and (new := change(value)) is not value:
            changed.append(new)
            return changed[-1]
        return replace(value, **{each.name: visit(getattr(value, each.name)) for each in fields(value)})

    problem = visit(model.problem)
    if not changed:
        return model
    return cast(Model, problem.presented(problem.presentation.joined(changed[0].presentation)).solve())
