"""Solves a model between its breaks, checks each formula against iteration, and joins them up."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property, partial
from math import lcm

import sympy as sp

from dtsym.errors import InputError, LimitError
from dtsym.limits import require_within
from dtsym.notation.names import Names
from dtsym.result.formula import all_zero
from dtsym.symbolic.simplification import reduced
from dtsym.symbolic.whole_points import whole_poles, whole_zeros
from dtsym.topics.varying.solver.block_reduction import solved, tidied
from dtsym.topics.varying.solver.recurrence_model import Model, matrix_at
from dtsym.topics.varying.solver.recurrence_proof import satisfies
from dtsym.topics.varying.solver.solved_recurrence import Matrix, Recurrence, Solved
from dtsym.topics.varying.solver.switches import (
    UndefinedAtError,
    breaks,
    on_residue,
    period_of,
    without_switches,
)
from dtsym.topics.varying.solver.tidy_terms import in_index

_SHORTEST_STRETCH = 3  # A shorter one is given by its values.
_MOST_LISTED = 20
_MOST_IMPULSES = 5
_CHECKED_TERMS = 4


@dataclass(frozen=True)
class Stretch:
    """formulas[k mod their number] holds from `first` to `last`, or for ever."""

    first: int
    last: int | None
    formulas: tuple[Matrix, ...]

    def at(self, k: sp.Symbol, n: int) -> Matrix | None:
        try:
            return matrix_at(self.formulas[n % len(self.formulas)], k, n)
        except UndefinedAtError:
            return None


def is_same(first: Matrix | None, second: Matrix) -> bool:
    return first is not None and all(map(_is_zero, first - second))


def _is_zero(entry: sp.Expr) -> bool:
    """The reduced form does not relate cos(θ) to the cosine of a large multiple, so that takes a proof."""
    rest = reduced(entry)
    return all_zero([rest]) if rest.has(sp.cos, sp.sin) else bool(rest == 0)


class ClosedForm:
    """For a model with a whole-number start. `solutions` is None if no closed form was found."""

    def __init__(self, model: Model, taken: Collection[str]) -> None:
        self.model, self._taken = model, taken
        self.solutions = self._solve()

    def _counter(self, used: sp.Expr) -> sp.Symbol:
        names = Names([*self._taken, *(symbol.name for symbol in used.atoms(sp.Symbol))])
        return names.unused("j", "l", "m", "p", "q")

    def _edges(self) -> list[int]:
        model, k = self.model, self.model.index
        edges = {int(model.start), *breaks(model.formulas, k)}
        for edge in list(edges):
            for entry in without_switches(model.A, k, edge).diagonal():
                if entry.has(k) and not entry.has(sp.Piecewise):
                    edges |= {zero + 1 for zero in whole_zeros(entry, k)}
        return sorted(edge for edge in edges if edge >= model.start)

    def _solve(self) -> list[Solved] | None:
        model, k, edges = self.model, self.model.index, self._edges()
        require_within("order", (edges[-1] - edges[0]) / 10, "a tenth of the steps before the last switch")
        solutions = []
        for first, last in zip(edges, [*(edge - 1 for edge in edges[1:]), None], strict=True):
            plain = model.changed(partial(without_switches, k=k, n=first), model.start)
            _require_defined(plain, first, last)
            if last is not None and last - first + 1 < _SHORTEST_STRETCH:
                continue
            model.state(first + 1)
            A = plain.A if plain.A.has(sp.Piecewise) else tidied(plain.A, k, first)
            found = self._checked(Recurrence(A, plain.f, k, first, last, model.state, self._counter))
            if found is not None:
                solutions.append(found)
            elif last is None or last - first > _MOST_LISTED:
                return None
        return solutions

    def _checked(self, recurrence: Recurrence) -> Solved | None:
        try:
            found = solved(recurrence)
            return found if found is not None and self._is_right(found) else None
        except InputError as error:
            # The working for a finite stretch may reach past its end, where a factorial is undefined.
            if recurrence.last is None or isinstance(error, LimitError):
                raise
            return None

    def _is_right(self, found: Solved) -> bool:
        """By iteration over a finite stretch; by iteration and substitution over the last one."""
        stretch, k = Stretch(found.first, found.recurrence.last, found.formulas), self.model.index
        checked = found.first + max(_CHECKED_TERMS, 2 * len(found.formulas))
        times = range(found.first, checked if stretch.last is None else stretch.last + 1)
        if not all(is_same(stretch.at(k, n), self.model.state(n)) for n in times):
            return False
        # A sum or product that is left standing is the definition of the solution, written out.
        is_open = any(formula.has(sp.Sum, sp.Product) for formula in found.formulas)
        return stretch.last is not None or satisfies(found) or is_open

    @cached_property
    def state(self) -> list[Stretch]:
        stretches = [
            Stretch(each.first, each.recurrence.last, each.formulas) for each in self.solutions or ()
        ]
        return self._joined(stretches, self.model.state)

    @cached_property
    def output(self) -> list[Stretch]:
        if self.model.C is None:
            return self.state
        return self._joined([self._seen(each) for each in self.solutions or ()], self.model.output)

    def _seen(self, solution: Solved) -> Stretch:
        k, first, states = self.model.index, solution.first, solution.formulas
        C, g = (without_switches(m, k, solution.recurrence.first) for m in (self.model.C, self.model.g))
        has_cases = C.has(sp.Piecewise) or g.has(sp.Piecewise)
        period = lcm(len(states), period_of([*C, *g], k) if has_cases or len(states) > 1 else 1)
        if period == 1:
            return Stretch(first, solution.recurrence.last, (tidied(C * states[0] + g, k, first),))
        formulas = {}
        for n in range(first, first + period):
            seen, x, offset = (on_residue(part, k, n, period) for part in (C, states[n % len(states)], g))
            y = seen * x + offset
            formulas[n % period] = sp.ImmutableMatrix(
                *y.shape, [in_index(entry, k, 0, k, n, period) for entry in y]
            )
        return Stretch(first, solution.recurrence.last, tuple(formulas[r] for r in range(period)))

    def _joined(self, stretches: list[Stretch], value_at: Callable[[int], Matrix]) -> list[Stretch]:
        """Each formula reaches back as far as it is right; values fill the gaps."""
        k, start = self.model.index, int(self.model.start)
        joined = [_shortest_cycle(stretches.pop())]
        n = joined[0].first - 1
        while n >= start:
            is_open = any(formula.has(sp.Sum, sp.Product) for formula in joined[0].formulas)
            if not is_open and is_same(joined[0].at(k, n), value_at(n)):
                joined[0] = replace(joined[0], first=n)
            elif own := [each for each in stretches if each.last is not None and each.first < n <= each.last]:
                joined.insert(0, replace(_shortest_cycle(own[0]), last=n))
            else:
                joined.insert(0, Stretch(n, n, (value_at(n),)))
            n = joined[0].first - 1
        for at, each in enumerate(joined):
            if len(each.formulas) == 1 and each.formulas[0].has(sp.rf):  # so that no count is negative
                joined[at] = replace(each, formulas=(tidied(each.formulas[0], k, each.first),))
        return self._with_impulses(joined, value_at)

    def _with_impulses(self, joined: list[Stretch], value_at: Callable[[int], Matrix]) -> list[Stretch]:
        """A few early values become impulses, if the formula is defined at them."""
        k, tail = self.model.index, joined[-1]
        early, formulas = range(joined[0].first, tail.first), list(tail.formulas)
        if not 0 < len(early) <= _MOST_IMPULSES or any(f.has(sp.Sum, sp.Product) for f in formulas):
            return joined
        is_finite = all(formula.is_zero_matrix for formula in formulas)
        if not is_finite and len(early) > 1 + any(not value_at(n).is_zero_matrix for n in early):
            return joined
        for n in early:
            if (given := tail.at(k, n)) is None:
                return joined
            formulas[n % len(formulas)] += (value_at(n) - given).applyfunc(reduced) * sp.KroneckerDelta(k, n)
        return [Stretch(early[0], None, tuple(formulas))]


def _require_defined(model: Model, first: int, last: int | None) -> None:
    for pole in sorted(whole_poles(model.formulas, model.index)):
        if pole >= first and (last is None or pole <= last):
            for part in (model.A, model.f, model.C, model.g):
                if part is not None:
                    matrix_at(part, model.index, pole)  # raises, unless a case avoids the pole


def _shortest_cycle(stretch: Stretch) -> Stretch:
    formulas, size = stretch.formulas, len(stretch.formulas)
    period = next(p for p in range(1, size + 1) if formulas == formulas[:p] * (size // p))
    return replace(stretch, formulas=formulas[:period])
