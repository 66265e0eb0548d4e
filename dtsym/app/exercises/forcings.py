"""Forcings that are in resonance with the roots exactly when that was asked for."""

from collections import Counter
from fractions import Fraction
from random import Random

from dtsym.app.exercises.tidy_roots import (
    ONE,
    Spectrum,
    Waveform,
    drawn_spectrum,
    is_dull,
    pair,
    real_root,
    small,
)
from dtsym.app.exercises.wishes import ExerciseShape


def forced_spectrum(
    dice: Random, shape: ExerciseShape
) -> tuple[Spectrum, dict[Waveform, Fraction], Spectrum]:
    """The system's roots, a forcing, and the roots of the response to it."""
    while True:
        forcing = _forcing(dice, shape)
        driven = Counter({wave.root: max(each.power for each in forcing) + 1 for wave in forcing})
        spectrum = drawn_spectrum(dice, shape, next(iter(driven)) if shape.resonance else None)
        if shape.resonance or not (spectrum & driven or is_dull(spectrum)):
            return spectrum, forcing, spectrum + driven


def _forcing(dice: Random, shape: ExerciseShape) -> dict[Waveform, Fraction]:
    one = Fraction(1)
    match shape.forcing:
        case "constant":
            return {Waveform(ONE): one}
        case "polynomial":
            degree = dice.choice((1, 1, 1, 2))
            return {
                Waveform(ONE, degree): abs(small(dice, 4)),
                Waveform(ONE): small(dice) * dice.choice((0, 1)),
            }
        case "geometric":
            while (root := real_root(dice, shape)) == ONE or (
                root == ONE.negated and shape.numbers != "whole"
            ):
                pass
            return {Waveform(root): one}
        case "sinusoid":
            root = pair(dice, shape, one, rational_modulus=True)
            return {Waveform(root, is_sine=not root.has_surd and dice.random() < 0.5): one}
    return {}
