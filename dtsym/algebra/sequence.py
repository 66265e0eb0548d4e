"""The closed-form sequence: modes p(k)·λ^k, each perhaps switched on at some index, plus impulses."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from math import comb
from typing import TypeAlias

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.roots import Roots

Onset: TypeAlias = int | None  # None: at every index, negative ones too


@dataclass(frozen=True)
class Mode:
    """The sum of amplitude(m) · θ^m / f'(θ) over the roots θ of f, where m = k - origin.

    It is zero before its onset. Time counts from there, so a long delay costs nothing.
    """

    roots: Roots
    amplitude: Polynomial  # in m, over K(θ)
    onset: Onset = None

    @property
    def origin(self) -> int:
        return self.onset or 0

    @property
    def order(self) -> int:
        """The order of the least equation that it solves."""
        return self.roots.degree * (self.amplitude.degree + 1)

    def is_on(self, index: int) -> bool:
        return self.onset is None or index >= self.onset

    def formula_at(self, index: int) -> Element:
        """What the formula gives, whether or not the mode is on."""
        time = index - self.origin
        return self.roots.total(self.amplitude(self.roots.domain(time)), time)

    def advanced(self, places: int) -> Polynomial:
        """The amplitude of the same formula with time counted from `places` later."""
        if not places:
            return self.amplitude
        return self.amplitude.translated(self.roots.domain(places)).scaled(self.roots.power(places))

    def with_onset(self, onset: Onset) -> "Mode":
        """The same formula, switched on elsewhere."""
        return Mode(self.roots, self.advanced((onset or 0) - self.origin), onset)


class Sequence:
    """A sequence over all the integers, with values in `field`. Immutable.

    It holds at most one mode for each onset and irreducible factor, no zero root, and no zero term.
    Products, convolutions and transforms are in `products` and `transform`.
    """

    def __init__(
        self, field: Field, modes: Iterable[Mode] = (), impulses: Iterable[tuple[int, Element]] = ()
    ) -> None:
        merged: dict[tuple[Onset, Roots], Mode] = {}
        for mode in modes:
            known = merged.get((mode.onset, mode.roots))
            merged[mode.onset, mode.roots] = (
                mode if known is None else Mode(mode.roots, known.amplitude + mode.amplitude, mode.onset)
            )
        heights: dict[int, Element] = {}
        for index, height in impulses:
            heights[index] = heights[index] + height if index in heights else height
        self.field = field
        self.modes = tuple(mode for mode in merged.values() if mode.amplitude)
        self.impulses = {index: heights[index] for index in sorted(heights) if heights[index]}

    @classmethod
    def geometric(cls, field: Field, ratio: Element, *amplitude: Element) -> "Sequence":
        """amplitude(k) · ratio^k, for a ratio that is not zero. The coefficients descend."""
        return cls(field, [Mode(field.root(ratio), field.polynomial(amplitude))])

    @classmethod
    def constant(cls, field: Field, value: Element) -> "Sequence":
        return cls.geometric(field, field.one, value)

    @classmethod
    def sum(cls, field: Field, sequences: Iterable["Sequence"]) -> "Sequence":
        parts = list(sequences)
        if len(parts) == 1 and parts[0].field is field:
            return parts[0]
        modes = [mode for part in parts for mode in part.modes]
        return cls(field, modes, [impulse for part in parts for impulse in part.impulses.items()])

    def __repr__(self) -> str:
        return f"Sequence({self.modes}, {self.impulses})"

    def __add__(self, other: "Sequence") -> "Sequence":
        return Sequence.sum(self.field, [self, other])

    def __neg__(self) -> "Sequence":
        return self.scaled(-self.field.one)

    def __sub__(self, other: "Sequence") -> "Sequence":
        return self + -other

    def scaled(self, factor: Element) -> "Sequence":
        if factor is self.field.one:
            return self
        modes = [Mode(m.roots, m.amplitude.scaled(m.roots.embed(factor)), m.onset) for m in self.modes]
        return Sequence(self.field, modes, [(index, h * factor) for index, h in self.impulses.items()])

    def shifted(self, places: int) -> "Sequence":
        """k ↦ x(k + places)."""
        modes = [
            replace(m, amplitude=m.advanced(places))
            if m.onset is None
            else replace(m, onset=m.onset - places)
            for m in self.modes
        ]
        return Sequence(self.field, modes, [(index - places, h) for index, h in self.impulses.items()])

    def at(self, index: int) -> Element:
        values = (mode.formula_at(index) for mode in self.modes if mode.is_on(index))
        impulse: Element = self.impulses.get(index, self.field.zero)
        return sum(values, impulse)

    def switched_on(self, start: int) -> "Sequence":
        """The same from `start` on, and zero before."""
        return self._restarted(start, start)

    def seen_from(self, start: int) -> "Sequence":
        """The same from `start` on, with no step at `start` or before: the form for "k ≥ start"."""
        return self._restarted(start, None)

    def _restarted(self, start: int, onset: Onset) -> "Sequence":
        modes = [mode.with_onset(onset) if mode.is_on(start) else mode for mode in self.modes]
        return Sequence(
            self.field, modes, [(index, h) for index, h in self.impulses.items() if index >= start]
        )

    @property
    def has_start(self) -> bool:
        """Whether it is zero before some index."""
        return all(mode.onset is not None for mode in self.modes)

    @property
    def breaks(self) -> list[int]:
        """The indices at which a mode starts or an impulse stands, in order."""
        return sorted({*self.impulses, *(mode.onset for mode in self.modes if mode.onset is not None)})

    def modes_at(self, index: int) -> tuple[Mode, ...]:
        """The modes in force at `index`, merged by root, with time counted from there."""
        on = [mode.with_onset(index) for mode in self.modes if mode.is_on(index)]
        merged = Sequence(self.field, on).modes
        return merged if len(merged) == len(on) else tuple(filter(self._survives, merged))

    def _survives(self, mode: Mode) -> bool:
        """cos(k) and cos(20)·cos(k - 20) - sin(20)·sin(k - 20) cancel, though the field cannot see it."""
        parts = map(mode.roots.coordinates, mode.amplitude.coefficients)
        return any(self.field.is_surely_nonzero(c) for part in parts for c in part.coefficients)

    @cached_property
    def eventual_modes(self) -> tuple[Mode, ...]:
        """The modes that remain after the last break."""
        return self.modes_at(max(self.breaks, default=0))

    def first_nonzero(self, start: int) -> int | None:
        """The first index from `start` on with a non-zero term. None proves that there is none.

        Between two breaks the sequence solves an equation of some order n, so n zeros in a row
        mean that it stays zero until the next break.
        """
        edges = [start, *(index for index in self.breaks if index > start)]
        for edge, following in zip(edges, [*edges[1:], None], strict=True):
            end = edge + 1 + sum(mode.order for mode in self.modes_at(edge))
            for index in range(edge, end if following is None else min(end, following)):
                if self.field.is_surely_nonzero(self.at(index)):
                    return index
        return None

    def is_zero(self, start: int | None = None) -> bool:
        """Whether every term from `start` on is zero; with no `start`, every term."""
        if start is None:
            if not self.has_start:
                return False
            start = min(self.breaks, default=0)
        return self.first_nonzero(start) is None

    def antidifference(self) -> "Sequence":
        """A sequence F with F(k + 1) - F(k) = x(k). If x starts somewhere, F is zero until then."""
        field, modes = self.field, []
        for mode in self.modes:
            primitive = particular_mode({1: field.one, 0: -field.one}, mode)
            modes.append(primitive)
            if mode.onset is not None:
                offset = field.polynomial([-primitive.formula_at(mode.onset)])
                modes.append(Mode(field.root(field.one), offset, mode.onset))
        for index, height in self.impulses.items():
            modes.append(Mode(field.root(field.one), field.polynomial([height]), index + 1))
        return Sequence(field, modes)

    def running_sum(self, start: int) -> "Sequence":
        """k ↦ x(start) + … + x(k)."""
        return self.switched_on(start).antidifference().shifted(1).switched_on(start)

    def operated_on(self, operator: dict[int, Element]) -> "Sequence":
        """k ↦ Σ coefficient · x(k + shift), for an operator given as {shift: coefficient}."""
        return Sequence.sum(self.field, (self.shifted(shift).scaled(c) for shift, c in operator.items()))


def particular_mode(operator: dict[int, Element], forcing: Mode) -> Mode:
    """Undetermined coefficients: the mode y = k^r q(k) θ^k with Σ aₛ y(k + s) = forcing(k).

    The operator sends k^n θ^k to Σ C(n, j) μⱼ k^(n-j) θ^k, where μⱼ = Σ aₛ s^j θ^s. The first
    non-zero μ gives the resonance r, and matching powers of k is then a triangular system.
    """
    roots, domain, degree = forcing.roots, forcing.roots.domain, forcing.amplitude.degree
    lowest = min(operator)
    weights = {shift: roots.embed(c) * roots.power(shift - lowest) for shift, c in sorted(operator.items())}

    def moment(order: int) -> Element:
        return sum((weight * shift**order for shift, weight in weights.items()), domain.zero)

    resonance = 0
    while not (leading := moment(resonance)):
        resonance += 1
    moments = [leading, *(moment(resonance + order) for order in range(1, degree + 1))]
    reciprocal = domain.one / leading
    unmatched = [forcing.amplitude[n] for n in range(degree + 1)]
    coefficients = []
    for n in range(degree, -1, -1):
        coefficient = unmatched[n] * reciprocal * domain(1, comb(n + resonance, resonance))
        coefficients.append(coefficient)
        for lower in range(n):
            unmatched[lower] -= coefficient * moments[n - lower] * comb(n + resonance, lower)
    amplitude = Polynomial(coefficients, domain).raised(resonance).scaled(roots.power(-lowest))
    return Mode(roots, amplitude, forcing.onset)
