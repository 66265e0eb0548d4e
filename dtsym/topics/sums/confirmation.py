"""A formula against its sum in decimals, since special functions have no canonical form."""

from collections.abc import Iterable
from itertools import product

import sympy as sp

from dtsym.algebra.precision import mp
from dtsym.algebra.tower import numeric
from dtsym.errors import UnsupportedError
from dtsym.symbolic.substitution import term_at
from dtsym.topics.sums.finite_working import added_up
from dtsym.topics.sums.infinite_working import sample_points
from dtsym.topics.sums.problem import SumProblem

_COMPARED_SUMS = 4
_DIGITS = 20
_TOLERANCE = 1e-12


def agrees_in_decimals(problem: SumProblem, formula: sp.Expr, start: int, bounds: Iterable[sp.Basic]) -> bool:
    last = start + _COMPARED_SUMS
    points = sample_points(problem, [each.subs(problem.index, last) for each in bounds])
    for point, n in product(points, range(start, last)):
        ours = term_at(formula, {problem.index: sp.Integer(n)}).subs(point)
        ours, true = ours.replace(sp.hyper, _at_edge), added_up(problem, n).subs(point)
        try:  # With 1 added, since a zero takes long to evaluate.
            if abs(numeric((ours - true) / (1 + abs(true)) + 1, _DIGITS) - 1) > _TOLERANCE:
                return False
        except UnsupportedError:  # The formula has no value there.
            return False
    return bool(points)


def _at_edge(above: sp.Tuple, below: sp.Tuple, x: sp.Expr) -> sp.Expr:
    """By Levin's transform. At 1 and -1, mpmath's own way can take seconds."""
    if (
        x not in (1, -1)
        or len(above) != len(below) + 1
        or len(above) < 3
        or any(a.is_Integer and a <= 0 for a in above)
    ):
        return sp.hyper(above, below, x)
    with mp.workdps(_DIGITS):
        tops, bottoms = (
            [numeric(each, 4 * _DIGITS) for each in side] for side in (above, (*below, sp.S.One))
        )

        def term(i: int) -> object:
            return (
                int(x) ** int(i)
                * mp.fprod(mp.rf(a, i) for a in tops)
                / mp.fprod(mp.rf(b, i) for b in bottoms)
            )

        count = 2 + int(max(map(abs, tops + bottoms)))  # Beyond these, the terms vary smoothly.
        return sp.Float(
            mp.fsum(map(term, range(count))) + mp.nsum(term, [count, mp.inf], method="levin"), _DIGITS
        )
