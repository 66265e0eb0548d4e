"""Writes a spectrum by its bands, and a sequence by its sinc terms."""

from itertools import groupby
from typing import NamedTuple

import sympy as sp

from dtsym.algebra.product import Product, common_factor
from dtsym.notation.choices import Notation
from dtsym.notation.coefficients import Term, added, written
from dtsym.notation.nodes import (
    Cases,
    Math,
    Relation,
    Sample,
    Words,
    call,
    equals,
    over,
    plus,
    power,
    relation,
    times,
)
from dtsym.notation.values import value_of
from dtsym.result.formula import all_zero
from dtsym.topics.fourier.ideal.bands import Band, Trial, size_at
from dtsym.topics.fourier.ideal.working import SincGroup, SincTerm
from dtsym.topics.fourier.spectra import turn


def by_bands(bands: list[Band], omega: sp.Symbol, trial: Trial, centre: sp.Expr) -> Math:
    """In |ω| if the spectrum is even but for the delay to `centre`."""
    delay = turn(-omega * centre)
    plain = [
        band._replace(value=sp.powsimp(sp.expand(band.value * sp.exp(sp.I * omega * centre))))
        for band in bands
    ]
    pairs = zip(plain, reversed(plain), strict=True)
    is_even = all(a.low == -b.high and all_zero([a.value - b.value.subs(omega, -omega)]) for a, b in pairs)

    def written_in(value: sp.Expr, variable: sp.Expr) -> Math:
        if not value.is_polynomial(omega):
            return times(value, delay)
        rising = sorted(sp.Add.make_args(value), key=lambda term: (sp.degree(term, omega), term.sort_key()))
        return times(plus(*(_monomial(term, omega, variable) for term in rising)), delay)

    if len(plain) == 1:
        return written_in(plain[0].value, omega)
    if not is_even:
        kept = [(written_in(v, omega), Relation((a, omega, b), ("<", "≤"))) for a, b, v in plain if v != 0]
        return Cases((*kept, *[(0, Words("otherwise"))] * (len(kept) < len(plain))))
    size = sp.Abs(omega, evaluate=False)
    first, *later = (band for band in plain if size_at(band.high, trial) > 0)
    if not later:
        return written_in(first.value, size)
    return Cases(
        (
            (written_in(first.value, size if first.low == 0 else omega), relation(size, "≤", first.high)),
            *((written_in(v, size), Relation((a, size, b), ("<", "≤"))) for a, b, v in later),
        )
    )


def _monomial(term: sp.Expr, omega: sp.Symbol, variable: sp.Expr) -> Math:
    weight, exponent = term.as_coeff_exponent(omega)
    if variable == omega or not exponent % 2:
        return term
    sign = -1 if weight.could_extract_minus_sign() else 1
    above, below = (sign * weight).as_numer_denom()
    return times(sign, over(times(above, power(variable, exponent)), below))


class WrittenGroup(NamedTuple):
    """`value` is right at every index. `limit` is that of the sinc terms, if the formula relies on it."""

    formula: Math
    value: sp.Expr
    limit: sp.Expr | None


def written_group(group: SincGroup, n: sp.Symbol, notation: Notation) -> WrittenGroup:
    """About a whole centre, sin(πm)/(πm) is an impulse, and cos(πm) is (-1)^m."""
    time, is_whole = n - group.centre, group.centre.is_Integer
    at_pi = [term for term in group.terms if is_whole and term.frequency == sp.pi]
    kept = [term for term in group.terms if term not in at_pi or term.wave is sp.cos]
    sincs = plus(
        *(_quotient(list(terms), time, is_whole, notation) for _, terms in groupby(kept, lambda t: t.order))
    )
    if group.centre.is_number and not is_whole:
        return WrittenGroup(sincs, value_of(sincs), None)
    value = sp.Piecewise((group.peak, sp.Eq(n, group.centre)), (value_of(sincs), True))
    if kept and any(term.order > 1 or term.wave is sp.cos for term in at_pi):
        return WrittenGroup(
            Cases(((group.peak, equals(n, group.centre)), (sincs, Words("otherwise")))), value, None
        )
    height = sp.expand(at_pi[0].weight * sp.pi) if at_pi else sp.S.Zero
    impulse = written(Term(Product.of(height), 1, Sample("delta", time)), notation) if at_pi else 0
    return WrittenGroup(plus(impulse, sincs), value, sp.together(group.peak - height) if kept else None)


def _quotient(terms: list[SincTerm], time: sp.Expr, is_whole: bool, notation: Notation) -> Math:
    def wave(term: SincTerm) -> Math:
        if term.frequency == 0:
            return 1
        if is_whole and term.frequency == sp.pi:
            return power(-1, time)
        return call(term.wave.__name__, term.frequency * time)

    weights = [Product.of(term.weight) for term in terms]
    common = common_factor(weights)
    common = -common if all((weight / common).number < 0 for weight in weights) else common
    above, below = common.expr.as_numer_denom()
    waves = added((Term(w / common, 1, wave(term)) for w, term in zip(weights, terms, strict=True)), notation)
    sign = -1 if above.could_extract_minus_sign() else 1
    return times(sign, over(times(above * sign, waves), times(below, power(time, terms[0].order))))
