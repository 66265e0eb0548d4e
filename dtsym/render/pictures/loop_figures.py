"""The pictures of a loop. Each is a plainer picture with more drawn on it."""

import cmath
import math
from dataclasses import dataclass
from functools import reduce
from itertools import zip_longest

from dtsym.render.pictures.figures import FrequencyPlot, PoleZeroMap

DECIBELS_SHOWN = 120  # A zero on the circle would stretch the axis for ever.

_GAP = complex(math.nan, math.nan)
_MOST_CORRECTIONS = 80


@dataclass(frozen=True, kw_only=True)
class BodePlot(FrequencyPlot):
    """Over the logarithm of the frequency, with each margin marked at its crossover."""

    caption: str = "Bode plot, with the margins marked"
    phase_crossover: float | None = None
    gain_crossover: float | None = None

    def curves(self) -> tuple[list[float], list[float]]:
        sizes, phases = super().curves()
        # Two integrators lag by 180°, and do not lead.
        return sizes, [phase - 360 for phase in phases] if phases[0] > 100 else phases

    def margins(self) -> list[tuple[float | None, float, float]]:
        """For the gain and the phase: the crossover, the critical level, and the curve's height there."""
        sizes, phases = self.curves()
        size, phase = self._at(sizes, self.phase_crossover), self._at(phases, self.gain_crossover)
        level = -180 if self.gain_crossover is None else 360 * round((phase + 180) / 360) - 180
        return [(self.phase_crossover, 0, size), (self.gain_crossover, level, phase)]

    def _at(self, heights: list[float], omega: float | None) -> float:
        known = (pair for pair in zip(self.frequencies, heights, strict=True) if math.isfinite(pair[1]))
        return min(known, key=lambda pair: abs(pair[0] - (omega or 0)), default=(0, 0))[1]


@dataclass(frozen=True, kw_only=True)
class LocusPlot(PoleZeroMap):
    """The roots of bottom + K·top for K > 0. Coefficients descend. `marks` are points with gains."""

    caption: str = "The root locus"
    top: tuple[float, ...]
    bottom: tuple[float, ...]
    marks: tuple[tuple[complex, float], ...] = ()

    @property
    def reach(self) -> float:
        return max([super().reach, *(1.25 * abs(point) for point, _ in self.marks)])

    def branches(self) -> list[list[complex]]:
        """The path of each root as the gain grows, with nan where it is far out of sight."""
        scale = max(map(abs, self.bottom)) / max(map(abs, self.top))
        gains = [scale * 10 ** (n / 50) for n in range(-500, 400)]
        # Roots move fastest near the gains at which they meet.
        gains += [
            gain * (1 + sign * 0.75**n) for _, gain in self.marks for sign in (1, -1) for n in range(2, 56)
        ]
        pairs = list(zip_longest(self.bottom[::-1], self.top[::-1], fillvalue=0.0))[::-1]
        roots, rows, far = [cmath.rect(1, n + 0.4) for n in range(len(pairs) - 1)], [], 4 * self.reach
        for gain in sorted(gains):
            coefficients = [low + gain * high for low, high in pairs]
            if coefficients[0]:
                roots = _roots_near(roots, [each / coefficients[0] for each in coefficients])
                rows.append([root if abs(root) < far else _GAP for root in roots])
        return [list(branch) for branch in zip(*rows, strict=True)]


def _roots_near(guesses: list[complex], monic: list[float]) -> list[complex]:
    """Weierstrass's iteration, which keeps each root on its own branch and needs no NumPy in a browser."""
    # The nudge lets a pair leave the real axis, or return to it.
    roots = [guess + cmath.rect(1e-4 * (1 + abs(guess)), at + 0.4) for at, guess in enumerate(guesses)]
    for _ in range(_MOST_CORRECTIONS):
        largest = 0.0
        for at, root in enumerate(roots):
            others = math.prod(root - other for other in (*roots[:at], *roots[at + 1 :]))
            correction = reduce(lambda total, c: total * root + c, monic, 0j) / (others or 1)
            roots[at] -= correction
            largest = max(largest, abs(correction) / (1 + abs(root)))
        if largest < 1e-6:
            break
    return roots
