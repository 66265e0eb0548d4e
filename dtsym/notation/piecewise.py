"""Other ways to show a sequence that switches or repeats: by cases, through a window, or as one period."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from math import lcm
from operator import itemgetter

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.poles import Poles
from dtsym.algebra.product import Product
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.errors import LimitError
from dtsym.notation.coefficients import Term, collected, written
from dtsym.notation.nodes import (
    Cases,
    Math,
    Sample,
    Words,
    call,
    equals,
    grid,
    in_rows,
    minus,
    plus,
    relation,
    times,
)
from dtsym.notation.values import length_of
from dtsym.notation.writer import LONGEST_RETIMING, Writer

_MOST_CASES = 6
_MOST_RESIDUES = 4
_LONGEST_PERIOD = 24
_WIDEST_REACH = 200  # further apart, steps merge into a piece with huge coefficients
_CONDITION = 3  # what the condition of a case adds to a formula's length


@dataclass(frozen=True)
class Segment:
    """From `first` to `last`, either of which may be endless, a sequence is these modes."""

    first: int | None
    last: int | None
    modes: Sequence
    others: tuple[Sequence, ...] = ()  # the later entries, in a matrix

    @property
    def is_point(self) -> bool:
        return self.first is not None and self.first == self.last

    @property
    def entries(self) -> tuple[Sequence, ...]:
        return self.modes, *self.others

    @property
    def is_zero(self) -> bool:
        return not any(entry.modes for entry in self.entries)

    def value(self, index: int) -> list[Element]:
        return [sum((mode.formula_at(index) for mode in e.modes), e.field.zero) for e in self.entries]

    def gives(self, point: "Segment") -> bool:
        index = point.first or 0
        return point.is_point and not self.is_point and self.value(index) == point.value(index)

    def continues(self, earlier: "Segment") -> bool:
        """Whether one formula serves for both. Each entry satisfies a recurrence, so a few terms decide."""
        both = (*self.entries, *earlier.entries)
        order, edge = sum(mode.order for entry in both for mode in entry.modes), self.first or 0
        if self.is_point and not earlier.is_point and order:
            return False  # The earlier formula takes a lone term in.
        return all(self.value(n) == earlier.value(n) for n in range(edge, edge + order))


def segments_of(entries: list[Sequence], start: int | None) -> list[Segment]:
    """For a sequence, or the entries of a matrix. Empty if they do not switch, or do so too often."""
    entries = entries if start is None else [entry.seen_from(start) for entry in entries]
    breaks = [index for entry in entries for index in entry.breaks]
    if not breaks or max(breaks) - (min(breaks) if start is None else start) > _WIDEST_REACH:
        return []
    try:
        segments = _joined(list(_raw_segments(list(map(_without_runs, entries)), start)))
    except LimitError:
        return []
    if not 1 < len(segments) <= _MOST_CASES:
        return []
    for at in range(len(segments) - 1):
        # A term that both formulas give goes to the earlier, as the last term of a pulse does.
        early, late = segments[at : at + 2]
        edge = late.first or 0
        is_open = not (early.is_zero or late.is_zero or early.is_point or late.is_point)
        has_room = early.first is not None and late.last != edge + 1
        if is_open and has_room and early.value(edge) == late.value(edge):
            segments[at : at + 2] = replace(early, last=edge), replace(late, first=edge + 1)
    return segments


def _without_runs(sequence: Sequence) -> Sequence:
    """A run of impulses that follows a formula is that formula between two steps."""
    field, own = sequence.field, {mode.roots: mode.amplitude.degree + 1 for mode in sequence.modes}
    one = field.root(field.one)
    for _, group in groupby(enumerate(sequence.impulses.items()), lambda each: each[1][0] - each[0]):
        run = dict(impulse for _, impulse in group)
        first, heights = min(run), list(run.values())
        for extra in range(3):
            factors = own | ({one: own.get(one, 0) + extra} if extra else {})
            poles = Poles(field, factors)
            if not 0 < poles.degree < len(run) or len(run) < 3:
                continue
            fit = poles.fitted(heights[: poles.degree])
            if all(fit.at(n) == height for n, height in enumerate(heights)):
                end = first + len(run)
                on = fit.switched_on(0).shifted(-first)
                sequence += on - on.switched_on(end) - Sequence(field, (), run.items())
                break
    return sequence


def _raw_segments(entries: list[Sequence], start: int | None) -> Iterator[Segment]:
    def part(entry: Sequence, first: int | None, last: int | None) -> Sequence:
        if first is None:
            return Sequence(entry.field, [mode for mode in entry.modes if mode.onset is None])
        if first == last:
            return Sequence.constant(entry.field, entry.at(first))
        return Sequence(entry.field, entry.modes_at(first))

    edges = sorted({at for e in entries for at in (*e.breaks, *(n + 1 for n in e.impulses))} - {start})
    for first, end in zip([start, *edges], [*edges, None], strict=True):
        last = None if end is None else end - 1
        modes, *others = (part(entry, first, last) for entry in entries)
        yield Segment(first, last, modes, tuple(others))


def _joined(segments: list[Segment]) -> list[Segment]:
    """With each lone term given to a neighbour whose formula covers it."""
    joined: list[Segment] = []
    for segment in segments:
        while joined and (segment.gives(joined[-1]) or segment.continues(joined[-1])):
            segment = replace(segment, first=joined.pop().first)
        if joined and joined[-1].gives(segment):
            segment = replace(joined.pop(), last=segment.last)
        joined.append(segment)
    return joined


def _terms(writer: Writer, segment: Segment, bracketed: bool = False) -> list[Term]:
    """One for each entry. Time counts from 0 or from the segment's own beginning, whichever is shorter."""
    if segment.is_point:
        return [Term(writer.field.product(entry.at(segment.first or 0))) for entry in segment.entries]
    first = segment.first or 0
    origins = dict.fromkeys([*([0] if abs(first) <= LONGEST_RETIMING else []), first, first - 1])
    if all(m.roots.is_one and not m.amplitude.degree for entry in segment.entries for m in entry.modes):
        origins = {0: None}  # A constant reads the same from anywhere.

    def length(term: Term) -> int:
        primes = (2, 5) if writer.notation.decimals else ()
        places = max((sp.multiplicity(prime, term.factor.number.q) for prime in primes), default=0)
        return length_of(written(term, writer.notation)) + int(places)

    def timed(mode: Mode, origin: int) -> Mode:
        """After a late switch, a mode that has run from 0 still counts from there."""
        is_late = LONGEST_RETIMING < abs(first) <= _WIDEST_REACH and mode.roots.degree <= 2
        own = mode.with_onset(origin)
        return min(mode.with_onset(0), own, key=writer.size) if is_late else own

    def counted(origin: int) -> tuple[tuple[int, ...], list[Term]]:
        forms = [writer.mode_terms(timed(mode, origin) for mode in e.modes) for e in segment.entries]
        terms = [_with_sum_closed(collected(form, writer.notation, bracketed)) for form in forms]
        height = sum(abs(term.factor.number.p * term.factor.number.q) for form in forms for term in form)
        return (sum(map(length, terms)), origin != 0, height), terms

    return min(map(counted, origins), key=itemgetter(0))[1]


def _with_sum_closed(term: Term) -> Term:
    """(1 - a^5)/(1 - a) for 1 + a + … + a^4, which is what cancelling has made of it."""
    sums = Product(powers={base: n for base, n in term.factor.powers.items() if base.is_Add and n > 0})
    letters = sums.expr.free_symbols
    if len(letters) != 1 or not sums.expr.is_polynomial():
        return term
    (a,), coefficients = letters, sp.Poly(sums.expr, *letters).all_coeffs()
    if len(coefficients) < 4 or set(coefficients) != {1}:
        return term
    return replace(
        term, factor=term.factor / sums * Product(powers={1 - a ** len(coefficients): 1, 1 - a: -1})
    )


def through_window(writer: Writer, segments: list[Segment]) -> Math | None:
    """f(k)·(step(k - a) - step(k - b)), if the sequence is zero outside one segment."""
    if len(nonzero := [segment for segment in segments if segment.modes.modes]) != 1:
        return None
    (segment,) = nonzero
    if segment.first is None or segment.last is None or segment.last - segment.first < 2:
        return None
    on, off = (Sample("step", writer.time(at)) for at in (segment.first, segment.last + 1))
    (term,) = _terms(writer, segment, bracketed=True)
    return written(replace(term, basis=times(term.basis, plus(on, minus(off)))), writer.notation)


def by_cases(
    writer: Writer, segments: list[Segment], index: sp.Symbol, is_zero_before: bool, width: int | None = None
) -> Cases:
    """With `is_zero_before`, the cases cover every index. With a `width`, they are matrices."""
    origin, first = index - writer.index, segments[0].first
    if is_zero_before and first is not None:
        segments = _joined([Segment(None, first - 1, Sequence(writer.field)), *segments])

    def condition(segment: Segment) -> Math:
        if segment.first is None:
            return relation(index, "<", origin + (segment.last or 0) + 1)
        if segment.last is None:
            return relation(index, "≥", origin + segment.first)
        if segment.is_point:
            return equals(index, origin + segment.first)
        return relation(relation(origin + segment.first, "≤", index), "≤", origin + segment.last)

    def value(segment: Segment) -> Math:
        entries = [written(term, writer.notation) for term in _terms(writer, segment)]
        return in_rows(entries, width) if width else entries[0]

    gathers_zeros = (
        segments[0].first is None and sum(segment.is_zero for segment in segments) > 1 and not width
    )
    kept = [segment for segment in segments if not (segment.is_zero and gathers_zeros)]
    branches = [(value(segment), condition(segment)) for segment in kept]
    return Cases((*branches, *([(0, Words("otherwise"))] if gathers_zeros else [])))


def length_by_cases(cases: Cases) -> int:
    return sum(length_of(value) + _CONDITION for value, _ in cases.branches)


def one_period(writer: Writer, sequence: Sequence, start: int, plain: Math) -> tuple[Math, list[Math]] | None:
    """The terms of a period and what must be said after them, if that is shorter than the sinusoids."""
    sequence = sequence.seen_from(start)
    if sequence.breaks or sum(mode.order for mode in sequence.modes) < 3 or not writer.index.is_Symbol:
        return None
    period = 1
    for mode in sequence.modes:
        if (
            mode.amplitude.degree
            or not 0 < (period := lcm(period, _order(writer, mode.roots))) <= _LONGEST_PERIOD
        ):
            return None
    values = {n % period: writer.constant(sequence.at(n)) for n in range(start, start + period)}
    if period > _MOST_RESIDUES:
        terms = grid([values.values()])
        return (terms, [Words(f"period {period}")]) if length_of(terms) < length_of(plain) else None
    usual, count = Counter(values.values()).most_common(1)[0]
    rest = [(usual, Words("otherwise"))] if count > 1 else []
    residues = [n for n in range(period) if not rest or values[n] != usual]
    cases = Cases((*((values[n], equals(call("mod", writer.index, period), n)) for n in residues), *rest))
    return (cases, []) if length_by_cases(cases) < length_of(plain) else None


def _order(writer: Writer, roots: Roots) -> int:
    """The least n with θ^n = 1; or 0 if there is no small one."""
    field, coefficients = writer.field, roots.polynomial.coefficients
    is_known = all(map(field.is_number, coefficients))
    if not is_known or abs(abs(field.approximate(coefficients[-1])) - 1) > 1e-9:
        return 0
    return next((n for n in range(1, _LONGEST_PERIOD + 1) if roots.power(n) == roots.domain.one), 0)
