"""`jordan_form`: T, J and T⁻¹."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.precision import mp
from dtsym.algebra.product import Product
from dtsym.algebra.resolvent import Resolvent
from dtsym.algebra.tower import numeric
from dtsym.notation.names import Family, J, transformation_letter
from dtsym.notation.nodes import Math, equals, listing, power
from dtsym.parsing import MatrixLike
from dtsym.result import Result
from dtsym.result.formula import all_zero
from dtsym.steps import Block, Step
from dtsym.topics.powers.decomposition import Decomposition, matrix_of_products
from dtsym.topics.powers.jordan_chains import are_chains_of
from dtsym.topics.powers.problem import JordanProblem, read_jordan

_DIGITS = 40
_TOLERANCE = 1e-25


def jordan_form(A: MatrixLike, *, real: bool = False) -> "JordanForm":
    """A = T J T⁻¹. With `real`, a pair a ± bi gives the real cell [a b; -b a]."""
    return JordanForm(read_jordan(A, real))


@JordanProblem.solved_by
class JordanForm(Result):
    """`expr` is J. The members `T`, `J` and `T_inverse` are SymPy matrices."""

    problem: JordanProblem

    def __init__(self, problem: JordanProblem) -> None:
        field = Field(problem.A)
        super().__init__(problem, problem.writer(field, sp.Dummy("k")), J)
        resolvent = Resolvent(field, field.matrix(problem.A))
        self.decomposition = Decomposition(resolvent, self.writer, "all" if problem.real else "none")

    @property
    def J(self) -> sp.ImmutableMatrix:
        return self.expr

    @cached_property
    def T(self) -> sp.ImmutableMatrix:
        return self._matrix(self.decomposition.transform)

    @cached_property
    def T_inverse(self) -> sp.ImmutableMatrix:
        return self._matrix(self.decomposition.inverse)

    def _matrix(self, rows: list[list[Product]]) -> sp.ImmutableMatrix:
        return self.in_user_symbols(self.writer.value(matrix_of_products(rows)))

    def is_answer(self, formula: Any) -> bool:
        """By AT = TJ. Roots with no formula cannot be multiplied out, so it is tested in numbers for them."""
        parts = self.decomposition
        if not are_chains_of(parts.resolvent, parts.chains.values()):
            return False
        A, T = self.problem.A, self.writer.value(parts.T)
        if all(roots.degree <= 2 for roots in parts.chains):
            return all_zero(A * T - T * formula)
        values = dict(_root_values(self.writer.names.families))
        with mp.workdps(_DIGITS):
            a, t, j = (
                mp.matrix([[numeric(e, _DIGITS) for e in row] for row in each.xreplace(values).tolist()])
                for each in (A, T, formula)
            )
            return bool(mp.mnorm(a * t - t * j, 1) <= mp.mnorm(a, 1) * mp.mnorm(t, 1) * _TOLERANCE)

    def _formula(self) -> Math:
        return self.decomposition.J

    def _answer(self) -> Iterable[Block]:
        T = transformation_letter(self.writer.names)
        yield listing(equals(self.label, self.formula), equals(T, self.decomposition.T))
        yield equals(power(T, -1), self.decomposition.T_inverse)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return self.decomposition.assumed_nonzero()

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.powers.jordan_steps import decomposition_steps

        return decomposition_steps(self.decomposition)

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.powers.jordan_steps import decomposition_check

        return decomposition_check(self.decomposition)


def _root_values(families: Iterable[Family]) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    for family in (each for each in families if each.formulas is None):
        roots = numeric_roots(family.field, family.polynomial, _DIGITS)
        for member, root in zip(family.members, roots, strict=True):
            value = sp.Float(mp.re(root), _DIGITS) + sp.I * sp.Float(mp.im(root), _DIGITS)
            yield family.values.get(member, member), value
