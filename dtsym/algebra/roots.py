"""All the roots of one irreducible polynomial, handled together as a single root θ of K[x]/(f)."""

from functools import cached_property

from sympy import QQ

from dtsym.algebra.domain import Domain, Element
from dtsym.algebra.extension import Extension, written_size
from dtsym.algebra.polynomial import Polynomial
from dtsym.limits import require_within


class Roots:
    """Get one from `Field.roots` or `Field.factor`; equal polynomials then give the same object.

    For a linear f, `domain` is K itself and `root` is the plain root.
    """

    def __init__(self, polynomial: Polynomial) -> None:
        self.polynomial = polynomial
        self.degree = polynomial.degree
        self.base: Domain = polynomial.domain
        self.domain: Domain = self.base if self.degree == 1 else Extension(polynomial)
        self.root: Element = -polynomial[0] if self.degree == 1 else self.domain.root
        self._last_power: tuple[int, Element] = (0, self.domain.one)
        self._last_moments: tuple[int, list[Element]] | None = None

    def __repr__(self) -> str:
        return f"Roots({self.polynomial.coefficients})"

    @property
    def is_zero(self) -> bool:
        return not self.root

    @property
    def is_one(self) -> bool:
        return self.degree == 1 and self.root == self.base.one

    def embed(self, element: Element) -> Element:
        return element if self.degree == 1 else self.domain.embed(element)

    def lift(self, polynomial: Polynomial) -> Polynomial:
        """A polynomial over K as one over K(θ)."""
        return polynomial if self.degree == 1 else polynomial.mapped(self.domain.embed, self.domain)

    def evaluate(self, polynomial: Polynomial) -> Element:
        """p(θ), for p over K."""
        if self.degree > 1:
            return self.domain.reduced(polynomial)
        return (
            (polynomial % self.polynomial)[0]
            if self.base is QQ and polynomial.degree > 2
            else polynomial(self.root)
        )

    def coordinates(self, element: Element) -> Polynomial:
        """The polynomial p over K, of least degree, for which the element is p(θ)."""
        return Polynomial([element], self.base) if self.degree == 1 else element.polynomial

    def taylor(self, polynomial: Polynomial, terms: int) -> list[Element]:
        """The first coefficients of p(θ + t), in ascending powers of t."""
        series = [self.evaluate(polynomial)]
        for order in range(1, terms):
            polynomial = polynomial.derivative().scaled(self.base(1, order))
            series.append(self.evaluate(polynomial))
        return series

    @cached_property
    def slope(self) -> Element:
        """f'(θ)."""
        return self.evaluate(self.polynomial.derivative())

    def power(self, exponent: int) -> Element:
        """θ^exponent, refused early if it is too large to hold."""
        known, value = self._last_power
        if exponent == known + 1:
            value = value * self.root
        elif exponent != known:
            base, value = self.root if exponent >= 0 else self.domain.one / self.root, self.domain.one
            bits = f"{abs(exponent):b}"
            for at, bit in enumerate(bits):
                if (size := written_size(value, self.domain)) > 300:
                    require_within(
                        "digits", size * 2 ** (len(bits) - at), "the number of digits in that term"
                    )
                value = value * value * base if bit == "1" else value * value
        self._last_power = exponent, value
        return value

    def total(self, element: Element, exponent: int = 0) -> Element:
        """The sum of element · θ^exponent / f'(θ) over all the roots, which lies in K.

        By Lagrange interpolation it is the top coefficient of the reduced product, so f'(θ) is
        never inverted.
        """
        if self.degree == 1:
            return element * self.power(exponent)
        if self._last_moments is None or self._last_moments[0] != exponent:
            power, moments = self.power(exponent), []
            for _ in range(self.degree):
                moments.append(power.polynomial[self.degree - 1])
                power = self.domain.reduced(power.polynomial.raised(1))
            self._last_moments = exponent, moments
        pairs = zip(reversed(element.polynomial.coefficients), self._last_moments[1], strict=False)
        return sum((c * moment for c, moment in pairs if c and moment), self.base.zero)
