"""Results that are closed-form sequences, scalar or matrix."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any, TypeAlias

import sympy as sp

from dtsym.algebra.assembly import entries_in
from dtsym.algebra.domain import Element
from dtsym.algebra.precision import mp
from dtsym.algebra.products import carried_over
from dtsym.algebra.roots import Roots
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.signal import Signals
from dtsym.algebra.tower import numeric, parameters
from dtsym.errors import InputError
from dtsym.limits import require_within
from dtsym.notation.expressions import matrix_value
from dtsym.notation.matrices import sequence_matrix
from dtsym.notation.nodes import Cases, Listing, Math, Relation, Sample, equals, listing, plus, relation
from dtsym.notation.writer import Writer
from dtsym.parsing import Reader
from dtsym.result import searches
from dtsym.result.approximation import PLOTTED_TERMS, require_numbers_to_plot, stem_plot
from dtsym.result.base import Result
from dtsym.result.first_terms import first_terms_check
from dtsym.result.open_terms import Convolution, FreeMode, FreeSolution, OpenTerm
from dtsym.result.problem import Part, Problem
from dtsym.result.shown_forms import ShownForm, shown_form, shown_matrix
from dtsym.steps import Block, Figure, Step, say
from dtsym.symbolic.arithmetic import as_matrix

Rows: TypeAlias = list[list[Sequence]]

_LONGEST_EXPANSION = 12


class SequenceResult(Result):
    """`rows` hold the sequences in the writer's time, which is `index` less `origin`.

    They are right from `start` on, in that time; or at every index if `start` is None. What is shown
    may begin later, at `shown_from`, as when the earlier terms are given past values.
    A solver's subclass gives `_derivation` and `is_solved_by`, and `_iterated` for the closing check.
    """

    is_causal = False  # whether it is zero before its range, so that a step can stand for the range

    def __init__(
        self,
        problem: Problem,
        writer: Writer,
        label: Math,
        rows: Rows,
        index: sp.Symbol,
        *,
        start: int | None = 0,
        shown_from: int | None = None,
        is_scalar: bool = False,
        open_terms: Iterable[OpenTerm] = (),
        written_last: Collection[Roots] = (),
    ) -> None:
        super().__init__(problem, writer, label)
        self.rows = rows
        self.index = index
        self.origin: sp.Expr = sp.S.Zero if writer.index is index else index - writer.index
        self.start = start
        self.shown_from = start if shown_from is None else shown_from
        self.is_scalar = is_scalar
        self.open_terms = tuple(open_terms)
        self._written_last = written_last

    @property
    def entries(self) -> list[Sequence]:
        return [entry for row in self.rows for entry in row]

    def at(self, n: Any) -> Any:
        given = Reader(self.problem.parameters()).expression(n, "the index")
        if given is sp.oo:
            return self.limit().expr
        time = given - self.origin
        if not time.is_Integer and not time.free_symbols:
            raise InputError(f"the index must be a whole number, not {n}")
        if time.is_Integer:
            self._require_in_range(int(time))
        if not time.is_Integer or self._is_shorter_unexpanded(int(time)):
            return self.in_user_symbols(self.plain_expr.xreplace({self.index: given}))
        field = self.writer.field
        values = sp.ImmutableMatrix([[field.expr(entry.at(int(time))) for entry in row] for row in self.rows])
        for term in self.open_terms:
            if isinstance(term, Convolution):
                require_within("list_length", int(time), "the number of input values to add up")
            values += term.at(self.writer, int(time))
        if self.open_terms and values.has(sp.zoo, sp.nan):
            raise InputError(f"the input has no value at some index up to {given}")
        return self.in_user_symbols(values[0, 0] if self.is_scalar else values)

    def _require_in_range(self, time: int) -> None:
        if self.start is not None and time < self.start:
            first = self.start + self.origin
            raise InputError(f"the answer holds for {self.index} ≥ {first}, not at {time + self.origin}")

    def _is_shorter_unexpanded(self, time: int) -> bool:
        """(1 + r)^360 is better left as it is."""
        if abs(time) <= _LONGEST_EXPANSION or not self.writer.field.tower.transcendentals:
            return False
        field, modes = self.writer.field, [mode for entry in self.entries for mode in entry.modes]
        if any(mode.roots.degree > 2 for mode in modes) or any(
            isinstance(t, Convolution) for t in self.open_terms
        ):
            return False
        for mode in modes:
            number = field.product(mode.roots.polynomial[0]).number
            require_within("digits", abs(time) * mp.log10(abs(number.p) * number.q), "the number of digits")
        return True

    def limit(self) -> Result:
        from dtsym.result.limit_result import ModeLimit

        return ModeLimit(self)

    def first_index(self, comparison: str, bound: Any) -> int | None:
        time = searches.first_time(*self._excess(bound), comparison)
        return None if time is None else time + int(self.origin)

    def crossing(self, level: Any = 0) -> sp.Expr | None:
        """The real index at which the closed form first reaches `level`, or None if no term does.

        It is exact for a constant plus one power or a line, and otherwise a 15-digit Float.
        """
        time = searches.crossing_time(*self._excess(level))
        return None if time is None else time + self.origin

    def _excess(self, bound: Any) -> tuple[Sequence, int]:
        """The sequence less the bound, and where it starts."""
        if len(self.entries) != 1 or self.start is None:
            raise InputError("the search needs a single sequence that has a first index")
        level = Reader().expression(bound, "the bound")
        if unknown := parameters(sp.Tuple(level, self.origin, self.plain_expr)) - {self.index}:
            raise InputError(f"the search needs a number for {', '.join(sorted(map(str, unknown)))}")
        return searches.excess_over(self.entries[0], level, self.start), self.start

    def is_answer(self, formula: Any) -> bool:
        return self.is_solved_by(self.read(formula))

    def read(self, formula: Any) -> Rows:
        """A formula of this result's shape as sequences, in a field that has the problem's constants too."""
        matrix = as_matrix(formula)
        if self.origin:
            matrix = matrix.xreplace({self.index: self.index + self.origin})
        signals = Signals(entries_in(matrix), self.index, self.start or 0)
        entries = iter(signals.sequences(self.writer.field.extended(signals)))
        return [list(islice(entries, matrix.cols)) for _ in range(matrix.rows)]

    def differences(self, rows: Rows) -> list[Sequence]:
        """Each entry of `rows`, as `read` gives them, less the true one."""
        given = [entry for row in rows for entry in row]
        return [
            theirs - carried_over(ours, theirs.field)
            for theirs, ours in zip(given, self.entries, strict=True)
        ]

    def agrees_with(self, rows: Rows) -> bool:
        """Whether `rows` equal the solver's own sequences over the whole range."""
        return all(difference.is_zero(self.start) for difference in self.differences(rows))

    def is_solved_by(self, rows: Rows) -> bool:
        """Whether these sequences satisfy the problem at every index."""
        raise NotImplementedError

    def figure(self, count: int = PLOTTED_TERMS) -> Figure:
        field = self.writer.field
        require_numbers_to_plot([*field.constants, self.origin], is_open=bool(self.open_terms))
        last_break = max((index for entry in self.entries for index in entry.breaks), default=0)
        first = -count // 2 if self.start is None else self.start
        shown = range(first, min(max(first + count, last_break + count // 2), first + 40 * count))
        terms = ({time + self.origin: field.expr(entry.at(time)) for time in shown} for entry in self.entries)
        return stem_plot(zip(self.entry_labels(), terms, strict=True), self.index, numeric)

    def entry_labels(self) -> list[Math]:
        """y(k); or x₁(k), x₂(k), … for the entries of x(k)."""
        if self.is_scalar:
            return [self.label]
        name, width = self.label.name if isinstance(self.label, Sample) else "m", len(self.rows[0])
        places = [f"{i + 1}{j + 1 if width > 1 else ''}" for i in range(len(self.rows)) for j in range(width)]
        return [Sample(f"{name}_{place}", self.index) for place in places]

    def closed_formula(self) -> Math:
        """The formula without its open terms."""
        if self.is_scalar:
            return self.writer.sequence(self.rows[0][0], self.shown_from, self._written_last)
        if self.open_terms and all(entry.is_zero(self.shown_from) for entry in self.entries):
            return 0
        return sequence_matrix(self.writer, self.rows, self.shown_from)

    def _formula(self) -> Math:
        return self._with_open_terms(self.closed_formula(), self.shown_from)

    def _with_open_terms(self, closed: Math, start: int | None) -> Math:
        formulas = [(term, term.formula(self.writer, start or 0)) for term in self.open_terms]
        constants = [formula for term, formula in formulas if hasattr(term, "constant")]
        inputs = [formula for term, formula in formulas if not hasattr(term, "constant")]
        return plus(*constants, closed, *inputs)

    def _value(self) -> Any:
        writer = self.writer
        if self.is_scalar and self.shown_from == self.start:
            return super()._value()
        if self.is_scalar:
            closed = writer.sequence(self.rows[0][0], self.start, self._written_last)
            return writer.value(self._with_open_terms(closed, self.start))
        opened = (writer.value(term.formula(writer, self.start or 0)) for term in self.open_terms)
        return sum(map(as_matrix, opened), matrix_value(writer, self.rows, self.start))

    @cached_property
    def shown(self) -> ShownForm:
        """The answer as it is displayed. `formula` is its plain form, for the working."""
        writer, start, valid = self.writer, self.shown_from, self._range()
        plain = ShownForm(self.formula, [] if valid is None else [valid])
        is_stepped = self.is_causal and writer.notation.range == "step" and start is not None
        is_stepped = is_stepped and self.notation.step == writer.notation.step  # the course's own step
        if self.open_terms:
            return plain
        if not self.is_scalar:
            return shown_matrix(writer, self.rows, self.index, start, plain, is_stepped=is_stepped)
        return shown_form(writer, self.rows[0][0], self.index, start, plain, is_stepped=is_stepped)

    def _answer(self) -> Iterable[Block]:
        return [listing(equals(self.label, self.shown.formula), *self.shown.asides)]

    def _shown_values(self) -> Iterable[sp.Expr]:
        shown = self.shown.formula
        if shown is self.formula or not (self.is_scalar or isinstance(shown, Cases)):
            return ()
        branches = shown.branches if isinstance(shown, Cases) else ((shown, 0),)
        k, value = self.index, self.writer.value
        return (value(part).xreplace({k: k + _first_of(where, k)}) for part, where in branches)

    def _stated_conditions(self) -> list[sp.Basic]:
        """Cases need none that only serves the formula of `expr` where its step is off."""
        is_by_cases = self.conditions and isinstance(self.shown.formula, Cases)
        if not is_by_cases or not (shown := list(self._shown_values())):
            return self.conditions
        spare = {*self._conditions_of([self.plain_expr])} - {*self._conditions_of(shown)}
        return [each for each in self.conditions if each not in spare]

    def _whole_derivation(self) -> tuple[Step, ...]:
        """It goes on from the plain formula to the form of the answer."""
        steps, reason = super()._whole_derivation(), self.shown.reason
        if not steps or not reason:
            return steps
        last, line = steps[-1], equals(self.label, self.formula)
        end = last.content[-1]
        end = end.parts[0] if isinstance(end, Listing) else end
        reached = end.sides[-1] if isinstance(end, Relation) else None
        if reached == self.shown.formula:
            return steps
        since = [relation(self.index, "≥", self.start + self.origin)] if self.start else []
        bridge = () if reached == self.formula else (say("Therefore"), listing(line, *since))
        return *steps[:-1], replace(last, content=(*last.content, *bridge, say(reason)))

    def _range(self) -> Math | None:
        return None if self.shown_from is None else relation(self.index, "≥", self.shown_from + self.origin)

    def _iterated(self) -> Iterator[list[Element]]:
        """The entries at `start`, `start` + 1, …, found step by step with no use of the closed form."""
        return iter(())

    def _check(self) -> Iterable[Block]:
        if self.open_terms:
            return self._substitution_check()
        first = self.shown_from or 0
        return first_terms_check(
            self.writer,
            self.label,
            self.entry_labels(),
            self.rows,
            self.index,
            islice(self._iterated(), first - (self.start or 0), None),
            first,
        )

    def _substitution_check(self) -> list[Block]:
        """For an answer with free constants or an unspecified input, which has no terms to tabulate."""
        if isinstance(self.problem, Part):
            return []  # a part does not satisfy the whole problem
        if not self.verify():
            raise AssertionError("the closed form does not satisfy its problem")
        is_driven = not all(isinstance(term, FreeMode | FreeSolution) for term in self.open_terms)
        free = "input" if is_driven else "values of the constants"
        return [say(f"Substitution shows that the formula satisfies the problem, whatever the {free}.")]


def _first_of(condition: Math, index: sp.Symbol) -> Any:
    """Where a case begins, if that is after 0: a^(k - 5) divides by nothing from k = 6 on."""
    match condition:
        case Relation((letter, first), ("≥",)) | Relation((first, letter, _), _) if letter == index:
            return first if isinstance(first, sp.Integer) and first > 0 else 0
    return 0


class SequencePart(SequenceResult):
    """One member of a larger result, whose derivation and conditions it shares."""

    def __init__(self, whole: SequenceResult, name: str, label: Math, rows: Rows, **options: Any) -> None:
        options = {"start": whole.start, "is_scalar": whole.is_scalar} | options
        if options["start"] == whole.start:
            options.setdefault("shown_from", whole.shown_from)
        super().__init__(Part.of(whole.problem, name), whole.writer, label, rows, whole.index, **options)
        self.whole = whole

    def verify(self) -> bool:
        closed = matrix_value(self.writer, self.rows, self.start) if self.open_terms else self.plain_expr
        return self.is_solved_by(self.read(closed)) and self.whole.verify()

    def is_solved_by(self, rows: Rows) -> bool:
        return self.agrees_with(rows)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return self.whole._assumed_nonzero()

    def _derivation(self) -> Iterable[Step]:
        return self.whole.steps
