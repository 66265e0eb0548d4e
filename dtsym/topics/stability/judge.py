"""Stability, in words or as a region of the parameters."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial, reduce
from typing import Any, NamedTuple

import sympy as sp

from dtsym.checking.assertions import Assertion, Assertions, Guard, Wording, both, guard_text
from dtsym.checking.claims import HOLDS, Claim, NotReadError, fact
from dtsym.checking.inequalities import (
    EVERYWHERE,
    Point,
    Region,
    StatedBound,
    bounded,
    complement,
    excess,
    holds,
    intersection,
    letters_of,
    probes,
    turning_points,
)
from dtsym.checking.judge import Judge
from dtsym.checking.provisos import is_restated, place_of, read_guard, region_of
from dtsym.checking.reading import NAME
from dtsym.checking.rounding import agree
from dtsym.checking.task import Task
from dtsym.checking.verdict import EXACT, FORM, Verdict
from dtsym.checking.wording import counted
from dtsym.errors import InputError, UnsupportedError
from dtsym.topics.stability.reasons import REASONS
from dtsym.topics.stability.result import Stability
from dtsym.topics.stability.roots.judge import RootsJudge
from dtsym.topics.stability.roots.result import RootList
from dtsym.topics.stability.sided.judge import CAUSALITY, SidedJudge
from dtsym.topics.stability.sided.result import SidedStability

_ASYMPTOTIC, _MARGINAL, _BIBO = "asymptotically stable", "marginally stable", "BIBO stable"
_STABLE, _UNSTABLE = "stable", "unstable"
_KINDS = {"asym": _ASYMPTOTIC, "expo": _ASYMPTOTIC, "stri": _ASYMPTOTIC, "schu": _ASYMPTOTIC, "bibo": _BIBO}
_KINDS |= dict.fromkeys(["marg", "crit", "neut"], _MARGINAL)
_VERDICT = Wording(
    r"(?:(?:yes|no)[,:.] +(?=the |it ))?(?P<there>there )?"
    r"(?:(?:(?:the|this) (?:(?:closed|open)[- ]loop )?(?:system|(?:closed[- ])?loop"
    r"|filter|model|equation)|system|it)(?: is|'s) +)?"
    r"(?:(?:also|only|still|therefore|thus) )?(?P<always>always )?(?P<no>not |never |n't )?"
    r"(?P<kind>(?:asymptotically|exponentially|strictly|schur|marginally|critically|neutrally|bibo)[ -])?"
    r"(?P<un>un|in)?stable(?P<sense> in the sense of lyapunov)?(?: all the same| too| as well)?",
    fact,
)
_FIGURES = Wording("to three figures", fact)


def judge_of(task: Task) -> Judge | None:
    match result := task.result:
        case Stability():
            return StabilityJudge(task)
        case SidedStability():
            return SidedJudge(task, result)
        case RootList():
            return RootsJudge(task, result.source.roots, result.problem.kind)
    return None


class _Said(NamedTuple):
    """The system is, or with `is_denied` is not, of this kind throughout the region."""

    kind: str
    is_denied: bool
    region: Region
    where: str = ""

    @property
    def words(self) -> str:
        is_unstable = (self.kind, self.is_denied) == (_STABLE, True)
        return _UNSTABLE if is_unstable else f"{'not ' * self.is_denied}{self.kind}"


class StabilityJudge(Judge):
    """Courses call the boundary of a region unstable or marginal, and either is accepted."""

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        assert isinstance(task.result, Stability)
        self.result, self.test = task.result, EXACT
        self.is_conditional = self.has_rounded_copy = self.result.verdict == "conditional"
        kinds = f"which holds: {_ASYMPTOTIC}, {_MARGINAL} or {_UNSTABLE}"
        self.wanted = "the whole region of stability" if self.is_conditional else kinds

    def prepared(self, text: str) -> str:
        return re.sub(r"(?i)(?<=stable) at(?= \S+ *=)", " for", text)

    def phrases(self) -> Iterable[Wording]:
        return [_VERDICT, _FIGURES, CAUSALITY, *REASONS]

    def object_claims(self, answer: Any) -> list[Claim]:
        if isinstance(answer, Stability):
            answer = answer.plain_expr if answer.verdict == "conditional" else answer.verdict
        elif self.task.problem.presentation.inexact and answer == self.result.expr:
            answer = self.result.plain_expr  # Its Floats are rounded from these.
        if isinstance(answer, str):
            return self._claims(
                [_Said(_STABLE if answer == _UNSTABLE else answer, answer == _UNSTABLE, EVERYWHERE)]
            )
        if answer is sp.true or answer is sp.false:
            return self._claims([_Said(_ASYMPTOTIC, not answer, EVERYWHERE)])
        if not isinstance(answer, sp.And | sp.Rel):
            raise InputError(f"{NAME} must be text such as 'asymptotically stable' or 'stable for 0 < K < 1'")
        signs, parts = {"<=": "≤", ">=": "≥", "==": "=", "!=": "≠"}, sp.And.make_args(answer)
        sides = ([self.read(side).statements[0].value for side in each.args] for each in parts)
        region = region_of(
            (a, signs.get(c.rel_op, c.rel_op), b) for c, (a, b) in zip(parts, sides, strict=True)
        )
        return self._claims([_Said(_STABLE, False, region, " and ".join(map(self.task.shown, parts)))])

    def worded_claims(self, said: Assertions) -> list[Claim]:
        stated = [guard for guard in said.everywhere if not self._is_proviso(guard)]
        shared: Guard = reduce(both, stated, [])
        verdicts: list[tuple[Assertion, Guard]] = []
        reasons: list[Claim] = []
        for each in said.items:
            guard = each.guard
            if guard and not letters_of(region := self._read(guard)) and region != EVERYWHERE:
                reasons.append(fact(guard_text(guard), holds(region, {})))
                guard = []
            if each.phrase is None:
                raise NotReadError(
                    each.text, f"write {_ASYMPTOTIC}, {_MARGINAL} or {_UNSTABLE}, or inequalities"
                )
            if each.phrase is _VERDICT:
                verdicts.append((each, guard))
            elif guard:
                raise NotReadError(guard_text(guard), "say whether the system is stable there")
            elif each.phrase is not _FIGURES:
                reasons.append(each.claim(self))
        if shared and (not verdicts or all(guard for _, guard in verdicts)):
            verdicts.append((Assertion(_STABLE, _VERDICT), []))
        found: list[_Said] = []
        for at, (each, guard) in enumerate(verdicts):
            if self.is_conditional and not (guard or shared or each.is_otherwise or each.groups.get("there")):
                # As in "stable and BIBO stable for …".
                guard = next((later for _, later in verdicts[at:] if later), [])
            found.append(self._said(each, guard or shared, found))
        return [*self._claims(found), *reasons]

    def _is_proviso(self, guard: Guard) -> bool:
        return len(guard) == 1 and all(is_restated(self, condition) for condition in guard[0])

    def _read(self, guard: Guard) -> Region:
        return read_guard(self, guard, self.task.parameters)

    def _said(self, assertion: Assertion, guard: Guard, earlier: list[_Said]) -> _Said:
        words = {name: (text or "").lower() for name, text in assertion.groups.items()}
        kind = _KINDS.get(words.get("kind", "")[:4], _STABLE)
        is_denied = bool(words.get("no")) != bool(words.get("un"))
        if (words.get("un") and kind not in (_STABLE, _BIBO)) or (words.get("sense") and self.is_conditional):
            raise NotReadError(assertion.text, f"write {_ASYMPTOTIC}, {_MARGINAL} or {_UNSTABLE}")
        if assertion.is_alternative and not guard:
            raise NotReadError(f"or {assertion.text}", "give one verdict")
        if words.get("there") and earlier and not guard:
            return earlier[-1]._replace(kind=kind, is_denied=is_denied)
        if assertion.is_otherwise:
            rest = complement([bounds for each in earlier for bounds in each.region])
            return _Said(kind, is_denied, rest, "all other values")
        region = self._read(guard)
        if len(guard) == 1 < len(guard[0]) and len(letters_of(region)) == 1 and excess(region, []) is None:
            guard = [[each] for each in guard[0]]  # K < 0 and K > 2 lists two stretches.
            region = self._read(guard)
        return _Said(kind, is_denied, region, guard_text(guard))

    @cached_property
    def _descriptions(self) -> list[Region]:
        """Where no mode leaves its place: as intervals if it has them, and as inequalities."""
        allowed, writer = self.result.allowed, self.result.writer
        if not self.is_conditional:
            return [[] if self.result.verdict == _UNSTABLE else EVERYWHERE]
        found: list[Region] = [[[StatedBound(each) for each in allowed.positives]]]
        if (variable := allowed.variable) is not None and not allowed.is_empty:
            ends = [
                [
                    writer.value(end.exact) if end else far
                    for end, far in zip(pair, (-sp.oo, sp.oo), strict=True)
                ]
                for pair in allowed.intervals(writer.names)
            ]
            pieces = (
                intersection(bounded(low, "<", variable), bounded(variable, "<", high)) for low, high in ends
            )
            found.insert(0, [bounds for piece in pieces for bounds in piece])
        return found

    def _outside(self, region: Region, is_inside: bool, is_reversed: bool = False) -> Point | None:
        """A point of the region that is not inside the true one, or not outside it; or the reverse."""
        if not letters_of(region) - self.task.parameters - self.known_roots:
            for true in self._descriptions:
                pair = (region, true if is_inside else complement(true))
                try:
                    return excess(*(pair[::-1] if is_reversed else pair))
                except UnsupportedError:
                    continue
        raise UnsupportedError("no point tells the regions apart, but they are not provably the same")

    def _snapped(self, region: Region, digits: int) -> Region:
        """With each end that is a true one, rounded, moved onto it."""
        turns = turning_points(self._descriptions[0]) or []

        def snapped(bound: StatedBound) -> StatedBound:
            (letter, *others), ends = bound.quantity.free_symbols or [None], turning_points([[bound]]) or []
            slope = bound.quantity.diff(letter) if len(ends) == 1 and not others else None
            is_line = slope is not None and slope.is_number
            true = next((turn for turn in turns if is_line and agree(turn, ends[0], digits)), None)
            return bound if true is None else bound._replace(quantity=slope * (letter - true))

        return [[snapped(bound) for bound in bounds] for bounds in region]

    def _claims(self, said: list[_Said]) -> list[Claim]:
        digits = self.task.digits or self.result.notation.digits
        used = [each._replace(region=self._snapped(each.region, digits)) for each in said] if digits else said
        if digits and any(self._differs(a.region, b.region) for a, b in zip(said, used, strict=True)):
            self.test = counted(digits, "significant digit")
        claims = [
            Claim(each.words + f" for {each.where}" * bool(each.where), partial(self._verdict, each, used))
            for each in used
        ]
        return [*claims, Claim("", partial(self._completeness, used), answers=True)] if said else []

    @staticmethod
    def _differs(first: Region, second: Region) -> bool:
        pairs = (pair for bounds in zip(first, second, strict=True) for pair in zip(*bounds, strict=True))
        return any(sp.expand(a.quantity - b.quantity) != 0 for a, b in pairs)

    def _verdict(self, said: _Said, every: list[_Said]) -> Verdict:
        if not self.is_conditional:
            point = excess(said.region, [])
            verdict = self._fixed_verdict(said, self.result) if point is not None else HOLDS
            return verdict if verdict.status != "incorrect" or not point else self._witness(said, point)
        result, kind = self.result, said.kind
        sees_all = result.working.hides_nothing
        if kind == _BIBO and result.bibo is not None:
            return self._fixed_verdict(said, result)
        if result.on_circle and kind == _ASYMPTOTIC:
            point = None if said.is_denied else excess(said.region, [])
        elif kind == _MARGINAL and not result.on_circle:
            return self._marginal_verdict(said)
        else:
            point = self._outside(said.region, is_inside=not said.is_denied)
        if (
            point is None
            and kind == _BIBO
            and (result.working.transfer is None or (said.is_denied and not sees_all))
        ):
            raise UnsupportedError("BIBO stability needs an input, and numbers for the parameters")
        if point is not None and kind == _BIBO and not sees_all:
            raise UnsupportedError("BIBO stability needs numbers for the parameters")
        if point is None:
            return HOLDS
        if not said.where and not said.is_denied:
            return Verdict(
                "incorrect", "Stability depends on the parameters, so the answer is a region.", FORM
            )
        is_marginal_too = any(each.kind == _MARGINAL and holds(each.region, point) for each in every)
        if is_marginal_too and kind == _STABLE and not said.is_denied:
            raise UnsupportedError("say where the system is asymptotically stable")
        return self._witness(said, point)

    def _marginal_verdict(self, said: _Said) -> Verdict:
        """It can be so only on the boundary, where each point is solved by itself."""
        turns = turning_points(said.region, self._descriptions[0])
        if turns is None or len(self.task.parameters) > 1:
            point = None if said.is_denied else self._outside(said.region, is_inside=False)
            if point is None:
                raise UnsupportedError("marginal stability is decided for one parameter only")
            return self._witness(said, point)
        (letter,) = self.task.parameters
        for value in (value for value in probes(turns) if holds(said.region, {letter: value})):
            is_marginal = value in turns and self.result.subs({letter: value}).verdict == _MARGINAL
            if is_marginal == said.is_denied:
                return self._witness(said, {letter: value})
        return HOLDS

    def _witness(self, said: _Said, point: Point) -> Verdict:
        is_stable = holds(self._descriptions[-1], {**dict.fromkeys(self.task.parameters, sp.S.One), **point})
        best = _MARGINAL if self.result.on_circle else _ASYMPTOTIC
        true = f"{'not ' * (not is_stable)}{best}" if self.is_conditional else self.result.verdict
        found = (
            f"is {true}, but the answer calls it"
            if said.kind != _MARGINAL or is_stable
            else "is wrongly called"
        )
        message = f"At {place_of(self.task, point) or 'every value'} the system {found} {said.words}."
        hint = None
        if self.is_conditional and not said.is_denied and said.kind != _MARGINAL:
            opened = [[StatedBound(each.quantity) for each in bounds] for bounds in said.region]
            if self._is_region(opened):
                hint = "The inequalities must be strict: on the boundary a root lies on the unit circle."
        return Verdict(
            "incorrect", message, self.test, expected=true, given=said.words, hint=hint or self._hint(said)
        )

    def _is_region(self, region: Region) -> bool:
        try:
            return all(self._outside(region, True, is_reversed) is None for is_reversed in (False, True))
        except UnsupportedError:
            return False

    def _hint(self, said: _Said) -> str | None:
        """For a region that is right but for rounding."""
        if self.is_conditional and not self.task.digits and self.task.in_decimals:
            places = re.findall(r"[0-9]*\.[0-9]+", said.where)
            digits = min((len(each.replace(".", "").lstrip("0")) for each in places), default=0)
            if digits > 1 and self._is_region(self._snapped(said.region, digits)):
                return "The answer agrees to the digits given, but it is not exact."
        return None

    def _fixed_verdict(self, said: _Said, result: Stability) -> Verdict:
        truth, kind = result.verdict, said.kind
        holds_of = {_BIBO: result.bibo, _STABLE: truth != _UNSTABLE}.get(kind, truth == kind)
        if holds_of is None:
            raise UnsupportedError("BIBO stability needs an input, and numbers for the parameters")
        if holds_of != said.is_denied:
            return HOLDS
        true = f"{'not ' * (not holds_of)}{kind}" if kind == _BIBO else truth
        message = self.task.told(f"The system is {true}.", f"It is wrong to call the system {said.words}.")
        hint = next(self._fixed_hints(said))
        return Verdict("incorrect", message, expected=true, given=said.words, hint=hint)

    def _fixed_hints(self, said: _Said) -> Iterator[str]:
        result = self.result
        if result.working.chained and said.words == _MARGINAL:
            yield "A root on the unit circle is marginal only if all its Jordan blocks have size 1."
        if result.verdict == _MARGINAL and said.words == _UNSTABLE:
            yield "A root on the unit circle gives a growing mode only with a Jordan block larger than 1."
        if said.kind == _BIBO:
            yield "BIBO stability needs every pole of the transfer function strictly inside the unit circle."
        if result.bibo and result.verdict != _ASYMPTOTIC:
            yield "A mode that cancels from the transfer function still counts."
        yield "Compare the modulus of each root with 1; the sign of its real part does not matter."

    def _completeness(self, said: list[_Said]) -> Verdict:
        """Claims that are each true must also, between them, leave nothing open."""
        result, truth = self.result, self.result.verdict
        left_open = Verdict("undecided", f"That is true, but it does not say {self.wanted}.", FORM)
        sees_all = result.working.hides_nothing
        best = _MARGINAL if result.on_circle else _ASYMPTOTIC
        kinds = {_STABLE, best, *[_BIBO] * (sees_all and not result.on_circle)}
        stable = [each for each in said if each.kind in kinds and not each.is_denied]
        if not self.is_conditional:
            words = {each.words for each in said if excess(EVERYWHERE, each.region) is None}
            settles = {truth} & words or (truth == _ASYMPTOTIC and {_STABLE, *[_BIBO] * sees_all} & words)
            if settles or {_STABLE, f"not {_ASYMPTOTIC}"} <= words:
                return Verdict("correct", f"The system is {truth}.")
            if truth != _ASYMPTOTIC or not stable:
                return left_open
        if stable:
            union = [bounds for each in stable for bounds in each.region]
            if (point := self._outside(union, is_inside=True, is_reversed=True)) is not None:
                message = (
                    f"At {place_of(self.task, point)} the system is {best}, but the answer leaves that out."
                )
                verdict = Verdict("incorrect", message, self.test, expected=best, given=f"not {best}")
                return replace(verdict, hint=self._hint(stable[0]))
        else:
            denied = [each for each in said if each.is_denied and each.kind in {*kinds, _ASYMPTOTIC}]
            closure = [
                [StatedBound(b.quantity, False) for b in bounds] for each in denied for bounds in each.region
            ]
            if not (result.on_circle and denied) and (
                not denied or self._outside(complement(closure), True) is not None
            ):
                return left_open
            if result.on_circle and not result.allowed.is_empty:
                return left_open
        return Verdict("correct", f"It is the region in which the system is {best}.", self.test)
