"""Margins and the landmarks of a root locus: named numbers, which are right to the digits that they show."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import sympy as sp

from dtsym.checking.assertions import Assertions, Wording
from dtsym.checking.claims import HOLDS, Claim, NotReadError, fact
from dtsym.checking.closeness import are_close
from dtsym.checking.judge import Judge
from dtsym.checking.plain_text import compact, revealed
from dtsym.checking.provisos import is_restated
from dtsym.checking.rounding import agree, is_rounding, significant_digits
from dtsym.checking.task import Task
from dtsym.checking.verdict import FORM, Verdict
from dtsym.result import Result
from dtsym.topics.design.open_loop.result import Margins, RootLocus

INFINITE = r"\+?(?:∞|oo|inf|infinite|infinity|unbounded)"
_FEWEST_DIGITS = 3


class Landmark(NamedTuple):
    """`rows` pair each value with its companion. `rivals` are values that another convention would choose."""

    noun: str
    names: str
    companion_noun: str
    companion_names: str
    rows: list[tuple[sp.Expr, sp.Expr | None]]
    rivals: Iterable[sp.Expr] = ()


class LandmarkJudge(Judge):
    """A companion, such as a frequency, belongs to the value before it."""

    def __init__(self, task: Task, *landmarks: Landmark) -> None:
        super().__init__(task)
        self.landmarks = landmarks
        self._in_radians: list[str] = []  # Plain text has lost the unit.
        self.wanted = " and ".join(f"the {each.noun}" for each in landmarks)

    def suited_to(self, answer: Any) -> Judge:
        self._in_radians = (
            re.findall(r"([0-9.]+)(?:\W|text|mathrm)*rad", answer) if isinstance(answer, str) else []
        )
        return self

    def prepared(self, text: str) -> str:
        text = re.sub(r"(?i)(?<=[0-9]) *deg(?:rees)?\b| *(?:\{\})?\^\{?\\circ\}?| +°", "°", text)
        text = re.sub(
            r"(?i)\b(break[- ]?(?:away|in))(?: points?)?(?: is| are)?(?: at|:)? +z(?= *[=≈])", r"\1", text
        )
        text = re.sub(
            r"(?i)\b(margin|crossover|frequency|points?|gains?|[gp]m|break-?(?:away|in))"
            r"(?:(?: is| are| of| at| *:)(?! *[=≈]) +| +(?=-?[0-9]))",
            r"\1 = ",
            text,
        )
        text = re.sub(r"(?i)(?<=[0-9]) +\((-?[0-9.]+ *dB)\)", r" = \1", text)
        text = re.sub(r"(?i) at +(?=[0-9.]+ *rad)", ", omega = ", text)
        return re.sub(
            r"(?i) *rad(?:ians)?(?:/| per )sample| at (?=\S+ *[=≈])", lambda m: ", " * (m[0] == " at "), text
        )

    def object_claims(self, answer: Any) -> list[Claim]:
        given = answer.plain_expr if isinstance(answer, Result) else answer
        is_same = isinstance(given, sp.Basic) and given == self.task.result.plain_expr
        verdict = (
            HOLDS if is_same else Verdict("undecided", f"Give {self.wanted} as text, each by name.", FORM)
        )
        return [Claim(str(given), lambda: verdict, True)]

    def worded_claims(self, said: Assertions) -> list[Claim]:
        guards = [guard for guard in (*said.everywhere, *(each.guard for each in said.items)) if guard]
        is_own = all(len(guard) == 1 and all(is_restated(self, c) for c in guard[0]) for guard in guards)
        if not is_own or any(each.is_otherwise or each.is_alternative for each in said.items):
            raise NotReadError(
                said.items[0].text if said.items else "if", "give each value by name, with no condition"
            )
        self._found: set[tuple[str, int]] = set()
        self._last: tuple[Landmark, list[int]] | None = None
        self._label = ""
        claims = [
            claim
            for each in said.items
            for claim in ([each.claim(self)] if each.phrase else self._claims(each.text))
        ]
        missing = [
            m.noun for m in self.landmarks if any((m.noun, n) not in self._found for n in range(len(m.rows)))
        ]
        doubt = Verdict(
            "undecided", f"Nothing in it is wrong, but a {' and a '.join(missing)} is missing.", FORM
        )
        return [*claims, Claim("", lambda: doubt if missing else HOLDS)]

    def _claims(self, text: str) -> Iterator[Claim]:
        label, *sides = re.split("[=≈]", text)
        if not sides and self._label and re.fullmatch(r" *-?[0-9.]+ *", label):  # A list goes on.
            label, sides = self._label, [label]
        self._label = label if len(self.landmarks[0].rows) > 1 or len(self.landmarks[1].rows) > 1 else ""
        name = re.sub(r"^the|[_()-]", "", compact(label).lower())
        follows = self._last is not None and re.fullmatch(self._last[0].companion_names, name)
        leading = next((each for each in self.landmarks if re.fullmatch(each.names, name)), None)
        accompanied = [each for each in self.landmarks if re.fullmatch(each.companion_names, name)]
        if not sides or not (leading or follows or len(accompanied) == 1):
            raise NotReadError(text, f"give {self.wanted} by name, as in “{self.landmarks[0].noun} = 2”")
        if leading and not follows:
            owner, places, column = leading, list(range(len(leading.rows))), 0
        else:
            owner, places = (
                self._last
                if self._last and follows
                else (accompanied[0], list(range(len(accompanied[0].rows))))
            )
            column = 1
        noun, self._last = (owner.companion_noun if column else owner.noun), None
        for side in map(revealed, sides):
            outcomes = {n: self._matches(owner.rows[n][column], side, noun) for n in places}
            places = [n for n in places if outcomes[n]] or places
            is_true = any(outcomes.values()) or (None if None in outcomes.values() else False)
            if not is_true and any(self._matches(rival, side, noun) is not False for rival in owner.rivals):
                is_true = None
            words = f"{noun} {' '.join(side.split())}"
            yield fact(words, is_true, f"“{words}” is wrong.", answers=not column)
        if not column:
            self._found.update((owner.noun, n) for n in places)
            self._last = owner, places

    def _is_formula(self, true: sp.Expr, text: str) -> bool | None:
        """Another unit, or a rounded coefficient, would make it differ without being wrong."""
        if re.search(rf"(?i)dB|rad/s|^ *{INFINITE} *$", text) or (given := self.value_of(text)).is_Matrix:
            return None
        is_angle = true.has(sp.acos)
        if isinstance(true, sp.acos) and isinstance(given, sp.acos):
            (true,), (given,) = true.args, given.args
        found = self.task.samples.is_zero(true - given)
        is_rounded = "." in text or any("." in each for each in self.definitions)
        if not found and is_rounded and self.task.digits and given.free_symbols == true.free_symbols:
            points = self.task.samples.points(sp.Tuple(*true.free_symbols))
            return (self.task.is_beside_exact and are_close(true, given, points, self.task.digits)) or None
        is_doubtful = is_rounded or not given.free_symbols <= self.task.parameters or is_angle
        return found or (None if is_doubtful else found)

    def _matches(self, true: sp.Expr | None, text: str, noun: str) -> bool | None:
        if true is None:
            return False
        if true.free_symbols:
            return self._is_formula(true, text)
        text, in_decibels = re.subn(r"(?i) *dB\b", "", text.strip())
        text, in_time = re.subn(r"(?i) *rad/s(?:ec)?\b", "", text)
        if (is_infinite := bool(re.fullmatch(INFINITE + "°?", text, re.IGNORECASE))) or true.is_infinite:
            return (is_infinite and true == sp.oo) if is_infinite or self.value_of(text).is_number else None
        period = self.task.problem.system.period  # type: ignore[attr-defined]
        if (in_time and (period is True or "frequency" not in noun)) or (in_decibels and "gain" not in noun):
            return None
        true = 20 * sp.log(true, 10) if in_decibels else true / period if in_time else true
        given = self.value_of(text)
        if given.is_Matrix:
            return None
        whole = re.fullmatch("-?[1-9][0-9]{2,}(°?)", text)
        if whole and is_rounding(true, given, f"1e0{whole[1]}"):
            return True
        found = is_rounding(true, given, text)
        unit = sp.pi / 180 if "°" in text else 1
        if self.task.digits and agree(true / unit, given / unit, self.task.digits):
            return True
        if found and 0 < significant_digits(text) < (self.task.digits or _FEWEST_DIGITS):
            return agree(true, given, 12) or None
        is_bare = re.fullmatch("-?[0-9.]+", text) and text.lstrip("-") not in self._in_radians
        if not found and is_bare and noun == "phase margin" and self._matches(true, f"{text}°", noun):
            return True
        # A bare number may be in degrees, in decibels or in radians per second.
        others = [true * 180 / sp.pi, true - 2 * sp.pi, true + 2 * sp.pi] if noun == "phase margin" else []
        others += [true / period] if "frequency" in noun and period is not True and not in_time else []
        others += [20 * sp.log(true, 10)] if noun == "gain margin" and not in_decibels else []
        is_other = found is False and any(is_rounding(each, given, text) is not False for each in others)
        return None if is_other else found


class MarginJudge(LandmarkJudge):
    def __init__(self, task: Task, result: Margins) -> None:
        loop = result.loop
        gains, phases = (
            [value for each in crossings for value in (each.value, each.frequency)]
            if len(crossings) > 1
            else []
            for crossings in (loop.phase_crossings, loop.gain_crossings)
        )
        super().__init__(
            task,
            Landmark(
                "gain margin",
                "gainmargin|gm|am",
                "phase crossover frequency",
                "(?:omega|w)(?:pc|cg|180|pi)?|phasecrossover(?:frequency)?",
                [(result.gain, result.phase_crossover)],
                gains,
            ),
            Landmark(
                "phase margin",
                "phasemargin|pm|phim",
                "gain crossover frequency",
                "(?:omega|w)(?:gc|cp|c)?|gaincrossover(?:frequency)?",
                [(result.phase, result.gain_crossover)],
                phases,
            ),
        )


class LocusJudge(LandmarkJudge):
    def __init__(self, task: Task, result: RootLocus) -> None:
        super().__init__(
            task,
            Landmark(
                "breakaway point",
                "z[b12]?|sigmab?|break(?:away|in)(?:points?)?z?",
                "gain at the breakaway",
                "kb?",
                [*result.breakaways],
                [gain for gain, _ in result.crossings],  # A bare K after the point may be meant as critical.
            ),
            Landmark(
                "critical gain",
                "k(?:c|cr|crit|max)|criticalgains?",
                "frequency of the crossing",
                "(?:omega|w)c?",
                [*result.crossings],
            ),
        )

    def phrases(self) -> Iterable[Wording]:
        return [
            Wording(r"(?:there (?:is|are) )?no breakaway(?: points?)?", lambda judge: judge._absence(0)),
            Wording(
                r"(?:the locus|it) (?:does not|never) (?:meet|cross)e?s? the unit circle",
                lambda judge: judge._absence(1),
            ),
        ]

    def _absence(self, at: int) -> Claim:
        return fact(f"no {self.landmarks[at].noun}", not self.landmarks[at].rows, answers=True)
