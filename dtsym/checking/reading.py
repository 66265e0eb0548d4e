"""The formulas of an answer, in any of its forms, as named SymPy values in the result's own letters."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.checking.claims import NotReadError
from dtsym.checking.contents import free_letters, parts_of
from dtsym.checking.labels import name_of
from dtsym.checking.plain_text import compact, masked, revealed, with_named_roots
from dtsym.checking.task import Task
from dtsym.errors import InputError, LimitError
from dtsym.parsing import Reader
from dtsym.parsing.answers import Statement
from dtsym.parsing.brackets import Spaces
from dtsym.parsing.clauses import tokens_of
from dtsym.result import Result
from dtsym.symbolic.arithmetic import as_matrix

NAME = "answer"
_INDEX_LETTERS = ("k", "n", "t", "m")
_CONJUGATES = (sp.re, sp.im, sp.conjugate)
_NUMBER = re.compile(r"[-+0-9./ ]+i? *")
_MATRIX_OF_NUMBERS = re.compile(r"\[[-+0-9./,()√· ]+;[-+0-9./,;()√· ]+\]")  # long, and with no name to find
_POLAR = re.compile(r"∠ *(\([^()]*\)|[-+]? *[^\s,;+-]+(?: *deg(?:rees)?)?)")


@dataclass(frozen=True)
class Formulas:
    """Labelled texts that hold one formula each, with the clauses that define their letters."""

    texts: tuple[tuple[str, str], ...]
    definitions: tuple[str, ...] = ()
    start: int | None = None

    def retyped(self, change: Callable[[str], str]) -> "Formulas":
        texts = tuple((label, change(text)) for label, text in self.texts)
        return replace(self, texts=texts, definitions=tuple(map(change, self.definitions)))


@dataclass(frozen=True)
class Reading:
    """`decimals` holds each decimal that was typed, with its number of places."""

    statements: tuple[Statement, ...]
    start: int | None = None
    decimals: tuple[tuple[sp.Rational, int], ...] = ()

    def only(self, *statements: Statement) -> "Reading":
        return replace(self, statements=statements)

    def mapped(self, change: Callable[[Any], Any]) -> "Reading":
        return self.only(*(Statement(label, change(value)) for label, value in self.statements))

    def substituted(self, values: Mapping[sp.Expr, sp.Expr]) -> "Reading":
        return self.mapped(lambda value: value.xreplace(values)) if values else self

    @cached_property
    def symbols(self) -> set[sp.Symbol]:
        return {symbol for _, value in self.statements for symbol in free_letters(value)}

    def parts(self, *kinds: Any) -> list[Any]:
        return [part for _, value in self.statements for part in parts_of(value, *kinds)]

    def named(self, label: str) -> Any:
        """The value with this label, as a matrix; or None."""
        values = {value for each, value in self.statements if each == label}
        if len(values) > 1:
            raise InputError(f"{NAME} must give {label} once")
        return as_matrix(values.pop()) if values else None

    def matrix(self) -> Any:
        """The one value; or several single values as a column."""
        matrices = [as_matrix(value) for _, value in self.statements]
        if len(matrices) == 1:
            return matrices[0]
        if any(matrix.shape != (1, 1) for matrix in matrices):
            raise InputError(f"{NAME} must be one formula or one matrix, not {len(matrices)} of them")
        entries = [matrix[0, 0] for matrix in matrices]
        names = [name_of(label) for label, _ in self.statements]
        stem = names[0].rstrip("0123456789") if names else ""
        numbered = [f"{stem}{n + 1}" for n in range(len(names))]
        if sorted(names) == sorted(numbered):  # x2 = 0, x1 = 1
            entries = [entries[names.index(name)] for name in numbered]
        return sp.ImmutableMatrix(entries)


def read_answer(
    task: Task,
    answer: Any,
    index: sp.Symbol | None,
    shape_of: Callable[[str], tuple[int, int] | None] = lambda _: None,
) -> Reading:
    """`index` is the result's index or variable, for which the answer may use another usual letter."""
    if isinstance(answer, Reading):
        return answer
    if isinstance(answer, str):
        answer = Formulas((("", answer),))
    if isinstance(answer, Result):
        reading = _of_result(answer)
    elif isinstance(answer, Mapping | Formulas):
        if isinstance(answer, Formulas):
            each_read = [
                (label, _parsed(task, text, answer.definitions, index, shape_of(label)))
                for label, text in answer.texts
            ]
        elif not (each_read := [(compact(str(k)), read_answer(task, v, index)) for k, v in answer.items()]):
            raise InputError(f"{NAME} is empty")
        statements = tuple(Statement(label, part.statements[0].value) for label, part in each_read)
        decimals = tuple(each for _, part in each_read for each in part.decimals)
        reading = Reading(statements, getattr(answer, "start", None), decimals)
    else:
        reader = Reader(task.parameters)
        indices = [] if index is None else [index.name]
        value = reader.answer(answer, NAME, indices=indices, sequences=_sequences(task)).value
        reading = Reading((Statement("", value),), None, tuple(reader.decimals_typed))
    # y0 and y_0 are short for y(0).
    starts = {f"{term.name}{term.args[0]}": term for term in task.terms if term.args[0].is_Integer}
    has_conjugates = bool(reading.parts(*_CONJUGATES))
    meanings = {part: sp.S.Zero for part in reading.parts(sp.Sum) if part.function == 0}
    for symbol in reading.symbols - task.parameters:
        if (name := symbol.name.replace("_", "")) in starts:
            meanings[symbol] = starts[name]
    functions = task.special_functions
    terms = (part for part in reading.parts(AppliedUndef) if part.name in functions)
    reading = reading.substituted(meanings | {term: functions[term.name](*term.args) for term in terms})
    if task.inputs == {"u"} and not hasattr(task.whole, "state"):  # as signal processing has it
        reading = reading.mapped(lambda value: value.replace(sp.Function("x"), sp.Function("u")))
    others = _other_letters(task, {symbol.name for symbol in reading.symbols}, index)
    if others and index not in reading.symbols:
        reading = reading.substituted({sp.Symbol(others[0]): index})
    if (index is None or index.name not in ("z", "s")) and has_conjugates:
        return reading.mapped(lambda value: _without_conjugates(task, value, index))
    return reading


def _of_result(result: Result) -> Reading:
    if not isinstance(result.plain_expr, sp.Expr | sp.MatrixBase):
        raise InputError(f"{NAME} must be a result of the same kind, not a {type(result).__name__}")
    start, origin = getattr(result, "start", None), getattr(result, "origin", 0)
    first = int(start + origin) if isinstance(start, int) and isinstance(origin, int | sp.Integer) else None
    return Reading((Statement("", result.plain_expr),), first)


def _sequences(task: Task) -> set[str]:
    named = (term.name for term in task.terms if term.name != "u")
    return {*task.inputs, *task.unknowns, *named, *task.special_functions}


def _parsed(
    task: Task,
    text: str,
    definitions: tuple[str, ...],
    index: sp.Symbol | None,
    shape: tuple[int, int] | None,
) -> Reading:
    """In [k 2^k; 3 k] a space may part two entries or two factors. The shape that is wanted decides."""
    formula, roots = with_named_roots(_POLAR.sub(r"*exp(sqrt(-1)*(\1))", text))
    typed, defining = names_in(formula), frozenset().union(*map(names_in, definitions))
    if _NUMBER.fullmatch(formula) and "i" not in defining:  # It needs no definitions, which may be long.
        definitions, defining = (), frozenset()
    whole, typed = "; where ".join([formula, *definitions, *roots]), typed | defining
    indices = [] if index is None else [index.name]
    indices += _other_letters(task, typed - {"m", "t"} if typed & set(indices) else typed, index)[:1]
    is_column = shape is not None and shape[1] == 1 and (shape[0] == 1 or ";" in text)
    order: tuple[Spaces, ...] = ("products", "entries") if is_column else ("entries", "products")
    readings, errors = [], []
    for spaces in order if "[" in text else order[:1]:
        reader = Reader(task.parameters)
        try:
            value = reader.formula(whole, NAME, indices=indices, sequences=_sequences(task), spaces=spaces)
        except LimitError:
            raise
        except InputError as error:
            errors.append(re.sub(rf"^{NAME}(?:, line [0-9]+)?: ", "", str(error).partition("\n")[0]))
            continue
        readings.append(Reading((Statement("", value),), None, tuple(reader.decimals_typed)))
        if shape is None or as_matrix(value).shape in (shape, shape[::-1]):
            return readings[-1]
    if not readings:
        raise NotReadError(text, errors[0])
    return readings[0]


def names_in(text: str) -> frozenset[str]:
    """Each name, joined to its subscript, and each subscript. Nothing, if the text cannot be scanned."""
    return _names_in(_MATRIX_OF_NUMBERS.sub("[0; 0]", revealed(text).strip()))


@lru_cache(maxsize=32)
def _names_in(text: str) -> frozenset[str]:
    try:
        names = [token for token in tokens_of(text, NAME) if token.type == "NAME"]
    except LimitError:
        raise
    except InputError:
        return frozenset()
    return frozenset(each for token in names for each in (token.text + token.subscript, token.subscript))


def _other_letters(task: Task, typed: Collection[str], index: sp.Symbol | None) -> list[str]:
    """The letters in `typed` that could stand for `index`."""
    if index is None:
        return []
    usual = {"z": ("Z", "q"), "s": ()}.get(index.name, _INDEX_LETTERS)
    taken = {index.name, *(symbol.name for symbol in task.parameters)}
    return [letter for letter in usual if letter in typed and letter not in taken]


def _without_conjugates(task: Task, value: Any, index: sp.Symbol | None) -> Any:
    """Parameters and the index are real. Any other letter under Re, Im or conj is a complex constant."""
    if not value.has(*_CONJUGATES) or value.has(sp.CRootOf, sp.RootSum):
        return value
    own = (
        {letter for part in value.atoms(*_CONJUGATES) for letter in part.free_symbols}
        - task.parameters
        - {index}
    )
    if any(own & set(family.members) for family in task.result.writer.names.families):
        return value

    def mirrored(part: sp.Expr) -> sp.Expr:
        (inside,) = part.args
        bases = (p.base for p in inside.atoms(sp.Pow) if not (p.exp.is_Integer or (p.exp - index).is_Integer))
        may_be_complex = (base.is_negative or not (base.is_number or base.has(sp.I)) for base in bases)
        if any(may_be_complex) or inside.has(sp.log, sp.acos, sp.asin):
            return part
        mirror = inside.xreplace({sp.I: -sp.I})
        halves = {sp.re: (inside + mirror) / 2, sp.im: (inside - mirror) / (2 * sp.I)}
        return halves.get(part.func, mirror)

    index = sp.S.Zero if index is None else index
    pairs = {c: sp.Symbol(f"{c}_re") + sp.I * sp.Symbol(f"{c}_im") for c in own}
    return value.xreplace(pairs).replace(lambda part: isinstance(part, _CONJUGATES), mirrored)


def entries_in(text: str) -> list[str]:
    """The texts of a list such as [1, 0, -1]; nothing, if it is not one."""
    text = revealed(text).strip()
    if not re.fullmatch(r"[\[{(][^,; ]*[\]})]", masked(text)):
        return []
    content = masked(text[1:-1]).strip()
    entries = content.split(",") if "," in content else content.split() if text[0] == "[" else []
    return [revealed(entry).strip() for entry in entries] if len(entries) > 1 and ";" not in content else []
