"""A spectrum is the two-sided z-transform on the unit circle, with an impulse for each lasting wave."""

from typing import NamedTuple

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.errors import InputError, UnsupportedError
from dtsym.render import formula_text
from dtsym.result.formula import all_zero
from dtsym.topics.fourier.dtft.problem import SpectrumProblem
from dtsym.topics.fourier.dtft.windows_of_waves import WavePulse
from dtsym.topics.fourier.spectra import principal
from dtsym.topics.transforms.both_sides import left_tail, right_tail
from dtsym.topics.transforms.delayed.working import DelayedFormula
from dtsym.topics.transforms.symbolic_delays import Delays
from dtsym.topics.transforms.unit_circle import Place, Places


class Pulse(NamedTuple):
    height: sp.Expr
    first: sp.Expr
    length: sp.Expr

    @property
    def is_long(self) -> bool:
        """Whether it is best written as a quotient of sines."""
        return not self.length.is_number or bool(self.length > 2)


class SpectrumWorking:
    """The sequence is the sum of `parts`, each delayed by its key. Far out it is `left` and `right`."""

    def __init__(self, problem: SpectrumProblem) -> None:
        operand, k = problem.operand, problem.operand.index
        self.delays: Delays | None = None
        self.wave_pulse: WavePulse | None = None
        if operand.has_symbolic_delay:
            given = DelayedFormula(operand.formulas[0][0], k)
            self.field = field = Field(given)
            self.wave_pulse = WavePulse.of(operand.formulas[0][0], k)
            self.delays, self.parts, (first, last) = given.delays, given.parts(field), given.tails(field)
        else:
            self.field = field = Field(operand)
            first = last = operand.rows(field)[0][0]
            self.parts = {sp.S.Zero: first}
        self.left, self.right = left_tail(first), right_tail(last)
        self.writer = problem.writer(field, k)
        self.places = Places(self.writer)
        self.on_circle: set[Roots] = set()
        for mode in self.right.modes:
            self._admit(mode, "inside")
        for mode in self.left.modes:
            self._admit(mode, "outside")
        self.areas = self.areas_of(self.left + self.right)

    def _admit(self, mode: Mode, wanted: Place) -> None:
        place, writer = self.places.of(mode.roots, wanted), self.writer
        if place == wanted:
            return
        if place == "on" and not mode.amplitude.degree:
            self.on_circle.add(mode.roots)
            return
        term = formula_text(writer.as_it_stands(Sequence(self.field, [mode])), writer.notation)
        ending = "∞" if wanted == "inside" else f"-∞; multiply it by u[{writer.index}] to start it at 0"
        cause = f"the term {term} grows without bound as {writer.index} → {ending}"
        if place == "on":
            raise UnsupportedError(f"the spectrum would need derivatives of impulses: {cause}")
        raise InputError(f"the sequence has no Fourier transform: {cause}")

    def areas_of(self, tails: Sequence) -> dict[sp.Expr, sp.Expr]:
        """The impulses, by frequency. A wave c·exp(iθk) gives the area πc at θ for each side that has it."""
        areas: dict[sp.Expr, sp.Expr] = {}
        for mode in (mode for mode in tails.modes if mode.roots in self.on_circle):
            for shape in self.writer.form(mode.roots).shapes:
                if shape.family is not None:
                    raise UnsupportedError("the frequencies of this sequence have no closed form")
                height, angle = shape.coefficient(mode.amplitude[0]).expr, _angle(shape.base.expr)
                if shape.wave is None:
                    heights = [(angle, height)]
                else:
                    swing = self.writer.value(shape.angle)
                    half = height / 2 if shape.wave == "cos" else -sp.I * height / 2
                    heights = [(angle + swing, half), (angle - swing, half if shape.wave == "cos" else -half)]
                for at, each in heights:
                    areas[principal(at)] = areas.get(principal(at), 0) + sp.pi * each
        return {at: sp.factor_terms(area) for at, area in areas.items() if not all_zero([area / sp.pi])}

    @property
    def is_finite(self) -> bool:
        return not (self.left.modes or self.right.modes)

    @property
    def pulse(self) -> Pulse | None:
        """The sequence as a rectangle, if it is one."""
        if not self.is_finite:
            return None
        jumps = [
            (delay + at, change.at(at))
            for delay, part in self.parts.items()
            for change in [part - part.shifted(-1)]
            for at in _places_of(change)
        ]
        if len(jumps) != 2 or jumps[0][1] + jumps[1][1]:
            return None
        (first, height), (end, _) = sorted(
            jumps, key=lambda j: j[0].subs(dict.fromkeys(j[0].free_symbols, 10**6))
        )
        return Pulse(self.field.expr(height), first, end - first)


def _places_of(sequence: Sequence) -> list[int]:
    """The first three indices with a term; for a sequence with no start, any three."""
    places: list[int] = []
    at = sequence.first_nonzero(min(sequence.breaks, default=0) - 3)
    while at is not None and len(places) < 3:
        places.append(at)
        at = sequence.first_nonzero(at + 1)
    return places


def _angle(root: sp.Expr) -> sp.Expr:
    """θ, for a root exp(iθ)."""
    root = sp.powsimp(root)
    if isinstance(root, sp.exp):
        return sp.expand(root.exp / sp.I)
    if root.is_number:
        return sp.arg(root)
    for wave in root.atoms(sp.cos, sp.sin):
        for angle in (wave.args[0], -wave.args[0]):
            if all_zero([root - sp.exp(sp.I * angle)]):
                return angle
    raise UnsupportedError("the frequency of a wave must be written out, as in exp(j pi n/3)")
