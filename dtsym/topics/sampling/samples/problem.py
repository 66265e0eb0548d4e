"""Sample x(t) at the instants t = kT."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from dtsym.errors import InputError
from dtsym.notation.nodes import Math, Sample, call, equals
from dtsym.parsing import ExpressionLike, Reader
from dtsym.parsing.arguments import index_of
from dtsym.result import Presentation, Problem
from dtsym.steps import Block, say
from dtsym.topics.continuous.time_result import TimeResult
from dtsym.topics.continuous.waveforms import t
from dtsym.topics.sampling.period import at_multiples, read_period
from dtsym.topics.transforms.typed_sequences import with_dirac


@dataclass(frozen=True, kw_only=True)
class SamplingProblem(Problem):
    x: sp.Expr
    T: sp.Expr
    name: str
    index: sp.Symbol
    start: int | None

    def variables(self) -> set[sp.Symbol]:
        return {t, self.index}

    @property
    def label(self) -> Math:
        return Sample(f"{self.name.split('_')[0]}_d", self.index)

    @property
    def substituted(self) -> sp.Expr:
        return at_multiples(self.x, self.T, self.index)

    def statement(self) -> tuple[Block, ...]:
        return say("Sample, with the period {},", self.T), equals(call(self.name, t), self.x)


def read_sampling(x: ExpressionLike | TimeResult, T: ExpressionLike) -> SamplingProblem:
    if isinstance(x, TimeResult):
        if not x.is_scalar:
            raise InputError("x must be a single function of t, not a matrix; sample one entry of its expr")
        reader, presentation, start = Reader(x.problem.parameters()), x.problem.presentation, 0
        function = x.plain_expr
    else:
        reader, presentation, start = Reader(), Presentation(), None
        function = with_dirac(reader.expression(x, "x", indices=[t]), t)
    name, period = reader.label or "x", read_period(reader, T)
    if not function.has(t) and (letters := function.free_symbols & set(sp.symbols("k n"))):
        raise InputError(f"x must be a function of t, but {function} is a function of {letters.pop()}")
    index = index_of((), function.free_symbols | period.free_symbols | {t})
    return SamplingProblem(
        x=function, T=period, name=name, index=index, start=start, presentation=presentation.including(reader)
    )
