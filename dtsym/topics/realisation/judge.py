"""State-space models, judged by the transfer function that they realise."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any, Literal, TypeAlias

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.polynomial import characteristic_polynomial
from dtsym.algebra.precision import Numeric
from dtsym.algebra.row_reduction import determinant, null_space
from dtsym.checking.equality import is_provably_zero
from dtsym.checking.judge import Judge, unevaluated
from dtsym.checking.model_answers import MatricesJudge, ModelJudge, matrices_of
from dtsym.checking.reading import NAME, Reading
from dtsym.checking.rounding import MISMATCH, Gap, gaps_between, mismatch, nearest_order, number
from dtsym.checking.task import Task
from dtsym.checking.verdict import FORM, PROPERTY, Verdict
from dtsym.checking.wording import counted, entry_name
from dtsym.errors import InputError, UnsupportedError
from dtsym.models.state_matrices import Matrices
from dtsym.models.state_model import StateModel
from dtsym.models.system_model import About
from dtsym.models.transfer_model import TransferModel
from dtsym.topics.powers.jordan_blocks import blocks_of
from dtsym.topics.realisation.canonical.result import Realisation, realised
from dtsym.topics.realisation.diagram.result import Diagram
from dtsym.topics.realisation.minimal.problem import MinimalProblem
from dtsym.topics.realisation.minimal.result import MinimalSystem
from dtsym.topics.realisation.ranks.judge import RankJudge
from dtsym.topics.realisation.ranks.result import RankTest
from dtsym.topics.realisation.similarity.problem import FormProblem
from dtsym.topics.realisation.similarity.result import SimilarSystem
from dtsym.topics.transfer.judge import TransferJudge

Demand: TypeAlias = Literal["any", "minimal", "similar"]

_LARGEST_SYMBOLIC = 6
_MODEL = re.compile(r"\W*(?:[AF]\s*=.*\b[BbG]\s*=|x\S*[(\[][kn] ?\+ ?1[)\]]\s*=)", re.DOTALL)


def judge_of(task: Task) -> Judge | None:
    """Also for the plain models, since this is the topic that turns either form into the other."""
    match result := task.result:
        case RankTest():
            return RankJudge(task)
        case Diagram():
            return RealisationJudge(task, result.problem.system)
        case Realisation():
            return RealisationJudge(
                task, result, form=result.problem.form if result.problem.is_named else None
            )
        case MinimalSystem():
            return RealisationJudge(task, result, "minimal")
        case SimilarSystem() if isinstance(result.problem, FormProblem):
            return RealisationJudge(task, result, "similar", result.problem.form)
        case SimilarSystem():
            return MatricesJudge(task, "ABC")
        case StateModel():
            return RealisationJudge(task, result) if result.values.B.cols else MatricesJudge(task, "AB")
        case TransferModel():
            return TransferOrModelJudge(task, result.plain_expr, result.variable)
    return None


class TransferOrModelJudge(TransferJudge):
    """A model answers for a transfer function that was given, but not for one found from a model."""

    def suited_to(self, answer: Any) -> Judge:
        result = self.task.result
        assert isinstance(result, TransferModel)
        is_model = isinstance(answer, StateModel) or (isinstance(answer, str) and _MODEL.match(answer))
        if not is_model:
            return self
        judge = _RefusingJudge if isinstance(result.problem, About) else RealisationJudge
        return judge(self.task, realised(result, "controllable"))


def _impulse_response(model: Matrices) -> Iterator[Any]:
    """D, CB, CAB, and so on."""
    field = Field(model.A, model.B, model.output)
    A, column, C = map(field.matrix, (model.A, model.B, model.output))
    yield model.D
    while True:
        yield field.matrix_expr(C.matmul(column))
        column = A.matmul(column)


def _characteristic(A: Any) -> list[sp.Expr]:
    field = Field(A)
    return list(map(field.expr, characteristic_polynomial(field.matrix(A)).coefficients))


def _coefficients(model: Matrices) -> list[list[Numeric]]:
    """Those of D, of the numerators and of the denominator, which are the entries of a companion form."""
    direct, *terms = ([*map(number, each)] for each in islice(_impulse_response(model), model.A.rows + 1))
    bottom = [*map(number, _characteristic(model.A))]
    tops = [
        sum(bottom[power - n] * terms[n][at] for n in range(power + 1))
        for power in range(len(terms))
        for at in range(len(direct))
    ]
    return [[*direct, *tops], bottom]


def _residue_gaps(true: Matrices, model: Matrices) -> list[Gap]:
    """Of two diagonal models, since a large residue hides a small one in the numerator."""
    pair = (true, model)
    if not all(each.A.is_diagonal() and len(set(each.A.diagonal())) == each.A.rows for each in pair):
        return []
    order = nearest_order(*([*map(number, each.A.diagonal())] for each in pair))
    ours, theirs = (
        [number(entry) for n in places for entry in each.output[:, n] * each.B[n, :]]
        for each, places in zip(pair, (range(len(order)), order), strict=True)
    )
    return gaps_between(ours, theirs)


class RealisationJudge(ModelJudge):
    """Models of orders m and n agree for ever if their impulse responses do for m + n + 1 terms."""

    def __init__(
        self, task: Task, system: StateModel, demand: Demand = "any", form: str | None = None
    ) -> None:
        super().__init__(task)
        self.system, self.true, self.demand, self.form = system, matrices_of(system), demand, form

    def model(self, reading: Reading) -> Matrices | None:
        """None if the sizes do not fit."""
        A, B, C, D = map(reading.named, "ABCD")
        outputs, inputs = self.true.D.shape
        if A is None or (B is None and inputs) or (C is None and self.true.C is not None and inputs):
            raise InputError(f"{NAME} must give A, B and C, and D if it is not zero")
        B = sp.ImmutableMatrix.zeros(A.rows, 0) if B is None else B.T if inputs == 1 == B.rows else B
        C = sp.ImmutableMatrix.eye(A.rows) if C is None else C
        D = sp.ImmutableMatrix.zeros(C.rows, inputs) if D is None or D.is_zero_matrix else D
        fits = A.is_square and B.shape == (A.rows, inputs) and C.cols == A.rows
        fits = fits and (not inputs or (C.rows, inputs) == D.shape == (outputs, inputs))
        return Matrices(A, B, C, D) if fits else None

    def _is_identical(self, model: Matrices) -> bool:
        pairs = zip(*((each.A, each.B, each.output, each.D) for each in (model, self.true)), strict=True)
        return all(a.shape == b.shape and all(map(is_provably_zero, a - b)) for a, b in pairs)

    def _difference(self, model: Matrices) -> tuple[int, int, sp.Expr, sp.Expr] | None:
        if self._is_identical(model):
            return None
        terms = zip(_impulse_response(self.true), _impulse_response(model), strict=False)
        for time, sides in enumerate(islice(terms, self.true.A.rows + model.A.rows + 1)):
            for at, (ours, theirs) in enumerate(zip(*sides, strict=True)):
                if (is_same := self.task.samples.is_zero(theirs - ours)) is None:
                    raise UnsupportedError(
                        "two terms of the impulse responses seem to be equal, with no proof"
                    )
                if not is_same:
                    return time, at, ours, theirs
        return None

    def verdict(self, reading: Reading) -> Verdict:
        task, order = self.task, self.true.A.rows
        if (model := self.model(reading)) is None:
            message = "The sizes of the matrices do not fit each other, or the inputs and outputs."
            return Verdict("incorrect", message, FORM)
        if (named := self.true.free_symbols - task.parameters) and not (
            named <= self.known_roots and self._is_identical(model)
        ):
            raise UnsupportedError("the poles have no formula")
        if self.true.B.cols and (difference := self._difference(model)) is not None:
            time, at, ours, theirs = difference
            entry = divmod(at, model.D.cols) if len(model.D) > 1 else None
            subject = f"{entry_name(entry, model.D.shape)} of its" if entry else "its"
            message = (
                f"At k = {time} {subject} impulse response {task.contrast(theirs, ours, theirs - ours)}."
            )
            return Verdict("incorrect", message, PROPERTY, time, entry, ours, theirs)
        if self.demand != "any" and model.A.rows != order:
            states = counted(model.A.rows, "state") + task.told(f" and not {order}", ", which is wrong")
            message = f"It has the right transfer function, but {states}."
            return Verdict("incorrect", message, PROPERTY, expected=order, given=model.A.rows)
        if self.demand == "similar" and not self._is_similar(model):
            return Verdict("incorrect", "No change of state turns the given system into this one.", PROPERTY)
        if not (has_form := self._has_form(model)):
            message = (
                f"It is a model of the system, but it is not "
                f"in {'the usual ' * (has_form is None)}{self.form} form."
            )
            return Verdict("undecided" if has_form is None else "incorrect", message, FORM)
        claim = (
            "is the same system in another state"
            if self.demand == "similar"
            else "has the same transfer function"
        )
        return Verdict("correct", f"It {claim}.", PROPERTY)

    def _is_similar(self, model: Matrices) -> bool:
        """Whether some invertible T has AT = TĀ, B = TB̄ and CT = C̄."""
        true, size = self.true, model.A.rows
        if self._is_identical(model):
            return True
        if size > _LARGEST_SYMBOLIC or sp.Tuple(*model.A, *true.A).has(sp.CRootOf):
            if true.B.cols and MinimalSystem(MinimalProblem.of(self.system)).values.A.rows == size:
                return True  # Minimal realisations of one transfer function are similar.
            raise UnsupportedError("the model is too large to search for a change of state")
        T = sp.Matrix(size, size, lambda *_: sp.Dummy())
        sides = [
            true.A * T - T * model.A,
            T * model.B - true.B,
            *([true.output * T - model.output] if true.B.cols else []),
        ]
        left, right = sp.linear_eq_to_matrix([entry for side in sides for entry in side], list(T))
        field = Field(left, right)
        space = field.matrix_expr(null_space(field.matrix(left.row_join(right)))).tolist()
        if not space or space[-1][-1] == 0:
            return False
        *free, solution = space
        general = sum((sp.Dummy() * sp.Matrix(row) for row in free), -sp.Matrix(solution))[:-1, :].reshape(
            size, size
        )
        return bool(determinant(Field(general).matrix(general)))

    def _has_form(self, model: Matrices) -> bool | None:
        """Books differ on the order of the states. None for a form to which only some give this name."""
        if self.form is None or self._is_identical(model):
            return True
        if self.form == "modal":
            return blocks_of(self.task.samples, model.A) is not None
        A, B = (model.A, model.B) if self.form == "controllable" else (model.A.T, model.output.T)
        shift, last = sp.eye(A.rows)[1:, :], sp.eye(A.rows)[:, -1]
        if B.cols > 1:
            return None
        orders = [(A, B), (A[::-1, ::-1], B[::-1, :])]
        if any(M[:-1, :] == shift and (not B.cols or column == last) for M, column in orders):
            return True
        is_companion = any(shift in (M[:-1, :], M.T[:-1, :]) for M, _ in orders)
        return None if is_companion and sum(entry != 0 for entry in B) <= 1 else False

    def gaps(self, reading: Reading) -> list[Gap] | None:
        model, order = self.model(reading), self.true.A.rows
        if model is None or model.A.rows != order:
            return [MISMATCH] if model is None or self.demand != "any" else None
        if not (has_form := self._has_form(model)):
            return None if has_form is None else [mismatch(f"it is not in {self.form} form")]
        sides = zip(_coefficients(self.true), _coefficients(model), strict=True)
        return [gap for each in sides for gap in gaps_between(*each)] + _residue_gaps(self.true, model)

    def hints(self, reading: Reading) -> Iterator[str]:
        if (model := self.model(reading)) is None or not self.true.B.cols or self._difference(model) is None:
            return
        A, B, C, D = model.A, model.B, model.output, model.D
        cures = {
            "Only D is wrong: it is the limit of H(z) as z grows.": Matrices(A, B, C, self.true.D),
            "A is transposed.": Matrices(A.T, B, C, D),
            "The entries of C are in reverse order.": Matrices(A, B, C[:, ::-1], D),
            "The entries of B are in reverse order.": Matrices(A, B[::-1, :], C, D),
            "The signs in the last row of A are wrong.": Matrices(A[:-1, :].col_join(-A[-1, :]), B, C, D),
        }
        yield from (
            hint for hint, cured in cures.items() if self._difference(cured) is None and self._has_form(cured)
        )
        if A.rows == self.true.A.rows:
            pairs = zip(_characteristic(A), _characteristic(self.true.A), strict=True)
            is_right = all(self.task.samples.is_zero(theirs - ours) for theirs, ours in pairs)
            yield (
                "A has the right characteristic polynomial; check B, C and D."
                if is_right
                else "A does not have the right characteristic polynomial."
            )


class _RefusingJudge(RealisationJudge):
    def verdict(self, reading: Reading) -> Verdict:
        return unevaluated("a model in place of its transfer function")
