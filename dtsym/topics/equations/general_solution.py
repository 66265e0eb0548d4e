"""The general solution by undetermined coefficients, and the constants that the given values fix."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.rational import Rational
from dtsym.algebra.row_reduction import row_reduced
from dtsym.algebra.sequence import Mode, Sequence, particular_mode
from dtsym.algebra.transform import filtered
from dtsym.errors import InputError
from dtsym.notation.arrangement import arranged
from dtsym.notation.writer import Writer
from dtsym.topics.equations.operator_system import Condition, Operator, OperatorSystem

ValueAt = Callable[[Sequence, sp.Expr], Element]


@dataclass(frozen=True)
class Fit:
    """The homogeneous part that meets the conditions, and the solutions that could still be added to it."""

    homogeneous: list[Sequence]
    free: list[list[Sequence]]
    divisor: Element  # The fit is unique, up to `free`, wherever this is not zero.


class General:
    """Eliminating the other unknowns leaves each with det(Z) y = adj(Z) f: one scalar equation."""

    def __init__(self, system: OperatorSystem, writer: Writer) -> None:
        self.system, self.writer, self.field = system, writer, system.field
        self.characteristic, adjugate = system.determinant_and_adjugate
        self.poles = Poles.of(self.field, self.characteristic)
        if len(system.rows) == 1:
            row = system.rows[0]
            self.operator, self.first, forcings = row.operators[0], row.first, [row.forcing]
        else:
            self.operator, self.first = _as_operator(self.characteristic), system.start
            shifted = [row.forcing.shifted(row.first - system.start) for row in system.rows]
            forcings = [
                Sequence.sum(self.field, map(Sequence.operated_on, shifted, map(_as_operator, row)))
                for row in adjugate
            ]
            if writer.notation.equations == "delays":
                lag = self.characteristic.degree
                self.operator, self.first = {s - lag: c for s, c in self.operator.items()}, self.first + lag
                forcings = [forcing.shifted(-lag) for forcing in forcings]
        self.forcings = [arranged(forcing, self.first) for forcing in forcings]
        self.particular = [self.particular_solution(forcing) for forcing in self.forcings]

    @cached_property
    def inverse(self) -> Rational:
        """1/operator(z)."""
        nonzero = Poles(
            self.field, {roots: n for roots, n in self.poles.factors.items() if not roots.is_zero}
        )
        return Rational(
            self.field.polynomial([self.field.one / self.characteristic.leading]), nonzero, min(self.operator)
        )

    def particular_solution(self, forcing: Sequence) -> Sequence:
        """Lasting modes by their trial forms. What starts later, or is an impulse, is answered from rest."""
        lasting = [particular_mode(self.operator, mode) for mode in forcing.modes if mode.onset is None]
        later = [Sequence(self.field, [mode]) for mode in forcing.modes if mode.onset is not None]
        later += [Sequence(self.field, (), [impulse]) for impulse in forcing.impulses.items()]
        return Sequence.sum(self.field, [Sequence(self.field, lasting), *map(self._from_rest, later)])

    def _from_rest(self, term: Sequence) -> Sequence:
        """With backward shifts the formula is zero at some earlier indices too; it starts with its cause."""
        return filtered(term, self.inverse).switched_on(term.breaks[0] + min(0, max(self.operator)))

    @cached_property
    def impulse_response(self) -> Sequence:
        return self._from_rest(Sequence(self.field, (), [(0, self.field.one)]))

    @cached_property
    def basis(self) -> list[Sequence]:
        """A basis, over the field, of the solutions of det(Z) y = 0."""
        field, basis = self.field, []
        for roots in self.writer.ordered(self.poles.factors):
            for degree in range(self.poles.factors[roots]):
                if roots.is_zero:
                    basis.append(Sequence(field, (), [(self.system.start + degree, field.one)]))
                    continue
                for power in range(roots.degree):
                    amplitude = Polynomial([roots.power(power)], roots.domain).raised(degree)
                    basis.append(Sequence(field, [Mode(roots, amplitude)]))
        return basis

    def leading_values(self, conditions: list[Condition]) -> list[Element] | None:
        """The given values in order, if they are just the first ones of a scalar equation."""
        start, given = self.system.start, {}
        for condition in conditions:
            if len(condition.terms) == 1:
                coefficient, _, time = condition.terms[0]
                given[time] = (
                    condition.value if coefficient == self.field.one else condition.value / coefficient
                )
        times = range(start, start + self.poles.degree)
        is_complete = (
            len(self.particular) == 1 and len(conditions) == len(times) and all(t in given for t in times)
        )
        return [given[time] for time in times] if is_complete else None

    def fit(self, value_at: ValueAt, forced: bool = True) -> Fit:
        """With `forced` off, the fit for the same initial values and no forcing."""
        field, system, count = self.field, self.system, len(self.particular)
        particular = self.particular if forced else [Sequence(field)] * count
        if (values := self.leading_values(system.conditions)) is not None:
            rest = [value - particular[0].at(time) for time, value in enumerate(values, system.start)]
            return Fit([self.poles.fitted(rest, system.start)], [], field.one)
        nothing = [Sequence(field)] * count
        if count == 1 and not system.conditions:
            return Fit(nothing, [[each] for each in self.basis], field.one)
        candidates = [[*nothing[:at], b, *nothing[at + 1 :]] for b in self.basis for at in range(count)]
        columns = [self._shortfalls(candidate, value_at, False, False) for candidate in candidates]
        columns.append([-shortfall for shortfall in self._shortfalls(particular, value_at, forced, True)])
        matrix = field.matrix_of(columns).transpose()
        reduced, pivots = row_reduced(matrix)
        if len(candidates) in pivots:
            raise InputError("the given values conflict with each other or with the equation")

        def combined(weights: list[Element]) -> list[Sequence]:
            scaled = [
                [entry.scaled(w) for entry in each] for each, w in zip(candidates, weights, strict=False) if w
            ]
            return [Sequence.sum(field, (each[at] for each in scaled)) for at in range(count)]

        *free, solution = reduced.nullspace_from_rref(pivots).to_list()
        is_square = count == 1 and matrix.shape[0] == len(pivots) > 0
        divisor = matrix.extract(range(len(pivots)), pivots).det() if is_square else field.one
        return Fit(
            combined([-weight for weight in solution]), [combined(weights) for weights in free], divisor
        )

    def _shortfalls(
        self, sequences: list[Sequence], value_at: ValueAt, forced: bool, given: bool
    ) -> list[Element]:
        """By how much the sequences miss each condition, and each coupled equation at its first indices.

        A residual solves det(Z) r = 0, so that many zeros make it zero for ever.
        """
        system, shortfalls = self.system, []
        for condition in system.conditions:
            reached = sum(
                (c * value_at(sequences[which], time) for c, which, time in condition.terms), self.field.zero
            )
            shortfalls.append(reached - condition.value if given else reached)
        for residual in system.residuals(sequences, forced) if len(sequences) > 1 else ():
            shortfalls += [residual.at(system.start + n) for n in range(self.poles.degree)]
        return shortfalls


def _as_operator(polynomial: Polynomial) -> Operator:
    return {power: polynomial[power] for power in range(polynomial.degree + 1) if polynomial[power]}
