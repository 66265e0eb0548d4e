"""The SymPy value of a formula tree, and other walks through one."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from operator import add, mul
from typing import Any

import sympy as sp

from dtsym.algebra.assembly import impulse, power_of, product_of, step, sum_of, wave
from dtsym.notation import nodes
from dtsym.notation.names import Family, Names
from dtsym.notation.nodes import Math, Node

_FUNCTIONS = {"cos": sp.cos, "sin": sp.sin, "cosh": sp.cosh, "sinh": sp.sinh, "exp": sp.exp, "ln": sp.log}
_FUNCTIONS |= {"sqrt": sp.sqrt, "atan2": sp.atan2}
_OPERATORS = {"sum": sp.Sum, "product": sp.Product, "integral": sp.Integral}


@dataclass(frozen=True)
class OverRoots(Node):
    """The value of `body` summed as `root` runs over a polynomial's roots. It stands only inside an Alias."""

    body: Math
    root: sp.Symbol
    polynomial: sp.PurePoly


def summed_over(family: Family, body: Math) -> Math:
    looks = nodes.BigOperator("sum", body, family.counter, 1, family.polynomial.degree)
    return nodes.Alias(looks, OverRoots(body, family.typical, family.poly))


def root_sum(polynomial: sp.PurePoly, root: sp.Symbol, body: sp.Expr) -> sp.Expr:
    """The public constructor would factor the polynomial again, for every entry of a matrix."""
    return sp.RootSum._new(polynomial, sp.Lambda(root, body))


def value_of(formula: Math, names: Names | None = None) -> Any:
    """An expression or an immutable matrix, with the letters from `names` replaced by their meanings."""

    def value(part: Math) -> Any:
        match part:
            case sp.Basic() | sp.MatrixBase():
                return part if names is None else names.spelled_out(part)
            case int():
                return sp.Integer(part)
            case nodes.Terms(parts) | nodes.Factors(parts):
                values = [value(each) for each in parts]
                is_sum = isinstance(part, nodes.Terms)
                if any(each.is_Matrix for each in values):
                    return reduce(add if is_sum else mul, values)
                return sum_of(values) if is_sum else product_of(values)
            case nodes.Quotient(top, bottom):
                above, reciprocal = value(top), power_of(value(bottom), -1)
                return above * reciprocal if above.is_Matrix else product_of([above, reciprocal])
            case nodes.Power(base, exponent):
                below = value(base)
                return below ** value(exponent) if below.is_Matrix else power_of(below, value(exponent))
            case nodes.Group(inner) | nodes.Alias(_, inner) | nodes.Choice((inner, *_)):
                return value(inner)
            case nodes.Sample("delta", index):
                return impulse(value(index))
            case nodes.Call("cos" | "sin" as name, (angle,)):
                return wave(_FUNCTIONS[name], value(angle))
            case nodes.Sample(name, index):
                return (step if name == "step" else sp.Function(name))(value(index))
            case nodes.Call(name, arguments):
                return (_FUNCTIONS.get(name) or sp.Function(name))(*map(value, arguments))
            case nodes.Grid(rows):
                return sp.ImmutableMatrix([[value(entry) for entry in row] for row in rows])
            case nodes.BigOperator(kind, body, variable, lower, upper) if upper is not None:
                limits = value(variable), value(lower), value(upper)
                return _entrywise(lambda entry: _OPERATORS[kind](entry, limits), value(body))
            case nodes.Cases(branches):
                return sp.Piecewise(*((value(branch), value(condition)) for branch, condition in branches))
            case nodes.Relation((left, right), (sign,)):
                return sp.Rel(
                    value(left), value(right), {"=": "==", "≠": "!=", "≤": "<=", "≥": ">="}.get(sign, sign)
                )
            case OverRoots(body, root, polynomial):
                return _entrywise(lambda entry: root_sum(polynomial, root, entry), value(body))
        raise TypeError(f"{type(part).__name__} has no value")

    return value(formula)


def _entrywise(operation: Any, operand: Any) -> Any:
    if operand.is_Matrix:
        return operand.applyfunc(lambda entry: _entrywise(operation, entry))
    return operation(operand) if operand != 0 else operand


def leaves_of(formula: Any) -> Iterator[Any]:
    """The values, names and signs that a formula, or a tuple of them, shows."""
    waiting = [formula]
    while waiting:
        part = waiting.pop()
        if isinstance(part, tuple):
            waiting += part[::-1]
        elif isinstance(part, nodes.Alias):
            waiting.append(part.looks)
        elif isinstance(part, nodes.Choice):
            waiting.append(part.forms[0])
        elif isinstance(part, Node):
            waiting.append(tuple(vars(part).values()))
        else:
            yield part


def symbols_in(formula: Any) -> Iterator[sp.Symbol]:
    values = (leaf for leaf in leaves_of(formula) if isinstance(leaf, (sp.Basic, sp.MatrixBase)))
    return (symbol for value in values for symbol in value.free_symbols)


def at_index(formula: Any, index: sp.Symbol, value: sp.Expr) -> Any:
    """The formula with `value` for `index`, in the same layout: x(k) becomes x(3)."""
    if isinstance(formula, Node):
        return type(formula)(**{name: at_index(part, index, value) for name, part in vars(formula).items()})
    if isinstance(formula, tuple):
        return tuple(at_index(part, index, value) for part in formula)
    return formula.xreplace({index: value}) if isinstance(formula, sp.Basic) else formula


def length_of(formula: Any) -> int:
    """Roughly how much there is to read, for choosing between equal forms."""
    if isinstance(formula, Node):
        return length_of(tuple(vars(formula).values())) + 3 * isinstance(formula, nodes.Sample)
    if isinstance(formula, tuple):
        return sum(map(length_of, formula))
    if isinstance(formula, sp.Rational):
        return 1 + 2 * bool(formula.q > 1) + int(formula.p * formula.q).bit_length() // 6
    return 1 + sum(map(length_of, formula.args)) if isinstance(formula, sp.Basic) else 1
