"""The result of a time-varying problem: a closed form where one was found, and exact values always."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.field import Field
from dtsym.algebra.tower import parameters
from dtsym.errors import InputError, UnsupportedError
from dtsym.limits import require_within
from dtsym.models.state_matrices import entry_names
from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.nodes import Math, Sample, call, equals, listing, relation
from dtsym.parsing import Reader
from dtsym.result import Problem, Result
from dtsym.result.approximation import PLOTTED_TERMS, stem_plot
from dtsym.result.conditions import divisors
from dtsym.result.term_search import first_among
from dtsym.steps import Block, Figure, Step, Table, say
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.symbolic.measures import measure
from dtsym.symbolic.simplification import shortened
from dtsym.topics.varying.solver.closed_form import is_same
from dtsym.topics.varying.solver.recurrence_model import matrix_at
from dtsym.topics.varying.solver.solved_recurrence import Matrix
from dtsym.topics.varying.varying_notation import ordered_product, rising_definition, written_formula
from dtsym.topics.varying.working import Case, Quantity, VaryingSolution

_LONGEST_RUN = 12  # Further on, a closed form is quicker than iteration.
_VERIFIED_TERMS = 8


class VaryingResult(Result):
    """The state or the output of a model. `names` are those of the entries of the state."""

    def __init__(
        self,
        problem: Problem,
        solution: VaryingSolution,
        label: Math,
        *,
        part: Quantity = "state",
        is_scalar: bool = False,
        names: Iterable[str] = (),
    ) -> None:
        self.solved, self.model, self.part, self.is_scalar = solution, solution.model, part, is_scalar
        self.index = self.model.index
        self.names = tuple(names) or entry_names("x", self.model.A.rows)
        super().__init__(problem, problem.writer(Field(), self.index), label)

    @property
    def cases(self) -> list[Case]:
        return self.solved.cases(self.part)

    def _shown_formulas(self) -> list[sp.Expr]:
        return [entry for case in self.cases for entry in case.formula]

    def _shaped(self, matrix: Matrix) -> Any:
        return matrix[0, 0] if self.is_scalar else matrix

    def _formula(self) -> Math:
        return written_formula(self.solved, self.part, self.writer.names)

    def _value(self) -> Any:
        if not self.cases:
            raise UnsupportedError("no closed form was found; .at(n) gives the exact value at any index")
        *others, last = self.cases

        def entry(i: int, j: int) -> sp.Expr:
            differing = [
                (c.formula[i, j], c.condition) for c in others if c.formula[i, j] != last.formula[i, j]
            ]
            return sp.Piecewise(*differing, (last.formula[i, j], True))

        return self._shaped(sp.ImmutableMatrix(*last.formula.shape, entry))

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        """Without those on a counter, or on the index or a symbolic start where the range settles them."""
        found = super().conditions if self.cases else []
        names = {symbol.name for symbol in (*self.problem.parameters(), self.index)}
        return [
            condition
            for condition in found
            if {symbol.name for symbol in condition.free_symbols} <= names
            and not condition.has(sp.factorial)
            and not self._is_implied(condition)
        ]

    def _is_implied(self, condition: sp.Basic) -> bool:
        """Whether a condition on the index and the start alone holds at every whole number in range."""
        start, letters = self.model.start, {symbol.name: symbol for symbol in condition.free_symbols}
        if not isinstance(condition, sp.Ne) or not letters.keys() <= {
            symbol.name for symbol in (self.index, *start.free_symbols)
        }:
            return False
        later, steps = (sp.Dummy(integer=True, nonnegative=True) for _ in range(2))
        first = start if start.is_Integer else self.solved.earliest + later
        values = {self.index.name: first + steps} | {s.name: s - start + first for s in start.free_symbols}
        gap = (condition.lhs - condition.rhs).xreplace({s: values[name] for name, s in letters.items()})
        constant, rest = sp.expand(gap).as_coeff_Add()
        return bool(gap.is_nonzero or (rest.is_integer and not constant.is_integer))

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        """A divisor such as k + a counts too: it must not vanish at any index."""
        formulas = sp.Tuple(*self._shown_formulas(), *self.model.formulas)
        counters = [total.limits[0][0] for total in formulas.atoms(sp.Sum, sp.Product)]
        yield from divisors(formulas, [self.index, *counters])
        letters = self.problem.parameters() - self.model.start.free_symbols
        for power in formulas.atoms(sp.Pow):
            if power.exp.is_negative and power.base.is_Add and power.base.free_symbols & letters:
                yield power.base

    def _range(self) -> Math:
        valid = relation(self.index, "≥", self.model.start)
        formulas, letters = sp.Tuple(*self._shown_formulas()), self.model.start.free_symbols
        divides = any(p.exp.is_negative and p.base.free_symbols & letters for p in formulas.atoms(sp.Pow))
        has_bound = (
            letters and self.cases and (self.solved.has_switches or divides or formulas.has(sp.factorial))
        )
        return relation(valid, "≥", self.solved.earliest) if has_bound else valid

    def _definitions(self) -> Iterable[Block]:
        k, j = self.index, self.writer.names.unused("j", "l", "p")
        if not self.cases:
            if self.model.x0.cols == 1:
                yield say("where {}", equals(call("Phi", k, j), ordered_product(k, j)))
            yield say("where {}", equals(Sample("A", k), scalar_or_matrix(self.model.A)))
        elif any(formula.has(sp.rf) for formula in self._shown_formulas()):
            yield say("where {}", equals(*rising_definition(self.writer.names)))

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        formulas = sp.Tuple(*self._shown_formulas())
        # A sum over an unspecified sequence needs no apology.
        totals = [
            total for total in formulas.atoms(sp.Sum, sp.Product) if not total.function.has(AppliedUndef)
        ]
        kinds = sorted({type(total).__name__.lower() for total in totals}, reverse=True)
        remarks = [say(f"Note: no closed form was found for the {' or the '.join(kinds)}.")] if kinds else []
        if not self.cases:
            remarks = [
                say("Note: no closed form was found. The product gives the exact value at any one index.")
            ]
        return (*super().notes, *remarks)

    def iterated(self, n: sp.Expr | int) -> Matrix:
        return self.model.state(n) if self.part == "state" else self.model.output(n)

    def _by_formula(self, n: sp.Expr) -> Matrix:
        return matrix_at(as_matrix(self.plain_expr), self.index, n)

    def at(self, n: Any) -> Any:
        given = Reader(self.problem.parameters()).expression(n, "the index")
        if given is sp.oo:
            return self.limit().expr
        steps = given - self.model.start
        if given.is_number and not given.is_Integer:
            raise InputError(f"the index must be a whole number, not {n}")
        if steps.is_Integer and steps < 0:
            raise InputError(f"the answer holds for {self.index} ≥ {self.model.start}, not at {given}")
        is_closed = self.cases and not any(
            case.formula.has(sp.Sum, sp.Product, sp.RootSum) for case in self.cases
        )
        has_waves = any(formula.has(sp.cos, sp.sin) for formula in self.model.A)  # cos(6θ) is best left whole
        if steps.is_Integer and (not is_closed or (steps <= _LONGEST_RUN and not has_waves)):
            value = self.iterated(given)
        else:
            value = self._by_formula(given)
            value = value.applyfunc(shortened) if given.is_Integer and not has_waves else value
        return self.in_user_symbols(self._shaped(value))

    def limit(self) -> Result:
        from dtsym.result.limit_result import FormulaLimit

        return FormulaLimit(self, self.cases[-1].formula) if self.cases else super().limit()

    def first_index(self, comparison: str, bound: Any) -> int | None:
        return first_among(lambda n: self.iterated(n).flat(), self.model.start, comparison, bound)

    def verify(self) -> bool:
        """With no closed form there is only the ordered product, which is the definition."""
        return not self.cases or super().verify()

    def is_answer(self, formula: Any) -> bool:
        """By iteration past the last switch. The solver's own formula has passed substitution too."""
        formula = as_matrix(formula)
        start = self.model.start
        if start.is_Integer:
            last = max(each.first for each in self.solved.forms[0].solutions or ()) + _VERIFIED_TERMS
            return all(
                is_same(matrix_at(formula, self.index, n), self.iterated(n)) for n in range(start, last)
            )
        earliest = self.solved.earliest
        return all(self._holds_from(formula, earliest + n) for n in range(len(self.solved.forms) + 1))

    def _holds_from(self, formula: Matrix, first: int) -> bool:
        """Whether the formula for a symbolic start agrees with iteration when that start is `first`."""
        letter = min(self.model.start.free_symbols, key=str)
        place = {letter: letter - self.model.start + first}
        model = self.model.changed(lambda part: part.xreplace(place), sp.Integer(first))
        model = replace(model, x0=model.x0.xreplace(place))
        formula = formula.xreplace(place)
        true = model.state if self.part == "state" else model.output
        return all(is_same(matrix_at(formula, self.index, n), true(n)) for n in range(first, first + 5))

    def entry_labels(self) -> list[Math]:
        rows, columns = self.iterated(self.model.start).shape
        if rows == columns == 1:
            return [self.label]
        if columns > 1:
            places = [f"Phi_{i + 1}{j + 1}" for i in range(rows) for j in range(columns)]
            return [call(place, self.index, self.model.start) for place in places]
        is_state = self.part == "state" or self.model.C is None
        return [Sample(self.names[n] if is_state else f"y_{n + 1}", self.index) for n in range(rows)]

    def figure(self, count: int = PLOTTED_TERMS) -> Figure:
        require_within("iterations", count, "the number of terms")
        if parameters(self.model.start):
            raise InputError("a plot needs a number for the starting index")
        indices = [int(self.model.start) + n for n in range(count)]
        columns = zip(*(self.iterated(n).flat() for n in indices), strict=True)
        rows = [dict(zip(indices, column, strict=True)) for column in columns]
        return stem_plot(zip(self.entry_labels(), rows, strict=True), self.index)

    def _check(self) -> Iterable[Block]:
        values: dict[sp.Expr, Matrix] = {}
        for n in (self.model.start + steps for steps in range(5 if self.model.start.is_Integer else 3)):
            if len(values) >= 2 and max(measure(e).parts + measure(e).digits for e in self.iterated(n)) > 16:
                break
            values[n] = self.iterated(n)
        agrees = ", and the formula agrees" if self.cases else ""
        sentence = say(f"Iteration gives these values{agrees}.")
        if self.model.x0.cols > 1:
            lines = [equals(call("Phi", n, self.model.start), value) for n, value in values.items()]
            return [sentence, listing(*lines[1:4])]
        rows = [(label, *(v[at] for v in values.values())) for at, label in enumerate(self.entry_labels())]
        return [sentence, Table((self.index, *values), tuple(rows))]

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.varying.steps import state_steps

        return state_steps(self.solved, self.writer, self.label, self.names)
