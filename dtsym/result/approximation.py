"""Approximations of exact values, for tables and plots."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache

import sympy as sp
from mpmath.libmp import dps_to_prec

from dtsym.algebra.precision import Numeric, mp
from dtsym.algebra.tower import parameters
from dtsym.errors import InputError
from dtsym.notation.nodes import Math, call
from dtsym.render import Series, StemPlot
from dtsym.symbolic.measures import measure

PLOTTED_TERMS = 26
_LARGEST_ARGUMENT = 10**30


def approximation(value: sp.Expr, digits: int) -> Numeric:
    """Works from the inside out, each part once, with enough spare digits for any cancellation.

    `evalf` on the whole takes exponential time on nested values. A tower of powers gives infinity.
    """
    size = measure(value)
    precision = digits + 20 + (0 if value.is_Rational else int(2 * size.digits) + 2 * size.depth)

    @cache
    def rounded(part: sp.Expr) -> sp.Expr:
        if not part.args:
            return part if part.is_Integer and abs(part) < 1000 else part.evalf(precision)
        arguments = [rounded(argument) for argument in part.args]
        if not (part.is_Add or part.is_Mul) and abs(arguments[-1]) > _LARGEST_ARGUMENT:
            raise OverflowError
        return sp.expand(part.func(*arguments).evalf(precision))

    try:
        return mp.convert(rounded(value)._to_mpmath(dps_to_prec(digits + 5)))
    except OverflowError:
        return mp.inf


def stem_plot(
    sequences: Iterable[tuple[Math, Mapping[int, sp.Expr]]],
    index: sp.Symbol,
    approximated: Callable[[sp.Expr, int], Numeric] = approximation,
) -> StemPlot:
    series = []
    for label, terms in sequences:
        require_numbers_to_plot(terms.values())
        values = [approximated(value, 15) for value in terms.values()]
        parts = {"Re": mp.re, "Im": mp.im} if any(map(mp.im, values)) else {"": mp.re}
        for name, part in parts.items():
            heights = tuple(float(part(value)) for value in values)
            series.append(Series(call(name, label) if name else label, tuple(map(float, terms)), heights))
    return StemPlot(tuple(series), index)


def require_numbers_to_plot(values: Iterable[sp.Expr], *, is_open: bool = False) -> None:
    if is_open or any(map(parameters, values)):
        raise InputError("a plot needs a number for every parameter, input and initial value")
