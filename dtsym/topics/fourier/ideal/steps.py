"""The derivations for an ideal filter, in both directions, and their check."""

from collections.abc import Iterator

import sympy as sp

from dtsym.notation.nodes import (
    BigOperator,
    Cases,
    Math,
    Sample,
    Words,
    call,
    equals,
    minus,
    over,
    plus,
    power,
    relation,
    times,
)
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, Table, routine, say, step
from dtsym.topics.fourier.ideal.bands import Band
from dtsym.topics.fourier.ideal.wave_terms import tidied
from dtsym.topics.fourier.ideal.working import SincGroup
from dtsym.topics.fourier.spectra import spectrum_label, turn


def _over_bands(bands: list[Band], omega: sp.Symbol, n: sp.Expr) -> Math:
    bodies = (
        (
            band,
            sp.powsimp(band.value * sp.exp(sp.I * omega * n)).replace(sp.exp, lambda e: sp.exp(sp.factor(e))),
        )
        for band in bands
    )
    parts = (BigOperator("integral", body, omega, band.low, band.high) for band, body in bodies if body != 0)
    return times(over(1, 2 * sp.pi), plus(*parts))


def _at_edges(bands: list[Band], omega: sp.Symbol, n: sp.Symbol, centre: sp.Expr) -> Math:
    """For bands of constant height."""
    time = n - centre
    rises = (
        times(tidied(value * sp.exp(sp.I * omega * centre)), plus(turn(high * time), minus(turn(low * time))))
        for low, high, value in bands
    )
    return over(plus(*rises), times(2, sp.pi, sp.I, time))


def integration_steps(
    bands: list[Band], groups: list[SincGroup], name: str, n: sp.Symbol, omega: sp.Symbol, answer: Math
) -> Iterator[Step]:
    label, body = Sample(name, n), times(spectrum_label(name, omega), turn(omega * n))
    yield step(
        "The definition",
        routine(
            say("The sequence is an integral over one period."),
            equals(label, times(over(1, 2 * sp.pi), BigOperator("integral", body, omega, -sp.pi, sp.pi))),
        ),
        say("Only the bands on which the spectrum is not zero contribute.")
        if any(b.value == 0 for b in bands)
        else None,
        equals(label, _over_bands(bands, omega, n)),
    )
    time = n - groups[0].centre if len(groups) == 1 else sp.Symbol("m")
    primitive = over(turn(omega * time), times(sp.I, time))
    is_by_parts = any(term.order > 1 for group in groups for term in group.terms)
    has_pi = any(t.frequency == sp.pi and g.centre.is_Integer for g in groups for t in g.terms)
    yield step(
        "Integrate",
        say("An antiderivative of {} is {}.", turn(omega * time), primitive),
        say("A power of {} is integrated by parts.", omega) if is_by_parts else None,
        equals(label, _at_edges(bands, omega, n, groups[0].centre))
        if len(groups) == 1 and not is_by_parts
        else None,
        say("At opposite edges the exponentials pair off into a sine or a cosine, by Euler's formula."),
        say(
            "The sine of a multiple of {} is zero, so the term at {} is found by itself.",
            sp.pi,
            equals(time, 0),
        )
        if has_pi
        else None,
        equals(label, answer),
    )


def table_steps(
    writer: Writer, groups: list[SincGroup], name: str, omega: sp.Symbol, rewritten: Math, answer: Math
) -> Iterator[Step]:
    """`rewritten` is the sequence with one wave for each edge."""
    n, unused, size = writer.index, writer.names.unused, sp.Abs(omega, evaluate=False)
    W, d, centre = unused("W", "V"), unused("d", "m", "l"), unused("omega_0", "omega_1")
    terms = [term for group in groups for term in group.terms]

    def within(value: Math) -> Math:
        return Cases(((value, relation(size, "≤", W)), (0, Words("otherwise"))))

    rows: list[tuple[Math, Math]] = [(over(call("sin", W * n), times(sp.pi, n)), within(1))]
    if any(term.order > 1 for term in terms):
        rows.append(
            (
                over(plus(1, minus(call("cos", W * n))), times(sp.pi, power(n, 2))),
                within(plus(W, minus(size))),
            )
        )
    if any(term.order > 2 or (term.order == 2) == (term.wave is sp.sin) for term in terms):
        rows.append((times(turn(centre * n), Sample("g", n)), spectrum_label("g", omega - centre)))
        rows += [(times(n, Sample("g", n)), times(sp.I, call("G'", omega)))] * any(t.order > 1 for t in terms)
    if any(group.centre != 0 for group in groups):
        rows.append((Sample("g", n - d), times(turn(-omega * d), spectrum_label("g", omega))))
    yield step(
        "Find the edges",
        routine(
            say(
                "Multiply out any product of waves, and bring each frequency between {} and {}.",
                -sp.pi,
                sp.pi,
            )
        ),
        equals(Sample(name, n), rewritten),
        say("Each frequency there is the edge of a band."),
    )
    yield step(
        "Transform term by term",
        routine(
            say(
                "The inverse transform of an ideal filter gives these pairs, for {}.",
                relation(relation(0, "<", W), "≤", sp.pi),
            ),
            Table(("Sequence", "Transform"), tuple(rows)),
        ),
        say("Adding the terms on each band gives"),
        equals(spectrum_label(name, omega), answer),
    )


def area_check(bands: list[Band], name: str, omega: sp.Symbol, at: sp.Expr, term: sp.Expr) -> Iterator[Block]:
    yield say("At the index {} the inverse integral can be taken directly, and gives the same term.", at)
    yield equals(Sample(name, at), _over_bands(bands, omega, at), term)
