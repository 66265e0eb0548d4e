"""The wording of an entry's question, with all that its keys ask for and no earlier answer."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import sympy as sp

from dtsym.app.catalogue import KINDS
from dtsym.app.sheets.earlier_answers import (
    STATES,
    answer_label,
    answer_line,
    handed_on,
    main_part,
    term_label,
)
from dtsym.app.sheets.entries import SheetEntry
from dtsym.app.sheets.entry_keys import LABELS
from dtsym.app.sheets.givens import WholeQuestion, is_display, items_of
from dtsym.app.sheets.rewording import Earlier, reworded, signature
from dtsym.checking.wording import joined
from dtsym.notation.nodes import SIGNS, BigOperator, Listing, Relation, listing, relation
from dtsym.notation.values import at_index, symbols_in
from dtsym.parsing import Reader
from dtsym.result import Result
from dtsym.steps import Block, Sentence, say

_PARTS = {
    "homogeneous": "the homogeneous solution",
    "particular": "a particular solution",
    "zero_input": "the zero-input response",
    "zero_state": "the zero-state response",
    "state": "the state",
    "output": "the output",
}
_METHODS = {
    "z": "the z-transform",
    "gf": "a generating function",
    "laplace": "the Laplace transform",
    "jordan": "the Jordan form",
    "cayley-hamilton": "the Cayley–Hamilton theorem",
    "ackermann": "Ackermann's formula",
}
_NOT_DATA = (*LABELS, "kind", "points", "plot", "method", "part", "form", "notation", "digits")
_IN_WORDS = (
    *("gain", "feedback", "period", "dt", "delay", "sampling", "prewarp"),
    *("at", "first", "reference", "poles", "observer", "count", "omega", "shift"),
)
_MOST_LISTED = 5


def _own_data(entry: SheetEntry) -> frozenset[tuple[str, str]]:
    """The values that a part adds to its problem's."""
    own = {(key, str(value)) for key, value in entry.own_keys.items() if not isinstance(value, bool)}
    return frozenset(pair for pair in own if pair[0] not in _NOT_DATA)


def posed(entry: SheetEntry, blocks: tuple[Block, ...], notation: Any) -> WholeQuestion:
    displayed = (pair for pair in _own_data(entry) if pair[0] not in _IN_WORDS or "z" in pair[1])
    return WholeQuestion(blocks, notation, frozenset(displayed))


def part_question(
    entry: SheetEntry, question: WholeQuestion, shared: set[str], results: Mapping[str, Result]
) -> tuple[Block, ...]:
    withheld, values = _withheld(entry, results, question)
    shown = {
        signature(item.body if isinstance(item, BigOperator) else item, question.notation)
        for block in question.blocks
        if isinstance(block, Sentence) or is_display(block)
        for item in (block.parts if isinstance(block, Sentence) else items_of(block))
        if not isinstance(item, str)
    }
    letters = sorted({source.letter for source in entry.sources.values()})
    if not values <= shown:  # An answer stands in it in some other form, and must not be shown.
        return say(KINDS[entry.kind].summary), *_own_values(entry), _start_from(letters)
    uncited = [letter for letter in letters if all(letter != each.letter for each in withheld.values())]
    return (*reworded(question, shared, withheld), *([_start_from(uncited)] if uncited else []))


def _start_from(letters: list[str]) -> Sentence:
    return say(f"Start from {joined(f'({letter})' for letter in letters)}.")


def _own_values(entry: SheetEntry) -> Iterator[Sentence]:
    if typed := [f"{key} = {value}" for key, value in sorted(_own_data(entry)) if key in entry.values]:
        yield say("Take {}.", joined(typed))


def _withheld(
    entry: SheetEntry, results: Mapping[str, Result], question: WholeQuestion
) -> tuple[dict[str, Earlier], set[str]]:
    """Each piece of an earlier answer, and those of them that the question must hold."""
    pieces: dict[str, Earlier] = {}
    values: set[str] = set()
    for name, source in entry.handed.items():
        result = results[source.letter]
        handed = handed_on(result, source.request, name)
        if isinstance(handed, Result):  # It is posed from what was given.
            earlier, needed = _withheld(source, results, question)
            pieces, values = pieces | earlier, values | needed
            continue
        items = items_of(answer_line(result, source.request, name))
        theirs = replace(result.notation, digits=None)
        signatures = [signature(item, theirs) for item in items]
        label = answer_label(result, source.request, name)
        for symbol in set(symbols_in(label)):  # One of the two parts may print its k as n.
            label = at_index(label, symbol, sp.Symbol(question.notation.letter(theirs.letter(symbol.name))))
        pieces |= dict.fromkeys(signatures, Earlier(source.letter, label, name in STATES))
        values.add(signatures[0])
    return pieces, values


def needs_wording(entry: SheetEntry, question: tuple[Block, ...]) -> bool:
    """A part's statement puts its question, unless that holds values which the givens do not."""
    if not entry.statement or entry.values.keys() & {*_IN_WORDS, "circular", "roc"}:
        return True
    return any(
        not isinstance(block, Sentence) or any(isinstance(part, Relation | Listing) for part in block.parts)
        for block in question
    )


def further_asks(entry: SheetEntry, result: Result) -> Iterator[Sentence]:
    """What the keys ask for beyond the problem itself. An answer is marked on these."""
    if wanted := _PARTS.get(str(entry.values.get("part")).replace("-", "_")):
        yield say(f"Give {wanted}.")
    if method := _METHODS.get(str(entry.values.get("method"))):
        yield say(f"Use {method}.")
    part = main_part(result)
    indices = part.problem.variables() & {getattr(part, "index", part.writer.index)}
    places = [Reader().expression(place, "the index") for place in entry.request.at]
    if finite := [place for place in places if not place.is_infinite]:
        if indices and len(finite) <= _MOST_LISTED:
            yield say("Then find {}.", listing(*(term_label(part, at) for at in finite)))
        else:
            yield say("Then find its values at {}.", listing(*finite))
    if len(finite) < len(places):
        yield say("Find the limit as the index grows, if there is one.")
    if entry.request.first is not None:
        comparison, bound = entry.request.bound(result)
        condition: Relation = relation(
            result.label, SIGNS[comparison], Reader().expression(bound, "the bound")
        )
        yield say("Find the first index at which {}.", condition)
