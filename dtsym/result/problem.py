"""A problem after parsing: SymPy values only, so that parameters can be given values."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Self, TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import entries_in
from dtsym.algebra.field import Field
from dtsym.errors import InputError
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import BigOperator, Listing, Math, Relation, Transform, equals, listing
from dtsym.notation.writer import Writer
from dtsym.parsing import Reader
from dtsym.steps import Block, Figure, Sentence, Step, Table, say
from dtsym.symbolic.arithmetic import Arithmetic
from dtsym.symbolic.substitution import with_parameters

Solver = TypeVar("Solver", bound=Callable[[Any], Any])


@dataclass(frozen=True)
class Presentation:
    """How a problem was typed, and so how its answer is written."""

    notation: Notation = field(default_factory=Notation)
    user_symbols: Mapping[sp.Symbol, sp.Symbol] = field(default_factory=dict)
    remarks: tuple[Sentence, ...] = ()  # readings that the user should be told of
    phase: bool = False
    typed: Mapping[sp.Basic, Math] = field(default_factory=dict, compare=False)
    inexact: Sentence | None = None  # the note on precision, where exact numbers were out of reach

    @classmethod
    def of(cls, reader: Reader, *remarks: Sentence) -> "Presentation":
        return cls().including(reader, *remarks)

    def including(self, reader: Reader, *remarks: Sentence) -> "Presentation":
        """This presentation, and that of further arguments."""
        every = (*reader.remarks, *remarks)
        return self.joined(Presentation(reader.notation, reader.user_symbols, every, typed=reader.typed))

    def joined(self, other: "Presentation") -> "Presentation":
        """Where the two differ, this one decides."""
        notation = self.notation.joined(other.notation)
        return Presentation(
            replace(notation, digits=notation.digits or other.notation.digits) if other.inexact else notation,
            {**other.user_symbols, **self.user_symbols},
            tuple(dict.fromkeys((*self.remarks, *other.remarks))),
            self.phase,
            {**other.typed, **self.typed},
            self.inexact or other.inexact,
        )

    def in_plain_symbols(self, value: Any) -> Any:
        """Without the assumptions that the user's own symbols carry."""
        plain = {theirs: ours for ours, theirs in self.user_symbols.items()}
        return value.xreplace(plain) if plain else value

    def as_typed(self, value: Math) -> Math:
        """A value in the order and grouping in which it was typed; or as it is, if it was not."""
        return self.typed.get(value, value) if isinstance(value, sp.Basic) else value

    def posed(self, block: Block) -> Block:
        """A block of a statement, with each whole value in it as it was typed."""
        match block:
            case Sentence(parts):
                return Sentence(tuple(part if isinstance(part, str) else self._posed(part) for part in parts))
            case Step() | Table() | Figure():
                return block
        return self._posed(block)

    def _posed(self, formula: Math) -> Math:
        match formula:
            case Relation(sides):
                return replace(formula, sides=tuple(map(self._posed, sides)))
            case Listing(parts):
                return Listing(tuple(map(self._posed, parts)))
            case BigOperator():
                return replace(formula, body=self._posed(formula.body))
            case Transform():
                return replace(formula, inside=self._posed(formula.inside))
        return self.as_typed(formula)


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A subclass adds fields that hold SymPy values, tuples of them or other problems."""

    presentation: Presentation = field(default_factory=Presentation)

    _solver: ClassVar[Callable[[Any], Any]]

    @classmethod
    def solved_by(cls, solver: Solver) -> Solver:
        """Marks the result class, or function, that solves this problem; a problem never imports it."""
        cls._solver = staticmethod(solver)
        return solver

    def solve(self) -> Any:
        """For a problem of any kind, as `subs` needs. Code that knows the kind calls its solver."""
        return type(self)._solver(self)

    def __getstate__(self) -> dict[str, Any]:
        """Without what is cached, which a pickle could not hold. Naming the solver gets it imported."""
        solver = {"_solver": type(self)._solver} if hasattr(self, "_solver") else {}
        return {each.name: getattr(self, each.name) for each in fields(self)} | solver

    def statement(self) -> tuple[Block, ...]:
        """The problem as it was understood."""
        raise NotImplementedError

    def earlier_steps(self) -> tuple[Step, ...]:
        """The derivation of what the problem is about, which comes before its own."""
        return ()

    def variables(self) -> set[sp.Symbol]:
        """The symbols that are not parameters: indices, z, s or t."""
        return set()

    def mapped(self, change: Callable[[Any], Any]) -> Self:
        """The same problem with `change` applied to every SymPy expression and matrix."""

        def visit(value: Any) -> Any:
            if isinstance(value, sp.Basic):
                return change(value)
            if isinstance(value, Problem):
                return value.mapped(change)
            if isinstance(value, tuple):
                return getattr(value, "_make", tuple)(map(visit, value))
            return value

        return replace(self, **{each.name: visit(getattr(self, each.name)) for each in fields(self)})

    @cached_property
    def atoms(self) -> set[sp.Expr]:
        """Its symbols, and its terms of named sequences."""
        found: set[sp.Expr] = set()

        def note(value: sp.Basic) -> sp.Basic:
            for entry in entries_in(value) if isinstance(value, sp.MatrixBase) else [value]:
                if not entry.is_Rational:
                    found.update(entry.atoms(sp.Symbol, AppliedUndef))
            return value

        self.mapped(note)
        return found

    def parameters(self) -> set[sp.Symbol]:
        return {atom for atom in self.atoms if atom.is_Symbol} - self.variables()

    def presented(self, presentation: Presentation) -> Self:
        return replace(self, presentation=presentation)

    def in_notation(self, request: str) -> Self:
        """With the problems that it was made from in that notation too, since their working is shown."""

        def visit(value: Any) -> Any:
            if isinstance(value, tuple):
                return getattr(value, "_make", tuple)(map(visit, value))
            return value.in_notation(request) if isinstance(value, Problem) else value

        parts = {each.name: visit(getattr(self, each.name)) for each in fields(self)}
        parts["presentation"] = replace(self.presentation, notation=self.presentation.notation.asked(request))
        return replace(self, **parts)

    def with_values(self, values: Mapping[Any, Any]) -> Self:
        """The problem with parameters replaced, all at once. Keys and values are as the user gave them."""
        known = self.parameters()
        reader, exact = Reader(known), {}
        for key, value in values.items():
            is_term = isinstance(key, AppliedUndef) or (isinstance(key, str) and key.endswith((")", "]")))
            symbol = (
                reader.expression(key, "a parameter")
                if is_term
                else reader.symbol(_unescaped(key), "a parameter")
            )
            if symbol not in (self.atoms if is_term else known):
                names = ", ".join(sorted(map(str, known))) or "none"
                raise InputError(f"{symbol} is not a parameter of this problem; its parameters are: {names}")
            exact[symbol] = reader.expression(value, f"the value of {symbol}")
            if clash := exact[symbol].free_symbols & self.variables():
                raise InputError(f"the value of {symbol} must not depend on {clash.pop()}")

        def substitute(value: sp.Basic) -> sp.Basic:
            changed = with_parameters(Arithmetic("the problem"), value, exact)
            if changed.has(sp.zoo, sp.nan):
                given = ", ".join(f"{symbol} = {number}" for symbol, number in exact.items())
                raise InputError(f"with {given} the problem divides by zero")
            return changed

        remark = say("Here {}.", listing(*(equals(symbol, value) for symbol, value in exact.items())))
        return self.mapped(substitute).presented(
            self.presentation.including(reader, *([remark] if exact else []))
        )

    def writer(self, coefficients: Field, index: sp.Expr) -> Writer:
        """A writer in this problem's style, whose new letters avoid the problem's own."""
        taken = {atom.name for atom in self.atoms}
        variables = taken & {symbol.name for symbol in self.variables()}
        notation = self.presentation.notation.fitted(taken - variables, variables)
        return Writer(coefficients, index, notation, taken, self.presentation.phase)


def _unescaped(key: Any) -> Any:
    """`lambda` is a Python keyword, so `.subs(lambda_=2)` stands for it."""
    return key.removesuffix("_") if isinstance(key, str) else key


@dataclass(frozen=True, kw_only=True)
class Sequel(Problem):
    """A question about the result of another problem."""

    whole: Problem

    def statement(self) -> tuple[Block, ...]:
        return self.whole.statement()

    def variables(self) -> set[sp.Symbol]:
        return self.whole.variables()

    def presented(self, presentation: Presentation) -> Self:
        return replace(self, whole=self.whole.presented(presentation), presentation=presentation)


@dataclass(frozen=True, kw_only=True)
class Part(Sequel):
    """The member `name` of that result, such as the state of a response."""

    name: str

    @classmethod
    def of(cls, whole: Problem, name: str) -> "Part":
        return cls(whole=whole, name=name, presentation=whole.presentation)

    def solve(self) -> Any:
        return getattr(self.whole.solve(), self.name)
