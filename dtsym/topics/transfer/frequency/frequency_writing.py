"""The formulas that a frequency response and its steps share."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.product import Product, common_factor
from dtsym.notation.coefficients import Term, added, written
from dtsym.notation.nodes import Alias, Cases, Math, call, over, plus, power, relation, times
from dtsym.notation.quotients import is_in_delays, under_one_bar
from dtsym.notation.writer import Writer
from dtsym.topics.stability.region import possible_signs
from dtsym.topics.transfer.frequency.linear_phase import LinearPhase
from dtsym.topics.transfer.frequency.working import (
    FrequencyWorking,
    Waves,
    angles_in,
    conjugate,
    wave_coefficients,
)
from dtsym.topics.transfer.problem import TransferProblem

_MOST_EQUAL_TAPS_LISTED = 5
_HIGHEST_SIGNED = 7


def polar_labels(label: Math) -> tuple[Math, Math]:
    return call("abs", label), call("arg", label)


def exponentials(writer: Writer, omega: sp.Expr, terms: Iterable[tuple[Product, sp.Rational]]) -> Math:
    """A sum of heights times exp(imω), for pairs of a height and m."""
    turns = (Term(height, 1, power(sp.E, m * sp.I * omega)) for height, m in terms)
    return added(turns, writer.notation, positive_first=False)


def on_unit_circle(working: FrequencyWorking, writer: Writer) -> Math:
    system = working.system
    if (
        not working.is_real
        and angles_in(working.field)
        and isinstance(given := system.problem, TransferProblem)
        and not system.matrix.hidden.degree
        and (typed := given.typed())
    ):
        from dtsym.topics.fourier.spectra import on_circle

        return on_circle(typed, working.omega)  # It keeps a polar form.
    owner = writer.in_terms_of(writer.index, working.field)
    return at_angle(owner, working.top, working.bottom, system.variable, working.omega)


def at_angle(writer: Writer, top: Polynomial, bottom: Polynomial, z: sp.Symbol, omega: sp.Expr) -> Math:
    """top/bottom with exp(iω) in place of z."""
    product, delay = writer.field.product, bottom.degree if is_in_delays(writer, z) else 0

    def side(polynomial: Polynomial) -> Math:
        shifts = range(polynomial.degree, -1, -1)
        return exponentials(writer, omega, ((product(polynomial[n]), n - delay) for n in shifts))

    return over(side(top), side(bottom))


def amplitude_series(fir: LinearPhase, writer: Writer, omega: sp.Expr, sign: int = 1) -> Math:
    wave = "cos" if fir.is_even else "sin"
    terms = (
        Term(fir.field.product(height * sign), 1, call(wave, m * omega) if m else 1)
        for height, m in fir.waves
    )
    return added(terms, writer.notation, positive_first=False)


def amplitude(fir: LinearPhase, writer: Writer, omega: sp.Expr) -> Math:
    """A long moving sum is a quotient of sines."""
    if not fir.is_moving_sum or len(fir.taps) <= _MOST_EQUAL_TAPS_LISTED:
        return amplitude_series(fir, writer, omega)
    above, below = (call("sin", n * omega / 2) for n in (len(fir.taps), 1))
    return under_one_bar(writer, Term(fir.field.product(fir.taps[0]), 1, above), below)


def pure_delay(fir: LinearPhase, omega: sp.Expr) -> Math:
    return power(sp.E, -fir.centre * sp.I * omega)


def amplitude_and_delay(fir: LinearPhase, writer: Writer, omega: sp.Expr) -> Math:
    if fir.is_even or len(fir.waves) > 1:
        return times(1 if fir.is_even else sp.I, amplitude(fir, writer, omega), pure_delay(fir, omega))
    ((height, m),) = fir.waves
    rest = times(sp.I, call("sin", m * omega), pure_delay(fir, omega))
    return written(Term(fir.field.product(height), 1, rest), writer.notation)


def linear_polar_curves(fir: LinearPhase, writer: Writer, omega: sp.Expr) -> tuple[Math, Math]:
    """The magnitude, and the phase as straight lines."""
    offsets = (0, sp.pi) if fir.is_even else (sp.pi / 2, -sp.pi / 2)
    ahead, behind = (plus(offset, -fir.centre * omega) for offset in offsets)
    if fir.sign:
        return amplitude_series(fir, writer, omega, fir.sign), ahead if fir.sign > 0 else behind
    size = amplitude(fir, writer, omega)
    return call("abs", size), Cases(((ahead, relation(size, "≥", 0)), (behind, relation(size, "<", 0))))


def series_terms(writer: Writer, omega: sp.Expr, waves: Waves) -> Iterator[Term]:
    """A cosine and a sine make one wave if its phase is an angle of the problem, as in cos(ω - π/4)."""
    angles = angles_in(writer.field)
    for m, (a, b) in enumerate(zip(waves[::2], waves[1::2], strict=True)):
        phases = (sign * n * angle for n in (m, 1) for angle in angles for sign in (1, -1)) if a and b else ()
        joined = next(filter(None, (_one_wave(a.expr, b.expr, m * omega, each) for each in phases)), None)
        apart = Term(a, 1, call("cos", m * omega) if m else 1), Term(b, 1, call("sin", m * omega))
        yield from [joined] if joined else (term for term in apart if term.factor)


def _one_wave(a: sp.Expr, b: sp.Expr, angle: sp.Expr, phase: sp.Expr) -> Term | None:
    cosine, sine = sp.cos(phase), sp.sin(phase)
    field = Field(a, b, cosine, sine)
    along, across = field(a * cosine + b * sine), field(b * cosine - a * sine)
    moved = plus(angle, -phase)
    term = Term(field.product(along or across), 1, call("cos" if along else "sin", moved))
    return None if along and across else term


def wave_series(writer: Writer, omega: sp.Expr, waves: Waves, positive_first: bool = False) -> Math:
    return added(series_terms(writer, omega, waves), writer.notation, positive_first=positive_first)


def squared_modulus(writer: Writer, omega: sp.Expr, polynomial: Polynomial) -> Math:
    return wave_series(writer, omega, wave_coefficients(writer.field, polynomial, polynomial)[0])


def _modulus(writer: Writer, omega: sp.Expr, polynomial: Polynomial) -> Math:
    field, lead = writer.field, polynomial.leading
    if sum(map(bool, polynomial.coefficients)) > 1:
        return call("sqrt", squared_modulus(writer, omega, polynomial))
    return (
        abs(field.expr(lead)) if field.is_real(lead) else sp.sqrt(field.expr(lead * conjugate(field, lead)))
    )


def polar_curves(working: FrequencyWorking, writer: Writer) -> tuple[Math, Math]:
    """The magnitude and the phase, for a symbolic frequency."""
    if not working.top:
        return 0, 0
    omega = working.omega
    parts = wave_coefficients(writer.field, working.top, working.bottom)
    common = common_factor([*parts[0], *parts[1]])
    scale = Product(sp.S.One if writer.notation.decimals else common.number)
    real, imaginary = (wave_series(writer, omega, [c / scale for c in part]) for part in parts)
    magnitude = over(_modulus(writer, omega, working.top), _modulus(writer, omega, working.bottom))
    above, below = (wave_coefficients(writer.field, side, side)[0] for side in (working.top, working.bottom))
    ratio = (above[0] / below[0]).expr
    pairs = zip_longest((c.expr for c in above), (c.expr for c in below), fillvalue=0)
    if ratio.is_Rational and all(sp.expand(a - ratio * b) == 0 for a, b in pairs):  # an all-pass filter
        magnitude = sp.sqrt(ratio)
    return magnitude, call("atan2", imaginary, real)


def arctangent(working: FrequencyWorking, writer: Writer) -> Math | None:
    """The phase as a plain arctangent, where the real part is positive at every frequency."""
    cosines, sines = wave_coefficients(writer.field, working.top, working.bottom)
    heights = [each.expr for each in cosines[::2]]
    if (
        not (working.is_real and any(sines))
        or len(heights) > _HIGHEST_SIGNED
        or not all(each.is_Rational for each in heights)
    ):
        return None
    cosine = sp.cos(sp.Symbol("omega"))
    if possible_signs(sp.Add(*(c * sp.chebyshevt(m, cosine) for m, c in enumerate(heights)))) != {1}:
        return None
    scale = Product(common_factor([*cosines, *sines]).number)
    if writer.notation.decimals:
        is_short = all(10**6 % (each / cosines[0]).number.q == 0 for each in (*cosines, *sines))
        scale = cosines[0] if is_short else Product()
    sign = -1 if next(each for each in sines if each).number < 0 else 1
    above = wave_series(writer, working.omega, [c / scale * Product(sp.S(sign)) for c in sines])
    below = wave_series(writer, working.omega, [c / scale for c in cosines])
    quotient = over(above, below)
    return times(sign, Alias(call("atan", quotient), sp.atan(writer.value(quotient))))


def complex_number(writer: Writer, real: Element, imaginary: Element) -> Math:
    product = writer.field.product
    return added(
        [Term(product(real)), Term(product(imaginary), 1, sp.I)], writer.notation, positive_first=False
    )
