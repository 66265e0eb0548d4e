"""A sequence for each region of convergence."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

import sympy as sp

from dtsym.checking.assertions import CLAUSE, Assertions, Wording
from dtsym.checking.claims import Claim, NotReadError, fact
from dtsym.checking.equality import with_roots_as_numbers
from dtsym.checking.judge import Judge
from dtsym.checking.plain_text import revealed
from dtsym.checking.provisos import relations_in
from dtsym.checking.reading import Formulas
from dtsym.checking.rounding import agree
from dtsym.checking.sequences import SequenceJudge
from dtsym.checking.task import Task, Z
from dtsym.checking.verdict import Verdict
from dtsym.topics.transforms.every_region.result import EveryRegion
from dtsym.topics.transforms.inverse.split_judge import SplitJudge
from dtsym.topics.transforms.inverse.split_result import SplitInverse
from dtsym.topics.transforms.regions import as_printed, match_named_roots

_ADVICE = "give each sequence with its region, as in x(k) = 2^k step(k), |z| > 2"


class EveryRegionJudge(Judge):
    wanted = "a sequence for each region"

    def __init__(self, task: Task, result: EveryRegion) -> None:
        super().__init__(task)
        self.result, self.index = result, result.index
        match_named_roots(result.writer)

    def phrases(self) -> Iterable[Wording]:
        region = rf"(?:(?=[^,;\n]*[<>]){CLAUSE}|all z)"
        formula = r"(?:[^=≈,;<>\n]+(?P<sign>[=≈]))?(?P<formula>(?:(?![<>=]| for | if )[^,;\n])+)"
        pattern = rf"{formula}(?: *, *| +(?=for |if ))(?:for |if )?(?P<region>{region})"
        return [Wording(pattern, EveryRegionJudge._claim)]

    def worded_claims(self, said: Assertions) -> list[Claim]:
        if unread := [each.text for each in said.items if each.phrase is None or each.guard]:
            raise NotReadError(unread[0], _ADVICE)
        claims = [each.claim(self) for each in said.items]
        places = {self._place(each.groups["region"]) for each in said.items if "region" in each.groups}
        if len(places) < len(self.result.rings) or (any(said.everywhere) and not self.task.conditions):
            return [*claims, fact("these are all the regions", None)]
        return claims

    def object_claims(self, answer: object) -> list[Claim]:
        matrix = self.read(answer).matrix()
        if matrix.shape != (len(self.result.parts), 1):
            raise NotReadError(self.task.shown(matrix), _ADVICE)
        return [self._part_claim(at, entry) for at, entry in enumerate(matrix)]

    def _place(self, region: str) -> int:
        sides: tuple[list[sp.Expr], list[sp.Expr]] = ([], [])
        for left, sign, right in () if re.fullmatch("all z", region) else relations_in(self, region):
            small, large = (left, right) if sign == "<" else (right, left)
            if sign not in "<>" or sp.Abs(Z) not in (small, large):
                raise NotReadError(region, _ADVICE)
            sides[small.has(Z)].extend({small, large} - {sp.Abs(Z), sp.S.Zero, sp.oo})
        for at, ring in enumerate(self.result.rings):
            own = [[radius for radius in side if radius != 0] for side in ring]
            if list(map(len, own)) == list(map(len, sides)) and all(
                self._is_radius(a, b) for a, b in zip(chain(*own), chain(*sides), strict=True)
            ):
                return at
        raise NotReadError(region, "bound each region by the exact sizes of neighbouring poles")

    def _is_radius(self, own: sp.Expr, given: sp.Expr) -> bool:
        """The radius only says which region is meant, so numbers may decide."""
        if (size := self.result.sizes[own]) is None or not given.is_number:
            return bool(own == given or self.task.samples.is_zero(self.result.writer.value(own) - given))
        digits = self.task.digits or self.result.notation.digits or 25
        return bool(
            agree(size, with_roots_as_numbers(as_printed(given, self.result.writer), 40).evalf(40), digits)
        )

    def _claim(self, formula: str, region: str, sign: str | None) -> Claim:
        if sign == "≈" and not (self.task.digits or self.result.notation.digits):
            raise NotReadError(formula, "the exact answer was asked for")
        return self._part_claim(self._place(region), Formulas((("", revealed(formula)),), self.definitions))

    def _part_claim(self, at: int, answer: object) -> Claim:
        task, ring = self.task.about(part := self.result.parts[at]), self.result.rings[at].formula
        task = replace(task, digits=task.digits or self.result.notation.digits)
        judge: Judge = SplitJudge(task, part) if isinstance(part, SplitInverse) else SequenceJudge.of(task)
        reading, region = judge.read(answer), "all z" if ring is None else self.task.shown(ring)

        def verdict() -> Verdict:
            found = judge.judged(answer, reading)
            return found if found else replace(found, message=f"For {region}: {found.message}")

        return Claim(f"{', '.join(judge.shown(reading))} for {region}", verdict, answers=True)
