"""The one way in: a Reader takes each argument of a problem, and remembers how it was typed."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise
from string import ascii_letters
from typing import Any, NamedTuple, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import entries_in
from dtsym.errors import InputError, LimitError
from dtsym.notation.choices import Notation
from dtsym.notation.nodes import Math
from dtsym.parsing import vocabulary as words
from dtsym.parsing import whole_text as text
from dtsym.parsing.answers import Answer, read_answer
from dtsym.parsing.brackets import Spaces
from dtsym.parsing.clauses import Clause, clauses_of, equations_of, plain_tokens, tokens_of
from dtsym.parsing.drawn_letters import stand_ins
from dtsym.parsing.evaluator import Evaluator
from dtsym.parsing.files import split_table
from dtsym.parsing.functions import step
from dtsym.parsing.habits import Habits
from dtsym.parsing.name_roles import Context, Mode, NameRoles
from dtsym.parsing.objects import Converter, MatrixLike, describe
from dtsym.parsing.pasted.programs import last_statement, statements_of
from dtsym.parsing.pasted.spellings import dictionary_as_equations
from dtsym.parsing.pasted.unpacking import plain_text, unpacked
from dtsym.parsing.spreadsheets import entries_of, is_pasted_from_cells
from dtsym.steps import Sentence, say
from dtsym.symbolic.arithmetic import UndefinedError, Value, as_matrix, is_infinite, is_matrix

NamesLike: TypeAlias = "Iterable[str | sp.Symbol]"
EquationsLike: TypeAlias = "MatrixLike | Mapping[Any, MatrixLike]"


_DIGITS = {*range(10), *"0123456789"}
_LETTERS = set(ascii_letters) - {"k", "n"}  # that show nothing of the notation
_POWER_OF_NAME = r"[;\n]\s*(?:\w+\s*=\s*)?\w+\s*(?:\^|\*\*)[^\]]*$"  # A = [...]; A^n
_NAMED_F = r"\s*f\s*=(?=[^=]*+$).*[(\[][a-z] ?[-+]"
_EQUATION_NAME = (
    r"(?:^|(?<=[;,\n]))[ \t]*"
    r"(?:(?i:eq|eqn|eqs|eqns|equation|expr|rec|recurrence|ics?|init)_?[0-9]*\s*(?::=?|=(?!=))|\w+\s*=(?=[^=;,\n]+==))"
)


class Equation(NamedTuple):
    left: sp.Expr
    right: sp.Expr


class Reader:
    """Reads the arguments of one problem.

    In each method `name` is the argument's name, for messages; `indices` are names known to be
    indices (or the variable, `s` or `z`), and `sequences` are names known to be sequences.
    """

    def __init__(self, parameters: NamesLike = ()) -> None:
        """`parameters` are those of a problem read earlier, whose spelling (`a1`, `a_1`) is kept."""
        self.user_symbols: dict[sp.Symbol, sp.Symbol] = {}
        self.label: str | None = None
        self.stated_start: int | None = None
        self.stated_unknowns: list[str] = []  # those that a pasted call asks for
        self.sequence_names: list[str] = []
        self._habits = Habits()
        self._names = NameRoles()
        self._names.parameters = self._spelled([*parameters, *stand_ins()])

    @property
    def notation(self) -> Notation:
        brackets = {"brackets": self._names.brackets} if self._names.brackets else {}
        return Notation(decimals=bool(self._habits.decimals)).showing(brackets | self._habits.choices)

    @property
    def remarks(self) -> list[Sentence]:
        """The readings that the user should be told of."""
        return self._habits.remarks

    @property
    def typed(self) -> Mapping[Value, Math]:
        """Each value and each side of an equation that was read, in its typed order and grouping."""
        return self._habits.typed

    @property
    def decimals_typed(self) -> list[tuple[sp.Rational, int]]:
        """Each decimal that was read, with its number of decimal places."""
        return self._habits.decimals

    def expression(
        self, value: MatrixLike, name: str, *, indices: NamesLike = (), sequences: NamesLike = ()
    ) -> sp.Expr:
        with self._reading(name, "expression", indices, sequences) as evaluator:
            return self._scalar(evaluator, value)

    def value(
        self, value: MatrixLike, name: str, *, indices: NamesLike = (), sequences: NamesLike = ()
    ) -> Value:
        """A scalar or a matrix, whichever was written."""
        with self._reading(name, "expression", indices, sequences) as evaluator:
            return self._value(evaluator, value, spaces="entries")

    def matrix(
        self, value: MatrixLike, name: str, *, indices: NamesLike = (), sequences: NamesLike = ()
    ) -> sp.ImmutableMatrix:
        """A scalar gives a 1×1 matrix, and a flat list gives one row."""
        return _finite_matrix(self.value(value, name, indices=indices, sequences=sequences), value, name)

    def raised_matrix(self, value: MatrixLike, name: str) -> tuple[sp.ImmutableMatrix, sp.Expr | None]:
        """A matrix, and the exponent that it was typed with, as in `[1 2; 3 4]^k`. ^-1 and ^T are applied."""
        if isinstance(value, sp.MatPow):
            return self.matrix(value.base, name), self.expression(value.exp, "the exponent")
        if not isinstance(value, str):
            return self.matrix(value, name), None
        written = plain_text(value, name)
        if "=" in written and re.search(_POWER_OF_NAME, written[-80:]):
            written = plain_text(last_statement(statements_of(written), name)[1], name)
        if is_pasted_from_cells(written):
            return self.matrix(written, name), None
        with self._reading(name, "expression", (), ()) as evaluator:
            label, tokens = text.without_label(evaluator, plain_tokens(written, name))
            if not (parts := text.base_and_exponent(tokens)):
                self.label = label or self.label
                return _finite_matrix(
                    text.read_value(evaluator, tokens, spaces="entries"), written, name
                ), None
            self.label = label
            base = text.read_value(evaluator, parts[0], spaces="entries")
            return self.matrix(base, name), text.read_value(evaluator, parts[1], spaces="products")

    def answer(
        self,
        value: MatrixLike,
        name: str,
        *,
        indices: NamesLike = (),
        sequences: NamesLike = (),
        columns: int | None = None,
    ) -> Answer:
        """A student's answer, or a printed one. `columns` settles whether `[k 2^k; 3 k]` has one or two."""
        with self._reading(name, "answer", indices, sequences) as evaluator:
            if not isinstance(value, str):
                return Answer(self._value(evaluator, value, spaces="entries"), None)
            spaces: Spaces = "either" if columns is None else "products" if columns == 1 else "entries"
            return read_answer(evaluator, tokens_of(value, name), spaces=spaces)

    def formula(
        self, value: str, name: str, *, indices: NamesLike = (), sequences: NamesLike = (), spaces: Spaces
    ) -> Value:
        """One formula of an answer, with nothing round it but definitions."""
        with self._reading(name, "answer", indices, sequences) as evaluator:
            return read_answer(evaluator, tokens_of(value, name), spaces=spaces, is_bare=True).value

    def equations(
        self, value: EquationsLike, name: str, *, indices: NamesLike = (), sequences: NamesLike = ()
    ) -> list[Equation]:
        """Equations in the order written. A bare expression equals zero."""
        with self._reading(name, "equations", indices, sequences) as evaluator:
            items = list(self._statements(evaluator, value))
            written = [item for item in items if isinstance(item, Clause)]
            statements, start = text.equation_clauses(evaluator, written)
            self.stated_start = self.stated_start if start is None else start
            starts = {statement.first for statement in statements}
            equations: list[Equation] = []
            for item in items:
                if not isinstance(item, Clause):
                    sides = item
                    self._note_sequences(
                        sorted(term.name for side in sides for term in side.atoms(AppliedUndef))
                    )
                elif item.first in starts:
                    sides = text.read_sides(evaluator, item)
                    self._note_sequences(t.text for side in item.sides for t in side if t.type == "SEQUENCE")
                else:
                    continue
                if any(map(is_infinite, sides)):
                    raise InputError(f"{name} must be finite, not {describe(value)}")
                equations += map(Equation._make, pairwise(sides if len(sides) > 1 else [*sides, sp.S.Zero]))
            self._names.indices |= evaluator.context.indices
            return equations

    def relation(self, value: MatrixLike, name: str) -> tuple[tuple[sp.Expr, ...], tuple[str, ...]]:
        """The sides and signs of a chain such as `1/2 < |z| < 2`."""
        with self._reading(name, "expression", (), ()) as evaluator:
            if isinstance(value, sp.Rel):
                sides = tuple(self._scalar(evaluator, side) for side in value.args)
                return sides, (value.rel_op.replace("==", "="),)
            if not isinstance(value, str):
                raise InputError(f"{name} must be a relation such as '|z| > 1', not {describe(value)}")
            clause, *others = clauses_of(tokens_of(re.sub(r"(?i)^\s*ROC\s*[:=]", "", value), name))
            odd = [sign for sign in clause.signs if sign.text in ("≈", "in") or sign.type != "RELATION"]
            if others or odd or not clause.signs:
                place = others[0].first if others else odd[0] if odd else clause.first
                raise place.error("expected one relation, such as |z| > 1 or 1/2 < |z| < 2")
            evaluator.context.mark(clause.sides)
            return tuple(text.read_sides(evaluator, clause)), tuple(sign.text for sign in clause.signs)

    def symbol(self, value: "str | sp.Symbol", name: str) -> sp.Symbol:
        """One name. Here `i`, `j` and `e` are names like any other."""
        if isinstance(value, sp.Symbol | sp.Idx):
            return self.expression(value, name)
        if isinstance(value, str) and value in _LETTERS:
            return sp.Symbol(value)
        if isinstance(value, str):
            token, *others = tokens_of(value, name)
            if name == "index" and token.text in ("k", "n"):
                self._habits.show("index", token.text)
            if len(token.run) == len(others) + 1 and value.strip() == token.run:
                return sp.Symbol(token.run)
            if token.type == "NAME" and not others and token.text not in ("pi", "oo"):
                return sp.Symbol(self._names.of(token))
        raise InputError(f"{name} must be one name, such as k or lambda_1, not {describe(value)}")

    def with_unit_steps(self, side: sp.Expr, sequences: Iterable[str], *, is_signal: bool) -> sp.Expr:
        """A side from `equations`, with u, ε and σ as the unit step unless they are among `sequences`.

        Outside the formula of a signal, u may well be an input, and ε(k) or ε_k is more likely noise.
        """
        brackets = self._names.brackets
        is_usual = brackets == "square" or (is_signal and brackets == "round")
        names = (words.STEP_LETTERS if is_usual else {"u"}) - set(sequences)
        terms = sorted((term for term in side.atoms(AppliedUndef) if term.name in names), key=str)
        for term in terms:
            self._habits.show("step", term.name)
            if not is_signal:
                self._habits.remark_on_step(term.name)
        return side.xreplace({term: step(term.args[0]) for term in terms})

    def _spelled(self, names: NamesLike) -> set[str]:
        return {self._names.spell(name if isinstance(name, str) else name.name) for name in names}

    @contextmanager
    def _reading(
        self, name: str, mode: Mode, indices: NamesLike, sequences: NamesLike
    ) -> Iterator[Evaluator]:
        context = Context(self._names, self._habits, mode, self._spelled(indices), self._spelled(sequences))
        try:
            yield Evaluator(name, context, self._habits)
        except UndefinedError as error:
            raise InputError(f"{name}: {error}") from None
        except RecursionError:
            raise LimitError(f"{name} is nested too deeply for Python to follow") from None

    def _value(self, evaluator: Evaluator, value: Any, *, spaces: Spaces) -> Value:
        name = evaluator.arithmetic.name
        if type(value) in (int, str) and value in _DIGITS:
            return sp.Integer(int(value))
        if isinstance(value, str) and (index := text.shifted_index(evaluator, value)) is not None:
            return index
        value = plain_text(value, name) if isinstance(value, str) else value
        if spaces == "entries" and isinstance(value, str) and is_pasted_from_cells(value):
            value = entries_of(split_table(value, "\t", name), name)
        if not isinstance(value, str):

            def entry(written: str, place: str) -> Value:
                return text.read_value(evaluator, tokens_of(written, place), spaces="products")

            return Converter(evaluator, self.user_symbols, entry).value(value)
        label, tokens = text.without_label(evaluator, plain_tokens(value, name))
        self.label = label or self.label
        return text.read_value(evaluator, tokens, spaces=spaces)

    def _scalar(self, evaluator: Evaluator, value: Any) -> sp.Expr:
        read = self._value(evaluator, value, spaces="products")
        if not is_matrix(read):
            return read
        if read.shape != (1, 1) or not isinstance(read, sp.MatrixBase):
            name = evaluator.arithmetic.name
            raise InputError(f"{name} must be a single value, not a {read.rows}×{read.cols} matrix")
        return read[0, 0]

    def _statements(self, evaluator: Evaluator, value: Any) -> Iterator[Clause | list[sp.Expr]]:
        """Clauses still to be read, for text, and finished sides for anything else."""
        name = evaluator.arithmetic.name
        if isinstance(value, str):
            equations, unknowns = unpacked("solve", **{name: value}, unknowns=None)
            self.stated_unknowns += map(self._names.spell, unknowns or ())
            written = dictionary_as_equations(equations)
            yield from equations_of(tokens_of(self._without_equation_names(written), name))
        elif isinstance(value, Mapping):
            for left, right in value.items():
                yield [self._key(evaluator, left), self._scalar(evaluator, right)]
        elif isinstance(value, list | tuple | sp.MatrixBase) and not isinstance(value, Equation):
            for item in value:
                yield from self._statements(evaluator, item)
        elif isinstance(value, bool | sp.logic.boolalg.BooleanAtom):
            raise InputError(f"{name} holds {value}, not an equation; write it as text or with sympy.Eq")
        else:
            given = (
                value.args if isinstance(value, sp.Eq) else value if isinstance(value, Equation) else [value]
            )
            sides = [self._scalar(evaluator, side) for side in given]
            terms = [term for side in sides for term in side.atoms(AppliedUndef)]
            evaluator.context.sequences.update(term.name for term in terms)
            letters = {symbol.name for term in terms for symbol in term.free_symbols}
            if len(letters) == 1 and not evaluator.context.indices:
                evaluator.context.indices |= letters
            yield sides

    def _without_equation_names(self, written: str) -> str:
        """Drops `eq =`, and any name for an equation with ==. SymPy's manual calls the equation f."""
        if not self._names.indices and "f" in written and re.match(_NAMED_F, written):
            self._habits.remark(say("Here {} only names the expression, which equals zero.", sp.Symbol("f")))
            return written.partition("=")[2]
        may_be_named = any(part in written.lower() for part in ("==", "eq", "expr", "rec", "ic", "init"))
        return re.sub(_EQUATION_NAME, "", written) if may_be_named else written

    def _key(self, evaluator: Evaluator, key: Any) -> sp.Expr:
        if not isinstance(key, str):
            return self._scalar(evaluator, key)
        tokens = tokens_of(key, evaluator.arithmetic.name)
        evaluator.context.mark([tokens])
        return evaluator.scalar(text.tree_of(evaluator, tokens, spaces="products", defined=True))

    def _note_sequences(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self.sequence_names:
                self.sequence_names.append(name)
                self._names.sequences.add(name)


def _finite_matrix(read: Value, given: MatrixLike, name: str) -> sp.ImmutableMatrix:
    if is_matrix(read) and not isinstance(read, sp.MatrixBase):
        raise InputError(f"{name} must be a matrix with its entries written out, not {describe(given)}")
    if any(map(is_infinite, entries_in(matrix := as_matrix(read)))):
        raise InputError(f"{name} must have finite entries, not {describe(given)}")
    return matrix
