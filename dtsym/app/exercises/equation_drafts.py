"""Difference equations, made from their solution."""

from collections.abc import Sequence
from fractions import Fraction
from random import Random

from dtsym.app.exercises.draft import (
    Draft,
    are_tidy,
    are_whole,
    content,
    effort_of,
    essence_of,
    oddness,
    themes_of,
)
from dtsym.app.exercises.forcings import forced_spectrum
from dtsym.app.exercises.posing import Poser
from dtsym.app.exercises.tidy_roots import (
    Amplitudes,
    amplitudes_of,
    characteristic,
    dot,
    drawn_amplitudes,
    shows_every_root,
    small,
    terms,
    waves,
)
from dtsym.app.exercises.wishes import ExerciseShape


def equation_draft(dice: Random, shape: ExerciseShape) -> Draft | None:
    spectrum, forcing, whole = forced_spectrum(dice, shape)
    operator, order, length = characteristic(spectrum), shape.order, len(waves(whole))
    # A root at zero would vanish from an equation in delays.
    in_delays = shape.course in ("dsp", "maths") and shape.roots != "zero"
    free, particular = drawn_amplitudes(dice, spectrum), {}
    if forcing:
        lag = 0 if in_delays else order
        response = _stepped(operator, [Fraction(0)] * order, terms(forcing, range(order - lag, length - lag)))
        particular = {wave: c for wave, c in amplitudes_of(response, whole).items() if wave not in free}
        scale = abs(small(dice, 4)) / content(particular.values())
        if dice.random() < 0.5:  # a whole forcing too
            scale *= scale.denominator
        particular, forcing = (
            {wave: scale * c for wave, c in each.items()} for each in (particular, forcing)
        )
    has_past = in_delays and shape.course == "dsp" and shape.numbers != "whole"
    places = range(-order, 0) if has_past else range(order)
    if dice.random() < 0.5:  # from tidy values to the constants, and not the other way
        values = [small(dice, 4) * dice.choice((0, 1, 1)) - each for each in terms(particular, places)]
        values = _stepped(operator, values, [Fraction(0)] * order * has_past)[-order:]
        free = amplitudes_of(values, spectrum)
    solution = free | particular
    initial = terms(solution, places)
    numbers = [*initial, *forcing.values(), *solution.values()]
    is_tidy = are_tidy(numbers, shape) and (shape.numbers != "whole" or are_whole(numbers))
    if not (is_tidy and shows_every_root(free, spectrum)):
        return None
    poser, name = Poser(shape), "a" if shape.course == "maths" else "y"
    stated = [
        f"{poser.term(name, k, True)} = {poser.number(v)}" for k, v in zip(places, initial, strict=True)
    ]
    return Draft(
        _equation(poser, name, operator, forcing, in_delays)
        | {"initial": ", ".join(stated[::-1] if has_past else stated)},
        essence_of(terms(solution, range(2 * length + 1)), keeps_size=len(whole) == 1),
        (*themes_of(spectrum), *(wave for wave in forcing if shape.forcing != "constant")),
        effort_of([*operator, *initial, *initial, *forcing.values(), *numbers]) + oddness(whole, shape),
    )


def _stepped(operator: Sequence[Fraction], first: list[Fraction], forcing: list[Fraction]) -> list[Fraction]:
    values = list(first)
    for each in forcing:
        values.append(each - dot(operator[1:], reversed(values)))
    return values


def _equation(
    poser: Poser, name: str, operator: Sequence[Fraction], forcing: Amplitudes, in_delays: bool
) -> dict[str, str]:
    newest = 0 if in_delays else len(operator) - 1
    left = [(c, poser.term(name, newest - n)) for n, c in enumerate(operator)]
    if poser.shape.course == "maths":
        added = poser.formula(forcing)
        added = "" if not forcing else f" - {added[1:]}" if added.startswith("-") else f" + {added}"
        return {"equation": f"{left[0][1]} = {poser.combination((-c, term) for c, term in left[1:])}{added}"}
    if forcing and in_delays:
        return {"equation": f"{poser.combination(left)} = x[n]", "input": f"x[n] = {poser.signal(forcing)}"}
    return {"equation": f"{poser.combination(left)} = {poser.formula(forcing)}"}
