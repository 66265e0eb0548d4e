"""The first terms of a sequence, whose recurrence is wanted."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import sympy as sp

from dtsym.errors import InputError
from dtsym.notation.nodes import listing
from dtsym.parsing import MatrixLike, Reader
from dtsym.result import Presentation, Problem
from dtsym.steps import Block, say
from dtsym.topics.equations.problem import EquationProblem


@dataclass(frozen=True, kw_only=True)
class FitProblem(EquationProblem):
    """The solver fills in the equation and its conditions."""

    terms: tuple[sp.Expr, ...]

    def mapped(self, change: Callable[[Any], Any]) -> Self:
        """Other terms have another recurrence."""
        return Problem.mapped(replace(self, equations=(), conditions=(), stated_start=None), change)

    def statement(self) -> tuple[Block, ...]:
        question = (
            "Find the shortest linear recurrence with constant coefficients, and solve it, if {} starts"
        )
        return say(question, self.label()), listing(*self.terms)


def read_fit_problem(terms: MatrixLike) -> FitProblem:
    reader = Reader()
    if isinstance(terms, str):
        bare = terms.strip().strip("[]{}").rstrip(".…, ")
        terms = f"[{bare}]"
    given = reader.matrix(terms, "terms")
    if min(given.shape) != 1:
        raise InputError("terms must be a flat list, such as [1, 3, 7, 17, 41, 99]")
    taken = {symbol.name for symbol in given.free_symbols}
    shown = Presentation.of(reader)
    return FitProblem(
        terms=tuple(given),
        equations=(),
        index=sp.Symbol(next(each for each in ("n", "k", "m", "n_1") if each not in taken)),
        unknowns=(next(each for each in ("a", "y", "w", "y_1") if each not in taken),),
        presentation=replace(shown, notation=shown.notation.showing({"equations": "delays"})),
    )
