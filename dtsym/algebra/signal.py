"""Reads a SymPy expression in an index as a closed-form sequence.

The field must hold every constant of a problem before any arithmetic starts. So a `Signal` first
lists the constants it will need, and builds its sequence once it is given the field.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import reduce
from math import lcm
from typing import TypeAlias

import sympy as sp

from dtsym.algebra.assembly import (
    as_power,
    depends_on,
    power_of,
    product_of,
    replaced,
    sum_of,
    unevaluated,
    wave,
)
from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.products import multiplied
from dtsym.algebra.quoting import quoted
from dtsym.algebra.root_sums import RootSums, outside
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.windows import linear_parts, window, without_cases
from dtsym.errors import InputError
from dtsym.limits import require_within

_Builder: TypeAlias = Callable[[Field], Sequence]

_NEAR = 12


class Signals:
    """Iterating gives their constants. Raises NoClosedFormError for a sequence outside the class.

    `start` is the first index that matters; it lets 0^k be read as an impulse. A part that several of
    them hold, as the entries of a matrix hold its modes, is read once and built once.
    """

    def __init__(self, expressions: Iterable[sp.Expr], index: sp.Symbol, start: int = 0) -> None:
        self._index = index
        self._constants: list[sp.Expr] = []
        self._known: dict[sp.Expr | tuple[sp.Expr, ...], _Builder] = {}
        self._root_sums: dict[sp.Symbol, RootSums] = {}
        self._builders = [self._read(without_cases(each, index, start)) for each in expressions]

    def __iter__(self) -> Iterator[sp.Expr]:
        return iter(self._constants)

    def sequences(self, field: Field) -> list[Sequence]:
        return [build(field) for build in self._builders]

    def _needs(self, *constants: sp.Expr) -> tuple[sp.Expr, ...]:
        self._constants += constants
        return constants

    def _read(self, term: sp.Expr) -> _Builder:
        if term not in self._known:
            self._known[term] = _kept(self._read_afresh(term))
        return self._known[term]

    def _read_afresh(self, term: sp.Expr) -> _Builder:
        k = self._index
        if not _moves(term, k):
            self._needs(term)
            return lambda field: Sequence.constant(field, field(term))
        if term == k:
            return lambda field: Sequence.geometric(field, field.one, field.one, field.zero)
        if term.is_Add:
            return _added([self._read(part) for part in term.args])
        if term.is_Mul or isinstance(term, sp.Heaviside | sp.KroneckerDelta):
            return self._product(sp.Mul.make_args(term))
        if term.is_Pow or isinstance(term, sp.exp):
            return self._power(*as_power(term))
        if isinstance(term, sp.cos | sp.sin):
            return self._sinusoid(term)
        if isinstance(term, sp.cosh | sp.sinh):
            return self._read(term.rewrite(sp.exp, deep=False))
        if isinstance(term, sp.binomial) and term.args[1].is_Integer:
            require_within("degree", term.args[1], "the degree of a binomial coefficient")
            return self._read(sp.expand_func(term))
        if isinstance(term, sp.Mod | sp.floor | sp.ceiling):
            return self._staircase(term)
        if isinstance(term, sp.RootSum):
            (root,) = term.fun.variables
            if root not in self._root_sums:
                self._root_sums[root] = RootSums(root, k, self._needs)
            return self._root_sums[root].read(term)
        raise outside(term, k)

    def _product(self, factors: tuple[sp.Expr, ...]) -> _Builder:
        k = self._index
        for kind in (sp.KroneckerDelta, sp.Heaviside):
            for at, factor in enumerate(factors):
                if isinstance(factor, kind) and depends_on(factor, k):
                    return self._windowed(factor, product_of(factors[:at] + factors[at + 1 :]))
        for at, factor in enumerate(factors):
            if factor.is_Add and _has_far_switch(factor, k) and len(factors) > 1:
                return _added([self._read(sp.Mul(*factors[:at], t, *factors[at + 1 :])) for t in factor.args])
        moving = tuple(factor for factor in factors if _moves(factor, k))
        (scale,) = self._needs(product_of(factor for factor in factors if factor not in moving))
        if moving not in self._known:
            parts = [self._read(factor) for factor in moving]
            self._known[moving] = _kept(lambda field: reduce(multiplied, [part(field) for part in parts]))
        unscaled = self._known[moving]
        return lambda field: unscaled(field).scaled(field(scale))

    def _windowed(self, switch: sp.Expr, rest: sp.Expr) -> _Builder:
        """Time is counted from the switch, so that 0.5^(k-1000) never becomes 2^1000 · 0.5^k."""
        k = self._index
        kind, edge = window(switch, k)
        if kind == "nowhere":
            return lambda field: Sequence(field)
        if kind == "at":
            if rest.has(sp.RootSum):
                values = self._read(rest)
                return lambda field: Sequence(field, (), [(edge, values(field).at(edge))])
            (height,) = self._needs(replaced(rest, {k: sp.Integer(edge)}))
            return lambda field: Sequence(field, (), [(edge, field(height))])
        local = self._read(replaced(rest, {k: sum_of([k, sp.Integer(edge)])}) if edge else rest)

        def build(field: Field) -> Sequence:
            whole = local(field)
            later = whole.switched_on(0)
            return (later if kind == "from" else whole - later).shifted(-edge)

        return build

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> _Builder:
        k = self._index
        if depends_on(base, k):
            inner_base, inner_exponent = as_power(base)
            if exponent.is_Integer and exponent > 0:
                require_within("degree", exponent, "the power of a signal")
                factor = self._read(base)
                return lambda field: reduce(multiplied, [factor(field)] * int(exponent))
            if inner_base.is_positive and not depends_on(inner_base, k) and not inner_exponent.has(sp.I):
                return self._power(inner_base, inner_exponent * exponent)
            raise outside(base**exponent, k)
        if (parts := linear_parts(exponent, k)) is None:
            raise outside(base**exponent, k)
        for part in parts if base is not sp.E else ():
            if part.is_Rational:
                require_within("delay", abs(part.p) // part.q, "a number in an exponent")
        ratio, scale = self._needs(*(power_of(base, part) for part in parts))

        def build(field: Field) -> Sequence:
            if not field(ratio):
                raise InputError(f"the base of {quoted(base**exponent)} is zero; write an impulse instead")
            return Sequence.geometric(field, field(ratio), field(scale))

        return build

    def _sinusoid(self, term: sp.cos | sp.sin) -> _Builder:
        if (parts := linear_parts(term.args[0], self._index)) is None:
            return self._chirp(term)
        frequency, phase = parts
        # The second term is left as an addition formula: the field would not relate sin 16ω to sin 15ω.
        first = wave(term.func, phase)
        slope = wave(sp.cos, phase) if isinstance(term, sp.sin) else -wave(sp.sin, phase)
        halves = ((first, sp.cos), (slope, sp.sin))
        second = sum_of(product_of([weight, wave(f, frequency)]) for weight, f in halves if weight != 0)
        # Left unevaluated, the cosine tells the field which angle the user wrote.
        cosine, *values = self._needs(unevaluated(sp.cos, frequency), first, second)

        def build(field: Field) -> Sequence:
            poles = Poles.of(field, field.polynomial([field.one, field(cosine) * -2, field.one]))
            return poles.fitted([field(value) for value in values])

        return build

    def _chirp(self, term: sp.Expr) -> _Builder:
        """A wave of π times a rational polynomial repeats, though its frequency changes."""
        k, turns = self._index, sp.expand(term.args[0] / (2 * sp.pi))
        is_plain = turns.free_symbols == {k} and turns.is_polynomial(k)
        coefficients = sp.Poly(turns, k).all_coeffs()[:-1] if is_plain else [sp.pi]
        if not all(c.is_Rational for c in coefficients):
            raise outside(term, k)
        period = lcm(*(c.q for c in coefficients))
        require_within("order", 4 * period, f"four times the period of {quoted(term)}")
        return _periodic(self._needs(*(replaced(term, {k: sp.Integer(n)}) for n in range(period))))

    def _staircase(self, term: sp.Expr) -> _Builder:
        """Mod, floor and ceiling of a linear function are a line plus something periodic."""
        k, argument = self._index, term.args[0]
        line = sp.S.Zero if isinstance(term, sp.Mod) else argument
        parts = linear_parts(argument / term.args[1] if isinstance(term, sp.Mod) else argument, k)
        if parts is None or not all(part.is_Rational for part in parts) or term.free_symbols != {k}:
            raise outside(term, k)
        period = parts[0].q
        require_within("order", period, f"the period of {quoted(term)}")
        values = [(term - line).xreplace({k: sp.Integer(n)}) for n in range(period)]
        return _added([self._read(line), _periodic(values)])


class Signal(Signals):
    def __init__(self, expression: sp.Expr, index: sp.Symbol, start: int = 0) -> None:
        super().__init__([expression], index, start)
        self.expression = expression

    def sequence(self, field: Field) -> Sequence:
        return self.sequences(field)[0]


def _moves(term: sp.Expr, k: sp.Symbol) -> bool:
    """Whether it holds the index. SymPy would first rename the letter of a sum over roots, which is slow."""
    if isinstance(term, sp.RootSum):
        return k in term.fun.free_symbols or k in term.poly.free_symbols
    return depends_on(term, k)


def _kept(build: _Builder) -> _Builder:
    built: dict[Field, Sequence] = {}
    return lambda field: built[field] if field in built else built.setdefault(field, build(field))


def _periodic(values: Collection[sp.Expr]) -> _Builder:
    def build(field: Field) -> Sequence:
        poles = Poles.of(
            field, Polynomial.monomial(len(values), field.domain) - field.polynomial([field.one])
        )
        return poles.fitted([field(value) for value in values])

    return build


def _added(parts: list[_Builder]) -> _Builder:
    return lambda field: Sequence.sum(field, [part(field) for part in parts])


def _has_far_switch(factor: sp.Expr, k: sp.Symbol) -> bool:
    """Such a bracket is multiplied out, so that each of its terms counts time from its own switch."""
    switches = factor.atoms(sp.Heaviside, sp.KroneckerDelta)
    return any(abs(window(switch, k)[1]) > _NEAR for switch in switches if depends_on(switch, k))
