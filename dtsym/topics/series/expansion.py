"""The first terms of a power series, which prove or check a generating function."""

from collections.abc import Callable
from itertools import islice

import sympy as sp

from dtsym.algebra.sequence import Sequence
from dtsym.notation.nodes import ELLIPSIS, Math, Sample, equals, listing, plus, power, times
from dtsym.notation.writer import Writer
from dtsym.result.formula import all_zero
from dtsym.result.power_series import series_terms
from dtsym.steps import Block, say
from dtsym.topics.sums.special_functions import as_first_terms
from dtsym.topics.transforms.expansions import series

_TERMS = 5
_LONGEST_VALUE = 22
_MOST_TERMS = 24


def taylor_terms(function: sp.Expr, x: sp.Symbol, count: int) -> list[sp.Expr]:
    """The first coefficients; none if a logarithm, a root or a pole shows among them."""
    if function.has(sp.Abs, sp.sign, sp.Piecewise, sp.Heaviside, sp.floor, sp.ceiling, sp.Max, sp.Min):
        return []
    try:
        taylor = sp.expand(sp.series(as_first_terms(function, count), x, 0, count).removeO())
    except sp.PoleError:
        return []
    return [taylor.coeff(x, n) for n in range(count)] if taylor.is_polynomial(x) else []


def deciding_terms(weights: list[sp.Expr], n: sp.Symbol) -> int:
    """From this n on, the last weight of a recurrence has no root.

    A solution of its differential equation is then decided by the terms so far. The last weight must have
    the highest degree, or one such as e^(-1/x) could hide behind them.
    """
    factors = [f for f, _ in sp.factor_list(weights[-1], n)[1] if f.free_symbols == {n}]
    count = max([0, *(int(sp.floor(sp.re(root))) + 1 for f in factors for root in sp.Poly(f, n).nroots())])
    if count > _MOST_TERMS or any(sp.degree(w, n) > sp.degree(weights[-1], n) for w in weights):
        raise NotImplementedError
    return count


def expansion_check(
    writer: Writer, function: Math, sequence: Sequence, x: sp.Symbol, name: str
) -> list[Block]:
    field, first = writer.field, sequence.first_nonzero(0) or 0
    first = first if first > 2 else 0
    divided = islice(series(field, series_terms(sequence), first), _TERMS)
    values = {n: c for n, c in enumerate(divided, first) if n < first + 3 or field.size(c) <= _LONGEST_VALUE}
    shown = {n: values[n] for at, n in enumerate(values) if n == first + at}
    if any(c != sequence.at(n) for n, c in shown.items()):
        raise AssertionError("the series disagrees with the sequence")
    return _lines("Long division", function, {n: writer.constant(c) for n, c in shown.items()}, x, name)


def first_coefficients(
    value: sp.Expr, function: Math, x: sp.Symbol, name: str, term: Callable[[int], sp.Expr]
) -> list[Block]:
    """For a function that is not rational. Where a term divides by zero, a step has switched it off."""
    taylor = sp.expand(sp.series(as_first_terms(value, _TERMS), x, 0, _TERMS - 1).removeO())
    values = {n: sp.expand_func(term(n)) for n in range(_TERMS - 1)}
    values = {n: sp.S.Zero if each.has(sp.nan, sp.zoo) else each for n, each in values.items()}
    if not all_zero(taylor.coeff(x, n) - each for n, each in values.items()):
        raise AssertionError("the series disagrees with the sequence")
    return _lines("Taylor's series", function, dict(values), x, name)


def _lines(way: str, function: Math, values: dict[int, Math], x: sp.Symbol, name: str) -> list[Block]:
    return [
        say(f"{way} gives"),
        equals(function, plus(*(times(value, power(x, n)) for n, value in values.items()), ELLIPSIS)),
        say("and the formula for the terms gives the same coefficients."),
        listing(*(equals(Sample(name, n), value) for n, value in values.items())),
    ]
