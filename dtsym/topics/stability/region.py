"""The values of the parameters for which some expressions are all positive."""

from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import NamedTuple

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.precision import Numeric
from dtsym.algebra.product import Product
from dtsym.algebra.tower import numeric, parameters
from dtsym.notation.names import Names
from dtsym.topics.stability.cells import Cells, Point

_EVERY_SIGN = frozenset({-1, 0, 1})


class Bound(NamedTuple):
    exact: sp.Expr
    approximate: Numeric


@lru_cache(maxsize=256)
def possible_signs(expression: sp.Expr) -> frozenset[int]:
    """At least the signs that it takes for real parameters."""
    if not parameters(expression):
        field = Field(expression)
        return frozenset({field.sign(field(expression))})
    if (cells := Cells.of([expression])) is not None:
        return frozenset(cells.signs)
    real = expression.xreplace({symbol: sp.Dummy(real=True) for symbol in parameters(expression)})
    answers = {-1: real.is_negative, 0: real.is_zero, 1: real.is_positive}
    return frozenset(sign for sign, answer in answers.items() if answer is not False)


@lru_cache(maxsize=256)
def _essential(expression: sp.Expr) -> sp.Expr:
    """With the same sign everywhere, and no factor whose sign is fixed."""
    field = Field(expression)
    product = field.product(field(expression))
    sign, kept = sp.sign(product.number), {}
    for base, exponent in product.powers.items():
        signs = possible_signs(base) if not base.has(sp.I) else _EVERY_SIGN
        if signs in ({1}, {-1}):
            sign *= min(signs) ** abs(exponent)
        else:
            kept[base] = exponent
    return Product(sign, kept).expr


class Region:
    """Where every one of `positives` is above zero. Parameters are real."""

    def __init__(self, positives: Iterable[sp.Expr]) -> None:
        signs = {each: possible_signs(each) for each in dict.fromkeys(map(_essential, positives))}
        self.positives = [each for each, possible in signs.items() if possible != {1}]
        self._highest = min((max(possible) for possible in signs.values()), default=1)

    @cached_property
    def cells(self) -> Cells | None:
        return Cells.of(self.positives) if self.positives else None

    @property
    def is_everything(self) -> bool:
        return not self.positives

    @property
    def is_empty(self) -> bool:
        """Whether it is known to be."""
        return self._highest < 1 or (self.cells is not None and 1 not in self.cells.signs)

    @property
    def is_always_broken(self) -> bool:
        """Whether, at every value, one of them is known to be below zero."""
        return self._highest < 0 or (self.cells is not None and self.cells.signs == {-1})

    @cached_property
    def _exponent(self) -> tuple[sp.Expr, sp.Expr]:
        """The generator as exp(rate · variable)."""
        assert self.cells is not None
        base, exponent = self.cells.generator.as_base_exp()
        number, variable = exponent.as_independent(*exponent.free_symbols, as_Add=False)
        return number * sp.log(base), variable

    @property
    def variable(self) -> sp.Expr | None:
        """The parameter, or the exponent such as aT, in which the region is a union of intervals."""
        if self.cells is None or isinstance(self.cells.generator, sp.cos):
            return None
        return self.cells.generator if self.cells.generator.is_Symbol else self._exponent[1]

    def intervals(self, names: Names) -> list[tuple[Bound | None, Bound | None]]:
        """Open intervals of `variable`, in order. None is an infinite end."""
        cells = self.cells
        assert cells is not None

        def bound(point: Point | None) -> Bound | None:
            if point is None or (not cells.generator.is_Symbol and point.roots.is_zero):
                return None
            exact = cells.exact(point, names)
            if cells.generator.is_Symbol:
                return Bound(exact, point.value)
            rate = self._exponent[0]
            return Bound(sp.log(exact) / rate, numeric(sp.log(sp.Float(point.value, 30)) / rate, 15))

        found = [(bound(low), bound(high)) for low, high in cells.stretches()]
        is_falling = not cells.generator.is_Symbol and self._exponent[0].is_negative
        return [(high, low) for low, high in reversed(found)] if is_falling else found
