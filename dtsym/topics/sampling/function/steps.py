"""The steps that discretise a function of s."""

from collections.abc import Iterator, Sequence

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.sequence import Mode
from dtsym.algebra.transform import mode_transform
from dtsym.checking.wording import counted
from dtsym.models.system_model import Z
from dtsym.notation.nodes import (
    BigOperator,
    Group,
    Math,
    Power,
    Quotient,
    Transform,
    call,
    equals,
    minus,
    over,
    plus,
    power,
    times,
)
from dtsym.notation.quotients import delay_factors, is_in_delays, written_fraction
from dtsym.notation.root_forms import Numerical
from dtsym.notation.writer import Writer
from dtsym.result.root_steps import root_remarks, roots_sentence
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.continuous.laplace_fractions import partial_fractions, transform_pairs
from dtsym.topics.continuous.waveforms import integrator, s, t
from dtsym.topics.sampling.function.working import Equivalent, Invariant, Matched
from dtsym.topics.sampling.period import k
from dtsym.topics.sampling.problem import WEIGHTS
from dtsym.topics.sampling.pulse_result import pulse_fraction

_DIFFERENCE = plus(1, minus(power(Z, -1)))


def function_steps(equivalent: Equivalent, writer: Writer) -> Iterator[Step]:
    if equivalent.periods:
        yield _dead_time_step(equivalent)
    if isinstance(equivalent, Invariant):
        yield _principle_step(equivalent, writer)
        yield _response_step(equivalent)
        yield from (_sum_steps if equivalent.is_only_written else _sampling_steps)(equivalent, writer)
    elif isinstance(equivalent, Matched):
        yield from _matched_steps(equivalent, writer)
    else:
        yield _substitution_step(equivalent, writer)


def _plant(equivalent: Equivalent, at: Math = s) -> Math:
    return call(equivalent.problem.undelayed_names[0], at)


def _label(equivalent: Equivalent, at: Math = Z) -> Math:
    return call(equivalent.problem.undelayed_names[1], at)


def _response(equivalent: Equivalent, at: Math = t) -> Math:
    return call(equivalent.problem.response_name, at)


def _undelayed_formula(equivalent: Equivalent, writer: Writer) -> Math:
    return pulse_fraction(writer, equivalent.transfer.cancelled(), equivalent.problem.layout)


def _advance(equivalent: Equivalent) -> Math:
    return 0 if equivalent.problem.advance == 0 else equivalent.time_writer.names.unused("theta", "delta")


def _instant(equivalent: Equivalent) -> Math:
    return plus(times(k, equivalent.problem.letter), _advance(equivalent))


def _dead_time_step(equivalent: Equivalent) -> Step:
    problem, n, label = equivalent.problem, equivalent.periods, _label(equivalent)
    factor, source, length = power(Z, -n), "the equivalent of", f"The dead time is {counted(n, 'period')}"
    opening: Sequence[Block] = [say(f"{length}, which gives the factor {{}}.", factor)]
    if problem.share != 0:
        opening = problem.interpolation()
        factor = plus(times(problem.share, power(Z, 1 - n)), times(1 - problem.share, factor))
    elif problem.advance != 0:
        later, source = _advance(equivalent), "found from"
        sentence = (
            f"{length} less {{}}. Whole periods give the factor {{}}, "
            "and the rest is allowed for by taking every sample later by {}."
        )
        opening = [say(sentence, equals(later, problem.advance), factor, later)]
    whole = equals(call(problem.discrete_name, Z), times(factor, label))
    closing = say(f"So {{}}, where {{}} is {source}", whole, label)
    return step("The dead time", *opening, closing, equals(_plant(equivalent), problem.function))


def _input_factor(writer: Writer, order: int, T: sp.Expr) -> Math:
    """One over the transform of the sampled input."""
    if is_in_delays(writer, Z):
        difference, ramp = _DIFFERENCE, Quotient(Power(_DIFFERENCE, 2), power(Z, -1))
    else:
        difference, ramp = over(Z - 1, Z), Quotient(Power(Z - 1, 2), Z)
    scaled = times(1 / T, ramp) if T.is_number else over(ramp.top, times(T, ramp.bottom))
    return [T, difference, scaled][order]


def _principle_step(equivalent: Invariant, writer: Writer) -> Step:
    T, order = equivalent.problem.letter, equivalent.order
    reason = [
        "Each sample enters as an impulse whose area is the period times its value. So the discrete impulse "
        "response is the period times the samples of the plant's impulse response {}:",
        "The hold turns a sampled step into a step. So the discrete step response consists of the samples of "
        "the plant's step response {}, and we divide their transform by that of the step:",
        "The hold turns a sampled ramp into a ramp. So the discrete ramp response consists of the samples of "
        "the plant's ramp response {}, and we divide their transform by that of the sampled ramp:",
    ][order]
    response = Transform("L", over(_plant(equivalent), power(s, order)), inverse=True)
    samples = Transform("Z", _response(equivalent, _instant(equivalent)))
    formula = equals(_label(equivalent), times(_input_factor(writer, order, T), samples))
    return step("The principle", say(reason, equals(_response(equivalent), response)), formula)


def _response_step(equivalent: Invariant) -> Step:
    writer, order = equivalent.time_writer, equivalent.order
    rows, poles = [[equivalent.response]], equivalent.poles * integrator(writer.field, order)
    whole = written_fraction(writer, equivalent.top, poles, s)
    return step(
        f"The {['impulse', 'step', 'ramp'][order]} response",
        say("In partial fractions,"),
        equals(over(_plant(equivalent), power(s, order)), whole, partial_fractions(writer, rows)),
        *root_remarks(writer, equivalent.poles.factors, polar=False),
        routine(*transform_pairs(writer, rows)),
        say("Inverting term by term gives"),
        equals(_response(equivalent), writer.matrix(rows)),
    )


def _sum_steps(equivalent: Invariant, writer: Writer) -> Iterator[Step]:
    root, T = writer.names.unused("lambda", "mu"), equivalent.problem.letter
    sampled = Power(sp.E, times(root, _instant(equivalent)))
    top = times(Power(sp.E, times(root, _advance(equivalent))) if _advance(equivalent) != 0 else 1, Z)
    pair = equals(Transform("Z", sampled), over(top, plus(Z, minus(Power(sp.E, times(root, T))))))
    factor = _input_factor(writer, equivalent.order, equivalent.problem.T)
    yield step(
        "The transform of the samples",
        say("Each pole {} has {}, so", root, pair),
        equals(_label(equivalent), times(factor, equivalent.samples_transform())),
    )


def _sampling_steps(equivalent: Invariant, writer: Writer) -> Iterator[Step]:
    period, T, order = equivalent.problem.T, equivalent.problem.letter, equivalent.order
    samples, instant = _response(equivalent, _instant(equivalent)), equals(t, _instant(equivalent))
    if period != T:
        instant = equals(t, _instant(equivalent), plus(k * period, equivalent.problem.advance))
    in_k, terms = writer.in_terms_of(k), list(_table_entries(equivalent, writer))
    yield step(
        "The transform of the samples",
        routine(say("Setting {} gives", instant), equals(samples, in_k.sequence(equivalent.samples))),
        say("The table of z-transforms gives, term by term,"),
        equals(Transform("Z", samples), plus(*terms)),
    )
    factor = _input_factor(writer, order, period)
    content: list[Block] = [
        say(f"Multiplying{', and bringing the terms over one denominator,' * (len(terms) > 1)} gives"),
        equals(_label(equivalent), times(factor, plus(*terms)), _undelayed_formula(equivalent, writer)),
    ]
    if hidden := equivalent.matrix.hidden.factors:
        remark = "At this period the factor {} cancels, so the samples hide some of the plant's modes."
        content.append(say(remark, writer.factors(hidden, Z)))
    yield step("The pulse transfer function", *content)


def _table_entries(equivalent: Invariant, writer: Writer) -> Iterator[Math]:
    """The transform of each term k^n·λ^k of the samples."""
    modes = {mode.roots: mode.amplitude for mode in equivalent.samples.modes}
    for roots in writer.ordered(modes):
        if isinstance(form := writer.form(roots), Numerical) and not modes[roots].degree:
            yield from _rounded_entries(writer, form, modes[roots][0])
            continue
        for n in range(modes[roots].degree, -1, -1):
            if term := Polynomial([modes[roots][n]], roots.domain).raised(n):
                yield written_fraction(
                    writer, *mode_transform(equivalent.field, Mode(roots, term)).as_fraction(), Z, "table"
                )


def _rounded_entries(writer: Writer, form: Numerical, amplitude: Element) -> Iterator[Math]:
    """A fraction for each real root of a long factor, and one for each complex pair."""

    def polynomial(coefficients: list[sp.Expr]) -> Math:
        highest = 0 if is_in_delays(writer, Z) else len(coefficients) - 1
        return plus(*(times(c, power(Z, highest - n)) for n, c in enumerate(coefficients) if c != 0))

    shapes = iter(form.shapes)
    for shape in shapes:
        weight, (x, y) = shape.coefficient(amplitude).expr, shape.root.as_real_imag()
        top, bottom = [weight, sp.S.Zero], [1, -x]
        if shape.wave:
            of_sine = next(shapes).coefficient(amplitude).expr
            top, bottom = [weight, of_sine * y - weight * x, 0], [1, -2 * x, x**2 + y**2]
        sign = -1 if (top[0] or top[1]).could_extract_minus_sign() else 1
        yield times(sign, over(polynomial([sign * c for c in top]), polynomial(bottom)))


def _matched_steps(matched: Matched, writer: Writer) -> Iterator[Step]:
    time_writer, T, n = matched.time_writer, matched.problem.letter, matched.integrators
    root, gain = time_writer.names.unused("lambda", "mu"), time_writer.names.unused("K", "K_d")
    label = _label(matched)
    found: list[Block] = []
    for noun, roots in (("pole", matched.poles), ("zero", matched.zeros)):
        if roots.degree:
            found.append(roots_sentence(time_writer, roots.factors, noun))
            found += root_remarks(time_writer, roots.factors, polar=False)
    top, bottom = (writer.factors(each.factors, Z) for each in (matched.above, matched.below))
    if is_in_delays(writer, Z):
        top, bottom = (delay_factors(writer, each.factors, Z) for each in (matched.above, matched.below))
        top = times(power(Z, matched.above.degree - matched.below.degree), top)
    image = Power(sp.E, times(root, T))
    sentence = say("Each root {} moves to {}, which fixes {} up to a gain {}:", root, image, label, gain)
    yield step("Poles and zeros", *found, sentence, equals(label, over(times(gain, top), bottom)))
    reason = say("The gain makes the two agree for a constant input.")
    discrete, continuous = _label(matched, 1), _plant(matched, 0)
    if n:
        reason = say(
            f"Because of the {'pole' if n > 0 else 'zero'} at {{}}, the gains for a constant input are both "
            f"{'infinite' if n > 0 else 'zero'}. We match them at low frequencies, where {{}} acts as {{}}.",
            equals(s, 0),
            over(Z - 1, T),
            s,
        )
        discrete = BigOperator("limit", times(power(over(Z - 1, T), n), label), Z, 1)
        continuous = BigOperator("limit", times(power(s, n), _plant(matched)), s, 0)
    yield step(
        "The gain",
        reason,
        routine(
            equals(continuous, matched.low_gain),
            equals(discrete, times(writer.constant(matched.unit_gain), gain)),
        ),
        say("They agree for"),
        equals(gain, writer.constant(matched.gain)),
    )


def _substitution_step(equivalent: Equivalent, writer: Writer) -> Step:
    problem, time_writer = equivalent.problem, equivalent.time_writer
    weight = WEIGHTS[problem.method]
    above: Math = Z - 1
    below: Math = {0: 1, 1: Z}.get(weight, Z + 1)
    if is_in_delays(writer, Z):
        above, below = _DIFFERENCE, {0: power(Z, -1), 1: 1}.get(weight, plus(1, power(Z, -1)))
    scale = 1 if weight.is_Integer else 2
    rule = over(times(scale, above), times(problem.letter, below))
    value = (
        over(times(scale / problem.T, above), below)
        if problem.T.is_Rational
        else over(times(scale, above), times(problem.T, below))
    )
    reason = {
        0: "A derivative is replaced by the forward difference",
        1: "A derivative is replaced by the backward difference",
    }.get(weight, "Each integral is replaced by the trapezium rule")
    opening = say(f"{reason} over one period, which means")
    if problem.prewarp is not None:
        w, ratio = problem.frequency_letter, over(above, below)
        rule = times(over(w, call("tan", over(times(w, problem.letter), 2))), ratio)
        value = times(2 / problem.rule_period, ratio)
        opening = say(
            "The factor {} of Tustin's rule is changed so that {} corresponds exactly to {}:",
            over(2, problem.letter),
            equals(Z, Power(sp.E, times(sp.I, w, problem.letter))),
            equals(s, times(sp.I, w)),
        )
    top, bottom = (
        time_writer.polynomial(p, Group(value)) for p in (equivalent.top, equivalent.poles.polynomial)
    )
    return step(
        "The substitution",
        opening,
        equals(s, rule, value),
        routine(say("In {} this gives", _plant(equivalent)), equals(_label(equivalent), over(top, bottom))),
        say("Clearing the fractions leaves"),
        equals(_label(equivalent), _undelayed_formula(equivalent, writer)),
    )
