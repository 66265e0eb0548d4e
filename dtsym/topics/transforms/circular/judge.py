"""The N values of one period: of a circular convolution, or of a discrete Fourier transform."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp

from dtsym.checking.assertions import Wording
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.reading import Reading
from dtsym.checking.task import Task
from dtsym.checking.verdict import FORM, Verdict
from dtsym.parsing.answers import Statement
from dtsym.topics.transforms.support import term_or_limit
from dtsym.topics.transforms.witness_judge import differs


class ValuesJudge(FormulaJudge):
    """A list, single values or a formula, compared at each of the N indices."""

    def __init__(self, task: Task, terms: list[sp.Expr], index: sp.Symbol) -> None:
        self.k = index
        super().__init__(task, sp.ImmutableMatrix(terms), index)

    def phrases(self) -> Iterable[Wording]:
        return ()

    def hints(self, reading: Reading) -> Iterator[str]:
        return iter(())

    def prepared(self, text: str) -> str:
        return without_range(text, sp.Integer(self.shape[0]))

    def _place(self, label: str) -> int | None:
        name = re.escape(getattr(self.task.result.label, "name", "X"))
        found = re.fullmatch(rf"{name}(?:[(\[]([0-9]+)[)\]]|_?([0-9]+))", label)
        return int(found[1] or found[2]) if found else None

    def is_name(self, label: str) -> bool:
        return self._place(label) is not None or is_label(label, self.task)

    def repeats(self, label: str) -> bool:
        return self._place(label) is not None

    def shape_of(self, label: str) -> tuple[int, int] | None:
        return (1, 1) if self.repeats(label) else self.shape

    def read(self, answer: Any) -> Reading:
        reading, size = self._plain(super().read(answer)), self.shape[0]
        places = [self._place(label) for label, _ in reading.statements]
        if None not in places and sorted(places) == list(range(size)):  # type: ignore[type-var]
            values = [reading.statements[places.index(at)].value for at in range(size)]
        elif places == [None] and not (formula := reading.statements[0].value).is_Matrix:
            values = [term_or_limit(formula, self.k, at) for at in range(size)]
        else:
            return reading
        is_flat = not any(value.is_Matrix for value in values)
        return reading.only(Statement("", sp.ImmutableMatrix([values]))) if is_flat else reading

    def verdict(self, reading: Reading) -> Verdict:
        if any(self.repeats(label) for label, _ in reading.statements):
            return Verdict("undecided", f"Give each value once, from index 0 to {self.shape[0] - 1}.", FORM)
        if reading.matrix().has(sp.nan, sp.zoo):
            return Verdict("undecided", "The formula has no value at some index; give that as a case.", FORM)
        return super().verdict(reading)

    def witness(self, given: sp.Expr, expected: sp.Expr, entry: tuple[int, int]) -> Verdict:
        return differs(self.task, {self.k: entry[0]}, entry[0], given, expected)

    def _plain(self, reading: Reading) -> Reading:
        """Before a formula is worked out."""
        return reading


def is_label(label: str, task: Task) -> bool:
    return bool(
        re.fullmatch(
            rf"{re.escape(getattr(task.result.label, 'name', 'X'))}(?:[(\[][kmn][)\]]|_[kmn])?", label
        )
    )


def without_range(text: str, N: sp.Expr) -> str:
    """Less a closing statement of the range on which the values are defined anyway."""
    last, end = (re.escape(str(each)).replace(r"\ ", " *") for each in (N - 1, N))
    whole = (
        rf"0 *(?:<=|≤) *[kmn] *(?:(?:<=|≤) *{last}|< *{end})|[kmn] *= *0, *(?:1, *)?(?:…|\.\.\.),? *{last}"
    )
    return re.sub(rf"(?m),? +(?:for +)?(?:{whole}) *$", "", text)
