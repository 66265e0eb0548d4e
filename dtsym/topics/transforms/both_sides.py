"""Arithmetic on sequences that may go on for ever in both directions."""

from collections.abc import Collection

from dtsym.algebra.domain import Element
from dtsym.algebra.products import resampled
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Sequence

_WIDEST_MENDED = 6


def mirrored(sequence: Sequence) -> Sequence:
    """k ↦ x(-k)."""
    return resampled(sequence, -1)


def left_tail(sequence: Sequence) -> Sequence:
    """The formula that holds before the first break, at every index."""
    return Sequence(sequence.field, [mode for mode in sequence.modes if mode.onset is None])


def right_tail(sequence: Sequence) -> Sequence:
    """The formula that holds after the last break, at every index."""
    return Sequence(sequence.field, [mode.with_onset(None) for mode in sequence.eventual_modes])


def lasting_roots(sequence: Sequence) -> list[Roots]:
    """Those of the modes that go on for ever to the right."""
    return [mode.roots for mode in sequence.eventual_modes]


def sum_over_all(sequence: Sequence) -> Element:
    """For a sequence that dies away on both sides: the constant at which its running sum settles."""
    levels = (mode.amplitude[0] for mode in sequence.antidifference().eventual_modes if mode.roots.is_one)
    return sum(levels, sequence.field.zero)


def with_one_cut(sequence: Sequence) -> Sequence:
    """The same, as its two tails cut at one index, with as few impulses as will mend the rest."""
    breaks, left, right = sequence.breaks, left_tail(sequence), right_tail(sequence)
    if not breaks or breaks[-1] - breaks[0] > _WIDEST_MENDED:
        return sequence
    near = range(breaks[0] - 1, breaks[-1] + 2)

    def cut(at: int) -> Sequence:
        tails = left + (right - left).switched_on(at)
        return tails + Sequence(sequence.field, (), [(n, sequence.at(n) - tails.at(n)) for n in near])

    return min(
        (cut(at) for at in sorted(near, key=lambda n: (abs(n), n < 0))), key=lambda each: len(each.impulses)
    )


def right_sided_twin(sequence: Sequence) -> Sequence:
    """The right-sided sequence that has the same formula for its transform."""
    begun = [mode for mode in sequence.modes if mode.onset is not None]
    return Sequence(sequence.field, begun, sequence.impulses.items())


def turned(right_sided: Sequence, left: Collection[Roots]) -> Sequence:
    """The sequence with the same transform whose modes with roots in `left` face left."""
    endless = [mode.with_onset(None) for mode in right_sided.modes if mode.roots in left]
    return right_sided - Sequence(right_sided.field, endless) if endless else right_sided
