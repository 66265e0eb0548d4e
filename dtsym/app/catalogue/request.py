"""What may be asked of any answer: values for parameters, terms, a first index, a style, a plot."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from dtsym.errors import InputError, UnsupportedError
from dtsym.topics.catalogue_entry import Argument

if TYPE_CHECKING:
    from dtsym.result import Result
    from dtsym.steps import Block, Solution

REQUEST = (
    Argument("set", "Give a parameter a value, as in a=1, and solve again. May be repeated.", "list"),
    Argument(
        "at", "Also give the term at this index, the terms in a range 0..6, or the limit at oo.", "list"
    ),
    Argument("first", 'Also find the first index that meets a bound, such as "<= 0".'),
    Argument("decimals", "Write terminating fractions as decimals.", "flag"),
    Argument("fractions", "Write decimals as fractions.", "flag"),
    Argument(
        "digits", "Round what is shown to this many digits; with --check, accept such rounding.", "whole"
    ),
    Argument("phase", "Write oscillations with an amplitude and a phase.", "flag"),
    Argument("notation", "dsp, control or maths; or single choices, such as unit=j.", "items"),
)

_BOUND = re.compile(r"([^<>=!≤≥≠⩽⩾\\]*)([<>=!]=|[<>=≤≥≠⩽⩾]|\\[a-z]+)(.+)", re.DOTALL)
_LONGEST_RANGE = 1000
_DECIMAL_DIGITS = 6
_LONGEST_DENOMINATOR = 10**30


@dataclass(frozen=True)
class Request:
    set: list[str] | Mapping[str, Any] = field(default_factory=list)
    at: list[Any] = field(default_factory=list)
    first: str | None = None
    decimals: bool = False
    fractions: bool = False
    digits: int | None = None
    phase: bool = False
    ascii: bool = False
    notation: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "at", [place for asked in self.at for place in _places(asked)])

    def applied_to(self, result: Result) -> Result:
        """The result with the parameters' values, in the style asked for."""
        if self.decimals and self.fractions:
            raise InputError("choose decimals or fractions, not both")
        result = result.subs(self._values()) if self.set else result
        decimals = self.decimals if self.decimals or self.fractions else None
        return result.styled(
            decimals=decimals,
            digits=self.digits,
            phase=self.phase or None,
            ascii=self.ascii or None,
            notation=self.notation,
        )

    def _values(self) -> Mapping[str, Any]:
        if isinstance(self.set, Mapping):
            return self.set
        values = {}
        for setting in (part for each in self.set for part in re.split(r"[,;](?=[^,;=]+=)", str(each))):
            name, equals, value = setting.replace("==", "=").partition("=")
            if not equals or name.strip() in values:
                raise InputError(f"set takes each parameter once, as in a=1; not {setting.strip()!r}")
            values[name.strip()] = value
        return values

    def solution(self, result: Result, steps: bool) -> tuple[Solution, dict[str, Any]]:
        """The write-up with the terms and index that were asked for, and the same as data for JSON."""
        data: dict[str, Any] = {}
        solution = result.solution(steps)
        limits: list[Any] = []
        asked = (*self._terms(result, data, limits), *self._first_index(result, data))
        later = [each for limit in limits for each in limit.passage()] if steps else []
        return replace(solution, notes=(*solution.notes, *asked), steps=(*solution.steps, *later)), data

    def _terms(self, result: Result, data: dict[str, Any], limits: list[Any]) -> Iterator[Block]:
        from sympy import Float

        from dtsym.algebra.tower import numeric
        from dtsym.notation.nodes import BigOperator, Relation, Words, equals, relation
        from dtsym.notation.significant_digits import with_cents
        from dtsym.notation.values import at_index
        from dtsym.parsing import Reader
        from dtsym.render import formula_text
        from dtsym.result.definitions import decimal, with_decimal
        from dtsym.result.limit_modes import NoLimitError
        from dtsym.result.sequence_result import SequenceResult
        from dtsym.steps import say

        notation = result.writer.notation
        for place in self.at:
            for part in result.shown_parts():
                index = Reader().expression(place, "the index")
                try:
                    limit = part.limit() if index.is_infinite and index.is_extended_positive else None
                except NoLimitError as reason:
                    yield say("As the index grows, {}.", str(reason))
                    continue
                value = part.at(place) if limit is None else limit.expr
                variables = part.problem.variables() & {getattr(part, "index", part.writer.index)}
                label = at_index(part.label, variables.pop(), index) if variables else Words(f"at {index}")
                if limit is not None and isinstance(label, BigOperator):
                    label = limit.label
                data.setdefault("values", []).append(
                    {
                        "at": formula_text(index, notation),
                        "of": formula_text(part.label, notation),
                        "value": formula_text(value, notation),
                    }
                )
                line = with_decimal(label, value, notation, _DECIMAL_DIGITS)
                is_long = value.is_Rational and value.q > _LONGEST_DENOMINATOR and not self.fractions
                is_rounded = isinstance(line, Relation) and line.signs[-1] == "≈"
                if (
                    isinstance(line, Relation)
                    and is_rounded
                    and (value.has(Float) or (value.is_Rational and notation.decimals))
                ):
                    cents = (
                        with_cents(value, _DECIMAL_DIGITS)
                        if value.is_Rational and not notation.digits
                        else None
                    )
                    line = relation(
                        label, "≈", decimal(numeric(value, cents + 5), cents) if cents else line.sides[-1]
                    )
                elif is_long and limit is None and isinstance(line, Relation) and is_rounded:
                    # The formula at that index is as exact, and can be read.
                    if isinstance(part, SequenceResult) and not (
                        part.writer.names.families or part.writer.names.angles
                    ):
                        label = equals(label, at_index(part.formula, part.index, index))
                    line = relation(label, "≈", line.sides[-1])
                yield line
                if limit is not None:
                    limits.append(limit)
                    yield from (note for note in limit.notes if note not in part.notes)

    def bound(self, result: Result) -> tuple[str, str]:
        """The comparison and the bound of `first`."""
        return _comparison(str(self.first), getattr(result.label, "name", ""))

    def _first_index(self, result: Result, data: dict[str, Any]) -> Iterator[Block]:
        if self.first is None:
            return
        from dtsym.algebra.tower import numeric
        from dtsym.notation.nodes import SIGNS, equals, relation
        from dtsym.parsing import Reader
        from dtsym.result.definitions import decimal
        from dtsym.steps import say

        comparison, bound = self.bound(result)
        data["first_index"] = found = result.first_index(comparison, bound)
        condition = relation(result.label, SIGNS[comparison], Reader().expression(bound, "the bound"))
        if found is None:
            yield say("There is no index at which {}.", condition)
            return
        sequence: Any = result
        yield say("The first index at which {} is {}.", condition, equals(sequence.index, found))
        try:
            crossing = sequence.crossing(bound)
        except UnsupportedError:
            return
        if crossing is not None and found - 1 < crossing < found:
            digits = len(str(abs(found))) + 2
            place = relation(sequence.index, "≈", decimal(numeric(crossing, digits + 5), digits))
            yield say("Read for real indices, the formula reaches the bound at {}.", place)


def _places(asked: Any) -> list[Any]:
    """The indices in a range such as 0..6, or else just the one."""
    match = re.fullmatch(r"\s*(-?\d{1,18})\s*(?:\.\.\.?|…)\s*(-?\d{1,18})\s*", str(asked))
    if match is None:
        return [asked]
    first, last = map(int, match.groups())
    if not 0 <= last - first < _LONGEST_RANGE:
        raise InputError(f"a range must run upwards through at most {_LONGEST_RANGE} indices; not {asked}")
    return list(range(first, last + 1))


def _comparison(text: str, name: str) -> tuple[str, str]:
    """The sign and the bound in "≤ 0" or "y(k) < 1", for a sequence called `name`."""
    from dtsym.parsing.vocabulary import SIGNS

    match = _BOUND.fullmatch(text)
    if match and re.fullmatch(rf"[\s$]*(?:{re.escape(name)}(?:\([a-z]\)|\[[a-z]\]|_[a-z])?)?\s*", match[1]):
        _, sign = SIGNS.get(match[2], ("", ""))
        if sign in ("<", "<=", ">", ">=", "=", "!="):
            return sign, match[3]
    raise InputError(f'first takes a comparison and a bound, such as "<= 0"; not {text!r}')
