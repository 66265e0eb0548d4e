"""Whether anybody would write a formula exactly, or would want it in decimals."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from dtsym.algebra.tower import parameters
from dtsym.notation.names import Names
from dtsym.notation.nodes import Alias, Call, Choice, Factors, Math, Node, Power, Quotient, Relation, Terms
from dtsym.notation.values import symbols_in, value_of

_LARGEST_PLAIN_DENOMINATOR = 99
_SMALL_PRIMES = 2 * 3 * 5 * 7 * 11 * 13
_LONGEST_DECIMAL = 10**12
_WAVES = ("cos", "sin")


@dataclass(frozen=True)
class Tidiness:
    """Someone who typed decimals is sooner put off by a fraction or a surd."""

    names: Names
    in_decimals: bool
    is_strict: bool = False  # whether even 1/3 and √2 are untidy, as they are beside decimals alone

    def is_untidy(self, part: Any) -> bool:
        """For a formula, or anything that is made of formulas."""
        match part:
            case tuple():
                return any(map(self.is_untidy, part))
            case Relation(_, signs) if "≈" in signs:
                return False
            case Alias(looks, _) | Choice((looks, *_)):
                return self.is_untidy(looks)
            case Quotient(top, int() | sp.Integer()) if sp.pi in getattr(top, "parts", (top,)):
                return self.is_untidy(top)
            case Quotient(_, bottom) if self._is_awkward(_leading_integer(bottom)):
                return True
            case Call(name, (angle,)) if name in _WAVES and isinstance(angle, sp.Expr) and angle.is_number:
                return self._is_untidy_value(value_of(part))
            case Call(_, arguments):
                return replace(self, is_strict=False).is_untidy(arguments)
            case Power(sp.E, exponent) if self.is_strict and _is_real_rate(value_of(exponent)):
                return True
            case Power(base, exponent):
                return self.is_untidy(base) or replace(self, is_strict=False).is_untidy(exponent)
            case sp.MatrixBase():
                return self.is_untidy(tuple(part.flat()))
            case sp.Basic():
                return self._is_untidy_value(part)
        return isinstance(part, Node) and self.is_untidy(tuple(vars(part).values()))

    def _is_untidy_value(self, value: sp.Basic) -> bool:
        if value.is_Rational:
            is_decimal = self.in_decimals and _LONGEST_DECIMAL % value.q == 0
            is_short = abs(value.p) * _LONGEST_DECIMAL // value.q < _LONGEST_DECIMAL**2
            return not (is_decimal and is_short) and self._is_awkward(value.q)
        if value.is_Symbol:
            return self._is_named_number(value)
        if isinstance(value, sp.CRootOf):
            return True
        if self.is_strict and isinstance(value, sp.exp) and _is_real_rate(value.exp):
            return True
        if isinstance(value, sp.Function) and value.is_number:
            return not all(
                (each / sp.pi).is_Rational or (each / sp.pi / sp.I).is_Rational for each in value.args
            )
        if value.is_Pow and value.is_number and not value.exp.is_Integer:
            largest = 1 if self.is_strict else 3 if self.in_decimals else 30
            return not value.base.is_Integer or bool(abs(value.base) > largest)
        is_angle = value.is_Function or (value.is_Mul and sp.pi in value.args)
        return any(map((replace(self, is_strict=False) if is_angle else self)._is_untidy_value, value.args))

    def _is_named_number(self, symbol: sp.Symbol) -> bool:
        if symbol in self.names.angles:
            return not parameters(self.names.angles[symbol])
        return any(
            symbol in (family.typical, *family.members)
            and all(map(family.field.is_number, family.polynomial.coefficients))
            for family in self.names.families
        )

    def _is_awkward(self, denominator: int) -> bool:
        """1/1024 and 1/720 are exact answers worth having, unless the problem is in decimals."""
        if self.is_strict and _LONGEST_DECIMAL % denominator:
            return True
        is_smooth = pow(_SMALL_PRIMES, denominator.bit_length(), denominator) == 0
        return denominator > _LARGEST_PLAIN_DENOMINATOR and (self.in_decimals or not is_smooth)


def is_mixed(formula: Any) -> bool:
    """Whether it has both a decimal and a fraction with no decimal, outside its exponents and functions."""
    return len({_LONGEST_DECIMAL % bottom == 0 for bottom in _denominators(formula) if bottom > 1}) > 1


def ends_in_fraction(line: Any) -> bool:
    """Whether it comes to numbers alone, of which one has no decimal."""
    value = line.sides[-1] if isinstance(line, Relation) else line
    return any(_LONGEST_DECIMAL % bottom for bottom in _denominators(value)) and not any(symbols_in(value))


def _denominators(part: Any) -> Iterator[int]:
    match part:
        case sp.Rational():
            yield int(part.q)
        case Quotient(int() | sp.Integer() as top, int() | sp.Integer() as bottom) if bottom:
            yield int(sp.Rational(top, bottom).q)
        case Alias(inner, _) | Choice((inner, *_)) | Power(inner, _):
            yield from _denominators(inner)
        case sp.Pow():
            yield from _denominators(part.base)
        case sp.MatrixBase():
            yield from _denominators(tuple(part.flat()))
        case sp.Add() | sp.Mul():
            yield from _denominators(part.args)
        case Node() if not isinstance(part, Call):
            yield from _denominators(tuple(vars(part).values()))
        case tuple():
            for each in part:
                yield from _denominators(each)


def _is_real_rate(exponent: sp.Expr) -> bool:
    """As in exp(-0.5k), which is 0.6065^k. The exp(-0.5t) of a continuous signal stays."""
    return {each.name for each in exponent.free_symbols} in ({"k"}, {"n"}) and not exponent.has(sp.I)


def _leading_integer(formula: Math) -> int:
    """The 909 of 909(z - 1), or of 909z - 1."""
    if isinstance(formula, Factors | Terms):
        return _leading_integer(formula.parts[0])
    return abs(int(formula)) or 1 if isinstance(formula, int | sp.Integer) else 1
