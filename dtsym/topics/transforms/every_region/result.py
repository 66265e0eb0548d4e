"""`inverse_z` with `roc="all"`."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import sympy as sp

from dtsym.errors import InputError, UnsupportedError
from dtsym.notation.nodes import Math, Sample, Words, column, equals, listing
from dtsym.result import Result
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.transforms.inverse.problem import InverseProblem
from dtsym.topics.transforms.inverse.working import InverseWorking
from dtsym.topics.transforms.regions import Ring, all_radii

_APART = 1 + sp.Rational(1, 10**28)  # Sizes that agree so far are those of one circle.


def _rings_within(sizes: list[Any]) -> list[Ring]:
    """A ring with rational edges inside each region, since the poles' own sizes are costly."""
    edges = [sp.S.Zero, *map(sp.Rational, sizes), 4 * sp.Rational(sizes[-1])]
    thirds = (
        [((a * (3 - n) + b * n) / 3).limit_denominator(int(100 / (b - a)) + 1) for n in (1, 2)]
        for a, b in pairwise(edges)
    )
    return [Ring((low,), (high,)) for low, high in thirds]


class EveryRegion(Result):
    """`parts` holds the sequence for each of `rings`, from the origin out. `expr` is their column."""

    problem: InverseProblem

    def __init__(self, problem: InverseProblem) -> None:
        if problem.operand.value.is_Matrix:
            raise InputError("roc='all' takes one function of z, not a matrix")
        working = InverseWorking(replace(problem, given_region="anticausal"))
        radii = list(dict.fromkeys(all_radii(working.writer, working.poles)))
        if any(r.size is None for r in radii) and len(radii) > 1:
            raise UnsupportedError("the order of the poles depends on the parameters; give them values")
        ordered = sorted(radii, key=lambda radius: radius.size or 0)
        circles = [r for at, r in enumerate(ordered) if not at or r.size > ordered[at - 1].size * _APART]
        self.radii = [radius.written for radius in circles]
        self.sizes = {radius.written: radius.size for radius in circles}
        self.rings = [Ring(*pair) for pair in pairwise([(), *((radius,) for radius in self.radii), ()])]
        is_exact = all(roots.degree <= 2 for roots in working.poles) and not working.writer.names.families
        rings = (
            self.rings if is_exact or ordered[0].size is None else _rings_within([r.size for r in circles])
        )
        self.parts: list[Any] = [replace(problem, given_region=ring).solve() for ring in rings]
        if any(entry.first_nonzero(1) is not None for entry in self.parts[0].entries):
            self.rings[0] = self.rings[0]._replace(inner=(sp.S.Zero,))
        self.index = problem.operand.index
        super().__init__(problem, working.writer, Sample(problem.operand.name, self.index))

    def _formula(self) -> Math:
        return column(part.formula for part in self.parts)

    def _value(self) -> Any:
        return sp.ImmutableMatrix([part.plain_expr for part in self.parts])

    def at(self, n: Any) -> Any:
        return sp.ImmutableMatrix([part.at(n) for part in self.parts])

    def _answer(self) -> Iterable[Block]:
        pairs = zip(self.parts, self.rings, strict=True)
        return [
            listing(equals(self.label, part.formula), ring.formula or Words("all z")) for part, ring in pairs
        ]

    def _definitions(self) -> Iterable[Block]:
        blocks = (block for part in self.parts for block in part._definitions())
        return dict.fromkeys(blocks)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return [each for part in self.parts for each in part._assumed_nonzero()]

    def is_answer(self, formula: Any) -> bool:
        return all(part.is_answer(entry) for part, entry in zip(self.parts, formula, strict=True))

    def _derivation(self) -> Iterator[Step]:
        first, *later = self.parts[-1]._derivation()
        if self.radii:
            first = step("Start outside every pole", say("There each term is right-sided."))
        yield from (first, *later)
        if self.radii:
            yield step(
                "The other regions",
                say(
                    "The poles lie on circles with these radii, which bound the regions: {}.",
                    listing(*self.radii),
                ),
                routine(
                    say(
                        "A pole beyond a region gives the same term with the opposite sign, on the left side."
                    )
                ),
            )

    def _check(self) -> Iterable[Block]:
        return say("Take the innermost region."), *self.parts[0]._check()
