"""A stem plot of exact values."""

from collections.abc import Iterable, Mapping

import mpmath
import sympy as sp

from dtsym.algebra.tower import numeric, parameters
from dtsym.errors import InputError
from dtsym.notation.nodes import Math, call
from dtsym.render import Series, StemPlot


def stem_plot(sequences: Iterable[tuple[Math, Mapping[int, sp.Expr]]], index: sp.Symbol) -> StemPlot:
    series = []
    for label, terms in sequences:
        if any(map(parameters, terms.values())):
            raise InputError("a plot needs a number for every parameter, input and initial value")
        values = [numeric(value, 15) for value in terms.values()]
        parts = {"Re": mpmath.re, "Im": mpmath.im} if any(map(mpmath.im, values)) else {"": mpmath.re}
        for name, part in parts.items():
            heights = tuple(float(part(value)) for value in values)
            series.append(Series(call(name, label) if name else label, tuple(map(float, terms)), heights))
    return StemPlot(tuple(series), index)
