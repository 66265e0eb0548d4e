"""Immutable polynomials in one variable over any of dtsym's fields."""

from collections.abc import Callable, Iterable
from itertools import dropwhile, zip_longest
from math import lcm
from operator import add, not_

from sympy import QQ, ZZ
from sympy.polys.euclidtools import dup_gcd
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.domain import Domain, Element

_LONGEST_IN_INTEGERS = 20  # dividing without cancelling lengthens the numbers at every step


class Polynomial:
    """`coefficients` descend and have no leading zero. `p[n]` is the coefficient of x^n."""

    __slots__ = ("coefficients", "domain")

    def __init__(self, coefficients: Iterable[Element], domain: Domain) -> None:
        self.coefficients: list[Element] = list(coefficients)
        if self.coefficients and not self.coefficients[0]:
            self.coefficients = list(dropwhile(not_, self.coefficients))
        self.domain = domain

    @classmethod
    def monomial(cls, degree: int, domain: Domain) -> "Polynomial":
        return cls([domain.one] + [domain.zero] * degree, domain)

    @property
    def degree(self) -> int:
        """-1 for the zero polynomial."""
        return len(self.coefficients) - 1

    @property
    def leading(self) -> Element:
        return self.coefficients[0] if self.coefficients else self.domain.zero

    @property
    def lowest_power(self) -> int:
        """How many times x divides it; 0 for the zero polynomial."""
        return next((n for n in range(self.degree + 1) if self[n]), 0)

    def __getitem__(self, power: int) -> Element:
        return self.coefficients[-1 - power] if 0 <= power < len(self.coefficients) else self.domain.zero

    def __bool__(self) -> bool:
        return bool(self.coefficients)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.coefficients == other.coefficients

    def __hash__(self) -> int:
        return hash(tuple(self.coefficients))

    def __repr__(self) -> str:
        return f"Polynomial({self.coefficients})"

    def __add__(self, other: "Polynomial") -> "Polynomial":
        short, long = sorted((self.coefficients, other.coefficients), key=len)
        extra = len(long) - len(short)
        return Polynomial([*long[:extra], *map(add, long[extra:], short)], self.domain)

    def __neg__(self) -> "Polynomial":
        return Polynomial([-c for c in self.coefficients], self.domain)

    def __sub__(self, other: "Polynomial") -> "Polynomial":
        return self + -other

    def __mul__(self, other: "Polynomial") -> "Polynomial":
        if len(other.coefficients) == 1:
            return self.scaled(other.coefficients[0])
        if len(self.coefficients) == 1:
            return other.scaled(self.coefficients[0])
        # Zeros are skipped, since a long delay makes a polynomial that holds little else.
        zero = self.domain.zero
        row = [zero] * (len(self.coefficients) + len(other.coefficients) - 1)
        terms = [(j, b) for j, b in enumerate(other.coefficients) if b]
        for i, a in enumerate(self.coefficients):
            for j, b in terms if a else ():
                row[i + j] = a * b if row[i + j] is zero else row[i + j] + a * b
        return Polynomial(row, self.domain)

    def __pow__(self, exponent: int) -> "Polynomial":
        if exponent <= 1:
            return self if exponent else Polynomial.monomial(0, self.domain)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __divmod__(self, divisor: "Polynomial") -> tuple["Polynomial", "Polynomial"]:
        size = len(self.coefficients) - divisor.degree
        if size <= 0:
            return Polynomial([], self.domain), self
        leading, *rest = divisor.coefficients
        reciprocal = None if leading == self.domain.one else self.domain.one / leading
        row = list(self.coefficients)
        for at in range(size):
            if row[at]:
                if reciprocal is not None:
                    row[at] *= reciprocal
                for place, coefficient in enumerate(rest, at + 1):
                    if coefficient:
                        row[place] -= row[at] * coefficient
        return Polynomial(row[:size], self.domain), Polynomial(row[size:], self.domain)

    def __floordiv__(self, divisor: "Polynomial") -> "Polynomial":
        return divmod(self, divisor)[0]

    def __mod__(self, divisor: "Polynomial") -> "Polynomial":
        size = len(self.coefficients) - divisor.degree
        if size <= 0:
            return self
        if self.domain is not QQ or not divisor or len(self.coefficients) > _LONGEST_IN_INTEGERS:
            return divmod(self, divisor)[1]
        (row,), scale = as_integers([self.coefficients])
        leading, *rest = as_integers([divisor.coefficients])[0][0]
        for _ in range(size):
            first, *row = row
            row = [c * leading - first * d for c, d in zip_longest(row, rest, fillvalue=0)]
        return Polynomial([QQ.dtype(c, scale * leading**size) for c in row], QQ)

    def __call__(self, point: Element) -> Element:
        value = self.leading
        for coefficient in self.coefficients[1:]:
            value = value * point + coefficient
        return value

    def scaled(self, factor: Element) -> "Polynomial":
        if factor == self.domain.one:
            return self
        return Polynomial([c * factor if c else c for c in self.coefficients], self.domain)

    def mapped(self, convert: Callable[[Element], Element], domain: Domain) -> "Polynomial":
        return Polynomial(map(convert, self.coefficients), domain)

    def monic(self) -> "Polynomial":
        return self.scaled(self.domain.one / self.leading) if self else self

    def derivative(self) -> "Polynomial":
        return Polynomial([self[n] * n for n in range(self.degree, 0, -1)], self.domain)

    def raised(self, places: int) -> "Polynomial":
        """x^places · p(x). Negative `places` drop the lowest terms."""
        kept = self.coefficients + [self.domain.zero] * places if places >= 0 else self.coefficients[:places]
        return Polynomial(kept, self.domain)

    def translated(self, offset: Element) -> "Polynomial":
        """p(x + offset)."""
        row = list(self.coefficients)
        for end in range(self.degree, 0, -1):
            for at in range(end):
                row[at + 1] += row[at] * offset
        return Polynomial(row, self.domain)

    def with_roots_times(self, factor: Element) -> "Polynomial":
        """factor^degree · p(x / factor)."""
        return Polynomial([c * factor**at for at, c in enumerate(self.coefficients)], self.domain)

    def gcd(self, other: "Polynomial") -> "Polynomial":
        """The monic greatest common divisor."""
        if self.domain is QQ:
            return Polynomial(dup_gcd(self.coefficients, other.coefficients, QQ), QQ)
        first, second = self, other
        while second.degree > 0:
            first, second = second, first % second
        return Polynomial.monomial(0, self.domain) if second else first.monic()

    def without(self, factor: "Polynomial", most: int | None = None) -> tuple["Polynomial", int]:
        """Divide `factor` out as often as it goes, up to `most`; return what is left and the count."""
        rest, count = self, 0
        while rest and count != most:
            quotient, remainder = divmod(rest, factor)
            if remainder:
                break
            rest, count = quotient, count + 1
        return rest, count


def characteristic_polynomial(matrix: DomainMatrix) -> Polynomial:
    """det(xI - matrix). `DomainMatrix.charpoly` would sort elements, which have no order here."""
    if matrix.domain is not QQ:
        return Polynomial(matrix.charpoly_base(), matrix.domain)
    rows, scale = as_integers(matrix.to_list())
    whole = DomainMatrix([list(map(ZZ, row)) for row in rows], matrix.shape, ZZ).charpoly_base()
    return Polynomial([QQ(c, scale**n) for n, c in enumerate(whole)], QQ)


def as_integers(rows: list[list[Element]]) -> tuple[list[list[int]], int]:
    """Rationals over their common denominator. Integers are many times faster."""
    scale = lcm(*(int(c.denominator) for row in rows for c in row))
    return [[int(c.numerator) * (scale // int(c.denominator)) for c in row] for row in rows], scale
