"""Writes a ratio of polynomials. `written_fraction` is the way in, whatever the form."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import sympy as sp

from dtsym.algebra.assembly import sort_key
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.precision import mp
from dtsym.algebra.product import Product, common_factor
from dtsym.algebra.rational import Rational, factors_of
from dtsym.algebra.roots import Roots
from dtsym.algebra.tower import numeric
from dtsym.notation.choices import Notation
from dtsym.notation.coefficients import Term, added, is_plain, polynomial_term, polynomial_terms, written
from dtsym.notation.memory import remembered
from dtsym.notation.nodes import Math, is_number, over, plus, power, times
from dtsym.notation.significant_digits import (
    USUAL_DIGITS,
    decimal_terms,
    letters_of,
    with_decimal_sums,
    with_plain_sign,
)
from dtsym.notation.writer import Writer

Layout: TypeAlias = Literal["factored", "expanded", "zero-pole", "table", "expanded table"]


@remembered
def written_fraction(
    writer: Writer, top: Polynomial, bottom: Poles | Polynomial, variable: Math, form: Layout = "factored"
) -> Math:
    """top/bottom, with nothing cancelled. Over a plain polynomial it has the very coefficients given.

    factored    3z(z + 1)/((z - 1)(z - 1/2))
    expanded    multiplied out, with whole coefficients or the user's decimals
    zero-pole   the gain times monic irreducible factors
    table       as tables of pulse transfer functions have it, with each coefficient multiplied out

    If the notation asks for it, each is in ascending powers of z⁻¹, and each factor starts with 1.
    """
    if is_in_delays(writer, variable):
        return _in_delays(writer, top, bottom, variable, form)
    if isinstance(bottom, Polynomial):
        return over(spread(writer, top, variable), spread(writer, bottom, variable))
    if not top or (not bottom.degree and form in ("factored", "expanded")):
        return writer.polynomial(top, variable)
    sides = _Sides(writer, variable, _is_table(writer, form))
    if form in ("expanded", "expanded table"):
        return sides.cleared(top, bottom.polynomial)
    if form == "zero-pole":
        return under_one_bar(writer, _gain_and_zeros(writer, top, variable), sides.factors(bottom))
    return under_one_bar(writer, sides.numerator(sides.coefficients(top)), sides.factors(bottom))


def _is_table(writer: Writer, form: Layout) -> bool:
    """Rounding leaves nothing to multiply out, unless an exponent holds a letter."""
    has_letters = any(each.args and each.free_symbols for each in writer.field.tower.transcendentals)
    return "table" in form and (has_letters or not writer.notation.rounded_forms)


def is_in_delays(writer: Writer, variable: Math) -> bool:
    """Whether functions of this variable are written in its negative powers. Those of s never are."""
    return writer.notation.powers == "z^-1" and getattr(variable, "name", "") in ("z", "q")


def in_positive_powers(writer: Writer) -> Writer:
    """A writer with the same letters for a line that is in z whatever the notation, such as X(z)/z."""
    other = copy(writer)
    other.notation = replace(writer.notation, powers="z")
    return other


def delay_factors(writer: Writer, factors: Mapping[Roots, int], variable: Math) -> Math:
    """(1 - z⁻¹)(1 - 0.5z⁻¹)²: each monic factor over its highest power, which leaves nothing of z itself."""
    ordered = [roots for roots in writer.ordered(factors) if not roots.is_zero]
    return times(*(power(spread(writer, r.polynomial, variable, r.degree), factors[r]) for r in ordered))


def _in_delays(writer: Writer, top: Polynomial, bottom: Poles | Polynomial, z: Math, form: Layout) -> Math:
    delay = bottom.degree
    if isinstance(bottom, Polynomial):
        return over(spread(writer, top, z, delay), spread(writer, bottom, z, delay))
    is_expanded = form in ("expanded", "expanded table")
    below = (
        spread(writer, bottom.polynomial, z, delay)
        if is_expanded
        else delay_factors(writer, bottom.factors, z)
    )
    if not top or (is_number(below, 1) and form != "zero-pole"):
        return spread(writer, top, z, delay)
    lead = power(z, top.degree - delay)
    if form == "zero-pole":
        zeros = delay_factors(writer, factors_of(writer.field, top).factors, z)
        above = Term(writer.field.product(top.leading), 1, times(lead, zeros))
    else:
        above = _Sides(writer, z, _is_table(writer, form)).delayed(top, delay, is_expanded)
    if any(n < 0 and not isinstance(base, sp.exp) for base, n in above.factor.powers.items()):
        return under_one_bar(writer, above, below)
    return over(written(above, writer.notation), below)


def usual_forms(writer: Writer, entry: Rational, variable: Math) -> list[Math]:
    """The ways to write a transfer function, of which the shortest is used. Plain numbers have only one."""
    top, poles, field = entry.top, entry.poles, writer.field
    nonzero = [roots for roots in poles.factors if not roots.is_zero]
    is_delayed = poles.factors.get(field.root(field.zero), 0) > 1
    is_tidy = len(nonzero) <= 1 and (is_delayed or all(roots.degree == 1 for roots in nonzero))
    plain = written_fraction(writer, top, poles, variable, "factored" if is_tidy else "expanded")
    coefficients = (*top.coefficients, *poles.polynomial.coefficients)
    if not poles.degree or all(field.rational(c) is not None for c in coefficients):
        return [plain]
    if is_in_delays(writer, variable):
        layouts: tuple[Layout, ...] = ("factored", "zero-pole")
        return [plain, *(written_fraction(writer, top, poles, variable, form) for form in layouts)]
    tops = numerator_term(writer, top, variable), _gain_and_zeros(writer, top, variable)
    bottoms = [writer.factors(poles.factors, variable)]
    if not is_tidy:
        bottoms.append(spread(writer, poles.polynomial, variable))
    return [*(under_one_bar(writer, above, below) for above in tops for below in bottoms), plain]


def under_one_bar(writer: Writer, top: Term, bottom: Math) -> Math:
    """The denominator of the top's constant factor joins `bottom`, and its sign goes in front."""
    is_rounded = writer.notation.rounded_forms
    top = replace(top, factor=with_plain_sign(top.factor)) if is_rounded else top
    number, movable = abs(top.factor.number), (letters_of(top.factor) if is_rounded else top.factor).powers
    lower = {b: -n for b, n in movable.items() if n < 0 and not isinstance(b, sp.exp)}
    below = Product(sp.Integer(1 if is_plain(number, writer.notation) else number.q), lower)
    above = Product(number, top.factor.powers) * below
    # z·sin(ω) is safer to read than sin(ω)·z.
    waves = Product(
        powers={b: n for b, n in above.powers.items() if isinstance(b, sp.Function) and b in movable}
    )
    numerator = times(
        written(above / waves, writer.notation), top.polynomial, written(waves, writer.notation)
    )
    body = over(times(numerator, top.basis), times(written(below, writer.notation), bottom))
    return times(-1, body) if top.factor.number < 0 else body


def numerator_term(writer: Writer, top: Polynomial, variable: Math) -> Term:
    sides = _Sides(writer, variable)
    return sides.numerator(sides.coefficients(top))


def _gain_and_zeros(writer: Writer, top: Polynomial, variable: Math) -> Term:
    zeros = factors_of(writer.field, top)
    return Term(writer.field.product(top.leading), writer.factors(zeros.factors, variable))


def ordered_terms(total: sp.Expr, notation: Notation) -> list[sp.Expr]:
    """The terms of a sum, with the positive ones first and letters before numbers."""
    is_rounded = notation.rounded_forms
    terms = decimal_terms(total, notation.digits or USUAL_DIGITS) if is_rounded else sp.Add.make_args(total)
    return sorted(terms, key=lambda t: (t.could_extract_minus_sign(), t.is_number, sort_key(t)))


def spread(writer: Writer, polynomial: Polynomial, variable: Math, delay: int = 0) -> Math:
    """In descending powers, each less `delay`. A sum stays one coefficient: z² + (K - 1)z + K + 1/2."""
    parts: list[Math] = []
    for n in range(polynomial.degree, -1, -1):
        c, basis = writer.field.product(polynomial[n]), power(variable, n - delay)
        if writer.notation.rounded_forms:
            c = with_decimal_sums(with_plain_sign(c))
        is_sum = list(c.powers.values()) == [1] and next(iter(c.powers)).is_Add
        if not is_sum or (writer.notation.rounded_forms and c.expr.is_number):
            parts += [written(Term(c, 1, basis), writer.notation)] if c else []
            continue
        terms = ordered_terms(c.expr, writer.notation)
        if n == delay:
            parts += terms
        elif terms[0].could_extract_minus_sign():
            parts.append(times(-1, -sp.Add(*terms), basis))
        else:
            parts.append(times(plus(*terms), basis))
    return plus(*parts)


def expanded_and_factored(writer: Writer, poles: Poles, variable: Math) -> tuple[Math, Math]:
    expanded = spread(writer, poles.polynomial, variable)
    return expanded, writer.factors(poles.factors, variable) if sum(poles.factors.values()) > 1 else expanded


@dataclass(frozen=True)
class _Sides:
    """Writes a numerator or a denominator from its descending coefficients."""

    writer: Writer
    variable: Math
    is_table: bool = False

    def coefficients(self, polynomial: Polynomial) -> list[Product]:
        products = map(self.writer.field.product, polynomial.coefficients)
        return list(map(_unnested, products) if self.is_table else products)

    def polynomial(self, coefficients: list[Product]) -> Math:
        if not self.is_table or not any(c.powers for c in coefficients):
            return added(polynomial_terms(coefficients, self.variable), self.writer.notation, False)
        *higher, constant = map(_multiplied_out, coefficients)
        terms = (_table_term(c, power(self.variable, len(higher) - at)) for at, c in enumerate(higher))
        return plus(*terms, *_in_reading_order(constant))

    def factors(self, poles: Poles) -> Math:
        if not self.is_table:
            return self.writer.factors(poles.factors, self.variable)
        ordered = sorted(self.writer.ordered(poles.factors), key=lambda roots: not roots.is_zero)
        monic = {roots: list(map(poles.field.product, roots.polynomial.coefficients)) for roots in ordered}
        return times(*(power(self.polynomial(monic[roots]), poles.factors[roots]) for roots in ordered))

    def numerator(self, coefficients: list[Product]) -> Term:
        """Not zero. A constant factor times the rest, with the powers of the variable first."""
        zeros = next(n for n, c in enumerate(reversed(coefficients)) if c)
        kept = coefficients[: len(coefficients) - zeros]
        content, stays_a_sum = _table_content(kept) if self.is_table else _content(kept)
        if self.writer.notation.rounded_forms:
            content, stays_a_sum = letters_of(content), stays_a_sum and self.is_table
        rest = [c / content for c in kept]
        if stays_a_sum:
            term = Term(Product(), self.polynomial(rest))
        else:
            term = polynomial_term(rest, self.variable, self.writer.notation)
        for base, count in content.powers.items():
            if base.is_Add and _is_negative(base):  # -(1 - e^-T), and not e^-T - 1
                content *= Product(sp.S.NegativeOne, {-base: 1, base: -1}) ** count
        return Term(term.factor * content, times(power(self.variable, zeros), term.polynomial, term.basis))

    def delayed(self, top: Polynomial, delay: int, is_expanded: bool) -> Term:
        """top/z^delay. A factor comes out if it holds a letter, or leaves a bracket that starts with 1."""
        coefficients, first, notation = self.coefficients(top), top.degree - delay, self.writer.notation
        content = _table_content(coefficients)[0] if self.is_table else common_factor(coefficients)
        content = -content if coefficients[0] == -content else content
        if notation.rounded_forms and coefficients[0] != content:
            content = letters_of(content)
        if sum(map(bool, coefficients)) == 1:
            return Term(coefficients[0], 1, power(self.variable, first))
        if content.expr.is_number and (is_expanded or coefficients[0] != content):
            content = Product()
        outside = first if coefficients[0] == content and not is_expanded else 0
        terms = [
            (c / content, power(self.variable, first - outside - n)) for n, c in enumerate(coefficients) if c
        ]
        if self.is_table and any(c.powers for c, _ in terms):
            inside = plus(*(_table_term(_multiplied_out(c), basis) for c, basis in terms))
        else:
            inside = plus(*(written(Term(c, 1, basis), notation) for c, basis in terms))
        return Term(content, 1, times(power(self.variable, outside), inside))

    def cleared(self, top: Polynomial, monic: Polynomial) -> Math:
        """The fraction, with no bar inside its denominator. Decimals and exponentials stay."""
        above, below, notation = self.coefficients(top), self.coefficients(monic), self.writer.notation
        is_numeric = not self.is_table and not any(c.powers for c in above + below)
        counted = above + below if is_numeric else below
        common = common_factor(counted)
        powers = {base: n for base, n in common.powers.items() if not isinstance(base, sp.exp)}
        scale = Product(
            sp.S.One if all(is_plain(c.number, notation) for c in counted) else common.number, powers
        )
        scale = letters_of(scale) if notation.rounded_forms else scale
        scale = _without_exponentials(scale) if self.is_table else scale
        above, denominator = [c / scale for c in above], self.polynomial([c / scale for c in below])
        if self.is_table:
            return under_one_bar(self.writer, self.numerator(above), denominator)
        if is_numeric or is_number(self.polynomial(above), 1):
            return over(self.polynomial(above), denominator)
        return under_one_bar(self.writer, polynomial_term(above, self.variable, notation), denominator)


def _table_term(value: sp.Expr, basis: Math) -> Math:
    sign = -1 if value.is_Add and _is_negative(value) else 1
    return times(sign, plus(*_in_reading_order(-value if sign < 0 else value)), basis)


def _content(coefficients: list[Product]) -> tuple[Product, bool]:
    """What comes out in front, and whether the rest is left unfactored."""
    if coefficients[0] == Product() and any(c.powers or c.number.q != 1 for c in coefficients):
        return Product(), True
    number = common_factor(coefficients).number
    return Product(number if number.q == 1 else sp.S.One), False


def _table_content(coefficients: list[Product]) -> tuple[Product, bool]:
    common = _without_exponentials(common_factor(coefficients))
    rest = [c / common for c in coefficients]
    has_letters = any(c.powers for c in rest)
    starts_negative = has_letters and len(rest) > 1 and _is_negative(rest[0].expr)
    return (-common if starts_negative else common), has_letters


def _without_exponentials(product: Product) -> Product:
    return Product(product.number, {b: n for b, n in product.powers.items() if not _is_exponential(b)})


def _in_reading_order(value: sp.Expr) -> list[sp.Expr]:
    """aT - 1 + e^(-aT): exponentials last, and otherwise positive terms first."""

    def place(term: sp.Expr) -> tuple[bool, bool, bool, int, str]:
        is_negative = term.could_extract_minus_sign()
        return term.has(sp.exp, sp.E), is_negative, term.is_number, sp.count_ops(term), sort_key(term)

    return sorted(sp.Add.make_args(value), key=place)


def _multiplied_out(coefficient: Product) -> sp.Expr:
    terms = [coefficient.number]
    for base, count in coefficient.powers.items():
        for factor in [base] * count if count > 0 else [base**count]:
            terms = [a * b for a in terms for b in sp.Add.make_args(factor)]
        terms = list(sp.Add.make_args(sp.Add(*terms)))
    return sp.Add(*map(_with_one_exponential, terms))


def _with_one_exponential(term: sp.Expr) -> sp.Expr:
    exponentials, others = sp.sift(sp.Mul.make_args(term), _is_exponential, binary=True)
    if len(exponentials) < 2:
        return term
    return sp.Mul(*others, sp.exp(sp.factor_terms(sp.Add(*(e.as_base_exp()[1] for e in exponentials)))))


def _is_exponential(factor: sp.Expr) -> bool:
    return isinstance(factor, sp.exp) or factor is sp.E


def _is_negative(value: sp.Expr) -> bool:
    """For typical positive parameters."""
    return bool(mp.re(numeric(value, 15)) < 0)


def _unnested(product: Product) -> Product:
    """(aT + 1)/a, and not T + 1/a, so that all denominators can come out."""
    whole = Product(product.number)
    for base, count in product.powers.items():
        terms = [Product.of(term) for term in sp.Add.make_args(base)]
        below = Product(powers={b: n for b, n in common_factor(terms).powers.items() if n < 0})
        if base.is_Add and below.powers:
            whole *= (Product.of(sp.Add(*(_multiplied_out(term / below) for term in terms))) * below) ** count
        else:
            whole *= Product(powers={base: count})
    return whole
