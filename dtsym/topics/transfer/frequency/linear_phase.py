"""A filter whose taps are symmetric or antisymmetric is a real amplitude times a delay."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial
from dtsym.topics.stability.region import possible_signs

_MOST_TAPS_SIGNED = 21


@dataclass(frozen=True)
class LinearPhase:
    """`taps` are the impulse response from index `first` on. They are even or odd about `centre`."""

    field: Field
    taps: list[Element]
    first: int
    is_even: bool

    @classmethod
    def of(cls, field: Field, top: Polynomial, bottom: Polynomial) -> LinearPhase | None:
        if not top or bottom.lowest_power != bottom.degree:
            return None
        taps = [top[n] / bottom.leading for n in range(top.degree, top.lowest_power - 1, -1)]
        is_even, is_odd = taps == taps[::-1], taps == [-tap for tap in taps[::-1]]
        return cls(field, taps, bottom.degree - top.degree, is_even) if is_even or is_odd else None

    @property
    def centre(self) -> sp.Rational:
        return self.first + sp.Rational(len(self.taps) - 1, 2)

    @property
    def waves(self) -> list[tuple[Element, sp.Rational]]:
        """The height and the multiple of ω of each cosine, or sine, of the amplitude; the lowest first."""
        reaches = ((tap, self.centre - self.first - at) for at, tap in enumerate(self.taps))
        return [(tap * 2 if reach else tap, reach) for tap, reach in reaches if tap and reach >= 0][::-1]

    @property
    def is_moving_sum(self) -> bool:
        return all(tap == self.taps[0] for tap in self.taps)

    @cached_property
    def sign(self) -> int:
        """1 or -1 if the amplitude keeps to that side of zero at every frequency, and otherwise 0."""
        is_numeric = all(map(self.field.is_number, self.taps))
        if not (self.is_even and is_numeric and self.centre.is_Integer) or len(self.taps) > _MOST_TAPS_SIGNED:
            return 0
        cosine = sp.cos(sp.Symbol("omega"))
        terms = (self.field.expr(height) * sp.chebyshevt(reach, cosine) for height, reach in self.waves)
        signs = possible_signs(sp.Add(*terms)) - {0}
        return min(signs) if len(signs) == 1 else 0
