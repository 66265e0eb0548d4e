"""Where the delays, gains and adders of a realisation go."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from dtsym.errors import InputError
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Math, Sample, is_number
from dtsym.render.formulas.atoms import Name
from dtsym.render.formulas.latex import LatexPrinter
from dtsym.render.pictures.figures import BlockDiagram, Rows
from dtsym.render.pictures.sketch import EM, Sketch

_RISE = 1.7  # from a chain of delays to the lines above and below it
_MOST_IN_A_ROW = 8  # delays in a chain
_MOST_BRANCHES = 6
_MOST_SIGNALS = 6  # inputs and states in the general layout; more are drawn as vectors


@dataclass(frozen=True)
class _Scalar:
    """A realisation with one input and one output, with the names of its signals."""

    A: Rows
    b: tuple[Math, ...]
    c: tuple[Math, ...]
    d: Math
    u: Math
    x: tuple[Math, ...]
    y: Math

    def reversed(self) -> "_Scalar":
        flipped = tuple(row[::-1] for row in self.A[::-1])
        return replace(self, A=flipped, b=self.b[::-1], c=self.c[::-1], x=self.x[::-1])

    def shifts(self, cells: Iterable[tuple[int, int]]) -> bool:
        """Whether these entries of A are those of a chain in which each state feeds the one before."""
        return all(is_number(self.A[row][column], int(column == row + 1)) for row, column in cells)


def sketch_of(diagram: BlockDiagram, notation: Notation) -> Sketch:
    states, inputs, outputs = _sizes(diagram)
    u, x, y = (
        tuple(
            Sample(f"{name}_{at}" if count > 1 else name, Name(diagram.index)) for at in range(1, count + 1)
        )
        for name, count in ((diagram.input, inputs), (diagram.state, states), (diagram.output, outputs))
    )
    gains = (
        entry for matrix in (diagram.A, diagram.B, diagram.C, diagram.D) for row in matrix for entry in row
    )
    widest = EM * max((LatexPrinter(notation).inline(gain).width for gain in gains), default=0)
    if inputs == outputs == 1 and 0 < states <= _MOST_IN_A_ROW:
        system = _Scalar(
            diagram.A, tuple(row[0] for row in diagram.B), diagram.C[0], diagram.D[0][0], u[0], x, y[0]
        )
        cells = [(row, column) for row in range(states) for column in range(states)]
        if states <= _MOST_BRANCHES and _all_zero(
            system.A[row][column] for row, column in cells if row != column
        ):
            return _parallel(system, widest)
        for form in (system, system.reversed()):
            if form.shifts(cell for cell in cells if cell[0] < states - 1) and _all_zero(form.b[:-1]):
                return _controllable(form, widest)
            if form.shifts(cell for cell in cells if cell[1] > 0) and _all_zero(form.c[1:]):
                return _observable(form, widest)
    if states + max(inputs, outputs) <= _MOST_SIGNALS:
        return _general(diagram, (*u, *x), y, widest)
    signals = [Sample(name, Name(diagram.index)) for name in (diagram.input, diagram.state, diagram.output)]
    direct = 0 if all(map(_all_zero, diagram.D)) else Name("D")
    return _parallel(
        _Scalar(((Name("A"),),), (Name("B"),), (Name("C"),), direct, signals[0], (signals[1],), signals[2]),
        EM,
    )


def _sizes(diagram: BlockDiagram) -> tuple[int, int, int]:
    states, outputs, inputs = len(diagram.A), len(diagram.D), max(map(len, diagram.D), default=0)
    shapes = {"A": (states, states), "B": (states, inputs), "C": (outputs, states), "D": (outputs, inputs)}
    for name, (height, width) in shapes.items():
        if [len(row) for row in getattr(diagram, name)] != [width] * height:
            raise InputError(
                f"the matrix {name} of a block diagram must be {height}×{width}, to match A and D"
            )
    if not states and not inputs:
        raise InputError("a block diagram needs a state or an input, and this system has neither")
    return states, inputs, outputs


def _all_zero(entries: Iterable[Math]) -> bool:
    return all(is_number(entry, 0) for entry in entries)


def _controllable(system: _Scalar, widest: float) -> Sketch:
    """One chain of delays, tapped for feedback below and for the output above."""
    sketch, pitch = Sketch(), max(2.6, widest + 0.8)
    entry = 0.6 + max(1.7, widest + 0.7)
    taps = [entry + pitch * at - 0.5 for at in range(len(system.x), 0, -1)]  # of x_1, x_2, …
    sketch.label((0, 0), "left", system.u)
    sketch.wire((0, 0), (0.6, 0))
    sketch.gain(system.b[-1], (0.6, 0), (entry, 0))
    for start, tap, state in zip([*taps[1:], entry], taps, system.x, strict=True):
        sketch.delay((start, 0), tap - (0.8 if start == entry else 0.9), tap)
        sketch.label((tap - 0.03, 0.27), "right", state)
    back = [(gain, [(tap, 0), (tap, -_RISE)]) for gain, tap in zip(system.A[-1], taps, strict=True)]
    sketch.gather(back, (entry, -_RISE), (entry, 0))
    onward = [
        (gain, [(tap, 0), (tap, _RISE + 0.3)])
        for gain, tap in zip((*system.c, system.d), (*taps, 0.6), strict=True)
    ]
    end = (taps[0] + 1.2, _RISE + 0.3)
    sketch.gather(onward[::-1], end, arrow=True)
    sketch.label(end, "right", system.y)
    return sketch


def _observable(system: _Scalar, widest: float) -> Sketch:
    """One chain of delays, with the input and the fed-back first state added in before each."""
    sketch, pitch = Sketch(), max(3.1, widest + 0.8)
    sums = [0.8 + pitch * at for at in range(len(system.x))][::-1]  # before x_1, x_2, …
    tap = sums[0] + pitch - 0.4
    last = tap + (1.0 if is_number(system.c[0], 1) else max(1.7, widest + 0.7))
    for start, end, state in zip(sums, [tap, *sums[:-1]], system.x, strict=True):
        sketch.delay((start, 0), start + 1.15, end)
        sketch.label((start + 1.58, 0.27), "right", state)
    forward = [
        (gain, at)
        for gain, at in zip((system.d, *system.b), (last, *sums), strict=True)
        if not is_number(gain, 0)
    ]
    back = [(row[0], at) for row, at in zip(system.A, sums, strict=True) if not is_number(row[0], 0)]
    for feeds, height in ((forward, _RISE), (back, -_RISE)):
        for gain, at in feeds:
            sketch.gain(gain, (at, height), (at, 0))
    sketch.label((0, _RISE), "left", system.u)
    sketch.wire((0, _RISE), (forward[0][1] if forward else 0.4, _RISE))
    if back:
        sketch.wire((tap, 0), (tap, -_RISE), (back[-1][1], -_RISE))
    sketch.gain(system.c[0], (tap, 0), (last, 0))
    sketch.wire((last, 0), (last + 0.9, 0), arrow=True)
    sketch.label((last + 0.9, 0), "right", system.y)
    return sketch


def _parallel(system: _Scalar, widest: float) -> Sketch:
    """A first-order loop for each state, side by side."""
    sketch, span = Sketch(), max(1.9, widest + 0.8)
    fork, entry = 0.6, 0.6 + span
    tap = entry + max(2.6, widest + 0.4)
    total = tap + span
    heights = [-2.5 * at for at in range(len(system.x))]
    for at, y in enumerate(heights):
        sketch.gain(system.b[at], (fork, y), (entry, y))
        sketch.delay((entry, y), (entry + tap) / 2, tap)
        sketch.label((tap, y), "above", system.x[at])
        if not is_number(system.A[at][at], 0):
            sketch.wire((tap, y), (tap, y - 1))
            sketch.gain(system.A[at][at], (tap, y - 1), (entry, y - 1), (entry, y), side="below")
    fed = [y for gain, y in zip(system.b, heights, strict=True) if not is_number(gain, 0)]
    sketch.label((0, 0), "left", system.u)
    sketch.wire((0, 0), (fork, 0))
    if fed and fed[-1]:
        sketch.wire((fork, 0), (fork, fed[-1]))
    if not is_number(system.d, 0):
        sketch.wire((fork, 0), (fork, 1.2))
        sketch.gain(system.d, (fork, 1.2), (total, 1.2), (total, 0))
    feeds = [(gain, [(tap, y), (total, y)]) for gain, y in zip(system.c, heights, strict=True)]
    sketch.gain(feeds[0][0], *feeds[0][1])
    sketch.gather(feeds[:0:-1], (total, 0))
    sketch.wire((total, 0), (total + 0.9, 0), arrow=True)
    sketch.label((total + 0.9, 0), "right", system.y)
    return sketch


def _general(
    diagram: BlockDiagram, sources: tuple[Math, ...], outputs: tuple[Math, ...], widest: float
) -> Sketch:
    """Each input and state runs down a column; each row adds up one next state, or one output."""
    sketch, pitch, drop = Sketch(), max(1.9, widest + 0.9), 1.75
    states = len(diagram.A)
    inputs = len(sources) - states
    rows = [(*b, *a) for b, a in zip((*diagram.B, *diagram.D), (*diagram.A, *diagram.C), strict=True)]
    columns = [pitch * at for at in range(len(sources))]
    right = pitch * len(sources)
    for at, row in enumerate(rows):
        y = -drop * (at + 1)
        paths = [[(x, y + 0.75), (x + pitch - 0.6, y + 0.75), (x + pitch - 0.6, y)] for x in columns]
        feeds = list(zip(row, paths, strict=True))
        if at >= states:
            sketch.gather(feeds, (right + 0.6, y), arrow=True)
            sketch.label((right + 0.6, y), "right", outputs[at - states])
            continue
        sketch.gather(feeds, (right - 0.2, y))
        # Lower rows return further out and higher up, so no two of these wires cross before the columns.
        turn, top = right + 2.3 + 0.35 * at, 0.35 * at
        sketch.delay((right - 0.2, y), right + 0.6, turn)
        sketch.label((right + 1.65, y), "above", sources[inputs + at])
        sketch.wire((turn, y), (turn, top), (columns[inputs + at], top), (columns[inputs + at], -0.3))
    for at, x in enumerate(columns):
        used = [number for number, row in enumerate(rows, 1) if not is_number(row[at], 0)]
        sketch.wire((x, -0.3), (x, 0.75 - drop * used[-1] if used else -0.6))
        if at < inputs:
            sketch.label((x, -0.3), "above", sources[at])
    return sketch
