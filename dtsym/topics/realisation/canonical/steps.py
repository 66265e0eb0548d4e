"""The steps from a transfer function to its controllable, observable or modal form."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import sympy as sp

from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial
from dtsym.algebra.product import Product
from dtsym.models.state_matrices import entry_names
from dtsym.notation.coefficients import Term, added, written
from dtsym.notation.names import A, B, C, D
from dtsym.notation.nodes import (
    ELLIPSIS,
    Group,
    Math,
    Sample,
    call,
    entry_or_grid,
    equals,
    grid,
    listing,
    minus,
    over,
    plus,
    power,
    times,
)
from dtsym.notation.quotients import is_in_delays, written_fraction
from dtsym.result.root_steps import root_remarks, roots_sentence
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.realisation.canonical.working import CanonicalForm, Channel, numerator_at
from dtsym.topics.transfer.equation_writing import shifted_terms
from dtsym.topics.transfer.signal_letters import index_for, input_names

_MOST_LISTED = 5
_READING_OFF = routine(say("The coefficients of these equations are the entries of the matrices."))


def realisation_steps(working: CanonicalForm) -> Iterator[Step]:
    if not working.transfer.matrix.is_single:
        yield from _by_channels(working)
        return
    (channel,) = working.channels
    if _is_in_delays(working) and working.form != "modal":
        yield from (_direct_form if working.form == "controllable" else _transposed_form)(working, channel)
        return
    if channel.direct[0]:
        yield step(
            "The direct path",
            say("Take out the value for large {}, which is {}.", working.transfer.variable, D)
            if _is_in_delays(working)
            else say(
                "The numerator has the degree of the denominator, so we divide once. The quotient is {}.", D
            ),
            equals(
                working.transfer.label,
                _fraction(working, channel, channel.tops[0]),
                _divided(working, channel, 0),
            ),
        )
    derive = {"controllable": _controllable, "observable": _observable, "modal": _modal}[working.form]
    yield from derive(working, channel)


def _is_in_delays(working: CanonicalForm) -> bool:
    return is_in_delays(working.writer, working.transfer.variable)


def _fraction(working: CanonicalForm, channel: Channel, top: Polynomial) -> Math:
    return written_fraction(working.writer, top, channel.bottom, working.transfer.variable)


def _divided(working: CanonicalForm, channel: Channel, at: int) -> Math:
    return plus(
        working.writer.constant(channel.direct[at]), _fraction(working, channel, channel.remainders[at])
    )


def _names(working: CanonicalForm) -> tuple[str, str, tuple[str, ...], sp.Symbol]:
    """Those of the input, the output, the states and the index."""
    letters = working.transfer.letters
    u, y = input_names(letters, 1, working.writer.notation)[0], letters.output
    stem = next(letter for letter in "xqv" if letter not in (u, y))
    return u, y, entry_names(stem, working.channels[0].order), index_for(working.transfer)


def _abridged(lines: list[Math]) -> list[Math]:
    return lines if len(lines) <= _MOST_LISTED else [*lines[:2], ELLIPSIS, lines[-1]]


def _combined(working: CanonicalForm, terms: list[Term]) -> Math:
    return added(terms, working.writer.notation, positive_first=False)


def _direct_term(working: CanonicalForm, channel: Channel) -> Term:
    u, _, _, k = _names(working)
    return Term(channel.field.product(channel.direct[0]), 1, Sample(u, k))


def _inner_letter(working: CanonicalForm) -> str:
    u, y, _, _ = _names(working)
    return str(working.writer.names.unused(*(letter for letter in "wvr" if letter not in (u, y))))


def _controllable(working: CanonicalForm, channel: Channel) -> Iterator[Step]:
    writer, w, (u, y, _, k) = working.writer, _inner_letter(working), _names(working)
    output = [*shifted_terms(writer, channel.remainders[0], w, k), _direct_term(working, channel)]
    yield _inner_signal_step(
        Sample(w, k),
        equals(_combined(working, shifted_terms(writer, channel.bottom, w, k)), Sample(u, k)),
        equals(Sample(y, k), _combined(working, output)),
    )
    yield _chain_step(working, channel, 0)


def _direct_form(working: CanonicalForm, channel: Channel) -> Iterator[Step]:
    """Direct form II: one line of delays serves the denominator and the numerator."""
    writer, w, (u, y, _, k) = working.writer, _inner_letter(working), _names(working)
    oldest, field = k - channel.order, channel.field
    driven = Term(field.product(field.one / channel.bottom.leading), 1, Sample(u, k))
    fed_back = shifted_terms(writer, -channel.bottom.monic(), w, oldest)[1:]
    yield _inner_signal_step(
        Sample(w, k),
        equals(Sample(w, k), _combined(working, [driven, *fed_back])),
        equals(Sample(y, k), _combined(working, shifted_terms(writer, channel.tops[0], w, oldest))),
    )
    yield _chain_step(working, channel, channel.order)


def _inner_signal_step(signal: Math, *equations: Math) -> Step:
    opening = say(
        "Let {} be the input passed through the denominator alone. "
        "The numerator then forms the output from it.",
        signal,
    )
    return step("An inner signal", opening, *equations)


def _chain_step(working: CanonicalForm, channel: Channel, delay: int) -> Step:
    """The first state is the inner signal, `delay` steps ago."""
    field, w, (u, y, states, k) = channel.field, _inner_letter(working), _names(working)

    def of_states(operator: Polynomial) -> list[Term]:
        return [Term(field.product(operator[n]), 1, Sample(name, k)) for n, name in enumerate(states)]

    direct = _direct_term(working, channel)
    driven = Term(field.product(field.one / channel.bottom.leading), 1, Sample(u, k))
    shifts = [equals(Sample(a, k + 1), Sample(b, k)) for a, b in pairwise(states)]
    meanings = [equals(Sample(name, k), Sample(w, k + n - delay)) for n, name in enumerate(states)]
    kept = (("the value", "the last value"), ("successive values", "the past values"))[bool(shifts)][
        bool(delay)
    ]
    has_direct_term = bool(delay and channel.direct[0])
    return step(
        "The state",
        say(f"Take {kept} of {{}} as the state:", sp.Symbol(w)),
        listing(*_abridged(meanings)),
        say(
            "Each state then passes to the one before it, and the last follows from the equation for {}."
            if shifts
            else "Then, by the equation for {},",
            sp.Symbol(w),
        ),
        listing(*_abridged(shifts)) if shifts else None,
        equals(
            Sample(states[-1], k + 1),
            *([Sample(w, k)] if delay else []),
            _combined(working, [*of_states(-channel.bottom.monic()), driven]),
        ),
        say("Putting this for {} in the output gives", Sample(w, k)) if has_direct_term else None,
        equals(Sample(y, k), _combined(working, [*of_states(channel.remainders[0]), direct])),
        _READING_OFF,
    )


def _transposed_form(working: CanonicalForm, channel: Channel) -> Iterator[Step]:
    """Transposed direct form II: each delay holds a partial sum of the difference equation."""
    writer, (u, y, _, k) = working.writer, _names(working)
    monic, top = channel.bottom.monic(), channel.over_monic(channel.tops[0])
    inputs, outputs = (
        shifted_terms(writer, p, name, k - channel.order) for p, name in ((top, u), (-monic, y))
    )
    yield step(
        "The difference equation",
        say("Solved for the present output, it is"),
        equals(Sample(y, k), _combined(working, [*inputs, *outputs[1:]])),
    )
    yield step(
        "Nested delays",
        say(
            "Gather the terms by their delay, from the longest. "
            "Each partial sum, delayed by one step, is a state."
        ),
        *_nested_lines(working, (top, u), (-monic, y)),
        _observed_output(working, channel),
        say("Putting this for {} in the equations above gives", Sample(y, k)),
        *_observable_lines(working, channel),
        _READING_OFF,
    )


def _observed_output(working: CanonicalForm, channel: Channel) -> Math:
    _, y, states, k = _names(working)
    return equals(
        Sample(y, k), plus(Sample(states[-1], k), _combined(working, [_direct_term(working, channel)]))
    )


def _nested_lines(working: CanonicalForm, *sources: tuple[Polynomial, str]) -> list[Math]:
    """Each state takes the one before it, and its own coefficient of each signal."""
    (_, _, states, k), lines = _names(working), []
    for n, name in enumerate(states):
        own = [Term(working.field.product(gains[n]), 1, Sample(signal, k)) for gains, signal in sources]
        earlier = Sample(states[n - 1], k) if n else 0
        lines.append(equals(Sample(name, k + 1), plus(earlier, _combined(working, own))))
    return _abridged(lines)


def _observable_lines(working: CanonicalForm, channel: Channel) -> list[Math]:
    u, _, states, _ = _names(working)
    return _nested_lines(
        working, (-channel.bottom.monic(), states[-1]), (channel.over_monic(channel.remainders[0]), u)
    )


def _observable(working: CanonicalForm, channel: Channel) -> Iterator[Step]:
    writer, z = working.writer, working.transfer.variable
    u, _, states, k = _names(working)
    monic, top = channel.bottom.monic(), channel.over_monic(channel.remainders[0])
    last = states[-1]
    sides = (
        times(writer.polynomial(p, z), call(name[0].upper() + name[1:], z))
        for p, name in ((monic, last), (top, u))
    )
    yield step(
        "The last state",
        say(
            "Let {} be the output"
            + (", less the direct path." if channel.direct[0] else ".")
            + " With the denominator made monic, it satisfies",
            Sample(last, k),
        ),
        equals(*sides),
    )
    yield step(
        "Nested delays",
        say(
            "Gather the terms by powers of {}, from the lowest up. "
            "Each partial sum, delayed by one step, is a state.",
            z,
        ),
        *_observable_lines(working, channel),
        _observed_output(working, channel),
        _READING_OFF,
    )


def _partial_fractions(working: CanonicalForm, channel: Channel, at: int) -> Math:
    writer, terms = working.writer, []
    for roots, which, is_pair, residues in channel.modal_blocks(writer):
        form = writer.form(roots)
        for place in (which, form.conjugate_pairs()[which]) if is_pair else (which,):
            pole = form.at(roots.root, place)
            for n, residue in enumerate(residues[at], 1):
                weight = numerator_at(form, residue, place)
                is_negative = weight.number < 0 and not any(base.is_Add for base in weight.powers)
                fraction = _simple_fraction(working, -weight if is_negative else weight, pole, n)
                terms.append(times(-1 if is_negative else 1, fraction))
    return plus(writer.constant(channel.direct[at]), *terms)


def _simple_fraction(working: CanonicalForm, weight: Product, pole: Product, order: int) -> Math:
    """weight/(z - pole)^order, or the same in delays."""
    notation, z = working.writer.notation, working.transfer.variable
    if not _is_in_delays(working):
        return over(written(weight, notation), power(plus(z, *sp.Add.make_args(-pole.expr)), order))
    factor = plus(1, written(Term(-pole, 1, power(z, -1)), notation)) if pole else 1
    if sp.expand_mul(pole.expr).is_Add:
        factor = plus(1, minus(times(Group(written(pole, notation)), power(z, -1))))
    return over(written(Term(weight, 1, power(z, -order)), notation), power(factor, order)) if weight else 0


def _modal_rules(working: CanonicalForm) -> Iterator[Block]:
    blocks = [block for channel in working.channels for block in channel.modal_blocks(working.writer)]
    names = working.writer.names
    r, p = names.unused("r", "c"), names.unused("p", "lambda")
    term = _simple_fraction(working, Product.of(r), Product.of(p), 1)
    u, _, states, k = _names(working)
    x = Sample(states[0][0] if states else "x", k)
    yield say(
        "A term {} is one state, which obeys {} and adds {} to the output.",
        term,
        equals(Sample(x.name, k + 1), plus(times(p, x), Sample(u, k))),
        times(r, x),
    )
    yield say("So it puts {} in {}, 1 in {} and {} in {}.", p, A, B, r, C)
    if any(len(block.residues[0]) > 1 for block in blocks):
        yield say(
            "A repeated pole is a chain of such states, which is a Jordan block. "
            "The input enters the last, and the first gives the highest power."
        )
    if any(block.is_pair for block in blocks):
        a, b = names.unused("alpha", "sigma"), names.unused("beta", "omega")
        weights = grid([[times(-2, call("Im", r)), times(2, call("Re", r))]])
        yield say(
            "To stay real, a pole {} and its conjugate share two states, "
            "with {} in {}, {} in {} and {} in {}.",
            equals(p, plus(a, times(sp.I, b))), grid([[a, b], [-b, a]]), A, grid([[0], [1]]), B, weights, C,
        )  # fmt: skip


def _modal(working: CanonicalForm, channel: Channel) -> Iterator[Step]:
    writer, factors = working.writer, Poles.of(channel.field, channel.bottom).factors
    whole = [] if channel.direct[0] else [_divided(working, channel, 0)]
    yield step(
        "Partial fractions",
        roots_sentence(writer, factors, "pole"),
        *root_remarks(writer, factors, polar=False),
        routine(say("Expanding about each pole,")),
        equals(working.transfer.label, *whole, _partial_fractions(working, channel, 0)),
    )
    yield step("A state for each term", *_modal_rules(working))


def _by_channels(working: CanonicalForm) -> Iterator[Step]:
    form, lines = working.form, list[Block]()
    is_dual, line = working.is_dual, "row" if working.is_dual else "column"
    for number, channel in enumerate(working.channels, 1):
        if form == "modal":
            lines += root_remarks(
                working.writer, Poles.of(channel.field, channel.bottom).factors, polar=False
            )
        write = _partial_fractions if form == "modal" else _divided
        entries = [write(working, channel, at) for at in range(len(channel.tops))]
        label = call(f"{working.transfer.name}_{number}", working.transfer.variable)
        lines.append(equals(label, entry_or_grid([entries] if is_dual else [[entry] for entry in entries])))
    how = "in partial fractions" if form == "modal" else "over one denominator"
    yield step(
        f"One {line} at a time",
        say(f"Write each {line} {how}, with its constant part, which goes into {{}}, set apart.", D),
        *lines,
    )
    rules = list(_modal_rules(working)) if form == "modal" else [_companion_rule(is_dual)]
    yield step(
        "The blocks",
        say(f"Each {line} gets states of its own, so the model need not be minimal."),
        routine(*rules),
    )


def _companion_rule(is_dual: bool) -> Block:
    line = "column" if is_dual else "row"
    return say(
        f"A denominator gives a companion block of {{}}, with its coefficients negated in the last {line}. "
        f"The numerators, in ascending powers, give the {line}s of {{}} that belong to it.",
        A,
        B if is_dual else C,
    )
