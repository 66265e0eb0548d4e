"""The state and output of a model as cases, for a start that is a number or a symbol."""

from collections.abc import Collection
from functools import cached_property, partial
from typing import Literal, NamedTuple, TypeAlias

import sympy as sp

from dtsym.result import Problem
from dtsym.symbolic.simplification import reduced
from dtsym.symbolic.whole_points import whole_poles
from dtsym.topics.varying.solver.closed_form import ClosedForm, Stretch
from dtsym.topics.varying.solver.recurrence_model import Model
from dtsym.topics.varying.solver.solved_recurrence import Matrix
from dtsym.topics.varying.solver.switches import breaks, moved, period_of, without_switches
from dtsym.topics.varying.solver.tidy_terms import compact

_MOST_STARTS = 6


Quantity: TypeAlias = Literal["state", "output"]


class Remainder(NamedTuple):
    """dividend mod period = residue."""

    dividend: sp.Expr
    period: int
    residue: int

    @property
    def condition(self) -> sp.Basic:
        return sp.Eq(sp.Mod(self.dividend, self.period), self.residue)


class IndexRange(NamedTuple):
    """first ≤ k ≤ last, where there may be no last."""

    k: sp.Symbol
    first: sp.Expr
    last: sp.Expr | None

    @property
    def condition(self) -> sp.Basic:
        k, first, last = self
        if last is None:
            return k >= first
        return sp.Eq(k, first) if last == first else sp.And(k >= first, k <= last)


class Case(NamedTuple):
    formula: Matrix
    tests: tuple[Remainder | IndexRange, ...]

    @property
    def condition(self) -> sp.Basic:
        return sp.And(*(test.condition for test in self.tests))


class VaryingSolution:
    """A symbolic start is solved for in time since the start, once for each of its residues.

    The formulas then hold for every start from `earliest` on.
    """

    def __init__(self, model: Model, taken: Collection[str]) -> None:
        self.model, k, start = model, model.index, model.start
        self.earliest, self.has_switches = 0, False
        if start.is_Integer:
            self.forms = [ClosedForm(model, taken)]
            return
        switches = breaks(model.formulas, k)
        plain = model.changed(lambda part: without_switches(part, k, max(switches, default=0)), start)
        switches |= {pole + 1 for pole in whole_poles(plain.formulas, k)}
        self.earliest, self.has_switches = max([0, *switches]), bool(switches)
        period = period_of(plain.formulas, k)
        self.forms = [
            ClosedForm(plain.changed(partial(moved, k=k, origin=start, residue=r), sp.S.Zero), taken)
            for r in range(period if period <= _MOST_STARTS else 0)
        ]

    @property
    def is_found(self) -> bool:
        return bool(self.forms) and all(form.solutions is not None for form in self.forms)

    def cases(self, part: Quantity) -> list[Case]:
        """Their conditions exclude each other. There are none if no closed form was found."""
        return self._state_cases if part == "state" else self._output_cases

    @cached_property
    def _state_cases(self) -> list[Case]:
        return self._cases([form.state for form in self.forms]) if self.is_found else []

    @cached_property
    def _output_cases(self) -> list[Case]:
        return self._cases([form.output for form in self.forms]) if self.is_found else []

    def _cases(self, by_start: list[list[Stretch]]) -> list[Case]:
        k, start, found = self.model.index, self.model.start, []
        origin = sp.S.Zero if start.is_Integer else start
        for residue, stretches in enumerate(by_start):
            for stretch in stretches:
                tests: list[Remainder | IndexRange] = []
                if len(by_start) > 1:
                    tests.append(Remainder(start, len(by_start), residue))
                if len(stretches) > 1:
                    last = None if stretch.last is None else origin + stretch.last
                    tests.append(IndexRange(k, origin + stretch.first, last))
                period = len(stretch.formulas)
                for own, formula in enumerate(stretch.formulas):
                    phase = [Remainder(k - origin, period, own)] if period > 1 else []
                    found.append(Case(self._in_index(formula), (*tests, *phase)))
        return found[:1] if len({case.formula for case in found}) == 1 else found

    def _in_index(self, formula: Matrix) -> Matrix:
        """A formula in time since a symbolic start, written in the index."""
        k, start = self.model.index, self.model.start
        if start.is_Integer:
            return formula
        return formula.applyfunc(lambda entry: self._rewritten(entry.xreplace({k: k - start})))

    def _rewritten(self, formula: sp.Expr) -> sp.Expr:
        start = self.model.start
        if isinstance(formula, sp.Sum | sp.Product) and len(formula.limits) == 1:
            ((j, lower, upper),) = formula.limits
            if upper.has(start):
                body = formula.function.xreplace({j: j - start})
                return formula.func(self._rewritten(body), (j, lower + start, upper + start))
        if isinstance(formula, sp.rf):
            alpha, count = formula.args
            if (alpha - start).is_Integer and alpha - start + self.earliest > 0:
                return sp.factorial(alpha + count - 1) / sp.factorial(alpha - 1)
        if formula.is_Add and formula.is_polynomial():
            return reduced(formula)
        if formula.is_Add or formula.is_Mul or formula.is_Pow:
            rebuilt = formula.func(*map(self._rewritten, formula.args))
            k = self.model.index
            return rebuilt if rebuilt.is_Add else compact(_with_factors_absorbed(rebuilt), k)
        return formula


def solution_of(problem: Problem, model: Model) -> VaryingSolution:
    taken = {model.index.name, *(atom.name for atom in problem.atoms)}
    return VaryingSolution(model, taken | ({problem.presentation.notation.unit} - {"i"}))


def _with_factors_absorbed(term: sp.Expr) -> sp.Expr:
    """k! for (k + 1)!/(k + 1), and (k + 1)! for (k + 1)·k!."""
    powers = term.as_powers_dict()
    for factorial, n in powers.items():
        if isinstance(factorial, sp.factorial):
            last = factorial.args[0]
            if powers.get(last + 1) == n:
                return _with_factors_absorbed(term * (sp.factorial(last + 1) / factorial / (last + 1)) ** n)
            if powers.get(last) == -n:
                return _with_factors_absorbed(term * (sp.factorial(last - 1) * last / factorial) ** n)
    return term
