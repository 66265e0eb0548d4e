"""The derivation of a spectrum from its defining sum and the table, and its check."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.poles import Poles
from dtsym.algebra.sequence import Sequence
from dtsym.notation.coefficients import Term, added, collected, written
from dtsym.notation.nodes import (
    BigOperator,
    Math,
    Sample,
    call,
    equals,
    minus,
    over,
    plus,
    power,
    relation,
    times,
)
from dtsym.steps import Block, Step, Table, routine, say, step
from dtsym.topics.fourier.dtft.problem import SpectrumProblem
from dtsym.topics.fourier.dtft.spectrum_writing import exponential_form, impulse_form, listed
from dtsym.topics.fourier.dtft.working import Pulse, SpectrumWorking
from dtsym.topics.fourier.spectra import spectrum_label, turn
from dtsym.topics.transforms.both_sides import sum_over_all


def spectrum_steps(
    problem: SpectrumProblem, working: SpectrumWorking, plain: Math, answer: Math
) -> Iterator[Step]:
    """`plain` is the answer in exponentials."""
    x, n, omega = problem.operand.label, problem.operand.index, problem.omega
    label = spectrum_label(problem.operand.name, omega)
    yield step(
        "The definition",
        routine(say("The spectrum is a sum over every index. It has the period {} in {}.", 2 * sp.pi, omega)),
        equals(label, BigOperator("sum", times(x, turn(-omega * n)), n, -sp.oo, sp.oo)),
    )
    if (pulse := working.pulse) is not None and pulse.is_long:
        yield from _pulse_steps(pulse, label, n, omega, answer)
        return
    if (waves := working.wave_pulse) is not None:
        window, theta = Sample("r", n), working.writer.names.unused("theta", "phi")
        sum_of_waves = plus(*(times(weight, turn(rate * n)) for rate, weight in waves.weights.items()))
        kernel = times(waves.kernel(omega, sp.S.Zero), turn(sp.Mul(-1, omega, waves.centre)))
        yield step(
            "Write it as waves times a pulse",
            say(
                "Let {} be 1 for {} terms from {}, and 0 elsewhere.",
                window,
                waves.length,
                equals(n, waves.first),
            ),
            equals(x, times(sum_of_waves, window)),
            say("The spectrum of the pulse is a geometric sum."),
            equals(spectrum_label("r", omega), kernel),
        )
        moving = say("A factor {} puts {} in place of {}.", turn(theta * n), plus(omega, -theta), omega)
        yield step("Move it to each frequency", moving, equals(label, answer))
        return
    parts = {delay: listed(part) for delay, part in working.parts.items()}
    if working.delays is None and not parts[sp.S.Zero].modes:
        reason = say("Only finitely many terms are not zero. Each is a coefficient of {}.", turn(-omega * n))
        yield step("Write out the sum", reason, equals(label, plain))
    else:
        lines = [line for delay, part in parts.items() for line in _term_lines(working, part, delay, omega)]
        yield step(
            "Transform term by term",
            routine(say("We use these pairs."), _pairs(working, n, omega)),
            *lines,
            say("The transform is linear, so") if len(lines) > 1 else None,
            equals(label, plain),
        )
    if answer != plain:
        yield step(
            "Use the symmetry",
            say(
                "Take out the delay to the centre. Then {} and {} pair off as a cosine or a sine.",
                turn(omega),
                turn(-omega),
            ),
            equals(label, answer),
        )


def _pulse_steps(pulse: Pulse, label: Math, n: sp.Symbol, omega: sp.Symbol, answer: Math) -> Iterator[Step]:
    height, first, length = pulse
    total = BigOperator("sum", turn(-omega * n), n, first, first + length - 1)
    ratio = over(plus(1, minus(turn(-length * omega))), plus(1, minus(turn(-omega))))
    yield step(
        "Sum the geometric series",
        say("There are {} equal terms, and the series has the ratio {}.", length, turn(-omega)),
        equals(label, times(height, total), times(height, turn(-first * omega), ratio)),
    )
    sines = (
        equals(
            plus(1, minus(turn(-m * omega))), times(2, sp.I, call("sin", m * omega / 2), turn(-m * omega / 2))
        )
        for m in (length, sp.S.One)
    )
    yield step("Take out half of each angle", routine(*sines), say("Dividing leaves"), equals(label, answer))


def _pairs(working: SpectrumWorking, n: sp.Symbol, omega: sp.Symbol) -> Table:
    unused = working.writer.names.unused
    a, d, w = unused("a", "p", "c"), unused("d", "m", "l"), unused("omega_0", "omega_1")
    modes = [mode for part in working.parts.values() for mode in part.modes]
    decaying = [mode for mode in modes if mode.roots not in working.on_circle]
    bottom, size = plus(1, minus(times(a, turn(-omega)))), call("abs", a)
    impulse = sp.DiracDelta(omega - w, evaluate=False)
    rows: list[tuple[Math, Math, Math | str]] = []
    if any(mode.roots not in {each.roots for each in working.left.modes} for mode in decaying):
        rows.append((times(power(a, n), Sample("step", n)), over(1, bottom), relation(size, "<", 1)))
    if any(mode.onset is None for mode in decaying):
        mirror = over(1, plus(1, minus(times(a, turn(omega)))))
        rows.append((times(power(a, -n), Sample("step", -n)), mirror, relation(size, "<", 1)))
    if any(mode.onset is None and mode.roots in working.on_circle for mode in modes):
        rows.append((turn(w * n), times(2 * sp.pi, impulse), ""))
    if any(mode.onset is not None and mode.roots in working.on_circle for mode in modes):
        begun = plus(over(1, plus(1, minus(times(turn(w), turn(-omega))))), times(sp.pi, impulse))
        rows.append((times(turn(w * n), Sample("step", n)), begun, ""))
    G = spectrum_label("g", omega)
    if any(mode.amplitude.degree for mode in modes):
        rows.append((times(n, Sample("g", n)), times(sp.I, call("G'", omega)), ""))
    if working.delays or any(any(part.breaks) or part.impulses for part in working.parts.values()):
        rows.append((Sample("g", n - d), times(turn(-d * omega), G), ""))
    width = 3 if any(row[2] != "" for row in rows) else 2
    return Table(("Sequence", "Transform", "Condition")[:width], tuple(row[:width] for row in rows))


def _term_lines(
    working: SpectrumWorking, part: Sequence, delay: sp.Expr, omega: sp.Symbol
) -> Iterator[Block]:
    field, writer = part.field, working.writer.in_terms_of(working.writer.index - delay)
    order = writer.ordered(dict.fromkeys(mode.roots for mode in part.modes))
    pieces = [Sequence(field, [mode for mode in part.modes if mode.roots is roots]) for roots in order]
    if len(working.parts) > 1:  # A part by itself need not have a transform.
        smooth = exponential_form(writer, part, omega)
        yield say("The part {} gives {}.", writer.sequence(part, None), times(smooth, turn(-delay * omega)))
        return
    for piece in [*pieces, Sequence(field, (), part.impulses.items())]:
        if not piece.is_zero():
            left = [mode for mode in piece.modes if mode.onset is None]
            areas = working.areas_of(Sequence(field, [*left, *(m.with_onset(None) for m in piece.modes)]))
            spectrum = plus(exponential_form(writer, piece, omega), impulse_form(writer, areas, omega))
            typed = writer.sequence(piece, None)
            if len(piece.modes) == 1 and (mode := piece.modes[0]).origin:  # as the delay rule needs it
                body = written(collected(writer.mode_terms([mode]), writer.notation, True), writer.notation)
                timed = times(body, Sample("step", writer.index - mode.origin))
                typed = typed if writer.value(timed) == writer.value(typed) else equals(typed, timed)
            yield relation(typed, "↔", times(spectrum, turn(-delay * omega)))


def spectrum_check(problem: SpectrumProblem, working: SpectrumWorking) -> Iterator[Block]:
    """For a sequence with no symbolic delay."""
    writer, field, x, name = working.writer, working.field, working.parts[sp.S.Zero], problem.operand.name
    n, omega = problem.operand.index, problem.omega
    if working.on_circle:
        poles = Poles(field, {mode.roots: mode.amplitude.degree + 1 for mode in x.modes}).polynomial
        weights = dict(enumerate(poles.coefficients))
        left = listed(x.operated_on({-at: weight for at, weight in weights.items()}))
        terms = (Term(field.product(weight), 1, Sample(name, n - at)) for at, weight in weights.items())
        factor = exponential_form(writer, Sequence(field, (), weights.items()), omega)
        yield say("The factor {} is zero at every impulse, and clears every denominator.", factor)
        yield equals(times(factor, spectrum_label(name, omega)), exponential_form(writer, left, omega))
        yield say("That is the transform of the same combination of delayed terms, which is")
        yield equals(added(terms, writer.notation, positive_first=False), writer.sequence(left, None))
        return
    x, total = listed(x), writer.constant(sum_over_all(x))
    shown = list(map(writer.constant, x.impulses.values())) if not x.modes and len(x.impulses) < 13 else []
    yield say("At {} the spectrum is the sum of the terms.", equals(omega, 0))
    yield equals(
        BigOperator("sum", problem.operand.label, n, -sp.oo, sp.oo), *([plus(*shown)] if shown else []), total
    )
    verb = "tends to" if (x.modes and working.is_finite) or working.pulse else "gives"
    yield say(f"The formula {verb} {{}} there too.", total)
