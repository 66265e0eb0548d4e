"""`solve(..., method="gf")`: sum the recurrence against powers of x, and read off the coefficients."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.sequence import Sequence
from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.nodes import BigOperator, Math, Sample, equals, listing, plus, power, relation, times
from dtsym.result.power_series import ascending, coefficient_reading, function_label, series_of, summed
from dtsym.steps import Step, routine, say, step
from dtsym.topics.equations.operator_system import VariableCoefficientError
from dtsym.topics.equations.problem import EquationProblem, with_named_values
from dtsym.topics.equations.working import CoefficientWorking, SolutionWorking


def working_for_series(problem: EquationProblem) -> SolutionWorking:
    """The solution is the same by any method, so this only makes sure that the method applies."""
    try:
        working = CoefficientWorking.of(problem)
    except VariableCoefficientError:
        raise UnsupportedError("the method gf needs constant coefficients; leave the method out") from None
    if working.is_scalar and 0 < len(missing := _missing(working)) == len(working.free_terms):
        working = CoefficientWorking.of(with_named_values(problem, missing, working.writer.field))
    if not has_series_steps(working):
        raise InputError(
            "the method gf needs one equation, a formula for any input, and the first values in a row from "
            "near index 0; leave the method out for anything else"
        )
    return working


def has_series_steps(working: SolutionWorking) -> bool:
    is_plain = working.is_scalar and not (working.free_terms or working.input_terms or working.layout.origin)
    return is_plain and not _missing(working)


def _missing(working: SolutionWorking) -> list[sp.Expr]:
    row, problem = working.system.rows[0], working.problem
    given = {left for left, _ in problem.conditions}
    needed = range(row.first + min(row.operators[0]), row.first + max(row.operators[0]))
    return [term for n in needed if (term := sp.Function(problem.unknowns[0])(n)) not in given]


def recurrence_steps(working: SolutionWorking, function: Math, x: sp.Symbol) -> Iterator[Step]:
    """From the recurrence to its generating function."""
    writer, row, entry = working.writer, working.system.rows[0], working.entries[0]
    field, operator, n, name = writer.field, row.operators[0], working.index, working.problem.unknowns[0]
    high, lowest = max(operator), max(working.layout.start, 0)
    first, shifts = max(row.first, lowest - high), sorted(operator, reverse=True)
    forcing = row.forcing.switched_on(first).shifted(-high)

    def left_out(shift: int) -> dict[int, Element]:
        """What the sum of the shifted terms has beyond the function, by the power of x in the function."""
        lost = {m: -entry.at(m) for m in range(lowest, first + shift)}
        return lost | {m: entry.at(m) for m in range(first + shift, lowest)}

    def total(term: Math) -> Math:
        return BigOperator("sum", times(term, power(x, n + high)), n, first, sp.oo)

    def in_terms_of_function(shift: int) -> Math:
        extra = left_out(shift)
        return times(
            power(x, high - shift),
            plus(function, ascending(writer, extra.values(), x, min(extra, default=0))),
        )

    def combined(part: dict[int, Math]) -> Math:
        return plus(*(times(writer.constant(operator[s]), part[s]) for s in shifts))

    right, drive = summed(writer, forcing, x), writer.sequence(row.forcing, first)
    used = sorted({m for shift in shifts for m in left_out(shift)})
    values = listing(*(equals(Sample(name, m), writer.constant(entry.at(m))) for m in used))
    gathered = ascending(writer, (operator.get(s, field.zero) for s in range(high, shifts[-1] - 1, -1)), x)
    moved = ((m + high - s, -operator[s] * value) for s in shifts for m, value in left_out(s).items())
    known = summed(writer, Sequence(field, (), moved), x)
    yield step(
        "The generating function",
        say("Let"),
        equals(function, series_of(Sample(name, n), x, n, lowest)),
        say("Multiply the recurrence by {} and sum over {}.", power(x, n + high), relation(n, "≥", first)),
        equals(combined({s: total(Sample(name, n + s)) for s in shifts}), total(drive) if drive != 0 else 0),
    )
    yield step(
        "Solve for the function",
        say("With {}, each sum on the left can be written with {}.", values, function) if used else None,
        routine(*(equals(total(Sample(name, n + s)), in_terms_of_function(s)) for s in shifts)),
        routine(say("The right side is a standard series."), equals(total(drive), right))
        if drive != 0
        else None,
        say("The equation becomes"),
        equals(combined({s: in_terms_of_function(s) for s in shifts}), right),
        routine(say("Collect the terms."), equals(times(gathered, function), plus(known, right))),
        say("So"),
        equals(function, summed(writer, entry.switched_on(lowest), x)),
    )


def series_method_steps(working: SolutionWorking, answer: Math) -> Iterator[Step]:
    writer, name, n = working.writer, working.problem.unknowns[0], working.index
    x = writer.names.unused("x", "t", "s")
    function, lowest = function_label(name, x), max(working.layout.start, 0)
    yield from recurrence_steps(working, function, x)
    yield from coefficient_reading(
        writer, working.entries[0].switched_on(lowest), function, x, is_stated=True
    )
    yield step(
        "Read off the coefficient",
        say("The coefficient of {} is", power(x, n)),
        equals(Sample(name, n), answer),
    )
