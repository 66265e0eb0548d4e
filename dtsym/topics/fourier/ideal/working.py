"""From bands to their sequence by integration, and back by reading each wave as the edge of a band."""

from math import factorial
from typing import NamedTuple

import sympy as sp

from dtsym.algebra.windows import linear_parts, without_cases
from dtsym.errors import InputError, NoClosedFormError, UnsupportedError
from dtsym.limits import require_within
from dtsym.result.formula import all_zero
from dtsym.topics.fourier.ideal.bands import (
    Band,
    Trial,
    bands_of,
    cut,
    edges_of,
    is_in_period,
    order_of,
    size_at,
    trials,
)
from dtsym.topics.fourier.ideal.wave_terms import WaveTerms, summed, tidied, wave_terms
from dtsym.topics.transforms.problem import shown
from dtsym.topics.transforms.support import term_or_limit


class SincTerm(NamedTuple):
    """weight · wave(frequency·m)/m^order, where m is the time since the centre."""

    order: int
    frequency: sp.Expr
    wave: type[sp.cos] | type[sp.sin]
    weight: sp.Expr


class SincGroup(NamedTuple):
    """The sum of `terms`, which is `peak` at the `centre` itself."""

    centre: sp.Expr
    terms: list[SincTerm]
    peak: sp.Expr


def integrated(bands: list[Band], omega: sp.Symbol, trial: Trial) -> list[SincGroup]:
    """The inverse transform. Each power of ω is integrated by parts, and opposite edges pair off."""
    weights: dict[sp.Expr, dict[tuple[int, sp.Expr, type], sp.Expr]] = {}
    peaks: dict[sp.Expr, sp.Expr] = {}
    for low, high, value in bands:
        for (rate, shape), weight in wave_terms(value, omega).items():
            if not shape.is_polynomial(omega):
                raise UnsupportedError(
                    f"on a band the spectrum may be a polynomial times a delay, not {shown(value)}"
                )
            own, scaled = weights.setdefault(-rate, {}), weight * shape / (2 * sp.pi)
            degree = int(sp.degree(shape, omega))
            for edge, sign in ((high, 1), (low, -1)):
                peaks[-rate] = peaks.get(-rate, 0) + sign * (scaled * omega).subs(omega, edge) / (degree + 1)
                side = sp.sign(size_at(edge, trial))
                for q in range(degree + 1):
                    share = sign * -(sp.I ** (q + 1)) * scaled.diff(omega, q).subs(omega, edge)
                    for wave, factor in ((sp.cos, 1), (sp.sin, sp.I * side)):
                        key = q + 1, sp.expand(edge * side), wave
                        own[key] = own.get(key, 0) + share * factor
    groups = []
    for centre, own in weights.items():
        terms = [SincTerm(*key, tidied(weight)) for key, weight in own.items() if not all_zero([weight])]
        terms.sort(key=lambda term: (term.order, -size_at(term.frequency, trial), term.wave is sp.sin))
        groups.append(SincGroup(centre, terms, tidied(peaks[centre])))
    return sorted(groups, key=lambda group: (not group.centre.is_number, group.centre.sort_key()))


class BandWorking:
    """A spectrum that is given by bands. Of the orders that its edges could have, it takes the richest."""

    def __init__(self, spectrum: sp.Expr, omega: sp.Symbol, settled: Trial | None = None) -> None:
        edges = edges_of(spectrum, omega)
        orders = [settled] if settled else list(trials(edges))
        tried = [each for each in orders if is_in_period(edges, each)] or orders[:1]
        found = ((bands_of(spectrum, omega, each), each) for each in tried)
        self.bands, self.trial = max(found, key=lambda pair: len(pair[0]))
        self.conditions = order_of(edges, self.trial)
        self.groups = integrated(self.bands, omega, self.trial)


class SincWorking:
    """A sequence of waves over powers of n - d is the samples of a band-limited signal.

    That signal has, for each term c·exp(iθm)/m^p, the spectrum -2πi·c·(-i(ω - θ))^(p-1)/(p - 1)! above θ.
    Sampling adds up its copies.
    """

    def __init__(self, formula: sp.Expr, n: sp.Symbol, omega: sp.Symbol) -> None:
        formula, self._omega = without_cases(formula, n, 0), omega
        smooth, points = smooth_part(formula, n)
        self.centred = {d: _without_poles(terms, d) for d, terms in _by_centre(smooth, n).items()}
        self.impulses: dict[sp.Expr, sp.Expr] = {}
        for at in {*points, *(d for d in self.centred if d.is_Integer)}:
            if (term := term_or_limit(formula, n, at)).has(sp.nan, sp.zoo):
                raise InputError(f"the sequence has no value at {n} = {shown(at)}; give that as a case")
            if not all_zero([excess := term - self._signal_at(at)]):
                self.impulses[at] = tidied(excess)
        rates = {rate for terms in self.centred.values() for rate, _ in terms}
        letters = [
            rate.as_independent(*rate.free_symbols, as_Add=True)[1] for rate in rates if rate.free_symbols
        ]
        self.trial = min(trials(letters), key=lambda each: not is_in_period(letters, each))
        turns = {rate: int(sp.ceiling(size_at(rate / (2 * sp.pi), self.trial) - sp.S.Half)) for rate in rates}
        require_within("degree", max(map(abs, turns.values())), "the number of turns in a frequency")
        self._copies = range(min(turns.values()), max(turns.values()) + 1)
        edges = {sp.expand(rate - 2 * sp.pi * count) for rate, count in turns.items()}
        self.bands, self.conditions = cut(edges, self.trial, self._value_at), order_of(edges, self.trial)

    def _signal_at(self, at: sp.Expr) -> sp.Expr:
        others = ((at - d, terms) for d, terms in self.centred.items() if d != at)
        shares = (c * sp.exp(sp.I * r * m) / m**p for m, terms in others for (r, p), c in terms.items())
        return sp.Add(*shares, _coefficient(self.centred.get(at, {}), 0))

    def _value_at(self, middle: sp.Float) -> sp.Expr:
        omega, amplitudes = self._omega, dict(self.impulses)
        for d, terms in self.centred.items():
            for copy in self._copies:
                shift = 2 * sp.pi * copy
                below = ((r, p, c) for (r, p), c in terms.items() if size_at(r - shift, self.trial) < middle)
                shares = (
                    c * (-sp.I * (omega + shift - r)) ** (p - 1) / factorial(p - 1) for r, p, c in below
                )
                amplitudes[d] = amplitudes.get(d, 0) - 2 * sp.pi * sp.I * sp.exp(-sp.I * shift * d) * sp.Add(
                    *shares
                )
        kept = ((d, each) for d, each in amplitudes.items() if not all_zero([each]))
        return sp.Add(*(tidied(each) * sp.exp(-sp.I * omega * d) for d, each in kept))


def smooth_part(formula: sp.Expr, n: sp.Symbol) -> tuple[WaveTerms, set[sp.Expr]]:
    """The formula away from its impulses, and where those stand."""
    impulses = {
        each: linear_parts(each.args[0] - each.args[1], n) for each in formula.atoms(sp.KroneckerDelta)
    }
    lines = {each: line for each, line in impulses.items() if line and line[0] in (1, -1)}
    points = {sp.expand(-offset * slope) for slope, offset in lines.values()}
    smooth = wave_terms(formula.xreplace(dict.fromkeys(lines, sp.S.Zero)), n)
    return smooth, {at for at in points if at.is_Integer or not at.is_number}


def _by_centre(terms: WaveTerms, n: sp.Symbol) -> dict[sp.Expr, WaveTerms]:
    """For each d the weights of exp(iθ(n - d))/(n - d)^p, by θ and p."""
    found: dict[sp.Expr, list[tuple[tuple[sp.Expr, sp.Expr], sp.Expr]]] = {}
    for (rate, shape), weight in terms.items():
        for piece in sp.Add.make_args(sp.apart(shape, n) if shape.is_Mul else shape):
            for (_, fraction), scale in wave_terms(piece, n).items():
                line, exponent = fraction.as_base_exp()
                if not exponent.is_negative:
                    raise NoClosedFormError(
                        "beside a sinc there may be impulses; transform any other term by itself"
                    )
                d = n - line
                found.setdefault(d, []).append(((rate, -exponent), weight * scale * sp.exp(sp.I * rate * d)))
    if not found:
        raise NoClosedFormError("the sinc terms cancel; leave them out")
    return {d: summed(each) for d, each in found.items()}


def _coefficient(terms: WaveTerms, order: int) -> sp.Expr:
    """That of m^-order in the series about the centre."""
    return sp.Add(
        *(c * (sp.I * r) ** (p - order) / factorial(p - order) for (r, p), c in terms.items() if p >= order)
    )


def _without_poles(terms: WaveTerms, centre: sp.Expr) -> WaveTerms:
    """sin(πm) is zero at every other index, so multiples of it can cancel a pole, as that of cos(πm)/m."""
    for order in range(max((p for _, p in terms), default=0), 0, -1):
        if not all_zero([residue := _coefficient(terms, order)]):
            if not centre.is_Integer:
                raise NoClosedFormError(
                    f"a sinc must stay finite at its centre, and this has a pole at {shown(centre)}"
                )
            added = (
                ((sign * sp.pi, sp.S(order + 1)), sign * sp.I * residue / (2 * sp.pi)) for sign in (1, -1)
            )
            terms = summed([*terms.items(), *added])
    return terms
