"""The coefficient field of one problem, and the passage between its elements and SymPy."""

from collections.abc import Iterable
from contextlib import suppress
from copy import copy
from functools import reduce
from math import prod
from operator import add, mul
from typing import Any

import sympy as sp
from sympy import QQ
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.assembly import entries_in, matrix_from, product_of, rows_in
from dtsym.algebra.constants import Survey, evaluate
from dtsym.algebra.domain import Domain, Element
from dtsym.algebra.extension import ground_parts, written_size
from dtsym.algebra.factoring import irreducible_factors, square_root
from dtsym.algebra.fractions import Fraction
from dtsym.algebra.generators import Generators
from dtsym.algebra.multivariate import Multinomial
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.precision import Numeric, mp
from dtsym.algebra.product import Product, factored
from dtsym.algebra.quoting import quoted
from dtsym.algebra.roots import Roots
from dtsym.algebra.tower import Tower, numeric, parameters
from dtsym.errors import UnsupportedError


class Field:
    """The smallest convenient field that holds the given constants. Parameters count as real.

    Each argument is a SymPy expression, or anything that iterates over some, such as a matrix,
    a `Signal` or a list of those. Calling the field turns one of them into an element.
    """

    def __init__(self, *constants: Any) -> None:
        self.constants = list(dict.fromkeys(c for c in _flattened(constants) if not c.is_Rational))
        survey = Survey(self.constants)
        self._generators = Generators(survey)
        self._elements: dict[sp.Expr, Element] = {}
        self._use(self._generators.tower)
        # The angles that the problem names, so that an answer can name them too.
        self.angles = [
            product_of([m, unit]) for unit, multiples in survey.rotations.items() for m in sorted(multiples)
        ]
        self.angles_of_pi = [c.args[0] for c in self.constants if isinstance(c, sp.cos) and c.has(sp.pi)]

    def _use(self, tower: Tower) -> None:
        self.tower = tower
        self.domain: Domain = tower.domain
        self.zero: Element = self.domain.zero
        self.one: Element = self.domain.one
        self._roots: dict[Polynomial, Roots] = {}
        self._factors: dict[Polynomial, dict[Roots, int]] = {}
        self._products: dict[Element, Product] = {}
        self.approximate_roots: dict[tuple[Polynomial, int], list[Numeric]] = {}  # kept by `numeric_roots`

    def __call__(self, constant: sp.Expr | int) -> Element:
        if isinstance(constant, int):
            return self.domain(constant)
        if constant.is_Rational:
            return self._generators.number(constant)
        if (known := self._elements.get(constant)) is None:
            known = self._elements[constant] = self._evaluated(constant)
        return known

    def _evaluated(self, constant: sp.Expr) -> Element:
        """Part by part, since the constants of a problem share their monomials and denominators."""
        if constant.is_Add or constant.is_Mul:
            return reduce(add if constant.is_Add else mul, map(self, constant.args))
        return evaluate(constant, self._generators)

    def matrix(self, matrix: sp.MatrixBase) -> DomainMatrix:
        return self.matrix_of([list(map(self, row)) for row in rows_in(matrix)], matrix.cols)

    def matrix_of(self, rows: list[list[Element]], width: int | None = None) -> DomainMatrix:
        return DomainMatrix(rows, (len(rows), len(rows[0]) if width is None else width), self.domain)

    def polynomial(self, coefficients: Iterable[Element]) -> Polynomial:
        return Polynomial(coefficients, self.domain)

    def extended(self, *constants: Any) -> "Field":
        """A field that holds these constants too."""
        return Field(self.constants, self.tower.transcendentals, self._generators.tower.roots, constants)

    def carried(self, element: Element, narrow: "Field") -> Element:
        """An element of the field that this one extends, by its generators: SymPy makes √2·√5 into √10."""
        tower = narrow.tower
        if narrow.domain is QQ:
            return self.domain(int(element.numerator), int(element.denominator))

        def monomial(generators: list[sp.Expr], powers: tuple[int, ...]) -> Element:
            return prod((self(g) ** n for g, n in zip(generators, powers, strict=True) if n), start=self.one)

        def value(multinomial: Multinomial) -> Element:
            terms = (monomial(tower.transcendentals, n) * int(c) for n, c in multinomial.items())
            return sum(terms, self.zero)

        total = self.zero
        for powers, part in ground_parts(element, tower.domain).items():
            if tower.transcendentals and tower.transcendentals == self.tower.transcendentals:
                term = self._embedded(part)
            elif tower.transcendentals:
                term = value(part.top) / part.scale
                for factor, count in part.bottom.items():
                    term *= (self.one / value(factor)) ** count
            else:
                term = self.domain(int(part.numerator), int(part.denominator))
            total += term * monomial(tower.roots, powers)
        return total

    def _embedded(self, part: Fraction) -> Element:
        """A fraction of another field with the same parameters and transcendental constants."""
        ground = self.tower.ground
        for factor in part.bottom:
            ground.admit_divisor(factor)
        element: Element = Fraction(ground, part.top, part.scale, part.bottom)
        for level in self.tower.levels:
            element = level.embed(element)
        return element

    def with_root(self, modulus: Polynomial, root: sp.Expr) -> "Field":
        """A field for display, in which a root of the irreducible `modulus` is written `root`."""
        wider = copy(self)
        wider._use(self.tower.adjoined(modulus, root))
        return wider

    def roots(self, irreducible: Polynomial) -> Roots:
        """The one `Roots` object for a monic irreducible polynomial."""
        if irreducible not in self._roots:
            self._roots[irreducible] = Roots(irreducible)
        return self._roots[irreducible]

    def root(self, value: Element) -> Roots:
        return self.roots(self.polynomial([self.one, -value]))

    def factor(self, polynomial: Polynomial) -> dict[Roots, int]:
        if (known := self._factors.get(polynomial)) is None:
            is_whole = self._is_complex_pair(polynomial)
            found = {polynomial.monic(): 1} if is_whole else irreducible_factors(polynomial)
            known = self._factors[polynomial] = {self.roots(factor): count for factor, count in found.items()}
        return dict(known)

    def _is_complex_pair(self, polynomial: Polynomial) -> bool:
        """Whether it is a quadratic with complex roots, over a real field with the sines of many angles.

        The search for a square root there doubles with each sine.
        """
        tower = self.tower
        if polynomial.degree != 2 or sum(level.cosine_at is not None for level in tower.levels) < 3:
            return False
        discriminant = polynomial[1] ** 2 - polynomial[2] * polynomial[0] * 4
        with suppress(UnsupportedError):
            is_real = not any(map(parameters, tower.roots)) and not any(
                mp.im(numeric(generator, 15)) for generator in (*tower.transcendentals, *tower.roots)
            )
            return is_real and self.is_number(discriminant) and self.sign(discriminant) < 0
        return False

    def square_root(self, element: Element) -> Element | None:
        """The square root that is positive for typical positive parameters, if the field has one."""
        root = square_root(element, self.domain)
        return -root if root and mp.re(self.approximate(root)) < 0 else root

    def product(self, element: Element) -> Product:
        if self.domain is QQ:
            return Product(self.expr(element))
        if (known := self._products.get(element)) is None:
            known = self._products[element] = factored(element, self.tower)
        return known

    def expr(self, element: Element) -> sp.Expr:
        if self.domain is QQ:
            return sp.Rational.from_coprime_ints(int(element.numerator), int(element.denominator))
        return self.product(element).expr

    def matrix_expr(self, matrix: DomainMatrix) -> sp.ImmutableMatrix:
        return matrix_from(matrix.shape[0], matrix.shape[1], map(self.expr, matrix.to_list_flat()))

    def polynomial_expr(self, polynomial: Polynomial, x: sp.Expr) -> sp.Expr:
        return sp.Add(*(self.expr(polynomial[n]) * x**n for n in range(polynomial.degree + 1)))

    def rational(self, element: Element) -> sp.Rational | None:
        """The element as a rational number, if it is one."""
        return None if self.domain is not QQ and self.tower.generators_in(element) else self.expr(element)

    def is_number(self, element: Element) -> bool:
        """Whether it is free of parameters."""
        return self.domain is QQ or not any(map(parameters, self.tower.generators_in(element)))

    def approximate(self, element: Element, digits: int = 15) -> Numeric:
        """Its value, with sample values for any parameters. Raises if it cannot be told from zero."""
        return self.tower.approximate(element, digits)

    def is_real(self, element: Element) -> bool:
        if self.domain is QQ:
            return True
        has_i = any(generator.has(sp.I) for generator in self.tower.generators_in(element))
        if not (has_i or (self.tower.roots and self.is_number(element))) or not self.is_surely_nonzero(
            element
        ):
            return True
        value = self.approximate(element, 40)
        return bool(abs(mp.im(value)) * 10**35 <= abs(value))

    def sign(self, element: Element) -> int:
        """-1, 0 or 1, exactly, for a real number. Raises for anything else."""
        if not self.is_surely_nonzero(element):
            return 0
        if self.domain is QQ:
            return 1 if element > 0 else -1
        if not self.is_number(element) or not self.is_real(element):
            raise UnsupportedError(f"the sign of {quoted(self.expr(element))} is not known")
        return 1 if mp.re(self.approximate(element, 3)) > 0 else -1

    def is_surely_nonzero(self, element: Element) -> bool:
        """`bool(element)`, made safe against relations among constants that the field does not know."""
        try:
            return bool(element) and (self.tower.knows_all_relations or bool(self.approximate(element, 3)))
        except UnsupportedError:
            constant = self.tower.numerator(element)
            if evaluate(constant, Generators(Survey([constant], for_proof=True), for_proof=True)):
                raise
            return False

    def size(self, element: Element) -> int:
        """Roughly how many characters it takes to write."""
        return written_size(element, self.domain)


def _flattened(constants: Iterable[Any]) -> Iterable[sp.Expr]:
    for constant in constants:
        if isinstance(constant, sp.Expr) and not constant.is_Matrix:
            yield constant
        elif not isinstance(constant, int):
            yield from _flattened(entries_in(constant) if isinstance(constant, sp.MatrixBase) else constant)
