"""Systems with tidy roots and a short Jury table, and loops with a tidy stable range."""

from fractions import Fraction
from random import Random

from dtsym.app.exercises.draft import Draft, are_tidy, effort_of, themes_of
from dtsym.app.exercises.posing import Poser, quotient
from dtsym.app.exercises.tidy_roots import Spectrum, characteristic, drawn_spectrum, is_dull, real_root
from dtsym.app.exercises.wishes import ExerciseShape

_LONGEST_IN_TABLE = 10_000


def stability_draft(dice: Random, shape: ExerciseShape) -> Draft | None:
    poles, zero = drawn_spectrum(dice, shape), real_root(dice, shape)
    if is_dull(poles) or zero in poles:
        return None
    if shape.gain:
        top = zero.factor if abs(zero.scale) < 1 else [Fraction(0), Fraction(1)]
        return _loop(Poser(shape), poles, top)
    coefficients, poser = characteristic(poles), Poser(shape)
    table = _jury_entries(coefficients)
    is_short = (abs(each.numerator) < _LONGEST_IN_TABLE >= each.denominator for each in table)
    if not all(is_short) or (shape.order == 2 and not are_tidy(coefficients, shape)):
        return None
    if shape.course == "dsp":
        # Only a longer delay in the numerator can put a pole at zero.
        top = [Fraction(0)] * (shape.order - 1) * (shape.roots == "zero") + zero.factor
        system = f"H(z) = {quotient(poser.series(top), poser.series(coefficients))}"
    elif shape.course == "control":
        system = f"G(z) = {quotient(poser.polynomial(zero.factor), poser.polynomial(coefficients))}"
    else:
        system = poser.polynomial(coefficients)
    largest = max(root.modulus_squared for root in poles)
    is_chained = any(count > 1 and root.modulus_squared == 1 for root, count in poles.items())
    verdict = "unstable" if largest > 1 or is_chained else "marginal" if largest == 1 else "stable"
    # A theme that is listed more often comes up less often. This keeps the verdicts mixed.
    themes = (*themes_of(poles), *[verdict] * (3 if verdict == "marginal" else 2))
    return Draft({"system": system}, frozenset(poles.items()), themes, effort_of(table) // (shape.order - 1))


def _jury_entries(row: list[Fraction]) -> list[Fraction]:
    """The rows, down to three entries or to the first that fails."""
    entries = list(row)
    while len(row) > 3 and abs(row[-1]) < abs(row[0]):
        row = [row[0] * a - row[-1] * b for a, b in zip(row[:-1], row[:0:-1], strict=True)]
        entries += row
    return entries


def _loop(poser: Poser, poles: Spectrum, top: list[Fraction]) -> Draft | None:
    """K·top(z)/p(z) under unity feedback. Each of Jury's conditions is then a + bK > 0."""
    _, first, last = coefficients = characteristic(poles)
    conditions = [
        (1 + first + last, top[1] + top[0]),
        (1 - first + last, top[1] - top[0]),
        (1 - last, -top[1]),
    ]
    if not are_tidy(coefficients, poser.shape):
        return None
    lower = max(-a / b for a, b in conditions if b > 0)
    upper = min(-a / b for a, b in conditions if b < 0)
    if upper <= max(lower, Fraction(0)) or not are_tidy([lower, upper], poser.shape):
        return None
    plant = quotient(poser.polynomial(top), poser.factored(poles))
    return Draft(
        {"system": f"G(z) = {plant}", "gain": "K", "feedback": "1"},
        (frozenset(poles.items()), *top),
        (*themes_of(poles), tuple(top)),
        effort_of([*coefficients, *top, *(a / b for a, b in conditions)]),
    )
