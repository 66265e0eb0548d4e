"""The inverse z-transform whose region holds the unit circle, with a wave for each impulse."""

from dtsym.algebra.field import Field
from dtsym.algebra.rational_expression import RationalExpression
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.signal import Signal
from dtsym.errors import UnsupportedError
from dtsym.topics.fourier.idtft.problem import SynthesisProblem
from dtsym.topics.fourier.spectra import in_z, separated_impulses, waves_of
from dtsym.topics.transforms.both_sides import lasting_roots, right_tail, turned
from dtsym.topics.transforms.expansions import inverted
from dtsym.topics.transforms.problem import Z, shown
from dtsym.topics.transforms.unit_circle import Places, parting_surds


class AstrideError(UnsupportedError):
    """The unit circle runs between the roots of a cubic or higher factor."""


class SynthesisWorking:
    """`entry` is `sided` plus `waves`. In `sided` only the poles outside the circle face left.

    A pole on the circle stands for a wave from index 0 on, less half of that wave at every index.
    """

    def __init__(self, problem: SynthesisProblem) -> None:
        operand, n = problem.operand, problem.operand.index
        smooth, self.areas = separated_impulses(operand.value, operand.omega)
        function = RationalExpression(in_z(smooth, operand.omega), Z, "X")
        waves = Signal(waves_of(self.areas, n), n)
        field = Field(function, waves)
        if surds := parting_surds(field, lasting_roots(inverted(field, function.terms(field)))):
            field = field.extended(surds)
        self.field, self.writer = field, problem.writer(field, n)
        self.terms = function.terms(field)
        self.right_sided = inverted(field, self.terms)
        self.places = Places(self.writer, operand.other_conditions())
        lasting = right_tail(self.right_sided)
        self.poles = {mode.roots: self.places.of(mode.roots) for mode in lasting.modes}
        for mode in lasting.modes:
            place, factor = self.poles[mode.roots], self.writer.factors({mode.roots: 1}, Z)
            if place == "astride":
                raise AstrideError(f"the unit circle runs between the roots of {shown(factor)}")
            if place == "on" and mode.amplitude.degree:
                raise UnsupportedError(f"X has a repeated pole on the unit circle, where {shown(factor)} = 0")
        self.left = {roots for roots, place in self.poles.items() if place == "outside"}
        self.sided = turned(self.right_sided, self.left)
        undying = Sequence(field, [mode for mode in lasting.modes if self.poles[mode.roots] == "on"])
        self.halves = undying.scaled(field.one / field(-2))
        self.from_impulses = waves.sequence(field)
        self.waves = self.from_impulses + self.halves
        self.entry = self.sided + self.waves
