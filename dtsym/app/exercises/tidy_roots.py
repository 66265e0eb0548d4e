"""Tidy roots, and the sequences that they generate, in plain fractions.

Most drafts are thrown away, so they are worked here, at a hundredth of the cost of solving them.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from random import Random
from typing import NamedTuple, TypeAlias

from sympy import QQ
from sympy.polys.matrices import DomainMatrix

from dtsym.app.exercises.wishes import ExerciseShape

# A root comes up as often as it is listed, and less often when negative.
_MODULI = {
    "whole": "1 1 1 2 2 2 2 3 3 3 4 4 5 6",
    "fractions": "1/2 1/2 1/2 1/2 1/3 1/3 1/3 1/4 1/4 2/3 3/4 1/5 2/5 1/6 1 1 3/2",
    "decimals": ".5 .5 .5 .5 .2 .2 .4 .4 .8 .8 .6 .1 .3 .7 .9 .25 1 1 1.5",
}
_SIMPLEST = {
    "whole": "1 1 2 2 2 3",
    "fractions": "1/2 1/2 1/2 1/2 1 1 1/3 2",
    "decimals": ".5 .5 .5 .5 1 1 .2 2",
}
_FOR_STABILITY = {"fractions": "3/5 4/5 5/6 4/3 5/4 2 5/2 3", "decimals": "1.2 1.2 1.1 1.4 1.6 2 2.5 3"}
# The trace and the norm of a pair at the angles π/2, π/4, 3π/4, π/3 and 2π/3.
_PAIRS = ((0, 1), (0, 1), (2, 2), (2, 2), (-2, 2), (1, 1), (-1, 1))


class TidyRoot(NamedTuple):
    """The real root `scale`; or, with a norm, `scale` times the two roots of z² - trace·z + norm."""

    scale: Fraction
    trace: int = 0
    norm: int = 0

    @property
    def factor(self) -> list[Fraction]:
        if self.norm:
            return [Fraction(1), -self.trace * self.scale, self.norm * self.scale**2]
        return [Fraction(1), -self.scale]

    @property
    def modulus_squared(self) -> Fraction:
        return self.scale**2 * (self.norm or 1)

    @property
    def has_surd(self) -> bool:
        """Whether its imaginary part holds √3."""
        return self.trace % 2 == 1

    @property
    def negated(self) -> "TidyRoot":
        return TidyRoot(self.scale, -self.trace, self.norm) if self.norm else TidyRoot(-self.scale)


ZERO, ONE = TidyRoot(Fraction(0)), TidyRoot(Fraction(1))
Spectrum: TypeAlias = Counter[TidyRoot]


class Waveform(NamedTuple):
    """k^power·r^k, times cos kθ or sin kθ for a pair; δ(k - power) for a zero root.

    A sine whose values hold √3 is multiplied by √3, so that every value is rational.
    """

    root: TidyRoot
    power: int = 0
    is_sine: bool = False


Amplitudes: TypeAlias = Mapping[Waveform, Fraction]


def real_root(dice: Random, shape: ExerciseShape) -> TidyRoot:
    listed = _MODULI[shape.numbers]
    if shape.kind == "stability":
        listed += f" {_FOR_STABILITY[shape.numbers]}"
    # Many roots together stay tidy only if nearly all are of the simplest.
    crowd = shape.order + {"none": 0, "constant": 1, "geometric": 1}.get(shape.forcing, 2)
    if dice.random() < min(0.9, (crowd - 2) * 0.35):
        listed = _SIMPLEST[shape.numbers]
    return TidyRoot(dice.choice(_moduli(listed)) * dice.choice((1, 1, -1)))


@cache
def _moduli(listed: str) -> list[Fraction]:
    return [Fraction(each) for each in listed.split()]


def pair(dice: Random, shape: ExerciseShape, scale: Fraction, rational_modulus: bool = False) -> TidyRoot:
    # In decimals any other angle brings a surd into the formula, which would be printed rounded.
    if shape.numbers == "decimals" and shape.kind != "stability":
        return TidyRoot(scale, 0, 1)
    return TidyRoot(scale, *dice.choice([each for each in _PAIRS if each[1] == 1 or not rational_modulus]))


def drawn_spectrum(
    dice: Random, shape: ExerciseShape, holding: TidyRoot | None = None, rational_modulus: bool = False
) -> Spectrum:
    """Roots of the shape's order, kind and numbers, with `holding` among them."""
    while True:
        spectrum = _any_spectrum(dice, shape, holding, rational_modulus)
        is_free = any(root not in (holding, ZERO) for root in spectrum)
        # On the unit circle, where stability is in question, the tidy roots are whole.
        may_be_whole = shape.numbers == "whole" or shape.kind == "stability" or not is_free
        if may_be_whole or any(c.denominator > 1 for root in spectrum for c in root.factor):
            return spectrum


def _any_spectrum(
    dice: Random, shape: ExerciseShape, holding: TidyRoot | None, rational_modulus: bool
) -> Spectrum:
    roots = [holding] if holding else []
    if shape.roots == "zero":
        roots.append(ZERO)
    if shape.roots == "complex" and not (holding and holding.norm):
        roots.append(pair(dice, shape, abs(real_root(dice, shape).scale), rational_modulus))
    repeats = dice.choice((1, 1, 1, min(2, shape.order - 1))) if shape.roots == "repeated" else 0
    while len(roots) + repeats + (shape.roots == "complex") < shape.order:
        if (root := real_root(dice, shape)) not in roots:
            roots.append(root)
    return Counter(roots + [dice.choice(roots)] * repeats)


def is_dull(spectrum: Spectrum) -> bool:
    """Whether its modes are no more than a constant, a change of sign and an impulse."""
    return all(not root.norm and root.scale in (0, 1, -1) and n == 1 for root, n in spectrum.items())


def multiplied(first: Sequence[Fraction], second: Sequence[Fraction]) -> list[Fraction]:
    product = [Fraction(0)] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second):
            product[i + j] += a * b
    return product


def characteristic(spectrum: Spectrum) -> list[Fraction]:
    """The coefficients of the monic polynomial, descending."""
    product = [Fraction(1)]
    for root in spectrum.elements():
        product = multiplied(product, root.factor)
    return product


def waves(spectrum: Spectrum) -> tuple[Waveform, ...]:
    return tuple(
        Waveform(root, power, is_sine)
        for root, count in sorted(spectrum.items(), reverse=True)
        for power in range(count)
        for is_sine in ((False, True) if root.norm else (False,))
    )


@cache
def _value(wave: Waveform, k: int) -> Fraction:
    root = wave.root
    if not root.scale:
        return Fraction(k == wave.power)
    if not root.norm:
        return Fraction(k**wave.power * root.scale**k)
    first = (Fraction(0), Fraction(3, 2) if root.has_surd else Fraction(1))
    now, later = first if wave.is_sine else (Fraction(1), Fraction(root.trace, 2))
    for _ in range(k):
        now, later = later, root.trace * later - root.norm * now
    for _ in range(-k):
        now, later = (root.trace * now - later) / root.norm, now
    return Fraction(k**wave.power * root.scale**k * now)


def terms(amplitudes: Amplitudes, indices: Iterable[int]) -> list[Fraction]:
    return [sum((c * _value(wave, k) for wave, c in amplitudes.items()), Fraction(0)) for k in indices]


def dot(first: Iterable[Fraction], second: Iterable[Fraction]) -> Fraction:
    """Over the length of the shorter."""
    return sum((a * b for a, b in zip(first, second, strict=False) if a and b), Fraction(0))


def amplitudes_of(first_terms: Sequence[Fraction], spectrum: Spectrum) -> dict[Waveform, Fraction]:
    """Those of the sequence with these roots that starts with these terms."""
    basis = waves(spectrum)
    return {wave: dot(row, first_terms) for wave, row in zip(basis, _inverse_casoratian(basis), strict=True)}


@cache
def _inverse_casoratian(basis: tuple[Waveform, ...]) -> list[list[Fraction]]:
    rows = [[QQ(*_value(wave, k).as_integer_ratio()) for wave in basis] for k in range(len(basis))]
    inverse = DomainMatrix(rows, (len(basis), len(basis)), QQ).inv().to_list()
    return [[Fraction(int(each.numerator), int(each.denominator)) for each in row] for row in inverse]


def shows_every_root(amplitudes: Amplitudes, spectrum: Spectrum) -> bool:
    """Whether each root is there with its full multiplicity."""
    return all(
        any(amplitudes.get(Waveform(root, count - 1, is_sine)) for is_sine in (False, True))
        for root, count in spectrum.items()
    )


def small(dice: Random, most: int = 5) -> Fraction:
    """A whole number other than zero, more often near it, and more often positive."""
    return Fraction(min(dice.randint(1, most), dice.randint(1, most)) * dice.choice((1, 1, -1)))


def drawn_amplitudes(dice: Random, spectrum: Spectrum) -> dict[Waveform, Fraction]:
    most = 12 if len(basis := waves(spectrum)) == 1 else 6
    return {wave: small(dice, most) for wave in basis}
