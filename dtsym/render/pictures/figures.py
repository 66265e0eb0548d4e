"""Pictures as plain data, with what Matplotlib and the web page share. Labels are formulas or text."""

import cmath
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Call, Math, power, times
from dtsym.render.formulas.atoms import UNIT, Name
from dtsym.steps import Figure

Rows = tuple[tuple[Math, ...], ...]

DEGREE_STEPS = (1.0, 1.5, 3.0, 4.5, 9.0, 10.0)  # between the ticks of a phase
_QUARTERS = ("-π", "-3π/4", "-π/2", "-π/4", "0", "π/4", "π/2", "3π/4", "π")
_LARGEST = 1e300  # Choosing ticks overflows past this.


def _drawable(values: Iterable[float]) -> list[float]:
    return [value if abs(value) < _LARGEST else math.nan for value in values]


@dataclass(frozen=True)
class Series:
    """Values `y` at the points `x`. A value that is not finite leaves a gap."""

    label: "str | Math"
    x: tuple[float, ...]
    y: tuple[float, ...]

    @property
    def heights(self) -> list[float]:
        return _drawable(self.y)


@dataclass(frozen=True)
class StemPlot(Figure):
    """Sequences, each on its own axes over a shared index."""

    sequences: tuple[Series, ...]
    index: "str | Math" = "k"


@dataclass(frozen=True)
class CurvePlot(Figure):
    """Functions of continuous time on one pair of axes, perhaps with the samples that they join."""

    curves: tuple[Series, ...]
    samples: Series | None = None
    variable: "str | Math" = "t"


@dataclass(frozen=True)
class PoleZeroMap(Figure):
    """Each root comes with its multiplicity. A `continuous` map is of the s-plane, with no unit circle."""

    poles: tuple[tuple[complex, int], ...]
    zeros: tuple[tuple[complex, int], ...] = ()
    continuous: bool = False
    region: tuple[float, float] | None = None  # the radii of a ring to shade

    @property
    def reach(self) -> float:
        """Half the side of a square that shows the unit circle and every root."""
        roots = [complex(root) for root, _ in (*self.poles, *self.zeros)]
        return 1.25 * max([1.0, *(max(abs(z.real), abs(z.imag)) for z in roots if abs(z) < _LARGEST)])

    @property
    def ring(self) -> list[float]:
        """The radii of the region, if there is one, cut off where they are out of sight."""
        return [min(radius, 2 * self.reach) for radius in self.region or ()]

    def variable(self, notation: Notation) -> str:
        return "s" if self.continuous else notation.letter("z")


@dataclass(frozen=True)
class FrequencyPlot(Figure):
    """H(e^iω) at frequencies ω in radians per sample. Give nan at a pole on the circle."""

    frequencies: tuple[float, ...]
    values: tuple[complex, ...]
    name: str = "H"
    decibels: bool = False

    def curves(self) -> tuple[list[float], list[float]]:
        """The sizes, and the phases in degrees. Where the response is zero it has no phase and no level."""
        sizes = _drawable(map(abs, self.values))
        floor = 1e-12 * max((size for size in sizes if size > 0), default=1.0)
        phases = [
            math.degrees(cmath.phase(value)) if size > floor else math.nan
            for value, size in zip(self.values, sizes, strict=True)
        ]
        if self.decibels:
            sizes = [20 * math.log10(size) if size > floor else math.nan for size in sizes]
        return sizes, _unwrapped(phases)

    def quarters(self) -> dict[float, str]:
        """Ticks at the multiples of π/4, if the frequencies suit them."""
        low, high = min(self.frequencies, default=0), max(self.frequencies, default=0)
        suits = low >= -3.15 and high <= 3.15 and high - low > 1.5
        return {math.pi * at / 4: text for at, text in enumerate(_QUARTERS, -4) if suits}

    def axis_labels(self, written: Callable[[Math], str], bar: str) -> tuple[str, str, str]:
        """For the size, the phase and the frequency, in the markup that `written` gives."""
        name = written(Call(self.name, (power(Name("e"), times(UNIT, Name("omega"))),)))
        size = bar + name + bar + " (dB)" * self.decibels
        return size, f"arg {name} (degrees)", f"{written(Name('omega'))} (radians per sample)"


@dataclass(frozen=True)
class BlockDiagram(Figure):
    """The realisation x(k+1) = Ax + Bu, y = Cx + Du. Each matrix is a tuple of rows."""

    A: Rows
    B: Rows
    C: Rows
    D: Rows
    index: str = "k"
    input: str = "u"
    state: str = "x"
    output: str = "y"


def _unwrapped(phases: list[float]) -> list[float]:
    """Without the jumps of 360° that mean nothing. Those of 180°, at a zero on the circle, stay."""
    turns, last, unwrapped = 0, 0.0, []
    for phase in phases:
        if not math.isnan(phase):
            turns += (phase - last < -270) - (phase - last > 270)
            last = phase
        unwrapped.append(phase + 360 * turns)
    return unwrapped
