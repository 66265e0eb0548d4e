"""From the tree that a solver built to one that printers can write without further decisions."""

from collections.abc import Callable, Iterable
from functools import lru_cache

import sympy as sp

from dtsym.algebra.tower import numeric
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import (
    Alias,
    BigOperator,
    Call,
    Choice,
    Factors,
    Grid,
    Group,
    Math,
    Node,
    Power,
    Quotient,
    Relation,
    Sample,
    Sign,
    Terms,
    Words,
)
from dtsym.notation.significant_digits import ToDigits, needed_digits
from dtsym.notation.values import value_of
from dtsym.render.formulas import numbers
from dtsym.render.formulas.atoms import (
    ONE,
    Name,
    Phrase,
    added,
    applied,
    big_operator,
    divided,
    multiplied,
    raised,
    rebuilt,
)
from dtsym.render.formulas.gathering import constant_of, digits_for_sum, with_one_constant
from dtsym.render.formulas.leaves import Leaves, Style
from dtsym.render.formulas.mixing import unmixed

Chooser = Callable[[Iterable[Math]], Math]

_RECURRING = (Terms, Factors, Quotient, Power, Sample, Call)


def prepare(math: Math, notation: Notation, choose: Chooser | None = None) -> Math:
    """`choose` picks among the prepared forms of each Choice; without it the first is taken."""
    preparer = _Preparer(
        Style(notation.brackets, notation.step, notation.hatted, notation.decimals, notation.digits), choose
    )
    tree = preparer.tree(math)
    is_exact = not (notation.digits or preparer.is_pinned or preparer.leaves.has_floats)
    return unmixed(tree) if notation.decimals and is_exact else tree


def _is_angle_of_pi(term: Math) -> bool:
    """As in πk/2 - 0.4636, where only the phase is rounded."""
    return isinstance(term, sp.Expr) and not term.is_number and term.has(sp.pi)


def _is_multiple_of_pi(math: Math) -> bool:
    value = constant_of(math)
    return bool(value is not None and value.has(sp.pi) and (value / sp.pi).is_Rational)


@lru_cache(maxsize=4096)
def _prepared(node: Node, style: Style) -> "tuple[Math, _Preparer]":
    """A subtree with the first form of each Choice, and the preparer, which knows what it met there."""
    preparer = _Preparer(style, None)
    return preparer.convert(node), preparer


class _Preparer:
    def __init__(self, style: Style, choose: Chooser | None) -> None:
        self.style, self.choose, self.leaves = style, choose, Leaves(style)
        self.is_pinned = False  # whether any part has said how its own numbers are written
        self.has_choice = False

    def exact(self, math: Math) -> Math:
        return self.to_digits(math, None, None)

    def to_digits(self, math: Math, digits: int | None, longest: int | None) -> Math:
        other = _Preparer(self.style._replace(digits=digits, longest=longest), self.choose)
        tree = other.tree(math)
        self.leaves.roundings += other.leaves.roundings
        self.has_choice |= other.has_choice
        return tree

    def base(self, base: Math, exponent: Math) -> Math:
        """A power magnifies the error in a base near 1, so that keeps a digit more."""
        value, digits = constant_of(base) if self.style.digits else None, self.style.digits or 0
        if value is None or not value.is_finite or constant_of(exponent) is not None:
            return self.tree(base)
        return self.to_digits(base, needed_digits(numeric(value, digits + 20), digits, 3), self.style.longest)

    def tree(self, math: Math) -> Math:
        if isinstance(math, int):
            return numbers.whole(math)
        if not isinstance(math, Node):
            return self.leaves.tree(math)
        if not isinstance(math, _RECURRING):
            return self.convert(math)
        try:
            tree, other = _prepared(math, self.style)
        except TypeError:  # It holds a mutable matrix.
            return self.convert(math)
        if other.has_choice and self.choose:
            return self.convert(math)
        self.leaves.roundings += other.leaves.roundings
        self.leaves.has_floats |= other.leaves.has_floats
        self.is_pinned |= other.is_pinned
        self.has_choice |= other.has_choice
        return tree

    def convert(self, math: Math) -> Math:
        if digits := self.style.digits:
            if (value := constant_of(math)) is not None and not value.is_Rational:
                return self.leaves.tree(value)
            math = with_one_constant(math)
            if isinstance(math, Terms) and (needed := digits_for_sum(math)) > digits:
                return self.to_digits(math, needed, self.style.longest)
        match math:
            case ToDigits(looks, _, own):
                # Rounding that nobody asked for spares a decimal that is only a little longer.
                self.is_pinned = True
                return self.to_digits(looks, own, own + 2 if own else numbers.EVERY_DIGIT)
            case Terms(parts):
                return added(map(self.tree, parts))
            case Factors(parts):
                return multiplied(map(self.tree, parts))
            case Quotient(top, bottom):
                is_sinc = isinstance(bottom, Factors) and sp.pi in bottom.parts  # sin(Wn)/(πn)
                return divided(self.tree(top), self.exact(bottom) if is_sinc else self.tree(bottom))
            case Power(base, exponent):
                if base is sp.E:
                    return applied("exp", (self.argument(exponent),))
                return raised(
                    self.base(base, exponent), _Preparer(Style(self.style.brackets), None).tree(exponent)
                )
            case Group(inside):
                tree = self.tree(inside)
                return tree if isinstance(tree, Group | Grid) else Group(tree)
            case Sample("step", index) if self.style.step == "cases":
                return self.leaves.step(value_of(index))
            case Sample(name, Call("mod", (count, period))):
                place = self.exact(count)
                inside = Group(place) if isinstance(place, Terms) else place
                return Sample(name, Phrase((inside, Words("mod"), self.exact(period))))
            case Sample(name, index):
                return Sample(name, self.exact(index))
            case Call("delta", (place,)) if self.style.digits and value_of(place).has(sp.pi):
                return applied("delta", (self.exact(place),))
            case Call(name, arguments):
                return applied(name, tuple(map(self.argument, arguments)))
            case BigOperator():
                operator = rebuilt(math, self.tree)
                assert isinstance(operator, BigOperator)
                return big_operator(operator)
            case Relation():
                return self.chain(math)
            case Alias(looks, _):
                return self.tree(looks)
            case Choice(forms):
                self.has_choice = True
                return self.choose(map(self.tree, forms)) if self.choose else self.tree(forms[0])
        return rebuilt(math, self.tree)

    def argument(self, math: Math) -> Math:
        if isinstance(math, Factors) and sp.pi in math.parts:
            return self.exact(math)
        if self.style.digits and isinstance(math, Terms) and _is_multiple_of_pi(math):
            return self.exact(math)
        if self.style.digits and isinstance(math, Terms) and _is_angle_of_pi(math.parts[0]):
            return added(map(self.argument, math.parts))
        return self.leaves.argument(math) if isinstance(math, sp.Basic) else self.tree(math)

    def chain(self, relation: Relation) -> Math:
        """Rounding either side of an equals sign turns it into ≈."""
        sides: list[Math] = []
        signs: list[Sign] = []
        was_rounded = False
        for side, sign, following in zip(
            relation.sides, ("=", *relation.signs), (*relation.signs, ""), strict=True
        ):
            before = self.leaves.roundings
            is_edge = self.style.digits and {sign, following} & set("<≤>≥") and _is_multiple_of_pi(side)
            tree = self.exact(side) if following == "≈" or is_edge else self.tree(side)
            if not sides and isinstance(side, Power) and side.exponent == 1 and isinstance(tree, Name):
                tree = Power(tree, ONE)  # A^1, in a row of powers
            rounded = self.leaves.roundings > before
            if sides and (len(sides) > 1 or rounded) and sign == "=" and tree == sides[-1]:
                continue
            if sides:
                signs.append("≈" if sign == "=" and (rounded or was_rounded) else sign)
            sides.append(tree)
            was_rounded = rounded
        return Relation(tuple(sides), tuple(signs)) if signs else sides[0]
