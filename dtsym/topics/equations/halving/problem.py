"""A recurrence whose terms stand at multiples or fractions of the index."""

from dataclasses import dataclass

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.errors import InputError
from dtsym.notation.nodes import equals, listing
from dtsym.parsing import Equation
from dtsym.result import Problem
from dtsym.steps import Block, say
from dtsym.topics.equations.problem import EquationProblem, terms_in


@dataclass(frozen=True, kw_only=True)
class HalvingProblem(Problem):
    equation: Equation
    conditions: tuple[Equation, ...]
    index: sp.Symbol
    name: str
    stated_start: int | None

    def variables(self) -> set[sp.Symbol]:
        return {self.index}

    def statement(self) -> tuple[Block, ...]:
        given = (
            [say("with"), listing(*(equals(*each) for each in self.conditions))] if self.conditions else []
        )
        return say("Solve"), equals(*self.equation), *given


def ratio_of(place: sp.Expr, n: sp.Symbol) -> sp.Rational | None:
    """1/2 for n/2, rounded or not."""
    ratio, rest = (place.args[0] if isinstance(place, sp.floor | sp.ceiling) else place).as_coeff_Mul()
    return ratio if rest == n and ratio.is_Rational and ratio.p > 0 else None


def as_halving(problem: EquationProblem) -> HalvingProblem | None:
    """None unless there is one equation, all of whose terms stand at multiples of the index."""
    n, (equation, *others) = problem.index, problem.equations
    terms: list[AppliedUndef] = [term for term in terms_in(equation) if term.has(n)]
    ratios = {ratio_of(term.args[0], n) for term in terms}
    if others or None in ratios or len(ratios) < 2:
        return None
    if problem.inputs or problem.pasts or problem.rest_end is not None or len({t.name for t in terms}) > 1:
        raise InputError(
            "write a divide-and-conquer recurrence with one sequence, a formula and values, "
            "as in T(n) = 2T(n/2) + n, T(1) = 0"
        )
    if problem.method != "coefficients":
        raise InputError("a divide-and-conquer recurrence is solved by substitution; leave the method out")
    return HalvingProblem(
        equation=equation,
        conditions=problem.conditions,
        index=n,
        name=problem.unknowns[0],
        stated_start=problem.stated_start,
        presentation=problem.presentation,
    )
