"""The arguments of the transform solvers: a sequence, or a function of z. Either may be an earlier result."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import impulse, step
from dtsym.algebra.field import Field
from dtsym.algebra.products import carried_over
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.signal import Signal
from dtsym.algebra.windows import window
from dtsym.errors import InputError, UnsupportedError
from dtsym.models.chains import Making, question_about
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Math, Sample, call, equals, listing, relation
from dtsym.parsing import MatrixLike, Reader
from dtsym.parsing.arguments import index_of
from dtsym.render import formula_text
from dtsym.result import Presentation, Problem, Result, SequenceResult
from dtsym.result.sequence_result import Rows
from dtsym.steps import Block, Step, say
from dtsym.topics.transforms.support import starts_early
from dtsym.topics.transforms.typed_sequences import (
    braced,
    has_symbolic_delay,
    is_sinc,
    states_a_start,
    without_arrow,
    without_trains,
)

Z = sp.Symbol("z")
OperandLike: TypeAlias = "MatrixLike | Result"


def capital(name: str) -> str:
    """The name of a sequence's transform."""
    return name[0].upper() + name[1:] if name[0].islower() else f"{name.replace('_', '')}_z"


def rows_of(value: Any) -> list[list[sp.Expr]]:
    return value.tolist() if value.is_Matrix else [[value]]


@dataclass(frozen=True, kw_only=True)
class Operand(Problem):
    """An earlier result is kept as its problem, so that `subs` solves that again too."""

    source: Any  # an expression, a matrix or a Problem
    name: str
    index: sp.Symbol

    @cached_property
    def earlier(self) -> Result | None:
        return self.source.solve() if isinstance(self.source, Problem) else None

    @cached_property
    def value(self) -> Any:
        return self.source if self.earlier is None else self.earlier.plain_expr

    @property
    def transform_label(self) -> Math:
        return call(capital(self.name), Z)

    @property
    def label(self) -> Math:
        return self.transform_label

    @property
    def made(self) -> Any:
        """The earlier result; for a system, its model, which knows what it was made from."""
        model = getattr(self.earlier, "model", None)
        return model if hasattr(model, "problem") else self.earlier

    def posed(self, task: str, *beside: Math) -> tuple[Block, ...]:
        """A question such as "find the z-transform of", about the operand as typed or from its origin."""
        made = self.made
        is_typed = hasattr(made, "making_steps") and not isinstance(made.problem, Making)
        if made is None or (is_typed and not hasattr(made.problem, "equation")):
            value = self.source if made is None else made.formula
            return say(task[0].upper() + task[1:]), listing(
                equals(self.label, value), *self.stated_range, *beside
            )
        return *self.background(), say(f"Then {task} {{}}.", listing(self.label, *beside))

    @property
    def stated_range(self) -> tuple[Math, ...]:
        return ()

    def background(self) -> tuple[Block, ...]:
        """The question that an earlier result answers."""
        if (made := self.made) is None:
            return ()
        as_typed = made.problem.presentation.posed
        if hasattr(made, "making_steps"):
            system = map(as_typed, question_about("Take", *made.origin()))
            return *system, say("Write {} for the transfer function.", self.label)
        posed = map(as_typed, made.problem.statement())
        is_named = getattr(made.label, "name", None) == getattr(self.label, "name", "")
        return *posed, *([] if is_named else [say("Write {} for {}.", self.label, made.label)])

    def earlier_steps(self) -> tuple[Step, ...]:
        if (made := self.made) is None:
            return ()
        if hasattr(made, "making_steps"):
            return tuple(made.making_steps())
        return *made.steps, Step("The result so far", (*made.answer, *made._definitions()))

    def variables(self) -> set[sp.Symbol]:
        return {self.index, Z, *(self.source.variables() if isinstance(self.source, Problem) else ())}

    def assumed_nonzero(self) -> Iterable[sp.Expr]:
        return () if self.earlier is None else self.earlier._assumed_nonzero()

    def other_conditions(self) -> Iterable[sp.Basic]:
        return () if self.earlier is None else self.earlier._other_conditions()


@dataclass(frozen=True, kw_only=True)
class SequenceOperand(Operand):
    """Iterating gives its constants, and `rows` its sequences."""

    is_list: bool = False
    is_from_zero: bool = False  # it was typed with the range k ≥ 0

    @property
    def label(self) -> Math:
        return Sample(self.name, self.index)

    @property
    def stated_range(self) -> tuple[Math, ...]:
        return (relation(self.index, "≥", 0),) * self.is_from_zero

    @property
    def is_scalar(self) -> bool:
        return self.is_list or not self.value.is_Matrix

    @cached_property
    def solved(self) -> SequenceResult | None:
        """The earlier result, if its sequences can be taken over as they are."""
        result = self.earlier
        if isinstance(result, SequenceResult) and not result.open_terms and result.origin.is_Integer:
            return result
        return None

    @cached_property
    def formulas(self) -> list[list[sp.Expr]]:
        """An earlier result is zero before its range."""
        k, result = self.index, self.earlier
        if self.is_list:
            return [[sp.Add(*(height * sp.KroneckerDelta(k, n) for n, height in enumerate(self.source)))]]
        if result is None:
            switch = step(k) if self.is_from_zero else 1
            return [[without_trains(each, k) * switch for each in row] for row in rows_of(self.source)]
        start = getattr(result, "start", getattr(getattr(result, "model", None), "start", None))
        switch = 1 if start is None else step(k - start - getattr(result, "origin", 0))
        renamed = {getattr(result, "index", k): k}
        head = sum(term * sp.KroneckerDelta(k, n) for n, term in getattr(result, "earlier_terms", {}).items())
        return [[entry.xreplace(renamed) * switch + head for entry in row] for row in rows_of(self.value)]

    @property
    def has_symbolic_delay(self) -> bool:
        """Whether it is one sequence that switches at an index with a letter in it."""
        return self.is_scalar and self.solved is None and has_symbolic_delay(self.formulas[0][0], self.index)

    @property
    def is_sinc(self) -> bool:
        return not self.is_list and self.solved is None and is_sinc(self.formulas[0][0], self.index)

    @cached_property
    def _signals(self) -> list[list[Signal]]:
        return [[Signal(entry, self.index) for entry in row] for row in self.formulas]

    def __iter__(self) -> Iterator[Any]:
        if self.solved is not None:
            field = self.solved.writer.field
            return iter([field.constants, field.tower.transcendentals, field.tower.roots])
        return iter(self.source if self.is_list else self._signals)

    def rows(self, field: Field) -> Rows:
        if self.is_list:
            return [[Sequence(field, (), enumerate(map(field, self.source)))]]
        if (result := self.solved) is None:
            return [[signal.sequence(field) for signal in row] for row in self._signals]

        def taken(entry: Sequence) -> Sequence:
            begun = entry if result.start is None else entry.switched_on(result.start)
            return carried_over(begun.shifted(-int(result.origin)), field)

        return [[taken(entry) for entry in row] for row in result.rows]

    def reaches_back(self, sequence: Sequence) -> bool:
        """Whether it was plainly meant to have terms before index 0."""
        if sequence.has_start:
            return starts_early(sequence)
        if self.earlier is not None or min(sequence.breaks, default=0) < 0 or self.source.has(-sp.oo):
            return True
        k = self.index
        switches = [s for s in self.source.atoms(sp.Heaviside, sp.Abs) if s.has(k)]
        return any(isinstance(s, sp.Abs) or window(s, k)[0] == "before" for s in switches)

    def is_left_sided(self) -> bool:
        """Whether it was plainly meant to go back for ever."""
        if self.is_list or (
            self.earlier is None and not self.source.has(sp.Heaviside, sp.Abs, sp.KroneckerDelta)
        ):
            return False
        sequence = self.rows(Field(self))[0][0]
        return not sequence.has_start and self.reaches_back(sequence)

    def right_sided(self, sequence: Sequence) -> Sequence:
        """A formula that does not switch itself on starts at index 0."""
        k = self.index
        if self.earlier is None and any(p.base == 0 for p in self.source.atoms(sp.Pow)):
            # 0^(k + 1) is a^(k + 1) at a = 0, and so no impulse at -1 unless a switch reaches there.
            switches = (s for s in self.source.atoms(sp.Heaviside, sp.KroneckerDelta) if s.has(k))
            first = min([0, *(window(s, k)[1] for s in switches)])
            kept = [(at, height) for at, height in sequence.impulses.items() if at >= first]
            sequence = Sequence(sequence.field, sequence.modes, kept)
        if sequence.has_start:
            return sequence
        if self.reaches_back(sequence):
            raise UnsupportedError(
                f"{self.name} must be zero before some index, but it goes back for ever; "
                f"multiply it by step({self.index}) to start it at 0"
            )
        return sequence.switched_on(0)


@dataclass(frozen=True, kw_only=True)
class OperandProblem(Problem):
    """A question about one sequence or one transform."""

    operand: Operand

    def variables(self) -> set[sp.Symbol]:
        return self.operand.variables()

    def earlier_steps(self) -> tuple[Step, ...]:
        return self.operand.earlier_steps()


def read_sequence(
    reader: Reader, given: OperandLike, argument: str, name: str, index: str | sp.Symbol | None = None
) -> SequenceOperand:
    """`name` is what to call the sequence if the user has not."""
    letter = None if index is None else reader.symbol(index, "index")
    if isinstance(given, Result):
        if not isinstance(getattr(given, "index", None), sp.Symbol):
            raise InputError(f"{argument} must be a sequence, and this result has no index: {given}")
        name = given.label.name if isinstance(given.label, Sample) else name
        own = given.index  # type: ignore[attr-defined]
        operand = SequenceOperand(source=given.problem, name=name, index=letter or own)
        vars(operand)["earlier"] = given
        return operand
    reader.label = None
    given, origin = without_arrow(given)
    value = reader.value(braced(given), argument, indices=[] if letter is None else [letter])
    if origin is not None:
        letter = letter or sp.Symbol("k" if re.match(r"\s*\w+[(\[]k", str(given)) else "n")
        if not value.is_Matrix or value.has(letter) or str(given).count(",") + 1 < len(value):
            raise InputError(f"{argument} may have ↑ only in a list with commas, as in {{1, ↑2, 3}}")
        value = sp.Add(*(term * impulse(letter - at) for at, term in enumerate(value, -origin)))
    if value.is_Matrix and not (isinstance(value, sp.MatrixBase) and len(value)):
        raise InputError(f"{argument} must be a formula, a list or a matrix with its entries written out")
    if value.xreplace({each: each.function for each in value.atoms(sp.Sum)}).has(sp.oo, -sp.oo):
        raise InputError(f"{argument} must be finite, not {shown(value)}")
    is_row = bool(value.is_Matrix) and value.rows == 1
    # In [a, m, t] the letters are terms of a list, though m or t alone would be taken for the index.
    letter = letter or index_of([value], sp.symbols("m t j i l") if is_row else ())
    is_list = is_row and not value.has(letter)
    used = {atom.name for atom in value.atoms(sp.Symbol, AppliedUndef)}
    name = next(each for each in (reader.label, name, *"fgwv", "seq") if each and each not in used)
    is_from_zero = not (is_list or value.has(AppliedUndef)) and states_a_start(given, letter)
    return SequenceOperand(source=value, name=name, index=letter, is_list=is_list, is_from_zero=is_from_zero)


def read_scalar(
    reader: Reader, given: OperandLike, argument: str, name: str, index: str | sp.Symbol | None
) -> SequenceOperand:
    operand = read_sequence(reader, given, argument, name, index)
    if not operand.is_scalar:
        raise InputError(f"{argument} must be a single sequence or a flat list of its terms, not a matrix")
    return operand


def shown(formula: Math) -> str:
    """A formula for a message, in a form that reads back."""
    return formula_text(formula, Notation())


def presentation_of(reader: Reader, *given: OperandLike) -> Presentation:
    """The habits of the first earlier result, if there is one, and of what was typed."""
    inherited = next(
        (each.problem.presentation for each in given if isinstance(each, Result)), Presentation()
    )
    return replace(inherited, remarks=()).including(reader)
