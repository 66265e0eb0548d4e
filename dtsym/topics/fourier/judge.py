"""Spectra with their impulses, and the N values of a discrete Fourier transform."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import sympy as sp

from dtsym.checking.claims import HOLDS
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.judge import Judge, is_unevaluated, unevaluated
from dtsym.checking.ratios import ratio_gaps
from dtsym.checking.reading import Reading
from dtsym.checking.rounding import MISMATCH, Gap, agree
from dtsym.checking.task import Task
from dtsym.checking.verdict import EQUAL, FORM, UNPROVED, Verdict
from dtsym.checking.wording import counted
from dtsym.topics.fourier.dft.problem import without_twiddles
from dtsym.topics.fourier.dft.result import Dft
from dtsym.topics.fourier.dtft.result import Spectrum
from dtsym.topics.fourier.ideal.energy_result import BandEnergy
from dtsym.topics.fourier.ideal.judge import BandJudge, SincJudge
from dtsym.topics.fourier.ideal.result import SincSequence, SincSpectrum
from dtsym.topics.fourier.spectra import FREQUENCIES, in_z, principal, separated_impulses, without_repeats
from dtsym.topics.transforms.circular.judge import ValuesJudge, is_label, without_range
from dtsym.topics.transforms.measures.judge import MeasureJudge
from dtsym.topics.transforms.problem import Z
from dtsym.topics.transforms.support import term_or_limit
from dtsym.topics.transforms.typed_sequences import with_dirac
from dtsym.topics.transforms.witness_judge import WitnessJudge

_AT_MOST = r" *(?:<=?|≤) *"


def judge_of(task: Task) -> Judge | None:
    match result := task.result:
        case Spectrum():
            return SpectrumJudge(task, result)
        case SincSpectrum():
            return BandJudge(task, result)
        case SincSequence():
            return SincJudge(task, result)
        case BandEnergy():
            return MeasureJudge(task, "energy")
        case Dft():
            return (
                BinsJudge(task, result.terms, result.index)
                if result.working.has_values
                else AnyLengthJudge(task, result)
            )
    return None


class SpectrumJudge(FormulaJudge):
    """Impulses are compared by their areas, and may stand in any period."""

    def __init__(self, task: Task, result: Spectrum) -> None:
        self.omega, self.areas = result.problem.omega, result.working.areas
        self.in_sines = result.writer.value(result.formula) if result.working.wave_pulse else None
        super().__init__(task, separated_impulses(result.plain_expr, self.omega)[0], self.omega)

    def prepared(self, text: str) -> str:
        taken = {symbol.name for symbol in self.task.parameters}
        for name, spelt in (("w", r"(?<![A-Za-hk-z])w(?![\w])"), ("Omega", r"(?:Ω|Omega)(?![\w])")):
            text = text if name in taken or self.omega.name != "omega" else re.sub(spelt, "ω", text)
        letters = "ω|omega|Ω|Omega|w"
        period = rf"-(?:π|pi){_AT_MOST}(?:{letters}){_AT_MOST}(?:π|pi)|\|(?:{letters})\|{_AT_MOST}(?:π|pi)"
        return re.sub(rf"(?m),? +(?:for +)?(?:{period}) *$", "", text)

    def is_name(self, label: str) -> bool:
        name = re.escape(getattr(self.task.result.label, "name", "X"))
        return bool(
            re.fullmatch(rf"{name}(?:\((?:e\^|exp)?[({{]?[ij]?\*?(?:w|[oO]mega|ω|Ω)[)}}]?\))?", label)
        )

    def read(self, answer: Any) -> Reading:
        reading = super().read(answer)
        letters = (reading.symbols - self.task.parameters) & set(FREQUENCIES)
        reading = reading.substituted({letters.pop(): self.omega}) if len(letters) == 1 else reading
        return reading.mapped(lambda value: without_repeats(with_dirac(value, self.omega), self.omega))

    def points(self, difference: sp.Expr) -> Iterator[sp.Expr]:
        return iter([sp.S.Zero, sp.pi, sp.pi / 2, sp.pi / 3])

    def given(self, reading: Reading) -> Any:
        given = super().given(reading)
        return given and given.applyfunc(lambda entry: separated_impulses(entry, self.omega)[0])

    def verdict(self, reading: Reading) -> Verdict:
        if is_unevaluated(matrix := reading.matrix()):
            return unevaluated("a sum that is not worked out; give one period")
        if matrix.has(sp.Heaviside, sp.Piecewise, sp.KroneckerDelta):
            return Verdict("undecided", "Give one formula for the whole period.", FORM)
        # The field does not know every identity between that form and the one in exponentials.
        if self.in_sines is not None and matrix.shape == (1, 1) and self.is_zero(matrix[0] - self.in_sines):
            return EQUAL
        return (
            self._with_impulses(verdict, matrix[0, 0]) if (verdict := super().verdict(reading)) else verdict
        )

    def is_close(self, reading: Reading, digits: int) -> bool:
        return super().is_close(reading, digits) and bool(self._with_impulses(HOLDS, reading.matrix()[0, 0]))

    def _with_impulses(self, verdict: Verdict, spectrum: sp.Expr) -> Verdict:
        written, digits = (
            separated_impulses(spectrum, self.omega)[1],
            self.task.digits or self.task.result.notation.digits,
        )
        areas = {self._meant(at, digits): area for at, area in written.items()}
        if len(areas) < len(written) or any(not at.is_number for at in areas.keys() - self.areas.keys()):
            return Verdict("undecided", "Give each impulse once, at its frequency between -π and π.", FORM)
        is_rounded = areas.keys() != set(map(principal, written))
        for at in sorted({*areas, *self.areas}, key=str):
            given, true = (each.get(at, sp.S.Zero) for each in (areas, self.areas))
            if (is_same := self.is_zero(given - true)) is None:
                return Verdict("undecided", "dtsym cannot prove that the area of an impulse is right.")
            if not is_same and digits and _is_rounded(given, true, digits):
                is_rounded = True
            elif not is_same:
                place = self.task.told(f"at {self.task.shown(self.omega)} = {self.task.shown(at)} ", "")
                fault = self.task.contrast(given, true, given - true)
                return Verdict(
                    "incorrect", f"The area of the impulse {place}{fault}.", FORM, expected=true, given=given
                )
        test = counted(digits or 0, "significant digit")
        rounded = replace(verdict, message=f"Its numbers agree with the exact ones to {test}.", test=test)
        return rounded if is_rounded else verdict

    def _meant(self, at: sp.Expr, digits: int | None) -> sp.Expr:
        """The frequency of an impulse, of which `at` may be a rounding."""
        near = (true for true in self.areas if digits and at.is_Rational and agree(true, at, digits))
        return principal(at) if at in self.areas else next(near, principal(at))

    def gaps(self, reading: Reading) -> list[Gap] | None:
        if (given := self.given(reading)) is None or self.is_sampled(reading):
            return None
        if not (impulses := self._with_impulses(HOLDS, reading.matrix()[0, 0])):
            return [MISMATCH] if impulses.status == "incorrect" else None
        ours, theirs = (in_z(each[0], self.omega) for each in (self.expected, given))
        return ratio_gaps(ours, theirs, Z)

    def termwise_gaps(self, reading: Reading) -> None:
        return None


def _is_rounded(given: sp.Expr, true: sp.Expr, digits: int) -> bool:
    if not (given.is_number and true.is_number):
        return False
    pairs = zip(*(each.evalf(30, chop=True).as_real_imag() for each in (true, given)), strict=True)
    return all(ours == theirs or agree(ours, theirs, digits) for ours, theirs in pairs)


class BinsJudge(ValuesJudge):
    def hints(self, reading: Reading) -> Iterator[str]:
        if (given := self.given(reading)) is not None:
            yield from self.special_hints(given)
            scales = {
                self.shape[0]: "It is N times too large.",
                sp.Rational(1, self.shape[0]): "It is N times too small.",
            }
            yield from (hint for scale, hint in scales.items() if all(self.matches(given / scale)))

    def _plain(self, reading: Reading) -> Reading:
        return reading.mapped(lambda value: without_twiddles(value, self.task.parameters))

    def special_hints(self, given: Any) -> Iterator[str]:
        if all(self.matches(sp.ImmutableMatrix([given[0], *given[:0:-1]]))):
            yield "The sign in the exponent is the wrong way round."


class AnyLengthJudge(WitnessJudge):
    """A few lengths are tried for a witness. A proof needs the general case and each special index."""

    def __init__(self, task: Task, result: Dft) -> None:
        self.result, self.k = result, result.index
        super().__init__(task, result.plain_expr, result.index)

    def prepared(self, text: str) -> str:
        return without_range(text, self.result.problem.length)

    def is_name(self, label: str) -> bool:
        return is_label(label, self.task)

    def read(self, answer: Any) -> Reading:
        return super().read(answer).mapped(lambda value: without_twiddles(value, self.task.parameters))

    def compared(self, given: sp.Expr, reading: Reading) -> Verdict:
        true, k = self.expected[0], self.k
        for values in islice(self.result.whole_values(), 3):
            for at in range(int(self.result.problem.length.xreplace(values))):
                theirs, ours = (term_or_limit(each.subs(values), k, at) for each in (given, true))
                if theirs.has(sp.nan, sp.zoo):
                    return Verdict(
                        "undecided", "The formula has no value at some index; give that as a case.", FORM
                    )
                if (miss := self.miss(values, at, theirs, ours)) is not None:
                    return miss
        places = _special_indices(given, k) | _special_indices(true, k)
        if all(self.is_zero(_in_case(given, k, at) - _in_case(true, k, at)) for at in (k, *places)):
            return EQUAL
        return UNPROVED


def _tests(formula: sp.Expr, k: sp.Symbol) -> dict[sp.Basic, sp.Expr]:
    """Each test of whether k is some one index, with that index."""
    gaps = {each: each.args[0] - each.args[1] for each in formula.atoms(sp.KroneckerDelta, sp.Eq, sp.Ne)}
    return {
        each: sp.expand(k - gap / gap.coeff(k))
        for each, gap in gaps.items()
        if gap.coeff(k).is_Rational and gap.coeff(k)
    }


def _special_indices(formula: sp.Expr, k: sp.Symbol) -> set[sp.Expr]:
    return set(_tests(formula, k).values())


def _in_case(formula: sp.Expr, k: sp.Symbol, at: sp.Expr) -> sp.Expr:
    """At one of the special indices, which are taken to differ; or, for k itself, at any other."""
    outcomes = {
        each: sp.Integer(place == at)
        if isinstance(each, sp.KroneckerDelta)
        else sp.S((place == at) == isinstance(each, sp.Eq))
        for each, place in _tests(formula, k).items()
    }
    return term_or_limit(formula.xreplace(outcomes), k, at)
