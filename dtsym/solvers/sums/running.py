"""A sum that is a sequence in k: the difference of an antidifference, or a convolution."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.products import multiplied, resampled
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.signal import Signal
from dtsym.algebra.transform import convolved
from dtsym.errors import UnsupportedError
from dtsym.notation.nodes import Math, Words
from dtsym.result import SequenceResult
from dtsym.result.sequence import Rows
from dtsym.solvers.sums.convergence import convergence_conditions, limit_of
from dtsym.solvers.sums.problem import SumProblem
from dtsym.solvers.sums.separation import Separated, separated
from dtsym.solvers.sums.summand import summand_entries
from dtsym.steps import Step


@dataclass(frozen=True)
class Piece:
    """One separated product of the summand, as sequences. `window` is None if it has none."""

    written: Separated
    inner: Sequence
    outer: Sequence
    window: Sequence | None


class RunningSum(SequenceResult):
    problem: SumProblem

    def __init__(self, problem: SumProblem, k: sp.Symbol) -> None:
        j = problem.counter
        self.lower, self.upper = problem.line(problem.lower), problem.line(problem.upper)
        first = 0 if self.lower is None else self.lower[1]
        self._signals = [
            [
                [
                    (p, Signal(p.inner, j, first), Signal(p.outer, k), Signal(p.window, k))
                    for p in separated(entry, j, k)
                ]
                for entry in row
            ]
            for row in summand_entries(problem.term)
        ]
        field = Field([signals for row in self._signals for entry in row for _, *signals in entry])
        self.writer = problem.writer(field, k)
        self.pieces = self._pieces(field)
        rows = [[Sequence.sum(field, map(self.total, entry)) for entry in row] for row in self.pieces]
        super().__init__(problem, self.writer, problem.written, rows, k, is_scalar=not problem.term.is_Matrix)
        self._convergence = dict.fromkeys(self._conditions_at_infinity())

    def _pieces(self, field: Field) -> list[list[list[Piece]]]:
        return [
            [
                [
                    Piece(
                        p,
                        inner.sequence(field),
                        outer.sequence(field),
                        None if p.window == 1 else window.sequence(field),
                    )
                    for p, inner, outer, window in entry
                ]
                for entry in row
            ]
            for row in self._signals
        ]

    def total(self, piece: Piece) -> Sequence:
        inner = (
            self.inner_sum(piece.inner)
            if piece.window is None
            else self._convolution(piece.inner, piece.window)
        )
        return multiplied(inner, piece.outer).seen_from(0)

    def inner_sum(self, summand: Sequence) -> Sequence:
        """F(upper + 1) - F(lower), and zero wherever the range is empty."""
        field, primitive = summand.field, summand.antidifference()

        def end(line: tuple[int, int] | None, direction: int) -> Sequence:
            if line is None:
                return Sequence.constant(field, limit_of(primitive, direction))
            slope, offset = line[0], line[1] + (direction > 0)
            return (
                resampled(primitive, slope, offset)
                if slope
                else Sequence.constant(field, primitive.at(offset))
            )

        difference = end(self.upper, 1) - end(self.lower, -1)
        if self.lower is None or self.upper is None:
            return difference
        # The number of terms is slope · k + count.
        slope, count = self.upper[0] - self.lower[0], self.upper[1] - self.lower[1] + 1
        if slope > 0:
            return difference if count >= 0 else difference.switched_on(-((count - 1) // slope))
        if slope == 0 or count <= 0:
            return difference if count > 0 else Sequence(field)
        return difference - difference.switched_on(-(count // slope))

    def _convolution(self, summand: Sequence, window: Sequence) -> Sequence:
        """Σ f(j) w(k - j). A fixed limit cuts f short, and a limit k + n cuts w short."""
        for line, direction in ((self.lower, -1), (self.upper, 1)):
            if line is not None and line[0] not in (0, 1):
                raise UnsupportedError(
                    "with a step or impulse in both indices, each limit must be fixed or k plus a number"
                )
            if line is not None and line[0] == 0:
                summand = _cut(summand, line[1], keep_right=direction < 0)
            elif line is not None:
                window = _cut(window, -line[1], keep_right=direction > 0)
        if summand.has_start and window.has_start:
            return convolved(summand, window)
        for finite, other in ((summand, window), (window, summand)):
            if finite.has_start and not finite.eventual_modes:
                support = range(min(finite.breaks, default=0), max(finite.breaks, default=0) + 1)
                return other.operated_on({-index: finite.at(index) for index in support})
        raise UnsupportedError("this convolution sum has no first term; move its step into the limits")

    def _conditions_at_infinity(self) -> Iterator[sp.Basic]:
        writer = self.writer.in_terms_of(self.problem.counter)
        for piece in (
            piece for row in self.pieces for entry in row for piece in entry if piece.window is None
        ):
            for line, direction in ((self.lower, -1), (self.upper, 1)):
                if line is None:
                    yield from convergence_conditions(writer, piece.inner, direction)

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return self._convergence

    def _direct(self, pieces: list[Piece], k: int) -> Element:
        """The terms added one by one."""
        assert self.lower is not None and self.upper is not None
        total = pieces[0].inner.field.zero
        for j in range(self.lower[0] * k + self.lower[1], self.upper[0] * k + self.upper[1] + 1):
            for piece in pieces:
                total += (
                    piece.inner.at(j)
                    * piece.outer.at(k)
                    * (1 if piece.window is None else piece.window.at(k - j))
                )
        return total

    def _iterated(self) -> Iterator[list[Element]]:
        if self.lower is not None and self.upper is not None and abs(self.upper[1] - self.lower[1]) < 100:
            for k in range(8):
                yield [self._direct(entry, k) for row in self.pieces for entry in row]

    def is_solved_by(self, rows: Rows) -> bool:
        """Each antidifference is checked by taking its difference, and the total by subtraction."""
        pieces = (piece for row in self.pieces for entry in row for piece in entry)
        for summand in (piece.inner for piece in pieces):
            primitive = summand.antidifference()
            if not (primitive.shifted(1) - primitive - summand).is_zero():
                return False
        iterated = enumerate(self._iterated())
        return all(values == [entry.at(k) for entry in self.entries] for k, values in iterated) and all(
            difference.is_zero(0) for difference in self.differences(rows)
        )

    def entry_labels(self) -> list[Math]:
        return [Words("sum")] if self.is_scalar else super().entry_labels()

    def _derivation(self) -> Iterable[Step]:
        from dtsym.solvers.sums.derivation import running_sum_steps

        return running_sum_steps(self)


def _cut(sequence: Sequence, edge: int, keep_right: bool) -> Sequence:
    """The sequence from `edge` rightwards, or up to `edge`."""
    return sequence.switched_on(edge) if keep_right else sequence - sequence.switched_on(edge + 1)
