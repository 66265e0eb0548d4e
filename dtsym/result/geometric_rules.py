"""The geometric rule and its derivatives, stated and then applied."""

from collections.abc import Iterable, Iterator
from functools import lru_cache, partial
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.algebra.windows import linear_parts
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import (
    BigOperator,
    Factors,
    Group,
    Math,
    Node,
    Power,
    Terms,
    equals,
    listing,
    minus,
    over,
    plus,
    power,
    relation,
    times,
)
from dtsym.notation.values import at_index, symbols_in, value_of
from dtsym.notation.writer import Writer
from dtsym.steps import Block, say

HIGHEST_RULE = 4  # the highest power of the counter whose rule is stated


def geometric(ratio: Math, first: Math, end: Math | None) -> Math:
    """The sum of ratio^j for first ≤ j < end; None is infinity."""
    tail = 0 if end is None else minus(power(ratio, end))
    return over(plus(power(ratio, first), tail), plus(1, _negated(ratio)))


def _negated(ratio: Math) -> Math:
    first = ratio.parts[0] if isinstance(ratio, Factors) else ratio
    is_signed = isinstance(first, int | sp.Expr) and sp.S(first).could_extract_minus_sign()
    return minus(Group(ratio) if is_signed else ratio)


def derivative(ratio: Math, end: sp.Expr | None) -> Math:
    """The sum of j·ratio^(j-1) for 0 ≤ j < end."""
    tail = (
        () if end is None else (minus(times(end, power(ratio, end - 1))), times(end - 1, power(ratio, end)))
    )
    return over(plus(1, *tail), Power(plus(1, _negated(ratio)), 2))


def rules(
    writer: Writer,
    modes: Iterable[Mode],
    j: sp.Symbol,
    infinite: bool = False,
    letters: tuple[sp.Symbol, sp.Symbol] | None = None,
    from_one: bool = False,
) -> Iterator[Block]:
    """Those rules that the sums of these modes need. With `from_one`, sums of powers run from 1 to n."""
    listed = list(modes)
    ratio, n = letters or (writer.names.unused("alpha", "q", "x"), writer.names.unused("n", "N", "m", "M"))
    end = None if infinite else n
    highest = max((mode.amplitude.degree for mode in listed if not mode.roots.is_one), default=-1)
    if highest >= 0:
        yield from _geometric_rule(ratio, j, end)
    if highest >= 1:
        yield from _derivative_rule(ratio, j, end, in_full=letters is not None)
    if highest >= 2:
        yield say("Multiplying by {} and differentiating again brings down each further factor {}:", ratio, j)
        for degree in range(2, min(highest, HIGHEST_RULE) + 1):
            yield _general_sum(ratio, degree, j, end, writer.notation)
    if _has_wave(writer, listed):
        r, angle = writer.names.unused("r", "rho"), writer.names.unused("omega", "Omega")
        yield say(
            "A sinusoid is the real or imaginary part of such a sum, with {}.",
            equals(ratio, times(r, Power(sp.E, sp.I * angle))),
        )
    polynomials = [mode.amplitude for mode in listed if mode.roots.is_one]
    degrees = sorted({degree for each in polynomials for degree in range(each.degree + 1) if each[degree]})
    if degrees and not infinite:
        opening = "Where the ratio is 1 the geometric rule does not apply, and instead"
        yield say(opening if highest >= 0 else "We use the standard sum" + "s" * (len(degrees) > 1))
        stated = _power_sum_from_one if from_one else partial(_general_sum, sp.S.One)
        yield listing(*(stated(degree, j, n, writer.notation) for degree in degrees[:4]))


def _power_sum_from_one(degree: int, j: sp.Symbol, n: sp.Symbol, notation: Notation) -> Math:
    closed = up_to(power_sum(sp.S.One, degree, n, notation), n, n + 1) if degree else n
    return equals(BigOperator("sum", power(j, degree), j, 1, n), closed)


def up_to(rule: Math, n: sp.Symbol, end: sp.Expr) -> Math:
    """A rule with `end` for n, and each bracket that is linear in n worked out: k, and not k + 1 - 1."""

    def size(part: Math) -> Any:
        """Puts n before n + 1, whichever way round the rule had them."""
        return value_of(part.base if isinstance(part, Power) else part).xreplace({n: sp.Integer(10**6)})

    def folded(part: Any) -> Any:
        part = Terms((part,)) if part is n else part
        if (
            isinstance(part, Terms)
            and {*symbols_in(part)} == {n}
            and linear_parts(value := value_of(part), n)
        ):
            offset, rest = sp.expand(value.xreplace({n: end})).as_coeff_Add()
            return plus(rest, offset)
        if isinstance(part, Factors) and {*symbols_in(part)} == {n} and value_of(part).is_polynomial(n):
            part = Factors(tuple(sorted(part.parts, key=size)))
        if isinstance(part, Node):
            return type(part)(**{name: folded(each) for name, each in vars(part).items()})
        return tuple(map(folded, part)) if isinstance(part, tuple) else at_index(part, n, end)

    worked: Math = folded(rule)
    return worked


def _has_wave(writer: Writer, modes: list[Mode]) -> bool:
    return any(shape.wave for mode in modes for shape in writer.form(mode.roots).shapes)


def _sum_below(body: Math, j: sp.Symbol, end: sp.Symbol | None) -> Math:
    return BigOperator("sum", body, j, 0, sp.oo if end is None else end - 1)


def _geometric_rule(ratio: sp.Symbol, j: sp.Symbol, end: sp.Symbol | None) -> Iterator[Block]:
    left = "the first" if end is None else "two"
    valid = relation(sp.Abs(ratio), "<", 1) if end is None else relation(ratio, "≠", 1)
    yield say(
        f"Multiplying a geometric sum by {{}} cancels every term but {left}, which gives the geometric rule",
        plus(1, minus(ratio)),
    )
    yield listing(equals(_sum_below(Power(ratio, j), j, end), geometric(ratio, 0, end)), valid)


def _derivative_rule(ratio: sp.Symbol, j: sp.Symbol, end: sp.Symbol | None, in_full: bool) -> Iterator[Block]:
    """With `in_full`, the quotient rule is shown before its terms are collected."""
    sides = [_sum_below(times(j, Power(ratio, j - 1)), j, end)]
    if in_full and end is not None:
        gap = plus(1, minus(ratio))
        top = plus(minus(times(end, power(ratio, end - 1), gap)), Group(plus(1, minus(Power(ratio, end)))))
        sides.append(over(top, Power(gap, 2)))
    yield say("Differentiating both sides with respect to {} gives", ratio)
    yield equals(*sides, derivative(ratio, end))


def convolution_rule(writer: Writer, modes: list[Mode], j: sp.Symbol) -> Iterator[Block]:
    """The geometric rule in the form that a response to these modes needs."""
    if not modes:
        return
    p, q, n = (writer.names.unused(*letters) for letters in ("pav", "qbw", "nNM"))
    total = _sum_below(times(Power(p, n - 1 - j), Power(q, j)), j, n)
    yield say("The geometric rule, with the ratio {}, gives", over(q, p))
    closed = over(plus(Power(p, n), minus(Power(q, n))), plus(p, minus(q)))
    yield listing(equals(total, closed), relation(p, "≠", q))
    if len({mode.roots for mode in modes}) < len(modes):
        yield say(
            "For {} all the terms are equal, and the sum is {}.", equals(p, q), times(n, Power(p, n - 1))
        )
    if any(mode.amplitude.degree for mode in modes):
        yield say("Differentiating with respect to {} or {} brings down a factor of the index.", p, q)
    if _has_wave(writer, modes):
        yield say("By Euler's formula, a sinusoid is a sum of two complex powers.")


def _general_sum(
    ratio: sp.Expr, degree: int, j: sp.Symbol, end: sp.Symbol | None, notation: Notation
) -> Math:
    total = _sum_below(times(power(j, degree), power(ratio, j)), j, end)
    return equals(total, power_sum(ratio, degree, end, notation))


@lru_cache(maxsize=64)
def power_sum(ratio: sp.Expr, degree: int, end: sp.Expr | None, notation: Notation) -> Math:
    """The sum of j^degree·ratio^j for 0 ≤ j < end, where the ratio is a letter or 1."""
    field = Field(ratio)
    writer = Writer(field, sp.S.Zero if end is None else end, Notation(brackets=notation.brackets), ())
    primitive = Sequence.geometric(field, field(ratio), field.one, *[field.zero] * degree).antidifference()
    start = Sequence.constant(field, primitive.at(0))
    return writer.sequence(-start if end is None else primitive - start)
