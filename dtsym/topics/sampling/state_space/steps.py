"""The steps that discretise a state-space model."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.checking.wording import counted
from dtsym.notation.matrices import product_matrix, scalar_or_matrix
from dtsym.notation.nodes import (
    ELLIPSIS,
    BigOperator,
    Group,
    Math,
    Power,
    Sample,
    call,
    equals,
    listing,
    minus,
    over,
    plus,
    power,
    times,
)
from dtsym.notation.writer import Writer
from dtsym.result.root_steps import root_remarks, roots_sentence
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.continuous.exponential.problem import exponential_of
from dtsym.topics.continuous.exponential.steps import jordan_steps
from dtsym.topics.continuous.waveforms import integrator, inverse_laplace_matrix, t
from dtsym.topics.sampling.period import k
from dtsym.topics.sampling.state_space.working import ExponentialEquivalent, ModelEquivalent, RuleEquivalent

A, B, C, D, G, H, I, C_D, D_D = sp.symbols("A B C D G H I C_d D_d")
X, U, X_NEXT, U_NEXT = Sample("x", k), Sample("u", k), Sample("x", k + 1), Sample("u", k + 1)
W, W_NEXT = Sample("w", k), Sample("w", k + 1)


def model_steps(equivalent: ModelEquivalent, writer: Writer) -> Iterator[Step]:
    problem, has_input = equivalent.problem, equivalent.problem.matrices.B.cols > 0
    if isinstance(equivalent, RuleEquivalent):
        yield from _rule_steps(equivalent, writer)
    elif isinstance(equivalent, ExponentialEquivalent):
        by_method = {"zoh": _zoh_steps, "foh": _foh_steps, "impulse": _impulse_steps}
        yield from by_method[problem.method](equivalent) if has_input else _free_steps(equivalent)
    if equivalent.periods and has_input:
        if problem.share != 0:
            yield step("Part of a period", *problem.interpolation(), say("This takes the place of {}.", U))
        elif isinstance(equivalent, ExponentialEquivalent) and problem.advance != 0:
            yield _split_step(equivalent) if problem.method == "zoh" else _later_output_step(equivalent)
        yield _delay_step(equivalent.periods, problem.advance == 0)


def _free_steps(equivalent: ExponentialEquivalent) -> Iterator[Step]:
    motion = equals(X_NEXT, times(exponential_of("A", equivalent.problem.letter), X))
    sentence = say("With no input, the state moves freely from one instant to the next:")
    yield step("One period", sentence, motion)
    yield from _transition_steps(equivalent)


def _transition_steps(equivalent: ExponentialEquivalent) -> Iterator[Step]:
    problem = equivalent.problem
    if not equivalent.has_formulas:
        yield from _polynomial_steps(equivalent)
        return
    yield from jordan_steps(equivalent.resolvent, equivalent.time_writer)
    value = equals(G, exponential_of("A", problem.letter), scalar_or_matrix(equivalent.undelayed.A))
    yield step("The state matrix", say("Setting {} gives", equals(t, problem.T)), value)


def _weights(equivalent: ExponentialEquivalent, letter: str, integrals: int) -> tuple[Math, Math]:
    """e^(AT), or its integral over a period, as a polynomial in A; and the values of the coefficients."""
    resolvent, size = equivalent.resolvent, equivalent.resolvent.size
    tops = [resolvent.determinant.raised(-n - 1) for n in range(size)]
    rows = inverse_laplace_matrix([tops], resolvent.poles * integrator(resolvent.field, integrals))
    names = sp.symbols(f"{letter}_:{size}")
    polynomial = plus(*(times(name, power(A, n) if n else I) for n, name in enumerate(names)))
    return polynomial, listing(*map(equals, names, equivalent.values_at(rows, equivalent.problem.T)))


def _polynomial_steps(equivalent: ExponentialEquivalent) -> Iterator[Step]:
    """Eigenvectors are of no help where the eigenvalues have no simple formula."""
    resolvent, writer, T = equivalent.resolvent, equivalent.time_writer, equivalent.problem.letter
    factors, root = resolvent.poles.factors, writer.names.unused("lambda", "mu")
    determinant = call("det", plus(times(root, I), minus(A)))
    yield step(
        "The eigenvalues",
        equals(determinant, writer.polynomial(resolvent.determinant, root)),
        roots_sentence(writer, factors, "eigenvalue"),
        *root_remarks(writer, factors, polar=False),
    )
    polynomial, weights = _weights(equivalent, "alpha", 0)
    scalar = plus(*(times(a, power(root, n)) for n, a in enumerate(sp.symbols(f"alpha_:{resolvent.size}"))))
    repeated = " At a repeated one the derivatives agree too." if max(factors.values()) > 1 else ""
    yield step(
        "The state matrix",
        say("By the Cayley–Hamilton theorem, {} is a polynomial in {}.", exponential_of("A", T), A),
        say(
            f"Its coefficients make {{}} hold at every eigenvalue.{repeated} This gives",
            equals(Power(sp.E, times(root, T)), scalar),
        ),
        weights,
        equals(G, polynomial, scalar_or_matrix(equivalent.undelayed.A)),
    )


def _variable(equivalent: ExponentialEquivalent) -> sp.Symbol:
    return equivalent.time_writer.names.unused("tau", "sigma", "nu")


def _integral(equivalent: ExponentialEquivalent, *integrand: Math, end: Math | None = None) -> Math:
    """Over one period."""
    end = equivalent.problem.letter if end is None else end
    return BigOperator("integral", times(*integrand), _variable(equivalent), 0, end)


def _kernel(equivalent: ExponentialEquivalent) -> Math:
    """e^(Aτ)·B, written out."""
    return equivalent.time_writer.at_time(_variable(equivalent)).matrix(equivalent.kernel())


def _zoh_steps(equivalent: ExponentialEquivalent) -> Iterator[Step]:
    problem, T = equivalent.problem, equivalent.problem.letter
    held = _integral(equivalent, exponential_of("A", _variable(equivalent)), B)
    yield step(
        "One period",
        say(
            "The hold keeps the input at {} from {} until the next instant. "
            "Solving the state equation over that period gives",
            U,
            equals(t, times(k, T)),
        ),
        equals(X_NEXT, plus(times(G, X), times(H, U))),
        say("with"),
        listing(equals(G, exponential_of("A", T)), equals(H, held)),
    )
    yield from _transition_steps(equivalent)
    shortcut = times(power(A, -1), plus(G, minus(I)), B)
    content: list[Block] = []
    if not equivalent.resolvent.determinant[0] and equivalent.resolvent.size > 1:
        remark = say("Since {} is singular, the short cut {} does not apply.", A, equals(H, shortcut))
        content.append(routine(remark))
    value = scalar_or_matrix(equivalent.undelayed.B)
    if equivalent.has_formulas:
        written_out = _integral(equivalent, _kernel(equivalent), end=problem.T)
        content += [say("Integrating entry by entry gives"), equals(H, held, written_out, value)]
    elif equivalent.resolvent.determinant[0]:
        content += [say("Since {} is invertible, the integral is", A), equals(H, shortcut, value)]
    else:
        polynomial, weights = _weights(equivalent, "beta", 1)
        sentence = say("Integrating each coefficient of the polynomial over the period gives")
        content += [sentence, weights, equals(H, times(polynomial, B), value)]
    if problem.matrices.C is not None:
        content.append(routine(say("The output equation holds at every instant, so it is unchanged.")))
    yield step("The input matrix", *content)


def _foh_steps(equivalent: ExponentialEquivalent) -> Iterator[Step]:
    T, tau = equivalent.problem.letter, _variable(equivalent)
    level, slope = equivalent.time_writer.names.numbered(2, "Gamma", "F")
    kernel, weight = times(exponential_of("A", tau), B), plus(1, minus(over(tau, T)))
    yield step(
        "One period",
        say(
            "The hold joins {} to {} by a straight line. Solving the state equation over that period gives",
            U,
            U_NEXT,
        ),
        equals(X_NEXT, plus(times(G, X), times(level, U), times(slope, plus(U_NEXT, minus(U))))),
        say("with"),
        listing(
            equals(G, exponential_of("A", T)),
            equals(level, _integral(equivalent, kernel)),
            equals(slope, _integral(equivalent, weight, kernel)),
        ),
    )
    yield from _transition_steps(equivalent)
    yield step(
        "The integrals",
        say(
            "Integrating {} entry by entry gives",
            equals(kernel, _kernel(equivalent)) if equivalent.has_formulas else kernel,
        ),
        equals(level, scalar_or_matrix(equivalent.step_weight)),
        equals(slope, scalar_or_matrix(equivalent.ramp_weight)),
    )
    yield _new_state_step(
        equivalent,
        say("The state {} removes {} from the equation.", equals(W, plus(X, minus(times(slope, U)))), U_NEXT),
        [None, plus(level, times(plus(G, minus(I)), slope)), C, plus(D, times(C, slope))],
    )


def _impulse_steps(equivalent: ExponentialEquivalent) -> Iterator[Step]:
    T = equivalent.problem.letter
    yield step(
        "One period",
        say(
            "Each sample {} enters as an impulse of area {}. If {} is the state just before it, the impulse "
            "adds {}, and the state then moves freely for one period:",
            U,
            times(T, U),
            W,
            times(T, B, U),
        ),
        equals(W_NEXT, times(exponential_of("A", T), plus(W, times(T, B, U)))),
    )
    yield from _transition_steps(equivalent)
    sentence = say("The output is read just after the impulse.")
    yield _new_state_step(equivalent, sentence, [None, times(T, G, B), C, times(T, C, B)])


def _new_state_step(equivalent: ModelEquivalent, opening: Block, formulas: list[Math | None]) -> Step:
    """`formulas` are those of G, H, C and D; None for one that is already known."""
    lines = [
        equals(name, formula, scalar_or_matrix(value))
        for name, formula, value in zip((G, H, C_D, D_D), formulas, equivalent.undelayed, strict=True)
        if formula is not None and value is not None
    ]
    model = listing(
        equals(W_NEXT, plus(times(G, W), times(H, U))),
        equals(Sample("y", k), plus(times(C_D, W), times(D_D, U))),
    )
    whole_state = None
    if equivalent.problem.matrices.C is None:
        whole_state = say("The output is the state {}, so {} and {}.", X, equals(C, I), equals(D, 0))
    return step("The discrete model", opening, whole_state, say("This gives"), model, say("with"), *lines)


def rule_letter(equivalent: RuleEquivalent) -> sp.Symbol:
    problem = equivalent.problem
    return problem.letter if problem.prewarp is None else sp.Symbol(f"{problem.letter.name[0]}_w")


def _rule_steps(equivalent: RuleEquivalent, writer: Writer) -> Iterator[Step]:
    problem, plant, T = equivalent.problem, equivalent.problem.matrices, rule_letter(equivalent)
    if problem.prewarp is not None:
        w = problem.frequency_letter
        yield step(
            "Prewarping",
            say("The rule keeps the response at the frequency {} if its period is replaced by", w),
            equals(T, times(over(2, w), call("tan", over(times(w, problem.letter), 2))), problem.rule_period),
        )
    weight, has_input = equivalent.weight, plant.B.cols > 0
    now, later = (plus(times(A, x), times(B, u) if has_input else 0) for x, u in ((X, U), (X_NEXT, U_NEXT)))
    where = {0: "at its start", 1: "at its end"}.get(weight, "averaged over its two ends")
    slope = {0: now, 1: later}.get(weight, times(sp.S.Half, plus(Group(now), Group(later))))
    yield step(
        "The rule",
        say(f"The change of the state over one period is taken from the slope {where}:"),
        equals(over(plus(X_NEXT, minus(X)), T), slope),
        detail=True,
    )
    if not weight:
        yield step(
            "The discrete model",
            say("Solving for {} gives {} with", X_NEXT, plus(times(G, X), times(H, U) if has_input else 0)),
            equals(G, plus(I, times(T, A)), scalar_or_matrix(equivalent.undelayed.A)),
            equals(H, times(T, B), scalar_or_matrix(equivalent.undelayed.B)) if has_input else None,
        )
        return
    field, M = Field(plant.A, problem.rule_period), writer.names.unused("M", "N")
    left = plus(I, minus(times(weight * T, A)))
    inverse = [[field.product(entry) for entry in row] for row in equivalent.inverse(field).to_list()]
    yield step(
        "The inverse",
        say("Solving for {} takes the inverse of its coefficient,", X_NEXT),
        equals(M, power(left, -1), product_matrix(inverse, writer.notation)),
    )
    following = times(M, plus(I, times((1 - weight) * T, A)))
    if not has_input:
        value = equals(G, following, scalar_or_matrix(equivalent.undelayed.A))
        yield step("The discrete model", say("Then {} with", equals(X_NEXT, times(G, X))), value)
        return
    state = equals(W, plus(times(left, X), minus(times(weight * T, B, U))))
    yield _new_state_step(
        equivalent,
        say("The state {} removes {} from the equation.", state, U_NEXT),
        [following, times(T, M, B), times(C, M), plus(D, times(weight, C, H))],
    )


def _split_step(equivalent: ExponentialEquivalent) -> Step:
    problem, n, T = equivalent.problem, equivalent.periods, equivalent.problem.letter
    late, tau = equivalent.time_writer.names.unused("theta", "delta"), _variable(equivalent)
    late = problem.delay if problem.delay.is_Symbol else late
    (older, newer), (H_0, H_1) = equivalent.shares, sp.symbols("H_0 H_1")
    whole = f"{counted(n - 1, 'period')} plus " if n > 1 else ""
    first, second = Sample("u", k - n), Sample("u", k - n + 1)
    rest = _integral(equivalent, exponential_of("A", tau), B, end=plus(T, minus(late)))
    return step(
        "The two inputs of a period",
        say(
            f"The dead time is {whole}{{}}. So the plant receives {{}} for the first {{}} of each period, "
            "and {} for the rest. The integral splits there:",
            late if late == problem.delay else equals(late, problem.T - problem.advance),
            first,
            late,
            second,
        ),
        equals(X_NEXT, plus(times(G, X), times(H_1, first), times(H_0, second))),
        equals(H_0, rest, scalar_or_matrix(newer)),
        equals(H_1, plus(H, minus(H_0)), scalar_or_matrix(older)),
    )


def _later_output_step(equivalent: ExponentialEquivalent) -> Step:
    n, theta = equivalent.periods, equivalent.time_writer.names.unused("theta", "delta")
    signals = W, Sample("u", k - n), Sample("u", k - n + 1)
    pairs = zip(equivalent.output_shares, signals, strict=True)
    return step(
        "Part of a period",
        say(
            f"The dead time is {counted(n, 'period')} less {{}}. So {{}} takes the place of {{}}, "
            "and the output is that of the plant after it has moved on for the time {}:",
            equals(theta, equivalent.problem.advance),
            signals[1],
            U,
            theta,
        ),
        equals(Sample("y", k), plus(*(times(scalar_or_matrix(m), x) for m, x in pairs if any(m)))),
    )


def _delay_step(n: int, is_whole: bool) -> Step:
    past = [Sample("u", k - lag) for lag in range(n, 0, -1)]
    stored = listing(*past) if n <= 3 else listing(past[0], ELLIPSIS, past[-1])
    return step(
        "The dead time",
        say(f"The dead time is {counted(n, 'period')}, so {{}} takes the place of {{}}.", past[0], U)
        if is_whole
        else None,
        say(
            f"To remember {'it' if is_whole else 'the past input'}, we append {{}} to the state, "
            "and give the enlarged matrices the same names.",
            stored,
        ),
        say("At each step the stored inputs move up one place, and {} enters last.", U) if n > 1 else None,
    )
