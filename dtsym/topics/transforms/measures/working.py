"""Reversal and its kin as sums of shifted copies; the energy as a sum; the period from the frequencies."""

from fractions import Fraction
from math import lcm
from typing import Literal, NamedTuple

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.precision import mp
from dtsym.algebra.products import carried_over, multiplied
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.algebra.signal import Signal
from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.writer import Writer
from dtsym.render import formula_text
from dtsym.topics.transforms.both_sides import left_tail, mirrored, right_tail, sum_over_all
from dtsym.topics.transforms.operators.problem import OperatorProblem
from dtsym.topics.transforms.unit_circle import Place, Places

_LONGEST_PERIOD = 10**6


def copies_for(problem: OperatorProblem) -> list[tuple[sp.Rational, int, int]]:
    """The weight, direction and shift of each term w·x(direction·k + shift) of the new sequence."""
    one, half = sp.S.One, sp.S.Half
    if problem.operation == "running sum":
        raise InputError("a running sum needs a first index; for a two-sided one, convolve with a step")
    return {
        "reversal": [(one, -1, 0)],
        "even part": [(half, 1, 0), (half, -1, 0)],
        "odd part": [(half, 1, 0), (-half, -1, 0)],
        "shift": [(one, 1, problem.places)],
        "backward difference": [(one, 1, 0), (-one, 1, -1)],
    }[problem.operation]


def moved(x: Sequence, direction: int, shift: int) -> Sequence:
    return x.shifted(shift) if direction > 0 else mirrored(x)


def rearranged(problem: OperatorProblem, x: Sequence) -> Sequence:
    return Sequence.sum(x.field, (moved(x, way, n).scaled(x.field(w)) for w, way, n in copies_for(problem)))


def lasting_modes(places: Places, left: Sequence, right: Sequence) -> list[tuple[Mode, bool]]:
    """Those of the two tails that do not die away, each with whether it is on the right."""
    tails: dict[Place, Sequence] = {"inside": right, "outside": left}
    modes = ((mode, wanted) for wanted, tail in tails.items() for mode in tail.modes)
    return [(mode, wanted == "inside") for mode, wanted in modes if places.of(mode.roots, wanted) != wanted]


def _text(writer: Writer, mode: Mode) -> str:
    return formula_text(writer.as_it_stands(Sequence(writer.field, [mode])), writer.notation)


class EnergyWorking:
    """`squares` holds |x(k)|², and `total` their sum unless some mode is `lasting`."""

    def __init__(self, x: Sequence, writer: Writer) -> None:
        self.places = Places(writer)
        self.lasting = lasting_modes(self.places, left_tail(x), right_tail(x))
        self._is_bounded = all(
            not m.amplitude.degree and self.places.of(m.roots) == "on" for m, _ in self.lasting
        )
        self.first_lasting = writer.as_it_stands(Sequence(x.field, [mode for mode, _ in self.lasting[:1]]))
        other = x
        if sp.Tuple(*x.field.constants).has(sp.I):
            formula = writer.value(writer.sequence(x, None)).xreplace({sp.I: -sp.I})
            field = x.field.extended(signal := Signal(formula, writer.index, -1))
            x, other, writer = (
                carried_over(x, field),
                signal.sequence(field),
                writer.in_terms_of(writer.index, field),
            )
        self.writer, self.squares = writer, multiplied(x, other)
        self.total = sum_over_all(self.squares)

    def power(self, from_zero: bool) -> Element | None:
        """The mean of the squares, if the sequence is bounded."""
        field, squares = self.writer.field, self.squares
        tails = [right_tail(squares)] if from_zero else [left_tail(squares), right_tail(squares)]
        levels = (mode.amplitude[0] for tail in tails for mode in tail.modes if mode.roots.is_one)
        return sum(levels, field.zero) / field(len(tails)) if self.lasting and self._is_bounded else None


class Obstacle(NamedTuple):
    """Why a sequence has no period."""

    cause: Literal["switch", "size", "frequency"]
    term: Sequence
    frequency: sp.Expr = sp.S.Zero


class PeriodWorking:
    """`turns` holds each frequency over 2π. With `from_zero`, the terms before index 0 do not count."""

    def __init__(self, x: Sequence, writer: Writer, from_zero: bool) -> None:
        self.waves = right_tail(x)
        is_steady = (x - self.waves).is_zero(0 if from_zero else None)
        found = [_turns(mode, writer) for mode in self.waves.modes] if is_steady else [Obstacle("switch", x)]
        self.obstacle = next((each for each in found if isinstance(each, Obstacle)), None)
        self.turns = sorted({turn for each in found if isinstance(each, list) for turn in each})
        self.period = lcm(1, *(turn.denominator for turn in self.turns))


def _turns(mode: Mode, writer: Writer) -> list[Fraction] | Obstacle:
    field, roots = writer.field, mode.roots
    if not all(map(field.is_number, roots.polynomial.coefficients)):
        raise UnsupportedError(
            f"the period of {_text(writer, mode)} depends on the parameters; give them values"
        )
    if mode.amplitude.degree or Places(writer).of(roots) != "on":
        return Obstacle("size", Sequence(field, [mode]))
    angles = (abs(float(mp.arg(root) / (2 * mp.pi))) for root in numeric_roots(field, roots.polynomial))
    turns = {Fraction(angle).limit_denominator(_LONGEST_PERIOD): angle for angle in angles}
    order = lcm(*(turn.denominator for turn in turns))
    is_near = all(abs(turn - angle) < 1e-14 for turn, angle in turns.items())
    if is_near and roots.power(order) == roots.domain.one:
        return list(turns)
    shape = writer.form(roots).shapes[0]
    angle = (
        writer.value(shape.angle) if shape.wave else sp.im(sp.expand_log(sp.log(shape.base.expr), force=True))
    )
    if (turn := sp.expand(angle / (2 * sp.pi))).is_Rational:  # too fine an angle for the field to know
        return [Fraction(min(turn.p % turn.q, -turn.p % turn.q), turn.q)]
    if (angle / sp.pi).is_rational is False:
        return Obstacle("frequency", Sequence(field, [mode]), angle)
    raise UnsupportedError(f"{_text(writer, mode)} has no period up to {_LONGEST_PERIOD:,}")
