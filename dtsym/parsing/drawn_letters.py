"""Reading a problem with numbers in place of some of its letters, as if the numbers had been typed."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from math import prod
from typing import Any

import sympy as sp

from dtsym.notation import nodes
from dtsym.notation.nodes import Math


@dataclass
class StandIn:
    value: sp.Expr
    decimals: list[tuple[sp.Rational, int]] = field(default_factory=list)  # those that it was typed with
    is_used: bool = False


_CURRENT: ContextVar[Mapping[str, StandIn] | None] = ContextVar("stand_ins", default=None)


def stand_ins() -> Mapping[str, StandIn]:
    return _CURRENT.get() or {}


@contextmanager
def reading_with(values: Mapping[str, StandIn]) -> Iterator[None]:
    """For every Reader, since each kind of problem makes its own."""
    earlier = _CURRENT.set(values)
    try:
        yield
    finally:
        _CURRENT.reset(earlier)


def folded(formula: Any) -> Any:
    """A typed formula with the arithmetic done that the numbers leave: no 2·3y(k), and no z - (-1)."""
    if isinstance(formula, tuple):
        return tuple(map(folded, formula))
    if not isinstance(formula, nodes.Node):
        return formula
    match inner := type(formula)(**{name: folded(part) for name, part in vars(formula).items()}):
        case nodes.Terms(parts):
            first = next((at for at, part in enumerate(parts) if _is_rational(part)), 0)
            others = [part for part in parts if not _is_rational(part)]
            number = sp.Add(*(part for part in parts if _is_rational(part)))
            return nodes.plus(*others[:first], number, *others[first:])
        case nodes.Factors():
            return nodes.times(*_scaled(inner))
        case nodes.Quotient(top, bottom):
            return _quotient(top, bottom)
        case nodes.Power(base, exponent):
            is_number = _is_rational(base) and isinstance(exponent, int | sp.Integer)
            return sp.S(base) ** exponent if is_number else nodes.power(base, exponent)
        case nodes.Group(inside) if not isinstance(inside, nodes.Terms):
            return inside
    return inner


def _is_rational(part: Any) -> bool:
    return isinstance(part, int | sp.Rational)


def _scaled(formula: Any) -> tuple[sp.Rational, Math]:
    """Its rational coefficient, and the rest."""
    product = nodes.times(*formula.parts) if isinstance(formula, nodes.Factors) else formula
    parts: Any = product.parts if isinstance(product, nodes.Factors) else (product,)
    rest = (part for part in parts if not _is_rational(part))
    return prod(filter(_is_rational, parts), start=sp.S.One), nodes.times(*rest)


def _quotient(top: Math, bottom: Math) -> Math:
    scale, rest = _scaled(top)
    if not _is_rational(bottom):
        return nodes.times(sp.sign(scale), nodes.over(nodes.times(abs(scale), rest), bottom))
    scale /= bottom
    if _is_rational(rest):
        return scale
    return nodes.times(sp.sign(scale), nodes.over(nodes.times(abs(scale.p), rest), scale.q))
