"""Coefficients that the table lacks, from the differential equation of the function."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import sympy as sp
from sympy.series.formal import simpleDE

from dtsym.errors import InputError
from dtsym.notation.nodes import Math, Sample, call, equals, listing, plus, relation, times
from dtsym.parsing import Equation
from dtsym.result import Result
from dtsym.result.power_series import series_of
from dtsym.result.proved_formula import ProvedSequence
from dtsym.steps import Block, Step, say, step
from dtsym.symbolic.formula_parts import beyond_edges, edges
from dtsym.topics.equations.higher_order_result import (
    HigherOrderSolution,
    higher_order_solution,
    shown_by_remainder,
)
from dtsym.topics.equations.higher_order_working import by_remainder
from dtsym.topics.equations.problem import EquationProblem
from dtsym.topics.series.coefficients.problem import CoefficientProblem
from dtsym.topics.series.expansion import deciding_terms, first_coefficients, taylor_terms
from dtsym.topics.transforms.problem import Z
from dtsym.topics.varying.varying_notation import rising_definition


def found_coefficients(problem: CoefficientProblem) -> "FoundCoefficients | None":
    """A sum is taken apart if each term has a power series, since its equation is far harder than theirs."""
    pieces, x = sp.Add.make_args(problem.function), problem.x
    if _branches_at_zero(problem.function, x):
        return None
    if pieces[1:] and all(taylor_terms(piece, x, 1) for piece in pieces):
        operands = (replace(problem.operand, source=piece.xreplace({x: 1 / Z})) for piece in pieces)
        parts = [
            replace(problem, function=piece, operand=operand).solve()
            for piece, operand in zip(pieces, operands, strict=True)
        ]
        return FoundCoefficients(problem, parts)
    function, n, a = problem.function, problem.operand.index, sp.Function(problem.operand.name)
    g = sp.Function("g")
    equation, order = next(simpleDE(function, x, g), (None, 0))
    if equation is None or sp.simplify(equation.subs(g(x), function).doit()) != 0:
        return None
    factors = [sp.factor(sp.expand(equation).coeff(g(x).diff(x, m))) for m in range(order + 1)]
    # In c·x^p times the m-th derivative, x^n has the coefficient c·a(n + m - p) times a falling factorial.
    shares = [
        (m - p, m, c) for m, factor in enumerate(factors) for (p,), c in sp.Poly(factor, x).terms() if c
    ]
    low, span = min(s for s, _, _ in shares), max(s for s, _, _ in shares) - min(s for s, _, _ in shares)
    weights = [
        sp.factor(sp.Add(*(c * sp.ff(n + at, m) for s, m, c in shares if s - low == at)))
        for at in range(span + 1)
    ]
    if sp.LC(weights[-1], n).is_negative:
        weights, factors = [-w for w in weights], [-c for c in factors]
    first = taylor_terms(problem.function, x, deciding_terms(weights, n) + span)
    if not first:
        return None
    solution = higher_order_solution(
        EquationProblem(
            equations=(Equation(sp.Add(*(w * a(n + at) for at, w in enumerate(weights))), sp.S.Zero),),
            index=n,
            unknowns=(problem.operand.name,),
            conditions=tuple(Equation(a(at), value) for at, value in enumerate(first)),
            presentation=problem.presentation,
        )
    )
    return FoundCoefficients(problem, [solution], factors) if solution else None


def _branches_at_zero(function: sp.Expr, x: sp.Symbol) -> bool:
    """As x^a and ln x do. Beside a parameter, no count of first terms is sure to show it."""
    powers = (each for each in function.atoms(sp.Pow) if not each.exp.is_number)
    bases = (each.args[0] for each in (*powers, *function.atoms(sp.log)) if each.args[0].has(x))
    return any(start == 0 or start.is_infinite for start in (sp.limit(base, x, 0) for base in bases))


class FoundCoefficients(ProvedSequence):
    """The sum of `parts`: those of the function's terms, or the solution of its one recurrence.

    `factors` multiply the function and its derivatives, in the equation that gave the recurrence.
    """

    problem: CoefficientProblem

    def __init__(
        self, problem: CoefficientProblem, parts: list[Result], factors: list[sp.Expr] | None = None
    ) -> None:
        self.parts, self.factors, n = parts, factors, problem.operand.index
        closed = sp.Add(*(part.plain_expr for part in parts))
        # A part from the table may have a formula only from some index on.
        late = {
            p: p.args[0] for p in closed.atoms(sp.Piecewise) if isinstance(p.args[0].cond, sp.GreaterThan)
        }
        start = max([*(getattr(part, "start", 0) for part in parts), *(int(c.rhs) for _, c in late.values())])
        closed = closed.xreplace({p: value for p, (value, _) in late.items()})
        if rests := closed.atoms(sp.Mod):
            start, closed = max([start, *(edge + 1 for edge in edges(closed, n))]), beyond_edges(closed, n)
            period = sp.lcm([rest.args[1] for rest in rests])
            values = [closed.xreplace({rest: rest.subs(n, r) for rest in rests}) for r in range(period)]
            closed = by_remainder(values, n)
        super().__init__(problem, Sample(problem.operand.name, n), n, start, closed)

    def term(self, n: int) -> sp.Expr:
        if n < 0:
            raise InputError(f"the coefficients start at {self.index} = 0, not at {n}")
        return self.problem.presentation.in_plain_symbols(sp.Add(*(part.at(n) for part in self.parts)))

    def _formula(self) -> Math:
        return shown_by_remainder(self.closed, self.named)

    @property
    def earlier_terms(self) -> dict[int, sp.Expr]:
        return {n: self.term(n) for n in range(self.start)}

    def _definitions(self) -> Iterable[Block]:
        yield from super()._definitions()
        if self.start:
            yield say("Note: the earlier terms are {}.", self._first(self.start))
        if self.closed.has(sp.rf):
            yield say("where {}", equals(*rising_definition(self.writer.names)))

    def _first(self, count: int) -> Math:
        return listing(*(equals(Sample(self.problem.operand.name, n), self.term(n)) for n in range(count)))

    def _derivation(self) -> Iterator[Step]:
        problem, x, n = self.problem, self.problem.x, self.index
        if self.factors is None:
            for part in self.parts:
                assert isinstance(part.problem, CoefficientProblem)
                alone = equals(problem.function_label, part.problem.function)
                yield step("Take one term", say("For the moment let {}.", alone))
                yield from part.steps
            yield step("Add the coefficients", equals(self.label, self.formula))
            return
        (solution,) = self.parts
        assert isinstance(solution, HigherOrderSolution)
        primed = (times(c, call(problem.function_name + "'" * m, x)) for m, c in enumerate(self.factors))
        yield step(
            "Find a recurrence",
            say("Differentiation shows that"),
            equals(plus(*reversed(list(primed))), 0),
            say(
                "We put in {} and compare the coefficients of each power of {}.",
                equals(problem.function_label, series_of(self.label, x, n)),
                x,
            ),
            listing(solution.equation(problem.operand.name, solution.fitted), relation(n, "≥", 0)),
            say("The series starts with {}.", self._first(len(solution.problem.conditions))),
        )
        yield from solution.steps

    def _check(self) -> Iterable[Block]:
        problem = self.problem
        return first_coefficients(
            problem.function, problem.function_label, problem.x, problem.operand.name, self.term
        )
