"""A sequence such as n/(n + 1), which is no sum of modes. It has terms, a plot and a limit."""

from collections.abc import Iterable, Iterator

import sympy as sp

from dtsym.errors import InputError, UnsupportedError
from dtsym.result import Result
from dtsym.result.proved_formula import COMPARED_TERMS, ProvedSequence
from dtsym.steps import Block, Step
from dtsym.symbolic.substitution import is_undefined, term_at
from dtsym.symbolic.whole_points import whole_poles
from dtsym.topics.transforms.measures.operable_result import Operable
from dtsym.topics.transforms.operators.problem import OperatorProblem, SequenceProblem


class FormulaSequence(ProvedSequence, Operable):
    """It starts after the last index at which it has no value."""

    def __init__(self, problem: SequenceProblem) -> None:
        operand = problem.operand
        n, formula = operand.index, operand.value
        early = (at for at in range(COMPARED_TERMS) if is_undefined(term_at(formula, {n: sp.Integer(at)})))
        gaps = {*early, *whole_poles([formula], n)}
        if {COMPARED_TERMS - 1, COMPARED_TERMS - 2} <= gaps or len({at for at in gaps if at > 1}) > 2:
            raise UnsupportedError("the sequence has no value at some indices; give those as cases")
        super().__init__(problem, operand.label, n, max([-1, *gaps]) + 1, formula)

    def term(self, n: int) -> sp.Expr:
        if n < self.start:
            raise InputError(f"the sequence holds for {self.index} ≥ {self.start}, not at {n}")
        return term_at(self.closed, {self.index: sp.Integer(n)})

    def operated(self, problem: OperatorProblem) -> Result:
        raise UnsupportedError(
            f"the {problem.operation} needs a sequence of polynomials, powers, sinusoids, steps and impulses"
        )

    def _derivation(self) -> Iterator[Step]:
        return iter(())

    def _check(self) -> Iterable[Block]:
        return ()
