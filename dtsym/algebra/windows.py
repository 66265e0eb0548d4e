"""Where a step or impulse is on, and the rewriting of other case splits as steps."""

from fractions import Fraction
from math import ceil, floor
from typing import Literal

import sympy as sp

from dtsym.algebra.assembly import depends_on, parts_in, product_of, step, sum_of
from dtsym.algebra.quoting import quoted
from dtsym.errors import InputError, NoClosedFormError
from dtsym.limits import require_within


def multiplied_out(expression: sp.Expr) -> tuple[sp.Expr, ...]:
    """Its terms, with no brackets left."""
    has_brackets = any(part.is_Add for part in parts_in(expression)[1:])
    return tuple(sp.Add.make_args(sp.expand_mul(expression) if has_brackets else expression))


def linear_parts(expression: sp.Expr, index: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """The slope and offset of an expression that is linear in the index."""
    if expression == index:
        return sp.S.One, sp.S.Zero
    slopes, offsets = [], []
    for term in multiplied_out(expression):
        factors = list(sp.Mul.make_args(term))
        if index in factors:
            factors.remove(index)
            slopes.append(product_of(factors))
        else:
            offsets.append(term)
    slope, offset = sum_of(slopes), sum_of(offsets)
    return None if depends_on(slope, index) or depends_on(offset, index) else (slope, offset)


def whole_offset(expression: sp.Expr, index: sp.Symbol) -> int:
    """n, for the expression index + n."""
    offset = expression - index
    if not offset.is_Integer:
        raise NoClosedFormError(f"{quoted(expression)} must be {index} plus or minus a whole number")
    return int(offset)


def window(switch: sp.Expr, index: sp.Symbol) -> tuple[Literal["at", "from", "before", "nowhere"], int]:
    """Where a Heaviside or KroneckerDelta is 1."""
    argument = switch.args[0] if isinstance(switch, sp.Heaviside) else switch.args[0] - switch.args[1]
    parts = linear_parts(argument, index)
    if parts is None or not all(part.is_Rational for part in parts) or not parts[0]:
        raise NoClosedFormError(
            f"a step or impulse must switch at a known index, "
            f"and the one at {quoted(argument)} = 0 does not; "
            "give the delay a value"
        )
    slope, offset = parts
    edge = Fraction(-offset.p * slope.q, offset.q * slope.p)
    require_within("delay", ceil(abs(edge)), "the delay of a step or impulse")
    if isinstance(switch, sp.KroneckerDelta):
        return ("at", int(edge)) if edge.denominator == 1 else ("nowhere", 0)
    return ("from", ceil(edge)) if slope.p > 0 else ("before", floor(edge) + 1)


def without_cases(expression: sp.Expr, index: sp.Symbol, start: int) -> sp.Expr:
    """Rewrite |k - n|, Piecewise and 0^k with steps and impulses. Only indices from `start` on count."""
    if {sp.Abs, sp.Piecewise, type(sp.S.Zero)}.isdisjoint(map(type, parts_in(expression))):
        return expression
    for cases in expression.atoms(sp.Piecewise):
        if cases.has_free(index):
            return without_cases(expression.xreplace({cases: _from_cases(cases, index)}), index, start)
    for power in expression.atoms(sp.Pow):
        if power.base is sp.S.Zero and power.exp.has_free(index):
            return without_cases(_without_zero_power(expression, power, index, start), index, start)
    for modulus in expression.atoms(sp.Abs):
        inside = modulus.args[0]
        if inside.has_free(index) and inside.free_symbols == {index} and linear_parts(inside, index):
            on = step(inside)
            halves = expression.xreplace({modulus: inside}) * on + expression.xreplace({modulus: -inside}) * (
                1 - on
            )
            return without_cases(halves, index, start)
    return expression


def _without_zero_power(expression: sp.Expr, power: sp.Pow, index: sp.Symbol, start: int) -> sp.Expr:
    """0^(k - n) is an impulse at n, provided that its factor vanishes wherever k < n."""
    if isinstance(power.exp, sp.Abs):
        return expression.xreplace({power: sp.KroneckerDelta(power.exp.args[0], 0)})
    slope, offset = linear_parts(power.exp, index) or (sp.S.Zero, sp.S.Zero)
    if not (slope.is_Rational and slope > 0 and offset.is_Rational):
        raise NoClosedFormError(
            f"the exponent in {quoted(power)} must be a rising line in {index}, with no parameter"
        )
    edge = int(sp.ceiling(-offset / slope))
    require_within("order", edge - start, "the delay in a power of zero")
    marker = sp.Dummy()
    for early in range(start, edge):
        if expression.xreplace({power: marker}).xreplace({index: sp.Integer(early)}).has(marker):
            raise InputError(f"{quoted(power)} divides by zero at {index} = {early}")
    height = power.xreplace({index: sp.Integer(edge)})
    return expression.xreplace({power: height * sp.KroneckerDelta(index, edge)})


def _from_cases(cases: sp.Piecewise, index: sp.Symbol) -> sp.Expr:
    total, undecided = sp.S.Zero, sp.S.One
    for value, condition in cases.args:
        holds = _indicator(condition, index)
        total += value * holds * undecided
        undecided *= 1 - holds
    return total


def _indicator(condition: sp.Basic, index: sp.Symbol) -> sp.Expr:
    if condition is sp.true:
        return sp.S.One
    if isinstance(condition, sp.And):
        return sp.Mul(*(_indicator(part, index) for part in condition.args))
    if isinstance(condition, sp.Or | sp.Ne | sp.Lt | sp.Gt):
        return 1 - _indicator(sp.to_nnf(~condition, simplify=False), index)
    if isinstance(condition, sp.Le | sp.Ge):
        return step(condition.gts - condition.lts)
    if isinstance(condition, sp.Eq):
        difference = condition.lhs - condition.rhs
        for remainder in difference.atoms(sp.Mod):
            period = remainder.args[1]
            if (
                period.is_Integer
                and (difference - remainder).is_Integer
                and 0 <= remainder - difference < period
            ):
                shifted = remainder.args[0] + difference - remainder
                return sp.floor(shifted / period) - sp.floor((shifted - 1) / period)
        return sp.KroneckerDelta(condition.lhs, condition.rhs)
    raise NoClosedFormError(f"the condition {quoted(condition)} is not a bound on {index}")
