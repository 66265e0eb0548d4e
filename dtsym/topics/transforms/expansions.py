"""Brings rational terms to the form that the table inverts, and expands them by long division."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, repeat

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.rational import Rational, total
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.transform import transform_terms
from dtsym.topics.transforms.both_sides import left_tail, right_sided_twin

LONGEST_COMBINED = 6


@dataclass(frozen=True)
class Expansion:
    """z^-delay · G(z), where G(z)/z = top/poles is strictly proper and in lowest terms."""

    top: Polynomial
    poles: Poles
    delay: int

    @classmethod
    def of(cls, term: Rational) -> "Expansion":
        """For a term in lowest terms. The delay stays inside G only where it costs an impulse or two."""
        field, first = term.poles.field, term.onset
        zeros = term.delay + 1
        is_textbook = zeros == 1 and len(term.poles.factors) > 1 and _is_plain(field, term.poles)
        delay = 0 if first >= 0 and (zeros <= 0 or is_textbook) else min(zeros, first)
        return cls(*replace(term, delay=zeros - delay).as_fraction(), delay)

    def undelayed(self) -> "Expansion":
        """The same, with the whole delay outside G, whose series in z⁻¹ then starts with a constant."""
        lag = self.poles.degree - 1 - self.top.degree
        return Expansion(self.top.raised(lag), self.poles, self.delay + lag)

    @cached_property
    def sequence(self) -> Sequence:
        return self.poles.sequence(self.top, self.delay)


def _is_plain(field: Field, poles: Poles) -> bool:
    return all(roots.degree <= 2 and field.is_number(roots.polynomial[0]) for roots in poles.factors)


def separated(field: Field, terms: Iterable[Rational]) -> tuple[Sequence, list[Expansion]]:
    """The impulses that plain powers of z give, and the rest as expansions."""
    lowest = [term for term in (each.reduced() for each in terms) if term.top]
    powers = [term for term in lowest if not term.poles.degree]
    impulses = [(term.delay - n, term.top[n]) for term in powers for n in range(term.top.degree + 1)]
    expansions = []
    for term in (term for term in lowest if term.poles.degree):
        if term.onset < 0 and abs(term.delay) <= LONGEST_COMBINED and term.top.degree + term.poles.degree > 1:
            # Division leaves the modes starting at 0, where a shift would start them all early.
            top, poles = replace(term, delay=term.delay + 1).as_fraction()
            whole, rest = divmod(top, poles.polynomial)
            impulses += [(-1 - n, whole[n]) for n in range(whole.degree + 1)]
            expansions.append(Expansion(rest, poles, 0))
        else:
            expansions.append(Expansion.of(term))
    return Sequence(field, (), impulses), expansions


def inverted(field: Field, terms: Iterable[Rational]) -> Sequence:
    """The right-sided sequence whose transform is the sum of the terms."""
    impulses, expansions = separated(field, terms)
    return Sequence.sum(field, [impulses, *(expansion.sequence for expansion in expansions)])


def algebraic_terms(sequence: Sequence) -> list[Rational]:
    """The two-sided transform. A mode with no onset adds nothing: its two halves cancel."""
    return transform_terms(right_sided_twin(sequence))


def halves(sequence: Sequence) -> tuple[Sequence, Sequence]:
    """The part that starts somewhere, and the right-sided twin of the part that faces left."""
    twin = -left_tail(sequence).switched_on(min(sequence.breaks, default=0))
    return right_sided_twin(sequence) - twin, twin


def is_transform_of(sequence: Sequence, terms: Iterable[Rational]) -> bool:
    negated = [replace(term, top=-term.top) for term in terms]
    return not total(sequence.field, [*algebraic_terms(sequence), *negated]).top


def series(field: Field, terms: list[Rational], first: int) -> Iterator[Element]:
    """The coefficients of z^-first, z^-(first+1), … by long division. No term may start before `first`."""
    quotients = [_long_division(term, first) for term in terms]
    while True:
        yield sum((next(quotient) for quotient in quotients), field.zero)


def rising_series(term: Rational) -> Iterator[Element]:
    """The coefficients of z^-delay, z^(1-delay), … in the series about zero, where it must have no pole."""
    bottom = term.poles.polynomial
    top, bottom = (each.scaled(term.field.one / bottom[0]) for each in (term.top, bottom))
    return _quotient(term.field, top.coefficients[::-1], bottom.coefficients[::-1])


def _long_division(term: Rational, first: int) -> Iterator[Element]:
    yield from repeat(term.field.zero, term.onset - first)
    yield from _quotient(term.field, term.top.coefficients, term.poles.polynomial.coefficients)


def _quotient(field: Field, dividend: list[Element], divisor: list[Element]) -> Iterator[Element]:
    """For a divisor that starts with 1."""
    found: list[Element] = []
    for coefficient in chain(dividend, repeat(field.zero)):
        known = sum((c * q for c, q in zip(divisor[1:], reversed(found), strict=False)), field.zero)
        found.append(coefficient - known)
        yield found[-1]
