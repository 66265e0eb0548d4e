"""K[x]/(f) for an irreducible f: a field that holds one root of f, and so speaks for all of them."""

from collections import deque
from typing import Any

from sympy import QQ
from sympy.polys.euclidtools import dup_invert
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.domain import Domain, Element, ExactField, Member
from dtsym.algebra.polynomial import Polynomial, characteristic_polynomial


class Extension(ExactField):
    def __init__(self, modulus: Polynomial, cosine_at: int | None = None) -> None:
        self.base = modulus.domain
        self.modulus = modulus
        self.degree = modulus.degree
        # Set when the root is the sine that goes with a generator of the ground field.
        self.cosine_at = cosine_at
        # The latest elements divided by, so that 1/(3 - √2) need not be written (3 + √2)/7.
        self.divisors: deque[Residue] = deque(maxlen=12)
        self.zero = self.embed(self.base.zero)
        self.one = self.embed(self.base.one)
        self.root = self.reduced(Polynomial.monomial(1, self.base))

    def rational(self, numerator: int, denominator: int = 1) -> "Residue":
        return self.embed(self.base(numerator, denominator))

    def embed(self, element: Element) -> "Residue":
        return Residue(self, Polynomial([element], self.base))

    def reduced(self, polynomial: Polynomial) -> "Residue":
        """The value of a polynomial over the base field at the root."""
        return Residue(self, polynomial % self.modulus)

    def norm(self, polynomial: Polynomial) -> Polynomial:
        """The product of a monic polynomial's conjugates, a polynomial over the base field.

        It is the characteristic polynomial of the companion matrix, read over the base field.
        """
        width, size = self.degree, self.degree * polynomial.degree
        rows: dict[int, dict[int, Element]] = {at: {at + width: self.base.one} for at in range(size - width)}
        for block in range(polynomial.degree):
            image = -polynomial[block]
            for row in range(size - width, size):
                for power in range(width):
                    if image.polynomial[power]:
                        rows.setdefault(row, {})[block * width + power] = image.polynomial[power]
                image *= self.root
        return characteristic_polynomial(DomainMatrix(rows, (size, size), self.base))


class Residue(Member):
    """A polynomial in the root, of lower degree than the modulus."""

    __slots__ = ("polynomial",)

    def __init__(self, domain: Extension, polynomial: Polynomial) -> None:
        self.domain = domain
        self.polynomial = polynomial

    def __bool__(self) -> bool:
        return bool(self.polynomial.coefficients)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Residue) and self.polynomial == other.polynomial

    def __hash__(self) -> int:
        return hash(self.polynomial)

    def __repr__(self) -> str:
        return f"Residue({self.polynomial.coefficients})"

    def __neg__(self) -> "Residue":
        return Residue(self.domain, -self.polynomial)

    def __add__(self, other: Any) -> "Residue":
        return Residue(self.domain, self.polynomial + self.domain.convert(other).polynomial)

    def __mul__(self, other: Any) -> "Residue":
        domain: Extension = self.domain
        return domain.reduced(self.polynomial * domain.convert(other).polynomial)

    def characteristic(self) -> Polynomial:
        """The monic polynomial over the base field whose roots are this element's conjugates."""
        domain: Extension = self.domain
        return domain.norm(Polynomial([domain.one, -self], domain))

    def inverse(self) -> "Residue":
        domain: Extension = self.domain
        base, polynomial = domain.base, self.polynomial
        if polynomial.degree <= 0:
            return domain.embed(base.one / polynomial.leading)
        if self not in domain.divisors:
            domain.divisors.append(self)
        if polynomial.degree == 1 and domain.degree > 2:
            quotient, remainder = divmod(domain.modulus, polynomial)
            return Residue(domain, quotient.scaled(-base.one / remainder.leading))
        if domain.degree == 2:
            conjugate = Polynomial([-polynomial[1], polynomial[0] - polynomial[1] * domain.modulus[1]], base)
            norm = (polynomial * conjugate % domain.modulus).leading
            return Residue(domain, conjugate.scaled(base.one / norm))
        if base is QQ or domain.degree > 8:
            inverse = dup_invert(polynomial.coefficients, domain.modulus.coefficients, base)
            return Residue(domain, Polynomial(inverse, base))
        # Cayley-Hamilton divides once. Euclid would factor a new denominator at every step.
        characteristic = self.characteristic()
        cofactor: Residue = characteristic.raised(-1).mapped(domain.embed, domain)(self)
        return cofactor * domain.embed(-base.one / characteristic[0])


def ground_parts(element: Element, domain: Domain) -> dict[tuple[int, ...], Element]:
    """The non-zero coefficients in the ground field, by the powers of the adjoined roots."""
    if not isinstance(domain, Extension):
        return {(): element} if element else {}
    return {
        (*powers, power): part
        for power in range(element.polynomial.degree + 1)
        for powers, part in ground_parts(element.polynomial[power], domain.base).items()
    }


def written_size(element: Element, domain: Domain) -> int:
    """Roughly how many characters it takes to write an element."""
    size = 0
    for part in ground_parts(element, domain).values():
        if QQ.of_type(part):
            size += 1 + (part.numerator.bit_length() + part.denominator.bit_length()) * 3 // 10
        else:
            size += part.scale.bit_length() * 3 // 10
            for multinomial in (part.top, *part.bottom):
                size += sum(1 + c.bit_length() * 3 // 10 + sum(map(bool, n)) for n, c in multinomial.items())
    return size
