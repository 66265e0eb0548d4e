"""The judges of design. Where many answers are right, each is tested by what it does."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import sympy as sp

from dtsym.checking.assertions import Wording
from dtsym.checking.claims import Claim, fact
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.judge import Judge, is_unevaluated
from dtsym.checking.reading import Reading
from dtsym.checking.rounding import Gap, gaps_between, number
from dtsym.checking.task import Task, Z
from dtsym.checking.verdict import FORM, PROPERTY, Verdict
from dtsym.parsing.answers import Statement
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.topics.design.controller.judge import ControllerJudge
from dtsym.topics.design.controller.result import Controller
from dtsym.topics.design.lyapunov.judge import LyapunovJudge
from dtsym.topics.design.lyapunov.result import LyapunovSolution
from dtsym.topics.design.open_loop.judge import LocusJudge, MarginJudge
from dtsym.topics.design.open_loop.result import Margins, RootLocus
from dtsym.topics.design.placement.result import Placement, ReferenceGain
from dtsym.topics.design.steering.result import Steering
from dtsym.topics.design.tracking.judge import OffsetJudge
from dtsym.topics.design.tracking.result import LoopOffset

_INPUT = re.compile(r"u_?\(?([0-9]{1,4})\)?")
_LAW = re.compile(r"^ *u *(?:[(\[][kn][)\]]|_[kn])? *=(?=.*x)(.+)$", re.MULTILINE)
_STATE = re.compile(r"([-+(]?) *[*·]? *x(?:_?\{?([0-9])\}?)?(?: *[(\[][kn][)\]]|_[kn])?")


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
