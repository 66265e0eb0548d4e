"""The verdict and its reason, in words."""

from collections.abc import Iterator

import sympy as sp

from dtsym.models.system_model import as_note
from dtsym.notation.names import Names
from dtsym.notation.nodes import Math, equals, listing, relation
from dtsym.notation.significant_digits import USUAL_DIGITS, long_decimal
from dtsym.notation.writer import Writer
from dtsym.result.root_steps import root_values
from dtsym.steps import Block, Sentence, say
from dtsym.topics.stability.location import PLACES, Location, root_places, written_roots
from dtsym.topics.stability.region import Bound, Region
from dtsym.topics.stability.working import StabilityWorking

_MOST_NAMED = 8


def noun(working: StabilityWorking) -> str:
    if working.is_model:
        return "eigenvalue"
    if working.transfer is None:
        return "root"
    return "mode" if working.transfer.hidden.degree else "pole"


def conclusion(working: StabilityWorking, writer: Writer) -> Iterator[Block]:
    if working.verdict != "conditional":
        yield say(f"The system is {working.verdict}.")
    yield from _claims(working, writer)
    yield from _bibo(working)
    yield from map(as_note, (*_remarks(working, writer), *_bibo_remarks(working, writer)))


def reason(working: StabilityWorking, writer: Writer) -> list[Block]:
    return [*_claims(working, writer), *_remarks(working, writer)]


def _remarks(working: StabilityWorking, writer: Writer) -> Iterator[Block]:
    """The reasons that are not plain facts about where a mode lies."""
    word = noun(working)
    if working.outside:
        return
    if working.chained:
        if (first := working.chained[0]).is_open:
            template = f"The {word}s {{}} are never all inside the unit circle, and have {_fault(working)}."
            yield say(template, root_values(writer, first.roots))
    elif working.verdict == "unstable" and not working.borderline:
        yield say(f"At every value of the parameters some {word} lies outside the unit circle.")
    elif working.verdict == "unstable":
        yield say(
            f"At {{}} a repeated {word} on the unit circle gives a growing mode, "
            f"and at every other value some {word} lies outside the circle.",
            _borderline(working, "unstable"),
        )
    elif working.verdict == "conditional" and working.allowed.is_empty:
        yield _where_unstable(working)
    elif working.verdict == "conditional" and working.on_circle:
        yield say(f"Some {word} always lies on or outside the unit circle.")
    elif not working.locations:
        if working.transfer is None or not working.transfer.is_proper:
            yield say("There are no roots." if working.transfer is None else "It has no finite poles.")
        else:
            yield say("It is a constant gain, with no poles.")


def _fault(working: StabilityWorking) -> str:
    size = working.block(working.chained[0].roots)
    is_plain = not working.is_model and size == working.modes.factors[working.chained[0].roots]
    return f"multiplicity {size}" if is_plain else f"a Jordan block of size {size}"


def _borderline(working: StabilityWorking, *verdicts: str | None) -> Math | None:
    values = [value for value, verdict in (working.borderline or {}).items() if verdict in verdicts]
    return listing(*(equals(working.parameter, value) for value in values)) if values else None


def _where_unstable(working: StabilityWorking) -> Sentence:
    if working.borderline is None:
        positives = [each for each in working.allowed.positives if each != 0]
        limits = [
            relation(each, "=" if -each in positives else "≥", 0)
            for at, each in enumerate(positives)
            if -each not in positives[:at]
        ]
        if not limits:
            return say(f"Some {noun(working)} always lies on or outside the unit circle.")
        return say(f"Some {noun(working)} lies outside the unit circle unless {{}}.", listing(*limits))
    if (undecided := _borderline(working, None, "conditional")) is not None:
        return say("At every other value it is unstable, except perhaps at {}.", undecided)
    return say("At every other value it is unstable.")


def _claims(working: StabilityWorking, writer: Writer) -> list[Block]:
    word = noun(working)
    if working.outside:
        return [_about(working, writer, working.outside[:1], "outside the unit circle")]
    if working.chained and not working.chained[0].is_open:
        where = f"on the unit circle with {_fault(working)}, which gives a growing mode"
        return [_about(working, writer, working.chained[:1], where)]
    if working.verdict == "unstable" or not working.locations:
        return []
    if working.verdict == "conditional":
        return list(_conditional(working, writer))
    if not working.on_circle:
        return [say(f"Every {word} lies inside the unit circle.")]
    is_repeated = any(working.modes.factors[each.roots] > 1 for each in working.on_circle)
    simple = "every Jordan block has size 1" if is_repeated else "none is repeated"
    return [
        _about(working, writer, working.on_circle, "on the unit circle"),
        say(f"No {word} lies outside the circle, and on it {simple}."),
    ]


def _about(working: StabilityWorking, writer: Writer, locations: list[Location], where: str) -> Sentence:
    """It names the roots that have the place of their factor, if it can tell them from the rest."""
    values, count, word = list[Math](), 0, noun(working)
    for each in locations:
        places = root_places(writer, each)
        if places is not None and len(set(places)) == 1:
            values.append(root_values(writer, each.roots))
        elif places is not None and places.count(each.place) <= _MOST_NAMED:
            pairs = zip(written_roots(writer, each.roots), places, strict=True)
            values += [root for root, place in pairs if place == each.place]
        else:
            amount = each.counts[PLACES.index(each.place)] if each.counts else "At least one"
            verb = "lies" if amount in (1, "At least one") else "lie"
            return say(f"{amount} of the {word}s {{}} {verb} {where}.", root_values(writer, each.roots))
        count += places.count(each.place)
    return say(f"The {word}{' {} lies' if count == 1 else 's {} lie'} {where}.", listing(*values))


def _conditional(working: StabilityWorking, writer: Writer) -> Iterator[Block]:
    if working.allowed.is_empty:
        yield say("The system is never asymptotically stable.")
        if (marginal := _borderline(working, "marginally stable")) is not None:
            yield say("It is marginally stable for {}.", marginal)
        return
    kind = "marginally" if working.on_circle else "asymptotically"
    if working.allowed.variable is None:
        yield say(f"The system is {kind} stable {'if' if working.on_circle else 'exactly when'}")
        yield inequalities(working, writer)
    else:
        stretches = ranges(working.allowed, writer)
        yield say(f"The system is {kind} stable for {' or '.join(['{}'] * len(stretches))}.", *stretches)
    if working.on_circle:
        yield say("It is never asymptotically stable.")


def inequalities(working: StabilityWorking, writer: Writer) -> Math:
    return listing(*(relation(margin(each, writer), ">", 0) for each in working.allowed.positives))


def margin(quantity: sp.Expr, writer: Writer) -> Math:
    """A quantity that must be positive. In decimals, a sum has its largest coefficient scaled to below 10."""
    notation = writer.notation
    numbers = [abs(term.as_coeff_Mul()[0]) for term in sp.Add.make_args(quantity)]
    if not quantity.is_Add or not (notation.decimals or notation.rounded_forms) or min(numbers) < 10:
        return quantity
    return sp.expand_mul(quantity / 10 ** (len(str(int(max(numbers)))) - 1))


def ranges(region: Region, writer: Writer) -> list[Math]:
    def shown(bound: Bound) -> Math:
        is_named = not bound.exact.is_number and writer.notation.rounded_forms
        return (
            long_decimal(bound.approximate, writer.notation.digits or USUAL_DIGITS)
            if is_named
            else bound.exact
        )

    # The twin that is rounded gives no names to roots.
    names = Names(()) if writer.notation.rounded_forms else writer.names
    variable, found = region.variable, list[Math]()
    for low, high in region.intervals(names):
        if low is None or high is None:
            end = low or high
            found.append(relation(variable, ">" if low else "<", shown(end) if end else sp.oo))
        else:
            found.append(relation(relation(shown(low), "<", variable), "<", shown(high)))
    return found


def _bibo(working: StabilityWorking) -> Iterator[Sentence]:
    if working.transfer is None:
        return
    if working.bibo is None:
        if working.hides_nothing:
            yield say("There it is also BIBO stable.")
    elif not working.bibo:
        yield say("It is not BIBO stable.")
    else:
        is_stable = working.verdict == "asymptotically stable"
        yield say("It is also BIBO stable." if is_stable else "It is BIBO stable all the same.")


def _bibo_remarks(working: StabilityWorking, writer: Writer) -> Iterator[Sentence]:
    if working.transfer is not None and working.bibo is None and not working.hides_nothing:
        poles = listing(*(root_values(writer, each.roots) for each in working.visible if each.is_open))
        yield say("It is BIBO stable wherever the transfer function has {} inside the unit circle.", poles)
    elif working.bibo and working.verdict != "asymptotically stable":
        yield say("Every pole that is left in the transfer function lies inside the circle.")
