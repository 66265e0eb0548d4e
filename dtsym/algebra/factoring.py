"""Square roots and irreducible factors over QQ, Fractions and towers of extensions."""

from functools import reduce
from itertools import count, product
from math import gcd, isqrt

from sympy import QQ
from sympy.polys.factortools import dup_factor_list

from dtsym.algebra.domain import Domain, Element
from dtsym.algebra.extension import Extension, ground_parts
from dtsym.algebra.fractions import Fraction, Fractions
from dtsym.algebra.multivariate import factorise, is_shown_irreducible, ring_in
from dtsym.algebra.polynomial import Polynomial, as_integers


def square_root(element: Element, domain: Domain) -> Element | None:
    """One of the square roots, or None if the field holds none."""
    if not element:
        return element
    if domain is QQ:
        root = QQ(isqrt(abs(int(element.numerator))), isqrt(int(element.denominator)))
        return root if root * root == element else None
    if isinstance(domain, Fractions):
        return _fraction_square_root(element, domain)
    if domain.degree != 2 or domain.modulus[1]:
        factor, *others = _split(Polynomial([domain.one, domain.zero, -element], domain))
        return factor[0] if others else None
    # (x + y√r)² = a + b√r
    base, a, b, r = domain.base, element.polynomial[0], element.polynomial[1], -domain.modulus[0]
    if not b:
        if (x := square_root(a, base)) is not None:
            return domain.embed(x)
        y = square_root(a * r, base)
        return None if y is None else domain.embed(y / r) * domain.root
    norm = square_root(a * a - r * b * b, base)
    for signed in () if norm is None else (norm, -norm):
        if x := square_root((a + signed) / 2, base):
            return domain.embed(x) + domain.embed(b / x / 2) * domain.root
    return None


def _fraction_square_root(element: Fraction, domain: Fractions) -> Element | None:
    if any(n % 2 for n in (*element.bottom.values(), *element.top.degrees())):
        return None
    if square_root(QQ(element.top.LC, element.scale), QQ) is None:
        return None
    content, factors = domain.factorised(element.top)
    if any(n % 2 for n in factors.values()):
        return None
    top = domain.ring.ground_new(isqrt(content))
    for factor, n in factors.items():
        top *= factor ** (n // 2)
    return Fraction(domain, top, isqrt(element.scale), {f: n // 2 for f, n in element.bottom.items()})


def irreducible_factors(polynomial: Polynomial) -> dict[Polynomial, int]:
    """The monic irreducible factors, with their multiplicities. A constant has none, even zero."""
    domain = polynomial.domain
    if zeros := polynomial.lowest_power:
        return irreducible_factors(polynomial.raised(-zeros)) | {Polynomial.monomial(1, domain): zeros}
    if polynomial.degree <= 1:
        return {polynomial.monic(): 1} if polynomial.degree == 1 else {}
    if polynomial.degree == 2:
        return _quadratic_factors(polynomial.monic())
    if domain is QQ:
        return _rational_factors(polynomial)
    if isinstance(domain, Fractions):
        return _factors_over_fractions(polynomial, domain)
    return _factors_over_extension(polynomial.monic(), domain)


def _rational_factors(polynomial: Polynomial) -> dict[Polynomial, int]:
    """Most course problems need no more than a search for roots p/q with small p and q."""
    (whole,), _ = as_integers([polynomial.coefficients])
    tops, bottoms = ([n for n in range(1, 11) if end % n == 0] for end in (whole[-1], whole[0]))
    for p, q in product([*tops, *(-n for n in tops)], bottoms):
        if not sum(c * p**n * q ** (len(whole) - n) for n, c in enumerate(reversed(whole))):
            linear = Polynomial([QQ.one, QQ(-p, q)], QQ)
            rest, multiplicity = polynomial.without(linear)
            return {linear: multiplicity} | irreducible_factors(rest)
    if is_shown_irreducible(whole):
        return {polynomial.monic(): 1}
    return {Polynomial(f, QQ).monic(): n for f, n in dup_factor_list(polynomial.coefficients, QQ)[1]}


def _quadratic_factors(monic: Polynomial) -> dict[Polynomial, int]:
    domain, half = monic.domain, monic[1] / 2
    root = square_root(half * half - monic[0], domain)
    if root is None:
        return {monic: 1}
    first, second = (Polynomial([domain.one, half + signed], domain) for signed in (-root, root))
    return {first: 1, second: 1} if root else {first: 2}


def _factors_over_fractions(polynomial: Polynomial, domain: Fractions) -> dict[Polynomial, int]:
    tops, _, _ = domain.over_one_bottom(polynomial.coefficients)
    # The part that is free of the parameters divides the multiplier of each of their monomials.
    monomials = {powers for top in tops for powers in top}
    plain = reduce(Polynomial.gcd, (Polynomial([QQ(top.get(n, 0)) for top in tops], QQ) for n in monomials))
    if plain.degree > 0:
        known = {f.mapped(domain.convert, domain): n for f, n in irreducible_factors(plain).items()}
        return known | irreducible_factors(polynomial // plain.mapped(domain.convert, domain))
    ring = ring_in(1 + domain.ring.ngens)
    whole = ring({(n, *powers): c for n, top in enumerate(reversed(tops)) for powers, c in top.items()})
    factors = {}
    for factor, multiplicity in factorise(whole)[1].items():
        if degree := factor.degree(0):
            coefficients = [
                Fraction(
                    domain, domain.ring({powers[1:]: c for powers, c in factor.items() if powers[0] == n})
                )
                for n in range(degree, -1, -1)
            ]
            factors[Polynomial(coefficients, domain).monic()] = multiplicity
    return factors


def _factors_over_extension(monic: Polynomial, domain: Extension) -> dict[Polynomial, int]:
    if all(c.polynomial.degree <= 0 for c in monic.coefficients):
        below = irreducible_factors(monic.mapped(lambda c: c.polynomial[0], domain.base))
        return {piece: n for factor, n in below.items() for piece in _pieces(factor, domain)}
    factors = {}
    for factor in irreducible_factors(domain.norm(monic)):
        shared = factor.mapped(domain.embed, domain).gcd(monic)
        whole = shared.degree * domain.degree == factor.degree
        for piece in [shared] if whole else _pieces(factor, domain):
            if multiplicity := monic.without(piece)[1]:
                factors[piece] = multiplicity
    return factors


def _pieces(irreducible: Polynomial, domain: Extension) -> list[Polynomial]:
    """The factors into which an irreducible polynomial over the base field breaks."""
    lifted = irreducible.mapped(domain.embed, domain)
    if gcd(irreducible.degree, domain.degree) == 1 or _is_free_of_cosine(irreducible, domain):
        return [lifted]
    if lifted.degree == 4 and domain.degree == 2:
        return _conjugate_quadratics(irreducible, domain) or [lifted]
    return list(_quadratic_factors(lifted)) if lifted.degree == 2 else _split(lifted)


def _conjugate_quadratics(quartic: Polynomial, domain: Extension) -> list[Polynomial]:
    """Ferrari's method, which needs no gcd: for x² + px + q and its conjugate, q + q̄ solves a cubic."""
    one, a, b, c, d = quartic.coefficients
    cubic = Polynomial([one, -b, a * c - d * 4, b * d * 4 - a * a * d - c * c], domain.base)
    for y in (-factor[0] for factor in irreducible_factors(cubic) if factor.degree == 1):
        p, q = (square_root(domain.embed(x), domain) for x in (a * a / 4 - b + y, y * y / 4 - d))
        if p is None or q is None:
            continue
        for signed in (q, -q):
            halves = [
                Polynomial(
                    [domain.one, domain.embed(a / 2) + p * n, domain.embed(y / 2) + signed * n], domain
                )
                for n in (1, -1)
            ]
            if halves[0] * halves[1] == quartic.mapped(domain.embed, domain):
                return halves
    return []


def _is_free_of_cosine(polynomial: Polynomial, domain: Extension) -> bool:
    """Adjoining sin θ cannot break a polynomial that has nothing to do with θ."""
    return domain.cosine_at is not None and not any(
        multinomial.degree(domain.cosine_at)
        for coefficient in polynomial.coefficients
        for part in ground_parts(coefficient, domain.base).values()
        for multinomial in (part.top, *part.bottom)
    )


def _split(square_free: Polynomial) -> list[Polynomial]:
    """Trager's method: shift until the norm is square-free, factor the norm, and take gcds."""
    domain = square_free.domain
    for multiple in count(1):
        shifted = square_free.translated(domain.root * multiple)
        norms = irreducible_factors(domain.norm(shifted))
        if all(multiplicity == 1 for multiplicity in norms.values()):
            break
    if len(norms) == 1:
        return [square_free]
    pieces = (norm.mapped(domain.embed, domain).gcd(shifted) for norm in norms)
    return [piece.translated(domain.root * -multiple) for piece in pieces]
