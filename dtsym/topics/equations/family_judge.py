"""General and particular solutions, which are judged by the set of sequences that they describe."""

import re
from collections.abc import Iterator
from copy import copy
from itertools import product
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.polys.matrices import DomainMatrix

from dtsym.algebra.domain import Element
from dtsym.algebra.products import carried_over
from dtsym.algebra.roots import Roots
from dtsym.algebra.row_reduction import rank_of, row_reduced
from dtsym.algebra.sequence import Sequence
from dtsym.checking.claims import NotReadError
from dtsym.checking.comparison import combined
from dtsym.checking.equality import tidied
from dtsym.checking.hints import AnswerPair, mode_hints
from dtsym.checking.inputs import weight_of, without_input
from dtsym.checking.judge import unevaluated
from dtsym.checking.labels import STEM
from dtsym.checking.modes import family_gaps
from dtsym.checking.reading import Reading
from dtsym.checking.rounding import Gap
from dtsym.checking.sequences import SequenceJudge
from dtsym.checking.task import Task
from dtsym.checking.verdict import PROPERTY, Verdict
from dtsym.checking.wording import counted
from dtsym.errors import UnsupportedError
from dtsym.notation.nodes import Sample, equals
from dtsym.result import SequenceResult
from dtsym.symbolic.formula_parts import OPERATORS
from dtsym.symbolic.substitution import term_at
from dtsym.topics.equations.result import EquationSolution

_IMPULSES = 4


Member = list[Sequence]  # one entry for each unknown


def homogeneous_basis(solution: EquationSolution) -> list[Member]:
    """The solutions of the equations with no forcing and no initial values."""
    general, system = copy(solution.general), copy(solution.system)
    general.system, system.conditions = system, []
    return general.fit(solution.value_at, forced=False).free


class FamilyJudge(SequenceJudge):
    """The true set is `base` plus any combination of `basis`.

    A general solution must be all of it, and a particular solution any one member.
    """

    proof, takes_constants = PROPERTY, True

    def __init__(self, task: Task, base: Member, basis: list[Member], is_general: bool) -> None:
        result = task.result
        assert isinstance(result, SequenceResult)
        super().__init__(task, result.index, result.origin, result.start)
        self.base, self.basis, self.is_general = base, basis, is_general

    def has_constants(self, reading: Reading) -> bool:
        return bool(self.foreign_names(reading))

    def split(self, given: Any) -> list[Any]:
        """The answer with its constants at zero, and then what multiplies each constant."""
        closed = given.applyfunc(lambda entry: without_input(entry, self.task.inputs))
        known = {self.index, *self.task.parameters}
        closed = _without_phases(closed, closed.free_symbols - known)
        starts = {term: sp.Dummy() for term in closed.atoms(AppliedUndef) - self.task.terms}
        closed = closed.xreplace(starts)
        constants = sorted(closed.free_symbols - known, key=str)
        parts = [closed.applyfunc(lambda entry, c=constant: _coefficient(entry, c)) for constant in constants]
        if any(part.has(*constants) for part in parts):
            raise UnsupportedError("the answer is not linear in its constants")
        return [closed.xreplace(dict.fromkeys(constants, sp.S.Zero)), *_over_all_roots(parts)]

    def members(self, given: Any) -> tuple[list[Member], list[Member]]:
        """The true base and basis, and the answer's, over one field."""
        rows = self.rows_of(sp.ImmutableMatrix.hstack(*self.split(given)))
        field = rows[0][0].field
        ours = [[carried_over(entry, field) for entry in member] for member in (self.base, *self.basis)]
        return ours, [list(member) for member in zip(*rows, strict=True)]

    def verdict(self, reading: Reading) -> Verdict:
        matrix, _ = self.assembled(reading)
        if (restated := self.restatement(matrix)) is not None:
            return restated
        if (given := self.given(reading)) is None:
            return self.wrong_shape(reading)
        if any(without_input(entry, self.task.inputs).has(*OPERATORS) for entry in given):
            return unevaluated()
        start = self.first_time(reading) or 0
        if self.is_general and self.known_roots and given == self.expected:
            return self.proved(start, "It gives all the solutions, and nothing else,")
        if given.free_symbols & {root for family in self.task.families for root in family.members}:
            raise UnsupportedError("the roots that it names have no formula")
        if words := [
            s.name for s in given.free_symbols - self.task.parameters if not re.fullmatch(STEM, s.name)
        ]:
            raise NotReadError(min(words), "name each constant by a letter, such as C_1")
        (base, *basis), (their_base, *their_basis) = self.members(given)
        space = _Span(basis, [base, their_base, *their_basis], start)
        strays = [space.residue(member) for member in (_less(their_base, base), *their_basis)]
        if (place := space.first_nonzero(strays)) is not None:
            return self._stray(given, space, strays, place)
        if not combined(self.input_outcome(each, start) for each in given - self.expected).proved:
            return self._input_verdict(given - self.expected, start)
        if not self.is_general:
            return self.proved(start, "It solves the equation")
        if (rank := space.rank(their_basis)) < space.dimension:
            needed = f"{counted(space.dimension, 'independent constant')}, and this has {rank or 'none'}"
            message = f"It solves the equation, but it is not every solution: that takes {needed}."
            return Verdict("incorrect", message, PROPERTY, expected=space.dimension, given=rank)
        return self.proved(start, "It gives all the solutions, and nothing else,")

    def _input_verdict(self, difference: Any, start: int) -> Verdict:
        """Two sums over the input may differ, but only by a solution of the homogeneous equation."""
        task = self.task
        for name, place in product(sorted(task.inputs), range(start, start + _IMPULSES)):
            weights = [weight_of(entry, task.inputs, name, place + self.origin) for entry in difference]
            (_, *basis), (response,) = self.members(sp.ImmutableMatrix(weights))
            space = _Span(basis, [response], start)
            residue = space.residue(response)
            at = space.first_nonzero([residue])
            if at is not None and task.samples.is_nonzero(space.field.expr(residue[at])):
                k, index = self.index, int(space.places[at][0] + self.origin)
                impulse = task.shown(equals(Sample(name, k), Sample("delta", k - place - self.origin)))
                message = f"It is not a solution: for {impulse} it breaks the equation at {k} = {index}."
                return Verdict(
                    "incorrect", message, PROPERTY, index, hint="Check the sum's limits and its exponent."
                )
        return Verdict("undecided", "Its terms in the input differ from dtsym's, which may be no fault.")

    def _stray(self, given: Any, space: "_Span", strays: list[list[Element]], place: int) -> Verdict:
        """The first term that the earlier ones, and the equation, do not allow."""
        time, row = space.places[place]
        gaps = [space.field.expr(stray[place]) for stray in strays]
        if not any(map(self.task.samples.is_nonzero, gaps)):
            raise UnsupportedError("a term seems to be zero, with no proof")
        at = next(at for at, gap in enumerate(gaps) if gap != 0)
        base, *parts = self.split(given)
        member = base + parts[at - 1] if at else base
        theirs = tidied(term_at(member[row], {self.index: sp.Integer(time)}))
        task, index, expected = self.task, time + self.origin, tidied(theirs - gaps[at])
        choice = (
            "" if not parts else " With one constant 1 and any others 0," if at else " With its constants 0,"
        )
        subject = "it" if self.shape[0] == 1 else f"entry {row + 1}"
        needed = task.told(f"where a solution has {task.shown(expected)}", "which no solution does")
        where = f"{task.shown(self.index)} = {task.shown(index)}"
        found = f"{subject} gives {task.shown(theirs)} at {where}, {needed}"
        after = " after the same earlier terms" if place and space.dimension else ""
        message = f"It is not a solution.{choice} {found if choice else found[0].upper() + found[1:]}{after}."
        entry = None if self.shape[0] == 1 else (row, 0)
        return Verdict("incorrect", message, PROPERTY, int(index), entry, expected, theirs)

    def gaps(self, reading: Reading) -> list[Gap] | None:
        given, start = self.given(reading), self.first_time(reading) or 0
        if given is None or self.shape != (1, 1) or self.task.inputs:
            return None
        ours, theirs = ([entry for (entry,) in members] for members in self.members(given))
        return family_gaps(ours, theirs, start, self.is_general)

    def hints(self, reading: Reading) -> Iterator[str]:
        given, start = self.given(reading), self.first_time(reading) or 0
        if given is None:
            return
        (base, *basis), (their_base, *their_basis) = self.members(given)
        space = _Span(basis, [base, their_base, *their_basis], start)

        def is_inside(*members: Member) -> bool:
            return space.first_nonzero([space.residue(member) for member in members]) is None

        def modes(ours: list[Member], theirs: list[Member]) -> Iterator[str]:
            entries = [[entry for member in members for entry in member] for members in (ours, theirs)]
            return mode_hints(
                AnswerPair(self.task, entries[0], entries[1] or [Sequence(space.field)], self.shape, start)
            )

        if not is_inside(*their_basis) or (self.is_general and space.rank(their_basis) < space.dimension):
            if not their_basis:
                yield "Add the homogeneous solution, with its free constants."
            yield from (
                f"In the homogeneous part: {hint[0].lower()}{hint[1:]}" for hint in modes(basis, their_basis)
            )
            if any(entry.impulses for member in basis for entry in member):
                yield "Each zero root adds an impulse, with a constant of its own."
            if is_inside(*their_basis):
                yield "Each root needs a constant of its own, so a complex pair gives a cosine and a sine."
            return
        lead = "The homogeneous part is right. " if self.is_general else ""
        if self.is_general and is_inside(their_base):
            yield f"{lead}The particular solution is missing."
        if is_inside(_less(their_base, [-entry for entry in base])):
            yield f"{lead}The particular solution has the wrong sign."
        own = {mode.roots for member in basis for entry in member for mode in entry.modes}
        forced = own - {mode.roots for entry in base for mode in entry.modes}
        kept = [Sequence(e.field, [m for m in e.modes if m.roots not in forced]) for e in their_base]
        yield from (lead + hint for hint in modes([base], [kept]))
        yield f"{lead}Check the coefficients of the particular solution."


def _less(first: Member, second: Member) -> Member:
    return [a - b for a, b in zip(first, second, strict=True)]


def _coefficient(formula: sp.Expr, constant: sp.Symbol) -> sp.Expr:
    """What multiplies a constant. It still holds the constant if the formula is not linear in it."""
    holders = [part for part in formula.args if part.has(constant)]
    if formula == constant or not formula.has(constant):
        return sp.Integer(formula == constant)
    if formula.is_Add:
        return sp.Add(*(_coefficient(part, constant) for part in holders))
    if formula.is_Mul and len(holders) == 1:
        return sp.Mul(
            *(_coefficient(part, constant) if part is holders[0] else part for part in formula.args)
        )
    return formula


def _over_all_roots(parts: list[Any]) -> list[Any]:
    """f(λ₁), …, f(λₙ) span the same as the sums of λ^j·f(λ) over the roots, for j from 0 to n - 1."""
    x, others = sp.Dummy(), []
    families: dict[tuple[Any, sp.PurePoly], dict[int, Any]] = {}
    for part in parts:
        if len(roots := part.atoms(sp.CRootOf)) == 1:
            (root,) = roots
            families.setdefault((part.xreplace({root: x}), root.poly), {})[root.index] = part
        else:
            others.append(part)
    for (body, poly), members in families.items():
        if len(members) < poly.degree():
            others += members.values()
            continue
        for power in range(poly.degree()):
            terms = (entry and sp.RootSum._new(poly, sp.Lambda(x, entry * x**power)) for entry in body)
            others.append(sp.ImmutableMatrix(list(terms)))
    return others


def _without_phases(formula: Any, constants: set[sp.Symbol]) -> Any:
    """M·cos(θk + φ), with M and φ free and used only there, as a·cos(θk) + b·sin(θk)."""
    for term in formula.atoms(sp.Mul):
        for wave in (factor for factor in term.args if isinstance(factor, sp.cos | sp.sin)):
            angle, sizes = wave.args[0], constants.intersection(term.args)
            phases = angle.free_symbols & constants
            if len(sizes) == len(phases) == 1 and sizes != phases and angle.diff(*phases) in (1, -1):
                (size,), (phase,) = sizes, phases
                bare = angle.xreplace({phase: sp.S.Zero})
                opened = term / (size * wave) * (sp.Dummy() * sp.cos(bare) + sp.Dummy() * sp.sin(bare))
                if not (changed := formula.xreplace({term: opened})).has(size, phase):
                    formula = changed
    return formula


class _Span:
    """The span of `basis`, seen through enough terms to tell any combinations of the members apart."""

    def __init__(self, basis: list[Member], others: list[Member], start: int) -> None:
        entries = [entry for member in (*basis, *others) for entry in member]
        self.field = entries[0].field
        orders: dict[Roots, int] = {}
        for mode in (mode for entry in entries for mode in entry.modes):
            orders[mode.roots] = max(mode.order, orders.get(mode.roots, 0))
        edges = {start, *(index for entry in entries for index in entry.breaks if index > start)}
        times = sorted({edge + n for edge in edges for n in range(sum(orders.values()) + 1)})
        self.places = [(time, row) for time in times for row in range(len(others[0]))]
        reduced, self._pivots = row_reduced(self._matrix(basis))
        self._rows, self.dimension = reduced.to_list(), len(self._pivots)

    def _values(self, member: Member) -> list[Element]:
        return [member[row].at(time) for time, row in self.places]

    def _matrix(self, members: list[Member]) -> DomainMatrix:
        return self.field.matrix_of(list(map(self._values, members)), len(self.places))

    def rank(self, members: list[Member]) -> int:
        return rank_of(self._matrix(members))

    def residue(self, member: Member) -> list[Element]:
        """Its terms, less those of the one member of the span that starts in the same way."""
        values = self._values(member)
        for row, pivot in zip(self._rows, self._pivots, strict=False):
            weight = values[pivot]
            values = [value - weight * entry for value, entry in zip(values, row, strict=True)]
        return values

    def first_nonzero(self, residues: list[list[Element]]) -> int | None:
        return next((at for at in range(len(self.places)) if any(each[at] for each in residues)), None)
