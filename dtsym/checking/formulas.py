"""Answers that are one formula or matrix: a constant, or a function of z, s or ω."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.checking.assertions import CLAUSE, Wording
from dtsym.checking.claims import Claim, fact
from dtsym.checking.closeness import are_close
from dtsym.checking.equality import tidied
from dtsym.checking.hints import entry_hints, factor_hint
from dtsym.checking.judge import Judge, is_unevaluated, unevaluated
from dtsym.checking.ratios import monomial_gaps, ratio_gaps, ratio_hints, reduced_forms
from dtsym.checking.reading import Reading
from dtsym.checking.rounding import MISMATCH, Gap, all_gaps, gaps_between, number
from dtsym.checking.task import Task
from dtsym.checking.verdict import UNPROVED, Verdict
from dtsym.checking.wording import entry_name, joined
from dtsym.errors import DtsymError
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.symbolic.formula_parts import OPERATORS
from dtsym.symbolic.substitution import term_at

_ORDERS = {"simple": 1, "double": 2, "triple": 3}
_POINTS = (2, 3, 5, 7, 11)
_POINTS_IN_TIME = (0.013, 0.21, 0.57, 1.13, 2.31, 4.73, 9.17)
_POINTS_IN_PLANE = (0.11j, 0.3 + 0.41j, -0.7 + 0.2j, 1.02 + 0.05j, 1.3j, -2.3, 7.1)


class FormulaJudge(Judge):
    """`subject` names the formula in messages, where it is one of several."""

    shape: tuple[int, int]

    def __init__(
        self, task: Task, expected: Any, variable: sp.Symbol | None = None, subject: str = ""
    ) -> None:
        super().__init__(task)
        self.expected, self.index, self.subject = as_matrix(expected), variable, subject
        self.shape = self.expected.shape

    def phrases(self) -> Iterable[Wording]:
        pattern = (
            r"(?:an? |one |the )?(?:(?P<order>simple|double|triple) )?(?P<noun>pole|zero)s?(?: is| are)? at "
            rf"(?P<values>{CLAUSE}(?:(?: and|,) +(?:[zs] *= *|(?=[-0-9.]+(?:[ ,.]|\Z))){CLAUSE})*)"
        )
        return (
            [Wording(pattern, FormulaJudge._root_claim)] if self._is_rational and self.shape == (1, 1) else []
        )

    def _root_claim(self, order: str | None, noun: str, values: str) -> Claim:
        assert self.index is not None
        ((top, poles),) = reduced_forms(self.index, self.expected[0])
        side, texts = poles.polynomial if noun.lower() == "pole" else top, re.split(",| and ", values)
        signed = (re.sub("^ *[zs] *=", "", text).replace("±", sign) for text in texts for sign in "+-")
        points, found = [self.value_of(text) for text in dict.fromkeys(signed)], []
        polynomial = poles.field.polynomial_expr(side, self.index)
        count = _ORDERS[(order or "simple").lower()]
        for point in points:
            is_known = not point.is_Matrix and point.free_symbols <= self.task.parameters
            found += [
                self.is_zero(polynomial.diff(self.index, n).xreplace({self.index: point}))
                if is_known
                else None
                for n in range(count)
            ]
            if order and is_known:
                is_more = self.is_zero(polynomial.diff(self.index, count).xreplace({self.index: point}))
                found.append(None if is_more is None else not is_more)
        is_open = None in found or (not all(found) and self.task.digits and self.task.in_decimals)
        return fact(
            f"a {f'{order} ' if order else ''}{noun} at {joined(map(self.task.shown, points))}",
            None if is_open else all(found),
        )

    def given(self, reading: Reading) -> Any:
        return self.fitted(reading.matrix())

    def is_zero(self, difference: sp.Expr) -> bool | None:
        return self.task.samples.is_zero(difference)

    def verdict(self, reading: Reading) -> Verdict:
        matrix = reading.matrix()
        if not isinstance(matrix, sp.MatrixBase):
            return unevaluated()
        if (given := self.given(reading)) is None:
            return self.wrong_shape(reading)
        is_open = is_unevaluated(given) and not is_unevaluated(self.expected)
        if is_open and given.has(*OPERATORS):
            with suppress(DtsymError):
                given = given.applyfunc(lambda entry: term_at(entry, {}))
        found = []
        for at, difference in enumerate(given - self.expected):
            found.append(self.is_zero(difference))
            if found[-1] is False:
                return self.witness(given[at], self.expected[at], divmod(at, self.shape[1]))
        if is_open:
            return unevaluated()
        if not all(found):
            return UNPROVED
        return Verdict("correct", f"{self.subject or 'It'} equals the exact answer.")

    def points(self, difference: sp.Expr) -> Iterator[sp.Expr]:
        """Values of the variable at which a difference is easy to see."""
        return map(sp.Integer, _POINTS if self._is_rational else ())

    @cached_property
    def _is_rational(self) -> bool:
        return self.index is not None and all(
            entry.is_rational_function(self.index) for entry in self.expected
        )

    def witness(self, given: sp.Expr, expected: sp.Expr, entry: tuple[int, int]) -> Verdict:
        task, place, is_single = self.task, "", self.shape == (1, 1)
        for point in self.points(given - expected):
            with suppress(DtsymError):
                values = [tidied(term_at(side, {self.index: point})) for side in (given, expected)]
                if not sp.Tuple(*values).has(sp.nan, sp.zoo) and task.samples.is_nonzero(
                    values[0] - values[1]
                ):
                    given, expected = values
                    place = f"at {task.shown(self.index)} = {task.shown(point)} "
                    break
        subject = self.subject or "it"
        if not is_single:
            subject = f"{entry_name(entry, self.shape)}{f' of {self.subject}' if self.subject else ''}"
        message = f"{place}{subject} {task.contrast(given, expected, given - expected)}."
        return Verdict(
            "incorrect",
            message if not place and subject == self.subject else message[0].upper() + message[1:],
            entry=None if is_single else entry,
            expected=expected,
            given=given,
        )

    def gaps(self, reading: Reading) -> list[Gap] | None:
        if (given := self.given(reading)) is None:
            return [MISMATCH]
        if is_unevaluated(given):
            return None
        if self.index is None or not (given.has(self.index) or self.expected.has(self.index)):
            return gaps_between(map(number, self.expected), map(number, given))
        pairs = zip(self.expected, given, strict=True)
        return [gap for ours, theirs in pairs for gap in ratio_gaps(ours, theirs, self.index)]

    def is_close(self, reading: Reading, digits: int) -> bool:
        if (given := self.given(reading)) is None or not given.free_symbols:
            return False
        letters = given.free_symbols - {self.index}
        samples = self.task.samples.points(sp.Tuple(*letters, *self.expected.free_symbols - {self.index}))
        values = _POINTS_IN_TIME if self.index is None or self.index.name == "t" else _POINTS_IN_PLANE
        points = [
            {**point, **({} if self.index is None else {self.index: value})}
            for point in samples
            for value in values
        ]
        return bool(points) and all(
            are_close(*pair, points, digits) for pair in zip(self.expected, given, strict=True)
        )

    def termwise_gaps(self, reading: Reading) -> list[Gap] | None:
        return all_gaps(map(monomial_gaps, self.expected, self.given(reading)))

    def matches(self, matrix: Any) -> list[bool]:
        return [bool(self.is_zero(difference)) for difference in matrix - self.expected]

    def hints(self, reading: Reading) -> Iterator[str]:
        if (given := self.given(reading)) is None:
            return
        yield from self.special_hints(given)
        yield from entry_hints(self.matches, given)
        at = next((at for at, entry in enumerate(self.expected) if entry != 0), None)
        if at is not None and given[at] != 0:
            ratio = tidied(given[at] / self.expected[at])
            is_plain = self.shape != (1, 1) or self.expected[at].free_symbols
            if is_plain and not ratio.free_symbols and all(self.matches(given / ratio)):
                yield factor_hint(self.task, ratio)
        if self._is_rational and self.shape == (1, 1):
            yield from ratio_hints(self.task, self.expected[0], given[0], self.index)
        yield from self.last_hints(given)

    def special_hints(self, given: Any) -> Iterator[str]:
        """The slips that belong to one kind of problem."""
        return iter(())

    def last_hints(self, given: Any) -> Iterator[str]:
        return iter(())
