"""A steady-state error, with the type of the loop and its error constants."""

import re
from collections.abc import Iterable
from typing import Any

import sympy as sp

from dtsym.checking.assertions import CLAUSE, Wording
from dtsym.checking.claims import Claim, fact
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.reading import Reading
from dtsym.checking.rounding import agree, is_rounding
from dtsym.checking.task import Task
from dtsym.checking.verdict import Verdict
from dtsym.topics.design.open_loop.judge import INFINITE
from dtsym.topics.design.tracking.result import LoopOffset


class OffsetJudge(FormulaJudge):
    def __init__(self, task: Task, result: LoopOffset) -> None:
        super().__init__(task, result.plain_expr)
        self.result = result

    def phrases(self) -> Iterable[Wording]:
        lead = r"(?:(?:e\S*|(?:the )?(?:steady-state )?error|it) *(?:=|is) *)?"
        return [
            Wording(rf"{lead}(?P<minus>- *)?(?P<word>{INFINITE})", OffsetJudge._infinite),
            Wording(
                r"(?:(?:the loop|the system|it) is (?:of )?)?type (?P<count>[0-9]{1,3})", OffsetJudge._type
            ),
            Wording(rf"K_?\{{?(?P<letter>[pva])\}}? *[=≈] *(?P<value>{CLAUSE})", OffsetJudge._constant),
        ]

    def _constant(self, letter: str, value: str) -> Claim:
        """An error constant is no error."""
        true, words = self.result.error_constant("pva".index(letter.lower())), f"K_{letter} = {value}"
        if re.fullmatch(INFINITE, value.strip(), re.IGNORECASE):
            return fact(words, true.is_infinite)
        if (
            "=" in value
            or (given := self.value_of(value)).is_Matrix
            or given.free_symbols - self.task.parameters
        ):
            return fact(words, None)
        if true.is_infinite or true.free_symbols:
            return fact(words, not true.is_infinite and self.is_zero(true - given))
        is_near = self.task.digits and agree(true, given, self.task.digits)
        return fact(words, bool(is_near) or is_rounding(true, given, value))

    def prepared(self, text: str) -> str:
        return re.sub(r"(?i)\b(?:the )?(?:steady-state )?error (?:is|=)", "e_ss =", text)

    def _infinite(self, minus: str | None, word: str) -> Claim:
        true = self.result.plain_expr
        is_true = true == (-sp.oo if minus else sp.oo) or (None if true == -sp.oo else False)
        return fact(f"the error is {'-' * bool(minus)}∞", is_true, answers=True)

    def _type(self, count: str) -> Claim:
        return fact(f"type {count}", int(count) == self.result.type)

    def judged(self, answer: Any, reading: Reading) -> Verdict:
        true, given = self.result.plain_expr, reading.statements[0].value
        if not true.is_infinite:
            return super().judged(answer, reading)
        if given.is_Matrix or not given.free_symbols <= self.task.parameters or given.is_infinite:
            return (
                self._infinite("-" * (given == -sp.oo), "").verdict()
                if given.has(sp.oo, -sp.oo)
                else self.wrong_shape(reading)
            )
        return Verdict("incorrect", self.task.told("The error grows without bound.", "It is wrong."))
