"""Where the poles, zeros and hidden modes of a system come from."""

from collections.abc import Iterable
from functools import reduce
from operator import mul

import sympy as sp

from dtsym.algebra.elimination import diagonal_form, resultant, simplest
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.rational import factors_of
from dtsym.errors import InputError
from dtsym.models.adjugate import require_transfer_function
from dtsym.models.state_model import StateModel
from dtsym.models.transfer_matrix import TransferMatrix
from dtsym.models.transfer_model import TransferModel
from dtsym.topics.stability.roots.problem import RootKind


class RootSource:
    """`roots` are those of `polynomial`."""

    roots: Poles
    polynomial: Polynomial
    variable: sp.Symbol

    def __init__(self, kind: RootKind) -> None:
        self.kind = kind

    def assumed(self) -> Iterable[sp.Expr]:
        return [self.roots.field.expr(self.polynomial.leading)]

    def verify(self) -> bool:
        return self.roots.polynomial == self.polynomial.monic()


class TransferRoots(RootSource):
    def __init__(self, system: TransferModel, kind: RootKind) -> None:
        super().__init__(kind)
        self.system, self.variable, matrix = system, system.variable, system.matrix
        if kind == "zero" and not matrix.minors:
            raise InputError("the transfer function is zero everywhere, so it has no list of zeros")
        if kind == "zero":
            self.roots, self.polynomial = matrix.zeros, matrix.zero_polynomial
        else:
            self.roots = matrix.poles if kind == "pole" else matrix.hidden
            self.polynomial = self.roots.polynomial
        if matrix.is_single and not matrix.hidden.degree and kind != "hidden mode":
            (stated,) = system.stated()
            self.polynomial = stated.bottom if kind == "pole" else stated.tops[0]

    def assumed(self) -> Iterable[sp.Expr]:
        return [*super().assumed(), *_assumed_by(self.system.matrix, self.kind == "zero")]


def _assumed_by(matrix: TransferMatrix, with_zeros: bool = True) -> list[sp.Expr]:
    """No pole cancels; and where there are several largest minors, they share no further root."""
    quantities = list(matrix.cancellations(matrix.denominator.factors))
    field, every = matrix.field, [minor for order in matrix.minors for minor in order]
    for roots, count in matrix.poles.factors.items():
        if count > matrix.denominator.factors[roots]:
            tops = (minor.top for minor in every if minor.poles.factors.get(roots) == count)
            quantities.append(simplest(field, (resultant(top, roots.polynomial) for top in tops)))
    if with_zeros and matrix.minors and len(matrix.minors[-1]) > 1:
        first, *others = (m.top_over(matrix.poles) // matrix.zero_polynomial for m in matrix.minors[-1])
        mixed = sum((other.scaled(field(n)) for n, other in enumerate(others, 1)), field.polynomial([]))
        constants = [each.leading for each in (first, *others) if not each.degree]
        witnesses = constants or [resultant(first, other) for other in (*others, mixed) if other]
        if any(witnesses):
            quantities.append(simplest(field, witnesses))
    return quantities


class Eigenvalues(RootSource):
    def __init__(self, system: StateModel) -> None:
        super().__init__("pole")
        self.formula = system.adjugate_formula
        self.roots, self.variable = self.formula.resolvent.poles, self.formula.variable
        self.polynomial = self.roots.polynomial


class InvariantZeros(RootSource):
    def __init__(self, system: StateModel) -> None:
        super().__init__("zero")
        require_transfer_function(system.matrices)
        self.formula = formula = system.adjugate_formula
        self.variable = formula.variable
        if not any(top for row in formula.tops for top in row):
            raise InputError("the transfer function is zero everywhere, so it has no list of zeros")
        matrix, self._is_by_transfer = formula.matrix, False
        if len(matrix.minors) == matrix.shape[0] == matrix.shape[1]:
            self._diagonal = [matrix.minors[-1][0].top_over(matrix.modes)]
        elif not matrix.hidden.degree:  # Those of a minimal system are the zeros of its transfer function.
            self._diagonal, self._is_by_transfer = [matrix.zero_polynomial], True
        else:
            self._diagonal = diagonal_form(self._system_matrix())
        self.polynomial = reduce(mul, self._diagonal)
        self.roots = factors_of(formula.field, self.polynomial)

    def _system_matrix(self) -> list[list[Polynomial]]:
        field, (a, b, _, d) = self.formula.field, self.formula.matrices
        constants = (-a).row_join(-b).col_join(self.formula.matrices.output.row_join(d))
        return [
            [field.polynomial([field(int(i == j < a.rows)), field(entry)]) for j, entry in enumerate(row)]
            for i, row in enumerate(constants.tolist())
        ]

    def assumed(self) -> Iterable[sp.Expr]:
        shared = _assumed_by(self.formula.matrix) if self._is_by_transfer else []
        return [*shared, *(self.formula.field.expr(entry.leading) for entry in self._diagonal)]


def source_of(system: StateModel | TransferModel, kind: RootKind) -> RootSource:
    if isinstance(system, TransferModel):
        return TransferRoots(system, kind)
    return Eigenvalues(system) if kind == "pole" else InvariantZeros(system)
