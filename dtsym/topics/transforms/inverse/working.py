"""The inverse of a rational function, and the side of the region on which each pole lies."""

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.rational_expression import RationalExpression
from dtsym.steps import Block, say
from dtsym.topics.transforms.both_sides import turned
from dtsym.topics.transforms.expansions import inverted
from dtsym.topics.transforms.inverse.problem import InverseProblem
from dtsym.topics.transforms.problem import Z, rows_of
from dtsym.topics.transforms.regions import Sides, numbers_in
from dtsym.topics.transforms.support import first_index_of
from dtsym.topics.transforms.unit_circle import StableSides


class InverseWorking:
    """`right_sided` is the inverse outside every pole. In `rows` the modes in `sides.left` are turned round.

    The region may call for a larger field, so the `writer` over that field is made here.
    """

    def __init__(self, problem: InverseProblem) -> None:
        operand, self.region = problem.operand, problem.region
        functions = [[RationalExpression(each, Z, "F") for each in row] for row in rows_of(operand.value)]
        field = Field(functions, numbers_in(self.region))
        while True:
            self.writer = problem.writer(field, operand.index)
            self.terms = [[function.terms(field) for function in row] for row in functions]
            self.right_sided = [[inverted(field, terms) for terms in row] for row in self.terms]
            # A pole that cancels between the terms leaves no lasting mode, and bounds no region.
            entries = [] if self.region == "causal" else [entry for row in self.right_sided for entry in row]
            self.poles = [mode.roots for entry in entries for mode in entry.eventual_modes]
            self.sides: Sides | StableSides = (
                StableSides(self.writer, self.poles)
                if self.region == "stable"
                else Sides(self.writer, self.region, self.poles)
            )
            quadratics = (roots.polynomial for roots in self.sides.split if roots.degree == 2)
            surds = [sp.sqrt(field.expr(each[1] * each[1] - each[0] * 4)) for each in quadratics]
            if all(surd in field.constants for surd in surds):
                break
            field = field.extended(surds)
        self.is_causal = self.region == "causal" and first_index_of(self.right_sided) == 0
        self.rows = [[turned(entry, self.sides.left) for entry in row] for row in self.right_sided]
        self.entry_terms = [terms for row in self.terms for terms in row]

    @property
    def region_notes(self) -> list[Block]:
        """The region, if it had to be found."""
        ring = self.sides.ring.formula if isinstance(self.sides, StableSides) else None
        return [] if ring is None else [say("Note: the region of convergence is {}.", ring)]
