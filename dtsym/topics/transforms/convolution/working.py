"""A convolution: that of the modes, plus a shifted copy for each impulse."""

from functools import cached_property

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.rational import Rational, clustered
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.transform import convolved, grouped_transform
from dtsym.limits import require_within
from dtsym.topics.transforms.convolution.overlap import ModeSpan, Overlap, overlaps, stretches
from dtsym.topics.transforms.convolution.problem import ConvolutionProblem
from dtsym.topics.transforms.support import first_term

_MOST_PAIRS = 6


class ConvolutionWorking:
    """`smooth` holds each of the `factors` without its impulses. `entry` is `of_modes` plus `copies`."""

    def __init__(self, problem: ConvolutionProblem) -> None:
        operands = problem.operands
        self.field = field = Field(operands)
        given = [each.rows(field)[0][0] for each in operands]
        self.factors = f, g = [each.right_sided(x) for each, x in zip(operands, given, strict=True)]
        # A flipped power has its ratio upside down, so a factor of constants or ramps is flipped instead.
        is_flat = [all(mode.roots.is_one for mode in each.modes) for each in (f, g)]
        self.is_exchanged = (
            is_flat == [True, False] and not (f.impulses or g.impulses) and problem.method == "sum"
        )
        if self.is_exchanged:
            self.factors = f, g = [g, f]
        self.made_causal = [each for each, x in zip(operands, given, strict=True) if not x.has_start]
        sizes = [len(each.modes) + len(each.impulses) for each in self.factors]
        require_within("iterations", sizes[0] * sizes[1] / 10, "a tenth of the number of products")
        self.smooth = [Sequence(field, each.modes) for each in self.factors]
        self.of_modes = convolved(*self.smooth)
        self.copies = _copies(f, g) + _copies(g, self.smooth[0])
        self.entry = self.of_modes + self.copies

    @cached_property
    def starts(self) -> list[int]:
        return [first_term(each) for each in self.factors]

    @cached_property
    def stretches(self) -> list[list[ModeSpan]]:
        return [stretches(each) for each in self.smooth]

    def ranges(self, k: sp.Expr) -> list[tuple[ModeSpan, list[Overlap]]]:
        """Those of `of_modes`, each with its sums; none if they would be too many to follow."""
        f, g = self.stretches
        return list(overlaps(f, g, self.of_modes, k)) if 0 < len(f) * len(g) <= _MOST_PAIRS else []

    def transform_terms(self) -> list[Rational]:
        f, g = map(grouped_transform, self.factors)
        return clustered(self.field, (a * b for a in f for b in g))

    def products(self, n: int) -> list[tuple[Element, Element]]:
        """The pairs of terms that the definition multiplies at index n, but for those with a zero."""
        (f, g), (low, high) = self.factors, self.starts
        pairs = ((f.at(j), g.at(n - j)) for j in range(low, n - high + 1))
        return [(a, b) for a, b in pairs if a and b]

    def direct_sum(self, n: int) -> Element:
        return sum((a * b for a, b in self.products(n)), self.field.zero)


def _copies(impulses: Sequence, other: Sequence) -> Sequence:
    return other.operated_on({-at: height for at, height in impulses.impulses.items()})
