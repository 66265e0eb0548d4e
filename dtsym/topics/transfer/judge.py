"""Transfer functions, and the difference equations that they stand for."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.field import Field
from dtsym.algebra.row_reduction import row_reduced
from dtsym.checking.assertions import Wording
from dtsym.checking.claims import Claim, fact
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.judge import Judge, unevaluated
from dtsym.checking.labels import name_of
from dtsym.checking.reading import NAME, Formulas, Reading
from dtsym.checking.rounding import Gap, gaps_between, number
from dtsym.checking.task import Task, Z
from dtsym.checking.verdict import FORM, PROPERTY, Verdict
from dtsym.checking.wording import joined
from dtsym.errors import InputError
from dtsym.models.state_model import StateModel, read_state_model
from dtsym.models.transfer_model import TransferModel
from dtsym.parsing import Equation, Reader
from dtsym.parsing.answers import Statement
from dtsym.result import Result
from dtsym.symbolic.arithmetic import as_matrix
from dtsym.topics.equations.linear_forms import linear_form
from dtsym.topics.stability.sided.judge import CAUSALITY
from dtsym.topics.transfer.equation.result import DifferenceEquation
from dtsym.topics.transfer.frequency.judge import FrequencyJudge
from dtsym.topics.transfer.frequency.result import FrequencyList, FrequencyResponse
from dtsym.topics.transfer.from_equation.problem import read_equation
from dtsym.topics.transfer.from_equation.result import EquationTransferFunction
from dtsym.topics.transfer.gains.result import FactoredForm
from dtsym.topics.transfer.result import transfer_of
from dtsym.topics.transforms.forward.result import z_transform
from dtsym.topics.transforms.inverse.result import inverse_z
from dtsym.topics.transforms.judge import REGION, TransformJudge

# Round the unit circle, and a little outside it.
_POINTS = [sp.Rational(9, 7) * (n + 4 * sp.I) / (n - 4 * sp.I) for n in (1, 2, 3, 5, 7, 11, 19, 53)]


def judge_of(task: Task) -> Judge | None:
    """A transfer function itself is left to `realisation`, since a model may answer for it."""
    match task.result:
        case DifferenceEquation():
            return EquationJudge(task)
        case FrequencyResponse() | FrequencyList():
            return FrequencyJudge(task)
        case FactoredForm():
            return FactoredJudge(task, task.result.plain_expr, task.result.system.variable)
    return None


class FactoredJudge(FormulaJudge):
    def verdict(self, reading: Reading) -> Verdict:
        return self.on_range(verdict, reading) if (verdict := super().verdict(reading)) else verdict

    def on_range(self, verdict: Verdict, reading: Reading) -> Verdict:
        pairs = zip(self.given(reading), self.expected, strict=True)
        is_factored = all(self._factors(given) >= self._factors(true) for given, true in pairs)
        return verdict if is_factored else unevaluated("a polynomial that is not factored")

    def _factors(self, formula: sp.Expr) -> int:
        """How many it is written with, besides powers of the variable. A sum of fractions has none."""
        powers = [factor.as_base_exp() for factor in sp.Mul.make_args(formula)]
        sums = [(base, power) for base, power in powers if base.is_Add and base.has(self.index)]
        if any(
            each.base.is_Add and each.has(self.index)
            for base, _ in sums
            for each in base.atoms(sp.Pow)
            if each.exp.is_negative
        ):
            return 0
        return sum(abs(int(power)) for _, power in sums if power.is_Integer)


class TransferJudge(FormulaJudge):
    def phrases(self) -> Iterable[Wording]:
        if not isinstance(self.task.result, TransferModel) or self.shape != (1, 1):
            return super().phrases()
        kind = (
            r"(?:(?:(?:the|this) (?:system|filter)|it) is )?(?:an? )?(?P<letter>[FI])IR(?: filter| system)?"
        )
        region = Wording(REGION, TransferJudge._region_claim)
        return [Wording(kind, TransferJudge._kind_claim), CAUSALITY, region, *super().phrases()]

    def _kind_claim(self, letter: str) -> Claim:
        assert isinstance(self.task.result, TransferModel)
        is_finite = all(roots.is_zero for roots in self.task.result.matrix.denominator.factors)
        return fact(f"{letter.upper()}IR", is_finite == (letter.upper() == "F"))

    def _region_claim(self, **said: str | None) -> Claim:
        """It is that of the transform of the impulse response."""
        response = inverse_z(self.task.result)
        judge = TransformJudge(self.task.about(z_transform(response, two_sided=True)))
        return judge.region_claim(**said)

    def special_hints(self, given: Any) -> Iterator[str]:
        system = getattr(self.task.problem, "system", None)
        if isinstance(system, StateModel) and self.index == Z:
            model = system.values
            cofactors = transfer_of(read_state_model(model.A.T, model.B, model.output, model.D)).plain_expr
            if all(self.is_zero(each) for each in given - as_matrix(cofactors)):
                yield "The cofactor matrix was used for the adjugate; it must be transposed."
            if all(self.is_zero(each) for each in given + model.D - self.expected):
                yield "The direct term D is missing."


class EquationJudge(FormulaJudge):
    """A difference equation may be shifted or scaled, so its transfer function is what is compared."""

    takes_equations = True

    def __init__(self, task: Task) -> None:
        assert isinstance(task.result, DifferenceEquation)
        self.result = task.result
        super().__init__(task, task.result.transfer.plain_expr, Z, "its transfer function")

    def read(self, answer: Any) -> Reading:
        given = answer.plain_expr if isinstance(answer, Result) else answer
        if isinstance(answer, Formulas):
            if answer.definitions or not all("=" in text or "≈" in text for _, text in answer.texts):
                raise InputError(f"{NAME} must be an equation, such as y(k+1) - 0.5y(k) = u(k)")
            given = "\n".join(text.replace("≈", "=") for _, text in answer.texts)
        given = list(given) if isinstance(given, sp.Tuple) else given
        reader = Reader(self.task.parameters)
        equations = reader.equations(given, NAME)
        is_single = self.shape == (1, 1)
        transfer = (
            EquationTransferFunction(read_equation(given, True)).plain_expr
            if is_single
            else self._transfer(equations)
        )
        return Reading((Statement("", transfer),), None, tuple(reader.decimals_typed))

    def phrases(self) -> Iterable[Wording]:
        return [Wording(r"(?:for )?(?:all [kn]|[kn] *≥ *0)", lambda _: fact("", True))]

    def shown(self, reading: Reading) -> list[str]:
        return [f"an equation with the transfer function {text}" for text in super().shown(reading)]

    def gaps(self, reading: Reading) -> list[Gap] | None:
        """Rounding undoes the cancellation of a factor that two sides share. Then values are compared."""
        gaps, given = super().gaps(reading), self.given(reading)
        if given is None or gaps is None or (self.shape == (1, 1) and not any(gap.fault for gap in gaps)):
            return gaps
        letters = sp.Tuple(*(given.free_symbols | self.expected.free_symbols) - {Z})
        sample = next(self.task.samples.points(letters), {})
        points = [{**sample, Z: point} for point in _POINTS]
        return [
            gap
            for pair in zip(self.expected, given, strict=True)
            for gap in gaps_between(*([number(each.xreplace(at)) for at in points] for each in pair))
        ]

    def _transfer(self, equations: list[Equation]) -> Any:
        """Of several equations, which must use the result's own names."""
        terms, size = sp.Tuple(*equations).atoms(AppliedUndef), len(self.result.outputs)
        typed = {name_of(term.name): term.name for term in terms}
        names = [typed.get(name_of(name), name) for name in (*self.result.outputs, *self.result.inputs)]
        letters = {symbol for term in terms for symbol in term.free_symbols}
        forms = [linear_form(*equation, names) for equation in equations]
        refusal = InputError(f"{NAME} must be one linear equation for each output, in {joined(names)} alone")
        if len(letters) != 1 or len(forms) != size or any(form.right != 0 for form in forms):
            raise refusal
        operators = [[form.operator(name, *letters) for name in names] for form in forms]
        matrix = sp.ImmutableMatrix(
            [[sum(c * Z**n for n, c in each.items()) for each in row] for row in operators]
        )
        field = Field(matrix)
        reduced, pivots = row_reduced(field.matrix(matrix))
        if pivots != list(range(size)):
            raise refusal
        return -field.matrix_expr(reduced)[:, size:]

    def verdict(self, reading: Reading) -> Verdict:
        verdict = super().verdict(reading)
        message = (
            "It has the right transfer function."
            if verdict
            else verdict.message[0].upper() + verdict.message[1:]
        )
        return replace(verdict, message=message, test=PROPERTY if verdict.test != FORM else FORM)
