"""What the system classes share: each shows a plain model, and the derivation that made it."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, Generic, Self, TypeVar

import sympy as sp

from dtsym.notation.nodes import Math
from dtsym.result import Problem, Result
from dtsym.result.base import Steps
from dtsym.result.shown import Shown
from dtsym.steps import Block

Wrapped = TypeVar("Wrapped", bound=Result)


class System(Result, Generic[Wrapped]):
    """A subclass's constructor also takes a plain model, by itself."""

    is_continuous = False

    def __init__(self, model: Wrapped) -> None:
        super().__init__(model.problem, model.writer, model.label)
        self.model = model

    def is_answer(self, formula: Any) -> bool:
        return self.model.is_answer(formula)

    @cached_property
    def expr(self) -> Any:
        return self.model.expr

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        return self.model.conditions

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return self.model.notes

    @cached_property
    def steps(self) -> Steps:
        return self.model.steps

    @cached_property
    def _shown(self) -> Shown[Any]:
        return self.model._shown

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.model,)

    def _solved(self, problem: Problem) -> Self:
        return type(self)(problem.solve())

    def _formula(self) -> Math:
        return self.model.formula

    def _value(self) -> Any:
        return self.model.plain_expr

    def _answer(self) -> Iterable[Block]:
        return self.model.answer

    def _check(self) -> Iterable[Block]:
        return self.model._check()


def unwrapped(given: Any) -> Any:
    """A system's plain model; anything else as it is."""
    return given.model if isinstance(given, System) else given
