"""A candidate exercise, with what ranks it and what tells it from another."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm

from dtsym.app.exercises.tidy_roots import Spectrum
from dtsym.app.exercises.wishes import ExerciseShape

_LARGEST = 99
_LARGEST_DENOMINATOR = {"whole": 4, "fractions": 48, "decimals": 100}


@dataclass(frozen=True)
class Draft:
    """Drafts with one `essence` are the same exercise in disguise. Those that share a theme are alike."""

    keys: dict[str, str]
    essence: Hashable
    themes: tuple[Hashable, ...]
    effort: int


def effort_of(numbers: Iterable[Fraction]) -> int:
    """Whole, so that every machine ranks drafts alike."""
    return sum(each.numerator.bit_length() + 2 * (each.denominator.bit_length() - 1) for each in numbers)


def oddness(spectrum: Spectrum, shape: ExerciseShape) -> int:
    """Extra effort for √3, and for growth where fractions or decimals suggest an engineer's system."""
    grows = shape.numbers != "whole" and any(root.modulus_squared > 1 for root in spectrum)
    return 4 * (grows + sum(root.has_surd for root in spectrum))


def are_tidy(numbers: Iterable[Fraction], shape: ExerciseShape) -> bool:
    largest = _LARGEST_DENOMINATOR[shape.numbers]
    if shape.numbers == "decimals":
        return all(abs(each) <= _LARGEST and largest % each.denominator == 0 for each in numbers)
    return all(abs(each.numerator) <= _LARGEST and each.denominator <= largest for each in numbers)


def are_whole(numbers: Iterable[Fraction]) -> bool:
    return all(each.denominator == 1 for each in numbers)


def content(numbers: Iterable[Fraction]) -> Fraction:
    """The largest number of which each is a whole multiple."""
    listed = list(numbers)
    return Fraction(gcd(*(each.numerator for each in listed)), lcm(*(each.denominator for each in listed)))


def essence_of(first_terms: Sequence[Fraction], keeps_size: bool = False) -> tuple[Fraction, ...]:
    """A sequence apart from a constant factor; or, where little else can vary, apart from its sign."""
    first = next(each for each in first_terms if each)
    divisor = first / abs(first) if keeps_size else first
    return tuple(each / divisor for each in first_terms)


def themes_of(spectrum: Spectrum) -> tuple[Hashable, ...]:
    """The roots together, whatever their common sign, weigh more than each root alone."""
    family = min(tuple(sorted(spectrum.elements())), tuple(sorted(r.negated for r in spectrum.elements())))
    return family, family, *spectrum
