"""Whether a verdict rests on the rounding of the decimals that were given."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.poles import Poles
from dtsym.algebra.precision import Numeric, mp
from dtsym.algebra.roots import Roots
from dtsym.models.chains import Making
from dtsym.result import Problem
from dtsym.steps import Sentence, say

_FEWEST_ROUNDED_DIGITS = 4  # Shorter decimals are taken at their word.
_FLOAT_DIGITS = 13  # From here on they came from floating point, whose errors add up to about this.
_HIGHEST_DEGREE = 40
_WORKING_DIGITS = 40


def typed_digits(problem: Problem) -> int:
    """The most significant digits in any of its decimals."""
    numbers: set[sp.Rational] = set()

    def note(value: sp.Basic) -> sp.Basic:
        numbers.update(value.atoms(sp.Rational))
        return value

    problem.mapped(note)
    decimals = (n for n in numbers if n.q > 1 and n.q.bit_length() < 200 and 10**60 % n.q == 0)
    is_typed = problem.presentation.notation.decimals
    return max((len(str(abs(n.p) * 10**60 // n.q).strip("0")) for n in decimals if is_typed), default=0)


def is_from_floats(problem: Problem) -> bool:
    return typed_digits(problem) >= _FLOAT_DIGITS


def rounding_notes(problem: Problem, source: Problem, modes: Poles, noun: str = "pole") -> Iterator[Sentence]:
    """Nothing, unless rounding could move a mode across the circle and no other is surely outside.

    Short decimals count only where they are themselves the coefficients: the system that `source` poses is
    not made from another.
    """
    digits = typed_digits(problem)
    if digits < (_FLOAT_DIGITS if isinstance(source, Making) else _FEWEST_ROUNDED_DIGITS):
        return
    with mp.workdps(_WORKING_DIGITS):
        found = [pair for roots in modes.factors for pair in _distances(modes, roots, digits)]
    near = [abs(gap) for gap, is_near in found if is_near]
    if not near or any(gap > 0 and not is_near for gap, is_near in found):
        return
    if digits >= _FLOAT_DIGITS or max(near) > 10.0 ** (10 - _WORKING_DIGITS):
        yield say(
            f"Note: this rests on rounding. The decimals given were taken as exact, but they put some {noun} "
            "within rounding of the unit circle; if it belongs on the circle, give exact values."
        )


def _distances(modes: Poles, roots: Roots, digits: int) -> Iterator[tuple[Numeric, bool]]:
    """How far outside the circle each root is, and whether an error in the last digits could put it on it."""
    field, given = modes.field, roots.polynomial.coefficients
    if roots.is_zero or roots.degree > _HIGHEST_DEGREE or not all(map(field.is_number, given)):
        return
    coefficients = [field.approximate(c, _WORKING_DIGITS) for c in given]
    if digits >= _FLOAT_DIGITS:
        error = sum(map(abs, coefficients)) / 10**_FLOAT_DIGITS
    else:
        inexact = (abs(c) for c in coefficients if c != mp.nint(c.real))
        error = sum(5 * mp.mpf(10) ** (mp.floor(mp.log10(size)) - digits) for size in inexact)
    values = numeric_roots(field, roots.polynomial, _WORKING_DIGITS)
    for value in values:
        distances = [abs(value / abs(value) - other) for other in values]
        gap = abs(value) - 1
        # The polynomial is small at the nearest point of the circle, and on account of this root.
        yield gap, mp.fprod(distances) <= error and abs(gap) <= 3 * min(distances) + error
