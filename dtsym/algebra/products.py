"""Term-by-term products of sequences, and the other operations that make new roots from old."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Mode, Onset, Sequence
from dtsym.limits import require_within


def multiplied(first: Sequence, second: Sequence) -> Sequence:
    """k ↦ first(k) · second(k)."""
    modes = [mode for a in first.modes for b in second.modes for mode in _mode_product(first.field, a, b)]
    first_modes = Sequence(first.field, first.modes)
    impulses = [(index, height * second.at(index)) for index, height in first.impulses.items()]
    impulses += [(index, height * first_modes.at(index)) for index, height in second.impulses.items()]
    product = Sequence(first.field, modes, impulses)
    require_within(
        "order", sum(mode.order for mode in product.modes if mode.onset is None), "the signal's order"
    )
    return product


def _mode_product(field: Field, first: Mode, second: Mode) -> Iterable[Mode]:
    onset = max((mode.onset for mode in (first, second) if mode.onset is not None), default=None)
    narrow, wide = sorted((first.with_onset(onset), second.with_onset(onset)), key=lambda m: m.roots.degree)
    if narrow.roots.degree == 1:
        ratio, old = narrow.roots.root, wide.roots
        roots = field.roots(old.polynomial.with_roots_times(ratio))

        def rescaled(element: Element) -> Element:
            coordinates = old.coordinates(element)
            padding = ratio ** (old.degree - 1 - max(coordinates.degree, 0))
            return roots.evaluate(coordinates.with_roots_times(ratio).scaled(padding))

        return [
            Mode(roots, wide.amplitude.mapped(rescaled, roots.domain) * roots.lift(narrow.amplitude), onset)
        ]
    products = narrow.roots.domain.norm(
        narrow.roots.lift(wide.roots.polynomial).with_roots_times(narrow.roots.root)
    )
    multiplicity = narrow.amplitude.degree + wide.amplitude.degree + 1
    return _fitted(field, products, multiplicity, onset, lambda k: narrow.formula_at(k) * wide.formula_at(k))


def _fitted(
    field: Field, roots_of: Polynomial, multiplicity: int, onset: Onset, term: Callable[[int], Element]
) -> list[Mode]:
    """The modes with these terms, given a polynomial that has all their roots."""
    poles = Poles(field, dict.fromkeys(field.factor(roots_of), multiplicity))
    values = [term((onset or 0) + n) for n in range(poles.degree)]
    return [replace(mode, onset=onset) for mode in poles.fitted(values).modes]


def resampled(sequence: Sequence, stride: int, offset: int = 0) -> Sequence:
    """k ↦ x(stride · k + offset), for a stride that is not zero."""
    if stride == 1:
        return sequence.shifted(offset)
    field = sequence.field
    modes = [new for mode in sequence.modes for new in _resampled_mode(field, mode, stride, offset)]
    hit = [(index - offset, h) for index, h in sequence.impulses.items() if (index - offset) % stride == 0]
    return Sequence(field, modes, [(index // stride, h) for index, h in hit])


def _resampled_mode(field: Field, mode: Mode, stride: int, offset: int) -> list[Mode]:
    roots = mode.roots
    power = roots.power(stride)
    powers = field.root(power).polynomial if roots.degree == 1 else power.characteristic()

    def fitted(onset: Onset, sign: int = 1) -> list[Mode]:
        multiplicity = mode.amplitude.degree + 1
        return _fitted(
            field, powers, multiplicity, onset, lambda k: mode.formula_at(stride * k + offset) * sign
        )

    if mode.onset is None:
        return fitted(None)
    if stride > 0:
        return fitted(-((offset - mode.onset) // stride))
    return fitted(None) + fitted((mode.onset - offset) // stride + 1, sign=-1)


def carried_over(sequence: Sequence, wider: Field) -> Sequence:
    """The same sequence over a field from `Field.extended`, where its factors may split."""
    field = sequence.field

    def carry(element: Element) -> Element:
        return wider.carried(element, field)

    modes = []
    for mode in sequence.modes:
        factors = _carried_factors(mode.roots, field, wider)
        if (roots := factors[0]).degree == mode.roots.degree:
            coordinates = (
                mode.roots.coordinates(c).mapped(carry, wider.domain) for c in mode.amplitude.coefficients
            )
            modes.append(Mode(roots, Polynomial(map(roots.evaluate, coordinates), roots.domain), mode.onset))
        else:
            values = [carry(mode.formula_at(mode.origin + n)) for n in range(mode.order)]
            poles = Poles(wider, dict.fromkeys(factors, mode.amplitude.degree + 1))
            modes += [replace(new, onset=mode.onset) for new in poles.fitted(values).modes]
    return Sequence(wider, modes, [(index, carry(h)) for index, h in sequence.impulses.items()])


@lru_cache(maxsize=64)
def _carried_factors(roots: Roots, field: Field, wider: Field) -> tuple[Roots, ...]:
    return tuple(wider.factor(roots.polynomial.mapped(lambda c: wider.carried(c, field), wider.domain)))
