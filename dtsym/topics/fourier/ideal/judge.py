"""A spectrum by its bands, and a sinc sequence."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.windows import linear_parts, without_cases
from dtsym.checking.assertions import Assertion, Assertions, Wording, guard_text
from dtsym.checking.claims import Claim, NotReadError
from dtsym.checking.judge import unevaluated
from dtsym.checking.plain_text import compact, revealed
from dtsym.checking.provisos import is_restated, relations_in
from dtsym.checking.reading import Reading, names_in
from dtsym.checking.rounding import Gap, agree, gaps_between, number
from dtsym.checking.task import Task
from dtsym.checking.verdict import EQUAL, FORM, UNPROVED, Verdict
from dtsym.checking.wording import counted
from dtsym.errors import NoClosedFormError
from dtsym.notation.nodes import Relation
from dtsym.topics.fourier.ideal.bands import Band, bands_of, edges_of
from dtsym.topics.fourier.ideal.result import SincSequence, SincSpectrum
from dtsym.topics.fourier.ideal.wave_terms import summed, wave_terms
from dtsym.topics.fourier.ideal.working import smooth_part
from dtsym.topics.fourier.spectra import FREQUENCIES, principal
from dtsym.topics.transforms.support import term_or_limit
from dtsym.topics.transforms.witness_judge import WitnessJudge

_FAR_INDICES = (-11, -7, 5, 8, 13)


class BandJudge(WitnessJudge):
    """Each case is a claim of its own. The values at the edges are not compared."""

    has_rounded_copy = False
    wanted = "the spectrum on the whole period"

    def __init__(self, task: Task, result: SincSpectrum) -> None:
        self.result, self.omega = result, result.omega
        super().__init__(task, result.plain_expr, result.omega)

    def phrases(self) -> Iterable[Wording]:
        return ()

    def _formula(self, text: str) -> sp.Expr:
        typed = (
            each for each in FREQUENCIES if each.name in names_in(text) and each not in self.task.parameters
        )
        letter = next(typed, self.omega)
        value = self.value_of(text, letter).xreplace({letter: self.omega})
        if (
            value.is_Matrix
            or value.free_symbols - self.task.parameters - {self.omega}
            or value.has(AppliedUndef)
        ):
            raise NotReadError(text, "give a formula in the frequency and the problem's letters")
        return value

    def _where(self, case: Assertion) -> sp.Expr:
        """1 on the frequencies that it speaks of."""
        rows = "".join(f"1 if {' and '.join(conditions)}; " for conditions in case.guard)
        return self._formula(f"{{{revealed(rows)}0 otherwise}}") if rows else sp.S.One

    def _is_assumed(self, condition: str) -> bool:
        stated = (
            sp.Lt(a, b, evaluate=False) if sign == "<" else None
            for a, sign, b in relations_in(self, condition)
        )
        return is_restated(self, condition) or all(each in self.task.conditions for each in stated)

    def worded_claims(self, said: Assertions) -> list[Claim]:
        for guard in said.everywhere:
            if len(guard) > 1 or not all(map(self._is_assumed, guard[0])):
                raise NotReadError(guard_text(guard), "put each range after its formula")
        unsaid = sp.Mul(*(1 - self._where(case) for case in said.items if case.guard))
        claims, is_covered = [], False
        for case in said.items:
            label, sign, text = case.text.rpartition("=")
            if (
                case.phrase
                or "≈" in text
                or (sign and not re.fullmatch(r"[A-Z]\w{0,3}(?:\(.*\))?", compact(label)))
            ):
                raise NotReadError(case.text, "give the spectrum as in {1 if |ω| < π/4; 0 otherwise}")
            value, where = self._formula(text), unsaid if case.is_otherwise else self._where(case)
            is_covered = is_covered or not case.guard
            words = f"for {guard_text(case.guard)}" if case.guard else "otherwise" * case.is_otherwise
            claims.append(
                Claim(f"{self.task.shown(value)} {words}".strip(), partial(self._on, value, where), True)
            )
        if not is_covered and any(
            band.value != 0 for band in bands_of(unsaid, self.omega, self.result.working.trial)
        ):
            claims.append(
                Claim("", lambda: Verdict("undecided", "It does not cover the whole period.", FORM))
            )
        return claims

    def compared(self, given: sp.Expr, reading: Reading) -> Verdict:
        return self._on(given, sp.S.One)

    def _on(self, given: sp.Expr, where: sp.Expr) -> Verdict:
        omega, trial, true = self.omega, self.result.working.trial, self.expected[0]
        if given.has(sp.Sum, sp.Integral, sp.KroneckerDelta, sp.DiracDelta):
            return unevaluated("a sum or an impulse")
        is_proved, verdict = True, Verdict("correct", "" if self.task.digits else EQUAL.message)
        for low, high, gap in bands_of((given - true) * where, omega, trial):
            if self.task.samples.is_nonzero(gap.xreplace(trial)):
                if digits := self.task.digits:
                    test = counted(digits, "significant digit")
                    if (is_rounded := self._is_rounding(Band(low, high, gap), digits)) is None:
                        return Verdict(
                            "undecided", f"It is not exact, and cannot be compared to {test}.", test
                        )
                    if is_rounded:
                        verdict = Verdict(
                            "correct", f"Its numbers agree with the exact ones to {test}.", test
                        )
                        continue
                band = self.task.shown(Relation((low, omega, high), ("<", "<")))
                return Verdict(
                    "incorrect",
                    self.task.told(
                        f"For {band} it is off by {self.task.shown(gap)}.", "It is wrong on some band."
                    ),
                )
            is_proved = is_proved and bool(self.is_zero(gap))
        # An edge of its own, with a letter in it, might lie elsewhere for other values.
        own = edges_of(given * where, omega) - edges_of(true, omega) - {0, sp.pi, -sp.pi}
        return verdict if is_proved and not (trial and own) else UNPROVED

    def _is_rounding(self, miss: Band, digits: int) -> bool | None:
        """Whether it only moves an edge, or changes the coefficients, by half a unit in the last digit."""
        if self.task.has_parameters:
            return None
        low, high, gap = miss
        bands = self.result.working.bands
        edges = {edge for band in bands for edge in band[:2]}
        if any(a in edges and agree(a, b, digits) for a, b in ((low, high), (high, low))):
            return True
        errors = wave_terms(gap, self.omega)
        for terms in (wave_terms(b.value, self.omega) for b in bands if b.low < high and low < b.high):
            if errors.keys() - terms.keys():
                return None if terms else False
            if not all(agree(terms[key], terms[key] + error, digits) for key, error in errors.items()):
                # A rounded factor outside a bracket may move a coefficient further.
                return None if all(abs(e) < abs(terms[key]) / 10 for key, e in errors.items()) else False
        return True


class SincJudge(WitnessJudge):
    """Where a formula is 0/0 it stands for its limit. Courses differ on sinc, so either meaning serves."""

    def __init__(self, task: Task, result: SincSequence) -> None:
        self.result, self.n = result, result.index
        super().__init__(task, result.plain_expr, result.index)

    def compared(self, given: sp.Expr, reading: Reading) -> Verdict:
        verdict = self._as_it_reads(given)
        if verdict or not given.has(sp.sinc):
            return verdict
        other = self._as_it_reads(given.replace(sp.sinc, lambda x: sp.sinc(sp.pi * x)))
        if other:
            return replace(other, message=f"{other.message} Here sinc(x) is read as sin(πx)/(πx).")
        return verdict if other.status == "incorrect" else other

    def _as_it_reads(self, given: sp.Expr) -> Verdict:
        n, true, sample = self.n, self.expected[0], self.result.sample
        for at in self.result.tried_indices():
            pair = (term_or_limit(each.subs(sample), n, at) for each in (given, true))
            if (miss := self.miss(sample, at, *pair)) is not None:
                return miss
        with suppress(NoClosedFormError):
            terms, points = smooth_part(without_cases(given - true, n, 0), n)
            # At whole indices, frequencies that differ by whole turns are the same.
            gaps = summed(
                ((principal(rate), sp.S.One), weight * shape) for (rate, shape), weight in terms.items()
            )
            lines = (p.base for p in given.atoms(sp.Pow) if p.exp.is_negative and p.base.has(n))
            points |= {-line[1] / line[0] for each in lines if (line := linear_parts(each, n))}
            whole = (at for at in points if at.is_Integer or not at.is_number)
            misses = [term_or_limit(given, n, at) - term_or_limit(true, n, at) for at in whole]
            if all(not gap.has(sp.nan, sp.zoo) and self.is_zero(gap) for gap in (*gaps.values(), *misses)):
                return EQUAL
        return UNPROVED

    def gaps(self, reading: Reading) -> list[Gap] | None:
        """The terms round each centre and at each impulse, for an answer that is made of sinc terms."""
        n, given = self.n, reading.matrix()[0, 0]
        if self.is_sampled(reading) or reading.matrix().shape != (1, 1):
            return None
        terms, points = smooth_part(without_cases(given, n, 0), n)
        if any(shape.is_polynomial(n) for _, shape in terms):
            return None
        indices = [*self.result.tried_indices(), *sorted(points), *_FAR_INDICES]
        readings = dict.fromkeys([given, given.replace(sp.sinc, lambda x: sp.sinc(sp.pi * x))])
        ours, *theirs = (
            [number(term_or_limit(each, n, at).rewrite(sp.sin)) for at in indices]
            for each in (self.expected[0], *readings)
        )
        return min(
            (gaps_between(ours, each) for each in theirs), key=lambda gaps: sum(abs(g.error) for g in gaps)
        )
