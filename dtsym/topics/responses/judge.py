"""State responses, which are tried in the state equation when they are wrong."""

from collections.abc import Iterator

from dtsym.checking.hints import AnswerPair, failure_hints
from dtsym.checking.judge import Judge
from dtsym.checking.sequences import SequenceJudge
from dtsym.checking.task import Task
from dtsym.topics.responses.result import Response


def judge_of(task: Task) -> Judge | None:
    whole, view = task.whole, getattr(task.result.problem, "name", None)
    is_state = isinstance(whole, Response) and (view == "state" or whole.problem.C is None)
    return StateJudge.of(task) if is_state else None


class StateJudge(SequenceJudge):
    def equation_hints(self, pair: AnswerPair) -> Iterator[str]:
        response = self.task.whole
        assert isinstance(response, Response)
        yield from failure_hints(response.working.failures(pair.given_rows))
