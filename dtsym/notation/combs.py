"""A sequence that repeats with a gain, as the response of y(k) = c·y(k - N) does, by its remainders."""

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.sequence import Sequence
from dtsym.notation.arrangement import arranged
from dtsym.notation.nodes import Cases, Math, Power, Words, call, equals, over, times
from dtsym.notation.writer import Writer

_LONGEST_SPACING = 100
_MOST_TEETH = 3


def comb(writer: Writer, sequence: Sequence, start: int) -> Cases | None:
    """None unless most of its terms are zero, and it would take at least three modes."""
    sequence, k = arranged(sequence, start), writer.index
    spacing = sum(mode.order for mode in sequence.modes)
    if sequence.breaks or not 3 <= spacing <= _LONGEST_SPACING or not k.is_Symbol:
        return None
    if any(mode.amplitude.degree for mode in sequence.modes):
        return None
    teeth = []
    for n in range(start, start + spacing):
        teeth += [n] if sequence.at(n) else []
        if len(teeth) > min(_MOST_TEETH, spacing // 2):
            return None
    gain = _gain(sequence, teeth[0], spacing)
    if gain is None or gain == sequence.field.one:
        return None

    def value(first: int) -> Math:
        growth = Power(writer.constant(gain), over(k - first, spacing))
        return times(writer.constant(sequence.at(first)), growth)

    branches = [(value(n), equals(call("mod", k, spacing), sp.Integer(n % spacing))) for n in teeth]
    return Cases((*branches, (0, Words("otherwise"))))


def _gain(sequence: Sequence, first: int, spacing: int) -> Element | None:
    """The c for which every term is c times the one `spacing` before it."""
    gain = sequence.at(first + spacing) / sequence.at(first)
    is_common = all(mode.roots.power(spacing) == mode.roots.embed(gain) for mode in sequence.modes)
    return gain if is_common else None
