"""What a result shows: its exact answer, its answer in decimals, or both.

A result is always exact. Its decimal form is that of a twin, the same problem solved in a notation
with `rounded_forms`. Nothing but display is ever taken from the twin.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any, Generic, Protocol, TypeAlias, TypeVar, cast

import sympy as sp

from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Factors, Grid, Listing, Math, Relation, Words, relation
from dtsym.notation.significant_digits import USUAL_DIGITS, to_digits
from dtsym.notation.tidiness import Tidiness, ends_in_fraction, is_mixed
from dtsym.notation.values import leaves_of, symbols_in, value_of
from dtsym.notation.writer import Writer
from dtsym.render import block_line
from dtsym.result.definitions import definitions
from dtsym.result.problem import Problem
from dtsym.steps import Block, Figure, Sentence, Step, Table, say

_LONGEST_EXACT_LINE = 140  # characters. Beside the decimals that lead, nobody would read a longer one
_DIGITS_OF_A_LONE_NUMBER = 6
_LONG_NUMBER = re.compile(r"\d{13}")


class Answered(Protocol):
    writer: Writer

    @property
    def problem(self) -> Problem: ...

    @property
    def answer(self) -> tuple[Block, ...]: ...

    @property
    def notes(self) -> tuple[Block, ...]: ...


_Closing: TypeAlias = tuple[tuple[Block, ...], tuple[Block, ...]]
Solved = TypeVar("Solved", bound=Answered)
Blocks = TypeVar("Blocks", bound=Block)


def rounded_to(
    blocks: Iterable[Blocks], digits: int | None, only_if: Callable[[Math], bool] | None = None
) -> tuple[Blocks, ...]:
    """The blocks with their own rounding, or with none, on whatever page they stand."""

    def changed(block: Any) -> Any:
        match block:
            case str() | Figure():
                return block
            case tuple():
                return tuple(map(changed, block))
            case Sentence(parts):
                return Sentence(changed(parts))
            case Table(header, rows):
                return replace(block, header=changed(header), rows=changed(rows))
            case Step():
                return replace(block, content=changed(block.content))
        return to_digits(block, digits) if only_if is None or only_if(block) else block

    return tuple(map(changed, blocks))


class Shown(Generic[Solved]):
    """With `digits`, only decimals. Without, an untidy answer has both forms, led by the kind typed."""

    def __init__(self, exact: Solved, notation: Notation, solved_in: Callable[[Notation], Solved]) -> None:
        self._exact, self._notation, self._solved_in = exact, notation, solved_in

    @cached_property
    def _untidy(self) -> list[int]:
        """The lines of the answer that have a second form."""
        if self._notation.digits:
            return []
        tidiness = Tidiness(self._exact.writer.names, self._notation.decimals, self._is_in_decimals)
        lines = enumerate(self._exact.answer)
        return [at for at, line in lines if tidiness.is_untidy(_formulas(line)) and self._gains(line)]

    @cached_property
    def _is_in_decimals(self) -> bool:
        """Whether the problem has decimals alone. Whoever typed 1/3 does not mind another."""
        if not self._notation.decimals or self._notation.digits:
            return False
        strict = Tidiness(self._exact.writer.names, in_decimals=True, is_strict=True)
        return not strict.is_untidy(tuple(map(_formulas, self._exact.problem.statement())))

    def _gains(self, line: Block) -> bool:
        """A bare list of named roots does not, since their values follow it."""
        return self._notation.decimals or not _is_list_of_names(line)

    @cached_property
    def _twin(self) -> Solved:
        digits = self._notation.digits or USUAL_DIGITS
        twin = self._solved_in(replace(self._notation, digits=digits, rounded_forms=True))
        _ = twin.answer  # The answer has the first choice of letters.
        return twin

    @property
    def _is_led_by_decimals(self) -> bool:
        return self._notation.decimals and bool(self._untidy)

    @property
    def source(self) -> Solved:
        """The result that is shown when there is room for one form: rounded only if that was asked for."""
        return self._twin if self._notation.digits and not self._notation.rounded_forms else self._exact

    def question(self, blocks: Iterable[Block]) -> tuple[Block, ...]:
        """It is never rounded."""
        return rounded_to(blocks, None) if self._notation.digits or self._notation.decimals else tuple(blocks)

    def working(self, blocks_of: Callable[[Solved], Iterable[Blocks]]) -> tuple[Blocks, ...]:
        if self._is_led_by_decimals:
            return rounded_to(blocks_of(self._twin), USUAL_DIGITS)
        if self._is_in_decimals:
            return rounded_to(blocks_of(self._exact), USUAL_DIGITS, only_if=_needs_rounding)
        return tuple(blocks_of(self.source))

    @cached_property
    def closing(self) -> _Closing:
        """The answer and the notes below it, on a page. That has no room for what nobody would read."""
        return self._closing(is_page=True)

    @cached_property
    def in_full(self) -> _Closing:
        """The same with every exact line, so that it is a complete answer."""
        return self._closing(is_page=False)

    def _closing(self, *, is_page: bool) -> _Closing:
        if not self._untidy:
            return self.source.answer, self.source.notes
        exact, twin = self._exact, self._twin
        decimals = rounded_to(twin.answer, USUAL_DIGITS)
        is_matched = len(decimals) == len(exact.answer)
        lines = [exact.answer[at] for at in self._untidy]
        if self._is_unrounded:
            return rounded_to(exact.answer, None), exact.notes
        if self._is_led_by_decimals and is_page and not all(map(self._is_worth_reading, lines)):
            if all(map(_is_one_number, lines)):
                decimals = rounded_to(twin.answer, _DIGITS_OF_A_LONE_NUMBER)
            # A sentence has no sign ≈ to say so.
            is_prose = any(isinstance(line, Sentence) for line in lines)
            caveat = [say("Note: these figures are rounded.")] if is_prose else []
            return decimals, (*rounded_to(twin.notes, USUAL_DIGITS), *caveat)
        is_chained = _is_one_fraction if self._is_led_by_decimals else _is_one_number
        if is_matched and all(map(is_chained, lines)):
            chains = list(exact.answer)
            for at in self._untidy:
                chains[at] = relation(cast(Math, chains[at]), "≈", cast(Relation, decimals[at]).sides[-1])
            return tuple(chains), exact.notes
        named = tuple(definitions(tuple(map(_formulas, lines)), exact.writer.names, exact.writer.notation))
        if self._is_led_by_decimals:
            listed = set(map(_roots_named, named)) - {None}
            rest = (note for note in twin.notes if _roots_named(note) not in listed)
            return decimals, (*_introduced("Exactly,", lines), *named, *rounded_to(rest, USUAL_DIGITS))
        second = [decimals[at] for at in self._untidy] if is_matched else decimals
        others = (note for note in exact.notes if note not in named)
        named = tuple(note for note in exact.notes if note in named)
        return exact.answer, (*named, *_introduced("In decimals,", second), *others)

    @cached_property
    def _is_unrounded(self) -> bool:
        """Whether both forms read the same, as when rounding must keep a long decimal that was typed."""
        exact, twin = self._exact.answer, self._twin.answer
        if not self._notation.decimals and exact != twin:
            return False
        text, leaves = self._text(rounded_to(twin, USUAL_DIGITS)), leaves_of(tuple(map(_formulas, exact)))
        if "≈" in text and not any(isinstance(leaf, str) and "≈" in leaf for leaf in leaves):
            return False
        return text == self._text(rounded_to(exact, None))

    def _text(self, lines: Iterable[Block]) -> str:
        return "".join(block_line(line, self._exact.writer.notation) for line in lines)

    def _is_worth_reading(self, line: Block) -> bool:
        if any(True for _ in islice(leaves_of(_formulas(line)), _LONGEST_EXACT_LINE, None)):
            return False  # No need to print it.
        text = self._text([line])
        is_short = len(text) <= _LONGEST_EXACT_LINE and not _LONG_NUMBER.search(text)
        return is_short and not _is_list_of_names(line)


def _introduced(words: str, lines: Sequence[Block]) -> list[Block]:
    match lines:
        case [Sentence((str(opening), *parts))] if opening.endswith(" for "):  # Only the range is news.
            return [Sentence((f"{words} the range is ", *parts))]
        case [Sentence((str(opening), *parts)), *others]:
            return [Sentence((f"{words} {opening[:1].lower()}{opening[1:]}", *parts)), *others]
    return [say(words), *lines]


def _roots_named(note: Block) -> Math | str | None:
    return note.parts[1] if isinstance(note, Sentence) and " are the roots of " in note.parts else None


def _needs_rounding(line: Math) -> bool:
    """In working that is otherwise in exact decimals."""
    parts = line.parts if isinstance(line, Listing) else (line,)
    if any(isinstance(part, Relation) and "≈" in part.signs for part in parts):
        return False
    return is_mixed(line) or any(ends_in_fraction(part) for part in parts)


def _formulas(block: Block) -> Any:
    return block.parts if isinstance(block, Sentence) else block


def _is_list_of_names(line: Block | str) -> bool:
    if isinstance(line, Sentence | Listing | Relation):
        return all(map(_is_list_of_names, line.sides if isinstance(line, Relation) else line.parts))
    return isinstance(line, str | int | Words | sp.Integer | sp.Symbol)


def _is_one_number(line: Block) -> bool:
    """Such a line has room for both forms."""
    if not isinstance(line, Relation) or line.signs != ("=",):
        return False
    value = line.sides[1]
    parts = value.parts if isinstance(value, Factors) else (value,)
    return not any(symbols_in(value)) and not any(
        isinstance(part, Grid | Listing | sp.MatrixBase) for part in parts
    )


def _is_one_fraction(line: Block) -> bool:
    return _is_one_number(line) and bool(value_of(cast(Relation, line).sides[1]).is_Rational)
