"""Controllability and observability, in words or by their matrices."""

import re
from collections.abc import Iterable
from typing import Any

from dtsym.algebra.field import Field
from dtsym.algebra.row_reduction import determinant
from dtsym.checking.assertions import Wording
from dtsym.checking.claims import Claim, NotReadError, fact
from dtsym.checking.formulas import FormulaJudge
from dtsym.checking.task import Task
from dtsym.checking.verdict import Verdict
from dtsym.topics.realisation.ranks.result import RankTest

_MATRIX = r"(?:it|its|the (?:\w+ )?matrix|[A-Z𝒞𝒪](?:_?\{?\w\}?)?)"
_OF = rf"(?: *\(?{_MATRIX}\)?| of {_MATRIX})?"
_CONCLUSION = (
    r"(?:(?:(?:the|this) (?:system|pair|model)|system|it) is +)?(?P<no>not +|un|non-?)?"
    r"(?:(?:completely|fully|state) )*(?P<kind>controllable|observable|reachable)"
)
_RANK = (
    rf"(?:(?:{_MATRIX}|which) has |its |the )?rank{_OF} *(?:is|=|:)? *(?P<rank>[0-9]{{1,4}})"
    r"(?: *(?P<sign>[<=≠]) *(?:n(?: *= *(?P<size>[0-9]{1,4}))?|(?P<other>[0-9]{1,4})))?"
)
_FULL = (
    rf"(?:(?:{_MATRIX}|which) (?:has|is|(?P<lacks>does not have)) )?(?P<no>not )?(?:of )?"
    r"(?:full[- ](?:row |column )?rank|(?P<short>rank[- ]deficient|singular)|non-?singular|invertible)"
    r"|the number of states|(?P<less>less than the (?P<size>[0-9]{1,4}) states)"
)
_DETERMINANT = (
    rf"(?:its |the )?\\?det(?:erminant)?{_OF} *(?:(?:is|=) *"
    rf"(?P<value>[^≠,;\n]+?))?(?P<nonzero> *≠ *0)?(?<!det)"
)


class RankJudge(FormulaJudge):
    """The matrix, its rank, the conclusion, or some of them."""

    wanted = "the matrix, its rank or the conclusion"

    def __init__(self, task: Task) -> None:
        assert isinstance(task.result, RankTest)
        self.result = task.result
        super().__init__(task, task.result.plain_expr)

    def prepared(self, text: str) -> str:
        return re.sub(r"(?<=[\]}]) +(?=has |is )", ", it ", text)

    def phrases(self) -> Iterable[Wording]:
        return [
            Wording(_CONCLUSION, RankJudge._conclusion),
            Wording(r"(?P<word>yes|no)", RankJudge._yes_or_no),
            Wording(_RANK, RankJudge._rank),
            Wording(_FULL, RankJudge._fullness),
            Wording(_DETERMINANT, RankJudge._determinant),
        ]

    def object_claims(self, answer: Any) -> list[Claim] | None:
        return [self._yes_or_no("yes" if answer else "no")] if isinstance(answer, bool) else None

    def _yes_or_no(self, word: str) -> Claim:
        return self._conclusion("not" if word.lower() == "no" else None, self.result.problem.kind)

    def _conclusion(self, no: str | None, kind: str) -> Claim:
        result, asked = self.result, self.result.problem.kind
        if kind.lower().replace("reachable", "controllable") != asked:
            raise NotReadError(kind, f"say whether the system is {asked}")
        said = f"{'not ' * bool(no)}{asked}"
        if bool(no) != bool(result):
            verdict = Verdict("correct", f"The rank is {result.rank}, so the system is {result.verdict}.")
        else:
            truth = f"The system is {result.verdict}: the rank is {result.rank}."
            message = self.task.told(truth, "The conclusion is wrong.")
            verdict = Verdict("incorrect", message, expected=result.verdict, given=said)
        return Claim(said, lambda: verdict, answers=True)

    def _rank(self, rank: str, sign: str | None, size: str | None, other: str | None) -> Claim:
        true, states = self.result.rank, self.result.span.size
        if int(rank) != true:
            message = self.task.told(f"The rank is {true}, not {rank}.", f"The rank is not {rank}.")
            return Claim(
                f"rank {rank}", lambda: Verdict("incorrect", message, expected=true, given=int(rank))
            )
        bound = int(other or size or states)
        is_true = int(size or states) == states and (
            not sign or (true == bound if sign == "=" else true < bound)
        )
        return fact(f"rank {rank}{f' {sign} {bound}' if sign else ''}", is_true, answers=True)

    def _fullness(self, size: str | None, **denials: str | None) -> Claim:
        is_full = sum(map(bool, denials.values())) % 2 == 0
        is_true = is_full == bool(self.result) and int(size or self.result.span.size) == self.result.span.size
        return fact(f"the rank is {'not ' * (not is_full)}full", is_true, answers=True)

    def _determinant(self, value: str | None, nonzero: str | None) -> Claim:
        if not self.expected.is_square or not (value or nonzero):
            raise NotReadError("det", "give the rank of the matrix")
        field = Field(self.expected)
        true = field.expr(determinant(field.matrix(self.expected)))
        given = true if value is None else self.value_of(value.replace("zero", "0"))
        is_known = not given.is_Matrix and given.free_symbols <= self.task.parameters
        is_true = self.task.samples.is_zero(given - true) if is_known else None
        words = f"det{f' = {self.task.shown(given)}' if value else ''}{' ≠ 0' * bool(nonzero)}"
        is_rounded = not is_true and self.task.digits and self.task.in_decimals
        return fact(words, None if is_rounded else is_true and not (nonzero and not self.result))
