"""`generating_function`."""

import re
from collections.abc import Iterable, Iterator
from functools import cached_property
from operator import mul
from typing import Any

import sympy as sp

from dtsym.errors import InputError, TimeLimitError, UnsupportedError
from dtsym.notation.nodes import Math, equals
from dtsym.parsing import Reader
from dtsym.result import FormulaResult
from dtsym.result.approximation import stem_plot
from dtsym.result.power_series import summed
from dtsym.result.proved_formula import attempted
from dtsym.steps import Block, Figure, Step, say
from dtsym.topics.equations.gf_steps import recurrence_steps
from dtsym.topics.equations.result import solve
from dtsym.topics.series.expansion import expansion_check, first_coefficients
from dtsym.topics.series.generating.problem import GeneratingProblem
from dtsym.topics.series.generating.steps import mode_steps, table_steps
from dtsym.topics.transforms.forward.problem import TransformProblem
from dtsym.topics.transforms.forward.result import ZTransform
from dtsym.topics.transforms.problem import OperandLike, Z, presentation_of, read_sequence

_PLOTTED_TERMS = 16
_NAMED_AGAIN = re.compile(r"(?<![A-Za-z])([A-Za-z])[(\[_].*(?<![A-Za-z])\1[(\[_]", re.DOTALL)


def generating_function(a: OperandLike) -> FormulaResult:
    """The sum of a(n)·x^n over n ≥ 0, as a function of x; or of t, if the sequence holds x.

    `a` is a formula, a finite list, an earlier result, or a recurrence with its first values.
    """
    if isinstance(a, str) and "=" in a and is_recurrence(a):
        a = solve(a)
    reader = Reader()
    operand = read_sequence(reader, a, "a", "a", None)
    if not operand.is_scalar:
        raise InputError("a must be a single sequence, not a matrix")
    taken = {atom.name for atom in operand.atoms} - {operand.name} | {operand.index.name}
    letter = next(each for each in ("x", "t", "s", "x_1") if each not in taken)
    return _generated(
        GeneratingProblem(operand=operand, letter=letter, presentation=presentation_of(reader, a))
    )


def is_recurrence(text: str) -> bool:
    """Whether the first sequence that it names is named again."""
    first = re.search(r"(?<![A-Za-z])[A-Za-z][(\[_]", text)
    return bool(first and _NAMED_AGAIN.match(text, first.start()))


def near_zero(value: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """With no 1/x inside, and each bracket positive at x = 0, near which the series holds."""

    def fraction(inside: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        top, bottom = sp.fraction(sp.cancel(inside))
        return (-top, -bottom) if bottom.subs(x, 0).is_negative else (top, bottom)

    if value.is_rational_function(x):
        scale, factors = sp.factor(value).as_coeff_mul()
        for factor, count in (each.as_base_exp() for each in factors):
            sign = -1 if factor.is_Add and factor.subs(x, 0).is_negative else 1
            scale *= sign**count * (sign * factor) ** count
        return scale
    if (value.is_Pow or isinstance(value, sp.log)) and value.args[0].is_rational_function(x):
        top, bottom = fraction(value.args[0])
        if bottom.subs(x, 0).is_positive:
            return top**value.exp / bottom**value.exp if value.is_Pow else sp.log(top) - sp.log(bottom)
    parts = [near_zero(part, x) for part in value.args]
    if value.is_Mul:  # (1 - 2x) for -(2x - 1)
        parts = list(sp.Mul.make_args(sp.Mul(*parts)))
        signs = [
            -1 if each.is_Add and each.is_polynomial(x) and each.subs(x, 0).is_negative else 1
            for each in parts
        ]
        return sp.Mul(*signs, *map(mul, signs, parts))
    return value.func(*parts)


@GeneratingProblem.solved_by
def _generated(problem: GeneratingProblem) -> FormulaResult:
    try:
        return GeneratingFunction(problem)
    except TimeLimitError:
        raise
    except UnsupportedError:
        from dtsym.topics.series.generating.summed_result import SummedFunction

        if (found := attempted(lambda: SummedFunction(problem))) is None:
            raise
        return found


class GeneratingFunction(FormulaResult):
    """The z-transform, with 1/x for z."""

    problem: GeneratingProblem

    def __init__(self, problem: GeneratingProblem) -> None:
        self.transform = ZTransform(
            TransformProblem(operand=problem.operand, presentation=problem.presentation)
        )
        self.entry = self.transform.working.rows[0][0]
        if self.transform.roc is None and self.entry.others:
            raise InputError("a must be a known sequence, or a recurrence with its first values")
        super().__init__(problem, self.transform.writer, problem.label)

    def _formula(self) -> Math:
        if not self.entry.others:
            return summed(self.writer, self.entry.summed, self.problem.x)
        return near_zero(self.transform.plain_expr.xreplace({Z: 1 / self.problem.x}), self.problem.x)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return () if self.problem.recurrence else self.transform._assumed_nonzero()

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        start = equals(self.problem.operand.index, 0)
        cut = [say("Note: the terms before {} are left out.", start)] if self.transform.working.is_cut else []
        return *super().notes, *cut

    def figure(self) -> Figure:
        """Of the coefficients."""
        operand, entry = self.problem.operand, self.entry
        if self.problem.parameters():
            raise InputError("a plot needs a number for every parameter")
        terms = {
            n: self.problem.term(n) if entry.others else self.writer.field.expr(entry.summed.at(n))
            for n in range(_PLOTTED_TERMS)
        }
        return stem_plot([(operand.label, terms)], operand.index)

    def is_answer(self, formula: Any) -> bool:
        return self.transform.is_answer(formula.xreplace({self.problem.x: 1 / Z}))

    def _derivation(self) -> Iterator[Step]:
        problem = self.problem
        if problem.recurrence:
            return recurrence_steps(problem.recurrence.working, self.label, problem.x)
        if self.entry.others:
            return table_steps(problem, self.transform.formula, self.formula)
        return mode_steps(problem, self.writer, self.entry.summed, self.formula)

    def _check(self) -> Iterable[Block]:
        operand, writer, x = self.problem.operand, self.writer, self.problem.x
        if not self.entry.others:
            return expansion_check(writer, self.label, self.entry.summed, x, operand.name)
        return first_coefficients(self.plain_expr, self.label, x, operand.name, self.problem.term)
