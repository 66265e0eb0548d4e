"""The field holds sin 3θ as a polynomial in cos θ and sin θ. This finds the multiple angles again."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import gcd, prod
from typing import TypeAlias

import sympy as sp

from dtsym.algebra.assembly import power_of, product_of, sum_of, wave
from dtsym.algebra.multivariate import Factors, Multinomial
from dtsym.algebra.tower import Tower

_Waves: TypeAlias = tuple[tuple[sp.Expr, bool], ...]  # angles, each with whether it takes a sine or a cosine
_Terms: TypeAlias = dict[tuple[tuple[int, ...], _Waves], Fraction]  # by the powers of the other generators


class MultipleAngles:
    """For multinomials in a tower's transcendentals and then its roots."""

    def __init__(self, tower: Tower) -> None:
        self._generators = [*tower.transcendentals, *tower.roots]
        self._pairs = [
            (level.cosine_at, at)
            for at, level in enumerate(tower.levels, len(tower.transcendentals))
            if level.cosine_at is not None
        ]
        self._angles = [self._generators[at].args[0] for at, _ in self._pairs]
        self._places = {at for pair in self._pairs for at in pair}

    def taken_from(self, factors: Factors) -> Iterator[tuple[sp.Expr, int]]:
        """Removes the factors that are shorter in multiple angles, and gives those forms and powers."""
        for side in (1, -1) if self._pairs else ():
            own = [f for f, count in factors.items() if count * side > 0 and self._degree(f)]
            if sum(self._degree(f) * factors[f] * side for f in own) < 2:
                continue
            pure = [f for f in own if all(at in self._places for at, n in enumerate(f.degrees()) if n)]
            groupings = [[pure, *([f] for f in own if f not in pure)], *([[own]] if len(own) > 1 else [])]
            choices = [[self._shortened(each, factors) for each in groups if each] for groups in groupings]
            for group, form, _ in min(choices, key=lambda choice: sum(length for _, _, length in choice)):
                if form is not None:
                    terms = (self._term(weight, *key) for key, weight in form.items())
                    yield sum_of(terms), side * gcd(*(factors.pop(factor) for factor in group))

    def _shortened(
        self, group: list[Multinomial], factors: Factors
    ) -> tuple[list[Multinomial], _Terms | None, int]:
        """The group, its form in multiple angles if that is better, and the number of terms either way."""
        shared, length = gcd(*(factors[f] for f in group)), sum(map(len, group))
        terms = self._terms(prod(f ** (abs(factors[f]) // shared) for f in group))
        # sin θ (1 - cos θ) is as good as its harmonics, but a cubic in cos θ is not.
        margin = 0 if max(map(self._degree, group)) > 2 else 1 if 1 in (len(group), len(terms)) else 2
        return (group, terms, len(terms)) if len(terms) <= length - margin else (group, None, length)

    def _degree(self, multinomial: Multinomial) -> int:
        return max(sum(powers[at] for at in self._places) for powers in multinomial)

    def _terms(self, multinomial: Multinomial) -> _Terms:
        """With one wave of each angle in a term, or with one wave in all: whichever has fewer terms."""
        # Whole numbers over one power of 2 are far faster than fractions.
        scale = 2 ** self._degree(multinomial)
        counts: dict[tuple[tuple[int, ...], tuple[tuple[int, bool], ...]], int] = defaultdict(int)
        for powers, coefficient in multinomial.items():
            others = tuple(0 if at in self._places else n for at, n in enumerate(powers))
            whole = int(coefficient) * scale >> sum(powers[at] for at in self._places)
            for choice in product(*(_harmonics(powers[c], powers[s]) for c, s in self._pairs)):
                harmonics, shares = zip(*choice, strict=True)
                counts[others, harmonics] += whole * prod(shares)
        waves_of = {
            each: tuple(
                (n * angle, is_sine) for angle, (n, is_sine) in zip(self._angles, each, strict=True) if n
            )
            for each in {harmonics for _, harmonics in counts}
        }
        apart = {(others, waves_of[each]): Fraction(n, scale) for (others, each), n in counts.items() if n}
        if len(self._pairs) == 1:
            return apart
        joined: _Terms = defaultdict(Fraction)
        for (others, waves), weight in apart.items():
            for each, share in _as_sum(waves):
                joined[others, each] += weight * share
        return min(apart, {key: weight for key, weight in joined.items() if weight}, key=len)

    def _term(self, weight: Fraction, others: tuple[int, ...], waves: _Waves) -> sp.Expr:
        letters = (power_of(g, n) for g, n in zip(self._generators, others, strict=True) if n)
        functions = (wave(sp.sin if is_sine else sp.cos, angle) for angle, is_sine in waves)
        return product_of([sp.Rational(weight.numerator, weight.denominator), *letters, *functions])


def _as_sum(waves: _Waves) -> Iterator[tuple[_Waves, Fraction]]:
    """A product of waves as single waves, by the formulas for cos x cos y and its kin."""
    if len(waves) < 2:
        yield waves, Fraction(1)
        return
    (x, is_first_sine), (y, is_second_sine), *rest = waves
    is_sine = is_first_sine != is_second_sine
    of_sum, of_difference = (
        -1 if is_first_sine and is_second_sine else 1,
        -1 if is_second_sine and is_sine else 1,
    )
    for angle, sign in ((x + y, of_sum), (x - y, of_difference)):
        if angle.could_extract_minus_sign():
            angle, sign = -angle, -sign if is_sine else sign
        if angle != 0 or not is_sine:
            for each, share in _as_sum(((angle, is_sine), *rest) if angle != 0 else tuple(rest)):
                yield each, share * sign / 2


@lru_cache(maxsize=256)
def _harmonics(cosines: int, sines: int) -> list[tuple[tuple[int, bool], int]]:
    """(2cos θ)^a (2sin θ)^b, which is (w + 1/w)^a (w - 1/w)^b / i^b for w = e^(iθ)."""
    row, degree = [1], cosines + sines
    for sign in [1] * cosines + [-1] * sines:
        row = [a + sign * b for a, b in zip([*row, 0], [0, *row], strict=True)]
    scale = (-1) ** (sines // 2)
    return [
        ((n, bool(sines % 2)), scale * c * (2 if n else 1))
        for n, c in zip(range(degree, -1, -2), row, strict=False)
        if c
    ]
