"""A sequence that an answer gives by cases, as one formula with the indices that it speaks of."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import sympy as sp

from dtsym.algebra.assembly import step
from dtsym.checking.assertions import Guard, both, guard_text
from dtsym.checking.claims import NotReadError
from dtsym.checking.judge import Judge
from dtsym.checking.plain_text import revealed
from dtsym.checking.reading import entries_in
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.symbolic.formula_parts import edges
from dtsym.symbolic.substitution import term_at

_LONGEST_PERIOD = 60


class StatedCase(NamedTuple):
    """A formula and where it holds: with no guard, wherever no other does."""

    text: str
    guard: Guard
    is_term: bool = False  # one named value, which overrides a formula


def tidy_conditions(conditions: list[str], k: str) -> list[str]:
    """In the parser's spelling, and less those that only say what the index is."""
    idle = rf"(?:(?:all|every|each|any) )(?:integers? )?{k}|(?:all )?{k} *∈ *[ℕℤNZℝR](?:_?\{{?[0₀]\}}?)?"
    kept = (
        re.sub(r"^(?:all|every|each|any) (?:integers? )?", "", c)
        for c in conditions
        if not re.fullmatch(idle, c)
    )
    tidy: list[str] = []
    for condition in kept:
        condition = re.sub(rf"^(even|odd)(?: {k})?$", rf"{k} \1", condition)
        if parity := re.fullmatch(r"(even|odd) (.+)", condition):
            tidy.append(f"{k} {parity[1]}")
            condition = parity[2]
        tidy.append(re.sub(r"^(.*?) *≡ *([0-9]+) *\(?\\?p?mod\W*([0-9]+)\W*$", r"\1 mod \3 = \2", condition))
    return tidy


@dataclass
class StatedCases:
    """`k` is the letter that the answer uses for the index, and `shared` the range of the whole answer."""

    judge: Judge
    k: str
    stretches: list[StatedCase]
    shared: Guard

    @cached_property
    def _guarded(self) -> list[StatedCase]:
        """Single terms first, and the case for everything else last."""
        if self._are_remainders:  # They cannot overlap, so they add up to one formula.
            return [StatedCase(" + ".join(self._written([each]) for each in self.stretches), self.shared)]
        ordered = sorted(self.stretches, key=lambda each: (not each.is_term, not each.guard))
        return [
            each if each.is_term else each._replace(guard=both(each.guard, self.shared)) for each in ordered
        ]

    @property
    def _are_remainders(self) -> bool:
        """Whether there is just one case for each remainder of the index."""
        count = len(self.stretches)
        wanted = {f"{self.k} mod {count} = {n}" for n in range(count)}
        return (
            self.judge.is_sequence and count > 1 and wanted == {guard_text(e.guard) for e in self.stretches}
        )

    def _bounds(self, guard: Guard) -> tuple[Any, Any] | None:
        """The first and last index of a guard that is no more than a lower bound, or two bounds."""
        if len(guard) != 1 or len(guard[0]) != 1:
            return None
        k, condition = self.k, guard[0][0]
        match = re.fullmatch(rf"{k} *(?P<sign>[>≥])(?P<low>[^<>≤≥]+)", condition) or re.fullmatch(
            rf"(?P<low>[^<>≤≥]+)(?P<sign>[<≤]) *{k}(?: *(?P<end>[<≤])(?P<high>[^<>≤≥]+))?", condition
        )
        if not match:
            return None
        is_discrete, high = self.judge.is_sequence, match.groupdict().get("high")
        low = self.judge.value_of(match["low"]) + int(is_discrete and match["sign"] in "<>")
        last = sp.oo if high is None else self.judge.value_of(high) - int(match["end"] == "<")
        return low, last

    def formulas(self) -> Iterator[tuple[str, int | None]]:
        """The whole sequence with its first index. Then, where cases overlap, with each other one on top."""
        judge, (only, *others) = self.judge, self._guarded
        low, high = self._bounds(only.guard) or (None, None)
        if not others and (not only.guard or (low is not None and self._is_plain(only.text, low, high))):
            is_whole = judge.is_sequence and judge.origin.is_Integer
            yield only.text, int(low) if low is not None and is_whole else None
            return
        yield self._written(self._guarded), self._start
        for at, stretch in enumerate(self._guarded):
            earlier = [each for each in self._guarded[:at] if stretch.is_term or not each.is_term]
            is_explicit = any(each.text == stretch.text and each.guard for each in self.stretches)
            if is_explicit and any(self._overlap(each, stretch) for each in earlier):
                yield self._written([stretch, *self._guarded]), self._start

    def _is_plain(self, text: str, low: sp.Expr, high: sp.Expr) -> bool:
        """Whether the judge can take the range as a first index alone."""
        judge = self.judge
        if not judge.is_sequence:
            return bool(low == judge.start and high == sp.oo)
        if not judge.origin.is_Integer:
            if (
                high != sp.oo
                or not (low - judge.origin).is_Integer
                or low - judge.origin < (judge.start or 0)
            ):
                raise NotReadError(guard_text(self.shared or self.stretches[0].guard), self._range_wanted)
            return True
        return bool(low.is_Integer and high in (sp.oo, low + len(entries_in(text)) - 1))

    @property
    def _range_wanted(self) -> str:
        first = self.judge.task.shown(self.judge.origin + (self.judge.start or 0))
        return f"the answer starts at {self.k} = {first}"

    def _written(self, stretches: list[StatedCase]) -> str:
        rows = [
            f"({text}) if {' and '.join(conditions)}" if conditions else f"({text}) otherwise"
            for text, guard, _ in stretches
            for conditions in guard or [[]]
        ]
        return revealed(
            f"{{{'; '.join(rows if rows[-1].endswith('otherwise') else [*rows, '0 otherwise'])}}}"
        )

    def _indicator(self, stretches: list[StatedCase]) -> sp.Expr:
        if not all(each.guard for each in stretches):
            return sp.S.One
        try:
            return self.judge.value_of(
                self._written([each._replace(text="1") for each in stretches]), self.judge.index
            )
        except NotReadError:
            conditions = "; ".join(guard_text(each.guard) for each in stretches)
            raise NotReadError(conditions, "write a range as in k ≥ 1, 0 ≤ k ≤ 4, k = 0 or k even") from None

    def _indices(self, indicator: sp.Expr) -> Iterator[int]:
        """Enough of those at which it is 1 to include the first in each stretch."""
        index = self.judge.index
        ends = sorted({0, *edges(indicator, index)})
        span = _LONGEST_PERIOD if indicator.has(sp.floor) else 2
        tried = sorted({end + n for end in ends for n in range(-2, span)})
        return (n for n in tried if term_at(indicator, {index: sp.Integer(n)}) != 0)

    def _overlap(self, first: StatedCase, second: StatedCase) -> bool:
        if not self.judge.is_sequence:
            return True
        product = self._indicator([first]) * self._indicator([second])
        return next(self._indices(product), None) is not None

    @cached_property
    def _start(self) -> int | None:
        judge = self.judge
        self._indicator([each for each in self._guarded if each.guard])
        if not judge.is_sequence or judge.start is None or not judge.origin.is_Integer:
            return None
        first = int(judge.start + judge.origin)
        terms = [each for each in self._guarded if each.is_term]
        if terms and next(self._indices(self._indicator(terms))) < first:
            raise NotReadError(guard_text(terms[0].guard), self._range_wanted)
        self._require_none_before(first)
        if self._guarded[-1].guard:
            indicator = self._indicator(self._guarded)
            return (
                first
                if self.covers(first)
                else next((n for n in self._indices(indicator) if n > first), None)
            )
        lowest = next(self._indices(self._indicator(terms))) if terms else 0
        return lowest if lowest < 0 else None

    def _require_none_before(self, first: int) -> None:
        """What a case says before the sequence starts is never compared, so it may only be 0."""
        guarded = [each for each in self._guarded if each.guard]
        index: Any = self.judge.index
        started = step(index - first)
        for each in self._guarded:
            where = self._indicator([each]) if each.guard else 1 - self._indicator(guarded)
            is_idle = next(self._indices(where * started), None) is None
            if not (is_idle or "-" in guard_text(each.guard)):
                continue  # “k even” and “k < 3” take the start for granted.
            before = self._indices(where * step((first if is_idle else min(first, 0)) - 1 - index))
            for time in before:
                whole = as_matrix(self.judge.value_of(self._written(self._guarded), index))
                if any(term_at(entry, {index: sp.Integer(time)}) != 0 for entry in whole):
                    words = f"for {guard_text(each.guard)}" if each.guard else "otherwise"
                    raise NotReadError(f"{each.text} {words}", self._range_wanted)

    def covers(self, index: Any) -> bool:
        """Whether the answer says anything of this index. With None, whether it does of every one."""
        (only, *others), judge = self._guarded, self.judge
        if not self._guarded[-1].guard:
            return True
        if not others and (bounds := self._bounds(only.guard)) and self._is_plain(only.text, *bounds):
            low, high = bounds
            if index is None or judge.start is None:
                return True
            return bool(index - low >= 0 and (high == sp.oo or index <= high))
        if not judge.is_sequence:
            return False
        return index is None or term_at(self._indicator(self._guarded), {judge.index: sp.S(index)}) != 0

    def with_text(self, at: int, text: str) -> "StatedCases":
        stretches = [each._replace(text=text) if n == at else each for n, each in enumerate(self.stretches)]
        return replace(self, stretches=stretches)
