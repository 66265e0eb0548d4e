"""The steps that break a transform G(z) into partial fractions, in powers of z or of z⁻¹.

Either way a `PartialFraction` is one of G(z)/z, held as polynomials in z. Only the writing differs, and the
powers of z on top: A/(1 - pz⁻¹)² is z times Az/(z - p)².
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from dtsym.algebra.partial_fractions import PartialFraction, delay_fractions_at, fractions_at
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Sequence
from dtsym.notation.coefficients import Term, added
from dtsym.notation.nodes import BigOperator, Group, Math, equals, listing, minus, over, plus, power, times
from dtsym.notation.quotients import delay_factors, is_in_delays, spread, written_fraction
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step

_MOST_EQUATIONS = 6


def fractions_of(
    writer: Writer, sequence: Sequence, poles: Poles, in_delays: bool = False
) -> list[PartialFraction]:
    """The partial fractions of G(z)/z in the order of writing, zero ones included."""
    ordered = sorted(writer.ordered(poles.factors), key=lambda roots: not roots.is_zero)
    find = delay_fractions_at if in_delays else fractions_at
    return [each for roots in ordered for each in find(sequence, roots, poles.factors[roots])]


def table_entry(writer: Writer, fraction: PartialFraction, z: sp.Symbol) -> Math:
    """z times the fraction."""
    if fraction.roots.is_zero:
        height = Term(writer.field.product(fraction.top[0]), 1, power(z, 1 - fraction.order))
        return added([height], writer.notation)
    return written_fraction(writer, fraction.top.raised(1), Poles(writer.field, fraction.factors), z)


def partial_fraction_steps(
    writer: Writer, label: Math, top: Polynomial, poles: Poles, fractions: list[PartialFraction], z: sp.Symbol
) -> Iterator[Step]:
    """`label` is G(z), and top/poles is G(z)/z."""
    whole = equals(label, plus(*(table_entry(writer, each, z) for each in fractions if each.top)))
    if not is_in_delays(writer, z):
        expansion, quotient = _Expansion(writer, top, poles, fractions, z), over(label, z)
        yield step(
            "Partial fractions",
            say(
                "Each entry of the table has a factor {} on top, so we expand {} and multiply back.",
                z,
                quotient,
            ),
            equals(quotient, expansion.function(poles), expansion.trial),
            *expansion.coefficient_lines(),
            say("Multiplying by {} gives", z),
            whole,
        )
        return
    powers = [each for each in fractions if each.roots.is_zero]
    if powers:
        division, top, poles = _long_division(writer, label, top, poles, powers, z)
        yield division
    expansion = _Expansion(writer, top, poles, fractions[len(powers) :], z)
    if len(expansion.fractions) > 1:
        subject = "What remains" if powers else "The fraction"
        yield step(
            "Partial fractions",
            say(
                f"{subject} is proper in {{}}, so it has a term for each power of each factor.", power(z, -1)
            ),
            equals(*([] if powers else [label]), expansion.function(poles), expansion.trial),
            *expansion.coefficient_lines(),
            say("Therefore"),
            whole,
        )


def _long_division(
    writer: Writer, label: Math, top: Polynomial, poles: Poles, powers: list[PartialFraction], z: sp.Symbol
) -> tuple[Step, Polynomial, Poles]:
    """The step that divides out the `powers` of z⁻¹, and the proper fraction that it leaves."""
    proper = Poles(writer.field, {roots: n for roots, n in poles.factors.items() if not roots.is_zero})
    divisor = spread(writer, proper.polynomial, z, proper.degree)
    dividend = before = spread(writer, top, z, poles.degree - 1)
    subtractions, kept = [], [each for each in powers if each.top]
    for each in reversed(kept):
        top -= (proper.polynomial * each.top).raised(len(powers) - each.order)
        after = spread(writer, top, z, poles.degree - 1)
        taken = times(table_entry(writer, each, z), Group(divisor))
        subtractions.append(equals(plus(Group(before), minus(taken)), after))
        before = after
    quotient = plus(*(table_entry(writer, each, z) for each in kept))
    remainder = written_fraction(writer, top.raised(1), poles, z, "expanded")
    division = step(
        "Long division",
        say(
            "The numerator's degree in {} is not below the denominator's, so we divide, starting from the "
            "highest power.",
            power(z, -1),
        ),
        routine(*subtractions, say("The remainder now has the lower degree, so"))
        if len(subtractions) <= _MOST_EQUATIONS
        else None,
        equals(label, over(dividend, divisor), plus(quotient, remainder)),
    )
    return division, top.raised(-len(powers)), proper


@dataclass
class _Expansion:
    """top/poles as the sum of the `fractions`, whose numerators are to be found."""

    writer: Writer
    top: Polynomial
    poles: Poles
    fractions: list[PartialFraction]
    z: sp.Symbol

    @cached_property
    def _unknowns(self) -> dict[PartialFraction, dict[sp.Symbol, int]]:
        """The letters of each numerator, with the power of z that each multiplies."""
        letters, unknowns = iter(self.writer.names.numbered(self.poles.degree, "A", "c", "B")), {}
        for each in self.fractions:
            highest = each.roots.degree * (each.order if is_in_delays(self.writer, self.z) else 1) - 1
            unknowns[each] = {next(letters): highest - n for n in range(each.roots.degree)}
        return unknowns

    @property
    def trial(self) -> Math:
        return plus(*(over(self._numerator(each), self._factors(each.factors)) for each in self.fractions))

    def function(self, poles: Poles) -> Math:
        """The top over all of the factors, or over some."""
        if is_in_delays(self.writer, self.z):
            return over(self._top(), self._factors(poles.factors))
        return written_fraction(self.writer, self.top, poles, self.z)

    def _top(self) -> Math:
        if is_in_delays(self.writer, self.z):
            return spread(self.writer, self.top, self.z, self.poles.degree - 1)
        return self.writer.polynomial(self.top, self.z)

    def _factors(self, factors: dict[Roots, int]) -> Math:
        if is_in_delays(self.writer, self.z):
            return delay_factors(self.writer, factors, self.z)
        return self.writer.factors(factors, self.z)

    def _numerator(self, fraction: PartialFraction) -> Math:
        letters = self._unknowns[fraction]
        lowered = max(letters.values()) if is_in_delays(self.writer, self.z) else 0
        return plus(*(times(letter, power(self.z, n - lowered)) for letter, n in letters.items()))

    def coefficient_lines(self) -> Iterator[Block]:
        writer, poles, z = self.writer, self.poles, self.z
        covered: list[Block] = []
        matched: list[Math] = []
        left: list[sp.Symbol] = []
        for fraction, letters in self._unknowns.items():
            roots = fraction.roots
            values = {letter: writer.constant(fraction.top[n]) for letter, n in letters.items()}
            if roots.degree == 1 and fraction.order == poles.factors[roots] and len(poles.factors) > 1:
                rest = self.function(Poles(writer.field, {**poles.factors, roots: 0}))
                limit = BigOperator("limit", rest, z, writer.constant(roots.root))
                covered += [equals(letter, limit, value) for letter, value in values.items()]
            else:
                matched += [equals(*pair) for pair in values.items()]
                left += values
        if covered:
            which = "the highest power of a linear factor" if matched else "each factor"
            yield say(
                f"For the coefficient over {which}, cover that factor up and let {{}} tend to its root.", z
            )
            yield from covered
        if matched:
            opening = "For the rest, multiply" if covered else "Multiply"
            variable = power(z, -1) if is_in_delays(writer, z) else z
            yield say(f"{opening} through by the denominator and compare the powers of {{}}.", variable)
            if poles.degree <= _MOST_EQUATIONS:
                yield routine(*self._equations(left))
            yield say("This gives")
            yield listing(*matched)

    def _equations(self, left: list[sp.Symbol]) -> Iterator[Block]:
        """If one coefficient is `left` to find, one equation will do."""
        writer, field, products = self.writer, self.writer.field, []
        columns: dict[sp.Symbol, Polynomial] = {}
        for fraction, letters in self._unknowns.items():
            others = self.poles.without(Poles(field, fraction.factors))
            products.append(times(self._numerator(fraction), self._factors(others.factors)))
            columns |= {letter: others.polynomial.raised(n) for letter, n in letters.items()}
        yield equals(self._top(), plus(*products))
        powers = list(reversed(range(self.poles.degree)))
        for n in [n for n in powers if columns[left[0]][n]][:1] if len(left) == 1 else powers:
            terms = (Term(field.product(column[n]), 1, letter) for letter, column in columns.items())
            yield equals(added(terms, writer.notation, positive_first=False), writer.constant(self.top[n]))
