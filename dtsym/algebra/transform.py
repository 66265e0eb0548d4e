"""Between one-sided sequences and rational functions of z, and convolution by that road."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby, pairwise, product

from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Mode, Sequence

_LONGEST_GAP = 12


@dataclass(frozen=True)
class Rational:
    """z^-delay · top(z) / poles(z). The delay may be negative, and nothing need be in lowest terms."""

    top: Polynomial
    poles: Poles
    delay: int = 0

    def __mul__(self, other: "Rational") -> "Rational":
        return Rational(self.top * other.top, self.poles * other.poles, self.delay + other.delay)

    def pieces(self) -> list["Rational"]:
        """Terms that add up to it, with the top cut at each long run of zeros: 1 - z^-1000 gives two."""
        top, gap = self.top, _LONGEST_GAP + self.poles.degree
        if top.degree <= gap:
            return [self]
        powers = [n for n in range(top.degree + 1) if top[n]]
        cuts = [high for low, high in pairwise([-1, *powers]) if high - low > gap]
        return [
            Rational(
                self.poles.field.polynomial(top[n] for n in reversed(range(low, high))),
                self.poles,
                self.delay - low,
            )
            for low, high in pairwise([0, *cuts, top.degree + 1])
        ]

    def sequence(self) -> Sequence:
        """The right-sided inverse. An improper function gives impulses before its delay is over."""
        field, top, poles = self.poles.field, self.top, self.poles
        if top and not top[0] and top.degree <= poles.degree:
            return poles.sequence(top.raised(-1), self.delay)
        whole, rest = divmod(top, poles.polynomial)
        impulses = [(self.delay - n, whole[n]) for n in range(whole.degree + 1)]
        return Sequence(field, (), impulses) + poles.sequence(rest, self.delay + 1)


def mode_transform(field: Field, mode: Mode) -> Rational:
    """The transform of a mode from its origin on. It is in lowest terms."""
    poles = Poles(field, {mode.roots: mode.amplitude.degree + 1})
    values = [mode.formula_at(mode.origin + n) for n in range(poles.degree)]
    return Rational(poles.numerator(values).raised(1), poles, mode.origin)


def transform_terms(sequence: Sequence) -> list[Rational]:
    """One term for each mode and impulse of a sequence that is zero before some index."""
    field = sequence.field
    if not sequence.has_start:
        raise ValueError("the sequence must be switched on at some index")
    impulses = [Rational(field.polynomial([h]), Poles(field, {}), at) for at, h in sequence.impulses.items()]
    return [mode_transform(field, mode) for mode in sequence.modes] + impulses


def total(field: Field, terms: Iterable[Rational]) -> Rational:
    """The sum over the least common denominator, with the greatest delay taken out."""
    parts = list(terms)
    delay = max((part.delay for part in parts), default=0)
    factors: dict[Roots, int] = {}
    for part in parts:
        for roots, count in part.poles.factors.items():
            factors[roots] = max(count, factors.get(roots, 0))
    top = field.polynomial([])
    for part in parts:
        missing = Poles(field, {roots: n - part.poles.factors.get(roots, 0) for roots, n in factors.items()})
        top += (part.top * missing.polynomial).raised(delay - part.delay)
    return Rational(top, Poles(field, factors), delay)


def grouped_transform(sequence: Sequence) -> list[Rational]:
    """The transform as one term for each delay."""
    terms = sorted(transform_terms(sequence), key=lambda term: term.delay)
    return [total(sequence.field, group) for _, group in groupby(terms, lambda term: term.delay)]


def filtered(sequence: Sequence, transfer: Rational) -> Sequence:
    """The response from rest of the system `transfer` to a sequence that starts at some index."""
    pairs = product(transform_terms(sequence), transfer.pieces())
    return Sequence.sum(sequence.field, ((term * piece).sequence() for term, piece in pairs))


def convolved(first: Sequence, second: Sequence) -> Sequence:
    """The convolution of two sequences that each start at some index."""
    return Sequence.sum(first.field, (filtered(first, term) for term in transform_terms(second)))
