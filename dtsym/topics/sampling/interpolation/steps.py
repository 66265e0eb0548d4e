"""The steps of interpolation: the kernel, and the sum of its shifted copies."""

from collections.abc import Iterator

import sympy as sp

from dtsym.algebra.product import Product
from dtsym.notation.coefficients import Term, written
from dtsym.notation.nodes import (
    Alias,
    BigOperator,
    Cases,
    Math,
    Relation,
    Sample,
    Words,
    call,
    equals,
    minus,
    over,
    plus,
    times,
)
from dtsym.notation.writer import Writer
from dtsym.steps import Step, routine, say, step
from dtsym.topics.continuous.waveforms import t
from dtsym.topics.sampling.interpolation.problem import InterpolationProblem
from dtsym.topics.sampling.interpolation.working import triangle


def interpolation_steps(problem: InterpolationProblem, writer: Writer) -> Iterator[Step]:
    names = writer.names
    p, x, index = names.unused("p", "q").name, names.unused("tau", "xi"), names.unused("k", "n")
    otherwise = 0, Words("otherwise")
    purpose, kernel = {
        "step": (
            "Step interpolation holds each sample until the next, so its kernel is a pulse.",
            [
                plus(Sample("step", x), minus(Sample("step", x - 1))),
                Cases(((1, Relation((0, x, 1), ("≤", "<"))), otherwise)),
            ],
        ),
        "linear": (
            "Linear interpolation joins the samples by straight lines, so its kernel is a triangle.",
            [_written_triangle(x), Cases(((1 - sp.Abs(x), Relation((sp.Abs(x), 1), ("<",))), otherwise))],
        ),
        "sinc": (
            "Sinc interpolation gives a curve with no frequency above half the sampling rate.",
            [over(sp.sin(sp.pi * x), sp.pi * x), call("sinc", sp.pi * x)],
        ),
    }[problem.method]
    yield step("The kernel", say(purpose + " With {} counted in periods,", x), equals(call(p, x), *kernel))
    body = times(Sample("x_d", index), call(p, plus(t / problem.T, -index)))
    yield step(
        "The sum",
        say("Each sample scales a copy of the kernel, moved to its own instant."),
        routine(say("The kernel is 1 at 0 and vanishes at every other whole number, so no two samples mix.")),
        equals(
            call("x", t),
            BigOperator("sum", body, index, problem.first, problem.samples[-1][0]),
            kernel_sum(problem, writer),
        ),
    )


def kernel_sum(problem: InterpolationProblem, writer: Writer) -> Math:
    terms = (Term(Product.of(x), 1, _shifted_kernel(problem, at)) for at, x in problem.samples if x != 0)
    return plus(*(written(term, writer.notation) for term in terms))


def _shifted_kernel(problem: InterpolationProblem, at: int) -> Math:
    T = problem.T
    if problem.method == "step":
        return plus(Sample("step", t - at * T), minus(Sample("step", t - (at + 1) * T)))
    periods = t / T - at
    if problem.method == "linear":
        return _written_triangle(periods)
    return Alias(
        call("sinc", times(sp.pi, periods) if at else sp.pi * periods),
        sp.sinc(sp.pi * periods, evaluate=False),
    )


def _written_triangle(x: sp.Expr) -> Math:
    return Alias(call("max", 0, plus(1, minus(sp.Abs(x, evaluate=False)))), triangle(x))
