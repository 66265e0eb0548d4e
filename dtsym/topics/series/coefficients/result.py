"""`coefficients`."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.rational_expression import NotRationalError
from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.nodes import Math, equals, over, power
from dtsym.result import Result
from dtsym.result.power_series import coefficient_reading
from dtsym.result.proved_formula import attempted
from dtsym.steps import Block, Step, say, step
from dtsym.topics.series.coefficients.problem import CoefficientProblem, read_coefficient_problem
from dtsym.topics.series.expansion import expansion_check, first_coefficients
from dtsym.topics.transforms.inverse.result import InverseTransform
from dtsym.topics.transforms.inverse.series_result import SeriesInverse
from dtsym.topics.transforms.problem import OperandLike, Z


def coefficients(G: OperandLike) -> Any:
    """The coefficient of x^n in the power series of `G`. If it holds no x, its variable is z, t or s."""
    return _expanded(read_coefficient_problem(G))


@CoefficientProblem.solved_by
def _expanded(problem: CoefficientProblem) -> Result:
    result: RationalCoefficients | TableCoefficients
    try:
        result = RationalCoefficients(problem)
    except NotRationalError as refusal:
        try:
            result = TableCoefficients(problem, refusal)
        except UnsupportedError:
            from dtsym.topics.series.coefficients.recurrence_result import found_coefficients

            if found := attempted(lambda: found_coefficients(problem)):
                return found
            raise UnsupportedError(
                "no formula was found for the coefficients: G is not a sum of series from the table, "
                f"and no recurrence with a closed form was found for a power series in {problem.x}"
            ) from None
    if result.start is None:
        raise InputError(f"G has no power series, since it is infinite at {problem.x} = 0")
    return result


class RationalCoefficients(InverseTransform):
    problem: CoefficientProblem

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return super(InverseTransform, self).notes

    def _derivation(self) -> Iterator[Step]:
        problem, x = self.problem, self.problem.x
        yield from coefficient_reading(self.writer, self.entries[0], problem.function_label, x)
        coefficient = say("The coefficient of {} is", power(x, self.index))
        yield step("Read off the coefficient", coefficient, equals(self.label, self.formula))

    def _check(self) -> list[Block]:
        problem = self.problem
        return expansion_check(
            self.writer, problem.function_label, self.entries[0], problem.x, problem.operand.name
        )


class TableCoefficients(SeriesInverse):
    problem: CoefficientProblem
    is_scalar = True

    def entry_labels(self) -> list[Math]:
        return [self.label]

    def limit(self) -> Result:
        from dtsym.result.limit_result import FormulaLimit

        return FormulaLimit(self, sp.ImmutableMatrix([self.plain_expr]))

    def _derivation(self) -> Iterator[Step]:
        problem = self.problem
        yield step(
            "As a z-transform",
            say(
                "With {} in place of {}, the series is the z-transform of its coefficients.",
                over(1, Z),
                problem.x,
            ),
            equals(problem.operand.label, problem.operand.value),
        )
        yield from super()._derivation()

    def _check(self) -> Iterator[Block]:
        problem = self.problem
        yield from first_coefficients(
            problem.function, problem.function_label, problem.x, problem.operand.name, self.working.term
        )
