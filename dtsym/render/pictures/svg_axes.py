"""One pair of axes in SVG. Shapes carry classes, and the page that holds them gives the colours."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby

_USUAL_STEPS = (1.0, 2.0, 5.0, 10.0)


@dataclass(frozen=True)
class Scale:
    """A range, with its ticks and their markup."""

    low: float
    high: float
    ticks: dict[float, str]
    is_logarithmic: bool = False

    @classmethod
    def over(
        cls,
        values: Iterable[float],
        margin: float = 0.08,
        count: int = 5,
        least_step: float = 0,
        steps: tuple[float, ...] = _USUAL_STEPS,
    ) -> "Scale":
        known = [value for value in values if math.isfinite(value)] or [0.0]
        low, high = min(known), max(known)
        if high - low <= 1e-9 * max(abs(low), abs(high), 1e-290):
            low, high = low - (abs(low) / 2 or 1), high + (abs(high) / 2 or 1)
        rough, spare = (high - low) / count, margin * (high - low)
        unit = 10.0 ** math.floor(math.log10(rough))
        step = max(least_step, next((unit * each for each in steps if unit * each >= rough), unit * 10))
        places = range(math.ceil((low - spare) / step), math.floor((high + spare) / step) + 1)
        return cls(low - spare, high + spare, {at * step: _numeral(at * step, step) for at in places})

    @classmethod
    def decades(cls, low: float, high: float) -> "Scale":
        powers = range(math.ceil(math.log10(low)), math.floor(math.log10(high)) + 1)
        return cls(low, high, {10.0**each: _numeral(10.0**each, 10.0**each) for each in powers}, True)

    def share(self, value: float) -> float:
        if self.is_logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def _numeral(value: float, step: float) -> str:
    if not value or 1e-4 <= step < 1e5:
        return f"{value:.12g}".replace("-", "−")
    figures, _, exponent = f"{value:.6e}".partition("e")
    raised = f'<tspan dy="-5" font-size="75%">{str(int(exponent)).replace("-", "−")}</tspan>'
    return f"{float(figures):g}".replace("-", "−") + f"×10{raised}"


@dataclass
class Panel:
    """The place and size are in pixels. Every label is SVG markup."""

    left: float
    top: float
    width: float
    height: float
    x: Scale
    y: Scale
    shapes: list[str] = field(default_factory=list)

    def place(self, x: float, y: float) -> tuple[float, float]:
        """In pixels from the panel's own corner."""
        return round(self.x.share(x) * self.width, 1), round((1 - self.y.share(y)) * self.height, 1)

    def line(self, points: Iterable[tuple[float, float]], look: str) -> None:
        """A point that is not finite leaves a gap."""
        runs = groupby(points, lambda point: all(map(math.isfinite, point)))
        places = ([self.place(*point) for point in run] for is_finite, run in runs if is_finite)
        path = "".join("M" + " ".join(f"{x},{y}" for (x, y), _ in groupby(run)) for run in places)
        self.shapes.append(f'<path class="{look}" d="{path}"/>')

    def level(self, y: float, look: str) -> None:
        self.line([(self.x.low, y), (self.x.high, y)], look)

    def upright(self, x: float, look: str) -> None:
        self.line([(x, self.y.low), (x, self.y.high)], look)

    def circle(self, x: float, y: float, radius: float, look: str) -> None:
        across, down = self.place(x, y)
        self.shapes.append(f'<circle class="{look}" cx="{across}" cy="{down}" r="{radius:.1f}"/>')

    def grid(self) -> None:
        for x in self.x.ticks:
            self.upright(x, "grid")
        for y in self.y.ticks:
            self.level(y, "grid")

    def drawn(self, y_label: str, x_label: str | None) -> str:
        """Only the lowest of a stack has an `x_label`, and numbers along it."""
        width, height = self.width, self.height
        parts = [f'<svg width="{width}" height="{height}">', *self.shapes, "</svg>"]
        outline = f"M0,0V{height}H{width}"
        for x, text in self.x.ticks.items():
            across = self.place(x, self.y.low)[0]
            outline += f"M{across},{height}v4"
            parts += [label_at(across, height + 19, text)] * (x_label is not None)
        for y, text in self.y.ticks.items():
            down = self.place(self.x.low, y)[1]
            outline += f"M0,{down}h-4"
            parts.append(label_at(-7, down + 4.5, text, "end"))
        parts += [f'<path class="axis" d="{outline}"/>', label_at(-6, -10, y_label, "start")]
        parts += [label_at(width / 2, height + 38, x_label)] if x_label else []
        return f'<g transform="translate({self.left},{self.top})">{"".join(parts)}</g>'


def label_at(x: float, y: float, markup: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{markup}</text>'
