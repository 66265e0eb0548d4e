"""Transforms with their regions of convergence, and partial fractions."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import sympy as sp

from dtsym.checking.assertions import CLAUSE, Wording
from dtsym.checking.claims import HOLDS, Claim, NotReadError
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.judge import Judge, unevaluated
from dtsym.checking.parts import PartsJudge
from dtsym.checking.plain_text import revealed
from dtsym.checking.provisos import relations_in
from dtsym.checking.ratios import is_split
from dtsym.checking.reading import NAME, Reading
from dtsym.checking.rounding import agree
from dtsym.checking.sequences import SequenceJudge
from dtsym.checking.task import Task, Z
from dtsym.checking.verdict import EXACT, FORM, Verdict
from dtsym.checking.wording import counted
from dtsym.errors import InputError
from dtsym.result.proved_formula import ProvedSequence
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.symbolic.simplification import modulus
from dtsym.topics.transforms.circular.judge import ValuesJudge
from dtsym.topics.transforms.circular.result import CircularConvolution
from dtsym.topics.transforms.delayed.judge import DelayedJudge
from dtsym.topics.transforms.delayed.parts_result import DelayedEnergy, DelayedSequence
from dtsym.topics.transforms.delayed.result import DelayedTransform
from dtsym.topics.transforms.every_region.judge import EveryRegionJudge
from dtsym.topics.transforms.every_region.result import EveryRegion
from dtsym.topics.transforms.forward.result import ZTransform
from dtsym.topics.transforms.inverse.series_result import LeftSeriesInverse, SeriesInverse
from dtsym.topics.transforms.inverse.split_judge import SplitJudge
from dtsym.topics.transforms.inverse.split_result import SplitInverse
from dtsym.topics.transforms.measures.judge import MeasureJudge
from dtsym.topics.transforms.measures.result import SequenceMeasure
from dtsym.topics.transforms.regions import Ring, as_printed

_NAMED = (
    r"(?P<named>(?:the |its )?(?:ROC|region of convergence|converg"
    r"(?:es|ing|ent))(?: is| for| when| if)? *[:=]? *)?"
)
_PLANE = (
    r"(?:(?:for )?all (?:values of )?[zq]|(?:the )?(?:entire|whole) (?:"
    r"(?:z|complex)[- ])?plane|everywhere|[zq] *∈ *[ℂC]|ℂ)"
)
_BOUND = (
    rf"(?=(?:(?![,;\n=]| and | for ).)*[<>≤≥≠])(?=(?:(?![,;\n]| and "
    rf"| for ).)*(?<![A-Za-z]{{2}})[zq](?![A-Za-z])){CLAUSE}"
)
_POINT = r"(?:(?:at |for )?(?:[zq] *= *)?(?:0|∞|the origin|infinity))"
REGION = (
    rf"{_NAMED}(?:(?P<plane>{_PLANE})(?:,? *(?:except|but|excluding"
    rf"|≠) *(?P<holes>{_POINT}(?: and {_POINT})?))?"
    rf"|(?P<side>outside|inside) (?:of )?the (?:unit circle|circle "
    rf"(?:\|[zq]\| *= *|of radius )(?P<radius>{CLAUSE}))"
    rf"|(?:(?:valid )?for (?:all )?|if |when |provided )?(?P<bounds>{_BOUND}(?:(?: *,| and| *∩) +{_BOUND})*))"
)
_HINT = "A right-sided part converges outside its poles, and a left-sided one inside them."


def judge_of(task: Task) -> Judge | None:
    match result := task.result:
        case ZTransform() | DelayedTransform():
            return TransformJudge(task)
        case DelayedSequence():
            return DelayedJudge(task, result)
        case SequenceMeasure() | DelayedEnergy():
            return MeasureJudge(task, result.problem.operation)
        case CircularConvolution():
            return ValuesJudge(task, list(map(result.writer.field.expr, result.lists[2])), result.index)
        case EveryRegion():
            return EveryRegionJudge(task, result)
        case SplitInverse():
            return SplitJudge(task, result)
        case SeriesInverse() | LeftSeriesInverse() | ProvedSequence():
            return SequenceJudge(task, result.index, sp.S.Zero, result.start)
    return None


class TransformJudge(FormulaJudge):
    """The region may be left out. If it is given, it is a claim of its own."""

    def __init__(self, task: Task) -> None:
        assert isinstance(task.result, ZTransform | DelayedTransform)
        self.result, self.has_region = task.result, False
        super().__init__(task, task.result.plain_expr, Z)

    def phrases(self) -> Iterable[Wording]:
        return [Wording(REGION, TransformJudge.region_claim), *super().phrases()]

    def object_claims(self, answer: Any) -> list[Claim] | None:
        if not isinstance(answer, ZTransform) or (ring := answer._valued_ring) is None:
            return None
        reading = self.read(answer)
        formula = Claim(", ".join(self.shown(reading)), lambda: self.judged(answer, reading), answers=True)
        return [formula, self._ring_claim(ring)]

    def verdict(self, reading: Reading) -> Verdict:
        return self.on_range(verdict, reading) if (verdict := super().verdict(reading)) else verdict

    def on_range(self, verdict: Verdict, reading: Reading) -> Verdict:
        if self.has_region or not self.result.problem.two_sided:
            return verdict
        return replace(verdict, message=f"{verdict.message} The region of convergence is not given.")

    def region_claim(self, named: str | None, **said: str | None) -> Claim:
        if said["plane"]:
            return self._ring_claim(Ring((sp.S.Zero,) * bool(re.search("0|origin", said["holes"] or ""))))
        if said["side"]:
            radius = (self.value_of(said["radius"] or "1"),)
            return self._ring_claim(Ring(radius) if said["side"].lower() == "outside" else Ring((), radius))
        sides: tuple[list[sp.Expr], list[sp.Expr]] = ([], [])
        closed, holes = [], []
        for chain in re.split(r",| and |∩", said["bounds"] or ""):
            for left, sign, right in relations_in(
                self, re.sub(r"(?<![A-Za-z])q(?![A-Za-z])", self._letter, chain)
            ):
                if sign == "≠" and left == Z and not right.has(Z):
                    holes += [right] * (right is not sp.oo)
                    continue
                is_outer, radius = _radius(chain, *((left, right) if sign in "<≤" else (right, left)))
                _ = self.result._valued_ring  # It matches the named roots.
                radius = as_printed(radius, self.result.writer)
                if sign == "=" or radius.free_symbols - self.task.parameters - self.known_roots:
                    raise NotReadError(chain, "write the region as in |z| > 1/2 or 1/2 < |z| < 2")
                if radius is not sp.oo and not (radius == 0 and sign in "≤≥" and not is_outer):
                    sides[is_outer].extend(
                        radius.args if isinstance(radius, (sp.Max, sp.Min)[is_outer]) else [radius]
                    )
                    closed += [radius] * (sign in "≤≥")
        ring = Ring((*sides[0], *[sp.S.Zero] * (0 in holes)), tuple(sides[1]))
        claim = self._ring_claim(ring, bool(closed), [hole for hole in holes if hole != 0])
        if named or any(sides):
            return claim
        # With no word for it, z ≠ 1 may only say where the formula has a value.
        advice = Verdict(
            "undecided", "Give the region of convergence as in |z| > 1/2, or leave it out.", FORM
        )
        return claim._replace(verdict=lambda: claim.verdict() or advice)

    @property
    def _letter(self) -> str:
        return "q" if sp.Symbol("q") in self.task.parameters else "z"

    def _ring_claim(self, ring: Ring, is_closed: bool = False, holes: Iterable[sp.Expr] = ()) -> Claim:
        self.has_region, shown = True, self.task.shown
        words = "all z" if ring.formula is None else shown(ring.formula) + " with its edge" * is_closed
        words += "".join(f" except {shown(hole)}" for hole in holes)
        return Claim(f"ROC: {words}", lambda: self._ring_verdict(ring, is_closed, list(holes)))

    def _ring_verdict(self, stated: Ring, is_closed: bool, holes: list[sp.Expr]) -> Verdict:
        task, named, valued, test = self.task, self.result.ring, self.result._valued_ring, EXACT
        if named is None or valued is None:
            return Verdict("undecided", "The region of convergence depends on a sequence that is not given.")
        digits = task.digits or self.result.notation.digits
        for at, (side, kind, default) in enumerate((("inner", sp.Max, sp.S.Zero), ("outer", sp.Min, sp.oo))):
            if any(set(map(_size, stated[at])) == set(map(_size, each[at])) for each in (named, valued)):
                continue
            ours, theirs = (kind(*map(_size, ring[at])) if ring[at] else default for ring in (valued, stated))
            if (ours.free_symbols | theirs.free_symbols) - task.parameters:  # Named roots are no parameters.
                ours, theirs = map(task.with_root_values, (ours, theirs))
                is_near = agree(ours, theirs, 2) is not False and sp.oo not in (ours, theirs)
                is_same = None if is_near and not (digits and agree(ours, theirs, digits)) else False
            else:
                is_same = ours == theirs if sp.oo in (ours, theirs) else task.samples.is_zero(theirs - ours)
            if not is_same and digits and _is_rounded(ours, theirs, digits):
                test = counted(digits, "significant digit")
            elif is_same is None:
                return Verdict("undecided", "dtsym cannot prove that the region of convergence is right.")
            elif not is_same:
                fault = task.told(f"is {task.shown(ours)}, not {task.shown(theirs)}", "is wrong")
                message = f"The {side} radius of the region of convergence {fault}."
                hint = "It is close, but it is not exact." if _is_rounded(ours, theirs, 2) else _HINT
                return Verdict("incorrect", message, expected=ours, given=theirs, hint=hint)
        has_origin, holds_origin = (not ring.inner for ring in (valued, stated))
        has_pole = (
            any(entry.subs(Z, 0).has(sp.zoo, sp.nan) for entry in self.expected) if holds_origin else False
        )
        if has_pole and not has_origin and not stated.outer:
            return Verdict(
                "incorrect", "The region of convergence does not hold z = 0, where there is a pole."
            )
        if is_closed:
            message = "A region of convergence is open: write < or >, since a pole lies on its edge."
            return Verdict("incorrect" if self._is_rational else "undecided", message)
        if holes:
            return Verdict(
                "undecided", "A region of convergence is a ring, and has no single points left out."
            )
        return replace(HOLDS, message="The region of convergence is right.", test=test)


def _is_rounded(true: sp.Expr, given: sp.Expr, digits: int) -> bool:
    """In a radius such as max(0.6065, 1.414|a|), each number is rounded by itself."""

    def scales(radius: sp.Expr) -> dict[sp.Expr, sp.Expr]:
        if not radius.free_symbols:
            return {sp.S.One: radius}
        members = radius.args if isinstance(radius, sp.Max | sp.Min) else [radius]
        pairs = (each.as_independent(*radius.free_symbols, as_Add=False) for each in members)
        deciding_last = sorted(pairs, key=lambda pair: abs(complex(pair[0])), reverse=radius.func is sp.Min)
        return {letters: number for number, letters in deciding_last}

    ours, theirs = scales(true), scales(given)
    is_alike = ours.keys() == theirs.keys() and (len(ours) == 1 or true.func is given.func)
    return (
        is_alike and sp.oo not in (true, given) and all(agree(ours[key], theirs[key], digits) for key in ours)
    )


def _size(radius: sp.Expr) -> sp.Expr:
    """The modulus of a named root, in the one form that SymPy gives it."""
    return sp.Abs(*radius.args) if isinstance(radius, sp.Abs) and radius.has(sp.CRootOf) else radius


def _radius(text: str, small: sp.Expr, large: sp.Expr) -> tuple[bool, sp.Expr]:
    """Whether small < large bounds |z| from above, and by what. A side may hold |z| or 1/|z|."""
    if sp.Abs(Z) in (small, large) and not (small.has(Z) and large.has(Z)):
        return (True, large) if small.has(Z) else (False, small)
    size = sp.Dummy(positive=True)

    def split(inside: sp.Expr) -> sp.Expr:
        weight, power = inside.as_coeff_exponent(Z)
        return sp.Abs(inside) if weight.has(Z) or not power else modulus(weight) * size**power

    small, large = (side.replace(sp.Abs, split) for side in (small, large))
    weight, power = (small / large).as_coeff_exponent(size)
    if weight.has(Z, size) or abs(power) != 1:
        raise NotReadError(revealed(text), "write the region as in |z| > 1/2 or 1/2 < |z| < 2")
    return (True, 1 / weight) if power == 1 else (False, weight)


class FractionsJudge(PartsJudge):
    """Partial fractions of a transform, or of the transform divided by z."""

    def __init__(self, task: Task, transform: Any) -> None:
        super().__init__(task)
        matrix = as_matrix(transform)
        self.whole, self.divided = FormulaJudge(task, matrix, Z), FormulaJudge(task, matrix / Z, Z)
        self.index, self.shape = Z, matrix.shape

    def is_name(self, label: str) -> bool:
        """Here X(z)/z is as good a subject as X(z)."""
        return super().is_name(re.sub(r"^frac\((.*)\)\(z\)$|/z$", r"\1", label))

    def parts(self, reading: Reading) -> list[tuple[str, Judge, Reading]]:
        label, value = reading.statements[0]
        if len(reading.statements) > 1:
            raise InputError(f"{NAME} must be one sum of fractions")
        if label:
            is_divided = label.endswith(("/z", ")(z)"))
        elif self.whole.verdict(reading) or self.divided.verdict(reading):
            is_divided = not self.whole.verdict(reading)
        else:  # F/z is expanded in fractions with no z on top.
            terms = [term for entry in as_matrix(value) for term in sp.Add.make_args(entry)]
            has_factor = all(entry.xreplace({Z: sp.S.Zero}) == 0 for entry in self.whole.expected)
            is_divided = has_factor and not any(term.xreplace({Z: sp.S.Zero}) == 0 for term in terms)
        return (
            [("For the transform divided by z: ", self.divided, reading)]
            if is_divided
            else [("", self.whole, reading)]
        )

    def verdict(self, reading: Reading) -> Verdict:
        verdict = super().verdict(reading)
        if verdict and not all(is_split(entry, Z) for entry in reading.matrix()):
            return unevaluated("a fraction that is not split")
        return verdict
