"""A difference equation, or a system of them, with its initial values and inputs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal, NamedTuple, Self, TypeAlias

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.algebra.assembly import impulse, step
from dtsym.algebra.field import Field
from dtsym.errors import InputError
from dtsym.notation.nodes import Math, Sample, column, equals, listing, plus, relation
from dtsym.parsing import Equation
from dtsym.parsing.arguments import index_of
from dtsym.render import formula_text
from dtsym.result import Problem
from dtsym.steps import Block, say
from dtsym.symbolic.substitution import term_at
from dtsym.topics.equations.linear_forms import shift_of
from dtsym.topics.equations.switching import causal, unswitched_terms

Method: TypeAlias = Literal["coefficients", "z", "gf"]


class Past(NamedTuple):
    """`term` = `value` at every index before `end`."""

    term: AppliedUndef
    value: sp.Expr
    end: int

    def at(self, index: sp.Expr | int) -> sp.Expr:
        return self.value.xreplace({self.term.args[0]: sp.S.Zero + index})


@dataclass(frozen=True, kw_only=True)
class EquationProblem(Problem):
    equations: tuple[Equation, ...]
    index: sp.Symbol
    unknowns: tuple[str, ...]
    conditions: tuple[Equation, ...] = ()
    inputs: tuple[tuple[str, sp.Expr], ...] = ()  # as typed; `signal` has each at every index
    past_inputs: tuple[Equation, ...] = ()  # such as x(-1) = 3
    pasts: tuple[Past, ...] = ()
    rest_end: int | None = None  # in a start from rest, every unknown is zero before this index
    implied: int = 0  # how many of the first `conditions` were not typed, but follow from rest or `pasts`
    stated_start: int | None = None  # from a clause such as "for k ≥ 1"
    method: Method = "coefficients"
    lowest_shifts: tuple[int, ...] = ()  # of each equation, before parameters had values

    def mapped(self, change: Callable[[Any], Any]) -> Self:
        """A term that vanishes still sets the range: y(k) = a·y(k-1) + 1 holds from k = 1 at a = 0 too."""
        new = super().mapped(change)
        if self.lowest_shifts or new.equations == self.equations:
            return new
        return replace(new, lowest_shifts=tuple(min(self.shifts(each)) for each in self.equations))

    def shifts(self, equation: Equation) -> list[int]:
        """Those of the unknowns in an equation, which need not be linear."""
        k = self.index
        return [shift_of(t, k) for t in terms_in(equation) if t.name in self.unknowns and t.has(k)] or [0]

    def variables(self) -> set[sp.Symbol]:
        return {self.index}

    @property
    def far_end(self) -> sp.Expr | None:
        """The N of a walk between two boundaries, at which the second of its two values is given."""
        places = [left.args[0] for left, _ in self.conditions if isinstance(left, AppliedUndef)]
        if len(places) != 2 or self.conditions[2:] or self.equations[1:]:
            return None
        near, far = sorted(places, key=lambda place: (not place.is_Integer, place if place.is_Integer else 0))
        shifts = {t.args[0] - self.index for t in terms_in(self.equations[0]) if t.name in self.unknowns}
        if not near.is_Integer or not all(s.is_Integer for s in shifts) or max(shifts) - min(shifts) != 2:
            return None
        is_walk = (
            far - near > 2 and min(shifts) == -1 if far.is_Integer else not far.could_extract_minus_sign()
        )
        return far if is_walk and near >= 0 else None

    def label(self, subscript: str = "") -> Math:
        """y(k) or y_h(k); a column of them for several unknowns."""
        suffix = f"_{subscript}" if subscript else ""
        samples = [Sample(name + suffix, self.index) for name in self.unknowns]
        return samples[0] if len(samples) == 1 else column(samples)

    def shown(self, formula: Math) -> str:
        """For a message."""
        return formula_text(formula, self.presentation.notation)

    def signal(self, name: str) -> sp.Expr:
        """An input at every index. It is zero before index 0, unless the problem says otherwise."""
        k = self.index
        formula = dict(self.inputs).get(name, sp.Function(name)(k))
        past = next((past for past in self.pasts if past.term.name == name), None)
        if past is None:
            signal = causal(formula, k)
        else:
            signal = formula * step(k - past.end) + past.at(k) * step(past.end - 1 - k)
        values = {left.args[0]: right for left, right in self.past_inputs if left.name == name}
        return signal + sum((value - term_at(signal, {k: n})) * impulse(k - n) for n, value in values.items())

    def with_inputs(self, formula: sp.Expr) -> sp.Expr:
        samples = [term for term in formula.atoms(AppliedUndef) if term.name in dict(self.inputs)]
        return formula.xreplace({t: self.signal(t.name).xreplace({self.index: t.args[0]}) for t in samples})

    def forcing(self, right: sp.Expr) -> sp.Expr:
        """The known side of an equation, with the inputs put in. From rest, it starts where they do."""
        if self.rest_end is not None and (self.stated_start or 0) < 0:
            k, terms = self.index, sp.Add.make_args(sp.expand_mul(right))
            bare = sp.Add(*(term for term in terms if not any(t.has(k) for t in term.atoms(AppliedUndef))))
            cut = unswitched_terms(bare, k)
            right = sp.Add(*terms) - cut + cut * step(k)
        return self.with_inputs(right)

    def statement(self) -> tuple[Block, ...]:
        blocks: list[Block] = [say("Solve"), *(equals(*map(self._posed, each)) for each in self.equations)]
        given = [equals(Sample(name, self.index), value) for name, value in self.inputs]
        given += [equals(*each) for each in (*self.conditions[self.implied :], *self.past_inputs)]
        if given or self.pasts:
            blocks += [say("with"), *([listing(*given)] if given else [])]
        blocks += [
            listing(equals(term, value), relation(term.args[0], "<", end)) for term, value, end in self.pasts
        ]
        if self.rest_end is not None and not any(past.term.name in self.unknowns for past in self.pasts):
            blocks.append(say("starting from rest."))
        return tuple(blocks)

    def _posed(self, side: sp.Expr) -> Math:
        return side if side in self.presentation.typed else self._by_shift(side)

    def _by_shift(self, side: sp.Expr) -> Math:
        """The unknowns first, latest term leading; then the inputs; then the rest."""

        def place(term: sp.Expr) -> tuple[int, str, int]:
            sample = min(term.atoms(AppliedUndef), key=str)
            shift = sample.args[0] - self.index
            order = self.unknowns.index(sample.name) if sample.name in self.unknowns else len(self.unknowns)
            return order, sample.name, -int(shift) if shift.is_Integer else 0

        terms = sp.Add.make_args(side)
        rest = sp.Add(*(term for term in terms if not term.has(AppliedUndef)))
        return plus(*sorted((term for term in terms if term.has(AppliedUndef)), key=place), rest)


def with_named_values(problem: EquationProblem, missing: list[sp.Expr], field: Field) -> EquationProblem:
    """y(0) = y₀ and so on; or C₁, C₂, … where such names would mislead."""
    names = problem.writer(field, problem.index).names
    own = [f"{term.name}_{term.args[0]}" for term in missing]
    is_clear = problem.presentation.notation.brackets != "subscript" and all(
        term.name.isalpha()
        and term.args[0] >= 0
        and all(names.unused(n).name == n for n in (name, name.replace("_", "")))
        for term, name in zip(missing, own, strict=True)
    )
    symbols = [sp.Symbol(name) for name in own] if is_clear else names.numbered(len(missing), "C", "c")
    terms = listing(*(Sample(term.name, term.args[0]) for term in missing))
    remark = say(
        "No value is given for {}, so a letter stands in for " + ("each." if missing[1:] else "it."), terms
    )
    return replace(
        problem,
        conditions=(*problem.conditions, *map(Equation, missing, symbols)),
        presentation=replace(problem.presentation, remarks=(*problem.presentation.remarks, remark)),
    )


@lru_cache(maxsize=256)
def terms_in(equation: Equation) -> frozenset[AppliedUndef]:
    return frozenset(term for side in equation for term in side.atoms(AppliedUndef))


def index_in(equations: list[Equation]) -> sp.Symbol:
    """The letter that stands in the most terms of sequences."""
    counts = Counter(
        symbol
        for each in equations
        for free in [each.left.free_symbols | each.right.free_symbols]  # without the counter of a sum
        for term in terms_in(each)
        for symbol in term.free_symbols & free
    )
    if not counts:
        raise InputError("the equation must hold a sequence with an index, as in y(k+1) = 2 y(k)")
    letters = [symbol for symbol, count in counts.items() if count == max(counts.values())]
    preferred = index_of(letters)
    return preferred if preferred in letters else min(letters, key=str)
