"""`rest`, and `y(k) = 0 for k < 0`: finding them in the text, and the values that they stand for."""

import re
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from dtsym.errors import InputError
from dtsym.parsing import Equation, Reader
from dtsym.topics.equations.problem import EquationProblem, Past, terms_in
from dtsym.topics.equations.switching import edges, unswitched_terms, vanishes_far

_OPENING = r"(?:^|[,;\n]|\b(?:with|and|where|given)\b)\s*"
_CLOSING = r"\s*\.?[^\S\n]*(?=$|[,;\n]|\b(?:with|and|where|given)\b)"
_REST = re.compile(
    _OPENING
    + r"(?:(?:the|system|is|starts?|starting|initial|initially|at|from|all)[\s_-]+)*"
    + r"(?:rest|relaxed|quiescent|zeros?)(?:[\s_-]+(?:initial|initially|conditions?|values?|state|ICs?))*"
    + _CLOSING,
    re.IGNORECASE,
)
_PAST = re.compile(
    _OPENING
    + r"(?P<values>(?:[^\W\d]\w*?\s*(?:[(\[]\s*[a-z]\s*[)\]]|_\{?[a-z]\}?)\s*=\s*)+[^=,;{}\n]+?)"
    + r"\s*(?:,|\(|,?\s*\(?(?:\bfor(?:\s+all)?\b|\bwhen\b|\bif\b|∀))\s*"
    + r"(?P<index>[a-z])\s*(?P<sign><=|≤|\\leq?|<)\s*(?P<bound>[-−]?\d{1,6})\s*\)?"
    + _CLOSING
)
_LONGEST_TEXT = 2000


class PastClauses:
    """Takes these clauses out of the arguments, which a reader could not take with them in."""

    def __init__(self) -> None:
        self.is_at_rest = False
        self._matches: list[re.Match[str]] = []

    def without(self, argument: Any) -> Any:
        """What is left of an argument; None if nothing is."""
        if isinstance(argument, list | tuple) and any(isinstance(item, str) for item in argument):
            return [left for item in argument if (left := self.without(item)) is not None] or None
        if not isinstance(argument, str) or len(argument) > _LONGEST_TEXT:
            return argument
        # Runs of spaces would make the patterns backtrack for minutes.
        spaced = re.sub(r"\s+", lambda run: "\n" if "\n" in run[0] else " ", argument)
        text, count = _REST.subn("", spaced)
        self.is_at_rest |= count > 0
        self._matches += _PAST.finditer(text)
        text = _PAST.sub("", text)
        if text == spaced:
            return argument
        return re.sub(r"^(?:[\s,;]|(?:with|and|where|given)\b)+", "", text) or None

    def read(self, reader: Reader) -> tuple[Past, ...]:
        pasts = []
        for match in self._matches:
            chain = reader.equations(match["values"], "initial", indices=[match["index"]])
            value, end = chain[-1].right, int(match["bound"].replace("−", "-")) + (match["sign"] != "<")
            if value.has(AppliedUndef) or not all(isinstance(left, AppliedUndef) for left, _ in chain):
                raise InputError(
                    f"only a first index can be stated for {match['values']}, as in {match['index']} ≥ 1"
                )
            pasts += [Past(left, value, end) for left, _ in chain]
        return tuple(pasts)


def with_past_values(problem: EquationProblem, is_at_rest: bool) -> EquationProblem:
    """The problem with the initial values that rest, or a formula for the past, stands for."""
    pasts = {past.term.name: past for past in problem.pasts if past.term.name in problem.unknowns}
    if is_at_rest and any(past.value != 0 for past in pasts.values()):
        raise InputError("a start from rest makes every past value zero; give one or the other")
    if is_at_rest:
        return _from_rest(problem)
    if not pasts:
        return problem
    is_quiet = len(pasts) == len(problem.unknowns) and all(past.value == 0 for past in pasts.values())
    # An equation in advances says nothing of the past, so the forcing starts at 0 there as well.
    if is_quiet and not problem.conditions and not problem.stated_start and _has_onset(problem):
        rested = _from_rest(problem)
        if all(0 <= past.end <= (rested.rest_end or 0) for past in pasts.values()):
            return rested
    order, given = _order(problem), {left for left, _ in problem.conditions}
    values = []
    for past in pasts.values():
        end = past.end
        while past.term.func(end) in given:
            end += 1
        values += [Equation(past.term.func(n), past.at(n)) for n in range(end - order, past.end)]
    return replace(problem, conditions=(*values, *problem.conditions), implied=len(values))


def _order(problem: EquationProblem) -> int:
    return max(max(shifts) - min(shifts) for shifts in map(problem.shifts, problem.equations))


def _causes(problem: EquationProblem, equation: Equation) -> list[sp.Expr]:
    """What drives an equation: each term of an input, and each term that is a formula."""
    k, samples = problem.index, [term for term in terms_in(equation) if term.has(problem.index)]
    bare = sp.expand_mul((equation.right - equation.left).xreplace(dict.fromkeys(samples, sp.S.Zero)))
    inputs = [
        problem.signal(term.name).xreplace({k: term.args[0]})
        for term in samples
        if term.name not in problem.unknowns
    ]
    unswitched = unswitched_terms(bare, k)
    return [each for each in (*inputs, bare - unswitched, unswitched * sp.Heaviside(k, 1)) if each != 0]


def _has_onset(problem: EquationProblem) -> bool:
    causes = (cause for equation in problem.equations for cause in _causes(problem, equation))
    return all(vanishes_far(cause, problem.index, -1) for cause in causes)


def _from_rest(problem: EquationProblem) -> EquationProblem:
    """Every unknown is zero until the first cause reaches it."""
    k, order = problem.index, _order(problem)
    if not _has_onset(problem):
        raise InputError(
            "a start from rest needs an input that is zero before some index; multiply it by a step, "
            "or give initial values"
        )
    shifts, onsets = list(map(problem.shifts, problem.equations)), []
    for equation, own in zip(problem.equations, shifts, strict=True):
        starts = [edge for cause in _causes(problem, equation) for edge in edges(cause, k)]
        if problem.stated_start is not None:
            onsets.append(problem.stated_start + max(own))
        elif starts:
            onsets.append(min(0, *starts) + max(own))
    end = min(onsets, default=min(map(max, shifts)))
    first = min(end - order - min(own) for own in shifts)
    times = range(min(0, end - order if order else first), end)
    zeros = [Equation(sp.Function(name)(n), sp.S.Zero) for name in problem.unknowns for n in times]
    later = []
    for left, right in problem.conditions:
        if not isinstance(left, AppliedUndef) or not left.args[0].is_Integer or left.args[0] >= end:
            later.append(Equation(left, right))
        elif right != 0:
            raise InputError(f"a start from rest makes {problem.shown(left)} zero; give one or the other")
    return replace(problem, conditions=(*zeros, *later), implied=len(zeros), rest_end=end, stated_start=first)
