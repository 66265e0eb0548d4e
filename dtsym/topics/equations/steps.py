"""The steps of undetermined coefficients: forcing, roots, homogeneous, particular, constants."""

from collections.abc import Iterator

import sympy as sp

from dtsym.notation.nodes import Math, Power, Sample, column, equals, grid, listing, relation, times
from dtsym.notation.writer import Basis
from dtsym.result.root_steps import root_remarks, roots_sentence
from dtsym.steps import Step, routine, say, step
from dtsym.topics.equations.constants_steps import constant_letters, constants_step, homogeneous_formula
from dtsym.topics.equations.opening_steps import (
    comb_step,
    earlier_values_step,
    first_values_step,
    left_side,
    periodic_step,
    standard_form_step,
)
from dtsym.topics.equations.pair_steps import substitution_in
from dtsym.topics.equations.particular_steps import particular_step
from dtsym.topics.equations.working import CoefficientWorking
from dtsym.topics.transforms.transform_writing import written_powers


def coefficient_steps(whole: CoefficientWorking, later: CoefficientWorking | None = None) -> Iterator[Step]:
    """`later` is the same solution from its first values, if the constants are to be fitted to those."""
    working = later or whole
    general = working.general
    if working.is_scalar and (repeated := periodic_step(whole) or comb_step(whole)):
        yield repeated
        return
    if (substitution := substitution_in(whole)) is not None:
        yield from substitution.opening_steps()
        yield from (each for each in coefficient_steps(substitution.single) if each.title != "Standard form")
        yield substitution.closing_step()
        return
    yield from standard_form_step(whole, later) if working.is_scalar else _elimination_step(working)
    if not general.poles.degree:
        yield _direct_step(working)
        return
    yield _characteristic_step(working)
    constants = constant_letters(working)
    yield _homogeneous_step(working, constants)
    yield from _trial_steps(working)
    if later is not None:
        yield first_values_step(whole, later)
    if (
        later is None
        and working.problem.rest_end is not None
        and all(part.is_zero(working.system.start) for part in working.fit.homogeneous)
    ):
        yield step(
            "The constants",
            say("This is already zero before the forcing starts, so no homogeneous part is added."),
        )
    elif working.problem.conditions or not working.is_scalar:
        yield constants_step(working, constants)
    elif working.free_terms:
        which_free = "constant stays" if len(working.free_terms) == 1 else "constants stay"
        yield step(
            "General solution" if _is_forced(working) else "The constants",
            say("The general solution is the sum of the two parts.") if _is_forced(working) else None,
            say(f"No initial values are given, so the {which_free} free."),
        )
    if later is not None:
        yield from earlier_values_step(whole, later)


def _is_forced(working: CoefficientWorking) -> bool:
    general = working.general
    return bool(working.input_terms) or not all(each.is_zero(general.first) for each in general.forcings)


def particular_steps(working: CoefficientWorking) -> Iterator[Step]:
    """The steps to the particular solution alone."""
    if not working.is_scalar or not working.general.poles.degree:
        yield from coefficient_steps(working)
        return
    yield from standard_form_step(working, None)
    yield _characteristic_step(working)
    yield from _trial_steps(working)


def _direct_step(working: CoefficientWorking) -> Step:
    start = working.layout.shown_from
    lines = (
        equals(Sample(name, working.index), working.writer.sequence(entry, start))
        for name, entry in zip(working.problem.unknowns, working.entries, strict=True)
    )
    return step("Solution", say("The equation gives each term directly, with no constants to fix."), *lines)


def _trial_steps(working: CoefficientWorking) -> Iterator[Step]:
    general = working.general
    count = sum(mode.order for forcing in general.forcings for mode in forcing.modes if mode.onset is None)
    letters = iter(working.writer.names.numbered(count, "B", "P", "D"))
    for which, name in enumerate(working.problem.unknowns):
        if not general.forcings[which].is_zero(general.first):
            found = particular_step(general, which, name, working.index, letters)
            yield found if working.is_scalar else Step(f"{found.title} for {name}", found.content)
    if working.input_terms:
        yield _unspecified_step(working)


def _elimination_step(working: CoefficientWorking) -> Iterator[Step]:
    system, general, writer = working.system, working.general, working.writer
    Z, names = sp.Symbol("Z"), working.problem.unknowns
    # In delays, each equation keeps the index with which it was typed.
    is_in_delays = writer.notation.equations == "delays"
    moves = [0 if is_in_delays else row.first - system.start for row in system.rows]
    first = max(row.first - move for row, move in zip(system.rows, moves, strict=True))
    matrix = grid(
        [
            written_powers(writer, {-s - move: each[s] for s in sorted(each, reverse=True)}, Z)
            for each in row.operators
        ]
        for row, move in zip(system.rows, moves, strict=True)
    )
    right = column(
        writer.sequence(row.forcing.shifted(move), first)
        for row, move in zip(system.rows, moves, strict=True)
    )
    valid = relation(working.index, "≥", first + working.layout.origin)
    shift = ("delay", Power(Z, -1)) if is_in_delays else ("forward shift", Z)
    yield step(
        "Elimination",
        say("In terms of the {} {}, the equations are", *shift),
        listing(equals(times(matrix, working.problem.label()), right), valid),
        say(
            "Multiplying by the adjugate of this matrix leaves one equation for each unknown, "
            "with its determinant on the left. For {},",
            relation(working.index, "≥", general.first + working.layout.origin),
        ),
        *(
            equals(
                left_side(writer, {name: general.operator}, working.index),
                writer.as_it_stands(forcing),
            )
            for name, forcing in zip(names, general.forcings, strict=True)
        ),
    )


def _characteristic_step(working: CoefficientWorking) -> Step:
    general, writer = working.general, working.writer
    letter, factors = writer.names.unused("lambda", "z", "r"), general.poles.factors
    expanded = writer.polynomial(general.characteristic, letter)
    factored = times(writer.constant(general.characteristic.leading), writer.factors(factors, letter))
    trial = equals(Sample(working.problem.unknowns[0], working.index), Power(letter, working.index))
    return step(
        "Characteristic equation",
        say(f"Putting {{}} in the {'homogeneous ' * _is_forced(working)}equation gives", trial),
        equals(expanded, factored if sum(factors.values()) > 1 else expanded, 0),
        roots_sentence(writer, factors),
        *root_remarks(writer, factors),
    )


def _homogeneous_step(working: CoefficientWorking, constants: list[list[sp.Symbol]]) -> Step:
    factors, k = working.general.poles.factors, working.writer.index
    letter = working.writer.names.unused("lambda", "z", "r")
    reasons: list[str] = []
    formulas: list[Math] = []
    if not all(roots.is_zero for roots in factors):
        reasons.append(
            f"A {'non-zero ' * any(roots.is_zero for roots in factors)}root {{}} gives the mode {{}}."
        )
        formulas += [letter, Power(letter, k)]
    if any(isinstance(each, Basis) and each.shape.wave for each in working.basis_functions):
        reasons.append("A complex pair gives a cosine and a sine.")
    if any(count > 1 and not roots.is_zero for roots, count in factors.items()):
        reasons.append("Each repeat of a root brings a further factor {}.")
        formulas.append(k)
    if any(roots.is_zero for roots in factors):
        reasons.append("Each zero root gives an impulse, since the equation leaves that early value free.")
    title, mark = ("Homogeneous solution", "_h") if _is_forced(working) else ("General solution", "")
    lines = (
        equals(Sample(name + mark, working.index), homogeneous_formula(working, own))
        for name, own in zip(working.problem.unknowns, constants, strict=True)
    )
    return step(title, routine(say(" ".join(reasons), *formulas)), *lines)


def _unspecified_step(working: CoefficientWorking) -> Step:
    writer, general = working.writer, working.general
    name = writer.names.unused("g", "h", "w").name
    impulse_response = writer.as_it_stands(general.impulse_response)
    response = working.input_terms[0].formula(writer, working.system.start)
    return step(
        "The unspecified input",
        say("From rest, a unit impulse on the right side would give the response"),
        equals(Sample(name, writer.index), impulse_response),
        say("The input is a train of such impulses, so its response is their sum:"),
        equals(working.problem.label("p"), response) if general.particular[0].is_zero() else response,
    )
