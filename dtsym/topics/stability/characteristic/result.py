"""A system with no input, of which only the modes can be asked."""

from collections.abc import Iterable

import sympy as sp

from dtsym.algebra.roots import Roots
from dtsym.models.transfer_model import SignalNames, Stated, TransferModel
from dtsym.notation.nodes import Math
from dtsym.notation.quotients import spread
from dtsym.steps import Block, Step, say
from dtsym.topics.stability.characteristic.problem import CharacteristicProblem
from dtsym.topics.stability.characteristic.steps import characteristic_steps
from dtsym.topics.stability.characteristic.working import CharacteristicWorking


@CharacteristicProblem.solved_by
class FreeSystem(TransferModel):
    """`expr` is the characteristic polynomial, whose roots are the poles of `matrix`."""

    problem: CharacteristicProblem
    has_input = False

    def __init__(self, problem: CharacteristicProblem) -> None:
        self.working = working = CharacteristicWorking(problem)
        field, polynomial = working.field, working.determinant
        letters = "pfg" if polynomial.leading == field.one else "PFQ"
        super().__init__(
            problem,
            working.matrix,
            variable=problem.variable,
            name=problem.writer(field, problem.variable).names.unused(*letters).name,
            stated=Stated([field.polynomial([field.one])], polynomial),
            letters=SignalNames(index=problem.index and problem.index.name),
        )

    def origin(self) -> tuple[Block, ...]:
        problem = self.problem
        kind = "equation" if problem.is_equation else "polynomial"
        return say(
            "the system" if problem.unknowns else f"the system with the characteristic {kind}"
        ), *problem.lines()

    def readings(self) -> tuple[Block, ...]:
        return self.problem.readings

    def largest_block(self, roots: Roots) -> tuple[int, sp.Expr]:
        return self.working.largest_block(roots)

    def _formula(self) -> Math:
        return spread(self.writer, self.working.determinant, self.variable)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return [self.working.field.expr(self.working.determinant.leading)]

    def _derivation(self) -> Iterable[Step]:
        return characteristic_steps(self.problem, self.working, self.writer, self.label, self.formula)
