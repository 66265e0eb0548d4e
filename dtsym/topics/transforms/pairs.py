"""The table of transform pairs, as derivations in both directions cite it."""

from collections.abc import Collection, Iterable
from copy import copy
from dataclasses import replace
from typing import TypeAlias

import sympy as sp

from dtsym.algebra.partial_fractions import PartialFraction
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.product import Product
from dtsym.algebra.rational import Rational
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Mode
from dtsym.algebra.transform import mode_transform
from dtsym.notation.coefficients import Term, added
from dtsym.notation.nodes import Math, Sample, Words, call, minus, over, plus, power, relation, times
from dtsym.notation.quotients import delay_factors, is_in_delays, numerator_term, under_one_bar
from dtsym.notation.root_forms import ComplexPair
from dtsym.notation.values import symbols_in
from dtsym.notation.writer import Writer
from dtsym.steps import Table

Pair: TypeAlias = tuple[Math, Math]  # a sequence and its transform


class Pairs:
    """General pairs, in letters that the problem leaves free."""

    def __init__(self, writer: Writer, k: sp.Expr, z: sp.Symbol) -> None:
        self._writer, self._in_delays = writer, is_in_delays(writer, z)
        self.k, self.z, unused = k, z, writer.names.unused
        self.p, self.r = unused("p", "c", "q"), unused("r", "rho")
        self.angle, self.m = unused("Omega", "alpha", "beta"), unused("m", "d", "l")

    def impulse(self, delayed: bool) -> Pair:
        delay = self.m if delayed else 0
        return Sample("delta", plus(self.k, -delay)), power(self.z, -delay)

    def pole(self, order: int, base: Math | None = None, advance: int = 0) -> Pair:
        """The pair for z^advance times z/(z - p)^order."""
        k, p, z = self.k + advance, self.p if base is None else base, self.z
        factors = [k - n for n in range(order - 1)]
        product = times(*(reversed(factors) if advance else factors))
        weight = over(product, sp.factorial(order - 1)) if order < 5 else sp.binomial(k, order - 1)
        top = power(z, 1 + advance - order * self._in_delays)
        return times(weight, power(p, k - order + 1)), over(top, power(self._factor(p), order))

    def _factor(self, base: Math) -> Math:
        if self._in_delays:
            return plus(1, minus(times(base, power(self.z, -1))))
        return plus(self.z, minus(base))

    def ramp(self, degree: int, base: Math) -> Pair:
        """The pair for k^degree·p^k, up to the second degree."""
        if self._in_delays:
            delayed = times(base, power(self.z, -1))
            top = times(delayed if degree else 1, plus(1, delayed) if degree == 2 else 1)
        else:
            top = times(base if degree else 1, self.z, plus(self.z, base) if degree == 2 else 1)
        return times(power(self.k, degree), power(base, self.k)), over(
            top, power(self._factor(base), degree + 1)
        )

    def causal(self, pair: Pair) -> Pair:
        """With its sequence times the step, for a course that writes it so."""
        return (times(pair[0], Sample("step", self.k)), pair[1]) if shows_steps(self._writer) else pair

    def table_for(self, fractions: list[PartialFraction]) -> Table:
        """The pairs that invert z times each of the fractions."""
        repeated = {fraction.roots for fraction in fractions if fraction.order > 1}
        return table_of(
            pair if each.roots.is_zero else self.causal(pair)
            for each in fractions
            for pair in self._inverting(each, each.roots in repeated)
        )

    def sided_table_for(self, fractions: list[PartialFraction], left: Collection[Roots]) -> Table:
        """The same with regions, where the poles in `left` give left-sided terms."""
        repeated = {fraction.roots for fraction in fractions if fraction.order > 1}
        return self.sided_table(
            (pair, None if each.roots.is_zero else each.roots in left)
            for each in fractions
            for pair in self._inverting(each, each.roots in repeated)
        )

    def sided_table(self, pairs: Iterable[tuple[Pair, bool | None]]) -> Table:
        """Each pair comes with whether it faces left, or None for an impulse."""
        rows: list[tuple[Math, Math, Math]] = []
        for (sequence, transform), is_left in pairs:
            if is_left is None:
                plane = Words("all z") if transform == 1 else relation(sp.Abs(self.z), ">", 0)
                rows.append((sequence, transform, plane))
                continue
            letters, switch = set(symbols_in(transform)), Sample("step", -self.k - 1 if is_left else self.k)
            radius = sp.Abs(self.p) if self.p in letters else self.r if self.r in letters else 1
            region = relation(sp.Abs(self.z), "<" if is_left else ">", radius)
            rows.append((times(-1 if is_left else 1, sequence, switch), transform, region))
        return Table(("Sequence", "Transform", "Region"), tuple(dict.fromkeys(rows)))

    def _inverting(self, fraction: PartialFraction, is_repeated: bool) -> Iterable[Pair]:
        roots = fraction.roots
        if roots.is_zero:
            return [self.impulse(delayed=fraction.order > 1)]
        if roots.degree > 1 and not is_repeated and is_tabulated(self._writer, roots):
            damped = self._writer.form(roots).shapes[0].base != Product()
            pairs = [self.wave("cos", damped), self.wave("sin", damped)]
        elif roots.degree > 1:
            pairs = [self.pole(order) for order in range(1, fraction.order + 1)]
        else:
            pairs = [self.pole(fraction.order, 1 if roots.is_one else None, max(fraction.top.degree, 0))]
        return pairs

    def wave(self, name: str, damped: bool) -> Pair:
        z, r = self.z, self.r if damped else 1
        cosine, sine = call("cos", self.angle), call("sin", self.angle)
        if self._in_delays:
            delay = power(z, -1)
            top = plus(1, minus(times(r, delay, cosine))) if name == "cos" else times(r, delay, sine)
            bottom = plus(1, times(-2, r, delay, cosine), times(power(r, 2), power(z, -2)))
        else:
            top = times(z, plus(z, minus(times(r, cosine)))) if name == "cos" else times(r, z, sine)
            bottom = plus(power(z, 2), times(-2, r, z, cosine), power(r, 2))
        return times(power(r, self.k), call(name, self.angle * self.k)), over(top, bottom)


def shows_steps(writer: Writer) -> bool:
    """Whether a causal sequence is written times the step, in place of its range."""
    return writer.notation.range == "step"


def without_phase(writer: Writer) -> Writer:
    """A writer with the same letters that keeps cosines and sines apart, as the table has them."""
    other = copy(writer)
    other.phase, other.notation = False, replace(writer.notation, rounded_forms=False)
    return other


def table_of(pairs: Iterable[Pair]) -> Table:
    return Table(("Sequence", "Transform"), tuple(dict.fromkeys(pairs)))


def is_tabulated(writer: Writer, roots: Roots) -> bool:
    """Whether the modes are single powers or real sinusoids."""
    return roots.degree == 1 or isinstance(writer.form(roots), ComplexPair)


def weighted_entries(writer: Writer, mode: Mode, z: sp.Symbol) -> Math:
    """The transform of a tabulated mode, as its coefficients times the transforms of its basis functions."""
    roots, terms = mode.roots, []
    form = writer.form(roots)
    units = [roots.domain.one]
    if isinstance(form, ComplexPair):
        units.insert(0, roots.root - roots.embed(form.centre))
    for shape, unit in zip(form.shapes, units, strict=True):
        for degree in range(mode.amplitude.degree, -1, -1):
            if not mode.amplitude[degree] or not (weight := shape.coefficient(mode.amplitude[degree])):
                continue
            if roots.degree == 1 and degree <= 2:
                entry = Pairs(writer, writer.index, z).ramp(degree, writer.constant(roots.root))[1]
            else:
                basis = Mode(roots, Polynomial([unit], roots.domain).raised(degree), 0)
                entry = _entry(writer, mode_transform(writer.field, basis), shape.coefficient(unit), z)
            terms.append(Term(weight, 1, entry))
    return added(terms, writer.notation, positive_first=False)


def _entry(writer: Writer, transform: Rational, divisor: Product, z: sp.Symbol) -> Math:
    def divided(term: Term) -> Term:
        return replace(term, factor=Product.of((term.factor / divisor).expr))

    poles = transform.poles
    if not is_in_delays(writer, z):
        top = divided(numerator_term(writer, transform.top, z))
        return under_one_bar(writer, top, writer.factors(poles.factors, z))
    coefficients = enumerate(map(writer.field.product, transform.top.coefficients), transform.onset)
    terms = (divided(Term(c, 1, power(z, -delay))) for delay, c in coefficients if c)
    return over(added(terms, writer.notation, False), delay_factors(writer, poles.factors, z))
