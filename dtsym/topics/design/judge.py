"""The judges of design. Where many answers are right, each is tested by what it does."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp

from dtsym.checking.assertions import CLAUSE, Wording
from dtsym.checking.claims import Claim, fact
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.judge import Judge, is_unevaluated
from dtsym.checking.labels import name_of
from dtsym.checking.reading import Reading
from dtsym.checking.rounding import Gap, agree, gaps_between, is_rounding, number
from dtsym.checking.task import Task, Z
from dtsym.checking.verdict import FORM, PROPERTY, Verdict
from dtsym.parsing.answers import Statement
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.topics.design.controller.result import Controller
from dtsym.topics.design.lyapunov.result import LyapunovSolution
from dtsym.topics.design.open_loop.judge import INFINITE, LocusJudge, MarginJudge
from dtsym.topics.design.open_loop.result import Margins, RootLocus
from dtsym.topics.design.placement.result import Placement, ReferenceGain
from dtsym.topics.design.steering.result import Steering
from dtsym.topics.design.tracking.result import LoopOffset

_INPUT = re.compile(r"u_?\(?([0-9]{1,4})\)?")
_LAW = re.compile(r"^ *u *(?:[(\[][kn][)\]]|_[kn])? *=(?=.*x)(.+)$", re.MULTILINE)
_STATE = re.compile(r"([-+(]?) *[*·]? *x(?:_?\{?([0-9])\}?)?(?: *[(\[][kn][)\]]|_[kn])?")
_ENTRY = re.compile(r"[pPwW]([1-9])([1-9])")


def judge_of(task: Task) -> Judge | None:
    match result := task.result:
        case Placement():
            return PlacementJudge(task, result)
        case ReferenceGain():
            return ReferenceJudge(task, result)
        case LyapunovSolution():
            return LyapunovJudge(task, result)
        case Steering():
            return SteeringJudge(task, result)
        case Controller():
            return ControllerJudge(task, result.plain_expr, Z)
        case LoopOffset():
            return OffsetJudge(task, result)
        case Margins():
            return MarginJudge(task, result)
        case RootLocus():
            return LocusJudge(task, result)
    return None


class EffectJudge(FormulaJudge):
    """Unless the answer `is_unique`, it is right if its `effect` is the `goal`."""

    success, failure = "", ""

    def __init__(self, task: Task, goal: Iterable[sp.Expr], is_unique: bool) -> None:
        super().__init__(task, task.result.plain_expr)
        self.goal, self.is_unique = list(goal), is_unique

    def effect(self, given: Any) -> Iterable[sp.Expr]:
        raise NotImplementedError

    def fitted(self, matrix: Any) -> Any:
        is_turned = 1 in self.shape and matrix.shape == self.shape[::-1]
        return super().fitted(matrix.T if is_turned else matrix)

    def achieves(self, given: Any) -> bool | None:
        found = [self.is_zero(a - b) for a, b in zip(self.effect(given), self.goal, strict=True)]
        return False if False in found else all(found) or None

    def verdict(self, reading: Reading) -> Verdict:
        if (given := self.given(reading)) is None:
            return self.wrong_shape(reading)
        if self.is_unique or is_unevaluated(given):
            return super().verdict(reading.only(Statement("", given)))
        if (found := self.achieves(given)) is None:
            return Verdict("undecided", "dtsym found no fault, and cannot prove that there is none.")
        return Verdict("correct" if found else "incorrect", self.success if found else self.failure, PROPERTY)

    def gaps(self, reading: Reading) -> list[Gap] | None:
        if self.is_unique or (given := self.given(reading)) is None or is_unevaluated(given):
            return super().gaps(reading)
        scale = max(1, *(abs(number(each)) for each in self.goal))
        gaps = gaps_between(map(number, self.goal), map(number, self.effect(given)))
        return [gap._replace(scale=scale) for gap in gaps]

    def judged(self, answer: Any, reading: Reading) -> Verdict:
        """Rounding may have a large effect, so a rounded copy of the solver's own answer passes too."""
        verdict = super().judged(answer, reading)
        if verdict or self.is_unique or not self.task.digits or (given := self.given(reading)) is None:
            return verdict
        plain = FormulaJudge(self.task, self.expected)
        return plain.judged(None, reading.only(Statement("", given))) or verdict

    def hints(self, reading: Reading) -> Iterator[str]:
        return super().hints(reading) if self.is_unique else iter(())


class PlacementJudge(EffectJudge):
    success, failure = (
        "It places the poles.",
        "With this gain the characteristic polynomial is not the wanted one.",
    )

    def __init__(self, task: Task, result: Placement) -> None:
        super().__init__(task, result.wanted_coefficients, result.is_unique)
        self.result = result

    def effect(self, given: Any) -> Iterable[sp.Expr]:
        return self.result.coefficients_with(given)

    def prepared(self, text: str) -> str:
        """The law u = -2x₁ - 3x₂, or u = -[2 3]x, gives the gain."""
        size = self.shape[1]

        def row(state: re.Match[str]) -> str:
            if not state[2] or not 0 < int(state[2]) <= size:
                return state[0] if state[2] else state[1]
            return f"{state[1] or '*'}[{', '.join(str(int(n + 1 == int(state[2]))) for n in range(size))}]"

        def gain(law: re.Match[str]) -> str:
            is_plain = not re.search(r"[=;]|\b[KFL]", law[1].replace(";", "") if "[" in law[1] else law[1])
            return f"{self.result.label} = -({_STATE.sub(row, law[1].rstrip('. '))})" if is_plain else law[0]

        text = re.sub(r"\bu(?:\(k\))? *= *- *[KFL] *x(?:\(k\))? *(?:[,;]|with|where)", "", text)
        return text if self.result.problem.is_observer else _LAW.sub(gain, text)


class ReferenceJudge(FormulaJudge):
    def __init__(self, task: Task, result: ReferenceGain) -> None:
        super().__init__(task, result.plain_expr)
        self.is_unique = result.feedback.chains.inputs == 1

    def judged(self, answer: Any, reading: Reading) -> Verdict:
        verdict = super().judged(answer, reading)
        if verdict.status == "incorrect" and not self.is_unique:
            return Verdict("undecided", "It depends on the feedback gain, and many place these poles.", FORM)
        return verdict


class LyapunovJudge(FormulaJudge):
    wanted = "the matrix"

    def __init__(self, task: Task, result: LyapunovSolution) -> None:
        super().__init__(task, result.plain_expr)
        self.result = result

    def phrases(self) -> Iterable[Wording]:
        subject = r"(?:(?:it|which|[A-Z]|the (?:system|matrix|origin)) is +)?(?P<no>not +|un(?=[co]))?"
        kinds = "positive[- ]definite|asymptotically stable|(?<!not )stable|controllable|observable"
        return [Wording(rf"{subject}(?P<kind>{kinds})", LyapunovJudge._conclusion)]

    def prepared(self, text: str) -> str:
        return re.sub(r"(?<=\]) *[>≻] *0(?![0-9.])", ", positive definite", text)

    def given(self, reading: Reading) -> Any:
        """A symmetric matrix may be given by the entries on one side of its diagonal."""
        named = {name_of(label)[1:]: v for label, v in reading.statements if _ENTRY.fullmatch(name_of(label))}
        if len(named) < len(reading.statements):
            return super().given(reading)
        places = range(1, self.shape[0] + 1)
        rows = [[named.get(f"{i}{j}", named.get(f"{j}{i}")) for j in places] for i in places]
        is_whole = all(entry is not None and not entry.is_Matrix for row in rows for entry in row)
        return sp.ImmutableMatrix(rows) if is_whole and max("".join(named)) <= str(places[-1]) else None

    def _conclusion(self, no: str | None, kind: str) -> Claim:
        if kind.lower() == "stable":  # It may be marginally so.
            return fact(
                kind, (self.result.decides == "asymptotically stable" and self.result.is_definite) or None
            )
        is_decided = kind.lower().startswith("positive") or kind.lower() == self.result.decides
        truth = self.result.is_definite if is_decided else None
        return fact(f"{'not ' * bool(no)}{kind}", None if truth is None else truth != bool(no))

    def special_hints(self, given: Any) -> Iterator[str]:
        A, Q = self.result.A, self.result.Q
        if all(self.is_zero(entry) for entry in A * given * A.T - given + Q):
            yield "It solves the equation in which A and its transpose have changed places."


class SteeringJudge(EffectJudge):
    success, failure = "These inputs reach the target, and none do sooner.", "These inputs miss the target."

    def __init__(self, task: Task, result: Steering) -> None:
        super().__init__(task, result.problem.target, result.is_unique)
        self.result = result

    def phrases(self) -> Iterable[Wording]:
        return [Wording(r"(?:it takes |in )?(?P<count>[0-9]{1,4}) steps?", SteeringJudge._steps)]

    def _steps(self, count: str) -> Claim:
        return fact(f"{count} steps", int(count) == self.shape[1], "The number of steps is wrong.")

    def is_name(self, label: str) -> bool:
        return bool(_INPUT.fullmatch(label)) or super().is_name(label)

    def shape_of(self, label: str) -> tuple[int, int]:
        return (self.shape[0], 1) if _INPUT.fullmatch(label) else self.shape

    def given(self, reading: Reading) -> Any:
        matches = [_INPUT.fullmatch(label) for label, _ in reading.statements]
        if not any(matches):
            return super().given(reading)
        inputs = {
            int(m[1]): as_matrix(s.value) for m, s in zip(matches, reading.statements, strict=True) if m
        }
        is_whole = sorted(inputs) == list(range(len(matches))) and len(inputs) == self.shape[1]
        if not is_whole or any(is_unevaluated(u) or len(u) != self.shape[0] for u in inputs.values()):
            return None
        return sp.ImmutableMatrix([inputs[k].flat() for k in range(len(inputs))]).T

    def wrong_shape(self, reading: Reading) -> Verdict:
        count = self.task.told(f"the {self.shape[1]} steps", "the steps that are needed")
        return Verdict("undecided", f"Give the input for each of {count}, from u(0) on.", FORM)

    def effect(self, given: Any) -> Iterable[sp.Expr]:
        return list(self.result.miss(given) + self.result.problem.target)

    def special_hints(self, given: Any) -> Iterator[str]:
        if self.achieves(given):
            yield "These inputs reach the target, but others do so with less energy."
        elif self.achieves(given[:, ::-1]):
            yield "The inputs are in reverse order."


class ControllerJudge(FormulaJudge):
    """R, S and T, by name or in that order. They may all be in delays."""

    has_rounded_copy = False  # Only some of the three may be said again.

    def given(self, reading: Reading) -> Any:
        named = {name_of(label): value for label, value in reading.statements}
        if not named.keys() & set("RST"):
            return super().given(reading)
        if not named.keys() <= set("RST") or len(named) < len(reading.statements):
            return None
        if any(value.is_Matrix for value in named.values()):
            return None
        if "R" in named and not named["R"].is_polynomial(Z):
            named = {name: sp.expand(v * Z ** sp.degree(self.expected[0], Z)) for name, v in named.items()}
        return sp.ImmutableMatrix([named.get(n, true) for n, true in zip("RST", self.expected, strict=True)])

    def wrong_shape(self, reading: Reading) -> Verdict:
        return Verdict("undecided", "Give the three polynomials by name: R = …, S = …, T = ….", FORM)

    def witness(self, given: sp.Expr, expected: sp.Expr, entry: tuple[int, int]) -> Verdict:
        return FormulaJudge(self.task, expected, Z, "RST"[entry[0]]).witness(given, expected, (0, 0))

    def judged(self, answer: Any, reading: Reading) -> Verdict:
        verdict, given = super().judged(answer, reading), self.given(reading)
        if given is None:
            return self.wrong_shape(reading)
        if not verdict and not (given[0].is_polynomial(Z) and self.is_zero(sp.LC(given[0], Z) - 1)):
            return Verdict("undecided", "Scale the controller so that R is a monic polynomial in z.", FORM)
        if verdict.status == "incorrect" and self._is_equivalent(*given):
            return Verdict(
                "undecided",
                "Its feedback S/R and its steady-state gain are right, but R and T are not as was asked.",
                FORM,
                hint="T has the degree of R, and its roots are the observer poles and 0.",
            )
        names = {name_of(label) for label, _ in reading.statements}
        if verdict and names < set("RST"):
            return Verdict(
                "undecided", f"It is right so far, but {min(set('RST') - names)} is not given.", FORM
            )
        return verdict

    def _is_equivalent(self, r: sp.Expr, s: sp.Expr, t: sp.Expr) -> bool:
        """Courses differ over T, and over a factor that the three share."""
        R, S, T = self.expected
        at_one = (t * S - T * s).xreplace({Z: sp.S.One})
        return bool(self.is_zero(s * R - S * r) and self.is_zero(at_one))

    def hints(self, reading: Reading) -> Iterator[str]:
        if self.matches(self.given(reading)) == [True, True, False]:
            yield "R and S are right, but T does not give unit steady-state gain."


class OffsetJudge(FormulaJudge):
    def __init__(self, task: Task, result: LoopOffset) -> None:
        super().__init__(task, result.plain_expr)
        self.result = result

    def phrases(self) -> Iterable[Wording]:
        lead = r"(?:(?:e\S*|(?:the )?(?:steady-state )?error|it) *(?:=|is) *)?"
        return [
            Wording(rf"{lead}(?P<minus>- *)?(?P<word>{INFINITE})", OffsetJudge._infinite),
            Wording(
                r"(?:(?:the loop|the system|it) is (?:of )?)?type (?P<count>[0-9]{1,3})", OffsetJudge._type
            ),
            Wording(rf"K_?\{{?(?P<letter>[pva])\}}? *[=≈] *(?P<value>{CLAUSE})", OffsetJudge._constant),
        ]

    def _constant(self, letter: str, value: str) -> Claim:
        """An error constant is no error."""
        true, words = self.result.error_constant("pva".index(letter.lower())), f"K_{letter} = {value}"
        if re.fullmatch(INFINITE, value.strip(), re.IGNORECASE):
            return fact(words, true.is_infinite)
        if (
            "=" in value
            or (given := self.value_of(value)).is_Matrix
            or given.free_symbols - self.task.parameters
        ):
            return fact(words, None)
        if true.is_infinite or true.free_symbols:
            return fact(words, not true.is_infinite and self.is_zero(true - given))
        is_near = self.task.digits and agree(true, given, self.task.digits)
        return fact(words, bool(is_near) or is_rounding(true, given, value))

    def prepared(self, text: str) -> str:
        return re.sub(r"(?i)\b(?:the )?(?:steady-state )?error (?:is|=)", "e_ss =", text)

    def _infinite(self, minus: str | None, word: str) -> Claim:
        true = self.result.plain_expr
        is_true = true == (-sp.oo if minus else sp.oo) or (None if true == -sp.oo else False)
        return fact(f"the error is {'-' * bool(minus)}∞", is_true, answers=True)

    def _type(self, count: str) -> Claim:
        return fact(f"type {count}", int(count) == self.result.type)

    def judged(self, answer: Any, reading: Reading) -> Verdict:
        true, given = self.result.plain_expr, reading.statements[0].value
        if not true.is_infinite:
            return super().judged(answer, reading)
        if given.is_Matrix or not given.free_symbols <= self.task.parameters or given.is_infinite:
            return (
                self._infinite("-" * (given == -sp.oo), "").verdict()
                if given.has(sp.oo, -sp.oo)
                else self.wrong_shape(reading)
            )
        return Verdict("incorrect", self.task.told("The error grows without bound.", "It is wrong."))
