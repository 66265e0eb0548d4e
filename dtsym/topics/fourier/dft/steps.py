"""The derivation of a discrete Fourier transform, bin by bin or as geometric sums, and its check."""

from collections.abc import Iterator

import sympy as sp

from dtsym.notation.nodes import (
    BigOperator,
    Group,
    Math,
    Terms,
    equals,
    grid,
    listing,
    over,
    plus,
    power,
    relation,
    times,
)
from dtsym.notation.values import at_index
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.fourier.dft.geometric_bins import GeometricSum
from dtsym.topics.fourier.dft.problem import DftProblem
from dtsym.topics.fourier.dft.working import DftWorking
from dtsym.topics.fourier.spectra import turn

_MOST_WORKED = 8


def _length(problem: DftProblem) -> sp.Expr:
    """The letter N, which the problem states, keeps the 2π of the definition from cancelling."""
    letter = sp.Symbol("N")
    return letter if problem.length.is_Integer and letter not in problem.parameters() else problem.length


def dft_steps(problem: DftProblem, working: DftWorking, answer: Math, is_closed: bool) -> Iterator[Step]:
    n, k, N = problem.operand.index, problem.index, problem.length
    kernel = turn(working.sign * 2 * sp.pi * k * n / _length(problem))
    total = BigOperator("sum", times(problem.operand.label, kernel), n, 0, N - 1)
    yield step(
        "The definition",
        routine(say("There are {} terms, and as many values to find.", N)),
        equals(
            problem.label,
            times(over(1, _length(problem) if working.divisor == N else working.divisor), total),
        ),
    )
    yield from _geometric_steps(problem, working, answer) if is_closed else _bin_steps(problem, working)


def _bin_steps(problem: DftProblem, working: DftWorking) -> Iterator[Step]:
    k, N, given = problem.index, int(problem.length), working.given
    terms = [(at, term) for at, term in enumerate(given) if term != 0]

    def written_out(bin: sp.Expr) -> Math:
        turns = ((at * bin % N if bin.is_number else at * bin, term) for at, term in terms)
        parts = (times(term, turn(working.sign * 2 * sp.pi * m / N)) for m, term in turns)
        return times(over(1, working.divisor), plus(*parts))

    is_short = len(terms) <= 2 * _MOST_WORKED
    if is_short:
        yield step(
            "Write out the sum",
            equals(problem.operand.label, grid([given])) if working.listed != given and N <= 16 else None,
            equals(problem.label, written_out(k)),
        )
    is_real = not any(term.has(sp.I) for term in given)
    worked = range(min(N // 2 + 1 if is_real else N, _MOST_WORKED) if is_short else 0)
    lines = [
        equals(at_index(problem.label, k, sp.Integer(m)), written_out(sp.Integer(m)), working.values[m])
        for m in worked
    ]
    theta = working.writer.names.unused("theta", "phi")
    euler = equals(turn(theta), plus(sp.cos(theta), times(sp.I, sp.sin(theta))))
    mirror = at_index(problem.label, k, N - k)
    yield step(
        "Evaluate it at each index",
        say("Leave out whole turns, and use {}.", euler),
        routine(*lines),
        say("The terms are real, so {} is the conjugate of {}.", mirror, problem.label)
        if is_real and N > 2
        else None,
    )


def _geometric_steps(problem: DftProblem, working: DftWorking, answer: Math) -> Iterator[Step]:
    assert working.bins is not None
    if impulses := working.bins.impulses:
        picked = plus(*(times(height, working.kernel(at)) for at, height in impulses.items()))
        yield step("The impulses", say("Each impulse picks out one term of the sum."), picked)
    if sums := working.bins.sums:
        q, N = working.writer.names.unused("q", "r", "s"), problem.length
        reason = "In exponentials each term is geometric. The sums shorten because {} for whole {}."
        yield step(
            "Sum the geometric series",
            routine(say(reason, equals(power(Group(working.kernel(sp.S.One)), N), 1), problem.index)),
            *(line for each in sums for line in _sum_lines(problem, working, each, q)),
        )
    halving = say("Taking out half of each angle leaves a quotient of sines.") if working.in_sines else None
    yield step("Put the parts together", halving, equals(problem.label, answer))


def _sum_lines(problem: DftProblem, working: DftWorking, each: GeometricSum, q: sp.Symbol) -> Iterator[Block]:
    n, last = problem.operand.index, problem.length - 1
    total = plus(
        *(times(c, BigOperator("sum", times(power(n, p), power(q, n)), n, a, last)) for c, p, a in each.terms)
    )
    ratio = equals(q, each.base * working.kernel(sp.S.One))
    yield say("With {}," if each.bin is not None else "With {}, which is never 1,", ratio)
    line = equals(total, working.general(each))
    yield line if each.bin is None else listing(line, relation(q, "≠", 1))
    if each.bin is not None:
        yield say("At {} the ratio is 1, and the sum is {}.", equals(problem.index, each.bin), each.special)


def dft_check(problem: DftProblem, working: DftWorking, values: list[Math]) -> Iterator[Block]:
    """`values` are those of the answer. The opposite transform at index 0 is their sum or their mean."""
    k, N = problem.index, problem.length
    scale = 1 if problem.is_inverse else over(1, _length(problem))
    first = at_index(problem.operand.label, problem.operand.index, sp.S.Zero)
    total = plus(*(Group(v) if isinstance(v, sp.Add | Terms) else v for v in values))
    shown = [over(total, 1 if problem.is_inverse else N)] if N <= 6 else []
    yield say(f"The {'sum' if problem.is_inverse else 'mean'} of the values must be {{}}, and it is.", first)
    yield equals(times(scale, BigOperator("sum", problem.label, k, 0, N - 1)), *shown, working.given[0])
