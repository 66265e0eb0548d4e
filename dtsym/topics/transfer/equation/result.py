"""The difference equation of a system."""

from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.models.system_model import SystemResult
from dtsym.notation.nodes import Math, Sample
from dtsym.steps import Block, Step
from dtsym.topics.transfer.equation.problem import EquationOf
from dtsym.topics.transfer.equation.steps import cross_multiplying_steps
from dtsym.topics.transfer.equation.working import DifferenceEquationWorking
from dtsym.topics.transfer.equation_writing import equation_of


@EquationOf.solved_by
class DifferenceEquation(SystemResult):
    """`expr` is a SymPy equation in advances, or a tuple of them for several outputs, as `solve` takes."""

    problem: EquationOf

    def __init__(self, problem: EquationOf) -> None:
        self.working = working = DifferenceEquationWorking(problem.system, problem.presentation.notation)
        self.transfer, self.index = working.transfer, working.index
        self.outputs, self.inputs = working.outputs, working.inputs
        super().__init__(problem, self.transfer.writer, Sample(self.outputs[0], self.index))

    def _lines(self, delays: Iterable[int]) -> list[Any]:
        rows = zip(self.working.rows, self.outputs, delays, strict=True)
        return [equation_of(self.writer, row, y, self.inputs, self.index - delay) for row, y, delay in rows]

    def _answer(self) -> list[Math]:
        return self._lines(self.working.delays)

    def _value(self) -> Any:
        lines = self._lines([0] * len(self.outputs))
        equations = [sp.Eq(*map(self.writer.value, line.sides), evaluate=False) for line in lines]
        return equations[0] if len(equations) == 1 else sp.Tuple(*equations)

    def is_answer(self, formula: Any) -> bool:
        """With z^m for each shift by m, the coefficients must give the transfer function back."""
        z, entries = self.transfer.variable, []
        for equation in [formula] if len(self.outputs) == 1 else formula:
            terms = equation.atoms(AppliedUndef)
            bottom = equation.lhs.xreplace({term: z ** (term.args[0] - self.index) for term in terms})
            for name in self.inputs:
                powers = {t: z ** (t.args[0] - self.index) if t.name == name else sp.S.Zero for t in terms}
                entries.append(equation.rhs.xreplace(powers) / bottom)
        return self.transfer.equals_formula(entries)

    def _derivation(self) -> Iterator[Step]:
        return cross_multiplying_steps(self.working, self.writer)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.transfer.point_checks import equation_check

        working = self.working
        return equation_check(self.transfer, self.writer, working.rows[0], self.index, working.delays[0])
