"""Answers that are functions of continuous time. Their values at a jump are not compared."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.windows import linear_parts
from dtsym.checking.equality import is_provably_zero
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.judge import Judge
from dtsym.checking.model_answers import MatricesJudge
from dtsym.checking.modes import pole_gaps, poles_of
from dtsym.checking.reading import Reading
from dtsym.checking.rounding import MISMATCH, Gap
from dtsym.checking.task import Task
from dtsym.topics.continuous.result import ContinuousModel
from dtsym.topics.continuous.time_result import TimeResult
from dtsym.topics.continuous.time_signals import delayed_waveforms, signals_of
from dtsym.topics.continuous.waveforms import t
from dtsym.topics.transforms.typed_sequences import with_dirac

_BREAKS = (sp.Heaviside, sp.DiracDelta, sp.Abs)


def judge_of(task: Task) -> Judge | None:
    match task.result:
        case TimeResult():
            return TimeJudge(task, from_zero=True)
        case ContinuousModel():
            return MatricesJudge(task, "AB")
    return None


class TimeJudge(FormulaJudge):
    """With `from_zero`, only t ≥ 0 counts."""

    def __init__(self, task: Task, from_zero: bool) -> None:
        super().__init__(task, task.result.plain_expr, t)
        self.from_zero, self.start = from_zero, 0 if from_zero else None

    def given(self, reading: Reading) -> Any:
        given = super().given(reading)
        return None if given is None else with_dirac(given, t)

    def _stretches(self, formula: sp.Expr) -> tuple[dict[sp.Expr, sp.Expr], list[sp.Expr], list[sp.Expr]]:
        """Where each break acts; those times in order; and a time between each two, at sample parameters."""
        places = {}
        for each in formula.atoms(*_BREAKS):
            if (line := linear_parts(each.args[0], t)) is not None and line[0] != 0:
                places[each] = -line[1] / line[0]
        point = next(self.task.samples.points(sp.Tuple(*places.values())), {})
        times = sorted({sp.S.Zero, *places.values()}, key=lambda time: time.xreplace(point))
        times = times[times.index(0) :] if self.from_zero else times
        ends = [*([] if self.from_zero else [times[0] - 1]), *times, times[-1] + 3]
        return places, times, [(2 * a + b) / 3 for a, b in pairwise(ends)]

    def is_zero(self, difference: sp.Expr) -> bool | None:
        difference = difference.replace(
            lambda part: isinstance(part, sp.Max | sp.Min), lambda part: part.rewrite(sp.Abs)
        )
        places, times, middles = self._stretches(difference)
        point = next(self.task.samples.points(sp.Tuple(*places.values())), {})
        is_zero = self.task.samples.is_zero
        letters = {each: sp.Dummy() for each in places if isinstance(each, sp.DiracDelta)}
        plain = difference.xreplace(letters)
        areas = {each: plain.diff(x) / abs(each.args[0].diff(t)) for each, x in letters.items()}
        impulses = (sp.Add(*(areas[each] for each in areas if places[each] == time)) for time in times)
        found = [is_zero(area.xreplace({t: time})) for area, time in zip(impulses, times, strict=True)]
        smooth = plain.xreplace(dict.fromkeys(letters.values(), sp.S.Zero))
        for middle in middles:
            is_same = is_provably_zero(_on_stretch(smooth, {t: middle.xreplace(point), **point}))
            found.append(
                is_same or (False if self.task.samples.is_nonzero(difference.xreplace({t: middle})) else None)
            )
        if False in found:
            return False
        # Two symbolic delays may come in either order, and only one order was tried.
        is_ordered = len({time.as_coeff_Mul()[1] for time in times if time != 0}) <= 1
        return (all(found) and (is_ordered or is_provably_zero(plain))) or None

    def points(self, difference: sp.Expr) -> Iterator[sp.Expr]:
        places, _, middles = self._stretches(difference)
        return iter([*(() if places else (sp.S.Zero, sp.S.One)), *middles])

    def gaps(self, reading: Reading) -> list[Gap] | None:
        if (given := self.given(reading)) is None:
            return [MISMATCH]
        if not self.from_zero or (given - self.expected).has(sp.DiracDelta):
            return None
        signals = [signals_of(side) for side in (self.expected, given)]
        field = Field(signals)
        ours, theirs = (delayed_waveforms(field, each) for each in signals)
        if ours.keys() != theirs.keys():
            return None
        pairs = (
            pair
            for delay in ours
            for rows in zip(ours[delay], theirs[delay], strict=True)
            for pair in zip(*rows, strict=True)
        )
        return [
            gap
            for pair in pairs
            for gap in pole_gaps(*(poles_of(field, each.modes) for each in pair), in_z=False)
        ]

    def special_hints(self, given: Any) -> Iterator[str]:
        if not given.has(*_BREAKS) and all(self.matches(given.xreplace({t: -t}))):
            yield "The exponents have the wrong sign: the free response is e^(At)·x(0), not e^(-At)·x(0)."
        if impulses := self.expected.atoms(sp.DiracDelta) - given.atoms(sp.DiracDelta):
            rest = self.expected.xreplace(dict.fromkeys(impulses, sp.S.Zero))
            if all(self.is_zero(each) for each in given - rest):
                yield "An impulse is missing: the direct path adds D·δ(t)."


def _on_stretch(formula: sp.Expr, inside: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """The formula with no breaks, as it is between two of them."""

    def is_break(part: sp.Basic) -> bool:
        is_kink = isinstance(part, sp.Heaviside | sp.Abs) and part.has(t)
        return is_kink and linear_parts(part.args[0], t) is not None

    def resolved(part: sp.Expr) -> sp.Expr:
        side = sp.sign(part.args[0].xreplace(inside))
        return side * part.args[0] if isinstance(part, sp.Abs) else (1 + side) / 2

    return formula.replace(is_break, resolved)
