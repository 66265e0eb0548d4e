"""The geometric rule and its derivatives, stated and then applied."""

from collections.abc import Iterable, Iterator

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.sequence import Mode, Sequence
from dtsym.notation.nodes import (
    BigOperator,
    Group,
    Math,
    Power,
    equals,
    listing,
    minus,
    over,
    plus,
    power,
    relation,
    times,
)
from dtsym.notation.style import Style
from dtsym.notation.writer import Writer
from dtsym.steps import Block, say


def geometric(ratio: Math, first: Math, end: Math | None) -> Math:
    """The sum of ratio^j for first ≤ j < end; None is infinity."""
    tail = 0 if end is None else minus(power(ratio, end))
    return over(plus(power(ratio, first), tail), plus(1, _negated(ratio)))


def _negated(ratio: Math) -> Math:
    is_bare = isinstance(ratio, sp.Symbol) or (isinstance(ratio, sp.Rational) and ratio > 0)
    return minus(ratio if is_bare else Group(ratio))


def derivative(ratio: Math, end: sp.Expr | None) -> Math:
    """The sum of j·ratio^(j-1) for 0 ≤ j < end."""
    tail = (
        () if end is None else (minus(times(end, power(ratio, end - 1))), times(end - 1, power(ratio, end)))
    )
    return over(plus(1, *tail), Power(plus(1, _negated(ratio)), 2))


def rules(writer: Writer, modes: Iterable[Mode], j: sp.Symbol, infinite: bool = False) -> Iterator[Block]:
    """Those rules that the sums of these modes need."""
    listed = list(modes)
    ratio, n = writer.names.unused("alpha", "q", "x"), writer.names.unused("n", "N", "m", "M")
    end, last = (None, sp.oo) if infinite else (n, n - 1)
    degrees = [mode.amplitude.degree for mode in listed if not mode.roots.is_one]
    if degrees:
        valid = relation(sp.Abs(ratio), "<", 1) if infinite else relation(ratio, "≠", 1)
        yield say("The geometric rule says that")
        yield listing(
            equals(BigOperator("sum", Power(ratio, j), j, 0, last), geometric(ratio, 0, end)), valid
        )
    if max(degrees, default=0) > 0:
        yield say("Its derivative with respect to {} is", ratio)
        yield equals(BigOperator("sum", times(j, Power(ratio, j - 1)), j, 0, last), derivative(ratio, end))
    if max(degrees, default=0) > 1:
        yield say("Multiplying by {} and differentiating again brings down each further factor {}:", ratio, j)
        for degree in range(2, min(max(degrees), 4) + 1):
            yield _general_sum(ratio, degree, j, n, infinite, writer.style)
    if any(shape.wave for mode in listed for shape in writer.form(mode.roots).shapes):
        r, angle = writer.names.unused("r", "rho"), writer.names.unused("omega", "Omega")
        yield say(
            "A sinusoid is the real or imaginary part of such a sum, with {}.",
            equals(ratio, times(r, Power(sp.E, sp.I * angle))),
        )
    plain = {
        d
        for mode in listed
        if mode.roots.is_one
        for d in range(mode.amplitude.degree + 1)
        if mode.amplitude[d]
    }
    if plain and not infinite:
        yield say("Where the ratio is 1 the geometric rule does not apply, and instead")
        yield listing(
            *(_general_sum(sp.S.One, degree, j, n, False, writer.style) for degree in sorted(plain)[:4])
        )


def _general_sum(
    ratio: sp.Expr, degree: int, j: sp.Symbol, n: sp.Symbol, infinite: bool, style: Style
) -> Math:
    field = Field(ratio)
    writer = Writer(field, n, Style(brackets=style.brackets), ())
    primitive = Sequence.geometric(field, field(ratio), field.one, *[field.zero] * degree).antidifference()
    start = Sequence.constant(field, primitive.at(0))
    total = BigOperator("sum", times(power(j, degree), power(ratio, j)), j, 0, sp.oo if infinite else n - 1)
    return equals(total, writer.sequence(-start if infinite else primitive - start))
