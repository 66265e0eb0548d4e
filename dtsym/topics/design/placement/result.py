"""Feedback and observer gains, the gain of the reference, and the closed loop."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.numerics import numeric_roots
from dtsym.algebra.poles import Poles
from dtsym.algebra.polynomial import Polynomial, characteristic_polynomial
from dtsym.algebra.row_reduction import rank_of
from dtsym.errors import InputError, UnsupportedError
from dtsym.models.state_equations import relettered
from dtsym.models.state_matrices import Matrices
from dtsym.models.state_model import StateModel
from dtsym.notation.names import A, C
from dtsym.notation.nodes import equals, minus, plus, times
from dtsym.notation.writer import Writer
from dtsym.render import formula_text
from dtsym.result.definitions import decimal
from dtsym.result.formula import all_zero
from dtsym.steps import Block, Figure, Step, say
from dtsym.topics.design.placement.problem import PlacementProblem, ReferenceProblem, RegulatorProblem
from dtsym.topics.design.placement.steps import GainSteps, loop_step, reference_step, rest_check
from dtsym.topics.design.placement.working import FeedbackGain, InputChains, SteadyGain, closed_matrices
from dtsym.topics.design.result import MatrixDesign, stability_conditions
from dtsym.topics.design.wanted_poles import Wanted
from dtsym.topics.design.working import identity
from dtsym.topics.stability.roots.pole_zero_maps import pole_zero_map


def _writer_for(problem: PlacementProblem, *wanted: Wanted) -> Writer:
    system: StateModel = problem.system
    matrices = system.matrices
    field = Field(matrices.A, matrices.B, matrices.output, matrices.D, [each.monic() for each in wanted])
    return problem.writer(field, system.adjugate_formula.variable)


def _placed(system: StateModel, writer: Writer, wanted: Wanted, is_observer: bool) -> FeedbackGain:
    """The poles may be all of them, or just those that can be moved."""
    field = writer.field
    chains = InputChains(field, system.matrices, is_observer)
    polynomial = field.polynomial(map(field, wanted.monic())).raised(0 if wanted.degree else chains.size)
    if polynomial.degree not in (chains.size, chains.rank):
        raise InputError(f"a system of order {chains.size} needs that many poles, not {polynomial.degree}")
    if polynomial.degree == chains.rank:
        return FeedbackGain(chains, polynomial)
    if polynomial % chains.fixed and not (
        system.problem.presentation.inexact and _nearly_divides(field, chains.fixed, polynomial)
    ):
        missed = chains.fixed // chains.fixed.gcd(polynomial)
        cause = "the output does not show" if is_observer else "the input does not reach"
        pronoun = "them" if missed.degree > 1 else "it"
        raise InputError(
            f"{cause} the {_modes(writer, missed)}, so no gain moves {pronoun}; "
            f"give only the {chains.rank} that can be placed, or keep the others among the poles"
        )
    return FeedbackGain(chains, polynomial // chains.fixed)


def _nearly_divides(field: Field, factor: Polynomial, polynomial: Polynomial) -> bool:
    """To the precision of a sampled plant. The gain is then right to that precision in either case."""
    rest = (polynomial % factor).coefficients
    return all(field.is_number(c) and abs(field.approximate(c)) < 1e-27 for c in rest)


def _modes(writer: Writer, polynomial: Polynomial) -> str:
    field, named = writer.field, []
    for roots in writer.ordered(field.factor(polynomial)):
        if roots.degree == 1:
            named.append(f"z = {formula_text(writer.constant(roots.root), writer.notation)}")
        elif all(map(field.is_number, roots.polynomial.coefficients)):
            values = numeric_roots(field, roots.polynomial)
            named += [f"z ≈ {formula_text(decimal(value), writer.notation)}" for value in values]
        else:
            factor = formula_text(writer.polynomial(roots.polynomial, writer.index), writer.notation)
            named.append(f"the roots of {factor}")
    return f"mode{'s' * (polynomial.degree > 1)} at {' and '.join(named)}"


@PlacementProblem.solved_by
class Placement(MatrixDesign):
    """`expr` is K for u = -Kx, or L for A - LC. Unless `is_unique`, other gains give the same poles."""

    problem: PlacementProblem

    def __init__(self, problem: PlacementProblem) -> None:
        super().__init__(problem, _writer_for(problem, problem.wanted), problem.label)
        self.feedback = _placed(problem.system, self.writer, problem.wanted, problem.is_observer)
        self.matrix = self.feedback.oriented(self.feedback.gain)
        self.is_unique = self.feedback.chains.is_unique

    @cached_property
    def reference_gain(self) -> ReferenceGain:
        """The N of u = -Kx + Nr, with which the output settles at a constant reference r."""
        problem = self.problem
        if problem.is_observer:
            raise InputError("an observer has no reference gain; ask it of the state feedback")
        asked = {"wanted": problem.wanted, "method": problem.method}
        return ReferenceGain(ReferenceProblem.of(problem.system, problem.presentation, **asked))

    def coefficients_with(self, gain: Any) -> list[sp.Expr]:
        """Those of the characteristic polynomial under any gain, after the leading 1."""
        matrices = self.problem.system.matrices
        loop = matrices.A - (gain * matrices.output if self.problem.is_observer else matrices.B * gain)
        field = Field(loop)
        return [field.expr(c) for c in characteristic_polynomial(field.matrix(loop)).coefficients[1:]]

    @cached_property
    def wanted_coefficients(self) -> list[sp.Expr]:
        return [self.writer.field.expr(c) for c in self.feedback.closed.coefficients[1:]]

    def is_answer(self, formula: Any) -> bool:
        pairs = zip(self.coefficients_with(formula), self.wanted_coefficients, strict=True)
        return all_zero(found - wanted for found, wanted in pairs)

    def figure(self) -> Figure:
        field = self.writer.field
        return pole_zero_map(Poles.of(field, self.feedback.closed), Poles(field, {}))

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return [*super()._assumed_nonzero(), self.writer.field.expr(self.feedback.chains.divisor)]

    def _remarks(self) -> Iterator[Block]:
        if self.problem.is_observer:
            yield say(
                "Note: the error of the estimate has the matrix {}.", plus(A, minus(times(self.label, C)))
            )
        if (fixed := self.feedback.chains.fixed).degree:
            yield say("Note: no gain moves the {}.", _modes(self.writer, fixed))
        if not self.is_unique:
            yield say("Note: other gains give the same poles.")

    def _own_steps(self) -> Iterable[Step]:
        return GainSteps(self.feedback, self.writer, self.problem.label).steps(
            self.problem.wanted, self.problem.method
        )

    def _own_check(self) -> Iterable[Block]:
        return GainSteps(self.feedback, self.writer, self.problem.label).check()


def _reference_steps(
    problem: ReferenceProblem, feedback: FeedbackGain, steady: SteadyGain, writer: Writer
) -> Iterator[Step]:
    yield from GainSteps(feedback, writer, problem.label).steps(problem.wanted, problem.method)
    yield reference_step(steady, writer, problem.label, problem.reference)


def _settling_remarks(writer: Writer, *gains: FeedbackGain) -> Iterator[Block]:
    field = writer.field
    known = [each.closed for each in gains if all(map(field.is_number, each.closed.coefficients))]
    if any(stability_conditions(writer, Poles.of(field, each)) is None for each in known):
        yield say("Note: the closed loop is not asymptotically stable, so its output need not settle.")


@ReferenceProblem.solved_by
class ReferenceGain(MatrixDesign):
    problem: ReferenceProblem

    def __init__(self, problem: ReferenceProblem) -> None:
        super().__init__(problem, _writer_for(problem, problem.wanted), problem.reference)
        self.feedback = _placed(problem.system, self.writer, problem.wanted, False)
        self.steady = SteadyGain(self.feedback, problem.system.matrices)
        self.matrix = self.steady.inverse

    def is_answer(self, formula: Any) -> bool:
        """With the state at rest under that gain, the output is the reference."""
        matrices, field = self.problem.system.matrices, self.writer.field
        state = field.matrix_expr(self.steady.state) * formula
        u = formula - field.matrix_expr(self.feedback.gain) * state
        output = matrices.output * state + matrices.D * u
        return all_zero([*(matrices.A * state + matrices.B * u - state), *(output - sp.eye(output.rows))])

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        divisors = (self.feedback.chains.divisor, *self.steady.divisors)
        return [*super()._assumed_nonzero(), *map(self.writer.field.expr, divisors)]

    def _remarks(self) -> Iterator[Block]:
        gain = self.writer.field.matrix_expr(self.feedback.gain)
        yield say("Note: this goes with {}.", equals(self.problem.label, gain))
        yield from _settling_remarks(self.writer, self.feedback)

    def _own_steps(self) -> Iterable[Step]:
        return _reference_steps(self.problem, self.feedback, self.steady, self.writer)

    def _own_check(self) -> Iterable[Block]:
        matrices = closed_matrices(self.feedback, self.steady, None)
        return rest_check(self.writer, matrices, self.steady.state.matmul(self.matrix))


@RegulatorProblem.solved_by
class RegulatedModel(StateModel):
    """From the reference to the output. With an observer, the estimate follows x in its state."""

    problem: RegulatorProblem

    def __init__(self, problem: RegulatorProblem) -> None:
        system: StateModel = problem.system
        writer = _writer_for(problem, problem.wanted, problem.observer or Wanted())
        self.feedback = _placed(system, writer, problem.wanted, False)
        self.steady = SteadyGain(self.feedback, system.matrices)
        self.observer = None if problem.observer is None else _placed(system, writer, problem.observer, True)
        self.gains = [self.feedback] if self.observer is None else [self.feedback, self.observer]
        if not all(each.chains.is_unique for each in self.gains):
            raise UnsupportedError(
                "many gains place these poles, and each closes a different loop; "
                "find one with place, and give A - BK as a new system"
            )
        self._blocks = closed_matrices(self.feedback, self.steady, self.observer)
        super().__init__(
            problem, Matrices(*map(writer.field.matrix_expr, self._blocks)), system.period, writer
        )

    def is_answer(self, formula: Any) -> bool:
        """It has the wanted poles and unit gain, and its first rows are the system's with some input."""
        given, size = self.matrices_in(formula), self.feedback.chains.size
        plant = self.problem.system.matrices
        polynomials = self.problem.wanted.monic(), (self.problem.observer or Wanted()).monic()
        field = Field(formula, plant.A, plant.B, polynomials)
        a, b, c, d = map(field.matrix, (given.A, given.B, given.output, given.D))
        wanted = field.polynomial([field.one])
        for each in self.gains:
            wanted *= field.polynomial(field(self.writer.field.expr(c)) for c in each.closed.coefficients)
        if characteristic_polynomial(a) != wanted:
            return False
        gain = c.matmul(identity(field, a.shape[0]).sub(a).inv().to_dense()).matmul(b).add(d)
        moved = field.matrix(plant.B.row_join(given.A[:size, :size] - plant.A).row_join(given.B[:size, :]))
        return bool(gain.to_list() == [[field.one]] and rank_of(moved) == 1)

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        divisors = (*(each.chains.divisor for each in self.gains), *self.steady.divisors)
        return [*super()._assumed_nonzero(), *map(self.writer.field.expr, divisors)]

    def readings(self) -> tuple[Block, ...]:
        state = (
            "" if self.observer is None else ", and its state is that of the system followed by the estimate"
        )
        own = say(f"Note: the input of the closed loop is the reference{state}.")
        return *super().readings(), own, *_settling_remarks(self.writer, *self.gains)

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return (*super().notes, *self.readings())

    def _derivation(self) -> Iterable[Step]:
        problem, L = self.problem, None
        steps = list(_reference_steps(problem, self.feedback, self.steady, self.writer))
        if self.observer is not None and problem.observer is not None:
            L = problem.letter("L", "M")
            steps += GainSteps(self.observer, self.writer, L).steps(problem.observer, problem.method)
        return relettered((*steps, loop_step(problem.label, problem.reference, L)), problem.system.lettering)

    def _check(self) -> Iterable[Block]:
        state = self.steady.state.matmul(self.steady.inverse)
        return rest_check(self.writer, self._blocks, state if self.observer is None else state.vstack(state))
