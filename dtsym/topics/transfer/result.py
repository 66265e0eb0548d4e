"""The transfer function of a formula or of a state-space model, and formulas that follow from one."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.roots import Roots
from dtsym.errors import UnsupportedError
from dtsym.models.adjugate import require_transfer_function
from dtsym.models.state_equations import relettered
from dtsym.models.state_model import StateModel
from dtsym.models.system_model import About, SystemResult, Z
from dtsym.models.transfer_model import SignalNames, TransferModel, has_entries
from dtsym.notation.nodes import Factors, Math, Quotient, Terms, equals
from dtsym.notation.quotients import written_fraction
from dtsym.notation.values import symbols_in
from dtsym.result import FormulaResult
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.stability.location import is_known_unstable
from dtsym.topics.stability.sided.working import Sidedness, left_sided
from dtsym.topics.transfer.filter_notes import filter_notes
from dtsym.topics.transfer.problem import TransferOf, TransferProblem, read_transfer_function
from dtsym.topics.transfer.working import transfer_matrix_of
from dtsym.topics.transforms.regions import Ring
from dtsym.topics.transforms.unit_circle import StableSides


class SystemFunction(TransferModel):
    """A transfer function that says whether it is FIR or IIR, and where it converges."""

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return *super().notes, *filter_notes(self)


@TransferProblem.solved_by
class GivenTransferModel(SystemFunction):
    problem: TransferProblem

    def __init__(
        self,
        problem: TransferProblem,
        letters: SignalNames | None = None,
        *,
        shares_denominator: bool = False,
    ) -> None:
        matrix, stated = transfer_matrix_of(problem, shares_denominator)
        super().__init__(
            problem,
            matrix,
            problem.dt,
            variable=problem.variable,
            name=problem.name,
            stated=stated,
            letters=letters,
        )
        region = _stable_ring(self) if problem.region == "stable" else problem.region
        self.sidedness = None if region is None else Sidedness(self, region)
        self.two_sided_ring = region  # for `inverse_z`

    def require_causal(self, purpose: str) -> None:
        if left_sided(self):
            raise UnsupportedError(
                f"{self.name}({self.variable}) has a pole beyond its region, so the system is not causal, "
                f"and dtsym finds no {purpose} for it"
            )
        super().require_causal(purpose)

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return () if self.sidedness is None else self.sidedness.sides.conditions

    def is_answer(self, formula: Any) -> bool:
        return has_entries(
            formula, (a / b for a, b in zip(self.problem.tops, self.problem.bottoms, strict=True))
        )

    def readings(self) -> tuple[Block, ...]:
        return self.problem.readings

    def origin(self) -> tuple[Block, ...]:
        typed = self.problem.typed()
        return super().origin() if typed is None else (self.problem.line(typed),)

    def _derivation(self) -> Iterable[Step]:
        if self.matrix.is_single and _adds_fractions(typed := self.problem.typed()):
            yield step(
                "One fraction",
                routine(say("Bring the terms over a common denominator.")),
                equals(self.label, typed, self.formula if self.is_as_stated else self.given_form()),
            )
        yield from super()._derivation()

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.transfer.point_checks import two_forms_check

        if not self.steps:
            return ()
        return two_forms_check(self, self.writer, self.problem.typed() or self.given_form(), self.formula)

    def _formula(self) -> Math:
        if self.is_as_stated and not self.problem.bottoms[0].is_Add:
            return written_fraction(self.writer, self.matrix.entries[0].top, self.matrix.poles, self.variable)
        return super()._formula()


def _stable_ring(system: TransferModel) -> Ring:
    sides = StableSides(
        system.writer, (roots for roots in system.matrix.denominator.factors if not roots.is_zero)
    )
    if sp.Tuple(*sides.ring.inner, *sides.ring.outer).free_symbols:
        raise UnsupportedError(
            "the poles have letters or no simple formula, so give the region as a ring, as in 1/2 < |z| < 2"
        )
    return sides.ring


def read_beside_polynomials(given: Any) -> GivenTransferModel:
    """Where a characteristic polynomial could be meant, a bare polynomial in z⁻¹ says that it is a filter."""
    problem = read_transfer_function(given, None, True)
    model = GivenTransferModel(problem)
    is_bare = isinstance(problem.typed(), Terms) and not problem.is_named
    if not is_bare or not all(roots.is_zero for roots in model.matrix.modes.factors):
        return model
    note = say(
        "Note: this is read as the transfer function of a filter; a characteristic equation ends in = 0."
    )
    return GivenTransferModel(replace(problem, readings=(*problem.readings, note)))


def _adds_fractions(formula: Any) -> bool:
    """Whether some sum in it has a term with z in a denominator."""
    if isinstance(formula, Quotient):
        return _adds_fractions(formula.top) or _adds_fractions(formula.bottom)
    if isinstance(formula, Terms) and any(map(_is_fraction, formula.parts)):
        return True
    return isinstance(formula, Terms | Factors) and any(map(_adds_fractions, formula.parts))


def _is_fraction(term: Math) -> bool:
    if isinstance(term, Factors):
        return any(map(_is_fraction, term.parts))
    return isinstance(term, Quotient) and Z in symbols_in(term.bottom)


@TransferOf.solved_by
class ModelTransferFunction(SystemFunction):
    problem: TransferOf

    def __init__(self, problem: TransferOf) -> None:
        system: StateModel = problem.system
        require_transfer_function(system.matrices)
        self.adjugate_formula = system.adjugate_formula
        super().__init__(problem, self.adjugate_formula.matrix, system.period)

    def largest_block(self, roots: Roots) -> tuple[int, sp.Expr]:
        return self.adjugate_formula.largest_block(roots)

    def is_answer(self, formula: Any) -> bool:
        """The adjugate is first proved by multiplying it back."""
        found, z = self.adjugate_formula, self.variable
        bottom, *tops = (
            found.field.polynomial_expr(polynomial, z)
            for polynomial in (found.resolvent.determinant, *(top for row in found.tops for top in row))
        )
        return found.verify() and has_entries(formula, (top / bottom for top in tops))

    def _derivation(self) -> Iterable[Step]:
        yield from relettered(
            tuple(self.adjugate_formula.steps(self.writer, self.label)), self.problem.system.lettering
        )
        yield from super()._derivation()

    def _check(self) -> Iterable[Block]:
        from dtsym.topics.transfer.point_checks import model_check

        return relettered(
            tuple(model_check(self.problem.system, self, self.writer)), self.problem.system.lettering
        )


def transfer_of(model: StateModel) -> ModelTransferFunction:
    return ModelTransferFunction(TransferOf.of(model))


class TransferProperty(SystemResult, FormulaResult):
    """A formula that follows from one transfer function."""

    def __init__(self, problem: About, label: Math) -> None:
        self.system: TransferModel = problem.system
        super().__init__(problem, problem.writer(self.system.matrix.field, self.system.variable), label)

    @property
    def _is_unstable(self) -> bool:
        if (sidedness := left_sided(self.system)) is not None:
            return sidedness.is_numeric and not sidedness.is_stable
        return is_known_unstable(self.system.writer, self.system.matrix.denominator)
