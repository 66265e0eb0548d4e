"""The step that gives a closed form, and the step for each operation."""

from collections.abc import Iterator

from dtsym.notation.nodes import BigOperator, Math, Sample, equals, listing, minus, plus, relation
from dtsym.notation.writer import Writer
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.transforms.operators.problem import OperatorProblem
from dtsym.topics.transforms.operators.working import OperatorWorking
from dtsym.topics.transforms.support import first_index_of, first_term
from dtsym.topics.transforms.transform_writing import counter_for, terms_table

_CHECKED_TERMS = 5


def closed_form_step(label: Math, start: int, *forms: Math) -> Step:
    return step(
        "Closed form",
        routine(say("We collect the terms that have the same mode and start at the same index.")),
        say("The sequence is zero before index {}. From there on,", start),
        equals(label, *forms),
    )


def operator_check(
    problem: OperatorProblem, working: OperatorWorking, writer: Writer, given_label: Math, label: Math
) -> Iterator[Block]:
    x, y = working.given, working.entry
    first = min(first_term(x), first_term(y)) if abs(problem.places) < _CHECKED_TERMS else first_term(y)
    indices = range(first, first + _CHECKED_TERMS)
    for n in indices:
        if problem.operation == "running sum":
            direct = sum(map(x.at, range(first, n + 1)), x.field.zero)
        else:
            direct = x.at(n + problem.places) if problem.operation == "shift" else x.at(n) - x.at(n - 1)
        if direct != y.at(n):
            raise AssertionError(f"the closed form disagrees with the terms at index {n}")
    rows = [(given_label, x), (label, y)][abs(problem.places) >= _CHECKED_TERMS :]
    yield say("Working term by term gives these values, and the formula agrees.")
    yield terms_table(writer, rows, indices)


def operator_step(
    problem: OperatorProblem, working: OperatorWorking, writer: Writer, given_name: str, label: Math
) -> Step:
    k, x, y = writer.index, working.given, working.entry
    forms: list[Math]
    if problem.operation == "shift":
        reason = say(
            "Replace {} by {}. The sequence stays zero before its first term.", k, k + problem.places
        )
        forms = [Sample(given_name, k + problem.places), writer.as_it_stands(y)]
    elif problem.operation == "backward difference":
        reason = say("From each term subtract the one before it, which is zero before the sequence starts.")
        forms = [
            plus(Sample(given_name, k), minus(Sample(given_name, k - 1))),
            plus(writer.as_it_stands(x), minus(writer.as_it_stands(x.shifted(-1)))),
        ]
    else:
        j = counter_for(writer)
        reason = say(
            "The running sum undoes the difference: it is the sequence whose difference is {}.",
            Sample(given_name, k),
        )
        forms = [BigOperator("sum", Sample(given_name, j), j, first_index_of([[x]]), k)]
    first, ramp_shift = first_index_of([[y]]), working.ramp_shift()
    return step(
        problem.operation.capitalize(),
        routine(reason),
        listing(equals(label, *forms, writer.sequence(y, first)), relation(k, "≥", first)),
        None if ramp_shift is None else say("This is {}.", Sample("ramp", k + ramp_shift)),
    )
