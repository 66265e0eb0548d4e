"""Sequences outside the closed-form class, whose formula a search has found and proved."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, TypeVar

import sympy as sp
from mpmath.libmp import NoConvergence
from sympy.polys.polyerrors import BasePolynomialError

from dtsym.algebra.field import Field
from dtsym.algebra.tower import parameters
from dtsym.errors import InputError, TimeLimitError
from dtsym.notation.names import Names
from dtsym.notation.nodes import BigOperator, Math, equals, listing, relation
from dtsym.parsing import Reader
from dtsym.result.approximation import PLOTTED_TERMS, stem_plot
from dtsym.result.base import Result
from dtsym.result.formula import all_zero
from dtsym.result.problem import Problem
from dtsym.result.term_search import first_among
from dtsym.steps import Block, Figure, Table, say
from dtsym.symbolic.substitution import is_undefined, term_at
from dtsym.time_limit import within

Found = TypeVar("Found")

COMPARED_TERMS = 10
_SECONDS = 20  # only a guard: the searches are finite, and fail as quickly as they succeed
_SHOWN_TERMS = 5
_GIVING_UP = (NotImplementedError, ValueError, TypeError, AttributeError, BasePolynomialError, NoConvergence)


def attempted(search: Callable[[], Found], seconds: float = _SECONDS) -> Found | None:
    """What a search with SymPy finds; None if it gives up, in any of its ways, or takes too long."""
    try:
        return within(seconds, search)
    except InputError:
        raise
    except (TimeLimitError, *_GIVING_UP):
        return None


def counts_in(formula: sp.Expr, index: sp.Symbol) -> list[sp.Symbol]:
    """The parameters in binomial coefficients and factorials."""
    return sorted(sp.Tuple(*formula.atoms(sp.binomial, sp.factorial)).free_symbols - {index}, key=str)


def has_value(formula: sp.Expr, index: sp.Symbol, n: int, value: sp.Expr) -> bool:
    """A parameter that stays in a factorial is tried at whole numbers."""
    gap = sp.expand_func(term_at(formula, {index: sp.Integer(n)})) - value
    letters = counts_in(gap, index)
    gaps = [
        gap.subs({s: first + 3 * at for at, s in enumerate(letters)})
        for first in range(1, 5 if letters else 2)
    ]
    gaps = [sp.expand_log(each, factor=True) if each.has(sp.log) else each for each in gaps]
    return not any(map(is_undefined, gaps)) and all_zero(gaps)


def with_harmonic_names(formula: sp.Expr, names: Names) -> sp.Expr:
    """H(n) for a harmonic number, as it is shown, unless the problem has an H."""
    if names.unused("H").name != "H":
        return formula
    return formula.xreplace(
        {h: sp.Function("H")(*h.args) for h in formula.atoms(sp.harmonic) if not h.args[1:]}
    )


def harmonic_notes(formula: sp.Expr, n: sp.Symbol, names: Names) -> Iterable[Block]:
    j = names.unused("j", "i", "m")
    for order in sorted({each.args[1:] for each in formula.atoms(sp.harmonic)}):
        total = BigOperator("sum", j ** -(order[0] if order else 1), j, 1, n)
        yield say(
            "Note: {} is a harmonic number.",
            equals(with_harmonic_names(sp.harmonic(n, *order), names), total),
        )


class ProvedSequence(Result):
    """`closed` holds from `start` on. A subclass gives `term`, which makes no use of it."""

    is_scalar = True
    constants: Sequence[sp.Symbol] = ()  # those of a general solution
    way = "Iteration"
    least_count = 2  # what the check takes for a parameter in a binomial coefficient

    def __init__(self, problem: Problem, label: Math, index: sp.Symbol, start: int, closed: sp.Expr) -> None:
        super().__init__(problem, problem.writer(Field(), index), label)
        self.index, self.start, self.closed = index, start, closed

    def term(self, n: int) -> sp.Expr:
        raise NotImplementedError

    def entry_labels(self) -> list[Math]:
        return [self.label]

    def named(self, formula: sp.Expr) -> sp.Expr:
        return with_harmonic_names(formula, self.writer.names)

    def _formula(self) -> Math:
        return self.named(self.closed)

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        """A factorial is never zero."""
        return [each for each in super().conditions if not each.has(sp.factorial)]

    def _value(self) -> sp.Expr:
        return self.closed

    def _range(self) -> Math:
        return relation(self.index, "≥", self.start)

    def _definitions(self) -> Iterable[Block]:
        return harmonic_notes(self.closed, self.index, self.writer.names)

    def at(self, n: Any) -> Any:
        given = Reader(self.problem.parameters()).expression(n, "the index")
        if given is sp.oo:
            return self.limit().expr
        if given.is_number and not given.is_Integer:
            raise InputError(f"the index must be a whole number, not {n}")
        if given.is_Integer and given < self.start + COMPARED_TERMS:
            return self.in_user_symbols(self.term(int(given)))
        return self.in_user_symbols(self._far_term(given))

    def _far_term(self, n: sp.Expr) -> sp.Expr:
        return term_at(self.closed, {self.index: n})

    def limit(self) -> Result:
        from dtsym.result.limit_result import FormulaLimit

        return FormulaLimit(self, sp.ImmutableMatrix([self.closed]))

    def first_index(self, comparison: str, bound: Any) -> int | None:
        return first_among(lambda n: [self.term(n)], self.start, comparison, bound)

    def figure(self) -> Figure:
        if parameters(self.closed) - {self.index}:
            raise InputError("a plot needs a number for every parameter")
        shown = range(self.start, self.start + PLOTTED_TERMS)
        return stem_plot([(self.entry_labels()[0], {n: self.term(n) for n in shown})], self.index)

    def is_answer(self, formula: Any) -> bool:
        compared = range(self.start, self.start + 2 * COMPARED_TERMS)
        return all(has_value(formula, self.index, n, self.term(n)) for n in compared)

    def _check(self) -> Iterable[Block]:
        point = {
            s: sp.Integer(self.least_count + 3 * at)
            for at, s in enumerate(counts_in(self.closed, self.index))
        }
        point = {s: value for s, value in point.items() if s in self.problem.parameters()}
        count = 3 if self.closed.free_symbols - {self.index, *point} else _SHOWN_TERMS
        shown = range(self.start, self.start + count)
        table = Table(
            (self.index, *shown), ((*self.entry_labels(), *(self.term(n).subs(point) for n in shown)),)
        )
        chosen = [say("Take {}.", listing(*(equals(*each) for each in point.items())))] if point else []
        return [*chosen, say(f"{self.way} gives these values, and the formula agrees."), table]
