"""The matrices of each canonical form, from the coefficients or the partial fractions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.product import Product
from dtsym.algebra.roots import Roots
from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.models.state_matrices import Matrices
from dtsym.models.transfer_model import Stated, TransferModel
from dtsym.notation.root_forms import Named, RootForm
from dtsym.notation.writer import Writer
from dtsym.topics.realisation.canonical.problem import RealisationProblem

Matrix: TypeAlias = sp.ImmutableMatrix


class ModalBlock(NamedTuple):
    """One root, or one conjugate pair, with the principal part of each output there."""

    roots: Roots
    which: int
    is_pair: bool
    residues: list[list[Element]]


def numerator_at(form: RootForm, residue: Element, which: int) -> Product:
    """That of a partial fraction. The divisor stays in view where rationalising it would be long."""
    roots = form.roots
    if roots.degree > 1 and (
        isinstance(form, Named) or not form.field.is_number(roots.polynomial[0] + roots.polynomial[1])
    ):
        return form.at(residue, which) / form.at(roots.slope, which)
    return form.at(residue / roots.slope, which)


def _pair_weights(form: RootForm, residue: Element, which: int) -> list[sp.Expr]:
    """r/(z - p) and its conjugate add up to -2 Im r times one real state and 2 Re r times the other."""
    if isinstance(form, Named):
        r = numerator_at(form, residue, which).expr
        return [-2 * sp.im(r, evaluate=False), 2 * sp.re(r, evaluate=False)] if r else [r, r]
    real, imaginary = form.real_parts(residue / form.roots.slope, which)
    return [-2 * imaginary.expr, 2 * real.expr]


class Channel:
    """One input with all the outputs, or one output with all the inputs: direct paths, and what is left."""

    def __init__(self, field: Field, stated: Stated) -> None:
        self.field, self.bottom = field, stated.bottom
        self.order = stated.bottom.degree
        self.tops = stated.tops
        self.direct = [top[self.order] / self.bottom.leading for top in stated.tops]
        self.remainders = [top % self.bottom for top in stated.tops]

    def over_monic(self, top: Polynomial) -> Polynomial:
        """The numerator that goes with the denominator made monic."""
        return top.scaled(self.field.one / self.bottom.leading)

    def companion(self) -> Matrix:
        n, monic = self.order, self.bottom.monic()
        return Matrix(n, n, lambda i, j: self.field.expr(-monic[int(j)]) if i == n - 1 else int(j == i + 1))

    def _coefficients(self, polynomials: list[Polynomial]) -> Matrix:
        return Matrix(
            len(polynomials),
            self.order,
            [self.field.expr(p[n]) for p in polynomials for n in range(self.order)],
        )

    def _last(self, value: sp.Expr | int) -> Matrix:
        return Matrix(self.order, 1, lambda i, _: value if i == self.order - 1 else 0)

    def controllable(self) -> tuple[Matrix, Matrix, Matrix]:
        """B carries the reciprocal of the leading coefficient, so C holds the numerator as it was given."""
        scale = self.field.expr(self.field.one / self.bottom.leading)
        return self.companion(), self._last(scale), self._coefficients(self.remainders)

    def dual(self) -> tuple[Matrix, Matrix, Matrix]:
        """The transpose of the observable form."""
        return self.companion(), self._last(1), self._coefficients([*map(self.over_monic, self.remainders)])

    def in_form(self, form: str, writer: Writer) -> tuple[Matrix, Matrix, Matrix]:
        """A, B and C; for the observable form, those of its dual."""
        if form == "modal":
            return self.modal(writer)
        return self.dual() if form == "observable" else self.controllable()

    def modal_blocks(self, writer: Writer) -> Iterator[ModalBlock]:
        poles, tops = Poles.of(self.field, self.bottom), [*map(self.over_monic, self.remainders)]
        for roots in writer.ordered(poles.factors):
            residues = [poles.principal_part(top, roots) for top in tops]
            pairs = writer.form(roots).conjugate_pairs()
            for which in (which for which in range(roots.degree) if which not in pairs.values()):
                yield ModalBlock(roots, which, which in pairs, residues)

    def modal(self, writer: Writer) -> tuple[Matrix, Matrix, Matrix]:
        cells, inputs, outputs = [], [], []
        for roots, which, is_pair, residues in self.modal_blocks(writer):
            form, length = writer.form(roots), len(residues[0])
            if is_pair:
                a, b = (part.expr for part in form.real_parts(roots.root, which))
                cell = sp.Matrix([[a, b], [-b, a]])
                weights = [
                    [w for c in reversed(row) for w in _pair_weights(form, c, which)] for row in residues
                ]
            else:
                cell = sp.Matrix([form.at(roots.root, which).expr])
                weights = [[numerator_at(form, c, which).expr for c in reversed(row)] for row in residues]
            size = cell.rows * length
            cells.append(
                sp.diag(*[cell] * length) + sp.Matrix(size, size, lambda i, j, w=cell.rows: int(j == i + w))
            )
            inputs += [0] * (size - 1) + [1]
            outputs.append(sp.Matrix(weights))
        return Matrix(sp.diag(*cells)), Matrix(inputs), Matrix(sp.Matrix.hstack(*outputs))


class CanonicalForm:
    """Several inputs, or in observable form several outputs, each get a block of their own.

    The modal matrices may hold letters for roots, to which `writer` gives their meaning.
    """

    def __init__(self, problem: RealisationProblem) -> None:
        self.transfer: TransferModel = problem.system
        self.transfer.require_causal("state-space model")
        self.form, self.is_dual = problem.form, problem.form == "observable"
        self.field = self.transfer.matrix.field
        self.channels = [
            Channel(self.field, each) for each in self.transfer.stated(by_columns=not self.is_dual)
        ]
        self.order = sum(channel.order for channel in self.channels)
        if not self.order:
            raise InputError("the transfer function is a constant gain, which needs no state")
        require_within("matrix_size", self.order, "the number of states")
        self.writer = problem.writer(self.field, self.transfer.variable)
        self.matrices = self._assembled()

    def _assembled(self) -> Matrices:
        A = sp.zeros(self.order)
        B = sp.zeros(self.order, len(self.channels))
        C = sp.zeros(len(self.channels[0].tops), self.order)
        start = 0
        for at, channel in enumerate(self.channels):
            if channel.order:
                own = slice(start, start + channel.order)
                A[own, own], B[own, at], C[:, own] = channel.in_form(self.form, self.writer)
                start = own.stop
        D = sp.Matrix([[self.field.expr(gain) for gain in channel.direct] for channel in self.channels]).T
        matrices = (A.T, C.T, B.T, D.T) if self.is_dual else (A, B, C, D)
        return Matrices(*map(Matrix, matrices))
