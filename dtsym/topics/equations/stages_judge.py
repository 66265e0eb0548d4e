"""The stages of the classical method: homogeneous solution, particular solution, constants."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from dtsym.algebra.sequence import Sequence
from dtsym.checking.judge import Judge
from dtsym.checking.reading import Reading
from dtsym.checking.task import Task
from dtsym.checking.verdict import Verdict
from dtsym.checking.whole_answer import JudgeFinder, formulas_of, verdict_on
from dtsym.checking.wording import joined
from dtsym.errors import InputError
from dtsym.parsing.answers import Statement
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.topics.equations.family_judge import FamilyJudge, homogeneous_basis
from dtsym.topics.equations.judge import solution_judge
from dtsym.topics.equations.result import EquationSolution


@dataclass(frozen=True)
class ClassicalStages:
    """`stages` is all of the student's work, and `find` gives the judge of any result."""

    task: Task
    solution: EquationSolution
    stages: Mapping[str, Any]
    find: JudgeFinder

    def checked(self, task: Task, answer: Any) -> Verdict:
        return verdict_on(self.find(task), answer, self.find)

    def homogeneous(self, value: Any) -> Verdict:
        solution = self.solution
        nothing = [Sequence(solution.writer.field)] * len(solution.rows)
        part = self.task.about(solution.homogeneous)
        judge = FamilyJudge(part, nothing, homogeneous_basis(solution), is_general=True)
        verdict = verdict_on(judge, value, self.find)
        is_fitted = verdict.status == "incorrect" and not judge.has_constants(
            judge.read(formulas_of(judge, value))
        )
        return replace(self._fitted_part(value), read_as=verdict.read_as) if is_fitted else verdict

    def particular(self, value: Any) -> Verdict:
        return self.checked(self.task.about(self.solution.particular), value)

    def constants(self, value: Any) -> Verdict:
        general, task = self._part("homogeneous"), self.task
        judge = Judge(task)
        reading = judge.read(formulas_of(judge, value))
        letters = general.free_symbols - task.parameters - task.problem.variables() if general else set()
        by_name = {letter.name.replace("_", ""): letter for letter in sorted(letters, key=str)}
        is_unnamed = not any(label for label, _ in reading.statements)
        if is_unnamed and len(values := reading.matrix().flat()) == len(letters):
            reading = reading.only(*map(Statement, by_name, values))
        chosen = {by_name.get(label.replace("_", "")): each for label, each in reading.statements}
        if None in chosen or any(as_matrix(each).shape != (1, 1) for each in chosen.values()):
            raise InputError(
                f"give a value to each of the homogeneous solution's constants: {joined(by_name or ['none'])}"
            )
        homogeneous = general.xreplace({letter: as_matrix(each)[0] for letter, each in chosen.items()})
        verdict = self._sum(homogeneous, self._part("particular"), "With these constants", reading)
        verdict = replace(verdict, read_as=", ".join(judge.shown(reading)))
        if verdict.status == "incorrect" and self.checked(
            replace(task, digits=None).about(self.solution.zero_input),
            Reading((Statement("", homogeneous),)),
        ):
            return replace(
                verdict, hint="The constants were fitted before the particular solution was added."
            )
        return verdict

    def _part(self, stage: str) -> Any:
        """The student's homogeneous or particular solution; dtsym's, if the work has none."""
        solution = self.solution
        if stage in self.stages:
            judge = solution_judge(self.task.about(solution))
            return judge.fitted(judge.assembled(judge.read(formulas_of(judge, self.stages[stage])))[0])
        if stage == "homogeneous":
            raise InputError("give the homogeneous solution too, so that the constants have a meaning")
        return as_matrix(solution.particular.plain_expr)

    def _fitted_part(self, value: Any) -> Verdict:
        """A homogeneous part whose constants are already numbers must complete the particular solution."""
        solution = self.solution
        if solution.fit.free:
            return self.checked(self.task.about(solution.homogeneous), value)
        is_own = "particular" in self.stages and self.particular(self.stages["particular"])
        particular = self._part("particular") if is_own else as_matrix(solution.particular.plain_expr)
        return self._sum(self._part("homogeneous"), particular, "Added to the particular solution")

    def _sum(self, homogeneous: Any, particular: Any, lead: str, source: Reading | None = None) -> Verdict:
        if homogeneous is None or particular is None:
            raise InputError("the homogeneous and particular solutions must have one entry for each unknown")
        total = Reading((Statement("", homogeneous + particular),), None, source.decimals if source else ())
        verdict = self.checked(self.task.about(self.solution), total)
        return replace(verdict, message=f"{lead}: {verdict.message[0].lower()}{verdict.message[1:]}")
