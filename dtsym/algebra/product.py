"""A field element as people write it: a rational number times powers of tidy factors."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from math import gcd, lcm

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import as_power, power_of, product_of, rational, sum_of
from dtsym.algebra.domain import Element
from dtsym.algebra.extension import ground_parts, written_size
from dtsym.algebra.fractions import Fraction
from dtsym.algebra.multiple_angles import MultipleAngles
from dtsym.algebra.multivariate import Factors, Multinomial, divide_out, factorise, probe, ring_in, widened
from dtsym.algebra.polynomial import as_integers
from dtsym.algebra.tower import Tower

_LONGEST_RATIONALISED = 7


@dataclass(frozen=True)
class Product:
    """Unlike a SymPy product, it never multiplies its number into a sum."""

    number: sp.Rational = sp.S.One
    powers: Mapping[sp.Expr, int] = field(default_factory=dict)

    @classmethod
    def of(cls, expression: sp.Expr) -> "Product":
        number, rest = expression.as_coeff_Mul(rational=True)
        if expression.is_Add:
            numbers = [term.as_coeff_Mul(rational=True)[0] for term in expression.args]
            if gcd(*(n.p for n in numbers)) != 1 or any(n.q != 1 for n in numbers):
                number, rest = expression.primitive()
        if not number or rest is sp.S.One:
            return cls(number)
        powers = {}
        for factor in sp.Mul.make_args(rest):
            base, exponent = factor.args if factor.is_Pow and factor.exp.is_Integer else (factor, 1)
            powers[base] = int(exponent)
        return cls(number, powers)

    def __bool__(self) -> bool:
        return bool(self.number.p)

    def __neg__(self) -> "Product":
        return Product(rational(-self.number.p, self.number.q), self.powers)

    def __mul__(self, other: "Product") -> "Product":
        return self._joined(other, 1, other.number.p, other.number.q)

    def __truediv__(self, other: "Product") -> "Product":
        return self._joined(other, -1, other.number.q, other.number.p)

    def _joined(self, other: "Product", sign: int, top: int, bottom: int) -> "Product":
        number = self.number if top == bottom else rational(self.number.p * top, self.number.q * bottom)
        powers = dict(self.powers)
        for base, n in other.powers.items():
            powers[base] = powers.get(base, 0) + sign * n
        return Product(number, {base: n for base, n in powers.items() if n} if powers and number.p else {})

    def __pow__(self, exponent: int) -> "Product":
        if exponent == 1:
            return self
        top, bottom = (self.number.p, self.number.q) if exponent > 0 else (self.number.q, self.number.p)
        number = rational(top ** abs(exponent), bottom ** abs(exponent))
        return Product(number, {base: n * exponent for base, n in self.powers.items() if exponent})

    @cached_property
    def expr(self) -> sp.Expr:
        if not self.powers:
            return self.number
        return product_of([self.number, *(power_of(base, n) for base, n in self.powers.items())])


def common_factor(products: Iterable[Product]) -> Product:
    """The factors that all the non-zero products share, over their least common denominator."""
    kept = [product for product in products if product]
    if not kept:
        return Product()
    number = rational(gcd(*(p.number.p for p in kept)), lcm(*(p.number.q for p in kept)))
    least = {base: min(p.powers.get(base, 0) for p in kept) for product in kept for base in product.powers}
    return Product(number, {base: n for base, n in least.items() if n})


def factored(element: Element, tower: Tower) -> Product:
    """With a surd left in the denominator wherever rationalising it has made the element much longer."""
    size = written_size(element, tower.domain) if tower.levels else 0
    divisors = list(tower.divisors()) if size > _LONGEST_RATIONALISED else []
    bottom = Product()
    while divisors:
        quotients = [
            (written_size(element * d, tower.domain) + written_size(d, tower.domain), d) for d in divisors
        ]
        total, divisor = min(quotients, key=lambda quotient: quotient[0])
        if total >= size - 1:
            break
        element, bottom = element * divisor, bottom * _rationalised(divisor, tower)
        size = written_size(element, tower.domain)
    product = _rationalised(element, tower)
    return product / bottom if size else product


def _rationalised(element: Element, tower: Tower) -> Product:
    parts = ground_parts(element, tower.domain)
    if not parts:
        return Product(sp.S.Zero)
    if not tower.transcendentals:
        (whole,), scale = as_integers([list(parts.values())])
        product = _of_terms(tuple(zip(parts, whole, strict=True)), tuple(tower.roots))
        return product / Product(rational(scale))
    tops, scale, bottom = tower.ground.over_one_bottom(list(parts.values()))
    size = len(tower.transcendentals) + len(tower.roots)
    terms = {n + powers: c for powers, each in zip(parts, tops, strict=True) for n, c in each.items()}
    if not bottom and not any(map(any, terms)):
        return Product(rational(terms[(0,) * size], scale))
    factors = {widened(f, size): n for f, n in bottom.items()}
    product = _of_fraction(ring_in(size).dtype(terms), factors, tower)
    return product if scale == 1 else product / Product(rational(scale))


@lru_cache(maxsize=1024)
def _of_terms(terms: tuple[tuple[tuple[int, ...], int], ...], generators: tuple[sp.Expr, ...]) -> Product:
    """A sum of monomials, signed to read 1 - a and a - b. The entries of a matrix share many."""
    leading = min(terms)[1] if not any(min(terms)[0]) else max(terms)[1]
    content = gcd(*(c for _, c in terms)) * (1 if leading > 0 else -1)
    monomials = (
        product_of(
            [
                sp.Integer(c // content),
                *(power_of(g, n) for g, n in zip(generators, powers, strict=True) if n),
            ]
        )
        for powers, c in terms
    )
    return Product(sp.Integer(content)) * Product.of(sum_of(monomials))


def _of_fraction(top: Multinomial, bottom: Factors, tower: Tower) -> Product:
    ring, generators = top.ring, (*tower.transcendentals, *tower.roots)
    content, factors = factorise(top, [widened(f, ring.ngens) for f in tower.ground.divisors], thorough=False)
    if bottom and sum(not f.is_term for f in factors) == 1 and (split := _split(top, bottom, tower)):
        return split
    for factor, count in bottom.items():
        factors[factor] = factors.get(factor, 0) - count
    product = Product(rational(content))
    if tower.levels:
        product *= _restore_roots(factors, tower)
        for form, count in MultipleAngles(tower).taken_from(factors):
            product *= Product.of(form) ** count
    for at, generator in enumerate(tower.transcendentals):
        if as_power(generator)[1] is not sp.S.One or generator is sp.E:
            _merge_binomials(factors, ring.gens[at])
    for factor, count in factors.items():
        if count and factor.is_term:
            product *= Product.of(generators[factor.LM.index(1)]) ** count
        elif count:
            product *= _of_terms(tuple((n, int(c)) for n, c in factor.items()), generators) ** count
    return product


def _split(top: Multinomial, bottom: Factors, tower: Tower) -> Product | None:
    """Write (pr + d)/r as p + d/r, when a parameter enters linearly and its share cancels."""
    for at, generator in enumerate(tower.transcendentals):
        if (
            not isinstance(generator, sp.Symbol | AppliedUndef)
            or top.degree(at) != 1
            or any(factor.degree(at) for factor in bottom)
        ):
            continue
        share = top.ring({powers: c for powers, c in top.items() if powers[at]})
        halves = []
        for half in (share, top - share):
            left = {}
            for factor, count in bottom.items():
                half, cancelled = divide_out(half, factor, count) if half else (half, 0)
                left[factor] = count - cancelled
            halves.append((half, {factor: count for factor, count in left.items() if count}))
        is_shorter = sum(len(half) for half, _ in halves) < len(top) - 1
        if share != top and (is_shorter or any(not left for _, left in halves)):
            return Product(powers={sp.Add(*(_of_fraction(*half, tower).expr for half in halves)): 1})
    return None


def _restore_roots(factors: Factors, tower: Tower) -> Product:
    """Undo rationalised denominators in `factors`: sin θ/(1 - cos²θ) is 1/sin θ. Returns the leftover."""
    leftover = Product()
    for at, level in enumerate(tower.levels):
        parts = ground_parts(-level.modulus[0], level.base)
        if level.degree != 2 or level.modulus[1] or list(parts) != [(0,) * at] or not factors:
            continue
        square: Fraction = parts[(0,) * at]
        ring = next(iter(factors)).ring
        root = ring.gens[len(tower.transcendentals) + at]
        content, pieces = tower.ground.factorised(square.top)
        pieces = {widened(piece, ring.ngens): n for piece, n in pieces.items()}
        if not pieces or square.bottom or (level.cosine_at is None and root not in factors):
            continue
        while all(factors.get(piece, 0) <= -n for piece, n in pieces.items()):
            factors.update({piece: factors[piece] + n for piece, n in pieces.items()})
            factors[root] = factors.get(root, 0) - 2
            leftover *= Product(sp.Rational(content, square.scale))
    return leftover


def _merge_binomials(factors: Factors, exponential: Multinomial) -> None:
    """(1 - w)(1 + w) reads better as 1 - w² when w is exp(-T)."""
    at = exponential.LM.index(1)
    for side in (1, -1):
        own = [
            f
            for f, n in factors.items()
            if n * side > 0 and not f.is_term and f.degree(at) == sum(f.degrees())
        ]
        for degree in range(sum(f.degree(at) for f in own) if len(own) > 1 else 0, 1, -1):
            for binomial in (exponential**degree - 1, exponential**degree + 1):
                pieces = [f for f in own if not probe(binomial) % probe(f) and not binomial.rem(f)]
                count = min((factors[piece] * side for piece in pieces), default=0)
                if count and len(pieces) > 1 and sum(piece.degree(at) for piece in pieces) == degree:
                    factors.update({piece: factors[piece] - count * side for piece in pieces})
                    factors[binomial] = count * side
