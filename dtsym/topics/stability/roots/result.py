"""Poles, zeros and hidden modes: results that also behave as lists of exact values."""

import cmath
import math
from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from operator import mul
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.roots import Roots
from dtsym.errors import DtsymError, UnsupportedError
from dtsym.models.state_equations import relettered
from dtsym.models.system_model import SystemResult, Z
from dtsym.notation.nodes import Math, equals, listing
from dtsym.parsing import Reader
from dtsym.result.formula import all_zero
from dtsym.result.stand_ins import with_decimal_roots
from dtsym.steps import Block, Figure, Step, say
from dtsym.topics.stability.location import written_roots
from dtsym.topics.stability.root_checks import sum_and_product_check
from dtsym.topics.stability.roots.pole_zero_maps import system_map
from dtsym.topics.stability.roots.problem import RootProblem
from dtsym.topics.stability.roots.working import source_of


@RootProblem.solved_by
class RootList(SystemResult):
    """Each value is repeated by its multiplicity. It equals a list in any order, or a set."""

    problem: RootProblem

    def __init__(self, problem: RootProblem) -> None:
        self.source = source_of(problem.system, problem.kind)
        super().__init__(problem, problem.writer(self.source.roots.field, Z), self.source.variable)
        self.factors = self.source.roots.factors

    @cached_property
    def _listed(self) -> list[tuple[Roots, Math]]:
        return [
            (roots, value)
            for roots in self.writer.ordered(self.factors)
            for value in written_roots(self.writer, roots)
            for _ in range(self.factors[roots])
        ]

    def __len__(self) -> int:
        return self.source.roots.degree

    def __iter__(self) -> Iterator[Any]:
        yield from self.expr

    def __getitem__(self, at: int | slice) -> Any:
        return list(self)[at]

    def __contains__(self, value: object) -> bool:
        return self._place(value, list(self._in_radicals)) is not None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, list | tuple | set | frozenset | RootList | sp.FiniteSet):
            return NotImplemented
        is_set = isinstance(other, set | frozenset | sp.FiniteSet)
        left = list(dict.fromkeys(self._in_radicals) if is_set else self._in_radicals)
        for value in other:
            if (at := self._place(value, left)) is None:
                return False
            del left[at]
        return not left

    def _place(self, value: Any, among: list[sp.Expr]) -> int | None:
        if value in among:
            return among.index(value)
        try:
            exact = Reader(self.problem.parameters()).expression(value, "a root")
        except DtsymError:
            return None
        plain = ((at, root) for at, root in enumerate(among) if not root.has(sp.CRootOf))
        return next((at for at, root in plain if all_zero([root - exact])), None)

    def _formula(self) -> Math:
        return listing(*(value for _, value in self._listed))

    def _value(self) -> Any:
        return sp.ImmutableMatrix(len(self), 1, [self.writer.value(value) for _, value in self._listed])

    @cached_property
    def _in_radicals(self) -> Any:
        """SymPy can name one root of a polynomial only if it is rational, so any other takes radicals."""
        named, radicals = self.plain_expr, dict[sp.Symbol, sp.Expr]()
        for family in (family for family in self.writer.names.families if not family.values):
            found = sp.roots(family.poly.as_expr(), family.letter, multiple=True)
            if len(found) != len(family.members):
                raise UnsupportedError(f"SymPy has no way to write the roots of {family.poly.as_expr()}")
            if family.approximations is not None:
                found = [min(found, key=lambda r: abs(complex(r) - near)) for near in family.approximations]
            radicals.update(zip(family.members, found, strict=True))
        return named.xreplace(radicals)

    @cached_property
    def expr(self) -> Any:
        return self.in_user_symbols(self._in_radicals)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return [*self.problem.system.assumptions(), *self.source.assumed()]

    def _answer(self) -> Iterable[Block]:
        return [equals(self.label, self.formula) if len(self) else say(f"There are no {self.problem.kind}s.")]

    def figure(self) -> Figure:
        return system_map(self.problem.system)

    def is_answer(self, formula: Any) -> bool:
        """The values, as factors, must multiply out to the defining polynomial."""
        if len(formula) != len(self) or not self.source.verify():
            return False
        field, monic = self.writer.field, self.source.polynomial.monic()
        if all(roots.degree <= 2 for roots in self.factors):
            wider = Field(given := [field.expr(c) for c in monic.coefficients], list(formula))
            product = reduce(
                mul,
                (wider.polynomial([wider.one, -wider(root)]) for root in formula),
                wider.polynomial([wider.one]),
            )
            return product == wider.polynomial(map(wider, given))
        values = {
            symbol: sp.Rational(3 + at, 7)
            for at, symbol in enumerate(sorted(self.problem.parameters(), key=str))
        }
        point = sp.Rational(3, 2) + sp.I / 3
        true = field.polynomial_expr(monic, point)
        roots = with_decimal_roots(formula, 25).xreplace(values)
        found = math.prod(complex(point - root.evalf(20)) for root in roots)
        return cmath.isclose(found, complex(true.xreplace(values).evalf(20)), rel_tol=1e-11)

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.stability.roots.steps import root_list_step

        return [
            relettered(
                root_list_step(self.source, self.writer), getattr(self.problem.system, "lettering", ())
            )
        ]

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.stability.roots.steps import rootless_check

        if not len(self):
            return rootless_check(self.source, self.writer)
        return sum_and_product_check(self.writer, self.source.roots, self.source.variable)
