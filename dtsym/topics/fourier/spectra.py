"""Between a function of the frequency and a function of z, with its impulses set apart."""

from dataclasses import fields
from math import pi
from typing import Any

import sympy as sp

from dtsym.algebra.windows import linear_parts
from dtsym.errors import InputError, UnsupportedError
from dtsym.limits import require_within
from dtsym.notation.nodes import Math, Node, Power, Relation, call, power
from dtsym.notation.significant_digits import to_digits
from dtsym.notation.values import value_of
from dtsym.render import FrequencyPlot
from dtsym.result.formula import all_zero
from dtsym.topics.transforms.problem import Z, capital, shown

FREQUENCIES = sp.symbols("omega Omega w theta")
_PLOTTED_POINTS = 400  # even, so that ω = 0 is not among them


def free_frequency(parameters: set[sp.Symbol]) -> sp.Symbol:
    return next((letter for letter in FREQUENCIES if letter not in parameters), sp.Symbol("nu"))


def turn(angle: sp.Expr) -> Math:
    """exp(i·angle)."""
    return power(sp.E, sp.I * angle) if angle != 0 else 1


def spectrum_label(name: str, omega: sp.Expr) -> Math:
    return call(capital(name), Power(sp.E, sp.I * omega))


def one_period_of(omega: sp.Symbol) -> Math:
    """It is never rounded."""
    return to_digits(Relation((-sp.pi, omega, sp.pi), ("<", "≤")), None)


def on_circle(formula: Any, omega: sp.Expr) -> Any:
    """A formula in z, in the same layout with exp(iω) for z."""
    if isinstance(formula, Power) and formula.base == Z:
        return turn(value_of(formula.exponent) * omega)
    if isinstance(formula, Node):
        parts = {each.name: getattr(formula, each.name) for each in fields(formula)}  # type: ignore[arg-type]
        return type(formula)(**{name: on_circle(part, omega) for name, part in parts.items()})
    if isinstance(formula, tuple):
        return tuple(on_circle(part, omega) for part in formula)
    return formula.xreplace({Z: sp.exp(sp.I * omega)}) if isinstance(formula, sp.Basic) else formula


def spectrum_plot(spectrum: sp.Expr, omega: sp.Symbol, name: str) -> FrequencyPlot:
    frequencies = tuple(pi * (2 * n + 1 - _PLOTTED_POINTS) / _PLOTTED_POINTS for n in range(_PLOTTED_POINTS))
    values = (complex(spectrum.xreplace({omega: sp.Float(w)})) for w in frequencies)
    return FrequencyPlot(frequencies, tuple(values), capital(name))


def principal(angle: sp.Expr) -> sp.Expr:
    """The same frequency in (-π, π], if it is a number."""
    return angle - 2 * sp.pi * sp.ceiling(angle / (2 * sp.pi) - sp.S.Half) if angle.is_number else angle


def without_repeats(spectrum: sp.Expr, omega: sp.Symbol) -> sp.Expr:
    """One period of each train such as Σ δ(ω - 2πk) over every k."""
    for train in spectrum.atoms(sp.Sum):
        (k, *limits), impulses = train.limits[0], list(train.function.atoms(sp.DiracDelta))
        gaps = {abs(each.args[0].expand().coeff(k)) / each.args[0].expand().coeff(omega) for each in impulses}
        count = 2 * sp.pi / gaps.pop() if len(gaps) == 1 else sp.nan
        letters = {each: sp.Dummy() for each in impulses}
        weights = train.function.xreplace(letters)
        is_train = (
            len(train.limits) == 1
            and limits == [-sp.oo, sp.oo]
            and count.is_Integer
            and not weights.has(omega)
        )
        if is_train and all_zero(
            [weights.subs(k, k + count) - weights, weights.subs(dict.fromkeys(letters.values(), 0))]
        ):
            require_within("order", count, "the number of impulses in a period")
            period = (
                weights.subs(k, m).xreplace(
                    {
                        letter: sp.DiracDelta(each.args[0].subs(k, m), evaluate=False)
                        for each, letter in letters.items()
                    }
                )
                for m in range(count)
            )
            spectrum = spectrum.xreplace({train: sp.Add(*period)})
    return spectrum


def separated_impulses(spectrum: sp.Expr, omega: sp.Symbol) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """What is not an impulse, and the area of the impulse at each frequency, as it is written."""
    if (spectrum := without_repeats(spectrum, omega)).has(sp.Sum):
        raise UnsupportedError(
            "a sum in a spectrum must be of impulses that repeat every 2π, as in Σ δ(ω - 2πk)"
        )
    letters = {each: sp.Dummy() for each in sorted(spectrum.atoms(sp.DiracDelta), key=str)}
    plain, areas = spectrum.xreplace(letters), dict[sp.Expr, sp.Expr]()
    for each, letter in letters.items():
        slope, offset = linear_parts(each.args[0], omega) or (sp.S.Zero, sp.S.Zero)
        weight = plain.diff(letter)
        if len(each.args) > 1 or not slope.is_positive or offset.has(sp.I) or weight.has(*letters.values()):
            raise UnsupportedError(
                f"an impulse must be a plain factor of its term, as in δ({shown(omega)} - π/3)"
            )
        at = -offset / slope
        areas[at] = areas.get(at, 0) + weight.xreplace({omega: at}) / slope
        if areas[at].has(sp.nan, sp.zoo):
            raise InputError(f"the factor of {shown(each)} has no value at {shown(at)}")
    return plain.xreplace(dict.fromkeys(letters.values(), sp.S.Zero)), areas


def waves_of(areas: dict[sp.Expr, sp.Expr], n: sp.Symbol) -> sp.Expr:
    """The sequence whose spectrum is these impulses. Opposite frequencies make a cosine and a sine."""
    terms = []
    for at, area in areas.items():
        is_paired = principal(-at) in map(principal, areas) or principal(at) == sp.pi
        wave = (
            sp.cos(principal(at) * n) + sp.I * sp.sin(principal(at) * n)
            if is_paired
            else sp.exp(sp.I * at * n)
        )
        terms.append(sp.expand_mul(area / (2 * sp.pi) * wave))
    return sp.Add(*terms)


class NotPeriodicError(UnsupportedError):
    """The formula is no function of exp(iω), though it may still give one period of a spectrum."""


def in_z(spectrum: sp.Expr, omega: sp.Symbol) -> sp.Expr:
    """The function of z that is the spectrum on the unit circle. A delay that is a letter gives z^-N."""
    half = sp.Dummy()  # exp(iω/2), as in sin(5ω/2)/sin(ω/2)
    letters: dict[sp.Expr, sp.Dummy] = {}  # exp(iNω/2), for each N
    refusal = NotPeriodicError(
        f"the spectrum must be a ratio of polynomials in {shown(turn(omega))} with impulses perhaps, "
        f"or be made of bands, and {shown(spectrum)} is not"
    )

    def exponential(exponent: sp.Expr) -> sp.Expr:
        slope, offset = linear_parts(exponent, omega) or (sp.S.One, sp.S.Zero)
        factors = [sp.exp(offset)]
        for unit, halves in sp.expand(2 * slope / sp.I).as_coefficients_dict().items():
            if not halves.is_Integer or not (unit == 1 or unit.is_Symbol):
                raise refusal
            require_within("delay" if unit == 1 else "degree", abs(halves) // 2, "the delay")
            if unit == 1:
                factors.append(half**halves if halves % 2 else Z ** (halves / 2))
            else:
                factors.append(letters.setdefault(unit, sp.Dummy()) ** halves)
        return sp.Mul(*factors)

    waves = {}
    for wave in (each for each in spectrum.atoms(sp.exp, sp.cos, sp.sin) if each.has(omega)):
        if isinstance(wave, sp.exp):
            waves[wave] = exponential(wave.exp)
        else:
            ahead, behind = exponential(sp.I * wave.args[0]), exponential(-sp.I * wave.args[0])
            waves[wave] = (ahead + behind) / 2 if isinstance(wave, sp.cos) else (ahead - behind) / (2 * sp.I)
    function = spectrum.xreplace(waves)
    if function.has(omega) or not function.is_rational_function(Z, half, *letters.values()):
        raise refusal
    if not (function.has(half) or letters):
        return function
    for each in function.atoms(sp.Pow):
        require_within(
            "degree", abs(each.exp) // 2 if each.has(half, Z) else 0, "a multiple of the frequency"
        )
    top, bottom = sp.fraction(sp.cancel(function.xreplace({Z: half**2})))
    bottom, delay = (
        sp.factor_terms(bottom).as_independent(*letters.values(), as_Add=False)
        if letters
        else (bottom, sp.S.One)
    )
    top, bottom = (side.xreplace({half: sp.sqrt(Z)}) for side in (top, bottom))
    if not (top.is_polynomial(Z) and bottom.is_polynomial(Z)) or delay.has(sp.Add):
        raise refusal
    powers = {dummy: Z ** (letter / 2) for letter, dummy in letters.items()}
    return sp.Add(*((term / delay).xreplace(powers) for term in sp.Add.make_args(top))) / bottom
