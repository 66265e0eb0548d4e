"""The first index at which a real sequence has a given sign, with a proof when there is none.

Runs of indices are ruled out by bounding every mode against the dominant one, which also settles
the infinite tail. A single index is always decided exactly.
"""

from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from dtsym.algebra.domain import Element
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.precision import Numeric, horner, mp
from dtsym.algebra.products import resampled
from dtsym.algebra.sequence import Sequence
from dtsym.errors import UnsupportedError
from dtsym.limits import LIMITS

_LONGEST_PERIOD = 360
_FAR = 10**6
_NEAR = 32  # So few indices are quicker to evaluate than to bound.


@dataclass(frozen=True)
class _Term:
    """coefficient · k^degree · root^k"""

    coefficient: Numeric
    degree: int
    root: Numeric


def first_with_sign(sequence: Sequence, start: int, signs: Collection[int]) -> int | None:
    """The first index from `start` on at which the sign, -1, 0 or 1, is among `signs`."""
    edges = [start, *(index for index in sequence.breaks if index > start)]
    for edge, following in zip(edges, [*edges[1:], None], strict=True):
        if sequence.field.sign(sequence.at(edge)) in signs:
            return edge
        stretch = Sequence(sequence.field, sequence.modes_at(edge)).shifted(edge).seen_from(0)
        with mp.workdps(_digits_for(stretch)):
            found = _first_in_stretch(stretch, signs, mp.inf if following is None else following - edge - 1)
        if found is not None:
            return edge + found
    return None


def _digits_for(sequence: Sequence) -> int:
    """Enough to tell apart any two moduli that differ, given the size of the coefficients."""
    sizes = [sequence.field.size(c) for mode in sequence.modes for c in mode.roots.polynomial.coefficients]
    return 60 + 4 * max(sizes, default=0)


def _first_in_stretch(sequence: Sequence, signs: Collection[int], last: Numeric) -> int | None:
    """Search 1 ≤ k ≤ last. Periodic modes are made constant by taking each residue class alone."""
    period = lcm(*(_period(term.root) for term in _terms(sequence)))
    period = period if period <= _LONGEST_PERIOD else 1
    found = None
    for offset in range(1, period + 1):
        # k = period · (n - 1) + offset, for n ≥ 1
        limit = last if found is None else found
        count = mp.floor((limit - offset) / period) + 1
        n = _search(resampled(sequence, period, offset - period), signs, count)
        if n is not None:
            found = period * (n - 1) + offset
    return found


def _period(root: Numeric) -> int:
    turns = mp.arg(root) / (2 * mp.pi)
    guess = Fraction(float(turns)).limit_denominator(_LONGEST_PERIOD)
    return guess.denominator if abs(turns * guess.denominator - guess.numerator) < _tolerance() else 1


def _tolerance() -> Numeric:
    return mp.mpf(10) ** (15 - mp.dps)


def _terms(sequence: Sequence) -> list[_Term]:
    field, digits, terms = sequence.field, mp.dps, []

    def approximate(element: Element) -> Numeric:
        return field.approximate(element, digits) if field.is_surely_nonzero(element) else 0

    for mode in sequence.modes:
        roots = mode.roots
        for root in numeric_roots(field, roots.polynomial, digits):
            slope, *amplitude = (
                horner([approximate(c) for c in roots.coordinates(each).coefficients], root)
                for each in (roots.slope, *reversed(mode.amplitude.coefficients))
            )
            terms += [_Term(c / slope, degree, root) for degree, c in enumerate(amplitude) if c]
    return terms


def _search(sequence: Sequence, signs: Collection[int], last: Numeric) -> int | None:
    terms = _relative_terms(_terms(sequence))
    if not terms:
        return 1 if 0 in signs and last >= 1 else None
    pending, rough = [(1, last)], _in_floats(terms)
    for _ in range(LIMITS.iterations // 10):
        if not pending:
            return None
        first, final = pending.pop()
        if first > final:
            continue
        if first <= _NEAR or final - first < _NEAR:
            sign: int | None = _plain_sign(rough, first) or _sign_at(sequence, terms, first)
            pending.append((first + 1, final))
        else:
            sign = _sign_throughout(terms, first, final)
        if sign is None:
            middle = 2 * first if final == mp.inf else (first + int(final)) // 2
            pending += [(middle + 1, final), (first, middle)]
        elif sign in signs:
            return first
    raise UnsupportedError(
        "the search for the first index could not be settled: the leading modes oscillate, "
        "and the bound is not met among the terms examined"
    )


def _relative_terms(terms: list[_Term]) -> list[_Term]:
    """The terms divided by the size of the dominant one."""
    if not terms:
        return []
    radius = max(abs(term.root) for term in terms)
    dominant = [term for term in terms if abs(term.root) > radius * (1 - _tolerance())]
    degree = max(term.degree for term in dominant)
    return [_Term(term.coefficient, term.degree - degree, term.root / radius) for term in terms]


def _in_floats(terms: list[_Term]) -> list[_Term]:
    """None at all, if a value that matters could overflow or underflow."""
    if not all(1e-50 < abs(term.coefficient) < 1e50 and abs(term.degree) <= 10 for term in terms):
        return []
    return [_Term(complex(term.coefficient), term.degree, complex(term.root)) for term in terms]


def _plain_sign(terms: list[_Term], index: int) -> int:
    """The sign where floats leave no doubt of it, and otherwise 0."""
    values = [t.coefficient * index**t.degree * t.root**index for t in terms if index < _FAR]
    total, error = sum(values).real, sum(map(abs, values)) * min(index, _FAR) * 1e-12
    return int(total > error) - int(total < -error)


def _sign_at(sequence: Sequence, terms: list[_Term], index: int) -> int:
    values = [term.coefficient * mp.mpf(index) ** term.degree * term.root**index for term in terms]
    total = mp.re(mp.fsum(values))
    if abs(total) > mp.fsum(values, absolute=True) * index * _tolerance():
        return int(mp.sign(total))
    return sequence.field.sign(sequence.at(index))


def _sign_throughout(terms: list[_Term], first: int, last: Numeric) -> int | None:
    """The sign, if bounds on the terms show it to be the same at every index in the run."""
    low = high = size = mp.mpf(0)
    for term in terms:
        least, most = _envelope(term, first, last)
        size += abs(term.coefficient) * most
        if abs(mp.arg(term.root)) < _tolerance():
            ends = sorted(mp.re(term.coefficient) * bound for bound in (least, most))
        else:
            ends = [-abs(term.coefficient) * most, abs(term.coefficient) * most]
        low, high = low + ends[0], high + ends[1]
    margin = size * mp.sqrt(_tolerance())
    return 1 if low > margin else -1 if high < -margin else None


def _envelope(term: _Term, first: int, last: Numeric) -> tuple[Numeric, Numeric]:
    """The least and greatest of k^degree · |root|^k over the run."""
    decay = -mp.log(abs(term.root))
    decay = decay if decay > _tolerance() else 0
    points = [first, last]
    if decay and first < term.degree / decay < last:
        points.append(term.degree / decay)
    values = [
        int(not decay and not term.degree) if k == mp.inf else mp.mpf(k) ** term.degree * mp.exp(-decay * k)
        for k in points
    ]
    return min(values), max(values)


def real_crossing(sequence: Sequence, index: int) -> Numeric:
    """Where the closed form, read for real k, is zero between `index` - 1 and `index`."""
    stretch = Sequence(sequence.field, sequence.modes_at(index)).shifted(index).seen_from(0)
    with mp.workdps(_digits_for(stretch)):
        terms = _terms(stretch)
        if {index - 1, index} & set(sequence.impulses) or index in sequence.breaks:
            raise UnsupportedError(
                f"the sequence jumps at index {index}, so it has no crossing between terms"
            )
        if any(not mp.im(term.root) and mp.re(term.root) < 0 for term in terms):
            raise UnsupportedError("an alternating mode has no values between whole indices")

        def value(k: Numeric) -> Numeric:
            return mp.re(mp.fsum(t.coefficient * k**t.degree * t.root**k for t in terms))

        return index + mp.findroot(value, (-1, 0), solver="bisect", tol=1e-40, verify=False)
