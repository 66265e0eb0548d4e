"""Answers in several parts, such as a state and an output, each of which has its own judge."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

from dtsym.checking.assertions import Wording
from dtsym.checking.judge import Judge
from dtsym.checking.labels import name_of
from dtsym.checking.reading import Reading
from dtsym.checking.rounding import Gap, all_gaps
from dtsym.checking.task import Task
from dtsym.checking.verdict import FORM, Verdict
from dtsym.symbolic.arithmetic import as_matrix


class PartsJudge(Judge):
    """A subclass gives `parts`. The answer is right if each of them is."""

    def parts(self, reading: Reading) -> list[tuple[str, Judge, Reading]]:
        """Each part that the answer gives, with the words that introduce a verdict on it."""
        raise NotImplementedError

    def verdict(self, reading: Reading) -> Verdict:
        verdicts = [(title, judge.verdict(part)) for title, judge, part in self.parts(reading)]
        title, worst = min(
            verdicts, key=lambda each: ["incorrect", "undecided", "correct"].index(each[1].status)
        )
        if worst.status == "correct" and len(verdicts) > 1:
            return replace(
                worst, message=" ".join(f"{title}{verdict.message}" for title, verdict in verdicts)
            )
        return replace(worst, message=title + worst.message)

    def gaps(self, reading: Reading) -> list[Gap] | None:
        return all_gaps(judge.gaps(part) for _, judge, part in self.parts(reading))

    def is_close(self, reading: Reading, digits: int) -> bool:
        return all(judge.is_close(part, digits) for _, judge, part in self.parts(reading))

    def termwise_gaps(self, reading: Reading) -> list[Gap] | None:
        return all_gaps(judge.termwise_gaps(part) for _, judge, part in self.parts(reading))

    def on_range(self, verdict: Verdict, reading: Reading) -> Verdict:
        _, judge, part = self.parts(reading)[-1]
        return judge.on_range(verdict, part)

    def hints(self, reading: Reading) -> Iterator[str]:
        """Each is about one part, and says which."""
        parts = self.parts(reading)
        for title, judge, part in parts:
            if judge.verdict(part).status == "incorrect":
                subject = getattr(judge, "subject", "")
                lead = "" if len(parts) == 1 else title or f"In {subject}: " * bool(subject)
                yield from (lead + hint[0].lower() + hint[1:] if lead else hint for hint in judge.hints(part))
                return


class ResponseJudge(PartsJudge):
    """The output of a system, with or without its state."""

    def __init__(self, task: Task, judge_of: Callable[[Task], Judge]) -> None:
        super().__init__(task)
        whole: Any = task.result
        self.output, self.state = judge_of(task), cache(lambda: judge_of(task.about(whole.state)))
        self.index, self.shape = self.output.index, self.output.shape
        self.origin, self.start, self.is_sequence = (
            self.output.origin,
            self.output.start,
            self.output.is_sequence,
        )

    def shape_of(self, label: str) -> tuple[int, int] | None:
        return self.state().shape if name_of(label) == "x" else self.shape

    def phrases(self) -> Iterable[Wording]:
        def bound(phrase: Wording) -> Wording:
            return Wording(phrase.pattern, lambda _, **groups: phrase.claim(self.output, **groups))

        return map(bound, self.output.phrases())

    def has_meaning(self, name: str) -> bool:
        return name.rstrip("0123456789") == "x" or super().has_meaning(name)

    def is_slow_exactly(self, reading: Reading) -> bool:
        return self.output.is_slow_exactly(reading)

    def foreign_names(self, reading: Reading) -> list[str]:
        return self.output.foreign_names(reading)

    def parts(self, reading: Reading) -> list[tuple[str, Judge, Reading]]:
        states = [each for each in reading.statements if name_of(each.label).rstrip("0123456789") == "x"]
        outputs = [each for each in reading.statements if each not in states]
        if not states or name_of(getattr(self.task.result.label, "name", "")) == "x":
            return [("", self.output, reading)]
        parts = [("The state: ", self.state(), reading.only(*states))]
        return parts + ([("The output: ", self.output, reading.only(*outputs))] if outputs else [])

    def verdict(self, reading: Reading) -> Verdict:
        verdict = super().verdict(reading)
        return self._if_whole(verdict, reading) if verdict else verdict

    def on_range(self, verdict: Verdict, reading: Reading) -> Verdict:
        return self._if_whole(super().on_range(verdict, reading), reading)

    def _if_whole(self, verdict: Verdict, reading: Reading) -> Verdict:
        if all(judge is not self.output for _, judge, _ in self.parts(reading)):
            return Verdict("undecided", "The state is right, but the output is not given.", FORM)
        return verdict

    def hints(self, reading: Reading) -> Iterator[str]:
        yield from super().hints(reading)
        is_other_shape = as_matrix(reading.statements[-1].value).shape != self.shape
        if is_other_shape and len(self.parts(reading)) == 1 and self.state().verdict(reading):
            yield "This is the state; the output y = Cx + Du was asked for."
