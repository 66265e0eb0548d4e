"""Formulas that are linear in an unspecified input, compared by the weight of each of its values."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import step
from dtsym.algebra.windows import linear_parts
from dtsym.checking.comparison import PROVED, Outcome, combined, compared
from dtsym.checking.equality import SampleValues
from dtsym.errors import DtsymError, UnsupportedError
from dtsym.limits import require_within
from dtsym.symbolic.formula_parts import beyond_edges, edges, outermost

_FURTHER_IMPULSES = 4


class _Piece(NamedTuple):
    """coefficient · sample, summed over `limits` if there are any."""

    coefficient: sp.Expr
    sample: sp.Expr | None = None
    limits: tuple[sp.Symbol, sp.Expr, sp.Expr] | None = None


def has_input(formula: sp.Basic, names: Collection[str]) -> bool:
    return bool(names) and any(term.name in names for term in formula.atoms(AppliedUndef))


def _pieces(formula: sp.Expr, names: Collection[str]) -> Iterator[_Piece]:
    driven = [part for part in formula.args if has_input(part, names)]
    if isinstance(formula, AppliedUndef) and formula.name in names and not driven:
        yield _Piece(sp.S.One, formula)
    elif not driven:
        yield _Piece(formula)
    elif formula.is_Add:
        yield from (piece for part in formula.args for piece in _pieces(part, names))
    elif formula.is_Mul and len(driven) == 1:
        factor = sp.Mul(*(part for part in formula.args if part is not driven[0]))
        yield from (p._replace(coefficient=p.coefficient * factor) for p in _pieces(driven[0], names))
    elif isinstance(formula, sp.Sum):
        body, counter, lower, upper = outermost(formula)
        limits = (j := sp.Dummy("j"), lower, upper)
        for piece in _pieces(body.xreplace({counter: j}), names):
            if piece.limits is not None:
                raise UnsupportedError("a double sum over the input cannot be compared")
            yield piece._replace(limits=limits) if piece.sample else _Piece(sp.Sum(piece.coefficient, limits))
    else:
        raise UnsupportedError("the formula is not linear in the input")


def without_input(formula: sp.Expr, names: Collection[str]) -> sp.Expr:
    return sp.Add(*(piece.coefficient for piece in _pieces(formula, names) if piece.sample is None))


def _weight(piece: _Piece, place: sp.Expr) -> sp.Expr:
    assert piece.sample is not None
    argument = piece.sample.args[0]
    if piece.limits is None:
        return piece.coefficient * sp.KroneckerDelta(argument - place, 0)
    counter, lower, upper = piece.limits
    line = linear_parts(argument, counter)
    if line is None or abs(line[0]) != 1:
        raise UnsupportedError("the sum must run through the input's values one by one")
    j = line[0] * (place - line[1])
    inside = [step(sp.expand(room)) for room in (j - lower, upper - j) if not room.has(sp.oo, -sp.oo)]
    return sp.Mul(piece.coefficient.xreplace({counter: j}), *inside)


def weight_of(formula: sp.Expr, names: Collection[str], name: str, place: sp.Expr) -> sp.Expr:
    """What multiplies the value of the input `name` at `place`: the response to an impulse there."""
    own = (
        piece for piece in _pieces(formula, names) if piece.sample is not None and piece.sample.name == name
    )
    return sp.Add(*(_weight(piece, place) for piece in own))


def input_outcome(
    formula: sp.Expr,
    names: Collection[str],
    index: sp.Symbol,
    start: int,
    first_value: sp.Expr,
    samples: SampleValues,
) -> Outcome:
    """Whether the terms in the inputs cancel, for inputs that are zero before the index `first_value`."""
    m, outcomes = sp.Dummy("m"), []
    for name in names:
        weight = weight_of(formula, names, name, first_value + m)
        last = max([0, *edges(weight, m)])
        require_within("order", last, "the delay in a sum over the input")
        is_late_zero = _is_zero_for_late_values(beyond_edges(weight, m), index, m, samples)
        for place in range(last + 1 + (0 if is_late_zero else _FURTHER_IMPULSES)):
            outcomes.append(compared(weight.xreplace({m: sp.Integer(place)}), index, start, samples))
        outcomes.append(PROVED if is_late_zero else Outcome(agreed=_FURTHER_IMPULSES))
    return combined(outcomes)


def _is_zero_for_late_values(weight: sp.Expr, index: sp.Symbol, m: sp.Symbol, samples: SampleValues) -> bool:
    """With time counted from the input's value, its place `m` is one more parameter."""
    with suppress(DtsymError):
        moved = weight.xreplace({index: index + m})
        if beyond_edges(moved, index, "before") == 0:
            return compared(moved, index, min(edges(moved, index), default=0), samples).proved
    return False
