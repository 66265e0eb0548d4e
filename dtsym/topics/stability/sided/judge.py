"""Whether a system with a left side is stable, and whether any system is causal."""

from collections.abc import Iterable

from dtsym.checking.assertions import Assertions, Wording, guard_text
from dtsym.checking.claims import Claim, NotReadError, fact
from dtsym.checking.judge import Judge
from dtsym.checking.task import Task
from dtsym.topics.stability.sided.result import SidedStability
from dtsym.topics.stability.sided.working import left_sided

_SUBJECT = r"(?:(?:(?:the|this) (?:system|filter)|it) is )?"


def _causality(judge: Judge, no: str | None) -> Claim:
    system = getattr(judge.task.problem, "system", judge.task.result)
    is_causal = left_sided(system) is None and getattr(getattr(system, "matrix", None), "is_proper", True)
    return fact(f"{'not ' * bool(no)}causal", is_causal != bool(no))


CAUSALITY = Wording(rf"{_SUBJECT}(?P<no>not |non-?|a)?causal", _causality)


class SidedJudge(Judge):
    wanted = "whether the system is stable"

    def __init__(self, task: Task, result: SidedStability) -> None:
        super().__init__(task)
        self.is_stable = result.bibo

    def phrases(self) -> Iterable[Wording]:
        circle = (
            r"(?:the |its )?(?:ROC|region(?: of convergence)?) "
            r"(?P<no>does not )?(?:hold|contain|include)s? the unit circle"
        )
        return [
            Wording(rf"{_SUBJECT}(?P<no>not )?(?:BIBO[ -])?(?P<un>un)?stable", SidedJudge._stability),
            Wording(
                circle,
                lambda _, no: fact(
                    f"the region {'misses' if no else 'holds'} the circle", self.is_stable != bool(no)
                ),
            ),
            CAUSALITY,
        ]

    def _stability(self, no: object, un: object = None) -> Claim:
        said = bool(no) == bool(un)
        return fact("stable" if said else "unstable", said == self.is_stable, answers=True)

    def object_claims(self, answer: object) -> list[Claim]:
        value = getattr(answer, "bibo", answer)
        if value not in (True, False):
            raise NotReadError(str(answer), "write stable or unstable")
        return [self._stability(not value)]

    def worded_claims(self, said: Assertions) -> list[Claim]:
        unread = [each.text for each in said.items if each.phrase is None or each.guard]
        if unread := unread + list(map(guard_text, said.everywhere)):
            raise NotReadError(unread[0], "write stable or unstable, and causal or not causal")
        return [each.claim(self) for each in said.items]
