"""The poles and coefficients of closed-form sequences as numbers, paired off for a rounded comparison."""

from functools import lru_cache
from typing import NamedTuple

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.precision import Numeric, horner, mp
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.algebra.windows import linear_parts
from dtsym.checking.rounding import MISMATCH, Gap, gaps_between, mismatch, nearest_order, number

_MOST_TERMS = 500
_NEAR = 4  # Steps and impulses this close together are two ways to write one start.


class Pole(NamedTuple):
    """Σ coefficients[n] · k^n · value^k."""

    value: Numeric
    coefficients: list[Numeric]


def poles_of(field: Field, modes: tuple[Mode, ...]) -> list[Pole]:
    digits, poles = mp.dps, []
    for mode in modes:
        roots, amplitude = mode.roots, mode.amplitude
        slope, *tops = (
            [field.approximate(c, digits) for c in roots.coordinates(element).coefficients] or [0]
            for element in (roots.slope, *reversed(amplitude.coefficients))
        )
        for value in _values_of(field, roots, digits):
            poles.append(Pole(value, [horner(top, value) / horner(slope, value) for top in tops]))
    return poles


@lru_cache(maxsize=32)
def _values_of(field: Field, roots: Roots, digits: int) -> list[Numeric]:
    """Every entry of a matrix asks for them, at each nudge of a decimal."""
    return numeric_roots(field, roots.polynomial, digits)


def plain_poles(formula: sp.Expr, index: sp.Symbol, start: int) -> list[Pole] | None:
    """Those of a sum of powers and sinusoids with no late step, found with no field; or None."""
    if (terms := _terms(formula, index, start)) is None:
        return None
    poles: list[Pole] = []
    for value, degree, weight in (term for term in terms if term[2]):
        if (pole := next((each for each in poles if _is_same(each, Pole(value, []))), None)) is None:
            poles.append(pole := Pole(value, []))
        pole.coefficients.extend([0] * (degree + 1 - len(pole.coefficients)))
        pole.coefficients[degree] += weight
    return poles


def _terms(formula: sp.Expr, k: sp.Symbol, start: int) -> list[tuple[Numeric, int, Numeric]] | None:
    """Each as a pole, a power of the index and a weight."""
    if not formula.has(k) or formula == k:
        return [(1, 1, 1) if formula == k else (1, 0, number(formula))]
    if formula.is_Add or formula.is_Mul:
        first, *parts = (_terms(part, k, start) for part in formula.args)
        for part in parts:
            if first is None or part is None or len(first) * len(part) > _MOST_TERMS:
                return None
            first = (
                first + part
                if formula.is_Add
                else [(p * q, m + n, a * b) for p, m, a in first for q, n, b in part]
            )
        return first
    base, exponent = formula.as_base_exp()
    is_power = isinstance(formula, sp.Pow | sp.exp) and not base.has(k) and base != 0
    if (line := linear_parts(exponent if is_power else formula.args[0], k)) is None:
        return None
    slope, offset = map(number, line)
    if is_power:
        return [(mp.power(number(base), slope), 0, mp.power(number(base), offset))]
    if isinstance(formula, sp.cos | sp.sin):
        weight = mp.mpf(1) / 2 if isinstance(formula, sp.cos) else 1 / mp.mpc(0, 2)
        return [
            (mp.expj(slope), 0, weight * mp.expj(offset)),
            (mp.expj(-slope), 0, mp.conj(weight) * mp.expj(-offset)),
        ]
    is_on = isinstance(formula, sp.Heaviside) and line[0] == 1 and start + offset >= 0
    return [(1, 0, 1)] if is_on else None


def sequence_gaps(expected: Sequence, given: Sequence, start: int | None) -> list[Gap]:
    """What each sequence adds at each of its starts: a few first terms, then poles and coefficients."""
    pair = [each if start is None else each.switched_on(start) for each in (expected, given)]
    endless = [
        poles_of(each.field, tuple(mode for mode in each.modes if mode.onset is None)) for each in pair
    ]
    gaps = pole_gaps(*endless)
    for first, last in _runs(sorted({index for each in pair for index in each.breaks})):
        parts = [_added_between(each, first, last) for each in pair]
        poles = [
            poles_of(part.field, Sequence(part.field, (mode.with_onset(first) for mode in part.modes)).modes)
            for part in parts
        ]
        ends = [index + (index in part.impulses) for part in parts for index in part.breaks]
        values = [
            [part.field.approximate(part.at(n), mp.dps) for n in range(first, max(ends))] for part in parts
        ]
        scale = max((abs(c) for pole in poles[0] for c in pole.coefficients), default=0)
        gaps += [gap._replace(scale=max(gap.scale, scale)) for gap in gaps_between(*values)]
        gaps += pole_gaps(*poles)
    return gaps


def _runs(indices: list[int]) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for index in indices:
        runs.append((runs.pop()[0] if runs and index - runs[-1][1] <= _NEAR else index, index))
    return runs


def _added_between(sequence: Sequence, first: int, last: int) -> Sequence:
    modes = [mode for mode in sequence.modes if mode.onset is not None and first <= mode.onset <= last]
    return Sequence(
        sequence.field, modes, [(at, h) for at, h in sequence.impulses.items() if first <= at <= last]
    )


def pole_gaps(expected: list[Pole], given: list[Pole], *, in_z: bool = True) -> list[Gap]:
    if len(expected) != len(given):
        return [mismatch(f"it has too {'few' if len(given) < len(expected) else 'many'} modes")]
    order = nearest_order([pole.value for pole in expected], [pole.value for pole in given])
    gaps, ours, theirs = [], [], []
    for true, typed in zip(expected, (given[at] for at in order), strict=True):
        gaps.append(Gap(true.value, typed.value, abs(true.value), in_z))
        length = max(len(true.coefficients), len(typed.coefficients))
        ours += true.coefficients + [0] * (length - len(true.coefficients))
        theirs += typed.coefficients + [0] * (length - len(typed.coefficients))
    return gaps + gaps_between(ours, theirs)


def family_gaps(
    expected: list[Sequence], given: list[Sequence], start: int, is_general: bool
) -> list[Gap] | None:
    """For a base followed by a basis: the basis by its poles alone, and the base without those modes."""
    if any(entry.seen_from(start).breaks for entry in (*expected, *given)):
        return None
    (base, *basis), (their_base, *their_basis) = (
        [poles_of(entry.field, entry.seen_from(start).modes) for entry in side] for side in (expected, given)
    )
    roots, their_roots = (
        _longest([pole for poles in side for pole in poles]) for side in (basis, their_basis)
    )
    if sum(len(root.coefficients) for root in roots) != len(basis):
        return None  # Initial values tie some of the modes together.
    gaps = []
    if is_general or their_basis:
        gaps = pole_gaps(roots, their_roots) if len(their_basis) == len(basis) else [MISMATCH]
        if len(roots) == len(their_roots) and _rank(their_basis, their_roots) < len(basis):
            return [MISMATCH]
    return gaps + pole_gaps(_forced(base, roots), _forced(their_base, roots + their_roots))


def _is_same(first: Pole, second: Pole) -> bool:
    return bool(mp.almosteq(first.value, second.value, mp.mpf(10) ** (10 - mp.dps)))


def _longest(poles: list[Pole]) -> list[Pole]:
    """Each pole once, with a 1 for each power of k that goes with it."""
    kept: list[Pole] = []
    for pole in sorted(poles, key=lambda pole: -len(pole.coefficients)):
        if not any(_is_same(pole, other) for other in kept):
            kept.append(Pole(pole.value, [1] * len(pole.coefficients)))
    return kept


def _rank(members: list[list[Pole]], roots: list[Pole]) -> int:
    rows = [
        [
            sum(p.coefficients[n] for p in poles if _is_same(p, root) and n < len(p.coefficients))
            for root in roots
            for n in range(len(root.coefficients))
        ]
        for poles in members
    ]
    return sum(size > 1e-12 for size in mp.svd(mp.matrix(rows), compute_uv=False)) if roots else 0


def _forced(poles: list[Pole], roots: list[Pole]) -> list[Pole]:
    """What is left of them once the homogeneous terms are taken out."""
    left = []
    for pole in poles:
        free = max((len(root.coefficients) for root in roots if _is_same(pole, root)), default=0)
        if len(pole.coefficients) > free:
            left.append(Pole(pole.value, pole.coefficients[free:]))
    return left
