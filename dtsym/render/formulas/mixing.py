"""Keeps a line from mixing fractions and decimals: beside 10/3, which has no decimal, 0.5 is 1/2."""

import sympy as sp

from dtsym.notation.nodes import Call, Factors, Math, Power, Quotient, Relation, Sample
from dtsym.render.formulas import numbers
from dtsym.render.formulas.atoms import Numeral, descendants, divided, is_call, multiplied, raised, rebuilt

_APART = ("exponent", "arguments", "index")  # Exponents, angles and indices are a matter of their own.


def unmixed(line: Math) -> Math:
    """For a prepared line with nothing rounded."""
    parts = list(descendants(line, _APART))
    if any(isinstance(part, Relation) and "≈" in part.signs for part in parts):
        return line
    return _in_fractions(line) if any(map(_is_fraction, parts)) and any(map(_is_decimal, parts)) else line


def _is_decimal(node: Math) -> bool:
    return isinstance(node, Numeral) and "." in node.digits


def _is_whole(node: Math) -> bool:
    """A whole number, or a multiple of its square root."""
    if isinstance(node, Factors):
        return all(map(_is_whole, node.parts))
    if isinstance(node, Call):
        return is_call(node, "sqrt") and _is_whole(node.arguments[0])
    return isinstance(node, Numeral) and not _is_decimal(node)


def _is_fraction(node: Math) -> bool:
    return isinstance(node, Quotient) and _is_whole(node.top) and _is_whole(node.bottom)


def _in_fractions(node: Math) -> Math:
    match node:
        case Numeral(digits) if "." in digits:
            return numbers.fraction(sp.Rational(digits))
        case Power(base, exponent):
            return node if (changed := _in_fractions(base)) == base else raised(changed, exponent)
        case Quotient(Numeral(digits) | Factors((Numeral(digits), *_)) as top, bottom) if "." in digits:
            # 3z/(2(z - 1)), and not a fraction on top of a fraction
            value, rest = sp.Rational(digits), top.parts[1:] if isinstance(top, Factors) else ()
            above = multiplied([numbers.whole(value.p), *map(_in_fractions, rest)])
            below = _in_fractions(bottom)
            if isinstance(below, Numeral):
                return divided(above, numbers.whole(value.q * int(below.digits)))
            return divided(above, multiplied([numbers.whole(value.q), below]))
        case Call() | Sample():
            return node
    return rebuilt(node, _in_fractions)
