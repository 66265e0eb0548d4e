"""Hands out letters that the problem has not used, and remembers what each stands for."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.precision import Numeric
from dtsym.algebra.product import Product, common_factor

# The standard names of matrices. Each is printed with a hat if a parameter has its letter.
A, B, C, D, I, J = sp.symbols("A B C D I J", commutative=False)
_MOST_MATCHED = 12  # Beyond this degree SymPy takes seconds to number the roots.


@dataclass(frozen=True, eq=False)
class Family:
    """The roots λ₁ … λₙ of a polynomial in `letter`. λᵢ is the `typical` one, and i the `counter`."""

    letter: sp.Symbol
    counter: sp.Symbol
    field: Field
    polynomial: Polynomial
    formulas: list[sp.Expr] | None

    @cached_property
    def members(self) -> list[sp.Symbol]:
        return [sp.Symbol(f"{self.letter}_{n}") for n in range(1, self.polynomial.degree + 1)]

    @cached_property
    def typical(self) -> sp.Symbol:
        return sp.Symbol(f"{self.letter}_{self.counter}")

    @cached_property
    def coefficients(self) -> list[Product]:
        """Those of the polynomial, cleared of fractions."""
        monic = [self.field.product(c) for c in self.polynomial.coefficients]
        common = common_factor(monic)
        return [c / common for c in monic]

    @cached_property
    def poly(self) -> sp.PurePoly:
        return sp.PurePoly([c.expr for c in self.coefficients], self.letter)

    @cached_property
    def approximations(self) -> list[Numeric] | None:
        known = all(map(self.field.is_number, self.polynomial.coefficients))
        return numeric_roots(self.field, self.polynomial) if known else None

    @cached_property
    def values(self) -> dict[sp.Symbol, sp.Expr]:
        """The members as SymPy has them. It has nothing for one root of a symbolic cubic."""
        if self.formulas is not None:
            return dict(zip(self.members, self.formulas, strict=True))
        if any(c.powers for c in self.coefficients):
            return {}
        # The public constructor would factor the polynomial again for each root.
        return {member: sp.CRootOf._new(self.poly, n) for n, member in enumerate(self.members)}

    @cached_property
    def printed_roots(self) -> list[sp.Expr]:
        """The CRootOf that has each member's printed value; none where `values` surely has it."""
        points = [complex(root) for root in self.approximations or ()]
        upper = [point for point in points if point.imag > 0]
        if self.formulas is not None or not self.values or len(upper) < 2:
            return []
        roots, sizes = list(self.values.values()), [abs(c.number) for c in self.coefficients]
        bound = float(2 * max(sizes) / sizes[0])  # SymPy's, for the size of a root
        try:
            corners = dict(_isolated([point / bound for point in upper], -1 + 0j, 1 + 1j))
        except FloatingPointError:  # SymPy can tell, though it takes far longer.
            known = {root: complex(root.eval_approx(15)) for root in roots}
            return [min(roots, key=lambda root: abs(known[root] - point)) for point in points]
        real, pairs = len(roots) - 2 * len(upper), sorted(upper, key=lambda p: corners[p / bound])
        return roots[:real] + [roots[real + 2 * pairs.index(p) + side] for p in upper for side in (0, 1)]


def _isolated(points: list[complex], low: complex, high: complex) -> Iterator[tuple[complex, Any]]:
    """Each point with the corner of its box. SymPy halves boxes in this way, and numbers roots by corner."""
    if len(points) < 2:
        yield from ((point, (low.real, low.imag)) for point in points)
        return
    size = high - low
    across, shift = (1, size.real / 2) if size.real > size.imag else (1j, size.imag / 2 * 1j)
    gaps = {point: ((point - low - shift) / across).real for point in points}
    if min(map(abs, gaps.values())) < 1e-13:
        raise FloatingPointError
    yield from _isolated([point for point in points if gaps[point] < 0], low, high - shift)
    yield from _isolated([point for point in points if gaps[point] > 0], low + shift, high)


def _single_roots(value: Any) -> Iterator[sp.CRootOf]:
    """Unlike `atoms`, it does not search the long sums over all the roots."""
    if isinstance(value, sp.CRootOf):
        yield value
    elif not isinstance(value, sp.RootSum):
        for part in value.flat() if isinstance(value, sp.MatrixBase) else value.args:
            yield from _single_roots(part)


class Names:
    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)
        self.hatted = frozenset(self._taken.intersection("ABCDIJ"))
        self.angles: dict[sp.Symbol, sp.Expr] = {}
        self.families: list[Family] = []

    def unused(self, *choices: str) -> sp.Symbol:
        """The first choice that the problem leaves free. It is not reserved."""
        spares = (f"{choices[0]}_{n}" for n in count(1))
        return sp.Symbol(next(name for name in chain(choices, spares) if name not in self._taken))

    def reserve(self, *choices: str) -> sp.Symbol:
        symbol = self.unused(*choices)
        self._taken.add(symbol.name)
        return symbol

    def _free_letter(self, choices: Iterable[str]) -> str | None:
        """A letter whose subscripted forms are all free."""
        stems = {name.split("_")[0].rstrip("0123456789") for name in self._taken}
        return next((letter for letter in choices if letter not in stems), None)

    def numbered(self, size: int, *letters: str) -> list[sp.Symbol]:
        """C₁ … Cₙ, or C alone, with the first letter that is free. They are not reserved."""
        letter = self._free_letter([*letters, *"KLMNPQRW"]) or "const"
        return [sp.Symbol(letter if size == 1 else f"{letter}_{n}") for n in range(1, size + 1)]

    def angle(self, value: sp.Expr) -> sp.Symbol:
        known = next((symbol for symbol, meaning in self.angles.items() if meaning == value), None)
        symbol = known or self.reserve("theta", "phi", "psi", "omega")
        self.angles[symbol] = value
        return symbol

    def family(self, field: Field, polynomial: Polynomial, formulas: list[sp.Expr] | None) -> Family:
        greek = ["lambda", "mu", "nu", "sigma", "rho", "eta", "xi", "kappa", "tau", "chi", *"pqrw"]
        letter = self._free_letter(greek) or f"r{len(self.families)}"
        self._taken.add(f"{letter}_1")
        # The sum may stand inside a convolution, which counts with the first of j, m and l that is free.
        counter = self.unused("i", "r", "s") if "j" in self._taken else self.unused("i", "m", "r")
        self.families.append(Family(sp.Symbol(letter), counter, field, polynomial, formulas))
        return self.families[-1]

    def in_printed_order(self, value: Any, *, undo: bool = False) -> Any:
        """For a user. Inside, the m-th member stands for SymPy's m-th root, as either order is a solution."""
        families = [family for family in self.families if 3 < family.polynomial.degree <= _MOST_MATCHED]
        shown = set(_single_roots(value)) if families else set()
        pairs = (
            pair
            for family in families
            if shown and shown & {*family.values.values()}
            for pair in zip(family.values.values(), family.printed_roots, strict=False)
        )
        moved = dict(pair[::-1] if undo else pair for pair in pairs if pair[0] != pair[1])
        if not moved:
            return value
        parts = {p: p.func(p.args[0].xreplace(moved), evaluate=False) for p in value.atoms(sp.re, sp.im)}
        return value.xreplace(moved | parts)

    def spelled_out(self, value: Any) -> Any:
        """An expression or matrix with each of these letters replaced by what it stands for."""
        symbols = value.free_symbols if self.angles or self.families else ()
        meanings = {symbol: meaning for symbol in symbols if (meaning := self.meaning(symbol)) is not symbol}
        return value.xreplace(meanings) if meanings else value

    def meaning(self, symbol: sp.Symbol) -> sp.Expr:
        family = next((family for family in self.families if symbol in family.members), None)
        return self.angles.get(symbol, symbol) if family is None else family.values.get(symbol, symbol)


def transformation_letter(names: Names) -> sp.Symbol:
    """The T of a change of basis, as in A = TJT⁻¹."""
    return names.unused("T", "P", "V")
