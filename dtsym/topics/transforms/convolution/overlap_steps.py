"""The convolution sum of two formulas, range by range, with each sum brought to the geometric rule."""

from collections.abc import Iterator
from dataclasses import replace
from math import factorial
from typing import NamedTuple

import sympy as sp

from dtsym.algebra.product import Product
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.notation.coefficients import Term, added, collected, written
from dtsym.notation.nodes import (
    BigOperator,
    Group,
    Math,
    Relation,
    Sample,
    equals,
    is_number,
    listing,
    plus,
    power,
    relation,
    times,
)
from dtsym.notation.piecewise import Segment, by_cases
from dtsym.notation.writer import LONGEST_RETIMING, Writer
from dtsym.result.geometric_rules import geometric, rules
from dtsym.result.root_steps import root_remarks
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.transforms.convolution.overlap import ModeSpan, Overlap
from dtsym.topics.transforms.convolution.working import ConvolutionWorking
from dtsym.topics.transforms.pairs import is_tabulated

_MOST_SPLIT_SUMS = 4


class _PowerSum(NamedTuple):
    """`factor` times the sum of j^degree·ratio^j."""

    factor: Term
    ratio: Math
    degree: int


class OverlapSteps:
    """`names` are those of the two factors, `label` is the sum, and j its counter."""

    def __init__(
        self, working: ConvolutionWorking, writer: Writer, names: list[str], label: Math, j: sp.Symbol
    ) -> None:
        self.writer, self.k, self.j, self.label = writer, writer.index, j, label
        self.stretches, self.names = working.stretches, names
        self.ranges, self.whole = working.ranges(self.k), working.of_modes

    def steps(self) -> Iterator[Step]:
        yield step("Flip and shift", *self._supports())
        every = [overlap for _, met in self.ranges for overlap in met]
        named = {mode.roots: 1 for each in every for mode in each.first.modes + each.second.modes}
        yield step(
            "Sum over each overlap",
            routine(*rules(self.writer, (mode for each in every for mode in self._summands(each)), self.j)),
            *root_remarks(self.writer, named),
            self._apart(relation(self.k, "<", self.ranges[0][0].low)),
            *(line for stretch, met in self.ranges for line in self._range_lines(stretch, met)),
        )

    def _supports(self) -> Iterator[Block]:
        k, j = self.k, self.j
        yield say("As sequences in {}, the two factors are zero except on these ranges.", j)
        for each in self.stretches[0]:
            value = equals(Sample(self.names[0], j), self._formula(each, j))
            yield listing(value, _within(j, each.low, each.high))
        for each in self.stretches[1]:
            value = equals(Sample(self.names[1], k - j), self._formula(each, k - j))
            yield listing(value, _within(j, None if each.high is None else k - each.high, k - each.low))

    def _apart(self, where: Math) -> Block:
        return say("For {} they do not overlap, so {} is zero.", where, self.label)

    def _range_lines(self, stretch: ModeSpan, met: list[Overlap]) -> Iterator[Block]:
        where = _within(self.k, stretch.low, stretch.high)
        if not met:
            yield self._apart(where)
            return
        limits = [_within(self.j, each.lower, each.upper) for each in met]
        yield say("For {} they overlap on " + " and on ".join(["{}"] * len(met)) + ".", where, *limits)
        total = plus(*(self._sum(self._product(each), each) for each in met))
        writer = self.writer
        if len(self.ranges) > 1 or (stretch.low and len({mode.onset for mode in self.whole.modes}) > 1):
            formula = self._formula(stretch, self.k)
        elif stretch.low:  # Timed as the answer is.
            formula = written(
                collected(writer.mode_terms(self.whole.modes, retimed=True), writer.notation), writer.notation
            )
        else:
            formula = writer.sequence(self.whole)
        yield equals(self.label, total, *self._split_forms(met), formula)

    def _formula(self, stretch: ModeSpan, time: sp.Expr) -> Math:
        """As one case of an answer would be written."""
        if len({mode.onset for mode in stretch.modes}) > 1:
            terms = (term for mode in stretch.modes for term in self.writer.mode_terms([mode]))
            return added(terms, self.writer.notation, positive_first=False)
        span = Segment(stretch.low, stretch.high, Sequence(self.writer.field, stretch.modes))
        return by_cases(self.writer.in_terms_of(time), [span], self.k, is_zero_before=False).branches[0][0]

    def _product(self, overlap: Overlap) -> Math:
        f, g = self._formula(overlap.first, self.j), self._formula(overlap.second, self.k - self.j)
        return times(f, Group(g) if self.writer.value(g).could_extract_minus_sign() else g)

    def _sum(self, body: Math, overlap: Overlap) -> Math:
        return BigOperator("sum", body, self.j, overlap.lower, overlap.upper)

    def _split_forms(self, met: list[Overlap]) -> Iterator[Math]:
        """With what does not hold the counter taken outside; then with plain geometric sums worked out."""
        parts = [(overlap, self._plain_sums(overlap) or self._complex_sums(overlap)) for overlap in met]
        if not all(split for _, split in parts) or sum(len(split) for _, split in parts) > _MOST_SPLIT_SUMS:
            return
        sums, closed = [], []
        for overlap, split in parts:
            lower, end = overlap.lower, overlap.upper + 1
            for factor, ratio, degree in split:
                body = times(power(self.j, degree), power(ratio, self.j))
                sums.append(_multiplied(factor, self._sum(body, overlap)))
                if not degree:
                    value = end - lower if is_number(ratio, 1) else geometric(ratio, lower, end)
                    closed.append(_multiplied(factor, value))
        yield added(sums, self.writer.notation, positive_first=False)
        if len(closed) == len(sums):
            yield added(closed, self.writer.notation, positive_first=False)

    def _plain_sums(self, overlap: Overlap) -> list[_PowerSum]:
        writer = self.writer
        return [
            _PowerSum(
                collected(writer.mode_terms([outside]), writer.notation),
                writer.constant(inside.roots.root),
                inside.amplitude.degree,
            )
            for outside, inside in self._split(overlap)
        ]

    def _complex_sums(self, overlap: Overlap) -> list[_PowerSum]:
        """With each sinusoid as two complex powers, by Euler's formula."""
        modes = overlap.first.modes + overlap.second.modes
        if any(mode.amplitude.degree or abs(mode.origin) > LONGEST_RETIMING for mode in modes):
            return []
        if not all(is_tabulated(self.writer, mode.roots) for mode in modes):
            return []
        first, second = (
            [each for mode in side.modes for each in self._powers(mode)]
            for side in (overlap.first, overlap.second)
        )
        return [
            _PowerSum(
                Term(Product.of(sp.expand_mul(a.expr * b.expr)), 1, power(self._polar(q, beta), self.k)),
                self._polar(p / q, alpha - beta),
                0,
            )
            for a, p, alpha in first
            for b, q, beta in second
        ]

    def _powers(self, mode: Mode) -> Iterator[tuple[Product, Product, sp.Expr]]:
        """The coefficient, modulus and angle for each root."""
        form, amplitude = self.writer.form(mode.roots), mode.with_onset(None).amplitude[0]
        shape = form.shapes[0]
        for which, root in enumerate(form.values):
            angle = shape.angle if root == shape.root else -shape.angle
            yield form.at(amplitude / mode.roots.slope, which), shape.base, angle

    def _polar(self, modulus: Product, angle: sp.Expr) -> Math:
        return times(written(modulus, self.writer.notation), power(sp.E, sp.I * angle))

    def _split(self, overlap: Overlap) -> list[tuple[Mode, Mode]]:
        """f(j)·g(k - j) as a sum of c(k)·q^k times j^m·(p/q)^j; nothing, unless every root is at hand."""
        field, modes = self.writer.field, overlap.first.modes + overlap.second.modes
        if any(mode.roots.degree > 1 or abs(mode.origin) > LONGEST_RETIMING for mode in modes):
            return []
        split = []
        for f in (mode.with_onset(None) for mode in overlap.first.modes):
            for g in (mode.with_onset(None) for mode in overlap.second.modes):
                ratio = field.root(f.roots.root / g.roots.root)
                for m in range(f.amplitude.degree + g.amplitude.degree + 1):
                    outside, derivative = field.polynomial([]), g.amplitude
                    for order in range(m + 1):
                        outside += derivative.scaled(
                            f.amplitude[m - order] * (-1) ** order / factorial(order)
                        )
                        derivative = derivative.derivative()
                    if outside:
                        split.append(
                            (Mode(g.roots, outside), Mode(ratio, field.polynomial([field.one]).raised(m)))
                        )
        return split

    def _summands(self, overlap: Overlap) -> list[Mode]:
        """Modes in the counter that show which rules the sum needs."""
        return [inside for _, inside in self._split(overlap)] or [*overlap.first.modes, *overlap.second.modes]


def _multiplied(term: Term, factor: Math) -> Term:
    return replace(term, basis=times(term.basis, factor))


def _within(variable: sp.Expr, low: Math | None, high: Math | None) -> Math:
    if low is None or high is None:
        return relation(variable, "≤", high or 0) if low is None else relation(variable, "≥", low)
    return relation(variable, "=", low) if low == high else Relation((low, variable, high), ("≤", "≤"))
