"""The discrete equivalent of a state-space model: x(k+1) = Gx(k) + Hu(k)."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import sympy as sp

from dtsym.errors import UnsupportedError
from dtsym.models.state_equations import relettered
from dtsym.models.state_matrices import Matrices
from dtsym.models.state_model import StateModel
from dtsym.models.transfer_model import TransferModel
from dtsym.notation.choices import Notation
from dtsym.notation.matrices import scalar_or_matrix
from dtsym.notation.nodes import equals, listing
from dtsym.result.formula import all_zero
from dtsym.steps import Block, Step
from dtsym.topics.sampling.period import period_conditions
from dtsym.topics.sampling.pulse_result import PulseTransferFunction
from dtsym.topics.sampling.state_space.problem import ModelDiscretisation, PulseTransferOf
from dtsym.topics.sampling.state_space.working import ExponentialEquivalent, ModelEquivalent, RuleEquivalent
from dtsym.topics.sampling.working import NEEDS_NUMBERS, are_close
from dtsym.topics.transfer.result import ModelTransferFunction


@ModelDiscretisation.solved_by
class DiscreteModel(StateModel):
    problem: ModelDiscretisation
    is_sampled = True

    def __init__(self, problem: ModelDiscretisation, known: ModelEquivalent | None = None) -> None:
        kind = RuleEquivalent if problem.is_by_rule else ExponentialEquivalent
        self.equivalent: ModelEquivalent = known or kind(problem)
        super().__init__(self.equivalent.problem, self.equivalent.matrices, problem.T)

    @cached_property
    def exact(self) -> Matrices:
        return self.equivalent.exact.matrices

    @cached_property
    def expr(self) -> Any:
        A, B, _, D = self.exact
        return self.in_user_symbols(A.row_join(B).col_join(self.exact.output.row_join(D)))

    @property
    def is_only_written(self) -> bool:
        return self.equivalent.is_only_written

    @cached_property
    def matrices(self) -> Matrices:
        if self.is_only_written:
            raise UnsupportedError(NEEDS_NUMBERS)
        return self.written

    def readings(self) -> tuple[Block, ...]:
        return self.problem.readings()

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return (*super().notes, *self.readings())

    def pulse_transfer(self) -> TransferModel:
        return ModelPulseTransferFunction(PulseTransferOf.of(self))

    def is_answer(self, formula: Any) -> bool:
        own = self.plain_expr
        is_same = are_close(formula, own) if self.equivalent.bounded else all_zero(formula - own)
        return is_same and self.equivalent.verify()

    def _solved_in(self, notation: Notation) -> Self:
        problem = self.problem.presented(replace(self.problem.presentation, notation=notation))
        is_as_precise = problem.places == self.problem.places
        return type(self)(problem, self.equivalent.restyled(problem) if is_as_precise else None)

    def _named(self) -> list[tuple[sp.Symbol, sp.Expr]]:
        G, H, C, D = self.written
        suffix = "" if self.problem.method in ("zoh", "euler") and not self.equivalent.periods else "_d"
        (_, state), (_, entry) = self.lettering
        shown = {state.name: G, entry.name: H, f"C{suffix}": C, f"D{suffix}": None if C is None else D}
        return [(sp.Symbol(name), scalar_or_matrix(matrix)) for name, matrix in shown.items() if matrix]

    def _answer(self) -> Iterable[Block]:
        return [listing(*(equals(name, value) for name, value in self._named()))]

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return period_conditions(self.problem.T, self.plain_expr)

    def _derivation(self) -> Iterable[Step]:
        from dtsym.topics.sampling.state_space.steps import model_steps

        return self._in_own_letters(model_steps(self.equivalent, self.writer))

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.sampling.state_space.model_check_steps import model_check

        return self._in_own_letters(model_check(self.equivalent))

    def _in_own_letters(self, blocks: Iterable[Any]) -> tuple[Any, ...]:
        """The steps are written with G and H."""
        (_, state), (_, entry) = self.lettering
        names = {"G": state.name, **{f"H{mark}": f"{entry.name}{mark}" for mark in ("", "_0", "_1")}}
        lettering = tuple((sp.Symbol(old), sp.Symbol(new)) for old, new in names.items())
        return tuple(relettered(block, lettering) for block in blocks)


@PulseTransferOf.solved_by
class ModelPulseTransferFunction(PulseTransferFunction, ModelTransferFunction):
    """That of a discretised model."""

    def __init__(self, problem: PulseTransferOf) -> None:
        super().__init__(problem)
        self.layout = problem.source.layout
