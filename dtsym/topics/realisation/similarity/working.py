"""T, and the matrices T⁻¹AT, T⁻¹B and CT."""

from __future__ import annotations

from collections.abc import Iterable

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.field import Field
from dtsym.algebra.row_reduction import determinant
from dtsym.errors import InputError, UnsupportedError
from dtsym.models.state_matrices import Matrices
from dtsym.models.state_model import StateModel
from dtsym.notation.values import value_of
from dtsym.notation.writer import Writer
from dtsym.topics.powers.decomposition import Decomposition, matrix_of_products
from dtsym.topics.realisation.ranks.problem import RankKind
from dtsym.topics.realisation.ranks.working import span_of
from dtsym.topics.realisation.similarity.problem import ChangeProblem, FormProblem


class StateChange:
    """x = Tq, where `transform` is T and `matrices` are those of the model in q."""

    transform: sp.ImmutableMatrix
    matrices: Matrices

    def divisors(self) -> Iterable[sp.Expr]:
        """What must not be zero for T to be invertible."""
        raise NotImplementedError


class ExactChange(StateChange):
    """By a matrix over the field, with no roots in it."""

    def __init__(self, given: Matrices, field: Field, T: DomainMatrix) -> None:
        self.field, self.transform = field, field.matrix_expr(T)
        self.determinant, self.inverse = field.expr(determinant(T)), T.inv()
        a, b, c = map(field.matrix, (given.A, given.B, given.output))
        A, B, C = map(
            field.matrix_expr, (self.inverse.matmul(a).matmul(T), self.inverse.matmul(b), c.matmul(T))
        )
        self.matrices = Matrices(A, B, C, given.D)

    def divisors(self) -> Iterable[sp.Expr]:
        return [self.determinant]


def given_change(problem: ChangeProblem) -> ExactChange:
    given: Matrices = problem.system.matrices
    field = Field(given.A, given.B, given.output, problem.T)
    T = field.matrix(problem.T)
    if not field.is_surely_nonzero(determinant(T)):
        raise InputError("T must be invertible, but its determinant is zero")
    return ExactChange(given, field, T)


class CompanionChange(ExactChange):
    """T is found as the factor between the controllability, or observability, matrices of the two."""

    def __init__(self, problem: FormProblem) -> None:
        system: StateModel = problem.system
        given, formula = system.matrices, system.adjugate_formula
        field, n, is_direct = formula.field, given.A.rows, problem.form == "controllable"
        self.kind: RankKind = "controllable" if is_direct else "observable"
        _require_one_channel(given, self.kind)
        self.span = span_of(field, self.kind, *map(field.matrix, (given.A, given.B, given.output)))
        if self.span.rank < n:
            raise InputError(
                f"the system is not {problem.form} (the rank is {self.span.rank}, not {n}), "
                f"so it has no {problem.form} form; "
                "its minimal realisation, --form minimal (.minimal()), has one"
            )
        polynomial = formula.resolvent.determinant
        self.triangle = field.matrix_of([[polynomial[i + j + 1] for j in range(n)] for i in range(n)])
        product = self.span.matrix.matmul(self.triangle)
        super().__init__(given, field, product if is_direct else product.transpose().inv())


def _require_one_channel(given: Matrices, form: RankKind) -> None:
    signal, count = ("input", given.B.cols) if form == "controllable" else ("output", given.output.rows)
    message = f"the {form} form needs one {signal}, and the system has {count}"
    if not count:
        raise InputError(message)
    if count > 1:
        raise UnsupportedError(
            f"{message}; its transfer function, from tf (.transfer_function()), has a block form"
        )


class ModalChange(StateChange):
    """To the real Jordan form. The matrices may hold letters for roots, which are `writer`'s."""

    def __init__(self, problem: FormProblem, writer: Writer) -> None:
        system: StateModel = problem.system
        given, formula = system.matrices, system.adjugate_formula
        self.decomposition = parts = Decomposition(formula.resolvent, writer, "all")
        self.transform = matrix_of_products(parts.transform)
        b = (
            matrix_of_products(parts.inverse_times(formula.field.matrix(given.B).to_list()))
            if given.B.cols
            else given.B
        )
        c = matrix_of_products(parts.times_transform(formula.field.matrix(given.output).to_list()))
        self.matrices = Matrices(value_of(parts.J), b, c, given.D)

    def divisors(self) -> Iterable[sp.Expr]:
        return self.decomposition.assumed_nonzero()
