"""A constant-coefficient problem as operators over a field, and the indices from which it holds."""

from collections.abc import Iterator
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from operator import add
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.signal import Signal
from dtsym.errors import InputError, NoClosedFormError, UnsupportedError
from dtsym.limits import require_within
from dtsym.topics.equations.linear_forms import STEP_INSTEAD, LinearForm, condition_form, linear_form
from dtsym.topics.equations.problem import EquationProblem

Operator = dict[int, Element]

_FURTHEST_START = 8  # Beyond it, time is counted from the start: 1.05^(k - 2020).


class VariableCoefficientError(UnsupportedError):
    """A coefficient depends on the index."""


@dataclass(frozen=True)
class EquationRow:
    """Σ operators[i](Z) yᵢ(k) = forcing(k) + unspecified(k), for k ≥ `first`."""

    operators: list[Operator]
    forcing: Sequence
    unspecified: sp.Expr
    first: int


@dataclass(frozen=True)
class Condition:
    """Σ coefficient · y_unknown(time) = value, over `terms` of (coefficient, unknown, time)."""

    terms: list[tuple[Element, int, sp.Expr]]
    value: Element


class Layout:
    """What can be settled before there is a field. Its times are indices less `origin`."""

    def __init__(self, problem: EquationProblem) -> None:
        self.problem, k = problem, problem.index
        self.condition_forms = [condition_form(*each, problem.unknowns) for each in problem.conditions]
        given = [term.args[0] for form in self.condition_forms for term in form.coefficients]
        self.forms = [linear_form(*each, problem.unknowns) for each in problem.equations]
        shifts = [form.shifts(k) for form in self.forms]
        lowest, highest = problem.lowest_shifts or [s[0] for s in shifts], [s[-1] for s in shifts]
        stated = 0 if problem.stated_start is None else problem.stated_start + min(0, *lowest)
        # Values at k₀, k₀ + 1, … for a symbol k₀ start the range there.
        anchors = {time.as_coeff_Add()[1] for time in given}
        anchor = anchors.pop() if len(anchors) == 1 else sp.S.Zero
        offsets = [time - anchor for time in given]
        first_index = min((int(offset) for offset in offsets if offset.is_Integer), default=stated)
        firsts = []
        for low, high in zip(lowest, highest, strict=True):
            first = first_index - low
            if low > 0 and anchor == 0 and (first_index >= 0 or len(given) > high - low):
                first = max(first, min(first_index, 0))
            if problem.stated_start is not None and anchor == 0:
                first = max(first_index - low, problem.stated_start)
            require_within("order", high + first - first_index, "the order of the equation")
            firsts.append(first)
        latest = max(map(add, firsts, highest))
        shown = first_index
        if problem.rest_end is not None:
            shown = max(first_index, min(0, problem.rest_end))
        elif first_index < 0 <= latest and given and all(t.is_Integer and t < latest for t in given):
            shown = 0
        far = first_index if abs(first_index) > _FURTHEST_START and shown else 0
        self.origin: sp.Expr = anchor + far
        self.start = first_index - far
        self.shown_from = shown - far  # Past values are given, so the answer does not repeat them.
        self.firsts = [first - far for first in firsts]
        self.forcings, self.unspecified = [], []
        for form, first in zip(self.forms, self.firsts, strict=True):
            known, unspecified = self._split_right(form)
            self.forcings.append(self._signal(known, first))
            self.unspecified.append(unspecified)

    def _signal(self, known: sp.Expr, first: int) -> Signal:
        try:
            return Signal(self._in_time(known), self.problem.index, first)
        except NoClosedFormError as refusal:
            raise NoClosedFormError(f"{refusal}; {STEP_INSTEAD}") from None

    def _in_time(self, expression: sp.Expr) -> sp.Expr:
        k = self.problem.index
        return expression.xreplace({k: k + self.origin}) if self.origin else expression

    def _split_right(self, form: LinearForm) -> tuple[sp.Expr, sp.Expr]:
        """The right side with the inputs put in, and its terms in inputs that have no definition."""
        k = self.problem.index
        if varying := [c for c in form.coefficients.values() if c.has(k)]:
            raise VariableCoefficientError(
                f"the coefficient {self.problem.shown(varying[0])} depends on {k}; only first-order "
                "equations may have such coefficients, and TimeVaryingStateSpace takes systems"
            )
        right = self.problem.forcing(form.right)
        names = {term.name for term in right.atoms(AppliedUndef) if term.has(k)}
        if not names:
            return right, sp.S.Zero
        split = linear_form(right, sp.S.Zero, names)
        return -split.right, split.left

    @property
    def constants(self) -> list[object]:
        forms = [*self.forms, *self.condition_forms]
        values = [form.right for form in self.condition_forms]
        return [*(form.coefficients.values() for form in forms), values, self.forcings]


class OperatorSystem:
    def __init__(self, layout: Layout, field: Field) -> None:
        self.layout, self.field, self.start = layout, field, layout.start
        k, unknowns = layout.problem.index, layout.problem.unknowns
        self.rows = []
        for form, forcing, rest, first in zip(
            layout.forms, layout.forcings, layout.unspecified, layout.firsts, strict=True
        ):
            operators = [{s: field(c) for s, c in form.operator(name, k).items()} for name in unknowns]
            nonzero = [{s: c for s, c in operator.items() if c} for operator in operators]
            if not any(nonzero):
                raise InputError(
                    f"an equation does not involve {' or '.join(unknowns)}, once its terms cancel"
                )
            self.rows.append(EquationRow(nonzero, forcing.sequence(field).seen_from(first), rest, first))
        self.conditions = [
            Condition(
                [
                    (field(c), unknowns.index(t.name), t.args[0] - layout.origin)
                    for t, c in form.coefficients.items()
                ],
                field(form.right),
            )
            for form in layout.condition_forms
        ]

    def _with_row(self, **changes: Any) -> "OperatorSystem":
        other = copy(self)
        vars(other).pop("determinant_and_adjugate", None)
        other.rows = [replace(self.rows[0], **changes)]
        return other

    def moved(self, places: int) -> "OperatorSystem":
        """One equation, with k - `places` for its index k."""
        row, k = self.rows[0], self.layout.problem.index
        return self._with_row(
            operators=[{shift - places: c for shift, c in row.operators[0].items()}],
            forcing=row.forcing.shifted(-places),
            unspecified=row.unspecified.xreplace({k: k - places}),
            first=row.first + places,
        )

    def scaled(self, factor: Element) -> "OperatorSystem":
        """One equation with no unspecified input, multiplied through."""
        operator = {shift: c * factor for shift, c in self.rows[0].operators[0].items()}
        return self._with_row(operators=[operator], forcing=self.rows[0].forcing.scaled(factor))

    def restarted(self, start: int, values: list[Element]) -> "OperatorSystem":
        """One equation, as it goes on from these values at `start`, `start` + 1, …."""
        first, one = start - min(self.rows[0].operators[0]), self.field.one
        later = self._with_row(forcing=self.rows[0].forcing.seen_from(first), first=first)
        later.start = start
        later.conditions = [Condition([(one, 0, sp.Integer(n))], v) for n, v in enumerate(values, start)]
        return later

    def polynomial(self, row: EquationRow, unknown: int) -> Polynomial:
        """The operator as a polynomial in Z, once the equation is shifted to hold from `start`."""
        by_power = {shift + row.first - self.start: c for shift, c in row.operators[unknown].items()}
        powers = range(max(by_power, default=-1), -1, -1)
        return self.field.polynomial(by_power.get(power, self.field.zero) for power in powers)

    @cached_property
    def determinant_and_adjugate(self) -> tuple[Polynomial, list[list[Polynomial]]]:
        """Of the matrix of operators, by Faddeev and LeVerrier's method, which divides only by integers."""
        field, size = self.field, len(self.rows)
        matrix = [[self.polynomial(row, unknown) for unknown in range(size)] for row in self.rows]
        zero, one = field.polynomial([]), field.polynomial([field.one])
        if size == 1:
            return matrix[0][0], [[one]]
        product, trace = [[zero] * size for _ in range(size)], one
        for order in range(1, size + 1):
            adjugate = [
                [(trace if i == j else zero) - product[i][j] for j in range(size)] for i in range(size)
            ]
            product = [
                [
                    sum((a * b for a, b in zip(row, column, strict=True) if a and b), zero)
                    for column in zip(*adjugate, strict=True)
                ]
                for row in matrix
            ]
            trace = sum((product[i][i] for i in range(size)), zero).scaled(field.domain(1, order))
        if not trace:
            raise InputError("the equations are not independent, so they do not determine the unknowns")
        return trace, adjugate

    def residuals(self, sequences: list[Sequence], forced: bool = True) -> list[Sequence]:
        """Left side less right side of each equation, shifted so that it should vanish from `start` on."""
        residuals = []
        for row in self.rows:
            left = Sequence.sum(self.field, map(Sequence.operated_on, sequences, row.operators))
            residuals.append((left - row.forcing if forced else left).shifted(row.first - self.start))
        return residuals

    def is_solved_by(self, sequences: list[Sequence], forced: bool = True) -> bool:
        """Whether the equations hold, whatever the conditions say."""
        return all(residual.is_zero(self.start) for residual in self.residuals(sequences, forced))

    @property
    def symbolic_times(self) -> set[sp.Expr]:
        """Those of the conditions' indices that are not numbers, such as the N of p(N) = 1."""
        return {time for each in self.conditions for _, _, time in each.terms if not time.is_Integer}

    def misses_a_condition(self, sequences: list[Sequence]) -> bool:
        """For conditions with no symbolic times."""
        for condition in self.conditions:
            terms = (c * sequences[unknown].at(int(time)) for c, unknown, time in condition.terms)
            if self.field.is_surely_nonzero(sum(terms, self.field.zero) - condition.value):
                return True
        return False

    def iterated(self, solution: list[Sequence], forced: bool = True) -> Iterator[list[Element]]:
        """Step the equations on from the first values of `solution`, if they are explicit."""
        field, size = self.field, len(self.rows)
        matrix = [[self.polynomial(row, unknown) for unknown in range(size)] for row in self.rows]
        orders = [max(row[unknown].degree for row in matrix) for unknown in range(size)]
        if sum(orders) != self.determinant_and_adjugate[0].degree:
            return
        inverse = field.matrix_of(
            [[p[order] for p, order in zip(row, orders, strict=True)] for row in matrix]
        ).inv()
        values = [
            [entry.at(self.start + n) for n in range(order)]
            for entry, order in zip(solution, orders, strict=True)
        ]
        for n in count():
            rights = []
            for row, operators in zip(self.rows, matrix, strict=True):
                known = (
                    p[s] * v[n + s]
                    for p, v, order in zip(operators, values, orders, strict=True)
                    for s in range(order)
                )
                rights.append(
                    [(row.forcing.at(row.first + n) if forced else field.zero) - sum(known, field.zero)]
                )
            for history, latest in zip(
                values, inverse.matmul(field.matrix_of(rights)).to_list_flat(), strict=True
            ):
                history.append(latest)
            yield [history[n] for history in values]
