"""Chooses the generators of the field for a survey of constants, and gives each atom its element."""

from collections.abc import Iterable
from functools import reduce
from math import gcd, prod

import sympy as sp

from dtsym.algebra.assembly import power_of, product_of, sort_key, wave
from dtsym.algebra.constants import Survey, angle_sum, euler, evaluate, multiple_angle, sine_over_cosine
from dtsym.algebra.domain import Element
from dtsym.algebra.exponents import in_steps, independent
from dtsym.algebra.factoring import irreducible_factors
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.precision import mp
from dtsym.algebra.tower import Tower, numeric, parameters

# Past these sizes a relation costs more than it is worth. The atom is then taken as unrelated to
# the others, which the tower's numerical check keeps safe.
_MOST_POWER = 64
_MOST_ANGLE_MULTIPLE = 12
_MOST_ROOT = 6
_MOST_IN_A_PROOF = 2500  # of any of those three
_MOST_DEGREE = 16
_MOST_DEGREE_OF_SURDS = 64


class _TooCostlyError(Exception):
    """The atom in `args[0]` should not be adjoined as a root."""


class Generators:
    """Implements `constants.Atoms`. For a proof, relations are kept at almost any cost."""

    def __init__(self, survey: Survey, *, for_proof: bool = False) -> None:
        self._survey = survey
        most_power, most_multiple, self._most_root = (
            (_MOST_IN_A_PROOF,) * 3 if for_proof else (_MOST_POWER, _MOST_ANGLE_MULTIPLE, _MOST_ROOT)
        )
        self._most_degree = _MOST_DEGREE_OF_SURDS if for_proof else _MOST_DEGREE
        self._logarithms = _multiplicative_basis(survey.logarithms)
        self._bases = _multiplicative_basis(b for b, _ in survey.exponentials if b.is_Rational and b > 0)
        exponents: dict[tuple[sp.Expr, sp.Expr], set[sp.Rational]] = {}
        for (base, unit), multiples in survey.exponentials.items():
            for factor, power in self._bases.get(base, {base: 1}).items():
                exponents.setdefault((factor, unit), set()).update(power * m for m in multiples)
        self._exponent_steps = {
            key: independent(_steps(each, most_power).values()) for key, each in exponents.items()
        }
        self._angle_steps = {unit: _steps(each, most_multiple) for unit, each in survey.rotations.items()}
        self._unrelated: set[sp.Expr] = set()
        while True:
            try:
                self._build()
                return
            except _TooCostlyError as error:
                self._unrelated.add(error.args[0])

    def _build(self) -> None:
        angles = [
            product_of([step, unit])
            for unit, steps in self._angle_steps.items()
            for step in dict.fromkeys(steps.values())
        ]
        algebraic = [a for a in angles if a.as_coeff_Mul()[1] is sp.pi and sp.cos(a) not in self._unrelated]
        free = [angle for angle in angles if angle not in algebraic]
        atoms = [
            *self._survey.opaques,
            *(sp.log(factor) for powers in self._logarithms.values() for factor in powers),
            *(_power(*key, step) for key, steps in self._exponent_steps.items() for step in steps),
            *(wave(sp.cos, angle) for angle in free),
            *self._unrelated,
        ]
        self.tower = Tower(sorted(set(atoms), key=lambda atom: (not atom.is_Symbol, sort_key(atom))))
        generators = self.tower.ground.generators if atoms else []
        self._values: dict[sp.Expr, Element] = dict(zip(self.tower.transcendentals, generators, strict=True))
        for angle in free:
            cosine, sine = _turn(angle)
            square = self.tower.domain.one - self._values[cosine] ** 2
            self._extend(self._binomial(2, square), sine, self.tower.transcendentals.index(cosine))
        for angle in algebraic:
            self._adjoin_angle(angle)
        taken: list[tuple[int, sp.Expr, sp.Expr]] = []
        for base, index in self._survey.radicals.items():
            root = sp.Pow(base, sp.Rational(1, index), evaluate=False)
            if root not in self._unrelated:
                if index > self._most_root:
                    raise _TooCostlyError(root)
                radicand = evaluate(base, self)
                twins = (r for n, other, r in taken if n == index and evaluate(other, self) == radicand)
                if (twin := next(twins, None)) is not None:
                    self._values[root] = self._values[twin]
                else:
                    self._adjoin(self._binomial(index, radicand), root)
                    taken.append((index, base, root))

    def _binomial(self, degree: int, constant: Element) -> Polynomial:
        return Polynomial.monomial(degree, self.tower.domain) - Polynomial([constant], self.tower.domain)

    def _adjoin_angle(self, angle: sp.Expr) -> None:
        if sp.totient(2 * (angle / sp.pi).q) * self._degree() > self._most_degree:
            raise _TooCostlyError(sp.cos(angle))
        minimal = sp.minimal_polynomial(sp.cos(angle), polys=True).all_coeffs()
        self._adjoin(Polynomial(map(self.number, minimal), self.tower.domain), sp.cos(angle))
        self._adjoin(self._binomial(2, 1 - self._values[sp.cos(angle)] ** 2), sp.sin(angle))

    def _degree(self) -> int:
        return prod(level.degree for level in self.tower.levels if level.cosine_at is None)

    def _adjoin(self, polynomial: Polynomial, root: sp.Expr) -> None:
        """Find `root` among the roots of `polynomial`, and extend the tower unless it is there."""
        factor, *others = factors = irreducible_factors(polynomial)
        if others and parameters(root):
            raise _TooCostlyError(root)  # Whether sqrt(a²) is a or -a depends on a.
        if others:
            factor = min(factors, key=lambda candidate: self._relative_size(candidate, root))
        most = _MOST_DEGREE_OF_SURDS if factor.degree == 2 else self._most_degree
        if factor.degree == 1:
            self._values[root] = -factor[0]
        elif factor.degree * self._degree() > most and not isinstance(root, sp.sin):
            raise _TooCostlyError(root)
        else:
            self._extend(factor, root)

    def _relative_size(self, polynomial: Polynomial, point: sp.Expr) -> float:
        with mp.workdps(40):
            x = numeric(point, 40)
            terms = [self.tower.approximate(polynomial[n], 40) * x**n for n in range(polynomial.degree + 1)]
            return float(abs(mp.fsum(terms)) / mp.fsum(terms, absolute=True))

    def _extend(self, modulus: Polynomial, root: sp.Expr, cosine_at: int | None = None) -> None:
        self.tower = self.tower.adjoined(modulus, power_of(*root.args) if root.is_Pow else root, cosine_at)
        self._values = {atom: self.tower.domain.embed(value) for atom, value in self._values.items()}
        self._values[root] = self.tower.domain.root

    def number(self, value: sp.Rational) -> Element:
        return self.tower.domain(value.p, value.q)

    def opaque(self, atom: sp.Expr) -> Element:
        return self._values[atom]

    def tangent(self, atom: sp.tan) -> Element:
        return self._values[atom] if atom in self._values else sine_over_cosine(atom.args[0], self)

    def logarithm(self, number: sp.Rational) -> Element:
        terms = (self._values[sp.log(f)] * self.number(n) for f, n in self._logarithms[number].items())
        return sum(terms, self.tower.domain.zero)

    def radical(self, base: sp.Expr, exponent: sp.Rational) -> Element:
        index = self._survey.radicals[base]
        return self._values[sp.Pow(base, sp.Rational(1, index), evaluate=False)] ** int(exponent * index)

    def exponential(self, base: sp.Expr, unit: sp.Expr, multiple: sp.Rational) -> Element:
        value = self.tower.domain.one
        for factor, power in self._bases.get(base, {base: 1}).items():
            for step, count in in_steps(power * multiple, self._exponent_steps[factor, unit]).items():
                value *= self._values[_power(factor, unit, step)] ** count
        return value

    def phasor(self, unit: sp.Expr, multiple: sp.Rational) -> Element:
        if (sp.E, sp.I * unit) in self._exponent_steps:
            return self.exponential(sp.E, sp.I * unit, multiple)
        return euler(unit, multiple, self)

    def rotation(self, unit: sp.Expr, multiple: sp.Rational) -> tuple[Element, Element]:
        """A written element may show an angle that the problem does not, but it is made of its steps."""
        known = self._angle_steps[unit]
        if step := known.get(abs(multiple)):
            counts = {step: int(multiple / step)}
        else:
            counts = in_steps(multiple, tuple(sorted(set(known.values()))))
        turns = (
            multiple_angle(self._values[cosine], self._values[sine], count)
            for step, count in counts.items()
            for cosine, sine in [_turn(product_of([step, unit]))]
        )
        return reduce(angle_sum, turns)


def _power(base: sp.Expr, unit: sp.Expr, step: sp.Rational) -> sp.Expr:
    return power_of(base, product_of([step, unit]))


def _turn(angle: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    return wave(sp.cos, angle), wave(sp.sin, angle)


def _steps(multiples: set[sp.Rational], most: int) -> dict[sp.Rational, sp.Rational]:
    """For each multiple, a step that it is a small whole number of, shared as widely as can be."""
    groups: list[tuple[sp.Rational, list[sp.Rational]]] = []
    for multiple in sorted(multiples, key=abs):
        for at, (step, members) in enumerate(groups):
            finer = sp.Rational(gcd(step.p * multiple.q, multiple.p * step.q), step.q * multiple.q)
            if abs(multiple) <= most * finer:
                groups[at] = finer, [*members, multiple]
                break
        else:
            groups.append((abs(multiple), [multiple]))
    # A negative step keeps a decay written as exp(-aT).
    return {m: step if min(members) > 0 else -step for step, members in groups for m in members}


def _multiplicative_basis(
    numbers: Iterable[sp.Rational],
) -> dict[sp.Rational, dict[sp.Rational, sp.Rational]]:
    """Each positive number as rational powers of independent ones: 2, 3 and 6 need only 2 and 3."""
    primes = {n: sp.factorrat(n, limit=10_000) for n in sorted(set(numbers), key=lambda n: (n.p * n.q, n))}
    if not primes:
        return {}
    rows = sorted({prime for powers in primes.values() for prime in powers})
    reduced, pivots = sp.Matrix([[powers.get(p, 0) for powers in primes.values()] for p in rows]).rref()
    basis = []
    for pivot in pivots:
        number, powers = list(primes.items())[pivot]
        power = gcd(*powers.values()) * (1 if number > 1 else -1)
        basis.append((sp.Mul(*(sp.Integer(p) ** (n // power) for p, n in powers.items())), power))
    return {
        number: {b: power * reduced[row, at] for row, (b, power) in enumerate(basis) if reduced[row, at]}
        for at, number in enumerate(primes)
    }
