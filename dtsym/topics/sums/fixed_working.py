"""A sum with no index left in it: a constant, or a formula in the parameters."""

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.signal import Signal
from dtsym.errors import InputError, NoClosedFormError, UnsupportedError
from dtsym.limits import require_within
from dtsym.topics.sums.convergence import convergence_conditions, require_possible
from dtsym.topics.sums.problem import SumProblem
from dtsym.topics.sums.working import limit_of, summand_entries, telescopes

_MOST_TERMS_WRITTEN_OUT = 5


class FixedTotal:
    """`summands` is None when the term has no closed form and was added up directly.

    It needs a writer because a far or symbolic limit is put into the closed form as that is written.
    """

    def __init__(self, problem: SumProblem) -> None:
        self.problem, j = problem, problem.counter
        entries = summand_entries(problem.term)
        self.summands: list[list[Sequence]] | None = None
        self.conditions: dict[sp.Basic, None] = {}
        # The least j, from which 0^j must have a value. If there is none, -1 stands for it.
        first = int(problem.lower) if problem.lower.is_Integer else -1 if problem.lower.is_infinite else 0
        try:
            signals = [[Signal(entry, j, first) for entry in row] for row in entries]
        except NoClosedFormError as refusal:
            if not problem.has_whole_limits:
                raise problem.unsolved(str(refusal)) from None
            values = [[self._added_up(entry) for entry in row] for row in entries]
            self.writer = problem.writer(Field(), j)
        else:
            field = Field(signals)
            self.writer = problem.writer(field, j)
            self.summands = [[signal.sequence(field) for signal in row] for row in signals]
            values = [[self.total(summand) for summand in row] for row in self.summands]
        require_possible(self.writer, self.conditions)
        self.values = sp.ImmutableMatrix(values)

    def _added_up(self, term: sp.Expr) -> sp.Expr:
        problem = self.problem
        require_within(
            "iterations", 10 * (problem.upper - problem.lower), "ten times the number of terms to add"
        )
        indices = range(problem.lower, problem.upper + 1)
        total = sp.Add(*(term.xreplace({problem.counter: sp.Integer(j)}) for j in indices))
        if total.has(sp.zoo, sp.nan):
            raise InputError(f"a term of the sum divides by zero between {problem.lower} and {problem.upper}")
        return total

    def total(self, summand: Sequence) -> sp.Expr:
        """F(upper + 1) - F(lower), for an antidifference F."""
        field, lower, upper = summand.field, self.problem.lower, self.problem.upper
        count = upper - lower + 1
        if count.is_Integer and count <= 0:
            return sp.S.Zero
        if not count.is_number:
            self.conditions[sp.Ge(upper, lower - 1, evaluate=False)] = None
        primitive, exact, unexpanded = summand.antidifference(), field.zero, sp.S.Zero
        is_short = not field.tower.transcendentals or (count.is_Integer and count <= _MOST_TERMS_WRITTEN_OUT)
        for place, direction in ((upper + 1, 1), (lower, -1)):
            if place.is_infinite:
                self.conditions |= dict.fromkeys(convergence_conditions(self.writer, summand, direction))
                exact += limit_of(primitive, direction) * direction
            elif place.is_Integer and (is_short or abs(place) <= _MOST_TERMS_WRITTEN_OUT):
                exact += primitive.at(int(place)) * direction
            else:
                unexpanded += self._formula_at(primitive, place) * direction
        return field.expr(exact) if unexpanded == 0 else sp.together(field.expr(exact) + unexpanded)

    def _formula_at(self, primitive: Sequence, place: sp.Expr) -> sp.Expr:
        """F at a far or symbolic index, with its powers left as powers."""
        if not place.is_Integer and primitive.breaks:
            raise UnsupportedError("a sum with steps or impulses needs limits in at most one index")
        if place.is_Integer:
            require_within("delay", abs(place), "a limit of a sum that holds parameters")
        closed = self.writer.value(self.writer.sequence(primitive, None))
        return closed.xreplace({self.problem.counter: place})

    def tails(self) -> list[tuple[Sequence, int]]:
        """Each summand with the direction of each infinite limit."""
        ends = [d for limit, d in ((self.problem.lower, -1), (self.problem.upper, 1)) if limit.is_infinite]
        return [(summand, direction) for row in self.summands or () for summand in row for direction in ends]

    def telescopes(self) -> bool:
        """Whether the difference of each antidifference gives its summand back."""
        return all(telescopes(summand) for row in self.summands or () for summand in row)
