"""Matrices of rational functions: products, inverses, poles and zeros."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from itertools import combinations
from math import comb
from operator import mul
from typing import TypeAlias

import sympy as sp

from dtsym.algebra.elimination import resultant, simplest
from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.rational import Rational, common_denominator, factors_of, total
from dtsym.algebra.roots import Roots
from dtsym.limits import require_within
from dtsym.result.stand_ins import require_apart

Ratios: TypeAlias = list[list[Rational]]  # each in lowest terms, with no delay


def product(field: Field, left: Ratios, right: Ratios) -> Ratios:
    columns = list(zip(*right, strict=True))
    return [[total(field, map(mul, row, column)).cancelled() for column in columns] for row in left]


def solved(field: Field, left: Ratios, right: Ratios) -> tuple[Ratios, Rational] | None:
    """left⁻¹·right and ± det(left), or None if that is zero."""
    size, rows = len(left), [[*a, *b] for a, b in zip(left, right, strict=True)]
    determinant = Rational.constant(field, field.one)
    for at in range(size):
        if (found := next((n for n in range(at, size) if rows[n][at].top), None)) is None:
            return None
        rows[at], rows[found] = rows[found], rows[at]
        pivot = rows[at][at]
        determinant = (determinant * pivot).cancelled()
        reciprocal = Rational(pivot.poles.polynomial.scaled(field.one / pivot.top.leading), pivot.zeros())
        rows[at] = [(entry * reciprocal).cancelled() for entry in rows[at]]
        for n in (n for n in range(size) if n != at):
            factor = rows[n][at].scaled(-field.one)
            rows[n] = [(a + factor * b).cancelled() for a, b in zip(rows[n], rows[at], strict=True)]
    return [row[size:] for row in rows], determinant


class TransferMatrix:
    """The entries of H, and the modes of the system behind it if it has more than H shows.

    Iterating gives its constants, from which a wider field can be built.
    """

    def __init__(self, field: Field, rows: Ratios, modes: Poles | None = None) -> None:
        self.field = field
        self.rows = rows
        self.shape = len(rows), len(rows[0])
        self.entries = [entry for row in rows for entry in row]
        self._modes = modes

    def __iter__(self) -> Iterator[sp.Expr]:
        factors = [roots.polynomial for roots in self.modes.factors]
        for polynomial in (*(entry.top for entry in self.entries), *factors):
            yield from map(self.field.expr, polynomial.coefficients)

    def over(self, wider: Field) -> TransferMatrix:
        def carried(polynomial: Polynomial) -> Polynomial:
            return wider.polynomial(wider(self.field.expr(c)) for c in polynomial.coefficients)

        pieces = {roots: wider.factor(carried(roots.polynomial)) for roots in self.modes.factors}

        def refactored(poles: Poles) -> Poles:
            return Poles(wider, {piece: n for roots, n in poles.factors.items() for piece in pieces[roots]})

        rows = [[Rational(carried(e.top), refactored(e.poles)).cancelled() for e in row] for row in self.rows]
        return TransferMatrix(wider, rows, refactored(self.modes))

    @property
    def is_single(self) -> bool:
        return self.shape == (1, 1)

    @property
    def is_proper(self) -> bool:
        return all(entry.top.degree <= entry.poles.degree for entry in self.entries)

    @cached_property
    def denominator(self) -> Poles:
        return common_denominator(self.field, self.entries)

    @cached_property
    def minors(self) -> list[list[Rational]]:
        """Those that are not zero, by order. Each is expanded along its first row."""
        (height, width), field = self.shape, self.field
        require_within("iterations", 20 * comb(height + width, width), "twenty times the number of minors")
        known: dict[tuple[tuple[int, ...], tuple[int, ...]], Rational]
        known = {((i,), (j,)): entry for i, row in enumerate(self.rows) for j, entry in enumerate(row)}

        def expanded(rows: tuple[int, ...], columns: tuple[int, ...]) -> Rational:
            cofactors = (known[rows[1:], columns[:at] + columns[at + 1 :]] for at in range(len(columns)))
            signed = (self.rows[rows[0]][j].scaled(field((-1) ** at)) for at, j in enumerate(columns))
            return total(field, map(mul, signed, cofactors)).cancelled()

        found = []
        while nonzero := [minor for minor in known.values() if minor.top]:
            found.append(nonzero)
            size = len(found) + 1
            known = {
                (rows, columns): expanded(rows, columns)
                for rows in combinations(range(height), size)
                for columns in combinations(range(width), size)
            }
        return found

    @cached_property
    def poles(self) -> Poles:
        """The least common denominator of all the minors, which is the McMillan pole polynomial."""
        if self._modes is not None and self._modes.degree == self.denominator.degree:
            return self.denominator
        return common_denominator(self.field, (minor for order in self.minors for minor in order))

    @cached_property
    def zero_polynomial(self) -> Polynomial:
        """The greatest common divisor of the largest minors, each written over the pole polynomial."""
        if not self.minors:
            return self.field.polynomial([self.field.one])
        return reduce(Polynomial.gcd, (minor.top_over(self.poles) for minor in self.minors[-1]))

    @cached_property
    def zeros(self) -> Poles:
        return factors_of(self.field, self.zero_polynomial)

    @property
    def modes(self) -> Poles:
        return self.poles if self._modes is None else self._modes

    @cached_property
    def hidden(self) -> Poles:
        return Poles(self.field, {}) if self._modes is None else self._modes.without(self.poles)

    def require_distinct_roots(self, modes: Poles | None = None) -> None:
        """For inexact numbers, in which a zero that should cancel a pole may just miss it."""
        zeros = (roots for entry in self.entries if entry.top for roots in entry.zeros().factors)
        require_apart(self.field, [*(modes or self.modes).factors, *zeros])

    def cancellations(self, factors: Iterable[Roots]) -> Iterator[sp.Expr]:
        """For each of these poles, a quantity that vanishes where parameters make it cancel."""
        for roots in factors:
            order = self.denominator.factors[roots]
            tops = [entry.top for entry in self.entries if entry.poles.factors.get(roots) == order]
            yield simplest(self.field, (resultant(top, roots.polynomial) for top in tops))
