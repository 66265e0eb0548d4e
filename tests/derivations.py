"""Checks the arithmetic in a derivation: every displayed equality between explicit formulas must hold."""

from dataclasses import fields
from itertools import pairwise

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.errors import UnsupportedError
from dtsym.notation.nodes import BigOperator, Call, Node, Power, Relation, Transform
from dtsym.notation.values import symbols_in
from dtsym.steps import Sentence, Step
from dtsym.topics.transforms.forward.result import ZTransform
from tests.oracles import is_close, with_numeric_roots

_FAR = 150
_TYPICAL = {
    "k": sp.Integer(5),
    "n": sp.Integer(5),
    "z": sp.Rational(17, 3),
    "s": sp.Rational(17, 3),
    "t": sp.Rational(7, 3),
    "x": sp.Rational(1, 17),
    "omega": sp.Rational(7, 10),
}


def relations(block):
    if isinstance(block, Relation):
        yield block
    elif isinstance(block, tuple):
        for part in block:
            yield from relations(part)
    elif isinstance(block, Step | Sentence | Node):
        for each in fields(block):
            yield from relations(getattr(block, each.name))


def _number(result, side, values):
    """The side's value, or None if it names something, as x(k) and T do."""
    try:
        if isinstance(side, BigOperator) and side.kind == "limit":
            body = result.writer.value(side.body)
            return None if body.has(AppliedUndef) else _limit(body, side, values)
        if isinstance(side, Call) and side.name == "det":
            matrix = _number(result, side.arguments[0], values)
            return matrix.det() if matrix is not None and matrix.is_Matrix else None
        if isinstance(side, Transform) and isinstance(result, ZTransform) and not result.problem.two_sided:
            return _series(result, result.writer.value(side.inside), values)
        value = (
            result.plain_expr
            if side == result.label and not hasattr(result, "rings")
            else result.writer.value(side)
        )
    except (TypeError, ValueError, UnsupportedError):
        return None
    if (
        isinstance(side, Power)
        and isinstance(side.base, sp.Symbol)
        and not side.base.is_commutative
        and side.exponent == 0
    ):
        return None  # A^0 is not the number 1
    if isinstance(value, sp.Expr | sp.MatrixBase) and value.has(AppliedUndef):
        value = _with_open_terms(result, value)
    if not isinstance(value, sp.Expr | sp.MatrixBase) or value.has(AppliedUndef):
        return None
    if not value.free_symbols <= values.keys():
        return None
    value = with_numeric_roots(value.subs(values))
    return value.replace(lambda e: isinstance(e, sp.Sum | sp.Product), _written_out)


def _in_answer(result, kind):
    try:
        return result.plain_expr.free_symbols if kind is sp.Symbol else result.plain_expr.atoms(kind)
    except (AttributeError, UnsupportedError):  # a verdict, or no closed form
        return set()


def _with_open_terms(result, value):
    """With a typical value for each initial value and input that the answer itself leaves open."""
    terms = sorted(_in_answer(result, AppliedUndef), key=str)
    inputs = {
        term.func: at for at, term in enumerate(terms) if not term.free_symbols <= result.problem.parameters()
    }
    value = value.xreplace(
        {term: sp.Rational(3 + at, 5) for at, term in enumerate(terms) if term.func not in inputs}
    )
    return value.replace(lambda e: e.func in inputs, lambda e: (e.args[0] + 2) / (inputs[e.func] + 9))


def _series(result, term, values):
    """The one-sided transform of a term, by its definition. Enough terms for poles up to 3."""
    k = result.writer.index
    if term.has(AppliedUndef, sp.RootSum, sp.CRootOf) or sp.Symbol("z") in term.free_symbols:
        return None
    term = term.subs({symbol: value for symbol, value in values.items() if symbol != k}) / _TYPICAL["z"] ** k
    return sp.Add(*(sp.N(term.subs(k, n), 40) for n in range(90))) if term.free_symbols <= {k} else None


def _limit(body, operator, values):
    body = body.subs({symbol: value for symbol, value in values.items() if symbol != operator.variable})
    return sp.limit(body, operator.variable, sp.S(operator.lower).subs(values))


def _written_out(total):
    ((j, first, last),) = total.limits
    if (
        first.is_Integer
        and last is sp.oo
        and total.function.free_symbols == {j}
        and isinstance(total, sp.Sum)
    ):
        terms = [sp.N(total.function.subs(j, first + n), 40) for n in range(50)]
        if 0 < sum(map(abs, terms[-6:])) < 1e-25:  # a power series at a small x, on which SymPy is slow
            return sp.Add(*terms)
    if total.has(sp.Heaviside) and not (first.is_finite and last.is_finite):  # SymPy may never finish these.
        times = range(max(first, -_FAR), min(last, _FAR) + 1)
        return sp.Add(*(sp.N(total.function.subs(j, n), 40) for n in times))
    if not (first.is_finite and last.is_finite):
        return total.doit()
    combined = sp.Add if isinstance(total, sp.Sum) else sp.Mul
    return combined(*(total.function.subs(j, n) for n in range(first, last + 1)))


def checked_equalities(result):
    """Assert each one at a typical index and parameter values, and return how many there were."""
    parameters = sorted(result.problem.parameters(), key=str)
    values = {symbol: sp.Rational(2 + at, 7 + 4 * at) for at, symbol in enumerate(parameters)}
    values |= {
        symbol: _TYPICAL[symbol.name] for symbol in result.problem.variables() if symbol.name in _TYPICAL
    }
    start = getattr(getattr(result.problem, "whole", result.problem), "k0", sp.S.Zero)
    values |= dict.fromkeys(start.free_symbols - set(result.problem.variables()), sp.Integer(2))
    if "powers" in type(result).__module__:
        values.setdefault(sp.Symbol("lambda"), _TYPICAL["z"])
    if getattr(result.problem, "method", None) == "z" and hasattr(result.problem, "A"):
        values.setdefault(sp.Symbol("z"), _TYPICAL["z"])
    if hasattr(result, "whole_values"):  # Lengths and delays count terms.
        values |= {letter: sp.Integer(n) for letter, n in next(result.whole_values(), {}).items()}
    if hasattr(result.problem, "length"):
        values[result.index] = sp.S.One
    solution = result.solution(steps=True)
    # The working solves for free constants, but the check holds whatever they are.
    roots = {member for family in result.writer.names.families for member in family.members}
    constants = sorted(
        _in_answer(result, sp.Symbol) - roots - values.keys() - result.problem.variables(), key=str
    )
    with_constants = values | {symbol: sp.Rational(3 + at, 11) for at, symbol in enumerate(constants)}
    return _count(result, solution.steps, values) + _count(result, solution.check, with_constants)


def _count(result, blocks, values):
    count = 0
    for relation in relations(blocks):
        if len(relation.signs) > 1 and relation.signs[-1] in "<>":
            relation = Relation(relation.sides[:-1], relation.signs[:-1])
        if set(relation.signs) != {"="} or any(side in values for side in relation.sides):
            continue
        is_to_solve = relation.sides[-1] == 0 and sp.Symbol("z") in symbols_in(relation)
        sides = relation.sides[:-1] if is_to_solve else relation.sides
        numbers = [number for side in sides if (number := _number(result, side, values)) is not None]
        for left, right in pairwise(
            number if number.is_Matrix else sp.Matrix([number]) for number in numbers
        ):
            assert is_close(left, right), relation
            count += 1
    return count
