"""Transforms, convolutions and sums, made from sequences with small whole amplitudes."""

from collections import Counter
from fractions import Fraction
from itertools import accumulate
from random import Random

from dtsym.app.exercises.draft import (
    Draft,
    are_tidy,
    content,
    effort_of,
    essence_of,
    oddness,
    themes_of,
)
from dtsym.app.exercises.posing import Poser, quotient
from dtsym.app.exercises.tidy_roots import (
    ONE,
    ZERO,
    Spectrum,
    Waveform,
    amplitudes_of,
    characteristic,
    drawn_amplitudes,
    drawn_spectrum,
    is_dull,
    multiplied,
    shows_every_root,
    small,
    terms,
)
from dtsym.app.exercises.wishes import ExerciseShape


def inverse_draft(dice: Random, shape: ExerciseShape) -> Draft | None:
    """For `iztrans`, and for the `coefficients` of a generating function."""
    poles = drawn_spectrum(dice, shape)
    amplitudes = drawn_amplitudes(dice, _with_delay(poles))
    first = terms(amplitudes, range(2 * len(amplitudes) + 1))
    bottom = characteristic(poles)
    top = multiplied(bottom, first[: len(amplitudes)])[: len(amplitudes)]
    if is_dull(poles) or next(filter(None, top)) < 0 or not are_tidy(top, shape):
        return None
    poser = Poser(shape)
    if shape.kind == "coefficients":
        keys = {"function": quotient(poser.series(top, "x", 1), poser.denominator(poles, "x", 1))}
    elif shape.course == "dsp":
        keys = {"transform": f"X(z) = {quotient(poser.series(top), poser.denominator(poles, step=-1))}"}
    else:
        numerator = poser.polynomial([*top, Fraction(0)][: len(bottom)])
        keys = {"transform": quotient(numerator, poser.denominator(poles))}
    effort = effort_of([*bottom, *top, *amplitudes.values()]) + oddness(poles, shape)
    return Draft(keys, essence_of(first, keeps_size=shape.order == 1), themes_of(poles), effort)


def forward_draft(dice: Random, shape: ExerciseShape) -> Draft | None:
    poles = drawn_spectrum(dice, shape, rational_modulus=True)
    amplitudes = _plain(dice, poles)
    first, bottom = terms(amplitudes, range(2 * shape.order + 3)), characteristic(poles)
    top = multiplied(bottom, first[: len(bottom)])[: len(bottom)]
    if is_dull(poles) or not are_tidy([*top, *bottom], shape):
        return None
    effort = effort_of([*bottom, *top, *amplitudes.values()])
    essence = essence_of(first, keeps_size=shape.order == 1)
    return Draft({"sequence": Poser(shape).signal(amplitudes)}, essence, themes_of(poles), effort)


def sum_draft(dice: Random, shape: ExerciseShape) -> Draft | None:
    roots = drawn_spectrum(dice, shape, rational_modulus=True)
    summand, whole = _plain(dice, roots), roots + Counter([ONE])
    totals = list(accumulate(terms(summand, range(2 * shape.order + 3))))
    numbers = [*summand.values(), *amplitudes_of(totals, whole).values()]
    if is_dull(roots) or not are_tidy(numbers, shape):
        return None
    poser = Poser(shape)
    counter, upper = "k" if poser.index == "n" else "j", dice.choice((poser.index, f"{poser.index}-1"))
    keys = {"term": poser.formula(summand, counter), "index": counter, "lower": "0", "upper": upper}
    return Draft(keys, essence_of(totals, shape.order == 1), themes_of(roots), effort_of(numbers))


def convolution_draft(dice: Random, shape: ExerciseShape) -> Draft | None:
    if shape.roots == "finite":
        return _of_lists(dice, shape)
    poles = drawn_spectrum(dice, shape, rational_modulus=True)
    real = [root for root in poles.elements() if root.scale and not root.norm]
    # A finite sequence, or a pair, is a factor by itself.
    last = Counter(dice.sample(real, len(real) if shape.roots in ("zero", "complex") else shape.order // 2))
    f = _plain(dice, poles - last) | ({Waveform(ZERO): small(dice)} if shape.roots == "zero" else {})
    g = _plain(dice, last)
    f, g = ({wave: c / content(each.values()) for wave, c in each.items()} for each in (f, g))
    length = range(2 * shape.order + 3)
    first = multiplied(terms(f, length), terms(g, length))[: len(length)]
    amplitudes = amplitudes_of(first, poles)
    scale = content(amplitudes.values()).denominator if dice.random() < 0.5 else abs(small(dice, 3))
    numbers = [scale * c for c in (*f.values(), *amplitudes.values())]
    if is_dull(poles) or not shows_every_root(amplitudes, poles) or not are_tidy(numbers, shape):
        return None
    # With one pole twice, little but a delay can make another exercise.
    delay = dice.choice((0, 0, 1, 2, 3)) if len(poles) == 1 and shape.order == 2 else 0
    poser, f = Poser(shape), {wave: scale * c for wave, c in f.items()}
    keys = {"f": poser.signal(f), "g": poser.signal(g, delay)}
    effort = effort_of([*numbers, *g.values(), *characteristic(poles)]) + 2 * delay + oddness(poles, shape)
    return Draft(_named(poser, keys), (essence_of(first), delay), themes_of(poles), effort)


def _of_lists(dice: Random, shape: ExerciseShape) -> Draft:
    lengths = shape.order + 1, dice.randint(2, shape.order + 1)
    f, g = ([abs(small(dice)), *(small(dice) for _ in range(length - 1))] for length in lengths)
    poser, product = Poser(shape), multiplied(f, g)
    keys = {name: f"[{', '.join(map(str, each))}]" for name, each in (("f", f), ("g", g))}
    essence = min(essence_of(product), essence_of(product[::-1]))
    return Draft(_named(poser, keys), essence, (tuple(f), tuple(g), len(g)), 0)


def _named(poser: Poser, keys: dict[str, str]) -> dict[str, str]:
    if poser.shape.course != "dsp":
        return keys
    return {"f": f"x[n] = {keys['f']}", "g": f"h[n] = {keys['g']}"}


def _with_delay(poles: Spectrum) -> Spectrum:
    """A pole of X(z) at zero is δ(k - 1). It comes with δ(k), which has no pole."""
    return poles + Counter({ZERO: poles[ZERO]})


def _plain(dice: Random, poles: Spectrum) -> dict[Waveform, Fraction]:
    """A sequence to be typed: it shows each pole, has no surd, and often leaves out the lesser terms."""
    spectrum = _with_delay(poles)
    while True:
        amplitudes = {
            wave: c
            for wave, c in drawn_amplitudes(dice, spectrum).items()
            if not (wave.is_sine and wave.root.has_surd) and dice.random() < 0.6
        }
        if shows_every_root(amplitudes, spectrum):
            leading = max(amplitudes, key=lambda wave: (bool(wave.root.scale), wave.power, not wave.is_sine))
            sign = 1 if amplitudes[leading] > 0 else -1
            return {wave: sign * c for wave, c in amplitudes.items()}
