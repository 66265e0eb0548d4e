"""First-order equations as a time-varying model, with the starting value that the conditions give."""

from dataclasses import replace

import sympy as sp

from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.names import Names
from dtsym.symbolic.simplification import reduced
from dtsym.symbolic.substitution import substituted
from dtsym.symbolic.whole_points import whole_zeros
from dtsym.topics.equations.linear_forms import (
    STEP_INSTEAD,
    LinearForm,
    condition_form,
    linear_form,
    solved_for,
)
from dtsym.topics.equations.problem import EquationProblem
from dtsym.topics.varying.solver.recurrence_model import Model
from dtsym.topics.varying.solver.solved_recurrence import Matrix


def is_first_order(problem: EquationProblem) -> bool:
    return all(_span(form, problem.index) == 1 for form in _forms(problem))


def lags_of(problem: EquationProblem) -> list[int]:
    """At the model's index k, each equation is used with k + lag for its own index."""
    return [1 - form.shifts(problem.index)[-1] for form in _forms(problem)]


def _forms(problem: EquationProblem) -> list[LinearForm]:
    forms = (linear_form(*each, problem.unknowns) for each in problem.equations)
    return [
        LinearForm(
            {term: problem.with_inputs(c) for term, c in form.coefficients.items()},
            problem.forcing(form.right),
        )
        for form in forms
    ]


def _span(form: LinearForm, k: sp.Symbol) -> int:
    return form.shifts(k)[-1] - form.shifts(k)[0]


class FirstOrderWorking:
    """The equations are brought to the form E(k)x(k+1) = F(k)x(k) + g(k).

    Where a scalar E vanishes, the equation is a condition on x(k) and leaves x(k+1) free.
    """

    def __init__(self, problem: EquationProblem) -> None:
        self.problem, names = problem, problem.unknowns
        forms = _forms(problem)
        self.lags = lags_of(problem)
        self.E, self.F, self.g = self._standard_form(forms)
        conditions = [condition_form(*each, names) for each in problem.conditions]
        start = self._start(forms, conditions)
        self.singular = self._singular_indices(start)
        unknown = [sp.Dummy() for _ in range(len(names) + len(self.singular))]
        self.A, self.f = self._explicit_form(start)
        model = self._model(start, unknown)
        values, self.free_constants = self._fitted(unknown, self._constraints(model, conditions))
        self.model = replace(model, f=model.f.xreplace(values), x0=model.x0.xreplace(values))
        self.is_fitted = bool(self.singular) or any(
            t.args[0] != start for c in conditions for t in c.coefficients
        )

    def _standard_form(self, forms: list[LinearForm]) -> tuple[Matrix, Matrix, Matrix]:
        k, rows = self.problem.index, []
        for form in forms:
            if (order := _span(form, k)) > 1:
                raise UnsupportedError(
                    f"the equation has order {order} and coefficients that depend on {k}, and no closed "
                    f"form was found from the values given; {STEP_INSTEAD}"
                )
            top = form.shifts(k)[-1]
            operators = [form.operator(name, k) for name in self.problem.unknowns]
            row = [
                *(op.get(top, 0) for op in operators),
                *(-op.get(top - 1, 0) for op in operators),
                form.right,
            ]
            rows.append(sp.ImmutableMatrix([row]).xreplace({k: k + 1 - top}))
        whole, size = sp.ImmutableMatrix.vstack(*rows), len(forms)
        if not any(_span(form, k) for form in forms) or reduced(whole[:, :size].det(method="berkowitz")) == 0:
            raise UnsupportedError(
                f"the equations do not give the next value of each unknown; {STEP_INSTEAD}"
            )
        return whole[:, :size], whole[:, size:-1], whole[:, -1]

    def _start(self, forms: list[LinearForm], conditions: list[LinearForm]) -> sp.Expr:
        k, stated = self.problem.index, self.problem.stated_start
        given = {term.args[0] for condition in conditions for term in condition.coefficients}
        lowest = max(form.shifts(k)[-1] - 1 for form in forms)
        if not all(time.is_Integer for time in given):
            if len(given) > 1:
                raise UnsupportedError(
                    "with variable coefficients, values at a symbolic index must all be at one index"
                )
            return given.pop()
        earliest = lowest + (stated or 0)
        start = min(given, default=sp.Integer(max(earliest, 0) if stated is None else earliest))
        if start < earliest and (stated is not None or (lowest > 0 and start >= 0)):
            raise InputError(
                f"the equation links the terms from index {earliest} on, so give a value there, "
                f"not at {start}"
            )
        return start

    def _singular_indices(self, start: sp.Expr) -> list[int]:
        if self.E.rows > 1 or not start.is_Integer or self.E.has(sp.Piecewise):
            return []
        return sorted(zero for zero in whole_zeros(self.E[0], self.problem.index) if zero >= start)

    def _explicit_form(self, start: sp.Expr) -> tuple[Matrix, Matrix]:
        """A and f of x(k+1) = A(k)x(k) + f(k), wherever E is invertible."""
        k, size = self.problem.index, self.E.rows
        inverse = self.E.adjugate(method="berkowitz") if size > 1 else sp.ImmutableMatrix([1])
        bottom = self.E.det(method="berkowitz")
        if size > 1 and start.is_Integer and (zeros := [z for z in whole_zeros(bottom, k) if z >= start]):
            raise UnsupportedError(
                f"at {k} = {min(zeros) + self.lags[0]} the equations do not give "
                "the next value of each unknown"
            )
        A, f = ((inverse * part).applyfunc(lambda entry: entry / bottom) for part in (self.F, self.g))
        return A, f

    def _model(self, start: sp.Expr, unknown: list[sp.Dummy]) -> Model:
        k, size, A, f = self.problem.index, self.E.rows, self.A, self.f
        if self.singular:
            restarts = [(value, sp.Eq(k, n)) for value, n in zip(unknown[1:], self.singular, strict=True)]
            A = sp.ImmutableMatrix([sp.Piecewise(*((0, test) for _, test in restarts), (A[0], True))])
            f = sp.ImmutableMatrix([sp.Piecewise(*restarts, (f[0], True))])
        return Model(A, f, sp.ImmutableMatrix(unknown[:size]), k, start)

    def at_singular(self, n: int) -> tuple[sp.Expr, sp.Expr]:
        """F(n) and g(n), where the equation reads 0 = F(n)x(n) + g(n)."""
        place = {self.problem.index: sp.Integer(n)}
        return substituted(self.F[0], place), substituted(self.g[0], place)

    def _constraints(self, model: Model, conditions: list[LinearForm]) -> list[sp.Expr]:
        """What must be zero: the given values, and the equation wherever it has no leading term."""
        names = self.problem.unknowns
        given = [
            sp.Add(*(c * model.state(t.args[0])[names.index(t.name)] for t, c in each.coefficients.items()))
            - each.right
            for each in conditions
        ]
        for n in self.singular:
            F, g = self.at_singular(n)
            given.append(F * model.state(sp.Integer(n))[0] + g)
        return given

    def _fitted(
        self, unknown: list[sp.Dummy], constraints: list[sp.Expr]
    ) -> tuple[dict[sp.Dummy, sp.Expr], list[sp.Symbol]]:
        """Values for the unknown constants, and the letters of those that stay free."""
        if (values := solved_for(constraints, unknown)) is None:
            raise InputError(self._conflict())
        free, names = [c for c in unknown if values[c] == c], Names(a.name for a in self.problem.atoms)
        letters = dict(zip(free, names.numbered(len(free), "C", "K") if free else [], strict=True))
        return {c: value.xreplace(letters) for c, value in values.items()}, list(letters.values())

    def _conflict(self) -> str:
        if not self.singular:
            return "the given values contradict each other or the equation"
        place = f"{self.problem.index} = {', '.join(str(n + self.lags[0]) for n in self.singular)}"
        return (
            f"the leading coefficient vanishes at {place}, and no solution with the given "
            "values satisfies the equation there"
        )
