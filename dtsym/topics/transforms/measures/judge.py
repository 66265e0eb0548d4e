"""An energy or a period, which may be infinite."""

import re
from collections.abc import Iterator

import sympy as sp

from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.reading import Reading
from dtsym.checking.task import Task
from dtsym.checking.verdict import Verdict

_SUBJECT = r"(?:(?:the (?:sequence|signal)|it|x[(\[][kn][)\]]) (?:is|has) )?"
_WORDS = {
    "period": [
        (rf"{_SUBJECT}(?:not periodic|aperiodic|non-?periodic)", "∞"),
        (
            rf"{_SUBJECT}(?:periodic,?(?: with)? +)?(?:the |a )?(?:fundamental )?period\b(?: is| of| *[:=])?",
            "",
        ),
        (rf"{_SUBJECT}periodic,(?= *[NP]_?0? *=)", ""),
        (r"\bN_?[0₀] *=", "N ="),
    ],
    "energy": [
        (rf"{_SUBJECT}(?:the energy is )?infinite(?: energy)?", "∞"),
        (r"(?:the )?(?:total )?energy(?: is| *[:=])|\bE_?(?:x|∞|\{∞\}) *=", ""),
    ],
}


class MeasureJudge(FormulaJudge):
    def __init__(self, task: Task, measure: str) -> None:
        super().__init__(task, task.result.plain_expr)
        self.measure = measure

    def prepared(self, text: str) -> str:
        for words, formula in _WORDS[self.measure]:
            text = re.sub(words, formula, text, flags=re.IGNORECASE)
        return text

    def is_zero(self, difference: sp.Expr) -> bool | None:
        """A witness must have whole numbers for the delays."""
        found = super().is_zero(difference)
        if found is not False or not hasattr(self.task.result, "whole_values"):
            return found
        tried = (difference.subs(values) for values in self.task.result.whole_values())
        return False if any(map(self.task.samples.is_nonzero, tried)) else None

    def verdict(self, reading: Reading) -> Verdict:
        matrix, true = reading.matrix(), self.expected[0]
        if matrix.shape != (1, 1) or sp.oo not in (true, given := matrix[0, 0]):
            return super().verdict(reading)
        if not given.is_number and true is sp.oo:
            return Verdict("undecided", "dtsym compares an infinite answer only with a number.")
        words = {"period": ("not periodic", "periodic"), "energy": ("of infinite energy", "of finite energy")}
        truth = f"The sequence is {words[self.measure][true is not sp.oo]}."
        if given == true:
            return Verdict("correct", truth)
        return Verdict("incorrect", self.task.told(truth, "That is wrong."), expected=true, given=given)

    def hints(self, reading: Reading) -> Iterator[str]:
        return iter(()) if self.expected.has(sp.oo) or reading.matrix().has(sp.oo) else super().hints(reading)
