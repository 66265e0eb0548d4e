"""Matrices TJT⁻¹ with a small unimodular T, and state models round them."""

from fractions import Fraction
from itertools import permutations, product
from math import gcd
from random import Random
from typing import TypeAlias

from dtsym.app.exercises.draft import (
    Draft,
    are_tidy,
    content,
    effort_of,
    essence_of,
    oddness,
    themes_of,
)
from dtsym.app.exercises.forcings import forced_spectrum
from dtsym.app.exercises.posing import Poser
from dtsym.app.exercises.tidy_roots import (
    Spectrum,
    Waveform,
    amplitudes_of,
    dot,
    shows_every_root,
    small,
    terms,
    waves,
)
from dtsym.app.exercises.wishes import ExerciseShape

_Vector: TypeAlias = list[Fraction]
_Rows: TypeAlias = list[_Vector]

# What may stand above a repeated eigenvalue. Anything but 1 costs a fraction in the chain.
_LINKS = {"whole": "1 1 1 1 2 3", "fractions": "1 1 1/2 1/3", "decimals": "1 1 .5 .1"}
_LARGEST_ENTRY = 20


def matrix_draft(dice: Random, shape: ExerciseShape) -> Draft | None:
    spectrum, _, _ = forced_spectrum(dice, shape)
    if (built := _similar(dice, shape, spectrum)) is None:
        return None
    A, effort = built
    essence = _disguises(A)
    return Draft({"A": Poser(shape).matrix(A)}, essence, (*themes_of(spectrum), *[essence[1:]] * 2), effort)


def response_draft(dice: Random, shape: ExerciseShape) -> Draft | None:
    spectrum, forcing, whole = forced_spectrum(dice, shape)
    if (built := _similar(dice, shape, spectrum)) is None:
        return None
    (A, effort), length = built, len(waves(whole))
    B, C, x0 = (_vector(dice, shape.order, most) for most in (2, 2, 4 if shape.order > 1 else 9))
    rest = [Fraction(0)] * shape.order
    total = _motion(A, rest, C, x0, rest, spectrum)
    if not shows_every_root(total[0], spectrum):
        return None
    poser, numbers = Poser(shape), [*C, *x0]
    keys = {"A": poser.matrix(A), "C": poser.matrix([C]), "x0": poser.matrix(zip(x0, strict=True))}
    if forcing:
        forced = _motion(A, B, C, rest, terms(forcing, range(length)), whole)
        if not shows_every_root(forced[0], whole):
            return None
        clearing = content(c for each in forced for c in each.values()).denominator
        scale = clearing // gcd(clearing, dice.choice((1, 1, 1, 2, 4, 10, 100)))
        scale *= dice.randint(1, 3) if shape.order == 1 else 1
        forcing = {wave: scale * c for wave, c in forcing.items()}
        total = [
            {wave: scale * c + free.get(wave, 0) for wave, c in each.items()}
            for each, free in zip(forced, total, strict=True)
        ]
        numbers += [*B, *forcing.values()]
        keys = {"A": "", "B": poser.matrix(zip(B, strict=True))} | keys | {"input": poser.formula(forcing)}
    numbers += [c for each in total for c in each.values()]
    if not shows_every_root(total[0], whole) or not are_tidy(numbers, shape):
        return None
    return Draft(
        keys,
        essence_of(terms(total[0], range(2 * length + 1)), keeps_size=len(whole) == 1),
        (*themes_of(spectrum), *(wave for wave in forcing if shape.forcing != "constant")),
        effort + effort_of(numbers) // 2 + oddness(whole - spectrum, shape),
    )


def _vector(dice: Random, size: int, most: int) -> list[Fraction]:
    kept = dice.randrange(size)
    return [
        abs(small(dice, most)) if n == kept else small(dice, most) * dice.choice((0, 1)) for n in range(size)
    ]


def _motion(
    A: _Rows, B: _Vector, C: _Vector, state: _Vector, inputs: _Vector, roots: Spectrum
) -> list[dict[Waveform, Fraction]]:
    """The amplitudes of the output, and then of each state."""
    rows = []
    for u in inputs:
        rows.append([dot(C, state), *state])
        state = [dot(row, state) + b * u for row, b in zip(A, B, strict=True)]
    return [amplitudes_of(column, roots) for column in zip(*rows, strict=True)]


def _similar(dice: Random, shape: ExerciseShape, spectrum: Spectrum) -> tuple[_Rows, int] | None:
    """A matrix with one Jordan block for each root, and the effort of working with it, T and T⁻¹."""
    size, J = shape.order, _blocks(dice, shape, spectrum)
    T, inverse = ([[int(i == j) for j in range(size)] for i in range(size)] for _ in range(2))
    unit = content([Fraction(1), *(entry for row in J for entry in row)])
    whole = [[int(entry / unit) for entry in row] for row in J]
    for _ in range(dice.randint(size, 2 * size) if size > 1 else 0):
        (i, j), c = dice.sample(range(size), 2), dice.choice((1, -1, 1, -1, 2, -2) if size == 2 else (1, -1))
        for rows in (whole, T):
            rows[i] = [a + c * b for a, b in zip(rows[i], rows[j], strict=True)]
        for row in (*whole, *inverse):
            row[j] -= c * row[i]
    vectors = [entry for row in (*T, *inverse) for entry in row]
    if max(map(abs, vectors)) > (4 if size == 2 else 2) or (size > 1 and not _is_mixed(whole)):
        return None
    A = [[entry * unit for entry in row] for row in whole]
    entries = [entry for row in A for entry in row]
    if max(map(abs, entries)) > _LARGEST_ENTRY or not are_tidy(entries, shape):
        return None
    links = [n for n in range(size - 1) if J[n][n + 1] and not J[n + 1][n]]
    if shape.numbers == "decimals" and not are_tidy((J[n][n + 1] / (J[n][n] or 1) for n in links), shape):
        return None  # k·λ^(k - 1) would not have a decimal coefficient
    awkward = 8 * sum(J[n][n + 1] != 1 or J[n][n] != J[n + 1][n + 1] for n in links)
    awkward += 2 * oddness(spectrum, shape)
    return A, effort_of([*entries, *map(Fraction, vectors)]) + awkward


def _blocks(dice: Random, shape: ExerciseShape, spectrum: Spectrum) -> _Rows:
    """A Jordan matrix, with a multiple of a companion matrix for a pair."""
    J, at = [[Fraction(0)] * shape.order for _ in range(shape.order)], 0
    for root, count in spectrum.items():
        if root.norm:
            J[at][at + 1], J[at + 1][at] = -root.norm * root.scale, root.scale
            J[at + 1][at + 1] = root.trace * root.scale
            at += 2
            continue
        for n in range(count):
            J[at][at] = root.scale
            if n:
                J[at - 1][at] = dice.choice([*map(Fraction, _LINKS[shape.numbers].split()), root.scale])
            at += 1
    if shape.order == 2 and shape.roots == "zero" and dice.random() < 0.3:
        J[0][1] = Fraction(dice.randint(1, 3))  # Matrices of rank one with a unimodular T are too few.
    return J


def _is_mixed(rows: list[list[int]]) -> bool:
    """Whether no order of the states makes it triangular, or splits it into separate systems."""
    states = range(len(rows))
    if any(
        not any(rows[i][j] for n, i in enumerate(order) for j in order[:n]) for order in permutations(states)
    ):
        return False
    reached = {0}
    for _ in states:
        reached |= {j for i in reached for j in states if rows[i][j] or rows[j][i]}
    return len(reached) == len(rows)


def _disguises(A: _Rows) -> tuple[Fraction | int, ...]:
    """The same for -A, the transpose, and any other order or signs of the states."""
    unit, states = content(entry for row in A for entry in row), range(len(A))
    whole = [[int(entry / unit) for entry in row] for row in A]
    return unit, *min(
        tuple(overall * signs[i] * signs[j] * rows[i][j] for i in order for j in order)
        for rows in (whole, [list(column) for column in zip(*whole, strict=True)])
        for order in permutations(states)
        for overall, *others in product((1, -1), repeat=len(A))
        for signs in [(1, *others)]
    )
