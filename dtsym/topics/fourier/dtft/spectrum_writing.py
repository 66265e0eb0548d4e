"""Writes a spectrum: in cosines if the sequence is symmetric, and otherwise in powers of exp(-iω)."""

from contextlib import suppress
from dataclasses import replace

import sympy as sp

from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.product import Product, common_factor
from dtsym.algebra.rational import Rational, total
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.errors import UnsupportedError
from dtsym.notation.coefficients import Term, added, collected, written
from dtsym.notation.nodes import Math, call, over, plus, power, times
from dtsym.notation.quotients import under_one_bar
from dtsym.notation.writer import Writer
from dtsym.result.formula import all_zero
from dtsym.topics.fourier.dtft.working import Pulse
from dtsym.topics.fourier.spectra import on_circle, turn
from dtsym.topics.transforms.both_sides import left_tail, mirrored
from dtsym.topics.transforms.expansions import algebraic_terms
from dtsym.topics.transforms.problem import Z
from dtsym.topics.transforms.support import as_impulses
from dtsym.topics.transforms.symbolic_delays import delayed_sum, in_delays
from dtsym.topics.transforms.transform_writing import written_powers, written_sum, written_term
from dtsym.topics.transforms.unit_circle import Places

_LONGEST_LISTED = 12
_FINEST_PHASE = 24


def listed(sequence: Sequence) -> Sequence:
    return as_impulses(sequence, _LONGEST_LISTED)


def exponential_form(writer: Writer, sequence: Sequence, omega: sp.Expr) -> Math:
    """Without the impulses."""
    if not sequence.modes:
        return on_circle(written_powers(writer, sequence.impulses, Z), omega)
    tails = left_tail(sequence).modes
    if tails and sequence.breaks and all(Places(writer).of(m.roots, "outside") == "outside" for m in tails):
        # A left side is a right side reversed, and so is written in exp(iω).
        ends = (
            min(
                (m.origin for m in sequence.modes if m.roots is tail.roots and m is not tail),
                default=sequence.breaks[0],
            )
            for tail in tails
        )
        side = Sequence(sequence.field, tails) - Sequence(sequence.field, map(Mode.with_onset, tails, ends))
        left, right = mirrored(side), sequence - side
        left = left.switched_on(min(left.breaks))
        return plus(exponential_form(writer, right, omega), exponential_form(writer, left, -omega))
    terms = algebraic_terms(sequence)
    is_begun_at_once = 1 < len(terms) == len(sequence.modes) and len(sequence.breaks) == 1
    whole = total(sequence.field, terms).reduced() if is_begun_at_once else None
    if (
        whole and whole.poles.degree > 2 and sum(map(bool, whole.poles.polynomial.coefficients)) == 2
    ):  # a comb
        top = Rational(whole.top, Poles(sequence.field, {}), whole.delay + whole.poles.degree)
        bottom = Rational(whole.poles.polynomial, top.poles, whole.poles.degree)
        return on_circle(over(*(written_term(writer, side, Z) for side in (top, bottom))), omega)
    return on_circle(written_sum(in_delays(writer), terms, Z), omega) if terms else 0


def impulse_form(writer: Writer, areas: dict[sp.Expr, sp.Expr], omega: sp.Expr) -> Math:
    order = sorted(areas, key=lambda at: (abs(at) if at.is_number else 4, at.could_extract_minus_sign()))
    terms = (_impulse(areas[at], sp.DiracDelta(omega - at, evaluate=False)) for at in order)
    return added(terms, writer.notation, positive_first=False)


def _impulse(area: sp.Expr, impulse: sp.Expr) -> Term:
    """An area with a plain phase, as of cos(ωn + π/4), shows that phase."""
    if area.has(sp.cos) and area.has(sp.I):
        size, phase = sp.expand(area.rewrite(sp.exp)).as_independent(sp.exp, as_Add=False)
        if isinstance(phase, sp.exp):
            return Term(Product.of(size), 1, times(power(sp.E, phase.exp), impulse))
    if area.is_number and area.has(sp.I) and all(parts := area.as_real_imag()):
        turns = float(sp.atan2(*(part.evalf(30) for part in parts[::-1])) / sp.pi)
        angle = sp.Rational(turns).limit_denominator(_FINEST_PHASE)
        size = sp.pi * sp.sqrt(sp.expand((parts[0] ** 2 + parts[1] ** 2) / sp.pi**2))
        with suppress(UnsupportedError):
            if abs(angle - turns) < 1e-12 and all_zero(
                [(size * sp.exp(sp.I * sp.pi * angle) - area) / sp.pi]
            ):
                return Term(Product.of(size), 1, times(turn(sp.pi * angle), impulse))
    return Term(Product.of(area), 1, impulse)


def _half_angle(length: sp.Expr, omega: sp.Expr) -> Math:
    if not length.is_Add:
        return length * omega / 2
    number, letters = length.as_coeff_Add()
    return over(times(plus(letters, number), omega), 2)


def pulse_form(writer: Writer, pulse: Pulse, omega: sp.Expr) -> Math:
    top = Term(Product.of(pulse.height), 1, call("sin", _half_angle(pulse.length, omega)))
    centre = sp.factor(pulse.first + (pulse.length - 1) / 2)
    return times(under_one_bar(writer, top, call("sin", omega / 2)), turn(sp.Mul(-1, omega, centre)))


def symmetric_form(writer: Writer, sequence: Sequence, omega: sp.Expr) -> Math | None:
    """A real amplitude times a delay, for a sequence that is even or odd about some centre."""
    field, terms = sequence.field, algebraic_terms(sequence)
    delays = [term.delay for term in terms]
    if (
        not terms
        or max(delays) - min(delays) > 4 * _LONGEST_LISTED
        or (sequence.has_start and sequence.modes)
    ):
        return None
    whole: Rational = total(field, terms).reduced()
    top, bottom = whole.top, whole.poles.polynomial
    above, below = _waves(writer, top, omega), _waves(writer, bottom, omega)
    if not top or above is None or below is None or below[0] or not (top.degree or bottom.degree):
        return None
    shift = turn((sp.Rational(top.degree - bottom.degree, 2) - whole.delay) * omega)
    unit = sp.I if above[0] else 1
    scale = common_factor([term.factor for term in below[1]])
    lead = (below[1][0].factor / scale).expr
    scale = -scale if lead.subs(dict.fromkeys(lead.free_symbols, sp.S.Half)).is_negative else scale
    upper, lower = ([term.divided(scale) for term in side[1]] for side in (above, below))
    if bottom.degree:
        term = collected(upper, writer.notation, bracketed=True)
        term = replace(term, polynomial=times(unit, term.polynomial))
        return times(under_one_bar(writer, term, added(lower, writer.notation, positive_first=False)), shift)
    if len(upper) == 1:
        return written(replace(upper[0], basis=times(unit, upper[0].basis, shift)), writer.notation)
    return times(unit, added(upper, writer.notation, positive_first=False), shift)


def _waves(writer: Writer, polynomial: Polynomial, omega: sp.Expr) -> tuple[bool, list[Term]] | None:
    """Whether the coefficients are odd about their middle, and the waves that their pairs make."""
    given = list(polynomial.coefficients)
    is_odd = given != given[::-1]
    if is_odd and given != [-c for c in given[::-1]]:
        return None
    reaches = [(c, sp.Rational(polynomial.degree, 2) - at) for at, c in enumerate(given)][::-1]
    return is_odd, [
        Term(
            writer.field.product(c * 2 if m else c),
            1,
            call("sin" if is_odd else "cos", m * omega) if m else 1,
        )
        for c, m in reaches
        if c and m >= 0
    ]


def delayed_form(writer: Writer, parts: dict[sp.Expr, Sequence], omega: sp.Expr) -> Math:
    if list(parts) == [0]:
        return exponential_form(writer, listed(parts[sp.S.Zero]), omega)
    return delayed_sum(
        (exponential_form(writer, listed(part), omega), turn(-d * omega)) for d, part in parts.items()
    )


def in_sines(spectrum: sp.Expr, omega: sp.Symbol) -> Math | None:
    """A delay times a quotient of sines, if every factor is a pair of waves, as for a triangle."""
    rates = {each: sp.expand(each.exp / (sp.I * omega)) for each in spectrum.atoms(sp.exp) if each.has(omega)}
    counts = {each: rate.as_coefficients_dict() for each, rate in rates.items()}
    if any(
        not n.is_Integer or abs(n) > _LONGEST_LISTED or unit.has(omega)
        for each in counts.values()
        for unit, n in each.items()
    ):
        return None
    letters = {unit: sp.Dummy() for each in counts.values() for unit in each}
    plain = spectrum.xreplace(
        {e: sp.Mul(*(letters[u] ** n for u, n in each.items())) for e, each in counts.items()}
    )
    height, rest = sp.factor(plain).as_independent(*letters.values(), as_Add=False)
    phase, waves = sp.S.Zero, sp.S.One
    for factor, count in rest.as_powers_dict().items():
        terms = [term.as_independent(*letters.values(), as_Add=False) for term in sp.Add.make_args(factor)]
        turns = [sum(unit * sp.degree(term, each) for unit, each in letters.items()) for _, term in terms]
        if len(terms) > 2 or terms[0][0] ** 2 != terms[-1][0] ** 2:
            return None
        phase += count * (turns[0] + turns[-1]) / 2
        if len(terms) == 2:
            half = sp.factor((turns[0] - turns[1]) / 2) * omega
            waves *= (
                2 * terms[0][0] * (sp.cos(half) if terms[0][0] == terms[1][0] else sp.I * sp.sin(half))
            ) ** count
    above, below = sp.fraction(height * waves)
    return times(over(above, below), turn(sp.Mul(omega, sp.factor(phase)))) if below.has(omega) else None
