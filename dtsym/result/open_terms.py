"""The parts of a sequence that the problem leaves open: free constants and unspecified inputs."""

from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from dtsym.algebra.sequence import Sequence
from dtsym.notation.matrices import sequence_matrix
from dtsym.notation.nodes import BigOperator, Math, column, times
from dtsym.notation.writer import Basis, Writer


@dataclass(frozen=True)
class FreeMode:
    """A free constant times one basis function, in a scalar general solution."""

    constant: sp.Symbol
    basis: Basis

    def formula(self, writer: Writer, start: int) -> Math:
        return times(self.constant, writer.function(self.basis))

    def at(self, writer: Writer, index: int) -> sp.ImmutableMatrix:
        value = writer.value(writer.function(self.basis, sp.Integer(index)))
        return sp.ImmutableMatrix([self.constant * value])


@dataclass(frozen=True)
class FreeSolution:
    """A free constant times a solution of the homogeneous problem, with one entry for each unknown."""

    constant: sp.Symbol
    entries: tuple[Sequence, ...]

    def formula(self, writer: Writer, start: int) -> Math:
        return times(self.constant, _written(writer, self.entries, start))

    def at(self, writer: Writer, index: int) -> sp.ImmutableMatrix:
        return self.constant * _values(writer, self.entries, index)


@dataclass(frozen=True)
class Convolution:
    """The sum over j, from `first` to k - lag, of kernel(k - lag - j) · source(j).

    `source` is an expression in `counter`. Both limits are in the writer's time, which starts at `origin`.
    """

    kernel: tuple[Sequence, ...]
    source: sp.Expr
    counter: sp.Symbol
    first: int
    lag: int
    origin: sp.Expr = sp.S.Zero

    def formula(self, writer: Writer, start: int) -> Math:
        last = writer.index + self.origin - self.lag
        weight = _written(writer.in_terms_of(last - self.counter), self.kernel, 0)
        gain, samples = self.source.as_independent(self.counter, as_Add=False)
        return BigOperator("sum", times(gain, weight, samples), self.counter, self.first + self.origin, last)

    def at(self, writer: Writer, index: int) -> sp.ImmutableMatrix:
        total = sp.ImmutableMatrix.zeros(len(self.kernel), 1)
        for j in range(self.first, index - self.lag + 1):
            sample = self.source.xreplace({self.counter: j + self.origin})
            total += _values(writer, self.kernel, index - self.lag - j) * sample
        return total


@dataclass(frozen=True)
class Feedthrough:
    """Constant gains times the present value of an unspecified input."""

    gains: tuple[sp.Expr, ...]
    source: sp.Expr
    index: sp.Symbol
    origin: sp.Expr = sp.S.Zero

    def formula(self, writer: Writer, start: int) -> Math:
        gain = self.gains[0] if len(self.gains) == 1 else column(self.gains)
        return times(gain, self.source.xreplace({self.index: writer.index + self.origin}))

    def at(self, writer: Writer, index: int) -> sp.ImmutableMatrix:
        return sp.ImmutableMatrix(self.gains) * self.source.xreplace({self.index: index + self.origin})


OpenTerm: TypeAlias = FreeMode | FreeSolution | Convolution | Feedthrough


def _written(writer: Writer, entries: tuple[Sequence, ...], start: int) -> Math:
    if len(entries) == 1:
        return writer.sequence(entries[0], start)
    return sequence_matrix(writer, [[entry] for entry in entries], start)


def _values(writer: Writer, entries: tuple[Sequence, ...], index: int) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix([writer.field.expr(entry.at(index)) for entry in entries])
