"""A sum that is a sequence in k: the difference of an antidifference, or a convolution."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.products import multiplied, resampled
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.signal import Signal
from dtsym.algebra.transform import convolved
from dtsym.topics.sums.problem import Line, SumProblem
from dtsym.topics.sums.separation import Separated, separated
from dtsym.topics.sums.working import limit_of, summand_entries, telescopes


@dataclass(frozen=True)
class SumPiece:
    """One separated product of the summand, as sequences. `window` is None if it has none."""

    written: Separated
    inner: Sequence
    outer: Sequence
    window: Sequence | None


class RunningTotal:
    """`pieces` has a list for each entry of the summand, and `rows` has their total."""

    def __init__(self, problem: SumProblem, k: sp.Symbol) -> None:
        self.index, j = k, problem.counter
        self.lower, self.upper = problem.line(problem.lower), problem.line(problem.upper)
        # The least j and k - j, from which 0^j must have a value. If there is none, -1 stands for them.
        first = self.lower[1] if self.lower and self.lower[0] >= 0 else -1
        least_lag = -self.upper[1] if self.upper and self.upper[0] <= 1 else -1
        grid = [[separated(entry, j, k) for entry in row] for row in summand_entries(problem.term)]
        signals = {
            p: [
                None if factor is sp.S.One else Signal(factor, index, start)
                for factor, index, start in ((p.inner, j, first), (p.outer, k, 0), (p.window, k, least_lag))
            ]
            for row in grid
            for entry in row
            for p in entry
        }
        self.field = field = Field([signal for each in signals.values() for signal in each if signal])
        one = Sequence.constant(field, field.one)

        def piece(part: Separated) -> SumPiece:
            inner, outer, window = (signal.sequence(field) if signal else None for signal in signals[part])
            return SumPiece(part, inner or one, outer or one, window)

        self.pieces = [[list(map(piece, entry)) for entry in row] for row in grid]
        self.rows = [
            [Sequence.sum(self.field, map(self.total, entry)) for entry in row] for row in self.pieces
        ]

    @property
    def entries(self) -> list[list[SumPiece]]:
        return [entry for row in self.pieces for entry in row]

    def total(self, piece: SumPiece) -> Sequence:
        inner = (
            self.inner_sum(piece.inner)
            if piece.window is None
            else self._convolution(piece.inner, piece.window)
        )
        return (inner if piece.written.outer is sp.S.One else multiplied(inner, piece.outer)).seen_from(0)

    def inner_sum(self, summand: Sequence, window: Sequence | None = None) -> Sequence:
        """F(upper + 1) - F(lower), and zero wherever the range is empty.

        With a window w(k - j), each end has the weight that w has far out on its side, and each jump of
        w adds F at the place of the jump, or at the nearer end if that place is out of range.
        """
        field, primitive = summand.field, summand.antidifference()
        low, high = self.lower, self.upper and (self.upper[0], self.upper[1] + 1)

        def at(line: Line | None, direction: int = 0) -> Sequence:
            if line is None:
                return Sequence.constant(field, limit_of(primitive, direction))
            return resampled(primitive, *line) if line[0] else Sequence.constant(field, primitive.at(line[1]))

        top, bottom = at(high, 1), at(low, -1)
        terms = [_weighted(top, window, 1), -_weighted(bottom, window, -1)]
        for lag, jump in _jumps(window).items() if window else ():
            place = (1, 1 - lag)
            inside = at(place)
            before = [_where_above(low, place, bottom - inside)] if low else []
            beyond = [_where_above(place, high, top - inside)] if high else []
            terms.append(Sequence.sum(field, [inside, *before, *beyond]).scaled(jump))
        total = Sequence.sum(field, terms)
        if low is None or high is None:
            return total
        return _where_above(high, low, total)

    def _convolution(self, summand: Sequence, window: Sequence) -> Sequence:
        """Σ f(j) w(k - j). A fixed limit cuts f short, and a limit k + n cuts w short."""
        first, second = summand, window
        for line, direction in ((self.lower, -1), (self.upper, 1)):
            if line is not None and line[0] == 0:
                first = _cut(first, line[1], keep_right=direction < 0)
            elif line is not None and line[0] == 1:
                second = _cut(second, -line[1], keep_right=direction > 0)
            elif line is not None:
                return self.inner_sum(summand, window)
        return (
            convolved(first, second)
            if first.has_start and second.has_start
            else self.inner_sum(summand, window)
        )

    def tails(self) -> Iterator[tuple[Sequence, int]]:
        """Each summand that must die away at an infinite limit, with the direction of that limit."""
        directions = [direction for line, direction in ((self.lower, -1), (self.upper, 1)) if line is None]
        for entry, direction in product(self.entries, directions):
            # The tails of pieces may cancel, as in step(k - j) - step(k - j - 3).
            for outer in dict.fromkeys(piece.written.outer for piece in entry):
                alike = (piece for piece in entry if piece.written.outer == outer)
                tails = (_weighted(piece.inner, piece.window, direction) for piece in alike)
                yield Sequence.sum(self.field, tails), direction

    def _direct(self, pieces: list[SumPiece], k: int) -> Element:
        """The terms added one by one."""
        assert self.lower is not None and self.upper is not None
        total = self.field.zero
        places = range(self.lower[0] * k + self.lower[1], self.upper[0] * k + self.upper[1] + 1)
        for p in pieces:
            terms = (p.inner.at(j) * (1 if p.window is None else p.window.at(k - j)) for j in places)
            total += sum(terms, self.field.zero) * p.outer.at(k)
        return total

    def iterated(self) -> Iterator[list[Element]]:
        if self.lower is not None and self.upper is not None and abs(self.upper[1] - self.lower[1]) < 100:
            for k in range(8):
                yield [self._direct(entry, k) for entry in self.entries]

    def verify(self) -> bool:
        """Each antidifference is checked by taking its difference, and the first totals by adding up."""
        totals = [total for row in self.rows for total in row]
        if not all(telescopes(piece.inner) for entry in self.entries for piece in entry):
            return False
        return all(values == [total.at(k) for total in totals] for k, values in enumerate(self.iterated()))


def _weighted(sequence: Sequence, window: Sequence | None, direction: int) -> Sequence:
    """Times w(k - j), as j runs off to the right (1) or to the left (-1)."""
    return sequence if window is None else sequence.scaled(limit_of(window, -direction))


def _jumps(window: Sequence) -> dict[int, Element]:
    """w(n) - w(n - 1), wherever a product of steps and impulses can change."""
    return {n: window.at(n) - window.at(n - 1) for edge in window.breaks for n in (edge, edge + 1)}


def _where_above(first: Line, second: Line, sequence: Sequence) -> Sequence:
    """The sequence at each k ≥ 0 where the first line is above the second. It is zero where they meet."""
    slope, gap = first[0] - second[0], first[1] - second[1]
    if slope > 0:
        return sequence if gap >= 0 else sequence.switched_on(-((gap - 1) // slope))
    if slope == 0 or gap <= 0:
        return sequence if gap > 0 else Sequence(sequence.field)
    return sequence - sequence.switched_on(-(gap // slope))


def _cut(sequence: Sequence, edge: int, keep_right: bool) -> Sequence:
    """The sequence from `edge` rightwards, or up to `edge`."""
    return sequence.switched_on(edge) if keep_right else sequence - sequence.switched_on(edge + 1)
