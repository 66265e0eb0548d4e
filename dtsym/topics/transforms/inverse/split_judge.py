"""A sequence in roots that are named one by one."""

from typing import Any

import sympy as sp

from dtsym.algebra.precision import mp
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.reading import Formulas, Reading
from dtsym.checking.task import Task
from dtsym.checking.verdict import EQUAL, UNPROVED, Verdict
from dtsym.result.definitions import decimal
from dtsym.topics.transforms.inverse.split_result import SplitInverse
from dtsym.topics.transforms.regions import as_printed

_REACH = 6


class SplitJudge(FormulaJudge):
    """Terms in numbers give a witness. A proof needs the roots arranged as the result has them."""

    def __init__(self, task: Task, result: SplitInverse) -> None:
        self.result = result
        super().__init__(task, result.plain_expr, result.index)

    def read(self, answer: Any) -> Reading:
        reading = super().read(answer)
        is_text = isinstance(answer, Formulas)
        return reading.mapped(lambda value: as_printed(value, self.result.writer)) if is_text else reading

    def _miss(self, reading: Reading, digits: int) -> Verdict | None:
        result, given = self.result, reading.matrix()[0, 0]
        breaks = result.working.right_sided[0][0].breaks
        indices = sorted({at + n for at in breaks for n in range(-_REACH, _REACH)}, key=abs)
        indices = [n for n in indices if reading.start is None or n >= reading.start]
        theirs, ours = (result.terms(each, indices) for each in (given, self.expected[0]))
        for n, a, b in zip(indices, theirs, ours, strict=True):
            nearby = max(abs(c) for m, c in zip(indices, ours, strict=True) if abs(m - n) <= 2)
            if abs(a - b) > (abs(n - breaks[0]) + 3) * nearby * mp.mpf(10) ** (1 - digits):
                found, true = (result.writer.value(decimal(each, 6)) for each in (a, b))
                fault = self.task.contrast(found, true, sp.S.One)
                return Verdict(
                    "incorrect", f"At {self.task.shown(self.index)} = {n} it {fault}.", first_difference=n
                )
        return None

    def _is_numeric(self, reading: Reading) -> bool:
        matrix = reading.matrix()
        is_plain = matrix.shape == (1, 1) and not matrix.has(sp.Sum, sp.Product)
        return is_plain and reading.symbols <= {self.index} and not self.foreign_names(reading)

    def verdict(self, reading: Reading) -> Verdict:
        if self._is_numeric(reading):
            if (miss := self._miss(reading, self.task.digits or (2 if reading.decimals else 20))) is not None:
                return miss
            roots = {root: sp.Dummy() for root in self.expected.atoms(sp.CRootOf)}
            if reading.start is None and self.is_zero((reading.matrix() - self.expected)[0].xreplace(roots)):
                return EQUAL
        return UNPROVED

    def is_close(self, reading: Reading, digits: int) -> bool:
        return self._is_numeric(reading) and self._miss(reading, digits) is None

    def gaps(self, reading: Reading) -> None:
        return None
