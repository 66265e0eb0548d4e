"""A = TJT⁻¹ written out: the chains of each factor, at each of its roots."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from math import factorial, gcd, lcm
from operator import itemgetter
from typing import Any, Literal

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.product import Product
from dtsym.algebra.resolvent import Resolvent
from dtsym.algebra.roots import Roots
from dtsym.notation.coefficients import written
from dtsym.notation.matrices import product_matrix
from dtsym.notation.nodes import Grid, Math, grid, minus
from dtsym.notation.root_forms import Named, Numerical
from dtsym.notation.writer import Writer
from dtsym.result.conditions import divisors
from dtsym.topics.powers.jordan_chains import Chain, chains_of, matrix_over
from dtsym.topics.powers.power_notation import derived_power

_LONGEST_EXACT = 60  # digits. Longer numbers stand in for inexact ones, and are only ever shown rounded
_LARGEST_WHOLE = 20
_WIDEST_ROW = 40  # characters
_TWO = Product(sp.Integer(2))


@dataclass(frozen=True)
class JordanBlock:
    """One chain at the root number `which`. A `real` block stands for that root and its conjugate."""

    chain: Chain
    which: int
    real: bool

    @property
    def roots(self) -> Roots:
        return self.chain.roots

    @property
    def length(self) -> int:
        return len(self.chain.vectors)


def fits_a_line(resolvent: Resolvent, writer: Writer, size: int) -> bool:
    """Whether A has at most this size, and entries short enough to be written out again."""
    if resolvent.size <= 2 or writer.notation.rounded_forms:
        return resolvent.size <= size
    widths = (sum(map(writer.field.size, row)) for row in resolvent.matrix.to_list())
    return resolvent.size <= size and max(widths) <= _WIDEST_ROW


class Decomposition:
    """`real` says which conjugate pairs get real 2×2 cells.

    They are none, those of quadratic factors, also those that are "rounded" numbers, or all.
    """

    def __init__(
        self, resolvent: Resolvent, writer: Writer, real: Literal["none", "quadratic", "rounded", "all"]
    ) -> None:
        self.resolvent = resolvent
        self.writer = writer
        # Where T is part of the answer, its rounded form must be that of the exact one.
        self._is_free = real in ("quadratic", "rounded")
        self._is_rescaled = writer.notation.rounded_forms and self._is_free
        constant, field = resolvent.determinant[resolvent.determinant.lowest_power], resolvent.field
        self._is_rescaled |= field.rational(constant) is not None and field.size(constant) > _LONGEST_EXACT
        self.chains = {
            roots: [*map(self._scaled, chains_of(resolvent, roots))]
            for roots in writer.ordered(resolvent.poles.factors)
        }
        self.blocks: list[JordanBlock] = []
        self._power_cells: dict[tuple[Roots, int, int, sp.Expr], tuple[Math, Math]] = {}
        for roots, chains in self.chains.items():
            is_rounded = real == "rounded" and isinstance(writer.form(roots), Numerical)
            is_real = real == "all" or is_rounded or (real != "none" and roots.degree == 2)
            pairs = writer.form(roots).conjugate_pairs() if is_real else {}
            kept = [which for which in range(roots.degree) if which not in pairs.values()]
            self.blocks += [JordanBlock(chain, which, which in pairs) for which in kept for chain in chains]
        # Where A is triangular, or already a Jordan matrix, its own order is the natural one.
        if self.is_split and (resolvent.matrix.is_upper or resolvent.matrix.is_lower):
            pick = max if resolvent.matrix.is_upper else min
            self.blocks.sort(key=lambda b: pick(at for at, entry in enumerate(b.chain.vectors[0]) if entry))

    def _scaled(self, chain: Chain) -> Chain:
        """Clearing denominators is no help where the entries will be rounded."""
        if not self._is_rescaled:
            return self._in_whole_parts(chain) if self._is_free else chain
        entries = (
            [self.writer.field.rational(e) for e in chain.vectors[0]] if chain.roots.degree == 1 else [None]
        )
        is_small = all(entry is not None and abs(entry) <= _LARGEST_WHOLE for entry in entries)
        return chain if is_small else chain.normalised()

    def _in_whole_parts(self, chain: Chain) -> Chain:
        """A pair's chain with the smallest whole real and imaginary parts, where those are rational."""
        roots, form, choices = chain.roots, self.writer.form(chain.roots), []
        if roots.degree != 2 or not form.conjugate_pairs():
            return chain
        for pivot in (roots.domain.one, *filter(None, reversed(chain.vectors[0]))):
            entries = (entry / pivot for vector in chain.vectors for entry in vector)
            parts = [part.expr for entry in entries for part in form.real_parts(entry, 0)]
            if not all(part.is_Rational for part in parts):
                return chain
            common = sp.Rational(gcd(*(part.p for part in parts)), lcm(*(part.q for part in parts)))
            size = sum((part.p * common.q // (part.q * common.p)) ** 2 for part in parts)
            choices.append((size, pivot * roots.embed(self.writer.field(common))))
        return chain.divided(min(choices, key=itemgetter(0))[1])

    def _parts(self, block: JordanBlock, vector: list[Element]) -> list[list[Product]]:
        """A vector at the block's root: itself, or its real and imaginary parts."""
        form = self.writer.form(block.roots)
        if not block.real:
            return [[form.at(entry, block.which) for entry in vector]]
        parts = [form.real_parts(entry, block.which) for entry in vector]
        return [[real for real, _ in parts], [imaginary for _, imaginary in parts]]

    @cached_property
    def transform(self) -> list[list[Product]]:
        """The rows of T."""
        return self.times_transform(None)

    def times_transform(self, left: list[list[Element]] | None) -> list[list[Product]]:
        """The rows of left·T."""
        columns = []
        for block in self.blocks:
            vectors = block.chain.vectors
            if left is not None:
                vectors = _product(vectors, list(zip(*left, strict=True)), block.roots)
            columns += [part for vector in vectors for part in self._parts(block, vector)]
        return [list(row) for row in zip(*columns, strict=True)]

    def assumed_nonzero(self) -> Iterator[sp.Expr]:
        """What must not vanish for T and its inverse to exist."""
        entries = (entry.expr for row in (*self.transform, *self.inverse) for entry in row)
        yield from divisors(self.writer.value(sp.Tuple(*entries)), ())
        yield from (family.poly.discriminant() for family in self.writer.names.families)

    @cached_property
    def inverse(self) -> list[list[Product]]:
        """The rows of T⁻¹."""
        return self.inverse_times(None)

    def inverse_times(self, right: list[list[Element]] | None) -> list[list[Product]]:
        """T⁻¹·right. A real block's rows are twice the real part and minus twice the imaginary."""
        rows = []
        for block in self.blocks:
            duals = block.chain.duals
            for dual in duals if right is None else _product(duals, right, block.roots):
                parts = self._parts(block, dual)
                rows += [[e * _TWO for e in parts[0]], [e * -_TWO for e in parts[1]]] if block.real else parts
        return rows

    @property
    def is_split(self) -> bool:
        """Whether every eigenvalue lies in the field."""
        return all(roots.degree == 1 for roots in self.chains)

    @cached_property
    def is_identity(self) -> bool:
        """Whether T = I, so that A is its own Jordan form."""
        rows = enumerate(self.transform)
        return all(entry == Product(sp.Integer(i == j)) for i, row in rows for j, entry in enumerate(row))

    @cached_property
    def is_short(self) -> bool:
        """Whether a product with T and J^k is worth writing out in numbers."""
        is_named = any(
            roots.degree > 2 or isinstance(self.writer.form(roots), Named) for roots in self.chains
        )
        return self.resolvent.size <= 2 or (fits_a_line(self.resolvent, self.writer, 3) and not is_named)

    @cached_property
    def T(self) -> Math:
        return grid([written(entry, self.writer.notation) for entry in row] for row in self.transform)

    @cached_property
    def T_inverse(self) -> Math:
        return product_matrix(self.inverse, self.writer.notation)

    @cached_property
    def J(self) -> Grid:
        def cell(block: JordanBlock, distance: int) -> tuple[Math, Math]:
            if distance:
                return int(distance == 1), 0
            real, *imaginary = (
                written(part[0], self.writer.notation) for part in self._parts(block, [block.roots.root])
            )
            return real, imaginary[0] if imaginary else 0

        return self.function_of_J(cell)

    def power_cell(self, block: JordanBlock, distance: int, k: sp.Expr) -> tuple[Math, Math]:
        """C(k, d)·λ^(k-d), which stands d places above the diagonal of J^k, as real and imaginary parts."""
        if (key := (block.roots, block.which, distance, k)) not in self._power_cells:
            self._power_cells[key] = derived_power(
                self.writer, *key, real=block.real, divisor=factorial(distance)
            )
        return self._power_cells[key]

    def power_of_J(self, k: sp.Expr) -> Grid:
        return self.function_of_J(lambda block, distance: self.power_cell(block, distance, k))

    def function_of_J(self, cell: Callable[[JordanBlock, int], tuple[Math, Math]]) -> Grid:
        """A matrix with J's pattern. `cell(block, d)` is the value d places above the diagonal.

        It gives a real and an imaginary part; only a real block uses the second.
        """
        size = self.resolvent.size
        rows: list[list[Math]] = [[0] * size for _ in range(size)]
        corner = 0
        for block in self.blocks:
            width = 2 if block.real else 1
            for distance in range(block.length):
                a, b = cell(block, distance)
                for place in range(block.length - distance):
                    i, j = corner + width * place, corner + width * (place + distance)
                    rows[i][j] = a
                    if block.real:
                        rows[i][j + 1], rows[i + 1][j], rows[i + 1][j + 1] = b, minus(b), a
            corner += width * block.length
        return grid(rows)


def matrix_of_products(rows: list[list[Product]]) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix([[entry.expr for entry in row] for row in rows])


def _product(vectors: list[list[Element]], right: Iterable[Iterable[Element]], roots: Roots) -> Any:
    """Rows over K(θ), times a matrix over K."""
    lifted = matrix_over([[roots.embed(entry) for entry in row] for row in right], roots.domain)
    return matrix_over(vectors, roots.domain).matmul(lifted).to_list()
