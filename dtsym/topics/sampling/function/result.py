"""The discrete equivalent of a function of s."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.roots import Roots
from dtsym.errors import UnsupportedError
from dtsym.models.system_model import SystemModel, Z
from dtsym.models.transfer_model import Stated, TransferModel
from dtsym.notation.nodes import Math, call, over
from dtsym.notation.quotients import is_in_delays
from dtsym.result.formula import all_zero
from dtsym.steps import Block, Step
from dtsym.topics.continuous.waveforms import s
from dtsym.topics.sampling.function.problem import FunctionDiscretisation
from dtsym.topics.sampling.function.working import Equivalent, Invariant, Matched, equivalent_of
from dtsym.topics.sampling.period import period_conditions
from dtsym.topics.sampling.problem import WEIGHTS
from dtsym.topics.sampling.pulse_result import PulseTransferFunction
from dtsym.topics.sampling.working import NEEDS_NUMBERS, are_close
from dtsym.topics.transfer.filter_notes import filter_notes, region_in_words


class DiscreteFunction(PulseTransferFunction):
    problem: FunctionDiscretisation

    def __init__(self, equivalent: Equivalent) -> None:
        problem = equivalent.problem
        self.equivalent = equivalent
        has_zeros = isinstance(equivalent, Matched) and 0 < equivalent.above.degree <= 2
        self.layout = (
            "zero-pole" if has_zeros and problem.presentation.notation.rounded_forms else problem.layout
        )
        super().__init__(problem, self.equivalent.matrix, problem.T, name=problem.discrete_name)

    def readings(self) -> tuple[Block, ...]:
        return self.problem.readings()

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        is_wanted = self.problem.states_region or is_in_delays(self.writer, Z)
        return *super().notes, *(filter_notes(self) if is_wanted else ())

    @cached_property
    def expr(self) -> Any:
        equivalent = self.equivalent
        exact = equivalent.over_roots() * equivalent.lag if equivalent.bounded else self.plain_expr
        return self.in_user_symbols(exact)

    def stated(self, by_columns: bool = False) -> list[Stated]:
        """A plant that was given as matrices keeps its hidden modes in a realisation."""
        if self.problem.source is None:
            return super().stated(by_columns)
        return [Stated([self.matrix.entries[0].top_over(self.matrix.modes)], self.matrix.modes.polynomial)]

    def largest_block(self, roots: Roots) -> tuple[int, sp.Expr]:
        """Poles that sampling merges keep their own Jordan blocks."""
        if roots not in self.matrix.hidden.factors:
            return super().largest_block(roots)
        return max(factor.factors.get(roots, 0) for factor in self.equivalent.factors), sp.S.One

    def is_answer(self, formula: Any) -> bool:
        equivalent, problem = self.equivalent, self.problem
        if equivalent.bounded:
            return are_close(_at_points(formula), _at_points(self.plain_expr))
        if isinstance(equivalent, Invariant):
            return equivalent.is_matched_by(formula * Z**equivalent.periods)
        if isinstance(equivalent, Matched):
            top, bottom = (
                self.writer.factors(each.factors, Z) for each in (equivalent.above, equivalent.below)
            )
            function = equivalent.field.expr(equivalent.gain) * self.writer.value(over(top, bottom))
        else:
            weight = WEIGHTS[problem.method]
            function = problem.function.xreplace(
                {s: (Z - 1) / (problem.rule_period * (weight * Z + 1 - weight))}
            )
        return all_zero([formula - function * equivalent.lag])

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return period_conditions(self.problem.T, self.plain_expr)

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.sampling.function.steps import function_steps

        return function_steps(self.equivalent, self.writer)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.sampling.function.gain_check_steps import gain_check

        return gain_check(self.equivalent, self.writer)


class SumOverPoles(TransferModel):
    """H(z) for poles with neither formulas nor numbers. It can be read, and analysed once it has numbers."""

    problem: FunctionDiscretisation
    is_only_written = True

    def __init__(self, equivalent: Equivalent) -> None:
        problem, self.equivalent, self.variable = equivalent.problem, equivalent, Z
        self.name = problem.discrete_name
        SystemModel.__init__(self, problem, problem.writer(Field(), Z), call(self.name, Z), problem.T)

    def __getattr__(self, name: str) -> Any:
        if name in ("matrix", "letters", "_stated"):
            raise UnsupportedError(NEEDS_NUMBERS)
        raise AttributeError(name)

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        region = [region_in_words("Note: the system is", "outside its largest")] * self.problem.states_region
        return (*super(TransferModel, self).notes, *self._period_lines(), *self.problem.readings(), *region)

    def is_answer(self, formula: Any) -> bool:
        """Numbers for the parameters give an equivalent that is found by another route."""
        values = {p: sp.Rational(7 + n, 23) for n, p in enumerate(sorted(self.problem.parameters(), key=str))}
        special = self.problem.with_values(values).solve()
        return are_close(_at_points(formula.xreplace(values)), _at_points(special.plain_expr))

    def _formula(self) -> Math:
        return self.equivalent.over_roots() * self.equivalent.lag

    def _value(self) -> Any:
        return self.formula

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.sampling.function.steps import function_steps

        return function_steps(self.equivalent, self.writer)


def _at_points(function: sp.Expr) -> list[sp.Expr]:
    return [function.xreplace({Z: sp.Rational(n, 7) + sp.I}) for n in (-9, 4, 17)]


@FunctionDiscretisation.solved_by
def discrete_function(problem: FunctionDiscretisation) -> TransferModel:
    equivalent = equivalent_of(problem)
    return (SumOverPoles if equivalent.is_only_written else DiscreteFunction)(equivalent)
