"""What went wrong in a sequence, worked out from its exact difference from the true one."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from dtsym.algebra.field import Field
from dtsym.algebra.products import carried_over
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Sequence
from dtsym.checking.task import Task
from dtsym.checking.wording import entry_name, joined
from dtsym.errors import DtsymError
from dtsym.notation.nodes import Math
from dtsym.notation.writer import Writer
from dtsym.result import SequenceResult

_MOST_LISTED = 4
_PARTS = {
    "zero_input": "This is only the free response; the response to the input is missing.",
    "zero_state": "This is only the forced response; the response to the initial values is missing.",
    "particular": "This is only a particular solution; the homogeneous part is missing.",
    "homogeneous": "This is only the homogeneous part; the particular solution is missing.",
}


@dataclass(frozen=True)
class AnswerPair:
    """The entries of the true answer and of a wrong one, over one field, in the result's own time."""

    task: Task
    expected: list[Sequence]
    given: list[Sequence]
    shape: tuple[int, int]
    start: int | None

    @property
    def result(self) -> Any:
        return self.task.result

    @property
    def field(self) -> Field:
        return self.given[0].field

    @property
    def given_rows(self) -> list[list[Sequence]]:
        width = self.shape[1]
        return [self.given[at : at + width] for at in range(0, len(self.given), width)]

    @cached_property
    def writer(self) -> Writer:
        return self.task.problem.writer(self.field, self.result.writer.index)

    @cached_property
    def differences(self) -> list[Sequence]:
        return [theirs - ours for theirs, ours in zip(self.given, self.expected, strict=True)]

    def given_is(self, others: Iterable[Sequence], later: int = 0) -> bool:
        start = None if self.start is None else self.start + later
        return all((theirs - other).is_zero(start) for theirs, other in zip(self.given, others, strict=True))

    def modes(self, entries: list[Sequence]) -> dict[Roots, int]:
        """The lasting modes, each with its highest power of the index."""
        found: dict[Roots, int] = {}
        for mode in (mode for entry in entries for mode in entry.eventual_modes):
            found[mode.roots] = max(mode.amplitude.degree, found.get(mode.roots, 0))
        return found

    def named(self, every: Iterable[Roots]) -> str:
        """Such as: the mode 2^k; or, for a pair or more, the modes from z^2 + 1."""
        names = []
        for roots in self.writer.ordered(every):
            if roots.degree > 1:
                factor = self.writer.polynomial(roots.polynomial, self.writer.names.unused("z", "r"))
                names.append(f"the modes from {self.task.shown(factor)}")
            else:
                power = self.writer.function(self.writer.basis(roots, [0])[0])
                names.append("the constant term" if roots.is_one else f"the mode {self.task.shown(power)}")
        return joined(names)


_Finder: TypeAlias = Callable[[AnswerPair], Iterator[str]]


def sequence_hints(pair: AnswerPair, special: _Finder, by_equation: _Finder) -> Iterator[str]:
    """A topic knows its `special` slips, and what an answer fails of the equation that defines it."""
    for find in (_transposed, special, _first_terms, _one_part, _sign, _shift, _factor):
        with suppress(DtsymError):
            yield from find(pair)
    ours, theirs = (pair.modes(each).keys() for each in (pair.expected, pair.given))
    if pair.task.digits and pair.task.in_decimals and ours - theirs and theirs - ours:
        return  # They may be the same modes, rounded.
    is_whole = pair.start == pair.result.start and not pair.result.open_terms
    remarks = [next(by_equation(pair), None) if is_whole else None, next(_modes_or_coefficients(pair), None)]
    if any(remarks):
        yield " ".join(filter(None, remarks))


def entry_hints(matches: Callable[[Any], list[bool]], given: Any) -> Iterator[str]:
    """For any matrix. `matches` says which entries of a matrix are proved to be the true ones."""
    if all(matches(-given)):
        yield "The sign is wrong."
    if given.rows == given.cols > 1 and all(matches(given.T)):
        yield "The answer is transposed."
    if given.cols == 1 < given.rows and all(matches(given[::-1, :])):
        yield "The entries are in reverse order."
    wrong = [at for at, is_right in enumerate(matches(given)) if not is_right]
    if len(wrong) == 1 < len(given):
        yield f"Only {entry_name(divmod(wrong[0], given.cols), given.shape)} is wrong."


def _transposed(pair: AnswerPair) -> Iterator[str]:
    rows, columns = pair.shape
    if rows == columns > 1 and pair.given_is(
        pair.expected[j * rows + i] for i in range(rows) for j in range(rows)
    ):
        yield "The answer is transposed."


def _first_terms(pair: AnswerPair) -> Iterator[str]:
    """The difference dies out."""
    if pair.modes(pair.differences) or (
        pair.start is None and not all(d.has_start for d in pair.differences)
    ):
        return
    breaks = [index for difference in pair.differences for index in difference.breaks]
    time: int | None = min(breaks, default=0) if pair.start is None else pair.start
    wrong: list[int] = []
    while len(wrong) <= _MOST_LISTED and time is not None:
        found = (difference.first_nonzero(time) for difference in pair.differences)
        if (time := min((index for index in found if index is not None), default=None)) is not None:
            wrong.append(time)
            time += 1
    task, k, origin = pair.task, pair.task.shown(pair.result.index), pair.result.origin
    if len(wrong) > _MOST_LISTED:
        yield from _shift(pair)
        settled = task.shown(max(breaks) + 1 + origin)
        yield f"It is right from {k} = {settled} on; check where each step begins."
    elif wrong:
        places = f"It is right except at {k} = {joined(task.shown(index + origin) for index in wrong)}"
        if pair.shape == (1, 1):
            (difference,) = pair.differences
            impulses = Sequence(pair.field, (), [(index, -difference.at(index)) for index in wrong])
            cure = f"add {task.shown(pair.writer.as_it_stands(impulses))}"
        else:
            cure = "an impulse or a step is missing or misplaced"
        yield f"{places}: {task.told(cure, 'an impulse or a step is missing or misplaced')}."


def _one_part(pair: AnswerPair) -> Iterator[str]:
    whole = pair.task.whole
    view = getattr(pair.result.problem, "name", None) if whole is not pair.result else None
    if view not in (None, "state", "output") or all(entry.is_zero(pair.start) for entry in pair.given):
        return
    for name, hint in _PARTS.items():
        part = getattr(whole, name, None)
        part = getattr(part, view, None) if view else part
        if isinstance(part, SequenceResult) and pair.given_is(
            carried_over(e, pair.field) for e in part.entries
        ):
            yield hint


def _sign(pair: AnswerPair) -> Iterator[str]:
    if pair.given_is(-entry for entry in pair.expected):
        yield "The sign is wrong."


def _shift(pair: AnswerPair) -> Iterator[str]:
    for places in (1, -1, 2, -2):
        if pair.given_is((entry.shifted(places) for entry in pair.expected), max(-places, 0)):
            k, direction = pair.result.index, "early" if places > 0 else "late"
            size = "one step" if abs(places) == 1 else "two steps"
            cure = f"Put {pair.task.shown(k - places)} for {pair.task.shown(k)}."
            yield f"It is shifted: it runs {size} {direction}. {cure}"


def _factor(pair: AnswerPair) -> Iterator[str]:
    for ours, theirs in zip(pair.expected, pair.given, strict=True):
        if (time := ours.first_nonzero(pair.start or 0)) is not None:
            ratio = theirs.at(time) / ours.at(time)
            if ratio and pair.given_is(entry.scaled(ratio) for entry in pair.expected):
                yield factor_hint(pair.task, pair.writer.constant(ratio))
            return


def factor_hint(task: Task, factor: Math) -> str:
    return task.told(f"It is the true answer times {task.shown(factor)}.", "It is off by a constant factor.")


def failure_hints(failed: set[str]) -> Iterator[str]:
    """`failed` holds whichever of "equation" and "initial" the answer does not satisfy."""
    if failed == {"initial"}:
        yield "It solves the equation, but it does not meet the initial values."
    elif failed == {"equation"}:
        yield "It meets the initial values, but it does not solve the equation."


def mode_hints(pair: AnswerPair) -> Iterator[str]:
    ours, theirs, task = pair.modes(pair.expected), pair.modes(pair.given), pair.task
    missing, foreign = ours.keys() - theirs.keys(), theirs.keys() - ours.keys()
    k = task.shown(pair.result.index)
    remarks = []
    if foreign:
        remarks.append(f"It should not have {pair.named(foreign)}.")
    if missing:
        remarks.append(task.told(f"It lacks {pair.named(missing)}.", "A mode is missing."))
    if short := [roots for roots, degree in theirs.items() if degree < ours.get(roots, 0)]:
        remarks.append(
            f"A factor {k} is missing from {pair.named(short)}, as at a repeated root or at resonance."
        )
    if long := [roots for roots, degree in theirs.items() if degree > ours.get(roots, degree)]:
        remarks.append(f"The power of {k} is too high in {pair.named(long)}.")
    if remarks:
        yield " ".join([f"Look at large {k}."] * (pair.start is None) + remarks)


def _modes_or_coefficients(pair: AnswerPair) -> Iterator[str]:
    yield from mode_hints(pair)
    if 0 < len(wrong := pair.modes(pair.differences)) < len(pair.modes(pair.expected)):
        yield f"The modes are right; check the coefficient of {pair.named(wrong)}."
    elif wrong:
        yield "The modes are right; check their coefficients."
