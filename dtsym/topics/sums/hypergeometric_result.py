"""Sums of hypergeometric terms, by Gosper's algorithm: the running total solves S(k+1) = S(k) + term(k)."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.errors import InputError, NoClosedFormError
from dtsym.limits import require_within
from dtsym.notation.nodes import Math, Words, equals
from dtsym.result import Result
from dtsym.steps import Block, Step, say
from dtsym.symbolic.substitution import is_undefined, term_at
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.varying.result import VaryingResult
from dtsym.topics.varying.solver.recurrence_model import Model, matrix_at
from dtsym.topics.varying.solver.switches import UndefinedAtError
from dtsym.topics.varying.working import solution_of


def hypergeometric_sum(problem: SumProblem, refusal: NoClosedFormError) -> Result:
    """The sum from a whole number to the index plus a whole number. Any other is refused."""
    k = problem.index
    is_running = k is not None and problem.lower.is_Integer and (problem.upper - k).is_Integer
    if not is_running or problem.term.is_Matrix or problem.term.has(k):
        raise problem.unsolved(str(refusal))
    try:
        result = HypergeometricSum(problem, k)
    except UndefinedAtError as error:
        place = problem.upper.xreplace({k: sp.Integer(error.index)}) + 1
        if not is_undefined(problem.term.subs(problem.counter, place)):  # 1/(-1)! is zero.
            raise problem.unsolved("give both limits as numbers") from None
        raise InputError(
            f"the term {problem.term_text} is undefined at {problem.counter} = {place}"
        ) from None
    if not result.cases or any(case.formula.has(sp.Sum, sp.Product) for case in result.cases):
        raise problem.unsolved("give both limits as numbers")
    return result


class HypergeometricSum(VaryingResult):
    problem: SumProblem

    def __init__(self, problem: SumProblem, k: sp.Symbol) -> None:
        following = problem.term.xreplace({problem.counter: problem.upper + 1})
        empty = problem.lower - 1 - (problem.upper - k)
        # Like every running sum it starts at index 0, or where it is last empty if that is later.
        require_within("iterations", -empty, "the number of terms")
        earlier = [matrix_at(sp.ImmutableMatrix([following]), k, n)[0] for n in range(empty, 0)]
        one, f, first = (sp.ImmutableMatrix([entry]) for entry in (1, following, sp.Add(*earlier)))
        model = Model(one, f, first, k, sp.Max(empty, 0))
        name = problem.writer(Field(), k).names.unused("S", "T", "s").name
        super().__init__(problem, solution_of(problem, model), problem.written, is_scalar=True, names=[name])

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        """Without those on the index alone: every term in range was shown to have a value."""
        return [
            each for each in super().conditions if {s.name for s in each.free_symbols} != {self.index.name}
        ]

    def entry_labels(self) -> list[Math]:
        return [Words("sum")]

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.sums.term_by_term import written_out

        yield from super()._check()
        place = {self.index: self.problem.lower + 2 - (self.problem.upper - self.index)}
        if len(self.cases) == 1 and place[self.index] >= self.model.start:
            short = replace(self.problem, upper=self.problem.lower + 2)
            yield say("For instance,")
            yield equals(short.written, written_out(short), term_at(self.plain_expr, place))

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.sums.steps import running_total_step
        from dtsym.topics.sums.telescoping_steps import telescoping_steps

        if len(self.cases) == 1 and (steps := telescoping_steps(self.problem, self.plain_expr, self.writer)):
            yield from steps
            return
        yield running_total_step(self.names[0], self.index, self.model.f[0])
        yield from super()._derivation()
