"""Quick comparisons in numbers of a rounded sequence with the exact one."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise, product
from typing import Any

import sympy as sp

from dtsym.algebra.assembly import entries_in
from dtsym.checking.close_modes import Modes, NotModalError, are_same_at_first, are_same_modes
from dtsym.checking.closeness import NO_ESTIMATE, Estimator, are_close
from dtsym.checking.contents import free_letters, parts_of
from dtsym.checking.modes import plain_poles, pole_gaps, poles_of
from dtsym.checking.rounding import Gap
from dtsym.checking.task import Task
from dtsym.result import SequenceResult
from dtsym.symbolic.formula_parts import SWITCHES, edges

_TERMS = 16
_AROUND_AN_EDGE = range(-1, 4)
_FEW = 4  # Over so few indices, two forms of one sequence may have different modes.


def wave_gaps(task: Task, given: Any, k: sp.Symbol, start: int | None) -> list[Gap] | None:
    """In a field, each rounded angle would be a new transcendental number."""
    if not isinstance(task.result, SequenceResult) or start != 0 or task.has_parameters:
        return None
    entries = [entry.seen_from(0) for entry in task.result.entries]
    if not given.has(sp.cos, sp.sin) or given.free_symbols != {k} or any(each.breaks for each in entries):
        return None
    gaps = []
    for entry, formula in zip(entries, given, strict=True):
        poles, true = plain_poles(formula, k, 0), poles_of(entry.field, entry.modes)
        if poles is None or len(poles) != len(true):
            return None
        gaps += pole_gaps(true, poles)
    return gaps


def has_close_terms(
    task: Task, expected: Any, given: Any, k: sp.Symbol, start: int | None, digits: int
) -> bool:
    """By the modes between one switch and the next; or else at the first indices and around each switch."""
    first = -_TERMS if start is None else start
    pairs = list(zip(entries_in(expected), entries_in(given), strict=True))
    letters = sp.Tuple(*(free_letters(given) | free_letters(expected)) - {k})
    breaks = edges(sp.Tuple(*parts_of(given, *SWITCHES), *parts_of(expected, *SWITCHES)), k)
    values = list(task.samples.points(letters))
    moves: Callable[[sp.Basic], bool] = cache(lambda part: part == k or any(map(moves, part.args)))
    firsts = sorted({first, *(edge + n for edge in breaks for n in (0, 1) if edge + n > first)})
    tests = [(firsts[-1], are_same_modes)]
    for low, end in pairwise(firsts):
        tests += (
            [(low, are_same_modes)] if end - low > _FEW else [(n, are_same_at_first) for n in range(low, end)]
        )
    try:
        for sample, (time, are_same) in product([*values, *task.samples.far_points(letters)], tests):
            point = {**sample, k: time}
            ours, theirs = (
                Modes(at, k, moves) for at in (Estimator(point), Estimator.rounded(point, digits))
            )
            if not all(are_same(ours.of(true), theirs.of(typed)) for true, typed in pairs):
                return False
        return bool(values)
    except (NotModalError, *NO_ESTIMATE):
        pass
    bases = (each.base for each in given.atoms(sp.Pow) - expected.atoms(sp.Pow) if each.exp.has(k))
    if any(base.is_Rational and 0 < abs(abs(base) - 1) < 2 * 10.0 ** (1 - digits) for base in bases):
        return False  # So few terms cannot show on which side of the unit circle it lies.
    near = (edge + n for edge in breaks for n in _AROUND_AN_EDGE)
    times = sorted({*range(first, (start or 0) + _TERMS), *(n for n in near if n >= first)})
    points = [{**point, k: time} for point in values for time in times]
    return bool(points) and all(are_close(*pair, points, digits) for pair in pairs)
