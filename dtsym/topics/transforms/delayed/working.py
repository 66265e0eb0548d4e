"""Sequences that are sums of closed-form parts, each delayed by an amount that may be a letter."""

from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import sympy as sp

from dtsym.algebra.assembly import step
from dtsym.algebra.field import Field
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.signal import Signal
from dtsym.errors import UnsupportedError
from dtsym.notation.writer import Writer
from dtsym.topics.transforms.both_sides import left_tail, right_tail, with_one_cut
from dtsym.topics.transforms.problem import SequenceOperand, Z, shown
from dtsym.topics.transforms.symbolic_delays import Delays
from dtsym.topics.transforms.typed_sequences import corners

Parts: TypeAlias = dict[sp.Expr, Sequence]


class DelayedFormula:
    """Iterating gives its constants."""

    def __init__(self, formula: sp.Expr, k: sp.Symbol) -> None:
        self.delays = Delays(formula, k)
        self._parts = {delay: Signal(part, k, -1) for delay, part in self.delays.parts.items()}
        self._tails = [Signal(self.delays.tail(is_right=side), k, -1) for side in (False, True)]

    def __iter__(self) -> Iterator[Any]:
        return iter([*self._parts.values(), *self._tails])

    def parts(self, field: Field) -> Parts:
        return {delay: signal.sequence(field) for delay, signal in self._parts.items()}

    def tails(self, field: Field) -> list[Sequence]:
        """The formulas that hold far to the left and far to the right."""
        return [signal.sequence(field) for signal in self._tails]


def delayed_operand(operand: SequenceOperand, two_sided: bool) -> tuple[DelayedFormula, bool]:
    """And whether it was made to start at 0, as a formula with no step of its own is."""
    formula, k = operand.formulas[0][0], operand.index
    given = DelayedFormula(formula, k)
    is_meant = corners(formula, k) or any(
        each.args[0].coeff(k).is_negative for each in formula.atoms(sp.Heaviside)
    )
    if two_sided or is_meant or operand.earlier is not None or given.tails(Field(given))[0].is_zero():
        return given, False
    return DelayedFormula(formula * step(k), k), True


def gathered_parts(parts: Iterable[tuple[sp.Expr, Sequence]]) -> Parts:
    """With one sequence for each delay."""
    found: Parts = {}
    for delay, part in parts:
        found[delay] = found[delay] + part if delay in found else part
    return {delay: with_one_cut(part) for delay, part in found.items() if not part.is_zero()}


def sum_over_parts(parts: Parts) -> sp.Expr:
    """Of every term, if the whole dies away on both sides: the rise of its antidifference."""
    rises = []
    for delay, part in parts.items():
        primitive = part.antidifference()
        for mode in (right_tail(primitive) - left_tail(primitive)).modes:
            degrees = range(mode.amplitude.degree + 1) if mode.roots.is_one else ()
            rises += [part.field.expr(mode.amplitude[n]) * (-delay) ** n for n in degrees]
    return sp.Add(*rises)


def has_symbolic_power(function: Any) -> bool:
    return any(power.base == Z and power.exp.free_symbols for power in function.atoms(sp.Pow))


def by_delay(function: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The rational function that multiplies each z^-N."""
    letters: dict[sp.Expr, sp.Expr] = {}
    powers = {}
    for power in (each for each in function.atoms(sp.Pow) if each.base == Z and each.exp.free_symbols):
        number, rest = sp.expand(power.exp).as_coeff_Add()
        powers[power] = Z**number * letters.setdefault(-rest, sp.Dummy())
    plain = function.xreplace(powers)
    if not plain.is_polynomial(*letters.values()) or any(delay.has(Z) for delay in letters):
        raise UnsupportedError(
            f"a power such as z^-N must be a factor of a numerator, unlike in {shown(function)}"
        )
    factors: dict[sp.Expr, sp.Expr] = {}
    for degrees, factor in sp.Poly(plain, *letters.values(), domain=sp.EX).terms():
        delay = sp.Add(*(n * each for n, each in zip(degrees, letters, strict=True)))
        factors[delay] = factors.get(delay, 0) + factor
    return {delay: factors[delay] for delay in sorted(factors, key=str)}


def ends(writer: Writer, parts: Parts) -> bool:
    """Whether the modes of right-sided parts cancel in the end."""
    k = writer.index
    tails = (writer.in_terms_of(k - delay).as_it_stands(right_tail(part)) for delay, part in parts.items())
    tail = Signal(sp.Add(*map(writer.value, tails)), k)
    return tail.sequence(Field(tail)).is_zero(0)
