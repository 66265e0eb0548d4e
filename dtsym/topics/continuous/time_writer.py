"""Writes waveforms: a root λ gives e^(λt), and a pair σ ± iω gives e^(σt)·cos ωt and e^(σt)·sin ωt."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cached_property

import sympy as sp

from dtsym.algebra.assembly import sort_key
from dtsym.algebra.field import Field
from dtsym.algebra.precision import mp
from dtsym.algebra.product import Product
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Sequence
from dtsym.notation.coefficients import Term, collected, written
from dtsym.notation.matrices import product_matrix, sequence_matrix
from dtsym.notation.nodes import Choice, Math, Power, Sample, grid, is_number, plus, times
from dtsym.notation.root_forms import Circle, ComplexPair, Numerical, RootForm, Shape
from dtsym.notation.writer import Writer
from dtsym.result import Problem
from dtsym.topics.continuous.waveforms import Delayed, Waveform, Waveforms, t, vanishes


class DampedPair(ComplexPair):
    """Here, as in every shape of a `TimeWriter`, the base is the rate σ and the angle the frequency ω."""

    @cached_property
    def separate_shapes(self) -> list[Shape]:
        rate, frequency = self.real_parts(self.roots.root, 0)
        cosine = Shape(rate, self.cosine_coefficient, self.values[0], "cos", frequency.expr)
        return [cosine, replace(cosine, coefficient=self.sine_coefficient, wave="sin")]


class TimeWriter(Writer):
    @classmethod
    def of(cls, problem: Problem, field: Field, *taken: str, phase: bool = True) -> "TimeWriter":
        """Without `phase`, cosines and sines stay apart, so that a field can take them as constants."""
        names = [*(atom.name for atom in problem.atoms), *taken]
        return cls(field, t, problem.writer(field, t).notation, names, phase and problem.presentation.phase)

    def at_time(self, time: sp.Expr) -> "TimeWriter":
        other = self.in_terms_of(time)
        assert isinstance(other, TimeWriter)
        return other

    def form(self, roots: Roots) -> RootForm:
        if roots not in self._forms:
            form = super().form(roots)
            if isinstance(form, ComplexPair) or self._is_typically_complex(roots):
                self._forms[roots] = DampedPair(self.field, roots, self.names)
            elif isinstance(form, Circle | Numerical):
                form.separate_shapes = [_cartesian(shape) for shape in form.separate_shapes]
        return self._forms[roots]

    def _is_typically_complex(self, roots: Roots) -> bool:
        """As s² + 2ζωs + ω² is. Its cosines and sines stay right where the roots are real."""
        f = roots.polynomial
        if roots.degree != 2 or not all(map(self.field.is_real, f.coefficients)):
            return False
        return bool(mp.re(self.field.approximate(f[1] * f[1] - f[0] * 4)) < 0)

    def ordered(self, factors: Iterable[Roots]) -> list[Roots]:
        """The root 0, then real roots from the smallest, then pairs and families."""

        def place(roots: Roots) -> tuple[int, bool, float, str]:
            constant = roots.polynomial[0]
            is_known = self.field.is_number(constant)
            size = float(abs(self.field.approximate(constant))) if is_known else 0
            return roots.degree, not is_known, size, sort_key(self.field.expr(constant))

        return sorted(factors, key=place)

    def absorbed(self, factor: Product, shape: Shape) -> tuple[Product, int]:
        return factor, 0

    def envelope(self, shape: Shape, time: sp.Expr) -> Math:
        rate = shape.base
        if not rate:
            return 1
        if list(rate.powers.values()) == [1] and isinstance(logarithm := next(iter(rate.powers)), sp.log):
            return Power(logarithm.args[0], self._multiple(Product(rate.number), time))
        return Power(sp.E, self._multiple(rate, time))

    def wave_argument(self, shape: Shape, time: sp.Expr) -> Math:
        return self._multiple(Product.of(shape.angle), time)

    def _multiple(self, factor: Product, time: sp.Expr) -> Math:
        if time.is_Add or any(base.is_Add for base in factor.powers):
            return written(Term(factor, time), self.notation)
        return factor.expr * time

    def sequence(self, sequence: Sequence, start: int | None = 0, last: Collection[Roots] = ()) -> Math:
        return self.as_it_stands(sequence)

    def scalar(self, pieces: dict[sp.Expr, Waveform]) -> Math:
        parts = []
        for delay, waveform in pieces.items():
            time = self.index - delay
            terms = self.at_time(time).mode_terms(waveform.modes)
            term = collected(terms, self.notation, bracketed=delay != 0)
            switch = 1 if delay == 0 else Sample("step", time)
            parts.append(written(replace(term, basis=times(term.basis, switch)), self.notation))
            for order, height in waveform.impulses.items():
                parts.append(
                    written(Term(self.field.product(height), 1, _impulse(time, order)), self.notation)
                )
        return plus(*parts)

    def matrix(self, rows: Waveforms) -> Math:
        """A 1×1 matrix is written as its entry."""
        return self.delayed({sp.S.Zero: rows}, len(rows) == len(rows[0]) == 1)

    def delayed(self, pieces: Delayed, is_scalar: bool) -> Math:
        pieces = {delay: pieces[delay] for delay in sorted(pieces, key=_earliest_first)}
        if is_scalar:
            return self.scalar({delay: rows[0][0] for delay, rows in pieces.items()})
        if len(first := next(iter(pieces.values()))) == len(first[0]) == 1:
            return grid([[self.delayed(pieces, True)]])
        field, parts = self.field, []
        for delay, rows in pieces.items():
            time = self.index - delay
            smooth = [[Sequence(field, entry.modes) for entry in row] for row in rows]
            if not vanishes(smooth):
                body = sequence_matrix(self.at_time(time), smooth)
                body = body.forms[0] if delay != 0 and isinstance(body, Choice) else body
                parts.append(body if delay == 0 else times(body, Sample("step", time)))
            for order in sorted({order for row in rows for entry in row for order in entry.impulses}):
                heights = [[field.product(e.impulses.get(order, field.zero)) for e in row] for row in rows]
                parts.append(times(product_matrix(heights, self.notation), _impulse(time, order)))
        formula = plus(*parts)
        return self.values(pieces) if is_number(formula, 0) else formula

    def values(self, pieces: Delayed) -> sp.ImmutableMatrix:
        """Exactly, even where the notation's forms are for rounded numbers."""
        rows, exact = next(iter(pieces.values())), self.at_time(self.index)
        exact.notation = replace(self.notation, rounded_forms=False)

        def entry(i: int, j: int) -> sp.Expr:
            return self.value(exact.scalar({delay: each[i][j] for delay, each in pieces.items()}))

        return sp.ImmutableMatrix([[entry(i, j) for j in range(len(rows[0]))] for i in range(len(rows))])


def _cartesian(shape: Shape) -> Shape:
    if shape.wave is None:
        return shape
    if shape.root.has(sp.Float):
        rate, frequency = shape.root.as_real_imag()
        return replace(shape, base=Product.of(rate), angle=frequency)
    modulus = shape.base.expr
    return replace(shape, base=Product.of(modulus * sp.cos(shape.angle)), angle=modulus * sp.sin(shape.angle))


def _impulse(time: sp.Expr, order: int) -> sp.Expr:
    return sp.DiracDelta(time, *([order] if order else []), evaluate=False)


def _earliest_first(delay: sp.Expr) -> tuple[bool, float, str]:
    return not delay.is_number, float(delay) if delay.is_number else 0, str(delay)
