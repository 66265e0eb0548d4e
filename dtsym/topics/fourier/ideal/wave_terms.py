"""A formula as a sum of complex waves, each times a rational function."""

from collections.abc import Iterable
from functools import reduce
from typing import TypeAlias

import sympy as sp

from dtsym.algebra.windows import linear_parts
from dtsym.errors import NoClosedFormError
from dtsym.limits import require_within
from dtsym.topics.transforms.problem import shown

# The sum of weight · shape(x) · exp(i·rate·x), by rate and shape. A shape is a product of powers of lines.
WaveTerms: TypeAlias = dict[tuple[sp.Expr, sp.Expr], sp.Expr]

_ZERO, _ONE = sp.S.Zero, sp.S.One
_ANGLES = {-_ONE: sp.pi, sp.I: sp.pi / 2, -sp.I: -sp.pi / 2, sp.E: -sp.I}


def wave_terms(formula: sp.Expr, x: sp.Symbol) -> WaveTerms:
    if not formula.has(x):
        return summed([((_ZERO, _ONE), formula)])
    if formula == x:
        return {(_ZERO, x): _ONE}
    if formula.is_Add:
        return summed(item for term in formula.args for item in wave_terms(term, x).items())
    if formula.is_Mul:
        return reduce(_product, (wave_terms(factor, x) for factor in formula.args))
    if isinstance(formula, sp.sinc):
        return wave_terms(sp.sin(formula.args[0]) / formula.args[0], x)
    if isinstance(formula, sp.cos | sp.sin):
        ahead, behind = (sp.exp(sign * sp.I * formula.args[0]) for sign in (1, -1))
        return wave_terms(
            (ahead + behind) / 2 if formula.func is sp.cos else (ahead - behind) / (2 * sp.I), x
        )
    base, exponent = formula.as_base_exp()
    if exponent.is_Integer and exponent > 1:
        require_within("degree", exponent * 4, "four times the power")
        return reduce(_product, [wave_terms(base, x)] * int(exponent))
    if exponent.is_Integer and exponent < 0 and (line := linear_parts(base, x)) and line[0] != 0:
        require_within("degree", -exponent * 4, "four times the power")
        return {(_ZERO, (x + sp.expand(line[1] / line[0])) ** exponent): line[0] ** exponent}
    line = linear_parts(exponent * _ANGLES[base], x) if base in _ANGLES else None
    if line is None or line[0].has(sp.I):
        raise NoClosedFormError(
            f"{shown(formula)} is not a wave or a power of {shown(x)}, as an ideal filter has"
        )
    return {(sp.expand(line[0]), _ONE): sp.exp(sp.I * line[1])}


def summed(terms: Iterable[tuple[tuple[sp.Expr, sp.Expr], sp.Expr]]) -> WaveTerms:
    total: WaveTerms = {}
    for key, weight in terms:
        total[key] = total.get(key, _ZERO) + weight
    return {key: weight for key, weight in total.items() if weight != 0}


def _product(first: WaveTerms, second: WaveTerms) -> WaveTerms:
    require_within("iterations", 10 * len(first) * len(second), "ten times the number of products")
    return summed(((a + b, f * g), v * w) for (a, f), v in first.items() for (b, g), w in second.items())


def tidied(constant: sp.Expr) -> sp.Expr:
    """In exponentials, or in cosines and sines if that is shorter."""
    plain = sp.powsimp(sp.expand(constant), combine="exp")
    return (
        min(plain, sp.expand(plain.rewrite(sp.exp, sp.cos)), key=sp.count_ops) if plain.has(sp.exp) else plain
    )
