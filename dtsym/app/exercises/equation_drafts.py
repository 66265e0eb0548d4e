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
    effort_of_surds,
    essence_of,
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
    solution = drawn_amplitudes(dice, spectrum)
    if forcing:
        stepped, lag = [Fraction(0)] * order, 0 if in_delays else order
        for value in terms(forcing, range(order - lag, length - lag)):
            stepped.append(value - dot(operator[1:], reversed(stepped)))
        particular = {wave: c for wave, c in amplitudes_of(stepped, whole).items() if wave not in solution}
        scale = abs(small(dice, 4)) / content(particular.values())
        if dice.random() < 0.5:  # a whole forcing too
            scale *= scale.denominator
        solution |= {wave: scale * c for wave, c in particular.items()}
        forcing = {wave: scale * c for wave, c in forcing.items()}
    has_past = in_delays and shape.course == "dsp" and shape.numbers != "whole"
    places = range(-1, -order - 1, -1) if has_past else range(order)
    initial = terms(solution, places)
    numbers = [*initial, *forcing.values(), *solution.values()]
    if not are_tidy(numbers, shape) or (shape.numbers == "whole" and not are_whole(numbers)):
        return None
    poser, name = Poser(shape), "a" if shape.course == "maths" else "y"
    values = (
        f"{poser.term(name, k, True)} = {poser.number(v)}" for k, v in zip(places, initial, strict=True)
    )
    return Draft(
        _equation(poser, name, operator, forcing, in_delays) | {"initial": ", ".join(values)},
        essence_of(terms(solution, range(2 * length + 1)), keeps_size=len(whole) == 1),
        (*themes_of(spectrum), *(wave for wave in forcing if shape.forcing != "constant")),
        effort_of([*operator, *initial, *forcing.values(), *numbers]) + effort_of_surds(whole),
    )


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
