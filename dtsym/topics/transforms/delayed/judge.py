"""Sequences with a delay that is a letter."""

from contextlib import suppress

import sympy as sp

from dtsym.algebra.assembly import step
from dtsym.algebra.field import Field
from dtsym.checking.judge import is_unevaluated
from dtsym.checking.reading import Reading
from dtsym.checking.task import Task
from dtsym.checking.verdict import EQUAL, UNPROVED, Verdict
from dtsym.errors import DtsymError
from dtsym.topics.transforms.delayed.parts_result import DelayedSequence
from dtsym.topics.transforms.delayed.working import DelayedFormula
from dtsym.topics.transforms.witness_judge import WitnessJudge


class DelayedJudge(WitnessJudge):
    """Numbers for the delays give a witness. For a proof, the parts with each delay must agree."""

    def __init__(self, task: Task, result: DelayedSequence) -> None:
        self.result, self.k = result, result.index
        super().__init__(task, result.plain_expr, result.index)

    def compared(self, given: sp.Expr, reading: Reading) -> Verdict:
        k, true = self.k, self.expected[0]
        values = next(self.result.whole_values())
        reach, plain = 3 * max(values.values()), true.subs(values)
        # An answer for a causal sequence may take its start for granted.
        is_causal = all(plain.subs(k, n) == 0 for n in range(-reach, 0))
        for n in sorted(range(0 if is_causal else -reach, reach), key=abs):
            terms = (each.subs(values).subs(k, n) for each in (given, true))
            if (miss := self.miss(values, n, *terms)) is not None:
                return miss
        with suppress(DtsymError):
            gap = DelayedFormula(given * (1 if reading.start is None else step(k - reading.start)) - true, k)
            if all(part.is_zero() for part in gap.parts(Field(gap)).values()):
                return EQUAL
        return UNPROVED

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
