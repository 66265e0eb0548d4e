"""Sequences with a delay that is a letter: as given, as inverses and convolutions, and operated on."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.assembly import impulse
from dtsym.algebra.field import Field
from dtsym.algebra.sequence import Sequence
from dtsym.errors import UnsupportedError
from dtsym.notation.nodes import BigOperator, Math, Sample, call, equals, power, relation
from dtsym.result import Result
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.transforms.both_sides import left_tail, right_tail
from dtsym.topics.transforms.convolution.problem import ConvolutionProblem
from dtsym.topics.transforms.delayed.result import WithDelays
from dtsym.topics.transforms.delayed.steps import convolution_steps, written_parts
from dtsym.topics.transforms.delayed.working import (
    DelayedFormula,
    Parts,
    by_delay,
    delayed_operand,
    ends,
    gathered_parts,
    sum_over_parts,
)
from dtsym.topics.transforms.inverse.problem import InverseProblem
from dtsym.topics.transforms.inverse.working import InverseWorking
from dtsym.topics.transforms.measures.operable_result import Operable, causal_notes, name_after
from dtsym.topics.transforms.measures.steps import rearranging_step
from dtsym.topics.transforms.measures.working import copies_for, lasting_modes, moved
from dtsym.topics.transforms.operators.problem import OperatorProblem, SequenceProblem
from dtsym.topics.transforms.problem import Operand
from dtsym.topics.transforms.regions import Region
from dtsym.topics.transforms.support import read_index
from dtsym.topics.transforms.symbolic_delays import Delays
from dtsym.topics.transforms.transform_writing import counter_for
from dtsym.topics.transforms.two_sided.working import convergence_conditions, convolved_sides
from dtsym.topics.transforms.unit_circle import Places


class DelayedSequence(WithDelays, Operable):
    """It holds at every index, on the `assumed` conditions."""

    assumed: Iterable[sp.Basic] = ()
    label: Sample

    @property
    def index(self) -> sp.Symbol:
        return self.writer.index

    def _formula(self) -> Math:
        return written_parts(self.writer, self.parts)

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return dict.fromkeys([*super()._other_conditions(), *self.assumed])

    def at(self, n: Any) -> Any:
        return self.in_user_symbols(self.plain_expr.subs(self.index, read_index(self.problem, n)))

    def operated(self, problem: OperatorProblem) -> Result:
        if problem.operation == "period":
            raise UnsupportedError("a period needs a number for each delay")
        return (DelayedEnergy if problem.operation == "energy" else DelayedOperation)(problem, self)


class DelayedGiven(DelayedSequence):
    problem: SequenceProblem

    def __init__(self, problem: SequenceProblem) -> None:
        operand = problem.operand
        given, is_started = delayed_operand(operand, problem.two_sided)
        self.made_causal, field = (operand,) * is_started, Field(given)
        parts, k = gathered_parts(given.parts(field).items()), operand.index
        super().__init__(problem, problem.writer(field, k), Sample(operand.name, k), parts, [given.delays])

    def _derivation(self) -> Iterator[Step]:
        reason = say("We collect the terms that have the same delay, and count time from there.")
        yield step("Split the sequence by its delays", routine(reason), equals(self.label, self.formula))


class DelayedOperation(DelayedSequence):
    """Each operation is linear, and acts on the parts one by one."""

    problem: OperatorProblem

    def __init__(self, problem: OperatorProblem, given: DelayedSequence) -> None:
        self.given, self.made_causal, self.assumed = given, given.made_causal, given.assumed
        self._is_summed = problem.operation == "running sum" and all(
            x.has_start for x in given.parts.values()
        )
        if self._is_summed:
            parts = [(delay, x.antidifference().shifted(1)) for delay, x in given.parts.items()]
        else:
            copies = ((w, self._moved(way, n)) for w, way, n in copies_for(problem))
            parts = [(delay, x.scaled(x.field(w))) for w, copy in copies for delay, x in copy.items()]
        label = Sample(name_after(problem, given.label.name, given.writer), given.index)
        super().__init__(problem, given.writer, label, gathered_parts(parts), given.splits)

    def _moved(self, direction: int, shift: int) -> Parts:
        return gathered_parts(
            (d * direction, moved(x, direction, shift)) for d, x in self.given.parts.items()
        )

    def _derivation(self) -> Iterator[Step]:
        name, writer, answer = self.given.label.name, self.writer, equals(self.label, self.formula)
        yield from self.given.steps_so_far()
        if not self._is_summed:
            yield rearranging_step(
                self.problem, writer, name, lambda *way: written_parts(writer, self._moved(*way)), answer
            )
            return
        m = counter_for(writer)
        yield step(
            "Running sum",
            routine(say("Each part is summed from its own start, and keeps its delay.")),
            equals(self.label, BigOperator("sum", Sample(name, m), m, -sp.oo, self.index), self.formula),
        )


class DelayedEnergy(WithDelays):
    problem: OperatorProblem

    def __init__(self, problem: OperatorProblem, given: DelayedSequence) -> None:
        self.given, x, k = given, given.plain_expr, given.index
        squares = DelayedFormula(x * x.xreplace({sp.I: -sp.I}), k)
        plain = DelayedFormula(x, k)
        field = Field(squares, plain)
        writer = problem.writer(field, k)
        self.places, (first, last) = Places(writer), plain.tails(field)
        parts = gathered_parts(squares.parts(field).items())
        self.is_infinite = bool(lasting_modes(self.places, left_tail(first), right_tail(last)))
        super().__init__(problem, writer, writer.names.unused("E", "W"), parts, [squares.delays])

    def _formula(self) -> Math:
        if self.is_infinite:
            return sp.oo
        if (whole := sum_over_parts(self.parts)).is_polynomial() and not whole.is_number:
            return sp.factor(whole)
        field = Field(whole)
        return self.writer.in_terms_of(self.writer.index, field).constant(field(whole))

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return dict.fromkeys(
            [*super()._other_conditions(), *self.given._other_conditions(), *self.places.conditions]
        )

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return *super().notes, *causal_notes(self.given.made_causal, self.given.index)

    def _derivation(self) -> Iterator[Step]:
        k, square = self.given.index, power(call("abs", self.given.label), 2)
        yield from self.given.steps_so_far()
        yield step(
            "Square the terms",
            routine(say("The energy is the sum of the squared sizes of the terms.")),
            equals(square, written_parts(self.writer, self.parts)),
        )
        yield step(
            "Add them",
            say(
                "They do not die away."
                if self.is_infinite
                else "The rules for sums of powers apply between the steps."
            ),
            equals(self.label, BigOperator("sum", square, k, -sp.oo, sp.oo), self.formula),
        )


class DelayedInverse(DelayedSequence):
    """The factor of each delay is inverted by itself, in the same region."""

    problem: InverseProblem

    def __init__(self, problem: InverseProblem) -> None:
        operand, k = problem.operand, problem.operand.index
        if problem.region == "all" or operand.value.is_Matrix:
            raise UnsupportedError("with a delay that is a letter, give one function and one region")
        functions = by_delay(operand.value)
        column = Operand(source=sp.ImmutableMatrix(list(functions.values())), name=operand.name, index=k)

        def inverted_in(region: Region) -> tuple[InverseWorking, Parts]:
            found = InverseWorking(replace(problem, operand=column, given_region=region))
            return found, {delay: row[0] for delay, row in zip(functions, found.rows, strict=True)}

        working, parts = inverted_in("causal")
        # The poles of the parts may cancel from the whole, as in (1 - z^-N)/(1 - 1/z), and bound nothing.
        if problem.region != "causal" and not ends(working.writer, parts):
            working, parts = inverted_in(problem.region)
        if working.sides.split:
            raise UnsupportedError("a region between the roots of a cubic needs a number for each delay")
        self.assumed, splits = working.sides.conditions, [Delays(sp.Add(*(impulse(k - d) for d in parts)), k)]
        super().__init__(
            problem, problem.writer(working.writer.field, k), Sample(operand.name, k), parts, splits
        )

    def _derivation(self) -> Iterator[Step]:
        yield self._shift_rule(
            relation(self._transform_of(part), "↔", self.writer.sequence(part, None))
            for part in self.parts.values()
        )
        yield step("Put the parts together", equals(self.label, self.formula))


class DelayedConvolution(DelayedSequence):
    problem: ConvolutionProblem

    def __init__(self, problem: ConvolutionProblem) -> None:
        if problem.circular:
            raise UnsupportedError("a circular convolution needs a number for each delay")
        operands, k = problem.operands, problem.first.index
        given, started = zip(*(delayed_operand(each, problem.two_sided) for each in operands), strict=True)
        self.made_causal = tuple(
            each for each, is_started in zip(operands, started, strict=True) if is_started
        )
        field = Field(given)
        writer, names = problem.writer(field, k), [each.name for each in operands]
        tails = [
            (left_tail(left), right_tail(right)) for left, right in (each.tails(field) for each in given)
        ]
        self.assumed = convergence_conditions(writer, names, tails)
        self.factors = f, g = [gathered_parts(each.parts(field).items()) for each in given]
        self.pairs = [(x, y, a + b, _of_parts(x, y)) for a, x in f.items() for b, y in g.items()]
        parts = gathered_parts((delay, part) for _, _, delay, part in self.pairs)
        name = problem.answer_name(writer)
        super().__init__(problem, writer, Sample(name, k), parts, [each.delays for each in given])

    def _derivation(self) -> Iterator[Step]:
        return convolution_steps(
            self.problem, self.writer, self.factors, self.pairs, self.label, self.formula
        )


def _of_parts(x: Sequence, y: Sequence) -> Sequence:
    """A pair may diverge where the whole does not. Its formula still serves, unless two modes resonate."""
    for left, right in ((x, y), (y, x)):
        if {mode.roots for mode in left_tail(left).modes} & {mode.roots for mode in right.eventual_modes}:
            raise UnsupportedError("a mode of one sequence is also one of the other; give each delay a value")
    return Sequence.sum(x.field, (part for _, _, part in convolved_sides(x, y)))
