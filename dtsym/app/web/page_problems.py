"""The problem that a request is about: one that was typed or linked to, or one from the sheet."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from typing import Any

from dtsym.app.catalogue import KINDS, matrix_files
from dtsym.app.catalogue.request import REQUEST
from dtsym.app.sheets.entries import SheetEntry, SheetProblem
from dtsym.app.sheets.entry_keys import entry_of, spelled
from dtsym.app.sheets.questions import further_asks
from dtsym.app.sheets.sheet_file import read_sheet
from dtsym.app.sheets.solving import section_of
from dtsym.app.sheets.statements import statement_blocks
from dtsym.app.sheets.variants import Variants
from dtsym.errors import InputError
from dtsym.render.pages.outline import Element, elements, in_paragraphs
from dtsym.render.pages.sections import notation_of, section_elements
from dtsym.result import Result
from dtsym.steps import Solution

_REMEMBERED = 16  # A problem is read, then checked, then shown solved.


@dataclass(frozen=True)
class PosedProblem:
    entry: SheetEntry

    @cached_property
    def result(self) -> Result:
        return self.entry.solve()

    def question(self) -> Iterable[Element]:
        solution = self.result.solution(steps=False)
        blocks = (
            *statement_blocks(self.entry.statement),
            *solution.problem,
            *further_asks(self.entry, self.result),
        )
        return [solution.notation, *in_paragraphs(elements(blocks))]

    def keys(self) -> dict[str, Any]:
        """Those that give the problem its shape, with any earlier answer that it starts from."""
        entry = self.entry
        return {
            "kind": entry.kind,
            **entry.values_from(entry.origins({})),
            "notation": entry.request.notation,
        }

    def solution(self) -> Solution:
        """A part's is whole and cites no steps, since those of the other parts are not on the page."""
        return self.entry.request.solution(self.result, steps=True)[0]


@dataclass(frozen=True)
class PosedBySheet(PosedProblem):
    """A part is shown below its problem's givens, and worded so as not to give away an earlier answer."""

    problem: SheetProblem

    def question(self) -> Iterable[Element]:
        section = section_of(self.problem, "questions")
        own = tuple(part for part in section.parts if part.letter == self.entry.letter)
        if self.problem.variation and not self.entry.draw and any(each.error for each in (section, *own)):
            raise InputError("this problem needs numbers, so type your variant ID above")
        _, *shown = section_elements(replace(section, parts=own), "questions", "full")
        return [notation_of(section), *shown]  # The givens keep the letters that they have on the paper.


@lru_cache(_REMEMBERED)
def sheet_problem(path: str | None, label: str, variant: str) -> PosedProblem:
    """With no variant, a problem is posed in its letters."""
    for problem in _sheet(path).problems if path else ():
        for at in (at for at, entry in enumerate(problem.entries) if entry.label == label):
            if problem.variation and variant.strip():
                (problem,) = _variants(path, problem.number).variant(variant).problems
            return PosedBySheet(problem.entries[at], problem)
    raise InputError(f"there is no problem {label!r} on the sheet")


_sheet = cache(read_sheet)


@cache
def _variants(path: str, number: int) -> Variants:
    """Of one problem, so that it need not wait for the general answers of the others."""
    sheet = _sheet(path)
    return Variants(replace(sheet, problems=sheet.problems[number - 1 : number]), processes=1)


def typed_problem(keys: dict[str, Any]) -> PosedProblem:
    return _typed_problem(json.dumps(keys, sort_keys=True))


@lru_cache(_REMEMBERED)
def _typed_problem(written: str) -> PosedProblem:
    keys = spelled(json.loads(written))
    if not all(isinstance(value, str) for value in keys.values()):
        raise InputError("every key of a problem must be text")
    if kind := KINDS.get(keys.get("kind", "")):
        for name in matrix_files(kind, keys):
            raise InputError(f"{name} must be typed out, as in [1 2; 3 4]; this page reads no files")
        forms = {each.name: each.form for each in (*kind.arguments, *REQUEST)}
        keys = {name: _value(text, forms.get(name, "text")) for name, text in keys.items()}
    return PosedProblem(entry_of(keys))


def _value(text: str, form: str) -> Any:
    """An address holds only text. What does not convert is left for the sheet's reader to refuse."""
    if form == "flag":
        return {"true": True, "1": True, "": True, "false": False, "0": False}.get(text.lower(), text)
    if form == "whole" and re.fullmatch(r"\s*[-+]?[0-9]{1,18}\s*", text):
        return int(text)
    return re.split(r"\s*[,;]\s*(?![^(]*\))", text.strip()) if form == "list" else text
