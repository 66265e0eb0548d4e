"""What state spaces and transfer functions share, and the problems that are posed about one."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, Self, TypeAlias

import sympy as sp

from dtsym.errors import InputError
from dtsym.models.chains import Making, concluded, question_about
from dtsym.notation.nodes import Math
from dtsym.notation.significant_digits import USUAL_DIGITS
from dtsym.notation.writer import Writer
from dtsym.parsing import ExpressionLike, Reader
from dtsym.result import Presentation, Problem, Result
from dtsym.result.conditions import divisors
from dtsym.result.formula import all_zero
from dtsym.result.shown import Blocks, Shown, rounded_to
from dtsym.steps import Block, Sentence, Step, say

Period: TypeAlias = "sp.Expr | Literal[True]"

Z = sp.Symbol("z")


def read_period(reader: Reader, dt: ExpressionLike | bool) -> Period:
    if dt is False or dt is None:
        raise InputError(f"dt must be a positive sampling period, or True to leave it open, not {dt}")
    if dt is True:
        return True
    if (period := reader.expression(dt, "dt")).has(Z):
        raise InputError(f"dt must not depend on z, as {dt} does")
    return period


def shared_period(*given: Period | None) -> Period:
    """That of systems which are to be connected."""
    periods = [each for each in given if isinstance(each, sp.Expr)]
    if len(periods) == 2 and not all_zero([periods[0] - periods[1]]):
        raise InputError(f"the systems must have the same sampling period, not {periods[0]} and {periods[1]}")
    return periods[0] if periods else True


def as_note(block: Block) -> Block:
    """A sentence as a remark beside an answer, which is no part of that answer."""
    if not isinstance(block, Sentence) or not isinstance(first := block.parts[0], str):
        return block
    opening = first if first[1:2].isupper() else first[0].lower() + first[1:]
    return Sentence((f"Note: {opening}", *block.parts[1:]))


class SystemModel(Result):
    """A result that is itself a model. `dt` is its sampling period, or True if that does not matter."""

    def __init__(self, problem: Problem, writer: Writer, label: Math, dt: Period) -> None:
        if dt is not True and dt.is_number and not dt.is_positive:
            raise InputError(f"dt must be a positive sampling period, or True to leave it open, not {dt}")
        super().__init__(problem, writer, label)
        self.period = dt

    @property
    def dt(self) -> Any:
        return True if self.period is True else self.in_user_symbols(self.period)

    def description(self) -> tuple[Block, ...]:
        """The system, as the statement of a problem about it gives it."""
        return (*self.answer, *self._definitions())

    def origin(self) -> tuple[Block, ...]:
        """The system as the user gave it, for a question that must not give away what was made of that."""
        return self.problem.origin() if isinstance(self.problem, Making) else self.description()

    def making_steps(self) -> tuple[Step, ...]:
        """From its origin to the system itself."""
        return concluded(self.steps, (*self.answer, *self._definitions()))

    def readings(self) -> tuple[Block, ...]:
        """Notes on a convention that decided which system this is. Any result about it repeats them."""
        return self.problem.system.readings() if isinstance(self.problem, About) else ()

    def assumptions(self) -> list[sp.Expr]:
        """What must not be zero for this to be the system, and so for any result about it."""
        return [*self._assumed_nonzero(), *divisors(self.plain_expr, self.problem.variables())]

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return self.problem.system.assumptions() if isinstance(self.problem, About) else ()

    def _period_lines(self) -> list[Block]:
        return [] if self.period is True else [say("The sampling period is {}.", self.period)]

    def _derivation(self) -> Iterable[Step]:
        return ()


@dataclass(frozen=True, kw_only=True)
class About(Making, Problem):
    """A question about the system that solves `source`. New values for parameters reach that too."""

    source: Problem

    @classmethod
    def of(cls, system: Result, presentation: Presentation | None = None, **fields: Any) -> Self:
        problem = cls(
            source=system.problem, presentation=presentation or system.problem.presentation, **fields
        )
        if problem.presentation.notation == system.problem.presentation.notation:
            vars(problem)["system"] = system
            return problem
        return problem.presented(problem.presentation)

    @cached_property
    def system(self) -> Any:
        return self.source.solve()

    def variables(self) -> set[sp.Symbol]:
        return self.source.variables()

    def presented(self, presentation: Presentation) -> Self:
        return replace(self, source=self.source.presented(presentation), presentation=presentation)

    def asking(self, question: str, *then: Block) -> tuple[Block, ...]:
        """A statement such as "Find the poles of", followed by the system and by the rest of the sentence."""
        return question_about(question, *self.system.origin(), *then)

    def origin(self) -> tuple[Block, ...]:
        """Where the answer is another system, a subclass adds what was done: "realised in modal form"."""
        return tuple(self.system.origin())

    def earlier_steps(self) -> tuple[Step, ...]:
        return tuple(self.system.making_steps())


class ShownAbout(Shown[Any]):
    """The working on a system that is shown in decimals stays in them, even if the answer is a plain 1."""

    def working(self, blocks_of: Callable[[Any], Iterable[Blocks]]) -> tuple[Blocks, ...]:
        if self._exact.problem.system._shown._is_led_by_decimals and not self._notation.digits:
            return rounded_to(blocks_of(self._twin), USUAL_DIGITS)
        return super().working(blocks_of)


class SystemResult(Result):
    """An answer about one system, which takes over what that assumes and how it was read."""

    problem: Any

    @cached_property
    def _shown(self) -> Shown[Self]:
        return ShownAbout(self, self.problem.presentation.notation, self._solved_in)

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return (*super().notes, *self.problem.system.readings())

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return list(self.problem.system.assumptions())
