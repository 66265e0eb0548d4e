"""A sequence whose generating function is wanted."""

from dataclasses import dataclass

import sympy as sp

from dtsym.notation.nodes import Math
from dtsym.result.power_series import function_label
from dtsym.steps import Block, Step
from dtsym.symbolic.substitution import term_at
from dtsym.topics.equations.gf_steps import has_series_steps
from dtsym.topics.equations.result import EquationSolution
from dtsym.topics.transforms.problem import OperandProblem, SequenceOperand


@dataclass(frozen=True, kw_only=True)
class GeneratingProblem(OperandProblem):
    operand: SequenceOperand
    letter: str  # the variable, which is x unless the sequence holds that

    @property
    def x(self) -> sp.Symbol:
        return sp.Symbol(self.letter)

    @property
    def label(self) -> Math:
        return function_label(self.operand.name, self.x)

    @property
    def recurrence(self) -> EquationSolution | None:
        """The solution that the sequence is, if the function can be found from its equation."""
        earlier = self.operand.earlier
        return earlier if type(earlier) is EquationSolution and has_series_steps(earlier.working) else None

    def term(self, n: int) -> sp.Expr:
        return term_at(self.operand.formulas[0][0], {self.operand.index: sp.Integer(n)})

    def statement(self) -> tuple[Block, ...]:
        return self.operand.posed("find the generating function of")

    def earlier_steps(self) -> tuple[Step, ...]:
        return () if self.recurrence else super().earlier_steps()

    def variables(self) -> set[sp.Symbol]:
        return {*super().variables(), self.x}
