"""Sequences with a delay that is a letter."""

from contextlib import suppress

import sympy as sp

from dtsym.algebra.assembly import step
from dtsym.algebra.field import Field
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.judge import is_unevaluated, unevaluated
from dtsym.checking.reading import Reading
from dtsym.checking.task import Task
from dtsym.checking.verdict import Verdict
from dtsym.errors import DtsymError
from dtsym.topics.transforms.delayed.parts_result import DelayedSequence
from dtsym.topics.transforms.delayed.working import DelayedFormula


class DelayedJudge(FormulaJudge):
    """Numbers for the delays give a witness. For a proof, the parts with each delay must agree."""

    def __init__(self, task: Task, result: DelayedSequence) -> None:
        self.result, self.k = result, result.index
        super().__init__(task, result.plain_expr, result.index)

    def verdict(self, reading: Reading) -> Verdict:
        if is_unevaluated(matrix := reading.matrix()):
            return unevaluated()
        if matrix.shape != (1, 1):
            return self.wrong_shape(reading)
        task, k, given, true = self.task, self.k, matrix[0, 0], self.expected[0]
        values = next(self.result.whole_values())
        reach, plain = 3 * max(values.values()), true.subs(values)
        # An answer for a causal sequence may take its start for granted.
        is_causal = all(plain.subs(k, n) == 0 for n in range(-reach, 0))
        for n in sorted(range(0 if is_causal else -reach, reach), key=abs):
            theirs, ours = (each.subs(values).subs(k, n) for each in (given, true))
            if not theirs.has(sp.nan, sp.zoo) and task.samples.is_nonzero(theirs - ours):
                place = ", ".join(f"{task.shown(a)} = {b}" for a, b in (*values.items(), (k, n)))
                message = f"At {place} it {task.contrast(theirs, ours, theirs - ours)}."
                return Verdict("incorrect", message, first_difference=n, expected=ours, given=theirs)
        with suppress(DtsymError):
            gap = DelayedFormula(given * (1 if reading.start is None else step(k - reading.start)) - true, k)
            if all(part.is_zero() for part in gap.parts(Field(gap)).values()):
                return Verdict("correct", "It equals the exact answer.")
        return Verdict("undecided", "dtsym found no difference, and cannot prove that there is none.")

    def is_close(self, reading: Reading, digits: int) -> bool:
        if (given := self.given(reading)) is None or is_unevaluated(given):
            return False
        values = next(self.result.whole_values())
        ours, theirs = (each[0].subs(values) for each in (self.expected, given))
        letters, reach = sp.Tuple(*(ours + theirs).free_symbols - {self.k}), 2 * max(values.values())
        terms = [[each.subs(self.k, n) for each in (ours, theirs)] for n in range(-reach, reach)]
        point = next(self.task.samples.points(letters), {})
        pairs = [[each.xreplace(point).evalf() for each in pair] for pair in terms]
        if not all(each.is_number and each.is_finite for pair in pairs for each in pair):
            return False
        return all(abs(a - b) * 10 ** (digits - 2) <= max(abs(true) for true, _ in pairs) for a, b in pairs)

    def gaps(self, reading: Reading) -> None:
        return None

    def termwise_gaps(self, reading: Reading) -> None:
        return None
