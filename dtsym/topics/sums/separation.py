"""Splits a summand in j and k into products f(j) · w(k - j) · g(k)."""

from dataclasses import dataclass
from functools import reduce

import sympy as sp

from dtsym.algebra.assembly import as_power, depends_on, power_of, product_of, sum_of
from dtsym.algebra.windows import linear_parts
from dtsym.errors import NoClosedFormError
from dtsym.limits import require_within
from dtsym.notation.choices import Notation
from dtsym.render import formula_text


@dataclass(frozen=True)
class Separated:
    """`window` holds the steps and impulses in k - j, written with k standing for that difference."""

    inner: sp.Expr = sp.S.One
    outer: sp.Expr = sp.S.One
    window: sp.Expr = sp.S.One

    def __mul__(self, other: "Separated") -> "Separated":
        return Separated(*map(product_of, zip(vars(self).values(), vars(other).values(), strict=True)))


def separated(term: sp.Expr, j: sp.Symbol, k: sp.Symbol) -> list[Separated]:
    """Products that add up to the term, with those that share their factors in k merged."""
    return _merged(_pieces(term, j, k))


def _merged(pieces: list[Separated]) -> list[Separated]:
    merged: dict[tuple[sp.Expr, sp.Expr], list[sp.Expr]] = {}
    for piece in pieces:
        number, outer = piece.outer.as_coeff_Mul()
        merged.setdefault((outer, piece.window), []).append(_scaled(number, piece.inner))
    require_within("order", len(merged), "the number of products in the summand")
    return [Separated(sum_of(inner), outer, window) for (outer, window), inner in merged.items()]


def _scaled(number: sp.Expr, term: sp.Expr) -> sp.Expr:
    return term if number is sp.S.One else product_of([number, term])


def _pieces(term: sp.Expr, j: sp.Symbol, k: sp.Symbol) -> list[Separated]:
    if not depends_on(term, k):
        return [Separated(inner=term)]
    if not depends_on(term, j):
        return [Separated(outer=term)]
    if term.is_Add:
        return [piece for part in term.args for piece in _pieces(part, j, k)]
    if term.is_Mul:
        return reduce(_multiplied, (_pieces(factor, j, k) for factor in term.args))
    base, exponent = as_power(term)
    if exponent.is_Integer and exponent > 1:
        require_within("degree", exponent, "a power in the summand")
        return reduce(_multiplied, [_pieces(base, j, k)] * int(exponent))
    if isinstance(term, sp.Heaviside | sp.KroneckerDelta) or base == 0:
        window = term.xreplace({k: k + j})
        window = window.func(*map(sp.expand_mul, window.args))
        if not window.has_free(j):
            return [Separated(window=window)]
    elif not (depends_on(base, j) or depends_on(base, k)) and (parts := _halves(exponent, j, k)):
        return [Separated(power_of(base, parts[0]), power_of(base, parts[1]))]
    elif isinstance(term, sp.cos | sp.sin) and (parts := _halves(term.args[0], j, k)):
        x, y = parts
        return [Separated(sp.cos(x), term.func(y)), Separated(sp.sin(x), term.func(y + sp.pi / 2))]
    elif isinstance(term, sp.cosh | sp.sinh):
        return _pieces(term.rewrite(sp.exp, deep=False), j, k)
    elif isinstance(term, sp.binomial) and term.args[1].is_Integer:
        return _pieces(sp.expand_func(term), j, k)
    raise NoClosedFormError(
        f"{formula_text(term, Notation())} does not split into a function of {j} times a function of {k}"
    )


def _halves(expression: sp.Expr, j: sp.Symbol, k: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    parts = linear_parts(expression, j)
    return None if parts is None or depends_on(parts[0], k) else (product_of([parts[0], j]), parts[1])


def _multiplied(first: list[Separated], second: list[Separated]) -> list[Separated]:
    return _merged([a * b for a in first for b in second])
