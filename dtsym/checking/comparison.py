"""Whether one sequence is zero: a proof, a first index at which it is not, or a count of zero terms."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from dtsym.algebra.field import Field
from dtsym.algebra.sequence import Sequence
from dtsym.algebra.signal import Signal
from dtsym.algebra.windows import without_cases
from dtsym.checking.contents import parts_of
from dtsym.checking.deadline import if_quick
from dtsym.checking.equality import SampleValues, is_provably_zero
from dtsym.errors import DtsymError, NoClosedFormError
from dtsym.symbolic.factorials import StandardForm, alternation_period
from dtsym.symbolic.formula_parts import FACTORIALS, OPERATORS, beyond_edges, edges
from dtsym.symbolic.substitution import term_at

_TERMS = 30
_TERMS_WITH_PARAMETERS = 8
_NEAR_AN_EDGE = 4
_PROBES = (100, 101, 1000, 1001, 10_000)
_MOST_TERMS_FOR_A_PROOF = 200


@dataclass(frozen=True)
class Outcome:
    """`gap` is the value at `index`. With neither a proof nor an index, `agreed` first terms are zero."""

    proved: bool = False
    index: int | None = None
    gap: sp.Expr = sp.S.Zero
    agreed: int = 0


PROVED = Outcome(proved=True)


def combined(outcomes: Iterable[Outcome]) -> Outcome:
    """The earliest witness; or else the weakest of the others."""
    return min(outcomes, key=lambda o: (o.proved, o.index is None, o.index or 0, o.agreed), default=PROVED)


def closed_form(formula: sp.Expr, index: sp.Symbol, start: int | None) -> Sequence:
    require_tame(formula, index)
    signal = Signal(formula, index, start or 0)
    return signal.sequence(Field(signal))


def require_tame(formula: sp.Basic, index: sp.Symbol) -> None:
    """Refuse what a field would labour over: a lone named root, or 9^9^9^k beside an impulse."""
    if parts_of(formula, sp.CRootOf):
        raise NoClosedFormError("a named root can be used only together with the others of its polynomial")
    if parts_of(formula, sp.KroneckerDelta):
        growing = [p for p in formula.atoms(sp.Pow, sp.exp) if p.exp.has(sp.Pow, *FACTORIALS)]
        for part in (*growing, *formula.atoms(*FACTORIALS)):
            for edge in edges(formula, index):
                term_at(part, {index: sp.Integer(edge)})


def settled(sequence: Sequence, start: int | None, samples: SampleValues) -> Outcome | None:
    """By the canonical form. None if a term is not zero in the field, and yet may be zero."""
    field = sequence.field
    with suppress(DtsymError):
        index = _first_nonzero(sequence, start)
        if index is None:
            return PROVED
        if samples.is_nonzero(gap := field.expr(sequence.at(index))):
            return Outcome(index=index, gap=gap)
    return None


def _first_nonzero(sequence: Sequence, start: int | None) -> int | None:
    """With no first such index, because they go back for ever, a negative one near the middle."""
    if start is not None:
        return sequence.first_nonzero(start)
    first = min(sequence.breaks, default=0)
    endless = sum(mode.order for mode in sequence.modes if mode.onset is None)
    return sequence.first_nonzero(min(first, 0) - endless if endless else first)


def compared(formula: sp.Expr, index: sp.Symbol, start: int | None, samples: SampleValues) -> Outcome:
    """Whether a formula is zero from `start` on, or with no `start` at every index."""
    if formula == 0:
        return PROVED
    with suppress(DtsymError):
        if formula.has(sp.Piecewise):
            formula = without_cases(formula, index, start or 0)
        if outcome := settled(closed_form(formula, index, start), start, samples):
            return outcome
    is_costly = formula.free_symbols != {index} or formula.has(*OPERATORS)
    count = _TERMS_WITH_PARAMETERS if is_costly else _TERMS
    first = -count // 2 if start is None else start
    outcome = term_by_term(formula, index, range(first, first + count), samples)
    if outcome.index is not None:
        return outcome
    late = None if start is None or outcome.agreed < count else _zero_from(formula, index)
    rest = range(first + count, late or first)
    if late is not None and len(rest) <= _MOST_TERMS_FOR_A_PROOF:
        between = term_by_term(formula, index, rest, samples)
        if between.index is not None or between.agreed == len(rest):
            return between if between.index is not None else PROVED
    return if_quick(lambda: _far_witness(formula, index, start, first + count, samples)) or outcome


def _zero_from(formula: sp.Expr, index: sp.Symbol) -> int | None:
    """An index from which the formula is proved to be zero, or None."""
    try:
        first = max(edges(formula, index), default=0) + 1
        late = beyond_edges(formula, index)
        period, m = alternation_period(late, index), sp.Dummy("m", integer=True, positive=True)
        for remainder in range(period):
            form = StandardForm(late.xreplace({index: period * m + remainder}), m)
            if not is_provably_zero(form.formula):
                return None
            first = max(first, period * form.first + remainder)
    except DtsymError:
        return None
    return first


def _far_witness(
    formula: sp.Expr, index: sp.Symbol, start: int | None, unseen: int, samples: SampleValues
) -> Outcome | None:
    """Tries each step and impulse, and a few round numbers. A hit is traced back to the first."""
    places = {edge + n for edge in edges(formula, index) for n in range(-1, _NEAR_AN_EDGE)}
    places.update(() if formula.has(*OPERATORS) or formula.free_symbols != {index} else _PROBES)
    found = term_by_term(formula, index, sorted(n for n in places if start is None or n >= unseen), samples)
    if found.index is None:
        return None
    earlier = if_quick(lambda: term_by_term(formula, index, range(unseen, found.index or 0), samples), 0.05)
    return earlier if earlier and earlier.index is not None else found


def term_by_term(formula: sp.Expr, index: sp.Symbol, times: Iterable[int], samples: SampleValues) -> Outcome:
    """The first witness at these times, or how many of them in a row are proved to give zero."""
    agreed, unproved = 0, 0
    for time in times:
        try:
            gap = term_at(formula, {index: sp.Integer(time)})
        except DtsymError:
            break
        is_zero = False if gap.has(sp.nan, sp.zoo) else samples.is_zero(gap)
        if is_zero is False:
            return Outcome(index=time, gap=gap)
        unproved += is_zero is None
        agreed += not unproved
        if unproved > _NEAR_AN_EDGE:
            break
    return Outcome(agreed=agreed)
