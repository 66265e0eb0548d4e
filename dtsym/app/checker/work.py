"""Intermediate work, checked stage by stage."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from dtsym.algebra.poles import Poles
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.transform import grouped_transform
from dtsym.app.checker.dispatch import checked, judge_of
from dtsym.checking.claims import NotReadError
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.judge import Judge
from dtsym.checking.ratios import reduced_forms
from dtsym.checking.reading import NAME
from dtsym.checking.task import Task, Z
from dtsym.checking.verdict import FORM, Verdict
from dtsym.checking.whole_answer import verdict_on
from dtsym.checking.wording import joined
from dtsym.errors import InputError, LimitError
from dtsym.result import SequenceResult
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.topics.equations.result import EquationSolution
from dtsym.topics.equations.stages_judge import ClassicalStages
from dtsym.topics.powers.jordan_result import JordanForm
from dtsym.topics.powers.judge import JordanJudge
from dtsym.topics.powers.problem import JordanProblem
from dtsym.topics.stability.roots.judge import PolynomialJudge, RootsJudge
from dtsym.topics.transforms.judge import FractionsJudge

_NAMES = {
    "characteristic": ("characteristic_polynomial", "characteristic_equation"),
    "roots": ("eigenvalues", "poles", "characteristic_roots"),
    "homogeneous": ("homogeneous_solution",),
    "particular": ("particular_solution",),
    "constants": (),
    "eigenvector": ("eigenvectors",),
    "T": (),
    "J": (),
    "T_inverse": ("t^-1", "t^(-1)", "t^{-1}", "t⁻¹"),
    "transform": (),
    "partial_fractions": (),
    "zero_input": (),
    "zero_state": (),
    "answer": ("solution", "result", "final_answer"),
}
_STAGES = {alias.lower(): name for name, aliases in _NAMES.items() for alias in (name, *aliases)}
_LINE = re.compile(r"\s*([^:=]{1,40}?)\s*:(?!=)(.*)")


def stages_of(work: Any) -> dict[str, Any]:
    """A line that names no stage continues the line before it."""
    pairs: list[tuple[Any, Any]] = list(work.items()) if isinstance(work, Mapping) else []
    if not isinstance(work, Mapping | str):
        raise InputError(f"work must be a dictionary, or lines of 'name: value', not {type(work).__name__}")
    for line in work.splitlines() if isinstance(work, str) else ():
        if (match := _LINE.fullmatch(line)) and not re.search(r"roc|^note$", match[1].lower()):
            pairs.append((match[1], match[2]))
        elif pairs:
            pairs[-1] = pairs[-1][0], f"{pairs[-1][1]}\n{line}"
        elif line.strip():
            raise InputError(
                f"work must start with a name and a colon, as in 'roots: 1, 2', not {line[:60]!r}"
            )
    stages: dict[str, Any] = {}
    for name, value in pairs:
        stage = _STAGES.get(re.sub(r"(?<=[a-z])[ -]+(?=[a-z])", "_", str(name).strip().lower()))
        if stage is None:
            raise InputError(
                f"work has no stage called {str(name)[:40]!r}; the stages are {', '.join(_NAMES)}"
            )
        if stage in stages:
            raise InputError(f"work gives the stage {stage} twice")
        stages[stage] = value.strip() if isinstance(value, str) else value
    if not stages:
        raise InputError("work is empty")
    return stages


class Work:
    """Later stages are read in the light of earlier ones: the constants are the student's own."""

    def __init__(self, task: Task, stages: dict[str, Any]) -> None:
        self.task, self.stages = task, stages
        self.whole = task.whole
        self.verdicts: dict[str, Verdict] = {}

    def verdict(self) -> Verdict:
        for stage, value in self.stages.items():
            try:
                self.verdicts[stage] = verdict = self._check(stage, value)
            except LimitError:
                raise
            except NotReadError as error:
                self.verdicts[stage] = verdict = Verdict("undecided", str(error), FORM)
            except InputError as error:
                text = str(error)
                rest = text.removeprefix(NAME) if text.startswith(NAME) else f": {text}"
                raise InputError(stage + rest) from None
            if verdict.status == "incorrect":
                return self._at(stage, "is the first that is wrong")
        if (stage := next((name for name, each in self.verdicts.items() if not each), "")) != "":
            return self._at(stage, "could not be settled")
        tests = joined(dict.fromkeys(verdict.test for verdict in self.verdicts.values()))
        return Verdict(
            "correct", f"Every stage is right: {joined(self.stages)}.", tests, read_as=self._read_as()
        )

    def _at(self, stage: str, fault: str) -> Verdict:
        verdict = self.verdicts[stage]
        return replace(
            verdict,
            stage=stage,
            message=f"The stage “{stage}” {fault}. {verdict.message}",
            read_as=self._read_as(),
        )

    def _read_as(self) -> str:
        return "; ".join(f"{stage}: {verdict.read_as}" for stage, verdict in self.verdicts.items())

    def _check(self, stage: str, value: Any) -> Verdict:
        task = self.task
        match stage:
            case "characteristic":
                return _by(PolynomialJudge(task, self._poles()), value)
            case "roots":
                return _by(RootsJudge(task, self._poles(), "root"), value)
            case "homogeneous":
                return self._classical().homogeneous(value)
            case "particular":
                return self._classical().particular(value)
            case "constants":
                return self._classical().constants(value)
            case "eigenvector" | "T" | "J" | "T_inverse":
                return self._jordan(stage, value)
            case "transform":
                return _by(FormulaJudge(task, self._transform(), Z), value)
            case "partial_fractions":
                return _by(FractionsJudge(task, self._transform()), value)
            case "zero_input" | "zero_state":
                if not hasattr(self.whole, stage):
                    raise self._foreign_stage()
                part = getattr(self.whole, stage)
                view = getattr(task.result.problem, "name", "") if self.whole is not task.result else ""
                return checked(
                    task.about(getattr(part, view) if view in ("state", "output") else part), value
                )
        return checked(task, value)

    def _foreign_stage(self) -> InputError:
        return InputError("this kind of problem has no such stage")

    def _classical(self) -> ClassicalStages:
        if not isinstance(self.whole, EquationSolution):
            raise self._foreign_stage()
        return ClassicalStages(self.task, self.whole, self.stages, judge_of)

    def _matrix(self) -> sp.ImmutableMatrix | None:
        """The constant matrix A that the problem is about, if there is one."""
        system = getattr(self.task.problem, "system", self.whole)
        for owner in (
            self.task.problem,
            getattr(self.task.problem, "matrices", None),
            getattr(system, "matrices", None),
        ):
            A = getattr(owner, "A", None)
            if A is not None and A.is_square and not A.free_symbols & self.task.problem.variables():
                return A
        return None

    def _poles(self) -> Poles:
        if isinstance(self.whole, EquationSolution):
            return self.whole.general.poles
        if (A := self._matrix()) is not None:
            return JordanForm(JordanProblem(A=A)).decomposition.resolvent.poles
        if (transform := self._transform()).shape != (1, 1):
            raise self._foreign_stage()
        return reduced_forms(Z, transform[0, 0])[0][1]

    def _transform(self) -> Any:
        """The function of z that the result is, or that it is the inverse of."""
        result, problem = self.task.result, self.task.problem
        operand, system = getattr(problem, "operand", None), getattr(problem, "system", None)
        if Z in problem.variables() and Z in result.plain_expr.free_symbols:
            return as_matrix(result.plain_expr)
        if operand is not None and Z in getattr(operand.value, "free_symbols", ()):
            return as_matrix(operand.value)
        if isinstance(result, SequenceResult) and not result.open_terms and result.start is not None:
            return sp.ImmutableMatrix([[_transformed(entry) for entry in row] for row in result.rows])
        if system is not None and Z in system.plain_expr.free_symbols:
            return as_matrix(system.plain_expr)
        raise self._foreign_stage()

    def _jordan(self, stage: str, value: Any) -> Verdict:
        if (A := self._matrix()) is None:
            raise self._foreign_stage()
        if stage == "T_inverse" and "T" not in self.verdicts:
            raise InputError("give T before its inverse")
        earlier = {name: self.stages[name] for name in ("T", "J") if name in self.verdicts}
        real = self.task.problem.real if isinstance(self.task.problem, JordanProblem) else None
        return _by(
            JordanJudge(self.task, A, real), value if stage == "eigenvector" else {**earlier, stage: value}
        )


def _by(judge: Judge, value: Any) -> Verdict:
    return verdict_on(judge, value, judge_of)


def _transformed(sequence: Sequence) -> sp.Expr:
    value = partial(sequence.field.polynomial_expr, x=Z)
    terms = grouped_transform(sequence.switched_on(0))
    return sp.Add(*(value(term.top) / value(term.poles.polynomial) / Z**term.delay for term in terms))
