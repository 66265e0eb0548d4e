"""What every sum needs: its summand as scalar terms, and the behaviour of an antidifference."""

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.errors import InputError
from dtsym.parsing.arguments import require_square
from dtsym.topics.powers.problem import PowerProblem
from dtsym.topics.powers.result import MatrixPower


def summand_entries(term: sp.Expr) -> list[list[sp.Expr]]:
    """A grid of scalar terms, with each power of a matrix put in closed form."""
    explicit = _explicit(term)
    return explicit.tolist() if explicit.is_Matrix else [[explicit]]


def _explicit(term: sp.Expr) -> sp.Expr:
    if isinstance(term, sp.MatrixBase) or not term.is_Matrix:
        return term
    if isinstance(term, sp.MatPow):
        base = require_square(_explicit(term.base), "a matrix that is raised to a power")
        if not term.exp.free_symbols.isdisjoint(base.free_symbols):
            raise InputError("a matrix that is raised to a power must not depend on that power's index")
        power = MatrixPower(PowerProblem(A=base, index=sp.Dummy("n")))
        return power.plain_expr.xreplace({power.index: term.exp})
    first, *others = map(_explicit, term.args)
    for other in others:
        first = first + other if isinstance(term, sp.MatAdd) else first * other
    return first


def telescopes(summand: Sequence) -> bool:
    """Whether the antidifference's own difference gives the summand back."""
    primitive = summand.antidifference()
    return (primitive.shifted(1) - primitive - summand).is_zero()


def tail_modes(sequence: Sequence, direction: int) -> tuple[Mode, ...]:
    """The modes that go on for ever to the right (1) or to the left (-1)."""
    return sequence.eventual_modes if direction > 0 else tuple(m for m in sequence.modes if m.onset is None)


def limit_of(antidifference: Sequence, direction: int) -> Element:
    """Its value at infinity, given that the summand dies away there."""
    constants = (mode.amplitude[0] for mode in tail_modes(antidifference, direction) if mode.roots.is_one)
    return next(constants, antidifference.field.zero)
