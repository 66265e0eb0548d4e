"""Results with a delay that is a letter. Each is checked with numbers for the delays."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import sympy as sp

from dtsym.algebra.assembly import step as unit_step
from dtsym.algebra.field import Field
from dtsym.algebra.sequence import Sequence
from dtsym.errors import InputError
from dtsym.notation.nodes import Math, equals, listing, power, relation
from dtsym.notation.writer import Writer
from dtsym.result import Problem, Result
from dtsym.steps import Block, Step, routine, say, step
from dtsym.topics.transforms.delayed.steps import written_parts
from dtsym.topics.transforms.delayed.working import DelayedFormula, Parts
from dtsym.topics.transforms.expansions import algebraic_terms
from dtsym.topics.transforms.forward.problem import TransformProblem
from dtsym.topics.transforms.problem import Z
from dtsym.topics.transforms.regions import Radius, radii_of, ring_between
from dtsym.topics.transforms.support import starts_early
from dtsym.topics.transforms.symbolic_delays import Delays, delayed_sum, in_delays, whole_values
from dtsym.topics.transforms.transform_writing import written_sum


class WithDelays(Result):
    """The sequence is the sum of `parts`, each delayed by its key. `splits` are what was given."""

    def __init__(
        self, problem: Problem, writer: Writer, label: Math, parts: Parts, splits: list[Delays]
    ) -> None:
        super().__init__(problem, writer, label)
        self.parts, self.splits = parts, splits

    def whole_values(self) -> Iterator[dict[sp.Symbol, int]]:
        return whole_values(self.splits)

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        return *super().notes, *dict.fromkeys(note for each in self.splits for note in each.notes())

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return dict.fromkeys(condition for each in self.splits for condition in each.conditions)

    def is_answer(self, formula: Any) -> bool:
        return all(self.subs(values).is_answer(formula.subs(values)) for values in self.whole_values())

    def _check(self) -> Iterable[Block]:
        values = next(self.whole_values())
        example = self.subs(values)
        if not example.is_answer(self.plain_expr.subs(values)):
            raise AssertionError("the formula is wrong where the delays are numbers")
        taken = listing(*(equals(*pair) for pair in values.items()))
        line = equals(example.label, getattr(example, "shown", example).formula)
        return say("With {} the formula becomes", taken), line, *example._check()

    def _transform_of(self, part: Sequence) -> Math:
        terms = algebraic_terms(part)
        return written_sum(in_delays(self.writer), terms, Z) if terms else 0

    def _shift_rule(self, pairs: Iterable[Math]) -> Step:
        d = self.writer.names.unused("d", "m", "l")
        return step(
            "Take out the delays",
            routine(say("A delay of {} steps is a factor {}.", d, power(Z, -d))),
            say("Without their delays, the parts make these pairs."),
            *pairs,
        )


class DelayedTransform(WithDelays):
    problem: TransformProblem

    def __init__(self, problem: TransformProblem) -> None:
        operand, k = problem.operand, problem.operand.index
        given = DelayedFormula(operand.formulas[0][0] * (1 if problem.two_sided else unit_step(k)), k)
        field = Field(given)
        writer = problem.writer(field, k)
        super().__init__(problem, writer, operand.transform_label, given.parts(field), [given.delays])
        outer, inner = (
            [r for m in tail.modes for r in radii_of(writer, m.roots)] for tail in given.tails(field)
        )
        if (ring := ring_between(inner or [Radius.of(sp.S.Zero)], outer)) is None:
            raise InputError(
                "the sequence has no two-sided z-transform: its two sides converge nowhere together"
            )
        self.ring = self._valued_ring = ring
        self.two_sided_ring = ring if ring.outer else None  # without it, the inverse is right-sided
        self.roc = self.in_user_symbols(ring.inequality)

    def _formula(self) -> Math:
        return delayed_sum((self._transform_of(part), power(Z, -delay)) for delay, part in self.parts.items())

    def _range(self) -> Math | None:
        is_early = self.problem.two_sided and any(
            starts_early(part) if delay == 0 else delay.could_extract_minus_sign()
            for delay, part in self.parts.items()
        )
        return self.ring.short_of_infinity if is_early else self.ring.formula

    def _other_conditions(self) -> Iterable[sp.Basic]:
        return [*super()._other_conditions(), *self.ring.conditions]

    def _derivation(self) -> Iterator[Step]:
        writer = self.writer
        yield step(
            "Split the sequence by its delays",
            equals(self.problem.operand.label, written_parts(writer, self.parts)),
        )
        yield self._shift_rule(
            relation(writer.sequence(part, None), "↔", self._transform_of(part))
            for part in self.parts.values()
        )
        yield step("Put the parts together", equals(self.label, self.formula))
