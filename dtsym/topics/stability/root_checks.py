"""The closing checks of roots and of a verdict."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.poles import Poles
from dtsym.algebra.tower import numeric
from dtsym.notation.nodes import Factors, Group, Math, equals, listing, plus, power, relation
from dtsym.notation.quotients import spread
from dtsym.notation.writer import Writer
from dtsym.result.definitions import decimal
from dtsym.steps import Block, say
from dtsym.topics.stability.location import written_roots
from dtsym.topics.stability.trials import at_values, largest_modulus, trial_values
from dtsym.topics.stability.working import StabilityWorking

_MOST_WRITTEN_OUT = 6


def sum_and_product_check(writer: Writer, modes: Poles, z: sp.Symbol) -> Iterator[Block]:
    """Roots at zero are left out, since they would make the product say nothing."""
    nonzero = {roots: count for roots, count in modes.factors.items() if not roots.is_zero}
    kept = Poles(modes.field, nonzero or modes.factors)
    monic, degree = kept.polynomial, kept.degree
    values = [
        v
        for r in writer.ordered(kept.factors)
        for v in written_roots(writer, r)
        for _ in range(kept.factors[r])
    ]
    total, product = writer.constant(-monic[degree - 1]), writer.constant(monic[0] * (-1) ** degree)
    if degree == 1 or not nonzero:
        value = values[0]
        yield say("The root makes the polynomial vanish.")
        yield equals(plus(power(Group(value), degree), writer.constant(monic[0])), 0)
    elif degree > _MOST_WRITTEN_OUT:
        yield say(
            f"Apart from any at zero there are {degree} roots. By the coefficients of {{}}, "
            "they must add up to {} and multiply to {}.",
            spread(writer, monic, z),
            total,
            product,
        )
    else:
        yield say(
            "The coefficients of {} give the sum and the product of its roots, and both agree.",
            spread(writer, monic, z),
        )
        yield equals(plus(*map(_set_apart, values)), total)
        is_plain = all(_set_apart(value) is value for value in values)
        yield equals(Factors(tuple(values if is_plain else map(Group, values))), product)


def _set_apart(value: Math) -> Math:
    is_simple = isinstance(value, sp.Symbol) or (isinstance(value, int | sp.Number) and value > 0)
    return value if is_simple else Group(value)


def trial_check(working: StabilityWorking, writer: Writer, symbols: list[sp.Symbol]) -> Iterator[Block]:
    """The roots at one value inside the stable range, and at one outside it."""
    z, lines = working.source.variable, dict[bool, list[Block]]()
    trials = list(trial_values(symbols, working.allowed))
    for values in sorted(trials, key=lambda each: any(value < 0 for value in each.values())):
        margins = [each.xreplace(values) for each in working.allowed.positives]
        if any(each.has(sp.zoo, sp.nan, sp.I) or each.free_symbols for each in margins):
            continue
        least = min((numeric(each, 15).real for each in margins if not working.allowed.is_empty), default=1)
        if abs(least) < 1e-9 or (least > 0) in lines or not (found := at_values(working.modes, values)):
            continue
        field, polynomial = found
        size = largest_modulus(field, polynomial)
        is_one = abs(size - 1) < 1e-14
        digits = next(n for n in range(4, 16) if is_one or n == 15 or abs(size - 1) > 10.0 ** (1 - n))
        lines[least > 0] = [
            say(
                "For {} the roots of {} have the largest modulus {}.",
                listing(*(equals(symbol, value) for symbol, value in values.items())),
                spread(writer.in_terms_of(writer.index, field), polynomial, z),
                1 if is_one else relation(decimal(size, digits), "<" if size < 1 else ">", 1) if size else 0,
            )
        ]
        if len(lines) == 2 or not working.has_stable_region:
            break
    for is_inside in (True, False):
        yield from lines.get(is_inside, [])
