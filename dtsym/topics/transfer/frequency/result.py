"""H(exp(iω)), with its magnitude and phase."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from math import pi
from typing import Any

import sympy as sp

import dtsym.render as rendering
from dtsym.algebra.circle import root_counts
from dtsym.models.transfer_model import TransferModel
from dtsym.notation.nodes import Math, call, column, equals, power
from dtsym.notation.quotients import is_in_delays
from dtsym.notation.values import symbols_in
from dtsym.parsing import MatrixLike
from dtsym.result.definitions import with_decimal
from dtsym.result.formula import all_zero
from dtsym.steps import Block, Figure, Sentence, Step, say
from dtsym.topics.transfer.frequency.frequency_writing import (
    amplitude_and_delay,
    amplitude_series,
    arctangent,
    complex_number,
    linear_polar_curves,
    on_unit_circle,
    polar_curves,
    polar_labels,
    squared_modulus,
)
from dtsym.topics.transfer.frequency.group_delay import group_delay
from dtsym.topics.transfer.frequency.problem import FrequencyListProblem, FrequencyProblem, read_frequency
from dtsym.topics.transfer.frequency.steps import (
    curve_check,
    curve_steps,
    linear_phase_steps,
    value_check,
    value_steps,
)
from dtsym.topics.transfer.frequency.working import CirclePoint, FrequencyWorking
from dtsym.topics.transfer.result import TransferProperty

_PLOTTED_POINTS = 401


class FrequencyResponse(TransferProperty):
    """`expr` is H(exp(iω)). `magnitude` and `phase` are SymPy values too, with the phase in (-π, π]."""

    problem: FrequencyProblem

    def __init__(self, problem: FrequencyProblem) -> None:
        self.working = FrequencyWorking(problem)
        super().__init__(problem, call(problem.system.name, power(sp.E, sp.I * problem.omega)))
        if not self.working.is_real:
            self.writer = problem.writer(self.working.field, self.system.variable)

    @property
    def magnitude(self) -> Any:
        return self.in_user_symbols(self.writer.value(self._polar[0]))

    @property
    def phase(self) -> Any:
        return self.in_user_symbols(self.writer.value(self._polar[1]))

    @cached_property
    def _polar(self) -> tuple[Math, Math]:
        raise NotImplementedError

    def _definitions(self) -> Iterable[Block]:
        if self._is_unstable:
            return [say("Note: the system is not stable, so this does not describe a steady state.")]
        return []

    def is_answer(self, formula: Any) -> bool:
        true = self.system.plain_expr.xreplace({self.system.variable: sp.exp(sp.I * self.problem.omega)})
        square = formula * formula.xreplace({sp.I: -sp.I})
        size = self.writer.value(self._polar[0]).replace(sp.Abs, lambda inside: inside)
        return all_zero([formula - true, size**2 - square])

    def figure(self) -> Figure:
        """With complex coefficients the negative frequencies are no mirror image."""
        first = 0 if self.working.is_real else 1 - _PLOTTED_POINTS
        frequencies = tuple(pi * n / (_PLOTTED_POINTS - 1) for n in range(first, _PLOTTED_POINTS))
        return rendering.FrequencyPlot(frequencies, self.working.values_at(frequencies), self.system.name)


class FrequencyCurve(FrequencyResponse):
    """For a symbolic frequency, in cosines and sines of its multiples."""

    @cached_property
    def _polar(self) -> tuple[Math, Math]:
        return polar_curves(self.working, self.writer)

    @property
    def magnitude(self) -> Any:
        if (fir := self.working.linear_phase) is None:
            return super().magnitude
        size = self.writer.value(amplitude_series(fir, self.writer, self.problem.omega, fir.sign or 1))
        return self.in_user_symbols(size if fir.sign else sp.Abs(size))

    @property
    def group_delay(self) -> Any:
        """Minus the slope of the phase, in samples."""
        return self.in_user_symbols(self.writer.value(group_delay(self.working, self.writer)))

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        if not self.working.top or not self.problem.omega.is_Symbol:
            return super().notes
        delay = group_delay(self.working, self.writer)
        is_linear = self.problem.omega not in symbols_in(delay)
        wording = "the phase is linear, and the group delay is" if is_linear else "the group delay is"
        return *super().notes, say(f"Note: {wording} {{}}.", delay)

    def _formula(self) -> Math:
        return on_unit_circle(self.working, self.writer)

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        # The squared modulus of the denominator says in real terms when it vanishes.
        return [condition for condition in super().conditions if not condition.has(sp.I)]

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        field = self.working.field
        factors = (self.working.carried(roots.polynomial) for roots in self.system.matrix.poles.factors)
        squares = (
            squared_modulus(self.writer, self.problem.omega, factor)
            for factor in factors
            if self.working.is_real
            or not all(map(field.is_number, factor.coefficients))
            or root_counts(field, factor)[1]
        )
        return [*super()._assumed_nonzero(), *map(self.writer.value, squares)]

    def _answer(self) -> Iterable[Block]:
        fir, omega = self.working.linear_phase, self.problem.omega
        formula = self.formula if fir is None else amplitude_and_delay(fir, self.writer, omega)
        return [equals(self.label, formula), *map(equals, polar_labels(self.label), self._shown_polar)]

    @cached_property
    def _shown_polar(self) -> tuple[Math, Math]:
        fir = self.working.linear_phase
        if fir is not None:
            return linear_polar_curves(fir, self.writer, self.problem.omega)
        return self._polar[0], arctangent(self.working, self.writer) or self._polar[1]

    def _derivation(self) -> Iterator[Step]:
        if fir := self.working.linear_phase:
            return linear_phase_steps(self.working, fir, self.writer, self.label)
        return curve_steps(self.working, self.writer, self.label, self.formula)

    def _check(self) -> Iterable[Block]:
        return curve_check(self.working, self.writer, self._shown_polar[0])


class FrequencyValue(FrequencyResponse):
    """For one frequency, as a real and an imaginary part."""

    def __init__(self, problem: FrequencyProblem) -> None:
        super().__init__(problem)
        self.point = CirclePoint(
            self.working, self.working.bottom.degree * is_in_delays(self.writer, self.system.variable)
        )
        self.writer = problem.writer(self.point.field, self.system.variable)

    def _formula(self) -> Math:
        return complex_number(self.writer, self.point.real, self.point.imaginary)

    @cached_property
    def _polar(self) -> tuple[Math, Math]:
        return self.point.polar

    def _answer(self) -> Iterable[Block]:
        pairs = zip(polar_labels(self.label), self._polar, strict=True)
        return [
            equals(self.label, self.formula),
            *(with_decimal(*pair, self.writer.notation) for pair in pairs),
        ]

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return [*super()._assumed_nonzero(), self.writer.field.expr(self.point.norm)]

    def _derivation(self) -> Iterator[Step]:
        return value_steps(self.working, self.point, self.writer, self.label, self.formula)

    def _check(self) -> Iterable[Block]:
        return value_check(self.working, self.point, self.writer, self.label)


@FrequencyProblem.solved_by
def _curve_or_value(problem: FrequencyProblem) -> FrequencyResponse:
    return FrequencyCurve(problem) if problem.omega.free_symbols else FrequencyValue(problem)


@FrequencyListProblem.solved_by
class FrequencyList(TransferProperty):
    """`expr`, `magnitude` and `phase` are columns, with a row for each frequency."""

    def __init__(self, problem: FrequencyListProblem) -> None:
        super().__init__(problem, call(problem.system.name, power(sp.E, sp.I * sp.Symbol("omega"))))
        each = (FrequencyProblem.of(self.system, problem.presentation, omega=w) for w in problem.omegas)
        self.parts = list(map(_curve_or_value, each))

    @property
    def magnitude(self) -> Any:
        return sp.ImmutableMatrix([part.magnitude for part in self.parts])

    @property
    def phase(self) -> Any:
        return sp.ImmutableMatrix([part.phase for part in self.parts])

    def _formula(self) -> Math:
        return column(part.formula for part in self.parts)

    def _answer(self) -> Iterable[Block]:
        return [block for part in self.parts for block in part.answer]

    def _definitions(self) -> Iterable[Block]:
        return self.parts[0]._definitions()

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return [quantity for part in self.parts for quantity in part._assumed_nonzero()]

    def is_answer(self, formula: Any) -> bool:
        return all(part.is_answer(entry) for part, entry in zip(self.parts, formula, strict=True))

    def figure(self) -> Figure:
        return self.parts[0].figure()

    def _derivation(self) -> Iterator[Step]:
        for number, part in enumerate(self.parts):
            blocks = [block for each in part._derivation() for block in each.content]
            kept = [block for block in blocks if not number or not isinstance(block, Sentence | Step)]
            yield Step(f"Frequency {number + 1}", tuple(kept))

    def _check(self) -> Iterable[Block]:
        return dict.fromkeys(block for part in self.parts for block in part._check())


def frequency_response(system: TransferModel, omega: MatrixLike | None) -> FrequencyResponse | FrequencyList:
    problem = read_frequency(system, omega)
    return FrequencyList(problem) if isinstance(problem, FrequencyListProblem) else _curve_or_value(problem)
