"""`dft` and `inverse_dft`."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import Any

import sympy as sp

from dtsym.algebra.precision import Numeric, mp
from dtsym.algebra.tower import numeric
from dtsym.errors import InputError
from dtsym.notation.nodes import Math, Relation, Sample, call, equals, grid, listing, plus, times
from dtsym.notation.values import at_index
from dtsym.render import Series, StemPlot
from dtsym.result import Result
from dtsym.steps import Block, Figure, Step, say
from dtsym.topics.fourier.dft.problem import DftProblem, read_dft_problem
from dtsym.topics.fourier.dft.steps import dft_check, dft_steps
from dtsym.topics.fourier.dft.working import DftWorking
from dtsym.topics.transforms.problem import OperandLike
from dtsym.topics.transforms.support import read_index, term_of

_LONGEST_ROW = 8
_DIGITS = 40


def dft(x: OperandLike, N: Any = None) -> "Dft":
    """X(k) = Σ x(n)·exp(-2πikn/N), exactly, for a list, a formula or an earlier result.

    A list is padded with zeros to the length `N`. For a geometric sum, `N` may be a letter.
    """
    return Dft(read_dft_problem(x, N, is_inverse=False))


def inverse_dft(X: OperandLike, N: Any = None) -> "Dft":
    """x(n) = Σ X(k)·exp(2πikn/N)/N, for the same kinds of argument as `dft` takes."""
    return Dft(read_dft_problem(X, N, is_inverse=True))


@DftProblem.solved_by
class Dft(Result):
    """`expr` is a formula in `index`, which holds from 0 to N - 1."""

    problem: DftProblem

    def __init__(self, problem: DftProblem) -> None:
        self.working = working = DftWorking(problem)
        self.index = problem.index
        super().__init__(problem, working.writer, problem.label)
        bins = working.bins
        self.is_closed = bins is not None and (
            not working.has_values or (problem.length > 4 and not bins.conditions)
        )

    @cached_property
    def terms(self) -> list[sp.Expr]:
        if self.working.size is None:
            raise InputError("the length is a letter; give it a value, as in --set N=8 or .subs(N=8)")
        if self.working.has_values:
            return list(map(self.writer.value, self.working.values))
        return [term_of(self.plain_expr, self.index, at) for at in range(self.working.size)]

    def tolist(self) -> list[sp.Expr]:
        """The N values."""
        return list(map(self.in_user_symbols, self.terms))

    def at(self, n: Any) -> Any:
        """The values repeat with the period N."""
        place, size = read_index(self.problem, n), self.working.size
        if place.is_Integer and size is not None:
            return self.tolist()[place % size]
        place += self.problem.length if place.is_negative else 0
        return self.in_user_symbols(self.plain_expr.subs(self.index, place))

    def _formula(self) -> Math:
        if self.is_closed:
            return self.working.closed_form
        return plus(
            *(times(value, Sample("delta", self.index - at)) for at, value in enumerate(self.working.values))
        )

    def _value(self) -> Any:
        return self.working.closed_value if self.is_closed else super()._value()

    def _answer(self) -> Iterable[Block]:
        if self.is_closed:
            return super()._answer()
        values = self.working.values
        is_plain = not any(term.has(sp.Function) for term in self.terms)
        if is_plain and len(values) <= _LONGEST_ROW * (
            2 if all(term.is_Rational for term in self.terms) else 1
        ):
            return [equals(self.label, grid([values]))]
        return [
            equals(at_index(self.label, self.index, sp.Integer(m)), value) for m, value in enumerate(values)
        ]

    @cached_property
    def notes(self) -> tuple[Block, ...]:
        problem, bins = self.problem, self.working.bins
        period, given = Relation((0, self.index, problem.length - 1), ("≤", "≤")), problem.operand
        kept = at_index(period, self.index, given.index)
        cut = [say("Note: {} is taken for {}.", given.label, kept)] * self.working.leaves_terms_out
        if not self.is_closed or bins is None:
            return *super().notes, *cut
        whole = [
            say("Note: the whole number {} names a bin.", each) for each in dict.fromkeys(bins.whole_numbers)
        ]
        return (
            *super().notes,
            *cut,
            *bins.delays.notes(but=problem.length),
            *whole,
            say("Note: this holds for {}, and then repeats.", period),
        )

    def _assumed_nonzero(self) -> Iterable[sp.Expr]:
        return self.problem.operand.assumed_nonzero()

    def _other_conditions(self) -> Iterable[sp.Basic]:
        own = self.working.bins.conditions if self.is_closed and self.working.bins else []
        return dict.fromkeys([*self.problem.operand.other_conditions(), *own])

    @cached_property
    def conditions(self) -> list[sp.Basic]:
        return [each for each in super().conditions if each != sp.Ne(self.problem.length, 0)]

    def whole_values(self) -> Iterator[dict[sp.Symbol, sp.Expr]]:
        """Values that meet the conditions, for the length and the other letters that count terms."""
        bins, N = self.working.bins, self.problem.length
        counts = (
            sp.Tuple(*bins.delays.typed_delays, *bins.whole_numbers)
            if bins and self.is_closed
            else sp.Tuple()
        )
        letters = sorted(counts.free_symbols - N.free_symbols, key=str)
        least = max([0, *(abs(n) for each in self._other_conditions() for n in each.atoms(sp.Integer))])
        for size in range(4, 40) if letters or N.free_symbols else [0]:
            values = dict.fromkeys(N.free_symbols, sp.Integer(size + (least if size > 8 else 0)))
            values |= {letter: sp.Integer(size // 4 + at) for at, letter in enumerate(letters)}
            is_whole = all(each.xreplace(values).is_Integer for each in (N, *counts))
            if is_whole and not any(each.subs(values) == sp.false for each in self._other_conditions()):
                yield values

    def is_answer(self, formula: Any) -> bool:
        """The defining sum is taken in numbers, at sample values of any letters."""
        problem, outcomes = self.problem, []
        for whole in islice(self.whole_values(), 3):
            others = sorted(problem.parameters() - whole.keys(), key=str)
            values = {letter: sp.Rational(3 + at, 11 + 4 * at) for at, letter in enumerate(others)} | whole
            size = int(problem.length.xreplace(values))
            given = _numbers(self.working.formula.subs(values), problem.operand.index, size)
            found = _numbers(formula.subs(values) if values else formula, self.index, size)
            with mp.workdps(_DIGITS):
                turns = [mp.expjpi(mp.mpf(2 * self.working.sign * m) / size) for m in range(size)]
                scale, noise = size if problem.is_inverse else 1, mp.fsum(map(abs, given)) / 10**30
                sums = (mp.fsum(x * turns[m * n % size] for n, x in enumerate(given)) for m in range(size))
                outcomes += [
                    abs(true - value * scale) <= noise for true, value in zip(sums, found, strict=True)
                ]
        return bool(outcomes) and all(outcomes)

    def figure(self) -> Figure:
        if self.problem.parameters():
            raise InputError("a plot needs a number for every parameter")
        values = [complex(term) for term in self.terms]
        floor = max(map(abs, values)) / 10**12
        parts: dict[Math, list[float]] = {self.label: [value.real for value in values]}
        if any(abs(value.imag) > floor for value in values):
            phases = [float(mp.arg(value)) if abs(value) > floor else 0.0 for value in values]
            parts = {call("abs", self.label): list(map(abs, values)), call("arg", self.label): phases}
        indices = tuple(map(float, range(len(values))))
        return StemPlot(
            tuple(Series(label, indices, tuple(each)) for label, each in parts.items()), self.index
        )

    def _derivation(self) -> Iterable[Step]:
        return dft_steps(self.problem, self.working, self.formula, self.is_closed)

    def _check(self) -> Iterable[Block]:
        if self.working.has_values:
            if self.is_closed and not self.verify():
                raise AssertionError("the closed form disagrees with the defining sum")
            return dft_check(self.problem, self.working, self.working.values)
        if (values := next(self.whole_values(), None)) is None:
            return ()
        example = self.subs(values)
        taken = listing(*(equals(*pair) for pair in values.items()))
        return say("Take {}, and work out the values from the formula.", taken), *example._check()


def _numbers(formula: sp.Expr, index: sp.Symbol, size: int) -> list[Numeric]:
    """Its terms; nan where one has no value."""
    terms = (term_of(formula, index, at).evalf(_DIGITS + 10, chop=True) for at in range(size))
    return [
        mp.nan if term.has(sp.nan, sp.zoo) or not term.is_number else numeric(term, _DIGITS) for term in terms
    ]
