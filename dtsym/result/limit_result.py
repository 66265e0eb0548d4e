"""The limit of a sequence that another problem has found."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.precision import mp
from dtsym.algebra.rational import Rational, total
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.tower import numeric
from dtsym.algebra.transform import transform_terms
from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.nodes import BigOperator, Math, Power, call, equals, in_rows, listing, plus, times
from dtsym.notation.quotients import written_fraction
from dtsym.notation.values import at_index
from dtsym.result.definitions import decimal
from dtsym.result.formula import FormulaResult, all_zero
from dtsym.result.limit_modes import NoLimitError, decay_conditions, lasting_value
from dtsym.result.limit_terms import formula_limit
from dtsym.result.open_terms import FreeMode, FreeSolution
from dtsym.result.problem import Sequel
from dtsym.result.root_steps import root_remarks, roots_sentence
from dtsym.steps import Block, Figure, Step, Table, routine, say, step
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.symbolic.factorials import alternation_period
from dtsym.symbolic.formula_parts import SWITCHES, beyond_edges

_LATER = (5, 10, 20, 40, 80)
_DIGITS = 6


@dataclass(frozen=True, kw_only=True)
class LimitProblem(Sequel):
    def statement(self) -> tuple[Block, ...]:
        return *self.whole.statement(), say("Find the limit as the index grows.")

    def solve(self) -> Any:
        return self.whole.solve().limit()


class SequenceLimit(FormulaResult):
    """It holds where the `source`, the answer to the whole, does."""

    _settled: sp.Expr  # the index after which nothing switches

    def __init__(self, source: Any, writer: Any) -> None:
        self.source = source
        problem = LimitProblem(whole=source.problem, presentation=source.problem.presentation)
        label = at_index(source.label, source.index, sp.oo)
        if isinstance(label, BigOperator) and replace(label, upper=source.label.upper) != source.label:
            label = self._of(source.label)  # The index is in the term too, as in a Riemann sum.
        super().__init__(problem, writer, label)

    def _inherited(self) -> list[sp.Basic]:
        plain = self.problem.presentation.in_plain_symbols
        return [c.func(*map(plain, c.args), evaluate=False) for c in self.source.conditions]

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return [each.lhs - each.rhs for each in self._inherited() if isinstance(each, sp.Ne)]

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return [each for each in self._inherited() if not isinstance(each, sp.Ne)]

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return *super().notes, *getattr(self.source, "conventions", ())

    def figure(self) -> Figure:
        figure: Figure = self.source.figure()
        return figure

    def passage(self) -> tuple[Step, ...]:
        """The step to the limit, to follow the derivation of the source."""
        return self.steps[-1:]

    def _of(self, body: Math) -> Math:
        return BigOperator("limit", body, self.source.index, sp.oo)

    def _check(self) -> Iterable[Block]:
        source = self.source
        indices = [self._settled + n for n in _LATER]
        columns = [[decimal(numeric(v, 12), _DIGITS) for v in as_matrix(source.at(n))] for n in indices]
        limits = [decimal(numeric(value, 12), _DIGITS) for value in as_matrix(self.plain_expr)]
        rows = zip(source.entry_labels(), *columns, limits, strict=True)
        return [
            say("Compare later terms with the limit."),
            Table((source.index, *indices, sp.oo), tuple(rows)),
        ]


class ModeLimit(SequenceLimit):
    """For sums of modes: the constant one remains."""

    def __init__(self, source: Any) -> None:
        if not all(isinstance(term, FreeMode | FreeSolution) for term in source.open_terms):
            raise InputError("the limit depends on the input; give a formula for it")
        rows = source.read(source.plain_expr) if source.open_terms else source.rows
        self.entries: list[Sequence] = [entry for row in rows for entry in row]
        self.width, writer = len(rows[0]), source.writer
        super().__init__(
            source, writer.in_terms_of(writer.index, rows[0][0].field) if source.open_terms else writer
        )
        self.bounds = decay_conditions(self.writer, self.entries)
        self._settled = source.origin + max(
            [source.start or 0, 0, *(n for e in self.entries for n in e.breaks)]
        )

    def _shaped(self, entries: Iterable[Math]) -> Math:
        return next(iter(entries)) if self.source.is_scalar else in_rows(entries, self.width)

    def _formula(self) -> Math:
        return self._shaped(self.writer.constant(lasting_value(entry)) for entry in self.entries)

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return dict.fromkeys([*super()._other_conditions(), *self.bounds])

    @cached_property
    def _base(self) -> sp.ImmutableMatrix | None:
        """The A of A^k."""
        source = self.source
        if not isinstance(source.label, Power) or source.label.exponent != source.index or source.is_scalar:
            return None
        return sp.ImmutableMatrix(self.width, self.width, [e.field.expr(e.at(1)) for e in self.entries])

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        A, limit = self._base, self.plain_expr
        for name, chain, rows in [("row", A, limit), ("column", A.T, limit.T)] if A is not None else []:
            is_stochastic = all_zero(sum(row) - 1 for row in chain.tolist()) and not any(
                e.is_negative for e in chain
            )
            if is_stochastic and len(set(map(tuple, rows.tolist()))) == 1:
                return *super().notes, say(f"Note: each {name} is the stationary distribution.")
        return super().notes

    def _times_difference(self) -> Iterator[Rational]:
        """(z - 1)X(z), for the final value theorem."""
        for entry in self.entries:
            first = self.source.start or 0
            tail = entry.shifted(max(first, 0)).switched_on(0)
            yield total(entry.field, transform_terms(tail.shifted(1) - tail)).reduced()

    def is_answer(self, formula: Any) -> bool:
        field = self.writer.field
        values = (each.top(field.one) / each.poles.polynomial(field.one) for each in self._times_difference())
        gaps = (given - field.expr(value) for given, value in zip(as_matrix(formula), values, strict=True))
        return all_zero(gaps) and bool(self.source.verify())

    def _derivation(self) -> Iterator[Step]:
        source, writer = self.source, self.writer
        roots = {m.roots: 1 for entry in self.entries for m in entry.eventual_modes if not m.roots.is_one}
        is_shown = source.is_scalar or len(self.entries) <= 4
        if is_shown:
            yield step("The closed form", equals(source.label, source.formula))
        lines: list[Block] = [say("The terms are constant from some index on.")]
        if roots:
            lines = [
                roots_sentence(writer, roots, "base"),
                *root_remarks(writer, roots),
                say("The powers die away provided {}.", listing(*self.bounds))
                if self.bounds
                else say("No base has modulus 1 or more, so the powers die away."),
            ]
        yield step(
            "Let the index grow",
            routine(
                say(
                    "Apart from any constant, the formula is made of powers. A power tends to zero, even "
                    "times a polynomial, just when its base has modulus less than 1."
                )
            ),
            *lines,
            say("Only the constant part remains."),
            equals(self.label, self._of(source.formula if source.is_scalar else source.label), self.formula),
        )

    def _check(self) -> Iterable[Block]:
        if self._base is not None:
            product = times(self.formula, self._base)
            return [say("One more step leaves the limit unchanged."), equals(product, self.formula)]
        if not self.problem.parameters() and not self.source.open_terms:
            return super()._check()
        z = self.writer.names.unused("z", "w")
        rest = self._shaped(
            written_fraction(self.writer, *each.as_fraction(), z) for each in self._times_difference()
        )
        return [
            say("The final value theorem gives the same, where {} is the transform.", call("F", z)),
            equals(
                BigOperator("limit", times(plus(z, -1), call("F", z)), z, 1),
                BigOperator("limit", rest, z, 1),
                self.formula,
            ),
        ]


class FormulaLimit(SequenceLimit):
    """For any other `closed` form, by SymPy's comparison of rates of growth."""

    def __init__(self, source: Any, closed: sp.ImmutableMatrix) -> None:
        super().__init__(source, source.writer)
        self._settled = getattr(source, "model", source).start or 0
        self.letters = closed.free_symbols - {source.index}
        self.closed = closed.applyfunc(lambda entry: beyond_edges(entry, source.index))
        self.period = alternation_period(self.closed, source.index)
        self.values = self.closed.applyfunc(self._limit)

    def _limit(self, formula: sp.Expr) -> sp.Expr:
        """The terms are taken apart by the remainder of the index, which removes (-1)^k."""
        m, period = sp.Dummy(integer=True, positive=True), self.period
        parts = [formula.xreplace({self.source.index: period * m + r}) for r in range(period)]
        is_open = sp.Tuple(*parts).has(sp.Mod, sp.RootSum, sp.Piecewise, AppliedUndef, *SWITCHES)
        is_open |= sp.Tuple(*parts).has(sp.hyper, sp.lerchphi)  # SymPy knows no rate of growth for these.
        limits = [sp.nan if is_open else formula_limit(part, m) for part in parts]
        if any(each.is_infinite for each in limits):
            raise NoLimitError("there is no limit: the terms grow without bound")
        is_lost = sp.Tuple(*limits).has(sp.nan, sp.zoo)
        is_apart = not is_lost and not all_zero(each - limits[0] for each in limits)
        if is_lost or (is_apart and self.letters):
            advice = "; give each parameter a number" if self.letters else ""
            raise UnsupportedError(f"the limit of this sequence could not be found{advice}")
        if is_apart:
            raise NoLimitError(
                f"there is no limit: the even terms tend to {limits[0]}, and the odd ones to {limits[1]}"
                if period == 2
                else f"there is no limit: the terms tend to {', '.join(map(str, limits))} in turn"
            )
        return limits[0]

    def _formula(self) -> Math:
        return self.values[0] if self.source.is_scalar else self.values

    def is_answer(self, formula: Any) -> bool:
        """The terms must also draw nearer to it, which 100^k/k! does only late."""
        given, point = as_matrix(formula), dict.fromkeys(self.letters, sp.Rational(3, 7))
        late = ({**point, self.source.index: sp.Integer(n)} for n in (20, 200, 2000, 20000))
        gaps = ((self.closed - given).xreplace(each).doit() for each in late)
        sizes = (mp.norm([numeric(each, 15) for each in gap]) for gap in gaps)
        return all_zero(given - self.values) and any(far <= near + 1e-30 for near, far in pairwise(sizes))

    def _check(self) -> Iterable[Block]:
        return () if self.letters else super()._check()

    def _derivation(self) -> Iterator[Step]:
        closed = self.closed[0] if self.source.is_scalar else self.closed
        apart = say("Each remainder of the index on division by {} gives the same limit.", self.period)
        yield step(
            "Let the index grow",
            say("SymPy finds this limit by comparing rates of growth, so there are no steps to show."),
            *[routine(apart)] * (self.period > 1),
            equals(self.label, self._of(closed), self.formula),
        )
