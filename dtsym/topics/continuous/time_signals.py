"""Reads an expression in t as a sum of delayed waveforms, by way of its Laplace transform."""

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple, TypeAlias

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.rational import Rational, total
from dtsym.algebra.windows import linear_parts
from dtsym.errors import InputError, NoClosedFormError
from dtsym.limits import require_within
from dtsym.topics.continuous.waveforms import Delayed, Waveform, inverse_laplace, t


class Wave(NamedTuple):
    """t^degree · e^(rate·t) · cos(frequency·t), or the same with the sine."""

    degree: int = 0
    rate: sp.Expr = sp.S.Zero
    frequency: sp.Expr = sp.S.Zero
    is_sine: bool = False


class TimeSwitch(NamedTuple):
    """A step or an impulse at the time `delay`."""

    delay: sp.Expr = sp.S.Zero
    is_impulse: bool = False


Waves: TypeAlias = dict[Wave, sp.Expr]
Switched: TypeAlias = dict[TimeSwitch, sp.Expr]


class TimeSignal:
    """A function of t ≥ 0. Iterating gives the constants that its field must hold."""

    def __init__(self, expression: sp.Expr) -> None:
        self._heights: dict[sp.Expr, sp.Expr] = {}
        self._waves: dict[sp.Expr, Waves] = {}
        for (delay, is_impulse), factor in _switched(expression).items():
            if is_impulse:
                self._heights[delay] = factor.xreplace({t: delay})
            else:
                self._waves[delay] = _waves(factor.xreplace({t: t + delay}))
        self.delays = list(dict.fromkeys([*self._waves, *self._heights]))

    def __iter__(self) -> Iterator[sp.Expr]:
        yield from self._heights.values()
        for waves in self._waves.values():
            for wave, coefficient in waves.items():
                yield from (wave.rate, wave.frequency, coefficient)

    def transform(self, field: Field, delay: sp.Expr) -> Rational:
        """The factor of e^(-delay·s) in its Laplace transform."""
        terms = [_transform(field, wave, c) for wave, c in self._waves.get(delay, {}).items()]
        height = field(self._heights.get(delay, sp.S.Zero))
        terms.append(Rational(field.polynomial([height]), Poles(field, {})))
        return total(field, (term for term in terms if term.top))

    def waveform(self, field: Field, delay: sp.Expr) -> Waveform:
        return inverse_laplace(self.transform(field, delay))


def signals_of(matrix: sp.MatrixBase) -> list[list[TimeSignal]]:
    return [[TimeSignal(entry) for entry in row] for row in matrix.tolist()]


def delayed_waveforms(field: Field, signals: list[list[TimeSignal]]) -> Delayed:
    delays = dict.fromkeys([sp.S.Zero, *(d for row in signals for signal in row for d in signal.delays)])
    return {delay: [[signal.waveform(field, delay) for signal in row] for row in signals] for delay in delays}


def _transform(field: Field, wave: Wave, coefficient: sp.Expr) -> Rational:
    shifted, frequency = field.polynomial([field.one, -field(wave.rate)]), field(wave.frequency)
    top, bottom = field.polynomial([field.one]), shifted
    if wave.frequency != 0:
        top = field.polynomial([frequency]) if wave.is_sine else shifted
        bottom = shifted * shifted + field.polynomial([frequency * frequency])
    for n in range(1, wave.degree + 1):  # A factor t is -d/ds.
        top = (top * bottom.derivative()).scaled(field(n)) - top.derivative() * bottom
    factors = {roots: count * (wave.degree + 1) for roots, count in field.factor(bottom).items()}
    return Rational(top.scaled(field(coefficient)), Poles(field, factors))


def _outside(term: sp.Expr) -> NoClosedFormError:
    return NoClosedFormError(
        f"{term} is not built from polynomials, exponentials, sinusoids, steps and impulses in t"
    )


def _switched(term: sp.Expr) -> Switched:
    """The term as a sum of switches, each times a smooth factor."""
    if not any(switch.has(t) for switch in term.atoms(sp.Heaviside, sp.DiracDelta)):
        return {TimeSwitch(): term}
    if term.is_Add:
        parts: Switched = defaultdict(lambda: sp.S.Zero)
        for part in term.args:
            for switch, factor in _switched(part).items():
                parts[switch] += factor
        return parts
    if term.is_Mul:
        return reduce(_switched_product, map(_switched, term.args))
    if term.is_Pow and term.exp.is_Integer and term.exp > 0:
        require_within("degree", term.exp, f"the power of {term.base}")
        return reduce(_switched_product, [_switched(term.base)] * int(term.exp))
    is_switch = isinstance(term, sp.Heaviside) or (isinstance(term, sp.DiracDelta) and len(term.args) == 1)
    line = linear_parts(term.args[0], t) if is_switch else None
    if line is None or not line[0].is_number or not line[0]:
        raise _outside(term)
    slope, delay = line[0], -line[1] / line[0]
    is_early = delay.is_negative if delay.is_number else delay.could_extract_minus_sign()
    if is_early and not delay.is_number and not delay.is_Add:
        raise NoClosedFormError(f"it is not known whether {term} switches after t = 0; give {-delay} a value")
    is_early = is_early and delay.is_number
    if isinstance(term, sp.DiracDelta):
        return {} if is_early else {TimeSwitch(delay, True): 1 / abs(slope)}
    on = TimeSwitch() if is_early else TimeSwitch(delay)
    if slope > 0:
        return {on: sp.S.One}
    return {} if on == TimeSwitch() else {TimeSwitch(): sp.S.One, on: sp.S.NegativeOne}


def _switched_product(first: Switched, second: Switched) -> Switched:
    product: Switched = defaultdict(lambda: sp.S.Zero)
    for a, x in first.items():
        for b, y in second.items():
            if a.is_impulse and b.is_impulse:
                raise InputError("a product of two impulses has no meaning in continuous time")
            gap = a.delay - b.delay
            if not gap.is_number and 0 not in (a.delay, b.delay):
                raise NoClosedFormError(f"it is not known which of {a.delay} and {b.delay} comes first")
            is_a_later = b.delay == 0 or (a.delay != 0 and gap > 0)
            early, late = (b, a) if (a.is_impulse if gap == 0 else is_a_later) else (a, b)
            if not early.is_impulse:
                product[late] += x * y
    return product


def _waves(term: sp.Expr) -> Waves:
    if not term.has(t):
        return {Wave(): term}
    if term == t:
        return {Wave(1): sp.S.One}
    if term.is_Add:
        return _gathered([pair for part in term.args for pair in _waves(part).items()])
    if term.is_Mul:
        return reduce(_wave_product, map(_waves, term.args))
    if isinstance(term, sp.cosh | sp.sinh):
        return _waves(term.rewrite(sp.exp, deep=False))
    if isinstance(term, sp.cos | sp.sin) and (line := linear_parts(term.args[0], t)):
        frequency, phase = line
        cosine, sine = Wave(frequency=frequency), Wave(frequency=frequency, is_sine=True)
        slope = sp.cos(phase) if isinstance(term, sp.sin) else -sp.sin(phase)
        return _gathered([(cosine, term.func(phase)), (sine, slope)])
    base, exponent = term.as_base_exp()
    if base.has(t) and exponent.is_Integer and exponent > 1:
        require_within("degree", exponent, f"the power of {base}")
        return reduce(_wave_product, [_waves(base)] * int(exponent))
    if base.has(t) or base.is_nonpositive or (line := linear_parts(exponent, t)) is None:
        raise _outside(term)
    return _gathered([(Wave(rate=line[0] * sp.log(base)), base ** line[1])])


def _wave_product(first: Waves, second: Waves) -> Waves:
    terms = []
    for a, x in first.items():
        for b, y in second.items():
            wave = Wave(a.degree + b.degree, a.rate + b.rate, is_sine=a.is_sine != b.is_sine)
            if 0 in (a.frequency, b.frequency):
                terms.append((wave._replace(frequency=a.frequency + b.frequency), x * y))
                continue
            of_sum = -1 if a.is_sine and b.is_sine else 1
            of_difference = -1 if b.is_sine and not a.is_sine else 1
            terms.append((wave._replace(frequency=a.frequency + b.frequency), of_sum * x * y / 2))
            terms.append((wave._replace(frequency=a.frequency - b.frequency), of_difference * x * y / 2))
    product = _gathered(terms)
    require_within("order", len(product), "the signal's order")
    return product


def _gathered(terms: list[tuple[Wave, sp.Expr]]) -> Waves:
    waves: Waves = defaultdict(lambda: sp.S.Zero)
    for wave, coefficient in terms:
        is_reversed = wave.frequency.could_extract_minus_sign()
        if not wave.is_sine or wave.frequency != 0:
            key = wave._replace(frequency=-wave.frequency) if is_reversed else wave
            waves[key] += -coefficient if is_reversed and wave.is_sine else coefficient
    return {wave: coefficient for wave, coefficient in waves.items() if coefficient != 0}
