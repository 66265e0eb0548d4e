"""Gives each ID its own numbers: the first draw that meets `require` and the general answer's conditions."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import sympy as sp

from dtsym.app.catalogue import KINDS
from dtsym.app.sheets.entries import Sheet, SheetEntry, SheetProblem
from dtsym.app.sheets.pool import outcomes
from dtsym.app.sheets.statements import statement_blocks
from dtsym.app.sheets.variation import Draw, Variation, drawn_numbers, letter_of, stand_in, variant_key
from dtsym.errors import DtsymError, InputError, TimeLimitError
from dtsym.notation.choices import Notation
from dtsym.parsing import Reader
from dtsym.parsing.drawn_letters import StandIn, reading_with
from dtsym.render import formula_text
from dtsym.result import Result
from dtsym.symbolic.arithmetic import Arithmetic
from dtsym.symbolic.substitution import with_parameters

_MOST_ATTEMPTS = 5000
_DIGITS = 60
_BOUND = re.compile(r"(.*(?:[<>=≤≥≠⩽⩾]|\\[lgn]eq?\b)|)(.*)", re.DOTALL)


class Variants:
    """Each varied problem is solved once in its letters, for the conditions that a draw must meet."""

    def __init__(self, sheet: Sheet, seconds: float = 0, processes: int | None = None) -> None:
        self._sheet = sheet
        varied = [problem for problem in sheet.problems if problem.variation]
        found = outcomes(_conditions, varied, seconds, processes, "Solving in general")
        self._conditions = {problem.number: each for problem, each in zip(varied, found, strict=True)}
        self._drawn: dict[int, dict[Draw, SheetProblem | None]] = {number: {} for number in self._conditions}

    def variant(self, name: str) -> Sheet:
        key = variant_key(name)
        problems = tuple(self._problem(problem, key) for problem in self._sheet.problems)
        return replace(self._sheet, problems=problems, variant=name.strip())

    def _problem(self, problem: SheetProblem, key: str) -> SheetProblem:
        if problem.variation is None:
            return problem
        conditions, drawn = self._conditions[problem.number], self._drawn[problem.number]
        if isinstance(conditions, TimeLimitError):
            return problem.failing(
                f"its general answer, which the draws need, ran {conditions}, or add general = false"
            )
        if isinstance(conditions, DtsymError):
            return problem.failing(str(conditions))
        for attempt in range(_MOST_ATTEMPTS):
            draw = problem.variation.draw(key, problem.name or str(problem.number), attempt)
            if draw not in drawn:
                drawn[draw] = _with_draw(problem, draw) if _meets(conditions, draw) else None
            if found := drawn[draw]:
                return found
            if len(drawn) == problem.variation.size and not any(drawn.values()):
                break
        broken = ", ".join(formula_text(each, Notation()) for each in conditions)
        advice = (
            "; general = false drops the conditions of the answer in letters" * problem.variation.is_general
        )
        fault = InputError(f"no draw was found that has {broken}{advice}")
        if not any(drawn.values()):
            self._conditions[problem.number] = fault
        return problem.failing(str(fault))


def _conditions(problem: SheetProblem) -> list[sp.Basic]:
    """A problem that can be solved only in numbers, as for its margins, has none but `require`."""
    assert problem.variation is not None
    letters = {letter: StandIn(sp.Symbol(letter)) for letter in map(letter_of, problem.variation.choices)}
    results: dict[str, Result] = {}
    with reading_with(letters):
        conditions = list(_required(problem.variation, {each.value for each in letters.values()}))
        for entry in problem.entries if problem.variation.is_general else ():
            with suppress(DtsymError):
                results[entry.letter] = result = entry.solve(results)
                conditions += result.conditions
            with suppress(DtsymError):
                statement_blocks(f"{problem.statement}\n\n{entry.statement}")
                _in_numbers(entry, is_general=True)
    variables = {symbol.name for result in results.values() for symbol in result.problem.variables()}
    for letter, each in letters.items():
        if letter in variables:
            raise InputError(f"vary cannot take {letter}, which is the problem's variable")
        if not each.is_used and len(results) == len(problem.entries):
            raise InputError(f"vary has {letter}, which the problem does not use")
    return list(dict.fromkeys(conditions))


def _required(variation: Variation, letters: set[sp.Symbol]) -> Iterator[sp.Basic]:
    for text in variation.requirements:
        with reading_with({}):
            sides, signs = Reader(letters).relation(text, "require")
        if strangers := {symbol for side in sides for symbol in side.free_symbols} - letters:
            raise InputError(f"require has {min(map(str, strangers))}, which is not in vary")
        for left, sign, right in zip(sides, signs, sides[1:], strict=False):
            yield sp.Rel(left, right, "==" if sign == "=" else sign, evaluate=False)


def _meets(conditions: list[sp.Basic], draw: Draw) -> bool:
    values = {sp.Symbol(letter_of(name)): stand_in(name, text).value for name, text in draw}
    return not any(_is_broken(condition, values) for condition in conditions)


def _is_broken(condition: sp.Basic, values: dict[sp.Symbol, sp.Expr]) -> bool:
    """One that still depends on another parameter is not."""
    try:
        if not isinstance(condition, sp.Rel):
            return with_parameters(Arithmetic("a condition"), condition, values) is sp.false
        gap = sp.expand(with_parameters(Arithmetic("a condition"), condition.lhs - condition.rhs, values))
        if gap.has(sp.nan, sp.zoo):
            return True
        return bool(gap.is_number and not condition.func(gap.evalf(_DIGITS, chop=True) or 0, 0))
    except (TypeError, InputError):  # an inequality between complex numbers, or a number past the limits
        return True


def _with_draw(problem: SheetProblem, draw: Draw) -> SheetProblem:
    entries: dict[str, SheetEntry] = {}
    for entry in problem.entries:
        sources = {name: entries[source.letter] for name, source in entry.sources.items()}
        try:
            with drawn_numbers(draw):
                entries[entry.letter] = replace(_in_numbers(entry), draw=draw, sources=sources)
        except InputError as error:
            entries[entry.letter] = replace(entry, draw=draw, fault=str(error))
    return replace(problem, entries=tuple(entries.values()), variation=None)


def _in_numbers(entry: SheetEntry, *, is_general: bool = False) -> SheetEntry:
    """Its whole numbers and the terms and bound asked for, which solving it does not read."""
    if entry.fault is not None:
        return entry

    def number(text: Any, name: str) -> str:
        reader = Reader()
        return formula_text(reader.expression(text, name), reader.notation)

    at = [
        "..".join(number(end, "at") for end in re.split(r"\.{2,3}", str(each))) for each in entry.request.at
    ]
    bound = _BOUND.fullmatch(entry.request.first) if entry.request.first else None
    request = replace(entry.request, at=at, first=bound[1] + number(bound[2], "first") if bound else None)
    values = dict(entry.values)
    for name in (each.name for each in KINDS[entry.kind].arguments if each.form == "whole"):
        if isinstance(text := values.get(name), str):
            whole = Reader().expression(text, name)
            if not whole.is_Integer and not is_general:
                raise InputError(f"{name} must be a whole number, not {whole}")
            values[name] = int(whole) if whole.is_Integer else text
    return replace(entry, values=values, request=request)
