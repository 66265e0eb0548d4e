"""What every kind of check does: read, compare, allow for rounding, and look for a hint."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.checking.assertions import Assertion, Assertions, Wording
from dtsym.checking.claims import HOLDS, Claim
from dtsym.checking.deadline import if_quick
from dtsym.checking.labels import names_the_answer
from dtsym.checking.plain_text import revealed
from dtsym.checking.reading import Formulas, Reading, read_answer
from dtsym.checking.rounding import CROSSED, Gap, agree, misses
from dtsym.checking.task import Task, Z
from dtsym.checking.verdict import FORM, Status, Verdict
from dtsym.checking.wording import counted, joined, shape_name
from dtsym.errors import LimitError, UnsupportedError
from dtsym.result.definitions import decimal
from dtsym.symbolic.formula_parts import OPERATORS


class Judge:
    """Checks one answer to one result. A subclass gives `verdict`, and may give `hints` and `gaps`.

    Text comes to it already cut into claims. `phrases` and `is_name` say which words and names it knows.
    """

    index: sp.Symbol | None = None
    shape: tuple[int, int] | None = None  # of the answer, if it is one matrix
    origin: sp.Expr = sp.S.Zero
    start: int | None = None
    is_sequence = False
    takes_constants = False  # The answer may choose letters of its own.
    has_rounded_copy = True  # The whole answer may be said again in decimals.
    takes_equations = False  # Each equation is then read whole.
    wanted = "the answer that was asked for"

    def __init__(self, task: Task) -> None:
        self.task = task
        self.definitions: tuple[str, ...] = ()  # of the answer's own letters
        self.side_phrases: list[Wording] = []  # remarks that are about a neighbouring problem
        self.known_roots: set[sp.Symbol] = set()  # letters that mean the same to it as to the result
        self._values: dict[tuple[Formulas, sp.Symbol | None], Any] = {}

    def verdict(self, reading: Reading) -> Verdict:
        raise NotImplementedError

    def hints(self, reading: Reading) -> Iterator[str]:
        """True remarks on a wrong answer, the most useful first."""
        return iter(())

    def gaps(self, reading: Reading) -> list[Gap] | None:
        """The answer's coefficients and poles beside the true ones; None if it has none to compare."""
        return None

    def termwise_gaps(self, reading: Reading) -> list[Gap] | None:
        """The same with no values for the parameters, where both answers are made of the same terms."""
        return None

    def is_slow_exactly(self, reading: Reading) -> bool:
        """Whether a rounded answer had better be compared in numbers first."""
        return False

    def is_close(self, reading: Reading, digits: int) -> bool:
        """Whether its values at a range of points are the true ones, but for rounding."""
        return False

    def suited_to(self, answer: Any) -> "Judge":
        return self

    def prepared(self, text: str) -> str:
        """The plain text, with any layout that belongs to this kind of answer written as clauses."""
        return text

    def phrases(self) -> Iterable[Wording]:
        return ()

    def worded_claims(self, said: Assertions) -> list[Claim] | None:
        """All the claims, for an answer that is not made of formulas."""
        return None

    def object_claims(self, answer: Any) -> list[Claim] | None:
        """The same for an answer that is not text."""
        return None

    def equations_in(self, text: str) -> list[str]:
        """For a judge that `takes_equations`: those that a chain of them stands for."""
        return [text]

    def relabelled(self, formulas: list[Assertion]) -> list[Assertion]:
        return formulas

    def is_name(self, label: str) -> bool:
        return names_the_answer(self.task, label, self.index.name if self.index else "")

    def has_meaning(self, name: str) -> bool:
        """Whether the problem says what the name stands for, so that the answer is not free to define it."""
        part = {"zi": "zero_input", "zs": "zero_state", "p": "particular"}.get(name[1:], "")
        is_unknown = len(self.task.unknowns) > 1 and name in self.task.unknowns
        return self.is_sequence and (is_unknown or hasattr(type(self.task.result), part))

    def repeats(self, label: str) -> bool:
        """Whether the label may stand before several different values, as in z = 1, z = 2."""
        return False

    def shape_of(self, label: str) -> tuple[int, int] | None:
        return self.shape

    def given_matrices(self) -> dict[str, Any]:
        """Those of the problem that the answer may name."""
        A = getattr(self.task.problem, "A", None)
        is_usable = self.shape and isinstance(A, sp.MatrixBase) and A.shape == self.shape != (1, 1)
        return {"A": A, "I": sp.eye(A.rows)} if is_usable and A and not A.has(self.index) else {}

    @cached_property
    def index_letters(self) -> set[str]:
        """Those that the answer may use for its index."""
        if self.index is None or self.index.name in ("z", "s"):
            return set()
        return {self.index.name, *"kntm"} - {symbol.name for symbol in self.task.parameters}

    def read(self, answer: Any) -> Reading:
        return read_answer(self.task, answer, self.index, self.shape_of)

    def value_of(self, text: str, index: sp.Symbol | None = None) -> Any:
        """One formula, in which the letters that the answer defines may stand."""
        formulas = Formulas((("", revealed(text)),), self.definitions)
        if (formulas, index) not in self._values:
            self._values[formulas, index] = read_answer(self.task, formulas, index).statements[0].value
        return self._values[formulas, index]

    def shown(self, reading: Reading) -> list[str]:
        """Each statement as it was understood."""
        return [f"{label} = " * bool(label) + self.task.shown(value) for label, value in reading.statements]

    def fitted(self, matrix: Any) -> Any:
        """The matrix in the wanted shape, or None. A lone 0 fills it, and a row may stand for a column."""
        assert self.shape is not None
        if matrix.shape == (1, 1) and matrix[0, 0] == 0:
            return sp.ImmutableMatrix.zeros(*self.shape)
        if matrix.shape == self.shape:
            return matrix
        return matrix.T if self.shape[1] == 1 and matrix.shape == self.shape[::-1] else None

    def wrong_shape(self, reading: Reading) -> Verdict:
        """Several values, or one that is named, may be right as far as they go."""
        assert self.shape is not None
        (label, _), *others = reading.statements
        shape = reading.matrix().shape
        message = f"The answer should be {shape_name(self.shape)}, and this is {shape_name(shape)}."
        is_piecemeal = others or (shape == (1, 1) and label) or (self.shape == (1, 1) and shape[0] == 1)
        return Verdict("undecided" if is_piecemeal else "incorrect", message, FORM)

    def foreign_names(self, reading: Reading) -> list[str]:
        """Its letters and sequences that the problem does not have."""
        task = self.task
        known = {*task.parameters, self.index, *(task.problem.variables() - {Z} if self.index else ())}
        terms = {term.name for _, value in reading.statements for term in value.atoms(AppliedUndef)}
        names = [task.shown(symbol) for symbol in reading.symbols - known]
        return sorted([*names, *terms.difference(term.name for term in task.terms)])

    def judged(self, answer: Any, reading: Reading) -> Verdict:
        """The verdict on the formulas of an answer: exact, or else to the digits that were asked for."""
        digits = self.task.digits
        if digits and self.task.is_beside_exact and self.is_close(reading, digits):
            return HOLDS
        if digits and self.is_slow_exactly(reading) and self._is_rounded(reading):
            # A copy needs no exact witness, which each rounded angle would make slower to find.
            doubt: Status = "incorrect" if self.task.is_beside_exact else "undecided"
            quick = self._to_digits(Verdict(doubt, "", expected=0), answer, reading, digits)
            if quick or (quick.status == doubt == "incorrect" and quick.message):
                return quick
        try:
            verdict = self.verdict(reading)
        except (UnsupportedError, LimitError) as error:
            verdict = self.task.cannot_compare(error)
        is_settled = bool(verdict) or (verdict.test == FORM and verdict.status == "undecided")
        if not is_settled and not self.takes_constants and (names := self.foreign_names(reading)):
            message = f"It holds {joined(names)}, which the problem does not. Say what is meant, as in"
            return Verdict(
                "undecided", f"{message} “where {names[0]} = …”, or use the problem's letters.", FORM
            )
        if not verdict and verdict.test != FORM and digits is not None:
            verdict = self._to_digits(verdict, answer, reading, digits)
        if verdict.status != "incorrect" or verdict.hint is not None:
            return verdict
        if digits is not None and self._is_rounded(reading):
            return replace(verdict, hint=if_quick(lambda: self._rounded_hint(answer, reading)))
        may_be_rounded = digits is None and bool(reading.decimals) and verdict.test != FORM
        if may_be_rounded and if_quick(lambda: self.misses(answer, reading, None)) == []:
            return replace(verdict, hint="The answer agrees to the digits given, but it is not exact.")
        return replace(verdict, hint=if_quick(lambda: next(self.hints(reading), None)))

    def misses(self, answer: Any, reading: Reading, digits: int | None) -> list[Gap] | None:
        """None, too, if it agrees only at sample values of the parameters."""
        missed, is_sampled = self.sampled_misses(answer, reading, digits)
        return None if is_sampled and not missed else missed

    def sampled_misses(
        self, answer: Any, reading: Reading, digits: int | None
    ) -> tuple[list[Gap] | None, bool]:
        """With whether the parameters had to be given values."""
        is_sampled = self.is_sampled(reading)
        if is_sampled and misses(self.termwise_gaps, self.read, answer, reading, digits) == []:
            return [], False
        return misses(self.gaps, self.read, answer, reading, digits), is_sampled

    def _is_rounded(self, reading: Reading) -> bool:
        """Whether some decimal may stand for another number, so that an exact comparison would mislead."""
        exact = self.task.numbers
        return any(
            (value * 10**places).p > 9 and abs(value) not in exact for value, places in reading.decimals
        )

    def _rounded_hint(self, answer: Any, reading: Reading) -> str | None:
        changes: dict[str, Callable[[Any], Any]] = {"The sign is wrong.": lambda value: -value}
        if self.shape is not None and self.shape[0] == self.shape[1] > 1:
            changes["The answer is transposed."] = lambda value: value.T if value.is_Matrix else value
        for hint, change in changes.items():
            gaps_of = lambda each, change=change: self.gaps(each.mapped(change))  # noqa: E731
            if misses(gaps_of, self.read, answer, reading, self.task.digits) == []:
                return hint
        return None

    def _to_digits(self, verdict: Verdict, answer: Any, reading: Reading, digits: int) -> Verdict:
        test = counted(digits, "significant digit")
        missed, is_sampled = self.sampled_misses(answer, reading, digits)
        if missed is None and reading.decimals:
            message = f"It is not exact, and an answer of this kind cannot be compared to {test}."
            return Verdict("undecided", message, test)
        if missed is None or (missed and verdict.status == "undecided"):
            return verdict
        if missed:
            hint = self._near_miss(missed, digits)
            if CROSSED in missed:
                return Verdict("incorrect", f"It is close, but {CROSSED.fault}.", test)
            if self._is_rounded(reading) and (
                verdict.expected == 0 or agree(verdict.expected, verdict.given, 1) is not False
            ):
                detail = (
                    "" if hint else self._worst(missed, digits)
                )  # The exact witness may be mere rounding.
                return Verdict("incorrect", f"It does not agree to {test}{detail}.", test, hint=hint)
            message = f"It does not agree to {test}. {verdict.message}"
            return replace(verdict, message=message, test=test, hint=hint or verdict.hint)
        if is_sampled:
            message = f"It agrees to {test} at sample values of the parameters, which is no proof."
            return Verdict("undecided", message, test)
        message = f"Its numbers agree with the exact ones to {test}."
        return self.on_range(Verdict("correct", message, test), reading)

    def on_range(self, verdict: Verdict, reading: Reading) -> Verdict:
        """A "correct" verdict with a word on whatever the answer does not cover."""
        return verdict

    def _near_miss(self, missed: list[Gap], digits: int) -> str | None:
        is_near = all(gap.is_near and gap._replace(scale=abs(gap.expected)).is_near for gap in missed)
        if not is_near or self.task.has_parameters:
            return None
        return f"It is close{self._worst(missed, digits)}. Keep more digits while you work."

    def _worst(self, missed: list[Gap], digits: int) -> str:
        if fault := next((gap.fault for gap in missed if gap.fault), ""):
            return f": {fault}"
        worst = max(missed, key=lambda gap: abs(gap.error) / (gap.scale or 1))
        theirs, ours = (
            self.task.shown(decimal(value, digits + 1)) for value in (worst.given, worst.expected)
        )
        told = self.task.told(f": one of its numbers comes to {theirs} in place of {ours}", "")
        return "" if self.task.has_parameters else told

    def is_sampled(self, reading: Reading) -> bool:
        """Whether `gaps` had to give values to letters."""
        return self.task.has_parameters


def is_unevaluated(value: Any) -> bool:
    return not isinstance(value, sp.MatrixBase) or bool(value.has(*OPERATORS, sp.Integral))


def unevaluated(what: str = "a sum, product or matrix power that is not worked out") -> Verdict:
    return Verdict("undecided", f"The answer holds {what}, so it earns nothing.", FORM)
