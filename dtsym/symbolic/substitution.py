"""Values put into a formula, with a refusal before it can swell past the limits.

`substituted` serves a solver, and leaves open what it cannot settle. `term_at` serves a proof, which
tries many terms, so its bounds are tighter and it leaves no sum open. `with_parameters` changes a
problem, and holds it to the bounds of one that was typed.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.evalf import PrecisionExhausted
from sympy.core.relational import Relational

from dtsym.errors import LimitError, UnsupportedError
from dtsym.limits import LIMITS, require_within
from dtsym.symbolic.arithmetic import (
    Arithmetic,
    UndefinedError,
    Value,
    digits_in,
    magnitude,
    require_small_call,
)
from dtsym.symbolic.formula_parts import FACTORIALS, OPERATORS, SWITCHES, outermost
from dtsym.symbolic.measures import PART_WEIGHT, measure

_Values: TypeAlias = Mapping[sp.Expr, sp.Expr]
_Substitute: TypeAlias = Callable[[sp.Expr, _Values], sp.Expr]

_DEEPEST_EXAMINED = 5
_LARGEST_ROUNDED = 1e12
_DECISIONS = (Relational, sp.Heaviside, sp.sign, sp.floor, sp.ceiling, sp.Mod, sp.Min, sp.Max)
_GROWING = {sp.factorial: "factorial", sp.binomial: "binomial", sp.RisingFactorial: "rising"}


def substituted(formula: sp.Basic, values: _Values) -> Any:
    """`xreplace` that takes only the case in force, writes out sums and products, and bounds powers."""
    if formula.is_Rational or formula in values:
        return values.get(formula, formula)
    if not formula.args or isinstance(formula, sp.RootSum | sp.CRootOf):
        return formula.xreplace(values)
    if isinstance(formula, sp.Piecewise):
        for value, condition in formula.args:
            holds = substituted(condition, values)
            if holds is not sp.false:
                return substituted(value, values) if holds is sp.true else formula.xreplace(values)
        return sp.nan
    if isinstance(formula, OPERATORS):
        first, count = _extent(formula, values, substituted)
        if not count.is_Integer:
            return formula.xreplace(values)
        require_within("iterations", count - 1, "the number of terms")
        return _written_out(formula, first, count, values, substituted)
    arguments = [substituted(argument, values) for argument in formula.args]
    if any(argument is sp.zoo or argument is sp.nan for argument in arguments):
        return sp.nan
    _require_small(formula, arguments)
    value = _applied(formula, arguments)
    return values.get(value, value) if value.is_Function else value


def _applied(formula: sp.Basic, arguments: list[Any]) -> Any:
    """SymPy examines numbers by evaluating them, at a cost that doubles with each level of nesting.

    So deep ones stand behind letters while it works, unless it has to decide something about them.
    """
    if not any(map(_is_deep, arguments)):
        return formula.func(*arguments)
    if isinstance(formula, _DECISIONS):
        weight = 20 * PART_WEIGHT * max(measure(argument).parts for argument in arguments)
        require_within("digits", weight, "the work to compare nested values, in digits,")
        return formula.func(*arguments)
    letters: dict[sp.Expr, sp.Dummy] = {}

    def hidden(part: sp.Expr) -> sp.Expr:
        if not _is_deep(part):
            return part
        if part.is_Add or part.is_Mul or (part.is_Pow and part.exp.is_Integer):
            return part.func(*map(hidden, part.args))
        return letters.setdefault(part, sp.Dummy())

    def restored(part: sp.Expr) -> sp.Expr:
        if not part.has(*meanings):
            return part
        return meanings[part] if part.is_Symbol else part.func(*map(restored, part.args), evaluate=False)

    value = formula.func(*map(hidden, arguments))
    meanings = {letter: part for part, letter in letters.items()}
    return restored(value)


def _is_deep(value: sp.Basic) -> bool:
    return not value.is_Atom and measure(value).is_nested and measure(value).depth > _DEEPEST_EXAMINED


def _require_small(formula: sp.Basic, arguments: list[Any]) -> None:
    if formula.is_Pow and arguments[1].is_Rational:
        digits = measure(arguments[0].as_coeff_Mul()[0]).digits
        require_within("digits", int(magnitude(arguments[1])) * digits, "the number of digits in a power")
        if not arguments[1].is_Integer:  # SymPy looks for factors to take out of a root.
            require_within("digits", digits * 2000, "the work for the root of a long number, in digits,")
    elif isinstance(formula, sp.harmonic) and arguments[0].is_Rational:
        _require_short_harmonic(arguments)
    elif isinstance(formula, sp.factorial | sp.gamma | sp.binomial | sp.rf) and arguments[-1].is_Rational:
        count = int(magnitude(arguments[-1]))
        require_within("digits", count * math.log10(count + 1), "the number of digits in a factorial")
        if not arguments[0].is_Rational:
            require_within("order", count / 10, "a tenth of the number of symbolic factors")


def is_undefined(value: sp.Basic) -> bool:
    return not value.is_Rational and bool(value.has(sp.nan, sp.zoo, sp.oo, -sp.oo))


def term_at(formula: sp.Expr, values: _Values) -> sp.Expr:
    """The formula at these indices, with sums and products written out. An empty sum is zero."""
    if formula.is_Atom or isinstance(formula, sp.CRootOf):
        return values.get(formula, formula)
    if isinstance(formula, OPERATORS):
        first, count = _extent(formula, values, term_at)
        if not count.is_Integer or count - 1 > LIMITS.iterations / 100:
            raise UnsupportedError("a sum or product has too many terms to write out")
        return _written_out(formula, first, count, values, term_at)
    if isinstance(formula, sp.Piecewise):
        chosen = (branch for branch, condition in formula.args if condition.xreplace(values) == sp.true)
        return term_at(next(chosen, sp.nan), values)
    if isinstance(formula, sp.RootSum | sp.Integral):
        return formula.xreplace(values)
    # A factor that is switched off hides whatever it multiplies, as in step(k - 1)/k.
    if formula.is_Mul and any(
        f.has(*SWITCHES, sp.floor) and not f.has(sp.Pow, *OPERATORS) and term_at(f, values) == 0
        for f in (each.base if each.is_Pow and each.exp.is_positive else each for each in formula.args)
    ):
        return sp.S.Zero
    parts = [term_at(part, values) for part in formula.args]
    if any(part.has(sp.zoo, sp.nan) for part in parts) and not (formula.is_Pow and parts[1].is_negative):
        return sp.nan
    if formula.is_Pow and parts[0] not in (0, 1, -1) and parts[1].is_number:
        _require_short_term(magnitude(parts[1]) * max(digits_in(parts[0]), 1))
    if isinstance(formula, (*FACTORIALS, sp.exp, sp.cosh, sp.sinh)) and parts[-1].is_number:
        _require_short_term((size := magnitude(parts[-1])) * math.log10(size + 10))
    if isinstance(formula, sp.harmonic):
        _require_short_harmonic(parts)
    if isinstance(formula, sp.hyper) and (counts := [-a for a in parts[0] if a.is_Integer and a <= 0]):
        return _ending_series(min(counts), *parts)
    if isinstance(formula, sp.floor | sp.ceiling | sp.Mod) and not parts[0].is_Rational:
        if parts[0].is_number and magnitude(parts[0]) > _LARGEST_ROUNDED:
            raise LimitError("a term is too large to round reliably")
        try:
            return formula.func(*parts)
        except PrecisionExhausted:
            raise UnsupportedError("a term is too near a whole number to round") from None
    return formula.func(*parts)


def _ending_series(count: int, above: sp.Tuple, below: sp.Tuple, x: sp.Expr) -> sp.Expr:
    require_within("iterations", 100 * count, "a hundred times the number of terms")
    terms = [sp.S.One]
    for i in range(count):
        terms.append(terms[-1] * x * sp.Mul(*(a + i for a in above)) / sp.Mul(*(b + i for b in (*below, 1))))
    return sp.Add(*terms)


def _require_short_harmonic(arguments: list[Any]) -> None:
    work = math.prod(magnitude(each) for each in arguments if each.is_number)
    require_within("iterations", 10 * work, "the work for a harmonic number")


def _require_short_term(digits: float) -> None:
    if digits > LIMITS.digits / 10:
        raise LimitError("a term is too large to work out")


def _extent(
    operator: sp.Sum | sp.Product, values: _Values, substitute: _Substitute
) -> tuple[sp.Expr, sp.Expr]:
    """The first value of its counter, and the number of its terms."""
    _, _, lower, upper = outermost(operator)
    first = substitute(lower, values)
    return first, substitute(upper, values) - first + 1


def _written_out(
    operator: sp.Sum | sp.Product, first: sp.Expr, count: sp.Integer, values: _Values, substitute: _Substitute
) -> sp.Expr:
    body, counter, _, _ = outermost(operator)
    terms = [substitute(body, {**values, counter: first + n}) for n in range(count)]
    return sp.Add(*terms) if isinstance(operator, sp.Sum) else sp.Mul(*terms)


def with_parameters(arithmetic: Arithmetic, node: Value, values: _Values) -> Value:
    """As `xreplace`, but a power or factorial that would be too large is refused before it is made."""
    if node in values or not node.has(*values):
        return values.get(node, node)
    arguments = [with_parameters(arithmetic, argument, values) for argument in node.args]
    with suppress(UndefinedError):  # The caller finds what has no value.
        if node.is_Pow:
            arithmetic.require_small_power(*arguments)
        elif type(node) in _GROWING:
            require_small_call(arithmetic, _GROWING[type(node)], arguments)
    return node.func(*arguments)
