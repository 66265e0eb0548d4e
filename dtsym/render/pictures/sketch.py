"""The geometry of a block diagram, in centimetres with y upwards. TikZ and SVG both draw it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import dist
from typing import Literal, TypeAlias

from dtsym.notation.nodes import Math, is_number, power
from dtsym.render.formulas.atoms import Name

Point: TypeAlias = tuple[float, float]
Side: TypeAlias = Literal["centre", "left", "right", "above", "below"]

EM = 0.36
ADDER_RADIUS = 0.22
DELAY_HALF_WIDTH = 0.45
_DELAY_HALF_HEIGHT = 0.35
_GAIN_SIZE = 0.24


@dataclass(frozen=True)
class Wire:
    points: tuple[Point, ...]
    arrow: bool


@dataclass(frozen=True)
class Caption:
    """A formula on the given side of a point."""

    at: Point
    side: Side
    math: Math


@dataclass
class Sketch:
    """Wires run the way the signal does. An adder appears where two end, and a dot where one forks."""

    _wires: list[Wire] = field(default_factory=list)
    outlines: list[tuple[Point, ...]] = field(default_factory=list)
    captions: list[Caption] = field(default_factory=list)

    def wire(self, *points: Point, arrow: bool = False) -> None:
        self._wires.append(Wire(tuple((round(x, 3), round(y, 3)) for x, y in points), arrow))

    def label(self, at: Point, side: Side, math: Math) -> None:
        self.captions.append(Caption(at, side, math))

    def gain(self, value: Math, *points: Point, side: Side = "above") -> None:
        """A wire with a triangle on its first stretch. A gain of 1 is a plain wire, and 0 is nothing."""
        if is_number(value, 0):
            return
        self.wire(*points)
        if is_number(value, 1):
            return
        (x0, y0), (x1, y1) = points[:2]
        x, y = (x0 + x1) / 2, (y0 + y1) / 2
        dx, dy = (_GAIN_SIZE * run / dist(points[0], points[1]) for run in (x1 - x0, y1 - y0))
        self.outlines.append(((x + dx, y + dy), (x - dx - dy, y - dy + dx), (x - dx + dy, y - dy - dx)))
        clear = 0.7 * _GAIN_SIZE
        self.label(
            (x + clear, y) if dy else (x, y + (clear if side == "above" else -clear)),
            "right" if dy else side,
            value,
        )

    def delay(self, start: Point, centre: float, end: float) -> None:
        """From `start`, rightwards through a unit delay at x = `centre`, to x = `end`."""
        y, left, right = start[1], centre - DELAY_HALF_WIDTH, centre + DELAY_HALF_WIDTH
        low, high = y - _DELAY_HALF_HEIGHT, y + _DELAY_HALF_HEIGHT
        self.wire(start, (left, y), arrow=True)
        self.wire((right, y), (end, y))
        self.outlines.append(((left, low), (right, low), (right, high), (left, high)))
        self.label((centre, y), "centre", power(Name("z"), -1))

    def gather(
        self, feeds: Sequence[tuple[Math, Sequence[Point]]], *onward: Point, arrow: bool = False
    ) -> bool:
        """Add up gains, each with its path to a common line, and carry the sum on. False if all are 0."""
        used = [(value, path) for value, path in feeds if not is_number(value, 0)]
        for value, path in used:
            self.gain(value, *path)
        for (_, before), (_, after) in pairwise(used):
            self.wire(before[-1], after[-1])
        if used:
            self.wire(used[-1][1][-1], *onward, arrow=arrow)
        return bool(used)

    def adders(self) -> list[Point]:
        return [
            point for point, count in Counter(wire.points[-1] for wire in self._wires).items() if count > 1
        ]

    def forks(self) -> list[Point]:
        stretches = [pair for wire in self._wires for pair in pairwise(wire.points)]

        def ways_out(point: Point) -> int:
            touching = ((a, b) for a, b in stretches if dist(a, point) + dist(point, b) < dist(a, b) + 1e-9)
            return sum((a != point) + (b != point) for a, b in touching)

        starts = {wire.points[0] for wire in self._wires} - set(self.adders())
        return sorted(point for point in starts if ways_out(point) > 2)

    def wires(self) -> list[Wire]:
        """With those that enter an adder stopping at its edge, in an arrow."""
        adders = set(self.adders())

        def stopped(wire: Wire) -> Wire:
            (x0, y0), (x1, y1) = wire.points[-2:]
            back = ADDER_RADIUS / dist((x0, y0), (x1, y1))
            return Wire((*wire.points[:-1], (x1 - back * (x1 - x0), y1 - back * (y1 - y0))), True)

        return [stopped(wire) if wire.points[-1] in adders else wire for wire in self._wires]
