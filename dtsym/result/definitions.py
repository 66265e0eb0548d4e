"""The sentences that say what a named angle or root stands for."""

import math
from collections.abc import Iterator
from typing import Any

import sympy as sp

from dtsym.algebra.precision import Numeric, mp
from dtsym.algebra.tower import numeric, parameters
from dtsym.notation.choices import Notation
from dtsym.notation.coefficients import added, polynomial_terms
from dtsym.notation.names import Family, Names
from dtsym.notation.nodes import ELLIPSIS, Math, equals, in_rows, is_number, listing, plus, relation, times
from dtsym.notation.significant_digits import SPARE_DIGITS, USUAL_DIGITS, needed_digits
from dtsym.notation.values import symbols_in
from dtsym.steps import Block, say

_MOST_LISTED = 5
_EVIDENT_DIGITS = 10  # of a decimal that is printed in full


def decimal(value: Numeric, digits: int = USUAL_DIGITS) -> Math:
    """A real or complex number, rounded for display."""
    digits = max(needed_digits(value, digits), needed_digits(mp.re(value), digits))
    real, imaginary = (
        sp.Float(mp.nstr(part, digits), digits) if abs(part) > abs(value) * 1e-14 else 0
        for part in (mp.re(value), mp.im(value))
    )
    return plus(real, 0 if is_number(imaginary, 0) else times(imaginary, sp.I))


def with_decimal(left: Math, value: sp.Expr, notation: Notation, digits: int = USUAL_DIGITS) -> Math:
    """left = value ≈ a decimal, where a decimal tells the reader something more."""
    exact, entries = equals(left, value), list(value) if value.is_Matrix else [value]
    digits = notation.digits or digits
    if notation.rounded_forms or any(map(parameters, entries)):
        return exact
    is_in_fractions = value.is_Matrix and not (notation.decimals or notation.digits)
    if all(_is_evident(e, notation) for e in entries) or (is_in_fractions and all(map(_is_simple, entries))):
        return exact
    rounded = [entry if _is_evident(entry, notation) else _rounded(entry, digits) for entry in entries]
    width = value.cols if value.is_Matrix else 1
    shown = in_rows(rounded, width) if value.is_Matrix else rounded[0]
    is_exact = all(_is_evident(entry, notation) or _significant_digits(entry) <= digits for entry in entries)
    return relation(exact, "=" if is_exact else "≈", shown)


def _is_simple(value: sp.Expr) -> bool:
    return bool(value.is_Rational and value.q < 100 and abs(value) < 100)


def _significant_digits(value: sp.Expr) -> float:
    """How many digits a short, terminating decimal has; infinitely many for any other number."""
    if not value.is_Rational or 10**12 % value.q or abs(value.p) >= 10**15:
        return math.inf
    return len(str(abs(value.p) * 10**12 // value.q).rstrip("0"))


def _rounded(value: sp.Expr, digits: int) -> Math:
    if (own := _significant_digits(value)) <= digits:
        return sp.Float(value, int(own))
    return decimal(numeric(value, digits + SPARE_DIGITS), digits)


def _is_evident(value: sp.Expr, notation: Notation) -> bool:
    is_short = value.is_Rational and abs(value.p) < 10**15
    is_written_out = is_short and (value.q % 5 == 0 or value.q <= 512)  # 1/1024 is printed as a fraction
    is_decimal = is_short and (
        10**4 % value.q == 0 or (is_written_out and _significant_digits(value) <= _EVIDENT_DIGITS)
    )
    return (not is_short and not value.is_finite) or bool(
        is_short and (value.q == 1 or (notation.decimals and is_decimal))
    )


def family_members(family: Family) -> Math:
    members = family.members
    return listing(*members) if len(members) <= _MOST_LISTED else listing(members[0], ELLIPSIS, members[-1])


def family_polynomial(family: Family, notation: Notation) -> Math:
    return added(polynomial_terms(family.coefficients, family.letter), notation, positive_first=False)


def family_values(family: Family, notation: Notation) -> Math | None:
    """Each root by its formula or its approximate value, whichever it has."""
    if family.formulas is not None:
        return listing(
            *(with_decimal(*pair, notation) for pair in zip(family.members, family.formulas, strict=True))
        )
    if family.approximations is None:
        return None
    pairs = zip(family.members, family.approximations, strict=True)
    return listing(*(relation(member, "≈", decimal(value)) for member, value in pairs))


def definitions(formulas: Any, names: Names, notation: Notation) -> Iterator[Block]:
    """A "where" line for each letter from `names` that the formulas show."""
    shown = set(symbols_in(formulas)) if names.angles or names.families else set()
    for symbol, value in names.angles.items():
        if symbol in shown:
            yield say("where {}", with_decimal(symbol, value, notation))
    for family in names.families:
        if shown.isdisjoint([family.typical, *family.members]):
            continue
        if family.formulas is None:
            polynomial, values = family_polynomial(family, notation), family_values(family, notation)
            yield say("where {} are the roots of {}", family_members(family), polynomial)
            yield from [] if values is None else [values]
        else:
            pairs = zip(family.members, family.formulas, strict=True)
            yield from (say("where {}", with_decimal(member, formula, notation)) for member, formula in pairs)
