"""Where a sequence has its terms, and the term at one index."""

from typing import Any

import sympy as sp

from dtsym.algebra.domain import Element
from dtsym.algebra.sequence import Sequence
from dtsym.errors import InputError
from dtsym.parsing import Reader
from dtsym.result import Problem
from dtsym.result.sequence_result import Rows


def first_index_of(rows: Rows) -> int:
    """0, or the first index with a term if that is earlier. Every sequence must have a start."""
    early = (entry for row in rows for entry in row if min(entry.breaks, default=0) < 0)
    return min([0, *map(first_term, early)])


def first_term(sequence: Sequence) -> int:
    """The index of the first term that is not zero; 0 if there is none."""
    return sequence.first_nonzero(min(sequence.breaks, default=0)) or 0


def starts_early(sequence: Sequence) -> bool:
    """Whether it has a first term, and that comes before index 0."""
    return sequence.has_start and first_index_of([[sequence]]) < 0


def as_impulses(sequence: Sequence, longest: int) -> Sequence:
    """A short finite sequence as its impulses; any other as it is."""
    breaks = sequence.breaks
    if (
        not (sequence.modes and sequence.has_start)
        or breaks[-1] - breaks[0] > longest
        or sequence.eventual_modes
    ):
        return sequence
    return Sequence(sequence.field, (), [(n, sequence.at(n)) for n in range(breaks[0], breaks[-1] + 1)])


def span_of(sequence: Sequence) -> range:
    """From its first index to its last break, which for a finite sequence covers every term."""
    first = first_index_of([[sequence]])
    return range(first, max([first, *sequence.breaks]) + 1)


def finite_terms(sequence: Sequence, most: int) -> dict[int, Element]:
    """From the first that is not zero to the last, by index; nothing if they are more than `most`."""
    indices = range(first_term(sequence), max(sequence.breaks, default=0) + 1)
    if sequence.eventual_modes or len(indices) > most + 1:
        return {}
    terms = {n: sequence.at(n) for n in indices}
    last = max((n for n in indices if terms[n]), default=indices.start - 1)
    return {n: term for n, term in terms.items() if n <= last}


def term_of(formula: sp.Expr, index: sp.Symbol, at: sp.Expr) -> sp.Expr:
    """A step that is off hides whatever it multiplies."""
    return _switched(formula, index, at).subs(index, at)


def term_or_limit(formula: sp.Expr, index: sp.Symbol, at: sp.Expr) -> sp.Expr:
    """As a course reads sin(k)/k at 0."""
    if not (term := term_of(formula, index, at)).has(sp.nan, sp.zoo):
        return term
    plain, gap = _switched(formula, index, at), sp.Dummy()
    try:
        limit = sp.limit(plain.subs(index, at + gap), gap, 0)
    except (NotImplementedError, ValueError, TypeError):
        return term
    return term if limit.has(sp.oo, -sp.oo, sp.Limit, sp.AccumBounds) else limit


def _switched(formula: sp.Expr, index: sp.Symbol, at: sp.Expr) -> sp.Expr:
    switches = formula.atoms(sp.Heaviside, sp.KroneckerDelta, sp.Rel)
    return formula.xreplace({each: each.xreplace({index: sp.S(at)}) for each in switches})


def sum_of_terms(finite: Sequence) -> Element:
    return finite.antidifference().at(max(finite.breaks, default=0) + 1)


def read_index(problem: Problem, n: Any) -> sp.Expr:
    """The argument of `at`, which may hold letters."""
    place = Reader(problem.parameters()).expression(n, "the index")
    if place.is_number and not place.is_Integer:
        raise InputError(f"the index must be a whole number, not {n}")
    return place
