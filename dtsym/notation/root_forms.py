"""How the roots of an irreducible factor are written. Radicals, moduli and angles appear only here."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import Literal, TypeAlias

import sympy as sp

from dtsym.algebra.assembly import product_of, sum_of, wave
from dtsym.algebra.constants import INVERSE_TRIG
from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.precision import horner, mp
from dtsym.algebra.product import Product, common_factor
from dtsym.algebra.roots import Roots
from dtsym.notation.choices import Notation
from dtsym.notation.names import Family, Names
from dtsym.notation.polar import complex_exponential, polar_form, square_root
from dtsym.notation.significant_digits import SPARE_DIGITS, long_decimal

Reading: TypeAlias = Callable[[Element], Product]

_MOST_COEFFICIENTS = 1024
_LONGEST_INLINE_ROOT = 11
_HIGHEST_CIRCLE_DEGREE = 12


@dataclass(frozen=True, eq=False)
class Shape:
    """One function that modes are written in: base^k, perhaps times cos(angle · k) or sin(angle · k).

    `coefficient` takes a coefficient of a mode's amplitude to the coefficient of this function.
    With a `family`, the function is summed over all its roots. `root` is the root itself, and for
    a wave the one above the real axis.
    """

    base: Product
    coefficient: Reading
    root: sp.Expr
    wave: Literal["cos", "sin", None] = None
    angle: sp.Expr = sp.S.Zero
    family: Family | None = None

    def __post_init__(self) -> None:
        if self.wave or self.family or not self.root.is_Rational:  # Entries and steps share coefficients.
            object.__setattr__(self, "coefficient", lru_cache(_MOST_COEFFICIENTS)(self.coefficient))


class RootForm:
    """`values` are the roots one by one, and `at(element, i)` is an element of K(θ) at the i-th.

    `shapes` write a mode. `separate_shapes` are the same with no sum over a family, so they are a basis.
    """

    def __init__(self, field: Field, roots: Roots, names: Names) -> None:
        self.field = field
        self.roots = roots
        self.names = names

    @cached_property
    def values(self) -> list[sp.Expr]:
        return [self.at(self.roots.root, which).expr for which in range(self.roots.degree)]

    def at(self, element: Element, which: int) -> Product:
        raise NotImplementedError

    def conjugate_pairs(self) -> dict[int, int]:
        """Which roots are known to be complex conjugates, as {one: the other}."""
        return {}

    def real_parts(self, element: Element, which: int) -> tuple[Product, Product]:
        """The real and imaginary parts of `at`, at a root that has a conjugate."""
        x, y = sp.re(self.values[which]), sp.im(self.values[which])
        real = imaginary = sp.S.Zero
        for c in self.roots.coordinates(element).coefficients:
            real, imaginary = real * x - imaginary * y + self.field.expr(c), real * y + imaginary * x
        return Product.of(sp.expand_mul(real)), Product.of(sp.expand_mul(imaginary))

    @cached_property
    def shapes(self) -> list[Shape]:
        return self.separate_shapes

    @cached_property
    def separate_shapes(self) -> list[Shape]:
        readings = [partial(self._coefficient, which=which) for which in range(self.roots.degree)]
        bases = [self.at(self.roots.root, which) for which in range(self.roots.degree)]
        return [Shape(base, reading, base.expr) for base, reading in zip(bases, readings, strict=True)]

    def _coefficient(self, element: Element, which: int) -> Product:
        return self.at(element * self._weight if self.roots.degree > 1 else element, which)

    @cached_property
    def _weight(self) -> Element:
        return self.roots.domain.one / self.roots.slope


class Single(RootForm):
    def at(self, element: Element, which: int) -> Product:
        return self._root if element == self.roots.root else self.field.product(element)

    @cached_property
    def _root(self) -> Product:
        return complex_exponential(self.field, self.roots.root) or self.field.product(self.roots.root)


class SurdPair(RootForm):
    """centre ± √spread, written out."""

    @cached_property
    def centre(self) -> Element:
        return self.roots.polynomial[1] / -2

    @cached_property
    def spread(self) -> Element:
        return self.centre * self.centre - self.roots.polynomial[0]

    @cached_property
    def _wider(self) -> Field:
        return self.field.with_root(self._square_is(self.spread), square_root(self.field, self.spread))

    def _square_is(self, value: Element) -> Polynomial:
        return self.field.polynomial([self.field.one, self.field.zero, -value])

    def parts(self, element: Element) -> tuple[Element, Element]:
        """a and b, for the element a + b·(θ - centre)."""
        coordinates = self.roots.coordinates(element)
        return coordinates(self.centre), coordinates[1]

    def at(self, element: Element, which: int) -> Product:
        a, b = self.parts(element)
        return self._wider.product(self._wider.domain.reduced(self.field.polynomial([-b if which else b, a])))


class ComplexPair(SurdPair):
    """centre ± i·height, with real modes r^k (a cos kθ + b sin kθ)."""

    @cached_property
    def _height(self) -> Element | None:
        return self.field.square_root(-self.spread)

    @cached_property
    def _with_height(self) -> Field:
        return self.field.with_root(self._square_is(-self.spread), square_root(self.field, -self.spread))

    def times_height(self, element: Element) -> Product:
        if self._height is not None:
            return self.field.product(element * self._height)
        domain = self._with_height.domain
        return self._with_height.product(domain.embed(element) * domain.root)

    def at(self, element: Element, which: int) -> Product:
        real, imaginary = self.real_parts(element, which)
        if not imaginary:
            return real
        return Product.of(sum_of([real.expr, product_of([sp.I, imaginary.expr])]))

    def conjugate_pairs(self) -> dict[int, int]:
        upper = self.values.index(self.shapes[0].root)
        return {upper: 1 - upper}

    def real_parts(self, element: Element, which: int) -> tuple[Product, Product]:
        a, b = self.parts(element)
        return self.field.product(a), self.times_height(-b if which else b)

    def cosine_coefficient(self, element: Element) -> Product:
        return self.field.product(self.parts(element)[1])

    def sine_coefficient(self, element: Element) -> Product:
        a, _ = self.parts(element)
        if self._height is not None:
            return self.field.product(a / self._height)
        return self.times_height(a / -self.spread)

    @cached_property
    def separate_shapes(self) -> list[Shape]:
        modulus, angle, turned = polar_form(self.field, self.roots, self.times_height(self.field.one).expr)
        angle = self._shown_angle(angle)
        sine: Reading = (lambda e: -self.sine_coefficient(e)) if turned else self.sine_coefficient
        cosine = Shape(modulus, self.cosine_coefficient, self.values[turned], "cos", angle)
        return [cosine, replace(cosine, coefficient=sine, wave="sin")]

    def _shown_angle(self, angle: sp.Expr) -> sp.Expr:
        return self.names.angle(angle) if angle.has(*INVERSE_TRIG) else angle


class RoundedPair(ComplexPair):
    """Its angle will be a decimal, and so needs no name."""

    def _shown_angle(self, angle: sp.Expr) -> sp.Expr:
        return angle


class Numerical(RootForm):
    """Roots as long decimals, with real modes: the real roots from the largest, and then the pairs."""

    def __init__(self, field: Field, roots: Roots, names: Names, digits: int) -> None:
        super().__init__(field, roots, names)
        self._digits, self._carried = digits, digits + 2 * SPARE_DIGITS
        self._is_real = all(map(field.is_real, roots.polynomial.coefficients))
        found = numeric_roots(field, roots.polynomial, self._carried)
        self.approximations = sorted(
            found, key=lambda root: (bool(mp.im(root)), -float(abs(root)), -float(mp.re(root)), -mp.im(root))
        )

    def _parts(self, element: Element, which: int) -> tuple[sp.Expr, sp.Expr]:
        coefficients = self.roots.coordinates(element).coefficients
        with mp.workdps(self._carried):
            known = [self.field.approximate(c, self._carried) if c else 0 for c in coefficients]
            value = horner(known, self.approximations[which])
            real, imaginary = (long_decimal(part(value), self._digits, abs(value)) for part in (mp.re, mp.im))
        return real, imaginary

    def real_parts(self, element: Element, which: int) -> tuple[Product, Product]:
        """Parameters may enter the element, though not the roots."""
        coefficients = self.roots.coordinates(element).coefficients
        if all(map(self.field.is_number, coefficients)):
            real, imaginary = self._parts(element, which)
        else:
            powers = [self._parts(self.roots.power(n), which) for n in range(len(coefficients))]
            pairs = list(zip(map(self.field.expr, reversed(coefficients)), powers, strict=True))
            real, imaginary = (sp.Add(*(sp.expand_mul(c * x[part]) for c, x in pairs)) for part in (0, 1))
        return Product.of(real), Product.of(imaginary)

    def at(self, element: Element, which: int) -> Product:
        if (coordinates := self.roots.coordinates(element)).degree <= 0:
            return self.field.product(coordinates[0])
        real, imaginary = self.real_parts(element, which)
        return Product.of(real.expr + sp.I * imaginary.expr)

    def conjugate_pairs(self) -> dict[int, int]:
        return {n: n + 1 for n, root in enumerate(self.approximations) if self._is_real and mp.im(root) > 0}

    def _wave_coefficient(self, element: Element, which: int, is_sine: bool) -> Product:
        return self.real_parts(element * self._weight * (-2 if is_sine else 2), which)[is_sine]

    @cached_property
    def separate_shapes(self) -> list[Shape]:
        shapes, pairs = [], self.conjugate_pairs()
        for which, (root, value) in enumerate(zip(self.approximations, self.values, strict=True)):
            if which in pairs:
                with mp.workdps(self._carried):
                    modulus = long_decimal(abs(root), self._digits)
                # A plain decimal would be multiplied into k - 2020, and the two terms rounded apart.
                angle = sp.atan2(*value.as_real_imag()[::-1], evaluate=False)
                for name in ("cos", "sin"):
                    reading = partial(self._wave_coefficient, which=which, is_sine=name == "sin")
                    shapes.append(Shape(Product.of(modulus), reading, value, name, angle))
            elif which not in pairs.values():
                shapes.append(Shape(Product.of(value), partial(self._coefficient, which=which), value))
        return shapes


class Named(RootForm):
    """Roots called λ₁, λ₂, …, since they are long or have no radicals."""

    @cached_property
    def family(self) -> Family:
        field, polynomial = self.field, self.roots.polynomial
        formulas = SurdPair(field, self.roots, self.names).values if polynomial.degree == 2 else None
        return self.names.family(field, polynomial, formulas)

    def _written_in(self, element: Element, symbol: sp.Symbol) -> Product:
        """A polynomial in the root, collected by its powers, with any common factor outside."""
        coefficients = [self.field.product(c) for c in self.roots.coordinates(element).coefficients]
        if len(coefficients) <= 1:
            return coefficients[0] if coefficients else Product(sp.S.Zero)
        common = common_factor(coefficients)
        common = common if coefficients[0].number.p > 0 else -common
        if self.roots.degree == 2 and not coefficients[0].powers:
            common = coefficients[0]  # λ - 0.25 rather than (4λ - 1)/4
        *powers, constant = (c / common for c in coefficients)
        terms = [(c * Product(powers={symbol: n})).expr for n, c in enumerate(reversed(powers), 1)]
        polynomial = sum_of([*terms, constant.expr])
        return common * (Product(powers={polynomial: 1}) if polynomial.is_Add else Product.of(polynomial))

    def at(self, element: Element, which: int) -> Product:
        return self._written_in(element, self.family.members[which])

    def conjugate_pairs(self) -> dict[int, int]:
        if not all(map(self.field.is_real, self.roots.polynomial.coefficients)):
            return {}
        return {n: n - 1 for n, root in enumerate(self.family.approximations or ()) if mp.im(root) > 0}

    @cached_property
    def _slopes(self) -> list[Product]:
        return [self.at(self.roots.slope, which) for which in range(self.roots.degree)]

    def _coefficient(self, element: Element, which: int) -> Product:
        if self.roots.degree > 2:
            return self.at(element, which) / self._slopes[which]
        gap = Product(powers={self.family.members[0] - self.family.members[1]: 1})
        return self.at(element, which) / (-gap if which else gap)

    @cached_property
    def shapes(self) -> list[Shape]:
        if self.roots.degree == 2:
            return self.separate_shapes
        typical = self.family.typical
        slope = self._written_in(self.roots.slope, typical)
        reading: Reading = lambda element: self._written_in(element, typical) / slope  # noqa: E731
        return [Shape(Product.of(typical), reading, typical, family=self.family)]


class Circle(RootForm):
    """Roots r·exp(iθ) at rational multiples of π, as of z^5 - 1 or z^3 - 2."""

    def __init__(self, field: Field, roots: Roots, names: Names, order: int) -> None:
        super().__init__(field, roots, names)
        power = roots.coordinates(roots.power(order))[0]
        self.modulus = field.expr(power * field.sign(power)) ** sp.Rational(1, order)
        turns = (mp.arg(root) / mp.pi * order for root in numeric_roots(field, roots.polynomial))
        multiples = sorted((round(float(turn)) for turn in turns), key=lambda n: (abs(n), -n))
        self.angles = [sp.pi * n / order for n in multiples]

    def _combination(self, element: Element, turn: Callable[[sp.Expr], sp.Expr], angle: sp.Expr) -> Product:
        # Adding a multiple of f changes nothing at the roots, and may leave fewer terms.
        f, given = self.roots.polynomial, self.roots.coordinates(element)
        forms = [given, *(given - f.scaled(given[n] / f[n]) for n in range(f.degree) if f[n])]
        sparse = min(forms, key=lambda form: sum(map(bool, form.coefficients)))
        terms = (
            self.field.expr(sparse[n]) * self.modulus**n * turn(n * angle)
            for n in range(f.degree + 1)
            if sparse[n]
        )
        return Product.of(sp.Add(*terms))

    def at(self, element: Element, which: int) -> Product:
        return self._combination(element, lambda angle: sp.exp(sp.I * angle), self.angles[which])

    def conjugate_pairs(self) -> dict[int, int]:
        return {n: n + 1 for n, angle in enumerate(self.angles) if 0 < angle < sp.pi}

    def _wave_coefficient(self, element: Element, function: type, angle: sp.Expr, scale: int) -> Product:
        return self._combination(element * self._weight * scale, partial(wave, function), angle)

    @cached_property
    def separate_shapes(self) -> list[Shape]:
        shapes, modulus = [], Product.of(self.modulus)
        for angle, root in zip(self.angles, self.values, strict=True):
            reading = partial(self._wave_coefficient, function=sp.cos, angle=angle)
            if angle in (0, sp.pi):
                shapes.append(Shape(Product.of(root), partial(reading, scale=1), root))
            elif angle > 0:
                shapes.append(Shape(modulus, partial(reading, scale=2), root, "cos", angle))
                shapes.append(Shape(modulus, partial(reading, function=sp.sin, scale=-2), root, "sin", angle))
        return shapes


def root_form(field: Field, roots: Roots, names: Names, notation: Notation) -> RootForm:
    if roots.degree == 1:
        return Single(field, roots, names)
    coefficients = roots.polynomial.coefficients
    is_real = all(map(field.is_real, coefficients))
    is_known = all(map(field.is_number, coefficients))
    digits = notation.digits if notation.rounded_forms and is_known else None
    if roots.degree > 2:
        is_small = roots.degree <= _HIGHEST_CIRCLE_DEGREE and is_known
        if order := _order_of_real_power(roots) if is_real and is_small else None:
            return Circle(field, roots, names, order)
        return Numerical(field, roots, names, digits) if digits else Named(field, roots, names)
    pair = SurdPair(field, roots, names)
    if is_real and _is_never_negative(field, -pair.spread):
        return RoundedPair(field, roots, names) if digits else ComplexPair(field, roots, names)
    is_simple = field.is_number(pair.spread) or not pair.centre
    is_short = field.size(pair.centre) + field.size(pair.spread) <= _LONGEST_INLINE_ROOT
    return pair if digits or (is_simple and is_short) else Named(field, roots, names)


def _order_of_real_power(roots: Roots) -> int | None:
    """The least n for which θ^n lies in K, if there is a small one."""
    return next(
        (n for n in range(1, 5 * roots.degree) if roots.coordinates(roots.power(n)).degree == 0), None
    )


def _is_never_negative(field: Field, element: Element) -> bool:
    if field.is_number(element):
        return field.sign(element) > 0
    if (root := field.square_root(element)) is not None:
        return field.is_real(root)
    product = field.product(element)
    odd = sp.Mul(*(base for base, n in product.powers.items() if n % 2 and not isinstance(base, sp.exp)))
    real = odd.xreplace({symbol: sp.Dummy(real=True) for symbol in odd.free_symbols})
    return bool((real * product.number).is_positive)
