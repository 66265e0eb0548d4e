"""A sum between two limits, and how it is read."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import parts_in
from dtsym.algebra.windows import linear_parts
from dtsym.errors import InputError, NoClosedFormError, UnsupportedError
from dtsym.notation.nodes import BigOperator, Math
from dtsym.parsing import ExpressionLike, MatrixLike, Reader
from dtsym.parsing.arguments import index_of
from dtsym.render import formula_text
from dtsym.result import Presentation, Problem
from dtsym.steps import Block, say

Line: TypeAlias = tuple[int, int]  # the slope and offset of a limit, as a function of k


@dataclass(frozen=True, kw_only=True)
class SumProblem(Problem):
    term: sp.Expr  # a scalar or a matrix
    counter: sp.Symbol
    lower: sp.Expr
    upper: sp.Expr

    @property
    def written(self) -> Math:
        return self.sum_of(self.presentation.as_typed(self.term))

    def sum_of(self, body: Math) -> Math:
        return BigOperator("sum", body, self.counter, self.lower, self.upper)

    @property
    def has_whole_limits(self) -> bool:
        return bool(self.lower.is_Integer and self.upper.is_Integer)

    @property
    def has_linear_limits(self) -> bool:
        """With whole coefficients, if they are finite."""
        terms = (
            each.as_coeff_Mul()
            for limit in (self.lower, self.upper)
            if not limit.is_infinite
            for each in sp.Add.make_args(sp.expand(limit))
        )
        return all(c.is_Integer and (letter == 1 or letter.is_Symbol) for c, letter in terms)

    @cached_property
    def index(self) -> sp.Symbol | None:
        """The letter that the sum is a sequence in, if any."""
        for limit in (self.upper, self.lower):
            if letters := limit.free_symbols:
                usual = index_of([limit]) if len(letters) > 1 else None
                return usual if usual in letters else min(letters, key=lambda letter: letter.name)
        switches = [
            s for s in self.term.atoms(sp.Heaviside, sp.KroneckerDelta) if s.free_symbols - {self.counter}
        ]
        return index_of(switches, [self.counter]) if switches else None

    def variables(self) -> set[sp.Symbol]:
        return {self.counter} if self.index is None else {self.counter, self.index}

    def parameters(self) -> set[sp.Symbol]:
        named = super().parameters()
        return named if self.index is None or self.index.name in "kn" else {*named, self.index}

    def statement(self) -> tuple[Block, ...]:
        return say("Evaluate"), self.written

    @property
    def term_text(self) -> str:
        return formula_text(self.presentation.as_typed(self.term), self.presentation.notation)

    def unsolved(self, reason: str) -> NoClosedFormError:
        if any(each.name == "H" for each in self.term.atoms(AppliedUndef)):
            reason = f"H is an unknown sequence; write a harmonic number as harmonic({self.counter})"
        return NoClosedFormError(f"no closed form was found for the sum of {self.term_text}: {reason}")

    def line(self, limit: sp.Expr) -> Line | None:
        """None for an infinite limit."""
        if limit is sp.oo or limit is sp.S.NegativeInfinity:
            return None
        is_fixed = limit.is_Integer or self.index is None
        parts = (sp.S.Zero, limit) if is_fixed else linear_parts(limit, self.index)
        if parts is None or not all(part.is_Integer for part in parts):
            raise UnsupportedError(
                f"a limit must be linear in one index with whole coefficients, not "
                f"{formula_text(limit, self.presentation.notation)}"
            )
        return int(parts[0]), int(parts[1])

    @property
    def is_growing(self) -> bool:
        """Whether the limits are linear in the index alone, and the range grows with it."""
        k, limits = self.index, sp.Tuple(self.lower, self.upper)
        is_linear = limits.free_symbols == {k} and None not in map(self.line, limits)
        return is_linear and bool((self.upper - self.lower).diff(k) > 0)

    @property
    def earliest(self) -> int:
        """For a range that grows with the index, the first index at which its length is not negative."""
        gap = self.upper - self.lower
        return max(0, int(sp.ceiling((-1 - gap).subs(self.index, 0) / gap.diff(self.index))))


def read_sum(
    term: MatrixLike,
    index: str | sp.Symbol | None,
    lower: ExpressionLike | None,
    upper: ExpressionLike | None,
) -> SumProblem:
    reader = Reader()
    if index is None or lower is None or upper is None:
        whole = reader.value(term, "term")
        if not isinstance(whole, sp.Sum) or len(whole.limits) > 1 or (index, lower, upper) != (None,) * 3:
            raise InputError(
                "give the term, its index and both limits; or one whole sum alone, as in sum(k^2, k, 1, n)"
            )
        term, ((index, lower, upper),) = whole.function, whole.limits
    counter = reader.symbol(index, "index")
    limits = [
        reader.expression(limit, name, indices=[counter])
        for limit, name in ((lower, "lower"), (upper, "upper"))
    ]
    if any(counter in parts_in(limit) for limit in limits):
        raise InputError(f"the limits must not hold the summation index {counter}")
    if limits[0] is sp.oo or limits[1] is sp.S.NegativeInfinity:
        raise InputError(f"the limits run the wrong way, from {limits[0]} to {limits[1]}")
    letters = [symbol for limit in limits for symbol in limit.free_symbols]
    summand = reader.value(term, "term", indices=[counter, *letters])
    return SumProblem(
        term=summand, counter=counter, lower=limits[0], upper=limits[1], presentation=Presentation.of(reader)
    )
