"""Samples, interpolated signals and discrete models."""

import re
from typing import Any

import sympy as sp

from dtsym.checking.claims import NotReadError
from dtsym.checking.judge import Judge
from dtsym.checking.model_answers import MatricesJudge
from dtsym.checking.reading import NAME, Reading
from dtsym.checking.sequences import SequenceJudge
from dtsym.checking.task import Task
from dtsym.errors import InputError
from dtsym.parsing.answers import Statement
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.topics.continuous.judge import TimeJudge
from dtsym.topics.sampling.interpolation.result import Interpolation
from dtsym.topics.sampling.mapped.result import MappedPoles, MappedStability
from dtsym.topics.sampling.samples.result import Samples
from dtsym.topics.sampling.state_space.result import DiscreteModel
from dtsym.topics.stability.judge import StabilityJudge
from dtsym.topics.stability.roots.judge import RootsJudge


def judge_of(task: Task) -> Judge | None:
    match result := task.result:
        case Samples():
            return SequenceJudge(task, result.problem.index, sp.S.Zero, result.problem.start)
        case Interpolation():
            return TimeJudge(task, from_zero=False)
        case DiscreteModel():
            return MatricesJudge(task, "AB", "GHCD")
        case MappedPoles():
            return ExponentsJudge(task, result)
        case MappedStability():
            return EveryPeriodJudge(task)
    return None


class EveryPeriodJudge(StabilityJudge):
    """A period is positive, so to say so leaves nothing out."""

    def prepared(self, text: str) -> str:
        period = re.escape(str(self.task.problem.system.period))  # type: ignore[attr-defined]
        rest = re.sub(rf" (?:for|if) (?:all |every |any )?(?:periods?\b|{period} *> *0(?![0-9./]))", "", text)
        if re.search("[<>≤≥]", rest):
            raise NotReadError(text, "give the verdict alone, or for every positive period")
        return super().prepared(rest)


class ExponentsJudge(RootsJudge):
    """Poles e^(sT) are right if their values of s are."""

    def __init__(self, task: Task, result: MappedPoles) -> None:
        super().__init__(task, result.exponents, "pole")
        self.result, self.noun = result, "continuous pole"

    def is_sampled(self, reading: Reading) -> bool:
        return False

    def read(self, answer: Any) -> Reading:
        reading, T = super().read(answer), self.result.problem.system.period
        values = [each for _, value in reading.statements for each in as_matrix(value)]
        images = [sp.powsimp(value) for value in values if value != 0]
        rates = [sp.expand(z.exp / T) if isinstance(z, sp.exp) else sp.log(z) / T for z in images]
        if len(values) - len(images) != self.result.delays or sp.Tuple(*rates).has(*T.free_symbols):
            raise InputError(f"{NAME} must give each pole as e^(s·{T}), or as 0 for a period of dead time")
        return reading.only(*(Statement("", rate) for rate in rates))
