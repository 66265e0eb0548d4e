"""Lists of roots in any order, and the polynomial that they belong to."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.poles import Poles
from dtsym.algebra.rational_expression import NotRationalError
from dtsym.checking.assertions import Wording
from dtsym.checking.claims import Claim, NotReadError
from dtsym.checking.judge import Judge
from dtsym.checking.labels import is_plain_name, own_labels
from dtsym.checking.ratios import coefficients, numeric_poles, reduced_forms
from dtsym.checking.reading import NAME, Formulas, Reading, read_answer
from dtsym.checking.rounding import Gap, gaps_between, mismatch, nearest_order, number
from dtsym.checking.task import Task, Z
from dtsym.checking.verdict import FORM, PROPERTY, Verdict
from dtsym.checking.wording import counted
from dtsym.errors import InputError, UnsupportedError
from dtsym.limits import require_within
from dtsym.parsing.answers import Statement
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.topics.stability.roots.result import RootList

_COUNTS = {"double": 2, "twice": 2, "triple": 3}
_REPEATED = re.compile(
    r",? *\(? *(?:(double|twice|triple)(?: root| pole| zero| eigenvalue)?"
    r"|(?:(?:with|of) )?(?:multiplicity |(?<=\()[×x])\s*([0-9]{1,3})|([0-9]{1,3}) times) *\)?"
)
_MARK = "multiplicity"
_NOUNS = {
    "pole": "pole|eigenvalue|root",
    "zero": "zero|root",
    "root": "(?:characteristic )?root|pole|eigenvalue",
}


class RootsJudge(Judge):
    """`noun` is what one of them is called, such as "pole"."""

    def __init__(self, task: Task, poles: Poles, noun: str) -> None:
        super().__init__(task)
        self.poles, self.noun, self.wanted = poles, noun, f"the {noun}s"
        self.coefficients = [poles.field.expr(c) for c in poles.polynomial.coefficients]
        self._nouns = f"(?:{_NOUNS.get(noun, f'{noun}|mode')})s?"

    def prepared(self, text: str) -> str:
        """Without “the poles are”, and with each multiplicity as a clause."""
        if re.fullmatch(rf"[-0-9. ]+(?:,[-0-9. ]+){{{max(self.poles.degree - 1, 1)}}}", text):
            text = text.replace(",", ", ")
        text = re.sub(
            rf"(?i)\b(?:an? )?(double|triple) {self._nouns} (?:at )?([^,;\n]+?)(?=[,;\n]| and |\.?$)",
            r"\2 (\1)",
            text,
        )
        lead = (
            rf"(?i)\b(?:there (?:is|are) )?(?:(?:the|its|an?|simple) )*(?<!no )"
            rf"(?<!finite ){self._nouns}\b(?! of)(?: (?:are|is))?(?: at| *[:=])?"
        )
        text = _REPEATED.sub(
            lambda m: f", {_MARK} = {_COUNTS.get(m[1]) or m[2] or m[3]} ", re.sub(lead, " ", text)
        )
        return re.sub(r"\bthe origin\b", "0", text)

    def phrases(self) -> Iterable[Wording]:
        pattern = (
            rf"none|(?:there (?:are|is) |it has )?no (?:finite )?{self._nouns}"
            rf"|\[\W?\]|\\?\{{\W?\\?\}}|∅|\\emptyset"
        )
        return [Wording(pattern, RootsJudge._none)]

    def _none(self) -> Claim:
        return Claim(f"no {self.noun}s", lambda: self.verdict(Reading(())), answers=True)

    def is_name(self, label: str) -> bool:
        return label in {_MARK, "z", "q", "s", *own_labels(self.task)} or is_plain_name(self.task, label)

    def repeats(self, label: str) -> bool:
        return True

    def read(self, answer: Any) -> Reading:
        """One statement for each root. ± gives two, and so does a label such as p_{1,2}."""
        if isinstance(answer, set | frozenset | sp.FiniteSet):
            answer = sorted(answer, key=str)
        if isinstance(answer, list | tuple | sp.MatrixBase | RootList) and not len(answer):
            return Reading(())
        if not isinstance(answer, Formulas):
            reading = read_answer(self.task, answer, None)
            return reading.only(*(Statement("", value) for _, value in _entries(reading)))
        plus, minus = (
            read_answer(self.task, answer.retyped(partial(_signed, signs=s)), None) for s in ("+-", "-+")
        )
        groups: list[list[sp.Expr]] = []
        for (label, first), (_, second) in zip(_entries(plus), _entries(minus), strict=True):
            if label == _MARK and groups and first.is_Integer:
                require_within("degree", first, "the multiplicity of a root")
                groups[-1] *= int(first)
            else:
                is_alone = sum(each == label for each, _ in _entries(plus)) == 1
                groups.append(
                    [first, second] if first != second else [first] * (1 + is_alone * label.count(","))
                )
        return plus.only(*(Statement("", value) for group in groups for value in group))

    def shown(self, reading: Reading) -> list[str]:
        return super().shown(reading) or [f"no {self.noun}s"]

    def _surplus(self, values: list[sp.Expr]) -> list[int]:
        """The places of the values that are no root of what is left once the earlier ones are divided out."""
        field = Field(self.coefficients, values)
        rest = field.polynomial(map(field, self.coefficients))
        surplus: list[int] = []
        for at, value in enumerate(values):
            quotient, remainder = divmod(rest, field.polynomial([field.one, -field(value)]))
            is_root = self.task.samples.is_zero(field.expr(remainder[0]))
            if is_root is None:
                raise UnsupportedError(f"{self.task.shown(value)} seems to be a {self.noun}, with no proof")
            rest, surplus = (quotient, surplus) if is_root else (rest, [*surplus, at])
        return surplus

    def verdict(self, reading: Reading) -> Verdict:
        values, task, noun = [value for _, value in reading.statements], self.task, self.noun
        is_own = isinstance(task.result, RootList) and Counter(values) == Counter(task.result.plain_expr)
        if not is_own and (surplus := self._surplus(values)):
            value = values[surplus[0]]
            fault = f"is not a {noun}" if self._surplus([value]) else "is listed too often"
            return Verdict("incorrect", f"{task.shown(value)} {fault}.", PROPERTY, given=value)
        if len(values) < self.poles.degree and self.definitions:
            return Verdict("undecided", f"Give each {noun} by its value, not in terms of another.", FORM)
        if len(values) < self.poles.degree:
            count = task.told(f" It should have {self.poles.degree}, counting repeats.", "")
            message = f"The list has {counted(len(values), noun)}, which is too few.{count}"
            return Verdict("incorrect", message, PROPERTY, expected=self.poles.degree, given=len(values))
        return Verdict(
            "correct", f"These are all the {noun}s." if values else f"There are no {noun}s.", PROPERTY
        )

    def gaps(self, reading: Reading) -> list[Gap] | None:
        expected, given = numeric_poles(self.poles), [number(value) for _, value in reading.statements]
        if len(given) != len(expected):
            return [mismatch(f"it has too {'few' if len(given) < len(expected) else 'many'} {self.noun}s")]
        is_pole = (
            self.noun != "zero"
            and sp.Symbol("s") not in self.task.problem.variables()
            and not self.task.has_parameters
        )
        order = nearest_order(expected, given)
        return [Gap(true, given[at], abs(true), is_pole) for true, at in zip(expected, order, strict=True)]

    def hints(self, reading: Reading) -> Iterator[str]:
        values = [value for _, value in reading.statements]
        if self._surplus(values):
            if not self._surplus([-value for value in values]):
                yield "The signs are wrong: the factor z - a has the root +a."
            if 0 not in values and not self._surplus([1 / value for value in values]):
                yield "These are the reciprocals: write the polynomial in z, not in 1/z."
            return
        if any(not self._surplus([*values, value]) for value in values):
            yield f"A repeated {self.noun} must be listed as often as it repeats."
        if not self._surplus([*values, sp.S.Zero]):
            yield self.task.told("Zero counts too.", "One of them is easy to overlook.")
        if any(value.has(sp.I) and not self._surplus([*values, sp.conjugate(value)]) for value in values):
            yield "A conjugate is missing."


def _signed(text: str, signs: str) -> str:
    return text.replace("±", f" {signs[0]} ").replace("∓", f" {signs[1]} ").replace("∠ ", "∠")


def _entries(reading: Reading) -> list[Statement]:
    matrices = [(label, as_matrix(value)) for label, value in reading.statements]
    if not all(isinstance(matrix, sp.MatrixBase) and 1 in matrix.shape for _, matrix in matrices):
        raise InputError(f"{NAME} must be a list of values, such as 1, 0.4 ± 0.5i")
    return [Statement(label, entry) for label, matrix in matrices for entry in matrix]


def _sides(text: str) -> list[str]:
    """Those of an equation, without any name such as p(z) or det(zI - A)."""
    sides = text.split("=")
    if len(sides) > 1 and re.fullmatch(
        r"\s*(?:\\?det\b.*|\|.*I.*\|\s*|[^\W\d]\w*\s*\(\s*\\?\w+\s*\)\s*)", sides[0]
    ):
        return sides[1:]
    return sides


def _one_sided(text: str) -> str:
    if len(sides := _sides(text)) > 2:
        raise NotReadError(text, "give one polynomial or one equation")
    return sides[0] if len(sides) == 1 else f"({sides[0]}) - ({sides[1]})"


class PolynomialJudge(Judge):
    """A characteristic polynomial or equation, in any letter and times any constant."""

    index, shape, takes_equations, takes_constants = Z, (1, 1), True, True

    def __init__(self, task: Task, poles: Poles) -> None:
        super().__init__(task)
        self.expected = poles.field.polynomial_expr(poles.polynomial, Z)

    def equations_in(self, text: str) -> list[str]:
        *sides, last = _sides(text)
        return [f"{side} = 0" for side in sides] if sides and last.strip() == "0" else [text]

    def read(self, answer: Any) -> Reading:
        if isinstance(answer, sp.Poly | sp.Eq):
            answer = answer.as_expr() if isinstance(answer, sp.Poly) else answer.lhs - answer.rhs
        if isinstance(answer, Formulas):
            answer = answer.retyped(_one_sided)
        reading = read_answer(self.task, answer, None, lambda _: (1, 1))
        given = reading.matrix()
        if 1 in given.shape and len(given) > 1:  # coefficients, in descending powers
            given = as_matrix(sp.Add(*(c * Z**n for n, c in enumerate(reversed(given.flat())))))
        letters = given.free_symbols - self.task.parameters
        if len(letters) != 1 or given.shape != (1, 1):
            raise InputError(f"{NAME} must be a polynomial in one letter of its own, such as z^2 - z - 1")
        return replace(reading, statements=(Statement("", given[0, 0].xreplace({letters.pop(): Z})),))

    def _monic(self, reading: Reading) -> tuple[Field, Any, Any]:
        """The true polynomial and the answer's. One in powers of 1/z is multiplied up to the true degree."""
        (true, poles), (top, bottom) = reduced_forms(Z, self.expected, reading.statements[0].value)
        if any(not roots.is_zero for roots in bottom.factors) or not top:
            raise NotRationalError("a characteristic polynomial must be a polynomial")
        return poles.field, true, top.raised(max(true.degree - top.degree, 0) if bottom.degree else 0).monic()

    def verdict(self, reading: Reading) -> Verdict:
        (field, true, given), task = self._monic(reading), self.task
        if true.degree != given.degree:
            fault = task.told(f"but it should be {true.degree}", "which is wrong")
            message = f"Its degree is {given.degree}, {fault}."
            return Verdict("incorrect", message, expected=true.degree, given=given.degree)
        for n in reversed(range(true.degree)):
            ours, theirs = field.expr(true[n]), field.expr(given[n])
            if (is_same := task.samples.is_zero(theirs - ours)) is None:
                raise UnsupportedError("a coefficient seems to be right, with no proof")
            if not is_same:
                term = f"the coefficient of the power {n}" if n else "the constant term"
                message = (
                    f"With a leading coefficient of 1, {term} {task.contrast(theirs, ours, theirs - ours)}."
                )
                return Verdict("incorrect", message, expected=ours, given=theirs)
        return Verdict("correct", "It is the characteristic polynomial.")

    def gaps(self, reading: Reading) -> list[Gap] | None:
        field, *sides = self._monic(reading)
        return gaps_between(*(coefficients(field, side, max(s.degree for s in sides)) for side in sides))

    def hints(self, reading: Reading) -> Iterator[str]:
        _, true, given = self._monic(reading)
        if given.degree < true.degree and given.raised(true.degree - given.degree) == true:
            yield "A power of the variable was divided out, and the zero roots were lost with it."
        if given.degree == true.degree:
            if all(given[n] in (true[n], -true[n]) for n in range(true.degree)):
                yield "Only signs are wrong: bring every term to one side first."
            if [c * true[0] for c in given.coefficients] == true.coefficients[::-1]:
                yield "The coefficients are in reverse order."
