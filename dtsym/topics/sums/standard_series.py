"""The power series and the sums of fractions whose values every course takes as known."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from dtsym.topics.sums.gamma_terms import GammaTerm

HALF = sp.S.Half


class Standard(NamedTuple):
    term: sp.Expr
    first: int
    value: sp.Expr


class TermShape(NamedTuple):
    """A term is a constant times multiplier · x^k · Π (α)_k^count, where α is free of whole shifts."""

    x: sp.Expr
    rising: dict[sp.Expr, int]
    multiplier: sp.Expr


def shape_of(term: GammaTerm, k: sp.Symbol) -> TermShape:
    x, multiplier, rising = GammaTerm(sp.S.One, term.powers, ()).ratio(k), term.rational, Counter[sp.Expr]()
    for place, count in term.gammas:
        slope, offset = place.diff(k), place.subs(k, 0)
        if slope < 0:  # by the reflection formula
            x, slope, offset, count = x * (-1) ** (slope * count), -slope, 1 - offset, -count
        for alpha in (sp.expand((offset + i) / slope) for i in range(slope)):
            shift = sp.ceiling(alpha.as_coeff_Add()[0]) - 1
            x, multiplier = x * slope**count, multiplier * sp.rf(alpha - shift + k, shift) ** count
            rising[alpha - shift] += count
    return TermShape(x, {alpha: count for alpha, count in rising.items() if count}, sp.factor(multiplier))


def _root(x: sp.Expr, m: int) -> tuple[int, sp.Expr]:
    """The sign and y of x = ±y^m."""
    sign = -1 if x.could_extract_minus_sign() else 1
    return sign, sp.powdenest((sign * x) ** sp.Rational(1, m), force=True)


def _sections(x: sp.Expr, m: int, r: int, k: sp.Symbol, is_exponential: bool) -> Standard:
    """Every m-th term of e^y or of -ln(1 - y), picked out with the roots of unity."""
    sign, y = _root(x, m)
    place = m * k + r
    term = sign**k * y**place / (sp.factorial(place) if is_exponential else place)
    if m == 2:
        exponential = {(0, 1): sp.cosh, (1, 1): sp.sinh, (0, -1): sp.cos, (1, -1): sp.sin}[r, sign](y)
        other = sp.atan(y) if sign < 0 else sp.log((1 + y) / (1 - y)) / 2
        return Standard(term, 0, exponential if is_exponential else other)
    parts = (
        sp.exp(y * sp.cos(t)) * sp.cos(y * sp.sin(t) - r * t)
        if is_exponential
        else sp.sin(r * t) * sp.atan(y * sp.sin(t) / (1 - y * sp.cos(t)))
        - sp.cos(r * t) * sp.log(1 - 2 * y * sp.cos(t) + y**2) / 2
        for t in (sp.pi * (2 * i + int(sign < 0)) / m for i in range(m))
    )
    return Standard(term, 0, sp.Add(*parts) / m)


def like(shape: TermShape, k: sp.Symbol) -> Iterator[Standard]:
    """Those whose terms are rational multiples of one of this shape."""
    x, rising, _ = shape
    m, tops = len(rising), [alpha for alpha, count in rising.items() if count > 0]
    if not rising:
        yield Standard(x**k / k, 1, -sp.log(1 - x))
        if x == HALF:
            yield Standard(x**k / k**2, 1, sp.pi**2 / 12 - sp.log(2) ** 2 / 2)
        poles = (
            sp.roots(sp.denom(shape.multiplier), k, filter="Q") if sp.denom(shape.multiplier).has(k) else {}
        )
        for part in sorted({-pole % 1 for pole in poles} - {0}):
            if part.q == 2 or (_root(x, part.q)[1].is_rational_function() and not x.has(sp.I)):
                yield _sections(x, part.q, part.p, k, False)
    elif rising == {1: -1}:
        yield Standard(x**k / sp.factorial(k), 0, sp.exp(x))
    elif rising == {sp.Rational(i + 1, m): -1 for i in range(m)}:
        yield from (_sections(x * m**m, m, r, k, True) for r in range(m))
    elif rising == {1: -2}:
        sign, y = _root(x, 2)
        for n in (0, 1):
            value = (sp.besseli if sign > 0 else sp.besselj)(n, 2 * y) / y**n
            yield Standard(x**k / (sp.factorial(k) * sp.factorial(k + n)), 0, value)
    elif rising == {HALF: 1, 1: -1}:
        term, (sign, y) = sp.binomial(2 * k, k) * (x / 4) ** k, _root(x, 2)
        yield Standard(term, 0, 1 / sp.sqrt(1 - x))
        yield Standard(term / (k + 1), 0, 2 * (1 - sp.sqrt(1 - x)) / x)
        yield Standard(term / (2 * k + 1), 0, (sp.asin if sign > 0 else sp.asinh)(y) / y)
        yield Standard(term / k, 1, 2 * sp.log(2 / (1 + sp.sqrt(1 - x))))
    elif rising == {HALF: -1, 1: 1}:
        term, (sign, y) = (4 * x) ** k / sp.binomial(2 * k, k), _root(x, 2)
        angle = (sp.asin if sign > 0 else sp.asinh)(y)
        yield Standard(term / k, 1, 2 * sign * y * angle / sp.sqrt(1 - x))
        yield Standard(term / k**2, 1, 2 * sign * angle**2)
    elif len(tops) == 1 and rising == {tops[0]: 1, 1: -1}:
        a = tops[0].as_coeff_Add()[1] if tops[0].free_symbols else tops[0]
        if a.could_extract_minus_sign():
            yield Standard(sp.binomial(-a, k) * (-x) ** k, 0, (1 - x) ** -a)
        else:
            yield Standard(sp.binomial(a + k - 1, k) * x**k, 0, (1 - x) ** -a)


def _plain(root: sp.Expr) -> sp.Expr:
    """ia for √(-a²). The roots come with both signs, so either will do."""
    is_root = lambda part: part.is_Pow and part.exp == HALF  # noqa: E731
    return root.replace(is_root, lambda part: sp.sqrt(_root(part.base, 2)[0]) * _root(part.base, 2)[1])


def fraction_sum(term: sp.Expr, k: sp.Symbol, first: int) -> sp.Expr | None:
    """Of a convergent rational series, from Σ 1/(k + a)^m: the zeta function, or for m = 1 the digamma."""
    top, bottom = (sp.Poly(side, k) for side in sp.fraction(sp.cancel(term.subs(k, k + first))))
    roots = sp.roots(bottom, cubics=False, quartics=False)
    total, weights = sp.S.Zero, Counter[tuple[sp.Expr, int]]()
    if sum(roots.values()) < bottom.degree():
        return None
    roots = {
        sp.expand_complex(root) if root.is_number else _plain(root): most for root, most in roots.items()
    }
    for root, most in roots.items():
        rest = top.as_expr() / bottom.LC() / sp.Mul(*((k - r) ** n for r, n in roots.items() if r != root))
        shift = sp.ceiling(sp.expand(-root).as_coeff_Add()[0]) - 1
        a = sp.expand(-root - shift)
        for m in range(1, most + 1):
            c = rest.diff(k, most - m).subs(k, root) / sp.factorial(most - m)
            total -= c * sp.Add(*(sp.sign(shift) / (a + i) ** m for i in range(min(shift, 0), max(shift, 0))))
            weights[a, m] += c
    t = sp.Dummy()
    while weights:
        (a, m), c = weights.popitem()
        mirror = sp.expand(1 - a + int(a.as_coeff_Add()[0] == 1))
        if sp.expand(c) == 0:
            continue
        if m == 1 and a.is_Rational:
            total -= c * (sp.expand_func(sp.digamma(a)) + sp.EulerGamma)
        elif a in (1, HALF):
            total += c * sp.zeta(m) * (1 if a == 1 else 2**m - 1)
        elif (mirror, m) not in weights and a.free_symbols and not a.has(sp.I):
            total += c * (sp.zeta(m, a) if m > 1 else -sp.expand_func(sp.digamma(a)) - sp.EulerGamma)
        else:  # With its mirror image it runs over all the integers, and gives a derivative of π cot πa.
            slope = (sp.pi * sp.cot(sp.pi * t)).diff(t, m - 1).subs(t, a)
            total += c * (-1) ** (m - 1) * slope / sp.factorial(m - 1)
            total -= c * (-1) ** m / (1 - a) ** m if mirror != sp.expand(1 - a) else 0
            if sp.expand(sp.radsimp(left := weights.pop((mirror, m), 0) - (-1) ** m * c)) != 0:
                if m != 2 or a not in (sp.Rational(1, 4), sp.Rational(3, 4)):
                    return None
                total += left * (sp.pi**2 + 8 * sp.Catalan * (2 - 4 * mirror))
    return total
