"""Answers that are one value found from a result, and whether two answers say the same."""

import re
from collections.abc import Iterable
from typing import Any

import sympy as sp

from dtsym.app.checker.dispatch import judge_of
from dtsym.checking.assertions import Wording
from dtsym.checking.claims import Claim, fact
from dtsym.checking.comparison import compared
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.judge import Judge
from dtsym.checking.labels import SINGLE_TERM, STEM
from dtsym.checking.reading import Reading
from dtsym.checking.sequences import SequenceJudge
from dtsym.checking.task import Task
from dtsym.checking.verdict import Verdict
from dtsym.checking.whole_answer import stated, verdict_on
from dtsym.symbolic.arithmetic import as_matrix

_UNITS = r"(?:months?|years?|days?|weeks?|steps?|periods?|payments?|samples?|iterations?)"


class ValueJudge(FormulaJudge):
    """An index or a term. None is an index that never comes."""

    def __init__(self, task: Task, value: Any) -> None:
        self.is_never, self.is_index = value is None, value is None or type(value) is int
        super().__init__(task, sp.S.Zero if value is None else task.in_plain_symbols(sp.S(value)))

    def prepared(self, text: str) -> str:
        if not self.is_index:
            return text
        return re.sub(rf"(?i)^\s*(?:(?:after|at|in) )?(?:{_UNITS} )?(.*?)(?: {_UNITS})?\.?\s*$", r"\1", text)

    def phrases(self) -> Iterable[Wording]:
        return [Wording("never|none|it never does|there is none", ValueJudge._never)]

    def _never(self) -> Claim:
        return fact("never", self.is_never, "There is such a value.", answers=True)

    def is_name(self, label: str) -> bool:
        return bool(re.fullmatch(STEM, label) or SINGLE_TERM.fullmatch(label)) or super().is_name(label)

    def verdict(self, reading: Reading) -> Verdict:
        if self.is_never:
            return Verdict("incorrect", self.task.told("There is no such index.", "That index is wrong."))
        return super().verdict(reading)

    def gaps(self, reading: Reading) -> Any:
        """An index is not rounded."""
        return None if self.is_index else super().gaps(reading)


def checked_value(task: Task, value: Any, answer: Any) -> Verdict:
    return verdict_on(ValueJudge(task, value), answer, judge_of)


def are_same(task: Task, first: Any, second: Any, is_plain: bool) -> bool:
    """Their formulas must be equal, and all their other claims be read alike."""
    judges: list[Judge] = [ValueJudge(task, sp.S.Zero) if is_plain else judge_of(task) for _ in range(2)]
    (ours, words), (theirs, their_words) = (
        stated(j, a, judge_of) for j, a in zip(judges, (first, second), strict=True)
    )
    if words != their_words or (ours is None or theirs is None):
        return words == their_words and ours is theirs
    judge, pair = judges[0], (ours, theirs)
    if isinstance(judge, SequenceJudge):
        a, b = map(judge.given, pair)
        start = judge.first_time(ours)
        is_alike = a is not None and b is not None and start == judge.first_time(theirs)
        return is_alike and all(judge.outcome(each, start).proved for each in a - b)
    left = list(theirs.statements)
    for label, value in ours.statements:
        for at, (other, given) in enumerate(left):
            a, b = as_matrix(value), as_matrix(given)
            is_alike = a.shape == b.shape and (label == other or len(ours.statements) == 1)
            if is_alike and all(_is_zero(judge, each) for each in a - b):
                del left[at]
                break
            if not judge.repeats(label) and not label:
                return False  # The order of unnamed values matters.
        else:
            return False
    return not left and ours.start == theirs.start


def _is_zero(judge: Judge, difference: sp.Expr) -> bool:
    if judge.is_sequence:
        return compared(difference, judge.index, judge.start, judge.task.samples).proved
    return bool(judge.task.samples.is_zero(difference))
