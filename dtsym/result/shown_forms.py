"""Which of the equal forms of a closed-form sequence stands as the answer."""

from itertools import pairwise
from typing import NamedTuple, cast

import sympy as sp

from dtsym.algebra.sequence import Sequence
from dtsym.notation.arrangement import arranged
from dtsym.notation.combs import comb
from dtsym.notation.nodes import Choice, Grid, Math, Sample, times
from dtsym.notation.piecewise import by_cases, length_by_cases, one_period, segments_of, through_window
from dtsym.notation.values import length_of
from dtsym.notation.writer import Writer

_LONGEST_ROW = 70


class ShownForm(NamedTuple):
    formula: Math
    asides: list[Math]  # what follows it on its line, such as its range
    reason: str = ""  # how it comes from the plain form, where a reader would not see that at once


def shown_form(
    writer: Writer,
    sequence: Sequence,
    index: sp.Symbol,
    start: int | None,
    plain: ShownForm,
    *,
    is_stepped: bool,
) -> ShownForm:
    """If it `is_stepped`, the form is right at every index, being zero before `start`."""
    wants_cases = writer.notation.step == "cases"
    if start is None and not wants_cases:
        return plain
    if start is not None and not writer.phase:
        if period := one_period(writer, sequence, start, plain.formula):
            reason = "This repeats, so one period gives every term."
            return ShownForm(period[0], [*period[1], *plain.asides], reason)
        if teeth := comb(writer, sequence, start):
            return ShownForm(teeth, plain.asides)
    tidy = sequence if start is None else arranged(sequence, start)
    best = plain
    if is_stepped and start is not None:
        best = ShownForm(writer.as_it_stands(tidy.switched_on(start)), [])
    if not tidy.breaks or not (segments := segments_of([sequence], start)):
        return best
    window = None if wants_cases else through_window(writer, segments)
    if window is not None and (tidy.modes or length_of(window) < length_of(best.formula)):
        return ShownForm(window, best.asides)
    # Impulses are better than cases for single terms, and always in a course that has a sign for the step.
    points = [segment.is_point for segment in segments if segment.modes.modes]
    if not wants_cases and (
        not tidy.modes or len(points) < 2 or sum(points) > (writer.notation.step == "step")
    ):
        return best
    cases = by_cases(writer, segments, index, is_stepped)
    # Steps hide that a mode is switched off again, as after a pulse, so cases may then be a little longer.
    roots = [{mode.roots for mode in segment.modes.modes} for segment in segments if not segment.is_point]
    allowance = 1.4 if any(early - late for early, late in pairwise(roots)) else 1
    is_shorter = length_by_cases(cases) < allowance * length_of((best.formula, *best.asides))
    return ShownForm(cases, [], _reason(writer)) if wants_cases or is_shorter else best


def shown_matrix(
    writer: Writer,
    rows: list[list[Sequence]],
    index: sp.Symbol,
    start: int | None,
    plain: ShownForm,
    *,
    is_stepped: bool,
) -> ShownForm:
    """The same for a matrix, whose cases serve all its entries."""
    entries = [entry if start is None else entry.seen_from(start) for row in rows for entry in row]
    if not any(entry.breaks for entry in entries):
        switch = Sample("step", writer.time(start))
        return ShownForm(times(plain.formula, switch), []) if is_stepped else plain
    wants_cases = writer.notation.step == "cases"
    # Without a switched mode, only the first few terms are special, and impulses say that briefly.
    is_switched = any(mode.onset is not None for entry in entries for mode in entry.modes)
    if not (wants_cases or is_switched) or writer.names.families:
        return plain
    segments = segments_of(entries, start)
    if sum(not segment.is_zero for segment in segments) < (1 if wants_cases else 2):
        return plain
    cases = by_cases(writer, segments, index, is_zero_before=False, width=len(rows[0]))
    if any(length_of(row) > _LONGEST_ROW for value, _ in cases.branches for row in cast(Grid, value).rows):
        return plain  # A case cannot be broken over lines.
    stepped = plain.formula.forms[0] if isinstance(plain.formula, Choice) else plain.formula
    is_shorter = length_by_cases(cases) < length_of((stepped, *plain.asides))
    return ShownForm(cases, [], _reason(writer)) if wants_cases or is_shorter else plain


def _reason(writer: Writer) -> str:
    if writer.notation.step == "cases":
        return "Taking the ranges of the index one by one gives a formula for each."
    return "Taking each step and impulse as 0 or 1 gives a formula for each range."
