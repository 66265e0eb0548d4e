"""Exact division and factoring of integer polynomials in several variables.

SymPy does the general case. The short cuts here settle most polynomials that arise without it.
"""

from collections.abc import Sequence
from functools import cache, lru_cache, partial
from math import gcd, isqrt, prod
from typing import Any, TypeAlias

from sympy import ZZ, Symbol, isprime, primerange
from sympy.polys import monomials
from sympy.polys.factortools import dup_factor_list
from sympy.polys.galoistools import gf_ddf_zassenhaus, gf_from_int_poly, gf_monic, gf_sqf_p
from sympy.polys.orderings import lex
from sympy.polys.rings import PolyElement, PolyRing

Multinomial: TypeAlias = Any  # a SymPy PolyElement over ZZ
Factors: TypeAlias = dict[Multinomial, int]

_LARGEST_WORTH_FACTORING = 10**40  # for display
_SMOOTH = 2**6 * 3**4 * 5**2 * 7 * 11 * 13


class _SmallRing(PolyRing):  # type: ignore[misc]
    """In one or two variables. SymPy's own ring first compiles seven functions, which is slow."""

    domain, order, leading_expv = ZZ, lex, max
    monomial_pow = staticmethod(monomials.monomial_pow)
    monomial_div = staticmethod(monomials.monomial_div)
    monomial_ldiv = staticmethod(monomials.monomial_ldiv)
    monomial_gcd = staticmethod(monomials.monomial_gcd)
    monomial_lcm = staticmethod(monomials.monomial_lcm)

    def __new__(cls, symbols: tuple[Symbol, ...], *_: Any) -> "_SmallRing":
        ring = object.__new__(cls)
        ring.symbols, ring.ngens, ring.zero_monom = symbols, len(symbols), (0,) * len(symbols)
        ring.monomial_mul = (
            (lambda a, b: (a[0] + b[0], a[1] + b[1])) if symbols[1:] else lambda a, b: (a[0] + b[0],)
        )
        ring.dtype = partial(PolyElement, ring)
        ring._hash, ring._one = ring.ngens, [(ring.zero_monom, ZZ.one)]
        ring.gens = ring._gens()
        ring._gens_set = set(ring.gens)
        return ring

    def monomial_mulpow(self, a: tuple[int, ...], b: tuple[int, ...], n: int) -> Any:
        return self.monomial_mul(a, self.monomial_pow(b, n))

    def is_element(self, element: Any) -> bool:
        return isinstance(element, PolyElement) and element.ring is self


@cache
def ring_in(size: int) -> PolyRing:
    """Integer polynomials in t0, t1, …; a smaller ring's variables are the first of a larger one's."""
    return (_SmallRing if 0 < size <= 2 else PolyRing)(tuple(Symbol(f"t{at}") for at in range(size)), ZZ)


@lru_cache(maxsize=1024)
def widened(polynomial: Multinomial, size: int) -> Multinomial:
    """The same polynomial in a ring with more variables."""
    padding = (0,) * (size - polynomial.ring.ngens)
    return ring_in(size).dtype({powers + padding: c for powers, c in polynomial.items()})


def _probe_point(size: int) -> list[int]:
    return [101 + 38 * at + 6 * at**3 for at in range(size)]


@lru_cache(maxsize=1024)
def probe(polynomial: Multinomial) -> int:
    """The value at a fixed point. A divisor's value divides it, which rules out most divisions."""
    point = _probe_point(polynomial.ring.ngens)
    return int(sum(c * prod(map(pow, point, powers)) for powers, c in polynomial.items()))


def divide_out(
    polynomial: Multinomial, factor: Multinomial, most: int | None = None
) -> tuple[Multinomial, int]:
    """Divide the irreducible `factor` out up to `most` times; return what is left and the count."""
    if factor.is_term:
        at = factor.LM.index(1)
        count = min(powers[at] for powers in polynomial)
        count = count if most is None else min(count, most)
        lowered = (((*n[:at], n[at] - count, *n[at + 1 :]), c) for n, c in polynomial.items())
        return (polynomial.new(lowered) if count else polynomial), count
    count, divisor = 0, probe(factor)
    while count != most and not polynomial.is_term and not (divisor and probe(polynomial) % divisor):
        quotient, remainder = polynomial.div(factor)
        if remainder:
            break
        polynomial, count = quotient, count + 1
    return polynomial, count


def factorise(polynomial: Multinomial, likely: Any = (), thorough: bool = True) -> tuple[int, Factors]:
    """The content and the factors, each with a positive leading coefficient.

    `likely` factors are tried first. Unless `thorough`, a large remainder is left whole.
    """
    content = gcd(*polynomial.values()) * (1 if polynomial[max(polynomial)] > 0 else -1)
    if len(polynomial) == 1:
        return content, {x: n for x, n in zip(polynomial.ring.gens, max(polynomial), strict=True) if n}
    rest, factors = polynomial.quo_ground(content) if content != 1 else polynomial, {}
    for factor in (*polynomial.ring.gens, *likely):
        if rest.is_ground:
            break
        rest, count = divide_out(rest, factor)
        if count:
            factors[factor] = count
    if rest.is_ground:
        return content, factors
    is_large = len(rest) > 12 or max(map(abs, rest.values())) > _LARGEST_WORTH_FACTORING
    if (not thorough and is_large) or _is_plainly_irreducible(rest):
        return content, factors | {rest: 1}
    # SymPy's dense factoring slows with every variable, used or not.
    used = [at for at, degree in enumerate(rest.degrees()) if degree]
    packed = ring_in(len(used))({tuple(powers[at] for at in used): c for powers, c in rest.items()})
    for factor, count in packed.factor_list()[1]:
        places = (dict(zip(used, powers, strict=True)) for powers in factor)
        exponents = (tuple(place.get(at, 0) for at in range(rest.ring.ngens)) for place in places)
        unpacked = rest.ring(dict(zip(exponents, factor.values(), strict=True)))
        factors[unpacked if unpacked.LC > 0 else -unpacked] = count
    return content, factors


def _is_plainly_irreducible(polynomial: Multinomial) -> bool:
    """True is a proof, for a polynomial with no content and no monomial factor.

    If some power of x has a single term for its coefficient, every factor holds x. So an
    irreducible image of full degree in x, with numbers for the other variables, settles it.
    """
    point = _probe_point(polynomial.ring.ngens)
    for degree, at in sorted((degree, at) for at, degree in enumerate(polynomial.degrees()) if degree):
        exponents = [powers[at] for powers in polynomial]
        if not any(exponents.count(exponent) == 1 for exponent in set(exponents)):
            continue
        if degree == 1:
            return True
        point[at] = 1
        image = [ZZ.zero] * (degree + 1)
        for powers, c in polynomial.items():
            image[degree - powers[at]] += c * prod(map(pow, point, powers))
        if degree == 2:
            discriminant = int(image[1] ** 2 - 4 * image[0] * image[2])
            return bool(image[0]) and isqrt(abs(discriminant)) ** 2 != discriminant
        return bool(image[0]) and (
            is_shown_irreducible(list(map(int, image))) or _is_irreducible(tuple(image))
        )
    return False


def is_shown_irreducible(descending: Sequence[int]) -> bool:
    """True is a proof: at a point further than d from every root, a product is never d times a prime."""
    radius = 2 + max(map(abs, descending)) // abs(descending[0])
    start = radius + 1000
    if len(descending) * start.bit_length() + descending[0].bit_length() > 250:
        return False
    for point in range(start, start + 24):
        value = abs(sum(c * point**n for n, c in enumerate(reversed(descending))))
        if (small := gcd(value, _SMOOTH)) <= point - radius and isprime(value // small):
            return True
    return False


@lru_cache(maxsize=256)
def _is_irreducible(coefficients: tuple[int, ...]) -> bool:
    """Long coefficients make factoring slow, and the factors' degrees modulo a few primes often tell."""
    degree, is_long = len(coefficients) - 1, max(map(abs, coefficients)) > _LARGEST_WORTH_FACTORING
    possible = set(range(1, degree))
    for prime in primerange(101, 230) if is_long else ():
        image = gf_monic(gf_from_int_poly(coefficients, prime), prime, ZZ)[1]
        if len(image) > degree and gf_sqf_p(image, prime, ZZ):
            sums = {0}
            for product, size in gf_ddf_zassenhaus(image, prime, ZZ):
                sums = {total + part for total in sums for part in range(0, len(product), size)}
            if not (possible := possible & sums):
                return True
    return [count for _, count in dup_factor_list(list(coefficients), ZZ)[1]] == [1]
