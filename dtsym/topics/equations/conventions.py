"""Notes for beside the answer, on each convention that changed the problem as it was typed."""

from collections.abc import Iterable, Iterator

import sympy as sp

from dtsym.algebra.assembly import replaced
from dtsym.notation.nodes import Sample, equals, listing, relation
from dtsym.steps import Sentence, say
from dtsym.symbolic.substitution import term_at
from dtsym.topics.equations.problem import EquationProblem, terms_in
from dtsym.topics.equations.switching import edges, impulses, unswitched_terms, vanishes_far

_MOST_TRIED = 12


def convention_notes(problem: EquationProblem, firsts: Iterable[sp.Expr | int]) -> tuple[Sentence, ...]:
    """`firsts` has the index from which each equation is used."""
    notes: dict[object, Sentence] = {}
    unused = [left for left, right in problem.past_inputs if right != 0]
    for equation, first in zip(problem.equations, sp.Tuple(*firsts), strict=True):
        if not first.is_Integer:
            continue
        k, terms = problem.index, terms_in(equation)
        unknowns = {term: sp.S.Zero for term in terms if term.name in problem.unknowns}
        forcing = replaced(equation.right, unknowns) - replaced(equation.left, unknowns)
        for term in sorted((term for term in terms if term not in unknowns and term.has(k)), key=str):
            earliest = term.args[0].xreplace({k: first})
            unused = [
                each for each in unused if each.name != term.name or (each.args[0] - earliest).is_negative
            ]
            for note in _cut_input(problem, term.name, earliest):
                notes.setdefault(term.name, note)
        bare = forcing.xreplace({term: sp.S.Zero for term in terms if term.has(k)})
        is_scalar_rest = problem.rest_end is not None and len(problem.equations) == 1
        if is_scalar_rest and first < 0 and (cut := unswitched_terms(bare, k)) != 0:
            notes[cut] = say("Note: the forcing {} is taken as zero for {}.", cut, relation(k, "<", 0))
        for note in _lost_impulse(problem, problem.with_inputs(forcing), int(first)):
            notes.setdefault(None, note)
    if unused:
        notes["unused"] = say("Note: the equation does not reach back to {}.", listing(*unused))
    return tuple(notes.values())


def _cut_input(problem: EquationProblem, name: str, earliest: sp.Expr) -> Iterator[Sentence]:
    k, formula = problem.index, dict(problem.inputs).get(name)
    if not earliest.is_Integer or earliest >= 0 or any(past.term.name == name for past in problem.pasts):
        return
    before = relation(k, "<", 0)
    if formula is None:
        if problem.rest_end is not None:
            yield say("Note: a start from rest takes {} for {}.", equals(Sample(name, k), 0), before)
        return
    given = {left.args[0] for left, _ in problem.past_inputs if left.name == name}
    signal = problem.signal(name)
    for n in map(sp.Integer, range(-1, max(earliest, -_MOST_TRIED) - 1, -1)):
        if n not in given and term_at(signal, {k: n}) == 0 and term_at(formula, {k: n}) != 0:
            zero = equals(Sample(name, n), 0)
            yield say("Note: the input is taken as zero for {}, so {}.", before, zero)
            return


def _lost_impulse(problem: EquationProblem, forcing: sp.Expr, first: int) -> Iterator[Sentence]:
    k = problem.index
    switches = edges(forcing, k)
    lost = [at for at in impulses(forcing, k) if at < first and term_at(forcing, {k: sp.Integer(at)}) != 0]
    is_pulse = bool(switches) and min(switches) < first >= max(switches) and vanishes_far(forcing, k, 1)
    if problem.past_inputs or not (lost or (is_pulse and first not in impulses(forcing, k))):
        return
    yield say(
        f"Note: the equation is used for {{}}, so the {'impulse' if lost else 'pulse'} at {{}} does not "
        'enter. For the response to it, start from rest: --initial rest (initial="rest").',
        relation(k, "≥", first),
        equals(k, min(lost or switches)),
    )
