"""Values of a frequency response."""

import re
from collections.abc import Iterable
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.checking.assertions import CLAUSE, Wording
from dtsym.checking.claims import Claim, NotReadError, fact
from dtsym.checking.equality import is_provably_zero
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.judge import Judge
from dtsym.checking.labels import own_labels
from dtsym.checking.parts import PartsJudge
from dtsym.checking.plain_text import compact, revealed
from dtsym.checking.provisos import relations_in
from dtsym.checking.reading import Formulas, Reading
from dtsym.parsing.answers import Statement
from dtsym.topics.stability.region import possible_signs
from dtsym.topics.transfer.frequency.result import FrequencyCurve

_VALUE = r"[FGHPTWY](?:_?[a-z0-9]{1,2})?(?:\((?:(?:e\^|exp).+|-?1|[ij]?(?:w|omega|Omega))\))?"
_CASE = rf"({CLAUSE})(?: +if +|[ ,]+)((?=[^;\n]*[<>≤≥]){CLAUSE})"
_OF = r"(?:\((?:w|omega|Omega)\))?"
_MAGNITUDE = rf"\|{_VALUE}\||abs\({_VALUE}\)|(?:magnitude|[MA]){_OF}"
_PHASE = rf"(?:arg|Arg|∠)(?:{_VALUE}|\({_VALUE}\))|(?:phase|phi|theta|arg){_OF}"
_WORDS = (
    r"(?i)\b(?:the )?(?:(magnitude|gain|amplitude|modulus|mag)|phase(?: angle"
    r"| shift)?|angle)(?: response)?\b(?: is| of| *:)? *(?:=|(≈))?"
)


class FrequencyJudge(PartsJudge):
    """The complex value, the magnitude and the phase, or some of them."""

    def prepared(self, text: str) -> str:
        text = re.sub(_WORDS, lambda m: f"{'magnitude' if m[1] else 'phase'} {m[2] or '='} ", text)
        text = re.sub(r"(-? ?[0-9.]+) *dB\b", r"10^((\1)/20)", text)
        return re.sub(r"(?<=[0-9]) *deg(?:rees)?\b", "°", text)

    def phrases(self) -> Iterable[Wording]:
        pattern = rf"(?P<label>[^=;\n]+)= *(?=[^;\n]{{1,300}};)(?P<cases>{_CASE} *; *{_CASE})"
        name = r"(?:(?:the |its )?group delay|grd|(?:τ|tau)(?:_?g)?)(?: *\([^()]*\))?"
        delay = rf"{name}(?: is| of| *[=:]) *(?P<value>{CLAUSE})"
        return [Wording(pattern, FrequencyJudge._phase_by_cases), Wording(delay, FrequencyJudge._group_delay)]

    def _group_delay(self, value: str) -> Claim:
        if not isinstance(result := self.task.result, FrequencyCurve):
            raise NotReadError(value, "a group delay goes with the response at every frequency")
        plain = {theirs: ours for ours, theirs in self.task.problem.presentation.user_symbols.items()}
        judge = FormulaJudge(self.task, result.group_delay.xreplace(plain), self._omega, "The group delay")
        text = Formulas((("", re.sub(r" *samples?$", "", revealed(value))),), self.definitions)
        reading = self._in_omega(self.read(text))
        return Claim(f"group delay {judge.shown(reading)[0]}", lambda: judge.judged(text, reading), True)

    def _phase_by_cases(self, label: str, cases: str) -> Claim:
        """The phase is φ where g > 0, if H is g·exp(iφ)."""
        if not (re.fullmatch(_PHASE, compact(label)) and self.is_name(compact(label))):
            raise NotReadError(label, "only a phase may be given by cases")
        proved, signs = True, []
        for text, condition in re.findall(_CASE, cases.replace(";", "\n")):
            ((left, sign, right), *others), phase = relations_in(self, condition), self.value_of(text)
            size = left - right if sign in ">≥" else right - left
            gap = self.task.result.plain_expr - size * sp.exp(sp.I * phase)
            proved = proved and not others and sign in "<>≤≥" and is_provably_zero(gap)
            signs.append(size)
        return fact(
            revealed(f"{label}= {cases}"), (proved and sp.expand(sum(signs)) == 0) or None, answers=True
        )

    def _subject(self, label: str) -> Any:
        """The result at the frequency that the label spells out; None if that was not asked for."""
        result = self.task.result
        if not (point := re.search(r"\((?:e\^|exp|-?1\)).*", label)) or not re.search("[0-9]|pi", point[0]):
            return result

        def spelling(text: str) -> str:
            bare = re.sub(r"(?<!p)i|[j()|]|^\w+(?=\()", "", text)
            return {"e^pi": "-1", "e^0": "1"}.get(bare, bare)

        for each in getattr(result, "parts", [result]):
            if spelling(point[0]) in map(spelling, own_labels(self.task.about(each))):
                return each
        return None

    def is_name(self, label: str) -> bool:
        return (
            bool(re.fullmatch(f"{_MAGNITUDE}|{_PHASE}|{_VALUE}", label)) and self._subject(label) is not None
        )

    def has_meaning(self, name: str) -> bool:
        return name in ("G", "H")

    def foreign_names(self, reading: Reading) -> list[str]:
        known = {*self.task.parameters, *self.task.problem.variables(), self._omega}
        return sorted(map(self.task.shown, self._in_omega(reading).symbols - known))

    @property
    def _omega(self) -> Any:
        return getattr(self.task.result.problem, "omega", sp.S.Zero)

    def _in_omega(self, reading: Reading) -> Reading:
        omega = self._omega
        letters = reading.symbols - self.task.parameters - {omega}
        usual = {letter for letter in letters if letter.name in ("w", "omega", "Omega", "theta")}
        return reading.substituted({usual.pop(): omega}) if omega.is_Symbol and len(usual) == 1 else reading

    def parts(self, reading: Reading) -> list[tuple[str, Judge, Reading]]:
        plain = {theirs: ours for ours, theirs in self.task.problem.presentation.user_symbols.items()}
        parts: list[tuple[str, Judge, Reading]] = []
        for label, value in self._in_omega(reading).statements:
            result = self._subject(label)
            if re.fullmatch(_MAGNITUDE, label):
                title, true = "The magnitude: ", result.magnitude.xreplace(plain)
                value = true if _is_same_size(value, true) else value
            elif re.fullmatch(_PHASE, label):
                if value.is_Matrix or result.phase.is_Matrix:
                    raise NotReadError(label, "give each phase with its frequency, as in arg H(e^(jπ/2)) = …")
                title, true = "The phase: ", result.phase.xreplace(plain)
                value *= sp.pi / 180 if value.is_Rational and abs(value) > 7 else 1  # more than a turn
                value = (
                    true if _is_phase(value, result.plain_expr, result.magnitude.xreplace(plain)) else value
                )
                turns = (value - true) / (2 * sp.pi)
                point = next(self.task.samples.points(turns), {})
                value -= 2 * sp.pi * round(sp.re(turns.xreplace(point).evalf())) if turns != 0 else 0
            else:
                title, true = "", result.plain_expr
            parts.append((title, FormulaJudge(self.task, true), reading.only(Statement("", value))))
        return parts


def _is_same_size(given: Any, true: Any) -> bool:
    """Moduli and square roots are not negative, so they are equal if their squares are."""
    factors = [] if given.is_Matrix or true.is_Matrix else [f.as_base_exp() for f in sp.Mul.make_args(given)]
    is_size = all(
        isinstance(base, sp.Abs) or base.is_positive or abs(power) == sp.S.Half for base, power in factors
    )
    if not (factors and is_size and given.free_symbols) or given.has(sp.I):
        return False
    return is_provably_zero((given**2 - true**2).replace(sp.Abs, lambda inside: inside)) and not any(
        each.args[0].has(sp.Abs) or not power.is_Integer
        for each, power in factors
        if isinstance(each, sp.Abs)
    )


def _points_along(angle: sp.Expr, response: sp.Expr) -> bool:
    """For a sum of arctangents and multiples of the frequency."""
    rest = response
    for term in sp.Add.make_args(sp.expand_mul(angle, deep=False)):
        count, part = term.as_coeff_Mul()
        if isinstance(part, sp.atan | sp.atan2) and count.is_Integer:
            rest /= ((*part.args, 1)[1] + sp.I * part.args[0]) ** count
        elif term.is_polynomial():
            rest /= sp.exp(sp.I * term)
        else:
            return False
    field = Field(rest, mirror := rest.xreplace({sp.I: -sp.I}))
    if angle.has(sp.I) or field(rest) != field(mirror) or (size := field.expr(field(rest))).has(sp.I):
        return False
    return -1 not in possible_signs(size)


def _is_phase(given: sp.Expr, response: sp.Expr, magnitude: sp.Expr) -> bool:
    """Two forms of an angle cannot be compared, but the response must point the way of the one given."""
    if given.free_symbols and given.has(sp.atan, sp.atan2):
        return _points_along(given, response)
    if not given.free_symbols or not given.is_polynomial() or given.has(sp.I):
        return False
    amplitude = magnitude.replace(sp.Abs, lambda inside: inside)
    return is_provably_zero(response - amplitude * sp.exp(sp.I * given)) and -1 not in possible_signs(
        amplitude
    )
