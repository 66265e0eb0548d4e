"""H(z), for one input and output or for several."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp

from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.rational import Rational, common_denominator
from dtsym.algebra.roots import Roots
from dtsym.errors import InputError, UnsupportedError
from dtsym.models.system_model import Period, SystemModel, Z, as_note
from dtsym.models.transfer_matrix import Ratios, TransferMatrix
from dtsym.notation.nodes import Math, call, entry_or_grid, equals
from dtsym.notation.quotients import (
    delay_factors,
    in_positive_powers,
    is_in_delays,
    usual_forms,
    written_fraction,
)
from dtsym.notation.writer import Writer
from dtsym.render import formula_text
from dtsym.result import FormulaResult, Problem, Result
from dtsym.result.formula import all_zero
from dtsym.result.root_steps import root_remarks, roots_sentence
from dtsym.steps import Block, Step, routine, say, step


class Stated(NamedTuple):
    """Numerators over one denominator, for one output, with the scale and the common factors as given."""

    tops: list[Polynomial]
    bottom: Polynomial


@dataclass(frozen=True)
class SignalNames:
    """What the signals and the index are called. None leaves the choice open."""

    output: str = "y"
    inputs: tuple[str, ...] | None = None
    index: str | None = None


class TransferModel(SystemModel, FormulaResult):
    """`expr` is in lowest terms, and `matrix` remembers the modes that cancelled."""

    has_input = True

    def __init__(
        self,
        problem: Problem,
        matrix: TransferMatrix,
        dt: Period = True,
        *,
        variable: sp.Symbol = Z,
        name: str = "H",
        stated: Stated | None = None,
        letters: SignalNames | None = None,
    ) -> None:
        super().__init__(problem, problem.writer(matrix.field, variable), call(name, variable), dt)
        self.matrix, self.variable, self.name = matrix, variable, name
        self.letters = letters or SignalNames()
        self._stated = stated
        if problem.presentation.inexact:
            matrix.require_distinct_roots()

    @property
    def is_as_stated(self) -> bool:
        """Whether it is one fraction, from which nothing has cancelled."""
        return self._stated is not None and self.matrix.is_single and not self.matrix.hidden.degree

    def lowest(self, entries: list[Rational]) -> Stated:
        bottom = common_denominator(self.matrix.field, entries)
        return Stated([entry.top_over(bottom) for entry in entries], bottom.polynomial)

    def stated(self, by_columns: bool = False) -> list[Stated]:
        """Each row, or column, over one denominator: as it was given, or else the least."""
        if self._stated is not None and (self.matrix.is_single or not by_columns):
            return [self._stated]
        rows = self.matrix.rows
        return [self.lowest(list(line)) for line in (zip(*rows, strict=True) if by_columns else rows)]

    def require_causal(self, purpose: str) -> None:
        if not self.matrix.is_proper:
            raise InputError(
                f"{self.name}({self.variable}) has a numerator of higher degree than its denominator, "
                f"so the system is not causal and has no {purpose}"
            )

    def largest_block(self, roots: Roots) -> tuple[int, sp.Expr]:
        """The longest Jordan chain of a mode, and what must not vanish for it to be so long."""
        matrix = self.matrix
        order, count = matrix.denominator.factors.get(roots, 0), matrix.modes.factors[roots]
        if self._stated is not None or count == 1:
            return count, sp.S.One
        if order > 1 or roots not in matrix.hidden.factors:
            return order, next(matrix.cancellations([roots]))
        raise UnsupportedError(
            "a repeated mode on the unit circle cancelled from this transfer function, so stability depends "
            "on how the system is built; give it as a StateSpace, or use TransferFunction(H.expr) for H alone"
        )

    def equals_formula(self, entries: Iterable[sp.Expr]) -> bool:
        return has_entries(self.plain_expr, entries)

    def description(self) -> tuple[Block, ...]:
        if not self.matrix.hidden.degree:
            return self.answer
        if self._stated is not None and self.matrix.is_single:
            return (equals(self.label, self.given_form()),)
        return *self.answer, say("from which the factor {} has cancelled", self._cancelled_factor())

    def _cancelled_factor(self) -> Math:
        hidden, z = self.matrix.hidden.factors, self.variable
        is_delayed = is_in_delays(self.writer, z) and not any(roots.is_zero for roots in hidden)
        return delay_factors(self.writer, hidden, z) if is_delayed else self.writer.factors(hidden, z)

    def given_form(self) -> Math:
        """Before anything cancels."""
        assert self._stated is not None
        return written_fraction(self.writer, self._stated.tops[0], self._stated.bottom, self.variable)

    def _formula(self) -> Math:
        if self.is_as_stated:
            return self.given_form()
        return usual_matrix(self.writer, self.matrix.rows, self.variable)

    def _value(self) -> Any:
        return value_in_z(self, self.variable)

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        hidden = self.matrix.hidden.factors
        remarks = [as_note(roots_sentence(self.writer, hidden, "hidden mode"))] if hidden else []
        remarks += (as_note(each) for each in root_remarks(self.writer, hidden, polar=False))
        return (*super().notes, *remarks, *self._period_lines(), *self.readings())

    def cancelling_step(self) -> Step | None:
        """Takes the function over all its modes to its lowest terms."""
        if not self.matrix.hidden.degree or not self.matrix.is_single:
            return None
        common = self._cancelled_factor()
        return step(
            "Cancellation",
            say("The numerator and the denominator share the factor {}.", common),
            routine(say("Its roots are still modes of the system, but they are hidden from {}.", self.label)),
            equals(self.label, self.formula),
        )

    def _derivation(self) -> Iterable[Step]:
        return filter(None, [self.cancelling_step()])


def has_entries(formula: Any, entries: Iterable[sp.Expr]) -> bool:
    """Whether a formula, or a matrix of them, is identically these."""
    own, wanted = list(formula) if formula.is_Matrix else [formula], list(entries)
    return len(own) == len(wanted) and all_zero(a - b for a, b in zip(own, wanted, strict=True))


def value_in_z(result: Result, variable: sp.Symbol) -> Any:
    """`expr` is in positive powers, whichever the page is written in."""
    if not is_in_delays(result.writer, variable):
        return result.writer.value(result.formula)
    twin = copy(result)
    twin.writer = in_positive_powers(result.writer)
    return twin.writer.value(twin._formula())


def usual_matrix(writer: Writer, rows: Ratios, variable: Math) -> Math:
    """Each entry in the shortest of its usual forms."""

    def length(form: Math) -> int:
        return len(formula_text(form, writer.notation))

    def shortest(forms: list[Math]) -> Math:
        return min(forms, key=length) if len(forms) > 1 else forms[0]

    return entry_or_grid([shortest(usual_forms(writer, entry, variable)) for entry in row] for row in rows)
