"""Single terms of any formula in an index, and the places where its steps and impulses act."""

from collections.abc import Mapping
from math import log10

import sympy as sp
from sympy.core.evalf import PrecisionExhausted

from dtsym.algebra.windows import window
from dtsym.errors import LimitError, UnsupportedError
from dtsym.limits import LIMITS
from dtsym.parsing.arithmetic import digits_in, magnitude

SWITCHES = (sp.Heaviside, sp.KroneckerDelta)
OPERATORS = (sp.Sum, sp.Product)
FACTORIALS = (sp.factorial, sp.gamma, sp.binomial, sp.RisingFactorial, sp.FallingFactorial)
_LARGEST_ROUNDED = 1e12


def term_at(formula: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The formula at these indices, with sums and products written out. An empty sum is zero."""
    if formula.is_Atom or isinstance(formula, sp.CRootOf):
        return values.get(formula, formula)
    if isinstance(formula, OPERATORS):
        return _written_out(formula, values)
    if isinstance(formula, sp.Piecewise):
        chosen = (branch for branch, condition in formula.args if condition.xreplace(values) == sp.true)
        return term_at(next(chosen, sp.nan), values)
    if isinstance(formula, sp.RootSum | sp.Integral):
        return formula.xreplace(values)
    # A factor that is switched off hides whatever it multiplies, as in step(k - 1)/k.
    if formula.is_Mul and any(
        f.has(*SWITCHES, sp.floor) and not f.has(sp.Pow, *OPERATORS) and term_at(f, values) == 0
        for f in formula.args
    ):
        return sp.S.Zero
    parts = [term_at(part, values) for part in formula.args]
    if any(part.has(sp.zoo, sp.nan) for part in parts) and not (formula.is_Pow and parts[1].is_negative):
        return sp.nan
    if formula.is_Pow and parts[0] not in (0, 1, -1) and parts[1].is_number:
        _require_small(magnitude(parts[1]) * max(digits_in(parts[0]), 1))
    if isinstance(formula, (*FACTORIALS, sp.exp, sp.cosh, sp.sinh)) and parts[-1].is_number:
        _require_small((size := magnitude(parts[-1])) * log10(size + 10))
    if isinstance(formula, sp.floor | sp.ceiling | sp.Mod) and not parts[0].is_Rational:
        if parts[0].is_number and magnitude(parts[0]) > _LARGEST_ROUNDED:
            raise LimitError("a term is too large to round reliably")
        try:
            return formula.func(*parts)
        except PrecisionExhausted:
            raise UnsupportedError("a term is too near a whole number to round") from None
    return formula.func(*parts)


def _require_small(digits: float) -> None:
    if digits > LIMITS.digits / 10:
        raise LimitError("a term is too large to work out")


def _written_out(operator: sp.Sum | sp.Product, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    body, counter, lower, upper = outermost(operator)
    first, last = term_at(lower, values), term_at(upper, values)
    if not (last - first).is_Integer or last - first > LIMITS.iterations / 100:
        raise UnsupportedError("a sum or product has too many terms to write out")
    terms = [term_at(body, {**values, counter: first + n}) for n in range(last - first + 1)]
    return sp.Add(*terms) if isinstance(operator, sp.Sum) else sp.Mul(*terms)


def outermost(operator: sp.Sum | sp.Product) -> tuple[sp.Expr, sp.Symbol, sp.Expr, sp.Expr]:
    """The body, counter and limits. SymPy keeps a double sum as one object."""
    *inner, (counter, lower, upper) = operator.limits
    return operator.func(operator.function, *inner) if inner else operator.function, counter, lower, upper


def _switches(formula: sp.Basic, index: sp.Symbol) -> list[sp.Expr]:
    return [switch for switch in formula.atoms(*SWITCHES) if switch.free_symbols == {index}]


def edges(formula: sp.Basic, index: sp.Symbol) -> list[int]:
    """The indices at which a step or impulse in this index alone acts, in order."""
    return sorted({window(switch, index)[1] for switch in _switches(formula, index)})


def beyond_edges(formula: sp.Expr, index: sp.Symbol, side: str = "from") -> sp.Expr:
    """The formula as it is after the last of its `edges`, or for `side` "before", before the first."""
    return formula.xreplace({s: sp.Integer(window(s, index)[0] == side) for s in _switches(formula, index)})
