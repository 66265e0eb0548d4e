"""The curves of waveforms, as numbers for a plot."""

from collections.abc import Iterator
from typing import NamedTuple

from dtsym.algebra.field import Field
from dtsym.algebra.precision import Numeric, horner, mp
from dtsym.algebra.tower import numeric
from dtsym.notation.nodes import Call, Math, call
from dtsym.render import CurvePlot, Series
from dtsym.topics.continuous.waveforms import Delayed, t

PLOTTED_POINTS = 400
_PLOT_DIGITS = 30  # Modes of close roots cancel.


class PlottedTerm(NamedTuple):
    """amplitude(t)·e^(root·t), moved later by `delay`."""

    delay: Numeric
    root: Numeric
    amplitude: list[Numeric]


def waveform_plot(
    field: Field, pieces: Delayed, label: Math, is_scalar: bool, end: float | None
) -> CurvePlot:
    rows = next(iter(pieces.values()))
    name, has_columns = label.name if isinstance(label, Call) else "Phi", len(rows[0]) > 1
    with mp.workdps(_PLOT_DIGITS):
        entries = {
            (i, j): list(_terms(field, pieces, i, j)) for i in range(len(rows)) for j in range(len(rows[0]))
        }
        if end is None:
            span = _span([term.root for terms in entries.values() for term in terms])
            last = max(map(float, pieces))
            end = last + max(span, last / 2)
        times = tuple(end * n / PLOTTED_POINTS for n in range(PLOTTED_POINTS + 1))
        curves: list[Series] = []
        for (i, j), terms in entries.items():
            place = f"{i + 1}{j + 1}" if has_columns else f"{i + 1}"
            own_label = label if is_scalar else call(f"{name}_{place}", t)
            curves += real_series(own_label, times, [_value_at(terms, time) for time in times])
    return CurvePlot(tuple(curves))


def real_series(label: Math, points: tuple[float, ...], values: list[Numeric]) -> Iterator[Series]:
    """One series, or the real and the imaginary part if the values are complex."""
    if max(abs(mp.im(value)) for value in values) <= 1e-9 * max(map(abs, values)):
        yield Series(label, points, tuple(float(mp.re(value)) for value in values))
        return
    for name, part in (("Re", mp.re), ("Im", mp.im)):
        yield Series(call(name, label), points, tuple(float(part(value)) for value in values))


def _terms(field: Field, pieces: Delayed, i: int, j: int) -> Iterator[PlottedTerm]:
    from dtsym.checking.modes import poles_of

    for delay, rows in pieces.items():
        for pole in poles_of(field, rows[i][j].modes):
            yield PlottedTerm(numeric(delay, _PLOT_DIGITS), pole.value, pole.coefficients[::-1])


def _value_at(terms: list[PlottedTerm], time: float) -> Numeric:
    return mp.fsum(
        horner(amplitude, time - delay) * mp.exp(root * (time - delay))
        for delay, root, amplitude in terms
        if time >= delay
    )


def _span(roots: list[Numeric]) -> float:
    rates = [float(mp.re(root)) for root in roots if abs(mp.re(root)) > 1e-12 * abs(root)]
    periods = [float(2 * mp.pi / abs(mp.im(root))) for root in roots if mp.im(root)]
    if rates and max(rates) > 0:
        return 3 / max(rates)
    span = max([6 / -rate for rate in rates] + [2 * period for period in periods], default=5.0)
    return min([span, *(20 * period for period in periods)])
