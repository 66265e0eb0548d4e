"""Puts terms in the form that people use: (k+2)! for (k+1)(k+2)·k!, and one exponent for each base."""

from collections.abc import Callable, Iterator
from functools import partial

import sympy as sp

from dtsym.algebra.tower import parameters
from dtsym.symbolic.hypergeometric_terms import Term, is_rational, terms_of
from dtsym.symbolic.measures import measure
from dtsym.symbolic.simplification import reduced

LARGEST_FACTORIAL = 12  # (k + 50)!/50! stays a rising factorial, since SymPy would write 50! out.
_MOST_SPLIT = 40
_FURTHEST_ORIGIN = 8  # Beyond it, powers count from the origin: 1.05^(k - 2020).


def tidy(formula: sp.Expr, k: sp.Symbol, origin: int) -> sp.Expr:
    """The same from `origin` on, with like terms gathered."""
    terms = [part for term in terms_of(formula, k, origin) for part in _by_parameter(term, k)]
    return sp.Add(*(written(term, k, origin) for term in terms))


def _by_parameter(term: Term, t: sp.Symbol) -> list[Term]:
    """C·t(t - 1) + 1 in two parts, where that is shorter than the one coefficient."""
    kernel, coefficient = term
    top, bottom = coefficient.as_numer_denom()
    letters = parameters(top) - {t} - bottom.free_symbols
    if not letters or not top.has(t) or measure(top).terms > _MOST_SPLIT:
        return [term]
    parts = [reduced(part * c / bottom) for part, c in sp.expand(top).as_coefficients_dict(*letters).items()]
    is_shorter = sum(measure(part).parts for part in parts) < measure(coefficient).parts
    return [(kernel, part) for part in parts] if is_shorter else [term]


def written(term: Term, k: sp.Symbol, origin: int) -> sp.Expr:
    (kernel, coefficient), factors = term, []
    ratio, *growths = kernel.bases or (sp.S.One,)
    rising = dict(kernel.rising)
    for slope in (4, 3, 2):
        for alpha in [alpha for alpha in rising if alpha.is_Rational and alpha.q == slope]:
            n = rising.get(alpha, 0)
            first = _whole_set(alpha, slope, rising) if n else None
            if first is None:
                continue
            for member in ((first + 1 + i) / sp.Integer(slope) for i in range(slope)):
                coefficient *= _removed(member, n, rising, k)
            ratio /= sp.Integer(slope) ** (slope * n)
            factors.append((slope * k + first, n))
            coefficient /= sp.factorial(first) ** n
    symbolic = []
    for alpha, n in rising.items():
        if n and alpha.is_Integer and alpha <= LARGEST_FACTORIAL:
            factors.append((k + alpha - 1, n))
            coefficient /= sp.factorial(alpha - 1) ** n
        elif n:
            symbolic.append((alpha, n))
    coefficient, parts = reduced(coefficient), [base**n for base, n in kernel.others]
    coefficient, factorials = _factorials_absorbing(coefficient, factors, k)
    parts += factorials
    for alpha, n in symbolic:
        coefficient, factorial = _rising_absorbing(coefficient, alpha, n, k)
        parts.append(factorial)
    ratio, lead = reduced(ratio), origin if abs(origin) <= _FURTHEST_ORIGIN else 0
    if growths:
        for d, base in enumerate((ratio, *growths), 1):
            parts += [root ** (n * sp.expand_func(sp.binomial(k, d))) for root, n in _as_powers(base)]
    elif ratio != 1:
        coefficient, shift = _power_absorbing(coefficient / ratio**lead, ratio, k)
        parts.append(_power(ratio, k + lead + shift))
    back = {k: k - origin}
    return compact(sp.Mul(reduced(coefficient.xreplace(back)), sp.Mul(*parts).xreplace(back)), k)


def _as_powers(base: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """9a² as 3² and a², so that the powers of one number can share an exponent."""
    for factor in sp.Mul.make_args(base):
        if factor.is_Rational and factor < 0:
            yield sp.S.NegativeOne, sp.S.One
        if factor.is_Rational and abs(factor) != 1:
            root, n = sp.perfect_power(abs(factor)) or (abs(factor), 1)
            yield sp.Rational(root), sp.Integer(n)
        elif not factor.is_Rational:
            yield factor.as_base_exp()


def in_index(formula: sp.Expr, m: sp.Symbol, first: int, k: sp.Symbol, anchor: int, period: int) -> sp.Expr:
    """A formula in m, from `first` on, written in k = anchor + period·m."""
    whole, residue = divmod(anchor, period)
    terms, time = [], {m: (k - residue) / period}
    for term in sp.Add.make_args(tidy(formula.xreplace({m: m - whole}), m, first + whole)):
        factors = sp.Mul.make_args(term)
        rational = sp.Mul(*(factor for factor in factors if is_rational(factor, m)))
        rest = sp.Mul(*(factor for factor in factors if not is_rational(factor, m)))
        terms.append(reduced(rational.xreplace(time)) * rest.xreplace(time))
    return sp.Add(*terms)


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """Exponents are whole numbers here, so (a²)^k is a^(2k)."""
    inner, times = base.as_base_exp()
    is_plain = base.is_Rational or (times.is_Rational and not times.is_Integer)
    return base**exponent if is_plain else inner ** (times * exponent)


def _whole_set(alpha: sp.Rational, slope: int, rising: dict[sp.Expr, int]) -> int | None:
    """c, if the rising factorials of (slope·t + c)! are all present with the power that α has."""
    fractions = [sp.Rational(i, slope) for i in range(1, slope)]
    if not 0 < alpha <= LARGEST_FACTORIAL / slope:
        return None
    for fraction in fractions:
        if not any((other - fraction).is_Integer and n == rising[alpha] for other, n in rising.items()):
            return None
    return int(alpha * slope) - 1


def _removed(member: sp.Expr, n: int, rising: dict[sp.Expr, int], t: sp.Symbol) -> sp.Expr:
    """Take (member)_t^n out of `rising`, and give the rational function that makes up the difference."""
    near = next(
        (alpha for alpha in rising if (alpha - member).is_Integer and abs(alpha - member) < 9), member
    )
    rising[near] = rising.get(near, 0) - n
    return (sp.rf(member + t, near - member) / sp.rf(member, near - member)) ** n


def _cost(coefficient: sp.Expr, t: sp.Symbol) -> tuple[int, int]:
    """The factors in t, and then the factors in parameters."""
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(coefficient) if factor.free_symbols]
    sizes = [(base.has(t), abs(int(n)) if n.is_Integer else 1) for base, n in powers]
    return sum(n for varies, n in sizes if varies), sum(n for varies, n in sizes if not varies)


def _best(
    coefficient: sp.Expr, t: sp.Symbol, gain: Callable[[int], sp.Expr], lowest: int
) -> tuple[sp.Expr, int]:
    """The shift, from `lowest` up, whose `gain` leaves the simplest coefficient."""
    best, shift = coefficient, 0
    for direction in (1, -1) if coefficient.free_symbols else ():
        while shift + direction >= lowest:
            candidate = reduced(coefficient / gain(shift + direction))
            if _cost(candidate, t) >= _cost(best, t):
                break
            best, shift = candidate, shift + direction
    return best, shift


def _factorials_absorbing(
    coefficient: sp.Expr, factors: list[tuple[sp.Expr, int]], t: sp.Symbol
) -> tuple[sp.Expr, list[sp.Expr]]:
    """Each factorial moves in turn. Several may have to move together, so a start at (st)! is tried too."""
    outcomes = []
    for is_lowered in (False, True) if len(factors) > 1 else (False,):
        offsets = [int(argument.as_coeff_Add()[0]) if is_lowered else 0 for argument, _ in factors]
        starts = [(argument - offset, n) for (argument, n), offset in zip(factors, offsets, strict=True)]
        gains = (
            sp.rf(argument + 1, offset) ** n for (argument, n), offset in zip(starts, offsets, strict=True)
        )
        rest, factorials = reduced(sp.Mul(coefficient, *gains)), []
        for argument, n in starts:
            rest, shift = _best(rest, t, partial(_gain, argument, n), -int(argument.as_coeff_Add()[0]))
            factorials.append(sp.factorial(argument + shift) ** n)
        outcomes.append((rest, factorials))
    return min(outcomes, key=lambda outcome: _cost(outcome[0], t))


def _gain(argument: sp.Expr, n: int, places: int) -> sp.Expr:
    return sp.rf(argument + 1, places) ** n


def _rising_absorbing(coefficient: sp.Expr, alpha: sp.Expr, n: int, t: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """(α)_t may gain factors at its end, move along, or gain factors at its start."""
    rest, moved = _best(coefficient, t, lambda s: (sp.rf(alpha + t, s) / sp.rf(alpha, s)) ** n, 0)
    start = alpha + moved
    rest, later = _best(rest, t, lambda s: sp.rf(start + t, s) ** n, 0)
    rest, earlier = _best(rest, t, lambda s: sp.rf(start - s, s) ** n, 0)
    return rest, sp.rf(start - earlier, t + later + earlier) ** n


def _power_absorbing(coefficient: sp.Expr, ratio: sp.Expr, t: sp.Symbol) -> tuple[sp.Expr, int]:
    coefficient = reduced(coefficient)
    if not ratio.is_Rational:
        return _best(coefficient, t, lambda places: ratio**places, -_FURTHEST_ORIGIN)
    number = abs(coefficient.as_content_primitive()[0])
    shifts = [n for n in (1, -1, 2, -2) if number == abs(ratio) ** n != 1]
    if ratio.is_Integer and ratio > 1:  # 4^(k+1)/3, not 4·4^k/3
        shifts += [n for n in (1, 2) if number.p == ratio**n]
    return (coefficient / ratio ** shifts[0], shifts[0]) if shifts else (coefficient, 0)


def compact(term: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """A product with one factored exponent for each base, 2^(k(k+1)/2), and with any binomial coefficient."""
    exponents: dict[sp.Expr, sp.Expr] = {}
    rest = []
    for factor in sp.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if exponent.free_symbols or (base.is_Symbol and exponent.is_Integer):
            if base.is_Rational and base.p == 1:
                base, exponent = 1 / base, -exponent
            exponents[base] = exponents.get(base, sp.S.Zero) + exponent
        else:
            rest.append(factor)
    for base, total in exponents.items():
        exponent = sp.expand(total)
        rest.append(base ** (rising_in(sp.factor(exponent), k) if measure(exponent).degree > 1 else exponent))
    below = [f.base.args[0] for f in rest if f.is_Pow and f.exp == -1 and isinstance(f.base, sp.factorial)]
    if len(below) == 2 and (top := sp.Add(*below)).is_Integer:
        bottom = max(below, key=lambda part: part.coeff(k))
        rest += [*map(sp.factorial, below), sp.binomial(top, bottom) / sp.factorial(top)]
    scales, parts = zip(*(f.primitive() if f.is_Add else (1, f) for f in rest or [sp.S.One]), strict=True)
    return rising_in(sp.Mul(*scales, *parts), k)


def rising_in(term: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """A product with (k - m) for each -(m - k)."""
    factors = sp.Mul.make_args(term)
    parts = []
    for factor in factors:
        base, n = factor.as_base_exp()
        is_turnable = (
            len(factors) > 1 and n.is_Integer and base.is_Add and base.has(k) and base.is_polynomial(k)
        )
        parts += [(-1) ** n, (-base) ** n] if is_turnable and sp.Poly(base, k).LC().is_negative else [factor]
    return sp.Mul(*parts)
