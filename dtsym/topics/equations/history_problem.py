"""A recurrence that holds the sum of all the earlier terms, as that of quicksort does."""

from dataclasses import dataclass, fields, replace

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.errors import UnsupportedError
from dtsym.notation.nodes import Math, equals, listing, plus, relation, times
from dtsym.parsing import Equation
from dtsym.steps import Block, Step, say, step
from dtsym.symbolic.simplification import reduced
from dtsym.symbolic.substitution import term_at
from dtsym.topics.equations.linear_forms import linear_form, shift_of
from dtsym.topics.equations.problem import EquationProblem


@dataclass(frozen=True, kw_only=True)
class HistoryProblem(EquationProblem):
    """The equation is what is left of the `posed` one, once that for the index before is taken off."""

    posed: EquationProblem
    isolated: Equation  # the sum, and what it equals

    def statement(self) -> tuple[Block, ...]:
        return replace(self.posed, presentation=self.presentation).statement()

    def earlier_steps(self) -> tuple[Step, ...]:
        n, (left, right) = self.index, self.equations[0]
        return (
            step(
                "Remove the sum",
                say("With the sum by itself, the equation is"),
                equals(self.isolated.left, _by_terms(self.isolated.right)),
                say("Taking off the same equation for {} leaves only the last term of the sum. So", n - 1),
                listing(equals(left, _by_terms(right)), relation(n, "≥", self.stated_start or 0)),
                say(
                    "The original equation gives the start, {}.",
                    listing(*(equals(*c) for c in self.conditions)),
                ),
            ),
        )


def _by_terms(side: sp.Expr) -> Math:
    """The terms of the unknown first, each with its coefficient before it."""
    form = linear_form(side, sp.S.Zero, {term.name for term in side.atoms(AppliedUndef)})
    return plus(*(times(sp.factor(c), term) for term, c in form.coefficients.items()), sp.factor(-form.right))


def without_history(problem: EquationProblem) -> EquationProblem:
    """The problem itself, unless its one equation has a sum over the unknown."""
    left, right = problem.equations[0]
    if problem.equations[1:] or not (left.has(sp.Sum) or right.has(sp.Sum)):
        return problem
    n, y, gap = problem.index, sp.Function(problem.unknowns[0]), left - right
    totals = [total for total in gap.atoms(sp.Sum) if total.has(y)]
    if len(totals) != 1:
        return problem
    (total,), letter = totals, sp.Dummy()
    (j, lower, upper), bare = total.limits[0], gap.xreplace({total: letter})
    scale, body = total.function.as_independent(j, as_Add=False)
    given = {left: right for left, right in problem.conditions if isinstance(left, AppliedUndef)}
    if (
        body.has(n, sp.Sum)
        or bare.diff(letter).has(letter, y)
        or not (lower.is_Integer and (upper - n).is_Integer)
    ):
        return problem
    value = sp.expand_mul(-bare.subs(letter, 0) / bare.diff(letter) / scale)
    form = linear_form(value - value.subs(n, n - 1), body.subs(j, upper), problem.unknowns)
    weights = {shift_of(term, n): reduced(c) for term, c in form.coefficients.items()}
    if problem.inputs or max(weights) != 0 or not all(term.args[0].is_Integer for term in given):
        raise UnsupportedError(
            f"write an equation with a sum as {y(n)} = …, with its first values and no input"
        )
    # The posed equation holds after the given values, and the difference one step later.
    first = problem.stated_start
    first = int(max((term.args[0] + 1 for term in given), default=lower)) if first is None else first
    own = term_at(gap, {n: sp.Integer(first)}).xreplace({t: v for t, v in given.items() if t != y(first)})
    values = given | {y(first): reduced(-own.subs(y(first), 0) / own.diff(y(first)))}
    needed = [y(first + 1 + s) for s in range(min(weights), 0)]
    if (
        len(given) < len(problem.conditions)
        or y(first) in given
        or upper.subs(n, first + 1) < lower
        or any(values.get(t, t).has(y, sp.zoo, sp.nan) for t in needed)
    ):
        raise UnsupportedError("an equation with a sum needs the first values, up to where it takes over")
    right = sp.Add(*(sp.factor(-c / weights[0]) * y(n + s) for s, c in weights.items() if s))
    new = replace(
        problem,
        equations=(Equation(y(n), right + sp.factor(form.right / weights[0])),),
        conditions=tuple(Equation(term, values[term]) for term in needed),
        stated_start=first + 1,
        presentation=replace(
            problem.presentation, notation=problem.presentation.notation.showing({"equations": "delays"})
        ),
    )
    parts = {each.name: getattr(new, each.name) for each in fields(new)}
    return HistoryProblem(**parts, posed=problem, isolated=Equation(sp.Sum(body, *total.limits), value))
